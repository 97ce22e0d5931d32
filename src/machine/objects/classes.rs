//! The classes of a workspace. They are always global, and know their parents by name.

use std::cell::OnceCell;
use std::rc::Rc;

use foldhash::HashMap;

use super::{Blueprint, Heap, Member, Object, ObjectKind, Part};
use crate::array::Reference;
use crate::machine::{Binding, Damage, Definition, Function, Machine, Origin};
use crate::runtime::{Error, Result};
use crate::syntax::{Class, Symbol};

#[derive(Default)]
pub(super) struct Classes {
    by_name: HashMap<Symbol, Registered>,
    /// The name of every member, with the class that all members of that name have, or else `Array`.
    members: HashMap<Symbol, Class>,
}

pub(super) struct Registered {
    blueprint: Rc<Blueprint>,
    reference: Reference,
    /// How its instances are displayed.
    pub label: Rc<String>,
    /// Its own members and those that it inherits.
    members: OnceCell<HashMap<Symbol, Declared>>,
}

/// A member, as a class has it.
pub struct Declared {
    /// The class whose text has it.
    pub owner: Symbol,
    pub is_private: bool,
    pub declaration: Declaration,
    /// A property's default, or a method that has yet to be given its object.
    pub binding: Binding,
}

pub enum Declaration {
    Property,
    ClassWide,
    ReadOnly,
    Method(Rc<Definition>),
}

impl Declared {
    fn of(class: &Blueprint, part: &Part) -> Option<(Symbol, Declared)> {
        let name = part.name()?;
        let (declaration, binding) = match part {
            Part::Remark(_) => return None,
            Part::Property(property) => (
                match (property.is_read_only, property.is_class_wide) {
                    (true, _) => Declaration::ReadOnly,
                    (_, true) => Declaration::ClassWide,
                    _ => Declaration::Property,
                },
                property.default.clone().map_or(Binding::Undefined, Binding::Array),
            ),
            Part::Method(method) => (
                Declaration::Method(method.definition.clone()),
                Binding::Function(Function::Member(Rc::new(Member::unbound(
                    name,
                    method.definition.class(),
                )))),
            ),
        };
        Some((
            name,
            Declared { owner: class.name, is_private: class.private.contains(&name), declaration, binding },
        ))
    }

    /// Its class for `⎕NL`, given its name.
    pub fn name_class(&self, name: Symbol) -> i64 {
        match self.declaration {
            Declaration::Method(_) if name == self.owner => 10,
            Declaration::Method(_) => self.binding.name_class(),
            _ => 2,
        }
    }
}

impl Classes {
    pub fn get(&self, name: Symbol) -> Option<&Registered> {
        self.by_name.get(&name)
    }
}

impl Heap {
    #[inline]
    pub(in crate::machine) fn has_members(&self) -> bool {
        !self.classes.members.is_empty()
    }

    #[inline]
    pub(super) fn is_member_name(&self, name: Symbol) -> bool {
        self.classes.members.contains_key(&name)
    }

    /// The class that a name after a dot is taken to have until its object is known.
    pub(super) fn likely_class(&self, name: Symbol) -> Class {
        self.classes.members.get(&name).copied().unwrap_or(Class::Array)
    }

    pub fn blueprint(&self, class: Symbol) -> Option<&Rc<Blueprint>> {
        self.classes.get(class).map(|class| &class.blueprint)
    }

    /// Null if there is no such class.
    pub fn class_reference(&self, class: Symbol) -> Reference {
        self.classes.get(class).map_or(Reference::NULL, |class| class.reference)
    }

    /// In order of name.
    pub fn blueprints(&self) -> Vec<&Rc<Blueprint>> {
        let mut all: Vec<_> = self.classes.by_name.values().map(|class| &class.blueprint).collect();
        all.sort_by_cached_key(|class| class.name.text());
        all
    }

    /// A class and its ancestors, nearest first.
    pub fn lineage(&self, class: Option<Symbol>) -> impl Iterator<Item = &Rc<Blueprint>> {
        let first = class.and_then(|class| self.blueprint(class));
        // A damaged file may hold a cycle.
        std::iter::successors(first, |child| self.blueprint(child.parent?)).take(self.classes.by_name.len())
    }

    pub fn descends(&self, class: Option<Symbol>, ancestor: Symbol) -> bool {
        self.lineage(class).any(|class| class.name == ancestor)
    }

    /// Every member that a class has or inherits.
    #[inline]
    pub fn members(&self, class: Symbol) -> Option<&HashMap<Symbol, Declared>> {
        Some(self.classes.get(class)?.members.get_or_init(|| {
            let mut members = HashMap::default();
            for class in self.lineage(Some(class)) {
                for (name, declared) in class.parts.iter().filter_map(|part| Declared::of(class, part)) {
                    members.entry(name).or_insert(declared);
                }
            }
            members
        }))
    }

