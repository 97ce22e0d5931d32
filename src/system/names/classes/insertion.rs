//! `⎕IC`: moving global names into a class.

use crate::array::Value;
use crate::machine::objects::{Blueprint, Method, Part};
use crate::machine::{Binding, Function, Machine, Outcome, Program};
use crate::runtime::{Error, Result};
use crate::syntax::{Symbol, is_name};
use crate::system::names::arguments::{line_text, words};
use crate::workspace::literal::Speller;

/// What a global name would be in a class, if it can be a member.
fn member(machine: &Machine, class: Symbol, name: Symbol) -> Result<Part> {
    match machine.global(name) {
        Binding::Undefined => Part::of_line(&name.text()),
        Binding::Array(value) => {
            let mut speller = Speller::readable();
            speller.text = format!("{name}←");
            speller.value(value)?;
            Part::of_line(&speller.text)
        }
        Binding::Function(Function::Defined(function)) if function.name() == Some(name) => {
            // Its code was compiled for global names, so it is not shared.
            let program = Program::of_function(&function.program().text()).map_err(|fault| fault.error)?;
            let method = Method::new(class, program, function.properties());
            method.definition.set_marks(function.marks().clone());
            Ok(Part::Method(method))
        }
        _ => Err(Error::domain(format!("{name} cannot be a member"))),
    }
}

pub fn insert(machine: &mut Machine, header: &Value, names: &Value) -> Result<Outcome> {
    let header = line_text(header, "the left argument of ⎕IC")?;
    let wanted = Blueprint::of_header(&format!("{header} {{")).ok().filter(|class| class.private.is_empty());
    let wanted =
        wanted.ok_or_else(|| Error::domain("the left argument of ⎕IC is 'Class' or 'Class:Parent'"))?;
    let mut class = match machine.state.heap.blueprint(wanted.name) {
        Some(old) if wanted.parent.is_none() => Blueprint::clone(old),
        old => old.map_or(&wanted, |old| old).with_parent(wanted.parent),
    };
    machine.state.heap.check_parent(class.name, class.parent)?;
    let words = if names.is_empty() { Vec::new() } else { words(names, "the right argument of ⎕IC")? };
    let mut moved = Vec::new();
    for word in &words {
        let name = is_name(word).then(|| Symbol::new(word));
        let part = name
            .map(|name| member(machine, class.name, name).and_then(|part| class.check(&part).map(|()| part)));
        let part = match part {
            Some(Err(error)) if error.kind().is_resource() => return Err(error),
            part => part.and_then(Result::ok),
        };
        moved.push(name.filter(|_| part.is_some()));
        part.into_iter().for_each(|part| class.insert(part));
    }
    let old = machine.global(class.name);
    if old.is_defined() && old.blueprint().is_none() && !moved.contains(&Some(class.name)) {
        return Err(Error::domain(format!("the name {} is in use", class.name)));
    }
    moved.iter().flatten().for_each(|&name| machine.set_global(name, Binding::Undefined));
    machine.define_class(class)?;
    Ok(Value::integers(moved.iter().map(|name| name.is_some().into())).into())
}
