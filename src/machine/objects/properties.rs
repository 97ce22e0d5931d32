//! Assigning to properties.

use super::members::{Found, Place, share};
use super::{Declaration, Heap, Member, Resolved};
use crate::array::{Reference, Value};
use crate::machine::code::{Op, Portion};
use crate::machine::updates::{labelled_items, modify_array, select_items};
use crate::machine::{Binding, Machine, Outcome, State};
use crate::primitives::structural;
use crate::runtime::{Error, ErrorKind, Result, Settings, interrupt};
use crate::syntax::{Class, Symbol};

/// An object that keeps the value of a property, and the default if it has yet to be given one.
pub struct Store {
    keeper: Reference,
    default: Option<Value>,
}

impl Heap {
    /// Where a member's value is kept, or why it cannot be assigned to.
    #[inline]
    pub(in crate::machine) fn store(&self, found: Found<'_>, name: Symbol) -> Result<Store> {
        let Found { holder, object, declared } = found;
        let keeper = match declared.declaration {
            Declaration::Property if object.is_instance() => holder,
            Declaration::ClassWide => self.class_reference(declared.owner),
            _ => return Err(unassignable(found, name)),
        };
        let is_assigned = self.get(keeper).is_some_and(|keeper| keeper.value(name).is_some());
        Ok(Store { keeper, default: declared.binding.array().filter(|_| !is_assigned).cloned() })
    }

    #[inline]
    pub(in crate::machine) fn set(&mut self, store: &Store, name: Symbol, value: Value) {
        let Some(keeper) = self.get_mut(store.keeper) else { return };
        match keeper.values.iter_mut().find(|(own, _)| *own == name) {
            Some((_, binding)) => *binding = Binding::Array(value),
            None => keeper.values.push((name, Binding::Array(value))),
        }
    }

    /// A property, to be changed in place. `None` if it has no value.
    pub(in crate::machine) fn lend(&mut self, mut store: Store, name: Symbol) -> Option<&mut Value> {
        if let Some(default) = store.default.take() {
            self.set(&store, name, default);
        }
        match self.get_mut(store.keeper)?.values.iter_mut().find(|(own, _)| *own == name)? {
            (_, Binding::Array(array)) => Some(array),
            _ => None,
        }
    }
}

#[cold]
fn unassignable(found: Found<'_>, name: Symbol) -> Error {
    match found.declared.declaration {
        Declaration::Method(_) => {
            Error::new(ErrorKind::NameClass, format!("{name} is a method, and cannot be assigned to"))
        }
        Declaration::ReadOnly => Error::domain(format!("the property {name} is read-only")),
        _ => Error::domain(format!(
            "{name} belongs to each instance of {}, and there is none here",
            found.declared.owner
        )),
    }
}

impl State {
    /// [`State::change`] for a bare name that is a property.
    #[inline(never)]
    pub(in crate::machine) fn lend_bare(
        &mut self,
        scope: Option<u32>,
        name: Symbol,
    ) -> Option<(&Settings, &[Value], &mut Value)> {
        let store = self.heap.store(self.bare_member(scope, name)?, name).ok();
        // A default is not copied for what may be only a look.
        let store = store.filter(|store| store.default.is_none() && !self.names.slot(name).is_special)?;
        Some((&self.settings, &self.values, self.heap.lend(store, name)?))
    }
}

impl Machine {
    /// The property of an object, or of each of an array of them. `member` has no object of its own.
    fn property(&mut self, objects: &Value, member: Member) -> Result<Value> {
        let member = match objects {
            &Value::Reference(object) => Member { object, ..member },
            Value::Array(_) => {
                interrupt::poll()?;
                let items: Vec<Value> =
                    objects.items().map(|it| self.property(&it, member)).collect::<Result<_>>()?;
                return Value::new(objects.shape(), items);
            }
            _ => return Err(member.needs_object(objects)),
        };
        let resolved = self.resolve(&member)?;
        if !matches!(resolved, Resolved::Method(..) | Resolved::System(_))
            && let Outcome::Value(value) | Outcome::Shy(value) =
                self.call_member(&member, &resolved, None, objects)?
        {
            return Ok(value);
        }
        Err(Error::new(
            ErrorKind::NameClass,
            format!("{} is a method, and cannot be assigned to", member.name),
        ))
    }