    /// The constructor of a class, or else of its nearest ancestor that has one.
    pub fn constructor(&self, class: Symbol) -> Option<&Rc<Definition>> {
        self.lineage(Some(class)).find_map(|class| {
            match &self.members(class.name)?.get(&class.name)?.declaration {
                Declaration::Method(constructor) => Some(constructor),
                _ => None,
            }
        })
    }

    /// Whether an object's class has a place for this value.
    pub fn keeps(&self, kind: &ObjectKind, name: Symbol) -> bool {
        let declared = |class: Symbol| self.members(class)?.get(&name);
        match *kind {
            ObjectKind::Instance(class) => {
                class.and_then(declared).is_some_and(|it| matches!(it.declaration, Declaration::Property))
            }
            ObjectKind::Class(class) => declared(class)
                .is_some_and(|it| it.owner == class && matches!(it.declaration, Declaration::ClassWide)),
            ObjectKind::External(_) => false,
        }
    }

    /// Refuses a parent that is missing, or that would be its own ancestor.
    pub fn check_parent(&self, class: Symbol, parent: Option<Symbol>) -> Result<()> {
        match parent {
            Some(parent) if parent == class || self.descends(Some(parent), class) => {
                Err(Error::domain(format!("{class} cannot inherit from {parent}, which descends from it")))
            }
            Some(parent) if self.blueprint(parent).is_none() => {
                Err(Error::domain(format!("there is no class {parent} for {class} to inherit from")))
            }
            _ => Ok(()),
        }
    }
}

impl Machine {
    /// Every binding of a class, wherever a local name has put it.
    fn class_bindings(&mut self) -> impl Iterator<Item = &mut Rc<Blueprint>> {
        let names = &mut self.state.names;
        let hidden = names.shadows.iter_mut().map(|(_, binding)| binding);
        let bindings = names.slots.bindings_mut().chain(hidden);
        bindings.filter_map(|binding| if let Binding::Class(class) = binding { Some(class) } else { None })
    }

    /// Gives a name a meaning outside every function.
    pub fn set_global(&mut self, name: Symbol, new: Binding) {
        match self.state.names.shadows.iter_mut().find(|(hidden, _)| *hidden == name) {
            Some((_, global)) => *global = new,
            None => drop(self.exchange(name, new)),
        }
    }

    /// Follows a change to which classes there are. The children and instances of one that is gone
    /// pass to its parent, and objects lose the properties that their classes no longer have.
    pub fn register_classes(&mut self) {
        let old = self.state.heap.clone();
        let bound: HashMap<Symbol, ()> = self.class_bindings().map(|class| (class.name, ())).collect();
        if bound.is_empty() && old.classes.by_name.is_empty() {
            return;
        }
        let heir = |class: Option<Symbol>| match class {
            Some(class) if bound.contains_key(&class) => Some(class),
            _ => old.lineage(class).map(|class| class.name).find(|name| bound.contains_key(name)),
        };
        let mut blueprints = Vec::new();
        for class in self.class_bindings() {
            if heir(class.parent) != class.parent {
                *class = Rc::new(class.with_parent(heir(class.parent)));
            }
            blueprints.push(class.clone());
        }
        let mut references = HashMap::default();
        old.objects.for_each(|number, object| {
            if let ObjectKind::Class(name) = object.kind {
                references.insert(name, Reference(number));
            }
        });
        blueprints.sort_by_cached_key(|class| class.name.text());
        let mut classes = Classes::default();
        for blueprint in blueprints {
            for (name, declared) in blueprint.parts.iter().filter_map(|part| Declared::of(&blueprint, part)) {
                let class = declared.binding.class();
                let agreed = classes.members.entry(name).or_insert(class);
                *agreed = if *agreed == class { class } else { Class::Array };
            }
            let name = blueprint.name;
            let reference = references.remove(&name);
            let reference =
                reference.unwrap_or_else(|| self.state.add_object(Object::new(ObjectKind::Class(name))));
            let label = format!("[{name}]").into();
            classes
                .by_name
                .insert(name, Registered { blueprint, reference, label, members: OnceCell::new() });
        }
        self.state.heap.classes = Rc::new(classes);
        references.into_values().for_each(|erased| self.state.remove_object(erased));
        old.objects.for_each(|number, object| match object.kind {
            ObjectKind::Instance(class) => self.reclass(Reference(number), heir(class)),
            ObjectKind::Class(name) => self.forget_class_wide(Reference(number), name, &old),
            ObjectKind::External(_) => {}
        });
        self.invalidate();
    }

