//! An array as text that gives it back exactly, in any dialect and origin.

use std::fmt::Write;

use crate::array::{Reference, Value, View};
use crate::runtime::{Error, Result, interrupt, memory};

pub struct Speller {
    pub text: String,
    /// Whether a character may stand between quotes. Others are given by number.
    is_plain: fn(char) -> bool,
}

impl Speller {
    pub fn new(is_plain: fn(char) -> bool) -> Speller {
        Speller { text: String::new(), is_plain }
    }

    /// For text that people read: no controls, and nothing that an editor would hide or take for a line's end.
    pub fn readable() -> Speller {
        Speller::new(|character| {
            !character.is_control()
                && !matches!(character, '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
        })
    }

    /// Shared items can make text far larger than its array.
    fn check(&self, turn: usize) -> Result<()> {
        interrupt::poll_at(turn).and_then(|()| memory::check(2 * self.text.len()))
    }

    pub fn value(&mut self, value: &Value) -> Result<()> {
        if value.package_bytes().is_some() {
            return Err(Error::domain("a package cannot be written as text"));
        }
        match value.as_reference() {
            Some(Reference::NULL) => self.text += "⎕NULL",
            Some(_) => {
                return Err(Error::domain("a reference to an object or class cannot be written as text"));
            }
            None => return self.array(value),
        }
        Ok(())
    }

    fn array(&mut self, value: &Value) -> Result<()> {
        let is_text = value.kind().is_character();
        match value.shape() {
            [0] if is_text => self.text += "''",
            [] if !value.is_simple_scalar() => {
                self.text.push('⊂');
                self.value(&value.first())?;
            }
            [] | [(2..)] => self.items(value)?,
            shape => {
                self.shape(shape);
                self.text.push('⍴');
                if value.len() > 1 { self.items(value)? } else { self.value(&value.first().enclose()?)? }
            }
        }
        Ok(())
    }

    pub fn shape(&mut self, shape: &[usize]) {
        self.text += &shape.iter().map(usize::to_string).collect::<Vec<_>>().join(" ");
    }

    /// The items of an array that has some: a scalar if there is one, and otherwise a vector.
    fn items(&mut self, value: &Value) -> Result<()> {
        if value.kind().is_character() {
            memory::check(4 * value.len())?;
            return self.characters(&value.as_text().unwrap_or_default(), false);
        }
        let View::Nested(items) = value.view() else { return self.numbers(value) };
        interrupt::poll()?;
        for (turn, item) in items.iter().enumerate() {
            self.check(turn)?;
            self.text.push('(');
            self.value(item)?;
            self.text.push(')');
        }
        Ok(())
    }

    /// Text, in parentheses if it is to be an item of a strand and takes more than one pair of quotes.
    pub fn characters(&mut self, text: &str, is_item: bool) -> Result<()> {
        let is_plain = self.is_plain;
        let is_wrapped = is_item && !text.chars().all(is_plain);
        self.text += if is_wrapped { "(" } else { "" };
        let (mut rest, mut turn) = (text, 0);
        loop {
            self.check(turn)?;
            let is_quoted = rest.chars().next().is_none_or(is_plain);
            let run;
            (run, rest) = rest.split_at(rest.find(|next| is_plain(next) != is_quoted).unwrap_or(rest.len()));
            if is_quoted {
                self.text.extend(["'", &run.replace('\'', "''"), "'"]);
            } else {
                self.text += if rest.is_empty() { "⎕UCS" } else { "(⎕UCS" };
                for character in run.chars() {
                    self.text.extend([" ", itoa::Buffer::new().format(u32::from(character))]);
                }
                self.text += if rest.is_empty() { "" } else { ")" };
            }
            if rest.is_empty() {
                break;
            }
            self.text.push(',');
            turn += 1;
        }
        self.text += if is_wrapped { ")" } else { "" };
        Ok(())
    }

    /// The items of a numeric array, with blanks between.
    pub fn numbers(&mut self, value: &Value) -> Result<()> {
        for (turn, item) in value.items().enumerate() {
            self.check(turn)?;
            self.text += if turn > 0 { " " } else { "" };
            match item {
                Value::Int(number) if number < 0 => {
                    self.text.extend(["¯", itoa::Buffer::new().format(number.unsigned_abs())])
                }
                Value::Int(number) => self.text += itoa::Buffer::new().format(number),
                Value::Float(number) => self.real(number),
                Value::Complex(number) => {
                    self.real(number.re);
                    self.text.push('J');
                    self.real(number.im);
                }
                Value::Char(_) | Value::Reference(_) | Value::Array(_) => {}
            }
        }
        Ok(())
    }

    /// The fewest digits that give the same bits.
    fn real(&mut self, number: f64) {
        let (size, mut digits) = (number.abs(), String::new());
        let _ = if size == 0.0 || (1e-5..1e15).contains(&size) {
            write!(digits, "{size}")
        } else {
            write!(digits, "{size:E}")
        };
        self.text.extend([if number < 0.0 { "¯" } else { "" }, &digits.replace('-', "¯")]);
    }
}
