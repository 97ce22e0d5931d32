//! Taking many records at once, on several threads, so that they can be added a column at a time.
//!
//! Each batch but the first guesses that a record starts after a line feed. It is used only if the
//! one before it ended just there.

use std::ops::Range;

use super::Source;
use super::cutter::{Cutter, Field, Syntax};
use super::records::{Place, Record};
use crate::exchange::glance::{Glance, glance};
use crate::exchange::vocabulary::Word;
use crate::runtime::cpu::vectorised;
use crate::runtime::{Result, pipeline, threads};

/// What is known of how the file writes its numbers.
#[derive(Clone, Copy, Default)]
pub struct Spelling {
    pub mark: Option<u8>,
    /// A field in quotes is text.
    pub heeds_quotes: bool,
}

#[derive(Clone, Copy)]
pub enum Cell {
    Whole(i64),
    Real(f64),
    /// A short text that is just as it stands.
    Word(Word),
    Text,
    /// It may decide something, or be an error.
    Unsure,
}

/// Records that have been made one width.
pub struct Batch {
    text: String,
    cutter: Cutter,
    width: usize,
    spelling: Spelling,
    /// Of each record, from 0.
    lines: Vec<usize>,
    /// A column at a time.
    cells: Vec<Cell>,
    /// The bytes of the source and the lines that it covers.
    extent: Range<usize>,
    line_count: usize,
    first_line: usize,
}

#[inline(always)]
fn is_plain(field: Field, bytes: &[u8]) -> bool {
    !field.is_escaped && bytes.get(field.start) != Some(&b'\'')
}

impl Batch {
    /// Short rows of a wide table would otherwise take any amount of memory.
    const MOST_FIELDS: usize = 1 << 16;

    fn new(syntax: Syntax) -> Batch {
        let (text, cutter, lines, cells) = (String::new(), Cutter::new(syntax), Vec::new(), Vec::new());
        Batch {
            text,
            cutter,
            width: 0,
            spelling: Spelling::default(),
            lines,
            cells,
            extent: 0..0,
            line_count: 0,
            first_line: 0,
        }
    }

    pub fn rows(&self) -> usize {
        self.lines.len()
    }

    pub fn column(&self, column: usize) -> &[Cell] {
        &self.cells[column * self.rows()..][..self.rows()]
    }

    pub fn record(&self, row: usize) -> Record<'_> {
        let fields = &self.cutter.fields[row * self.width..][..self.width];
        Record {
            text: &self.text,
            quote: self.cutter.syntax.quote,
            fields,
            line: self.first_line + self.lines[row],
        }
    }

    /// A field's text, if that is just as it stands.
    #[inline(always)]
    pub fn plain_text(&self, row: usize, column: usize) -> Option<&str> {
        let field = self.cutter.fields[row * self.width + column];
        is_plain(field, self.text.as_bytes()).then(|| &self.text[field.start..field.end])
    }

    /// Takes the records that start in a range, up to one that is faulty, too wide or not all in view.
    fn cut(&mut self, source: &Source, range: Range<usize>, is_guess: bool) -> Result<()> {
        let offset =
            source.read(range.start - usize::from(is_guess)..range.end + range.len() / 8, &mut self.text)?;
        let after_feed =
            || memchr::memchr(b'\n', self.text.as_bytes()).map_or(self.text.len(), |feed| feed + 1);
        let first = if is_guess { after_feed() } else { 0 };
        let (mut position, mut line) = (first, 0);
        self.cutter.forget();
        self.lines.clear();
        while position < self.text.len()
            && offset + position < range.end
            && self.cutter.fields.len() < Batch::MOST_FIELDS
        {
            let start = self.cutter.fields.len();
            let Ok(Some((end, breaks))) = self.cutter.cut(&self.text, position, line) else { break };
            let Some(next) = self.cutter.after(&self.text, end) else { break };
            match self.cutter.fields[start..].iter().rposition(|field| !field.is_absent()) {
                Some(last) if last >= self.width => break,
                Some(_) => self.lines.push(line),
                None => {}
            }
            self.cutter.fields.resize(self.rows() * self.width, Field::EMPTY);
            (position, line) = (next, line + breaks + 1);
        }
        (self.extent, self.line_count) = (offset + first..offset + position, line);
        Ok(())
    }

    #[inline(always)]
    fn glance(&mut self) {
        let Spelling { mark, heeds_quotes } = self.spelling;
        let (bytes, rows) = (self.text.as_bytes(), self.rows());
        self.cells.resize(rows * self.width, Cell::Unsure);
        for (column, cells) in self.cells.chunks_exact_mut(rows.max(1)).enumerate() {
            for (cell, field) in cells.iter_mut().zip(self.cutter.fields[column..].iter().step_by(self.width))
            {
                let (onwards, length) = (&bytes[field.start..], field.end - field.start);
                *cell = match glance(onwards, length) {
                    Glance::Text if is_plain(*field, bytes) => {
                        Word::of(onwards, length).map_or(Cell::Text, Cell::Word)
                    }
                    Glance::Text => Cell::Text,
                    _ if field.is_quoted && heeds_quotes => Cell::Unsure,
                    Glance::Whole(whole) => Cell::Whole(whole),
                    Glance::Fraction(own, real) | Glance::Either(own, real, _) if Some(own) == mark => {
                        Cell::Real(real)
                    }
                    Glance::Either(_, _, whole) if mark.is_some() => Cell::Whole(whole),
                    _ => Cell::Unsure,
                };
            }
        }
    }
}

pub struct Batches<'a> {
    source: &'a Source,
    /// Their memory is used again and again.
    all: Vec<Batch>,
}

impl<'a> Batches<'a> {
    pub fn new(source: &'a Source, syntax: Syntax) -> Batches<'a> {
        /// Reading a byte takes about as long as copying this many.
        const COST: threads::Cost = 32;
        let threads = threads::worth(source.len().saturating_mul(COST));
        let count = if threads > 1 { 12 * threads } else { 1 };
        Batches { source, all: std::iter::repeat_with(|| Batch::new(syntax)).take(count).collect() }
    }

    /// Gives `take` the records from a place, and says where they stopped because one needs care.
    /// `take` says what it then knows of the spelling.
    pub fn run(
        &mut self,
        mut place: Place,
        (width, spelling): (usize, Spelling),
        mut take: impl FnMut(&Batch) -> Result<Spelling>,
    ) -> Result<Place> {
        let (source, offset) = (self.source, place.offset);
        self.all.iter_mut().for_each(|batch| (batch.width, batch.spelling) = (width, spelling));
        let make = |number: usize, batch: &mut Batch| {
            let start = offset + number * source.block;
            batch.cut(source, start..start + source.block, number > 0)?;
            vectorised(
                #[inline(always)]
                || batch.glance(),
            );
            Ok(())
        };
        pipeline::run(&mut self.all, make, |batch| {
            let follows = batch.extent.start == place.offset && !batch.extent.is_empty();
            if follows {
                batch.first_line = place.line;
                place = Place { offset: batch.extent.end, line: place.line + batch.line_count };
                batch.spelling = take(batch)?;
            }
            Ok(follows)
        })?;
        Ok(place)
    }
}
