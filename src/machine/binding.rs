//! The meanings that a name can have.

use std::mem;
use std::rc::Rc;

use super::objects::Blueprint;
use super::{Definition, Function, Item, Shared};
use crate::array::Value;
use crate::syntax::Class;

#[derive(Clone, Debug, Default)]
pub enum Binding {
    #[default]
    Undefined,
    Array(Value),
    Label(i64),
    Function(Function),
    /// The names in a group, which only commands use.
    Group(Rc<Vec<String>>),
    Shared(Shared),
    /// Only a global name has this meaning. Its value is a reference to the class.
    Class(Rc<Blueprint>),
}

impl From<Item> for Binding {
    fn from(item: Item) -> Binding {
        match item {
            Item::Array(array) => Binding::Array(array),
            Item::Function(function) => Binding::Function(function),
        }
    }
}

impl Binding {
    #[inline]
    pub fn class(&self) -> Class {
        self.function().map_or(Class::Array, Function::class)
    }

    #[inline]
    pub fn function(&self) -> Option<&Function> {
        if let Binding::Function(function) = self { Some(function) } else { None }
    }

    #[inline]
    pub fn array(&self) -> Option<&Value> {
        if let Binding::Array(array) = self { Some(array) } else { None }
    }

    /// Ends a local, without a call if it owns nothing.
    #[inline(always)]
    pub(super) fn discard(self) {
        if matches!(
            self,
            Binding::Undefined | Binding::Label(_) | Binding::Array(Value::Int(_) | Value::Float(_))
        ) {
            mem::forget(self);
        } else if let Binding::Shared(shared) = &self {
            shared.partner().retract();
        }
    }

    /// `⎕NC`
    pub fn name_class(&self) -> i64 {
        match self {
            Binding::Undefined => 0,
            Binding::Label(_) => 1,
            Binding::Array(_) | Binding::Shared(_) => 2,
            Binding::Group(_) => 5,
            Binding::Class(_) => 9,
            Binding::Function(Function::System(name)) if name.class() == Class::Array => 2,
            Binding::Function(function) => 3 + i64::from(function.is_operator()),
        }
    }

    pub fn blueprint(&self) -> Option<&Rc<Blueprint>> {
        if let Binding::Class(class) = self { Some(class) } else { None }
    }

    /// The definition of a function, or those of a class's methods.
    pub fn definitions(&self) -> impl Iterator<Item = &Rc<Definition>> {
        let methods = self.blueprint().into_iter().flat_map(|class| class.methods());
        self.function().and_then(Function::definition).into_iter().chain(methods)
    }

    /// Whether both are the very same value or function.
    pub fn is_same(&self, other: &Binding) -> bool {
        match (self, other) {
            (Binding::Array(one), Binding::Array(other)) => one.is_same(other),
            (Binding::Function(one), Binding::Function(other)) => one.is_same(other),
            (Binding::Group(one), Binding::Group(other)) => one == other,
            (Binding::Shared(one), Binding::Shared(other)) => one.is_same(other),
            (Binding::Class(one), Binding::Class(other)) => Rc::ptr_eq(one, other),
            (Binding::Label(one), Binding::Label(other)) => one == other,
            _ => !self.is_defined() && !other.is_defined(),
        }
    }

    pub fn is_defined(&self) -> bool {
        !matches!(self, Binding::Undefined)
    }
}
