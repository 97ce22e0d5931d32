//! Other programs' files and databases, through the program itself.

#[path = "../transcripts/check.rs"]
mod check;
mod databases;
#[path = "../workspaces/folder.rs"]
#[expect(dead_code, reason = "the workspaces' tests use the rest")]
mod folder;
mod saved_files;
#[cfg(unix)]
#[path = "../screen/terminal.rs"]
#[expect(dead_code, reason = "the full screen's tests use the rest")]
mod terminal;

#[test]
fn tables() {
    check::check(include_str!("tables.txt"));
}

#[test]
fn text_files() {
    check::check(include_str!("text_files.txt"));
}

/// The first block of the page is a file, the second a script, and the third what that prints.
#[test]
#[cfg(feature = "xlsx")]
fn the_worked_example_gives_its_report() {
    let blocks: Vec<&str> = include_str!("../../docs/data.md")
        .split("```")
        .skip(1)
        .step_by(2)
        .map(|block| block.split_once('\n').unwrap().1)
        .collect();
    let folder = folder::Folder::new();
    folder.write("orders.csv", blocks[0]);
    folder.write("report.apl", blocks[1]);
    assert_eq!(folder.run(&["report.apl"], ""), (blocks[2].into(), 0));
    assert!(std::fs::read(folder.path("report.xlsx")).unwrap().starts_with(b"PK"));
}

#[test]
fn a_script_reads_and_writes_its_standard_handles() {
    let folder = folder::Folder::new();
    folder
        .write("echo.apl", "A←⍞\nB←⎕FIO[8] 0\nC←⎕FIO[6] 0\nN←(C,B,A) ⎕FIO[7] 1\nN←(⍕⎕FIO[10] 0) ⎕FIO[23] 1");
    assert_eq!(folder.run(&["echo.apl"], "a\nb\né\nd").0.trim_end(), "é\ndb\na1");
}
