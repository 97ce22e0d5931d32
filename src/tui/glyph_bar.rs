//! Where each glyph of the clickable bar stands.

use ratatui::layout::Rect;

use super::text::cells::Script;
use crate::config::glyph::{GLYPHS, Glyph};

/// Each glyph with its cells, the blank before it included.
pub fn places(area: Rect, script: Script) -> Vec<(&'static Glyph, Rect)> {
    let (mut x, mut y) = (0, 0);
    let place = |glyph: &'static Glyph| {
        let width = 1 + script.width(glyph.character.encode_utf8(&mut [0; 4])) as u16;
        if x > 0 && width > area.width.saturating_sub(x) {
            (x, y) = (0, y + 1);
        }
        x += width;
        (glyph, Rect::new(area.x + x - width, area.y + y, width, 1))
    };
    GLYPHS.iter().map(place).collect()
}

pub fn height(width: u16, script: Script) -> u16 {
    places(Rect::new(0, 0, width, 0), script).last().map_or(0, |(_, place)| place.bottom())
}
