//! The stable order of cells, as indices from 0.

use std::cmp::Ordering;

use super::exact::with_exact_lane;
use super::sort::{Sorter, bit_width, float_key};
use super::{Cells, is_exact};
use crate::array::{Kind, Value, View};
use crate::primitives::numeric::kernels::lane::{self, Lane, with_integer_lane};
use crate::primitives::search::ordering::compare_runs;
use crate::runtime::{Result, interrupt, memory};

pub fn grade(cells: Cells<'_>, descending: bool) -> Result<Vec<i32>> {
    cells.require_indexable()?;
    let grading = Grading { count: cells.count, descending };
    match cells.view() {
        _ if cells.array.is_empty() => grading.unmoved(),
        View::Float(items) => grading.by_wide_keys(cells.width, |index| float_key(items[index])),
        View::Complex(items) => grading.by_wide_keys(2 * cells.width, |index| {
            float_key([items[index / 2].re, items[index / 2].im][index % 2])
        }),
        View::Nested(items) if cells.width == 1 && items.iter().all(is_string) => grading.strings(items),
        view if is_exact(view.kind()) => with_exact_lane!(view.kind(), T => grading.exact::<T>(cells)),
        _ => by_comparing(cells, descending),
    }
}

fn is_string(item: &Value) -> bool {
    item.rank() == 1 && item.kind().is_character()
}

#[derive(Clone, Copy)]
struct Grading {
    count: usize,
    descending: bool,
}

impl Grading {
    fn unmoved(self) -> Result<Vec<i32>> {
        let mut order = memory::vec(self.count)?;
        order.extend(0..self.count as i32);
        Ok(order)
    }

    /// The bits of a sort key that are left when it also holds an index.
    fn digit_bits(self) -> u32 {
        u64::BITS - bit_width(self.count as u64)
    }

    fn exact<T: Lane>(self, cells: Cells<'_>) -> Result<Vec<i32>> {
        let (items, (least, most)) = (lane::all::<T>(cells.view())?, lane::bounds(cells.view()));
        let (distance, range) =
            (|item: T| item.cast::<i64>().wrapping_sub(least) as u64, most.abs_diff(least));
        if cells.width == 1 && range <= 2 * self.count as u64 {
            return self.by_counting(&items, range as usize + 1, |item| distance(item) as usize);
        }
        let item_bits = bit_width(range).max(1);
        if item_bits > self.digit_bits() {
            return self.by_wide_keys(cells.width, |index| distance(items[index]));
        }
        let per_digit = (self.digit_bits() / item_bits) as usize;
        self.by_digits(cells.width.div_ceil(per_digit), |cell, level| {
            let part = items[cells.range(cell)][level * per_digit..].iter().take(per_digit);
            Some(part.fold(0, |digit, &item| digit << item_bits | distance(item)))
        })
    }

    fn by_counting<T: Copy>(
        self,
        items: &[T],
        values: usize,
        value: impl Fn(T) -> usize,
    ) -> Result<Vec<i32>> {
        let mut starts = memory::filled(0u32, values)?;
        for block in lane::ranges(items.len(), 1 << 16) {
            lane::poll_over(&block)?;
            items[block].iter().for_each(|&item| starts[value(item)] += 1);
        }
        let mut total = 0;
        let place = |start: &mut u32| (*start, total) = (total, total + *start);
        if self.descending {
            starts.iter_mut().rev().for_each(place)
        } else {
            starts.iter_mut().for_each(place)
        }
        let mut order = memory::filled(0, items.len())?;
        for block in lane::ranges(items.len(), 1 << 16) {
            lane::poll_over(&block)?;
            for (&item, index) in items[block.clone()].iter().zip(block) {
                let start = &mut starts[value(item)];
                order[*start as usize] = index as i32;
                *start += 1;
            }
        }
        Ok(order)
    }

