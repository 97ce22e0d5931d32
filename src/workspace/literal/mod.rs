//! Arrays as the text of constant expressions, exactly, and back again without running anything.

mod read;
mod write;

pub use read::{lines, numbers, reshaped, value};
pub use write::Speller;
