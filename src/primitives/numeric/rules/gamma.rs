//! Factorials and binomials, by way of the gamma function.

use std::f64::consts::PI;

use super::real::EXACT_LIMIT;
use crate::array::Complex;

pub fn is_negative_integer(number: f64) -> bool {
    number < 0.0 && number.fract() == 0.0
}

pub fn integer_factorial(number: i64) -> Option<i64> {
    (number >= 0).then(|| (1..=number).try_fold(1, i64::checked_mul))?
}

pub fn factorial(number: f64) -> f64 {
    libm::tgamma(number + 1.0)
}

/// The binomial of whole numbers as a sign, and the ways to choose some things from a total.
/// Negative arguments follow the limits of the gamma function's poles.
fn as_choice(chosen: f64, total: f64) -> (f64, f64, f64) {
    let sign = |exponent: f64| if exponent % 2.0 == 0.0 { 1.0 } else { -1.0 };
    let (sign, chosen, total) = match (chosen < 0.0, total < 0.0, total < chosen) {
        (false, false, false) => (1.0, chosen, total),
        (false, true, _) => (sign(chosen), chosen, chosen - total - 1.0),
        (true, true, false) => (sign(total - chosen), -total - 1.0, -chosen - 1.0),
        _ => (0.0, 0.0, 0.0),
    };
    (sign, chosen.min(total - chosen), total)
}

pub fn integer_binomial(chosen: i64, total: i64) -> Option<i64> {
    let (sign, chosen, total) = if (0..=total).contains(&chosen) {
        (1, chosen.min(total - chosen), total)
    } else {
        let (sign, chosen, total) = as_choice(chosen as f64, total as f64);
        (total < EXACT_LIMIT).then_some((sign as i64, chosen as i64, total as i64))?
    };
    // The count at least doubles each turn, so this soon ends or overflows.
    let ways = (1..=chosen).try_fold(1i64, |ways, turn| {
        (i128::from(ways) * i128::from(total - chosen + turn) / i128::from(turn)).try_into().ok()
    });
    Some(sign * ways?)
}

pub fn binomial(chosen: f64, total: f64) -> f64 {
    const LONGEST_PRODUCT: f64 = 1100.0;
    let product = |chosen: f64, total: f64| {
        (1..=chosen as u32).map(f64::from).fold(1.0, |ways, turn| ways * ((total - chosen + turn) / turn))
    };
    if chosen.fract() == 0.0 && total.fract() == 0.0 {
        // A product of floats would round each step.
        if chosen.abs().max(total.abs()) < EXACT_LIMIT
            && let Some(ways) = integer_binomial(chosen as i64, total as i64)
        {
            return ways as f64;
        }
        let (sign, chosen, total) = as_choice(chosen, total);
        return if chosen > LONGEST_PRODUCT { f64::INFINITY } else { sign * product(chosen, total).round() };
    }
    if is_negative_integer(total) {
        return f64::NAN;
    }
    if is_negative_integer(chosen) || is_negative_integer(total - chosen) {
        return 0.0;
    }
    let direct = factorial(total) / factorial(chosen) / factorial(total - chosen);
    if direct.is_normal() {
        return direct;
    }
    if chosen.fract() == 0.0 && chosen <= LONGEST_PRODUCT {
        return product(chosen, total);
    }
    let [(top, a), (left, b), (right, c)] = [total, chosen, total - chosen].map(|x| libm::lgamma_r(x + 1.0));
    f64::from(a * b * c) * (top - left - right).exp()
}

/// A logarithm of `!z`, by Stirling's series once `z` has been stepped far enough from 0.
fn log_factorial(z: Complex) -> Complex {
    const FAR_ENOUGH: f64 = 12.0;
    const SERIES: [f64; 6] =
        [1.0 / 12.0, -1.0 / 360.0, 1.0 / 1260.0, -1.0 / 1680.0, 1.0 / 1188.0, -691.0 / 360360.0];
    if z.re < -0.5 {
        return (PI / (PI * (z + 1.0)).sin()).ln() - log_factorial(-z - 1.0);
    }
    let (mut far, mut steps) = (z + 1.0, Complex::ONE);
    while far.norm() < FAR_ENOUGH {
        steps *= far;
        far += 1.0;
    }
    let tail = SERIES.iter().rev().fold(Complex::ZERO, |sum, term| sum / (far * far) + term) / far;
    (far - 0.5) * far.ln() - far + (2.0 * PI).ln() / 2.0 + tail - steps.ln()
}

pub fn complex_factorial(z: Complex) -> Complex {
    log_factorial(z).exp()
}

pub fn complex_binomial(chosen: Complex, total: Complex) -> Complex {
    let is_pole = |z: Complex| z.im == 0.0 && is_negative_integer(z.re);
    if is_pole(total) {
        f64::NAN.into()
    } else if is_pole(chosen) || is_pole(total - chosen) {
        Complex::ZERO
    } else {
        (log_factorial(total) - log_factorial(chosen) - log_factorial(total - chosen)).exp()
    }
}
