//! However the program ends, the terminal is left as it was found. `Terminal::ends` checks that.

use std::fs;

use crate::terminal::Setup;

#[test]
fn quitting() {
    assert_eq!(Setup::new().open().presses("Ctrl-Q").ends(), 0);
    assert_eq!(Setup::new().open().enters(")OFF").ends(), 0);
}

#[test]
fn quitting_offers_to_save_the_workspace_and_the_editors_text() {
    let setup = Setup::new();
    let mut terminal = setup.open();
    terminal.enters("A←6\n)ED F").sees("[0] F").types("\rA×7");
    terminal.presses("Ctrl-Q").sees("Unsaved: the workspace, edits to F").presses("s").enters("KEPT");
    assert_eq!(terminal.ends(), 0);
    setup.open().enters(")LOAD KEPT\nF").sees("│42");
}

#[test]
fn a_signal_while_code_runs() {
    for (signal, status) in [("TERM", 143), ("HUP", 129)] {
        let mut terminal = Setup::new().open();
        terminal.enters("∇SPIN\n→1\n∇\nSPIN").sees("running SPIN[1]");
        assert_eq!(terminal.signals(signal).ends(), status);
    }
}

#[test]
fn a_signal_keeps_unfixed_text_in_a_file() {
    let mut setup = Setup::new();
    setup.size = (200, 24);
    let mut terminal = setup.open();
    terminal.enters(")ED F").sees("[0] F").types("\r'precious'").sees("precious").signals("TERM").ends();
    let text = terminal.text();
    let path = text.lines().find_map(|line| line.strip_prefix("The unfixed text of F is in ")).unwrap();
    assert_eq!(fs::read_to_string(path).unwrap(), "F\n'precious'\n");
}

#[test]
#[cfg(debug_assertions)]
fn a_panic() {
    let mut terminal = Setup::new().open();
    assert_eq!(terminal.pastes("panic, to test the terminal's guard").ends(), 101);
    terminal.sees("as the test asked");
}

#[test]
fn going_to_the_shell_and_coming_back() {
    let mut terminal = Setup::new().open();
    terminal.enters("A←6 ⋄ A+1").sees("│7").presses("Ctrl-X Z").signals("CONT");
    terminal.sees("Variables").enters("A×7").sees("│42");
    assert_eq!(terminal.enters(")OFF").ends(), 0);
}

#[test]
fn folders_that_cannot_be_made_cost_only_the_journal() {
    let mut setup = Setup::new();
    setup.environment =
        ["HOME", "XDG_CONFIG_HOME", "XDG_STATE_HOME"].map(|name| (name, "/dev/null/none")).into();
    let mut terminal = setup.open();
    terminal.enters("A←6").sees("A int 6").enters("B←A×7 ⋄ B").sees("│42");
    assert_eq!(terminal.enters(")OFF").ends(), 0);
}
