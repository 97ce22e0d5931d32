//! The operators that work on cells: rank, key and at.

use super::{Next, Task, composition};
use crate::array::{Shape, Value, item_count, shape_text};
use crate::machine::Item;
use crate::primitives::search::first_occurrences;
use crate::primitives::structural::{assign_indexed, cell, gather, index, require_fit, reshaped};
use crate::runtime::{Error, Result, Settings, memory};

/// The rank of an argument's cells. `side` counts back from the end of the operand: right, left, monadic.
fn cell_rank(operand: &Value, side: usize, argument: &Value) -> Result<usize> {
    if operand.rank() > 1 || !(1..=3).contains(&operand.len()) {
        return Err(Error::length(format!("⍤ takes one, two or three ranks, not {}", operand.describe())));
    }
    let wanted = operand.item(operand.len() - 1 - side % operand.len()).to_integer("a rank")?;
    let size = wanted.unsigned_abs().min(argument.rank() as u64) as usize;
    Ok(if wanted < 0 { argument.rank() - size } else { size })
}

pub(super) fn rank(settings: &Settings, task: &mut Task) -> Result<Next> {
    let Item::Array(ranks) = task.operands()[1].clone() else { return composition::train(settings, task) };
    task.collect()?;
    let right_rank = cell_rank(&ranks, if task.left.is_some() { 0 } else { 2 }, &task.right)?;
    let left =
        task.left.as_ref().map(|left| cell_rank(&ranks, 1, left).map(|rank| (left, rank))).transpose()?;
    let frame_of = |(array, rank): (&Value, usize)| Shape::from_slice(&array.shape()[..array.rank() - rank]);
    let (left_frame, right_frame) =
        (left.map(frame_of).unwrap_or_default(), frame_of((&task.right, right_rank)));
    if left_frame != right_frame && !left_frame.is_empty() && !right_frame.is_empty() {
        let cause = format!(
            "⍤ has frames of {} on its left and {} on its right",
            shape_text(&left_frame),
            shape_text(&right_frame)
        );
        return Err(if left_frame.len() == right_frame.len() {
            Error::length(cause)
        } else {
            Error::rank(cause)
        });
    }
    let frame = if right_frame.is_empty() { left_frame } else { right_frame };
    // With no cells, one made of fills shows what shape the results would have.
    let turns = item_count(&frame)?;
    if task.turn < turns.max(1) {
        let left = left.map(|(left, rank)| cell(left, rank, task.turn)).transpose()?;
        task.turns = turns;
        return task.call(0, left, cell(&task.right, right_rank, task.turn)?);
    }
    if turns == 0 { none_like(task, &frame) } else { task.done_mixed(&frame) }
}

/// An empty result whose cells are like the one that has been collected.
fn none_like(task: &Task, frame: &[usize]) -> Result<Next> {
    let sample = task.results.view().item(0);
    Value::empty(&[frame, sample.shape()].concat(), &sample.first()).map(Next::Done)
}

/// Indices for these major cells of an array.
fn major(array: &Value, cells: Value) -> Vec<Option<Value>> {
    let mut indices = vec![None; array.rank().max(1)];
    indices[0] = Some(cells);
    indices
}

/// A vector with the positions, from 0, of each distinct major cell's occurrences.
fn groups(settings: &Settings, keys: &Value) -> Result<Value> {
    let firsts = first_occurrences(settings, keys)?;
    let (mut numbers, mut groups) = (memory::filled(0, firsts.len())?, Vec::<Vec<i64>>::new());
    for (position, first) in firsts.into_iter().enumerate() {
        if first == position {
            numbers[position] = groups.len();
            memory::reserve(&mut groups, 1)?;
            groups.push(Vec::new());
        }
        groups[numbers[first]].push(position as i64);
    }
    Value::vector(groups.into_iter().map(Value::vector).collect::<Result<Vec<_>>>()?)
}

