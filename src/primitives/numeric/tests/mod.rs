//! Property tests. Each fast path is compared with the rules, applied an item at a time.

mod algebra;
mod laws;
mod operators;
mod pervasion;
mod values;

use std::fmt::Debug;

use super::Scalar;
use super::rules::Context;
use crate::array::testing::{self, Rng};
use crate::array::{Data, Kind, Value};
use crate::dialect;
use crate::primitives::{Call, Primitive};
use crate::runtime::cpu::at_each_level;
use crate::runtime::{ErrorKind, Settings};

/// A result, or the kind of its error.
pub type Answer = Result<Value, ErrorKind>;

const DYADIC_GLYPHS: &str = "+-×÷|⌊⌈*⍟○!∧∨⍲⍱<≤=≥>≠";

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn one_of(rng: &mut Rng, glyphs: &str) -> char {
    pick(rng, &glyphs.chars().collect::<Vec<_>>())
}

fn any_function(rng: &mut Rng) -> Scalar {
    let glyphs = if rng.bool() { "+-×⌊⌈∧∨=≠" } else { DYADIC_GLYPHS };
    Scalar::of(one_of(rng, glyphs)).unwrap()
}

pub fn any_settings(rng: &mut Rng) -> Settings {
    let tolerance = Some(pick(rng, &[1e-13, 1e-13, 0.0, 1e-10]));
    Settings { origin: Some(rng.i64(0..2)), tolerance, ..Settings::new(pick(rng, dialect::ALL)) }
}

/// Runs a property for each seed, with and without the processor's widest vectors.
pub fn for_cases(count: u64, property: impl Fn(&mut Rng, &Settings)) {
    at_each_level(|| {
        testing::for_seeds(count, |rng| {
            let settings = any_settings(rng);
            property(rng, &settings);
        })
    });
}

pub fn call(
    settings: &Settings,
    glyph: char,
    axis: Option<&Value>,
    left: Option<&Value>,
    right: &Value,
) -> Answer {
    let primitive = Primitive::of(glyph).unwrap();
    primitive.apply(Call { settings, axis }, left.cloned().as_mut(), &mut right.clone()).map_err(|e| e.kind())
}

/// The rule for two simple scalars.
fn rule(settings: &Settings, function: Scalar, left: &Value, right: &Value) -> Answer {
    let context = Context::dyadic(settings, function).unwrap();
    function.apply(context, left, right).map_err(|_| ErrorKind::Domain)
}

pub fn stored(kind: Kind, shape: &[usize], mut item: impl FnMut() -> Value) -> Value {
    let count = shape.iter().product();
    let mut data = Data::with_capacity(kind, count).unwrap();
    (0..count).for_each(|_| data.push(item()).unwrap());
    Value::new(shape, data).unwrap()
}

/// A flat array. Many are tame, since one bad item would hand a long array back to the rules.
fn flat(rng: &mut Rng, shape: &[usize]) -> Value {
    let kind = if rng.u8(..5) == 0 { Kind::Bits } else { pick(rng, &testing::KINDS[..9]) };
    let is_numeric = kind.is_numeric() && kind != Kind::Bits;
    match rng.u8(..6) {
        0 | 1 if is_numeric => stored(kind, shape, || Value::Int(rng.i64(1..=3))),
        2 if is_numeric => stored(kind, shape, || Value::Int(rng.i64(0..=1))),
        3 if is_numeric => stored(kind, shape, || Value::Int(rng.i64(-100..=100))),
        2 | 3 if kind == Kind::Bits => {
            let usual = rng.bool();
            stored(kind, shape, || Value::from(usual ^ (rng.u8(..100) == 0)))
        }
        _ => testing::array(rng, kind, shape),
    }
}

/// A length on either side of the sizes at which kernels change their method.
fn length(rng: &mut Rng, longest: usize) -> usize {
    let around = pick(rng, &[1, 2, 4, 8, 16, 32, 48, 64, 128, 256, 1024, 2048]);
    (around + rng.usize(..5)).saturating_sub(2).clamp(1, longest.max(1))
}

/// A shape of this rank with at most about `most` items, none of its axes empty.
fn shape(rng: &mut Rng, rank: usize, most: usize) -> Vec<usize> {
    let mut shape = Vec::new();
    for _ in 0..rank {
        shape.push(length(rng, most / shape.iter().product::<usize>()));
    }
    rng.shuffle(&mut shape);
    shape
}

pub fn tabulate(shape: &[usize], item: impl FnMut(usize) -> Answer) -> Answer {
    let items: Result<Vec<Value>, _> = (0..shape.iter().product()).map(item).collect();
    Ok(Value::new(shape, items?).unwrap())
}

pub fn indices_of(shape: &[usize], mut position: usize) -> Vec<usize> {
    let mut indices = vec![0; shape.len()];
    for (index, length) in indices.iter_mut().zip(shape).rev() {
        (*index, position) = (position % length, position / length);
    }
    indices
}

pub fn at(array: &Value, indices: &[usize]) -> Value {
    array.item(
        indices.iter().zip(array.shape()).fold(0, |position, (index, length)| position * length + index),
    )
}

/// The size of the largest number in a flat array.
fn largest(array: &Value) -> f64 {
    array.items().filter_map(|item| item.as_complex()).map(|number| number.norm()).fold(0.0, f64::max)
}

/// Whether two arrays differ only by rounding: by `slack`, or in the last places of a float.
fn are_close(actual: &Value, expected: &Value, slack: f64) -> bool {
    let is_close = |(x, y): (Value, Value)| match (&x, &y, x.as_complex().zip(y.as_complex())) {
        (Value::Int(x), Value::Int(y), _) => x == y,
        (.., Some((x, y))) => (x - y).norm() <= slack + 1e-13 * y.norm(),
        _ => x == y || x.depth() > 0 && are_close(&x, &y, slack),
    };
    actual.shape() == expected.shape() && actual.items().zip(expected.items()).all(is_close)
}

#[track_caller]
fn assert_close(actual: &Answer, expected: &Answer, slack: f64, case: impl Debug) {
    match (actual, expected) {
        (Ok(actual), Ok(expected)) if are_close(actual, expected, slack) => {}
        _ => assert_eq!(actual, expected, "{case:?}"),
    }
}
