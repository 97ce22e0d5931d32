//! A simple real or character scalar, or nothing, in two registers.

use crate::array::{Data, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u64)]
enum Sort {
    Int,
    Float,
    Char,
    None,
}

/// Not an enum, since one whose cases hold different types is returned through memory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Atom {
    sort: Sort,
    bits: u64,
}

impl Atom {
    pub const NONE: Atom = Atom { sort: Sort::None, bits: 0 };

    #[inline(always)]
    pub fn int(number: i64) -> Atom {
        Atom { sort: Sort::Int, bits: number as u64 }
    }

    #[inline(always)]
    pub fn float(number: f64) -> Atom {
        Atom { sort: Sort::Float, bits: number.to_bits() }
    }

    #[inline(always)]
    pub fn char(character: char) -> Atom {
        Atom { sort: Sort::Char, bits: character.into() }
    }

    #[inline(always)]
    pub fn of(value: &Value) -> Atom {
        match *value {
            Value::Int(number) => Atom::int(number),
            Value::Float(number) => Atom::float(number),
            Value::Char(character) => Atom::char(character),
            _ => Atom::NONE,
        }
    }

    #[inline(always)]
    pub fn item(array: &Value, position: usize) -> Atom {
        let Value::Array(array) = array else { return Atom::NONE };
        match array.data() {
            Data::Bits(bits) => Atom::int(bits.get(position).into()),
            Data::I8(items) => Atom::int(items[position].into()),
            Data::I16(items) => Atom::int(items[position].into()),
            Data::I32(items) => Atom::int(items[position].into()),
            Data::I64(items) => Atom::int(items[position]),
            Data::Float(items) => Atom::float(items[position]),
            Data::Char8(items) => Atom::char(items[position].into()),
            Data::Char32(items) => Atom::char(items[position]),
            Data::Nested(items) => Atom::of(&items[position]),
            Data::Complex(_) => Atom::NONE,
        }
    }

    #[inline(always)]
    pub fn is_some(self) -> bool {
        self.sort != Sort::None
    }

    #[inline(always)]
    pub fn as_int(self) -> Option<i64> {
        (self.sort == Sort::Int).then_some(self.bits as i64)
    }

    #[inline(always)]
    pub fn as_float(self) -> Option<f64> {
        (self.sort == Sort::Float).then_some(f64::from_bits(self.bits))
    }

    #[inline(always)]
    pub fn as_char(self) -> Option<char> {
        char::from_u32(self.bits as u32).filter(|_| self.sort == Sort::Char)
    }

    #[inline(always)]
    pub fn present(self) -> Option<Atom> {
        self.is_some().then_some(self)
    }

    #[inline(always)]
    pub fn value(self) -> Option<Value> {
        match self.sort {
            Sort::Int => Some(Value::Int(self.bits as i64)),
            Sort::Float => Some(Value::Float(f64::from_bits(self.bits))),
            Sort::Char => char::from_u32(self.bits as u32).map(Value::Char),
            Sort::None => None,
        }
    }
}
