//! Typed loops over flat arrays. Each looks at element types once, then works a block at a time.
//!
//! `Ok(None)` means that a kernel has no answer, whether for want of a loop or because some item
//! is in error. The caller then goes item by item.

pub mod arithmetic;
pub mod boolean;
pub mod fold;
pub mod lane;
mod monadic;
pub mod multiply;
mod packing;
mod pairwise;
pub mod running;
pub mod shared;
mod side;

pub use monadic::{map_block, map_costing, monadic, monadic_in_place};
pub use packing::Packer;
pub use pairwise::{pairwise, zip_block};
pub use side::{Layout, Operand, Pair, Side};

use crate::runtime::threads::Cost;

/// Items handled between looks at overflow and interrupts. A few such blocks fit the nearest cache.
pub const BLOCK: usize = 1024;

/// What an item costs in a vector loop over one of the elementary functions.
pub const POLYNOMIAL: Cost = 64;

/// What an item costs when it takes a call, or a long division.
const LIBRARY_CALL: Cost = 256;

/// What an item costs when it is fetched from anywhere in a large array.
pub const RANDOM_ACCESS: Cost = 32;
