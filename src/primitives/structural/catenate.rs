//! Dyadic `,` and `⍪`.

use std::mem;

use super::arguments::{mismatch, new_axis, one_axis};
use super::kernels::{self, typed};
use crate::array::{Data, Value, item_count, shape_of, shape_text};
use crate::primitives::Call;
use crate::runtime::{Error, Result, memory};

pub fn catenate_last(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    catenate(call, left, right, left.rank().max(right.rank()).saturating_sub(1))
}

pub fn catenate_first(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    catenate(call, left, right, 0)
}

fn catenate(call: Call<'_>, left: &mut Value, right: &Value, default: usize) -> Result<Value> {
    if call.axis.is_none() && left.rank() <= 1 && right.rank() <= 1 && !left.is_empty() && !right.is_empty() {
        return join_lists(left, right);
    }
    let higher = if left.rank() >= right.rank() { &*left } else { right };
    let mut shape = shape_of(higher.shape());
    let (axis, lengths) = if let Some(axis) = new_axis(call, shape.len())? {
        if left.rank() > 0 && right.rank() > 0 && left.shape() != right.shape() {
            return Err(mismatch(left.shape(), right.shape(), |left, right| {
                format!("laminating needs one shape, but the left is {left} and the right {right}")
            }));
        }
        shape.insert(axis, 1);
        (axis, [1, 1])
    } else {
        if shape.is_empty() {
            shape.push(1);
        }
        let axis = one_axis(call, shape.len(), default)?;
        match (length_along(left, &shape, axis), length_along(right, &shape, axis)) {
            (Some(left), Some(right)) => (axis, [left, right]),
            _ => return Err(misfit(call, left, right, axis)),
        }
    };
    shape[axis] = lengths[0].checked_add(lengths[1]).ok_or_else(|| memory::full(usize::MAX))?;
    let count = item_count(&shape)?;
    if count == 0 {
        let keeps_left = call.settings.dyalog_meanings || !right.is_empty();
        return Value::empty(&shape, &if keeps_left { left.first() } else { right.first() });
    }
    let can_grow = axis == 0 && left.rank() == shape.len() && left.is_unique() && !left.is_empty();
    if can_grow && left.len() + right.len() == count {
        return grow(left, right);
    }
    join([left, right], &shape, axis, lengths)
}

/// The commonest case: scalars or vectors, neither empty.
fn join_lists(left: &mut Value, right: &Value) -> Result<Value> {
    if left.rank() == 1 && left.is_unique() {
        return grow(left, right);
    }
    let count = left.len() + right.len();
    let mut data = Data::with_capacity(left.kind().join(right.kind()), count)?;
    data.extend_with(left)?;
    data.extend_with(right)?;
    Value::new(&[count], data)
}

/// Appends in place, so that growing an array a piece at a time takes linear time.
fn grow(left: &mut Value, right: &Value) -> Result<Value> {
    left.append(right)?;
    Ok(mem::replace(left, Value::Int(0)))
}

/// How many cells an argument adds along the axis, if it fits the other axes of `shape`.
fn length_along(side: &Value, shape: &[usize], axis: usize) -> Option<usize> {
    let own = side.shape();
    let (length, after) = match shape.len() - own.len() {
        _ if own.is_empty() => return Some(1),
        0 => (own[axis], &own[axis + 1..]),
        1 => (1, &own[axis..]),
        _ => return None,
    };
    (own[..axis].iter().eq(&shape[..axis]) && after.iter().eq(&shape[axis + 1..])).then_some(length)
}

#[cold]
fn misfit(call: Call<'_>, left: &Value, right: &Value, axis: usize) -> Error {
    let shapes = format!("shapes {} and {}", shape_text(left.shape()), shape_text(right.shape()));
    if left.rank().abs_diff(right.rank()) > 1 {
        return Error::rank(format!("{shapes} differ in rank by more than one"));
    }
    let axis = axis as i64 + call.settings.origin.unwrap_or(1);
    Error::length(format!("{shapes} cannot be joined along axis {axis}"))
}

fn join(sides: [&Value; 2], shape: &[usize], axis: usize, lengths: [usize; 2]) -> Result<Value> {
    let along = kernels::Along::new(shape, axis);
    let kind = match sides.map(|side| (!side.is_empty()).then(|| side.kind())) {
        [Some(left), Some(right)] => left.join(right),
        [Some(only), None] => only,
        [None, _] => sides[1].kind(),
    };
    let convert = |side: &Value| (side.view().kind() != kind).then(|| Data::converted(side.view(), kind));
    let converted = [convert(sides[0]).transpose()?, convert(sides[1]).transpose()?];
    let views = [0, 1].map(|side| converted[side].as_ref().map_or(sides[side].view(), Data::view));
    let widths = lengths.map(|length| length * along.inner);
    Value::new(shape, typed!(views[0], left => kernels::interleave(left, views, widths, along.outer))?)
}
