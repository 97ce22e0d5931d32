//! The value type, and the rules that keep each array in one normal form.

mod head;
mod package;
mod reference;
mod update;

use std::rc::Rc;
use std::slice;

use super::{Bits, Complex, Data, Kind, Memo, View, item_count};
use crate::runtime::memory::{self, Charge};
use crate::runtime::{Error, ErrorKind, Result, interrupt, leftovers};
use head::Head;
pub use reference::Reference;

/// Walks over nested arrays recurse, and the interpreter's thread has the stack for this many levels.
pub const MAX_DEPTH: usize = 10_000;

/// Any APL array, in two words. A simple scalar is never an `Array`.
#[derive(Clone, Debug)]
pub enum Value {
    Int(i64),
    /// Always finite.
    Float(f64),
    Char(char),
    /// A simple scalar whose only element type is `Nested`, so its view holds itself.
    Reference(Reference),
    /// Has an imaginary part. Boxed to keep every other value small.
    Complex(Rc<Complex>),
    Array(Rc<Array>),
}

/// `Data::Nested` is used only where no flat type would do.
#[derive(Debug)]
pub struct Array {
    head: Head,
    data: Data,
    charge: Charge,
}

// With its counts it just fills one of the allocator's sizes.
const _: () = assert!(size_of::<Array>() <= 64);

impl Array {
    #[inline]
    fn wrap(shape: &[usize], data: Data, prototype: Option<Rc<Array>>, depth: usize) -> Value {
        let charge = Array::charge_for(&data);
        Value::Array(Rc::new(Array { head: Head::new(shape, prototype, depth), data, charge }))
    }

    #[inline]
    fn charge_for(data: &Data) -> Charge {
        Charge::new(size_of::<Array>() + data.capacity_bytes())
    }

    fn copy(&self) -> Result<Value> {
        memory::check(self.charge.bytes())?;
        Ok(Array::wrap(
            self.head.shape(),
            self.data.clone(),
            self.head.prototype().cloned(),
            self.head.depth(),
        ))
    }

    #[inline]
    pub fn data(&self) -> &Data {
        &self.data
    }
}

impl Drop for Array {
    #[inline]
    fn drop(&mut self) {
        if let Data::Nested(items) = &mut self.data
            && items.len() > leftovers::BATCH
        {
            leftovers::discard(std::mem::take(items));
        }
    }
}

/// The depth of an array whose deepest item has this depth.
fn depth_around(item_depth: usize) -> Result<usize> {
    if item_depth < MAX_DEPTH {
        return Ok(item_depth + 1);
    }
    Err(Error::new(ErrorKind::NestingLimit, format!("an array cannot be nested more than {MAX_DEPTH} deep")))
}

impl Value {
    /// An array from its shape and items. Nested data is flattened where a flat type holds it.
    /// An empty result has the prototype of its element type: see [`Value::empty`] for others.
    #[inline]
    pub fn new(shape: &[usize], data: impl Into<Data>) -> Result<Value> {
        let count = item_count(shape)?;
        let data = data.into();
        debug_assert_eq!(count, data.len());
        match data {
            Data::Nested(items) => Value::of_items(shape, items),
            flat => Ok(Value::flat(shape, flat)),
        }
    }

    fn of_items(shape: &[usize], items: Vec<Value>) -> Result<Value> {
        let mut deepest = 0;
        for block in interrupt::blocks(0..items.len()) {
            let Ok(block) = block else {
                leftovers::discard(items);
                return Err(interrupt::interrupted());
            };
            deepest = items[block].iter().map(Value::depth).fold(deepest, usize::max);
        }
        let kind = if deepest > 0 { Kind::Nested } else { Kind::of_items(&items) };
        if let ([], [reference @ Value::Reference(_)]) = (shape, &items[..]) {
            return Ok(reference.clone());
        }
        if kind == Kind::Nested {
            let depth = depth_around(deepest)?;
            memory::check(size_of::<Array>())?;
            return Ok(Array::wrap(shape, Data::Nested(items), None, depth));
        }
        Ok(Value::flat(shape, Data::converted(View::Nested(&items), kind)?))
    }

    /// [`Value::new`] for one or more items that are all simple arrays, without a look at each.
    pub fn of_simple_arrays(shape: &[usize], items: Vec<Value>) -> Result<Value> {
        debug_assert!(!items.is_empty() && items.iter().all(|item| item.depth() == 1));
        memory::check(size_of::<Array>())?;
        Ok(Array::wrap(shape, Data::Nested(items), None, 2))
    }

