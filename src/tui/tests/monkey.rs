//! Random keys, clicks, sizes and events must never panic, nor let a control character or, on an
//! ASCII terminal, any other byte through.

use crossterm::event::{MouseButton, MouseEventKind};
use fastrand::Rng;

use crate::picture::Picture;
use crate::picture::chart::{Chart, Series};
use crate::session::*;
use crate::tui::actions;
use crate::tui::app::{Effect, Message};
use crate::tui::testing::{Rig, output, prompt, ready, source};

const KEYS: &str = "Enter Enter Esc Tab Backspace Delete Up Down Left Right Home End PageUp PageDown Shift-Up \
    Shift-Left Shift-End Ctrl-Up Ctrl-End Ctrl-Left Ctrl-X ` ` $ R F a y e g ] ( ' 1 Space";

fn text(random: &mut Rng) -> String {
    let pieces =
        ["F", "⍴X", " ", "漢", "e\u{301}", "\x1b[2J", "\n", "^", "┌→─┐", "∇F\n1\n∇", "{(", "0123456789"];
    (0..random.usize(..9)).map(|_| random.choice(pieces).unwrap()).collect()
}

fn location(random: &mut Rng) -> Location {
    Location {
        name: random.choice(["F", "G"]).unwrap().into(),
        line: random.usize(..6),
        span: Some(1..random.usize(1..9)),
    }
}

fn function(random: &mut Rng) -> Source {
    let body = text(random);
    Source {
        name: location(random).name,
        is_draft: random.bool(),
        ..source(&body.split('\n').collect::<Vec<_>>())
    }
}

fn fault(random: &mut Rng) -> Fault {
    Fault {
        line: random.usize(..6),
        span: 2..random.usize(2..40),
        message: text(random),
        localise: Some("T".into()),
    }
}

fn event(random: &mut Rng) -> Event {
    match random.u8(..7) {
        0 => output(OutputKind::Error, &text(random)),
        1 => Event::Edit { source: function(random), line: random.usize(..5) },
        2 => {
            let selected = Some(location(random));
            let (suspensions, selected_frame) = (random.u64(..), random.usize(..99));
            Event::Status(Status {
                innermost: selected.clone(),
                selected,
                suspensions,
                selected_frame,
                ..Status::default()
            })
        }
        3 => {
            let value = (text(random), text(random));
            let step = ExplainedStep {
                function: 3..4,
                span: 0..9,
                name: text(random),
                left: None,
                right: Some(value.clone()),
                result: Ok(value),
            };
            Event::Explanation(Explanation { line: text(random), steps: vec![step; random.usize(..30)] })
        }
        4 => Event::Found {
            pattern: text(random),
            places: vec![Place { location: location(random), text: text(random), role: "" }],
        },
        5 => Event::Draft { name: "F".into(), lines: random.bool().then(|| vec!["F".into(), "1".into()]) },
        _ => prompt(random.choice([PromptKind::Characters, PromptKind::DelEditor]).unwrap(), &text(random)),
    }
}

fn chart(random: &mut Rng) -> std::sync::Arc<Picture> {
    let series = vec![Series { name: text(random), points: vec![[0.0, random.f64()], [1.0, 2.0]] }];
    Picture::Chart(Chart { title: text(random), series, ..Chart::default() }).into()
}

