//! What names mean: one slot each, hidden on entry to a function and restored on exit, and in
//! front of the slots the locals of dfns.

use std::collections::HashMap;
use std::mem;

use foldhash::fast::FixedState;

use super::objects::Declaration;
use super::slots::{Slot, Slots};
use super::{Binding, Frame, Function, Machine, Role, State, SystemName};
use crate::array::Value;
use crate::runtime::Settings;
use crate::syntax::Symbol;

#[derive(Clone, Default)]
pub struct Names {
    pub(super) slots: Slots,
    /// What each localised name meant before, outermost first.
    pub shadows: Vec<(Symbol, Binding)>,
    /// The values assigned to system variables, whose slots hold their entries in the table.
    pub(super) settings: HashMap<Symbol, Value, FixedState>,
}

/// The function that `T∆F` or `S∆F` is about, and whether it is the trace.
pub(super) fn control_of(name: &str) -> Option<(&str, bool)> {
    let (kind, function) = name.split_once('∆')?;
    (matches!(kind, "T" | "S") && crate::syntax::is_name(function)).then_some((function, kind == "T"))
}

impl Names {
    /// The binding in a name's slot.
    #[inline(always)]
    pub fn get(&self, name: Symbol) -> &Binding {
        self.slots.get(name)
    }

    #[inline(always)]
    pub(super) fn slot(&mut self, name: Symbol) -> &mut Slot {
        self.slots.get_mut(name)
    }

    pub(super) fn is_born_special(name: Symbol) -> bool {
        name.is_system() || control_of(&name.text()).is_some()
    }

    pub(super) fn install(&mut self, symbol: Symbol, name: &'static SystemName) {
        self.slot(symbol).binding = Binding::Function(Function::System(name));
    }

    /// The users' names that have a meaning in their slots.
    pub fn defined(&self) -> impl Iterator<Item = (Symbol, &Binding)> {
        let slots = self.slots.bindings().enumerate().map(|(index, binding)| (Symbol::at(index), binding));
        slots.filter(|(name, binding)| binding.is_defined() && name.is_ordinary())
    }
}

impl State {
    /// The dfn frame and the place in it where a name is found, looking outward from `scope`.
    #[inline(always)]
    fn find_local(&self, mut scope: Option<u32>, name: Symbol) -> Option<(usize, usize, &Binding)> {
        while let Some(index) = scope {
            let locals = self.frames[index as usize].activation()?.locals()?;
            if let Some(at) = locals.names.iter().position(|(local, _)| *local == name) {
                return Some((index as usize, at, &locals.names[at].1));
            }
            scope = locals.parent;
        }
        None
    }

    /// A name whose meaning differs in a state that has the same frames.
    pub fn first_difference(&self, other: &State) -> Option<String> {
        let differs = |one: &Binding, other: &Binding| !one.is_same(other);
        let slots = (0..Symbol::count())
            .map(Symbol::at)
            .filter(|&name| differs(self.names.get(name), other.names.get(name)) && name.is_ordinary());
        let hidden = self
            .names
            .shadows
            .iter()
            .zip(&other.names.shadows)
            .filter(|(one, other)| differs(&one.1, &other.1));
        let settings =
            other.names.settings.iter().filter(|(name, value)| self.names.settings.get(name) != Some(value));
        let dfns = other
            .frames
            .iter()
            .enumerate()
            .filter_map(|(index, frame)| Some((Some(index as u32), frame.activation()?.locals()?)));
        let locals = dfns.flat_map(|(scope, locals)| {
            locals.names.iter().filter(move |(name, new)| differs(self.lookup(scope, *name), new))
        });
        let names = slots
            .chain(hidden.map(|(one, _)| one.0))
            .chain(locals.map(|(name, _)| *name))
            .chain(settings.map(|(name, _)| *name));
        let random = (self.settings.random_link != other.settings.random_link).then(|| "⎕RL".to_string());
        let mut object = None;
        other.heap.changes_since(self.heap.table(), |_, old, new| {
            object = object
                .take()
                .or_else(|| old.filter(|_| new.is_some()).map(|old| format!("a {}", old.class_name())));
        });
        names.map(|name| name.to_string()).next().or(random).or(object)
    }

