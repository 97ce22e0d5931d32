//! The one slot that each name has, and which of them may have changed lately.

use super::Binding;
use super::names::Names;
use crate::syntax::Symbol;

#[derive(Clone, Default)]
pub(super) struct Slot {
    pub binding: Binding,
    /// Assigning to it does more than store a value: it is a system name, a control or watched.
    pub is_special: bool,
    is_touched: bool,
}

#[derive(Clone, Default)]
pub(super) struct Slots {
    all: Vec<Slot>,
    /// Those that have been lent for writing since the checkpoint with this serial number.
    touched: Vec<Symbol>,
    since: Option<u64>,
}

impl Slots {
    #[inline(always)]
    pub fn get(&self, name: Symbol) -> &Binding {
        const UNDEFINED: &Binding = &Binding::Undefined;
        self.all.get(name.index()).map_or(UNDEFINED, |slot| &slot.binding)
    }

    #[inline(always)]
    pub fn get_mut(&mut self, name: Symbol) -> &mut Slot {
        if !self.all.get(name.index()).is_some_and(|slot| slot.is_touched) {
            self.touch(name);
        }
        &mut self.all[name.index()]
    }

    #[cold]
    fn touch(&mut self, name: Symbol) {
        let new = (self.all.len()..Symbol::count()).map(Symbol::at);
        self.all.extend(new.map(|name| Slot { is_special: Names::is_born_special(name), ..Slot::default() }));
        self.all[name.index()].is_touched = true;
        self.touched.push(name);
    }

    /// In the order of their names' indices.
    pub fn bindings(&self) -> impl ExactSizeIterator<Item = &Binding> {
        self.all.iter().map(|slot| &slot.binding)
    }

    pub fn bindings_mut(&mut self) -> impl Iterator<Item = &mut Binding> {
        self.since = None;
        self.all.iter_mut().map(|slot| &mut slot.binding)
    }

    /// No other has changed since that checkpoint. `None` if these slots do not descend from it.
    pub fn touched_since(&self, checkpoint: u64) -> Option<&[Symbol]> {
        (self.since == Some(checkpoint)).then_some(&self.touched)
    }

    pub fn start_from(&mut self, checkpoint: u64) {
        self.touched.drain(..).for_each(|name| self.all[name.index()].is_touched = false);
        self.since = Some(checkpoint);
    }
}
