//! Arrays to text: display, `⍕` and `⎕FMT`.
//!
//! [`decimal`] rounds digits and [`number`] spells them. [`simple`] lays out simple arrays a row
//! at a time, and [`nested`] builds the rest from rectangles of characters.

mod block;
mod boxed;
mod decimal;
mod display;
mod example;
mod fields;
mod nested;
mod number;
mod picture;
mod preview;
mod report;
mod simple;
mod specification;
#[cfg(test)]
mod tests;

pub use boxed::boxed;
pub use display::{default_format, display};
pub use picture::picture_format;
pub use preview::preview;
pub use report::report;

use crate::array::Value;
use crate::runtime::{Result, Settings};

/// Dyadic `⍕`: by example if the left argument is text, and otherwise by specification.
pub fn format_by(settings: &Settings, left: &Value, right: &Value) -> Result<Value> {
    fields::require_list(left, '⍕')?;
    match left.as_text().filter(|_| left.kind().is_character()) {
        Some(example) => example::format(settings, &example, right),
        None => specification::format(settings, left, right),
    }
}
