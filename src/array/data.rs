//! Typed storage for the items of an array, in ravel order.

use std::ops::Range;

use super::{Bits, Complex, Value};
use crate::runtime::{Result, interrupt, memory};

/// An element type. Within numbers and within characters, a later type holds all earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Bits,
    I8,
    I16,
    I32,
    I64,
    Float,
    Complex,
    /// Code points below 256.
    Char8,
    Char32,
    /// Any values: a nested array, or a simple one that has references or mixes numbers and characters.
    Nested,
}

impl Kind {
    /// The narrowest type for an integer.
    #[inline]
    pub fn of_integer(number: i64) -> Kind {
        match number {
            0 | 1 => Kind::Bits,
            -0x80..0x80 => Kind::I8,
            -0x8000..0x8000 => Kind::I16,
            -0x8000_0000..0x8000_0000 => Kind::I32,
            _ => Kind::I64,
        }
    }

    /// The narrowest type that holds this as one item.
    #[inline]
    pub fn of_item(item: &Value) -> Kind {
        match item {
            Value::Int(number) => Kind::of_integer(*number),
            Value::Float(_) => Kind::Float,
            Value::Complex(_) => Kind::Complex,
            Value::Char('\0'..='\u{ff}') => Kind::Char8,
            Value::Char(_) => Kind::Char32,
            Value::Reference(_) | Value::Array(_) => Kind::Nested,
        }
    }

    /// The narrowest type that holds all of these.
    pub fn of_items(items: &[Value]) -> Kind {
        items.iter().map(Kind::of_item).reduce(Kind::join).unwrap_or(Kind::Bits)
    }

    #[inline]
    pub fn is_integer(self) -> bool {
        self <= Kind::I64
    }

    #[inline]
    pub fn is_numeric(self) -> bool {
        self <= Kind::Complex
    }

    #[inline]
    pub fn is_character(self) -> bool {
        matches!(self, Kind::Char8 | Kind::Char32)
    }

    /// The narrowest type that holds the items of both.
    #[inline]
    pub fn join(self, other: Kind) -> Kind {
        if self.is_numeric() == other.is_numeric() { self.max(other) } else { Kind::Nested }
    }
}

/// Owned items. Floats are always finite.
#[derive(Clone, Debug)]
pub enum Data {
    Bits(Bits),
    I8(Vec<i8>),
    I16(Vec<i16>),
    I32(Vec<i32>),
    I64(Vec<i64>),
    Float(Vec<f64>),
    Complex(Vec<Complex>),
    Char8(Vec<u8>),
    Char32(Vec<char>),
    /// Each value is the item disclosed.
    Nested(Vec<Value>),
}

