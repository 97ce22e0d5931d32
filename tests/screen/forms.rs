//! Programs' forms, filled in by keys and the mouse.

use crate::terminal::{Setup, Terminal};

fn with(lines: &str) -> Terminal {
    let mut terminal = Setup::new().open();
    terminal.enters(lines);
    terminal
}

#[test]
fn the_loan_calculator_is_filled_in_and_submitted() {
    let mut terminal = with(")LOAD 1 LOAN\nLOAN");
    terminal.sees("Loan calculator").sees("300 payments of 1389.58").sees("Owed, by year");
    terminal.types("12x000\t0\t").enters("2").sees("24 payments of 500.00").sees("1 0 6000");
    terminal.clicks("Quarterly").sees("(*) Quarterly").sees("( ) Monthly").sees("8 payments of 1500.00");
    terminal.presses("Up Up Backspace Enter").sees("this field must be filled in");
    terminal.enters("1").sees("4 payments of 3000.00").presses("Esc").loses("Loan calculator");
    terminal.sees("│4 payments of 3000.00");
}

#[test]
fn an_error_in_a_callback_suspends_and_the_form_comes_back() {
    let mut terminal = with("∇HALVE;N\nN←0\n'F.Out' ⎕WI 'caption' ('half is ',⍕('F.In' ⎕WI 'value')÷N)\n∇");
    terminal.enters(
        "'F' ⎕WI 'New' 'Form' ('caption' 'Halving')\n'F.In' ⎕WI 'New' 'Edit'\n'F.Out' ⎕WI 'New' 'Label'",
    );
    terminal.enters("'F.Go' ⎕WI 'New' 'Button' ('style' 'default') ('onClick' 'HALVE')\nR←⎕WE 'F' ⋄ 6×7");
    terminal.sees("[ Go ]").enters("9").sees("DOMAIN ERROR").sees("suspended in HALVE[2]").loses("[ Go ]");
    terminal
        .enters("N←2\n→2")
        .sees("[ Go ]")
        .sees("half is 4.5")
        .presses("Esc")
        .sees("│42")
        .sees("Nothing is suspended");
}

#[test]
fn ctrl_c_gets_out_of_a_form_that_will_not_close() {
    let mut terminal =
        with("'F' ⎕WI 'New' 'Form' ('onClose' '⎕WSELF ⎕WI ''Show''')\n'F.L' ⎕WI 'New' 'Label'\nN←0");
    terminal.enters(
        "'F.T' ⎕WI 'New' 'Timer' ('interval' 1) ('onTimer' '''F.L'' ⎕WI ''caption'' (''tick '',⍕3⌊N←N+1)')",
    );
    terminal
        .enters("∇RUN\nL:'→L' ⎕EA 'R←⎕WE ¯1'\n∇\nRUN")
        .sees("tick 3")
        .presses("Esc Ctrl-C")
        .sees("INTERRUPT")
        .loses("tick 3");
}

#[test]
fn keys_typed_during_a_callback_wait_their_turn() {
    let mut terminal =
        with("'F' ⎕WI 'New' 'Form'\nSEEN←''\n∇NOTE;T\nT←⎕DL 0.05\nSEEN←SEEN,'/',⎕WSELF ⎕WI 'text'\n∇");
    terminal.enters("'F.E' ⎕WI 'New' 'Edit' ('caption' 'Say') ('onChange' 'NOTE')\nR←⎕WE 'F' ⋄ SEEN");
    terminal
        .sees("Esc close")
        .types("a`ib")
        .presses("Left Backspace")
        .sees("Say ab")
        .presses("Esc")
        .sees("/a/a⍳/a⍳b/ab");
}

#[test]
fn a_form_larger_than_the_screen_follows_the_focus() {
    let mut terminal = with("'F' ⎕WI 'New' 'Form'\n'F.G' ⎕WI 'New' 'Grid' ('value' (500 40⍴⍳20000))");
    terminal.enters("'F.Far' ⎕WI 'New' 'Check' ('where' 90 200)\nR←⎕WE 'F' ⋄ +/¯1↑,'F.G' ⎕WI 'value'");
    terminal.sees("41 42").presses("End Right").sees("19962").enters("-7").presses("Tab").sees("[ ] Far");
    terminal.types(" ").sees("[x] Far").presses("Esc").sees("│20000");
}

#[test]
fn the_manuals_first_form_greets() {
    let function =
        include_str!("../../docs/forms.md").split("```apl\n").nth(1).unwrap().split("```").next().unwrap();
    with(&format!("{function}GREET"))
        .sees("Esc close")
        .enters("Ada")
        .sees("Hello, Ada")
        .presses("Esc")
        .loses("[ OK ]");
}

#[test]
fn a_cp6_form_is_read_with_its_attributes() {
    let mut terminal = with(")SET ⎕1 ME,ORG=FORM,FUN=UPDATE");
    terminal.enters("(4 7⍴1 1 1 5 0 2 'NAME:' 2 1 8 5 0 20 '' 3 2 1 4 0 2 'PIN:' 4 2 8 4 128 32 '') ⎕BFLD 1\n2 4 ⎕BSFLD 1\nR←⎕1 ⋄ ⌽∊⍕¨R");
    terminal.sees("Enter send").presses("Enter").sees("this field must be filled in");
    terminal
        .types("A1dalovelace\t12x3")
        .sees("NAME: Adalo")
        .sees("PIN: ***")
        .presses("Enter")
        .sees("│3214oladA2");
}
