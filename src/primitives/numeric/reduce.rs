//! Reduction and n-wise reduction by a scalar function, without a call for each item.

use std::borrow::Cow;

use super::Scalar;
use super::kernels::running::Windows;
use super::kernels::{self, Layout, Pair, Side, arithmetic, fold, lane};
use super::rules::Context;
use crate::array::{Data, Kind, Shape, Value, shape_of};
use crate::runtime::{Result, Settings, interrupt};

/// With this many results, it pays to apply the function to whole slices.
const MANY_RESULTS: usize = 16;

/// From this size on, a window is not reduced afresh at each position.
const LONG_WINDOW: usize = 12;

/// Up to this length, a vector is reduced in the time that it takes to set up a kernel.
const SHORT_VECTOR: usize = 12;

pub(super) fn is_flat(array: &Value) -> bool {
    !array.is_empty() && array.kind() != Kind::Nested
}

/// `f/[axis]R`, if there is a direct loop for it.
pub fn reduce(settings: &Settings, function: Scalar, array: &Value, axis: usize) -> Result<Option<Value>> {
    if !is_flat(array) || axis >= array.rank() {
        return Ok(None);
    }
    if let [..=SHORT_VECTOR] = array.shape()
        && let Some(total) = of_short_vector(settings, function, array)
    {
        return Ok(Some(total));
    }
    let is_logic = kernels::boolean::Truth::of(function).is_some()
        && arithmetic::equivalent(function, array.kind()).is_none();
    let array = &*if is_logic { lane::packed_if_boolean(array)? } else { Cow::Borrowed(array) };
    let layout = Layout::of(array.shape(), axis);
    let mut shape = shape_of(array.shape());
    shape.remove(axis);
    Ok(reduce_items(settings, function, array, layout)?.map(|data| Value::flat(&shape, data)))
}

fn of_short_vector(settings: &Settings, function: Scalar, vector: &Value) -> Option<Value> {
    let mut items = vector.items().rev();
    let last = items.next()?;
    items.try_fold(last, |total, item| function.on_scalars(settings, &item, &total))
}

pub(super) fn reduce_items(
    settings: &Settings,
    function: Scalar,
    array: &Value,
    layout: Layout,
) -> Result<Option<Data>> {
    if layout.length == 1 {
        let mut data = Data::default();
        data.extend_from(array.view(), 0..array.len())?;
        return Ok(Some(data));
    }
    let context = Context::dyadic(settings, function)?;
    let is_wide_logic =
        array.kind() == Kind::Bits && layout.inner >= 256 && kernels::boolean::Truth::of(function).is_some();
    if !is_wide_logic && let Some(data) = fold::fold(function, array.view(), layout)? {
        return Ok(Some(data));
    }
    if layout.vectors() >= MANY_RESULTS {
        let slices = (0..layout.length).rev().map(|row| Side::rows(array, layout, row, 1));
        if let Some(data) = fold_sides(function, context, slices, layout.vectors())? {
            return Ok(Some(data));
        }
    }
    let mut data = Data::default();
    for vector in 0..layout.vectors() {
        let mut items = layout.positions(vector).rev().map(|position| array.item(position));
        let Some(mut total) = items.next() else { return Ok(None) };
        for (turn, item) in items.enumerate() {
            interrupt::poll_at(vector + turn)?;
            let Ok(result) = function.apply(context, &item, &total) else { return Ok(None) };
            total = result;
        }
        data.push(total)?;
    }
    Ok(Some(data))
}

/// Puts the function between two or more sides, which come rightmost first.
fn fold_sides<'a>(
    function: Scalar,
    context: Context,
    mut sides: impl Iterator<Item = Side<'a>>,
    count: usize,
) -> Result<Option<Data>> {
    let Some(last) = sides.next() else { return Ok(None) };
    let mut total = None;
    for left in sides {
        interrupt::poll()?;
        let right = total.as_ref().map_or(last, Side::whole);
        let Some(result) = kernels::pairwise(function, context, Pair { left, right, count })? else {
            return Ok(None);
        };
        total = Some(result);
    }
    Ok(total)
}

/// `size f/[axis]R`, if there is a direct loop for it. A negative size reverses each window.
pub fn reduce_windows(
    settings: &Settings,
    function: Scalar,
    size: i64,
    array: &Value,
    axis: usize,
) -> Result<Option<Value>> {
    let (is_reversed, size) = (size < 0, size.unsigned_abs() as usize);
    if !is_flat(array) || !array.shape().get(axis).is_some_and(|&length| (1..=length).contains(&size)) {
        return Ok(None);
    }
    if size == 1 {
        return Ok(Some(array.clone()));
    }
    let (layout, kind) = (Layout::of(array.shape(), axis), array.kind());
    let mut shape = Shape::from_slice(array.shape());
    shape[axis] = layout.length - size + 1;
    let mut data = None;
    if size >= LONG_WINDOW
        && function.is_associative()
        && let Some(function) = arithmetic::equivalent(function, kind)
    {
        let windows = arithmetic::widening(function, kind, &Windows { view: array.view(), layout, size })?;
        data = windows.map(lane::narrowed).transpose()?;
    }
    if data.is_none() {
        let rows = (0..size).map(|turn| if is_reversed { turn } else { size - 1 - turn });
        let sides = rows.map(|row| Side::rows(array, layout, row, shape[axis]));
        let context = Context::dyadic(settings, function)?;
        data = fold_sides(function, context, sides, layout.vectors() * shape[axis])?;
    }
    Ok(data.map(|data| Value::flat(&shape, data)))
}
