use crate::terminal::{Setup, Terminal};

const COUNT: &str = "∇Z←COUNT N;I\nZ←I←0\nL:I←I+1\nZ←Z+I\n→(I<N)/L\n∇";

fn with(definitions: &str) -> Terminal {
    let mut terminal = Setup::new().open();
    terminal.enters(definitions);
    terminal
}

#[test]
fn an_outer_frame_shows_its_shadowed_local() {
    let mut terminal = with("∇INNER;V\nV←'inner'\n1÷0\n∇\n∇OUTER;V\nV←111\nINNER\n∇\nOUTER");
    terminal.sees("V 5 char inner").presses("Ctrl-X 3 Down").sees("V int 111").sees("▶[2] INNER");
    terminal.presses("Ctrl-X 1").enters("V×2").sees("│222").sees("seeing OUTER[2]");
    terminal.enters(")FRAME 0").sees("V 5 char inner").sees("▶ INNER[2]");
}

#[test]
fn a_function_fixed_within_each_does_not_redo_earlier_items() {
    let mut terminal = with("CALLS←0\n∇Z←F X\nCALLS←CALLS+1\nZ←12÷X-3\n∇\nR←F¨⍳5");
    terminal.sees("DOMAIN ERROR").sees("item 3 of 5").sees("▶[2] Z←12÷X-3");
    terminal.presses("F6 End Backspace 9 Ctrl-S").sees("F fixed").presses("F5").sees("Nothing is suspended");
    terminal.presses("Ctrl-X 1").enters("CALLS,R").sees("│5 ¯6 ¯12 ¯2 ¯2.4 ¯3");
}

#[test]
fn a_conditional_stop() {
    let mut terminal = with(COUNT);
    terminal
        .enters(")ED COUNT")
        .sees("F9 stop")
        .presses("Ctrl-G 3 Enter Shift-F9")
        .enters("I=7")
        .sees("? [3] Z←Z+I");
    terminal
        .presses("Ctrl-X 1")
        .enters("COUNT 10")
        .sees("suspended in COUNT[3]")
        .sees("I int 7")
        .sees("Z int 21");
    terminal.presses("F5").sees("│55");
}

#[test]
fn a_stop_set_with_the_mouse_follows_its_line_through_a_fix() {
    let mut terminal = with(COUNT);
    terminal.enters(")ED COUNT").sees("F9 stop").clicks("[3] Z←Z+I").sees("● [3]");
    terminal
        .presses("Ctrl-G 1 Enter")
        .enters("⍝ sums")
        .presses("Ctrl-S")
        .sees("COUNT fixed")
        .sees("● [4] Z←Z+I");
    terminal.presses("Ctrl-X 1").enters("COUNT 2").sees("suspended in COUNT[4]");
}

#[test]
fn a_watch_suspends_at_a_change() {
    let mut terminal = with("TOTAL←70\n∇SPEND\nA←1\nTOTAL←TOTAL-25\nA←2\n∇\n)WATCH TOTAL\nSPEND");
    terminal.sees("suspended in SPEND").sees("TOTAL int 45").sees("A int 1");
    terminal.presses("F5").sees("A int 2");
}

#[test]
fn a_watch_expression_follows_each_step() {
    let mut terminal = with(COUNT);
    terminal.enters("3 ⎕STOP 'COUNT'\nCOUNT 5").sees("suspended in COUNT[3]");
    terminal.presses("Ctrl-X v w").enters("100×I").sees("100×I : 100").presses("F5").sees("•100×I : 200");
}

#[test]
fn three_steps_forward_and_two_back() {
    let mut terminal = with("∇F;A\nA←1\nA←A×10\nA←A+5\nA←A×2\nA\n∇\n2 ⎕STOP 'F'\nF");
    terminal.sees("▶[2]").presses("F8 F8 F8").sees("▶[5]").sees("•A int 30");
    terminal.presses("Shift-F7 Shift-F7").sees("▶[3]").sees("A int 10");
    terminal.presses("F5").sees("│30");
}

#[test]
fn stepping_into_and_out_of_a_call() {
    let mut terminal = with(COUNT);
    terminal.enters("∇F\nR←COUNT 4\nR\n∇\n1 ⎕STOP 'F'\nF").sees("suspended in F[1]");
    terminal.presses("F7").sees("▶[1] Z←I←0").presses("Shift-F8").loses("COUNT[1] *").sees("suspended in F[");
    terminal.presses("F5").sees("│10");
}

#[test]
fn explain_shows_a_failing_line_up_to_its_failure() {
    let mut terminal = Setup::new().open();
    terminal.types("1+(⍳3)×2 2⍴5").presses("F2").sees("Explain").sees("⍴ 2 2").sees("RANK ERROR");
    terminal.sees("left ⍴ 3 1 2 3").presses("Home").sees("right scalar 5");
    terminal.presses("Enter").loses("Explain").types("0").sees("│ 1+(⍳3)×2 2⍴50");
}

#[test]
fn an_endless_loop_is_watched_and_then_interrupted() {
    let mut terminal = with("∇SPIN;N\nN←0\nN←N+1 ⋄ →2\n∇\nSPIN");
    terminal.sees("running SPIN[2]").sees("N int").presses("Ctrl-C").sees("suspended in SPIN[2]");
    terminal.presses("Ctrl-X d K y").sees("Nothing is suspended");
}

