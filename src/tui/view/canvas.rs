//! The only code that writes to the screen's cells, so that every text passes through the script.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::Style;
use ratatui::symbols::border;
use ratatui::widgets::{Block, Clear, Widget};
use unicode_width::UnicodeWidthStr;

use crate::config::{Role, Theme};
use crate::picture::render::Cell;
use crate::tui::layout;
use crate::tui::text::cells::{Script, Shape};
use crate::tui::text::slice;

const ASCII_BORDER: border::Set = border::Set {
    top_left: "+",
    top_right: "+",
    bottom_left: "+",
    bottom_right: "+",
    vertical_left: "|",
    vertical_right: "|",
    horizontal_top: "-",
    horizontal_bottom: "-",
};

pub struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    pub theme: &'a Theme,
    pub script: Script<'a>,
    /// Where the terminal's cursor goes, if it shows.
    pub cursor: Option<Position>,
}

/// A line with a style for each character.
pub struct Styled {
    shapes: Vec<Shape>,
    styles: Vec<Style>,
}

impl Styled {
    pub fn new(text: &str, script: Script, style: Style) -> Styled {
        let shapes = script.shapes(text);
        Styled { styles: vec![style; shapes.len()], shapes }
    }

    /// Lays a style over some columns, as far as the line has them.
    pub fn mark(&mut self, columns: Range<usize>, style: Style) {
        for own in self.styles.iter_mut().take(columns.end).skip(columns.start) {
            *own = own.patch(style);
        }
    }

    pub fn width(&self, columns: Range<usize>) -> usize {
        self.shapes.iter().take(columns.end).skip(columns.start).map(Shape::width).sum()
    }
}

impl Canvas<'_> {
    pub fn style(&self, role: Role) -> Style {
        self.theme.style(role)
    }

    pub fn fill(&mut self, area: Rect, role: Role) {
        self.buffer.set_style(area, self.theme.style(role));
    }

    /// Blanks an area, to draw over what was there.
    pub fn clear(&mut self, area: Rect, role: Role) {
        Clear.render(area, self.buffer);
        self.fill(area, Role::Text);
        self.fill(area, role);
    }

    /// Draws some columns of a line in an area's first row, and gives the rest of that row.
    pub fn line(&mut self, area: Rect, line: &Styled, columns: Range<usize>) -> Rect {
        let mut rest = layout::row(area, 0).intersection(self.buffer.area);
        let mut last = None;
        for (shape, &style) in line.shapes.iter().zip(&line.styles).take(columns.end).skip(columns.start) {
            if rest.height == 0 || shape.width() > rest.width.into() {
                break;
            }
            let cells;
            (cells, rest) = layout::split(rest, shape.width());
            self.buffer.set_style(cells, style);
            match (shape, last) {
                (&Shape::Character(mark, 0), Some(base)) => self.combine(base, mark),
                (Shape::Character(_, 0), None) => {}
                (&Shape::Character(character, _), _) => {
                    self.buffer[cells.as_position()].set_char(character);
                    last = Some(cells.as_position());
                }
                (Shape::Spelled(text), _) => self.buffer.set_string(cells.x, cells.y, text, style),
            }
        }
        rest
    }

    /// A picture's characters have been made safe already, and must not be spelled.
    pub fn picture_row(&mut self, area: Rect, cells: &[Cell]) {
        for (position, cell) in area.intersection(self.buffer.area).positions().zip(cells) {
            if let Some(character) = cell.character.filter(|&character| character != ' ') {
                self.buffer[position].set_char(character).set_style(self.theme.ink(cell.ink));
            }
        }
    }

    /// Adds a mark to a cell, unless that would change its width and bend the columns.
    fn combine(&mut self, base: Position, mark: char) {
        let cell = &mut self.buffer[base];
        let combined = format!("{}{mark}", cell.symbol());
        if combined.width() == cell.symbol().width() && mark != '\u{200d}' {
            cell.set_symbol(&combined);
        }
    }

    /// Draws a whole line, or its start and an ellipsis. Gives the rest of the row.
    pub fn clipped(&mut self, area: Rect, line: &Styled) -> Rect {
        const ALL: Range<usize> = 0..usize::MAX;
        if line.width(ALL) <= area.width.into() || area.width < 2 {
            return self.line(area, line, ALL);
        }
        let rest = self.line(Rect { width: area.width - 1, ..area }, line, ALL);
        let ellipsis = Styled::new("…", self.script.for_labels(), self.style(Role::Dim));
        self.line(Rect { width: rest.width + 1, ..rest }, &ellipsis, ALL);
        layout::split(area, usize::MAX).1
    }

    /// Draws the interface's own words, and gives the rest of the row.
    pub fn label(&mut self, area: Rect, text: &str, role: Role) -> Rect {
        // Text is drawn in whatever colour is behind it, such as a chosen row's.
        let style = if role == Role::Text { Style::new() } else { self.style(role) };
        let enough = slice(text, 0..4 * usize::from(area.width));
        self.clipped(area, &Styled::new(enough, self.script.for_labels(), style))
    }

    /// Draws words at the right of a row, and gives what is left of it.
    pub fn label_right(&mut self, area: Rect, text: &str, role: Role) -> Rect {
        let (rest, place) = layout::split(area, usize::from(area.width).saturating_sub(self.width(text)));
        self.label(place, text, role);
        rest
    }

    /// Draws words in a column of this width, and gives what follows the column.
    pub fn column(&mut self, area: Rect, width: usize, text: &str, role: Role) -> Rect {
        let (column, rest) = layout::split(area, width);
        self.label(column, text, role);
        layout::split(rest, usize::from(width > 0)).1
    }

    pub fn width(&self, label: &str) -> usize {
        self.script.for_labels().width(label)
    }

    pub fn widest<T: AsRef<str>>(&self, labels: impl IntoIterator<Item = T>) -> usize {
        labels.into_iter().map(|label| self.width(label.as_ref())).max().unwrap_or(0)
    }

    pub fn rule(&mut self, area: Rect) {
        self.label(area, &"─".repeat(area.width.into()), Role::Border);
    }

    /// Draws a border with a title, and gives the rest of its top row.
    pub fn frame(&mut self, area: Rect, title: &str, is_focused: bool) -> Rect {
        let set = if self.script.spelling().is_some() { ASCII_BORDER } else { border::ROUNDED };
        let (border, text) =
            if is_focused { (Role::FocusedBorder, Role::FocusedTitle) } else { (Role::Border, Role::Title) };
        Block::bordered().border_set(set).border_style(self.style(border)).render(area, self.buffer);
        self.label(layout::row(area.inner(Margin::new(1, 0)), 0), &format!(" {title} "), text)
    }

    /// Writes in the right end of a bottom border.
    pub fn footnote(&mut self, area: Rect, text: &str) {
        let border = layout::row(area.inner(Margin::new(1, 0)), usize::from(area.height).saturating_sub(1));
        self.label_right(border, &format!(" {text} "), Role::Title);
    }
}
