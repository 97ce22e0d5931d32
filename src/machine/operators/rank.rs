//! `⍤`

use super::task::assembled;
use super::{Arguments, Next, Task, apply_owned, composition, tabulate};
use crate::array::{Kind, Shape, Value, item_count, shape_of, shape_text};
use crate::machine::{Function, Item};
use crate::primitives::Call;
use crate::primitives::structural::cell;
use crate::runtime::{Error, Result, Settings};

/// An argument, and the rank of its cells.
#[derive(Clone, Copy)]
struct Cells<'a> {
    array: &'a Value,
    rank: usize,
}

impl<'a> Cells<'a> {
    /// `side` counts back from the end of the operand: right, left, monadic.
    fn new(operand: &Value, side: usize, array: &'a Value) -> Result<Cells<'a>> {
        if operand.rank() > 1 || !(1..=3).contains(&operand.len()) {
            return Err(Error::length(format!(
                "⍤ takes one, two or three ranks, not {}",
                operand.describe()
            )));
        }
        let wanted = operand.item(operand.len() - 1 - side % operand.len()).to_integer("a rank")?;
        let size = wanted.unsigned_abs().min(array.rank() as u64) as usize;
        Ok(Cells { array, rank: if wanted < 0 { array.rank() - size } else { size } })
    }

    fn frame(self) -> &'a [usize] {
        &self.array.shape()[..self.array.rank() - self.rank]
    }

    fn shape(self) -> &'a [usize] {
        &self.array.shape()[self.array.rank() - self.rank..]
    }

    fn is_flat(self) -> bool {
        !self.array.is_empty() && self.array.kind() != Kind::Nested
    }
}

/// Both arguments, and the frame that they agree on.
struct Plan<'a> {
    left: Option<Cells<'a>>,
    right: Cells<'a>,
    frame: Shape,
}

impl<'a> Plan<'a> {
    fn new(ranks: &Value, left: Option<&'a Value>, right: &'a Value) -> Result<Plan<'a>> {
        let right = Cells::new(ranks, if left.is_some() { 0 } else { 2 }, right)?;
        let left = left.map(|left| Cells::new(ranks, 1, left)).transpose()?;
        let frame = match (left.map_or(&[][..], Cells::frame), right.frame()) {
            (frame, []) | ([], frame) => frame,
            (left, right) if left == right => right,
            (left, right) => {
                let cause = format!(
                    "⍤ has frames of {} on its left and {} on its right",
                    shape_text(left),
                    shape_text(right)
                );
                return Err(if left.len() == right.len() {
                    Error::length(cause)
                } else {
                    Error::rank(cause)
                });
            }
        };
        Ok(Plan { left, right, frame: shape_of(frame) })
    }

    fn arguments(&self, turn: usize) -> Result<(Option<Value>, Value)> {
        let cell = |cells: Cells<'_>| cell(cells.array, cells.rank, turn);
        Ok((self.left.map(cell).transpose()?, cell(self.right)?))
    }

    /// The result from one call on the whole arrays, for the functions that can do that. An error
    /// gives `None`, so that its cause comes from the cell in which it lies.
    fn at_once(&self, settings: &Settings, function: &Function) -> Option<Value> {
        let right = Some(self.right).filter(|right| right.is_flat())?;
        let Some(left) = self.left else {
            let works_on_rows = match function.derivation() {
                Some(('/' | '\\', [Item::Function(inner)])) => inner.scalar().is_some(),
                _ => function.glyph() == Some('⌽'),
            };
            return (works_on_rows && right.rank > 0)
                .then(|| apply_owned(settings, function, None, right.array.clone()).ok())?;
        };
        let Function::Primitive(primitive) = function else { return None };
        let (lower, higher) =
            if left.array.rank() < right.array.rank() { (left, right) } else { (right, left) };
        let first_axis = match (lower.frame(), lower.shape()) {
            _ if function.scalar().is_none() || !left.is_flat() => return None,
            ([], shape) if shape == higher.shape() => higher.frame().len(),
            (frame, shape) if frame == higher.frame() && (shape.is_empty() || shape == higher.shape()) => 0,
            _ => return None,
        };
        let axes = Value::integers((settings.origin? + first_axis as i64..).take(lower.array.rank()));
        let call = Call { settings, axis: Some(&axes) };
        primitive.apply(call, Some(&mut left.array.clone()), &mut right.array.clone()).ok()
    }
}

pub(super) fn direct(arguments: Arguments<'_>) -> Result<Option<Value>> {
    let [Item::Function(function), Item::Array(ranks)] = arguments.operands else {
        return composition::direct_train(arguments);
    };
    let Arguments { settings, left, right, .. } = arguments;
    let plan = Plan::new(ranks, left.as_deref(), right)?;
    if let Some(result) = plan.at_once(settings, function) {
        return Ok(Some(result));
    }
    let result =
        |turn| plan.arguments(turn).and_then(|(left, right)| apply_owned(settings, function, left, right));
    match item_count(&plan.frame)? {
        0 => Ok(None),
        count => assembled(&plan.frame, &tabulate(count, result)?).map(Some),
    }
}

pub(super) fn advance(settings: &Settings, task: &mut Task) -> Result<Next> {
    let Item::Array(ranks) = task.operands()[1].clone() else { return composition::train(settings, task) };
    task.collect()?;
    let plan = Plan::new(&ranks, task.left.as_ref(), &task.right)?;
    // With no cells, one made of fills shows what shape the results would have.
    let turns = item_count(&plan.frame)?;
    if task.turn < turns.max(1) {
        let (left, right) = plan.arguments(task.turn)?;
        task.turns = turns;
        return task.call(0, left, right);
    }
    if turns == 0 { task.done_empty(&plan.frame) } else { task.done_mixed(&plan.frame) }
}