    /// The dfn frame that holds a name, if one does.
    pub fn holder(&self, scope: Option<u32>, name: Symbol) -> Option<u32> {
        self.find_local(scope, name).map(|(index, ..)| index as u32)
    }

    /// A scope, unless it is a method's, which has no names of its own.
    #[inline(always)]
    pub fn dfn_scope(&self, scope: Option<u32>) -> Option<u32> {
        scope
            .filter(|&index| self.frames[index as usize].activation().is_some_and(|it| it.locals().is_some()))
    }

    /// The one resolver: the chain of dfns, the members of a method's object, and then the slot.
    #[inline(always)]
    pub fn lookup(&self, scope: Option<u32>, name: Symbol) -> &Binding {
        match self.find_local(scope, name) {
            Some((.., binding)) => binding,
            None if let Some(member) = self.bare_member(scope, name) => self.heap.binding(member, name),
            None => self.names.get(name),
        }
    }

    /// Lends a variable to be changed in place, with the stack of arrays. `None` if the name is
    /// not a variable, or is special.
    #[inline(always)]
    pub(super) fn change<T>(
        &mut self,
        scope: Option<u32>,
        name: Symbol,
        change: impl FnOnce(&Settings, &[Value], &mut Value) -> T,
    ) -> Option<T> {
        let place = self.find_local(scope, name).map(|(index, at, _)| (index, at));
        if place.is_none() && self.bare_member(scope, name).is_some() {
            return self
                .lend_bare(scope, name)
                .map(|(settings, values, array)| change(settings, values, array));
        }
        let slot = self.names.slot(name);
        let binding = match place {
            _ if slot.is_special => return None,
            Some((index, at)) => &mut locals_of(&mut self.frames[index])?[at].1,
            None => &mut slot.binding,
        };
        let Binding::Array(array) = binding else { return None };
        Some(change(&self.settings, &self.values, array))
    }
}

#[inline]
fn locals_of(frame: &mut Frame) -> Option<&mut smallvec::SmallVec<[(Symbol, Binding); 4]>> {
    if let Role::Dfn(locals) = &mut frame.activation_mut()?.role { Some(&mut locals.names) } else { None }
}

impl Machine {
    /// What a name means where the top frame stands.
    pub fn lookup(&self, name: Symbol) -> &Binding {
        self.state.lookup(self.state.scope(), name)
    }

    /// What a name means outside every function.
    pub fn global(&self, name: Symbol) -> &Binding {
        let outermost = self.state.names.shadows.iter().find(|(hidden, _)| *hidden == name);
        outermost.map_or_else(|| self.state.names.get(name), |(_, global)| global)
    }

    /// Every name that has a meaning in a scope, system names aside: those of dfns first, from the inside out.
    pub fn visible_names(&self, scope: Option<u32>) -> Vec<Symbol> {
        let locals = |index: u32| self.state.frames[index as usize].activation()?.locals();
        let dfns = std::iter::successors(scope, |&index| locals(index)?.parent)
            .filter_map(|index| Some((index, locals(index)?)));
        let own =
            dfns.flat_map(|(index, locals)| locals.names.iter().map(move |(name, _)| (Some(index), *name)));
        let names = own.chain(self.state.names.defined().map(|(name, _)| (None, name)));
        let is_seen = |&(holder, name): &(Option<u32>, Symbol)| {
            self.state.holder(scope, name) == holder && self.state.lookup(scope, name).is_defined()
        };
        names
            .filter(is_seen)
            .map(|(_, name)| name)
            .filter(|name| ![Symbol::SELF, Symbol::SELF_OPERATOR].contains(name))
            .collect()
    }

