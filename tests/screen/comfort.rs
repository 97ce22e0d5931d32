//! The session's conveniences, settings and sizes.

use std::fs;

use vt100::Color;

use crate::terminal::Setup;

#[test]
fn the_welcome_shows_once_and_the_layout_and_history_are_remembered() {
    let setup = Setup::new();
    let mut terminal = setup.open();
    terminal
        .sees("Welcome")
        .enters("6×7")
        .sees("│42")
        .presses("Ctrl-X 3 Ctrl-X w h")
        .loses("State Indicator");
    terminal.presses("Ctrl-Q").ends();
    let mut terminal = setup.open();
    terminal.presses("Up").sees("6×7").sees("Variables").loses("State Indicator").loses("Welcome");
}

#[test]
fn a_tiny_screen_loses_no_text() {
    let mut terminal = Setup::new().open();
    terminal
        .enters("'logged'\n)ED F")
        .sees("[0] F")
        .types("\r'edited'")
        .presses("Ctrl-X 1")
        .types("'typed")
        .sees("'typed");
    terminal.resizes((20, 5)).loses("Session").types(" small'").sees("'typed small'");
    terminal.resizes((80, 24)).sees("│logged").sees("[1] 'edited'").sees("│ 'typed small'");
}

#[test]
fn the_preview_changes_nothing() {
    let mut terminal = Setup::new().open();
    terminal.enters("A←5").types("A×9").sees("│ 45").presses("Home").types("A←").loses("│ 45");
    terminal.presses("Ctrl-C").enters("A+100").sees("│105");
}

#[test]
fn the_printing_width_follows_the_pane() {
    let mut terminal = Setup::new().open();
    terminal.enters("⎕PW").sees("│42").presses("Ctrl-X z").enters("⎕PW").sees("│78");
}

#[test]
fn a_large_result_is_folded_and_opens_in_the_grid() {
    let mut terminal = Setup::new().open();
    terminal
        .enters("100000 3⍴⍳300000\n'after'")
        .sees("│after")
        .sees("Ctrl-X v r opens")
        .presses("Ctrl-X v r")
        .sees("shape 100000 3");
    terminal.presses("Ctrl-End").sees("300000");
}

#[test]
fn control_characters_are_shown_and_not_obeyed() {
    Setup::new().open().enters("(⎕UCS 27),'[2J',⎕UCS 7").sees("│␛[2J␇").sees("Session");
}

#[test]
fn input_follows_its_prompt_and_a_dfn_can_span_lines() {
    let mut terminal = Setup::new().open();
    terminal
        .enters("∇ASK\n⍞←'Name: '\nR←⍞\n∇\nASK")
        .sees("waiting for input")
        .enters("Ada")
        .sees("│Name: Ada");
    terminal.enters("D←{\n⍵×2\n}\nD 21").sees("│42");
    terminal.enters("E←{").sees("give up").presses("Ctrl-C").loses("give up").enters("⎕NC 'E'").sees("│0");
}

#[test]
fn completion_help_and_the_palette_know_the_workspace() {
    let mut terminal = Setup::new().open();
    terminal.enters("∇REPORT\n∇").sees("REPORT ∇").types("1+REP\t").sees("1+REPORT");
    terminal.types("`r").presses("F1").sees("Help: ⍴").sees("type ` r").presses("Enter");
    terminal.presses("Ctrl-P").types("report").sees("│ REPORT").presses("Enter").sees("[0] REPORT");
}

#[test]
fn the_glyph_bar_types_what_is_clicked() {
    Setup::new().open().presses("Ctrl-X w g").clicks("⌽").enters("'abc'").sees("│cba");
}

#[test]
fn the_log_is_written_but_never_over_a_file() {
    let setup = Setup::new();
    let mut terminal = setup.open();
    terminal
        .presses("Ctrl-X l c")
        .enters("6×7")
        .sees("│42")
        .presses("Ctrl-X l w Enter")
        .sees("Wrote 2 lines");
    terminal.presses("Ctrl-X l w Enter").sees("session.log exists already");
    assert_eq!(fs::read_to_string(setup.home().join("session.log")).unwrap(), "      6×7\n42\n");
}

