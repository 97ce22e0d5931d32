//! Each direct loop against the operator's own steps.

use super::*;
use crate::array::testing::{self, Rng};
use crate::dialect;
use crate::runtime::cpu::at_each_level;
use crate::syntax::OUTER;

fn one_of(rng: &mut Rng, glyphs: &str) -> char {
    rng.choice(glyphs.chars().collect::<Vec<_>>()).unwrap()
}

fn primitive(glyph: char) -> Item {
    Item::Function(Function::Primitive(crate::primitives::Primitive::of(glyph).unwrap()))
}

fn derive(glyph: char, operands: impl IntoIterator<Item = Item>) -> Function {
    let operator = Operator::of(glyph).or(Operator::hidden(glyph)).unwrap();
    Function::derive(Function::Operator(operator), operands.into_iter().collect()).unwrap()
}

fn operand(rng: &mut Rng) -> Item {
    match rng.u8(..5) {
        0 => Item::Function(derive(one_of(rng, "/⌿\\"), [primitive(one_of(rng, "+⌈,="))])),
        1 | 2 => primitive(one_of(rng, "+-⌈=<")),
        _ => primitive(one_of(rng, ",,⍪⊢⊣⌽≢≡⊂∊")),
    }
}

/// Numbers are small and whole, so that no grouping changes a sum.
fn array(rng: &mut Rng, shape: &[usize], depth: usize) -> Value {
    let (style, inner) = (rng.u8(..if depth > 0 { 6 } else { 3 }), testing::shape(rng, 2, 2));
    let mut item = || match style {
        0 => Value::Char(one_of(rng, "ab⍳")),
        1 | 2 => Value::Int(rng.i64(-1..3)),
        3 => array(rng, &inner, depth - 1),
        _ => {
            let shape = testing::shape(rng, usize::from(style) - 3, 2);
            array(rng, &shape, depth - 1)
        }
    };
    match shape.iter().product() {
        0 => Value::empty(shape, &item()),
        count => Value::new(shape, (0..count).map(|_| item()).collect::<Vec<_>>()),
    }
    .unwrap()
}

fn agree(derived: impl Fn(&mut Rng) -> Function, left: impl Fn(&mut Rng, &[usize]) -> Option<Value>) {
    let mut successes = 0;
    at_each_level(|| {
        testing::for_seeds(1500, |rng| {
            let settings =
                Settings { origin: Some(rng.i64(0..2)), ..Settings::new(rng.choice(dialect::ALL).unwrap()) };
            let (function, shape) = (derived(rng), testing::shape(rng, 3, 4));
            let (right, left) = (array(rng, &shape, 1), left(rng, &shape));
            let Function::Derived(derived) = &function else { unreachable!() };
            let expected = by_steps(&settings, Task::new(derived.clone(), None, left.clone(), right.clone()));
            let (mut lent_left, mut lent_right) = (left.clone(), right.clone());
            let actual = apply_pure(&settings, &function, lent_left.as_mut(), &mut lent_right);
            let case = format!("{left:?} {} {right:?}", function.text(&settings));
            // A scalar function that is given whole arrays can say where in them its error lies.
            let names_places = matches!(function.derivation(), Some(('¨' | OUTER, _)))
                && derived.operands[0].function().is_some_and(|operand| operand.scalar().is_some());
            match (&actual, &expected) {
                (Err(actual), Err(expected)) if names_places => {
                    assert_eq!(actual.kind(), expected.kind(), "{case}")
                }
                // For an empty result it also has a prototype and errors of its own.
                (_, Ok(expected)) if names_places && expected.is_empty() => {}
                _ => assert_eq!(actual, expected, "{case}"),
            }
            assert!(actual.is_ok() || (lent_left, lent_right) == (left, right), "{case}");
            successes += usize::from(actual.is_ok());
        })
    });
    assert!(successes > 300, "only {successes} cases gave a result");
}

/// Nothing, or an array whose shape is the front or the back of this one.
fn related(rng: &mut Rng, shape: &[usize]) -> Option<Value> {
    let (front, back) = shape.split_at(rng.usize(..=shape.len()));
    rng.choice([None, Some(shape), Some(front), Some(back)]).unwrap().map(|shape| array(rng, shape, 1))
}

#[test]
fn each_and_outer_product() {
    agree(|rng| derive(if rng.bool() { '¨' } else { OUTER }, [operand(rng)]), related);
}

#[test]
fn reductions_scans_and_windows() {
    agree(
        |rng| derive(one_of(rng, "//⌿\\⍀"), [primitive(one_of(rng, ",,⍪⍪⊢⊣≡+-⌈≠"))]),
        |rng, _| (rng.u8(..4) == 0).then(|| Value::Int(rng.i64(-3..4))),
    );
}

#[test]
fn rank() {
    let ranks = |rng: &mut Rng| Item::Array(Value::integers((0..rng.usize(1..3)).map(|_| rng.i64(-1..3))));
    agree(|rng| derive('⍤', [operand(rng), ranks(rng)]), related);
}

#[test]
fn compositions_and_trains() {
    let either = |rng: &mut Rng| if rng.u8(..4) == 0 { Item::Array(Value::Int(2)) } else { operand(rng) };
    let derived = |rng: &mut Rng| match rng.u8(..4) {
        0 => derive('⍨', [either(rng)]),
        1 => derive(TRAIN, [either(rng), operand(rng), operand(rng)]),
        _ => derive(one_of(rng, "∘∘⍤"), [either(rng), either(rng)]),
    };
    agree(derived, related);
}
