//! The fast paths that boolean left arguments take.

use super::*;
use crate::array::testing::for_seeds;

#[test]
fn words_that_share_storage_are_still_apart() {
    for_seeds(20, |rng| {
        let text: String = (0..4000).map(|_| rng.choice([' ', 'a', 'a', 'ÿ', '\0']).unwrap()).collect();
        let mask = numbers(&[4000], text.chars().map(|character| i64::from(character != ' ')));
        let mut words = dyadic(&mask, '⊂', None, &text.as_str().into());
        let mut expected: Vec<Value> =
            text.split(' ').filter(|word| !word.is_empty()).map(Value::from).collect();
        words.set_deep(&[0, 0], Value::Char('z')).unwrap();
        expected[0].set_item(0, Value::Char('z')).unwrap();
        assert_same(&words, &Value::vector(expected).unwrap());
    });
}

#[test]
fn a_mask_means_the_same_in_any_storage() {
    for_seeds(200, |rng| {
        let (length, most) = (rng.usize(60..200), rng.i64(1..3));
        let mask =
            numbers(&[length], (0..length).map(|at| rng.i64(0..=if at + 1 < length { 1 } else { most })));
        let (array, glyph) = (testing::array(rng, Kind::I16, &[length]), ['/', '⊂'][rng.usize(..2)]);
        let results: Vec<Value> =
            testing::storages(&mask).iter().map(|mask| dyadic(mask, glyph, None, &array)).collect();
        assert!(results.iter().all(|result| *result == results[0]));
    });
}

#[test]
fn expanding_by_packed_booleans_agrees_with_expanding_by_floats() {
    for_seeds(300, |rng| {
        let length = rng.usize(2..200);
        let mask = testing::array(rng, Kind::Bits, &[length]);
        let (kind, shape) =
            (testing::kind(rng), [rng.usize(..3), mask.items().filter(|bit| *bit == Value::Int(1)).count()]);
        let (array, floats) = (testing::array(rng, kind, &shape), &testing::storages(&mask)[5]);
        assert_same(&dyadic(&mask, '\\', None, &array), &dyadic(floats, '\\', None, &array));
    });
}
