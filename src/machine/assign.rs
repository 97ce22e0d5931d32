//! The forms of assignment. One that fails has changed nothing.

use std::rc::Rc;

use super::code::Op;
use super::names::control_of;
use super::updates::{below_top, labelled_items, select_items};
use super::{Binding, Definition, Function, Machine, Outcome, Program, Properties, State, Use};
use crate::array::Value;
use crate::primitives::structural;
use crate::runtime::{Error, ErrorKind, Result, Settings};
use crate::syntax::Symbol;
use crate::syntax::tree::Pattern;

fn wrong_class(cause: String) -> Error {
    Error::new(ErrorKind::NameClass, cause)
}

impl Machine {
    /// Assigns the top array to a name, unless there is more to it than storing.
    #[inline(always)]
    pub(super) fn assign_plainly(&mut self, scope: Option<u32>, name: Symbol) -> bool {
        let (inner, scope) = (scope, self.state.dfn_scope(scope));
        if inner != scope && self.state.bare_member(inner, name).is_some() {
            return false;
        }
        let State { names, values, .. } = &mut self.state;
        let (slot, Some(value)) = (names.slot(name), values.last()) else { return false };
        match (&mut slot.binding, scope) {
            _ if slot.is_special => return false,
            (Binding::Array(old), None) => *old = value.clone(),
            (unset @ Binding::Undefined, None) if !name.is_dfn_name() => {
                *unset = Binding::Array(value.clone())
            }
            (_, None) => return false,
            (_, Some(_)) => {
                let new = Binding::Array(value.clone());
                self.bind(scope, name, new);
            }
        }
        true
    }

    pub(super) fn run_assignment(&mut self, op: &Op, scope: Option<u32>) -> Result<()> {
        let value = |machine: &Machine, depth: usize| below_top(&machine.state.values, depth).clone();
        let used = match op {
            Op::Assign { name, is_outer } => {
                self.assign(scope, *name, *is_outer, value(self, 0)).map(|()| 0)?
            }
            Op::AssignList { pattern, is_outer } => {
                self.assign_list(scope, pattern, *is_outer, &value(self, 0)).map(|()| 0)?
            }
            Op::AssignFunction(name) => self.assign_function(scope, *name).map(|()| 0)?,
            Op::AssignIndexed(name, indices) => {
                let count = indices.given.count_ones() as usize;
                let (indices, new) = (indices.on_top(&self.state.values), value(self, count));
                self.update(scope, *name, |settings, array| {
                    structural::assign_indexed(settings, array, &indices, &new)
                })?;
                count
            }
            Op::AssignPicked(name) => {
                let (path, new) = (value(self, 0), value(self, 1));
                self.update(scope, *name, |settings, array| {
                    structural::assign_picked(settings, array, &path, &new)
                })?;
                1
            }
            Op::AssignSelected(name, selects) => {
                let (selected, labels, new) = (value(self, 0), value(self, 1), value(self, 2));
                self.update(scope, *name, |settings, array| {
                    select_items(settings, array, *selects, [&labels, &selected], &new)
                })?;
                2
            }
            Op::Labels(name) => {
                let labels = structural::label(&self.variable(scope, *name)?)?;
                self.state.values.push(labels);
                0
            }
            Op::Labelled(name, depth) => {
                let items = labelled_items(&self.variable(scope, *name)?, &value(self, *depth as usize))?;
                self.state.values.push(items);
                0
            }
            Op::Label => {
                let labels = structural::label(&value(self, 0))?;
                self.state.values.pop();
                self.state.values.push(labels);
                0
            }
            &Op::Share(at, count) => {
                let whole = value(self, 0);
                check_shares(&whole, count as usize)?;
                self.state.values.push(whole.item((at as usize).min(whole.len() - 1)));
                0
            }
            _ => unreachable!("every other instruction is run by the loop"),
        };
        self.state.values.truncate(self.state.values.len() - used);
        Ok(())
    }

