//! Cutting text into records and fields.
//!
//! The `csv` crate does not say whether a field had quotes, takes no blanks around them, and
//! passes over one that is never closed. All three matter here.

use std::borrow::Cow;

use super::Source;
use crate::exchange::damaged;
use crate::exchange::text::{ending_length, split_lines};
use crate::runtime::{Result, memory};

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
    start: usize,
    end: usize,
    pub is_quoted: bool,
    /// It has a doubled quote or a line break.
    pub is_escaped: bool,
}

pub struct Record<'a> {
    text: &'a str,
    quote: u8,
    pub fields: &'a [Field],
    pub line: usize,
}

impl<'a> Record<'a> {
    /// A field as it stands in the file, inside any quotes.
    #[inline]
    pub fn raw(&self, field: Field) -> &'a str {
        &self.text[field.start..field.end]
    }

    #[inline]
    pub fn text(&self, field: Field, line_break: &str) -> Cow<'a, str> {
        if !field.is_escaped {
            return self.raw(field).into();
        }
        let quote = String::from(char::from(self.quote));
        split_lines(self.raw(field))
            .collect::<Vec<_>>()
            .join(line_break)
            .replace(&quote.repeat(2), &quote)
            .into()
    }
}

/// Records that have been made one width, so that they can be taken a column at a time.
pub struct Batch<'a> {
    /// Its fields are those of every record in turn.
    pub all: Record<'a>,
    pub lines: &'a [usize],
}

impl<'a> Batch<'a> {
    pub fn record(&self, row: usize) -> Record<'a> {
        let width = self.all.fields.len() / self.lines.len();
        Record { fields: &self.all.fields[row * width..][..width], line: self.lines[row], ..self.all }
    }
}

impl Field {
    const EMPTY: Field = Field { start: 0, end: 0, is_quoted: false, is_escaped: false };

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

pub struct Records<'a> {
    source: &'a Source,
    syntax: Syntax,
    /// The bytes that end a field without quotes.
    stops: [bool; 256],
    buffer: String,
    position: usize,
    /// How much of the source has been through the buffer.
    offset: usize,
    is_exhausted: bool,
    line: usize,
    fields: Vec<Field>,
    lines: Vec<usize>,
}

impl<'a> Records<'a> {
    pub fn new(source: &'a Source, syntax: Syntax) -> Records<'a> {
        let stops = std::array::from_fn(|byte| [syntax.separator, b'\r', b'\n'].contains(&(byte as u8)));
        let (buffer, fields) = (String::new(), Vec::new());
        Records {
            source,
            syntax,
            stops,
            buffer,
            position: 0,
            offset: 0,
            is_exhausted: false,
            line: 1,
            fields,
            lines: Vec::new(),
        }
    }

    #[inline]
    pub fn next(&mut self) -> Result<Option<Record<'_>>> {
        loop {
            if self.is_exhausted && self.position >= self.buffer.len() {
                return Ok(None);
            }
            let line = self.line;
            self.fields.clear();
            let cut = if line <= self.syntax.skip { self.cut_line() } else { self.cut()? };
            // The longest line ending must be in view before a record is known to be whole.
            match cut.filter(|&(end, _)| self.is_exhausted || end + 3 <= self.buffer.len()) {
                Some((end, breaks)) => {
                    self.position = end + ending_length(&self.buffer.as_bytes()[end..]);
                    self.line += breaks + 1;
                    if line > self.syntax.skip {
                        let quote = self.syntax.quote.unwrap_or(b'"');
                        return Ok(Some(Record { text: &self.buffer, quote, fields: &self.fields, line }));
                    }
                }
                None => self.refill()?,
            }
        }
    }

