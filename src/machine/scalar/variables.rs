//! The variables that routines use where they stand, with a short way to the items of arrays.
//!
//! An array that has been indexed once is *pinned*: where its items lie is remembered. Pins are
//! sound because [`Variables`] holds the only access to the state, shares no array, and forgets
//! every pin whenever an array may have moved.

use super::{Atom, Register};
use crate::array::{Kind, Value};
use crate::machine::{Binding, State};
use crate::runtime::Settings;
use crate::syntax::Symbol;

/// How many pins a group may use.
pub const MAX_PINS: usize = 64;

/// A variable that a routine indexes or measures.
#[derive(Clone, Copy)]
pub struct Indexed {
    pub name: Symbol,
    /// Given when the routine is linked.
    pub pin: u8,
}

/// The index of a vector, or the row and column of a matrix.
#[derive(Clone, Copy, PartialEq)]
pub struct Indices<T = Register> {
    pub row: Option<T>,
    pub last: T,
}

#[derive(Clone, Copy)]
struct Pin {
    items: *mut u8,
    kind: Kind,
    is_writable: bool,
    /// Zero unless it is a vector.
    length: usize,
    /// Zero unless it is a matrix.
    rows: usize,
    columns: usize,
}

impl Pin {
    /// No index is within it.
    const EMPTY: Pin = Pin {
        items: std::ptr::null_mut(),
        kind: Kind::Nested,
        is_writable: false,
        length: 0,
        rows: 0,
        columns: 0,
    };

    fn of(array: &mut Value) -> Pin {
        let (length, rows, columns) = match *array.shape() {
            [length] => (length, 0, 0),
            [rows, columns] => (0, rows, columns),
            _ => return Pin::EMPTY,
        };
        let (items, is_writable) = array.raw_items();
        Pin { items, kind: array.kind(), is_writable, length, rows, columns }
    }

    #[inline(always)]
    fn position(&self, origin: i64, indices: Indices<Atom>) -> Option<usize> {
        let offset = |index: Atom, length: usize| {
            Some(index.as_int()?.wrapping_sub(origin) as usize).filter(|&offset| offset < length)
        };
        match indices.row {
            None => offset(indices.last, self.length),
            Some(row) => Some(offset(row, self.rows)? * self.columns + offset(indices.last, self.columns)?),
        }
    }
}

/// Room for pins, which mean nothing except within one [`Variables`].
pub struct Pins([Pin; MAX_PINS]);

impl Default for Pins {
    fn default() -> Pins {
        Pins([Pin::EMPTY; MAX_PINS])
    }
}

pub struct Variables<'a> {
    state: &'a mut State,
    pins: &'a mut Pins,
    /// No pin from this one on has been set.
    pinned: usize,
    origin: i64,
}

impl Drop for Variables<'_> {
    #[inline]
    fn drop(&mut self) {
        self.unpin();
    }
}

