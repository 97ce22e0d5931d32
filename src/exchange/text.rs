//! Text of any length, between APL and Rust, under the memory limit.

use std::borrow::Cow;

use crate::array::{Data, Value};
use crate::runtime::{Error, Result, interrupt, memory};

/// A character vector of any length.
pub fn text_vector(text: &str) -> Result<Value> {
    if text.is_ascii() {
        memory::check(text.len())?;
        return Value::vector(Data::Char8(text.as_bytes().to_vec()));
    }
    let mut characters = memory::vec(text.chars().count())?;
    characters.extend(text.chars());
    Value::vector(Data::from_chars(characters))
}

pub fn vector_of_texts<'a>(texts: impl Iterator<Item = &'a str>) -> Result<Value> {
    let mut items = Vec::new();
    for text in texts {
        interrupt::poll_at(items.len())?;
        memory::reserve(&mut items, 1)?;
        items.push(text_vector(text)?);
    }
    Value::like(&Value::from("").enclose()?, &[items.len()], items)
}

/// The characters of a character scalar or vector. `⍬` has none.
pub fn characters(value: &Value) -> Option<String> {
    (value.rank() <= 1 && value.kind().is_character()).then(|| value.as_text()).flatten()
}

/// Simple text as it is. Or else the items of a vector or the rows of a matrix, each ended by a line feed.
pub fn joined_lines(value: &Value, role: &str) -> Result<String> {
    let refuse =
        |what: &Value| Error::domain(format!("{role} must be text or lines, but has {}", what.describe()));
    let mut text = Text::default();
    match *value.shape() {
        [] | [_] if value.depth() <= 1 => return value.as_text().ok_or_else(|| refuse(value)),
        [] | [_] => {
            for line in value.items() {
                text.push_all(&[
                    &line.as_text().filter(|_| line.rank() <= 1).ok_or_else(|| refuse(&line))?,
                    "\n",
                ])?;
            }
        }
        [rows, width] if value.kind().is_character() => {
            for row in 0..rows {
                let line: String =
                    (row * width..(row + 1) * width).filter_map(|at| value.item(at).as_char()).collect();
                text.push_all(&[line.trim_end_matches(' '), "\n"])?;
            }
        }
        _ => return Err(refuse(value)),
    }
    Ok(text.into_string())
}

/// Characters or numbers below 256, as bytes.
pub fn raw_bytes(value: &Value, role: &str) -> Result<Vec<u8>> {
    let mut bytes = memory::vec(value.len())?;
    for item in value.items() {
        interrupt::poll_at(bytes.len())?;
        let code = item.as_char().map(|character| u32::from(character).into()).or(item.as_integer());
        let code = code.filter(|code| (-128..256).contains(code));
        bytes.push(
            code.ok_or_else(|| Error::domain(format!("{role} must be bytes, but has {}", item.describe())))?
                as u8,
        );
    }
    Ok(bytes)
}

/// Text that grows under the memory limit.
#[derive(Default)]
pub struct Text {
    text: String,
    pushes: usize,
}

impl Text {
    pub fn push(&mut self, text: &str) -> Result<()> {
        self.pushes += 1;
        interrupt::poll_at(self.pushes)?;
        let needed = self.text.len() + text.len();
        if needed > self.text.capacity() {
            memory::check(needed)?;
            self.text.try_reserve(text.len()).map_err(|_| memory::full(needed))?;
        }
        self.text.push_str(text);
        Ok(())
    }

    pub fn push_all(&mut self, texts: &[&str]) -> Result<()> {
        texts.iter().try_for_each(|text| self.push(text))
    }

    /// Pushes text with some characters spelt in another way.
    pub fn push_escaped(
        &mut self,
        text: &str,
        escape: impl Fn(char) -> Option<Cow<'static, str>>,
    ) -> Result<()> {
        let mut start = 0;
        for (at, character) in text.char_indices() {
            if let Some(spelling) = escape(character) {
                self.push_all(&[&text[start..at], &spelling])?;
                start = at + character.len_utf8();
            }
        }
        self.push(&text[start..])
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn into_string(self) -> String {
        self.text
    }

    pub fn into_vector(self) -> Result<Value> {
        text_vector(&self.text)
    }
}

/// The lines of a text, whichever of LF, CR LF and CR ends each. CR CR LF, which is CR LF converted
/// once too often, is one ending too. A text that ends in one has an empty last line.
pub fn split_lines(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest?;
        let end = memchr::memchr2(b'\r', b'\n', text.as_bytes());
        rest = end.map(|end| &text[end + ending_length(&text.as_bytes()[end..])..]);
        Some(&text[..end.unwrap_or(text.len())])
    })
}

/// The length of the line ending that these bytes start with.
#[inline]
pub fn ending_length(bytes: &[u8]) -> usize {
    match bytes {
        [b'\r', b'\r', b'\n', ..] => 3,
        [b'\r', b'\n', ..] => 2,
        _ => 1,
    }
}

/// [`split_lines`] without an empty last line.
pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    let mut lines = split_lines(text).peekable();
    std::iter::from_fn(move || lines.next().filter(|line| !line.is_empty() || lines.peek().is_some()))
}

/// The same text with one kind of line ending.
pub fn with_endings(text: &str, ending: &str) -> Result<String> {
    let mut joined = Text::default();
    for (index, line) in split_lines(text).enumerate() {
        joined.push_all(&[if index == 0 { "" } else { ending }, line])?;
    }
    Ok(joined.into_string())
}

/// The number of the line that a byte is on.
pub fn line_at(text: &[u8], offset: usize) -> usize {
    let before = &text[..offset.min(text.len())];
    1 + [b'\n', b'\r']
        .map(|ending| memchr::memchr_iter(ending, before).count())
        .into_iter()
        .find(|&count| count > 0)
        .unwrap_or(0)
}
