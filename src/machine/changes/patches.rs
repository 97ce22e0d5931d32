//! Writing into a large array that the checkpoint shares. The checkpoint lets go of it for the moment,
//! and keeps the old items. After many writes it stops doing so, and the array is copied once.

use std::mem;
use std::rc::Rc;

use super::{CHECKPOINT, Kept};
use crate::array::{Data, Kind, Value};
use crate::machine::Binding;
use crate::primitives::structural;
use crate::runtime::{Result, Settings};
use crate::syntax::Symbol;

/// A smaller array is as quick to copy.
pub const LARGE: usize = 16 << 10;

/// A logged write takes about as long as copying this many bytes.
const BYTES_PER_WRITE: usize = 256;

pub struct Patches {
    /// Each position that was overwritten, with what it held, oldest first.
    items: Vec<(usize, Value)>,
    /// The length of the first axis before any append.
    length: usize,
    writes_left: usize,
}

impl Patches {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.items[..])
            + self.items.iter().map(|(_, item)| super::bytes_held_alone(item)).sum::<usize>()
    }

    /// The array as it was.
    pub fn undo(&self, array: &Value) -> Result<Value> {
        let mut array = array.clone();
        self.items.iter().rev().try_for_each(|(position, item)| array.set_item(*position, item.clone()))?;
        if array.shape()[0] == self.length {
            return Ok(array);
        }
        let shape = [&[self.length], &array.shape()[1..]].concat();
        let count = shape.iter().product();
        let mut data = Data::with_capacity(array.kind(), count)?;
        data.extend_from(array.view(), 0..count)?;
        Value::new(&shape, data)
    }
}

/// Makes a change to these items of a variable. `new` is what they get, if that is known.
#[inline(always)]
pub fn overwriting<T>(
    (name, array): (Symbol, &mut Value),
    (settings, indices): (&Settings, &[Option<Value>]),
    new: Option<&Value>,
    change: impl FnOnce(&mut Value) -> T,
) -> T {
    let patches = if array.is_unique() { None } else { borrow(name, array, Some((settings, indices)), new) };
    let result = change(array);
    if let Some(patches) = patches {
        give_back(name, array, patches);
    }
    result
}

/// Makes a change that appends these items to a variable, or else leaves it alone.
#[inline(always)]
pub fn appending<T>(
    name: Symbol,
    array: &mut Value,
    more: &Value,
    change: impl FnOnce(&mut Value) -> T,
) -> T {
    let patches = if array.is_unique() { None } else { borrow(name, array, None, Some(more)) };
    let result = change(array);
    if let Some(patches) = patches {
        give_back(name, array, patches);
    }
    result
}

/// Takes the array from the checkpoint, if that is its only other owner, and logs what is about to go.
#[cold]
fn borrow(
    name: Symbol,
    array: &Value,
    selection: Option<(&Settings, &[Option<Value>])>,
    new: Option<&Value>,
) -> Option<Box<(Value, Patches)>> {
    let is_worthwhile =
        matches!(array, Value::Array(shared) if Rc::strong_count(shared) == 2) && array.own_bytes() >= LARGE;
    if !is_worthwhile || array.rank() == 0 {
        return None;
    }
    let writes_left = CHECKPOINT.with_borrow(|checkpoint| match checkpoint.slots.get(name.index())? {
        Kept::Whole(Binding::Array(kept)) if kept.is_same(array) => Some(array.own_bytes() / BYTES_PER_WRITE),
        Kept::Patched(patched) if patched.0.is_same(array) => Some(patched.1.writes_left),
        _ => None,
    })?;
    let count = selection.map_or(1, |(_, indices)| {
        let lengths =
            indices.iter().zip(array.shape()).map(|(index, &all)| index.as_ref().map_or(all, Value::len));
        lengths.fold(1, usize::saturating_mul).max(1)
    });
    // A wide integer would not come back from a float.
    let may_round = array.kind() == Kind::I64 && new.is_none_or(|new| !new.kind().is_integer());
    if count > writes_left || may_round {
        return None;
    }
    let positions = selection
        .map_or(Ok(Vec::new()), |(settings, indices)| structural::positions(settings, array.shape(), indices))
        .ok()?;
    let mut patched = match CHECKPOINT
        .with_borrow_mut(|checkpoint| mem::replace(&mut checkpoint.slots[name.index()], Kept::Lost))
    {
        Kept::Whole(_) => {
            Box::new((Value::Int(0), Patches { items: Vec::new(), length: array.shape()[0], writes_left }))
        }
        Kept::Patched(patched) => patched,
        Kept::Lost => return None,
    };
    patched.0 = Value::Int(0);
    patched.1.items.extend(positions.into_iter().map(|position| (position, array.item(position))));
    patched.1.writes_left -= count;
    Some(patched)
}

#[cold]
fn give_back(name: Symbol, array: &Value, mut patched: Box<(Value, Patches)>) {
    patched.0 = array.clone();
    CHECKPOINT.with_borrow_mut(|checkpoint| checkpoint.slots[name.index()] = Kept::Patched(patched));
}
