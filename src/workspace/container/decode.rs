//! Bytes to a tree. The checksum is known only afterwards, so nothing read here is trusted.

use super::layout::{MAX_LIST_DEPTH, code};
use super::stream::Incoming;
use super::{Node, damaged};
use crate::array::{Bits, Complex, Data, MAX_DEPTH, Reference, Shape, Value, item_count};
use crate::runtime::memory::{self, Charge};
use crate::runtime::{Error, Result};

/// No node or array takes fewer bytes.
const SMALLEST: usize = 2;

/// Reads a whole body. Arrays count against the memory limit by themselves; lists and text count
/// through the charges added here.
pub fn decode(input: &mut Incoming<'_>, charges: &mut Vec<Charge>) -> Result<Node> {
    let node = Decoder { input, charges, shared: Vec::new() }.node(0)?;
    if input.remaining() == 0 { Ok(node) } else { Err(damaged("a record is longer than its contents")) }
}

struct Decoder<'a, 'b> {
    input: &'a mut Incoming<'b>,
    charges: &'a mut Vec<Charge>,
    shared: Vec<Value>,
}

impl Decoder<'_, '_> {
    fn byte(&mut self) -> Result<u8> {
        self.input.bytes().map(|[byte]| byte)
    }

    fn count(&mut self) -> Result<usize> {
        let mut count = 0u128;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            count |= u128::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return count.try_into().map_err(|_| damaged("a count is too large"));
            }
        }
        Err(damaged("a count is too large"))
    }

    /// An empty vector for the nodes or arrays that follow, and the charge for it.
    fn room<T>(&mut self, count: usize) -> Result<(Vec<T>, Charge)> {
        self.input.expect(count, SMALLEST)?;
        Ok((memory::vec(count)?, Charge::new(count * size_of::<T>())))
    }

    fn node(&mut self, depth: usize) -> Result<Node> {
        match self.byte()? {
            code::INT => Ok(Node::Int(i64::from_le_bytes(self.input.bytes()?))),
            code::TEXT => {
                let length = self.count()?;
                let text = self.input.text(length)?;
                self.charges.push(Charge::new(length));
                Ok(Node::Text(text))
            }
            code::ARRAY => Ok(Node::Array(self.value(0)?)),
            code::LIST if depth == MAX_LIST_DEPTH => Err(too_deep()),
            code::LIST => {
                let count = self.count()?;
                let (mut items, charge) = self.room(count)?;
                self.charges.push(charge);
                for _ in 0..count {
                    items.push(self.node(depth + 1)?);
                }
                Ok(Node::List(items))
            }
            other => Err(unknown(other)),
        }
    }

    fn value(&mut self, depth: usize) -> Result<Value> {
        match self.byte()? {
            code::REFERENCE => {
                let number = self.count()?;
                self.shared.get(number).cloned().ok_or_else(|| damaged("a shared array is missing"))
            }
            code::SHARED => {
                let type_code = self.byte()?;
                let value = self.array(type_code, depth)?;
                memory::reserve(&mut self.shared, 1)?;
                self.shared.push(value.clone());
                Ok(value)
            }
            type_code => self.array(type_code, depth),
        }
    }

    /// Goes through [`Value`]'s constructors, so the result is in normal form whatever was stored.
    fn array(&mut self, type_code: u8, depth: usize) -> Result<Value> {
        if type_code == code::OBJECT {
            return Ok(Reference(self.count()? as u64).into());
        }
        if type_code == code::PACKAGE {
            let length = self.count()?;
            return self.input.items(length, |&[byte]| Some(byte)).map(Value::package);
        }
        let (shape, count) = self.shape()?;
        if type_code != code::NESTED {
            return Ok(Value::flat(&shape, self.flat_data(type_code, count)?));
        }
        if depth == MAX_DEPTH {
            return Err(too_deep());
        }
        if count == 0 {
            return Value::empty(&shape, &self.value(depth + 1)?);
        }
        let (mut items, charge) = self.room(count)?;
        for _ in 0..count {
            items.push(self.value(depth + 1)?);
        }
        drop(charge);
        Value::new(&shape, items)
    }

    /// A shape, and the number of items in it.
    fn shape(&mut self) -> Result<(Shape, usize)> {
        let impossible = || damaged("an array has an impossible shape");
        let rank = u8::try_from(self.count()?).map_err(|_| impossible())?;
        let shape = (0..rank).map(|_| self.count()).collect::<Result<Shape>>()?;
        let count = item_count(&shape).map_err(|_| impossible())?;
        Ok((shape, count))
    }

    fn flat_data(&mut self, type_code: u8, count: usize) -> Result<Data> {
        let input = &mut *self.input;
        Ok(match type_code {
            code::BITS => {
                let words = input.items(count.div_ceil(64), |&bytes| Some(u64::from_le_bytes(bytes)))?;
                Bits::from_words(words, count).into()
            }
            code::I8 => input.items(count, |&bytes| Some(i8::from_le_bytes(bytes)))?.into(),
            code::I16 => input.items(count, |&bytes| Some(i16::from_le_bytes(bytes)))?.into(),
            code::I32 => input.items(count, |&bytes| Some(i32::from_le_bytes(bytes)))?.into(),
            code::I64 => input.items(count, |&bytes| Some(i64::from_le_bytes(bytes)))?.into(),
            code::FLOAT => input.items(count, finite_float)?.into(),
            code::COMPLEX => input.items(count, finite_complex)?.into(),
            code::CHAR8 => input.items(count, |&[byte]| Some(byte))?.into(),
            code::CHAR32 => input.items(count, |&bytes| char::from_u32(u32::from_le_bytes(bytes)))?.into(),
            other => return Err(unknown(other)),
        })
    }
}

fn finite_float(bytes: &[u8; 8]) -> Option<f64> {
    Some(f64::from_le_bytes(*bytes)).filter(|number| number.is_finite())
}

fn finite_complex(bytes: &[u8; 16]) -> Option<Complex> {
    let both = u128::from_le_bytes(*bytes);
    let number = Complex::new(f64::from_bits(both as u64), f64::from_bits((both >> 64) as u64));
    number.is_finite().then_some(number)
}

fn unknown(type_code: u8) -> Error {
    damaged(format_args!("{type_code:#04x} is not a type code"))
}

fn too_deep() -> Error {
    damaged("a record is nested too deeply")
}
