//! The operators that choose major cells: key and at.

use super::{Next, Task};
use crate::array::{Value, View, shape_text};
use crate::machine::Item;
use crate::primitives::search::first_occurrences;
use crate::primitives::structural::{assign_indexed, cell, gather, index, require_fit, reshaped};
use crate::runtime::{Error, Result, Settings, interrupt, memory};

/// Indices for these major cells of an array.
fn major(array: &Value, cells: Value) -> Vec<Option<Value>> {
    let mut indices = vec![None; array.rank().max(1)];
    indices[0] = Some(cells);
    indices
}

/// A vector with the positions, from 0, of each distinct major cell's occurrences.
fn groups(settings: &Settings, keys: &Value) -> Result<Value> {
    let firsts = first_occurrences(settings, keys)?;
    // Where a group starts, this is first its size and then its number.
    let mut tallies = memory::filled(0u32, firsts.len())?;
    for block in interrupt::blocks(0..firsts.len()) {
        firsts[block?].iter().for_each(|&first| tallies[first] += 1);
    }
    let mut groups = Vec::<Vec<i32>>::new();
    for (position, first) in firsts.into_iter().enumerate() {
        interrupt::poll_at(position)?;
        if first == position {
            memory::reserve(&mut groups, 1)?;
            groups.push(memory::vec(tallies[first] as usize)?);
            tallies[first] = groups.len() as u32 - 1;
        }
        groups[tallies[first] as usize].push(position as i32);
    }
    let mut items = memory::vec(groups.len())?;
    for (turn, group) in groups.into_iter().enumerate() {
        interrupt::poll_at(turn)?;
        memory::check(0)?;
        items.push(Value::flat(&[group.len()], group));
    }
    Value::vector(items)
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
        return if task.turns == 0 { task.done_empty(&[0]) } else { task.done_mixed(&[task.turns]) };
    }
    let group = if task.turns == 0 { Value::zilde() } else { task.held[0].item(task.turn) };
    let key = cell(&keys, keys.rank() - 1, group.first().as_integer().unwrap_or(0) as usize)?;
    let indices = match (settings.origin()?, group.view()) {
        (0, _) => group.clone(),
        (_, View::I32(positions)) => {
            let mut indices = memory::vec(positions.len())?;
            indices.extend(positions.iter().map(|position| position + 1));
            Value::flat(group.shape(), indices)
        }
        _ => Value::integers(group.to_integers("positions")?.into_iter().map(|position| position + 1)),
    };
    let values = match task.right.rank() {
        _ if task.left.is_none() => indices,
        1 => index(settings, &task.right, &[Some(indices)])?,
        _ => index(settings, &task.right, &major(&task.right, indices))?,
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
