//! From the right: functions take their arguments, trains form, and arrows assign.

use super::phrases::{Destination, Phrase, strand};
use super::{branch, height_of, require_array};
use crate::runtime::ErrorKind;
use crate::syntax::tree::{Assignment, Node, NodeKind, Pattern, Target};
use crate::syntax::{Class, Fault};

/// `None` if there are no phrases.
pub fn bind(mut phrases: Vec<Phrase>) -> Result<Option<Node>, Fault> {
    let mut right = match phrases.pop() {
        None => return Ok(None),
        Some(Phrase::Items(items)) => strand(items)?,
        Some(Phrase::Operation(operation)) => operation,
        Some(Phrase::Destination(Destination { arrow, .. })) => {
            return Err(Fault::new(ErrorKind::MissingArgument, arrow, "← has nothing to assign"));
        }
    };
    while let Some(phrase) = phrases.pop() {
        right = match phrase {
            Phrase::Destination(destination) => assign(destination, right)?,
            Phrase::Items(mut items) => {
                items.push(require_array(right)?);
                strand(items)?
            }
            Phrase::Operation(function) if function.class != Class::Function => {
                return require_array(function).map(Some);
            }
            Phrase::Operation(function) if right.class == Class::Array => {
                let left = take_left(&mut phrases, |phrase| matches!(phrase, Phrase::Items(_)))?;
                apply(function, left, right)?
            }
            Phrase::Operation(middle) => {
                let left = take_left(&mut phrases, |phrase| !matches!(phrase, Phrase::Destination(_)))?;
                let carriages: Vec<Node> = left.into_iter().chain([middle, right]).collect();
                let span = carriages[0].span.to(carriages[carriages.len() - 1].span);
                branch(height_of(&carriages), NodeKind::Train(carriages), Class::Function, span)?
            }
        };
    }
    Ok(Some(right))
}

fn take_left(phrases: &mut Vec<Phrase>, wanted: impl Fn(&Phrase) -> bool) -> Result<Option<Node>, Fault> {
    match phrases.pop_if(|phrase| wanted(phrase)) {
        Some(Phrase::Items(items)) => strand(items).map(Some),
        Some(Phrase::Operation(function)) => Ok(Some(function)),
        _ => Ok(None),
    }
}

fn apply(function: Node, left: Option<Node>, right: Node) -> Result<Node, Fault> {
    let height = height_of(left.iter().chain([&function, &right]));
    let span = left.as_ref().unwrap_or(&function).span.to(right.span);
    let kind =
        NodeKind::Apply { function: Box::new(function), left: left.map(Box::new), right: Box::new(right) };
    branch(height, kind, Class::Array, span)
}

fn assign(destination: Destination, mut value: Node) -> Result<Node, Fault> {
    let Destination { target, span: target_span, height, modifier, arrow } = destination;
    if modifier.is_some() || !matches!(target, Target::Names(Pattern::Name(name)) if !name.is_system()) {
        value = require_array(value)?;
    }
    let (class, span) = (value.class, target_span.to(value.span));
    let height = height.max(height_of(modifier.iter().chain([&value])));
    branch(
        height,
        NodeKind::Assign(Box::new(Assignment { target, target_span, modifier, arrow, value })),
        class,
        span,
    )
}
