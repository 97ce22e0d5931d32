//! The layout of nested arrays: each item is drawn as a block, and the blocks are set in a grid.

use std::rc::Rc;

use super::block::Block;
use super::number::{NumberColumn, Style};
use super::simple::lines_before;
use crate::array::{Memo, Value, View};
use crate::runtime::{Result, Settings, interrupt, memory};

pub fn draw(settings: &Settings, style: Style, array: &Value) -> Result<Rc<Block>> {
    Painter { settings, style }.draw(array, &mut Memo::default())
}

#[derive(Clone, Copy)]
struct Painter<'a> {
    settings: &'a Settings,
    style: Style,
}

/// One row or column of the grid.
#[derive(Clone, Copy, Default)]
pub struct Track {
    pub start: usize,
    pub size: usize,
    /// The blanks that its items want between themselves and their neighbours.
    pub margin: usize,
}

/// Sets tracks end to end after `edge`, and gives the size of them all with both edges.
pub fn set_out(tracks: &mut [Track], edge: usize, gap_before: impl Fn(usize, &[Track]) -> usize) -> usize {
    let mut end = edge;
    for index in 0..tracks.len() {
        tracks[index].start = if index == 0 { end } else { end.saturating_add(gap_before(index, tracks)) };
        end = tracks[index].start.saturating_add(tracks[index].size);
    }
    end.saturating_add(edge)
}

/// The items of an array, drawn and measured. Numbers and characters have no block.
struct Grid<'a> {
    items: &'a [Value],
    blocks: Vec<Option<Rc<Block>>>,
    rows: Vec<Track>,
    columns: Vec<Track>,
    numbers: Vec<NumberColumn>,
}

impl Painter<'_> {
    fn draw(self, array: &Value, memo: &mut Memo<Rc<Block>>) -> Result<Rc<Block>> {
        match array.view() {
            View::Nested(items @ [_, ..]) if array.depth() > 1 => memo.visit(array, |memo| {
                interrupt::poll()?;
                let grid = self.measure(array, items, memo)?;
                self.assemble(array, grid).map(Rc::new)
            }),
            _ => Block::of_simple(self.settings, self.style, array).map(Rc::new),
        }
    }

    /// CP-6's `⎕PS`, if it is in force.
    fn layout(self) -> Option<Layout> {
        let [down, across, rows, columns] = self.settings.nested_layout;
        let spacing = |place: i64, extra: i64| Spacing {
            place,
            extra: extra.unsigned_abs() as usize,
            is_ruled: extra < -1,
        };
        self.style
            .rules
            .obeys_nested_layout
            .then(|| Layout { down: spacing(down, rows), across: spacing(across, columns) })
    }

    fn measure<'a>(self, array: &Value, items: &'a [Value], memo: &mut Memo<Rc<Block>>) -> Result<Grid<'a>> {
        let row_length = array.shape().last().copied().unwrap_or(1);
        let mut grid = Grid {
            items,
            blocks: memory::vec(items.len())?,
            rows: memory::filled(Track::default(), items.len() / row_length)?,
            columns: memory::filled(Track::default(), row_length)?,
            numbers: memory::filled(NumberColumn::default(), row_length)?,
        };
        for (position, item) in items.iter().enumerate() {
            interrupt::poll_at(position)?;
            let mut block = (!item.is_simple_scalar()).then(|| self.draw(item, memo)).transpose()?;
            if let (Some(layout), Some(inner)) = (self.layout(), &mut block) {
                *inner = Rc::new(layout.frame(inner)?);
            }
            if item.as_reference().is_some() {
                block = Some(self.draw(item, memo)?);
            }
            let (row, at) = (&mut grid.rows[position / row_length], position % row_length);
            row.size = row.size.max(block.as_ref().map_or(1, |block| block.height));
            row.margin = row.margin.max(item.rank().saturating_sub(1));
            let column = &mut grid.columns[at];
            grid.numbers[at].include(self.style, item);
            column.size =
                column.size.max(block.as_ref().map_or(grid.numbers[at].width().max(1), |block| block.width));
            column.margin = column.margin.max(item.rank() + usize::from(!item.kind().is_character()));
            grid.blocks.push(block);
        }
        Ok(grid)
    }

    fn assemble(self, array: &Value, grid: Grid<'_>) -> Result<Block> {
        let Grid { items, blocks, mut rows, mut columns, numbers } = grid;
        let layout = self.layout();
        let wider_margin =
            |index: usize, tracks: &[Track]| tracks[index - 1].margin.max(tracks[index].margin);
        let height = set_out(&mut rows, 0, |index, tracks| {
            lines_before(array.shape(), index)
                + if layout.is_some() { 0 } else { wider_margin(index, tracks) }
        });
        let width = match layout {
            None => set_out(&mut columns, 1, wider_margin),
            Some(_) => set_out(&mut columns, 0, |index, tracks| {
                let follows_nested = numbers[index].has_numbers() && tracks[index - 1].margin > 0;
                usize::from(numbers[index - 1].has_numbers() || follows_nested)
            }),
        };
        let mut whole = Block::blank(height, width)?;
        whole.is_matrix = array.rank() > 1 || blocks.iter().flatten().any(|block| block.is_matrix);
        for (position, (item, block)) in items.iter().zip(&blocks).enumerate() {
            interrupt::poll_at(position)?;
            let at = position % columns.len();
            let (row, column, numbers) = (rows[position / columns.len()], columns[at], &numbers[at]);
            let corner = |height: usize, width: usize| {
                let (below, beside) = (row.size - height, column.size - width);
                let is_text = item.kind().is_character() && item.rank() <= 1;
                let keeps_right = numbers.has_numbers() && (is_text || item.is_simple_scalar());
                match layout {
                    Some(layout) => {
                        (row.start + layout.down.before(below), column.start + layout.across.before(beside))
                    }
                    None => (row.start, column.start + if keeps_right { beside } else { 0 }),
                }
            };
            if let Some(block) = block {
                let (top, left) = corner(block.height, block.width);
                whole.paste(top, left, block)?;
            } else if let Some(character) = item.as_char() {
                let (top, left) = corner(1, 1);
                whole.row_mut(top)[left] = character;
            } else {
                let numeral = numbers.spell(self.style, item);
                let (top, left) = corner(1, numeral.len());
                whole.row_mut(top)[left..]
                    .iter_mut()
                    .zip(numeral)
                    .for_each(|(cell, code)| *cell = code.into());
            }
        }
        Ok(whole)
    }
}