    /// The value of a name whose parts are to be assigned to.
    pub fn variable(&mut self, scope: Option<u32>, name: Symbol) -> Result<Value> {
        match self.state.lookup(scope, name) {
            Binding::Array(array) => Ok(array.clone()),
            Binding::Shared(shared) => self.read_shared(name, &shared.clone()),
            Binding::Undefined => self.control_lines(name).ok_or_else(|| self.undefined(name)),
            &Binding::Function(Function::System(entry)) if entry.setting().is_some() => {
                match self.read_system(name, entry)? {
                    Outcome::Value(value) => Ok(value),
                    _ => Err(self.undefined(name)),
                }
            }
            _ => Err(wrong_class(format!("{name} is not a variable"))),
        }
    }

    /// Changes a variable where it is found, in place if nothing has to see its old value.
    pub fn update(
        &mut self,
        scope: Option<u32>,
        name: Symbol,
        change: impl Fn(&Settings, &mut Value) -> Result<()>,
    ) -> Result<()> {
        if let Some(outcome) = self.state.change(scope, name, |settings, _, array| change(settings, array)) {
            return outcome;
        }
        let mut array = self.variable(scope, name)?;
        change(self.settings(), &mut array)?;
        self.assign(scope, name, true, array)
    }

    fn check_assignable(&self, holder: Option<u32>, name: Symbol) -> Result<()> {
        match self.state.names.get(name) {
            Binding::Undefined if name.is_system() => Err(self.undefined(name)),
            Binding::Function(Function::System(entry))
                if name.is_system() && entry.class() == crate::syntax::Class::Array =>
            {
                Ok(())
            }
            _ if holder.is_some() && !name.is_system() => Ok(()),
            _ if name.is_dfn_name() => Err(wrong_class(format!("{name} has a meaning only inside a dfn"))),
            Binding::Class(_) => Err(wrong_class(format!("{name} is a class, and cannot be assigned to"))),
            Binding::Group(_) => Err(wrong_class(format!("{name} is a group; )GROUP {name} disperses it"))),
            Binding::Label(_) => Err(wrong_class(format!("{name} is a label, and cannot be assigned to"))),
            Binding::Function(_) => {
                Err(wrong_class(format!("{name} is a function or operator, and cannot be given an array")))
            }
            _ => Ok(()),
        }
    }

    /// Gives a name an array. In a dfn that makes it local, unless `is_outer`.
    pub fn assign(&mut self, scope: Option<u32>, name: Symbol, is_outer: bool, value: Value) -> Result<()> {
        let holder = if is_outer { self.state.holder(scope, name) } else { self.state.dfn_scope(scope) };
        if let Some(member) = self.state.bare_member(scope, name).filter(|_| holder.is_none()) {
            let store = self.state.heap.store(member, name)?;
            if self.state.names.slot(name).is_special {
                self.note_change(name, self.state.lookup(scope, name).array().cloned(), &value);
            }
            self.state.heap.set(&store, name, value);
            return Ok(());
        }
        self.check_assignable(holder, name)?;
        if self.write_shared(holder, name, &value)? {
            return Ok(());
        }
        if self.state.names.slot(name).is_special {
            if let &Binding::Function(Function::System(entry)) = self.state.names.get(name)
                && name.is_system()
            {
                self.permit(entry.effect, entry.name)?;
                return self.assign_system(scope, name, &entry.usage, value);
            }
            if self.set_control_lines(name, &value)? {
                return Ok(());
            }
            self.note_change(name, self.state.lookup(scope, name).array().cloned(), &value);
        }
        self.bind(holder, name, Binding::Array(value));
        Ok(())
    }

    fn assign_system(&mut self, scope: Option<u32>, name: Symbol, usage: &Use, value: Value) -> Result<()> {
        if let Use::Port { write, .. } = usage {
            return write(self, &value);
        }
        let value = if let Use::Checked(checks) = usage { (checks.admit)(self, &value)? } else { value };
        self.note_change(name, self.setting(name), &value);
        // A dfn's change lasts until it returns. It can hide a name only while it is the innermost call.
        let dfn = self
            .state
            .dfn_scope(scope)
            .map(|index| index as usize)
            .filter(|&index| self.state.innermost_call() == Some(index));
        if dfn.is_some_and(|index| !self.locals_of(index).contains(&name)) {
            self.hide(name, Binding::Array(value));
        } else {
            self.exchange(name, Binding::Array(value));
        }
        Ok(())
    }

