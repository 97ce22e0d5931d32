//! Replicate and Expand: `/ ⌿ \ ⍀` with an array on the left.

use std::borrow::Cow;

use super::arguments::{one_axis, require_list};
use super::kernels::{self, Along, Piece, typed};
use super::reshape::reshaped;
use super::select::drawn_from;
use crate::array::{Kind, Shape, Value, View, shape_of};
use crate::primitives::Call;
use crate::primitives::numeric::kernels::lane::packed_if_boolean;
use crate::runtime::{Error, Result};

pub fn replicate_last(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    replicate(call, left, right, right.rank().saturating_sub(1), "the left argument of /")
}

pub fn replicate_first(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    replicate(call, left, right, 0, "the left argument of ⌿")
}

pub fn expand_last(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    expand(call, left, right, right.rank().saturating_sub(1), "the left argument of \\")
}

pub fn expand_first(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    expand(call, left, right, 0, "the left argument of ⍀")
}

fn at_least_vector(array: &Value) -> Result<Cow<'_, Value>> {
    Ok(if array.rank() == 0 { Cow::Owned(reshaped(array, &[1])?) } else { Cow::Borrowed(array) })
}

fn with_length(array: &Value, axis: usize, length: usize) -> Shape {
    let mut shape = shape_of(array.shape());
    shape[axis] = length;
    shape
}

fn replicate(call: Call<'_>, left: &Value, right: &Value, default: usize, role: &str) -> Result<Value> {
    require_list(call.settings, left, role)?;
    let axis = one_axis(call, right.rank().max(1), default)?;
    if left.len() == 1 {
        return replicate_evenly(right, axis, left.to_integer(role)?);
    }
    let right = &*at_least_vector(right)?;
    let (left, length) = (&*packed_if_boolean(left)?, right.shape()[axis]);
    if let View::Bits(mask) = left.view()
        && (length == mask.len() || length == 1)
    {
        let kept = mask.count_ones();
        if length == 1 {
            return replicate_evenly(right, axis, kept as i64);
        }
        if kept == length {
            return right.unchanged();
        }
        let along = Along::new(right.shape(), axis);
        return drawn_from(
            right,
            &with_length(right, axis, kept),
            |_| typed!(right.view(), items => kernels::compress(items, along, mask, kept)),
        );
    }
    let counts = left.to_integers(role)?;
    // A negative count replaces a cell if every count has one, and otherwise inserts fills.
    let replaces = counts.len() == length;
    if !replaces && length != 1 && counts.iter().filter(|&&count| count >= 0).count() != length {
        let given = counts.len();
        return Err(Error::length(format!("{role} has {given} items, but the axis has length {length}")));
    }
    lay_out(call, right, axis, &counts, |count| (count < 0, count.unsigned_abs(), replaces || count >= 0))
}

fn replicate_evenly(array: &Value, axis: usize, count: i64) -> Result<Value> {
    let (copies, is_fill) = (count.unsigned_abs() as usize, count < 0);
    if array.rank() == 0 {
        return Value::filled(&[copies], &if is_fill { array.prototype()? } else { array.first() });
    }
    if count == 1 {
        return array.unchanged();
    }
    let along = Along::new(array.shape(), axis);
    let length = along.length.saturating_mul(copies);
    let pieces = (0..along.length).map(|cell| Piece { cell, copies, is_fill });
    drawn_from(
        array,
        &with_length(array, axis, length),
        |_| typed!(array.view(), items => kernels::pieces(items, along, length, pieces, false)),
    )
}

fn expand(call: Call<'_>, left: &Value, right: &Value, default: usize, role: &str) -> Result<Value> {
    require_list(call.settings, left, role)?;
    let right = &*at_least_vector(right)?;
    let axis = one_axis(call, right.rank(), default)?;
    if let View::Bits(mask) = packed_if_boolean(left)?.view()
        && let along @ Along { inner: 1, .. } = Along::new(right.shape(), axis)
        && right.kind() != Kind::Nested
        && mask.count_ones() == along.length
    {
        let shape = with_length(right, axis, mask.len());
        return drawn_from(
            right,
            &shape,
            |_| typed!(right.view(), items => kernels::expand(items, along, mask)),
        );
    }
    let counts = left.to_integers(role)?;
    let (wanted, length) = (counts.iter().filter(|&&count| count > 0).count(), right.shape()[axis]);
    if wanted != length && length != 1 {
        return Err(Error::length(format!("{role} has room for {wanted}, but the axis has length {length}")));
    }
    lay_out(call, right, axis, &counts, |count| (count <= 0, count.unsigned_abs().max(1), count > 0))
}

/// `meaning` tells of a count whether it stands for fills, how many cells it makes, and whether it
/// uses up a cell of the array. Fills that use up none are like the first.
fn lay_out(
    call: Call<'_>,
    array: &Value,
    axis: usize,
    counts: &[i64],
    meaning: impl Fn(i64) -> (bool, u64, bool) + Copy,
) -> Result<Value> {
    let along = Along::new(array.shape(), axis);
    let one_fill = call.settings.dialect.structure.inserts_array_prototype;
    let step = usize::from(along.length > 1);
    let pieces = counts.iter().scan(0, move |next, &count| {
        let (is_fill, copies, uses_cell) = meaning(count);
        let cell = if uses_cell { *next } else { 0 };
        *next += if uses_cell { step } else { 0 };
        Some(Piece { cell, copies: copies as usize, is_fill })
    });
    let length = pieces.clone().fold(0, |total: usize, piece| total.saturating_add(piece.copies));
    drawn_from(
        array,
        &with_length(array, axis, length),
        |_| typed!(array.view(), items => kernels::pieces(items, along, length, pieces, one_fill)),
    )
}