/// `⎕PS`, decoded.
#[derive(Clone, Copy)]
struct Layout {
    down: Spacing,
    across: Spacing,
}

#[derive(Clone, Copy)]
struct Spacing {
    /// ¯1, 0 or 1, for the start, middle or end.
    place: i64,
    /// Rows or columns added to each nested item. Two of them hold the rules, if there are any.
    extra: usize,
    is_ruled: bool,
}

impl Spacing {
    /// How much of the spare room goes before an item.
    fn before(self, spare: usize) -> usize {
        match self.place {
            ..0 => 0,
            0 => spare / 2,
            1.. => spare,
        }
    }

    fn offset(self) -> usize {
        let rule = usize::from(self.is_ruled);
        self.before(self.extra - 2 * rule) + rule
    }
}

impl Layout {
    /// An item with its extra rows and columns.
    fn frame(self, item: &Block) -> Result<Block> {
        let Layout { down, across } = self;
        let mut framed =
            Block::blank(item.height.saturating_add(down.extra), item.width.saturating_add(across.extra))?;
        framed.is_matrix = item.is_matrix;
        let (top, left) = (down.offset(), across.offset());
        let (bottom, right) = (top + item.height, left + item.width);
        framed.paste(top, left, item)?;
        let mut rule_sides = |row: usize, mark: char| {
            if across.is_ruled {
                (framed.row_mut(row)[left - 1], framed.row_mut(row)[right]) = (mark, mark);
            }
        };
        (top..bottom).for_each(|row| rule_sides(row, '|'));
        if down.is_ruled {
            [top - 1, bottom].into_iter().for_each(|row| rule_sides(row, '+'));
            [top - 1, bottom].into_iter().for_each(|row| framed.row_mut(row)[left..right].fill('-'));
        }
        Ok(framed)
    }
}
