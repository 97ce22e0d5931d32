//! The start of a value on one line, for panels and traces.

use super::number::{Numeral, Style};
use crate::array::{Value, shape_text};
use crate::runtime::Settings;

/// At most `max_chars` characters, ending in `…` if there was more. Nested items are written as
/// they would be typed. The time taken does not depend on the value's size.
pub fn preview(settings: &Settings, value: &Value, max_chars: usize) -> String {
    let mut line = Line { settings, style: Style::lenient(settings), text: Vec::new(), limit: max_chars };
    let written =
        if value.kind().is_character() && value.rank() <= 1 { line.bare(value) } else { line.array(value) };
    if written.is_none() && line.text.pop().is_some() {
        line.text.push('…');
    }
    line.text.into_iter().collect()
}

/// Each method gives `None` once the line is full.
struct Line<'a> {
    settings: &'a Settings,
    style: Style,
    text: Vec<char>,
    limit: usize,
}

impl Line<'_> {
    fn push(&mut self, character: char) -> Option<()> {
        (self.text.len() < self.limit)
            .then(|| self.text.push(if character.is_control() { '·' } else { character }))
    }

    fn push_all(&mut self, text: &str) -> Option<()> {
        text.chars().try_for_each(|character| self.push(character))
    }

    fn bare(&mut self, text: &Value) -> Option<()> {
        text.items().filter_map(|item| item.as_char()).try_for_each(|character| self.push(character))
    }

    fn quoted(&mut self, mut characters: impl Iterator<Item = Value>) -> Option<()> {
        self.push('\'')?;
        characters.try_for_each(|item| match item.as_char()? {
            '\'' => self.push_all("''"),
            character => self.push(character),
        })?;
        self.push('\'')
    }

    fn array(&mut self, array: &Value) -> Option<()> {
        if array.is_empty() {
            if array.rank() > 1 {
                self.push_all(&format!("{}⍴", shape_text(array.shape())))?;
            }
            return self.push_all(if array.kind().is_character() { "''" } else { "⍬" });
        }
        if array.kind().is_character() {
            let row_length = array.shape().last().copied().unwrap_or(1);
            return self.spaced(array.len() / row_length, |line, row| {
                line.quoted((row * row_length..(row + 1) * row_length).map(|position| array.item(position)))
            });
        }
        if array.rank() == 0 && array.depth() > 0 {
            self.push('⊂')?;
            return self.array(&array.first());
        }
        self.spaced(array.len(), |line, position| line.item(&array.item(position)))
    }

    fn spaced(&mut self, count: usize, write: impl Fn(&mut Self, usize) -> Option<()>) -> Option<()> {
        (0..count).try_for_each(|index| {
            if index > 0 {
                self.push(' ')?;
            }
            write(self, index)
        })
    }

    fn item(&mut self, item: &Value) -> Option<()> {
        if item.rank() <= 1 && (item.kind().is_character() || item.is_empty()) {
            return self.array(item);
        }
        if let Value::Reference(reference) = item {
            return self.push_all(reference.label(self.settings));
        }
        if item.is_simple_scalar() {
            let mut numeral = Numeral::new();
            self.style.spell(item, &mut numeral);
            return numeral.into_iter().try_for_each(|code| self.push(code.into()));
        }
        self.push('(')?;
        if item.rank() > 1 && !item.is_empty() {
            self.push_all(&format!("{}⍴", shape_text(item.shape())))?;
        }
        if item.kind().is_character() && !item.is_empty() {
            self.quoted(item.items())
        } else {
            self.array(item)
        }?;
        self.push(')')
    }
}
