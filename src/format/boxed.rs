//! An array's structure drawn with boxes.
//!
//! The top edge has `→` for the last axis and the left edge `↓` for each of the others, or `⊖` and
//! `⌽` if they are empty, in which case the prototype is shown. The bottom edge has `~` for numbers,
//! `+` for mixed items and `∊` for nested ones. A lone character is underlined.

use std::rc::Rc;

use super::block::Block;
use super::nested::{Track, set_out};
use super::number::Style;
use super::simple::lines_before;
use crate::array::{Kind, Memo, Shape, Value};
use crate::runtime::{Result, Settings, interrupt, memory};

pub fn boxed(settings: &Settings, value: &Value) -> Result<Vec<String>> {
    let block = draw(settings, Style::new(settings, value)?, value, &mut Memo::default())?;
    memory::check(block.height.saturating_mul(block.width + size_of::<String>()))?;
    // A line break inside a box would break the box.
    let visible = |&cell: &char| if matches!(cell, '\r' | '\n') { '↵' } else { cell };
    Ok((0..block.height).map(|row| block.row(row).iter().map(visible).collect()).collect())
}

fn draw(settings: &Settings, style: Style, array: &Value, memo: &mut Memo<Rc<Block>>) -> Result<Rc<Block>> {
    if let Some(character) = array.as_char() {
        let mut underlined = Block::blank(2, 1)?;
        (underlined.row_mut(0)[0], underlined.row_mut(1)[0]) = (character, '-');
        return Ok(Rc::new(underlined));
    }
    if array.is_simple_scalar() {
        return Block::of_simple(settings, style, array).map(Rc::new);
    }
    memo.visit(array, |memo| {
        let shown = if array.is_empty() {
            let shape: Shape = array.shape().iter().map(|&length| length.max(1)).collect();
            Value::filled(&shape, &array.first())?
        } else {
            array.clone()
        };
        let contents = match shown.depth() {
            1 => Block::of_simple(settings, style, &shown)?,
            _ => grid(settings, style, &shown, memo)?,
        };
        frame(array, &contents).map(Rc::new)
    })
}

fn grid(settings: &Settings, style: Style, array: &Value, memo: &mut Memo<Rc<Block>>) -> Result<Block> {
    interrupt::poll()?;
    let row_length = array.shape().last().copied().unwrap_or(1);
    let mut rows = memory::filled(Track::default(), array.len() / row_length)?;
    let mut columns = memory::filled(Track::default(), row_length)?;
    let mut blocks = memory::vec(array.len())?;
    for (position, item) in array.items().enumerate() {
        interrupt::poll_at(position)?;
        let block = draw(settings, style, &item, memo)?;
        let (row, column) = (&mut rows[position / row_length], &mut columns[position % row_length]);
        (row.size, column.size) = (row.size.max(block.height), column.size.max(block.width));
        blocks.push(block);
    }
    let height = set_out(&mut rows, 0, |row, _| lines_before(array.shape(), row));
    let mut whole = Block::blank(height, set_out(&mut columns, 1, |_, _| 1))?;
    for (position, block) in blocks.iter().enumerate() {
        interrupt::poll_at(position)?;
        let row = rows[position / row_length];
        // A simple scalar stands level with the first line inside its neighbours' boxes.
        let top = row.start + usize::from(array.item(position).is_simple_scalar() && row.size > 2);
        whole.paste(top, columns[position % row_length].start, block)?;
    }
    Ok(whole)
}

fn frame(array: &Value, contents: &Block) -> Result<Block> {
    let (last, leading) =
        array.shape().split_last().map_or((None, &[][..]), |(last, rest)| (Some(last), rest));
    let left = leading.len().max(1);
    let (bottom, right) = (contents.height + 1, left + contents.width);
    let mut framed = Block::blank(bottom + 1, right + 1)?;
    for row in 0..=bottom {
        let [start, middle, end] = match row {
            0 => ['┌', '─', '┐'],
            _ if row == bottom => ['└', '─', '┘'],
            _ => ['│', ' ', '│'],
        };
        let cells = framed.row_mut(row);
        cells[..left].fill(start);
        cells[left..right].fill(middle);
        cells[right] = end;
    }
    if let Some(&length) = last {
        framed.row_mut(0)[left] = if length == 0 { '⊖' } else { '→' };
    }
    for (cell, &length) in framed.row_mut(1).iter_mut().zip(leading) {
        *cell = if length == 0 { '⌽' } else { '↓' };
    }
    framed.row_mut(bottom)[left] = match array.kind() {
        Kind::Nested if array.depth() > 1 => '∊',
        Kind::Nested => '+',
        kind if kind.is_numeric() => '~',
        _ => '─',
    };
    framed.paste(1, left, contents)?;
    Ok(framed)
}
