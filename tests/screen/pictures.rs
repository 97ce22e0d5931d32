use crate::terminal::Setup;

#[test]
fn a_chart_is_in_the_log_and_can_be_enlarged_changed_and_saved() {
    let setup = Setup::new();
    let mut terminal = setup.open();
    terminal
        .enters("'title=Stock' ⎕CHART 2 2⍴'Figs' 'Limes' 3 8")
        .sees("Stock")
        .sees("Figs Limes")
        .sees("███");
    terminal.presses("Ctrl-X l p").sees("╭ Chart").loses("Variables");
    terminal.presses("t t t").sees("27% Figs").presses("l").sees("a pie has no axis");
    terminal.presses("s").enters("pie.svg").sees("Saved pie.svg");
    assert!(std::fs::read_to_string(setup.home().join("pie.svg")).unwrap().contains("73% Limes"));
    terminal.presses("s").enters("pie.svg").sees("exists already");
}

#[test]
fn a_chart_with_an_id_replaces_the_last() {
    let mut terminal = Setup::new().open();
    terminal.enters("'id=1' ('title=',⌽'tsrif') ⎕CHART 1 2").sees("first");
    terminal.enters("'id=1' ('title=',⌽'dnoces') ⎕CHART 2 1").sees("second").loses("first");
}

#[test]
fn the_inspectors_chart_follows_a_variable_while_stepping() {
    let mut terminal = Setup::new().open();
    terminal.enters("∇F;V\nV←1 2 3\nV←V×100\nV←'text'\nV←0\n∇\n2 ⎕STOP 'F'\nF").sees("V 3 int 1 2 3");
    terminal.presses("Ctrl-X 4 c").sees("Chart of V").sees("│3┐").sees("▶[2]");
    terminal.presses("F8").sees("│300┐").presses("F8").sees("a chart shows real numbers");
}

#[test]
fn an_ascii_terminal_gets_ascii_pictures() {
    let mut setup = Setup::new();
    setup.arguments = vec!["--ascii"];
    let mut terminal = setup.open();
    terminal.enters(")LOAD 1 PLOTS\nQUARTERS").sees("## North == South").enters("FLAG").sees("? A FLAG");
    assert!(terminal.got_only_ascii());
}

#[test]
fn a_drawing_grows_in_place_until_a_new_frame() {
    let mut terminal = Setup::new().open();
    terminal.enters("⎕GRINIT ''\n'' ⎕GRINITSURF 1\n⎕GRSURFACE 1\n⎕GRTSEGO");
    terminal.enters(".1 .2 ⎕GRTEXT ⌽'ENO'").sees("ONE");
    terminal.enters(".6 .2 ⎕GRTEXT ⌽'OWT'").sees("ONE TWO").enters("⎕GRFRAME").loses("ONE");
}

#[cfg(feature = "images")]
#[test]
fn a_terminal_that_takes_images_gets_them() {
    let kitty = (("TERM", "xterm-kitty"), "\x1b_Ga=T,f=100,");
    for (variable, start) in [kitty, (("TERM_PROGRAM", "iTerm.app"), "\x1b]1337;File=inline=1;")] {
        let mut setup = Setup::new();
        setup.environment = vec![variable];
        let mut terminal = setup.open();
        // Base 64 for the start of a PNG.
        terminal.enters("⎕CHART 3 1 2").gets(start).gets("iVBORw0KGgo").loses("3┐");
        terminal.presses("Ctrl-X").sees("3┐").presses("Esc").loses("3┐");
    }
}
