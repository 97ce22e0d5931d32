//! The arithmetic that solving needs, for real and for complex numbers.

use std::ops::{Add, Mul, Neg, Sub};

use crate::array::Complex;
use crate::primitives::numeric::kernels::lane::Lane;
use crate::primitives::numeric::kernels::multiply::{self, Sizes, Strided};
use crate::primitives::numeric::rules::complex;
use crate::runtime::cpu::vectorised;
use crate::runtime::{Result, interrupt};

pub trait Field:
    Lane
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Mul<f64, Output = Self>
    + Neg<Output = Self>
{
    fn size(self) -> f64;

    fn conjugate(self) -> Self;

    fn over(self, divisor: Self) -> Self;

    /// The sum of products, with the left conjugated.
    fn dot(left: &[Self], right: &[Self]) -> Self;

    /// Subtracts the product of `left` and `right` from `target`.
    fn subtract_product(
        sizes: Sizes,
        left: Strided<&[Self]>,
        right: Strided<&[Self]>,
        target: Strided<&mut [Self]>,
    ) -> Result<()>;
}

impl Field for f64 {
    #[inline]
    fn size(self) -> f64 {
        self.abs()
    }

    fn conjugate(self) -> f64 {
        self
    }

    #[inline]
    fn over(self, divisor: f64) -> f64 {
        self / divisor
    }

    fn dot(left: &[f64], right: &[f64]) -> f64 {
        vectorised(
            #[inline(always)]
            || multiply::dot(left, right),
        )
    }

    fn subtract_product(
        sizes: Sizes,
        left: Strided<&[f64]>,
        right: Strided<&[f64]>,
        target: Strided<&mut [f64]>,
    ) -> Result<()> {
        multiply::add_product(sizes, -1.0, left, right, target)
    }
}

impl Field for Complex {
    fn size(self) -> f64 {
        self.norm()
    }

    fn conjugate(self) -> Complex {
        self.conj()
    }

    fn over(self, divisor: Complex) -> Complex {
        complex::divide(self, divisor)
    }

    fn dot(left: &[Complex], right: &[Complex]) -> Complex {
        left.iter().zip(right).map(|(x, y)| x.conj() * y).sum()
    }

    fn subtract_product(
        sizes: Sizes,
        left: Strided<&[Complex]>,
        right: Strided<&[Complex]>,
        target: Strided<&mut [Complex]>,
    ) -> Result<()> {
        for row in 0..sizes.rows {
            interrupt::poll()?;
            let sums = &mut target.items[row * target.stride..][..sizes.columns];
            for (index, &factor) in left.items[row * left.stride..][..sizes.depth].iter().enumerate() {
                subtract_multiple(sums, factor, &right.items[index * right.stride..]);
            }
        }
        Ok(())
    }
}

/// Subtracts `factor` times `source` from `target`, as far as the shorter goes.
#[inline]
pub fn subtract_multiple<T: Field>(target: &mut [T], factor: T, source: &[T]) {
    vectorised(
        #[inline(always)]
        move || target.iter_mut().zip(source).for_each(|(slot, &item)| *slot = *slot - factor * item),
    );
}

pub fn largest_size<T: Field>(items: &[T]) -> f64 {
    items.iter().map(|item| item.size()).fold(0.0, crate::primitives::numeric::rules::real::larger)
}

/// The power of two that brings a size near 1. Scaling by it loses nothing.
pub fn balancing_scale(size: f64) -> f64 {
    libm::scalbn(1.0, -libm::frexp(size).1.clamp(-1000, 1000))
}
