//! Exponential, logarithm, sine and cosine without branches or tables, so that loops over them vectorise.
//!
//! Scalars use them too, and none uses a fused multiply-add, so a result is the same for every shape
//! of argument on every processor. Each is within one unit in the last place.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_PI, LOG2_E};

/// Adding this rounds to a whole number, and leaves that number in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// `⍟2` in two parts. The first is short, so that its multiples are exact.
const LN_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];

/// `○0.5` likewise, with three short parts.
const HALF_PI: [f64; 4] = [
    1.570_796_326_734_125_6,
    6.077_100_506_303_966e-11,
    2.022_266_248_711_166_5e-21,
    8.478_427_660_368_9e-32,
];

/// Beyond this the multiples of [`HALF_PI`] are not exact.
const MAX_ANGLE: f64 = 1e6;

/// The reciprocals of the factorials of `first`, `first + step` and so on, with each `sign` times the last.
const fn taylor<const TERMS: usize>(first: usize, step: usize, sign: f64) -> [f64; TERMS] {
    let (mut terms, mut term, mut factorial, mut number, mut own_sign) = ([0.0; TERMS], 0, 1.0, 1, 1.0);
    while term < TERMS {
        while number < first + term * step {
            number += 1;
            factorial *= number as f64;
        }
        terms[term] = own_sign / factorial;
        (term, own_sign) = (term + 1, own_sign * sign);
    }
    terms
}

/// An even number of terms, lowest first, summed in pairs to halve the chain of dependent steps.
#[inline(always)]
fn polynomial<const TERMS: usize>(x: f64, terms: [f64; TERMS]) -> f64 {
    let mut sum = terms[TERMS - 2] + terms[TERMS - 1] * x;
    for pair in (0..TERMS / 2 - 1).rev() {
        sum = (terms[2 * pair] + terms[2 * pair + 1] * x) + sum * (x * x);
    }
    sum
}

/// A sum, and what rounding took from it.
#[inline(always)]
fn exact_sum(left: f64, right: f64) -> (f64, f64) {
    let sum = left + right;
    let share = sum - left;
    (sum, (left - (sum - share)) + (right - share))
}

/// Likewise, where `large` is 0 or no smaller than `small`.
#[inline(always)]
fn ordered_sum(large: f64, small: f64) -> (f64, f64) {
    let sum = large + small;
    (sum, (large - sum) + small)
}

/// Two to a whole power, which has had [`ROUNDER`] added.
#[inline(always)]
fn power_of_two(rounded: f64) -> f64 {
    f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52)
}

#[inline(always)]
pub fn exp(x: f64) -> f64 {
    let x = x.clamp(-750.0, 710.0);
    let doublings = (x * LOG2_E + ROUNDER) - ROUNDER;
    let (rest, lost) = ordered_sum(x - doublings * LN_2[0], -doublings * LN_2[1]);
    let curve = rest * rest * polynomial(rest, const { taylor::<12>(2, 1, 1.0) });
    let (line, carry) = ordered_sum(1.0, rest);
    // Scaling in two steps reaches both the subnormals and the largest floats.
    let half = doublings * 0.5 + ROUNDER;
    let other_half = (doublings - (half - ROUNDER)) + ROUNDER;
    (line + ((carry + lost * line) + curve)) * power_of_two(half) * power_of_two(other_half)
}

/// NaN unless `x` is positive.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    const TERMS: [f64; 10] = {
        let (mut terms, mut term) = ([0.0; 10], 0);
        while term < terms.len() {
            terms[term] = 2.0 / (2 * term + 3) as f64;
            term += 1;
        }
        terms
    };
    let (scale, bias) = if x < f64::MIN_POSITIVE { ((1u64 << 54) as f64, 1077.0) } else { (1.0, 1023.0) };
    // The offset moves the step between exponents, so that the fraction lies within a root of 2 of 1.
    let bits = (x * scale).to_bits().wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let exponent = f64::from_bits(ROUNDER.to_bits() | bits >> 52) - (ROUNDER + bias);
    let excess = f64::from_bits((bits & ((1 << 52) - 1)) + FRAC_1_SQRT_2.to_bits()) - 1.0;
    // `⍟1+excess` is twice the inverse hyperbolic tangent of this ratio.
    let (ratio, half_square) = (excess / (2.0 + excess), 0.5 * excess * excess);
    let series = ratio * (half_square + ratio * ratio * polynomial(ratio * ratio, TERMS));
    let (line, carry) = ordered_sum(exponent * LN_2[0], excess);
    let result = line + ((carry + (series + exponent * LN_2[1])) - half_square);
    if x > 0.0 { result } else { f64::NAN }
}

