//! The bug hunt of `docs/debugging.md`. With `UPDATE_DOCS=1` it also captures that page's screens.

use std::fs;
use std::path::Path;

use crate::terminal::{Setup, Terminal};

const PROGRAM: &str = "∇Z←MEDIAN X;S;N
S←X[⍋X]
N←↑⍴S
Z←0.5×+/S[0 1+N÷2]
∇
∇Z←REPORT SALES;N
N←'NSEW'
Z←N,[1.5]MEDIAN¨SALES
∇
Q1←(4 9) (7 1 3 5) (8 2 6) (5 5)";

/// Replaces the fenced block that follows `<!-- screen: NAME -->`.
fn capture(terminal: &Terminal, name: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/debugging.md");
    let page = fs::read_to_string(&path).unwrap();
    let opening = format!("<!-- screen: {name} -->\n```text\n");
    let (before, rest) = page.split_once(&opening).expect("the page has a place for each screen");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        let after = &rest[rest.find("```").unwrap()..];
        fs::write(path, [before, &opening, &terminal.text(), after].concat()).unwrap();
    }
}

#[test]
fn finding_the_bug_in_median() {
    let mut setup = Setup::new();
    setup.size = (96, 24);
    let mut terminal = setup.open();
    terminal.enters(PROGRAM).enters(")WSID SALES").sees(" SALES• apl2").presses("Ctrl-X l c").loses("WSID");

    terminal
        .enters("REPORT Q1")
        .sees("DOMAIN ERROR")
        .sees("item 3 of 4")
        .sees("▶[3]")
        .sees("S 3 int 2 6 8")
        .sees("F5 continue");
    capture(&terminal, "error");

    terminal.presses("F2").sees("Explain").sees("1.5 2.5");
    capture(&terminal, "explain");

    terminal.presses("Enter Ctrl-X 3 Down Down").sees("N 4 char NSEW").sees("▶[2]");
    capture(&terminal, "caller");

    terminal.presses("Home").sees("▶[3]").presses("Enter End Home Ctrl-K").types("Z←0.5×+/S[⌈(N+0 1)÷2]");
    terminal.presses("Ctrl-S").sees("MEDIAN fixed").presses("Shift-F9").enters("N=2").sees("?▶[3]");
    terminal.presses("F5").sees("item 4 of 4").sees("X 2 int 5 5");
    capture(&terminal, "stop");

    terminal.presses("F5").sees("N 6.5").sees("E 6").sees("W 5");
}
