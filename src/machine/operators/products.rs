//! Outer and inner products.

use super::{Arguments, Next, Operator, Task, apply_owned, fill_of, tabulate};
use crate::array::{Shape, Value, item_count};
use crate::machine::{Function, Item};
use crate::primitives::numeric;
use crate::primitives::structural::gather;
use crate::runtime::{Error, Result, Settings, memory};

fn scalar(operand: &Item) -> Option<numeric::Scalar> {
    operand.function()?.scalar()
}

pub(super) fn direct_outer(arguments: Arguments<'_>) -> Result<Option<Value>> {
    let Arguments { settings, operands: [Item::Function(function)], left: Some(left), right, .. } = arguments
    else {
        return Ok(None);
    };
    if let Some(function) = function.scalar()
        && let Some(result) = numeric::outer(settings, function, left, right)?
    {
        return Ok(Some(result));
    }
    let (shape, width) = ([left.shape(), right.shape()].concat(), right.len());
    let pair =
        |turn| apply_owned(settings, function, Some(left.item(turn / width)), right.item(turn % width));
    match item_count(&shape)? {
        0 => Ok(None),
        count => Value::new(&shape, tabulate(count, pair)?).map(Some),
    }
}

pub(super) fn outer(settings: &Settings, task: &mut Task) -> Result<Next> {
    task.collect()?;
    let (left, right) = (task.required_left()?, &task.right);
    if task.turn > 0 && task.turn < task.turns {
        return task.call(0, Some(left.item(task.turn / right.len())), right.item(task.turn % right.len()));
    }
    let shape = [left.shape(), right.shape()].concat();
    match item_count(&shape)? {
        0 => Value::empty(&shape, &fill_of(settings, &task.function(0)?, Some(left), right)?).map(Next::Done),
        turns if task.turn == turns => task.done(&shape),
        turns => {
            memory::check(turns / 8)?;
            let first = task.call(0, Some(left.item(0)), right.item(0));
            task.turns = turns;
            first
        }
    }
}

pub(super) fn direct_inner(arguments: Arguments<'_>) -> Result<Option<Value>> {
    match (scalar(&arguments.operands[0]), scalar(&arguments.operands[1]), arguments.left) {
        (Some(reduce), Some(pair), Some(left)) => {
            numeric::inner(arguments.settings, reduce, pair, left, arguments.right)
        }
        _ => Ok(None),
    }
}

/// The vector of `length` items that starts at a position. An array without that axis is itself.
fn vector(array: &Value, start: usize, stride: usize, length: usize) -> Result<Value> {
    if array.rank() == 0 {
        return Ok(array.clone());
    }
    let mut positions = memory::vec(length)?;
    positions.extend((0..length).map(|nth| start + nth * stride));
    gather(array, &[length], &positions)
}

/// Each item takes two calls: G on a row and a column, and then `F/` on what that gave.
pub(super) fn inner(settings: &Settings, task: &mut Task) -> Result<Next> {
    let reduction = Function::derive(
        Function::Operator(Operator::of('/').expect("the table has Reduce")),
        [Item::Function(task.function(0)?)].into_iter().collect(),
    )?;
    match task.answer.take() {
        Some(paired) if task.step == 0 => (task.held, task.step) = (vec![paired], 1),
        Some(reduced) => {
            task.answer = Some(if reduced.rank() == 0 { reduced.first() } else { reduced });
            task.collect()?;
        }
        None => {}
    }
    let (left, right) = (task.required_left()?, &task.right);
    let (&row_length, rows) = left.shape().split_last().unwrap_or((&1, &[]));
    let (&column_length, columns) = right.shape().split_first().unwrap_or((&1, &[]));
    if row_length != column_length
        && row_length != 1
        && column_length != 1
        && scalar(&task.operands()[1]).is_some()
    {
        return Err(Error::length(format!(
            "the rows on the left have {row_length} items, and the columns on the right {column_length}"
        )));
    }
    let shape: Shape = rows.iter().chain(columns).copied().collect();
    let (turns, width) = (item_count(&shape)?, columns.iter().product::<usize>());
    if turns == 0 {
        let fill = fill_of(settings, &task.function(1)?, Some(left), right)?;
        return Value::empty(&shape, &fill).map(Next::Done);
    }
    memory::check(turns / 8)?;
    let next = match task.step {
        _ if task.turn == turns => return task.done(&shape),
        0 => {
            let row = vector(left, task.turn / width * row_length, 1, row_length)?;
            task.call(1, Some(row), vector(right, task.turn % width, width, column_length)?)?
        }
        _ => Next::Call(reduction, None, task.held[0].clone()),
    };
    task.turns = turns;
    Ok(next)
}
