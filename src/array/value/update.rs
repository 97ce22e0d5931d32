//! Changing an array in place when it has one owner. On failure nothing has changed.

use std::mem;
use std::rc::Rc;

use super::{Array, Value, depth_around};
use crate::array::{Data, Element, Kind, View, each_kind};
use crate::runtime::{Result, memory};

/// What an item shows about the array around it: its depth, and whether it is a number or a character.
fn evidence(item: &Value) -> (usize, bool, bool) {
    let kind = Kind::of_item(item);
    (item.depth(), kind.is_numeric(), kind.is_character())
}

impl Array {
    fn widen(&mut self, kind: Kind) -> Result<()> {
        if self.data.kind().join(kind) != self.data.kind() {
            self.data.widen(kind)?;
            self.charge = Array::charge_for(&self.data);
        }
        Ok(())
    }

    /// Restores the depth and the normal form after nested items were overwritten. An item that
    /// shows them to be right still is usually next door to the one at `near`.
    fn settle(&mut self, near: usize) {
        let Data::Nested(items) = &self.data else { return };
        let mut nearest_first = (0..items.len())
            .flat_map(|distance| [near + distance, near.wrapping_sub(distance + 1)])
            .filter_map(|index| items.get(index));
        let kind = Kind::of_item(&items[near]);
        let still_normal = match self.head.depth() {
            1 => nearest_first.any(|other| Kind::of_item(other).join(kind) == Kind::Nested),
            depth => nearest_first.any(|other| other.depth() + 1 == depth),
        };
        if still_normal {
            return;
        }
        self.head.set_depth(1 + items.iter().map(Value::depth).max().unwrap_or(0));
        let kind = Kind::of_items(items);
        if kind != Kind::Nested {
            // The flat copy is smaller than what it replaces, so the limit need not be asked.
            self.data = Data::narrowed(items, kind);
            self.charge = Array::charge_for(&self.data);
        }
    }
}

impl Value {
    /// Takes the storage of an array that has no other owner, to overwrite it. Call this only
    /// once nothing can fail, since a failed primitive must leave its arguments as they were.
    #[inline]
    pub fn take_data(&mut self) -> Option<Data> {
        let data = mem::take(&mut self.unique()?.data);
        *self = Value::Int(0);
        Some(data)
    }

    /// Takes an array that has no other owner, under a new shape of rank 1 or more with as many items.
    #[inline]
    pub fn take_reshaped(&mut self, shape: &[usize]) -> Option<Value> {
        self.unique()?.head.reshape(shape);
        Some(mem::replace(self, Value::Int(0)))
    }

    /// Whether this is an array that has no other owner.
    #[inline]
    pub fn is_unique(&self) -> bool {
        matches!(self, Value::Array(array) if Rc::strong_count(array) == 1)
    }

    /// Where the items of a flat array lie, and whether they may be overwritten. Bits lie in words.
    pub fn raw_items(&mut self) -> (*mut u8, bool) {
        let is_unique = self.unique().is_some();
        let Value::Array(array) = self else { return (std::ptr::null_mut(), false) };
        let items = match Rc::get_mut(array) {
            Some(array) => {
                each_kind!(Data, &mut array.data, bits => bits.as_mut_ptr().cast(), items => items.as_mut_ptr().cast())
            }
            None => {
                each_kind!(Data, &array.data, bits => bits.as_ptr().cast_mut().cast(), items => items.as_ptr().cast_mut().cast())
            }
        };
        (items, is_unique)
    }

    /// Makes a new array stand for a place: see [`Value::unchanged`].
    pub fn into_place(mut self) -> Value {
        if let Some(array) = self.unique() {
            array.head.set_place(true);
        }
        self
    }

    #[inline]
    fn unique(&mut self) -> Option<&mut Array> {
        if let Value::Array(array) = self { Rc::get_mut(array) } else { None }
    }

    /// The array for writing, copied first if it is shared. `None` for a simple scalar.
    #[inline]
    fn make_unique(&mut self) -> Result<Option<&mut Array>> {
        if let Value::Array(array) = self
            && Rc::strong_count(array) > 1
        {
            // Making room may be the end of its other owner.
            let room = memory::check(array.charge.bytes());
            if Rc::strong_count(array) > 1 {
                *self = room.and_then(|()| array.copy())?;
            }
        }
        Ok(self.unique())
    }

