use super::*;
use crate::array::testing::for_seeds;
use crate::primitives::structural::selective::assign_anywhere;
use crate::primitives::structural::{assign_indexed, assign_picked, assign_selected, label};
use crate::runtime::ErrorKind;

fn nonempty(rng: &mut Rng) -> Value {
    let (kind, length) = (testing::kind(rng), rng.usize(1..6));
    testing::array(rng, kind, &[length])
}

fn address(array: &Value) -> Option<*const crate::array::Array> {
    if let Value::Array(array) = array { Some(std::rc::Rc::as_ptr(array)) } else { None }
}

#[test]
fn indexed_assignment_writes_in_place_and_keeps_the_normal_form() {
    for_seeds(2000, |rng| {
        let mut array = nonempty(rng);
        let (mut items, before): (Vec<Value>, _) = (array.items().collect(), address(&array));
        for _ in 0..4 {
            let places: Vec<usize> = (0..rng.usize(..5)).map(|_| rng.usize(..items.len())).collect();
            let (kind, shape) = (testing::kind(rng), if rng.bool() { vec![] } else { vec![places.len()] });
            let new = testing::array(rng, kind, &shape);
            places.iter().enumerate().for_each(|(turn, &place)| items[place] = new.item(turn % new.len()));
            assign_indexed(&settings(), &mut array, &[Some(list(&places))], &new).unwrap();
            let items_now: Vec<Value> = array.items().collect();
            assert_eq!(items_now, items);
            assert_same(&array, &Value::vector(items_now).unwrap());
        }
        assert_eq!(address(&array), before);
    });
}

#[test]
fn a_failed_assignment_changes_nothing() {
    let mut array = list(&[5, 6, 7]);
    let mut assign = |places: &[usize], new: &str| {
        assign_indexed(&settings(), &mut array, &[Some(list(places))], &new.into())
    };
    assert_eq!(assign(&[0, 3], "AB").unwrap_err().cause(), "index 3 is outside 0 to 2");
    assert_eq!(assign(&[0, 1], "ABC").unwrap_err().kind(), ErrorKind::Length);
    assert_eq!(array, list(&[5, 6, 7]));
}

#[test]
fn assignment_through_pick_agrees_with_the_labelled_way() {
    for_seeds(1000, |rng| {
        let array = testing::array(rng, Kind::Nested, &[3]);
        let (mut steps, mut inner) = (Vec::new(), array.clone());
        while !inner.is_empty() && !inner.is_simple_scalar() && rng.u8(..5) > 0 {
            let position = rng.usize(..inner.len());
            steps.push(list(&indices_of(inner.shape(), position)));
            inner = inner.item(position);
        }
        let (path, new) = (Value::vector(steps).unwrap(), testing::any_array(rng));
        let (mut direct, mut labelled, labels) = (array.clone(), array.clone(), label(&array).unwrap());
        assign_picked(&settings(), &mut direct, &path, &new).unwrap();
        assign_selected(&labels, &mut labelled, &dyadic(&path, '⊃', None, &labels), &new, true).unwrap();
        assert_same(&direct, &labelled);
        assert_same(&dyadic(&path, '⊃', None, &direct), &new);
    });
}

#[test]
fn assignment_to_the_outermost_items_agrees_with_the_general_way() {
    for_seeds(1000, |rng| {
        let (array, new) = (nonempty(rng), nonempty(rng));
        let labels = label(&array).unwrap();
        let selected = dyadic(&Value::Int(rng.i64(-5..6)), ['↑', '↓', '⌽'][rng.usize(..3)], None, &labels);
        let (mut direct, mut general) = (array.clone(), array.clone());
        let expected = assign_anywhere(&labels, &mut general, &selected, &new, false);
        assert_eq!(assign_selected(&labels, &mut direct, &selected, &new, false), expected);
        assert_same(&direct, &general);
    });
}

#[test]
fn a_selection_gives_back_what_was_assigned_to_it() {
    for_seeds(1000, |rng| {
        let mut array = testing::any_array(rng);
        let glyph = ['⌽', '⊖', '⍉', ','][rng.usize(..4)];
        let labels = label(&array).unwrap();
        let selected = monadic(glyph, None, &labels);
        let new = testing::array(rng, Kind::I8, selected.shape());
        assign_selected(&labels, &mut array, &selected, &new, false).unwrap();
        assert!(monadic(glyph, None, &array).items().eq(new.items()));
    });
}