/// The sine of an angle that is some quarter turns more than `x`. NaN beyond [`MAX_ANGLE`].
#[inline(always)]
pub fn quick_sine(x: f64, quarters: u64) -> f64 {
    let rounded = x * FRAC_2_PI + ROUNDER;
    let (count, quarter) = (rounded - ROUNDER, rounded.to_bits().wrapping_add(quarters));
    let (rest, first_loss) = exact_sum(x - count * HALF_PI[0], -count * HALF_PI[1]);
    let (rest, second_loss) = exact_sum(rest, -count * HALF_PI[2]);
    let (lost, square) = ((first_loss + second_loss) - count * HALF_PI[3], rest * rest);
    let (parabola, carry) = ordered_sum(1.0, -0.5 * square);
    let sine =
        rest + (lost * parabola - rest * square * polynomial(square, const { taylor::<8>(3, 2, -1.0) }));
    let curve = square * square * polynomial(square, const { taylor::<8>(4, 2, -1.0) });
    let cosine = parabola + (carry + (curve - rest * lost));
    let size = if quarter & 1 == 0 { sine } else { cosine };
    if x.abs() <= MAX_ANGLE { f64::from_bits(size.to_bits() ^ (quarter & 2) << 62) } else { f64::NAN }
}

pub fn sin(x: f64) -> f64 {
    if x.abs() <= MAX_ANGLE { quick_sine(x, 0) } else { x.sin() }
}

pub fn cos(x: f64) -> f64 {
    if x.abs() <= MAX_ANGLE { quick_sine(x, 1) } else { x.cos() }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{E, FRAC_PI_2, PI};

    use super::*;
    use crate::array::testing::for_seeds;

    #[track_caller]
    fn assert_neighbours(ours: fn(f64) -> f64, theirs: fn(f64) -> f64, x: f64) {
        assert!(ours(x).to_bits().abs_diff(theirs(x).to_bits()) <= 1, "{x:e}: {} {}", ours(x), theirs(x));
    }

    #[test]
    fn each_is_within_a_unit_of_the_standard_library() {
        for_seeds(20_000, |rng| {
            let x = (rng.f64() - 0.5) * 2f64.powi(rng.i32(-30..24));
            let near_a_zero = f64::from(rng.i32(-600_000..600_000)) * FRAC_PI_2;
            for x in [x, near_a_zero, (rng.f64() - 0.5) * 1500.0] {
                assert_neighbours(exp, f64::exp, x);
                assert_neighbours(sin, f64::sin, x);
                assert_neighbours(cos, f64::cos, x);
            }
            for x in [x.abs(), 1.0 + x.abs(), 1.0 / (1.0 + x.abs()), f64::from_bits(rng.u64(1..0x7ff << 52))]
            {
                assert_neighbours(ln, f64::ln, x);
            }
        });
    }

    #[test]
    fn familiar_values_are_exact() {
        assert_eq!([exp(0.0), exp(1.0), ln(1.0), ln(E), ln(2.0)], [1.0, E, 0.0, 1.0, 2f64.ln()]);
        assert_eq!([sin(0.0), sin(FRAC_PI_2), sin(PI), cos(0.0), cos(PI)], [0.0, 1.0, PI.sin(), 1.0, -1.0]);
        assert_eq!([exp(-1e300), exp(1e300), ln(5e-324)], [0.0, f64::INFINITY, 5e-324f64.ln()]);
        assert!(ln(0.0).is_nan() && ln(-1.0).is_nan());
    }
}
