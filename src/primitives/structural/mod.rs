//! Primitives that select and arrange items without looking at them.
//!
//! Each file holds the rules of one family: it checks the arguments and finds the result's shape.
//! The loops that move the items are in [`kernels`].

mod arguments;
mod catenate;
mod depth;
mod enclose;
mod forms;
mod index;
mod interval;
mod kernels;
mod mix;
mod pick;
mod replicate;
mod reshape;
mod rotate;
mod select;
mod selective;
mod take;
#[cfg(test)]
mod tests;
mod transpose;

pub use arguments::{axes, is_single, non_negative, one_axis, require_fit, require_list};
pub use catenate::catenate_last;
pub use forms::FAMILIES;
pub use index::{assign_indexed, index, positions};
pub use mix::mix;
pub use pick::assign_picked;
pub use replicate::replicate_first;
pub use reshape::reshaped;
pub use select::{cell, gather};
pub use selective::{assign_selected, check_fills, label};
