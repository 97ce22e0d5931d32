//! Other languages. The tests that need one are ignored, and `.ci/run` installs them and runs those too.
#![cfg(unix)]

#[path = "../transcripts/check.rs"]
mod check;
#[path = "../screen/terminal.rs"]
#[expect(dead_code, reason = "the full screen's tests use the rest")]
mod terminal;

use std::fs;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use terminal::{Setup, Terminal};

struct Language {
    name: &'static str,
    /// Makes an object, whose summary is `kept`.
    object: &'static str,
    process_id: &'static str,
    /// Says `waiting`, and then never ends.
    hang: &'static str,
}

fn line_mode() -> Setup {
    let mut setup = Setup::new();
    (setup.size, setup.arguments) = ((200, 60), vec!["--line"]);
    setup
}

fn signal(name: &str, process: &str) -> bool {
    Command::new("kill").args(["-s", name, process]).stderr(Stdio::null()).status().unwrap().success()
}

fn process_of(terminal: &mut Terminal, language: &Language, label: &str) -> String {
    terminal.enters(&format!("(⌽'{label}'),(⍕{}),';'", language.process_id));
    let label: String = label.chars().rev().collect();
    let number = |text: &str| Some(text.split_once(&label)?.1.split_once(';')?.0.to_string());
    terminal.waits_for("a process's number", |screen| number(&screen.contents()).is_some());
    number(&terminal.text()).unwrap()
}

fn survives_a_hang_and_a_kill(language: Language) {
    let setup = line_mode();
    let mut terminal = setup.start();
    terminal.sees("OFF quits").enters(&format!("K←{} ⋄ {}", language.object, language.hang)).sees("WAITING");
    terminal.presses("Ctrl-C").sees("INTERRUPT").enters("⌽K.⎕DS").sees("TPEK");

    assert!(signal("KILL", &process_of(&mut terminal, &language, "=tsrif")));
    terminal.enters("K.⎕DS").sees(&format!("{}' process", language.name));
    let second = process_of(&mut terminal, &language, "=dnoces");

    terminal.enters(&format!("⎕←⌽'NIAGA' ⋄ {}", language.hang)).sees("AGAIN").signals("KILL");
    let is_dead = || {
        let state = Command::new("ps").args(["-o", "stat=", "-p", &second]).output().unwrap().stdout;
        state.trim_ascii().first().is_none_or(|&state| state == b'Z')
    };
    let start = Instant::now();
    while !is_dead() {
        assert!(start.elapsed() < Duration::from_secs(60), "{second} has outlived Quadrant");
        std::thread::sleep(Duration::from_millis(10));
    }
}

macro_rules! languages {
    ($($name:ident: $object:literal, $process_id:literal, $hang:literal;)*) => {$(
        mod $name {
            #[test]
            #[ignore = "it needs the language"]
            fn transcripts() {
                crate::check::check(include_str!(concat!(stringify!($name), ".txt")));
            }

            #[test]
            #[ignore = "it needs the language"]
            fn a_hang_and_a_kill() {
                let name = stringify!($name);
                crate::survives_a_hang_and_a_kill(crate::Language { name, object: $object, process_id: $process_id, hang: $hang });
            }
        }
    )*};
}

languages! {
    python: "'python' ⎕NEW 'str' 'KEPT'", "'python' ⎕CALL 'os.getpid'",
        "'python' ⎕EVAL 'print(\"waiting\".upper())' 'while True: pass'";
    ruby: "'ruby' ⎕NEW 'String' 'KEPT'", "'ruby' ⎕EVAL '$$'", "'ruby' ⎕EVAL 'puts \"waiting\".upcase; sleep'";
    r: "'r' ⎕NEW 'factor' 'KEPT'", "'r' ⎕CALL 'Sys.getpid'", "'r' ⎕EVAL 'cat(toupper(\"waiting\"), \"\\n\"); repeat {}'";
    java: "'java' ⎕NEW 'java.lang.StringBuilder' 'KEPT'", "('java' ⎕CALL 'java.lang.ProcessHandle.current').pid",
        "⎕←⌽'GNITIAW' ⋄ 'java' ⎕CALL 'java.lang.Thread.sleep' 1E9";
    net: "'.net' ⎕NEW 'StringBuilder' 'KEPT'", "'.net' ⎕CALL 'Environment.ProcessId'",
        "⎕←⌽'GNITIAW' ⋄ '.net' ⎕CALL 'Threading.Thread.Sleep' 1E9";
}

#[test]
fn with_no_language() {
    check::check(include_str!("anywhere.txt"));
}

fn configure(home: &std::path::Path, folder: &str, text: &str) {
    let folder = home.join(folder).join("quadrant");
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("config.toml"), text).unwrap();
}

#[test]
#[cfg(target_os = "linux")]
fn an_environment_of_ones_own_speaks_the_protocol() {
    let home = tempfile::tempdir().unwrap();
    // It answers `hello` with null, the next question with text, and the third with nonsense.
    let answers = r"\2\0\0\0\0\0\0\0\0N\10\0\0\0\0\0\0\0\0S\2\0\0\0hi\3\0\0\0\0\0\0\0\0??";
    let script = format!("printf '{answers}' >&4; cat <&3 >/dev/null");
    configure(
        home.path(),
        ".CONFIG",
        &format!("[environments.Canned]\ncommand = ['sh', '-c', '''{script}''']"),
    );
    let (output, _) = check::run(home.path(), &[], ")ERROR FULL\n'canned' ⎕EVAL 'a'\n'canned' ⎕EVAL 'b'");
    assert!(output.contains("\nhi\n") && output.contains("0x3f is not a tag"), "{output}");
}

#[test]
#[ignore = "it needs the language"]
fn a_child_that_ignores_an_interrupt_is_ended() {
    let setup = line_mode();
    let mut terminal = setup.start();
    let deaf =
        "'import signal' 'signal.signal(2, signal.SIG_IGN)' 'print(\"deaf\".upper())' 'while True: pass'";
    terminal.sees("OFF quits").enters(&format!("'python' ⎕EVAL {deaf}")).sees("DEAF").presses("Ctrl-C");
    terminal.sees("INTERRUPT").enters("'python' ⎕EVAL '6*7000'").sees("42000");
}

#[test]
#[ignore = "it needs every language"]
fn the_manuals_example() {
    let block =
        include_str!("../../docs/outside.md").split("```").find(|block| block.contains("⎕GETCLASS")).unwrap();
    check::check(&block.replacen("apl", "== example", 1).replace("\n      ", "\n> "));
}
