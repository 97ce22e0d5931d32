//! Arrays as the bits that older systems stored them in.

mod bytes;
pub mod words;

use crate::array::{Data, Shape, Value, item_count};
use crate::machine::{Outcome, SystemName, Use};
use crate::runtime::{Error, Result, interrupt};

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕DR",
        "Data representation",
        "The least type that holds the values of R: 1 Boolean, 2 integer of 32 bits, 3 float, 4 character, 5 package, 6 nested or mixed, 7 references. With L, the bits of each row of R read as that type. L may go on with the bytes in a number, and their order: 0 big-endian, 1 little-endian, 2 the processor's. The types 11, 82, 83, 163, 323, 643, 645 and 7 fix a width. A character's byte is its place in ⎕AV.",
        &[("⎕DR¨(1 0) 7 2.5 'A'", "1 2 3 4"), ("⎕AF 4 2 ⎕DR 258", "1 2"), ("1 ⎕DR 'A'", "0 1 0 0 0 0 0 1")],
        Use::Ambivalent(|machine, target, array| match target {
            Some(target) => {
                bytes::reinterpret(super::codes::alphabet(machine), target, array).map(Outcome::from)
            }
            None if array.package_bytes().is_some() => Ok(Value::Int(5).into()),
            None if array.first().as_reference().is_some()
                && array.items().all(|item| item.as_reference().is_some()) =>
            {
                Ok(Value::Int(7).into())
            }
            None => Ok(Value::Int(Type::of(array, 32).map_or(6, |known| known as i64)).into()),
        }),
    ),
    SystemName::new(
        "⎕CVT",
        "Convert",
        "Cuts the bits of each row of R into fields of L[2] bits, signed if that is negative, and reads them as the type L[1]: 1 Boolean, 2 character, 3 integer, 4 float. As on CP-6, those types have 1, 9, 36 and 72 bits.",
        &[("3 3 ⎕CVT 'A'", "1 0 1")],
        Use::Dyadic(|machine, target, array| {
            words::recut(super::codes::alphabet(machine), target, array).map(Outcome::from)
        }),
    ),
];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Type {
    Boolean = 1,
    Integer,
    Float,
    Character,
}

impl Type {
    /// By value, since how an array is stored must not change an answer.
    fn of(array: &Value, integer_bits: u32) -> Option<Type> {
        let limit = 1i128 << (integer_bits - 1);
        let of_item = |item: Value| match whole(&item) {
            Some(0 | 1) => Type::Boolean,
            Some(number) if (-limit..limit).contains(&number.into()) => Type::Integer,
            _ => Type::Float,
        };
        match array.kind() {
            kind if kind.is_character() => Some(Type::Character),
            kind if kind.is_numeric() => Some(array.items().map(of_item).max().unwrap_or(Type::Boolean)),
            _ => None,
        }
    }

    fn of_simple(array: &Value, integer_bits: u32) -> Result<Type> {
        Type::of(array, integer_bits).ok_or_else(|| {
            Error::domain(format!("only numbers or characters can be converted, not {}", array.describe()))
        })
    }
}

/// A number that is exactly whole.
fn whole(item: &Value) -> Option<i64> {
    item.as_integer().filter(|&number| Value::Int(number) == *item)
}

fn real(item: &Value) -> Result<f64> {
    item.as_float().ok_or_else(|| Error::domain(format!("{} is not a real number", item.describe())))
}

/// The leading axes, and the length of a row. A scalar is a row of one.
fn rows_of(array: &Value) -> (Shape, usize) {
    let mut shape = Shape::from_slice(array.shape());
    let length = shape.pop().unwrap_or(1);
    (shape, length)
}

/// Passes rows of fields of one width through as fields of another, first bit first. Zeros complete
/// the last field of a row.
fn regroup(
    array: &Value,
    [from, to]: [u32; 2],
    prototype: Value,
    encode: impl Fn(&Value) -> Result<u128>,
    decode: impl Fn(u128) -> Result<Value>,
) -> Result<Value> {
    let (mut shape, length) = rows_of(array);
    shape.push(length.saturating_mul(from as usize).div_ceil(to as usize));
    let count = item_count(&shape)?;
    if count == 0 {
        return Value::empty(&shape, &prototype);
    }
    let mut data = Data::with_capacity(prototype.kind(), count)?;
    let (mut field, mut filled) = (0u128, 0);
    for (index, item) in array.items().enumerate() {
        interrupt::poll_at(index)?;
        let (bits, mut left) = (encode(&item)?, from);
        while left > 0 {
            let taken = left.min(to - filled);
            (left, filled) = (left - taken, filled + taken);
            field = field << taken | bits >> left & ((1 << taken) - 1);
            if filled == to || left == 0 && (index + 1) % length == 0 {
                data.push(decode(field << (to - filled))?)?;
                (field, filled) = (0, 0);
            }
        }
    }
    Value::new(&shape, data)
}

/// A field of this many bits as a number in two's complement.
fn signed(field: u128, bits: u32) -> i64 {
    ((field as i128) << (128 - bits) >> (128 - bits)) as i64
}
