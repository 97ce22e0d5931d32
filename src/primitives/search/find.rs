//! `⍷`: where one array begins within another.

use std::ops::Range;

use super::kernels::with_exact_lane;
use super::matching::runs_match;
use crate::array::{Bits, Kind, Value};
use crate::primitives::Call;
use crate::primitives::numeric::kernels::lane::{self, Lane, with_integer_lane};
use crate::primitives::numeric::kernels::{BLOCK, Packer};
use crate::primitives::numeric::rules::{complex, real};
use crate::runtime::cpu::vectorised;
use crate::runtime::{Result, interrupt, memory};

/// Rows up to this long are sought by comparing each of their items with whole blocks.
const SHORT_ROW: usize = 32;

/// Each row of the pattern is sought in the ravel, and the findings are lined up and combined.
pub fn find(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    let (tolerance, shape) = (call.settings.tolerance()?, right.shape());
    let mut extent = vec![1; shape.len().saturating_sub(left.rank())];
    extent.extend(left.shape());
    if right.is_empty()
        || extent.len() > shape.len()
        || extent.iter().zip(shape).any(|(needed, length)| needed > length)
    {
        return Ok(Value::flat(shape, Bits::filled(false, right.len())?));
    }
    let mut found = places_with_room(&extent, shape)?.into_words();
    for (index, row) in lane::ranges(left.len(), extent.last().map_or(1, |&width| width.max(1))).enumerate() {
        if index > 0 && found.iter().all(|&word| word == 0) {
            break;
        }
        let offset = position_within(row.start, &extent, shape);
        let starts = occurrences(left, row, right, tolerance)?;
        found.iter_mut().enumerate().for_each(|(index, word)| *word &= starts.word_at(64 * index + offset));
    }
    Ok(Value::flat(shape, Bits::from_words(found, right.len())))
}

/// Where an item of the pattern falls in the array, when their corners coincide.
fn position_within(mut position: usize, extent: &[usize], shape: &[usize]) -> usize {
    let (mut offset, mut stride) = (0, 1);
    for (needed, length) in extent.iter().zip(shape).rev() {
        (offset, position, stride) =
            (offset + position % needed * stride, position / needed, stride * length);
    }
    offset
}

/// The places at which the pattern would not overhang.
fn places_with_room(extent: &[usize], shape: &[usize]) -> Result<Bits> {
    let mut cell = Bits::filled(true, 1)?;
    for (&needed, &length) in extent.iter().zip(shape).rev() {
        let (mut larger, fitting) = (Bits::with_capacity(cell.len() * length)?, length + 1 - needed.max(1));
        if cell.count_ones() == cell.len() {
            larger.push_copies(true, fitting * cell.len());
        } else {
            (0..fitting).for_each(|_| larger.extend_from(&cell, 0..cell.len()));
        }
        larger.push_copies(false, (length - fitting) * cell.len());
        cell = larger;
    }
    Ok(cell)
}

/// Where a run of the pattern's items begins in the array's ravel, for each place that has room.
fn occurrences(pattern: &Value, row: Range<usize>, array: &Value, tolerance: f64) -> Result<Bits> {
    fn exact<T: Lane>(pattern: &Value, row: Range<usize>, array: &Value) -> Result<Bits> {
        let (mut buffer, items) = (Vec::new(), lane::all::<T>(array.view())?);
        let row = lane::read(pattern.view(), row, &mut buffer);
        if row.len() <= SHORT_ROW {
            by_blocks(row, &items, |x, y| x == y)
        } else {
            without_backing_up(row, &items)
        }
    }
    match pattern.kind().join(array.kind()) {
        Kind::Float => {
            let (mut buffer, items) = (Vec::new(), lane::all(array.view())?);
            by_blocks(lane::read(pattern.view(), row, &mut buffer), &items, move |x, y| {
                real::equal(x, y, tolerance)
            })
        }
        Kind::Complex => {
            let (mut buffer, items) = (Vec::new(), lane::all(array.view())?);
            by_blocks(lane::read(pattern.view(), row, &mut buffer), &items, move |x, y| {
                complex::equal(x, y, tolerance)
            })
        }
        Kind::Nested => {
            let mut starts = Bits::with_capacity(array.len())?;
            for start in 0..=array.len() - row.len() {
                interrupt::poll_at(start)?;
                starts.push(runs_match(pattern.view(), row.clone(), array.view(), start, tolerance)?);
            }
            Ok(starts)
        }
        kind => with_exact_lane!(kind, T => exact::<T>(pattern, row, array)),
    }
}

fn by_blocks<T: Lane>(row: &[T], items: &[T], equal: impl Fn(T, T) -> bool + Copy) -> Result<Bits> {
    let count = items.len() - row.len() + 1;
    let mut packer = Packer::new(count)?;
    for block in lane::ranges(count, BLOCK) {
        interrupt::poll()?;
        let flags = packer.room(block.len());
        flags.fill(1);
        for (offset, &wanted) in row.iter().enumerate() {
            let any_left = vectorised(
                #[inline(always)]
                || {
                    let mut any_left = 0;
                    for (flag, &item) in flags.iter_mut().zip(&items[block.start + offset..]) {
                        *flag &= i8::from(equal(item, wanted));
                        any_left |= *flag;
                    }
                    any_left
                },
            );
            if any_left == 0 {
                break;
            }
        }
    }
    Ok(packer.finish())
}

/// The search of Knuth, Morris and Pratt, which is linear however repetitive the items are.
fn without_backing_up<T: Lane>(row: &[T], items: &[T]) -> Result<Bits> {
    // For each length of a partial match, the longest shorter one that it ends with.
    let mut fallbacks = memory::filled(0, row.len() + 1)?;
    let extend = |fallbacks: &[usize], mut matched: usize, item: &T| {
        while matched > 0 && row.get(matched) != Some(item) {
            matched = fallbacks[matched];
        }
        matched + usize::from(row[matched] == *item)
    };
    for length in 1..row.len() {
        fallbacks[length + 1] = extend(&fallbacks, fallbacks[length], &row[length]);
    }
    let (mut starts, mut matched) = (Bits::filled(false, items.len())?, 0);
    for (index, item) in items.iter().enumerate() {
        interrupt::poll_at(index)?;
        matched = extend(&fallbacks, matched, item);
        if matched == row.len() {
            starts.set(index + 1 - matched, true);
        }
    }
    Ok(starts)
}
