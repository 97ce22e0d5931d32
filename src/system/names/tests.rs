//! Seeded properties of the functions for text, codes and reports.

use super::{NAMES, codes, editing, packages, reports, representation, search, terminal, words};
use crate::array::Value;
use crate::array::testing::{self, Rng, for_seeds};
use crate::dialect::{self, Dialect};
use crate::machine::{Console, Event, Machine, Outcome, SystemName, Use};
use crate::runtime::interrupt::Flag;
use crate::runtime::{Result, Settings, memory};

struct Silence;

impl Console for Silence {
    fn show(&mut self, _: &Settings, _: &Value) -> Result<()> {
        Ok(())
    }

    fn show_result(&mut self, _: &Settings, _: &Value) -> Result<()> {
        Ok(())
    }

    fn bare(&mut self, _: &str) -> Result<()> {
        Ok(())
    }

    fn message(&mut self, _: &str) {}

    fn note(&mut self, _: &str) {}

    fn report(&mut self, _: &Event) {}
}

fn machine(dialect: &'static Dialect) -> Machine {
    memory::set_limit(memory::used() + (16 << 20));
    Machine::new(dialect, NAMES, Box::new(Silence), Flag::default())
}

fn call(machine: &mut Machine, name: &SystemName, left: Option<&Value>, right: &Value) -> Result<Outcome> {
    match (&name.usage, left) {
        (Use::Monadic(run), _) => run(machine, right),
        (Use::Ambivalent(run), _) => run(machine, left, right),
        (Use::Dyadic(run), Some(left)) => run(machine, left, right),
        _ => Ok(Outcome::Nothing),
    }
}

fn value(machine: &mut Machine, name: &str, left: Option<Value>, right: &Value) -> Value {
    let name = machine.system_names().find(|entry| entry.name == name).unwrap();
    let Outcome::Value(value) = call(machine, name, left.as_ref(), right).unwrap() else {
        panic!("no value")
    };
    value
}

fn joined(rng: &mut Rng, pieces: &[&str], most: usize, separator: &str) -> Value {
    let pieces: Vec<&str> = (0..rng.usize(..=most)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
    pieces.join(separator).as_str().into()
}

fn phrases(rng: &mut Rng) -> Value {
    let marks = ["B", "C", "L", "Z", "K2", "K¯400", "M<((>", "N<)>", "P<+>", "Q<DB>", "R<*->", "S<.,>"];
    let forms = ["I1", "I9", "F7.2", "F0.0", "E12.3", "E9.0", "A2", "G<Z,Z9.9Z->", "G<>", "G< ZZ >", "I30"];
    let mut phrase = || match rng.u8(..8) {
        0 => ["X2", "X¯1", "T3", "T", "<⍴>", "2(I2,X1)", "("][rng.usize(..7)].to_string(),
        _ => joined(rng, &marks, 3, "").as_text().unwrap() + forms[rng.usize(..forms.len())],
    };
    [phrase(), phrase()].join(",").as_str().into()
}

/// Shaped like the arguments that these functions take, often enough to get past their checks.
fn argument(rng: &mut Rng, may_nest: bool) -> Value {
    let pieces = ["A", "⍴", " ", "1", "¯", "(", ")", "[", "]", "^", "$", ".", "*", "\\", "\r", "|", "(?"];
    match rng.u8(..8) {
        0 => testing::any_array(rng),
        1 => Value::Int(rng.i64(-1..5)),
        6 if rng.bool() => Value::package(vec![rng.u8(..); rng.usize(..40)]),
        2 => Value::integers((0..rng.usize(..4)).map(|_| rng.i64(-1..10))),
        3..6 if may_nest => {
            Value::vector((0..rng.usize(2..5)).map(|_| argument(rng, false)).collect::<Vec<_>>()).unwrap()
        }
        _ => joined(rng, &pieces, 5, ""),
    }
}

#[test]
fn any_arguments_give_a_result_or_an_error_with_a_cause() {
    let families = [
        codes::NAMES,
        editing::NAMES,
        packages::NAMES,
        reports::NAMES,
        representation::NAMES,
        search::NAMES,
        terminal::NAMES,
        words::NAMES,
    ];
    for dialect in [&dialect::APLX, &dialect::CP6] {
        let mut machine = machine(dialect);
        for_seeds(1500, |rng| {
            for name in families.into_iter().flatten() {
                let left = if name.name == "⎕FMT" { phrases(rng) } else { argument(rng, false) };
                let outcome = call(&mut machine, name, rng.bool().then_some(&left), &argument(rng, true));
                assert!(outcome.err().is_none_or(|error| !error.cause().is_empty()), "{}", name.name);
            }
        });
    }
}

#[test]
fn searching_for_strings_agrees_with_trying_every_place() {
    let mut machine = machine(&dialect::APL2);
    for_seeds(300, |rng| {
        let text = joined(rng, &["A", "⍴"], 12, "");
        let patterns = [(); 2].map(|()| joined(rng, &["A", "⍴"], 3, ""));
        let (flags, mut expected, mut place) = ([0, 4, 8][rng.usize(..3)], Vec::new(), 0);
        while place < text.len() {
            let is_here = |pattern: &Value| {
                !pattern.is_empty() && text.items().skip(place).take(pattern.len()).eq(pattern.items())
            };
            let found: Vec<usize> = (0..2).filter(|&number| is_here(&patterns[number])).collect();
            let kept = found.iter().take(if flags == 8 { 2 } else { 1 });
            expected.extend(kept.flat_map(|&number| [place as i64 + 1, number as i64 + 1]));
            place += found.first().filter(|_| flags == 0).map_or(1, |&number| patterns[number].len());
        }
        let list = Value::vector(vec![text, Value::vector(patterns.to_vec()).unwrap()]).unwrap();
        let found = value(&mut machine, "⎕SS", Some(Value::integers([0, flags])), &list);
        assert_eq!(found.to_integers("places").unwrap(), expected);
    });
}

#[test]
fn representations_go_there_and_back() {
    let mut machine = machine(&dialect::CP6);
    for_seeds(300, |rng| {
        let number = Value::vector(vec![(rng.f64() - 0.5) * 10f64.powi(rng.i32(-30..9))]).unwrap();
        for (name, there, back) in [("⎕DR", [4, 0], [3, 0]), ("⎕CVT", [2, 9], [4, 72])] {
            let characters = value(&mut machine, name, Some(Value::integers(there)), &number);
            assert_eq!(value(&mut machine, name, Some(Value::integers(back)), &characters), number);
        }
    });
}
