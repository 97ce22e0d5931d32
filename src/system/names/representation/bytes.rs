//! Dyadic `⎕DR`: bytes, and IEEE floats.

use super::{Type, real, regroup, signed, whole};
use crate::array::Value;
use crate::dialect::alphabet::Alphabet;
use crate::runtime::{Error, Result};
use crate::system::names::codes::{character_at, code_of};

#[derive(Clone, Copy)]
struct Layout {
    of: Type,
    bits: u32,
    is_little_endian: bool,
}

pub fn reinterpret(alphabet: &Alphabet, target: &Value, array: &Value) -> Result<Value> {
    let (code, size, order) = match target.to_integers("the left argument of ⎕DR")?[..] {
        [code] => (code, 0, 0),
        [code, size] => (code, size, 0),
        [code, size, order] => (code, size, order),
        _ => {
            return Err(Error::length(
                "the left argument of ⎕DR has a type, and may have a size and an order",
            ));
        }
    };
    let mut to = Layout::of_code(code)?;
    to.is_little_endian = match order {
        0 => to.is_little_endian,
        1 => true,
        2 => cfg!(target_endian = "little"),
        _ => return Err(Error::domain("the order of bytes must be 0, 1 or 2")),
    };
    let source = Type::of_simple(array, if size == 8 { 64 } else { 32 })?;
    let mut from = Layout { is_little_endian: to.is_little_endian, ..Layout::of_code(source as i64)? };
    match (from.of, to.of) {
        _ if size == 0 => {}
        (Type::Character, Type::Integer | Type::Float) => to.resize(size)?,
        (Type::Boolean | Type::Integer | Type::Float, Type::Character) => {
            from.of = from.of.max(Type::Integer);
            from.resize(size)?;
        }
        _ => return Err(Error::domain("a size can be given only between characters and numbers")),
    }
    let prototype = if to.of == Type::Character { Value::Char(' ') } else { Value::Int(0) };
    regroup(
        array,
        [from.bits, to.bits],
        prototype,
        |item| from.encode(alphabet, item),
        |field| to.decode(alphabet, field),
    )
}

impl Layout {
    fn of_code(code: i64) -> Result<Layout> {
        let (of, bits) = match code {
            1 | 11 => (Type::Boolean, 1),
            83 => (Type::Integer, 8),
            163 => (Type::Integer, 16),
            2 | 323 => (Type::Integer, 32),
            7 | 643 => (Type::Integer, 64),
            3 | 645 => (Type::Float, 64),
            4 | 82 => (Type::Character, 8),
            _ => return Err(Error::domain(format!("⎕DR has no type {}", Value::Int(code).describe()))),
        };
        Ok(Layout { of, bits, is_little_endian: code > 11 })
    }

    fn resize(&mut self, bytes: i64) -> Result<()> {
        if !matches!((self.of, bytes), (Type::Integer, 1..=8) | (Type::Float, 4 | 8)) {
            return Err(Error::domain("an integer has 1 to 8 bytes, and a float 4 or 8"));
        }
        self.bits = bytes as u32 * 8;
        Ok(())
    }

    fn ordered(self, field: u128) -> u128 {
        if self.is_little_endian && self.bits > 8 { field.swap_bytes() >> (128 - self.bits) } else { field }
    }

    fn encode(self, alphabet: &Alphabet, item: &Value) -> Result<u128> {
        let field = match (self.of, self.bits) {
            (Type::Character, _) => u8::try_from(code_of(alphabet, item)?).ok().map(u128::from),
            (Type::Float, 32) => {
                Some(real(item)? as f32).filter(|it| it.is_finite()).map(|it| it.to_bits().into())
            }
            (Type::Float, _) => Some(real(item)?.to_bits().into()),
            (_, bits) => {
                let fits = |number: &i128| (-(1 << (bits - 1))..1 << bits).contains(number);
                whole(item).map(i128::from).filter(fits).map(|number| number as u128)
            }
        };
        let too_large = || Error::domain(format!("{} does not fit in {} bits", item.describe(), self.bits));
        Ok(self.ordered(field.ok_or_else(too_large)?))
    }

    fn decode(self, alphabet: &Alphabet, field: u128) -> Result<Value> {
        let field = self.ordered(field);
        let number = match (self.of, self.bits) {
            (Type::Character, _) => return character_at(alphabet, field as i64).map(Value::Char),
            (Type::Boolean, _) => return Ok(Value::Int(field as i64)),
            (Type::Integer, bits) => return Ok(Value::Int(signed(field, bits))),
            (Type::Float, 32) => f32::from_bits(field as u32).into(),
            (Type::Float, _) => f64::from_bits(field as u64),
        };
        if number.is_finite() {
            Ok(Value::Float(number))
        } else {
            Err(Error::domain("these bits are no finite number"))
        }
    }
}
