//! Values on their way to a database, and rows on their way back.

use crate::array::{Data, Reference, Value};
use crate::exchange::text::{characters, raw_bytes, text_vector};
use crate::runtime::{Error, Result, memory};

#[derive(Clone, Debug, PartialEq)]
pub enum Parameter {
    Null,
    Integer(i64),
    Real(f64),
    Text(String),
    Blob(Vec<u8>),
}

impl Parameter {
    pub fn of(value: &Value) -> Result<Parameter> {
        if let Some(text) = characters(value) {
            return Ok(Parameter::Text(text));
        }
        Ok(match value {
            Value::Int(whole) => Parameter::Integer(*whole),
            // The storage type never changes an answer, and 4÷2 may be held as a float.
            Value::Float(real) if real.fract() == 0.0 && real.abs() < 2f64.powi(63) => {
                Parameter::Integer(*real as i64)
            }
            Value::Float(real) => Parameter::Real(*real),
            Value::Reference(Reference::NULL) => Parameter::Null,
            Value::Array(_) if value.shape() == [0] && value.package_bytes().is_none() => Parameter::Null,
            Value::Array(_) if value.len() == 1 => Parameter::of(&value.first())?,
            _ if value.shape() == [2] && characters(&value.first()).is_some_and(|word| word == "blob") => {
                Parameter::Blob(raw_bytes(&value.item(1), "a blob")?)
            }
            _ => {
                return Err(Error::domain(format!(
                    "a parameter is a real number, text, ⍬ or ('blob' BYTES), not {}",
                    value.describe()
                )));
            }
        })
    }
}

#[derive(Default)]
pub struct Rows {
    pub width: usize,
    items: Vec<Value>,
    /// Those at the start that have been taken.
    taken: usize,
}

impl Rows {
    pub fn new(width: usize) -> Rows {
        Rows { width, ..Rows::default() }
    }

    pub fn count(&self) -> usize {
        (self.items.len() - self.taken).checked_div(self.width).unwrap_or(0)
    }

    pub fn push(&mut self, item: Value) -> Result<()> {
        memory::reserve(&mut self.items, 1)?;
        if self.items.len().is_multiple_of(1024) {
            memory::check(self.items.capacity() * size_of::<Value>())?;
        }
        self.items.push(item);
        Ok(())
    }

    /// Bytes that are not UTF-8 come as they are, so that nothing is lost.
    pub fn push_text(&mut self, bytes: &[u8]) -> Result<()> {
        match str::from_utf8(bytes) {
            Ok(text) => self.push(text_vector(text)?),
            Err(_) => self.push_bytes(bytes),
        }
    }

    pub fn push_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        memory::check(bytes.len())?;
        self.push(Value::vector(Data::Char8(bytes.to_vec()))?)
    }

    pub fn each(&self) -> impl Iterator<Item = &[Value]> {
        self.items[self.taken..].chunks(self.width.max(1))
    }

    pub fn take(&mut self, most: usize) -> Result<Rows> {
        let count = most.min(self.count()) * self.width;
        let mut items = memory::vec(count)?;
        items.extend_from_slice(&self.items[self.taken..][..count]);
        self.taken += count;
        Ok(Rows { width: self.width, items, taken: 0 })
    }

    /// A matrix of numbers alone has one type, and floats do not hold every large integer.
    pub fn would_round(&self) -> bool {
        let is_long =
            |item: &Value| matches!(*item, Value::Int(whole) if whole as f64 as i128 != i128::from(whole));
        self.items.iter().all(Value::is_simple_scalar)
            && self.items.iter().any(|item| matches!(item, Value::Float(_)))
            && self.items.iter().any(is_long)
    }

    /// `⍬` for a statement that has no columns.
    pub fn into_matrix(mut self) -> Result<Value> {
        let shape = [self.count(), self.width];
        self.items.drain(..self.taken);
        if self.width == 0 { Ok(Value::zilde()) } else { Value::new(&shape, self.items) }
    }
}
