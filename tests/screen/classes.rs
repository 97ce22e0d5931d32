use crate::terminal::{Setup, Terminal};

const POT: &str = "∇Pot {\nTea←'green'\nCups←0\nLid\n∇Z←Pour N\nCups←Cups+N\nZ←12÷Cups-2\n∇\n}\n";

fn with_a_pot(setup: &Setup) -> Terminal {
    let mut terminal = setup.open();
    terminal
        .pastes(POT)
        .sees("Enter runs")
        .presses("Enter")
        .sees("Pot fixed")
        .presses("Ctrl-X 1")
        .enters("P←⎕NEW Pot")
        .sees("object");
    terminal
}

fn wide() -> Setup {
    let mut setup = Setup::new();
    setup.size = (140, 40);
    setup
}

#[test]
fn a_method_is_shown_mended_and_resumed() {
    let setup = wide();
    let mut terminal = with_a_pot(&setup);
    terminal
        .enters("100+P.Pour 2")
        .sees("suspended in Pot.Pour[2]")
        .sees("▶[2] Z←12÷Cups-2")
        .sees("Cups int 2");
    terminal.presses("F6 End Backspace Backspace Ctrl-S").sees("Pot.Pour fixed").presses("Ctrl-X 1");
    terminal.enters("→⎕LC").sees("│106");
}

#[test]
fn a_stop_is_set_in_the_text_of_a_class() {
    let setup = wide();
    let mut terminal = with_a_pot(&setup);
    terminal.enters(")ED Pot").sees("Esc session").presses("Ctrl-End Up Up F9").sees("●").presses("Ctrl-X 1");
    terminal.enters("P.Pour 5").sees("suspended in Pot.Pour[2]");
}

#[test]
fn members_are_completed_after_a_dot() {
    let setup = wide();
    let mut terminal = with_a_pot(&setup);
    terminal
        .enters("P.Lid←P")
        .types("⌽P.Lid.T")
        .presses("Tab")
        .sees("P.Lid.Tea")
        .presses("Enter")
        .sees("│neerg");
}

#[test]
fn the_preview_leaves_objects_alone() {
    let setup = wide();
    let mut terminal = with_a_pot(&setup);
    terminal.types("P.Pour 5").presses("Home").types("1000+P.Cups+0×").sees("1000+P.Cups+0×P.Pour 5");
    terminal.presses("End Enter").sees("│1005").enters("7000+P.Cups").sees("│7005");
}

#[test]
fn an_object_is_opened_and_changed_in_the_inspector() {
    let setup = wide();
    let mut terminal = with_a_pot(&setup);
    terminal.enters("P.Lid←⎕NEW Pot").clicks("object").presses("Enter").sees("P [Pot]").sees("Tea green");
    terminal.presses("Down Enter").sees("P.Lid [Pot]").sees("Lid (no value)");
    terminal.presses("Enter Backspace").types("41\r").sees("Cups 41").presses("Esc").loses("(no value)");
    terminal.presses("Esc").loses("Tea green").presses("Ctrl-X 1").enters("1+P.Lid.Cups").sees("│42");
}
