//! Every block of APL in the README and `docs/` runs, and one that shows a session prints what it shows.
#![cfg(unix)]

#[path = "transcripts/check.rs"]
mod check;
#[path = "workspaces/folder.rs"]
#[expect(dead_code, reason = "the tests of workspaces use the rest")]
mod folder;

use std::fs;
use std::path::Path;

use folder::Folder;

/// Other tests run these: the reference pages are made from tables, and the last needs files.
const RUN_ELSEWHERE: [&str; 4] = ["primitives.md", "system-names.md", "commands.md", "data.md"];

/// Runs each `apl` block in one folder, and gives how many there were. A `toml` block whose first line
/// is a comment is the file that the comment names.
fn follow(page: &str) -> usize {
    let (folder, mut count) = (Folder::new(), 0);
    for (tag, body) in page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
        match (tag, body.lines().next().and_then(|first| first.strip_prefix("# "))) {
            ("toml", Some(name)) if !name.contains(' ') => folder.write(name, body),
            // `tests/bridges` has this one, since it needs four other languages.
            ("apl", _) if body.contains("⎕GETCLASS") => {}
            ("apl", _) if body.starts_with("      ") => follow_session(&folder, body),
            ("apl", _) => assert_eq!(folder.run(&[], body).1, 0, "{body}"),
            _ => {}
        }
        count += usize::from(tag == "apl");
    }
    count
}

/// Input is indented, apart from the lines of a class.
fn follow_session(folder: &Folder, body: &str) {
    let mut is_in_class = false;
    let (input, expected): (Vec<_>, Vec<_>) = body.lines().partition(|line| {
        let is_input = is_in_class || line.starts_with("      ");
        is_in_class = (is_in_class || is_input && line.ends_with(" {")) && *line != "}";
        is_input
    });
    let output = folder.enter(&input.iter().map(|line| line.trim_start()).collect::<Vec<_>>().join("\n"));
    assert_eq!(output.lines().map(str::trim_end).collect::<Vec<_>>(), expected, "{body}");
}

#[test]
fn every_example_runs() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([root.join("README.md")]);
    let own = pages.filter(|path| {
        path.extension().unwrap() == "md" && !RUN_ELSEWHERE.iter().any(|name| path.ends_with(name))
    });
    let count: usize = own.map(|path| follow(&fs::read_to_string(path).unwrap())).sum();
    assert!(count > 15, "only {count} examples were found");
}

#[test]
fn the_references_examples_that_reach_outside_the_workspace_run() {
    let pages = [include_str!("../docs/system-names.md"), include_str!("../docs/commands.md")].concat();
    let blocks =
        pages.split("`--safe` refuses it.\n\n```apl\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let transcripts: Vec<String> =
        blocks.map(|block| format!("== example\n{block}").replace("\n      ", "\n> ")).collect();
    assert!(transcripts.len() > 30);
    check::check(&transcripts.concat());
}
