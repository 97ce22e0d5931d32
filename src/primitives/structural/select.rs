//! Drawing a new array's items from an old one.

use super::kernels::{self, typed};
use crate::array::{Data, Value, item_count};
use crate::runtime::Result;

/// An array of this shape whose items `kernel` draws from `source`, or pads for it.
///
/// The kernel runs only if both have items, so an empty array with huge axes costs nothing.
#[inline]
pub fn drawn_from(
    source: &Value,
    shape: &[usize],
    kernel: impl FnOnce(usize) -> Result<Data>,
) -> Result<Value> {
    match item_count(shape)? {
        0 => Value::empty(shape, &source.first()),
        _ if source.is_empty() => Value::filled(shape, &source.first()),
        count => Value::new(shape, kernel(count)?),
    }
}

/// The items at these ravel positions, counted from 0.
pub fn gather(source: &Value, shape: &[usize], positions: &[usize]) -> Result<Value> {
    if source.rank() == 0 {
        return Value::filled(shape, &source.first());
    }
    drawn_from(source, shape, |_| typed!(source.view(), items => kernels::gather(items, positions)))
}

/// The items that follow each other from this ravel position on.
#[inline]
pub fn run_of(source: &Value, shape: &[usize], start: usize) -> Result<Value> {
    drawn_from(source, shape, |count| typed!(source.view(), items => kernels::run(items, start, count)))
}

/// One of the subarrays on the last `cell_rank` axes. An array that has none gives a cell of fills.
pub fn cell(array: &Value, cell_rank: usize, index: usize) -> Result<Value> {
    if cell_rank >= array.rank() {
        return Ok(array.clone());
    }
    let shape = &array.shape()[array.rank() - cell_rank..];
    if shape.is_empty() && !array.is_empty() {
        return array.item(index).enclose();
    }
    run_of(array, shape, index * shape.iter().product::<usize>())
}
