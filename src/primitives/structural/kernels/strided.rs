//! Kernels that walk several axes at once: transposes, diagonals and cross sections.

use smallvec::SmallVec;

use super::store::{Matrix, STRIP};
use super::{Store, Writer};
use crate::array::Data;
use crate::runtime::Result;

/// One axis of a result, and how far apart its cells lie in the source.
#[derive(Clone, Copy)]
pub struct Stride {
    pub length: usize,
    pub step: usize,
}

pub fn strided<S: Store + ?Sized>(source: &S, axes: &[Stride]) -> Result<Data> {
    // Axes that follow each other in the source too are walked as one.
    let mut merged: SmallVec<[Stride; 4]> = SmallVec::new();
    for &axis in axes.iter().filter(|axis| axis.length > 1) {
        match merged.last_mut() {
            Some(last) if last.step == axis.length * axis.step => {
                *last = Stride { length: last.length * axis.length, step: axis.step };
            }
            _ => merged.push(axis),
        }
    }
    let mut writer = Writer::new(axes.iter().map(|axis| axis.length).product())?;
    walk(&mut writer, source, &merged, 0)?;
    Ok(writer.finish())
}

fn walk<S: Store + ?Sized>(writer: &mut Writer<S>, source: &S, axes: &[Stride], start: usize) -> Result<()> {
    match *axes {
        [] => writer.run(source, start, 1),
        [Stride { length, step: 1 }] => writer.run(source, start, length),
        [Stride { length, step }] => writer.computed(source, length, |index| start + index * step),
        [Stride { length: columns, step: 1 }, Stride { length: rows, step: row_stride }]
            if rows.min(columns) >= STRIP =>
        {
            writer.transposed(source, Matrix { start, rows, columns, row_stride })
        }
        [rows, row] if row.length < STRIP && rows.length >= 256 => {
            let offsets: Vec<usize> = (0..row.length).map(|index| index * row.step).collect();
            writer.patterned(source, start, &offsets, rows.step, rows.length)
        }
        [Stride { length, step }, ref deeper @ ..] => {
            (0..length).try_for_each(|index| walk(writer, source, deeper, start + index * step))
        }
    }
}

/// The `count` items in runs of `cell` that start at each sum of one offset from every list.
pub fn cross_section<S: Store + ?Sized>(
    source: &S,
    offsets: &[Vec<usize>],
    cell: usize,
    count: usize,
) -> Result<Data> {
    fn cross<S: Store + ?Sized>(
        writer: &mut Writer<S>,
        source: &S,
        offsets: &[Vec<usize>],
        cell: usize,
        start: usize,
    ) -> Result<()> {
        match offsets {
            [] => writer.run(source, start, cell),
            [last] if cell == 1 => writer.gather(source, start, last),
            [last] => last.iter().try_for_each(|offset| writer.run(source, start + offset, cell)),
            [first, rest @ ..] => {
                first.iter().try_for_each(|offset| cross(writer, source, rest, cell, start + offset))
            }
        }
    }
    let mut writer = Writer::new(count)?;
    cross(&mut writer, source, offsets, cell, 0)?;
    Ok(writer.finish())
}
