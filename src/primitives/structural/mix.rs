//! Removing a level of nesting: First, and Disclose, which Dyalog calls Mix.

use smallvec::smallvec;

use super::arguments::{Axes, axes, count_of_axes, new_axis};
use super::take::padded;
use super::transpose::axes_from_end;
use crate::array::{Data, Kind, Shape, Value, View, item_count};
use crate::primitives::Call;
use crate::runtime::{Error, Result, interrupt};

/// Monadic `↑`, whose meaning follows `⎕ML`.
pub fn first_or_mix(call: Call<'_>, right: &mut Value) -> Result<Value> {
    if call.settings.dyalog_meanings { disclose(call, right) } else { first(call, right) }
}

/// Monadic `⊃`, whose meaning follows `⎕ML`.
pub fn disclose_or_first(call: Call<'_>, right: &mut Value) -> Result<Value> {
    if call.settings.dyalog_meanings { first(call, right) } else { disclose(call, right) }
}

fn first(call: Call<'_>, right: &Value) -> Result<Value> {
    if call.axis.is_some() { Err(Error::axis("first takes no axis")) } else { Ok(right.first()) }
}

fn disclose(call: Call<'_>, right: &Value) -> Result<Value> {
    let mixed = match right.view() {
        View::Nested([]) => {
            let prototype = right.first();
            Value::empty(&[right.shape(), prototype.shape()].concat(), &prototype.first())?
        }
        View::Nested(items) if right.depth() > 1 => {
            if !call.settings.dyalog_meanings {
                require_one_rank(items)?;
            }
            mix(right.shape(), items)?
        }
        _ => right.unchanged()?,
    };
    match call.axis {
        Some(given) => axes_from_end(&mixed, &item_axes(call, given, right.rank(), mixed.rank())?),
        None => Ok(mixed),
    }
}

fn require_one_rank(items: &[Value]) -> Result<()> {
    let mut ranks = items.iter().map(Value::rank).filter(|&rank| rank > 0);
    let first = ranks.next().unwrap_or(0);
    match ranks.find(|&rank| rank != first) {
        Some(other) => {
            Err(Error::rank(format!("items of ranks {first} and {other} cannot be disclosed together")))
        }
        None => Ok(()),
    }
}

/// Where the items' axes go in a result of this rank.
fn item_axes(call: Call<'_>, given: &Value, frame_rank: usize, rank: usize) -> Result<Axes> {
    let item_rank = rank - frame_rank;
    if call.settings.dyalog_meanings && given.len() == 1 {
        let first = match new_axis(call, frame_rank)? {
            Some(place) => place,
            None => axes(call.settings, given, frame_rank + 1)?[0],
        };
        return Ok((first..first + item_rank).collect());
    }
    let axes = axes(call.settings, given, rank)?;
    if axes.len() != item_rank {
        let (named, wanted) = (count_of_axes(axes.len()), count_of_axes(item_rank));
        return Err(Error::axis(format!("the brackets name {named}, but the items have {wanted}")));
    }
    Ok(axes)
}

/// One array from at least one item, laid out in `frame`. Each item gains leading axes and is
/// padded with its own prototype until all have one shape.
pub fn mix(frame: &[usize], items: &[Value]) -> Result<Value> {
    let cell = common_shape(items);
    let shape = [frame, &cell].concat();
    let count = item_count(&shape)?;
    if count == 0 {
        return Value::empty(&shape, &items.first().map_or(Value::Int(0), Value::first));
    }
    let size = count / items.len();
    let kind = items.iter().map(Value::kind).reduce(Kind::join).unwrap_or(Kind::Bits);
    let mut data = Data::with_capacity(kind, count)?;
    if items.iter().all(|item| item.len() == size) {
        data.extend_with_each(items)?;
        return Value::new(&shape, data);
    }
    for (turn, item) in items.iter().enumerate() {
        interrupt::poll_at(if size > 64 { usize::MAX } else { turn })?;
        if item.len() == size || item.rank() <= 1 {
            data.extend_with(item)?;
            if item.len() < size {
                data.push_copies(&item.prototype()?, size - item.len())?;
            }
        } else {
            data.extend_with(&padded(item, &cell)?)?;
        }
    }
    Value::new(&shape, data)
}

fn common_shape(items: &[Value]) -> Shape {
    let rank = items.iter().map(Value::rank).max().unwrap_or(0);
    let mut cell: Shape = smallvec![0; rank];
    for item in items {
        let lengths = item.shape().iter().rev().chain(std::iter::repeat(&1));
        cell.iter_mut().rev().zip(lengths).for_each(|(longest, &length)| *longest = length.max(*longest));
    }
    cell
}
