//! The ways to draw a picture: characters, SVG, and pixels for a file or a terminal.

mod cells;
mod dots;
#[cfg(feature = "images")]
mod raster;
mod svg;
mod terminal;

use std::path::Path;

pub use cells::{Cell, Cells, Repertoire};
pub use terminal::{Images, Protocol};

use super::scene::Page;
use super::{Palette, Picture};

/// The height of a label in a file, in pixels.
const TEXT_HEIGHT: f32 = 20.0;

#[cfg(not(feature = "images"))]
mod raster {
    pub fn png(_: &super::Picture, _: &super::Page, _: &super::Palette) -> Result<Vec<u8>, String> {
        Err("this build cannot make a PNG, because it lacks the feature `images`".into())
    }

    pub fn pixels(_: &super::Picture, _: &super::Page, _: &super::Palette) -> Option<Vec<[u8; 4]>> {
        None
    }
}

impl Picture {
    pub fn svg(&self, palette: &Palette) -> String {
        svg::write(self, &Page::of_pixels(self.pixels(), TEXT_HEIGHT), palette)
    }

    /// The contents of a file, in the format that its name ends with.
    pub fn encode(&self, path: &Path, palette: &Palette) -> Result<Vec<u8>, String> {
        match path.extension().map(|ending| ending.to_ascii_lowercase()) {
            Some(ending) if ending == "svg" => Ok(self.svg(palette).into_bytes()),
            Some(ending) if ending == "png" => {
                raster::png(self, &Page::of_pixels(self.pixels(), TEXT_HEIGHT), palette)
            }
            _ => Err(format!("a picture's file must end in .svg or .png, and '{}' does not", path.display())),
        }
    }

    /// As lines of text with no colour, at most this wide.
    pub fn text(&self, columns: usize, is_ascii: bool) -> String {
        let columns = columns.min(100);
        let rows = match self {
            Picture::Chart(_) => (columns / 4).clamp(8, 20),
            Picture::Drawing(_) => (columns / 2).min(24),
        };
        self.cells(columns, rows, Repertoire { is_ascii, has_colour: false }).text()
    }
}
