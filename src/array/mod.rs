//! APL's values: unboxed scalars, and shared arrays with one element type each.
//!
//! The storage type never changes an answer: `3` may be held in any numeric type.

mod bits;
mod convert;
mod data;
mod memo;
mod shape;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod value;

pub use bits::Bits;
pub(crate) use data::each_kind;
pub use data::{Data, Element, Kind, View};
pub use memo::Memo;
pub use num_complex::Complex64 as Complex;
pub use shape::{Shape, item_count, shape_of, shape_text};
pub use value::{Array, MAX_DEPTH, Reference, Value};
