//! A variable whose uses and assignments go through a partner.

use std::fmt;
use std::rc::Rc;

use super::{Binding, Machine};
use crate::array::Value;
use crate::runtime::{Effect, Error, ErrorKind, Result};
use crate::syntax::Symbol;

/// The other side of a shared variable. Either access may wait for it.
pub trait Partner {
    /// The value, if it has one.
    fn read(&self, machine: &mut Machine) -> Result<Option<Value>>;

    fn write(&self, machine: &mut Machine, value: &Value) -> Result<()>;

    /// The value as it was last seen, without counting as a use.
    fn latest(&self) -> Option<Value>;

    /// Ends the sharing. After that it is an ordinary variable.
    fn retract(&self);

    fn is_retracted(&self) -> bool;
}

/// The extra pointer keeps a [`Binding`] small.
#[derive(Clone)]
pub struct Shared(Rc<Rc<dyn Partner>>);

impl Shared {
    pub fn new(partner: Rc<dyn Partner>) -> Shared {
        Shared(Rc::new(partner))
    }

    pub fn partner(&self) -> &Rc<dyn Partner> {
        &self.0
    }

    pub fn is_same(&self, other: &Shared) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Shared {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Shared")
    }
}

impl Binding {
    pub fn shared(&self) -> Option<&Shared> {
        if let Binding::Shared(shared) = self { Some(shared) } else { None }
    }

    /// The same meaning, with a shared variable as its latest value.
    pub fn unshared(&self) -> Binding {
        match self {
            Binding::Shared(shared) => shared.0.latest().map_or(Binding::Undefined, Binding::Array),
            other => other.clone(),
        }
    }
}

impl Machine {
    /// Makes a name a shared variable where it is seen from the top frame.
    pub fn share(&mut self, name: Symbol, shared: Shared) {
        self.state.names.slot(name).is_special = true;
        self.rebind(name, Binding::Shared(shared));
    }

    /// Whether a name is still this shared variable at any level of the stack.
    pub fn holds_shared(&self, name: Symbol, shared: &Shared) -> bool {
        let is_it = |binding: &Binding| binding.shared().is_some_and(|own| own.is_same(shared));
        let locals = self.state.frames.iter().filter_map(|frame| frame.activation()?.locals());
        let mut hidden = self.state.names.shadows.iter().chain(locals.flat_map(|locals| &locals.names));
        is_it(self.state.names.get(name)) || hidden.any(|(_, binding)| is_it(binding))
    }

    pub(super) fn read_shared(&mut self, name: Symbol, shared: &Shared) -> Result<Value> {
        let value = if shared.0.is_retracted() {
            shared.0.latest()
        } else {
            self.permit(Effect::Outside, &format!("the shared variable {name}"))?;
            shared.0.read(self)?
        };
        let cause = || format!("the shared variable {name} has not been given a value");
        value.ok_or_else(|| Error::new(ErrorKind::Value, cause()))
    }

    /// Gives false if the name is not shared where it is to be assigned.
    pub(super) fn write_shared(&mut self, holder: Option<u32>, name: Symbol, value: &Value) -> Result<bool> {
        let shared = self.state.lookup(holder, name).shared().filter(|it| !it.0.is_retracted());
        let Some(shared) = shared.filter(|_| self.state.holder(holder, name) == holder).cloned() else {
            return Ok(false);
        };
        self.permit(Effect::Outside, &format!("the shared variable {name}"))?;
        let old = shared.0.latest();
        shared.0.write(self, value)?;
        self.note_change(name, old, value);
        Ok(true)
    }
}
