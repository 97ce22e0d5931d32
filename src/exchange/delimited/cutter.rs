//! Cutting text into records and fields.
//!
//! The `csv` crate does not say whether a field had quotes, takes no blanks around them, and
//! passes over one that is never closed. All three matter here.

use super::stops::Stops;
use crate::exchange::damaged;
use crate::exchange::text::{ending_length, split_lines};
use crate::runtime::{Error, Result, memory};

#[derive(Clone, Copy)]
pub struct Syntax {
    pub separator: u8,
    pub quote: Option<u8>,
    /// Blanks around a field without quotes are no part of it.
    pub trims: bool,
    /// Lines above the first record, which need not be well formed.
    pub skip: usize,
}

#[derive(Clone, Copy)]
pub struct Field {
    pub start: usize,
    pub end: usize,
    pub is_quoted: bool,
    /// It has a doubled quote or a line break.
    pub is_escaped: bool,
}

impl Field {
    pub const EMPTY: Field = Field { start: 0, end: 0, is_quoted: false, is_escaped: false };

    /// Not even a pair of quotes.
    #[inline]
    pub fn is_absent(self) -> bool {
        self.is_empty() && !self.is_quoted
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

pub struct Cutter {
    pub syntax: Syntax,
    pub fields: Vec<Field>,
    stops: Stops,
    /// Nothing follows the text.
    pub has_all: bool,
}

impl Cutter {
    pub fn new(syntax: Syntax) -> Cutter {
        Cutter { syntax, fields: Vec::new(), stops: Stops::new(syntax.separator), has_all: false }
    }

    /// To be called whenever the text has changed.
    pub fn forget(&mut self) {
        self.fields.clear();
        self.stops = Stops::new(self.syntax.separator);
    }

    /// Where the next record starts. The longest line ending must be in view before that is known.
    #[inline]
    pub fn after(&self, text: &str, end: usize) -> Option<usize> {
        (self.has_all || end + 3 <= text.len()).then(|| end + ending_length(&text.as_bytes()[end..]))
    }

    /// Adds the fields of the record at a position. Gives its end, and how many line breaks are inside it.
    /// Gives `None` if a quote is still open at the end of the text.
    #[inline]
    pub fn cut(&mut self, text: &str, position: usize, line: usize) -> Result<Option<(usize, usize)>> {
        let Syntax { separator, quote, trims, .. } = self.syntax;
        let (bytes, mut at, mut breaks) = (text.as_bytes(), position, 0);
        let is_blank = |at: usize| matches!(bytes.get(at), Some(&byte @ (b' ' | b'\t')) if byte != separator);
        loop {
            // Most fields have neither quotes nor blanks at their ends.
            while let Some(&first) = bytes.get(at)
                && first > b' '
                && first != b'='
                && Some(first) != quote
                && self.fields.len() < self.fields.capacity()
                && let Some(end) =
                    self.stops.next(bytes, at).filter(|&end| end == at || bytes[end - 1] > b' ')
            {
                self.fields.push(Field { start: at, end, ..Field::EMPTY });
                if bytes[end] != separator {
                    return Ok(Some((end, breaks)));
                }
                at = end + 1;
            }
            let outer_start = at;
            while is_blank(at) {
                at += 1;
            }
            let mut field = Field { start: at, end: at, is_quoted: false, is_escaped: false };
            // `="007"` is how some programs keep a spreadsheet from taking text for a number.
            let opening = at + usize::from(bytes.get(at) == Some(&b'='));
            if let Some(quote) = quote.filter(|quote| bytes.get(opening) == Some(quote)) {
                let Some((end, is_doubled)) = closing(bytes, opening + 1, quote) else {
                    return if self.has_all {
                        Err(fault(line + breaks, "a quote that is never closed"))
                    } else {
                        Ok(None)
                    };
                };
                let is_broken = bytes[opening + 1..end].iter().any(|byte| matches!(byte, b'\r' | b'\n'));
                let inside = if is_broken { split_lines(&text[opening + 1..end]).count() - 1 } else { 0 };
                field =
                    Field { start: opening + 1, end, is_quoted: true, is_escaped: is_doubled || inside > 0 };
                at = end + 1;
                while is_blank(at) {
                    at += 1;
                }
                if bytes.get(at).is_some_and(|&byte| !self.stops.include(byte)) {
                    if opening == outer_start + 1 && bytes[outer_start] == b'=' {
                        (at, field.is_quoted, field.is_escaped, field.start) =
                            (outer_start, false, false, outer_start);
                    } else {
                        return Err(fault(line + breaks, "a field that goes on after its closing quote"));
                    }
                } else {
                    breaks += inside;
                }
            }
            if !field.is_quoted {
                at +=
                    bytes[at..].iter().position(|&byte| self.stops.include(byte)).unwrap_or(bytes.len() - at);
                field.end = at;
                while trims && field.end > field.start && is_blank(field.end - 1) {
                    field.end -= 1;
                }
                field.start = if trims { field.start } else { outer_start };
            }
            memory::reserve(&mut self.fields, 1)?;
            self.fields.push(field);
            if bytes.get(at) != Some(&separator) {
                return Ok(Some((at, breaks)));
            }
            at += 1;
        }
    }
}

#[cold]
fn fault(line: usize, what: &str) -> Error {
    damaged(format!("line {line} has {what}; give ('quote' '') if quotes are plain text here"))
}

/// Where a quoted field ends, and whether it has a doubled quote.
#[inline]
fn closing(bytes: &[u8], mut at: usize, quote: u8) -> Option<(usize, bool)> {
    let mut is_doubled = false;
    loop {
        at += memchr::memchr(quote, &bytes[at..])?;
        if bytes.get(at + 1) != Some(&quote) {
            return Some((at, is_doubled));
        }
        (at, is_doubled) = (at + 2, true);
    }
}