    /// Replaces one item.
    #[inline(always)]
    pub fn set_item(&mut self, index: usize, item: Value) -> Result<()> {
        fn fit<T: TryFrom<i64>>(slot: &mut T, number: i64) -> bool {
            T::try_from(number).map(|number| *slot = number).is_ok()
        }
        let is_set = match (self.unique().map(|array| &mut array.data), &item) {
            (Some(Data::I8(items)), &Value::Int(number)) => fit(&mut items[index], number),
            (Some(Data::I16(items)), &Value::Int(number)) => fit(&mut items[index], number),
            (Some(Data::I32(items)), &Value::Int(number)) => fit(&mut items[index], number),
            (Some(Data::I64(items)), &Value::Int(number)) => fit(&mut items[index], number),
            (Some(Data::Bits(bits)), &Value::Int(bit @ (0 | 1))) => {
                bits.set(index, bit == 1);
                true
            }
            (Some(Data::Float(items)), &Value::Float(number)) => {
                items[index] = number;
                true
            }
            _ => false,
        };
        if is_set { Ok(()) } else { self.set_any_item(index, item) }
    }

    fn set_any_item(&mut self, index: usize, item: Value) -> Result<()> {
        if self.rank() == 0 {
            *self = item.enclose()?;
            return Ok(());
        }
        let depth = depth_around(item.depth())?;
        let Some(array) = self.make_unique()? else { return Ok(()) };
        array.widen(Kind::of_item(&item))?;
        let Data::Nested(items) = &mut array.data else { return array.data.set(index, item) };
        let old = evidence(&mem::replace(&mut items[index], item));
        let may_be_shallower = old.0 + 1 == array.head.depth() && depth <= array.head.depth();
        array.head.deepen(depth);
        if may_be_shallower && old != evidence(&items[index]) {
            array.settle(index);
        }
        Ok(())
    }

    /// Replaces the item at the end of a path of ravel positions, from the outside in.
    pub fn set_deep(&mut self, path: &[usize], item: Value) -> Result<()> {
        let [index, rest @ ..] = path else {
            *self = item;
            return Ok(());
        };
        depth_around(item.depth() + rest.len())?;
        if rest.is_empty() {
            return self.set_item(*index, item);
        }
        if self.rank() > 0
            && let Some(array) = self.make_unique()?
            && let Data::Nested(items) = &mut array.data
        {
            let old = evidence(&items[*index]);
            items[*index].set_deep(rest, item)?;
            let new = evidence(&items[*index]);
            array.head.deepen(new.0 + 1);
            if old != new {
                array.settle(*index);
            }
            return Ok(());
        }
        let mut inner = self.item(*index);
        inner.set_deep(rest, item)?;
        self.set_item(*index, inner)
    }

    /// Replaces the items at these positions by those of `new`, which has one for each or one for all.
    pub fn set_items(&mut self, positions: &[usize], new: &Value) -> Result<()> {
        fn scatter<T: Element>(items: &mut [T], positions: &[usize], new: View<'_>) {
            match T::slice(new) {
                Some([one]) => positions.iter().for_each(|&at| items[at] = one.clone()),
                Some(new) => positions.iter().zip(new).for_each(|(&at, item)| items[at] = item.clone()),
                None => {}
            }
        }
        let Some(&last) = positions.last() else { return Ok(()) };
        if positions.len() == 1 || self.rank() == 0 {
            return self.set_item(last, new.item(new.len() - 1));
        }
        let kind = self.kind().join(new.kind());
        let converted =
            if new.view().kind() == kind { None } else { Some(Data::converted(new.view(), kind)?) };
        let items = converted.as_ref().map_or(new.view(), Data::view);
        let Some(array) = self.make_unique()? else { return Ok(()) };
        array.widen(kind)?;
        let loses_evidence = matches!(&array.data, Data::Nested(old)
            if positions.iter().any(|&at| old[at].depth() + 1 == array.head.depth()));
        let may_be_shallower = loses_evidence || new.depth() >= array.head.depth();
        each_kind!(Data, &mut array.data,
            bits => if let View::Bits(new) = items {
                positions.iter().enumerate().for_each(|(turn, &at)| bits.set(at, new.get(turn.min(new.len() - 1))));
            },
            slots => scatter(slots, positions, items));
        array.head.deepen(new.depth());
        if may_be_shallower {
            array.settle(last);
        }
        Ok(())
    }

    /// Appends the items of `more` to an array that has some already, as whole major cells.
    pub fn append(&mut self, more: &Value) -> Result<()> {
        debug_assert!(self.rank() >= 1 && !self.is_empty());
        if more.is_empty() {
            return Ok(());
        }
        let Some(array) = self.make_unique()? else { return Ok(()) };
        let outcome = match more {
            Value::Array(more) => array.data.extend_from(more.data.view(), 0..more.data.len()),
            scalar => array.data.push(scalar.clone()),
        };
        array.charge = Array::charge_for(&array.data);
        outcome?;
        array.head.set_first_length(match &array.head.shape()[1..] {
            [] => array.data.len(),
            cell => array.data.len() / cell.iter().product::<usize>(),
        });
        array.head.deepen(more.depth());
        Ok(())
    }
}
