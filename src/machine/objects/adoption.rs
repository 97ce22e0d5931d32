//! Bringing in classes and objects from another workspace, under new numbers.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::collection::Marker;
use super::{Member, Object, ObjectKind, ObjectTable};
use crate::array::{Memo, Reference, Value};
use crate::machine::{Binding, Derived, Function, Item, Machine};
use crate::runtime::Result;
use crate::syntax::Symbol;

/// What could not be brought in.
#[derive(Default)]
pub struct Losses {
    /// An object whose class is missing has become the null one.
    pub objects: bool,
    /// A class here has no place for a property.
    pub properties: bool,
}

#[derive(Default)]
struct Renumbering {
    numbers: HashMap<Reference, Reference>,
    arrays: Memo<Value>,
    functions: HashMap<*const Derived, Function>,
}

impl Renumbering {
    fn number(&self, old: Reference) -> Reference {
        self.numbers.get(&old).copied().unwrap_or(Reference::NULL)
    }

    fn value(&mut self, value: &Value) -> Result<Value> {
        let numbers = &self.numbers;
        value.map_references(&mut self.arrays, &mut |old| {
            numbers.get(&old).copied().unwrap_or(Reference::NULL)
        })
    }

    fn function(&mut self, function: &Function) -> Result<Function> {
        match function {
            Function::Member(member) => {
                let (object, caller) = (self.number(member.object), self.number(member.caller));
                Ok(Function::Member(Rc::new(Member { object, caller, ..**member })))
            }
            Function::Derived(derived) if let Some(done) = self.functions.get(&Rc::as_ptr(derived)) => {
                Ok(done.clone())
            }
            Function::Derived(derived) => {
                let operands = derived.operands.iter().map(|operand| match operand {
                    Item::Array(array) => self.value(array).map(Item::Array),
                    Item::Function(function) => self.function(function).map(Item::Function),
                });
                let operands = operands.collect::<Result<_>>()?;
                let new = Function::derive(self.function(&derived.operator)?, operands)?;
                self.functions.insert(Rc::as_ptr(derived), new.clone());
                Ok(new)
            }
            _ => Ok(function.clone()),
        }
    }

    fn binding(&mut self, binding: &Binding) -> Result<Binding> {
        match binding {
            Binding::Array(array) => self.value(array).map(Binding::Array),
            Binding::Function(function) => self.function(function).map(Binding::Function),
            _ => Ok(binding.clone()),
        }
    }
}

impl Machine {
    /// Takes out the classes whose parents are neither here nor among these, and gives each with its parent.
    pub fn drop_orphans(&self, bindings: &mut Vec<(Symbol, Binding)>) -> Vec<(Symbol, Symbol)> {
        let mut orphans = Vec::new();
        loop {
            let known = self.state.heap.blueprints().into_iter().map(|class| (class.name, class.parent));
            let mut parents: HashMap<Symbol, Option<Symbol>> = known.collect();
            for (name, binding) in bindings.iter() {
                match binding {
                    Binding::Class(class) => parents.insert(*name, class.parent),
                    _ => parents.remove(name),
                };
            }
            let is_rooted = |name: Symbol| {
                let line = std::iter::successors(Some(name), |name| *parents.get(name)?);
                line.take(parents.len()).any(|name| parents.get(&name) == Some(&None))
            };
            let count = orphans.len();
            bindings.retain(|(name, binding)| {
                let parent = if let Binding::Class(class) = binding { class.parent } else { None };
                let orphan = parent.filter(|_| !is_rooted(*name)).map(|parent| (*name, parent));
                orphans.extend(orphan);
                orphan.is_none()
            });
            if orphans.len() == count {
                return orphans;
            }
        }
    }

    /// Copies in the objects that these bindings lead to, and makes the bindings refer to the copies.
    /// The classes among them must have been defined.
    pub fn adopt(&mut self, foreign: &ObjectTable, bindings: &mut [(Symbol, Binding)]) -> Result<Losses> {
        let (mut marker, mut losses) = (Marker::default(), Losses::default());
        bindings.iter().for_each(|(_, binding)| marker.binding(binding));
        let copied: HashSet<Symbol> = bindings
            .iter()
            .filter(|(_, binding)| matches!(binding, Binding::Class(_)))
            .map(|(name, _)| *name)
            .collect();
        foreign.for_each(|number, object| {
            if matches!(object.kind, ObjectKind::Class(name) if copied.contains(&name)) {
                marker.reference(Reference(number));
            }
        });
        marker.follow(foreign);
        if marker.reached.is_empty() {
            return Ok(losses);
        }
        let (mut reached, mut renumbering) = (Vec::from_iter(marker.reached), Renumbering::default());
        reached.sort_unstable();
        let objects = || reached.iter().filter_map(|&old| Some((old, foreign.get(old.0)?)));
        for (old, object) in objects() {
            let class =
                object.class().map_or(Reference::NULL, |class| self.state.heap.class_reference(class));
            losses.objects |= class == Reference::NULL;
            let is_made = object.is_instance() && class != Reference::NULL;
            let new = if is_made { self.create(Object::new(object.kind.clone()))? } else { class };
            renumbering.numbers.insert(old, new);
        }
        for (old, object) in
            objects().filter(|(_, it)| it.is_instance() || it.class().is_some_and(|it| copied.contains(&it)))
        {
            let (new, mut copy) = (renumbering.number(old), Object::clone(object));
            copy.values.retain(|(name, _)| self.state.heap.keeps(&object.kind, *name));
            losses.properties |= new != Reference::NULL && copy.values.len() < object.values.len();
            // The originals stay meanwhile, since arrays are remembered by their addresses.
            for (_, binding) in &mut copy.values {
                *binding = renumbering.binding(binding)?;
            }
            copy.mixins =
                object.mixins.iter().map(|&it| renumbering.number(it)).filter(|&it| it > new).collect();
            self.state.alter_object(new, |object| *object = copy);
        }
        let renumbered =
            bindings.iter().map(|(_, binding)| renumbering.binding(binding)).collect::<Result<Vec<_>>>()?;
        bindings.iter_mut().zip(renumbered).for_each(|((_, binding), new)| *binding = new);
        Ok(losses)
    }
}
