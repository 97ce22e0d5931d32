//! Default display, and monadic `⍕`.

use std::iter;
use std::ops::Range;

use super::block::Block;
use super::nested;
use super::number::Style;
use super::simple::{self, Sink, Table, lines_before};
use crate::array::Value;
use crate::runtime::{Result, Settings, interrupt, memory};

/// How far a line's continuations are indented.
const INDENT: usize = 6;

/// Monadic `⍕`.
pub fn default_format(settings: &Settings, value: &Value) -> Result<Value> {
    let style = Style::new(settings, value)?;
    if value.depth() <= 1 {
        simple::format(settings, style, value)
    } else {
        nested::draw(settings, style, value)?.to_value()
    }
}

/// Gives `emit` each line of a value's display, folded at `width`.
///
/// A simple array is never held whole as text, so a long display starts at once.
pub fn display(
    settings: &Settings,
    value: &Value,
    width: Option<usize>,
    emit: &mut dyn FnMut(&str) -> Result<()>,
) -> Result<()> {
    let style = Style::new(settings, value)?;
    let width = width.map_or(usize::MAX, |width| width.max(INDENT + 1));
    let mut page = Page { emit, width, line: String::new(), column: 0, padding: 0, is_blank: true, lines: 0 };
    if value.is_empty() {
        let (rules, leading) = (style.rules, &value.shape()[..value.rank() - 1]);
        let is_shown =
            if leading.is_empty() { rules.empty_vector_is_a_line } else { rules.empty_rows_are_lines };
        let rows = if is_shown { leading.iter().product() } else { 0 };
        return page.rows(value.shape(), rows, |_, _| Ok(()));
    }
    if value.depth() > 1 {
        return page.block(&*nested::draw(settings, style, value)?);
    }
    let table = Table::new(settings, style, value)?;
    page.rows(value.shape(), table.rows(), |row, page| table.write_row(row, page))
}

/// Lines on their way out.
struct Page<'a> {
    emit: &'a mut dyn FnMut(&str) -> Result<()>,
    width: usize,
    line: String,
    column: usize,
    /// Blanks that are written only if something follows them on the line.
    padding: usize,
    /// The line holds nothing but its indent.
    is_blank: bool,
    lines: usize,
}

impl Page<'_> {
    fn end_line(&mut self) -> Result<()> {
        interrupt::poll_at(self.lines)?;
        (self.emit)(&self.line)?;
        self.line.clear();
        (self.column, self.padding, self.is_blank) = (0, 0, true);
        self.lines += 1;
        Ok(())
    }

    fn fold(&mut self) -> Result<()> {
        self.end_line()?;
        self.padding = INDENT;
        Ok(())
    }

    /// Starts text of this length after `gap` blanks, or on a new line if it would not fit.
    fn make_room(&mut self, gap: usize, length: usize) -> Result<()> {
        if self.column + self.padding + gap + length <= self.width || self.is_blank {
            self.padding += gap;
        } else {
            self.fold()?;
        }
        if self.line.len() + self.padding + length > self.line.capacity() {
            memory::check(self.line.capacity() * 3)?;
        }
        self.line.extend(iter::repeat_n(' ', self.padding));
        self.column += self.padding + length;
        (self.padding, self.is_blank) = (0, false);
        Ok(())
    }

    fn rows(
        &mut self,
        shape: &[usize],
        count: usize,
        mut write: impl FnMut(usize, &mut Self) -> Result<()>,
    ) -> Result<()> {
        for row in 0..count {
            (0..lines_before(shape, row)).try_for_each(|_| self.end_line())?;
            write(row, self)?;
            self.end_line()?;
        }
        Ok(())
    }

    fn block(&mut self, block: &Block) -> Result<()> {
        let folds = self.folds(block)?;
        self.rows(&[], block.height, |row, page| {
            let cells = block.row(row);
            let end = cells.iter().rposition(|&cell| cell != ' ').map_or(0, |last| last + 1);
            for (turn, part) in folds.iter().take_while(|part| part.start < end).enumerate() {
                if turn > 0 {
                    page.fold()?;
                }
                for (turn, &cell) in cells[part.start..part.end.min(end)].iter().enumerate() {
                    interrupt::poll_at(turn)?;
                    page.character(0, cell)?;
                }
            }
            Ok(())
        })
    }

    /// The columns for each line of a row. Where it can, a fold falls at a column that is all blank.
    fn folds(&self, block: &Block) -> Result<Vec<Range<usize>>> {
        let is_gap = |column: &usize| (0..block.height).all(|row| block.row(row)[*column] == ' ');
        let (mut folds, mut start, mut room) = (Vec::new(), 0, self.width);
        while block.height > 0 && block.width - start > room {
            interrupt::poll()?;
            let text_start = (start..start + room).find(|column| !is_gap(column)).unwrap_or(start);
            let end = (text_start + 1..=start + room).rev().find(is_gap).unwrap_or(start + room);
            memory::reserve(&mut folds, 1)?;
            folds.push(start..end);
            start = (end..block.width).find(|column| !is_gap(column)).unwrap_or(block.width);
            room = self.width - INDENT;
        }
        folds.push(start..block.width);
        Ok(folds)
    }
}

impl Sink for Page<'_> {
    fn word(&mut self, gap: usize, text: &[u8]) -> Result<()> {
        self.make_room(gap, text.len())?;
        let shown = text.trim_ascii_end();
        self.line.extend(shown.iter().map(|&code| char::from(code)));
        self.padding = text.len() - shown.len();
        self.column -= self.padding;
        Ok(())
    }

    fn character(&mut self, gap: usize, character: char) -> Result<()> {
        if matches!(character, '\r' | '\n') {
            return self.end_line();
        }
        self.make_room(gap, 1)?;
        self.line.push(character);
        Ok(())
    }
}
