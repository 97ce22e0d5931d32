//! Index of, membership, and the set functions built on them.

use super::kernels::{self, Cells};
use crate::array::{Bits, Data, Kind, Value, shape_text};
use crate::primitives::numeric::kernels::{BLOCK, Packer, boolean, lane};
use crate::primitives::{Call, structural};
use crate::runtime::{Error, Result, Settings, memory};

/// The major cells of the left argument, the cells of the same shape in the right, and their frame.
pub(super) fn cells_to_seek<'a>(
    glyph: char,
    left: &'a Value,
    right: &'a Value,
) -> Result<(Cells<'a>, Cells<'a>, &'a [usize])> {
    let Some((_, cell)) = left.shape().split_first() else {
        return Err(Error::rank(format!(
            "{glyph} needs a list to search, but its left argument is a scalar"
        )));
    };
    let frame = &right.shape()[..right.rank().saturating_sub(cell.len())];
    if !right.shape()[frame.len()..].iter().eq(cell) {
        let (cell_text, shape) = (shape_text(cell), shape_text(right.shape()));
        let cause =
            format!("{glyph} looks for cells of shape {cell_text}, but its right argument has shape {shape}");
        return Err(if right.rank() < cell.len() { Error::rank(cause) } else { Error::length(cause) });
    }
    Ok((Cells::of(left, 1), Cells::of(right, frame.len()), frame))
}

/// Indices that are at most `largest`, in the narrowest integer type that is sure to hold them.
pub(super) fn index_array(
    shape: &[usize],
    mut indices: Vec<i32>,
    offset: i64,
    largest: usize,
) -> Result<Value> {
    if offset != 0 {
        indices.iter_mut().for_each(|index| *index += offset as i32);
    }
    let (data, kind) = (Data::from(indices), Kind::of_integer(largest as i64 + 1).max(Kind::I8));
    let is_worth_narrowing = kind < Kind::I32 && data.len() > 16;
    Ok(Value::flat(shape, if is_worth_narrowing { lane::as_kind(data.view(), kind)? } else { data }))
}

pub fn index_of(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    let (origin, tolerance) = (call.settings.origin()?, call.settings.tolerance()?);
    let (table, sought, frame) = cells_to_seek('⍳', left, right)?;
    index_array(frame, kernels::positions(table, sought, tolerance)?, origin, table.count)
}

/// For each item of `sought`, whether it is an item of `table`.
fn members(settings: &Settings, sought: &Value, table: &Value) -> Result<Bits> {
    kernels::members(Cells::items(table), Cells::items(sought), settings.tolerance()?)
}

pub fn member(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    Ok(Value::flat(left.shape(), members(call.settings, left, right)?))
}

fn ravelled(array: &Value) -> Result<Value> {
    if array.rank() == 1 { Ok(array.clone()) } else { structural::reshaped(array, &[array.len()]) }
}

/// The major cells that a mask keeps. A scalar counts as one.
fn kept(settings: &Settings, mask: Bits, array: &Value) -> Result<Value> {
    let mut mask = Value::flat(&[mask.len()], mask);
    structural::replicate_first(Call { settings, axis: None }, &mut mask, &mut array.clone())
}

pub fn without(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    structural::require_list(call.settings, left, "the left argument of ~")?;
    kept(call.settings, boolean::not(members(call.settings, left, right)?), &ravelled(left)?)
}

pub fn intersection(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    structural::require_list(call.settings, left, "the left argument of ∩")?;
    kept(call.settings, members(call.settings, left, right)?, &ravelled(left)?)
}

pub fn union(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    structural::require_list(call.settings, left, "the left argument of ∪")?;
    let is_new = boolean::not(members(call.settings, right, left)?);
    let mut new = kept(call.settings, is_new, &ravelled(right)?)?;
    structural::catenate_last(call, &mut ravelled(left)?, &mut new)
}

fn self_positions(settings: &Settings, array: &Value) -> Result<Vec<i32>> {
    let cells = Cells::of(array, array.rank().min(1));
    kernels::positions(cells, cells, settings.tolerance()?)
}

/// For each major cell, the index from 0 of the first cell of its group.
///
/// Tolerant equality is not transitive, so a cell joins the group of the first cell that it matches.
pub fn first_occurrences(settings: &Settings, array: &Value) -> Result<Vec<usize>> {
    let positions = self_positions(settings, array)?;
    let mut firsts: Vec<usize> = memory::vec(positions.len())?;
    for position in positions {
        firsts.push(firsts.get(position as usize).copied().unwrap_or(position as usize));
    }
    Ok(firsts)
}

fn firsts(settings: &Settings, array: &Value) -> Result<Bits> {
    let positions = self_positions(settings, array)?;
    let mut packer = Packer::new(positions.len())?;
    for block in lane::ranges(positions.len(), BLOCK) {
        let flags = packer.room(block.len()).iter_mut().zip(&positions[block.clone()]);
        flags
            .zip(block.start as i32..)
            .for_each(|((flag, &position), index)| *flag = (position == index).into());
    }
    Ok(packer.finish())
}

pub fn unique_mask(call: Call<'_>, right: &mut Value) -> Result<Value> {
    let mask = firsts(call.settings, right)?;
    Ok(Value::flat(&[mask.len()], mask))
}

pub fn unique(call: Call<'_>, right: &mut Value) -> Result<Value> {
    kept(call.settings, firsts(call.settings, right)?, right)
}
