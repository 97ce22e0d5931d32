//! `⎕CVT`: the 36-bit words of CP-6.
//!
//! A float is two words: 8 bits for a power of 16, and then a fraction of 64 in two's complement.

use super::{Type, real, regroup, rows_of, signed, whole};
use crate::array::Value;
use crate::dialect::alphabet::Alphabet;
use crate::runtime::{Error, Result};
use crate::system::names::codes::{character_at, code_of};

const WORD: u32 = 36;
const FRACTION_BITS: i32 = 63;

fn bits_of(of: Type) -> u32 {
    match of {
        Type::Boolean => 1,
        Type::Character => 9,
        Type::Integer => WORD,
        Type::Float => 2 * WORD,
    }
}

pub fn recut(alphabet: &Alphabet, target: &Value, array: &Value) -> Result<Value> {
    let [code, width] = target.to_integers("the left argument of ⎕CVT")?[..] else {
        return Err(Error::length("the left argument of ⎕CVT is a type and a number of bits"));
    };
    let to = match code {
        1 => Type::Boolean,
        2 => Type::Character,
        3 => Type::Integer,
        4 => Type::Float,
        _ => return Err(Error::domain("the type for ⎕CVT must be 1, 2, 3 or 4")),
    };
    if !(1..=bits_of(to).into()).contains(&width.unsigned_abs()) {
        return Err(Error::domain(format!("a field of that type has from 1 to {} bits", bits_of(to))));
    }
    let (from, bits) = (Type::of_simple(array, WORD)?, width.unsigned_abs() as u32);
    let in_row = rows_of(array).1.saturating_mul(bits_of(from) as usize);
    if !in_row.is_multiple_of(bits as usize) {
        return Err(Error::length(format!("a row of {in_row} bits cannot be cut into fields of {bits}")));
    }
    let encode = |item: &Value| match (from, whole(item)) {
        (Type::Character, _) => Ok(code_of(alphabet, item)? as u128),
        (Type::Boolean | Type::Integer, Some(number)) => Ok(number as u128),
        _ => encode_float(item),
    };
    let decode = |field: u128| match to {
        Type::Character => character_at(alphabet, field as i64).map(Value::Char),
        Type::Float => Ok(Value::Float(decode_float(field << (2 * WORD - bits)))),
        Type::Integer if width < 0 => Ok(Value::Int(signed(field, bits))),
        Type::Integer | Type::Boolean => Ok(Value::Int(field as i64)),
    };
    let prototype = if to == Type::Character { Value::Char(' ') } else { Value::Int(0) };
    regroup(array, [bits_of(from), bits], prototype, encode, decode)
}

fn encode_float(item: &Value) -> Result<u128> {
    let number = real(item)?;
    let power = if number == 0.0 { i8::MIN.into() } else { (libm::frexp(number).1 + 3).div_euclid(4) };
    let exponent = i8::try_from(power)
        .map_err(|_| Error::domain(format!("{} is beyond the range of CP-6's floats", item.describe())))?;
    let fraction = libm::ldexp(number, FRACTION_BITS - 4 * power) as i64;
    Ok(u128::from(exponent as u8) << 64 | u128::from(fraction as u64))
}

fn decode_float(field: u128) -> f64 {
    libm::ldexp(field as i64 as f64, 4 * i32::from((field >> 64) as i8) - FRACTION_BITS)
}
