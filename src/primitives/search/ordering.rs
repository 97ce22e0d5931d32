//! A total order on all arrays, as in Dyalog APL. It is exact: `⎕CT` plays no part.
//!
//! Numbers come before characters, and those before references. Arrays are compared item by item,
//! as if padded to one shape with something less than any item. Rank breaks ties.

use std::cmp::Ordering;

use crate::array::{Value, View};
use crate::runtime::{Result, interrupt};

pub fn compare(left: &Value, right: &Value) -> Result<Ordering> {
    if left.is_simple_scalar() && right.is_simple_scalar() {
        return Ok(compare_scalars(left, right));
    }
    if left.is_same(right) {
        return Ok(Ordering::Equal);
    }
    if left.depth() > 1 {
        interrupt::poll()?;
    }
    // Padding first shows along the last axis on which the shapes differ.
    let length =
        |array: &Value, from_last: usize| array.shape().iter().rev().nth(from_last).copied().unwrap_or(1);
    let (mut shared, mut by_shape) = (1usize, Ordering::Equal);
    for from_last in 0..left.rank().max(right.rank()) {
        let (left, right) = (length(left, from_last), length(right, from_last));
        (shared, by_shape) = (shared * left.min(right), left.cmp(&right));
        if by_shape.is_ne() {
            break;
        }
    }
    let by_items = match (left.is_empty(), right.is_empty()) {
        (false, false) => compare_runs(left.view(), 0, right.view(), 0, shared)?,
        (true, true) => compare(&left.first(), &right.first())?,
        (left, right) => right.cmp(&left),
    };
    Ok(by_items.then(by_shape).then(left.rank().cmp(&right.rank())))
}

/// Compares `count` items of each array, from these starts.
pub fn compare_runs(
    left: View<'_>,
    left_start: usize,
    right: View<'_>,
    right_start: usize,
    count: usize,
) -> Result<Ordering> {
    fn in_order<T: PartialOrd>(left: &[T], right: &[T]) -> Result<Ordering> {
        Ok(left.partial_cmp(right).unwrap_or(Ordering::Equal))
    }
    let (left_run, right_run) = (left_start..left_start + count, right_start..right_start + count);
    match (left, right) {
        (View::Char8(left), View::Char8(right)) => return in_order(&left[left_run], &right[right_run]),
        (View::I8(left), View::I8(right)) => return in_order(&left[left_run], &right[right_run]),
        (View::I16(left), View::I16(right)) => return in_order(&left[left_run], &right[right_run]),
        (View::I32(left), View::I32(right)) => return in_order(&left[left_run], &right[right_run]),
        (View::I64(left), View::I64(right)) => return in_order(&left[left_run], &right[right_run]),
        (View::Float(left), View::Float(right)) => return in_order(&left[left_run], &right[right_run]),
        _ => {}
    }
    for offset in 0..count {
        interrupt::poll_at(offset)?;
        let order = compare(&left.item(left_start + offset), &right.item(right_start + offset))?;
        if order.is_ne() {
            return Ok(order);
        }
    }
    Ok(Ordering::Equal)
}

fn compare_scalars(left: &Value, right: &Value) -> Ordering {
    if let (Value::Int(left), Value::Int(right)) = (left, right) {
        return left.cmp(right);
    }
    match (left.as_complex(), right.as_complex()) {
        (Some(left), Some(right)) => {
            (left.re, left.im).partial_cmp(&(right.re, right.im)).unwrap_or(Ordering::Equal)
        }
        _ => (left.as_reference(), left.as_char()).cmp(&(right.as_reference(), right.as_char())),
    }
}
