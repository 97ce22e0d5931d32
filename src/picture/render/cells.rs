//! Draws with characters: braille for lines, blocks for bars, or nothing but ASCII.

use super::dots::{self, Dot};
use crate::picture::scene::{self, Page, Point, Shape, Text};
use crate::picture::{Ink, Picture, Symbol};

/// What the terminal can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Repertoire {
    pub is_ascii: bool,
    /// Without colour, each series has a character of its own.
    pub has_colour: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell {
    /// `None` under the right half of a wide character. It is never a control.
    pub character: Option<char>,
    pub ink: Ink,
    dots: u8,
    /// Its colour is an area's.
    is_filled: bool,
    /// The directions in which axes leave its middle: left, right, up and down, from the lowest bit.
    arms: u8,
}

#[derive(Debug)]
pub struct Cells {
    cells: Vec<Cell>,
    columns: usize,
    repertoire: Repertoire,
}

const BLANK: Cell = Cell { character: Some(' '), ink: Ink::Text, dots: 0, is_filled: false, arms: 0 };

fn nth(characters: &str, index: usize) -> char {
    characters.chars().cycle().nth(index).unwrap_or(' ')
}

impl Picture {
    pub fn cells(&self, columns: usize, rows: usize, repertoire: Repertoire) -> Cells {
        let mut cells = Cells { cells: vec![BLANK; columns * rows], columns, repertoire };
        self.lay_out(&Page::of_cells(columns, rows)).iter().for_each(|shape| cells.draw(shape));
        cells
    }
}

impl Cells {
    pub fn rows(&self) -> impl Iterator<Item = &[Cell]> {
        self.cells.chunks(self.columns.max(1))
    }

    /// With no blanks at the ends of lines, and no blank lines at the top or bottom.
    pub fn text(&self) -> String {
        let line = |row: &[Cell]| row.iter().filter_map(|cell| cell.character).collect::<String>();
        let lines: Vec<String> = self.rows().map(|row| line(row).trim_end().to_string()).collect();
        lines.join("\n").trim_matches('\n').to_string() + "\n"
    }

    fn cell(&mut self, [column, row]: Dot) -> Option<&mut Cell> {
        let column = usize::try_from(column).ok().filter(|&column| column < self.columns)?;
        self.cells.get_mut(usize::try_from(row).ok()? * self.columns + column)
    }

    fn put(&mut self, at: Dot, character: char, ink: Ink) {
        if self.cell(at).is_some_and(|cell| cell.character.is_none()) {
            self.put([at[0] - 1, at[1]], ' ', ink);
        }
        if let Some(next) = self.cell([at[0] + 1, at[1]]).filter(|next| next.character.is_none()) {
            *next = BLANK;
        }
        if let Some(cell) = self.cell(at) {
            *cell = Cell { character: Some(character), ink, ..BLANK };
        }
    }

    /// The number of a series that colour cannot tell from the first.
    fn unmarked_series(&self, ink: Ink) -> Option<usize> {
        match ink {
            Ink::Series(number @ 1..) if !self.repertoire.has_colour => Some(number.into()),
            _ => None,
        }
    }

    fn set_dot(&mut self, dot: Dot, ink: Ink, is_lit: bool) {
        let at = [dot[0] >> 1, dot[1] >> 2];
        let Some(&mut old) = self.cell(at).filter(|cell| is_lit || cell.arms == 0) else { return };
        let pattern = if is_lit { old.dots | dots::bit(dot) } else { old.dots & !dots::bit(dot) };
        let character = match char::from_u32(0x2800 + u32::from(pattern)) {
            Some(braille) if pattern != 0 && !self.repertoire.is_ascii => braille,
            _ => dots::likeness(pattern),
        };
        self.put(at, character, if is_lit { ink } else { old.ink });
        self.cell(at).into_iter().for_each(|cell| (cell.dots, cell.is_filled) = (pattern, old.is_filled));
    }

