//! Classes and objects.
//!
//! A reference is only a number, and the objects are in a table that is part of the state. So
//! whatever puts a state back, as undo and the preview do, puts its objects back too.

mod adoption;
mod blueprint;
mod classes;
mod collection;
mod constant;
mod dot;
mod external;
mod members;
mod properties;

use std::rc::Rc;

pub use blueprint::{Blueprint, LineFault, Method, Part};
pub use classes::{Declaration, Declared};
pub use external::{External, Sort};
pub(super) use members::Resolved;
pub use members::{Found, Member, each_object};

use super::{Binding, Machine, State};
use crate::array::Reference;
use crate::runtime::memory::{self, Charge};
use crate::runtime::{Error, Result, Table};
use crate::syntax::Symbol;
use classes::Classes;
use collection::Pace;

/// How much of the text of `⎕DF` is displayed.
const LONGEST_FORM: usize = 40;

/// Objects by their numbers.
pub type ObjectTable = Table<Rc<Object>>;

#[derive(Clone, Default)]
pub struct Heap {
    objects: ObjectTable,
    classes: Rc<Classes>,
    /// The highest number that has been given out.
    last: u64,
    pace: Pace,
}

pub struct Object {
    pub kind: ObjectKind,
    /// The properties that have been assigned. A class has its class-wide ones here.
    pub values: Vec<(Symbol, Binding)>,
    /// Each is younger than this object, so they form no cycle.
    pub mixins: Vec<Reference>,
    /// What `⎕DF` was given.
    pub form: Option<Rc<String>>,
    _charge: Charge,
}

#[derive(Clone)]
pub enum ObjectKind {
    /// With the name of its class, unless that has been erased and had no parent.
    Instance(Option<Symbol>),
    Class(Symbol),
    External(Rc<dyn External>),
}

impl Object {
    /// With its places in two tables, and room for a few properties.
    pub const BYTES: usize = size_of::<Object>() + 48 + 4 * size_of::<(Symbol, Binding)>();

    pub fn new(kind: ObjectKind) -> Object {
        Object {
            kind,
            values: Vec::new(),
            mixins: Vec::new(),
            form: None,
            _charge: Charge::new(Object::BYTES),
        }
    }

    /// The name of its class, or its own if it is a class.
    pub fn class(&self) -> Option<Symbol> {
        match self.kind {
            ObjectKind::Instance(class) => class,
            ObjectKind::Class(name) => Some(name),
            ObjectKind::External(_) => None,
        }
    }

    pub fn is_instance(&self) -> bool {
        matches!(self.kind, ObjectKind::Instance(_))
    }

    pub fn external(&self) -> Option<&Rc<dyn External>> {
        if let ObjectKind::External(external) = &self.kind { Some(external) } else { None }
    }

    /// What `⎕CLASSNAME` gives.
    pub fn class_name(&self) -> String {
        match (self.external(), self.class()) {
            (Some(external), _) => external.class_name(),
            (_, Some(name)) => name.to_string(),
            _ => "NULL".into(),
        }
    }

    pub fn value(&self, name: Symbol) -> Option<&Binding> {
        self.values.iter().find(|(own, _)| *own == name).map(|(_, binding)| binding)
    }
}

impl Clone for Object {
    fn clone(&self) -> Object {
        let Object { kind, values, mixins, form, .. } = self;
        Object {
            values: values.clone(),
            mixins: mixins.clone(),
            form: form.clone(),
            ..Object::new(kind.clone())
        }
    }
}

impl Heap {
    #[inline]
    pub fn get(&self, reference: Reference) -> Option<&Object> {
        self.objects.get(reference.0).map(Rc::as_ref)
    }

    /// The same, or the error for the null object.
    pub fn object(&self, reference: Reference) -> Result<&Object> {
        self.get(reference).ok_or_else(|| Error::domain("this is the null object, which has no members"))
    }

    #[inline]
    fn get_mut(&mut self, reference: Reference) -> Option<&mut Object> {
        self.get(reference)?;
        self.objects.place(reference.0).as_mut().map(Rc::make_mut)
    }

    pub fn table(&self) -> &ObjectTable {
        &self.objects
    }

