use crossterm::event::{MouseButton, MouseEventKind};

use crate::session::*;
use crate::tui::app::{Effect, Message};
use crate::tui::testing::{Rig, output, prompt, ready};

fn line(text: &str) -> Request {
    Request::Line(text.into())
}

#[test]
fn lines_typed_ahead_go_one_for_each_prompt() {
    let mut rig = Rig::new();
    assert_eq!(rig.press("A Enter B Enter C Enter").requests(), [line("A")]);
    assert_eq!(rig.hear([ready()]).requests(), [line("B")]);
}

#[test]
fn an_interrupt_hands_back_what_was_waiting() {
    let mut rig = Rig::new();
    rig.press("A Enter B Enter C Ctrl-C");
    assert!(rig.effects.contains(&Effect::Interrupt));
    assert_eq!(rig.hear([ready()]).requests(), [line("A")]);
    assert_eq!(rig.input(), "B\nC");
}

#[test]
fn an_open_dfn_is_given_up_by_an_interrupt() {
    let mut rig = Rig::new();
    rig.hear([prompt(PromptKind::Continuation, "      ")]).shows("^C give up");
    assert_eq!(rig.press("Ctrl-C").requests(), [Request::Interrupt]);
}

#[test]
fn character_input_carries_on_the_open_line_and_stays_out_of_history() {
    let mut rig = Rig::new();
    rig.hear([output(OutputKind::Result, "Name: "), prompt(PromptKind::Characters, "")]);
    assert_eq!(rig.type_text("Ada").shows("│Name: Ada").press("Enter").requests(), [line("Ada")]);
    assert_eq!(rig.hear([ready()]).press("Up").input(), "");
}

#[test]
fn up_recalls_entries_that_start_with_what_is_typed() {
    let mut rig = Rig::new();
    for entry in ["A1", "B", "A2"] {
        rig.type_text(entry).press("Enter").hear([ready()]);
    }
    assert_eq!(rig.press("A Up").input(), "A2");
    assert_eq!(rig.press("Up Up").input(), "A1");
    assert_eq!(rig.press("Down Down").input(), "A");
    assert_eq!(rig.press("Ctrl-R b Enter").input(), "B");
}

#[test]
fn editing_an_earlier_line_leaves_the_original() {
    let mut rig = Rig::new();
    rig.type_text("1+2").press("Enter").hear([output(OutputKind::Result, "3\n"), ready()]).requests();
    assert_eq!(rig.press("Ctrl-Up Up End Backspace 5 Enter").requests(), [line("1+5")]);
    assert_eq!(rig.app.session.log.contents(), "      1+2\n3\n      1+5\n");
}

#[test]
fn a_paste_runs_nothing_and_composes_nothing() {
    let mut rig = Rig::new();
    assert_eq!(rig.update(Message::Paste("'`r'\r\n2\tx\r".into())).requests(), []);
    assert_eq!(rig.input(), "'`r'\n2\tx");
}

#[test]
fn the_log_is_searched_from_its_end_and_copied_from() {
    let mut rig = Rig::new();
    rig.hear([output(OutputKind::Result, &format!("old needle\n{}", "hay\n".repeat(100)))]).hides("needle");
    rig.press("Ctrl-F").type_text("need").shows("old needle").press("Enter Shift-End Ctrl-C");
    assert!(rig.effects.contains(&Effect::Copy("needle".into())));
    rig.press("Esc").hides("needle");
}

#[test]
fn the_mouse_scrolls_selects_and_resizes() {
    let mut rig = Rig::new();
    rig.hear([output(OutputKind::Result, &(1..=22).map(|n| format!("line {n}.\n")).collect::<String>())]);
    rig.hides("line 1.").mouse(MouseEventKind::ScrollUp, 5, 5).shows("line 1.");
    rig.click(6, 2).mouse(MouseEventKind::Drag(MouseButton::Left), 5, 3);
    assert_eq!(rig.app.selected_text().as_deref(), Some("1.\nline"));
    rig.click(44, 5).mouse(MouseEventKind::Drag(MouseButton::Left), 59, 5);
    assert_eq!(rig.effects.iter().filter(|&effect| *effect == Effect::Send(Request::Width(58))).count(), 1);
}

#[test]
fn carets_stay_under_wide_and_spelled_characters() {
    let report = || [output(OutputKind::Error, "'漢'⍴÷0\n    ^\n")];
    // The backend keeps a blank for the second cell of a wide character.
    Rig::new().hear(report()).shows("│'漢 '⍴÷0").shows("│     ^");
    let screen = Rig::ascii().hear(report()).screen();
    let rows: Vec<&str> = screen.lines().collect();
    assert_eq!(rows[2].find("$%"), rows[3].find('^'), "{screen}");
}

#[test]
fn a_wide_report_has_carets_under_each_row_and_its_cause_wraps_between_words() {
    let (long, gap) = ("A".repeat(42), " ".repeat(42));
    let mut rig = Rig::new();
    rig.hear([output(OutputKind::Error, &format!("ERROR\n{long}{long}B÷0\n^{gap}{gap}^\n"))]);
    assert_eq!(rig.app.session.log.contents(), format!("ERROR\n{long}\n^{}\n{long}\nB÷0\n ^\n", &gap[1..]));
    rig.hear([output(OutputKind::Note, "  ÷ has 3 items on its left, 2 on its right\n")]).shows("│right ");
}

#[test]
fn the_keyboard_appears_after_a_pause_and_then_nothing_is_due() {
    let mut rig = Rig::new();
    assert_eq!(rig.app.deadline(), None);
    rig.press("`").wait(100).hides("r ⍴").wait(500).shows("r ⍴");
    assert_eq!(rig.app.deadline(), None);
    assert_eq!(rig.press("r").hides("r ⍴").type_text("``iota ").input(), "⍴⍳");
}

#[test]
fn long_work_is_looked_at_each_second() {
    let mut rig = Rig::new();
    rig.press("F Enter")
        .wait(100)
        .hides("running")
        .wait(200)
        .wait(700)
        .wait(500)
        .wait(500)
        .shows("running  2 s");
    let looks = rig.effects.iter().filter(|&effect| *effect == Effect::Send(Request::Query(Query::Status)));
    assert_eq!(looks.count(), 3);
    assert_eq!(rig.hear([ready()]).app.deadline(), None);
}

#[test]
fn tab_completes_names_and_then_digraphs() {
    let answer = |prefix: &str, candidates: &[&str]| {
        let candidates = candidates.iter().map(|&name| name.into()).collect();
        [Event::Answer(Answer::Completions { prefix: prefix.into(), candidates })]
    };
    let mut rig = Rig::new();
    assert_eq!(rig.press("M Tab").hear(answer("M", &["MEAN", "MEDIAN"])).shows("MEDIAN").input(), "ME");
    assert_eq!(rig.press("Tab Enter").input(), "MEDIAN");
    assert_eq!(rig.type_text("<-").press("Tab r h o Tab").hear(answer("rho", &[])).input(), "MEDIAN←⍴");
}

#[test]
fn esc_and_a_key_that_arrive_as_alt_are_taken_apart() {
    assert_eq!(Rig::new().press("F6 F6 Alt-x").input(), "x");
}

#[test]
fn a_preview_shows_only_for_the_line_as_it_stands() {
    let preview = Answer::Preview { line: "6×7".into(), output: Some(vec!["42".into()]) };
    Rig::new().type_text("6×7").hear([Event::Answer(preview)]).shows("42").press("0").hides("42");
}
