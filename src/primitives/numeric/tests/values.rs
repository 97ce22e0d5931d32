//! The rules themselves, against identities of mathematics.

use super::*;
use crate::array::Complex;

fn apply(settings: &Settings, left: impl Into<Complex>, glyph: char, right: impl Into<Complex>) -> Complex {
    let (left, right) = (Value::from(left.into()), Value::from(right.into()));
    call(settings, glyph, None, Some(&left), &right).unwrap().as_complex().unwrap()
}

fn any_number(rng: &mut Rng) -> Complex {
    let mut part = || 6.0 * rng.f64() - 3.0;
    let (re, im) = (part(), part());
    Complex::new(re, if rng.bool() { im } else { 0.0 })
}

#[track_caller]
fn assert_near(actual: Complex, expected: Complex, case: impl Debug) {
    assert!(
        (actual - expected).norm() <= 1e-9 * expected.norm().max(1.0),
        "{actual} for {expected} in {case:?}"
    );
}

#[test]
fn each_circle_function_undoes_its_inverse() {
    for_cases(500, |rng, settings| {
        let (selector, number) = (pick(rng, &[1.0, 2.0, 3.0, 5.0, 6.0, 7.0]), any_number(rng));
        let inverse = apply(settings, -selector, '○', number);
        assert_near(apply(settings, selector, '○', inverse), number, selector);
    });
}

#[test]
fn power_undoes_logarithm() {
    for_cases(500, |rng, _| {
        let (settings, base, number) = (&Settings::default(), any_number(rng), any_number(rng));
        assert_near(apply(settings, base, '*', apply(settings, base, '⍟', number)), number, base);
    });
}

#[test]
fn binomials_follow_pascals_rule() {
    for_cases(500, |rng, settings| {
        let (chosen, total) = match rng.bool() {
            true => (any_number(rng), any_number(rng)),
            false => (f64::from(rng.i8(1..9)).into(), f64::from(rng.i8(-9..9)).into()),
        };
        let sum = apply(settings, chosen - 1.0, '!', total) + apply(settings, chosen, '!', total);
        assert_near(apply(settings, chosen, '!', total + 1.0), sum, (chosen, total));
    });
}

#[test]
fn a_residue_is_smaller_than_its_modulus_and_leaves_a_multiple() {
    for_cases(500, |rng, settings| {
        let (modulus, number) = (any_number(rng), any_number(rng));
        let residue = apply(settings, modulus, '|', number);
        let multiple = (number - residue) / modulus;
        assert!(residue.norm() < modulus.norm());
        assert_near(multiple, Complex::new(multiple.re.round(), multiple.im.round()), (modulus, number));
    });
}

#[test]
fn whole_floats_give_what_integers_give() {
    let settings = Settings::default();
    for (left, right) in (-12..=60).flat_map(|left| (-12..=60).map(move |right| (left, right))) {
        for function in DYADIC_GLYPHS.chars().filter_map(Scalar::of) {
            let exact = rule(&settings, function, &Value::Int(left), &Value::Int(right));
            let float = rule(&settings, function, &Value::Float(left as f64), &Value::Float(right as f64));
            if exact.as_ref().is_ok_and(|exact| largest(exact) > 9e15) {
                assert_close(&float, &exact, 0.0, (left, function, right));
            } else {
                assert_eq!(float, exact, "{left} {function:?} {right}");
            }
        }
    }
}
