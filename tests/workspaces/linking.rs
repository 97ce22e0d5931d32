//! A folder of source files, and its tests.

use std::fs;

use crate::folder::Folder;

fn files(folder: &Folder, inner: &str) -> String {
    let mut names: Vec<_> = fs::read_dir(folder.path(inner))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names.join(" ")
}

#[test]
fn what_the_user_does_reaches_the_files() {
    let folder = Folder::new();
    folder.write("src/maths/HALF.aplf", "\u{feff} HALF←{⍵÷2}\r\n");
    let lines = [
        "OLD←{⍵}",
        ")LINK src",
        "∇Z←sum X",
        "Z←+/X",
        "∇",
        "SUM←+/",
        "TWICE←{⍺⍺ ⍺⍺ ⍵}",
        "V←2 2⍴'AB' 1 2.5 ⍬",
        "W←0",
        ")LINK ADD V",
        "⎕IO←0",
        "N←⎕FX 'MADE' '1+1'",
        "N←⎕EX 'TWICE'",
        ")ERASE OLD sum",
        ")UNDO",
        ")ERASE OLD",
        ")RENAME HALF SEMI",
        "y",
        ")CLEAR",
    ];
    folder.enter(&lines.join("\n"));
    assert_eq!(files(&folder, "src"), "SUM-2.aplf TWICE.aplo V.apla maths quadrant.toml sum.aplf");
    assert_eq!(
        (files(&folder, "src/maths"), folder.read("src/sum.aplf")),
        ("SEMI.aplf".into(), "Z←sum X\nZ←+/X\n".into())
    );
    let output = folder.run(&["src", "-e", "(sum ⍳3),(SUM ⍳4),(SEMI TWICE 8),V≡2 2⍴'AB' 1 2.5 ⍬"], "");
    assert_eq!(output, ("3 6 2 1\n".into(), 0));
}

#[test]
fn undoing_the_link_removes_no_file_and_undoing_a_clear_links_again() {
    let folder = Folder::new();
    folder.write("src/F.aplf", "F←{⍵}");
    let output = folder.enter(")LINK src\n)UNDO\n)LINK\n)REDO\n)CLEAR\n)UNDO\nG←{⍵}");
    assert!(output.contains("NOT LINKED"), "{output}");
    assert_eq!(files(&folder, "src"), "F.aplf G.aplf");
}

#[test]
fn neither_side_of_a_conflict_is_lost() {
    let folder = Folder::new();
    folder.write("src/F.aplf", "F←{'file'}\n");
    let output = folder.enter("F←{'workspace'}\n)LINK src\nF 0");
    assert!(output.starts_with("CONFLICT: F") && output.ends_with("file\n"), "{output}");
    assert_eq!(folder.read("src/F.aplf.conflict"), "F←{'workspace'}\n");
}

#[test]
fn faulty_files_are_named_and_an_expression_writes_nothing() {
    let folder = Folder::new();
    folder.write("src/F.aplf", "Z←F\n<<<<<<< HEAD\nZ←1\n=======\nZ←2\n>>>>>>> other\n");
    folder.write("src/G.aplf", "\n∇ Z←G\n[1] Z←3\n∇\n");
    folder.write("src/again/G.aplf", "Z←G\nZ←4");
    let output = folder.run(&["src"], "G").0;
    assert!(
        output.contains("src/F.aplf:2: it has conflict markers")
            && output.contains("G is defined in src/G.aplf too")
            && output.ends_with("3\n"),
        "{output}"
    );
    assert_eq!(folder.run(&["src/again", "-e", "H←{⍵} ⋄ ⎕IO←0 ⋄ G"], ""), ("4\n".into(), 0));
    assert_eq!(files(&folder, "src/again"), "G.aplf");
}

#[test]
fn tests_are_run_and_reported() {
    let folder = Folder::new();
    folder.write("src/ASSERT.aplf", "ASSERT OK\n⎕ES(~OK)/'ASSERTION FAILED'");
    let (output, status) = folder.run(&["--test", "src"], "");
    assert!(output.starts_with("NO TESTS") && status == 1, "{output}");
    folder.write("src/test_a.aplf", "test_a\nLEFT←1\nASSERT 1");
    folder.write("src/test_b.aplf", "test_b←{0=⎕NC 'LEFT'}");
    assert_eq!(folder.run(&["--test", "src"], ""), ("2 passed, 0 failed\n".into(), 0));
    folder.write("src/more/test_c.aplf", "\ntest_c;X\nX←5\nASSERT X=6");
    let (output, status) = folder.run(&["--test", "src"], "");
    assert!(
        output.starts_with("src/more/test_c.aplf:4: test_c failed: ASSERTION FAILED") && status == 1,
        "{output}"
    );
    assert!(folder.run(&["src"], ")TEST\nX").0.ends_with("\n5\n"));
}

#[test]
#[cfg(unix)]
fn files_saved_outside_are_fixed_at_once() {
    let mut setup = crate::terminal::Setup::new();
    (setup.arguments, setup.size) = (vec!["src"], (160, 40));
    let path = |name: &str| setup.home().join("src").join(name);
    fs::create_dir(path("")).unwrap();
    fs::write(path("F.aplf"), "Z←F X\nZ←X\nZ←Z+100\n").unwrap();
    fs::write(path("GONE.aplf"), "GONE←{⍵}\n").unwrap();
    let mut terminal = setup.open();
    terminal.enters("S∆F←2\nF 1").sees("suspended in F[2]");
    // As git does it: a lock, and then the files.
    fs::create_dir(setup.home().join(".git")).unwrap();
    fs::write(setup.home().join(".git/index.lock"), "").unwrap();
    fs::remove_file(path("GONE.aplf")).unwrap();
    fs::write(path("F.aplf"), "Z←F X\n⍝ new\nZ←X\nZ←Z+200\n").unwrap();
    fs::remove_file(setup.home().join(".git/index.lock")).unwrap();
    terminal.sees("Read from the linked folder: GONE F").sees("suspended in F[3]").sees("Z←Z+200");
    terminal.enters("→3\n1000×S∆F").sees("│201").sees("│3000");
    terminal.enters(")UNDO 2\n7000+⎕NC 'GONE'").sees("│7003");
    assert_eq!(fs::read_to_string(path("GONE.aplf")).unwrap(), "GONE←{⍵}\n");
}

#[test]
fn classes_are_files_too() {
    let folder = Folder::new();
    folder.write("src/Ball.aplc", "Ball : Shape {\n∇Z←Size\nZ←2×R\n∇\n}\n");
    folder.write("src/Shape.aplc", "Shape {\nR←3\n}\n");
    let output = folder.enter(")LINK src\nBall.Size\n∇Shape\nR←4\n}\n∇Cube : Shape {\n}\nBall.Size");
    assert!(output.ends_with("6\n8\n"), "{output}");
    assert_eq!(
        folder.read("src/Shape.aplc") + &folder.read("src/Cube.aplc"),
        "Shape {\nR←4\n}\nCube : Shape {\n}\n"
    );
}
