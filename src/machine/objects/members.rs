//! Finding a member: by its bare name inside a method, or through a reference.

use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use super::{Declaration, Declared, External, Heap, Object};
use crate::array::{Reference, Value, shape_text};
use crate::machine::operators::{MEMBER, Next, Operator, Task};
use crate::machine::{Activation, Binding, Definition, Function, Item, Machine, Outcome, State, SystemName};
use crate::runtime::{Error, ErrorKind, Result, Settings};
use crate::syntax::{Class, Symbol};

/// A member of an object, as a function. It is looked up each time that it is called.
#[derive(Clone, Copy)]
pub struct Member {
    pub object: Reference,
    pub name: Symbol,
    pub class: Class,
    /// The object whose method named it, which decides what is private to it.
    pub caller: Reference,
    /// `⎕REF` follows it.
    pub keeps_reference: bool,
}

/// A member of an object that is written in APL.
#[derive(Clone, Copy)]
pub struct Found<'a> {
    /// The object itself, or one of its mixins.
    pub holder: Reference,
    pub object: &'a Object,
    pub declared: &'a Declared,
}

pub enum Resolved {
    Property(Value),
    /// With the object that it is to run in.
    Method(Rc<Definition>, Reference),
    System(&'static SystemName),
    External(Rc<dyn External>, Reference),
}

impl Member {
    pub fn unbound(name: Symbol, class: Class) -> Member {
        Member { object: Reference::NULL, name, class, caller: Reference::NULL, keeps_reference: false }
    }

    /// This member of an object, or of each of an array of them.
    pub fn of(self, objects: &Value) -> Result<Function> {
        let function = |object: Reference| Function::Member(Rc::new(Member { object, ..self }));
        match (objects, Operator::hidden(MEMBER)) {
            (&Value::Reference(object), _) => Ok(function(object)),
            (Value::Array(_), Some(operator)) if matches!(self.class, Class::Array | Class::Function) => {
                let operands =
                    smallvec![Item::Array(objects.clone()), Item::Function(function(Reference::NULL))];
                Function::derive(Function::Operator(operator), operands)
            }
            (Value::Array(_), _) => {
                Err(Error::rank(format!("the operator {} needs a single object", self.name)))
            }
            _ => Err(self.needs_object(objects)),
        }
    }

    #[cold]
    pub(super) fn needs_object(self, found: &Value) -> Error {
        Error::domain(format!(
            ".{} needs an object or class on its left, not {}",
            self.name,
            found.describe()
        ))
    }
}

/// The steps of a member of an array of objects. The arguments are paired with them as by `¨`.
pub fn each_object(_: &Settings, task: &mut Task) -> Result<Next> {
    task.collect()?;
    let derived = task.derived.clone();
    let [Item::Array(objects), Item::Function(Function::Member(member))] = &derived.operands[..] else {
        return Err(Error::domain("a member has lost its objects"));
    };
    task.turns = objects.len();
    if objects.is_empty() {
        return Value::empty(objects.shape(), &Value::Int(0)).map(Next::Done);
    } else if task.turn >= task.turns {
        return task.done(objects.shape());
    }
    let argument = |array: &Value| share(objects, array, task.turn);
    Ok(Next::Call(
        member.of(&objects.item(task.turn))?,
        task.left.as_ref().map(argument).transpose()?,
        argument(&task.right)?,
    ))
}

/// The part of an array that goes to one of some objects.
pub(super) fn share(objects: &Value, array: &Value, turn: usize) -> Result<Value> {
    match array.len() {
        _ if array.shape() == objects.shape() => Ok(array.item(turn)),
        1 => Ok(array.item(0)),
        _ if objects.len() == 1 => Ok(array.clone()),
        _ => {
            let (objects_shape, shape) = (shape_text(objects.shape()), shape_text(array.shape()));
            let cause = format!(
                "the objects have shape {objects_shape} and their values {shape}; ⊂ gives one to all"
            );
            Err(if objects.rank() == array.rank() { Error::length(cause) } else { Error::rank(cause) })
        }
    }
}

impl Heap {
    /// An object and then its mixins, each followed by its own.
    pub fn search_order(&self, reference: Reference) -> impl Iterator<Item = (Reference, &Object)> {
        let mut waiting: SmallVec<[Reference; 4]> = smallvec![reference];
        std::iter::from_fn(move || {
            let (reference, object) =
                std::iter::from_fn(|| waiting.pop()).find_map(|next| Some((next, self.get(next)?)))?;
            waiting.extend(object.mixins.iter().rev().copied().filter(|&mixin| mixin > reference));
            Some((reference, object))
        })
    }

