//! A learner's way through the built-in tutorial.

use crate::folder::Folder;

#[test]
fn the_tutorial_checks_answers_and_ends_in_the_debugger() {
    let answers = [
        "42",
        "6×",
        "",
        "6×8",
        "6×7",
        "HINT",
        "(2×3)+4",
        "3 1 4+3 1 4",
        "2×⍳10",
        "PRICES←0",
        "+/PRICES",
        "STOP",
        "START",
        "⌈/PRICES",
        "+/10<PRICES",
        "SKIP",
        "PRICES[⍋PRICES]",
        "3 4⍴⍳12",
        "+⌿GRID",
        "{⍵*2}⍳3",
        "↑⎕NGET FILE 1",
        "+/⎕NUMBERS ↑⎕NGET FILE",
        "REPORT",
        "∇AVERAGE[1]COUNT←≢X∇",
        "→1",
    ];
    let output = Folder::new().enter(&format!(")LOAD 1 TUTORIAL\nSTART\n{}", answers.join("\n")));
    let count = |text: &str| output.matches(text).count();
    let counts =
        ["Right.", "not it yet", "have APL work it out", "SYNTAX ERROR", "DOMAIN ERROR", "You have mended"]
            .map(count);
    assert_eq!(counts, [13, 2, 1, 1, 1, 1], "{output}");
}
