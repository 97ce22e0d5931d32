//! Cutting a box out of an array and padding it: the kernel of Take and Drop.

use smallvec::SmallVec;

use super::{Store, Writer};
use crate::array::Data;
use crate::runtime::Result;

/// What becomes of one axis: fills, a run of the source's cells, and fills again.
#[derive(Clone, Copy)]
pub struct Cut {
    pub before: usize,
    pub start: usize,
    pub kept: usize,
    pub after: usize,
    /// Each cell along this axis pads itself with the type of its own first item.
    pub cells_fill_themselves: bool,
    /// Each cell does so even where an earlier axis is padded.
    pub also_in_padding: bool,
}

impl Cut {
    pub fn length(self) -> usize {
        self.before + self.kept + self.after
    }
}

/// A [`Cut`] with the sizes of its cells in the source and in the result.
struct Level {
    cut: Cut,
    source_cell: usize,
    result_cell: usize,
}

pub fn cut<S: Store + ?Sized>(source: &S, shape: &[usize], cuts: &[Cut]) -> Result<Data> {
    let mut levels: SmallVec<[Level; 4]> = SmallVec::new();
    let (mut source_cell, mut result_cell) = (1, 1);
    for (&cut, &length) in cuts.iter().zip(shape).rev() {
        // Trailing axes that stay whole are copied as part of each cell.
        let is_whole = cut.kept == length && cut.length() == length;
        if !(levels.is_empty() && is_whole && S::IS_FLAT) {
            levels.push(Level { cut, source_cell, result_cell });
        }
        source_cell *= length;
        result_cell *= cut.length();
    }
    levels.reverse();
    let mut writer = Writer::new(result_cell)?;
    match &levels[..] {
        [] => writer.run(source, 0, result_cell)?,
        [level, deeper @ ..] => copy_cells(&mut writer, source, level, deeper, 0, 0)?,
    }
    Ok(writer.finish())
}

/// Cuts the subarray at `start`, padding it with the type of the item at `like`.
fn copy_cells<S: Store + ?Sized>(
    writer: &mut Writer<S>,
    source: &S,
    level: &Level,
    deeper: &[Level],
    start: usize,
    like: usize,
) -> Result<()> {
    let &Level { cut, source_cell, result_cell } = level;
    pad(writer, source, deeper, like, cut.before, result_cell)?;
    if let [Level { cut: row, source_cell: size, .. }] = *deeper
        && row.kept == row.length()
    {
        for cell in cut.start..cut.start + cut.kept {
            writer.run(source, start + cell * source_cell + row.start * size, row.kept * size)?;
        }
    } else if let [next, deeper @ ..] = deeper {
        for cell in cut.start..cut.start + cut.kept {
            let offset = cell * source_cell;
            let like = if cut.cells_fill_themselves { like + offset } else { like };
            copy_cells(writer, source, next, deeper, start + offset, like)?;
        }
    } else {
        writer.run(source, start + cut.start * source_cell, cut.kept * source_cell)?;
    }
    pad(writer, source, deeper, like, cut.after, result_cell)
}

/// Writes `cells` cells of `size` fills each.
#[inline]
fn pad<S: Store + ?Sized>(
    writer: &mut Writer<S>,
    source: &S,
    deeper: &[Level],
    like: usize,
    cells: usize,
    size: usize,
) -> Result<()> {
    if S::IS_FLAT || !deeper.iter().any(|level| level.cut.also_in_padding) {
        return writer.fill(source, like, cells * size);
    }
    (0..cells * size).try_for_each(|position| {
        let own_offset =
            |level: &Level| position / level.result_cell % level.cut.length() * level.source_cell;
        let offset: usize = deeper.iter().filter(|level| level.cut.also_in_padding).map(own_offset).sum();
        writer.fill(source, like + offset, 1)
    })
}
