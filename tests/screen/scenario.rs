//! Write a function, break it, fix it, resume, save, and run it again in a new process.

use crate::terminal::Setup;

/// `keys` turns glyphs into the keys that type them, and `shown` into what the screen has.
fn write_break_and_fix(setup: &Setup, keys: fn(&str) -> String, shown: fn(&str) -> String) -> bool {
    let mut terminal = setup.open();
    terminal.sees("Session").sees("Editor").sees("State Indicator").sees("Variables");
    terminal.enters(&keys("∇Z←MEAN X;N")).sees("del editor: MEAN");
    terminal.enters(&keys("N←⍴X\nZ←(+/X)÷N\n∇\n∇Z←REPORT DATA\nZ←MEAN DATA\n∇"));

    terminal.enters(&keys("REPORT 3 4⍴⍳12")).sees("LENGTH ERROR").sees("suspended in MEAN[2]");
    terminal.sees(&shown("▶ MEAN[2] * Z←(+/X)")).sees(&shown("REPORT[1] Z←MEAN DATA"));
    terminal.sees("N 2 int 3 4").sees("X 3 4 int 1 2 3").sees(&shown("▶[2] Z←(+/X)÷N"));

    terminal.presses("F6 End Backspace").types(&keys("¯1↑N")).sees(&shown("MEAN•"));
    terminal.presses("Ctrl-S").sees("MEAN fixed").presses("Ctrl-X 1");
    terminal.enters(&keys("→⎕LC")).sees("2.5 6.5 10.5").sees("Nothing is suspended");

    terminal.enters(")SAVE STATS").sees(" STATS apl2").presses("Ctrl-Q");
    assert_eq!(terminal.ends(), 0);

    let mut restarted = setup.open();
    restarted.enters(")LOAD STATS").enters(&keys("REPORT 2 2⍴⍳4")).sees("1.5 3.5");
    terminal.got_only_ascii() && restarted.got_only_ascii()
}

fn translate(text: &str, from: &str, to: &str) -> String {
    let translation = |character| from.chars().zip(to.split(' ')).find(|&(glyph, _)| glyph == character);
    text.chars()
        .map(|character| translation(character).map_or(character.into(), |(_, to)| to.to_string()))
        .collect()
}

fn prefixed(text: &str) -> String {
    translate(text, "∇←⍴÷⍳¯↑→⎕", "`g `[ `r `= `i `2 `y `] `l")
}

fn spelled(text: &str) -> String {
    translate(text, "∇←⍴÷⍳¯↑→⎕▶•", "$DEL $<- $R $% $I $- $TAK $GO $Q > *")
}

#[test]
fn at_80_by_24() {
    write_break_and_fix(&Setup::new(), prefixed, str::to_string);
}

#[test]
fn at_160_by_50() {
    let mut setup = Setup::new();
    setup.size = (160, 50);
    write_break_and_fix(&setup, prefixed, str::to_string);
}

#[test]
fn on_a_vt100_with_no_byte_above_127() {
    let mut setup = Setup::new();
    setup.arguments = vec!["--ascii", "--keymap", "mnemonic"];
    setup.environment = vec![("TERM", "vt100")];
    let keys = |text: &str| Some(spelled(text)).filter(|keys| keys.is_ascii()).unwrap();
    assert!(write_break_and_fix(&setup, keys, spelled));
}