    /// Cells of `width` keys that use all 64 bits, so that each makes two digits.
    fn by_wide_keys(self, width: usize, key: impl Fn(usize) -> u64) -> Result<Vec<i32>> {
        let low_bits = u64::BITS - self.digit_bits();
        self.by_digits(2 * width, |cell, level| {
            let key = key(cell * width + level / 2);
            Some(if level % 2 == 0 { key >> low_bits } else { key & ((1 << low_bits) - 1) })
        })
    }

    fn strings(self, items: &[Value]) -> Result<Vec<i32>> {
        // Codes count from 1, which leaves 0 for the end of a string.
        let code_bits = if items.iter().all(|item| item.kind() == Kind::Char8) { 9 } else { 21 };
        let per_digit = (self.digit_bits() / code_bits) as usize;
        self.by_digits(usize::MAX, |cell, level| {
            let (view, start) = (items[cell].view(), level * per_digit);
            let code =
                |index: usize| if index < view.len() { lane::get::<i64>(view, index) as u64 + 1 } else { 0 };
            (start < view.len())
                .then(|| (start..start + per_digit).fold(0, |digit, index| digit << code_bits | code(index)))
        })
    }

    /// Sorts on each cell's first digit, then each run of ties on the next, and so on. A cell with
    /// no more digits comes first. Each key ends with its index, which keeps the sort stable.
    fn by_digits(self, levels: usize, digit: impl Fn(usize, usize) -> Option<u64>) -> Result<Vec<i32>> {
        let index_bits = u64::BITS - self.digit_bits();
        let (index_mask, flip) = ((1 << index_bits) - 1, if self.descending { u64::MAX } else { 0 });
        let mut keys = memory::vec(self.count)?;
        for block in interrupt::blocks(0..self.count) {
            keys.extend(block?.map(|index| index as u64));
        }
        let (mut sorter, mut ties) = (Sorter::default(), vec![(0..self.count, 0)]);
        while let Some((range, level)) = ties.pop() {
            let (mut start, run, mut any_digits) = (range.start, &mut keys[range], false);
            for block in run.chunks_mut(1 << 14) {
                interrupt::poll()?;
                for key in block {
                    let digit = digit((*key & index_mask) as usize, level);
                    any_digits |= digit.is_some();
                    *key = (digit.unwrap_or(0) ^ flip) << index_bits | *key & index_mask;
                }
            }
            sorter.sort(run)?;
            if any_digits && level + 1 < levels {
                for (turn, tied) in run.chunk_by(|left, right| (left ^ right) <= index_mask).enumerate() {
                    interrupt::poll_at(turn)?;
                    if tied.len() > 1 {
                        memory::reserve(&mut ties, 1)?;
                        ties.push((start..start + tied.len(), level + 1));
                    }
                    start += tied.len();
                }
            }
        }
        drop(sorter);
        let mut order = memory::vec(self.count)?;
        for block in interrupt::blocks(0..self.count) {
            order.extend(keys[block?].iter().map(|key| (key & index_mask) as i32));
        }
        Ok(order)
    }
}

/// A merge sort, since the standard library's cannot be stopped by an interrupt.
pub fn by_comparing(cells: Cells<'_>, descending: bool) -> Result<Vec<i32>> {
    let (view, width, count) = (cells.view(), cells.width, cells.count);
    let out_of_order = if descending { Ordering::Less } else { Ordering::Greater };
    let (mut order, mut merged) = (Grading { count, descending }.unmoved()?, memory::vec(count)?);
    let (mut run, mut turns) = (1, 0);
    while run < count {
        for pair in order.chunks(2 * run) {
            let (mut left, mut right) = pair.split_at(run.min(pair.len()));
            while let (Some(&first), Some(&second)) = (left.first(), right.first()) {
                interrupt::poll_at(turns)?;
                turns += 1;
                let order = compare_runs(view, first as usize * width, view, second as usize * width, width)?;
                merged.extend(if order == out_of_order { &mut right } else { &mut left }.split_off_first());
            }
            merged.extend(left.iter().chain(right));
        }
        std::mem::swap(&mut order, &mut merged);
        merged.clear();
        run *= 2;
    }
    Ok(order)
}
