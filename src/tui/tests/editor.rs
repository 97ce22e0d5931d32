use crate::session::*;
use crate::tui::app::{Effect, Message};
use crate::tui::layout::Pane;
use crate::tui::testing::{Rig, prompt, ready, source};

fn fault(line: usize, message: &str, localise: Option<&str>) -> Fault {
    Fault { line, span: 0..1, message: message.into(), localise: localise.map(String::from) }
}

fn suspended_at(line: usize) -> Event {
    let location = Some(Location { name: "F".into(), line, span: None });
    Event::Status(Status {
        innermost: location.clone(),
        selected: location,
        suspensions: 1,
        ..Status::default()
    })
}

#[test]
fn a_suspension_shows_its_line_and_leaves_the_focus_in_the_session() {
    let mut rig = Rig::new();
    rig.hear([suspended_at(2), ready()])
        .hear([Event::Answer(Answer::Source(Some(source(&["F", "A", "B"]))))]);
    assert_eq!(rig.shows("▶[2] B").shows("suspended in F[2]").app.focus, Pane::Session);
    rig.press("F6 Up End Enter").shows("▶[3] B").shows("F•");
}

#[test]
fn a_stop_is_set_by_the_fixed_functions_numbering() {
    let mut rig = Rig::editing(&["F", "A"]);
    assert_eq!(rig.press("Enter N F9").shows("● [1] N").requests(), []);
    let stop = Some(Stop { condition: Some("X".into()) });
    rig.press("Down Shift-F9 X Enter").shows("? [2] A  stop if X");
    assert_eq!(rig.requests(), [Request::SetStop { name: "F".into(), line: 1, stop }]);
    assert_eq!(rig.click(45, 4).requests(), [Request::SetStop { name: "F".into(), line: 1, stop: None }]);
}

#[test]
fn a_failed_fix_keeps_the_text_and_points_at_the_line() {
    let mut rig = Rig::editing(&["F", "A", "B"]);
    rig.press("; Ctrl-S").hear([Event::Fixed { name: "F".into(), outcome: Err(fault(2, "no good", None)) }]);
    assert_eq!(rig.shows("line 2: no good").shows("[2]!B").edited(), "F;\nA\nB");
    assert_eq!(rig.app.editor.tab().unwrap().buffer.cursor().line, 2);
}

#[test]
fn localising_waits_for_the_analysis_of_the_latest_text() {
    let analysis = |warnings| [Event::Answer(Answer::Analysis(Analysis { warnings, ..Analysis::default() }))];
    let mut rig = Rig::editing(&["F"]);
    rig.press("Enter").type_text("T←1").press("Ctrl-L").hear(analysis(vec![]));
    assert_eq!(rig.hear(analysis(vec![fault(1, "T is not local", Some("T"))])).edited(), "F;T\nT←1");
}

#[test]
fn the_two_editors_share_one_draft() {
    let lines = |texts: &[&str]| Some(texts.iter().map(|&text| text.to_string()).collect());
    let mut rig = Rig::editing(&["F"]);
    let draft = Request::Draft { name: "F".into(), lines: lines(&["F", "1"]) };
    assert_eq!(rig.press("Enter 1 Ctrl-T").requests(), [draft, Request::Line("∇F".into())]);
    rig.hear([
        Event::Draft { name: "F".into(), lines: lines(&["F", "1", "2"]) },
        prompt(PromptKind::DelEditor, "[3] "),
    ]);
    assert_eq!(rig.press("Ctrl-T").requests(), [Request::LeaveDelEditor]);
    let source = Source { is_draft: true, ..source(&["F", "1", "2"]) };
    rig.hear([Event::Draft { name: "F".into(), lines: None }, Event::Edit { source, line: 2 }, ready()]);
    assert_eq!(rig.shows("F•").edited(), "F\n1\n2");
}

#[test]
fn typing_in_the_del_editors_tab_takes_the_draft_over() {
    let status = Event::Status(Status { del_editor: Some("F".into()), ..Status::default() });
    let mut rig = Rig::new();
    rig.hear([Event::Draft { name: "F".into(), lines: Some(vec!["F".into(), "1".into()]) }, status]);
    assert_eq!(rig.hear([prompt(PromptKind::DelEditor, "[2] ")]).press("F6 End").requests(), []);
    assert_eq!(rig.press(";").requests(), [Request::LeaveDelEditor]);
    let source = Source { is_draft: true, ..source(&["F", "1"]) };
    rig.hear([Event::Draft { name: "F".into(), lines: None }, Event::Edit { source, line: 1 }, ready()]);
    assert_eq!(rig.press("A").edited(), "F;A\n1");
}

#[test]
fn replacing_asks_about_each_match() {
    let mut rig = Rig::editing(&["F", "A+A", "A"]);
    assert_eq!(rig.press("Ctrl-R A Enter B Enter y n y").edited(), "F\nB+A\nB");
    assert_eq!(rig.press("a").shows("Replaced 1").edited(), "F\nB+B\nB");
}

#[test]
fn the_leader_cuts_when_text_is_selected() {
    let mut rig = Rig::editing(&["F", "AB"]);
    assert_eq!(rig.press("Down Home Shift-Right Ctrl-X End Ctrl-V").edited(), "F\nBA");
}

#[test]
fn nothing_discards_edits_without_asking() {
    let mut rig = Rig::editing(&["F"]);
    rig.press("X Esc Esc Ctrl-X x")
        .shows("F has unfixed changes")
        .press("Esc Ctrl-Q")
        .shows("Unsaved: edits to F");
    rig.press("Esc").type_text(")OFF").press("Enter").shows("Unsaved: edits to F");
    assert!(
        !rig.effects.iter().any(|effect| matches!(effect, Effect::Exit(_) | Effect::Send(Request::Line(_))))
    );
    assert_eq!(rig.edited(), "FX");
}

#[test]
fn saving_and_quitting_stops_at_a_fix_that_fails() {
    let mut rig = Rig::editing(&["F"]);
    assert!(matches!(rig.press("; Ctrl-Q s W Enter").requests()[..], [Request::Fix(_)]));
    rig.hear([Event::Fixed { name: "F".into(), outcome: Err(fault(0, "no good", None)) }]);
    assert!(
        !rig.effects.iter().any(|effect| matches!(effect, Effect::Exit(_) | Effect::Send(Request::Line(_))))
    );
}

#[test]
fn lines_after_a_pasted_definition_wait_for_its_fix() {
    let mut rig = Rig::new();
    rig.update(Message::Paste("∇F\n[1] 7\n∇\nF\n".into())).press("Enter");
    assert_eq!(rig.requests(), [Request::Fix(Source { is_draft: true, ..source(&["F", "7"]) })]);
    rig.hear([Event::Fixed { name: "F".into(), outcome: Ok(source(&["F", "7"])) }]);
    assert_eq!(rig.requests(), [Request::Line("F".into())]);
}
