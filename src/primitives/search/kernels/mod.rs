//! Algorithms for searching and sorting cells.
//!
//! | Cells                        | Search                           | Grade                     |
//! |------------------------------|----------------------------------|---------------------------|
//! | a few of any kind            | a scan for each                  |                           |
//! | integers or characters, near | a table indexed by value         | counting                  |
//! | integers or characters, far  | a hash table on the shorter side | radix                     |
//! | floats                       | a hash table, or else a merge    | radix                     |
//! | rows, strings                | a hash table, checked by `≡`     | radix, a part at a time   |
//! | anything else                | a hash table, checked by `≡`     | merging, in the total order |
//!
//! With AVX-512, a vector quicksort takes the place of the radix sort.

mod exact;
mod grade;
mod hashed;
#[cfg(target_arch = "x86_64")]
mod quicksort;
mod sort;
mod tolerant;

pub(super) use exact::with_exact_lane;
pub use grade::grade;
pub use sort::sort_items;

use std::ops::Range;

use super::matching::runs_match;
use crate::array::{Bits, Kind, Value, View};
use crate::primitives::numeric::kernels::{BLOCK, Packer, lane};
use crate::primitives::numeric::rules::{complex, real};
use crate::runtime::cpu::vectorised;
use crate::runtime::{Error, ErrorKind, Result, interrupt, memory};

/// So few cells that scanning for each beats building anything.
const FEW: usize = 8;

/// An array as `count` cells of `width` items each.
#[derive(Clone, Copy)]
pub struct Cells<'a> {
    pub array: &'a Value,
    pub count: usize,
    pub width: usize,
}

