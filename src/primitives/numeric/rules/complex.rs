//! Complex arithmetic that APL defines in its own way.

use super::{Context, real};
use crate::array::Complex;

#[inline]
pub fn equal(left: Complex, right: Complex, tolerance: f64) -> bool {
    if left.im == 0.0 && right.im == 0.0 {
        return real::equal(left.re, right.re, tolerance);
    }
    // A magnitude is less than twice the larger part, and that settles most pairs.
    let part = |number: Complex| real::larger(number.re.abs(), number.im.abs());
    part(left - right) <= 2.0 * tolerance * real::larger(part(left), part(right))
        && are_near(left, right, tolerance)
}

fn are_near(left: Complex, right: Complex, tolerance: f64) -> bool {
    // Halved, so that no magnitude overflows.
    let (left, right) = (left * 0.5, right * 0.5);
    (left - right).norm() <= tolerance * left.norm().max(right.norm())
}

/// Smith's division, which does not square the divisor and so does not overflow early.
#[inline]
pub fn divide(left: Complex, right: Complex) -> Complex {
    if right.re.abs() >= right.im.abs() {
        let ratio = right.im / right.re;
        Complex::new(left.re + left.im * ratio, left.im - left.re * ratio) / (right.re + right.im * ratio)
    } else {
        let ratio = right.re / right.im;
        Complex::new(left.re * ratio + left.im, left.im * ratio - left.re) / (right.re * ratio + right.im)
    }
}

/// McDonnell's floor: a Gaussian integer less than 1 away.
pub fn floor(number: Complex, context: Context) -> Complex {
    let corner = Complex::new(real::floor(number.re, context), real::floor(number.im, context));
    let Complex { re: across, im: up } = number - corner;
    if across + up < 1.0 - context.tolerance {
        corner
    } else if across >= up - context.tolerance {
        corner + 1.0
    } else {
        corner + Complex::I
    }
}

pub fn nearest(number: Complex) -> Complex {
    Complex::new(number.re.round(), number.im.round())
}

pub fn residue(modulus: Complex, number: Complex, context: Context) -> Complex {
    if modulus == Complex::ZERO {
        return number;
    }
    let quotient = divide(number, modulus);
    if equal(quotient, nearest(quotient), context.tolerance) {
        return Complex::ZERO;
    }
    number - modulus * floor(quotient, context)
}

/// The greatest common divisor in the first quadrant.
pub fn gcd(left: Complex, right: Complex, tolerance: f64) -> Complex {
    let noise = tolerance.max(f64::EPSILON) * left.norm().max(right.norm());
    let (mut divisor, mut remainder) = (left, right);
    while remainder.norm() > noise {
        (divisor, remainder) = (remainder, divisor - remainder * nearest(divide(divisor, remainder)));
    }
    let quarter_turns = std::iter::successors(Some(divisor), |number| Some(number * Complex::I));
    quarter_turns.take(4).find(|number| number.re > 0.0 && number.im >= 0.0).unwrap_or(divisor)
}

pub fn lcm(left: Complex, right: Complex, tolerance: f64) -> Complex {
    left * nearest(divide(right, gcd(left, right, tolerance)))
}

/// A part too small to have survived beside the other is rounding error: `*○0J1` is `¯1`.
pub fn tidy(number: Complex) -> Complex {
    let keep = |part: f64, other: f64| if part.abs() < other.abs() * 2.0 * f64::EPSILON { 0.0 } else { part };
    Complex::new(keep(number.re, number.im), keep(number.im, number.re))
}

pub fn power(base: Complex, exponent: Complex) -> Complex {
    const LARGEST_REPEATED_PRODUCT: f64 = 1024.0;
    if base == Complex::ZERO {
        return if exponent.re > 0.0 { base } else { f64::NAN.into() };
    }
    match exponent {
        Complex { re: 0.5, im: 0.0 } => base.sqrt(),
        Complex { re, im: 0.0 } if re.fract() == 0.0 && re.abs() <= LARGEST_REPEATED_PRODUCT => {
            let factor = if re < 0.0 { divide(Complex::ONE, base) } else { base };
            factor.powu(re.abs() as u32)
        }
        _ => tidy((exponent * base.ln()).exp()),
    }
}

/// Drops the sign of a zero part, which would otherwise choose a side of a branch cut.
pub fn unsigned_zeros(number: Complex) -> Complex {
    number + Complex::ZERO
}
