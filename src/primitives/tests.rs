//! What holds for every primitive.

use super::{Call, Primitive};
use crate::array::testing::{self, Rng, for_seeds};
use crate::array::{Kind, Reference, Value};
use crate::runtime::{Settings, memory};

/// The same array with a reference for each character, and the null one for a blank.
fn with_references(array: &Value) -> Value {
    match array {
        Value::Char(' ') => Value::NULL,
        Value::Char(character) => Reference((*character).into()).into(),
        Value::Array(_) if array.is_empty() => {
            Value::empty(array.shape(), &with_references(&array.first())).unwrap()
        }
        Value::Array(_) => {
            Value::new(array.shape(), array.items().map(|item| with_references(&item)).collect::<Vec<_>>())
                .unwrap()
        }
        _ => array.clone(),
    }
}

fn argument(rng: &mut Rng) -> Value {
    let (kind, shape) = ([Kind::Char8, Kind::Nested, Kind::Bits][rng.usize(..3)], testing::shape(rng, 2, 3));
    if rng.u8(..5) == 0 { Value::Int(rng.i64(-3..5)) } else { testing::array(rng, kind, &shape) }
}

#[test]
fn references_are_treated_as_characters_are() {
    memory::set_limit(memory::used() + (16 << 20));
    let settings = Settings::default();
    let forms = Primitive::families().flat_map(|(_, forms)| forms);
    let primitives: Vec<_> = forms.filter_map(|form| Primitive::of(form.glyph)).collect();
    for_seeds(150, |rng| {
        for primitive in &primitives {
            let (left, right) = (rng.bool().then(|| argument(rng)), argument(rng));
            let apply = |change: fn(&Value) -> Value| {
                let call = Call { settings: &settings, axis: None };
                primitive.apply(call, left.as_ref().map(change).as_mut(), &mut change(&right)).ok()
            };
            let (plain, referring) = (apply(Value::clone), apply(with_references));
            // These give text, give chance results or read an alphabet.
            if !"⍕⍺?⍋⍒".contains(primitive.glyph) {
                assert_eq!(
                    referring,
                    plain.as_ref().map(with_references),
                    "{left:?} {} {right:?}",
                    primitive.glyph
                );
            }
        }
    });
}
