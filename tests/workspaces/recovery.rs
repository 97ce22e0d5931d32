//! Work that outlives a kill, a hang-up or a termination.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use crate::folder::Folder;
use crate::terminal::{Setup, Terminal};

fn setup(arguments: &[&'static str]) -> Setup {
    let mut setup = Setup::new();
    (setup.size, setup.arguments) = ((160, 40), arguments.into());
    setup
}

/// Whether a file in this folder, or further in, holds this text.
fn any_file_holds(folder: &Path, text: &str) -> bool {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).any(|path| match fs::read(&path) {
        _ if path.is_dir() => any_file_holds(&path, text),
        _ if path.ends_with("history") => false,
        bytes => bytes.unwrap_or_default().windows(text.len()).any(|window| window == text.as_bytes()),
    })
}

/// The journal has a thread of its own, so the screen may be ahead of it.
fn kill_once_journalled(setup: &Setup, mut terminal: Terminal, text: &str) {
    let start = Instant::now();
    while !any_file_holds(setup.home(), text) {
        assert!(start.elapsed() < Duration::from_secs(30), "{}", terminal.text());
        std::thread::sleep(Duration::from_millis(5));
    }
    terminal.signals("KILL");
}

#[test]
fn a_kill_loses_no_finished_line_and_no_draft() {
    let setup = setup(&[]);
    let mut terminal = setup.open();
    terminal.enters("OLD←1 ⋄ KEPT←3E6⍴0.5\n)SAVE W\n)ERASE OLD\nF←{⍵×2} ⋄ ⎕IO←0 ⋄ HUGE←KEPT+1\n)HOST echo once >>log\n)ED G");
    terminal.sees("[0] G").types("\r'unfixed'").sees("'unfixed'");
    kill_once_journalled(&setup, terminal, "'unfixed'");

    let mut terminal = setup.open();
    terminal
        .sees("Unsaved work was left here")
        .enters(")RECOVER")
        .sees("RECOVERED")
        .sees("HUGE")
        .sees("'unfixed'");
    terminal.presses("Esc").sees("^E edit").enters("9,(F ⍳3),(⎕NC 'OLD'),≢KEPT").sees("9 0 2 4 0 3000000");
    assert_eq!(fs::read_to_string(setup.home().join("log")).unwrap(), "once\n");
}

#[test]
fn two_copies_do_not_disturb_each_other() {
    let setup = setup(&["--line"]);
    let [mut first, mut second] = [setup.start(), setup.start()];
    first.enters("A←⌽'tsrif' ⋄ 6×7").sees("42");
    second.enters("A←⌽'dnoces'\n)RECOVER").sees("NOTHING TO RECOVER");
    second.enters(")OFF").ends();
    kill_once_journalled(&setup, first, "first");
    let mut third = setup.start();
    third.enters(")RECOVER\nA").sees("first").enters(")OFF").ends();
    assert!(!any_file_holds(setup.home(), "first"));
}

#[test]
fn a_signal_saves_running_code_under_its_password() {
    for (arguments, signal) in [(&[][..], "HUP"), (&["--line"], "TERM")] {
        let setup = setup(arguments);
        let start = || if arguments.is_empty() { setup.open() } else { setup.start() };
        let mut terminal = start();
        terminal
            .enters("A←⌽'suoicerp' ⋄ GO←1\n∇Z←JOB;N\nN←0 ⋄ ⎕←6×7\nN←N+1\n→GO/2\nZ←A\n∇\n)WSID W:sesame\n⌽JOB")
            .sees("42");
        terminal.signals(signal).ends();
        assert!(!any_file_holds(setup.home(), "precious") && !any_file_holds(setup.home(), "JOB"));
        let mut terminal = start();
        terminal.enters(")RECOVER").sees("WS LOCKED").enters(")RECOVER :sesame\nGO←0\n→⎕LC").sees("suoicerp");
    }
}

#[test]
fn a_script_that_is_terminated_can_be_resumed() {
    let folder = Folder::new();
    folder.write("job.apl", "GO←1\n∇Z←JOB\n'started'\n→GO/2\nZ←42\n∇\n1+JOB");
    let mut child = folder.spawn(&["job.apl"]);
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(output.next().unwrap().unwrap(), "started");
    assert!(Command::new("sh").args(["-c", &format!("kill {}", child.id())]).status().unwrap().success());
    assert!(!child.wait().unwrap().success());
    assert!(folder.enter(")RECOVER\nGO←0\n→⍳0\n)SSAVE DONE").ends_with("\n43\n"));
    assert!(folder.enter(")RECOVER").starts_with("NOTHING TO RECOVER"));
}

#[test]
fn changes_to_objects_are_recovered() {
    let setup = setup(&[]);
    let mut terminal = setup.open();
    terminal.enters(
        "N←'Pot' ⎕IC 'Tea Lid'\nP←⎕NEW Pot ⋄ P.Tea←6×7\n)SAVE W\nP.Lid←⎕NEW Pot\nP.Lid.Tea←⌽'gnoloo'",
    );
    kill_once_journalled(&setup, terminal, "oolong");

    let mut terminal = setup.open();
    terminal.enters(")RECOVER").sees("RECOVERED").enters("P.Lid.Tea,P.Tea").sees("oolong 42");
}
