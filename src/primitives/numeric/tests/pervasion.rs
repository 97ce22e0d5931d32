//! Scalar functions on whole arrays.

use super::*;
use crate::primitives::numeric::outer;

#[test]
fn dyadic_kernels_follow_the_rules() {
    for_cases(3000, |rng, settings| {
        let (function, shape) = (Scalar::of(one_of(rng, DYADIC_GLYPHS)).unwrap(), shape(rng, 1, 1100));
        let mut sides = [flat(rng, &shape), flat(rng, &shape)];
        let constant = pick(rng, &[0.5, 1.0, 2.0, 8.0, 7.0, 300.0, -3.0, 0.0]);
        match rng.u8(..4) {
            0 => sides[rng.usize(..2)] = flat(rng, &[]),
            1 if constant == 0.5 => sides[1] = Value::Float(constant),
            1 => sides[rng.usize(..2)] = Value::Int(constant as i64),
            _ => {}
        }
        let [left, right] = &sides;
        let item = |side: &Value, index: usize| side.item(index % side.len());
        let expected =
            tabulate(&shape, |index| rule(settings, function, &item(left, index), &item(right, index)));
        assert_eq!(
            call(settings, function.glyph(), None, Some(left), right),
            expected,
            "{function:?} {sides:?}"
        );
    });
}

#[test]
fn monadic_kernels_follow_the_rules() {
    for_cases(1500, |rng, settings| {
        let (glyph, shape) = (one_of(rng, "+-×÷|⌊⌈*⍟○!~"), shape(rng, 1, 1100));
        let mut array = flat(rng, &shape);
        let expected = tabulate(&shape, |index| call(settings, glyph, None, None, &array.item(index)));
        assert_eq!(call(settings, glyph, None, None, &array), expected, "{glyph}{array:?}");
        let in_place = Primitive::of(glyph).unwrap().apply(Call { settings, axis: None }, None, &mut array);
        assert_eq!(in_place.map_err(|error| error.kind()), expected);
    });
}

#[test]
fn the_shortcut_for_two_scalars_follows_the_rules() {
    for_cases(20_000, |rng, settings| {
        let (function, left, right) = (any_function(rng), flat(rng, &[]), flat(rng, &[]));
        if let Some(result) = function.on_scalars(settings, &left, &right) {
            assert_eq!(
                Ok(result),
                rule(settings, function, &left, &right),
                "{left:?} {function:?} {right:?}"
            );
        }
    });
}

#[test]
fn an_axis_lays_the_lower_rank_along_the_higher() {
    for_cases(600, |rng, settings| {
        let (function, shape) = (any_function(rng), shape(rng, 3, 1500));
        let axes = pick(rng, &[&[0][..], &[1], &[2], &[0, 1], &[1, 2], &[0, 2]]);
        let select = |list: &[usize]| axes.iter().map(|&axis| list[axis]).collect::<Vec<_>>();
        let (lower, higher, is_left_lower) = (flat(rng, &select(&shape)), flat(rng, &shape), rng.bool());
        let ordered = |lower, higher| if is_left_lower { (lower, higher) } else { (higher, lower) };
        let expected = tabulate(&shape, |index| {
            let (left, right) = ordered(at(&lower, &select(&indices_of(&shape, index))), higher.item(index));
            rule(settings, function, &left, &right)
        });
        let axis = Value::integers(axes.iter().map(|&axis| axis as i64 + settings.origin.unwrap()));
        let (left, right) = ordered(lower, higher);
        assert_eq!(call(settings, function.glyph(), Some(&axis), Some(&left), &right), expected);
    });
}

#[test]
fn an_outer_product_pairs_every_item_with_every_other() {
    for_cases(800, |rng, settings| {
        let (function, shape) = (any_function(rng), shape(rng, 2, 2500));
        let (left, right) = (flat(rng, &shape[..1]), flat(rng, &shape[1..]));
        let expected = tabulate(&shape, |index| {
            rule(settings, function, &left.item(index / shape[1]), &right.item(index % shape[1]))
        });
        let actual =
            outer(settings, function, &left, &right).map(Option::unwrap).map_err(|error| error.kind());
        assert_eq!(actual, expected, "{left:?} {function:?} {right:?}");
    });
}

#[test]
fn a_roll_of_many_is_many_rolls_of_one() {
    for_cases(300, |rng, settings| {
        let shape = shape(rng, 1, 1100);
        let (limits, other) = (flat(rng, &shape), settings.clone());
        let expected = tabulate(&shape, |index| call(&other, '?', None, None, &limits.item(index)));
        assert_eq!(call(settings, '?', None, None, &limits), expected);
        let link = if expected.is_ok() { other.random_link.get() } else { Some(16807) };
        assert_eq!(settings.random_link.get(), link);
    });
}

#[test]
fn a_short_deal_is_the_start_of_a_long_one() {
    for_cases(200, |rng, settings| {
        let limit = rng.i64(1..1500);
        settings.random_link.set(Some(rng.i64(1..1 << 30)));
        let deal = |count: i64| {
            let dealt = call(&settings.clone(), '?', None, Some(&Value::Int(count)), &Value::Int(limit));
            dealt.unwrap().to_integers("").unwrap()
        };
        let (few, mut all) = (deal(rng.i64(0..=limit.min(9))), deal(limit));
        assert!(all.starts_with(&few));
        all.sort_unstable();
        assert!(all.into_iter().eq((settings.origin.unwrap()..).take(limit as usize)));
    });
}
