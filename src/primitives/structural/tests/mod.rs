//! Property tests. Each kernel is compared with its definition, worked out an item at a time.

mod definitions;
mod laws;
mod masks;
mod updates;

use crate::array::testing::{self, Rng};
use crate::array::{Kind, Value};
use crate::primitives::{Call, Primitive};
use crate::runtime::{Result, Settings};

/// The default settings with `⎕IO←0`.
fn settings() -> Settings {
    Settings { origin: Some(0), ..Settings::default() }
}

fn call(
    settings: &Settings,
    glyph: char,
    axis: Option<&Value>,
    left: Option<&Value>,
    right: &Value,
) -> Result<Value> {
    Primitive::of(glyph).unwrap().apply(Call { settings, axis }, left.cloned().as_mut(), &mut right.clone())
}

fn monadic(glyph: char, axis: Option<&Value>, right: &Value) -> Value {
    call(&settings(), glyph, axis, None, right).unwrap()
}

fn dyadic(left: &Value, glyph: char, axis: Option<&Value>, right: &Value) -> Value {
    call(&settings(), glyph, axis, Some(left), right).unwrap()
}

/// Integers in their narrowest type, so that 0s and 1s are packed.
fn numbers(shape: &[usize], items: impl IntoIterator<Item = i64>) -> Value {
    Value::new(shape, items.into_iter().map(Value::Int).collect::<Vec<_>>()).unwrap()
}

fn list(items: &[usize]) -> Value {
    numbers(&[items.len()], items.iter().map(|&item| item as i64))
}

/// An array of rank 1 to 3, often with axes long enough to span words and tiles.
fn sample(rng: &mut Rng) -> Value {
    let kind = if rng.u8(..3) == 0 { Kind::Bits } else { testing::kind(rng) };
    let mut shape: Vec<usize> = (0..rng.usize(1..=3)).map(|_| rng.usize(..12).min(rng.usize(1..5))).collect();
    if kind != Kind::Nested {
        for longest in [300, 70].into_iter().take(rng.usize(..3)) {
            let axis = rng.usize(..shape.len());
            shape[axis] = rng.usize(..longest);
        }
    }
    testing::array(rng, kind, &shape)
}

fn indices_of(shape: &[usize], mut position: usize) -> Vec<usize> {
    let mut indices = vec![0; shape.len()];
    for (index, length) in indices.iter_mut().zip(shape).rev() {
        (*index, position) = (position % length, position / length);
    }
    indices
}

fn at(array: &Value, indices: &[usize]) -> Value {
    array.item(
        indices.iter().zip(array.shape()).fold(0, |position, (index, length)| position * length + index),
    )
}

/// The array whose item at each index is given, with the prototype of `like` if it is empty.
fn tabulate(like: &Value, shape: &[usize], item: impl Fn(Vec<usize>) -> Value) -> Value {
    let items: Vec<Value> =
        (0..shape.iter().product()).map(|position| item(indices_of(shape, position))).collect();
    Value::like(like, shape, items).unwrap()
}

fn with(list: &[usize], axis: usize, item: usize) -> Vec<usize> {
    let mut list = list.to_vec();
    list[axis] = item;
    list
}

fn without(list: &[usize], axis: usize) -> Vec<usize> {
    [&list[..axis], &list[axis + 1..]].concat()
}

/// Equal items, and the depth and normal form that a fresh array of them would have.
#[track_caller]
fn assert_same(actual: &Value, expected: &Value) {
    assert_eq!(actual, expected);
    assert_eq!(actual.depth(), expected.depth());
    assert_eq!(actual.kind() == Kind::Nested, expected.kind() == Kind::Nested);
}