    #[inline]
    fn declared_in<'a>(&'a self, holder: Reference, object: &'a Object, name: Symbol) -> Option<Found<'a>> {
        Some(Found { holder, object, declared: self.members(object.class()?)?.get(&name)? })
    }

    /// One of an object's own members, or else a public one of a mixin.
    #[inline]
    pub fn find(&self, reference: Reference, name: Symbol) -> Option<Found<'_>> {
        self.declared_in(reference, self.get(reference)?, name).or_else(|| {
            let mixins = self.search_order(reference).skip(1);
            mixins
                .filter_map(|(mixin, object)| self.declared_in(mixin, object, name))
                .find(|it| !it.declared.is_private)
        })
    }

    /// Every member that [`Heap::find`] finds, in order of name.
    pub fn all_members(&self, reference: Reference) -> Vec<(Symbol, Found<'_>)> {
        let classes = self.search_order(reference).filter_map(|(_, object)| self.members(object.class()?));
        let mut names: Vec<Symbol> = classes.flat_map(|members| members.keys().copied()).collect();
        names.sort_by_cached_key(|name| name.text());
        names.dedup();
        names.into_iter().filter_map(|name| Some((name, self.find(reference, name)?))).collect()
    }

    /// What a member means now.
    #[inline]
    pub fn binding<'a>(&'a self, found: Found<'a>, name: Symbol) -> &'a Binding {
        let assigned = match found.declared.declaration {
            Declaration::Property => found.object.value(name),
            Declaration::ClassWide => {
                self.get(self.class_reference(found.declared.owner)).and_then(|it| it.value(name))
            }
            _ => None,
        };
        assigned.unwrap_or(&found.declared.binding)
    }

    pub fn is_open_to(&self, declared: &Declared, caller: Reference) -> bool {
        !declared.is_private
            || self.get(caller).is_some_and(|caller| self.descends(caller.class(), declared.owner))
    }
}

/// Where a member that is named after a dot lies.
pub(super) enum Place<'a> {
    Internal(Found<'a>),
    External(&'a Rc<dyn External>, Reference),
}

impl State {
    /// The frame of the method that a scope lies in.
    #[inline]
    pub fn method_frame(&self, mut scope: Option<u32>) -> Option<&Activation> {
        loop {
            let activation = self.frames[scope? as usize].activation()?;
            if activation.this != Reference::NULL {
                return Some(activation);
            }
            scope = activation.locals()?.parent;
        }
    }

    /// The object of that method. Null outside one.
    #[inline]
    pub fn this(&self, scope: Option<u32>) -> Reference {
        self.method_frame(scope).map_or(Reference::NULL, |method| method.this)
    }

    /// The member that a bare name stands for, unless a dfn has a local of that name.
    #[inline(always)]
    pub fn bare_member(&self, scope: Option<u32>, name: Symbol) -> Option<Found<'_>> {
        if scope.is_some() && self.heap.has_members() { self.find_bare(scope, name) } else { None }
    }

    #[inline(never)]
    fn find_bare(&self, scope: Option<u32>, name: Symbol) -> Option<Found<'_>> {
        self.heap.is_member_name(name).then(|| self.heap.find(self.method_frame(scope)?.this, name))?
    }

    /// A function that has been loaded by its name. A method gets the object that it was found in.
    pub(in crate::machine) fn with_this(&self, scope: Option<u32>, function: &Function) -> Function {
        match function {
            Function::Member(member) if member.object == Reference::NULL => {
                let this = self.this(scope);
                Function::Member(Rc::new(Member { object: this, caller: this, ..**member }))
            }
            _ => function.clone(),
        }
    }

    pub(super) fn system_method(&self, name: Symbol) -> Option<&'static SystemName> {
        match self.names.get(name) {
            Binding::Function(Function::System(entry)) if entry.method().is_some() && name.is_system() => {
                Some(entry)
            }
            _ => None,
        }
    }

    /// The class that a name after a dot is taken to have until its object is known.
    pub fn likely_class_of_member(&self, name: Symbol) -> Class {
        let system = self.system_method(name).and_then(SystemName::method);
        system.map_or_else(|| self.heap.likely_class(name), |method| method.class())
    }
}

