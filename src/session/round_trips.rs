//! Seeded properties: a workspace comes back the same from every kind of file, and from `)UNDO`.

use std::collections::BTreeMap;
use std::path::Path;

use crossbeam_channel::{Receiver, unbounded};

use super::interpreter::Interpreter;
use super::{Event, FrontEnd, Options, OutputKind, Request};
use crate::array::testing::{self, Rng, for_seeds};
use crate::array::{Data, Kind, Value};
use crate::dialect;
use crate::machine::{Binding, Definition, Function, Program};
use crate::runtime::memory;
use crate::syntax::Symbol;
use crate::workspace::image;

struct Bench {
    interpreter: Interpreter,
    events: Receiver<Event>,
}

/// Every bit of an array, in a form that shares nothing with it.
fn exactly(value: &Value) -> String {
    match value {
        Value::Int(number) => number.to_string(),
        Value::Float(number) if *number == (*number as i64) as f64 && number.abs() < 9e15 => {
            (*number as i64).to_string()
        }
        Value::Float(number) => format!("f{:x}", number.to_bits()),
        Value::Complex(number) => format!("j{:x},{:x}", (number.re + 0.0).to_bits(), number.im.to_bits()),
        Value::Char(character) => format!("{character:?}"),
        _ if value.is_empty() => format!("{:?}({})", value.shape(), exactly(&value.first())),
        _ => format!(
            "{:?}[{}]",
            value.shape(),
            value.items().map(|item| exactly(&item)).collect::<Vec<_>>().join(" ")
        ),
    }
}

impl Bench {
    fn new(dialect: &'static dialect::Dialect) -> Bench {
        let (outbox, events) = unbounded();
        let options = Options::new(dialect, FrontEnd::Pipe);
        let mut interpreter =
            Interpreter::new(&options, unbounded().1, outbox, Default::default(), Default::default());
        interpreter.keep();
        Bench { interpreter, events }
    }

    /// Gives the error reports.
    fn enter(&mut self, line: &str) -> String {
        self.interpreter.begin_step(&Request::Line(line.into()));
        self.interpreter.enter(line);
        self.interpreter.run_scripts();
        self.interpreter.keep();
        let error = |event: Event| match event {
            Event::Output(output) if output.kind == OutputKind::Error => Some(output.text),
            _ => None,
        };
        self.events.try_iter().filter_map(error).collect()
    }

    #[track_caller]
    fn obey(&mut self, line: &str) {
        assert_eq!(self.enter(line), "", "{line}");
    }

    fn set(&mut self, name: &str, binding: Binding) {
        self.interpreter.machine().exchange(Symbol::new(name), binding);
    }

    fn contents(&self) -> BTreeMap<String, String> {
        let machine = &self.interpreter.desk.machine;
        let described = |binding: &Binding| match binding {
            Binding::Array(array) => exactly(array),
            Binding::Function(Function::Defined(it)) => {
                format!("{} {:?}", it.program().text(), it.properties())
            }
            other => format!("{other:?}"),
        };
        let all = image::settings(machine).into_iter().chain(image::globals(machine));
        all.map(|(name, binding)| (name.to_string(), described(&binding))).collect()
    }

