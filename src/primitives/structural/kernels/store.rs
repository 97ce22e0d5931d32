//! The few ways of copying items that every kernel is built from, for slices and for packed bits.

use std::ops::Range;
use std::{array, iter};

use super::words::{extract_bits, set_bits, spread_bits, transpose_bits};
use super::{shuffle, tiles};
use crate::array::{Bits, Data, Element, Kind, View};
use crate::runtime::cpu::vectorised;
use crate::runtime::threads::Room;
use crate::runtime::{Result, interrupt, memory};

/// Items of one element type. Each `copy` appends to a buffer that already has the room.
pub trait Store {
    type Item: Clone;
    type Buffer: Into<Data>;

    /// The items are plain data, and one fill item serves them all.
    const IS_FLAT: bool;

    /// [`SHORT`] items fit the least that an allocator gives.
    const IS_SMALL: bool;

    fn buffer(capacity: usize) -> Result<Self::Buffer>;

    /// Another array's items, if they have this type too.
    fn alike<'a>(&self, view: View<'a>) -> Option<&'a Self>;

    fn at(&self, position: usize) -> Self::Item;

    /// The type of the item at `position`.
    fn fill_like(&self, position: usize) -> Result<Self::Item>;

    fn push_repeated(item: Self::Item, count: usize, out: &mut Self::Buffer);

    /// Appends items that the buffer holds already.
    fn copy_again(range: Range<usize>, out: &mut Self::Buffer);

    fn copy(&self, range: Range<usize>, out: &mut Self::Buffer);

    fn copy_reversed(&self, range: Range<usize>, out: &mut Self::Buffer);

    fn copy_at(&self, positions: impl Iterator<Item = usize>, out: &mut Self::Buffer);

    /// Items from this and from another in turn.
    fn copy_zipped(&self, other: &Self, range: Range<usize>, out: &mut Self::Buffer);

    /// The items from `start` on whose bits are set in `mask`.
    fn copy_masked(&self, start: usize, mask: &[u64], out: &mut Self::Buffer);

    /// `count` places, with the items from `start` on in those whose bits are set in `mask`.
    fn copy_spread(&self, start: usize, mask: u64, count: usize, fill: &Self::Item, out: &mut Self::Buffer);

    /// The transpose of a matrix of at least [`STRIP`] rows, each of them contiguous.
    fn copy_transposed(&self, matrix: Matrix, out: &mut Self::Buffer) -> Result<()>;
}

/// Rows that a transpose reads side by side.
pub const STRIP: usize = 8;

/// A matrix somewhere in an array's ravel.
#[derive(Clone, Copy)]
pub struct Matrix {
    pub start: usize,
    pub rows: usize,
    pub columns: usize,
    pub row_stride: usize,
}

/// A run this short is written at this length and then trimmed, which takes no call and no
/// branch that depends on its own length.
pub const SHORT: usize = 8;

#[inline]
fn has_spare_room<T>(out: &Vec<T>) -> bool {
    out.capacity() - out.len() >= SHORT
}

impl<T: Element> Store for [T]
where
    Vec<T>: Into<Data>,
{
    type Item = T;
    type Buffer = Vec<T>;

    const IS_FLAT: bool = !matches!(T::KIND, Kind::Nested);
    const IS_SMALL: bool = size_of::<T>() == 1;

    #[inline]
    fn buffer(capacity: usize) -> Result<Vec<T>> {
        memory::vec(capacity)
    }

    #[inline]
    fn alike<'a>(&self, view: View<'a>) -> Option<&'a [T]> {
        T::slice(view)
    }

    #[inline]
    fn at(&self, position: usize) -> T {
        self[position].clone()
    }

    #[inline]
    fn fill_like(&self, position: usize) -> Result<T> {
        if Self::IS_FLAT {
            // A character type makes a blank of anything that is not a character.
            return Ok(T::from_value(false.into()));
        }
        self[position].to_value().type_of().map(T::from_value)
    }

    #[inline]
    fn push_repeated(item: T, count: usize, out: &mut Vec<T>) {
        if Self::IS_FLAT && count <= SHORT && has_spare_room(out) {
            let end = out.len() + count;
            out.extend(array::from_fn::<T, SHORT, _>(|_| item.clone()));
            out.truncate(end);
        } else {
            out.extend(iter::repeat_n(item, count));
        }
    }

    #[inline]
    fn copy_again(range: Range<usize>, out: &mut Vec<T>) {
        out.extend_from_within(range);
    }

    #[inline]
    fn copy(&self, range: Range<usize>, out: &mut Vec<T>) {
        match self[range.start..].first_chunk::<SHORT>() {
            Some(ample) if Self::IS_FLAT && range.len() <= SHORT && has_spare_room(out) => {
                let end = out.len() + range.len();
                out.extend_from_slice(ample);
                out.truncate(end);
            }
            _ => out.extend_from_slice(&self[range]),
        }
    }

    #[inline]
    fn copy_reversed(&self, range: Range<usize>, out: &mut Vec<T>) {
        vectorised(
            #[inline(always)]
            || {
                let items = self[range].iter().rev().map(|item| (item.clone(), false));
                Room::after(
                    out,
                    #[inline(always)]
                    |room| room.append(items),
                )
            },
        );
    }

    #[inline]
    fn copy_at(&self, positions: impl Iterator<Item = usize>, out: &mut Vec<T>) {
        out.extend(positions.map(|position| self[position].clone()));
    }

    fn copy_zipped(&self, other: &[T], range: Range<usize>, out: &mut Vec<T>) {
        let pairs = self[range.clone()].iter().zip(&other[range]);
        out.extend(pairs.flat_map(|(first, second)| [first.clone(), second.clone()]));
    }

    fn copy_masked(&self, start: usize, mask: &[u64], out: &mut Vec<T>) {
        let done = shuffle::compress(&self[start..], mask, out);
        for (items, &word) in self[start + done * 64..].chunks(64).zip(&mask[done..]) {
            if word == u64::MAX {
                out.extend_from_slice(items);
                continue;
            }
            out.extend(set_bits(word).map(|place| items[place].clone()));
        }
    }

    fn copy_spread(&self, start: usize, mask: u64, count: usize, fill: &T, out: &mut Vec<T>) {
        let first = out.len();
        out.resize(first + count, fill.clone());
        set_bits(mask).zip(&self[start..]).for_each(|(place, item)| out[first + place] = item.clone());
    }

    fn copy_transposed(&self, matrix: Matrix, out: &mut Vec<T>) -> Result<()> {
        /// Columns in one band of the result, which stays in cache while it is written.
        const BAND: usize = 256;
        if tiles::transposed(self, matrix, out)? {
            return Ok(());
        }
        let Matrix { start, rows, columns, row_stride } = matrix;
        for left in (0..columns).step_by(BAND) {
            let (band_start, width) = (out.len(), BAND.min(columns - left));
            for block in interrupt::blocks(0..width * rows) {
                out.resize(out.len() + block?.len(), self.at(start));
            }
            for (turn, top) in (0..rows).step_by(STRIP).enumerate() {
                interrupt::poll_at(turn)?;
                // The last strip overlaps the one before, so that all are full.
                let top = top.min(rows - STRIP);
                let strip: [&[T]; STRIP] =
                    array::from_fn(|row| &self[start + (top + row) * row_stride + left..][..width]);
                for (column, line) in (0..width).zip(out[band_start..].chunks_exact_mut(rows)) {
                    for (slot, row) in line[top..top + STRIP].iter_mut().zip(strip) {
                        *slot = row[column].clone();
                    }
                }
            }
            interrupt::poll()?;
        }
        Ok(())
    }
}

