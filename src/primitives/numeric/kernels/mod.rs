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
mod side;

pub use monadic::{monadic, monadic_in_place};
pub use packing::Packer;
pub use pairwise::pairwise;
pub use side::{Layout, Pair, Side};

/// Items handled between looks at overflow and interrupts. A few such blocks fit the nearest cache.
pub const BLOCK: usize = 1024;
