//! The primitive operators.
//!
//! Each is a small state machine over a [`Task`]: asked to advance, it names the next call of an
//! operand or gives its result. The machine runs it as a frame, so a defined operand can suspend
//! half way. With primitive operands [`apply_pure`] runs the same steps in a plain loop, unless
//! the operator has a direct loop for them.

mod cells;
mod composition;
mod each;
mod identity;
mod inverse;
mod products;
mod rank;
mod reduce;
mod table;
mod task;
#[cfg(test)]
mod tests;

pub use table::{AXIS, MEMBER, OPERATORS, Operator, TRAIN};
pub use task::{Next, Task};

use super::{Function, Item, Produced};
use crate::array::{Data, Kind, Value};
use crate::primitives::Call;
use crate::runtime::{Error, Result, Settings, interrupt};

/// A function's arguments and axis, lent for a direct loop.
struct Arguments<'a> {
    settings: &'a Settings,
    glyph: char,
    operands: &'a [Item],
    axis: Option<&'a Value>,
    left: Option<&'a mut Value>,
    right: &'a mut Value,
}

/// A function, and the axis that was given with it.
#[inline]
pub fn without_axis(function: &Function) -> (&Function, Option<&Value>) {
    match function.derivation() {
        Some((AXIS, [Item::Function(inner), Item::Array(axis)])) => (inner, Some(axis)),
        _ => (function, None),
    }
}

/// Applies a function that is made of primitives. If it fails, the arguments are as they were.
pub fn apply_pure(
    settings: &Settings,
    function: &Function,
    mut left: Option<&mut Value>,
    right: &mut Value,
) -> Result<Value> {
    let (function, axis) = without_axis(function);
    let (derived, operator) = match function {
        Function::Primitive(primitive) => return primitive.apply(Call { settings, axis }, left, right),
        Function::Derived(derived) if let Function::Operator(operator) = derived.operator => {
            (derived, operator)
        }
        _ => return Err(Error::syntax("an operator stands where a function is needed")),
    };
    operator.check_axis(axis)?;
    let arguments = Arguments {
        settings,
        glyph: operator.glyph,
        operands: &derived.operands,
        axis,
        left: left.as_deref_mut(),
        right,
    };
    if let Some(result) = (operator.direct)(arguments)? {
        return Ok(result);
    }
    by_steps(settings, Task::new(derived.clone(), axis.cloned(), left.cloned(), right.clone()))
}

/// Runs a task whose operands are made of primitives.
fn by_steps(settings: &Settings, mut task: Task) -> Result<Value> {
    let mut calls = 0usize;
    loop {
        match task.advance(settings)? {
            Next::Done(result) => return Ok(result),
            Next::Call(operand, mut left, mut right) => {
                let result = apply_pure(settings, &operand, left.as_mut(), &mut right)?;
                task.receive(Some((result, Produced::Value)))?;
            }
        }
        calls += 1;
        if calls.is_multiple_of(64) {
            interrupt::poll()?;
        }
    }
}

/// [`apply_pure`] for arguments that nothing else needs.
#[inline]
fn apply_owned(
    settings: &Settings,
    function: &Function,
    mut left: Option<Value>,
    mut right: Value,
) -> Result<Value> {
    match function {
        Function::Primitive(primitive) => {
            primitive.apply(Call { settings, axis: None }, left.as_mut(), &mut right)
        }
        _ => apply_pure(settings, function, left.as_mut(), &mut right),
    }
}

/// The items of a result, of which there is at least one: the loop that every direct operator shares.
#[inline]
fn tabulate(count: usize, mut item: impl FnMut(usize) -> Result<Value>) -> Result<Data> {
    let first = item(0)?;
    let mut items = Data::with_capacity(Kind::of_item(&first), count)?;
    items.push(first)?;
    let outcome = (1..count).try_for_each(|turn| {
        if turn.is_multiple_of(32) {
            interrupt::poll()?;
        }
        match (&mut items, item(turn)?) {
            (Data::Nested(items), item) => items.push(item),
            (items, item) => items.push(item)?,
        }
        Ok(())
    });
    if let (Err(_), Data::Nested(items)) = (&outcome, &mut items) {
        crate::runtime::leftovers::discard(std::mem::take(items));
    }
    outcome.map(|()| items)
}

/// What a function gives for the first items of its arguments, or for their fills, to be the
/// prototype of an empty result. A defined function is not called for this, since it may have effects.
fn fill_of(settings: &Settings, function: &Function, left: Option<&Value>, right: &Value) -> Result<Value> {
    let (mut left, mut right) = (left.map(Value::first), right.first());
    let link = settings.random_link.get();
    let applied =
        function.is_pure().then(|| apply_pure(settings, function, left.as_mut(), &mut right).ok()).flatten();
    settings.random_link.set(link);
    Ok(applied.unwrap_or(right))
}