#[test]
fn the_grid_scrolls_opens_items_and_assigns_cells() {
    let mut terminal = with("M←2 300 40⍴⍳24000\nN←1 (2 2⍴'abcd')");
    terminal.sees("N 2 nested").presses("Ctrl-X 4 Enter").sees("M shape 2 300 40 plane 1 of 2");
    terminal
        .presses("Ctrl-End ]")
        .sees("M[2;300;40] 24000")
        .presses("e")
        .enters("6×7")
        .sees("M[2;300;40] 42");
    terminal.presses("g").enters("1;2;99").sees("99 is not an index from 1 to 40");
    terminal.presses("Backspace Down Enter").sees("N[1] 1").presses("Down").sees("N[2] ").presses("Enter");
    terminal.sees("N[2] shape 2 2").sees("2 c d");
}

#[test]
fn running_to_the_cursor_and_moving_the_execution_point() {
    let mut terminal = with("∇F;A\nA←1\nA←A×10\nA←A+5\nA←A×2\nA\n∇\n1 ⎕STOP 'F'\nF");
    terminal.sees("▶[1]").presses("F6 Down Down Ctrl-X d r").sees("▶[3]").sees("A int 10");
    terminal.presses("Down Ctrl-X d m").sees("▶[4]").presses("F5").sees("│20");
}

#[test]
fn one_primitive_at_a_time() {
    let mut terminal = with("∇F\nR←+/10×⍳3\n∇\n1 ⎕STOP 'F'\nF");
    terminal.sees("▶[1]").presses("F4").sees("1 2 3").loses("10 20 30").presses("F4").sees("10 20 30");
}

#[test]
fn cutting_back_to_a_frame() {
    let mut terminal = with("∇INNER\n1÷0\n∇\n∇OUTER\nINNER\n∇\nOUTER");
    terminal.sees("▶ INNER[1]").presses("Ctrl-X 3 Down").sees("seeing OUTER[1]");
    terminal.presses("Delete").sees("suspended in OUTER[1]").sees("▶ OUTER[1] *");
}

#[test]
fn a_trap_stops_neither_the_debugger_nor_an_interrupt() {
    let mut terminal = with("∇F\n1÷0\n∇\n∇SPIN\n→1\n∇\n'''caught''' ⎕EA 'F'");
    terminal.sees("│caught").presses("Ctrl-X d t").sees("stops on trapped errors");
    terminal.presses("Up Enter").sees("suspended in F[1]").presses("Ctrl-X d t").loses("stops on trapped");
    terminal
        .enters(")RESET\n'0' ⎕EA 'SPIN'")
        .sees("running SPIN")
        .presses("Ctrl-C")
        .sees("suspended in SPIN[1]");
}

#[test]
fn names_are_filtered_and_sorted() {
    let mut terminal = with("ALPHA←1\nBETA←⍳1000\nGAMMA←2");
    terminal
        .sees("GAMMA int")
        .presses("Ctrl-X 4 s s")
        .sees("by size")
        .presses("/")
        .enters("ET")
        .loses("ALPHA int");
    terminal.presses("Enter").sees("BETA shape 1000");
}

#[test]
fn a_script_that_fails_leaves_its_function_suspended() {
    let mut setup = Setup::new();
    setup.arguments = vec!["-i", "broken.apl"];
    std::fs::write(setup.home().join("broken.apl"), "∇F X\n1÷X\n∇\nF 0\n").unwrap();
    setup.open().sees("DOMAIN ERROR").sees("▶[1] 1÷X").sees("X int 0");
}

#[test]
fn what_the_debugger_did_not_do_is_said() {
    let mut terminal = with("∇Z←G\nZ←1 2\n∇\n∇Z←F\nZ←1 2 3+G\n∇\nF");
    terminal.sees("LENGTH ERROR").enters("∇G[1] Z←1 2 3∇").presses("F5").sees("the line kept the values");
    terminal.enters("→⎕LC").sees("2 4 6").enters("S∆G←1 ⋄ R←⎕EC 'G'").sees("the stop at G[1] was passed");
}

#[test]
fn the_halted_line_is_found_again_when_it_is_edited_and_another_goes() {
    let mut terminal = with("∇Z←BUG N\nZ←100\n⍝ old\nZ←Z+M\nZ←Z×2\n∇\nBUG 1");
    terminal.sees("▶[3] Z←Z+M").presses("F6 End Backspace N Up Ctrl-K Ctrl-S").sees("now stands at BUG[2]");
    terminal.presses("F5").sees("│202");
}

#[test]
fn inner_dfns_keep_their_names_when_they_change_places() {
    let mut terminal = with("two←{\nf←{⍵+1}\ng←{⍵×2}\n⍝ both\n(f ⍵),g ⍵\n}\n3 ⎕STOP 'two'\ntwo 10");
    terminal
        .sees("suspended in two[4]")
        .presses("F6 Ctrl-G 1 Enter Ctrl-K Down Ctrl-V Ctrl-S")
        .sees("two fixed");
    terminal.sees("[2] f←{⍵+1}").presses("F5").sees("│11 20");
}

#[test]
fn the_del_editor_says_what_its_warnings_mean() {
    let mut terminal = with("∇Z←BUG N\nZ←100\nZ←Z+M\n∇\nBUG 1");
    terminal.sees("VALUE ERROR").enters("∇BUG[2] Z←Z+N∇").sees("SI WARNING").sees("now stands at BUG[2]");
    terminal.enters("∇BUG[0] Z←BUG M∇").sees("SI DAMAGE").sees("the halted calls of BUG no longer fit");
}