    /// Gives an instance a class, and drops the values that this has no place for.
    pub fn reclass(&mut self, reference: Reference, class: Option<Symbol>) {
        let (heap, kind) = (&self.state.heap, ObjectKind::Instance(class));
        let Some(object) = heap.get(reference) else { return };
        let is_kept = |(name, _): &&(Symbol, Binding)| heap.keeps(&kind, *name);
        if object.class() != class || !object.values.iter().all(|value| is_kept(&value)) {
            let values = object.values.iter().filter(is_kept).cloned().collect();
            self.state.alter_object(reference, |object| (object.kind, object.values) = (kind, values));
        }
    }

    /// Drops the value of each class-wide property that is gone, or has been given another default.
    fn forget_class_wide(&mut self, reference: Reference, class: Symbol, old: &Heap) {
        let heap = &self.state.heap;
        let Some(object) = heap.get(reference) else { return };
        let is_kept = |(name, _): &&(Symbol, Binding)| {
            let [before, now] = [old, heap].map(|heap| Some(heap.members(class)?.get(name)?.binding.array()));
            heap.keeps(&object.kind, *name) && (before.is_none() || before == now)
        };
        let values: Vec<_> = object.values.iter().filter(is_kept).cloned().collect();
        if values.len() < object.values.len() {
            self.state.alter_object(reference, |object| object.values = values);
        }
    }

    /// Defines a class or replaces one, whose instances stay. Running methods are left alone.
    pub fn define_class(&mut self, class: Blueprint) -> Result<()> {
        self.check_class(&class)?;
        self.set_global(class.name, Binding::Class(Rc::new(class)));
        self.register_classes();
        Ok(())
    }

    fn check_class(&self, class: &Blueprint) -> Result<()> {
        if !matches!(self.global(class.name), Binding::Undefined | Binding::Class(_)) {
            return Err(Error::definition(format!("the name {} is in use", class.name)));
        }
        self.state.heap.check_parent(class.name, class.parent)
    }

    /// The same for an editor: each method keeps its identity, so that its frames and stops follow.
    pub fn edit_class(&mut self, mut class: Blueprint) -> Result<Damage> {
        self.check_class(&class)?;
        let (old, mut damage) = (self.state.heap.blueprint(class.name).cloned(), Damage::None);
        for part in &mut class.parts {
            let Part::Method(method) = part else { continue };
            let Some(own) =
                old.as_ref().zip(method.definition.name()).and_then(|(old, name)| old.method(name))
            else {
                continue;
            };
            let (program, properties) = (method.definition.program(), method.definition.properties());
            if program.script.text != own.program().script.text || properties.hides_text {
                let origins = Origin::by_comparison(&own.program().script.lines(), &program.script.lines());
                let properties = if properties.hides_text { properties } else { own.properties() };
                if !Rc::ptr_eq(own, &method.definition) {
                    damage = damage.max(self.edit(own, program, &origins, properties));
                }
            }
            method.definition = own.clone();
        }
        self.define_class(class).map(|()| damage)
    }

    /// The class and the member of `Class.Member`.
    pub fn qualified(&self, text: &str) -> Option<(&Rc<Blueprint>, Symbol)> {
        let (class, member) = text.split_once('.').filter(|(_, member)| crate::syntax::is_name(member))?;
        Some((self.state.heap.blueprint(Symbol::new(class))?, Symbol::new(member)))
    }

    /// The method that `Class.Method` names, which the class may have inherited.
    pub fn method_named(&self, text: &str) -> Option<&Rc<Definition>> {
        let (class, member) = self.qualified(text)?;
        self.state.heap.lineage(Some(class.name)).find_map(|class| class.method(member))
    }

    /// The lines of a function, a class or a `Class.Method`, unless it is locked.
    pub fn text_of(&self, name: &str) -> Option<Vec<String>> {
        match self.method_named(name) {
            Some(method) => (!method.properties().hides_text).then(|| method.program().script.lines()),
            None => crate::syntax::is_name(name).then(|| self.source_of(Symbol::new(name)))?,
        }
    }

    /// Erases `Class.Member`, and says whether there was one.
    pub fn erase_member(&mut self, text: &str) -> bool {
        let Some((class, member)) = self.qualified(text) else { return false };
        let (mut class, count) = (Blueprint::clone(class), class.parts.len());
        class.parts.retain(|part| part.name() != Some(member));
        if class.private.extract_if(.., |name| *name == member).count() > 0 {
            class = class.with_parent(class.parent);
        }
        class.parts.len() < count && self.define_class(class).is_ok()
    }
}
