//! What a save must never do.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::time::{Duration, Instant};

use crate::folder::Folder;

fn holds(bytes: &[u8], text: &str) -> bool {
    bytes.windows(text.len()).any(|window| window == text.as_bytes())
}

#[test]
fn a_kill_leaves_the_old_workspace_or_the_new() {
    const KILLS: usize = 200;
    let (folder, mut rng, mut midway) = (Folder::new(), fastrand::Rng::with_seed(6), 0);
    folder.enter("G←0 ⋄ A←Z←20000⍴0.5\n)SAVE W");
    for _ in 0..KILLS {
        let mut child = folder.spawn(&["W"]);
        let (mut input, mut output) =
            (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
        let mut ask =
            |line: &str| writeln!(input, "{line}").map(|()| output.next().unwrap().unwrap()).unwrap();
        assert!(ask("").starts_with("SAVED"));
        assert_eq!(ask("(A≡Z)∧A≡20000⍴G+0.5"), "1");
        let start = Instant::now();
        ask("G←G+1 ⋄ A←Z←A+1\n)SAVE");
        // One save has just been timed, and the kill falls somewhere in the next.
        writeln!(input, "G←G+1 ⋄ A←Z←A+1\n)SAVE\n)SAVE").unwrap();
        std::thread::sleep(start.elapsed().mul_f64(rng.f64()).min(Duration::from_secs(1)));
        child.kill().and_then(|()| child.wait()).unwrap();
        let files = fs::read_dir(folder.path("")).unwrap().map(|entry| entry.unwrap().path());
        let temporary: Vec<_> = files.filter(|path| path.extension().is_some_and(|it| it == "tmp")).collect();
        midway += usize::from(!temporary.is_empty());
        temporary.iter().for_each(|path| fs::remove_file(path).unwrap());
    }
    assert_eq!(folder.run(&["W", "-e", "A≡20000⍴G+0.5"], "").0, "1\n");
    println!("{midway} of {KILLS} kills fell while a file was being written");
    assert!(midway > 0);
}

#[test]
fn another_writer_is_not_overwritten() {
    let (folder, program) = (Folder::new(), env!("CARGO_BIN_EXE_quadrant"));
    folder.write("other.apl", ")QLOAD W\nA←'THEIRS'\n)SSAVE");
    let output = folder.enter(&format!("A←'OURS'\n)SSAVE W\n)HOST '{program}' other.apl\n)SSAVE"));
    assert!(output.starts_with("NOT SAVED: W.qws has been changed by something else"), "{output}");
    assert_eq!(folder.run(&["W", "-e", "A"], "").0, "THEIRS\n");
}

#[test]
fn a_password_leaves_no_plain_copy() {
    let folder = Folder::new();
    folder.enter("A←'precious words'\n)SAVE W\n)SAVE\n)SAVE W:KEY");
    assert!(!folder.path("W.qws.bak").exists());
    folder.enter(")LOAD W:KEY\n)SAVE");
    for name in ["W.qws", "W.qws.bak"] {
        assert!(!holds(&fs::read(folder.path(name)).unwrap(), "precious"));
    }
}

#[test]
#[cfg(unix)]
fn a_write_that_fails_leaves_the_old_file() {
    let (folder, program) = (Folder::new(), env!("CARGO_BIN_EXE_quadrant"));
    folder.write("grow.apl", ")QLOAD W\nA←⍳1E6\n)SSAVE");
    // The limit on a file's size stands in for a full disk.
    let output = folder.enter(&format!("A←1\n)SSAVE W\n)HOST trap '' XFSZ; ulimit -f 100; '{program}' grow.apl\n)QLOAD W\nA\n)HOST ls -A | grep -c tmp"));
    assert!(output.starts_with("grow.apl:3: NOT SAVED: ") && output.ends_with("\n1\n0\n"), "{output}");
}

#[test]
fn salvage_takes_all_that_is_intact() {
    let folder = Folder::new();
    folder.enter("A←'first' ⋄ B←'second' ⋄ C←'third' ⋄ F←{⍵+1}\n)SAVE W");
    let mut bytes = fs::read(folder.path("W.qws")).unwrap();
    let at = bytes.windows(6).position(|window| window == b"second").unwrap();
    // Bytes that are lost put every later record out of place.
    bytes.drain(at..at + 3);
    folder.write("W.qws", bytes);
    let output = folder.enter(")LOAD W\n)SALVAGE W\nA,C,⍕F 1");
    let (refusal, rest) = output.split_once('\n').unwrap();
    assert!(
        refusal.starts_with("WS INVALID: the workspace file is damaged") && refusal.contains(")SALVAGE"),
        "{output}"
    );
    assert_eq!(rest, "SALVAGED 3 OBJECTS\nLOST: B\nfirstthird2\n");
}

#[test]
fn a_library_is_a_folder_in_the_config() {
    let folder = Folder::new();
    folder.write("shelf/.keep", "");
    let config = if cfg!(target_os = "macos") { "Library/Application Support" } else { ".CONFIG" };
    folder.write(&format!("{config}/quadrant/config.toml"), "[libraries]\n7 = \"~/shelf\"\n");
    assert_eq!(
        folder.enter("A←7\n)SSAVE 7 W\n)WSID\n)LIB 7\n)LIB\n)LIB 8"),
        "IS 7 W\nW\nIMPROPER LIBRARY REFERENCE\n"
    );
    assert!(folder.path("shelf/W.qws").exists());
}
