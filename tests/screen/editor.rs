use crate::terminal::Setup;

#[test]
fn a_fix_that_fails_keeps_the_text() {
    let mut terminal = Setup::new().open();
    terminal.enters(")ED F").sees("[0] F").types(" A B C D\r1").presses("Ctrl-S");
    terminal.sees("F is not fixed: line 0").sees("[0]!F A B C D");
}

#[test]
fn a_draft_moves_between_the_two_editors() {
    let mut terminal = Setup::new().open();
    terminal
        .enters("∇F\n'one'")
        .sees("│[2]")
        .presses("Ctrl-T")
        .sees("Esc session")
        .presses("Ctrl-End")
        .types("\r'two'");
    terminal.presses("Ctrl-T").sees("│[3]").enters("'three'\n∇\nF").sees("│one").sees("│two").sees("│three");
    terminal.loses("F•");
}

#[test]
fn the_fix_key_closes_the_del_editor() {
    let mut terminal = Setup::new().open();
    terminal.enters("∇F\n6×7").sees("│[2]").presses("Ctrl-S").sees("F fixed").loses("del editor");
    terminal.presses("Ctrl-X 1").enters("F").sees("│42");
}

#[test]
fn a_text_variable_is_edited() {
    let mut terminal = Setup::new().open();
    terminal
        .enters("T←2 3⍴'onetwo'\n)ED T")
        .sees("2 two")
        .presses("Ctrl-End")
        .types("\rthree")
        .presses("Ctrl-S");
    terminal.sees("T 3 5 char");
}

#[test]
fn an_outside_editor_gets_the_keys_and_its_text_comes_back() {
    let mut setup = Setup::new();
    setup.environment = vec![("EDITOR", "echo outside; head -n 1 >>")];
    let mut terminal = setup.open();
    terminal.enters(")ED F").sees("[0] F").presses("Ctrl-X f e").sees("outside");
    terminal.enters("6×7").sees("[1] 6×7").presses("Ctrl-S Ctrl-X 1").enters("F").sees("│42");
}

#[test]
fn a_pasted_listing_replaces_a_function() {
    let mut terminal = Setup::new().open();
    terminal.enters("∇Z←F X\nZ←X\n∇").sees("F ∇");
    terminal.pastes("    ∇ Z←F X\n[1]   Z←X×X\n    ∇\nF 12\n").sees("Enter runs these 4 lines");
    terminal.presses("Enter").sees("│144");
}

#[test]
fn a_warning_is_mended_by_one_key() {
    let mut terminal = Setup::new().open();
    terminal.enters(")ED F").sees("[0] F").types("\rT←1\rT").sees("[1]!T←1");
    terminal.presses("Ctrl-L").sees("[0] F;T").loses("[1]!");
}

#[test]
fn a_found_place_opens_and_a_jump_can_be_retraced() {
    let mut terminal = Setup::new().open();
    terminal.enters("∇Z←HALF X\nZ←X÷2\n∇\n∇MAIN\n⍝ start\nHALF 8\n∇\n)FIND HALF").sees("Found HALF");
    terminal.types("main").sees("1 of 1").presses("Enter").sees("[1] ⍝ start │");
    terminal.presses("Ctrl-E").sees("[0] Z←HALF X").presses("Ctrl-O").sees("[0] MAIN");
}
