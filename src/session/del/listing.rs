//! How lines are shown. Entering a line as it is shown gives it back unchanged.

use super::number::LineNumber;
use super::scan::starts_with_label;
use crate::dialect::editor::Rules;

/// The column at which the text of a line starts, unless its number is too long.
pub const MARGIN: usize = 6;

/// The last line of a framed listing, and the start of its first.
pub const FRAME: &str = "    ∇";

/// `[3]` and the blanks after it.
pub fn prompt(number: LineNumber) -> String {
    format!("{:width$} ", format!("[{number}]"), width = MARGIN - 1)
}

pub fn numbered(number: LineNumber, text: &str, rules: &Rules) -> String {
    let mut shown = prompt(number);
    if rules.outdents_labels && shown.ends_with("  ") && (text.starts_with('⍝') || starts_with_label(text))
    {
        shown.pop();
    }
    shown + text
}
