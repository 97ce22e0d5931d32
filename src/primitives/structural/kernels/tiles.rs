//! Transpose by vector shuffles, on processors that have them.

use super::store::Matrix;
use crate::array::Element;
use crate::runtime::Result;

/// Appends the transpose of a matrix with at least 8 rows and columns, or says that it cannot.
#[inline]
pub fn transposed<T: Element>(items: &[T], matrix: Matrix, out: &mut Vec<T>) -> Result<bool> {
    #[cfg(target_arch = "x86_64")]
    if avx2::serves::<T>() {
        // SAFETY: `serves` has checked the processor and the type.
        return unsafe { avx2::transposed(items, matrix, out) }.map(|()| true);
    }
    let _ = (items, matrix, out);
    Ok(false)
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use super::{Element, Matrix, Result};
    use crate::runtime::cpu::{Level, level};
    use crate::runtime::interrupt;

    const SIDE: usize = 8;

    /// Tiles are taken a square of this side at a time, whose pages all stay in the processor's table.
    const SQUARE: usize = 64;

    #[inline]
    pub fn serves<T>() -> bool {
        matches!(size_of::<T>(), 1 | 2 | 4 | 8) && !std::mem::needs_drop::<T>() && level() >= Level::Avx2
    }

    /// # Safety
    ///
    /// [`serves`] must hold for `T`.
    #[target_feature(enable = "avx2")]
    pub unsafe fn transposed<T: Element>(items: &[T], matrix: Matrix, out: &mut Vec<T>) -> Result<()> {
        let Matrix { start, rows, columns, row_stride } = matrix;
        assert!(rows.min(columns) >= SIDE);
        let source = items[start..start + (rows - 1) * row_stride + columns].as_ptr();
        let target = out.spare_capacity_mut()[..rows * columns].as_mut_ptr().cast::<T>();
        // The last tile along each axis overlaps the one before, so that all are full.
        let corners = |first: usize, end: usize| {
            (first..end.min(first + SQUARE)).step_by(SIDE).map(move |at| at.min(end - SIDE))
        };
        for square_left in (0..columns).step_by(SQUARE) {
            for square_top in (0..rows).step_by(SQUARE) {
                if square_top % (16 * SQUARE) == 0 {
                    interrupt::poll()?;
                }
                for left in corners(square_left, columns) {
                    for top in corners(square_top, rows) {
                        // SAFETY: the tile lies within the matrix, whose ends were checked on both sides.
                        unsafe {
                            tile(
                                source.add(top * row_stride + left),
                                row_stride,
                                target.add(left * rows + top),
                                rows,
                            )
                        };
                    }
                }
            }
        }
        // SAFETY: the tiles have covered the result with whole copies of items that own nothing.
        unsafe { out.set_len(out.len() + rows * columns) };
        Ok(())
    }

    /// Shuffles the first half of some vectors with the second. Doing so once for each binary digit
    /// of a row's number moves those digits behind the column's, which is a transpose.
    macro_rules! riffle {
        ($vectors:ident, $turns:literal, $low:ident, $high:ident) => {
            for _ in 0..$turns {
                let (before, half) = ($vectors, $vectors.len() / 2);
                for index in 0..half {
                    $vectors[2 * index] = $low(before[index], before[half + index]);
                    $vectors[2 * index + 1] = $high(before[index], before[half + index]);
                }
            }
        };
    }

    /// # Safety
    ///
    /// Both pointers must be good for [`SIDE`] rows of [`SIDE`] items, at their strides.
    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn tile<T>(from: *const T, from_stride: usize, to: *mut T, to_stride: usize) {
        // SAFETY: each load and store is unaligned, and lies within one row of the tile.
        unsafe {
            let (source, target) =
                (|row: usize| from.add(row * from_stride), |row: usize| to.add(row * to_stride));
            // A vector takes `$width` columns from each of two rows that are `$width` apart.
            macro_rules! in_halves {
                ($width:literal, $turns:literal, $low:ident, $high:ident) => {
                    for left in (0..SIDE / $width).map(|part| part * $width) {
                        for top in (0..SIDE / 2 / $width).map(|part| part * 2 * $width) {
                            let mut vectors = [_mm256_setzero_si256(); $width];
                            for (row, vector) in vectors.iter_mut().enumerate() {
                                let half = |row: usize| source(top + row).add(left).cast();
                                *vector = _mm256_loadu2_m128i(half(row + $width), half(row));
                            }
                            riffle!(vectors, $turns, $low, $high);
                            for (row, vector) in vectors.into_iter().enumerate() {
                                _mm256_storeu_si256(target(left + row).add(top).cast(), vector);
                            }
                        }
                    }
                };
            }
            match size_of::<T>() {
                8 => in_halves!(2, 1, _mm256_unpacklo_epi64, _mm256_unpackhi_epi64),
                4 => in_halves!(4, 2, _mm256_unpacklo_epi32, _mm256_unpackhi_epi32),
                2 => {
                    let mut vectors: [_; SIDE] =
                        std::array::from_fn(|row| _mm_loadu_si128(source(row).cast()));
                    riffle!(vectors, 3, _mm_unpacklo_epi16, _mm_unpackhi_epi16);
                    for (row, vector) in vectors.into_iter().enumerate() {
                        _mm_storeu_si128(target(row).cast(), vector);
                    }
                }
                _ => {
                    let load = |row: usize| _mm_loadl_epi64(source(row).cast());
                    let mut vectors: [_; SIDE / 2] =
                        std::array::from_fn(|row| _mm_unpacklo_epi8(load(row), load(row + SIDE / 2)));
                    riffle!(vectors, 2, _mm_unpacklo_epi8, _mm_unpackhi_epi8);
                    for (pair, vector) in vectors.into_iter().enumerate() {
                        _mm_storel_epi64(target(2 * pair).cast(), vector);
                        _mm_storel_epi64(target(2 * pair + 1).cast(), _mm_unpackhi_epi64(vector, vector));
                    }
                }
            }
        }
    }
}
