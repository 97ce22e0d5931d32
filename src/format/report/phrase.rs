//! Reading the left argument of `⎕FMT`.

use std::iter::Peekable;
use std::str::Chars;

use super::field::{Field, Form, Style};
use crate::dialect::system::Report;
use crate::runtime::{Error, ErrorKind, Result, memory};

const DELIMITERS: [(char, char); 6] =
    [('<', '>'), ('⊂', '⊃'), ('⎕', '⎕'), ('⍞', '⍞'), ('¨', '¨'), ('"', '"')];

const DEEPEST_GROUP: usize = 100;

pub struct Phrase {
    pub repeats: usize,
    pub action: Action,
}

pub enum Action {
    Field(Box<Field>),
    Text(Vec<char>),
    Skip(isize),
    /// To a column counted from 0, or else to the first that is free.
    Tab(Option<usize>),
    Group(Vec<Phrase>),
}

pub fn parse(rules: &Report, text: &str) -> Result<Vec<Phrase>> {
    memory::check(text.len().saturating_mul(size_of::<Field>()))?;
    let mut reader = Reader { rules, rest: text.chars().peekable() };
    if reader.peek().is_none() {
        return Err(Error::domain("the format has no phrases"));
    }
    let phrases = reader.list(0)?;
    match reader.peek() {
        None => Ok(phrases),
        Some(extra) => Err(malformed(format!("{extra} stands where a comma should"))),
    }
}

fn malformed(fault: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Format, format!("in the format, {fault}"))
}

struct Reader<'a> {
    rules: &'a Report,
    rest: Peekable<Chars<'a>>,
}

impl Reader<'_> {
    fn peek(&mut self) -> Option<char> {
        while self.rest.next_if_eq(&' ').is_some() {}
        self.rest.peek().copied()
    }

    fn take(&mut self, wanted: char) -> bool {
        self.peek();
        self.rest.next_if_eq(&wanted).is_some()
    }

    fn number(&mut self) -> Result<Option<usize>> {
        self.peek();
        let digits: String = std::iter::from_fn(|| self.rest.next_if(char::is_ascii_digit)).collect();
        match digits.parse::<i32>() {
            Ok(number) => Ok(Some(number as usize)),
            Err(_) if digits.is_empty() => Ok(None),
            Err(_) => Err(Error::domain("a number in the format is too large")),
        }
    }

    fn number_after(&mut self, mark: char) -> Result<usize> {
        self.number()?.ok_or_else(|| malformed(format!("{mark} needs a number after it")))
    }

    fn signed_after(&mut self, mark: char) -> Result<isize> {
        let sign = if self.take('¯') || self.take('-') { -1 } else { 1 };
        Ok(sign * self.number_after(mark)? as isize)
    }

    fn text(&mut self) -> Result<Option<Vec<char>>> {
        let Some((opener, closer)) = DELIMITERS.into_iter().find(|(opener, _)| self.take(*opener)) else {
            return Ok(None);
        };
        let text = std::iter::from_fn(|| self.rest.next_if(|&character| character != closer)).collect();
        self.rest.next().map(|_| Some(text)).ok_or_else(|| malformed(format!("{opener} is never closed")))
    }

    fn text_after(&mut self, mark: char) -> Result<Vec<char>> {
        self.text()?.ok_or_else(|| malformed(format!("{mark} needs text after it, as in {mark}<text>")))
    }

    fn list(&mut self, depth: usize) -> Result<Vec<Phrase>> {
        if depth > DEEPEST_GROUP {
            return Err(malformed(format!("parentheses go more than {DEEPEST_GROUP} deep")));
        }
        let mut phrases = vec![self.phrase(depth)?];
        while self.take(',') {
            phrases.push(self.phrase(depth)?);
        }
        Ok(phrases)
    }

    fn phrase(&mut self, depth: usize) -> Result<Phrase> {
        let repeats = self.number()?.unwrap_or(1);
        if repeats == 0 {
            return Err(Error::domain("a phrase cannot be repeated 0 times"));
        }
        let action = if let Some(text) = self.text()? {
            Action::Text(text)
        } else if self.take('(') {
            let inner = self.list(depth + 1)?;
            if !self.take(')') {
                return Err(malformed("( is never closed"));
            }
            Action::Group(inner)
        } else if self.take('X') {
            Action::Skip(self.signed_after('X')?)
        } else if self.take('T') {
            Action::Tab(self.number()?.and_then(|column| column.checked_sub(1)))
        } else {
            Action::Field(Box::new(self.field()?))
        };
        Ok(Phrase { repeats, action })
    }

    fn field(&mut self) -> Result<Field> {
        let mut style = Style::default();
        let (width, form) = loop {
            self.peek();
            match self.rest.next() {
                Some('B') => style.blanks_zero = true,
                Some('C') => style.has_commas = true,
                Some('L') => style.is_left = true,
                Some('Z') => style.has_leading_zeros = true,
                Some('K') => style.scale = self.signed_after('K')? as i64,
                Some('M') => style.before_negative = Some(self.text_after('M')?),
                Some('N') => style.after_negative = self.text_after('N')?,
                Some('P') => style.before_positive = self.text_after('P')?,
                Some('Q') => style.after_positive = self.text_after('Q')?,
                Some('R') => style.background = self.text_after('R')?,
                Some('S') => style.substitutes = self.text_after('S')?,
                Some('A') => break (self.number_after('A')?, Form::Character),
                Some('I') => break (self.number_after('I')?, Form::Whole),
                Some('F') => break (self.number_after('F')?, Form::Fixed(self.digits('F')?)),
                Some('E') => break (self.number_after('E')?, Form::Scaled(self.digits('E')?)),
                Some('G') => {
                    let picture = self.text_after('G')?;
                    break (picture.len(), Form::Picture(picture));
                }
                Some(other) => return Err(malformed(format!("{other} starts no phrase"))),
                None => return Err(malformed("the last phrase is unfinished")),
            }
        };
        self.check(Field { width, form, style })
    }

    fn digits(&mut self, letter: char) -> Result<usize> {
        if !self.take('.') {
            return Err(malformed(format!("{letter} needs a width and digits, as in {letter}10.2")));
        }
        self.number_after('.')
    }

    fn check(&self, field: Field) -> Result<Field> {
        let style = &field.style;
        let least_width = match field.form {
            Form::Fixed(places) => places + 1,
            Form::Scaled(digits) => digits + self.rules.exponent_room + 2,
            _ => 1,
        };
        if self.rules.refuses_narrow_phrases && field.width < least_width {
            return Err(Error::domain(format!("a phrase of width {} needs {least_width}", field.width)));
        }
        if !style.substitutes.len().is_multiple_of(2) {
            return Err(Error::domain("S takes pairs of characters"));
        }
        let is_qualified = style.has_commas || style.is_left || style.has_leading_zeros;
        if is_qualified && matches!(field.form, Form::Picture(_)) {
            return Err(Error::domain("a G phrase cannot have C, L or Z"));
        }
        Ok(field)
    }
}
