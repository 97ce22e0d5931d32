//! Scalar functions, their reductions and products, and the other numeric primitives.
//!
//! `rules` says what each scalar function gives for simple scalars, and `pervade` extends that to
//! any arrays. `kernels` holds typed loops for flat arrays. A kernel answers `None` for whatever it
//! cannot do, errors included, and the rules then take over: they alone define results and causes.

mod chain;
mod forms;
mod inner;
pub(super) mod kernels;
mod matrix;
mod pervade;
mod radix;
mod random;
mod reduce;
pub(super) mod rules;
mod scalar;
mod scan;
#[cfg(test)]
pub(super) mod tests;

pub use chain::{LEAST_FOR_CHAIN, Link, chain};
pub use forms::FAMILIES;
pub use inner::inner;
pub use pervade::outer;
pub use reduce::{reduce, reduce_windows};
pub use scalar::Scalar;
pub use scan::scan;