impl Store for Bits {
    type Item = bool;
    type Buffer = Bits;

    const IS_FLAT: bool = true;
    const IS_SMALL: bool = true;

    #[inline]
    fn buffer(capacity: usize) -> Result<Bits> {
        Bits::with_capacity(capacity)
    }

    #[inline]
    fn alike<'a>(&self, view: View<'a>) -> Option<&'a Bits> {
        if let View::Bits(bits) = view { Some(bits) } else { None }
    }

    #[inline]
    fn at(&self, position: usize) -> bool {
        self.get(position)
    }

    #[inline]
    fn fill_like(&self, _: usize) -> Result<bool> {
        Ok(false)
    }

    #[inline]
    fn push_repeated(bit: bool, count: usize, out: &mut Bits) {
        out.push_copies(bit, count);
    }

    fn copy_again(range: Range<usize>, out: &mut Bits) {
        for start in range.clone().step_by(64) {
            out.push_word(out.word_at(start), (range.end - start).min(64));
        }
    }

    #[inline]
    fn copy(&self, range: Range<usize>, out: &mut Bits) {
        match range.len() {
            count @ 1..=64 => out.push_word(self.word_at(range.start), count),
            _ => out.extend_from(self, range),
        }
    }

    fn copy_reversed(&self, range: Range<usize>, out: &mut Bits) {
        let mut end = range.end;
        while end > range.start {
            let count = (end - range.start).min(64);
            end -= count;
            out.push_word(self.word_at(end).reverse_bits() >> (64 - count), count);
        }
    }

    #[inline]
    fn copy_at(&self, positions: impl Iterator<Item = usize>, out: &mut Bits) {
        out.extend(positions.map(|position| self.get(position)));
    }

    fn copy_zipped(&self, other: &Bits, range: Range<usize>, out: &mut Bits) {
        for start in range.clone().step_by(32) {
            let pairs = spread_bits(self.word_at(start)) | spread_bits(other.word_at(start)) << 1;
            out.push_word(pairs, 2 * (range.end - start).min(32));
        }
    }

    fn copy_masked(&self, start: usize, mask: &[u64], out: &mut Bits) {
        for (index, &word) in mask.iter().enumerate().filter(|(_, word)| **word != 0) {
            let packed = extract_bits(self.word_at(start + index * 64), word);
            out.push_word(packed, word.count_ones() as usize);
        }
    }

    fn copy_spread(&self, start: usize, mask: u64, count: usize, _: &bool, out: &mut Bits) {
        let bits = self.word_at(start);
        out.push_word(
            set_bits(mask).zip(0..).fold(0, |word, (place, nth)| word | (bits >> nth & 1) << place),
            count,
        );
    }

    fn copy_transposed(&self, matrix: Matrix, out: &mut Bits) -> Result<()> {
        let Matrix { start, rows, columns, row_stride } = matrix;
        let mut band: Vec<[u64; 64]> = memory::filled([0; 64], rows.div_ceil(64))?;
        for left in (0..columns).step_by(64) {
            for (turn, tile) in band.iter_mut().enumerate() {
                interrupt::poll_at(turn)?;
                for (word, row) in tile.iter_mut().zip(turn * 64..rows) {
                    *word = self.word_at(start + row * row_stride + left);
                }
                transpose_bits(tile);
            }
            for column in 0..(columns - left).min(64) {
                for (index, tile) in band.iter().enumerate() {
                    out.push_word(tile[column], (rows - index * 64).min(64));
                }
            }
            interrupt::poll()?;
        }
        Ok(())
    }
}
