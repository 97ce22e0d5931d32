//! The one checking function.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

/// Runs each transcript in an empty folder, and compares all that it prints.
///
/// ```text
/// == name --dialect cp6    starts a transcript, with any options
/// > 1+1                    a line of input
/// 2                        a line of output; each … in it stands for any text
/// -- restart               goes on in a new process, in the same folder, with any options
/// # a comment
/// ```
///
/// Blanks at the end of a line, and empty lines at the end of a transcript, do not count.
pub fn check(transcripts: &str) {
    let mut failures = Vec::new();
    for transcript in format!("\n{transcripts}").split("\n== ").skip(1) {
        let folder = tempfile::tempdir().unwrap();
        let name = transcript.split_whitespace().next().unwrap();
        for part in transcript[name.len()..].split("\n-- restart") {
            let (options, body) = part.split_once('\n').unwrap_or((part, ""));
            let lines = body.lines().filter(|line| !line.starts_with("# "));
            let (inputs, expected): (Vec<_>, Vec<_>) =
                lines.partition(|line| line.starts_with("> ") || *line == ">");
            let input: String =
                inputs.iter().map(|line| format!("{}\n", line.get(2..).unwrap_or(""))).collect();
            let (output, _) = run(folder.path(), &options.split_whitespace().collect::<Vec<_>>(), &input);
            let expected = expected.join("\n");
            let (wanted, got): (Vec<_>, Vec<_>) =
                (expected.trim_end().lines().collect(), output.trim_end().lines().collect());
            if wanted.len() != got.len()
                || !wanted.iter().zip(&got).all(|(wanted, got)| matches(wanted.trim_end(), got.trim_end()))
            {
                failures.push(format!("== {name}\n-- expected\n{}\n-- got\n{output}", expected.trim_end()));
            }
        }
    }
    assert!(failures.is_empty(), "{} transcripts differ:\n{}", failures.len(), failures.join("\n"));
}

fn matches(pattern: &str, line: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('…') else { return pattern == line };
    let ends = |tail: &str| (0..=tail.len()).any(|at| tail.get(at..).is_some_and(|end| matches(rest, end)));
    line.strip_prefix(start).is_some_and(ends)
}

/// Standard output and standard error together, and the exit status.
pub fn run(folder: &Path, options: &[&str], input: &str) -> (String, i32) {
    let (reader, writer) = std::io::pipe().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_quadrant"));
    command.args(options).current_dir(folder).env("HOME", folder).env("XDG_RUNTIME_DIR", folder);
    for kind in ["CONFIG", "DATA", "STATE", "CACHE"] {
        command.env(format!("XDG_{kind}_HOME"), folder.join(format!(".{kind}")));
    }
    let mut child =
        command.stdin(Stdio::piped()).stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
    drop(command);
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.to_string());
    // It may end without reading everything.
    let typist = std::thread::spawn(move || stdin.write_all(input.as_bytes()).is_ok());
    let output = std::io::read_to_string(reader).unwrap();
    typist.join().unwrap();
    (output, child.wait().unwrap().code().expect("it was not killed"))
}
