//! Objects that are not written in APL: forms, and those of other languages.

use std::any::Any;

use crate::array::{Reference, Value};
use crate::machine::{Machine, Outcome};
use crate::runtime::{Effect, Error, Result};

/// How a member is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// A property, or a method that never takes arguments.
    Value,
    /// It takes whatever stands on its right, and is called without arguments if nothing does.
    Method,
}

/// Its state is its own affair: undo does not take it back, and it loads as the null object.
pub trait External: Any {
    /// `java:java.util.Date`
    fn class_name(&self) -> String;

    /// `[java:Date]`
    fn label(&self) -> String {
        format!("[{}]", self.class_name())
    }

    /// What any use of it may change.
    fn effect(&self) -> Effect {
        Effect::Outside
    }

    /// `None` if it has no such member.
    fn sort_of(&self, name: &str) -> Result<Option<Sort>>;

    /// Reads a property or calls a method. With `keeps_reference`, the result is wanted as an object.
    fn call(
        &self,
        machine: &mut Machine,
        this: Reference,
        name: &str,
        arguments: Option<&Value>,
        keeps_reference: bool,
    ) -> Result<Outcome>;

    fn set(&self, machine: &mut Machine, this: Reference, name: &str, value: &Value) -> Result<()>;

    /// The names of its members of one of `⎕NL`'s classes, or their descriptions for `⎕DESC`.
    fn members(&self, class: i64, are_described: bool) -> Result<Vec<String>>;

    /// Answers `⎕BASE ⎕CLASSREF ⎕CLONE ⎕DS ⎕HANDLE ⎕VAL`, and `⎕NEW` if it is a class.
    /// `⎕CLONE` wants one copy.
    fn system_method(
        &self,
        _: &mut Machine,
        _this: Reference,
        name: &str,
        _argument: Option<&Value>,
    ) -> Result<Value> {
        match name {
            "⎕DS" => Ok(self.class_name().as_str().into()),
            "⎕HANDLE" => Ok(Value::Int(0)),
            _ => Err(Error::domain(format!("{name} does not apply to {}", self.label()))),
        }
    }

    fn is_class(&self) -> bool {
        false
    }

    /// The arrays that it keeps, whose objects must live as long as it does.
    fn held(&self) -> Vec<Value> {
        Vec::new()
    }

    /// The workspace no longer refers to it. It is dropped later, when undo lets go of it too.
    fn retire(&self) {}
}