    fn with_random_workspace(rng: &mut Rng) -> Bench {
        const LINES: [&str; 16] = [
            "Z←X",
            "",
            "  Z←'it''s'  ⍝ ⍨ é 😀",
            "TOP:→TOP",
            "[1] odd",
            ")OFF",
            "Z←{∇ ⍵} X",
            "⍝ ∇",
            "trailing  ",
            "Z←'open",
            "\tZ←\"\"\"",
            ":If X",
            ":endif",
            "Z←⍬⍪X",
            "X",
            "∇",
        ];
        const DERIVED: [&str; 8] =
            ["+/", "+/÷≢", "∘.×⍨", "+.×", "⌽[1]", "(2 2⍴0.1 2 3 4)∘+", "{⍵+1}¨", "-∘(+\\)⍤1"];
        let mut bench = Bench::new(dialect::ALL[rng.usize(..dialect::ALL.len())]);
        for name in ["A", "b∆", "Cé_1", "Ж"] {
            let value = match rng.u8(..6) {
                0 => Value::vector(
                    (0..40)
                        .map(|_| f64::from_bits(rng.u64(..)))
                        .filter(|it| it.is_finite())
                        .collect::<Vec<_>>(),
                )
                .unwrap(),
                1 => Value::vector(Data::from_chars(
                    (0..rng.usize(..200)).map(|_| rng.char('\0'..'\u{2400}')).collect(),
                ))
                .unwrap(),
                2 => {
                    let kind = testing::kind(rng);
                    testing::array(rng, kind, &[3, 41])
                }
                _ => testing::any_array(rng),
            };
            bench.set(name, Binding::Array(value));
        }
        for (name, header) in [("F", "Z←F X"), ("G", "G"), ("OP", "Z←(L OP R)X;Y")] {
            let lines = (0..rng.usize(..4)).map(|_| LINES[rng.usize(..LINES.len())]);
            let text = [header].into_iter().chain(lines).collect::<Vec<_>>().join("\n");
            let properties = [false, rng.u8(..5) == 0, rng.u8(..5) == 0, false].into();
            bench.set(
                name,
                Binding::Function(Function::Defined(Definition::new(
                    Program::of_function(&text).unwrap(),
                    properties,
                ))),
            );
        }
        bench.obey(&format!("D←{}", DERIVED[rng.usize(..DERIVED.len())]));
        bench.obey("DFN←{⍵=0:1\n  ⍵×∇ ⍵-1} ⋄ ALIAS←F");
        bench.obey(&format!(
            "⎕IO←{} ⋄ ⎕CT←{} ⋄ ⎕RL←{} ⋄ ⎕LX←'D'",
            rng.u8(..2),
            rng.f64() / 1e9,
            rng.u16(1..)
        ));
        bench.obey(")GROUP BOTH A F");
        bench
    }
}

fn survives(write: &str, read: &str, file: &str) {
    let folder = tempfile::tempdir().unwrap();
    for_seeds(80, |rng| {
        let path = folder.path().join(format!("{}{file}", rng.u64(..)));
        let mut bench = Bench::with_random_workspace(rng);
        let before = bench.contents();
        for line in
            [&format!("{write} '{}'", path.display()), ")CLEAR", &format!("{read} '{}'", path.display())]
        {
            bench.obey(line);
        }
        assert_eq!(bench.contents(), before);
    });
}

#[test]
fn a_workspace_survives_save_and_load() {
    survives(")SAVE", ")XLOAD", ".qws");
}

#[test]
fn a_workspace_survives_out_and_in() {
    survives(")OUT", ")IN", ".atf");
}

#[test]
fn a_workspace_survives_a_dump() {
    survives(")DUMP", ")LOAD", ".apl");
}

/// Each shorter file, and each with one byte changed.
fn damage(path: &Path, rng: &mut Rng, step: usize, mut check: impl FnMut()) {
    let bytes = std::fs::read(path).unwrap();
    for at in (0..bytes.len()).step_by(step) {
        let mut changed = bytes.clone();
        changed[at] ^= rng.u8(1..);
        for damaged in [&bytes[..at], &changed] {
            std::fs::write(path, damaged).unwrap();
            check();
        }
    }
}

#[test]
fn damage_is_reported_and_salvage_invents_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for_seeds(2, |rng| {
        let path = folder.path().join(format!("{}.qws", rng.u64(..)));
        let mut bench = Bench::with_random_workspace(rng);
        let whole = bench.contents();
        bench.obey(&format!(")SAVE '{}'", path.display()));
        damage(&path, rng, 11, || {
            bench.obey(")CLEAR");
            let report = bench.enter(&format!(")XLOAD '{}'", path.display()));
            assert!(
                report.contains("damaged") || ["WS INVALID", "BROKEN WORKSPACE"].contains(&report.trim()),
                "{report}"
            );
            assert!(bench.contents().keys().all(|name| name.starts_with('⎕')));
            bench.enter(&format!(")SALVAGE '{}'", path.display()));
            assert!(
                bench.contents().iter().all(|(name, value)| name.starts_with('⎕') || whole[name] == *value)
            );
        });
    });
}

