//! Long lists, of which only the visible rows are held.

use std::ops::Range;

/// The chosen row of a list, and how far the list is scrolled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Choice {
    pub index: usize,
    pub top: usize,
}

impl Choice {
    pub fn step(&mut self, rows: isize) {
        self.index = self.index.saturating_add_signed(rows);
    }

    /// Keeps the choice within the list, and in view.
    pub fn settle(&mut self, total: usize, height: usize) {
        let height = height.max(1);
        self.index = self.index.min(total.saturating_sub(1));
        self.top = self.top.min(total.saturating_sub(height));
        self.top = self.top.clamp((self.index + 1).saturating_sub(height), self.index);
    }

    pub fn visible(&self, height: usize) -> Range<usize> {
        self.top..self.top + height
    }

    /// The visible rows and a few on each side, so that a step never shows a gap.
    pub fn wanted(&self, height: usize) -> Range<usize> {
        const MARGIN: usize = 4;
        self.top.saturating_sub(MARGIN)..self.top + height + MARGIN
    }
}

/// The rows that the interpreter last sent.
pub struct Window<T> {
    pub start: usize,
    pub total: usize,
    pub rows: Vec<T>,
}

impl<T> Default for Window<T> {
    fn default() -> Self {
        Window { start: 0, total: 0, rows: Vec::new() }
    }
}

impl<T> Window<T> {
    pub fn get(&self, index: usize) -> Option<&T> {
        self.rows.get(index.checked_sub(self.start)?)
    }
}
