//! A scrolling window on lines that wrap. Its work depends on its size, never on the text's.

use std::borrow::Cow;
use std::ops::Range;

use ratatui::layout::Rect;

use super::cells::Script;
use super::{Point, length};

/// Numbered lines of text. There is at least one.
pub trait Lines {
    fn numbers(&self) -> Range<usize>;
    fn line(&self, number: usize) -> Cow<'_, str>;

    /// Prose wraps between words. Code and data wrap at the edge, which keeps their columns.
    fn is_prose(&self, _number: usize) -> bool {
        false
    }
}

impl Lines for [String] {
    fn numbers(&self) -> Range<usize> {
        0..self.len()
    }

    fn line(&self, number: usize) -> Cow<'_, str> {
        Cow::Borrowed(&self[number])
    }
}

/// The part of a line that one row of the screen shows.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub line: usize,
    pub columns: Range<usize>,
}

impl Row {
    fn start(&self) -> Point {
        Point::new(self.line, self.columns.start)
    }
}

/// Lines laid out in an area. A scroll position is the point at which the top row starts.
pub struct Viewport<'a, L: Lines + ?Sized> {
    lines: &'a L,
    width: usize,
    height: usize,
    script: Script<'a>,
    /// A line that fills its last row gets one more when the cursor stands at its end.
    cursor: Option<Point>,
}

impl<'a, L: Lines + ?Sized> Viewport<'a, L> {
    pub fn new(lines: &'a L, area: Rect, script: Script<'a>, cursor: Option<Point>) -> Self {
        Viewport { lines, width: area.width.into(), height: area.height.into(), script, cursor }
    }

    fn wrap(&self, line: usize) -> Vec<Row> {
        let text = self.lines.line(line);
        let needs_room = self.cursor == Some(Point::new(line, length(&text)));
        let mut widths = self.script.widths(&text);
        widths.extend(needs_room.then_some(1));
        let blanks: Vec<bool> =
            text.chars().filter(|_| self.lines.is_prose(line)).map(|it| it == ' ').collect();
        wrap(&widths, &blanks, self.width).into_iter().map(|columns| Row { line, columns }).collect()
    }

    /// The rows from the one that holds `point` back to the first.
    fn rows_back(&self, point: Point) -> impl Iterator<Item = Row> {
        let numbers = self.lines.numbers();
        let point = point.max(Point::new(numbers.start, 0));
        (numbers.start..numbers.end.min(point.line.saturating_add(1)))
            .rev()
            .flat_map(|line| self.wrap(line).into_iter().rev())
            .skip_while(move |row| row.start() > point)
    }

    /// The rows from the one that holds `point` on to the last.
    fn rows_from(&self, point: Point) -> impl Iterator<Item = Row> {
        let first = self.back(point, 0);
        (first.line..self.lines.numbers().end)
            .flat_map(|line| self.wrap(line))
            .skip_while(move |row| row.start() < first)
    }

    fn back(&self, point: Point, rows: usize) -> Point {
        self.rows_back(point).take(rows + 1).last().map_or(point, |row| row.start())
    }

    pub fn rows(&self, top: Point) -> Vec<Row> {
        self.rows_from(top).take(self.height).collect()
    }

    /// The position that puts the last row at the bottom.
    pub fn bottom(&self) -> Point {
        self.back(Point::new(usize::MAX, 0), self.height.saturating_sub(1))
    }

    /// The position nearest to `top` that shows `point`.
    pub fn reveal(&self, top: Point, point: Point) -> Point {
        self.back(top, 0).clamp(self.back(point, self.height.saturating_sub(1)), self.back(point, 0))
    }

    pub fn scroll(&self, top: Point, rows: isize) -> Point {
        if rows < 0 {
            return self.back(top, rows.unsigned_abs());
        }
        let last = self.rows_from(top).take(rows.unsigned_abs() + 1).last();
        last.map_or(top, |row| row.start()).min(self.bottom().max(top))
    }

    /// The cell and row at which a point is drawn, if it is among `rows`.
    pub fn cell_of(&self, rows: &[Row], point: Point) -> Option<(usize, usize)> {
        let y = rows.iter().position(|row| row.line == point.line && row.columns.contains(&point.column))?;
        let widths = self.script.widths(&self.lines.line(point.line));
        Some((widths[rows[y].columns.start..point.column].iter().sum(), y))
    }

    /// The point nearest to a cell.
    pub fn point_at(&self, top: Point, x: usize, y: usize) -> Point {
        let Some(row) = self.rows_from(top).take(y + 1).last() else { return top };
        let widths = self.script.widths(&self.lines.line(row.line));
        let mut used = 0;
        let passed = widths.iter().take(row.columns.end).skip(row.columns.start).take_while(|&width| {
            used += width;
            used <= x
        });
        Point::new(row.line, row.columns.start + passed.count())
    }
}

/// The columns of each row of a line whose characters have these widths. A row ends after a
/// character that `may_break` marks, if it has one.
pub fn wrap(widths: &[usize], may_break: &[bool], room: usize) -> Vec<Range<usize>> {
    let mut rows = Vec::new();
    let (mut start, mut used) = (0, 0);
    for (column, &width) in widths.iter().enumerate() {
        while used + width > room && used > 0 {
            let end =
                (start..column).rfind(|&at| may_break.get(at) == Some(&true)).map_or(column, |at| at + 1);
            rows.push(start..end);
            (start, used) = (end, widths[end..column].iter().sum());
        }
        used += width;
    }
    rows.push(start..widths.len());
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_shows_what_laying_out_everything_would() {
        for seed in 0..200 {
            let mut random = fastrand::Rng::with_seed(seed);
            let lines: Vec<String> = (0..random.usize(1..12))
                .map(|_| (0..random.usize(..20)).map(|_| random.choice(['a', '⍴', '漢']).unwrap()).collect())
                .collect();
            let line = random.usize(..lines.len());
            let cursor = Point::new(line, random.usize(..=length(&lines[line])));
            let (width, height) = (random.usize(1..9), random.usize(1..6));
            let viewport =
                Viewport { lines: &lines[..], width, height, script: Script::Unicode, cursor: Some(cursor) };
            let all: Vec<Row> = (0..lines.len()).flat_map(|line| viewport.wrap(line)).collect();

            assert_eq!(viewport.rows(viewport.bottom()), all[all.len().saturating_sub(height)..]);
            let top = viewport.reveal(Point::new(random.usize(..15), random.usize(..25)), cursor);
            let rows = viewport.rows(top);
            assert!(all.windows(rows.len()).any(|window| window == rows), "seed {seed}");
            let (x, y) = viewport.cell_of(&rows, cursor).expect("the cursor is in view");
            assert_eq!(viewport.point_at(top, x, y), cursor, "seed {seed}");
        }
    }
}
