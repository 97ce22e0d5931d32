//! Telling a title from the table below it.

use super::damaged;
use crate::runtime::Result;

/// How many of a file's first rows are looked at.
pub const SAMPLE: usize = 200;

const LONGEST_TITLE: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Empty,
    Number,
    Text,
}

/// What matters here about a row that is not blank.
pub struct Outline {
    pub line: usize,
    pub follows_blank: bool,
    pub cells: Vec<Content>,
}

impl Outline {
    /// Its width without the empty cells at its end.
    fn extent(&self) -> usize {
        self.cells.iter().rposition(|&cell| cell != Content::Empty).map_or(0, |last| last + 1)
    }

    fn is_lone(&self) -> bool {
        self.cells.iter().filter(|&&cell| cell != Content::Empty).count() == 1
    }

    fn has_numbers(&self) -> bool {
        self.cells.contains(&Content::Number)
    }
}

/// The commonest of these, with how often it occurs. The larger wins a tie.
pub fn commonest(widths: impl Iterator<Item = usize> + Clone) -> Option<(usize, usize)> {
    let counted = widths.clone().map(|width| (widths.clone().filter(|&other| other == width).count(), width));
    counted.max().map(|(count, width)| (width, count))
}

/// How many lines stand above the table, if any of them is a title.
pub fn title_lines(rows: &[Outline]) -> Result<usize> {
    let extents = rows.iter().map(Outline::extent);
    let Some((usual, _)) = commonest(extents.clone().filter(|&extent| extent > 1)) else { return Ok(0) };
    // A few long rows in a list do not make a table of it.
    let is_table =
        |top: usize| rows[top..].iter().filter(|row| row.extent() > 1).count() * 2 > rows.len() - top;
    let top = extents.take(LONGEST_TITLE + 1).position(|extent| extent >= usual);
    let Some(top) = top.filter(|&top| top > 0 && is_table(top)) else { return Ok(0) };
    let (above, first, below) = (&rows[..top], &rows[top], &rows[top + 1..]);
    if above
        .iter()
        .any(|row| row.cells.iter().find(|&&cell| cell != Content::Empty) == Some(&Content::Number))
    {
        return Ok(0);
    }
    let is_lone = above.iter().all(Outline::is_lone);
    let is_header = !first.has_numbers();
    let heads_numbers = is_header && below.iter().any(Outline::has_numbers);
    let is_narrower = above.iter().all(|row| row.cells.len() < usual);
    if first.follows_blank && (is_lone || is_header)
        || heads_numbers && (is_lone || is_narrower)
        || is_lone && is_header && is_narrower
    {
        return Ok(first.line - 1);
    }
    if is_lone && (is_header || is_narrower) {
        return Err(damaged(format!(
            "line {} could be a title or a short row; give ('skip' {}) to leave it out, or ('skip' 0)",
            above[0].line,
            first.line - 1
        )));
    }
    // The last of these rows is a header with an unnamed column, which may have a title of its own.
    let titles = above.iter().take_while(|row| row.is_lone()).count();
    Ok(above
        .get(titles)
        .filter(|header| titles > 0 && !header.has_numbers())
        .map_or(0, |header| header.line - 1))
}

pub fn note(lines: usize) -> String {
    let which = if lines == 1 { "line 1 was".into() } else { format!("lines 1 to {lines} were") };
    format!("{which} left out as a title; ('skip' 0) keeps every line")
}
