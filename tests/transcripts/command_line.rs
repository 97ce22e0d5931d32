//! Scripts, `-e` and pipes.

use std::fs;
use std::io::Read;
use std::process::{Command, Stdio};

use crate::check::run;

fn with_script(script: &[u8], options: &[&str], input: &str) -> (String, i32) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("job.apl"), script).unwrap();
    run(folder.path(), options, input)
}

fn plain(options: &[&str], input: &str) -> (String, i32) {
    with_script(b"", options, input)
}

#[test]
fn an_expression_prints_its_result_unfolded() {
    let (output, status) = plain(&["-e", "⍳100"], "");
    assert_eq!((output.lines().count(), status), (1, 0));
    assert_eq!(plain(&["-e", "⎕PW←100 ⋄ ⍳100"], "").0.lines().count(), 4);
    assert_eq!(plain(&["-e", "-3"], ""), ("¯3\n".into(), 0));
}

#[test]
fn a_script_reads_its_data_from_standard_input() {
    let script = "#!/usr/bin/env quadrant\n∇Z←REVERSED\nZ←⌽⍞\n∇\nREVERSED\n⍞←2×⎕\n'' ⎕EA '⍞'\n";
    assert_eq!(with_script(script.as_bytes(), &["job.apl", "--its-own"], "abc\n1+2\n"), ("cba\n6".into(), 0));
}

#[test]
fn a_script_ends_at_its_first_error_and_names_the_line() {
    let (output, status) = with_script("1\n\n2÷0\n3\n".as_bytes(), &["job.apl"], "");
    assert!(
        output.starts_with("1\njob.apl:3: DOMAIN ERROR\n      2÷0\n      ^^\n  division by zero"),
        "{output}"
    );
    assert_eq!((output.lines().count(), status), (5, 1));
    assert!(with_script("∇F\n1\n".as_bytes(), &["job.apl"], "").0.contains("before the ∇ that closes F"));
}

#[test]
fn a_failed_script_can_be_stayed_in() {
    let script = "F←{÷⍵}\nF 0\n'NEVER'\n";
    let (output, _) = with_script(script.as_bytes(), &["-i", "job.apl"], "⍵\n");
    assert!(output.ends_with("^\n0\n") && !output.contains("NEVER"), "{output}");
}

#[test]
fn piped_input_carries_on_after_errors_and_says_so_by_its_status() {
    assert_eq!(plain(&[], "1+1\r\n)OFF\n"), ("2\n".into(), 0));
    assert_eq!(plain(&[], "X\n5"), ("VALUE ERROR\n      X\n      ^\n5\n".into(), 1));
    assert_eq!(plain(&[], ")OFF 7\n").1, 7);
    assert_eq!(plain(&["--echo"], "∇F\n2\n∇\nF\n").0, "      ∇F\n[1]   2\n[2]   ∇\n      F\n2\n");
}

#[test]
fn an_expression_can_use_a_workspace() {
    let folder = tempfile::tempdir().unwrap();
    run(folder.path(), &[], "A←6\n)SAVE W\n");
    assert_eq!(run(folder.path(), &["W", "-e", "A×7"], ""), ("42\n".into(), 0));
    let (output, status) = run(folder.path(), &["NONE", "-e", "1"], "");
    assert!(output.starts_with("NOT FOUND") && status == 1, "{output}");
}

#[test]
fn bad_options_name_the_choices() {
    let (output, status) = plain(&["--dialect", "k"], "");
    assert!(output.contains("apl2, aplx, cp6, aplsv, ibm5100") && status == 2, "{output}");
}

#[test]
fn a_saved_profile_keeps_source_as_text() {
    let folder = tempfile::tempdir().unwrap();
    run(folder.path(), &[], "F←{⍵<1} ⋄ ⎕PROFILE 'on' ⋄ N←F 1 ⋄ ⎕PROFILE 'save' 'p.html'\n");
    assert!(fs::read_to_string(folder.path().join("p.html")).unwrap().contains("<td>F[0]  F←{⍵&lt;1}</td>"));
}

#[test]
fn a_script_has_arguments_pages_and_an_exit_status() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("report.apl"), "⎕HDR 2⊃⎕ARG\nN←⎕PGE\n≢⎕ARG\n⎕STEPCC 7\n").unwrap();
    let (output, status) = run(folder.path(), &["report.apl", "--wide", "TWO WORDS"], "");
    assert_eq!((output.as_str(), status), ("\x0cTWO WORDS\n2\n", 7));
}

#[test]
fn completions_and_the_manual_page_name_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        let (script, status) = plain(&["--completions", shell], "");
        assert!(status == 0 && script.contains("dialect"), "{script}");
    }
    let (page, status) = plain(&["--man"], "");
    assert!(status == 0 && page.contains(".TH quadrant") && page.contains("keymap"), "{page}");
}

#[test]
fn a_closed_pipe_ends_endless_output_quietly_even_with_no_home() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_quadrant"));
    command.env_clear().args(["-e", ":Repeat ⋄ 1 ⋄ :End"]).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 2]).unwrap();
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), &ended.stderr[..]), (Some(141), &b""[..]));
}
