//! Text as the panes hold it, measure it and colour it.

pub mod buffer;
pub mod cells;
pub mod highlight;
pub mod scan;
pub mod viewport;

use std::ops::Range;

/// A place between two characters. Columns count characters, not bytes or cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Point {
    pub line: usize,
    pub column: usize,
}

impl Point {
    pub fn new(line: usize, column: usize) -> Point {
        Point { line, column }
    }

    /// These columns of one line.
    pub fn span(line: usize, columns: Range<usize>) -> Range<Point> {
        Point::new(line, columns.start)..Point::new(line, columns.end)
    }
}

/// The columns of `line` that a selection covers. They run on without end if it takes the line's end.
pub fn columns_within(selection: &Range<Point>, line: usize) -> Range<usize> {
    if !(selection.start.line..=selection.end.line).contains(&line) {
        return 0..0;
    }
    let start = if line == selection.start.line { selection.start.column } else { 0 };
    let end = if line == selection.end.line { selection.end.column } else { usize::MAX };
    start..end
}

pub fn length(text: &str) -> usize {
    text.chars().count()
}

/// The part of `text` in these columns, as far as it has them.
pub fn slice(text: &str, columns: Range<usize>) -> &str {
    let offset = |text: &str, column| text.char_indices().nth(column).map_or(text.len(), |(at, _)| at);
    let rest = &text[offset(text, columns.start)..];
    &rest[..offset(rest, columns.len())]
}

/// How many blanks a line starts with.
pub fn indentation(text: &str) -> usize {
    text.len() - text.trim_start_matches(' ').len()
}
