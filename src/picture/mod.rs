//! Charts and drawings, as plain data.
//!
//! A [`Picture`] has no size. It is laid out for a page as one display list, and each of the
//! [`render`]ers draws that list in its own way.

pub mod chart;
pub mod graphics;
mod palette;
pub mod render;
mod scene;
#[cfg(test)]
mod tests;

pub use palette::{Ink, Palette, Rgb};
pub use scene::Symbol;
use scene::{Page, Shape};

#[derive(Clone, Debug, PartialEq)]
pub enum Picture {
    Chart(chart::Chart),
    Drawing(graphics::Drawing),
}

/// Where a later picture replaces an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Chart(u64),
    Surface(u64),
}

impl Picture {
    /// Its shapes, from the back to the front.
    fn lay_out(&self, page: &Page) -> Vec<Shape> {
        match self {
            Picture::Chart(chart) => chart.lay_out(page),
            Picture::Drawing(drawing) => drawing.lay_out(page),
        }
    }

    /// The width and height of an image in a file.
    pub fn pixels(&self) -> [u32; 2] {
        match self {
            Picture::Chart(_) => [960, 540],
            Picture::Drawing(drawing) => drawing.space.map(|side| ((side * 800.0) as u32).max(1)),
        }
    }

    /// Roughly the memory that it holds.
    pub fn bytes(&self) -> usize {
        match self {
            Picture::Chart(chart) => chart.bytes(),
            Picture::Drawing(drawing) => drawing.bytes(),
        }
    }

    pub fn title(&self) -> &'static str {
        match self {
            Picture::Chart(_) => "Chart",
            Picture::Drawing(_) => "Drawing",
        }
    }
}
