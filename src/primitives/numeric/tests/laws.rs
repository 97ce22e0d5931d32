//! What must hold for every primitive in the table, whatever it is given.

use super::*;
use crate::array::testing::{for_seeds, storages};
use crate::array::{Complex, View};
use crate::primitives::{Form, Run};
use crate::runtime::interrupt::Flag;
use crate::runtime::memory;

const EXTREMES: [f64; 9] = [f64::MAX, f64::MIN, 5e-324, -0.0, 1e154, -1e-200, 9.3e18, -171.5, 1.0 + 1e-15];

#[derive(Debug)]
struct Case {
    settings: Settings,
    glyph: char,
    axis: Option<Value>,
    left: Option<Value>,
    right: Value,
}

impl Case {
    fn answer(&self, left: Option<&Value>, right: &Value) -> Answer {
        call(&self.settings.clone(), self.glyph, self.axis.as_ref(), left, right)
    }
}

fn ordinary(rng: &mut Rng, shape: &[usize]) -> Value {
    let kind = testing::kind(rng);
    if rng.bool() {
        testing::array(rng, kind, shape)
    } else {
        stored(Kind::Bits, shape, || Value::Int(rng.i64(-1..4)))
    }
}

fn awkward(rng: &mut Rng, shape: &[usize]) -> Value {
    match rng.u8(..8) {
        0 => stored(Kind::Float, shape, || Value::Float(pick(rng, &EXTREMES))),
        1 => stored(Kind::Float, shape, || Complex::new(pick(rng, &EXTREMES), pick(rng, &EXTREMES)).into()),
        2 => {
            let mut shape = [0, 1 << 55, rng.usize(1..4)];
            rng.shuffle(&mut shape);
            Value::empty(&shape[..rng.usize(1..=3).max(3 - usize::from(shape[2] != 0))], &ordinary(rng, &[]))
                .unwrap()
        }
        _ => ordinary(rng, shape),
    }
}

fn for_calls(count: u64, argument: fn(&mut Rng, &[usize]) -> Value, check: impl Fn(&Case)) {
    // Random lengths may be huge, and should fail at once.
    memory::set_limit(1 << 20);
    let forms: Vec<&Form> = Primitive::families().flat_map(|(_, forms)| forms).collect();
    for_seeds(count, |rng| {
        let (form, mut settings, shape) = (pick(rng, &forms), any_settings(rng), testing::shape(rng, 3, 3));
        settings.dyalog_meanings = rng.u8(..4) == 0;
        let other_shape = if rng.bool() { shape.clone() } else { testing::shape(rng, 2, 3) };
        let axis_shape = testing::shape(rng, 1, 2);
        let axis = (form.takes_axis && rng.u8(..3) == 0).then(|| argument(rng, &axis_shape));
        let left = matches!(form.run, Run::Dyadic(_)).then(|| argument(rng, &other_shape));
        check(&Case { settings, glyph: form.glyph, axis, left, right: argument(rng, &shape) });
    });
}

fn is_finite(value: &Value) -> bool {
    match value.view() {
        View::Nested(items) => items.iter().all(is_finite),
        _ => value.items().all(|item| item.as_complex().is_none_or(|number| number.is_finite())),
    }
}

#[test]
fn the_storage_type_never_changes_the_answer() {
    for_calls(20_000, ordinary, |case| {
        let (left, right) = (case.left.as_ref(), &case.right);
        let (expected, lefts) = (case.answer(left, right), left.map(storages).unwrap_or_default());
        let answers = (storages(right).into_iter().map(|right| case.answer(left, &right)))
            .chain(lefts.iter().map(|left| case.answer(Some(left), right)));
        // Beyond 2*53, integers have digits that floats cannot hold.
        let is_inexact = left.into_iter().chain([right]).any(|array| largest(array) > 9e15);
        let are_comparable = |actual: &Answer| ![actual, &expected].contains(&&Err(ErrorKind::WsFull));
        for actual in answers.filter(|actual| !is_inexact && are_comparable(actual)) {
            assert_close(&actual, &expected, 0.0, case);
        }
    });
}

#[test]
fn a_primitive_gives_finite_numbers_or_leaves_everything_as_it_was() {
    let copy = |value: &Value| Value::like(value, value.shape(), value.items().collect::<Vec<_>>()).unwrap();
    for_calls(100_000, awkward, |case| {
        let (mut left, mut right) = (case.left.as_ref().map(copy), copy(&case.right));
        let call = Call { settings: &case.settings, axis: case.axis.as_ref() };
        match Primitive::of(case.glyph).unwrap().apply(call, left.as_mut(), &mut right) {
            Ok(result) => assert!(is_finite(&result), "{case:?}"),
            Err(error) => {
                assert!(!error.cause().is_empty() && error.kind() != ErrorKind::System, "{case:?}");
                assert_eq!((&left, &right), (&case.left, &case.right));
                assert_eq!(case.settings.random_link.get(), Some(16807));
            }
        }
    });
}

#[test]
fn every_primitive_is_among_the_glyphs_that_keymaps_must_type() {
    for form in Primitive::families().flat_map(|(_, forms)| forms) {
        assert!(crate::config::glyph::of(form.glyph).is_some(), "{}", form.glyph);
    }
}

#[test]
fn long_work_notices_an_interrupt() {
    let (settings, mut rng) = (Settings::default(), Rng::with_seed(0));
    let long = stored(Kind::I32, &[300_000], || Value::Int(rng.i64(1..1 << 30)));
    let flag = Flag::default();
    flag.install();
    flag.interrupt();
    for glyph in "+÷=∨⍳∊⍷~".chars() {
        assert_eq!(
            call(&settings, glyph, None, Some(&long), &long).err(),
            Some(ErrorKind::Interrupt),
            "{glyph}"
        );
    }
    for glyph in "-*?⍋∪⌹".chars() {
        assert_eq!(call(&settings, glyph, None, None, &long).err(), Some(ErrorKind::Interrupt), "{glyph}");
    }
}
