//! The operators that only route arguments: commute, compose, over, atop and trains.

use super::{Arguments, Next, Task, apply_owned, apply_pure};
use crate::array::Value;
use crate::machine::Item;
use crate::runtime::{Error, Result, Settings};

pub(super) fn direct_commute(arguments: Arguments<'_>) -> Result<Option<Value>> {
    match (&arguments.operands[0], arguments.left) {
        (Item::Function(function), Some(left)) => {
            apply_pure(arguments.settings, function, Some(arguments.right), left).map(Some)
        }
        (Item::Function(function), None) => {
            apply_pure(arguments.settings, function, Some(&mut arguments.right.clone()), arguments.right)
                .map(Some)
        }
        _ => Ok(None),
    }
}

pub(super) fn direct_compose(arguments: Arguments<'_>) -> Result<Option<Value>> {
    let Arguments { settings, operands, left, right, .. } = arguments;
    let result = match (operands, left) {
        ([Item::Array(bound), Item::Function(function)], None) => {
            apply_pure(settings, function, Some(&mut bound.clone()), right)
        }
        ([Item::Function(function), Item::Array(bound)], None) => {
            apply_pure(settings, function, Some(right), &mut bound.clone())
        }
        ([Item::Function(outer), Item::Function(inner)], left) => {
            apply_pure(settings, outer, left, &mut apply_owned(settings, inner, None, right.clone())?)
        }
        _ => return Ok(None),
    };
    result.map(Some)
}

pub(super) fn direct_train(arguments: Arguments<'_>) -> Result<Option<Value>> {
    let Arguments { settings, operands, left, right, .. } = arguments;
    let of_arguments = |carriage: &Item| match carriage {
        Item::Array(constant) => Ok(constant.clone()),
        Item::Function(function) => apply_owned(settings, function, left.as_deref().cloned(), right.clone()),
    };
    let [first @ .., Item::Function(middle), last @ Item::Function(_)] = operands else { return Ok(None) };
    let inner = of_arguments(last)?;
    apply_owned(settings, middle, first.first().map(of_arguments).transpose()?, inner).map(Some)
}

pub(super) fn commute(_: &Settings, task: &mut Task) -> Result<Next> {
    if let Item::Array(constant) = &task.operands()[0] {
        return Ok(Next::Done(constant.clone()));
    }
    let left = task.left.clone().unwrap_or_else(|| task.right.clone());
    task.last_call(0, Some(task.right.clone()), left)
}

pub(super) fn compose(_: &Settings, task: &mut Task) -> Result<Next> {
    task.hold();
    let (left, right) = (task.left.clone(), task.right.clone());
    match (task.operands(), task.held.first()) {
        ([Item::Array(_), _] | [_, Item::Array(_)], _) if left.is_some() => {
            Err(Error::valence("a function bound to an array by ∘ takes no left argument"))
        }
        ([Item::Array(bound), _], _) => task.last_call(1, Some(bound.clone()), right),
        ([_, Item::Array(bound)], _) => task.last_call(0, Some(right), bound.clone()),
        (_, None) => task.call(1, None, right),
        (_, Some(inner)) => task.last_call(0, left, inner.clone()),
    }
}

pub(super) fn over(_: &Settings, task: &mut Task) -> Result<Next> {
    task.hold();
    match (&task.held[..], &task.left) {
        ([], _) => task.call(1, None, task.right.clone()),
        ([_], Some(left)) => task.call(1, None, left.clone()),
        ([right, left @ ..], _) => task.last_call(0, left.first().cloned(), right.clone()),
    }
}

/// Two functions are an atop, and three a fork.
pub(super) fn train(_: &Settings, task: &mut Task) -> Result<Next> {
    task.hold();
    let (left, right) = (task.left.clone(), task.right.clone());
    match (task.operands(), &task.held[..]) {
        (carriages, []) => task.call(carriages.len() - 1, left, right),
        ([_, _], [inner, ..]) => task.last_call(0, None, inner.clone()),
        ([Item::Array(constant), ..], [inner, ..]) => {
            task.last_call(1, Some(constant.clone()), inner.clone())
        }
        (_, [_]) => task.call(0, left, right),
        (_, [right, left, ..]) => task.last_call(1, Some(left.clone()), right.clone()),
    }
}
