//! A tree to bytes.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use foldhash::fast::FixedState;

use super::Node;
use super::layout::{MAX_LIST_DEPTH, code};
use super::stream::Sink;
use crate::array::{Array, Complex, Reference, Value, View};
use crate::runtime::{Error, ErrorKind, Result};

pub fn encode(node: &Node, lost_objects: Option<&HashSet<Reference>>, sink: &mut impl Sink) -> Result<()> {
    Encoder { sink, lost_objects, shared: HashMap::default() }.node(node, 0)
}

struct Encoder<'a, S> {
    sink: &'a mut S,
    lost_objects: Option<&'a HashSet<Reference>>,
    /// The number of each shared array that has been written.
    shared: HashMap<*const Array, usize, FixedState>,
}

impl<S: Sink> Encoder<'_, S> {
    fn byte(&mut self, byte: u8) -> Result<()> {
        self.sink.bytes(&[byte])
    }

    /// Seven bits a byte, lowest first, with the top bit set in all but the last.
    fn count(&mut self, mut count: usize) -> Result<()> {
        while count >= 0x80 {
            self.byte(count as u8 | 0x80)?;
            count >>= 7;
        }
        self.byte(count as u8)
    }

    fn node(&mut self, node: &Node, depth: usize) -> Result<()> {
        match node {
            Node::Int(number) => {
                self.byte(code::INT)?;
                self.sink.bytes(&number.to_le_bytes())
            }
            Node::Text(text) => {
                self.byte(code::TEXT)?;
                self.count(text.len())?;
                self.sink.bytes(text.as_bytes())
            }
            Node::Array(value) => {
                self.byte(code::ARRAY)?;
                self.value(value)
            }
            Node::List(_) if depth == MAX_LIST_DEPTH => {
                let cause = format!("an object nested more than {MAX_LIST_DEPTH} deep cannot be saved");
                Err(Error::new(ErrorKind::NestingLimit, cause))
            }
            Node::List(items) => {
                self.byte(code::LIST)?;
                self.count(items.len())?;
                items.iter().try_for_each(|item| self.node(item, depth + 1))
            }
        }
    }

    fn value(&mut self, value: &Value) -> Result<()> {
        let address = match value {
            Value::Array(array) if Rc::strong_count(array) > 1 => Rc::as_ptr(array),
            _ => return self.array(value),
        };
        if let Some(&number) = self.shared.get(&address) {
            self.byte(code::REFERENCE)?;
            return self.count(number);
        }
        self.byte(code::SHARED)?;
        self.array(value)?;
        self.shared.insert(address, self.shared.len());
        Ok(())
    }

    fn array(&mut self, value: &Value) -> Result<()> {
        if let Value::Reference(reference) = value {
            if self.lost_objects.is_none() && *value != Value::NULL {
                return Err(Error::domain("a reference to an object or class cannot leave its workspace"));
            }
            self.byte(code::OBJECT)?;
            let is_lost = self.lost_objects.is_some_and(|lost| lost.contains(reference));
            return self.count(if is_lost { 0 } else { reference.0 as usize });
        }
        if let Some(bytes) = value.package_bytes() {
            self.byte(code::PACKAGE)?;
            self.count(bytes.len())?;
            return self.sink.bytes(bytes);
        }
        self.byte(type_code(value.view()))?;
        self.count(value.rank())?;
        value.shape().iter().try_for_each(|&length| self.count(length))?;
        match value.view() {
            View::Bits(bits) => self.sink.items(bits.words(), |word| Some(word.to_le_bytes())),
            View::I8(items) => self.sink.items(items, |number| Some(number.to_le_bytes())),
            View::I16(items) => self.sink.items(items, |number| Some(number.to_le_bytes())),
            View::I32(items) => self.sink.items(items, |number| Some(number.to_le_bytes())),
            View::I64(items) => self.sink.items(items, |number| Some(number.to_le_bytes())),
            View::Float(items) => {
                self.sink.items(items, |number| number.is_finite().then(|| number.to_le_bytes()))
            }
            View::Complex(items) => self.sink.items(items, complex_bytes),
            View::Char8(items) => self.sink.bytes(items),
            View::Char32(items) => {
                self.sink.items(items, |&character| Some(u32::from(character).to_le_bytes()))
            }
            View::Nested([]) => self.value(&value.first()),
            View::Nested(items) => items.iter().try_for_each(|item| self.value(item)),
        }
    }
}

fn type_code(view: View<'_>) -> u8 {
    match view {
        View::Bits(_) => code::BITS,
        View::I8(_) => code::I8,
        View::I16(_) => code::I16,
        View::I32(_) => code::I32,
        View::I64(_) => code::I64,
        View::Float(_) => code::FLOAT,
        View::Complex(_) => code::COMPLEX,
        View::Char8(_) => code::CHAR8,
        View::Char32(_) => code::CHAR32,
        View::Nested(_) => code::NESTED,
    }
}

fn complex_bytes(number: &Complex) -> Option<[u8; 16]> {
    let both = u128::from(number.re.to_bits()) | u128::from(number.im.to_bits()) << 64;
    number.is_finite().then(|| both.to_le_bytes())
}
