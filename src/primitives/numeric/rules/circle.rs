//! The circle functions, `¯12○` to `12○`.

use super::complex::{divide, tidy, unsigned_zeros};
use super::{Context, elementary};
use crate::array::Complex;

pub const SELECTORS: std::ops::RangeInclusive<i64> = -12..=12;

/// The function on real numbers. It gives NaN where the result is complex.
pub fn real(selector: i64, context: Context) -> fn(f64) -> f64 {
    match selector {
        0 => |x| ((1.0 - x) * (1.0 + x)).sqrt(),
        1 => elementary::sin,
        2 => elementary::cos,
        3 => f64::tan,
        4 => |x| x.hypot(1.0),
        5 => f64::sinh,
        6 => f64::cosh,
        7 => f64::tanh,
        9 | -9 | -10 => |x| x,
        10 => f64::abs,
        11 => |_| 0.0,
        12 => |x| if x < 0.0 { std::f64::consts::PI } else { 0.0 },
        -1 => f64::asin,
        -2 => f64::acos,
        -3 => f64::atan,
        -4 if context.rules.signed_pythagorean => |x| leg(x).copysign(x),
        -4 => leg,
        -5 => libm::asinh,
        -6 => |x| if x < 1.0 { f64::NAN } else { libm::acosh(x) },
        -7 => libm::atanh,
        _ => |_| f64::NAN,
    }
}

/// The square root of one less than the square.
fn leg(x: f64) -> f64 {
    const ONE_IS_LOST: f64 = 1e9;
    if x.abs() > ONE_IS_LOST { x.abs() } else { ((x - 1.0) * (x + 1.0)).sqrt() }
}

pub fn complex(selector: i64, z: Complex) -> Complex {
    let root = |z: Complex| unsigned_zeros(z).sqrt();
    match selector {
        0 => root(1.0 - z * z),
        1 => tidy(z.sin()),
        2 => tidy(z.cos()),
        3 => -Complex::I * tanh(Complex::I * z),
        4 => root(1.0 + z * z),
        5 => tidy(z.sinh()),
        6 => tidy(z.cosh()),
        7 => tanh(z),
        8 => root(-1.0 - z * z),
        9 => z.re.into(),
        10 => z.norm().into(),
        11 => z.im.into(),
        12 => z.arg().into(),
        -1 => asin(z),
        -2 => std::f64::consts::FRAC_PI_2 - asin(z),
        -3 => -Complex::I * atanh(Complex::I * z),
        -4 => root(z - 1.0) * root(z + 1.0),
        -5 => -Complex::I * asin(Complex::I * z),
        -6 => tidy(2.0 * (root((z + 1.0) / 2.0) + root((z - 1.0) / 2.0)).ln()),
        -7 => atanh(z),
        -8 => -root(-1.0 - z * z),
        -9 => z,
        -10 => z.conj(),
        -11 => Complex::I * z,
        _ => tidy((Complex::I * z).exp()),
    }
}

fn tanh(z: Complex) -> Complex {
    const SATURATED: f64 = 20.0;
    if z.re.abs() > SATURATED { z.re.signum().into() } else { tidy(divide(z.sinh(), z.cosh())) }
}

/// Kahan's form, which keeps its accuracy far from 0.
fn asin(z: Complex) -> Complex {
    let (below, above) = (unsigned_zeros(1.0 - z).sqrt(), unsigned_zeros(1.0 + z).sqrt());
    Complex::new(z.re.atan2((below * above).re), libm::asinh((below.conj() * above).im))
}

fn atanh(z: Complex) -> Complex {
    tidy((unsigned_zeros(1.0 + z).ln() - unsigned_zeros(1.0 - z).ln()) / 2.0)
}
