use super::*;

#[test]
fn the_cursor_is_moved() {
    let mut terminal = setup(&[]).start();
    terminal.runs("⎕CC 1 0 10 20 ⋄ ⌽'EREH'").sees("HERE");
    assert_eq!(terminal.screen().cell(10, 20).unwrap().contents(), "H");
}

#[test]
fn an_answer_is_hidden_timed_or_one_key() {
    let mut terminal = setup(&[]).start();
    terminal.runs("⍞←⌽':yek' ⋄ ⎕UCS ⎕CC ¯1").sees("key:").types("A").sees("65");
    terminal.runs("⎕TECHO 0 ⋄ ⍞←⌽':drow' ⋄ 100+≢⍞").sees("word:");
    terminal.waits_for("the reader", vt100::Screen::bracketed_paste).pastes("sec").enters("ret").sees("111");
    assert!(!terminal.text().contains("secret"), "{}", terminal.text());
    terminal.runs("⎕TTIME 0.05 ⋄ '⌽''ETAL''' ⎕EA '⍞'").sees("LATE");
}

#[test]
fn a_function_key_enters_its_line() {
    let mut terminal = setup(&[]).start();
    terminal.runs("('6×7000',⎕R) ⎕PFKEY 5 ⋄ ⌽'TES'").sees("SET").is_prompted();
    terminal.presses("F5").sees("42000");
}

#[test]
fn a_program_waits_for_the_users_editor() {
    let mut setup = setup(&[]);
    setup.environment.push(("VISUAL", "echo desserts >"));
    setup.start().runs("1 ⎕EDIT 'NOTE' ⋄ ⌽NOTE").sees("stressed");
}
