//! Output, input, interrupts and endings.

use super::*;

#[test]
fn ctrl_c_suspends_a_loop_which_can_resume() {
    let mut terminal = setup(&[]).start();
    terminal.runs("`gSPIN\n'going'\n`]2`-GO\n'done'\n`g\nGO`[1\nSPIN").prints("going");
    terminal.presses("Ctrl-C").sees("\nSPIN[2]").runs("GO`[1.5\n`]`lLC").prints("done");
}

#[test]
fn ctrl_c_stops_endless_output() {
    let mut terminal = setup(&[]).start();
    terminal.runs("`gFLOOD\n'wave'\n`]1\n`g\nFLOOD").prints("wave\nwave");
    terminal.presses("Ctrl-C").sees("\nFLOOD[").runs("6`-7").prints("42");
}

#[test]
fn ctrl_c_clears_a_line_and_gives_up_an_open_dfn() {
    let mut terminal = setup(&[]).start();
    terminal.is_prompted().types("1`=0").edits("1÷0").presses("Ctrl-C").runs("F`[{").is_prompted();
    terminal.types("`w").edits("· ⍵").presses("Ctrl-C").runs("6`-7").prints("42");
    assert!(!terminal.text().contains("ERROR"), "{}", terminal.text());
}

#[test]
fn bare_output_prompts_for_character_input() {
    let mut terminal = setup(&[]).start();
    terminal
        .runs("`{`['Name: ' `D N`[`{")
        .edits("Name:")
        .types("Adx")
        .presses("Backspace a")
        .edits("Name: Ada");
    terminal
        .presses("Enter")
        .runs("`%N~' '")
        .sees("\nadA")
        .is_prompted()
        .presses("Up Up")
        .edits("⍞←'Name: ' ⋄ N←⍞");
}

#[test]
fn control_characters_are_shown_and_not_obeyed() {
    let mut terminal = setup(&[]).start();
    terminal.runs("'a',(`lUCS 27),'[2J',`lUCS 7 155").prints("a␛[2J␇␦").sees("Quadrant");
    terminal.is_prompted().pastes("'\x0e'").edits("'␎'");
}

#[test]
fn the_terminal_command_switches_while_running() {
    let mut terminal = setup(&[]).start();
    terminal.runs(")TERMINAL ASCII").prints("WAS UNICODE").runs("-$I2").prints("$-1 $-2");
    terminal.runs(")TERMINAL UNICODE\n'$I',-3").prints("$I ¯3").runs(")TERMINAL 9").sees("INCORRECT COMMAND");
}

#[test]
fn help_on_a_glyph_says_how_to_type_it() {
    setup(&["--keymap", "de"]).start().runs(")HELP <z").prints("Type ↑ as < z");
    setup(&["--ascii", "--keymap", "mnemonic"]).start().runs(")HELP $TAK").prints("Type $TAK as $TAK");
}

#[test]
fn output_folds_at_the_width_of_the_terminal() {
    let mut terminal = setup(&[]).start();
    terminal.runs("`lPW").prints("100").is_prompted().resizes((50, 60)).runs("`lPW").prints("50");
}

#[test]
fn errors_are_red_unless_colour_is_refused() {
    for (no_color, colour) in [("", vt100::Color::Idx(1)), ("1", vt100::Color::Default)] {
        let mut setup = setup(&[]);
        setup.environment.push(("NO_COLOR", no_color));
        let mut terminal = setup.start();
        let text = terminal.runs("1`=0").prints("DOMAIN ERROR").text();
        let row = text.lines().position(|row| row == "DOMAIN ERROR").unwrap();
        assert_eq!(terminal.screen().cell(row as u16, 0).unwrap().fgcolor(), colour);
    }
}

#[test]
fn every_way_out_leaves_the_terminal_as_it_was() {
    let mut terminal = setup(&[]).start();
    terminal.is_prompted().presses("Ctrl-D").sees("Ctrl-D again").is_prompted().presses("Ctrl-D");
    assert_eq!(terminal.ends(), 0);
    assert_ne!(setup(&[]).start().is_prompted().signals("TERM").ends(), 0);
}