/// Borrowed items. A scalar is viewed as a slice of one.
#[derive(Clone, Copy, Debug)]
pub enum View<'a> {
    Bits(&'a Bits),
    I8(&'a [i8]),
    I16(&'a [i16]),
    I32(&'a [i32]),
    I64(&'a [i64]),
    Float(&'a [f64]),
    Complex(&'a [Complex]),
    Char8(&'a [u8]),
    Char32(&'a [char]),
    Nested(&'a [Value]),
}

/// Matches a [`Data`] or a [`View`] with one arm for bits and one for every other element type.
macro_rules! each_kind {
    ($enum:ident, $subject:expr, $bits:pat => $on_bits:expr, $items:pat => $on_items:expr) => {
        match $subject {
            $enum::Bits($bits) => $on_bits,
            $enum::I8($items) => $on_items,
            $enum::I16($items) => $on_items,
            $enum::I32($items) => $on_items,
            $enum::I64($items) => $on_items,
            $enum::Float($items) => $on_items,
            $enum::Complex($items) => $on_items,
            $enum::Char8($items) => $on_items,
            $enum::Char32($items) => $on_items,
            $enum::Nested($items) => $on_items,
        }
    };
}

pub(crate) use each_kind;

/// A Rust type that stores items.
pub trait Element: Clone {
    const KIND: Kind;

    fn to_value(&self) -> Value;

    /// Converts an item that this type is known to hold.
    fn from_value(item: Value) -> Self;

    fn slice(view: View<'_>) -> Option<&[Self]>;
}

macro_rules! elements {
    ($($kind:ident $type:ty: |$element:ident| $to:expr, |$item:ident| $from:expr;)*) => {
        $(
            impl Element for $type {
                const KIND: Kind = Kind::$kind;

                #[inline]
                fn to_value(&self) -> Value {
                    let $element = self;
                    $to
                }

                #[inline]
                fn from_value($item: Value) -> Self {
                    $from
                }

                #[inline]
                fn slice(view: View<'_>) -> Option<&[Self]> {
                    if let View::$kind(items) = view { Some(items) } else { None }
                }
            }

            impl From<Vec<$type>> for Data {
                #[inline]
                fn from(items: Vec<$type>) -> Data {
                    Data::$kind(items)
                }
            }
        )*

        impl Data {
            /// No items yet, with room for `count`.
            pub fn with_capacity(kind: Kind, count: usize) -> Result<Data> {
                Ok(match kind {
                    Kind::Bits => Data::Bits(Bits::with_capacity(count)?),
                    $(Kind::$kind => Data::$kind(memory::vec(count)?),)*
                })
            }

            /// Simple scalars in a flat type that holds them, without asking the memory limit.
            pub(super) fn narrowed(items: &[Value], kind: Kind) -> Data {
                let mut data = match kind {
                    Kind::Bits => Data::default(),
                    $(Kind::$kind => Data::$kind(Vec::new()),)*
                };
                data.extend_fitting(View::Nested(items), 0..items.len());
                data
            }

            #[inline]
            pub fn view(&self) -> View<'_> {
                match self {
                    Data::Bits(bits) => View::Bits(bits),
                    $(Data::$kind(items) => View::$kind(items),)*
                }
            }
        }

        impl View<'_> {
            #[inline]
            pub fn kind(self) -> Kind {
                match self {
                    View::Bits(_) => Kind::Bits,
                    $(View::$kind(_) => <$type>::KIND,)*
                }
            }
        }
    };
}

#[inline]
fn stored_integer(item: &Value) -> i64 {
    if let Value::Int(number) = item { *number } else { 0 }
}

elements! {
    I8 i8: |number| Value::Int((*number).into()), |item| stored_integer(&item) as i8;
    I16 i16: |number| Value::Int((*number).into()), |item| stored_integer(&item) as i16;
    I32 i32: |number| Value::Int((*number).into()), |item| stored_integer(&item) as i32;
    I64 i64: |number| Value::Int(*number), |item| stored_integer(&item);
    Float f64: |number| Value::Float(*number), |item| item.as_float().unwrap_or_default();
    Complex Complex: |number| Value::from(*number), |item| item.as_complex().unwrap_or_default();
    Char8 u8: |code| Value::Char((*code).into()), |item| item.as_char().unwrap_or(' ') as u8;
    Char32 char: |character| Value::Char(*character), |item| item.as_char().unwrap_or(' ');
    Nested Value: |item| item.clone(), |item| item;
}

impl From<Bits> for Data {
    fn from(bits: Bits) -> Data {
        Data::Bits(bits)
    }
}

impl View<'_> {
    #[inline]
    pub fn len(self) -> usize {
        each_kind!(View, self, bits => bits.len(), items => items.len())
    }

    #[inline]
    pub fn item(self, index: usize) -> Value {
        each_kind!(View, self, bits => Value::from(bits.get(index)), items => items[index].to_value())
    }
}

impl Data {
    #[inline]
    pub fn kind(&self) -> Kind {
        self.view().kind()
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.view().len()
    }

    pub fn capacity_bytes(&self) -> usize {
        fn bytes<T>(items: &Vec<T>) -> usize {
            items.capacity() * size_of::<T>()
        }
        each_kind!(Data, self, bits => bits.capacity_bytes(), items => bytes(items))
    }

    pub fn reserve(&mut self, extra: usize) -> Result<()> {
        each_kind!(Data, self, bits => bits.reserve(extra), items => memory::reserve(items, extra))
    }

    /// Changes the element type, if need be, so that items of `kind` fit too.
    #[inline]
    pub fn widen(&mut self, kind: Kind) -> Result<()> {
        let joined = self.kind().join(kind);
        if joined == self.kind() { Ok(()) } else { self.convert(joined) }
    }

    fn convert(&mut self, kind: Kind) -> Result<()> {
        *self = Data::converted(self.view(), kind)?;
        Ok(())
    }

    /// A copy of these items in a type that is known to hold them.
    pub fn converted(source: View<'_>, kind: Kind) -> Result<Data> {
        let mut data = Data::with_capacity(kind, source.len())?;
        for block in interrupt::blocks(0..source.len()) {
            data.extend_fitting(source, block?);
        }
        Ok(data)
    }

    /// Appends one item, widening as needed. The first item decides between numbers and characters.
    #[inline]
    pub fn push(&mut self, item: Value) -> Result<()> {
        self.make_room(Kind::of_item(&item), 1)?;
        each_kind!(Data, self,
            bits => bits.push(stored_integer(&item) == 1),
            items => items.push(Element::from_value(item)));
        Ok(())
    }

    /// Appends copies of one item, widening as needed.
    pub fn push_copies(&mut self, item: &Value, count: usize) -> Result<()> {
        self.make_room(Kind::of_item(item), count)?;
        for block in interrupt::blocks(0..count) {
            let count = block?.len();
            each_kind!(Data, self,
                bits => bits.push_copies(stored_integer(item) == 1, count),
                items => items.resize(items.len() + count, Element::from_value(item.clone())));
        }
        Ok(())
    }

    /// Appends a run of items, widening as needed.
    #[inline]
    pub fn extend_from(&mut self, source: View<'_>, range: Range<usize>) -> Result<()> {
        fn extend_alike<T: Element>(items: &mut Vec<T>, source: View<'_>, range: Range<usize>) -> bool {
            let run = T::slice(source)
                .map(|same| &same[range])
                .filter(|run| run.len() <= items.capacity() - items.len());
            run.map(|run| items.extend_from_slice(run)).is_some()
        }
        let is_done = each_kind!(Data, self, _ => false, items => extend_alike(items, source, range.clone()));
        if !is_done && !range.is_empty() {
            self.make_room(source.kind(), range.len())?;
            self.extend_fitting(source, range);
        }
        Ok(())
    }

    /// Appends all the items of a value, widening as needed. An interrupt may leave only some.
    #[inline]
    pub fn extend_with(&mut self, source: &Value) -> Result<()> {
        if source.is_simple_scalar() {
            return self.push(source.clone());
        }
        let view = source.view();
        if view.len() <= 64 {
            return self.extend_from(view, 0..view.len());
        }
        interrupt::blocks(0..view.len()).try_for_each(|block| self.extend_from(view, block?))
    }

    /// Appends the items of each of many small values.
    pub fn extend_with_each(&mut self, sources: &[Value]) -> Result<()> {
        /// Takes the leading sources that are short, have this very type and fit, and counts them.
        fn extend_alike<T: Element>(items: &mut Vec<T>, sources: &[Value]) -> usize {
            let mut append = |source: &Value| {
                match T::slice(source.view())
                    .filter(|run| run.len() <= (items.capacity() - items.len()).min(1024))?
                {
                    [only] => items.push(only.clone()),
                    run => items.extend_from_slice(run),
                }
                Some(())
            };
            sources.iter().take_while(|source| append(source).is_some()).count()
        }
        for (turn, mut batch) in sources.chunks(1024).enumerate() {
            if turn > 0 {
                interrupt::poll()?;
            }
            while !batch.is_empty() {
                let done = each_kind!(Data, self, _ => 0, items => extend_alike(items, batch));
                batch = &batch[done..];
                if let Some(other) = batch.split_off_first() {
                    self.extend_with(other)?;
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn make_room(&mut self, kind: Kind, extra: usize) -> Result<()> {
        if self.kind().join(kind) != self.kind() {
            self.convert(if self.len() == 0 { kind } else { self.kind().join(kind) })?;
        }
        self.reserve(extra)
    }

    fn extend_fitting(&mut self, source: View<'_>, range: Range<usize>) {
        fn extend<T: Element>(items: &mut Vec<T>, source: View<'_>, range: Range<usize>) {
            each_kind!(View, source,
            bits => for start in range.clone().step_by(64) {
                let (word, count) = (bits.word_at(start), (range.end - start).min(64));
                items.extend((0..count).map(|bit| T::from_value(Value::Int((word >> bit & 1) as i64))));
            },
            others => match T::slice(source) {
                Some(same) => items.extend_from_slice(&same[range]),
                None => items.extend(others[range].iter().map(|other| T::from_value(other.to_value()))),
            });
        }
        each_kind!(Data, self,
            bits => match source {
                View::Bits(source) => bits.extend_from(source, range),
                _ => bits.extend(range.map(|index| stored_integer(&source.item(index)) == 1)),
            },
            items => extend(items, source, range));
    }

    /// Replaces one item, widening as needed.
    #[inline]
    pub fn set(&mut self, index: usize, item: Value) -> Result<()> {
        self.widen(Kind::of_item(&item))?;
        each_kind!(Data, self,
            bits => bits.set(index, stored_integer(&item) == 1),
            items => items[index] = Element::from_value(item));
        Ok(())
    }
}

impl Default for Data {
    /// No items; pushing decides the type.
    fn default() -> Data {
        Data::Bits(Bits::default())
    }
}
