//! Kernels that work along one axis.

use std::hint::select_unpredictable;

use super::{Store, Writer};
use crate::array::{Bits, Data, View};
use crate::runtime::{Error, ErrorKind, Result};

/// An array seen as `outer` blocks, each of `length` cells, each of `inner` items.
#[derive(Clone, Copy)]
pub struct Along {
    pub outer: usize,
    pub length: usize,
    pub inner: usize,
}

impl Along {
    #[inline]
    pub fn new(shape: &[usize], axis: usize) -> Along {
        let (outer, inner) = (shape[..axis].iter().product(), shape[axis + 1..].iter().product());
        Along { outer, length: shape[axis], inner }
    }

    #[inline]
    fn block(self) -> usize {
        self.length * self.inner
    }

    #[inline]
    pub fn starts(self) -> impl Iterator<Item = usize> {
        (0..self.outer).map(move |index| index * self.block())
    }

    /// Many small blocks cost more to visit than to copy, and are best gathered by a pattern.
    fn is_narrow(self) -> bool {
        self.block() <= 8 && self.outer >= 64
    }

    /// These cells from each block.
    fn patterned<S: Store + ?Sized>(
        self,
        source: &S,
        cells: &mut dyn Iterator<Item = usize>,
    ) -> Result<Data> {
        let offsets: Vec<usize> = cells.flat_map(|cell| cell * self.inner..(cell + 1) * self.inner).collect();
        let mut writer = Writer::new(self.outer * offsets.len())?;
        writer.patterned(source, 0, &offsets, self.block(), self.outer)?;
        Ok(writer.finish())
    }

    fn writer<S: Store + ?Sized>(self, length: usize) -> Result<Writer<S>> {
        Writer::new(self.outer * length * self.inner)
    }
}

pub fn reverse<S: Store + ?Sized>(source: &S, along: Along) -> Result<Data> {
    let Along { length, inner, .. } = along;
    if along.is_narrow() {
        return along.patterned(source, &mut (0..length).rev());
    }
    let mut writer = along.writer(length)?;
    for start in along.starts() {
        if inner == 1 {
            writer.reversed(source, start, length)?;
        } else {
            (0..length).rev().try_for_each(|cell| writer.run(source, start + cell * inner, inner))?;
        }
    }
    Ok(writer.finish())
}

/// Rotates each block by its own amount, which is less than the length.
pub fn rotate<S: Store + ?Sized>(source: &S, along: Along, amounts: &[usize]) -> Result<Data> {
    if let &[amount] = amounts
        && along.is_narrow()
    {
        return along.patterned(source, &mut (amount..along.length).chain(0..amount));
    }
    let mut writer = along.writer(along.length)?;
    for (start, amount) in along.starts().zip(amounts.iter().cycle()) {
        let split = amount * along.inner;
        writer.run(source, start + split, along.block() - split)?;
        writer.run(source, start, split)?;
    }
    Ok(writer.finish())
}

/// Rotates each vector along the axis by its own amount.
pub fn rotate_each<S: Store + ?Sized>(source: &S, along: Along, amounts: &[usize]) -> Result<Data> {
    let Along { length, inner, .. } = along;
    let mut writer = along.writer(length)?;
    for (start, amounts) in along.starts().zip(amounts.chunks(inner)) {
        for cell in 0..length {
            writer.computed(source, inner, |offset| {
                let from = cell + amounts[offset];
                start + if from < length { from } else { from - length } * inner + offset
            })?;
        }
    }
    Ok(writer.finish())
}

/// Keeps the cells whose bits are set, of which there are `kept`.
pub fn compress<S: Store + ?Sized>(source: &S, along: Along, mask: &Bits, kept: usize) -> Result<Data> {
    if along.is_narrow() {
        return along.patterned(source, &mut mask.runs().flatten());
    }
    let mut writer = along.writer(kept)?;
    for start in along.starts() {
        if along.inner == 1 {
            writer.masked(source, start, mask)?;
        } else {
            for run in mask.runs() {
                writer.run(source, start + run.start * along.inner, run.len() * along.inner)?;
            }
        }
    }
    Ok(writer.finish())
}

/// Puts the items of each row of a flat array where the bits are set, and fills elsewhere.
pub fn expand<S: Store + ?Sized>(source: &S, along: Along, mask: &Bits) -> Result<Data> {
    let (mut writer, fill, mut next) = (along.writer(mask.len())?, source.fill_like(0)?, 0);
    for _ in 0..along.outer {
        for (index, &word) in mask.words().iter().enumerate() {
            writer.spread(source, next, word, (mask.len() - 64 * index).min(64), &fill)?;
            next += word.count_ones() as usize;
        }
    }
    Ok(writer.finish())
}

/// A stretch of the result of Replicate or Expand.
#[derive(Clone, Copy)]
pub struct Piece {
    pub cell: usize,
    pub copies: usize,
    /// The copies are of the cell's type.
    pub is_fill: bool,
}

/// Lays the same pieces end to end, to `length` cells, from each block. With `one_fill`, every
/// fill is like the array's first item.
pub fn pieces<S: Store + ?Sized>(
    source: &S,
    along: Along,
    length: usize,
    pieces: impl Iterator<Item = Piece> + Clone,
    one_fill: bool,
) -> Result<Data> {
    let inner = along.inner;
    let mut writer = along.writer(length)?;
    for start in along.starts() {
        for Piece { cell, copies, is_fill } in pieces.clone() {
            let from = start + cell * inner;
            if inner == 1 && S::IS_FLAT {
                let item = select_unpredictable(is_fill, source.fill_like(from)?, source.at(from));
                writer.repeat(item, copies)?;
            } else if is_fill && (inner == 1 || S::IS_FLAT || one_fill) {
                writer.fill(source, if one_fill { 0 } else { from }, copies * inner)?;
            } else if is_fill {
                (0..copies * inner).try_for_each(|turn| writer.fill(source, from + turn % inner, 1))?;
            } else if inner == 1 {
                writer.repeat(source.at(from), copies)?;
            } else {
                (0..copies).try_for_each(|_| writer.run(source, from, inner))?;
            }
        }
    }
    Ok(writer.finish())
}

/// Takes `widths` items from each side in turn, `turns` times. A side of one item repeats it.
pub fn interleave<S: Store + ?Sized>(
    left: &S,
    sides: [View<'_>; 2],
    widths: [usize; 2],
    turns: usize,
) -> Result<Data> {
    let mismatch = || Error::new(ErrorKind::System, "the sides of a join have different types");
    let sources = [left, left.alike(sides[1]).ok_or_else(mismatch)?];
    let repeats = sides.map(|side| side.len() == 1);
    let mut writer = Writer::new(turns * (widths[0] + widths[1]))?;
    if widths == [1, 1] && repeats == [false; 2] {
        writer.zipped(sources, turns)?;
        return Ok(writer.finish());
    }
    for turn in 0..turns {
        for side in 0..2 {
            if repeats[side] {
                writer.repeat(sources[side].at(0), widths[side])?;
            } else {
                writer.run(sources[side], turn * widths[side], widths[side])?;
            }
        }
    }
    Ok(writer.finish())
}