#[test]
fn the_terminal_command_switches_to_ascii_and_back() {
    let mut terminal = Setup::new().open();
    terminal.enters(")TERMINAL ASCII").sees("+ Session -").enters("$R$I9").sees("| $R$I9").sees("|9");
    terminal.enters(")TERMINAL UNICODE").sees("╭ Session ─").sees("│ ⍴⍳9");
}

#[test]
fn a_terminal_with_wide_glyphs_gets_ascii() {
    let mut setup = Setup::new();
    setup.environment = vec![("LANG", "ja_JP.UTF-8")];
    // Each reply says where the cursor is after one glyph.
    setup.start().sees("←").types("\x1b[1;3R").sees("+ Session -");
    setup.start().sees("←").types("\x1b[1;2R").sees("╭ Session ─");
}

#[test]
fn no_color_is_honoured() {
    let mut setup = Setup::new();
    setup.environment = vec![("NO_COLOR", "1")];
    let screen = setup.open().enters("1÷0").sees("DOMAIN ERROR").screen();
    let mut cells =
        (0..24).flat_map(|y| (0..80).map(move |x| (y, x))).map(|(y, x)| screen.cell(y, x).unwrap());
    assert!(cells.all(|cell| (cell.fgcolor(), cell.bgcolor()) == (Color::Default, Color::Default)));
}

#[test]
#[cfg(target_os = "linux")]
fn settings_reload_when_saved_and_a_mistake_keeps_the_old_ones() {
    let mut setup = Setup::new();
    setup.size = (200, 24);
    let mut terminal = setup.open();
    let ground = |screen: &vt100::Screen| screen.cell(20, 5).unwrap().bgcolor();
    let dark = ground(&terminal.screen());
    let file = setup.home().join(".config/quadrant/config.toml");
    fs::write(&file, "theme = 'light'\n").unwrap();
    let light = ground(
        &terminal
            .sees("Settings reloaded")
            .waits_for("a light screen", |screen| ground(screen) != dark)
            .screen(),
    );
    fs::write(&file, "\ntheme = 'plaid'\n").unwrap();
    assert_eq!(ground(&terminal.sees("config.toml").sees("plaid").sees("high-contrast").screen()), light);
}

#[test]
fn the_grid_exports_a_plane_and_tab_completes_its_file() {
    let setup = Setup::new();
    let mut terminal = setup.open();
    terminal.enters("M←2 2 2⍴⍳8").sees("M 2 2 2 int").presses("Ctrl-X 4 Enter").sees("plane 1 of 2");
    terminal.presses("] x").sees("M.csv").enters("it's here.csv").sees("Wrote it's here.csv");
    terminal.presses("x").enters("it's here.csv").sees("exists already").presses("Backspace Ctrl-X 1");
    assert_eq!(std::fs::read_to_string(setup.home().join("it's here.csv")).unwrap(), "5,6\n7,8\n");
    terminal.types("100++/,⎕IMPORT 'i\t").sees("'it''s here.csv").enters("'").sees("│126");
}

#[test]
fn help_is_found_by_everyday_words() {
    let mut terminal = Setup::new().open();
    terminal.presses("F1").types("excel").sees("⎕IMPORT").presses("Ctrl-U").types("sort").sees("Grade up");
    terminal.presses("Esc").loses("Grade up").enters(")HELP tutorial").sees(")LIB");
}

#[test]
fn a_draft_that_is_loaded_leaves_the_keyboard_in_the_session() {
    let setup = Setup::new();
    let mut terminal = setup.open();
    terminal.enters(")ED F").sees("F9 stop").types(" X").sees("F•").presses("Ctrl-X 1");
    terminal.enters(")SAVE W").sees(" W apl2").signals("KILL");
    setup.open().enters(")LOAD W").sees("text that is not fixed").sees("[0] F X").enters("6×7").sees("│42");
}

#[test]
fn the_tutorial_hides_its_answers_and_survives_an_interrupt() {
    let mut terminal = Setup::new().open();
    terminal
        .enters(")LOAD 1 TUTORIAL")
        .sees("Enter START")
        .enters("LESSON←13 ⋄ START")
        .sees("Read the lines of");
    terminal.sees("ANSWER").loses("char ↑⎕NGET").presses("Ctrl-C").sees("INTERRUPT").loses("TEACH");
    terminal.enters("START").enters("↑⎕NGET FILE 1").sees("Right.");
}