impl<'a> Variables<'a> {
    #[inline]
    pub fn new(state: &'a mut State, pins: &'a mut Pins) -> Variables<'a> {
        let origin = state.settings.origin.expect("routines run only while ⎕IO has a value");
        Variables { state, pins, pinned: 0, origin }
    }

    #[inline(always)]
    pub fn settings(&self) -> &Settings {
        &self.state.settings
    }

    #[inline]
    fn unpin(&mut self) {
        self.pins.0[..std::mem::take(&mut self.pinned)].fill(Pin::EMPTY);
    }

    #[inline(always)]
    fn pin(&self, array: Indexed) -> &Pin {
        &self.pins.0[usize::from(array.pin) % MAX_PINS]
    }

    fn set_pin(&mut self, scope: Option<u32>, array: Indexed) {
        let at = usize::from(array.pin) % MAX_PINS;
        self.pins.0[at] = self.state.change(scope, array.name, |_, _, it| Pin::of(it)).unwrap_or(Pin::EMPTY);
        self.pinned = self.pinned.max(at + 1);
    }

    #[inline(always)]
    pub fn load(&self, scope: Option<u32>, name: Symbol) -> Atom {
        self.state.atom(scope, name)
    }

    #[inline]
    pub fn save(&mut self, scope: Option<u32>, name: Symbol, new: Atom) -> Option<()> {
        let new = new.value()?;
        if let Value::Array(_) = self.state.change(scope, name, |_, _, old| std::mem::replace(old, new))? {
            self.unpin();
        }
        Some(())
    }

    /// An item of an array that is pinned.
    #[inline(always)]
    pub fn pinned_item(&self, array: Indexed, indices: Indices<Atom>) -> Option<Atom> {
        let pin = self.pin(array);
        let (at, items) = (pin.position(self.origin, indices)?, pin.items);
        // SAFETY: the array has not moved since it was pinned, has items of that kind, and holds that position.
        Some(unsafe {
            match pin.kind {
                Kind::Bits => Atom::int((items.cast::<u64>().add(at / 64).read() >> (at % 64) & 1) as i64),
                Kind::I8 => Atom::int(items.cast::<i8>().add(at).read().into()),
                Kind::I16 => Atom::int(items.cast::<i16>().add(at).read().into()),
                Kind::I32 => Atom::int(items.cast::<i32>().add(at).read().into()),
                Kind::I64 => Atom::int(items.cast::<i64>().add(at).read()),
                Kind::Float => Atom::float(items.cast::<f64>().add(at).read()),
                Kind::Char8 => Atom::char(items.add(at).read().into()),
                Kind::Char32 => Atom::char(items.cast::<char>().add(at).read()),
                Kind::Complex | Kind::Nested => return None,
            }
        })
    }

    /// Replaces an item of a pinned array that has one owner, with one that its storage can hold.
    #[inline(always)]
    pub fn set_pinned_item(&mut self, array: Indexed, indices: Indices<Atom>, new: Atom) -> Option<()> {
        let pin = Some(self.pin(array)).filter(|pin| pin.is_writable)?;
        let (at, items) = (pin.position(self.origin, indices)?, pin.items);
        // SAFETY: as for reading, and nothing else can see the array.
        unsafe {
            match pin.kind {
                Kind::Bits => {
                    let (word, bit) =
                        (items.cast::<u64>().add(at / 64), new.as_int().filter(|bit| bit >> 1 == 0)?);
                    word.write(word.read() & !(1 << (at % 64)) | (bit as u64) << (at % 64));
                }
                Kind::I8 => items.cast::<i8>().add(at).write(new.as_int()?.try_into().ok()?),
                Kind::I16 => items.cast::<i16>().add(at).write(new.as_int()?.try_into().ok()?),
                Kind::I32 => items.cast::<i32>().add(at).write(new.as_int()?.try_into().ok()?),
                Kind::I64 => items.cast::<i64>().add(at).write(new.as_int()?),
                Kind::Float => {
                    let small = || Some(i32::try_from(new.as_int()?).ok()?.into());
                    items.cast::<f64>().add(at).write(new.as_float().or_else(small)?);
                }
                Kind::Char8 => items.add(at).write(new.as_char()?.try_into().ok()?),
                Kind::Char32 | Kind::Complex | Kind::Nested => return None,
            }
        }
        Some(())
    }

    /// The length of a pinned vector that is not empty.
    #[inline(always)]
    pub fn pinned_length(&self, array: Indexed) -> Option<Atom> {
        Some(self.pin(array).length).filter(|&length| length > 0).map(|length| Atom::int(length as i64))
    }

    pub fn item(&mut self, scope: Option<u32>, array: Indexed, indices: Indices<Atom>) -> Option<Atom> {
        self.set_pin(scope, array);
        let at = self.pin(array).position(self.origin, indices)?;
        Atom::item(self.state.lookup(scope, array.name).array()?, at).present()
    }

    pub fn set_item(
        &mut self,
        scope: Option<u32>,
        array: Indexed,
        indices: Indices<Atom>,
        new: Atom,
    ) -> Option<()> {
        self.set_pin(scope, array);
        let (at, new) = (self.pin(array).position(self.origin, indices)?, new.value()?);
        self.unpin();
        self.state.change(scope, array.name, |_, _, array| array.set_item(at, new).ok())??;
        self.set_pin(scope, array);
        Some(())
    }

    /// `≢`, or with `needs_vector` the one item of `⍴`.
    pub fn length(&mut self, scope: Option<u32>, array: Indexed, needs_vector: bool) -> Option<Atom> {
        self.set_pin(scope, array);
        match self.state.lookup(scope, array.name).array()?.shape() {
            [length, rest @ ..] if rest.is_empty() || !needs_vector => Some(Atom::int(*length as i64)),
            _ => None,
        }
    }

    /// The next item of the top frame's innermost loop. `None` at its end, and for one that is no atom.
    #[inline]
    pub fn next(&mut self, opener: usize) -> Option<Atom> {
        let loops = &mut self.state.top().extras.as_mut()?.loops;
        let open = loops.last_mut().filter(|open| open.opener == opener && open.turn < open.turns)?;
        let item = if open.subject.rank() == 0 {
            Atom::of(&open.subject)
        } else {
            Atom::item(&open.subject, open.turn.min(open.subject.len() - 1))
        };
        open.turn += usize::from(item.is_some());
        item.present()
    }
}

impl State {
    #[inline(always)]
    pub(super) fn atom(&self, scope: Option<u32>, name: Symbol) -> Atom {
        match self.lookup(scope, name) {
            Binding::Array(value) => Atom::of(value),
            Binding::Label(line) => Atom::int(*line),
            _ => Atom::NONE,
        }
    }
}