    fn stroke_dot(&mut self, mut dot: Dot, ink: Ink) {
        const UPRIGHT: u8 = 0b1100;
        // A point on the upright axis moves beside it, and leaves it whole.
        if self.cell([dot[0] >> 1, dot[1] >> 2]).is_some_and(|cell| cell.arms & UPRIGHT != 0) {
            dot[0] = (dot[0] | 1) + 1;
        }
        // A cell has one colour, so a line across an area is cut out of it.
        if let Some(&mut cell) = self.cell([dot[0] >> 1, dot[1] >> 2]).filter(|cell| cell.is_filled) {
            let is_lit = cell.dots & dots::bit(dot) != 0;
            return self.set_dot(
                dot,
                cell.ink,
                !is_lit && cell.dots.count_ones() < 4 || is_lit && cell.dots.count_ones() < 6,
            );
        }
        match self.unmarked_series(ink) {
            Some(number) => self.put([dot[0] >> 1, dot[1] >> 2], nth("*+ox#@%&=~", number), ink),
            None => self.set_dot(dot, ink, ink != Ink::Ground),
        }
    }

    fn draw_line(&mut self, points: &[Point], ink: Ink, dashes: &[f32]) {
        match self.unmarked_series(ink) {
            // Dots tell a second series from the first more finely than a character does.
            Some(1) if !self.repertoire.is_ascii => {
                dots::line(points, &[1.0, 2.0], |dot| self.stroke_dot(dot, Ink::Text))
            }
            _ => dots::line(points, dashes, |dot| self.stroke_dot(dot, ink)),
        }
    }

    fn fill_dot(&mut self, dot: Dot, ink: Ink) {
        let at = [dot[0] >> 1, dot[1] >> 2];
        match ink {
            Ink::Series(_) if self.repertoire.is_ascii || !self.repertoire.has_colour => {
                // One dot in each cell decides, so that an edge falls to the nearer side.
                if dots::bit(dot) == 0x02 {
                    self.put(at, self.solid(ink), ink);
                }
            }
            Ink::Tint(_) if self.repertoire.is_ascii => {
                if dots::bit(dot) == 0x02 && self.cell(at).is_some_and(|cell| *cell == BLANK) {
                    self.put(at, ':', ink);
                }
            }
            Ink::Tint(_) if dots::is_lit(dot, 2) => {
                if self.cell(at).is_some_and(|cell| cell.dots != 0 || *cell == BLANK) {
                    self.set_dot(dot, ink, true);
                }
            }
            Ink::Tint(_) => {}
            Ink::Ground => self.set_dot(dot, ink, false),
            Ink::Grey(level) => self.set_dot(dot, Ink::Text, dots::is_lit(dot, level.div_ceil(32))),
            Ink::Rgb(colour) if !self.repertoire.has_colour => self.set_dot(
                dot,
                ink,
                dots::is_lit(dot, colour.iter().map(|channel| channel / 86).sum::<u8>() + 1),
            ),
            _ => {
                self.set_dot(dot, ink, true);
                self.cell(at).into_iter().for_each(|cell| cell.is_filled = true);
            }
        }
    }

    /// The character of a cell that is filled.
    fn solid(&self, ink: Ink) -> char {
        let Repertoire { is_ascii, has_colour } = self.repertoire;
        match ink {
            Ink::Heat(level) if is_ascii => nth(".:-=+*#%@", usize::from(level) * 9 / 256),
            Ink::Heat(level) if !has_colour => nth("·░▒▓█", usize::from(level) * 5 / 256),
            Ink::Series(number) if is_ascii => nth("#=+:%o*x@~&.", number.into()),
            _ => nth("█▒░▓#=+:%o*x", self.unmarked_series(ink).unwrap_or(0)),
        }
    }

    fn draw_block(&mut self, one: Point, other: Point, ink: Ink) {
        let in_cells = |point: Point| [point[0] / 2.0, point[1] / 4.0];
        let from = in_cells([0, 1].map(|axis| one[axis].min(other[axis])));
        let to = in_cells([0, 1].map(|axis| one[axis].max(other[axis])));
        let solid = self.solid(ink);
        for row in from[1].floor() as i32..to[1].ceil() as i32 {
            for column in from[0].floor() as i32..to[0].ceil() as i32 {
                // The eighths of the cell at which the block starts and ends.
                let eighth = |position: f32, cell: i32| {
                    ((position - cell as f32).clamp(0.0, 1.0) * 8.0).round() as usize
                };
                let (left, right) = (eighth(from[0], column), eighth(to[0], column));
                let (top, bottom) = (eighth(from[1], row), eighth(to[1], row));
                let character = match (left, right, top, bottom) {
                    _ if solid != '█' => Some(solid).filter(|_| (right - left) * (bottom - top) >= 32),
                    (0, 8, 0..8, 8) => Some(nth("█▇▆▅▄▃▂▁", top)),
                    (0, 1.., 0, 8) => Some(nth(" ▏▎▍▌▋▊▉█", right)),
                    (0, 8, _, 7..) | (..2, _, 0, 8) => Some('█').filter(|_| right > left && bottom > top),
                    (0, 8, ..4, 3..) => Some('▀'),
                    (..6, 5.., 0, 8) => Some('▐'),
                    _ => None,
                };
                character.into_iter().for_each(|character| self.put([column, row], character, ink));
            }
        }
    }

