//! Forms and controls as objects, for `'⎕' ⎕NEW` and dot notation.

use std::any::Any;
use std::rc::Rc;

use super::desktop;
use super::members::{self, Member};
use crate::array::{Reference, Value};
use crate::forms::{Class, Id};
use crate::machine::objects::{External, Object, ObjectKind, Sort};
use crate::machine::{Machine, Outcome};
use crate::runtime::{Effect, Error, ErrorKind, Result};

/// The object itself is in the state's forms.
struct Handle {
    id: Id,
    class: Class,
}

/// `F.OK` before `F.OK.New` has made it.
struct Unmade {
    form: Id,
    name: String,
}

fn add(machine: &mut Machine, external: impl External) -> Result<Reference> {
    machine.create(Object::new(ObjectKind::External(Rc::new(external))))
}

pub fn id_of(machine: &Machine, reference: Reference) -> Option<Id> {
    let external: &dyn Any = &**machine.state.heap.get(reference)?.external()?;
    external.downcast_ref::<Handle>().map(|handle| handle.id)
}

/// The same one each time, for as long as anything holds it.
pub fn reference(machine: &mut Machine, id: Id) -> Result<Value> {
    let (class, known) = machine.state.forms.get(id).map(|object| (object.class, object.reference))?;
    if id_of(machine, known) == Some(id) {
        return Ok(known.into());
    }
    let made = add(machine, Handle { id, class })?;
    desktop(machine).get_mut(id)?.reference = made;
    Ok(made.into())
}

/// `'⎕' ⎕NEW`
pub fn new(machine: &mut Machine, class: &str, settings: &Value) -> Result<Value> {
    if machine.state.forms.all().count() % 1000 == 999 {
        delete_forgotten(machine);
    }
    let argument = Value::vector([class.into()].into_iter().chain(settings.items()).collect::<Vec<Value>>())?;
    let id = members::create(machine, None, None, &argument, true)?;
    reference(machine, id)
}

/// Deletes those that `⎕NEW` made, and to which nothing refers any more.
pub fn delete_forgotten(machine: &mut Machine) {
    let nameless = |machine: &Machine| -> Vec<(Id, Reference)> {
        machine
            .state
            .forms
            .children(None)
            .filter(|it| it.name.starts_with('⎕'))
            .map(|it| (it.id, it.reference))
            .collect()
    };
    if nameless(machine).is_empty() {
        return;
    }
    machine.collect_garbage();
    for (id, reference) in nameless(machine) {
        if id_of(machine, reference) != Some(id) {
            desktop(machine).delete(id);
        }
    }
}

impl External for Handle {
    fn class_name(&self) -> String {
        format!("⎕:{}", self.class.name())
    }

    fn effect(&self) -> Effect {
        Effect::Workspace
    }

    fn sort_of(&self, name: &str) -> Result<Option<Sort>> {
        Ok(Some(match self.member(name) {
            Some(Member::Method { takes_argument: true, .. }) => Sort::Method,
            _ => Sort::Value,
        }))
    }

    fn call(
        &self,
        machine: &mut Machine,
        _: Reference,
        name: &str,
        argument: Option<&Value>,
        _: bool,
    ) -> Result<Outcome> {
        match machine.state.forms.child(Some(self.id), name) {
            Some(child) => reference(machine, child).map(Outcome::from),
            None if self.class == Class::Form
                && self.member(name).is_none()
                && name.starts_with(char::is_uppercase) =>
            {
                add(machine, Unmade { form: self.id, name: name.into() })
                    .map(|unmade| Value::from(unmade).into())
            }
            None => members::apply(machine, self.id, name, argument),
        }
    }

    fn set(&self, machine: &mut Machine, _: Reference, name: &str, value: &Value) -> Result<()> {
        members::set(machine, self.id, name, value)
    }

    fn members(&self, kind: i64, _: bool) -> Result<Vec<String>> {
        Ok(members::names(self.class, kind))
    }
}

impl Handle {
    /// Here case counts, so that a form can have a control called `Name`.
    fn member(&self, name: &str) -> Option<Member> {
        let is_exact = [members::PROPERTY, members::METHOD, members::EVENT]
            .iter()
            .any(|&kind| members::names(self.class, kind).iter().any(|own| own == name));
        members::member(self.class, name).ok().filter(|_| is_exact)
    }
}

impl Unmade {
    fn absent(&self) -> Error {
        Error::new(
            ErrorKind::Value,
            format!("the form has no control {0}; {0}.New and a class makes one", self.name),
        )
    }
}

impl External for Unmade {
    fn class_name(&self) -> String {
        format!("⎕:no control {}", self.name)
    }

    fn effect(&self) -> Effect {
        Effect::Workspace
    }

    fn sort_of(&self, name: &str) -> Result<Option<Sort>> {
        if ["New", "Create"].contains(&name) { Ok(Some(Sort::Method)) } else { Err(self.absent()) }
    }

    fn call(
        &self,
        machine: &mut Machine,
        _: Reference,
        name: &str,
        class: Option<&Value>,
        _: bool,
    ) -> Result<Outcome> {
        let class = self.sort_of(name).and_then(|_| class.ok_or_else(|| self.absent()))?;
        members::create(machine, Some(self.form), Some(&self.name), class, name == "New")
            .map(|_| Outcome::Nothing)
    }

    fn set(&self, _: &mut Machine, _: Reference, _: &str, _: &Value) -> Result<()> {
        Err(self.absent())
    }

    fn members(&self, _: i64, _: bool) -> Result<Vec<String>> {
        Err(self.absent())
    }
}
