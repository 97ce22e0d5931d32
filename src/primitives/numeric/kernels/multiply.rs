//! Products of float matrices.

use super::fold::{SUMS, total};
use super::lane;
use crate::runtime::cpu::vectorised;
use crate::runtime::{Result, interrupt};

/// The sizes of a product: `rows` by `depth` times `depth` by `columns`.
#[derive(Clone, Copy, Debug)]
pub struct Sizes {
    pub rows: usize,
    pub depth: usize,
    pub columns: usize,
}

/// A matrix whose rows start `stride` items apart.
#[derive(Clone, Copy)]
pub struct Strided<Items> {
    pub items: Items,
    pub stride: usize,
}

/// Adds `scale` times the product of `left` and `right` to `target`.
pub fn add_product(
    sizes: Sizes,
    scale: f64,
    left: Strided<&[f64]>,
    right: Strided<&[f64]>,
    target: Strided<&mut [f64]>,
) -> Result<()> {
    /// The side of the cubes of work between looks for an interrupt.
    const TILE: usize = 512;
    for rows in lane::ranges(sizes.rows, TILE) {
        for columns in lane::ranges(sizes.columns, TILE) {
            for depth in lane::ranges(sizes.depth, TILE) {
                interrupt::poll()?;
                assert!(columns.len() <= target.stride);
                let left_tile = &left.items
                    [rows.start * left.stride + depth.start..(rows.end - 1) * left.stride + depth.end];
                let right_tile = &right.items[depth.start * right.stride + columns.start
                    ..(depth.end - 1) * right.stride + columns.end];
                let target_tile = &mut target.items[rows.start * target.stride + columns.start
                    ..(rows.end - 1) * target.stride + columns.end];
                // SAFETY: each tile was sliced from its first item to its last, so every access is
                // in bounds. The target is borrowed uniquely, and its rows do not overlap.
                unsafe {
                    matrixmultiply::dgemm(
                        rows.len(),
                        depth.len(),
                        columns.len(),
                        scale,
                        left_tile.as_ptr(),
                        left.stride as isize,
                        1,
                        right_tile.as_ptr(),
                        right.stride as isize,
                        1,
                        1.0,
                        target_tile.as_mut_ptr(),
                        target.stride as isize,
                        1,
                    );
                }
            }
        }
    }
    Ok(())
}

/// Sets `target`, which is all zeros, to the product of two packed matrices.
pub fn product(sizes: Sizes, left: &[f64], right: &[f64], target: &mut [f64]) -> Result<()> {
    let Sizes { rows, depth, columns } = sizes;
    // Repacking the arguments for the blocked product pays only if each item is used many times.
    if rows >= 4 && columns > 1 && rows * depth * columns > 512 {
        let (left, right) =
            (Strided { items: left, stride: depth }, Strided { items: right, stride: columns });
        return add_product(sizes, 1.0, left, right, Strided { items: target, stride: columns });
    }
    for (index, (row, sums)) in left.chunks_exact(depth).zip(target.chunks_exact_mut(columns)).enumerate() {
        lane::poll_over(&(index * right.len()..(index + 1) * right.len()))?;
        vectorised(
            #[inline(always)]
            move || {
                if let [sum] = sums {
                    *sum = dot(row, right);
                    return;
                }
                for (&factor, terms) in row.iter().zip(right.chunks_exact(columns)).rev() {
                    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
                }
            },
        );
    }
    Ok(())
}

#[inline(always)]
pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left_groups, left_rest), (right_groups, right_rest)) =
        (left.as_chunks::<SUMS>(), right.as_chunks::<SUMS>());
    let rest = left_rest.iter().zip(right_rest).rfold(0.0, |sum, (x, y)| x * y + sum);
    if left_groups.is_empty() {
        return rest;
    }
    let mut sums = [0.0; SUMS];
    for (left, right) in left_groups.iter().zip(right_groups) {
        for lane in 0..SUMS {
            sums[lane] += left[lane] * right[lane];
        }
    }
    total(sums) + rest
}
