//! Keeps the terminal's images where the pictures are. They lie outside the cells that ratatui tracks.

use std::io::{self, Write};

use crossterm::cursor::{MoveTo, RestorePosition, SavePosition};
use crossterm::queue;
use crossterm::style::Print;

use super::app::App;
use super::panes::picture::Placement;
use super::view;
use crate::picture::Palette;
use crate::picture::render::Images;

#[derive(Default, PartialEq)]
pub struct Gallery {
    /// `None` if there are no placements.
    manner: Option<(Images, Palette)>,
    pub placements: Vec<Placement>,
}

impl Gallery {
    pub fn wanted_by(app: &App) -> Gallery {
        let Some(images) = app.config.images() else { return Gallery::default() };
        let placements = view::placements(app);
        Gallery { manner: (!placements.is_empty()).then(|| (images, app.config.theme.palette())), placements }
    }

    /// Says whether the cells must be cleared too, before the next gallery is drawn.
    pub fn take_down(&self, out: &mut impl Write, next: &Gallery) -> io::Result<bool> {
        let Some((images, _)) = &self.manner else { return Ok(false) };
        out.write_all(images.erase().as_bytes())?;
        Ok(!self.placements.iter().all(|old| next.placements.iter().any(|new| new.area == old.area)))
    }

    pub fn hang(&self, out: &mut impl Write) -> io::Result<()> {
        let Some((images, palette)) = &self.manner else { return Ok(()) };
        for Placement { area, picture } in &self.placements {
            let image = images.show(picture, [area.width, area.height], palette).unwrap_or_default();
            queue!(out, SavePosition, MoveTo(area.x, area.y), Print(image), RestorePosition)?;
        }
        Ok(())
    }
}
