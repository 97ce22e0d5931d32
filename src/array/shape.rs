//! Shapes and their limits.

use smallvec::SmallVec;

use crate::runtime::{Error, ErrorKind, Result, memory};

pub const MAX_RANK: usize = 64;

/// The lengths of an array's axes. Vectors and matrices need no allocation.
pub type Shape = SmallVec<[usize; 2]>;

/// Copies a shape, without a call to `memcpy` for the usual few axes.
#[inline]
pub fn shape_of(lengths: &[usize]) -> Shape {
    match *lengths {
        [length] => Shape::from_buf_and_len([length, 0], 1),
        [rows, columns] => Shape::from_buf([rows, columns]),
        _ => Shape::from_slice(lengths),
    }
}

/// The number of items in an array of a shape that the user chose, checked against the limits.
///
/// The lengths other than 0 must have a product that fits too, so that any axes of an existing
/// array can be multiplied without a check.
#[inline]
pub fn item_count(shape: &[usize]) -> Result<usize> {
    match *shape {
        [length] if isize::try_from(length).is_ok() => Ok(length),
        _ => checked_product(shape),
    }
}

fn checked_product(shape: &[usize]) -> Result<usize> {
    if shape.len() > MAX_RANK {
        let cause = format!("the result would have {} axes, and the limit is {MAX_RANK}", shape.len());
        return Err(Error::new(ErrorKind::RankLimit, cause));
    }
    let product = shape.iter().try_fold(1usize, |product, &length| product.checked_mul(length.max(1)));
    match product.filter(|&product| isize::try_from(product).is_ok()) {
        Some(_) if shape.contains(&0) => Ok(0),
        Some(product) => Ok(product),
        None => Err(memory::full(usize::MAX)),
    }
}

/// A shape as `⍴` shows it, with `⍬` for a scalar's.
pub fn shape_text(shape: &[usize]) -> String {
    if shape.is_empty() {
        return "⍬".into();
    }
    shape.iter().map(usize::to_string).collect::<Vec<_>>().join(" ")
}
