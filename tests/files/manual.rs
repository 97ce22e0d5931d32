//! The sessions that the manual shows are what the program does.

use crate::folder::Folder;

/// Runs each `apl` block, in one folder. A `toml` block is a file that its first line names.
fn follow(page: &str) {
    let (folder, mut sessions) = (Folder::new(), 0);
    for (tag, body) in page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
        if tag == "toml" {
            folder.write(body.lines().next().unwrap().trim_start_matches("# "), body);
        } else if tag == "apl" {
            let (input, expected): (Vec<_>, Vec<_>) =
                body.lines().partition(|line| line.starts_with("      "));
            let output = folder.enter(&input.iter().map(|line| &line[6..]).collect::<Vec<_>>().join("\n"));
            assert_eq!(output.lines().map(str::trim_end).collect::<Vec<_>>(), expected, "{body}");
            sessions += 1;
        }
    }
    assert!(sessions > 1);
}

#[test]
fn files() {
    follow(include_str!("../../docs/files.md"));
}

#[test]
fn shared_variables() {
    follow(include_str!("../../docs/shared-variables.md"));
}

#[test]
#[cfg(target_os = "linux")]
fn outside() {
    follow(include_str!("../../docs/outside.md"));
}