    pub(super) fn assign_list(
        &mut self,
        scope: Option<u32>,
        pattern: &Pattern,
        is_outer: bool,
        value: &Value,
    ) -> Result<()> {
        let mut pairs = Vec::new();
        distribute(pattern, value, &mut pairs)?;
        let holder = self.state.dfn_scope(scope);
        pairs.iter().try_for_each(|&(name, _)| match self.state.bare_member(scope, name) {
            Some(member) if holder.is_none() => self.state.heap.store(member, name).map(drop),
            _ => self.check_assignable(holder, name),
        })?;
        pairs.into_iter().try_for_each(|(name, item)| self.assign(scope, name, is_outer, item))
    }

    fn assign_function(&mut self, scope: Option<u32>, name: Symbol) -> Result<()> {
        let mut function = self.state.functions[self.state.functions.len() - 1].clone();
        if self.state.dfn_scope(scope).is_none() {
            if self.state.bare_member(scope, name).is_some() {
                return Err(wrong_class(format!(
                    "{name} is a member of this object, and cannot be given a function"
                )));
            }
            if self.state.names.get(name).blueprint().is_some() {
                return Err(wrong_class(format!(
                    "{name} is a class; erase it before giving its name to a function"
                )));
            }
            if name.is_dfn_name()
                || matches!(
                    self.state.names.get(name),
                    Binding::Array(_) | Binding::Label(_) | Binding::Group(_) | Binding::Shared(_)
                )
            {
                return Err(wrong_class(format!(
                    "{name} is an array; erase it before giving its name to a function"
                )));
            }
            // A typed dfn gets a text of its own, which can be edited, stopped in and saved.
            if let Function::Dfn(closure) = &function
                && closure.program.name.is_none()
                && closure.parent.is_none()
            {
                let text = format!("{name}←{}", closure.text());
                let program = Program::of_function(&text).map_err(|fault| fault.error)?;
                function = Function::Defined(Definition::new(program, Properties::default()));
            }
        }
        self.bind(scope, name, Binding::Function(function));
        Ok(())
    }

    /// The definition that `T∆F` or `S∆F` is about, and whether it is the trace.
    fn controlled(&self, name: Symbol) -> Option<(Rc<Definition>, bool)> {
        let text = name.text();
        let (function, is_trace) = control_of(&text)?;
        Some((self.definition_of(Symbol::new(function))?.clone(), is_trace))
    }

    pub(super) fn control_lines(&self, name: Symbol) -> Option<Value> {
        let (definition, is_trace) = self.controlled(name)?;
        Some(definition.marked_lines(is_trace))
    }

    fn set_control_lines(&mut self, name: Symbol, lines: &Value) -> Result<bool> {
        let Some((definition, is_trace)) = self.controlled(name) else { return Ok(false) };
        self.mark_lines(&definition, is_trace, lines).map(|()| true)
    }
}

fn distribute(pattern: &Pattern, value: &Value, pairs: &mut Vec<(Symbol, Value)>) -> Result<()> {
    let parts = match pattern {
        Pattern::Name(name) => {
            pairs.push((*name, value.clone()));
            return Ok(());
        }
        Pattern::List(parts) => parts,
    };
    check_shares(value, parts.len())?;
    let mut parts = parts.iter().enumerate();
    parts.try_for_each(|(at, part)| distribute(part, &value.item(at.min(value.len() - 1)), pairs))
}

/// Whether an array has an item for each of this many names, or one for them all.
fn check_shares(value: &Value, count: usize) -> Result<()> {
    if value.rank() > 1 {
        return Err(Error::rank(format!("names take the items of a vector, not of {}", value.describe())));
    }
    if value.len() != 1 && value.len() != count {
        return Err(Error::length(format!("there are {count} names for {} items", value.len())));
    }
    Ok(())
}