    fn set_each(&mut self, objects: &Value, member: Member, value: Value) -> Result<()> {
        let (name, object) = match objects {
            &Value::Reference(object) => (member.name, object),
            Value::Array(_) => {
                return objects.items().enumerate().try_for_each(|(turn, object)| {
                    interrupt::poll_at(turn)?;
                    self.set_each(&object, member, share(objects, &value, turn)?)
                });
            }
            _ => return Err(member.needs_object(objects)),
        };
        match self.place_of(&Member { object, ..member })? {
            Place::External(external, holder) => external.clone().set(self, holder, &name.text(), &value),
            Place::Internal(found) => {
                let store = self.state.heap.store(found, name)?;
                self.state.heap.set(&store, name, value);
                Ok(())
            }
        }
    }

    /// Assigns to the property of an object, or of each of an array of them, as a method of `caller` would.
    pub fn set_property(
        &mut self,
        objects: &Value,
        name: Symbol,
        caller: Reference,
        value: Value,
    ) -> Result<()> {
        let before = (!objects.is_simple_scalar()).then(|| self.state.heap.clone());
        let outcome = self.set_each(objects, Member { caller, ..Member::unbound(name, Class::Array) }, value);
        // An external object may have made others meanwhile, whose numbers must stay taken.
        if let Some(before) = before.filter(|before| outcome.is_err() && before.last == self.state.heap.last)
        {
            self.state.heap = before;
        }
        outcome
    }

    /// Where a single object written in APL keeps a property.
    fn store_of(&self, objects: &Value, member: Member) -> Option<Store> {
        let object = objects
            .as_reference()
            .filter(|&it| self.state.heap.get(it).is_some_and(|it| it.mixins.is_empty()))?;
        let found = self.state.heap.find(object, member.name)?;
        self.state
            .heap
            .store(found, member.name)
            .ok()
            .filter(|_| self.state.heap.is_open_to(found.declared, member.caller))
    }

    fn update_property(
        &mut self,
        objects: &Value,
        member: Member,
        change: impl Fn(&Settings, &mut Value) -> Result<()>,
    ) -> Result<()> {
        if let Some(array) =
            self.store_of(objects, member).and_then(|store| self.state.heap.lend(store, member.name))
        {
            return change(&self.state.settings, array);
        }
        let mut array = self.property(objects, member)?;
        change(self.settings(), &mut array)?;
        self.set_property(objects, member.name, member.caller, array)
    }

    /// The instructions for properties. The stack has a value, the objects, and what locates the portion.
    pub(in crate::machine) fn run_on_property(&mut self, op: &Op, scope: Option<u32>) -> Result<()> {
        let (&Op::SetProperty(name, portion)
        | &Op::Property(name, portion)
        | &Op::ModifyProperty(name, portion, _)) = op
        else {
            unreachable!("it is given only these")
        };
        let member = Member { caller: self.state.this(scope), ..Member::unbound(name, Class::Array) };
        let (count, values) = (portion.locators() as usize, &self.state.values);
        let top = |depth: usize| values[values.len() - 1 - depth].clone();
        let (objects, new, located) = (top(count), top(count + 1), (count > 0).then(|| top(0)));
        let indices = if let Portion::Items(indices) = portion { Some(indices.on_top(values)) } else { None };
        let labels = matches!(portion, Portion::Selected(_)).then(|| top(1));
        match (op, portion, indices.as_deref(), labels.zip(located)) {
            (Op::Property(..), .., selection) => {
                let array = self.property(&objects, member)?;
                let part = match (&indices, selection) {
                    (Some(indices), _) => structural::index(self.settings(), &array, indices)?,
                    (_, Some((_, selected))) => labelled_items(&array, &selected)?,
                    _ => array,
                };
                self.state.values.truncate(self.state.values.len() - count - 1);
                self.state.values.push(part);
                return Ok(());
            }
            (&Op::ModifyProperty(.., skip), _, indices, _) => {
                let function = self.state.functions.last().filter(|function| function.is_pure()).cloned();
                let store = self.store_of(&objects, member);
                let lent = function.zip(store.and_then(|store| self.state.heap.lend(store, name)));
                let Some((function, array)) = lent else { return Ok(()) };
                if !modify_array(&self.state.settings, &function, (name, array), indices, &new)? {
                    return Ok(());
                }
                self.state.functions.pop();
                self.state.top().pc += skip;
            }
            (_, _, Some(indices), _) => self.update_property(&objects, member, |settings, array| {
                structural::assign_indexed(settings, array, indices, &new)
            })?,
            (_, Portion::Selected(selects), _, Some((labels, selected))) => {
                self.update_property(&objects, member, |settings, array| {
                    select_items(settings, array, selects, [&labels, &selected], &new)
                })?
            }
            _ => self.set_property(&objects, name, member.caller, new)?,
        }
        self.state.values.truncate(self.state.values.len() - count - 1);
        Ok(())
    }
}
