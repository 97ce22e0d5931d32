//! A variable that is shared with a built-in processor, which answers at once.

use std::cell::{Cell, RefCell};

use super::{Bits, Link, Status};
use crate::array::Value;
use crate::machine::{Machine, Partner};
use crate::runtime::Result;

pub trait Service {
    /// The access control that it imposes, as its partner sees that.
    fn control(&self) -> Bits;

    /// Acts on a value, and gives what the variable is then to hold.
    fn take(&mut self, machine: &mut Machine, value: &Value) -> Result<Value>;

    /// A new value for a use that finds no answer waiting.
    fn give(&mut self, _: &mut Machine) -> Result<Option<Value>> {
        Ok(None)
    }

    /// The value, if the processor keeps it.
    fn present(&self) -> Option<Value> {
        None
    }
}

pub struct Served {
    /// It is dropped by a retraction.
    service: RefCell<Option<Box<dyn Service>>>,
    value: RefCell<Option<Value>>,
    has_answer: Cell<bool>,
    control: Cell<Bits>,
}

thread_local! {
    /// A built-in processor has answered since the last wait for an event.
    static HAS_EVENT: Cell<bool> = const { Cell::new(false) };
}

impl Served {
    pub fn new(service: Box<dyn Service>, value: Option<Value>) -> Served {
        HAS_EVENT.set(true);
        let (service, value) = (RefCell::new(Some(service)), RefCell::new(value));
        Served { service, value, has_answer: Cell::new(false), control: Cell::default() }
    }

    pub fn take_event() -> bool {
        HAS_EVENT.take()
    }
}

impl Partner for Served {
    fn read(&self, machine: &mut Machine) -> Result<Option<Value>> {
        if let Some(service) = self.service.borrow_mut().as_mut().filter(|_| !self.has_answer.take())
            && let Some(value) = service.give(machine)?
        {
            self.value.replace(Some(value));
        }
        Ok(self.latest())
    }

    fn write(&self, machine: &mut Machine, value: &Value) -> Result<()> {
        if let Some(service) = self.service.borrow_mut().as_mut() {
            self.value.replace(Some(service.take(machine, value)?));
            self.has_answer.set(true);
            HAS_EVENT.set(true);
        }
        Ok(())
    }

    fn latest(&self) -> Option<Value> {
        let kept = self.service.try_borrow().ok().and_then(|service| service.as_ref()?.present());
        kept.or_else(|| self.value.borrow().clone())
    }

    fn retract(&self) {
        self.value.replace(self.latest());
        self.service.take();
    }

    fn is_retracted(&self) -> bool {
        self.service.try_borrow().is_ok_and(|service| service.is_none())
    }
}

impl Link for Served {
    fn status(&self) -> Result<Status> {
        let (own, has_answer) = (self.control.get(), self.has_answer.get());
        let imposed = self.service.borrow().as_ref().map(|service| service.control()).unwrap_or_default();
        let control = std::array::from_fn(|at| own[at] || imposed[at]);
        Ok(Status { coupling: 2, control, state: [false, has_answer, !has_answer, true] })
    }

    fn set_control(&self, control: Bits) -> Result<()> {
        self.control.set(control);
        Ok(())
    }
}
