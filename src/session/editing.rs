//! What both editors ask of the workspace. They edit global names, even during a suspension.

use std::rc::Rc;

use super::interpreter::Interpreter;
use super::{SourceLine, classes};
use crate::machine::objects::Blueprint;
use crate::machine::{
    Activation, Binding, Damage, Definition, Function, Machine, Origin, Program, Properties,
};
use crate::runtime::{Error, Result};
use crate::syntax::Symbol;
use crate::system::commands::Desk;

/// The lines of a function, or why it cannot be edited.
pub fn function_lines(machine: &Machine, name: Symbol, function: &Function) -> Result<Vec<String>> {
    match function {
        Function::Defined(definition) if definition.properties().hides_text => {
            Err(Error::definition(format!("{name} is locked")))
        }
        Function::Defined(definition) => Ok(definition.program().script.lines()),
        Function::Dfn(_) => {
            Ok(format!("{name}←{}", function.text(machine.settings())).lines().map(String::from).collect())
        }
        _ => Err(Error::definition(format!(
            "{name} is {}, which has no lines; assign it again",
            function.text(machine.settings()).trim()
        ))),
    }
}

pub fn class_lines(class: &Blueprint) -> Result<Vec<SourceLine>> {
    let locked = || Error::definition(format!("{} is locked, or has a method that is", class.name));
    (!class.is_locked()).then(|| classes::source_lines(class)).ok_or_else(locked)
}

/// Gives a global name this text. The definition that it has keeps its identity, so that frames and
/// derived functions see the change; a new name starts with the marks of the one that was opened.
pub fn install(
    desk: &mut Desk,
    opened_as: Symbol,
    program: Rc<Program>,
    origins: Option<Vec<Origin>>,
    lock: Option<Properties>,
    has_consent: bool,
) -> Result<Option<(Rc<Definition>, Damage)>> {
    let machine = &mut desk.machine;
    let name = program.name.ok_or_else(|| Error::definition("this has no name"))?;
    let own = |binding: &Binding, name: Symbol| {
        binding.function()?.definition().filter(|it| it.name() == Some(name)).cloned()
    };
    let (present, opened) = (machine.global(name), own(machine.global(opened_as), opened_as));
    if present.array().is_some() || present.blueprint().is_some() || name != opened_as && present.is_defined()
    {
        return Err(Error::definition(format!("the name {name} is in use")));
    }
    let is_new = name != opened_as || opened.is_none();
    let definition = match opened {
        Some(opened) if !is_new => opened,
        Some(opened) => {
            let copy = Definition::new(opened.program(), Properties::default());
            copy.set_marks(opened.marks().clone());
            copy
        }
        None => Definition::new(program.clone(), Properties::default()),
    };
    let origins = origins.unwrap_or_else(|| {
        Origin::by_comparison(&definition.program().script.lines(), &program.script.lines())
    });
    if !has_consent && machine.damage_of_edit(&definition, &program, &origins) == Damage::Broken {
        return Ok(None);
    }
    let damage = machine.edit(&definition, program, &origins, lock.unwrap_or(definition.properties()));
    if is_new {
        machine.with_globals(|machine| {
            machine.exchange(name, Binding::Function(Function::Defined(definition.clone())))
        });
    }
    desk.is_unsaved = true;
    Ok(Some((definition, damage)))
}

/// The innermost call of this name that can go on.
fn running_call(machine: &Machine, name: Symbol) -> Option<&Activation> {
    let mut calls = machine.state.frames.iter().rev().filter_map(|frame| frame.activation());
    calls.find(|call| call.definition.title() == Some(name) && !call.is_damaged())
}

/// What an edit has done to the halted calls of a name. A line that has been edited may be known again only by
/// its likeness, which the user can check.
pub fn damage_note(machine: &Machine, name: &str, damage: Damage) -> Option<String> {
    match damage {
        Damage::Broken => Some(format!(
            "  the halted calls of {name} no longer fit its text, and cannot go on; → abandons them"
        )),
        Damage::Moved => running_call(machine, Symbol::new(name))
            .map(|call| format!("  the halted call now stands at {}", call.place())),
        _ => None,
    }
}

impl Interpreter {
    /// The definition of this name that is running, if one is, and otherwise the global one.
    pub fn definition_named(&self, name: &str) -> Option<Rc<Definition>> {
        let (machine, own) = (&self.desk.machine, self.desk.machine.qualified(name));
        let name = Symbol::new(name);
        let running = || running_call(machine, name).map(|call| &call.definition);
        let method = own.and_then(|(class, method)| class.method(method));
        method.or(machine.global(name).function().and_then(Function::definition)).or_else(running).cloned()
    }
}
