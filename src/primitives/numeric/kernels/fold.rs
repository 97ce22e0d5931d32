//! Reductions of flat arrays.

use std::ops::Range;

use super::arithmetic::{self, Loop, Real, Step};
use super::lane::{self, Lane};
use super::side::Layout;
use super::{BLOCK, Packer, boolean};
use crate::array::{Bits, Data, Kind, View};
use crate::primitives::numeric::Scalar::{self, *};
use crate::runtime::cpu::vectorised;
use crate::runtime::{Result, memory, threads};

/// Rows at least this long are worth reducing with vectors, and their float sums are regrouped.
const LONG_ROW: usize = 32;

/// Reduces an array that has items, along an axis of at least two.
pub fn fold(function: Scalar, view: View<'_>, layout: Layout) -> Result<Option<Data>> {
    if layout.inner == 1 {
        let data = match view {
            View::Bits(bits) => boolean_rows(function, bits, layout)?,
            _ if layout.length >= LONG_ROW => long_rows(function, view, layout)?,
            _ => None,
        };
        if data.is_some() {
            return Ok(data);
        }
    }
    let kind = view.kind();
    let Some(function) = arithmetic::equivalent(function, kind) else { return Ok(None) };
    // With few results, a narrow lane would save nothing.
    let lane = if layout.vectors() < 8 { kind.max(Kind::I64) } else { kind };
    let data = arithmetic::widening(function, lane, &FromTheRight { view, layout })?;
    if kind == Kind::Bits && layout.vectors() > 1 { data.map(lane::narrowed).transpose() } else { Ok(data) }
}

/// Reduction as it is defined, with neighbouring vectors reduced side by side.
struct FromTheRight<'a> {
    view: View<'a>,
    layout: Layout,
}

impl Loop for FromTheRight<'_> {
    fn run<T: Lane>(&self, step: impl Step<T>) -> Result<Option<Vec<T>>> {
        let Layout { length, inner, .. } = self.layout;
        let plane = self.layout.plane();
        // Items that need no converting need not fit the nearest cache.
        let at_once = if T::slice(self.view).is_some() { 64 * BLOCK } else { 8 * BLOCK / size_of::<T>() };
        let (mut results, mut buffer) = (memory::vec(self.layout.vectors())?, Vec::new());
        for planes in lane::ranges(self.view.len(), plane * (BLOCK / plane).max(1)) {
            let mut failed = false;
            if plane <= BLOCK {
                lane::poll_over(&planes)?;
                let totals = lane::grow(&mut results, planes.len() / length);
                failed = fold_planes(lane::read(self.view, planes, &mut buffer), self.layout, totals, step);
            } else {
                let (totals, last_row) = (lane::grow(&mut results, inner), plane - inner);
                lane::convert(self.view, planes.start + last_row, totals);
                for rows in lane::ranges(last_row, inner * (at_once / inner).max(1)).rev() {
                    for part in lane::ranges(rows.len(), at_once) {
                        let start = planes.start + rows.start;
                        let range = start + part.start..start + part.end;
                        lane::poll_over(&range)?;
                        let totals = &mut totals[part.start..part.end.min(inner)];
                        failed |= fold_rows(lane::read(self.view, range, &mut buffer), totals, step);
                    }
                    if failed {
                        break;
                    }
                }
            }
            if failed {
                return Ok(None);
            }
        }
        Ok(Some(results))
    }
}

/// Folds items into a total from the right, and says whether any step failed.
#[inline(always)]
fn fold_into<'a, T: Copy + 'a>(
    items: impl DoubleEndedIterator<Item = &'a T>,
    total: T,
    step: impl Step<T>,
) -> (T, bool) {
    items.rfold((total, false), |(total, any_failed), &item| {
        let (total, failed) = step(item, total);
        (total, any_failed | failed)
    })
}

fn fold_planes<T: Copy>(items: &[T], layout: Layout, totals: &mut [T], step: impl Step<T>) -> bool {
    let mut any_failed = false;
    for (plane, totals) in items.chunks_exact(layout.plane()).zip(totals.chunks_exact_mut(layout.inner)) {
        let (rows, last) = plane.split_at(plane.len() - layout.inner);
        if let [total] = totals {
            let failed;
            (*total, failed) = fold_into(rows.iter(), last[0], step);
            any_failed |= failed;
        } else {
            totals.copy_from_slice(last);
            any_failed |= fold_rows(rows, totals, step);
        }
    }
    any_failed
}

