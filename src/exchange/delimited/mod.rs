//! CSV and its kin.
//!
//! [`source`] holds the text, [`cutter`] finds its fields, [`survey`] finds how it was written and
//! [`read`] makes a table of it, from [`records`] one at a time or a [`batch`] of them at once.

mod batch;
mod cutter;
mod read;
mod records;
mod source;
mod stops;
mod survey;
#[cfg(test)]
mod tests;
mod write;

pub use read::read;
pub use source::Source;
pub use write::write;

/// Where the two functions that read and write these files differ.
#[derive(Clone, Copy)]
pub struct Convention {
    /// The separator, unless an option gives one. Without either, the file shows it.
    pub separator: Option<u8>,
    /// Quotes mark a field as text, and do not merely protect what is in it.
    pub quotes_mean_text: bool,
    /// What a line break inside a field is in APL.
    pub line_break: &'static str,
}

impl Convention {
    /// `⎕IMPORT` and `⎕EXPORT`
    pub const TRANSFER: Convention = Convention { separator: None, quotes_mean_text: true, line_break: "\r" };
    /// `⎕CSV`
    pub const PLAIN: Convention = Convention { separator: None, quotes_mean_text: false, line_break: "\n" };
}

/// Whether a spreadsheet would run this text, were it without any apostrophes at its start.
/// Such a text is written with one more, and read with one less.
fn is_like_formula(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    let start = text.trim_start();
    let is_harmless =
        start.starts_with(['+', '-']) && (start.len() == 1 || super::number::parse(start, b'.').is_some());
    text.starts_with(['\t', '\r', '\n']) || start.starts_with(['=', '+', '-', '@']) && !is_harmless
}
