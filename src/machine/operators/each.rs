//! `¨`

use super::{Arguments, Next, Task, apply_owned, apply_pure, fill_of, tabulate};
use crate::array::{Value, shape_text};
use crate::machine::{Function, Item};
use crate::primitives::Primitive;
use crate::primitives::structural::is_single;
use crate::runtime::{Error, Result, Settings};
use crate::syntax::tree::is_slash;

pub(super) fn direct(arguments: Arguments<'_>) -> Result<Option<Value>> {
    let Arguments { settings, operands, left, right, .. } = arguments;
    let [Item::Function(function)] = operands else { return Ok(None) };
    let left = match left {
        // A scalar function already applies to each item.
        Some(left)
            if function.scalar().is_some()
                && (left.shape() == right.shape() || left.rank() == 0 || right.rank() == 0) =>
        {
            return apply_pure(settings, function, Some(left), right).map(Some);
        }
        None if paired_counts(settings, function).is_some() => return Ok(None),
        left => left.map(|left| &*left),
    };
    let shape = shape(settings, left, right)?;
    if shape.contains(&0) {
        return Ok(None);
    }
    let (left, right) = (left.map(items), items(right));
    let results = tabulate(shape.iter().product(), |turn| {
        apply_owned(settings, function, left.map(|left| left(turn)), right(turn))
    })?;
    Value::new(shape, results).map(Some)
}

/// An argument's item for each turn.
#[inline]
fn items(array: &Value) -> impl Fn(usize) -> Value + Copy {
    let (view, step) = (array.view(), usize::from(array.len() != 1));
    move |turn| view.item(turn * step)
}

fn shape<'a>(settings: &Settings, left: Option<&'a Value>, right: &'a Value) -> Result<&'a [usize]> {
    let Some(left) = left else { return Ok(right.shape()) };
    match (is_single(settings, left), is_single(settings, right)) {
        (true, true) if left.rank() > right.rank() => Ok(left.shape()),
        (true, _) => Ok(right.shape()),
        (_, true) => Ok(left.shape()),
        _ if left.shape() == right.shape() => Ok(right.shape()),
        _ => {
            let (left_shape, right_shape) = (shape_text(left.shape()), shape_text(right.shape()));
            let cause = format!("¨ has shape {left_shape} on its left and {right_shape} on its right");
            Err(if left.rank() == right.rank() { Error::length(cause) } else { Error::rank(cause) })
        }
    }
}

/// `B/¨R` gives each item of R the whole of B. Counts that cannot mean that are paired off instead.
fn paired_counts<'a>(settings: &Settings, function: &'a Function) -> Option<(&'static Primitive, &'a Value)> {
    let (glyph, [Item::Array(counts)]) = function.derivation()? else { return None };
    let are_paired = is_slash(glyph) && (counts.depth() > 1 || settings.dyalog_meanings);
    Some((Primitive::of(glyph).filter(|_| are_paired)?, counts))
}

fn pair_counts(settings: &Settings, task: &mut Task) -> Result<()> {
    let function = task.function(0)?;
    if task.left.is_none()
        && let Some((primitive, counts)) = paired_counts(settings, &function)
    {
        let operands = [Item::Function(Function::Primitive(primitive))].into_iter().collect();
        if let Function::Derived(derived) = Function::derive(task.derived.operator.clone(), operands)? {
            (task.derived, task.left) = (derived, Some(counts.clone()));
        }
    }
    Ok(())
}

pub(super) fn advance(settings: &Settings, task: &mut Task) -> Result<Next> {
    task.collect()?;
    if task.turn == 0 {
        pair_counts(settings, task)?;
        task.turns = shape(settings, task.left.as_ref(), &task.right)?.iter().product();
    }
    if task.turn < task.turns {
        let item = |array: &Value| items(array)(task.turn);
        return task.call(0, task.left.as_ref().map(item), item(&task.right));
    }
    let shape = shape(settings, task.left.as_ref(), &task.right)?.to_vec();
    if task.turns > 0 {
        return task.done(&shape);
    }
    let fill = fill_of(settings, &task.function(0)?, task.left.as_ref(), &task.right)?;
    Value::empty(&shape, &fill).map(Next::Done)
}