#[test]
fn damage_under_a_password_is_reported() {
    let (folder, mut bench) = (tempfile::tempdir().unwrap(), Bench::new(&dialect::APL2));
    let path = folder.path().join("W.qws");
    bench.obey("A←⍳40000");
    bench.obey(&format!(")SAVE '{}':KEY", path.display()));
    let password = bench.interpreter.desk.shelf.password().cloned();
    let read = || crate::workspace::store::read(&path, password.as_ref(), |_, _| true);
    let whole = std::fs::read(&path).unwrap();
    assert!(read().is_ok());
    damage(&path, &mut Rng::with_seed(1), 16_411, || assert!(read().is_err()));
    // The header, and the edges of the first block.
    for at in (0..70).chain(65_618..65_623) {
        let mut changed = whole.clone();
        changed[at] ^= 1;
        for damaged in [&whole[..at + 1], &changed] {
            std::fs::write(&path, damaged).unwrap();
            assert!(read().is_err_and(|error| !crate::workspace::store::is_refusal(&error)), "{at}");
        }
    }
}

#[test]
fn a_damaged_transfer_file_does_no_harm() {
    let folder = tempfile::tempdir().unwrap();
    for_seeds(2, |rng| {
        let (path, mut bench) = (folder.path().join("W.atf"), Bench::with_random_workspace(rng));
        bench.obey(&format!(")OUT '{}'", path.display()));
        damage(&path, rng, 41, || {
            assert!(!bench.enter(&format!(")IN '{}'", path.display())).contains("SYSTEM ERR"))
        });
    });
}

/// The logged writes against plain copies of every state.
#[test]
fn undo_and_redo_retrace_every_state() {
    const LINES: [&str; 14] = [
        "A[N]←N",
        "A[N,N,1]←0.5 2 3",
        "A←A,N",
        "A,←'XY'",
        "A[N]←⊂⍳N",
        "{A[⍵]←⍵}¨⍳3×N",
        "B←A ⋄ A[1]←N",
        "A[2]←N ⋄ A←⌽A",
        "M[N;]←N",
        "M⍪←N,1 2",
        "M[N;1]+←0.5",
        "A[N]←1 ⋄ A[0]←2",
        "(N⊃A)←7",
        ")ERASE B",
    ];
    for_seeds(10, |rng| {
        let mut bench = Bench::new(&dialect::APL2);
        let kind = [Kind::I64, Kind::Float, Kind::Char32, Kind::I32][rng.usize(..4)];
        bench.set("A", Binding::Array(testing::array(rng, kind, &[4200])));
        bench.set("M", Binding::Array(testing::array(rng, Kind::I64, &[700, 3])));
        let mut states = Vec::new();
        for turn in 0..7 {
            bench.enter(&format!(
                "N←{} ⋄ {}",
                10 * turn + 2,
                LINES[rng.usize(..LINES.len())].replace(")ERASE B", "⎕EX 'B'")
            ));
            states.push(bench.contents());
        }
        for state in states.iter().rev().skip(1) {
            bench.obey(")UNDO");
            assert!(bench.contents() == *state);
        }
        for state in &states[1..] {
            bench.obey(")REDO");
            assert!(bench.contents() == *state);
        }
    });
}

#[test]
fn a_line_that_writes_into_a_large_array_does_not_copy_it() {
    let mut bench = Bench::new(&dialect::APL2);
    bench.obey("A←0.5+⍳100000");
    bench.obey("A←A,0");
    let used = memory::used();
    for line in ["A[7]←0", "A←A,1 2", "A[8 9]+←1", "{A[⍵]←⍵}¨⍳100"] {
        bench.obey(line);
        assert!(memory::used() < used + 50_000, "{line}");
    }
}
