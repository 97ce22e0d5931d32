use super::*;
use crate::array::testing::{Rng, for_seeds};
use crate::dialect;
use crate::session::del::draft::Draft;
use crate::session::del::number::LineNumber;

fn jumble(rng: &mut Rng, pieces: &[&str], most: usize) -> String {
    (0..rng.usize(..=most)).map(|_| pieces[rng.usize(..pieces.len())]).collect()
}

#[test]
fn a_pasted_listing_gives_the_same_function() {
    for_seeds(200, |rng| {
        let dialect = dialect::ALL[rng.usize(..dialect::ALL.len())];
        let mut source = Console::new(dialect, Input::Script);
        source.enter("∇Z←G X");
        for _ in 0..rng.usize(..15) {
            let line = jumble(rng, &["  ", "L:", "A[1]", "⍝ ∇", "'∇ '", "{∇⍵}"], 3);
            source.enter(if line.trim().is_empty() { "" } else { &line });
        }
        source.enter("Z←0∇");
        let listing: Vec<String> = source.enter("∇G[⎕]∇").iter().flat_map(transcribe).collect();
        let listing = listing.iter().map(|line| &line[2..]).collect::<Vec<_>>().join("\n");
        let listing = if dialect.editor.frames_listing { listing } else { format!("∇{listing}\n∇") };

        let mut copy = Console::new(dialect, Input::Terminal);
        listing.lines().for_each(|line| assert_eq!(copy.enter(line), []));
        assert_eq!(copy.workspace.text("G"), source.workspace.text("G"));
    });
}

#[test]
fn the_running_count_of_braces_matches_a_fresh_one() {
    for_seeds(50, |rng| {
        let mut draft = Draft::new(vec![Line::new("F←{")]);
        for _ in 0..60 {
            let number = LineNumber::whole(rng.usize(..12));
            match rng.u8(..4) {
                0 => draft.remove(number),
                1 => {
                    let fresh: isize = draft.range(..number).map(|(_, text)| scan::brace_balance(text)).sum();
                    assert_eq!(draft.braces_open_before(number), fresh);
                }
                _ => drop(draft.set(number, jumble(rng, &["{", "}", "'", "A"], 4))),
            }
        }
    });
}

#[test]
fn a_long_dfn_is_entered_whole() {
    let mut console = Console::new(&dialect::APL2, Input::Pipe);
    console.enter("∇G←{");
    (0..20_000).for_each(|_| drop(console.enter("H←∇")));
    console.enter("}∇");
    assert_eq!(console.workspace.text("G").len(), 20_002);
}

#[test]
fn any_input_leaves_a_header_and_a_way_out() {
    const PIECES: &[&str] = &[
        "[",
        "]",
        "[",
        "]",
        "⎕",
        "∆",
        "-",
        ";",
        "/",
        "\\",
        "S",
        "D",
        "N",
        "0",
        "1",
        "2",
        ".",
        " ",
        "∇",
        "⍫",
        "F",
        "C{",
        "{",
        "}",
        "'",
        "⍝",
        "←",
        "é",
        "[0]",
        "[1⎕4]",
        "[2⎕0]",
        "[⎕]",
        "∇F",
        "∇C",
        "99999999999999999999",
        "BAD",
    ];
    for_seeds(400, |rng| {
        let input = [Input::Terminal, Input::Pipe, Input::Script][rng.usize(..3)];
        let mut console = with_f(dialect::ALL[rng.usize(..dialect::ALL.len())], input);
        for _ in 0..60 {
            let start = if console.editor.is_none() {
                ["∇", "∇F", "∇C{", "⍎∇F"][rng.usize(..4)]
            } else {
                ""
            };
            console.enter(&(start.to_string() + &jumble(rng, PIECES, 5)));
            if let Some(editor) = &console.editor {
                assert!(!editor.lines()[0].is_empty());
                assert!(editor.prompt().offered.is_none_or(|(text, cursor)| cursor <= text.chars().count()));
            }
        }
        // An open method takes one abandoning, and its class another.
        for _ in 0..2 {
            if let Some(editor) = &mut console.editor {
                editor.cancel();
                console.enter("[→]");
            }
        }
        assert!(console.editor.is_none());
    });
}
