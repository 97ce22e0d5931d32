//! `⍉`.

use smallvec::{SmallVec, smallvec};

use super::arguments::{Axes, count_of_axes, outside, per_axis};
use super::kernels::{self, Stride, typed};
use super::select::drawn_from;
use crate::array::{Shape, Value};
use crate::primitives::Call;
use crate::runtime::{Error, Result};

pub fn reverse_axes(_: Call<'_>, right: &mut Value) -> Result<Value> {
    move_axes(right, &(0..right.rank()).rev().collect::<Axes>())
}

pub fn transpose(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    let numbers = per_axis(call.settings, left, "the left argument of ⍉")?;
    let (rank, origin) = (right.rank(), call.settings.origin()?);
    if numbers.len() != rank {
        let (given, wanted) = (count_of_axes(numbers.len()), count_of_axes(rank));
        return Err(Error::length(format!("⍉ is given places for {given}, but the array has {wanted}")));
    }
    let places: Axes = numbers.iter().map(|number| number.wrapping_sub(origin) as usize).collect();
    if let Some(at) = places.iter().position(|&place| place >= rank) {
        return Err(Error::domain(outside("axis", &Value::Int(numbers[at]), origin, rank)));
    }
    let highest = places.iter().copied().max().unwrap_or(0);
    if let Some(missing) = (0..highest).find(|place| !places.contains(place)) {
        return Err(Error::domain(format!("the left argument of ⍉ skips axis {}", missing as i64 + origin)));
    }
    move_axes(right, &places)
}

/// Sends each axis to its place in the result. Axes sent to one place give their diagonal.
pub fn move_axes(array: &Value, places: &[usize]) -> Result<Value> {
    if places.iter().copied().eq(0..places.len()) {
        return array.unchanged();
    }
    let rank = places.iter().max().map_or(0, |highest| highest + 1);
    let mut axes: SmallVec<[Stride; 4]> = smallvec![Stride { length: usize::MAX, step: 0 }; rank];
    let mut step = 1;
    for (&place, &length) in places.iter().zip(array.shape()).rev() {
        let axis = &mut axes[place];
        *axis = Stride { length: axis.length.min(length), step: axis.step.saturating_add(step) };
        step *= length;
    }
    let shape: Shape = axes.iter().map(|axis| axis.length).collect();
    drawn_from(array, &shape, |_| typed!(array.view(), items => kernels::strided(items, &axes)))
}

/// Moves these axes to the end, in this order.
pub fn axes_to_end(array: &Value, axes: &[usize]) -> Result<Value> {
    let mut places: Axes = smallvec![0; array.rank()];
    for (place, axis) in others_then(axes, array.rank()).into_iter().enumerate() {
        places[axis] = place;
    }
    move_axes(array, &places)
}

/// Undoes [`axes_to_end`].
pub fn axes_from_end(array: &Value, axes: &[usize]) -> Result<Value> {
    move_axes(array, &others_then(axes, array.rank()))
}

fn others_then(axes: &[usize], rank: usize) -> Axes {
    (0..rank).filter(|axis| !axes.contains(axis)).chain(axes.iter().copied()).collect()
}
