//! Adding a level of nesting: Enclose, Nest, Split and the two partitions.

use std::ops::Range;

use super::arguments::{axes, non_negative, one_axis, require_list};
use super::kernels::{self, Store, Words, typed};
use super::reshape::reshaped;
use super::take::slice_along;
use super::transpose::{axes_from_end, axes_to_end};
use crate::array::{Value, View, item_count, shape_of};
use crate::primitives::Call;
use crate::primitives::numeric::kernels::lane::packed_if_boolean;
use crate::runtime::{Error, Result, interrupt, leftovers, memory};

pub fn enclose(call: Call<'_>, right: &mut Value) -> Result<Value> {
    match call.axis {
        Some(given) => enclose_axes(right, &axes(call.settings, given, right.rank())?),
        None => right.clone().enclose(),
    }
}

pub fn nest(_: Call<'_>, right: &mut Value) -> Result<Value> {
    if right.depth() > 1 { Ok(right.clone()) } else { right.clone().enclose() }
}

pub fn split(call: Call<'_>, right: &mut Value) -> Result<Value> {
    let axis = one_axis(call, right.rank(), right.rank().saturating_sub(1))?;
    if right.rank() == 0 { right.clone().enclose() } else { enclose_axes(right, &[axis]) }
}

fn enclose_axes(array: &Value, axes: &[usize]) -> Result<Value> {
    if axes.is_empty() && array.depth() <= 1 {
        return array.unchanged();
    }
    let moved = axes_to_end(array, axes)?;
    let (frame, cell) = moved.shape().split_at(moved.rank() - axes.len());
    if moved.is_empty() {
        return Value::filled(frame, &reshaped(&moved, cell)?);
    }
    let (count, size): (usize, usize) = (frame.iter().product(), cell.iter().product());
    let items = leftovers::build(count, |items| {
        typed!(moved.view(), source => {
            (0..count).try_for_each(|index| push_run(items, source, index * size, size, cell))
        })
    })?;
    nested(&moved, frame, items)
}

/// The array of some runs that were cut from `source`.
fn nested(source: &Value, shape: &[usize], runs: Vec<Value>) -> Result<Value> {
    if source.depth() == 1 { Value::of_simple_arrays(shape, runs) } else { Value::new(shape, runs) }
}

/// Appends, as an array of this shape, the `count` items from `start`.
#[inline]
fn push_run<S: Store + ?Sized>(
    items: &mut Vec<Value>,
    source: &S,
    start: usize,
    count: usize,
    shape: &[usize],
) -> Result<()> {
    interrupt::poll_at(items.len())?;
    let data = kernels::run(source, start, count)?;
    items.push(if S::IS_FLAT { Value::flat(shape, data) } else { Value::new(shape, data)? });
    Ok(())
}

/// Dyadic `⊂`, whose meaning follows `⎕ML`.
pub fn partition_or_enclose(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    const ROLE: &str = "the left argument of ⊂";
    if call.settings.dyalog_meanings {
        partitioned_enclose(call, left, right, ROLE)
    } else {
        partition_by(call, left, right, ROLE)
    }
}

pub fn partition(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    partition_by(call, left, right, "the left argument of ⊆")
}

/// The axis to partition, once the arguments' ranks are found to be right.
fn partition_axis(call: Call<'_>, left: &Value, right: &Value, role: &str) -> Result<usize> {
    require_list(call.settings, left, role)?;
    match right.rank() {
        0 => Err(Error::rank("a scalar has no axis to partition")),
        rank => one_axis(call, rank, rank - 1),
    }
}

#[cold]
fn wrong_length(role: &str, left: &Value, length: usize) -> Error {
    Error::length(format!("{role} has {} items, but the axis has length {length}", left.len()))
}

fn partition_by(call: Call<'_>, left: &Value, right: &Value, role: &str) -> Result<Value> {
    let axis = partition_axis(call, left, right, role)?;
    let length = right.shape()[axis];
    if left.len() != length && left.len() != 1 {
        return Err(wrong_length(role, left, length));
    }
    let parts = parts(&*packed_if_boolean(left)?, length, role)?;
    let mut shape = shape_of(right.shape());
    shape[axis] = parts.len();
    let count = item_count(&shape)?;
    if count == 0 {
        return Value::empty(&shape, &reshaped(right, &[0])?);
    }
    let moved = axes_to_end(right, &[axis])?;
    let mut words = matches!(moved.view(), View::Char8(_)).then(|| Words::for_count(count)).flatten();
    let items = leftovers::build(count, |items| {
        (0..moved.len()).step_by(length).try_for_each(|row| match (moved.view(), &mut words) {
            (View::Char8(text), Some(words)) => parts.iter().try_for_each(|part| {
                interrupt::poll_at(items.len())?;
                words.get(&text[row..], part.clone()).map(|word| items.push(word))
            }),
            (view, _) => typed!(view, source => parts.iter().try_for_each(|part| {
                push_run(items, source, row + part.start, part.len(), &[part.len()])
            })),
        })
    })?;
    shape.remove(axis);
    shape.push(parts.len());
    axes_from_end(&nested(&moved, &shape, items)?, &[axis])
}

/// The runs that start where the keys rise, and stop there or at a 0.
fn parts(keys: &Value, length: usize, role: &str) -> Result<Vec<Range<usize>>> {
    let mut parts: Vec<Range<usize>> = Vec::new();
    let mut push = |part| memory::reserve(&mut parts, 1).map(|()| parts.push(part));
    if keys.len() == 1 {
        if non_negative(keys.to_integer(role)?, role)? > 0 && length > 0 {
            push(0..length)?;
        }
    } else if let View::Bits(mask) = keys.view() {
        mask.runs().try_for_each(push)?;
    } else {
        let (mut start, mut previous) = (0, 0);
        for (at, key) in keys.to_integers(role)?.into_iter().chain([0]).enumerate() {
            let key = non_negative(key, role)?;
            if key > previous || key == 0 {
                if previous > 0 {
                    push(start..at)?;
                }
                start = at;
            }
            previous = key;
        }
    }
    Ok(parts)
}

/// Each count says how many parts start at its cell; one more may stand after the last cell.
fn partitioned_enclose(call: Call<'_>, left: &Value, right: &Value, role: &str) -> Result<Value> {
    let axis = partition_axis(call, left, right, role)?;
    let length = right.shape()[axis];
    if left.len() > length + 1 {
        return Err(wrong_length(role, left, length));
    }
    let counts =
        if left.rank() == 0 { reshaped(left, &[length])? } else { left.clone() }.to_integers(role)?;
    let total = counts.iter().try_fold(0, |total: usize, &count| {
        non_negative(count, role).map(|count| total.saturating_add(count))
    })?;
    if total == 0 {
        return Value::empty(&[0], &slice_along(right, axis, 0, 0)?);
    }
    let mut starts =
        counts.iter().enumerate().flat_map(|(at, &count)| (0..count).map(move |_| at)).peekable();
    let mut items = memory::vec(total)?;
    while let Some(start) = starts.next() {
        interrupt::poll_at(items.len())?;
        memory::check(0)?;
        items.push(slice_along(right, axis, start, starts.peek().unwrap_or(&length) - start)?);
    }
    Value::vector(items)
}