    /// An array with this as every item.
    pub fn filled(shape: &[usize], item: &Value) -> Result<Value> {
        let count = item_count(shape)?;
        if count == 0 {
            return Value::empty(shape, item);
        }
        if shape.is_empty() {
            return item.clone().enclose();
        }
        let mut data = Data::with_capacity(Kind::of_item(item), count)?;
        data.push_copies(item, count)?;
        Value::new(shape, data)
    }

    /// [`Value::new`] for data that is not `Nested` and a shape that is known to be within the limits.
    #[inline]
    pub fn flat(shape: &[usize], data: impl Into<Data>) -> Value {
        let data = data.into();
        debug_assert!(data.kind() != Kind::Nested && shape.iter().product::<usize>() == data.len());
        if shape.is_empty() { data.view().item(0) } else { Array::wrap(shape, data, None, 1) }
    }

    /// A vector of any items.
    pub fn vector(data: impl Into<Data>) -> Result<Value> {
        let data = data.into();
        Value::new(&[data.len()], data)
    }

    /// An array of a shape that holds a 0, whose prototype is the type of `item`.
    #[inline]
    pub fn empty(shape: &[usize], item: &Value) -> Result<Value> {
        item_count(shape)?;
        Ok(match item {
            Value::Char(_) => Value::flat(shape, Vec::<u8>::new()),
            Value::Reference(_) => Array::wrap(shape, Data::Nested(Vec::new()), None, 1),
            Value::Array(_) => {
                let depth = depth_around(item.depth())?;
                let prototype = if let Value::Array(array) = item.type_of()? { Some(array) } else { None };
                Array::wrap(shape, Data::Nested(Vec::new()), prototype, depth)
            }
            _ => Value::flat(shape, Bits::default()),
        })
    }

    /// `⍬`
    pub fn zilde() -> Value {
        Value::flat(&[0], Bits::default())
    }

    /// An array of items drawn from `source`, which lends its prototype if there are none.
    pub fn like(source: &Value, shape: &[usize], data: impl Into<Data>) -> Result<Value> {
        if shape.contains(&0) { Value::empty(shape, &source.first()) } else { Value::new(shape, data) }
    }

    /// `⊂`
    pub fn enclose(self) -> Result<Value> {
        if self.is_simple_scalar() { Ok(self) } else { Value::new(&[], vec![self]) }
    }

    #[inline]
    pub fn shape(&self) -> &[usize] {
        if let Value::Array(array) = self { array.head.shape() } else { &[] }
    }

    #[inline]
    pub fn rank(&self) -> usize {
        self.shape().len()
    }

    /// The number of items.
    #[inline]
    pub fn len(&self) -> usize {
        self.view().len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// 0 for a simple scalar, 1 for any other simple array. Takes constant time.
    #[inline]
    pub fn depth(&self) -> usize {
        if let Value::Array(array) = self { array.head.depth() } else { 0 }
    }

    #[inline]
    pub fn is_simple_scalar(&self) -> bool {
        !matches!(self, Value::Array(_))
    }

    #[inline]
    pub fn view(&self) -> View<'_> {
        match self {
            Value::Int(number) => View::I64(slice::from_ref(number)),
            Value::Float(number) => View::Float(slice::from_ref(number)),
            Value::Char(character) => View::Char32(slice::from_ref(character)),
            Value::Complex(number) => View::Complex(slice::from_ref(number)),
            Value::Reference(_) => View::Nested(slice::from_ref(self)),
            Value::Array(array) => array.data.view(),
        }
    }

    /// The element type of an array, or the narrowest that holds a scalar.
    #[inline]
    pub fn kind(&self) -> Kind {
        if let Value::Array(array) = self { array.data.kind() } else { Kind::of_item(self) }
    }

    /// One item in ravel order, disclosed.
    #[inline]
    pub fn item(&self, index: usize) -> Value {
        self.view().item(index)
    }