    pub fn last_number(&self) -> u64 {
        self.last
    }

    /// Visits each number under which an earlier table has another object, with the old and the new.
    pub fn changes_since(
        &self,
        earlier: &ObjectTable,
        mut visit: impl FnMut(u64, Option<&Object>, Option<&Object>),
    ) {
        earlier.compare(&self.objects, |number, old, new| {
            if old.map(Rc::as_ptr) != new.map(Rc::as_ptr) {
                visit(number, old.map(Rc::as_ref), new.map(Rc::as_ref));
            }
        });
    }

    /// About how much of an earlier heap is no part of this one. `None` if nothing has changed.
    pub fn bytes_changed_since(&self, earlier: &Heap) -> Option<usize> {
        let mut bytes = None;
        self.changes_since(&earlier.objects, |_, old, new| {
            let is_gone = |(name, binding): &&(Symbol, Binding)| {
                new.and_then(|new| new.value(*name)).is_none_or(|now| !now.is_same(binding))
            };
            let arrays =
                old.into_iter().flat_map(|old| &old.values).filter(is_gone).filter_map(|(_, it)| it.array());
            *bytes.get_or_insert(0) +=
                usize::from(old.is_some()) * Object::BYTES + arrays.map(|it| it.total_bytes()).sum::<usize>();
        });
        bytes
    }

    fn label(&self, object: &Object) -> Rc<String> {
        match (&object.form, &object.kind) {
            (Some(form), _) => Rc::new(
                form.chars().take(LONGEST_FORM).map(|it| if it.is_control() { '·' } else { it }).collect(),
            ),
            (_, ObjectKind::Instance(Some(name))) if let Some(class) = self.classes.get(*name) => {
                class.label.clone()
            }
            (_, ObjectKind::Instance(_)) => format!("[{}]", object.class_name()).into(),
            (_, ObjectKind::Class(name)) => format!("{{{name}}}").into(),
            (_, ObjectKind::External(external)) => external.label().into(),
        }
    }
}

impl State {
    /// Puts an object under a number, in place of any that is there.
    fn put_object(&mut self, reference: Reference, object: Rc<Object>) {
        *self.settings.labels.place(reference.0) = Some(self.heap.label(&object));
        self.heap.pace.note(&object);
        self.heap.last = self.heap.last.max(reference.0);
        *self.heap.objects.place(reference.0) = Some(object);
    }

    fn remove_object(&mut self, reference: Reference) {
        self.settings.labels.remove(reference.0);
        self.heap.objects.remove(reference.0);
    }

    fn add_object(&mut self, object: Object) -> Reference {
        let reference = Reference(self.heap.last + 1);
        self.put_object(reference, Rc::new(object));
        reference
    }

    /// Changes an object in a way that may change how it is displayed.
    pub fn alter_object(&mut self, reference: Reference, change: impl FnOnce(&mut Object)) {
        self.heap.get_mut(reference).into_iter().zip([change]).for_each(|(object, change)| change(object));
        if let Some(object) = self.heap.get(reference) {
            *self.settings.labels.place(reference.0) = Some(self.heap.label(object));
        }
    }
}

impl Machine {
    /// Adds an object. It must be among the machine's values before the next statement starts.
    pub fn create(&mut self, object: Object) -> Result<Reference> {
        memory::check(Object::BYTES)?;
        let was_due = self.state.heap.pace.is_due();
        let reference = self.state.add_object(object);
        if !was_due && self.state.heap.pace.is_due() || self.state.heap.pace.has_grown() {
            // The next statement then makes its checks, and those collect.
            self.invalidate();
        }
        Ok(reference)
    }

    /// Puts back what a file held of the workspace's objects, under their own numbers. `None` removes one.
    pub fn restore_objects(
        &mut self,
        last: u64,
        objects: impl IntoIterator<Item = (Reference, Option<Rc<Object>>)>,
    ) {
        for (reference, object) in objects {
            match object {
                Some(object) => self.state.put_object(reference, object),
                None => self.state.remove_object(reference),
            }
        }
        self.state.heap.last = self.state.heap.last.max(last);
        self.register_classes();
    }
}