/// Folds rows as wide as `totals` into it, the last row first.
fn fold_rows<T: Copy>(rows: &[T], totals: &mut [T], step: impl Step<T>) -> bool {
    let (width, mut any_failed) = (totals.len(), false);
    if width < 8 {
        for (column, total) in totals.iter_mut().enumerate() {
            let failed;
            (*total, failed) = fold_into(rows.chunks_exact(width).map(|row| &row[column]), *total, step);
            any_failed |= failed;
        }
        return any_failed;
    }
    vectorised(
        #[inline(always)]
        move || {
            let (width, mut any_failed) = (totals.len(), false);
            // Four rows to a pass keep more loads in flight, and store the totals less often.
            let fours = rows.rchunks_exact(4 * width);
            let rest = fours.remainder();
            for four in fours {
                let [first, second, third, fourth] = [0, 1, 2, 3].map(|row| &four[row * width..][..width]);
                for column in 0..width {
                    let (total, failed_fourth) = step(fourth[column], totals[column]);
                    let (total, failed_third) = step(third[column], total);
                    let (total, failed_second) = step(second[column], total);
                    let (total, failed_first) = step(first[column], total);
                    totals[column] = total;
                    any_failed |= failed_first | failed_second | failed_third | failed_fourth;
                }
            }
            for row in rest.rchunks_exact(width) {
                for (total, &item) in totals.iter_mut().zip(row) {
                    let (result, failed) = step(item, *total);
                    *total = result;
                    any_failed |= failed;
                }
            }
            any_failed
        },
    )
}

fn boolean_rows(function: Scalar, bits: &Bits, layout: Layout) -> Result<Option<Data>> {
    let length = layout.length;
    let decide = |holds: fn(&Bits, Range<usize>) -> bool| {
        let mut packer = Packer::new(layout.outer)?;
        for rows in lane::ranges(layout.outer, BLOCK) {
            lane::poll_over(&rows)?;
            for (flag, row) in packer.room(rows.len()).iter_mut().zip(rows) {
                *flag = holds(bits, row * length..(row + 1) * length).into();
            }
        }
        Ok(Some(packer.finish().into()))
    };
    match function {
        Or | Maximum => decide(|bits, row| boolean::contains(bits, row, true)),
        And | Minimum | Multiply => decide(|bits, row| !boolean::contains(bits, row, false)),
        NotEqual => decide(|bits, row| boolean::count_ones(bits, row) % 2 == 1),
        Equal => decide(|bits, row| (row.len() - boolean::count_ones(bits, row)).is_multiple_of(2)),
        Add => {
            let mut counts = memory::vec(layout.outer)?;
            for rows in lane::ranges(layout.outer, BLOCK) {
                lane::poll_over(&rows)?;
                let counts = lane::grow(&mut counts, rows.len());
                vectorised(
                    #[inline(always)]
                    move || {
                        for (count, row) in counts.iter_mut().zip(rows) {
                            *count = boolean::count_ones(bits, row * length..(row + 1) * length) as i64;
                        }
                    },
                );
            }
            if layout.outer > 1 { lane::narrowed(counts.into()).map(Some) } else { Ok(Some(counts.into())) }
        }
        _ => Ok(None),
    }
}

fn long_rows(function: Scalar, view: View<'_>, layout: Layout) -> Result<Option<Data>> {
    fn each_row<T, U: Lane>(
        items: &[T],
        length: usize,
        fold: impl Fn(&[T]) -> Option<U>,
    ) -> Result<Option<Data>> {
        let mut results = memory::vec(items.len() / length)?;
        for row in lane::ranges(items.len(), length) {
            lane::poll_over(&row)?;
            let Some(result) = fold(&items[row]) else { return Ok(None) };
            results.push(result);
        }
        Ok(Some(U::store(results)))
    }
    fn on<T: Real, U: Lane>(
        function: Scalar,
        items: &[T],
        length: usize,
        sum: impl Fn(&[T]) -> Option<U>,
    ) -> Result<Option<Data>> {
        match function {
            Add => each_row(items, length, sum),
            Minimum => each_row(items, length, |row| Some(lane::extremes(row).0)),
            Maximum => each_row(items, length, |row| Some(lane::extremes(row).1)),
            _ => Ok(None),
        }
    }
    match view {
        View::I8(items) => on(function, items, layout.length, sum_short),
        View::I16(items) => on(function, items, layout.length, sum_short),
        View::I32(items) => on(function, items, layout.length, sum_medium),
        View::I64(items) => on(function, items, layout.length, sum_long),
        View::Float(items) => {
            on(function, items, layout.length, |row| sum_floats(row).filter(|sum| sum.is_finite()))
        }
        _ => Ok(None),
    }
}