    /// The defined function or the method that a name stands for where the top frame stands.
    pub fn definition_of(&self, name: Symbol) -> Option<&std::rc::Rc<super::Definition>> {
        match (self.lookup(name).function()?, self.state.bare_member(self.state.scope(), name)) {
            (Function::Member(_), Some(found))
                if let Declaration::Method(method) = &found.declared.declaration =>
            {
                Some(method)
            }
            (function, _) => function.definition(),
        }
    }

    /// The lines of the function or class that a name has, unless it is locked.
    pub fn source_of(&self, name: Symbol) -> Option<Vec<String>> {
        if let Some(class) = self.lookup(name).blueprint() {
            return (!class.is_locked()).then(|| class.lines());
        }
        match self.lookup(name).function()? {
            Function::Member(_) if let Some(method) = self.definition_of(name) => {
                (!method.properties().hides_text).then(|| method.program().script.lines())
            }
            Function::Defined(definition) => {
                (!definition.properties().hides_text).then(|| definition.program().script.lines())
            }
            other => Some(
                format!("{name}←{}", other.text(self.settings()).trim()).lines().map(String::from).collect(),
            ),
        }
    }

    /// Gives a name's slot a new meaning, and gives back the old one.
    #[inline(always)]
    pub fn exchange(&mut self, name: Symbol, new: Binding) -> Binding {
        let slot = self.state.names.slot(name);
        if slot.is_special
            || matches!(slot.binding, Binding::Function(_))
            || matches!(new, Binding::Function(_))
        {
            return self.exchange_unusual(name, new);
        }
        mem::replace(&mut slot.binding, new)
    }

    #[inline(never)]
    fn exchange_unusual(&mut self, name: Symbol, new: Binding) -> Binding {
        let slot = self.state.names.slot(name);
        if slot.is_special && name.is_system() {
            return self.exchange_setting(name, new);
        }
        self.epoch += u64::from(slot.binding.function().is_some() || new.function().is_some());
        mem::replace(&mut slot.binding, new)
    }

    /// Other system names cannot be given a meaning, nor hidden.
    #[cold]
    fn exchange_setting(&mut self, name: Symbol, new: Binding) -> Binding {
        let Some(Function::System(entry)) = self.state.names.get(name).function() else {
            return Binding::Undefined;
        };
        let Some(setting) = entry.setting() else { return Binding::Undefined };
        let old = self.assigned_setting(name);
        let variant = self.plain_variant();
        (setting.decode)(&mut self.state.settings, new.array());
        self.epoch += u64::from(variant != self.plain_variant());
        match new {
            Binding::Array(value) => self.state.names.settings.insert(name, value),
            _ => self.state.names.settings.remove(&name),
        };
        old.map_or(Binding::Undefined, Binding::Array)
    }

    /// Gives a name a meaning among the locals of a dfn frame, or else in its slot.
    #[inline]
    pub fn bind(&mut self, scope: Option<u32>, name: Symbol, new: Binding) {
        let Some(index) = self.state.dfn_scope(scope) else {
            self.exchange(name, new);
            return;
        };
        let old = self.state.lookup(scope, name);
        let changes_class = old.function().is_some() || new.function().is_some();
        let frame = &mut self.state.frames[index as usize];
        if changes_class && let Some(activation) = frame.activation_mut() {
            activation.is_irregular = true;
            self.epoch += 1;
        }
        let Some(locals) = locals_of(frame) else { return };
        match locals.iter_mut().find(|(local, _)| *local == name) {
            Some((_, binding)) => *binding = new,
            None => locals.push((name, new)),
        }
    }

    /// Changes the meaning of a name where it is seen from the top frame.
    pub fn rebind(&mut self, name: Symbol, new: Binding) {
        let has_class = new.blueprint().or(self.lookup(name).blueprint()).is_some();
        match new {
            Binding::Class(_) => self.set_global(name, new),
            _ => self.bind(self.state.holder(self.state.scope(), name), name, new),
        }
        if has_class {
            self.register_classes();
        }
    }

