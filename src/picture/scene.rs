//! The display list.

use unicode_width::UnicodeWidthChar;

use super::Ink;

/// Across and down from the top left corner, in pixels or in braille dots.
pub type Point = [f32; 2];

pub struct Page {
    pub size: Point,
    /// The box of one character of a label.
    pub character: Point,
    /// Labels and blocks can stand only in whole boxes.
    pub has_cells: bool,
}

#[derive(Debug)]
pub enum Shape {
    /// The dashes are lengths drawn and skipped by turns, in widths of the line.
    Line {
        points: Vec<Point>,
        ink: Ink,
        width: f32,
        dashes: &'static [f32],
    },
    /// Part of an axis, level or upright.
    Rule(Point, Point),
    /// A polygon, filled by the even-odd rule.
    Area {
        points: Vec<Point>,
        ink: Ink,
    },
    /// A rectangle, by two opposite corners.
    Block {
        from: Point,
        to: Point,
        ink: Ink,
    },
    Markers {
        points: Vec<Point>,
        symbol: Symbol,
        ink: Ink,
    },
    Text(Text),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    Dot,
    Plus,
    Star,
    Ring,
    Cross,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Text {
    pub at: Point,
    pub text: String,
    pub ink: Ink,
    /// Where `at` is in the text: the shares of its length and of its height.
    pub anchor: [f32; 2],
    /// The sides of one character's box.
    pub across: Point,
    pub up: Point,
    /// From one character to the next.
    pub step: Point,
}

/// The proportions of the labels' font, in heights of a character's box.
pub mod font {
    pub const SIZE: f32 = 0.8;
    pub const ADVANCE: f32 = 0.602 * SIZE;
    pub const BASELINE: f32 = 0.22;
}

pub fn along(from: Point, direction: Point, distance: f32) -> Point {
    [from[0] + direction[0] * distance, from[1] + direction[1] * distance]
}

/// Each character that takes room, with how much. A control is shown and never obeyed.
pub fn characters(text: &str) -> impl Iterator<Item = (char, usize)> {
    let shown = |character: char| match character.width() {
        Some(width) if !matches!(character, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}') => {
            (character, width)
        }
        _ => (char::REPLACEMENT_CHARACTER, 1),
    };
    text.chars().map(shown).filter(|&(_, width)| width > 0)
}

pub fn width(text: &str) -> usize {
    characters(text).map(|(_, width)| width).sum()
}

/// The text, or as much as has room and an ellipsis.
pub fn shortened(text: &str, room: usize) -> String {
    if width(text) <= room {
        return text.into();
    }
    let mut used = 0;
    let kept = characters(text).take_while(|(_, width)| {
        used += width;
        used < room
    });
    kept.map(|(character, _)| character).chain(['…']).collect()
}

impl Page {
    pub fn of_cells(columns: usize, rows: usize) -> Page {
        Page { size: [2.0 * columns as f32, 4.0 * rows as f32], character: [2.0, 4.0], has_cells: true }
    }

    pub fn of_pixels(size: [u32; 2], text_height: f32) -> Page {
        let character = [text_height * font::ADVANCE, text_height];
        Page { size: size.map(|side| side as f32), character, has_cells: false }
    }

    /// The width of an ordinary line.
    pub fn stroke(&self) -> f32 {
        (self.character[1] / 11.0).max(1.0)
    }

    pub fn line(&self, points: Vec<Point>, ink: Ink) -> Shape {
        Shape::Line { points, ink, width: self.stroke(), dashes: &[] }
    }

    /// Level text whose middle is at the height of `at`.
    pub fn label(&self, at: Point, text: impl Into<String>, anchor: f32, ink: Ink) -> Shape {
        let (across, up) = ([self.character[0], 0.0], [0.0, -self.character[1]]);
        Shape::Text(Text { at, text: text.into(), ink, anchor: [anchor, 0.5], across, up, step: across })
    }
}

impl Text {
    /// Each character with the bottom left corner of its box.
    pub fn placed(&self) -> impl Iterator<Item = (char, Point)> {
        let extent = along(self.across, self.step, width(&self.text) as f32 - 1.0);
        let mut next = along(along(self.at, extent, -self.anchor[0]), self.up, -self.anchor[1]);
        characters(&self.text).map(move |(character, width)| {
            let corner = next;
            next = along(corner, self.step, width as f32);
            (character, corner)
        })
    }
}

impl Symbol {
    /// Its strokes, round the origin and of radius 1. A dot and a ring have none.
    pub(super) fn strokes(self) -> &'static [[Point; 2]] {
        const SPOKES: [[Point; 2]; 4] = [
            [[-1.0, 0.0], [1.0, 0.0]],
            [[0.0, -1.0], [0.0, 1.0]],
            [[-0.75, -0.75], [0.75, 0.75]],
            [[-0.75, 0.75], [0.75, -0.75]],
        ];
        match self {
            Symbol::Dot | Symbol::Ring => &[],
            Symbol::Plus => &SPOKES[..2],
            Symbol::Star => &SPOKES,
            Symbol::Cross => &SPOKES[2..],
        }
    }

    pub(super) fn radius(self, page: &Page) -> f32 {
        page.stroke() * if self == Symbol::Dot { 1.5 } else { 3.0 }
    }
}
