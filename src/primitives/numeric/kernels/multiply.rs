//! Products of float matrices.

use super::fold::{SUMS, total};
use super::lane;
use crate::runtime::cpu::vectorised;
use crate::runtime::{Result, interrupt, threads};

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

/// Adds the product of `left` and `right` to `target`, times a `scale` of 1 or ¯1.
pub fn add_product(
    sizes: Sizes,
    scale: f64,
    left: Strided<&[f64]>,
    right: Strided<&[f64]>,
    target: Strided<&mut [f64]>,
) -> Result<()> {
    // Each band of rows packs the right argument for itself, so bands are few and deep.
    const LEAST_ROWS: usize = if cfg!(test) { 4 } else { 32 };
    let bands = threads::worth(sizes.rows * sizes.depth * sizes.columns).min(sizes.rows / LEAST_ROWS);
    if bands < 2 {
        return add_band(sizes, scale, left, right, target);
    }
    let (rows, stride) = (sizes.rows.div_ceil(bands), target.stride);
    let items = &mut target.items[..(sizes.rows - 1) * stride + sizes.columns];
    let outcome = threads::for_each(items.chunks_mut(rows * stride).enumerate(), |(band, items)| {
        let left = Strided { items: &left.items[band * rows * left.stride..], ..left };
        let sizes = Sizes { rows: rows.min(sizes.rows - band * rows), ..sizes };
        add_band(sizes, scale, left, right, Strided { items, stride }).map(|()| true)
    });
    outcome.map(drop)
}

fn add_band(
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::array::testing::for_seeds;

    #[test]
    fn a_product_is_the_same_in_bands_as_whole() {
        for_seeds(30, |rng| {
            let sizes = Sizes { rows: rng.usize(1..50), depth: rng.usize(1..40), columns: rng.usize(1..40) };
            let [left, right, mut banded] =
                [(); 3].map(|()| (0..2000).map(|_| rng.f64()).collect::<Vec<f64>>());
            let [left, right] = [&left[..], &right].map(|items| Strided { items, stride: 40 });
            let mut whole = banded.clone();
            add_product(sizes, -1.0, left, right, Strided { items: &mut banded, stride: 40 }).unwrap();
            add_band(sizes, -1.0, left, right, Strided { items: &mut whole, stride: 40 }).unwrap();
            assert_eq!(banded, whole);
        });
    }
}
