//! Integer and real arithmetic. A float function gives an infinity or NaN where it has no real result.

use super::Context;
use crate::array::Value;

/// Floats hold every whole number up to this size.
pub const EXACT_LIMIT: f64 = (1u64 << 53) as f64;

/// `f64::max` without its care for NaN, which would keep loops from being vectorised.
#[inline(always)]
pub fn larger<T: PartialOrd>(left: T, right: T) -> T {
    if left > right { left } else { right }
}

#[inline(always)]
pub fn smaller<T: PartialOrd>(left: T, right: T) -> T {
    if left < right { left } else { right }
}

#[inline(always)]
pub fn equal(left: f64, right: f64, tolerance: f64) -> bool {
    (left - right).abs() <= tolerance * larger(left.abs(), right.abs())
}

#[inline(always)]
pub fn less(left: f64, right: f64, tolerance: f64) -> bool {
    right - left > tolerance * larger(left.abs(), right.abs())
}

#[inline(always)]
pub fn floor(number: f64, context: Context) -> f64 {
    let nearest = number.round_ties_even();
    let scale = if context.rules.relative_floor { larger(number.abs(), 1.0) } else { 1.0 };
    nearest - if nearest - number > context.tolerance * scale { 1.0 } else { 0.0 }
}

#[inline(always)]
pub fn divide(left: f64, right: f64) -> f64 {
    if (left == 0.0) & (right == 0.0) { 1.0 } else { left / right }
}

/// An integer if the division is exact. `None` if `right` is 0.
#[inline(always)]
pub fn divide_integers(left: i64, right: i64) -> Option<Value> {
    match left.checked_rem(right) {
        Some(0) => Some(Value::Int(left / right)),
        _ => (right != 0).then(|| Value::Float(left as f64 / right as f64)),
    }
}

#[inline(always)]
pub fn integer_residue(modulus: i64, number: i64) -> i64 {
    if modulus == 0 {
        return number;
    }
    let remainder = number.wrapping_rem(modulus);
    if remainder != 0 && (remainder ^ modulus) < 0 { remainder + modulus } else { remainder }
}

/// [`residue`] without branches, and whether the quotient was too large for that.
#[inline(always)]
pub fn quick_residue(modulus: f64, number: f64, tolerance: f64) -> (f64, bool) {
    let quotient = (number / modulus).round_ties_even();
    let remainder = (-quotient).mul_add(modulus, number);
    let result = if modulus == 0.0 { number } else { settle(modulus, number, remainder, tolerance) };
    (result, (modulus != 0.0) & (quotient.abs() >= EXACT_LIMIT / 2.0))
}

pub fn residue(modulus: f64, number: f64, tolerance: f64) -> f64 {
    match quick_residue(modulus, number, tolerance) {
        (result, false) => result,
        _ => settle(modulus, number, number % modulus, tolerance),
    }
}

/// Gives an exact remainder the sign of the modulus, or makes it 0 if it is only rounding error.
#[inline(always)]
fn settle(modulus: f64, number: f64, remainder: f64, tolerance: f64) -> f64 {
    let are_integers =
        (modulus == modulus.trunc()) & (number == number.trunc()) & (number.abs() <= EXACT_LIMIT);
    let tolerance = if are_integers { 0.0 } else { tolerance };
    let result = if (remainder < 0.0) == (modulus < 0.0) { remainder } else { remainder + modulus };
    let is_noise = (remainder.abs() <= tolerance * number.abs()) | equal(result, modulus, tolerance);
    if is_noise { 0.0 } else { result }
}

#[inline]
pub fn integer_power(base: i64, exponent: i64) -> Option<i64> {
    match base {
        -1 | 1 => Some(if exponent % 2 == 0 { 1 } else { base }),
        _ => base.checked_pow(exponent.try_into().ok()?),
    }
}

#[inline]
pub fn power(base: f64, exponent: f64, context: Context) -> f64 {
    if exponent == 2.0 {
        base * base
    } else if exponent == 0.5 {
        base.sqrt()
    } else if base < 0.0 && context.rules.real_odd_roots && exponent.fract() != 0.0 {
        odd_root_sign(exponent) * (-base).powf(exponent)
    } else {
        base.powf(exponent)
    }
}

/// The real value of ¯1 to this power, if it is close to a fraction with an odd denominator.
fn odd_root_sign(exponent: f64) -> f64 {
    const LARGEST_DENOMINATOR: f64 = 1e5;
    let denominator = (1.0 / gcd(exponent, 1.0, 1e-14)).round();
    if denominator > LARGEST_DENOMINATOR || denominator % 2.0 == 0.0 {
        return f64::NAN;
    }
    if (exponent * denominator).round() % 2.0 == 0.0 { 1.0 } else { -1.0 }
}

#[inline]
pub fn logarithm(base: f64, number: f64) -> f64 {
    // The two usual bases are exact at their powers, which a quotient of logarithms is not.
    if base == 10.0 {
        number.log10()
    } else if base == 2.0 {
        number.log2()
    } else if base == 0.0 {
        f64::NAN
    } else {
        divide(number.ln(), base.ln())
    }
}

#[inline]
pub fn integer_gcd(left: i64, right: i64) -> Option<i64> {
    let (mut divisor, mut remainder) = (left.unsigned_abs(), right.unsigned_abs());
    while remainder != 0 {
        (divisor, remainder) = (remainder, divisor % remainder);
    }
    divisor.try_into().ok()
}

#[inline]
pub fn integer_lcm(left: i64, right: i64) -> Option<i64> {
    left.checked_mul(right.checked_div(integer_gcd(left, right)?).unwrap_or(0))
}

/// Euclid's algorithm, stopped when the remainder is lost in the tolerance of the arguments.
pub fn gcd(left: f64, right: f64, tolerance: f64) -> f64 {
    let (large, small) = (larger(left.abs(), right.abs()), smaller(left.abs(), right.abs()));
    if small == 0.0 {
        return large;
    }
    let are_whole = large.fract() == 0.0 && small.fract() == 0.0;
    let noise = if are_whole { 0.0 } else { tolerance * large };
    let (mut divisor, mut remainder) = (small, libm::remainder(large, small).abs());
    while remainder > noise {
        (divisor, remainder) = (remainder, libm::remainder(divisor, remainder).abs());
    }
    // Each step magnifies rounding error, so the answer is taken afresh from an argument.
    let multiple = (small / divisor).round();
    if are_whole || !multiple.is_finite() { divisor } else { small / multiple }
}

pub fn lcm(left: f64, right: f64, tolerance: f64) -> f64 {
    if left == 0.0 || right == 0.0 { 0.0 } else { left * (right / gcd(left, right, tolerance)).round() }
}
