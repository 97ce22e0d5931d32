//! Between values and Rust's numbers and text.

use std::rc::Rc;

use super::{Complex, Data, Kind, Value, View, shape_text};
use crate::runtime::{Error, Result, memory};

/// How far from a whole number a count or index may be, relative to its size. Fixed, unlike `⎕CT`.
const INTEGER_TOLERANCE: f64 = 1e-13;

/// The whole number that a float stands for, allowing for rounding.
#[inline]
fn near_integer(number: f64) -> Option<i64> {
    let whole = number.round();
    let is_near = (number - whole).abs() <= INTEGER_TOLERANCE * whole.abs().max(1.0);
    (is_near && whole.abs() < i64::MAX as f64).then_some(whole as i64)
}

impl From<bool> for Value {
    #[inline]
    fn from(bit: bool) -> Value {
        Value::Int(bit.into())
    }
}

impl From<usize> for Value {
    #[inline]
    fn from(count: usize) -> Value {
        Value::Int(count as i64)
    }
}

impl From<Complex> for Value {
    fn from(number: Complex) -> Value {
        if number.im == 0.0 { Value::Float(number.re) } else { Value::Complex(Rc::new(number)) }
    }
}

impl From<&str> for Value {
    /// Always a vector, even of one character.
    fn from(text: &str) -> Value {
        let data = Data::from_chars(text.chars().collect());
        Value::flat(&[data.len()], data)
    }
}

impl Data {
    /// Characters in the narrowest type that holds them.
    pub fn from_chars(characters: Vec<char>) -> Data {
        if characters.iter().all(|&character| character <= '\u{ff}') {
            Data::Char8(characters.iter().map(|&character| character as u8).collect())
        } else {
            Data::Char32(characters)
        }
    }
}

impl Value {
    /// A vector of a few integers.
    pub fn integers(numbers: impl IntoIterator<Item = i64>) -> Value {
        let numbers: Vec<i64> = numbers.into_iter().collect();
        Value::flat(&[numbers.len()], numbers)
    }

    /// A character matrix with these rows, padded with blanks.
    pub fn from_rows(rows: &[impl AsRef<str>]) -> Result<Value> {
        let width = rows.iter().map(|row| row.as_ref().chars().count()).max().unwrap_or(0);
        let mut characters = memory::vec(rows.len().saturating_mul(width))?;
        for row in rows {
            characters.extend(row.as_ref().chars().chain(std::iter::repeat(' ')).take(width));
        }
        Value::new(&[rows.len(), width], Data::from_chars(characters))
    }

    /// A simple scalar as a whole number.
    #[inline]
    pub fn as_integer(&self) -> Option<i64> {
        match self {
            Value::Int(number) => Some(*number),
            Value::Float(number) => near_integer(*number),
            Value::Complex(number) if number.im.abs() <= INTEGER_TOLERANCE => near_integer(number.re),
            _ => None,
        }
    }

    /// A simple scalar as a real number.
    #[inline]
    pub fn as_float(&self) -> Option<f64> {
        match self {
            Value::Int(number) => Some(*number as f64),
            Value::Float(number) => Some(*number),
            _ => None,
        }
    }

    /// A simple scalar as any number.
    #[inline]
    pub fn as_complex(&self) -> Option<Complex> {
        if let Value::Complex(number) = self { Some(**number) } else { self.as_float().map(Complex::from) }
    }

    #[inline]
    pub fn as_char(&self) -> Option<char> {
        if let Value::Char(character) = self { Some(*character) } else { None }
    }

    /// Every item as a whole number. `role` names the array in the error: "the left argument of ⍴".
    pub fn to_integers(&self, role: &str) -> Result<Vec<i64>> {
        if self.kind().is_integer()
            && let Data::I64(numbers) = Data::converted(self.view(), Kind::I64)?
        {
            return Ok(numbers);
        }
        let mut numbers = memory::vec(self.len())?;
        for item in self.items() {
            let wrong =
                || Error::domain(format!("{role} must be whole numbers, but has {}", item.describe()));
            numbers.push(item.as_integer().ok_or_else(wrong)?);
        }
        Ok(numbers)
    }

    /// The one whole number in a one-item array.
    pub fn to_integer(&self, role: &str) -> Result<i64> {
        if self.len() != 1 {
            return Err(Error::length(format!("{role} must be one number, but has {} items", self.len())));
        }
        let item = self.item(0);
        item.as_integer().ok_or_else(|| {
            Error::domain(format!("{role} must be a whole number, but is {}", item.describe()))
        })
    }

    /// The characters in ravel order, if there is nothing else. Any empty array is empty text.
    pub fn as_text(&self) -> Option<String> {
        match self.view() {
            View::Char8(codes) => Some(codes.iter().map(|&code| char::from(code)).collect()),
            View::Char32(characters) => Some(characters.iter().collect()),
            _ => self.is_empty().then(String::new),
        }
    }

    /// A short phrase for an error's cause: "the character 'A'", "a numeric array of shape 2 3".
    pub fn describe(&self) -> String {
        let number = |text: String| text.replace('-', "¯").replace('e', "E");
        let real = |real: f64| number(format!("{real:?}").trim_end_matches(".0").into());
        match self {
            Value::Int(whole) => number(whole.to_string()),
            Value::Float(float) => real(*float),
            Value::Complex(complex) => format!("{}J{}", real(complex.re), real(complex.im)),
            Value::Char(character) if character.is_control() => {
                format!("the character ⎕UCS {}", *character as u32)
            }
            Value::Char(character) => format!("the character '{character}'"),
            Value::Reference(super::Reference::NULL) => "the null object".into(),
            Value::Reference(_) => "a reference".into(),
            Value::Array(_) if self.package_bytes().is_some() => "a package".into(),
            Value::Array(_) => {
                let class = match self.kind() {
                    Kind::Nested if self.depth() == 1 && self.first().as_reference().is_some() => "reference",
                    Kind::Nested if self.depth() == 1 => "mixed",
                    Kind::Nested => "nested",
                    kind if kind.is_character() => "character",
                    _ => "numeric",
                };
                match self.shape() {
                    [] => "a nested scalar".into(),
                    [length] => format!("a {class} vector of length {length}"),
                    shape => format!("a {class} array of shape {}", shape_text(shape)),
                }
            }
        }
    }
}