impl Machine {
    pub(super) fn place_of(&self, member: &Member) -> Result<Place<'_>> {
        let (heap, name) = (&self.state.heap, member.name);
        let Some(own) = heap.get(member.object) else {
            return Err(Error::new(ErrorKind::Value, format!("the null object has no member {name}")));
        };
        for (holder, object) in heap.search_order(member.object) {
            let is_own = holder == member.object;
            if let Some(external) = object.external() {
                self.permit(external.effect(), &external.class_name())?;
                if is_own || external.sort_of(&name.text())?.is_some() {
                    return Ok(Place::External(external, holder));
                }
            }
            match heap.declared_in(holder, object, name) {
                Some(found)
                    if !found.declared.is_private
                        || is_own && heap.is_open_to(found.declared, member.caller) =>
                {
                    return Ok(Place::Internal(found));
                }
                Some(found) if is_own => {
                    return Err(Error::new(
                        ErrorKind::Value,
                        format!("{name} is private to {}", found.declared.owner),
                    ));
                }
                _ => {}
            }
        }
        Err(self.no_member(own, member))
    }

    #[cold]
    pub(super) fn no_member(&self, object: &Object, member: &Member) -> Error {
        let (heap, wanted) = (&self.state.heap, member.name.text().to_lowercase());
        let open = heap
            .all_members(member.object)
            .into_iter()
            .filter(|(_, it)| heap.is_open_to(it.declared, member.caller));
        let near = open.map(|(name, _)| name).find(|name| {
            wanted.len() < 100
                && strsim::osa_distance(&name.text().to_lowercase(), &wanted) <= (wanted.len() / 3).min(2)
        });
        let advice = near.map_or_else(String::new, |near| format!("; did you mean {near}?"));
        Error::new(ErrorKind::Value, format!("{} has no member {}{advice}", object.class_name(), member.name))
    }

    pub(in crate::machine) fn resolve(&self, member: &Member) -> Result<Resolved> {
        if let Some(entry) = self.state.system_method(member.name) {
            return Ok(Resolved::System(entry));
        }
        let (heap, name) = (&self.state.heap, member.name);
        let found = match self.place_of(member)? {
            Place::External(external, holder) => return Ok(Resolved::External(external.clone(), holder)),
            Place::Internal(found) => found,
        };
        let Declaration::Method(definition) = &found.declared.declaration else {
            let unset =
                || Error::new(ErrorKind::Value, format!("the property {name} has not been given a value"));
            return heap.binding(found, name).array().cloned().map(Resolved::Property).ok_or_else(unset);
        };
        // `⎕BASE.F` names a class, and runs its F in the caller's object.
        let is_inherited = !found.object.is_instance()
            && heap
                .get(member.caller)
                .zip(found.object.class())
                .is_some_and(|(it, class)| heap.descends(it.class(), class));
        Ok(Resolved::Method(definition.clone(), if is_inherited { member.caller } else { found.holder }))
    }

    /// Calls a member that needs no frame. One that takes no arguments passes over `right`.
    pub(in crate::machine) fn call_member(
        &mut self,
        member: &Member,
        resolved: &Resolved,
        left: Option<&Value>,
        right: &Value,
    ) -> Result<Outcome> {
        let (name, right) = (member.name, Some(right).filter(|_| member.class != Class::Array));
        match resolved {
            Resolved::Property(value) if right.is_none() => Ok(value.clone().into()),
            Resolved::System(entry) => self.call_system_method(entry, member.object, left, right),
            Resolved::External(..) if left.is_some() => {
                Err(Error::valence(format!("{name} takes no left argument")))
            }
            Resolved::External(external, holder) => {
                external.call(self, *holder, &name.text(), right, member.keeps_reference)
            }
            _ => Err(Error::new(
                ErrorKind::NameClass,
                format!("{name} is a property here, and takes no arguments"),
            )),
        }
    }
}