/// Adds up the sums of parts short enough that they cannot overflow.
#[inline(always)]
fn sum_in_parts<T>(items: &[T], sum_part: impl Fn(&[T]) -> i128) -> Option<i64> {
    vectorised(
        #[inline(always)]
        || {
            let mut total = 0;
            for part in items.chunks(1 << 15) {
                total += sum_part(part);
            }
            total.try_into().ok()
        },
    )
}

fn sum_short<T: Copy + Into<i32>>(items: &[T]) -> Option<i64> {
    sum_in_parts(
        items,
        #[inline(always)]
        |part| part.iter().map(|&item| item.into()).sum::<i32>().into(),
    )
}

fn sum_medium(items: &[i32]) -> Option<i64> {
    sum_in_parts(
        items,
        #[inline(always)]
        |part| part.iter().map(|&item| i64::from(item)).sum::<i64>().into(),
    )
}

fn sum_long(items: &[i64]) -> Option<i64> {
    sum_in_parts(
        items,
        #[inline(always)]
        |part| {
            let halves =
                |(high, low): (i64, i64), item: &i64| (high + (item >> 32), low + (item & 0xffff_ffff));
            let (high, low) = part.iter().fold((0, 0), halves);
            (i128::from(high) << 32) + i128::from(low)
        },
    )
}

/// How many running sums floats are dealt among. It is the same on every processor, so sums are too.
pub const SUMS: usize = 16;

/// Adds running sums together in pairs.
#[inline(always)]
pub fn total(mut sums: [f64; SUMS]) -> f64 {
    for width in [8, 4, 2, 1] {
        for lane in 0..width {
            sums[lane] += sums[lane + width];
        }
    }
    sums[0]
}

/// Long rows are summed by halves, so that rounding error grows only with the logarithm of the length.
fn by_halves<'a>(items: &'a [f64], longest: usize, sum: &mut impl FnMut(&'a [f64]) -> f64) -> f64 {
    if items.len() <= longest {
        return sum(items);
    }
    let (front, back) = items.split_at((items.len() / 2).next_multiple_of(SUMS));
    by_halves(front, longest, sum) + by_halves(back, longest, sum)
}

/// Threads take some of the same halves, so the sum is the same. `None` after an interrupt.
#[inline]
fn sum_floats(items: &[f64]) -> Option<f64> {
    const RUN: usize = 8 * BLOCK;
    const PART: usize = if cfg!(test) { RUN } else { 16 * RUN };
    if items.len() <= RUN {
        return Some(sum_run(items));
    }
    if !threads::is_worth_sharing(size_of_val(items)) {
        return Some(by_halves(items, RUN, &mut sum_run));
    }
    let mut parts = Vec::new();
    by_halves(items, PART, &mut |part| {
        parts.push((part, 0.0));
        0.0
    });
    let outcome = threads::for_each(parts.iter_mut(), |(part, sum)| {
        *sum = by_halves(part, RUN, &mut sum_run);
        Ok(true)
    });
    let mut sums = outcome.ok().map(|_| parts.iter().map(|&(_, sum)| sum))?;
    Some(by_halves(items, PART, &mut |_| sums.next().unwrap_or(0.0)))
}

fn sum_run(items: &[f64]) -> f64 {
    vectorised(
        #[inline(always)]
        || {
            let (groups, rest) = items.as_chunks::<SUMS>();
            let mut sums = [0.0; SUMS];
            for group in groups {
                for lane in 0..SUMS {
                    sums[lane] += group[lane];
                }
            }
            rest.iter().fold(total(sums), |sum, item| sum + item)
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::array::testing::for_seeds;

    #[test]
    fn a_sum_is_the_same_on_any_number_of_threads() {
        for_seeds(20, |rng| {
            let items: Vec<f64> = (0..rng.usize(..100_000)).map(|_| rng.f64() - 0.4).collect();
            assert_eq!(sum_floats(&items), Some(by_halves(&items, 8 * BLOCK, &mut sum_run)));
        });
    }
}