impl<'a> Cells<'a> {
    /// The cells that the first `frame_rank` axes index.
    pub fn of(array: &'a Value, frame_rank: usize) -> Cells<'a> {
        let (frame, cell) = array.shape().split_at(frame_rank);
        Cells { array, count: frame.iter().product(), width: cell.iter().product() }
    }

    pub fn items(array: &'a Value) -> Cells<'a> {
        Cells { array, count: array.len(), width: 1 }
    }

    pub fn view(self) -> View<'a> {
        self.array.view()
    }

    fn range(self, index: usize) -> Range<usize> {
        index * self.width..(index + 1) * self.width
    }

    /// Whether both are the same cells of the very same array.
    fn is_same(self, other: Cells<'_>) -> bool {
        self.count == other.count && self.array.is_same(other.array)
    }

    #[inline]
    fn matches(self, index: usize, other: Cells<'_>, other_index: usize, tolerance: f64) -> Result<bool> {
        match (self.view(), other.view()) {
            (View::Nested(left), View::Nested(right)) if self.width == 1 => {
                super::matching::values_match(&left[index], &right[other_index], tolerance)
            }
            (left, right) => runs_match(left, self.range(index), right, other_index * self.width, tolerance),
        }
    }

    /// Positions among cells are held in 32 bits.
    pub fn require_indexable(self) -> Result<()> {
        const MOST: usize = i32::MAX as usize - 1;
        if self.count <= MOST {
            return Ok(());
        }
        Err(Error::new(
            ErrorKind::WsFull,
            format!("at most {MOST} items can be searched or sorted, not {}", self.count),
        ))
    }
}

/// For each sought cell, the index from 0 of the first in the table that matches, or the table's count.
pub fn positions(table: Cells<'_>, sought: Cells<'_>, tolerance: f64) -> Result<Vec<i32>> {
    table.require_indexable()?;
    let kinds = [table.array.kind(), sought.array.kind()];
    let kind = kinds[0].join(kinds[1]);
    if table.array.is_empty() || sought.array.is_empty() {
        return memory::filled(0, sought.count);
    }
    match kind {
        Kind::Nested if !kinds.contains(&Kind::Nested) => memory::filled(table.count as i32, sought.count),
        Kind::Float if table.width == 1 => tolerant::positions(table, sought, tolerance),
        Kind::Complex if table.width == 1 && table.count.min(sought.count) <= FEW => {
            by_scanning(table.view(), sought.view(), move |x, y| complex::equal(x, y, tolerance))
        }
        _ if table.width == 1 && is_exact(kind) => exact::positions(table, sought, kind),
        _ if !is_exact(kind) && table.count.min(sought.count) <= FEW => one_by_one(table, sought, tolerance),
        _ => hashed::positions(table, sought, kind, tolerance),
    }
}

/// For each sought item, whether the table has it.
pub fn members(table: Cells<'_>, sought: Cells<'_>, tolerance: f64) -> Result<Bits> {
    let kind = table.array.kind().join(sought.array.kind());
    if is_exact(kind)
        && table.count > 0
        && sought.count > FEW
        && let Some(bits) = exact::members(table, sought, kind)?
    {
        return Ok(bits);
    }
    match kind {
        Kind::Float if table.count <= 4 * FEW => {
            return among_few(table, sought, move |x, y| real::equal(x, y, tolerance));
        }
        Kind::Complex if table.count <= FEW => {
            return among_few(table, sought, move |x, y| complex::equal(x, y, tolerance));
        }
        _ => {}
    }
    let mut packer = Packer::new(sought.count)?;
    for block in positions(table, sought, tolerance)?.chunks(BLOCK) {
        let flags = packer.room(block.len()).iter_mut().zip(block);
        flags.for_each(|(flag, &position)| *flag = (position != table.count as i32).into());
    }
    Ok(packer.finish())
}

/// Membership by comparing whole blocks with each of a few items.
fn among_few<T: lane::Lane>(
    table: Cells<'_>,
    sought: Cells<'_>,
    equal: impl Fn(T, T) -> bool + Copy,
) -> Result<Bits> {
    let (wanted, mut packer) = (lane::all::<T>(table.view())?, Packer::new(sought.count)?);
    lane::for_blocks(sought.view(), |_, items: &[T]| {
        let flags = packer.room(items.len());
        for &wanted in wanted.iter() {
            vectorised(
                #[inline(always)]
                || {
                    flags
                        .iter_mut()
                        .zip(items)
                        .for_each(|(flag, &item)| *flag |= i8::from(equal(item, wanted)))
                },
            );
        }
    })?;
    Ok(packer.finish())
}

fn is_exact(kind: Kind) -> bool {
    kind.is_integer() || kind.is_character()
}

/// Search as it is defined.
pub fn one_by_one(table: Cells<'_>, sought: Cells<'_>, tolerance: f64) -> Result<Vec<i32>> {
    let mut positions = memory::vec(sought.count)?;
    for index in 0..sought.count {
        let mut position = 0;
        while position < table.count && !table.matches(position, sought, index, tolerance)? {
            position += 1;
            interrupt::poll_at(position)?;
        }
        interrupt::poll_at(index)?;
        positions.push(position as i32);
    }
    Ok(positions)
}

/// Search by a vectorised scan of the table for each item.
fn by_scanning<T: lane::Lane>(
    table: View<'_>,
    sought: View<'_>,
    equal: impl Fn(T, T) -> bool + Copy,
) -> Result<Vec<i32>> {
    let (mut positions, mut buffer) = (memory::filled(table.len() as i32, sought.len())?, Vec::new());
    for (index, position) in positions.iter_mut().enumerate() {
        interrupt::poll_at(index)?;
        let wanted: T = lane::get(sought, index);
        for block in lane::ranges(table.len(), BLOCK / 4) {
            lane::poll_over(&block)?;
            let items = lane::read(table, block.clone(), &mut buffer);
            let may_hold = items.len() < 32
                || vectorised(
                    #[inline(always)]
                    move || items.iter().fold(false, |any, &item| any | equal(item, wanted)),
                );
            if may_hold && let Some(offset) = items.iter().position(|&item| equal(item, wanted)) {
                *position = (block.start + offset) as i32;
                break;
            }
        }
    }
    Ok(positions)
}
