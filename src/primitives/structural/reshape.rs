//! The same items in the same order under another shape: `⍴`, and monadic `,` and `⍪`.

use std::cell::OnceCell;

use super::arguments::{axes, new_axis, non_negative, per_axis};
use super::kernels::{self, typed};
use super::select::drawn_from;
use crate::array::{Shape, Value, item_count, shape_of};
use crate::primitives::Call;
use crate::runtime::{Error, Result};

pub fn shape(_: Call<'_>, right: &mut Value) -> Result<Value> {
    /// The shapes of vectors shorter than this are made once, and shared.
    const SHORT: usize = 64;
    thread_local! {
        static SHORT_SHAPES: [OnceCell<Value>; SHORT] = const { [const { OnceCell::new() }; SHORT] };
    }
    let lengths = || Value::integers(right.shape().iter().map(|&length| length as i64));
    Ok(match *right.shape() {
        [length @ ..SHORT] => SHORT_SHAPES.with(|shapes| shapes[length].get_or_init(lengths).clone()),
        _ => lengths(),
    })
}

pub fn tally(_: Call<'_>, right: &mut Value) -> Result<Value> {
    Ok(right.shape().first().copied().unwrap_or(1).into())
}

pub fn reshape(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    const ROLE: &str = "the left argument of ⍴";
    let lengths = per_axis(call.settings, left, ROLE)?;
    let shape: Shape = lengths.iter().map(|&length| non_negative(length, ROLE)).collect::<Result<_>>()?;
    reshape_owned(right, &shape)
}

/// `shape⍴source`, which may use up a source that has no other owner.
pub fn reshape_owned(source: &mut Value, shape: &[usize]) -> Result<Value> {
    if item_count(shape)? == source.len()
        && !shape.is_empty()
        && let Some(result) = source.take_reshaped(shape)
    {
        return Ok(result);
    }
    reshaped(source, shape)
}

/// `shape⍴source`
pub fn reshaped(source: &Value, shape: &[usize]) -> Result<Value> {
    if shape == source.shape() {
        return source.unchanged();
    }
    match source.len() {
        1 => Value::filled(shape, &source.first()),
        length => drawn_from(
            source,
            shape,
            |count| typed!(source.view(), items => kernels::cycle(items, length, count)),
        ),
    }
}

pub fn ravel(call: Call<'_>, right: &mut Value) -> Result<Value> {
    let Some(given) = call.axis else {
        let length = right.len();
        return reshape_owned(right, &[length]);
    };
    let mut shape = shape_of(right.shape());
    if let Some(place) = new_axis(call, right.rank())? {
        shape.insert(place, 1);
        return reshape_owned(right, &shape);
    }
    let axes = axes(call.settings, given, right.rank())?;
    if axes.windows(2).any(|pair| pair[1] != pair[0] + 1) {
        let named: Vec<String> = given.items().map(|axis| axis.describe()).collect();
        return Err(Error::axis(format!("the axes to ravel must go up by one, but are {}", named.join(" "))));
    }
    let first = axes.first().copied().unwrap_or(shape.len());
    let merged = shape.drain(first..first + axes.len()).product();
    shape.insert(first, merged);
    reshape_owned(right, &shape)
}

pub fn table(_: Call<'_>, right: &mut Value) -> Result<Value> {
    let (&rows, rest) = right.shape().split_first().unwrap_or((&1, &[]));
    let shape = [rows, rest.iter().product()];
    reshape_owned(right, &shape)
}
