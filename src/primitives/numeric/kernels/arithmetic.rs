//! `+ - × ⌈ ⌊` in each lane, and the widening of a loop that overflows.

use super::lane::{Lane, with_integer_lane};
use crate::array::{Complex, Data, Kind};
use crate::primitives::numeric::Scalar;
use crate::primitives::numeric::rules::real::{larger, smaller};
use crate::runtime::Result;

/// Each operation also says whether it overflowed, in a way that compilers vectorise.
pub trait Real: Lane + PartialOrd {
    fn plus(self, other: Self) -> (Self, bool);

    fn minus(self, other: Self) -> (Self, bool);

    fn times(self, other: Self) -> (Self, bool);
}

macro_rules! integers {
    ($($type:ty, $double:ty;)*) => {$(
        impl Real for $type {
            #[inline(always)]
            fn plus(self, other: Self) -> (Self, bool) {
                let sum = self.wrapping_add(other);
                (sum, (sum ^ self) & (sum ^ other) < 0)
            }

            #[inline(always)]
            fn minus(self, other: Self) -> (Self, bool) {
                let difference = self.wrapping_sub(other);
                (difference, (self ^ other) & (self ^ difference) < 0)
            }

            #[inline(always)]
            fn times(self, other: Self) -> (Self, bool) {
                let product = <$double>::from(self) * <$double>::from(other);
                (product as Self, <$double>::from(product as Self) != product)
            }
        }
    )*};
}

integers! { i8, i16; i16, i32; i32, i64; i64, i128; }

/// A float, and whether it is out of range.
#[inline(always)]
pub fn checked(number: f64) -> (f64, bool) {
    (number, !number.is_finite())
}

#[inline(always)]
pub fn checked_complex(number: Complex) -> (Complex, bool) {
    (number, !(number.re.is_finite() & number.im.is_finite()))
}

impl Real for f64 {
    #[inline(always)]
    fn plus(self, other: f64) -> (f64, bool) {
        checked(self + other)
    }

    #[inline(always)]
    fn minus(self, other: f64) -> (f64, bool) {
        checked(self - other)
    }

    #[inline(always)]
    fn times(self, other: f64) -> (f64, bool) {
        checked(self * other)
    }
}

/// A dyadic function on lanes, which also says whether it failed.
pub trait Step<T, U = T>: Fn(T, T) -> (U, bool) + Copy + Sync {}

impl<T, U, F: Fn(T, T) -> (U, bool) + Copy + Sync> Step<T, U> for F {}

/// A loop that can run in any lane, with any step.
pub trait Loop {
    /// `None` if some step failed.
    fn run<T: Lane>(&self, step: impl Step<T>) -> Result<Option<Vec<T>>>;
}

/// Runs a loop in the lane of `kind`, and again in each wider integer lane while it overflows.
/// Widths double, so the failed attempts together cost less than the last.
pub fn widening(function: Scalar, kind: Kind, job: &impl Loop) -> Result<Option<Data>> {
    match kind {
        Kind::Float => return in_lane::<f64>(function, job),
        Kind::Complex => return in_complex_lane(function, job),
        _ => {}
    }
    for lane in [Kind::I8, Kind::I16, Kind::I32, Kind::I64].into_iter().filter(|&lane| lane >= kind) {
        if let Some(data) = with_integer_lane!(lane, T => in_lane::<T>(function, job))? {
            return Ok(Some(data));
        }
    }
    Ok(None)
}

fn in_lane<T: Real>(function: Scalar, job: &impl Loop) -> Result<Option<Data>> {
    let items = match function {
        Scalar::Add => job.run(T::plus),
        Scalar::Subtract => job.run(T::minus),
        Scalar::Multiply => job.run(T::times),
        Scalar::Maximum => job.run(|left: T, right| (larger(left, right), false)),
        Scalar::Minimum => job.run(|left: T, right| (smaller(left, right), false)),
        _ => Ok(None),
    };
    Ok(items?.map(T::store))
}

fn in_complex_lane(function: Scalar, job: &impl Loop) -> Result<Option<Data>> {
    let items = match function {
        Scalar::Add => job.run(|left: Complex, right| checked_complex(left + right)),
        Scalar::Subtract => job.run(|left: Complex, right| checked_complex(left - right)),
        Scalar::Multiply => job.run(|left: Complex, right| checked_complex(left * right)),
        _ => Ok(None),
    };
    Ok(items?.map(Complex::store))
}

/// The function among those that [`widening`] runs that does the same as this on items of `kind`.
pub fn equivalent(function: Scalar, kind: Kind) -> Option<Scalar> {
    use Scalar::*;
    match function {
        And if kind == Kind::Bits => Some(Minimum),
        Or if kind == Kind::Bits => Some(Maximum),
        Add | Subtract | Multiply if kind.is_numeric() => Some(function),
        Maximum | Minimum if kind <= Kind::Float => Some(function),
        _ => None,
    }
}