pub(super) fn key(settings: &Settings, task: &mut Task) -> Result<Next> {
    task.collect()?;
    let keys = task.left.as_ref().unwrap_or(&task.right).clone();
    if task.held.is_empty() {
        let (Some(count), Some(other)) = (keys.shape().first(), task.right.shape().first()) else {
            return Err(Error::rank("⌸ groups the cells of an array, and cannot take a scalar"));
        };
        if count != other {
            return Err(Error::length(format!("⌸ has {count} keys for {other} cells")));
        }
        task.held.push(groups(settings, &keys)?);
        task.turns = task.held[0].len();
    }
    if task.turn >= task.turns.max(1) {
        return if task.turns == 0 { none_like(task, &[0]) } else { task.done_mixed(&[task.turns]) };
    }
    let positions =
        if task.turns == 0 { Vec::new() } else { task.held[0].item(task.turn).to_integers("positions")? };
    let key = cell(&keys, keys.rank() - 1, positions.first().map_or(0, |&first| first as usize))?;
    let origin = settings.origin()?;
    let indices = Value::integers(positions.into_iter().map(|position| position + origin));
    let values = if task.left.is_some() {
        index(settings, &task.right, &major(&task.right, indices))?
    } else {
        indices
    };
    task.call(0, Some(key), values)
}

/// The places that `@` replaces.
enum Places {
    Indices(Vec<Option<Value>>),
    Positions(Vec<usize>),
}

impl Places {
    fn of_indices(array: &Value, indices: &Value) -> Result<Places> {
        if array.rank() == 0 {
            return Err(Error::rank("@ cannot index a scalar"));
        }
        Ok(Places::Indices(if indices.depth() > 1 {
            vec![Some(indices.clone())]
        } else {
            major(array, indices.clone())
        }))
    }

    fn of_mask(settings: &Settings, array: &Value, mask: &Value) -> Result<Places> {
        let bits = mask.to_integers("the mask of @")?;
        if bits.iter().any(|bit| bit & !1 != 0) {
            return Err(Error::domain("the mask of @ must have only 0s and 1s"));
        }
        let chosen = (0..bits.len()).filter(|&position| bits[position] == 1);
        match (mask.shape(), array.shape()) {
            (given, whole) if given == whole => Ok(Places::Positions(chosen.collect())),
            ([count], [cells, ..]) if count == cells => {
                let origin = settings.origin()?;
                Places::of_indices(array, &Value::integers(chosen.map(|position| position as i64 + origin)))
            }
            (given, whole) => Err(Error::length(format!(
                "the mask of @ has shape {}, and the array {}",
                shape_text(given),
                shape_text(whole)
            ))),
        }
    }

    fn select(&self, settings: &Settings, array: &Value) -> Result<Value> {
        match self {
            Places::Positions(positions) => gather(array, &[positions.len()], positions),
            // One index still selects an array of cells, so that the operand sees the same rank for any number.
            Places::Indices(indices) => match &indices[0] {
                Some(one) if one.is_simple_scalar() => {
                    index(settings, array, &major(array, reshaped(one, &[1])?))
                }
                _ => index(settings, array, indices),
            },
        }
    }

    fn replace(&self, settings: &Settings, mut array: Value, new: &Value) -> Result<Value> {
        match self {
            Places::Indices(indices) => assign_indexed(settings, &mut array, indices, new)?,
            Places::Positions(positions) => {
                require_fit(&[positions.len()], new)?;
                array.set_items(positions, new)?;
            }
        }
        Ok(array)
    }
}

/// Holds the mask, if the right operand is a function, and then the new values, if the left is.
pub(super) fn at(settings: &Settings, task: &mut Task) -> Result<Next> {
    task.hold();
    let mut held = task.held.iter();
    let places = match &task.operands()[1] {
        Item::Array(indices) => Places::of_indices(&task.right, indices)?,
        Item::Function(_) => match held.next() {
            Some(mask) => Places::of_mask(settings, &task.right, mask)?,
            None => return task.call(1, None, task.right.clone()),
        },
    };
    match task.operands()[0].array().or(held.next()) {
        Some(new) => places.replace(settings, task.right.clone(), new).map(Next::Done),
        None => task.call(0, task.left.clone(), places.select(settings, &task.right)?),
    }
}