    pub fn items(&self) -> impl DoubleEndedIterator<Item = Value> + ExactSizeIterator + Clone + '_ {
        let view = self.view();
        (0..view.len()).map(move |index| view.item(index))
    }

    /// `↑`: the first item, or the prototype if there is none.
    pub fn first(&self) -> Value {
        match self {
            Value::Array(array) if array.data.len() == 0 => match array.head.prototype() {
                Some(prototype) if array.head.depth() > 1 => Value::Array(prototype.clone()),
                _ if array.data.kind().is_character() => Value::Char(' '),
                _ if array.data.kind() == Kind::Nested => Value::NULL,
                _ => Value::Int(0),
            },
            _ => self.item(0),
        }
    }

    /// The fill item, disclosed: the type of the first.
    #[inline]
    pub fn prototype(&self) -> Result<Value> {
        match self.kind() {
            Kind::Nested => self.first().type_of(),
            kind => Ok(if kind.is_character() { Value::Char(' ') } else { Value::Int(0) }),
        }
    }

    /// The same structure with 0 for every number, a blank for every character and null for every reference.
    pub fn type_of(&self) -> Result<Value> {
        self.type_with(&mut Memo::default())
    }

    fn type_with(&self, memo: &mut Memo<Value>) -> Result<Value> {
        let (shape, count) = (self.shape(), self.len());
        match self.view() {
            View::Nested([]) => Ok(self.clone()),
            View::Nested(_) if self.is_simple_scalar() => Ok(Value::NULL),
            View::Nested(items) => {
                interrupt::poll()?;
                let mut types = memory::vec(count)?;
                for (turn, item) in items.iter().enumerate() {
                    interrupt::poll_at(turn)?;
                    types.push(memo.visit(item, |memo| item.type_with(memo))?);
                }
                Value::new(shape, types)
            }
            View::Char8(_) | View::Char32(_) if shape.is_empty() => Ok(Value::Char(' ')),
            View::Char8(_) | View::Char32(_) => Ok(Value::flat(shape, memory::filled(b' ', count)?)),
            _ if shape.is_empty() => Ok(Value::Int(0)),
            _ => Ok(Value::flat(shape, Bits::filled(false, count)?)),
        }
    }

    /// Bytes that this array holds itself, without those of nested items.
    pub fn own_bytes(&self) -> usize {
        if let Value::Array(array) = self { array.charge.bytes() } else { size_of::<Value>() }
    }

    /// Bytes that this array holds with all its items. One that is shared within it counts once.
    pub fn total_bytes(&self) -> usize {
        let (mut total, mut seen, mut waiting) = (0, std::collections::HashSet::new(), vec![self]);
        while let Some(value) = waiting.pop() {
            total += value.own_bytes() + value.package_bytes().map_or(0, <[u8]>::len);
            if let View::Nested(items) = value.view() {
                waiting.extend(items.iter().filter(|item| {
                    matches!(item, Value::Array(array) if Rc::strong_count(array) == 1 || seen.insert(Rc::as_ptr(array)))
                }));
            }
        }
        total
    }

    /// Whether both are the very same scalar or the very same allocation.
    pub fn is_same(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Array(left), Value::Array(right)) => Rc::ptr_eq(left, right),
            (Value::Array(_), _) | (_, Value::Array(_)) => false,
            _ => self == other,
        }
    }

    /// The result of a function that had nothing to change. It shares this array, unless that
    /// would make it look like the place that the array stands for.
    #[inline]
    pub fn unchanged(&self) -> Result<Value> {
        match self {
            Value::Array(array) if array.head.is_place() => array.copy(),
            _ => Ok(self.clone()),
        }
    }
}

/// Exact equality of shape and items, whatever their storage. `≡` is the tolerant one.
impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Int(left), Value::Int(right)) => left == right,
            (Value::Float(left), Value::Float(right)) => left == right,
            (Value::Int(whole), Value::Float(real)) | (Value::Float(real), Value::Int(whole)) => {
                *whole as f64 == *real
            }
            (Value::Char(left), Value::Char(right)) => left == right,
            (Value::Reference(left), Value::Reference(right)) => left == right,
            (Value::Complex(left), Value::Complex(right)) => left == right,
            (Value::Array(left), Value::Array(right)) => {
                Rc::ptr_eq(left, right)
                    || left.head.shape() == right.head.shape()
                        && if self.is_empty() {
                            self.first() == other.first() && self.package_bytes() == other.package_bytes()
                        } else {
                            self.items().eq(other.items())
                        }
            }
            _ => false,
        }
    }
}
