//! Dyadic `↑` and `↓`.

use smallvec::{SmallVec, smallvec};

use super::arguments::{Axes, axes, count_of_axes, per_axis};
use super::kernels::{self, Cut, typed};
use super::select::{drawn_from, run_of};
use crate::array::{Shape, Value, shape_of, shape_text};
use crate::dialect::structure::OvertakeFill;
use crate::primitives::Call;
use crate::runtime::{Error, Result};

type Cuts = SmallVec<[Cut; 2]>;

pub fn take(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    cut_by(call, left, right, "the left argument of ↑", taken)
}

pub fn drop(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    cut_by(call, left, right, "the left argument of ↓", dropped)
}

fn span(start: usize, kept: usize) -> Cut {
    Cut { before: 0, start, kept, after: 0, cells_fill_themselves: false, also_in_padding: false }
}

fn taken(count: i64, length: usize) -> Cut {
    let wanted = count.unsigned_abs() as usize;
    let kept = wanted.min(length);
    if count < 0 {
        Cut { before: wanted - kept, ..span(length - kept, kept) }
    } else {
        Cut { after: wanted - kept, ..span(0, kept) }
    }
}

fn dropped(count: i64, length: usize) -> Cut {
    let gone = length.min(count.unsigned_abs() as usize);
    span(if count < 0 { 0 } else { gone }, length - gone)
}

#[inline]
fn cut_by(
    call: Call<'_>,
    left: &Value,
    right: &Value,
    role: &str,
    rule: fn(i64, usize) -> Cut,
) -> Result<Value> {
    if let (Value::Int(count), &[length], None) = (left, right.shape(), call.axis) {
        return apply(right, &[length], &[rule(*count, length)]);
    }
    let counts = per_axis(call.settings, left, role)?;
    let is_scalar = right.rank() == 0;
    let shape: Shape = if is_scalar { smallvec![1; counts.len()] } else { shape_of(right.shape()) };
    let axes: Axes = match call.axis {
        Some(given) => axes(call.settings, given, right.rank())?,
        None if call.settings.dyalog_meanings => (0..shape.len().min(counts.len())).collect(),
        None => (0..shape.len()).collect(),
    };
    if counts.len() != axes.len() {
        let (given, wanted) = (counts.len(), count_of_axes(axes.len()));
        let shape = shape_text(right.shape());
        return Err(Error::length(format!(
            "{role} has length {given}, but is for {wanted} of shape {shape}"
        )));
    }
    let fill = call.settings.dialect.structure.overtake_fill;
    let cut_of = |(axis, &length): (usize, &usize)| {
        let count = axes.iter().position(|&named| named == axis).map(|at| counts[at]);
        let is_subarray_axis = fill == OvertakeFill::Subarray && count.is_none();
        Cut {
            cells_fill_themselves: is_subarray_axis || fill == OvertakeFill::Row,
            also_in_padding: is_subarray_axis,
            ..count.map_or(span(0, length), |count| rule(count, length))
        }
    };
    apply(right, &shape, &shape.iter().enumerate().map(cut_of).collect::<Cuts>())
}

/// Cuts an array as if it had this shape, which differs from its own only by axes of length 1.
fn apply(array: &Value, shape: &[usize], cuts: &[Cut]) -> Result<Value> {
    let result: Shape = cuts.iter().map(|cut| cut.length()).collect();
    if result[..] == *array.shape() && result[..] == *shape {
        return array.unchanged();
    }
    if array.is_simple_scalar() {
        return apply(&Value::filled(&[1], array)?, shape, cuts);
    }
    match cuts {
        [only] if only.kept == only.length() => run_of(array, &result, only.start),
        _ => drawn_from(array, &result, |_| typed!(array.view(), items => kernels::cut(items, shape, cuts))),
    }
}

/// An array padded with its prototype to a shape that is no smaller, in rank or along any axis.
pub fn padded(array: &Value, shape: &[usize]) -> Result<Value> {
    let mut own: Shape = smallvec![1; shape.len() - array.rank()];
    own.extend_from_slice(array.shape());
    let cuts: Cuts = shape.iter().zip(&own).map(|(&wanted, &length)| taken(wanted as i64, length)).collect();
    apply(array, &own, &cuts)
}

/// A run of the cells along one axis.
pub fn slice_along(array: &Value, axis: usize, start: usize, count: usize) -> Result<Value> {
    let mut cuts: Cuts = array.shape().iter().map(|&length| span(0, length)).collect();
    cuts[axis] = span(start, count);
    apply(array, array.shape(), &cuts)
}
