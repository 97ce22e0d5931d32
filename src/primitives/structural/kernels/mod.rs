//! Loops that move items. They know nothing of APL's rules, and their arguments are already checked.
//!
//! Each is written once against [`Store`], and compiled for every element type. Contiguous items
//! move as blocks, and booleans a word at a time. Results and sources are never empty here.

mod along;
mod cut;
mod gather;
mod shuffle;
mod store;
mod strided;
mod tiles;
mod vocabulary;
mod words;
mod writer;

pub use along::{Along, Piece, compress, expand, interleave, pieces, reverse, rotate, rotate_each};
pub use cut::{Cut, cut};
pub use gather::gather_in_parts;
pub use store::Store;
pub use strided::{Stride, cross_section, strided};
pub use vocabulary::Words;
pub use writer::Writer;

use crate::array::Data;
use crate::runtime::Result;

/// Evaluates an expression with `$source` bound to a value's items as a [`Store`].
macro_rules! typed {
    ($view:expr, $source:ident => $body:expr) => {{
        use crate::array::{View, each_kind};
        each_kind!(View, $view, $source => $body, $source => $body)
    }};
}

pub(super) use typed;

#[inline]
pub fn run<S: Store + ?Sized>(source: &S, start: usize, count: usize) -> Result<Data> {
    /// Too few items to need a look for an interrupt.
    const FEW: usize = 4096;
    if count <= FEW {
        let mut items = S::buffer(if S::IS_SMALL { count.max(store::SHORT) } else { count })?;
        source.copy(start..start + count, &mut items);
        return Ok(items.into());
    }
    let mut writer = Writer::new(count)?;
    writer.run(source, start, count)?;
    Ok(writer.finish())
}

pub fn gather<S: Store + ?Sized>(source: &S, positions: &[usize]) -> Result<Data> {
    let mut writer = Writer::new(positions.len())?;
    writer.gather(source, 0, positions)?;
    Ok(writer.finish())
}

/// The first `count` items of a source of `length` repeated without end.
pub fn cycle<S: Store + ?Sized>(source: &S, length: usize, count: usize) -> Result<Data> {
    let mut writer = Writer::new(count)?;
    writer.run(source, 0, length.min(count))?;
    writer.cycle(length, count)?;
    Ok(writer.finish())
}