    /// Makes a name local to the top call, with this meaning.
    #[inline(always)]
    pub fn hide(&mut self, name: Symbol, new: Binding) {
        let old = self.exchange(name, new);
        self.state.names.shadows.push((name, old));
    }

    /// [`Machine::hide`] with no value, unless it is a system variable that keeps the one that it has.
    #[inline]
    pub(super) fn hide_unset(&mut self, name: Symbol) {
        let kept = match self.state.names.get(name) {
            Binding::Function(Function::System(entry)) => {
                let keeps_all = self.dialect().language.localised_settings_keep_value;
                entry
                    .setting()
                    .filter(|setting| keeps_all || setting.always_has_value)
                    .and_then(|_| self.assigned_setting(name))
            }
            _ => None,
        };
        self.hide(name, kept.map_or(Binding::Undefined, Binding::Array));
    }

    /// Restores hidden names until this many are left.
    #[inline(always)]
    pub(super) fn unhide(&mut self, count: usize) {
        while self.state.names.shadows.len() > count
            && let Some((name, old)) = self.state.names.shadows.pop()
        {
            self.exchange(name, old).discard();
        }
    }

    /// Trades a slot with what it hides.
    fn trade(&mut self, shadow: usize) {
        let (name, hidden) = &mut self.state.names.shadows[shadow];
        let (name, hidden) = (*name, mem::take(hidden));
        self.state.names.shadows[shadow].1 = self.exchange(name, hidden);
    }

    /// Makes the slots what they were when this many names were hidden. Nothing may return past
    /// the present top frame until [`Machine::cover`] has been given the result.
    pub fn uncover(&mut self, shadows: usize) -> std::ops::Range<usize> {
        let range = shadows..self.state.names.shadows.len();
        range.clone().rev().for_each(|shadow| self.trade(shadow));
        range
    }

    /// Like [`Machine::uncover`], but trades only each name's outermost shadow, which is all that shows.
    pub fn uncover_slots(&mut self, shadows: usize) -> Vec<usize> {
        let (mut is_seen, mut outermost) = (Vec::new(), Vec::new());
        for (shadow, (name, _)) in self.state.names.shadows.iter().enumerate().skip(shadows) {
            if is_seen.len() <= name.index() {
                is_seen.resize(name.index() + 1, false);
            }
            if !mem::replace(&mut is_seen[name.index()], true) {
                outermost.push(shadow);
            }
        }
        outermost.iter().rev().for_each(|&shadow| self.trade(shadow));
        outermost
    }

    pub fn cover(&mut self, uncovered: impl IntoIterator<Item = usize>) {
        uncovered.into_iter().for_each(|shadow| self.trade(shadow));
    }

    /// Does something with the slots holding the global meanings.
    pub fn with_globals<T>(&mut self, action: impl FnOnce(&mut Machine) -> T) -> T {
        let uncovered = self.uncover_slots(0);
        let result = action(self);
        self.cover(uncovered);
        result
    }

    /// How many names are hidden as seen from the frame with this index.
    pub fn shadows_through(&self, index: usize) -> usize {
        let above = self.state.frames[index + 1..].iter().find(|frame| frame.is_call());
        above.map_or(self.state.names.shadows.len(), |frame| frame.shadows as usize)
    }

    /// The names that are local to a frame.
    pub fn locals_of(&self, index: usize) -> Vec<Symbol> {
        let frame = &self.state.frames[index];
        let Some(activation) = frame.activation().filter(|activation| activation.is_call()) else {
            return Vec::new();
        };
        let own = activation.locals().into_iter().flat_map(|locals| &locals.names);
        let own = own.filter(|(name, binding)| {
            binding.is_defined() && ![Symbol::SELF, Symbol::SELF_OPERATOR].contains(name)
        });
        let hidden = &self.state.names.shadows[frame.shadows as usize..self.shadows_through(index)];
        own.chain(hidden).map(|(name, _)| *name).collect()
    }
}