    /// As many of the next records as are in view, up to one that is blank, faulty or wider than this.
    pub fn next_batch(&mut self, width: usize) -> Option<Batch<'_>> {
        /// So many stay in the processor's cache.
        const MOST_FIELDS: usize = 2048;
        self.fields.clear();
        self.lines.clear();
        while self.fields.len() < MOST_FIELDS.min(self.source.block - 1) && self.position < self.buffer.len()
        {
            let start = self.fields.len();
            let Ok(Some((end, breaks))) = self.cut() else { break };
            let last = self.fields[start..].iter().rposition(|field| !field.is_absent());
            if end + 3 > self.buffer.len() || last.is_none_or(|last| last >= width) {
                break;
            }
            self.fields.resize(start + width, Field::EMPTY);
            self.lines.push(self.line);
            self.position = end + ending_length(&self.buffer.as_bytes()[end..]);
            self.line += breaks + 1;
        }
        let (quote, fields) = (self.syntax.quote.unwrap_or(b'"'), &self.fields[..self.lines.len() * width]);
        let all = Record { text: &self.buffer, quote, fields, line: *self.lines.first()? };
        Some(Batch { all, lines: &self.lines })
    }

    fn refill(&mut self) -> Result<()> {
        self.buffer.drain(..std::mem::take(&mut self.position));
        // Doubling keeps the time for a long record linear.
        let wanted = self.source.block.max(self.buffer.len());
        let count = self.source.append(&mut self.buffer, self.offset, wanted)?;
        let count = count.ok_or_else(|| damaged("it was changed while it was being read"))?;
        (self.offset, self.is_exhausted) = (self.offset + count, count == 0);
        Ok(())
    }

    fn cut_line(&self) -> Option<(usize, usize)> {
        let end = memchr::memchr2(b'\r', b'\n', &self.buffer.as_bytes()[self.position..]);
        Some((end.map_or(self.buffer.len(), |end| self.position + end), 0))
    }

    /// Adds the fields of the next record. Gives its end, and how many line breaks are inside it.
    /// Gives `None` if a quote is still open at the end of the buffer.
    #[inline]
    fn cut(&mut self) -> Result<Option<(usize, usize)>> {
        let Syntax { separator, quote, trims, .. } = self.syntax;
        let (bytes, mut at, mut breaks) = (self.buffer.as_bytes(), self.position, 0);
        let is_blank = |at: usize| matches!(bytes.get(at), Some(&byte @ (b' ' | b'\t')) if byte != separator);
        loop {
            // Most fields have neither quotes nor blanks at their ends.
            while let Some(&first) = bytes.get(at)
                && first > b' '
                && first != b'='
                && Some(first) != quote
                && self.fields.len() < self.fields.capacity()
                && let Some(end) =
                    next_stop(bytes, at, separator).filter(|&end| end == at || bytes[end - 1] > b' ')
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
                    return if self.is_exhausted {
                        Err(self.fault(breaks, "a quote that is never closed"))
                    } else {
                        Ok(None)
                    };
                };
                let is_broken = bytes[opening + 1..end].iter().any(|byte| matches!(byte, b'\r' | b'\n'));
                let inside =
                    if is_broken { split_lines(&self.buffer[opening + 1..end]).count() - 1 } else { 0 };
                field =
                    Field { start: opening + 1, end, is_quoted: true, is_escaped: is_doubled || inside > 0 };
                at = end + 1;
                while is_blank(at) {
                    at += 1;
                }
                if bytes.get(at).is_some_and(|&byte| !self.stops[usize::from(byte)]) {
                    if opening == outer_start + 1 && bytes[outer_start] == b'=' {
                        (at, field.is_quoted, field.is_escaped, field.start) =
                            (outer_start, false, false, outer_start);
                    } else {
                        return Err(self.fault(breaks, "a field that goes on after its closing quote"));
                    }
                } else {
                    breaks += inside;
                }
            }
            if !field.is_quoted {
                at += bytes[at..]
                    .iter()
                    .position(|&byte| self.stops[usize::from(byte)])
                    .unwrap_or(bytes.len() - at);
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

    #[cold]
    fn fault(&self, breaks: usize, what: &str) -> crate::runtime::Error {
        damaged(format!(
            "line {} has {what}; give ('quote' '') if quotes are plain text here",
            self.line + breaks
        ))
    }
}

/// The next separator or line ending, eight bytes at a time. Near the end it may give none.
#[inline(always)]
pub fn next_stop(bytes: &[u8], mut at: usize, separator: u8) -> Option<usize> {
    const ONES: u64 = u64::MAX / 255;
    loop {
        let word = u64::from_le_bytes(*bytes.get(at..)?.first_chunk()?);
        // Subtracting borrows first from the lowest byte that is zero.
        let found = |byte: u8| {
            let differences = word ^ (ONES * u64::from(byte));
            differences.wrapping_sub(ONES) & !differences & (ONES << 7)
        };
        match found(separator) | found(b'\r') | found(b'\n') {
            0 => at += 8,
            stops => return Some(at + stops.trailing_zeros() as usize / 8),
        }
    }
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