    fn draw_rule(&mut self, from: Point, to: Point) {
        let [from, to] = [from, to].map(|point| [point[0] / 2.0, point[1] / 4.0]);
        let axis = usize::from(from[0] == to[0]);
        let (start, end) = (from[axis].min(to[axis]), from[axis].max(to[axis]));
        for place in start.floor() as i32..=end.floor() as i32 {
            let mut at = from.map(|position| position.floor() as i32);
            at[axis] = place;
            let middle = place as f32 + 0.5;
            let arms = (u8::from(start < middle) | u8::from(end > middle) << 1) << (2 * axis);
            let Some(arms) = self.cell(at).map(|cell| cell.arms | arms) else { continue };
            let shapes = if self.repertoire.is_ascii {
                " ---|+++|+++|+++"
            } else {
                " ───│┘└┴│┐┌┬│┤├┼"
            };
            self.put(at, nth(shapes, arms.into()), Ink::Faint);
            self.cell(at).into_iter().for_each(|cell| cell.arms = arms);
        }
    }

    fn draw_text(&mut self, text: &Text) {
        // Characters that are too close for cells spread out, and level ones that are too far close up.
        let reach = (text.step[0] / 2.0).abs().max((text.step[1] / 4.0).abs());
        let is_level = text.step[1].abs() < text.step[0] / 8.0 || reach == 0.0;
        let step = if is_level { [2.0, 0.0] } else { text.step.map(|side| side / reach.min(1.0)) };
        let text = Text { across: [2.0, 0.0], up: [0.0, -4.0], step, ..text.clone() };
        for ((character, corner), (_, width)) in text.placed().zip(scene::characters(&text.text)) {
            let at = [(corner[0] / 2.0 + 0.5).floor() as i32, (corner[1] / 4.0 - 0.5).floor() as i32];
            let next = [at[0] + 1, at[1]];
            if !character.is_ascii() && self.repertoire.is_ascii || width > 2 {
                self.put(at, if character == '…' { '~' } else { '?' }, text.ink);
            } else if width == 1 {
                self.put(at, character, text.ink);
            } else if self.cell(at).is_some() && self.cell(next).is_some() {
                self.put(next, ' ', text.ink);
                self.put(at, character, text.ink);
                self.cell(next).into_iter().for_each(|cell| cell.character = None);
            }
        }
    }

    fn draw(&mut self, shape: &Shape) {
        match *shape {
            Shape::Line { ref points, ink, dashes, .. } => self.draw_line(points, ink, dashes),
            Shape::Rule(from, to) => self.draw_rule(from, to),
            Shape::Area { ref points, ink } => dots::area(points, |dot| self.fill_dot(dot, ink)),
            Shape::Block { ink: Ink::Grid, .. } => {}
            Shape::Block { from, to, ink } => self.draw_block(from, to, ink),
            Shape::Markers { ref points, symbol, ink } => {
                // A few lone dots would be missed.
                let is_fine = symbol == Symbol::Dot && !self.repertoire.is_ascii && points.len() > 40;
                let dot = if self.repertoire.is_ascii { '*' } else { '•' };
                for at in points.iter().map(|point| point.map(|position| position.floor() as i32)) {
                    if is_fine || symbol == Symbol::Dot && self.unmarked_series(ink).is_some() {
                        self.stroke_dot(at, ink);
                    } else {
                        self.put([at[0] >> 1, at[1] >> 2], [dot, '+', '*', 'O', 'X'][symbol as usize], ink);
                    }
                }
            }
            Shape::Text(ref text) => self.draw_text(text),
        }
    }
}
