//! Taking records one at a time.

use std::borrow::Cow;

use super::Source;
use super::cutter::{Cutter, Field, Syntax};
use crate::exchange::text::split_lines;
use crate::runtime::Result;

pub struct Record<'a> {
    pub text: &'a str,
    pub quote: Option<u8>,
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
        let quote = String::from(char::from(self.quote.unwrap_or(b'"')));
        split_lines(self.raw(field))
            .collect::<Vec<_>>()
            .join(line_break)
            .replace(&quote.repeat(2), &quote)
            .into()
    }
}

/// Where a record starts in the source.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Place {
    pub offset: usize,
    pub line: usize,
}

pub struct Records<'a> {
    source: &'a Source,
    cutter: Cutter,
    buffer: String,
    /// Where the buffer starts in the source, and the next record in the buffer.
    offset: usize,
    position: usize,
    line: usize,
}

impl<'a> Records<'a> {
    pub fn new(source: &'a Source, syntax: Syntax) -> Records<'a> {
        Records::starting(source, syntax, Place { offset: 0, line: 1 })
    }

    pub fn starting(source: &'a Source, syntax: Syntax, Place { offset, line }: Place) -> Records<'a> {
        Records { source, cutter: Cutter::new(syntax), buffer: String::new(), offset, position: 0, line }
    }

    pub fn place(&self) -> Place {
        Place { offset: self.offset + self.position, line: self.line }
    }

    pub fn next(&mut self) -> Result<Option<Record<'_>>> {
        let Syntax { skip, quote, .. } = self.cutter.syntax;
        while !self.cutter.has_all || self.position < self.buffer.len() {
            let line = self.line;
            self.cutter.fields.clear();
            let cut = if line <= skip {
                Some((self.line_end(), 0))
            } else {
                self.cutter.cut(&self.buffer, self.position, line)?
            };
            match cut.and_then(|(end, breaks)| Some((self.cutter.after(&self.buffer, end)?, breaks))) {
                Some((next, breaks)) => {
                    (self.position, self.line) = (next, line + breaks + 1);
                    if line > skip {
                        return Ok(Some(Record {
                            text: &self.buffer,
                            quote,
                            fields: &self.cutter.fields,
                            line,
                        }));
                    }
                }
                None => self.refill()?,
            }
        }
        Ok(None)
    }

    fn refill(&mut self) -> Result<()> {
        self.buffer.drain(..self.position);
        self.offset += std::mem::take(&mut self.position);
        // Doubling keeps the time for a long record linear.
        let (start, wanted) = (self.offset + self.buffer.len(), self.source.block.max(self.buffer.len()));
        let mut more = String::new();
        self.source.read(start..start + wanted, &mut more)?;
        self.buffer.push_str(&more);
        self.cutter.forget();
        self.cutter.has_all = more.is_empty();
        Ok(())
    }

    fn line_end(&self) -> usize {
        let end = memchr::memchr2(b'\r', b'\n', &self.buffer.as_bytes()[self.position..]);
        end.map_or(self.buffer.len(), |end| self.position + end)
    }
}
