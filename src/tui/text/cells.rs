//! How characters become cells of the screen. Nothing that a terminal would obey gets through.

use unicode_width::UnicodeWidthChar;

use crate::config::{Spelling, ascii};

const CONTROL_PICTURES: u32 = 0x2400;

/// The way in which text is written on this terminal.
#[derive(Clone, Copy)]
pub enum Script<'a> {
    Unicode,
    /// ASCII that can be typed back in.
    Spelled(&'a Spelling),
    /// ASCII for the interface's own words, in which only glyphs are spelled.
    Label(&'a Spelling),
}

/// What is drawn for one character.
#[derive(Debug, PartialEq)]
pub enum Shape {
    /// With its width: 0 for a combining mark, 1 or 2.
    Character(char, usize),
    Spelled(String),
}

impl Shape {
    pub fn width(&self) -> usize {
        match self {
            Shape::Character(_, width) => *width,
            Shape::Spelled(text) => text.len(),
        }
    }

    fn of(character: char) -> Shape {
        let shown = match character {
            '\0'..='\x1f' => char::from_u32(CONTROL_PICTURES + u32::from(character)),
            '\x7f' => Some('␡'),
            // These would reorder or break the line.
            '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => None,
            _ => Some(character),
        };
        let measured = shown.and_then(|shown| Some(Shape::Character(shown, shown.width()?)));
        measured.unwrap_or(Shape::Character(char::REPLACEMENT_CHARACTER, 1))
    }
}

impl<'a> Script<'a> {
    pub fn new(spelling: Option<&'a Spelling>) -> Script<'a> {
        spelling.map_or(Script::Unicode, Script::Spelled)
    }

    pub fn spelling(self) -> Option<&'a Spelling> {
        match self {
            Script::Unicode => None,
            Script::Spelled(spelling) | Script::Label(spelling) => Some(spelling),
        }
    }

    pub fn for_labels(self) -> Script<'a> {
        self.spelling().map_or(self, Script::Label)
    }

    /// One for each character.
    pub fn shapes(self, text: &str) -> Vec<Shape> {
        let Some(spelling) = self.spelling() else { return text.chars().map(Shape::of).collect() };
        let shape = |(character, piece): (char, String)| match (self, character) {
            (_, '\n') => Shape::Spelled("${U+000A}".into()),
            (Script::Label(_), ' '..='~') => Shape::Character(character, 1),
            (Script::Label(_), _) => ascii::stand_in(character).map_or(Shape::Spelled(piece), Shape::of),
            _ => Shape::Spelled(piece),
        };
        text.chars().zip(spelling.pieces(text)).map(shape).collect()
    }

    pub fn widths(self, text: &str) -> Vec<usize> {
        self.shapes(text).iter().map(Shape::width).collect()
    }

    pub fn width(self, text: &str) -> usize {
        self.shapes(text).iter().map(Shape::width).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn controls_are_shown_and_widths_are_the_terminals() {
        let shapes =
            [('␛', 1), ('␉', 1), ('\u{fffd}', 1), ('\u{fffd}', 1), ('漢', 2), ('\u{301}', 0), ('⍴', 1)];
        assert_eq!(
            Script::Unicode.shapes("\x1b\t\u{9b}\u{202e}漢\u{301}⍴"),
            shapes.map(|(character, width)| Shape::Character(character, width))
        );
    }
}
