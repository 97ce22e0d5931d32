//! Rectangles of characters, from which nested displays are built.

use super::number::Style;
use super::simple::{self, lines_before};
use crate::array::{Data, Value, View};
use crate::runtime::memory::{self, Charge};
use crate::runtime::{Result, Settings, interrupt};

pub struct Block {
    pub height: usize,
    pub width: usize,
    /// `⍕` gives a matrix even if there is one row.
    pub is_matrix: bool,
    cells: Vec<char>,
    _charge: Charge,
}

impl Block {
    pub fn blank(height: usize, width: usize) -> Result<Block> {
        // Rows without columns cost nothing here, but do wherever they are used.
        memory::check(height)?;
        let cells = memory::filled(' ', height.saturating_mul(width))?;
        let charge = Charge::new(size_of::<Block>() + size_of_val(&cells[..]));
        Ok(Block { height, width, is_matrix: false, cells, _charge: charge })
    }

    /// The display of a simple array, or of an empty one.
    pub fn of_simple(settings: &Settings, style: Style, array: &Value) -> Result<Block> {
        let text = simple::format(settings, style, array)?;
        let (&width, leading) = text.shape().split_last().unwrap_or((&1, &[]));
        let rows: usize = leading.iter().product();
        let mut block = Block::blank(rows.saturating_add(lines_between_planes(text.shape())), width)?;
        block.is_matrix = array.rank() > 1;
        let mut line = 0;
        for row in 0..if width == 0 { 0 } else { rows } {
            interrupt::poll_at(row)?;
            line += lines_before(text.shape(), row);
            let (cells, run) = (block.row_mut(line), row * width..(row + 1) * width);
            match text.view() {
                View::Char8(codes) => {
                    cells.iter_mut().zip(&codes[run]).for_each(|(cell, &code)| *cell = code.into())
                }
                View::Char32(characters) => cells.copy_from_slice(&characters[run]),
                _ => {}
            }
            line += 1;
        }
        Ok(block)
    }

    pub fn row(&self, row: usize) -> &[char] {
        &self.cells[row * self.width..][..self.width]
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [char] {
        &mut self.cells[row * self.width..][..self.width]
    }

    pub fn paste(&mut self, top: usize, left: usize, other: &Block) -> Result<()> {
        for row in 0..if other.width == 0 { 0 } else { other.height } {
            interrupt::poll_at(row)?;
            self.row_mut(top + row)[left..left + other.width].copy_from_slice(other.row(row));
        }
        Ok(())
    }

    pub fn to_value(&self) -> Result<Value> {
        memory::check(size_of_val(&self.cells[..]))?;
        let shape = [self.height, self.width];
        Value::new(
            &shape[usize::from(!self.is_matrix && self.height == 1)..],
            Data::from_chars(self.cells.clone()),
        )
    }
}

/// The sum of [`lines_before`] over every row.
fn lines_between_planes(shape: &[usize]) -> usize {
    let [outer @ .., rows, _] = shape else { return 0 };
    if *rows == 0 || outer.contains(&0) {
        return 0;
    }
    (1..=outer.len()).fold(0, |lines, axes| lines.saturating_add(outer[..axes].iter().product::<usize>() - 1))
}
