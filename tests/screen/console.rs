use crate::terminal::Setup;

#[test]
fn an_interactive_command_gets_the_terminal_and_gives_it_back() {
    let mut terminal = Setup::new().open();
    terminal
        .enters(")HOST !printf 'N%s? ' ame; read who; echo $who >who; echo G$?t it; read more")
        .sees("Name?");
    terminal.loses("Session").enters("ann").sees("G0t it").presses("Ctrl-C").sees("Session");
    terminal.enters("⌽⎕HOST 'cat who'").sees("│nna");
}

#[test]
fn an_answer_is_offered_hidden_timed_or_one_key() {
    let mut terminal = Setup::new().open();
    terminal.enters("2 ⎕TIN ⌽'EULB' ⋄ ⌽⍞").sees("│BLUE").enters("-").sees("│EUL-B");
    terminal.enters("⎕TECHO 0 ⋄ ⍞←⌽':drow' ⋄ 100+≢⍞").sees("│word:").types("secret").sees("word:******");
    terminal.presses("Enter").sees("│111");
    assert!(!terminal.text().contains("secret"), "{}", terminal.text());
    terminal.enters("⍞←⌽':yek' ⋄ ⎕UCS ⎕CC ¯1").sees("│key:").types("A").sees("│key:65");
    terminal.enters("⎕TTIME 0.05 ⋄ '⌽''ETAL''' ⎕EA '⍞'").sees("│LATE");
}

#[test]
fn function_keys_type_what_a_program_gives_them() {
    let mut terminal = Setup::new().open();
    terminal
        .enters("('6×7',⎕R) ⎕PFKEY 5 ⋄ (2 3⍴'1+12+2') ⎕PFKEY 3 ⋄ ⌽'TES'")
        .sees("│SET")
        .presses("F5")
        .sees("│42");
    terminal.presses("F3 F3").types("00\r").sees("│202");
}

#[test]
fn a_program_waits_for_its_edit() {
    let mut terminal = Setup::new().open();
    terminal.enters("1 ⎕EDIT 'NOTE' ⋄ ⌽NOTE").sees("The program goes on").types("desserts").presses("Ctrl-S");
    terminal.sees("NOTE fixed");
    assert!(!terminal.text().contains("stressed"), "{}", terminal.text());
    terminal.presses("Ctrl-X 1 Enter").sees("│stressed");
}