fn answer(random: &mut Rng, query: Query) -> Option<Answer> {
    Some(match query {
        Query::Chart(_) if random.bool() => Answer::Chart(Err(text(random))),
        Query::Chart(_) => Answer::Chart(Ok(chart(random))),
        Query::Frames(rows) => {
            let row = |frame| FrameRow {
                frame,
                label: text(random),
                is_suspended: true,
                text: text(random),
                location: Some(location(random)),
            };
            Answer::Frames {
                start: rows.start,
                total: 50,
                rows: rows.take_while(|&row| row < 50).map(row).collect(),
            }
        }
        Query::Names { rows, .. } => {
            let (name, preview) = (text(random), text(random));
            let row = NameRow {
                name,
                class: NameClass::Variable,
                is_local: true,
                shape: "3 4".into(),
                element_type: "int",
                bytes: 5000,
                preview,
                changed: true,
            };
            Answer::Names { start: rows.start, total: 30, rows: vec![row; rows.len()] }
        }
        Query::Grid { path, plane, rows, columns } => {
            let cell = Cell {
                text: text(random),
                is_numeric: random.bool(),
                is_nested: random.bool(),
                changed: false,
            };
            let shape = (0..random.usize(..5)).map(|_| random.usize(..40)).collect();
            let cells = vec![vec![cell; columns.len()]; rows.len()];
            Answer::Grid(Ok(Grid {
                object: None,
                path,
                shape,
                origin: 1,
                plane,
                first_row: rows.start,
                first_column: columns.start,
                cells,
            }))
        }
        Query::Source(name) => Answer::Source(random.bool().then(|| Source { name, ..function(random) })),
        Query::Analyse { name, .. } => Answer::Analysis(Analysis {
            heat: vec![(1, 0.5), (99, 1.0)],
            name,
            names: vec![],
            warnings: vec![fault(random)],
            indents: vec![0, 2],
        }),
        Query::Preview(line) => Answer::Preview { line, output: Some(vec![text(random)]) },
        Query::Watches(watches) => {
            Answer::Watches(watches.into_iter().map(|watch| (watch, Ok(text(random)))).collect())
        }
        Query::Complete(prefix) => {
            Answer::Completions { candidates: (0..12).map(|n| format!("{prefix}{n}")).collect(), prefix }
        }
        Query::Help(topic) => Answer::Help { topic, lines: vec![text(random); 40] },
        Query::Catalogue => Answer::Catalogue(vec![Topic {
            words: String::new(),
            symbol: text(random),
            title: text(random),
            is_defined: random.bool(),
        }]),
        Query::Status => return None,
    })
}

fn reply(random: &mut Rng, effect: Effect) -> Option<Event> {
    match effect {
        Effect::Send(Request::Query(query)) => answer(random, query).map(Event::Answer),
        Effect::Send(Request::Line(_) | Request::Debug(_) | Request::Interrupt | Request::LeaveDelEditor) => {
            Some(ready())
        }
        Effect::Send(Request::Fix(source)) => {
            let outcome = if random.bool() { Ok(function(random)) } else { Err(fault(random)) };
            Some(Event::Fixed { name: source.name, outcome })
        }
        _ => None,
    }
}

#[test]
fn random_use_is_safe() {
    let keys: Vec<&str> = KEYS.split(' ').collect();
    let actions: Vec<_> = actions::all().collect();
    let left = MouseButton::Left;
    let gestures = [
        MouseEventKind::Down(left),
        MouseEventKind::Drag(left),
        MouseEventKind::ScrollUp,
        MouseEventKind::ScrollDown,
    ];
    for seed in 0..std::env::var("MONKEY_SEEDS").map_or(12, |count| count.parse().unwrap()) {
        println!("seed {seed}");
        let random = &mut Rng::with_seed(seed);
        let is_ascii = seed % 3 == 0;
        let mut rig = if is_ascii { Rig::ascii() } else { Rig::new() };
        for _ in 0..250 {
            let screen = rig.app.areas.screen;
            let sequence = rig.app.bindings.sequence(random.choice(&actions).unwrap());
            match random.u8(..20) {
                0 => rig.resize(random.u16(..90), random.u16(..28)),
                1 => rig.update(Message::Paste(text(random))),
                2 | 3 => rig.hear([event(random)]),
                4..7 => rig.mouse(
                    random.choice(gestures).unwrap(),
                    random.u16(..=screen.width),
                    random.u16(..=screen.height),
                ),
                7..11 => rig.press(&sequence),
                11 => rig.wait(600),
                _ => rig.press(random.choice(&keys).unwrap()),
            };
            if random.bool() {
                let replies: Vec<Event> =
                    rig.effects.drain(..).filter_map(|effect| reply(random, effect)).collect();
                rig.hear(replies);
            }
            let is_safe =
                |shown: char| shown == '\n' || !shown.is_control() && (shown.is_ascii() || !is_ascii);
            assert!(rig.screen().chars().all(is_safe), "seed {seed}:\n{}", rig.screen());
        }
    }
}
