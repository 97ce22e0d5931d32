//! The instruction for `.Name`.
//!
//! A statement is bound before the object is known. The name is taken for a function only if every
//! class that has it agrees, and otherwise for an array, since nothing on the right of an array is
//! applied too soon. If that proves wrong, the rest of the statement is bound again.

use super::members::Place;
use super::{Declaration, Member, Sort};
use crate::array::{Reference, Value, View};
use crate::machine::{Item, Machine, State};
use crate::runtime::{Error, Result};
use crate::syntax::tree::Dot;
use crate::syntax::{Class, Symbol};

impl State {
    /// A property that has a value and is open to the caller.
    #[inline]
    fn plain_property(&self, object: &Value, name: Symbol, caller: Reference) -> Option<&Value> {
        let reference = object.as_reference()?;
        let found = self.heap.find(reference, name).filter(|found| found.holder == reference)?;
        self.heap.binding(found, name).array().filter(|_| self.heap.is_open_to(found.declared, caller))
    }

    /// The same for an object, or for each of an array of them.
    fn plain_properties(&self, objects: &Value, name: Symbol, caller: Reference) -> Result<Option<Value>> {
        let View::Nested(items @ [first, ..]) = objects.view() else { return Ok(None) };
        let first = self.plain_property(first, name, caller);
        if first.is_none() || objects.is_simple_scalar() {
            return Ok(first.cloned());
        }
        let mut values = crate::runtime::memory::vec(items.len())?;
        values.extend(items.iter().map_while(|item| self.plain_property(item, name, caller).cloned()));
        (values.len() == items.len()).then(|| Value::new(objects.shape(), values)).transpose()
    }
}

impl Machine {
    /// The class of a member, going by the first object.
    fn class_of_member(&self, objects: &Value, member: Member, dot: Dot) -> Result<Class> {
        let mut first = objects.clone();
        while !first.is_simple_scalar() && !first.is_empty() {
            first = first.item(0);
        }
        let object = match first {
            _ if self.state.system_method(dot.name).is_some() => return Ok(dot.class),
            _ if dot.name.is_system() => {
                return Err(Error::syntax(format!("{} is not a system method", dot.name)));
            }
            Value::Reference(object) => object,
            Value::Array(_) => return Ok(dot.class),
            _ => return Err(member.needs_object(objects)),
        };
        let member = Member { object, ..member };
        Ok(match self.place_of(&member)? {
            Place::Internal(found) => match &found.declared.declaration {
                Declaration::Method(definition) => definition.class(),
                _ => Class::Array,
            },
            Place::External(external, _) => match external.sort_of(&dot.name.text())? {
                Some(Sort::Method) if dot.is_followed => Class::Function,
                Some(_) => Class::Array,
                None => return Err(self.no_member(self.state.heap.object(object)?, &member)),
            },
        })
    }

    /// Replaces the objects on top of the stack by their member.
    pub(in crate::machine) fn run_dot(&mut self, dot: Dot, scope: Option<u32>) -> Result<()> {
        let (objects, caller) =
            (self.state.values[self.state.values.len() - 1].clone(), self.state.this(scope));
        let is_data = || objects.as_reference().is_none() && &*dot.name.text() == "⎕VAL" && !objects.refers();
        let plain = match dot.class {
            Class::Array => self.state.plain_properties(&objects, dot.name, caller)?,
            _ => None,
        };
        if let Some(value) = plain.or_else(|| is_data().then(|| objects.clone())) {
            self.state.values.pop();
            self.state.values.push(value);
            self.state.top().pc += 1;
            return Ok(());
        }
        let member =
            Member { caller, keeps_reference: dot.keeps_reference, ..Member::unbound(dot.name, dot.class) };
        let class = self.class_of_member(&objects, member, dot)?;
        let function = Member { class, ..member }.of(&objects)?;
        match (class, class == dot.class) {
            (Class::Array, true) => return self.call_on_objects(&function, 1),
            (Class::Array, false) => {
                self.park_with(None);
                return self.call_on_objects(&function, 0);
            }
            (_, true) => {
                self.state.values.pop();
                self.state.functions.push(function);
                self.state.top().pc += 1;
            }
            (_, false) => self.park_with(Some(Item::Function(function))),
        }
        Ok(())
    }

    /// Parks the top frame with this as the value of its instruction, or else waiting for one.
    fn park_with(&mut self, item: Option<Item>) {
        let (index, (span, _)) = (self.state.frames.len() - 1, self.top_activation().focus());
        let mut progress = self.progress_of(index).unwrap_or_default();
        progress.computed.retain(|(inner, _)| !span.covers(*inner));
        progress.awaited = item.is_none().then_some(span);
        progress.computed.extend(item.map(|item| (span, item)));
        self.park(index, Some(progress));
    }
}
