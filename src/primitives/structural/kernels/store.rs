//! The few ways of copying items that every kernel is built from, for slices and for packed bits.

use std::iter;
use std::ops::Range;

use crate::array::{Bits, Data, Element, Kind, View};
use crate::runtime::{Result, interrupt, memory};

/// Items of one element type. Each `copy` appends to a buffer that already has the room.
pub trait Store {
    type Item: Clone;
    type Buffer: Into<Data>;

    /// Whether one fill item serves the whole array.
    const HAS_ONE_FILL: bool;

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

    /// The items from `start` on whose bits are set in `mask`.
    fn copy_masked(&self, start: usize, mask: &[u64], out: &mut Self::Buffer);

    /// The transpose of a matrix whose rows are contiguous.
    fn copy_transposed(&self, matrix: Matrix, out: &mut Self::Buffer) -> Result<()>;
}

/// A matrix somewhere in an array's ravel.
#[derive(Clone, Copy)]
pub struct Matrix {
    pub start: usize,
    pub rows: usize,
    pub columns: usize,
    pub row_stride: usize,
}

impl<T: Element> Store for [T]
where
    Vec<T>: Into<Data>,
{
    type Item = T;
    type Buffer = Vec<T>;

    const HAS_ONE_FILL: bool = !matches!(T::KIND, Kind::Nested);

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
        if Self::HAS_ONE_FILL {
            // A character type makes a blank of anything that is not a character.
            return Ok(T::from_value(false.into()));
        }
        self[position].to_value().type_of().map(T::from_value)
    }

    #[inline]
    fn push_repeated(item: T, count: usize, out: &mut Vec<T>) {
        out.extend(iter::repeat_n(item, count));
    }

    #[inline]
    fn copy_again(range: Range<usize>, out: &mut Vec<T>) {
        out.extend_from_within(range);
    }

    #[inline]
    fn copy(&self, range: Range<usize>, out: &mut Vec<T>) {
        match &self[range] {
            [one] => out.push(one.clone()),
            run => out.extend_from_slice(run),
        }
    }

    #[inline]
    fn copy_reversed(&self, range: Range<usize>, out: &mut Vec<T>) {
        out.extend(self[range].iter().rev().cloned());
    }

    #[inline]
    fn copy_at(&self, positions: impl Iterator<Item = usize>, out: &mut Vec<T>) {
        out.extend(positions.map(|position| self[position].clone()));
    }

    fn copy_masked(&self, start: usize, mask: &[u64], out: &mut Vec<T>) {
        for (items, &word) in self[start..].chunks(64).zip(mask) {
            if word == u64::MAX {
                out.extend_from_slice(items);
                continue;
            }
            let mut rest = word;
            out.extend((0..word.count_ones()).map(move |_| {
                let next = rest.trailing_zeros() as usize;
                rest &= rest - 1;
                items[next].clone()
            }));
        }
    }

    fn copy_transposed(&self, matrix: Matrix, out: &mut Vec<T>) -> Result<()> {
        /// A square of this side, read down and written across, stays in the nearest cache.
        const TILE: usize = 32;
        let Matrix { start, rows, columns, row_stride } = matrix;
        for left in (0..columns).step_by(TILE) {
            let (band_start, width) = (out.len(), TILE.min(columns - left));
            for block in interrupt::blocks(0..width * rows) {
                Self::push_repeated(self.at(start), block?.len(), out);
            }
            for (turn, top) in (0..rows).step_by(TILE).enumerate() {
                interrupt::poll_at(turn)?;
                let height = TILE.min(rows - top);
                for column in 0..width {
                    let down = &self[start + top * row_stride + left + column..];
                    let across = &mut out[band_start + column * rows + top..][..height];
                    for (row, slot) in across.iter_mut().enumerate() {
                        *slot = down[row * row_stride].clone();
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

    const HAS_ONE_FILL: bool = true;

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
        out.extend_from(self, range);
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

    fn copy_masked(&self, start: usize, mask: &[u64], out: &mut Bits) {
        for (index, &word) in mask.iter().enumerate().filter(|(_, word)| **word != 0) {
            let packed = extract_bits(self.word_at(start + index * 64), word);
            out.push_word(packed, word.count_ones() as usize);
        }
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

/// The bits of `word` that `mask` selects, packed at the low end.
///
/// Each must move down by the number of 0s below it in the mask, and does so one binary digit
/// of that distance at a time.
#[inline]
fn extract_bits(word: u64, mut mask: u64) -> u64 {
    let mut kept = word & mask;
    let mut zeros_below = !mask << 1;
    for distance in [1, 2, 4, 8, 16, 32] {
        let is_odd = [1, 2, 4, 8, 16, 32].iter().fold(zeros_below, |parity, shift| parity ^ parity << shift);
        let moving = is_odd & mask;
        mask = mask ^ moving | moving >> distance;
        kept = kept & !moving | (kept & moving) >> distance;
        zeros_below &= !is_odd;
    }
    kept
}

/// Transposes a 64 by 64 matrix by swapping ever smaller blocks across the diagonal.
fn transpose_bits(tile: &mut [u64; 64]) {
    let mut low_halves = u64::MAX;
    for side in [32, 16, 8, 4, 2, 1] {
        low_halves ^= low_halves << side;
        for pair in tile.chunks_exact_mut(2 * side) {
            let (upper, lower) = pair.split_at_mut(side);
            for (above, below) in upper.iter_mut().zip(lower) {
                let difference = (*above >> side ^ *below) & low_halves;
                *above ^= difference << side;
                *below ^= difference;
            }
        }
    }
}
