//! Classes and single methods in the editors.

use std::rc::Rc;

use super::{SourceLine, Stop};
use crate::machine::objects::{Blueprint, Method, Part};
use crate::machine::{Damage, Definition, Machine, Properties};
use crate::runtime::Error;
use crate::syntax::Symbol;
use crate::system::commands::Desk;
use crate::system::{prepare_class, prepare_definition};

type Fixed = Result<(String, Damage), (usize, Error)>;

/// Whether this text, opened under this name, is a class or the `Class.Method` of one.
pub fn is_part_of_class(opened_as: &str, lines: &[String]) -> bool {
    opened_as.contains('.') || lines.first().is_some_and(|first| Blueprint::is_header(first))
}

/// Fixes such a text, and gives the name that it now has.
pub fn fix(desk: &mut Desk, opened_as: &str, lines: &[String], lock: Option<Properties>) -> Fixed {
    let machine = &mut desk.machine;
    let (mut class, name) = match opened_as.contains('.') {
        true => with_method(machine, opened_as, lines, lock)?,
        false => {
            prepare_class(machine.dialect(), lines).map(|class| (class.clone(), class.name.to_string()))?
        }
    };
    if let Some(lock) = lock.filter(|_| !opened_as.contains('.')) {
        class = class.with_properties(lock);
    }
    if name != opened_as && !opened_as.contains('.') && machine.global(class.name).is_defined() {
        return Err((0, Error::definition(format!("the name {name} is in use"))));
    }
    let damage = machine.edit_class(class).map_err(|error| (0, Error::definition(error.cause())))?;
    desk.is_unsaved = true;
    Ok((name, damage))
}

/// The class of `Class.Method`, with this text for the method. A new name in the header makes a copy.
fn with_method(
    machine: &Machine,
    opened_as: &str,
    lines: &[String],
    lock: Option<Properties>,
) -> Result<(Blueprint, String), (usize, Error)> {
    let refuse = |cause: String| (0, Error::definition(cause));
    let (class, opened) =
        machine.qualified(opened_as).ok_or_else(|| refuse(format!("{opened_as} is in no class")))?;
    let (mut class, program) = (Blueprint::clone(class), prepare_definition(machine.dialect(), lines)?);
    let name = program.name.unwrap_or(opened);
    let mut method = Method::new(class.name, program, lock.unwrap_or_default());
    match class.parts.iter().find(|part| part.name() == Some(name)) {
        Some(Part::Method(old)) if name == opened && old.closing.is_some() => {
            (method.opening, method.closing) = (old.opening.clone(), old.closing.clone())
        }
        Some(Part::Method(_)) if name == opened => {}
        Some(_) => return Err(refuse(format!("{} has a member {name} already", class.name))),
        None => {}
    }
    let part = Part::Method(method);
    class.check(&part).map_err(|error| (0, error))?;
    class.insert(part);
    let title = format!("{}.{name}", class.name);
    Ok((class, title))
}

/// The lines of a class, with the stops of its methods.
pub fn source_lines(class: &Blueprint) -> Vec<SourceLine> {
    let mut lines: Vec<SourceLine> =
        class.lines().into_iter().map(|text| SourceLine { text, stop: None }).collect();
    for (start, method) in class.placed_methods() {
        for (line, condition) in &method.marks().stops {
            lines
                .get_mut(start + line)
                .into_iter()
                .for_each(|it| it.stop = Some(Stop { condition: condition.clone() }));
        }
    }
    lines
}

/// The method that a line of a class lies in, and the number of that line in it.
pub fn method_at(class: &Blueprint, line: usize) -> Option<(Rc<Definition>, usize)> {
    let (start, method) = class.placed_methods().into_iter().rfind(|(start, _)| *start <= line)?;
    (line - start < method.program().script.line_count()).then(|| (method.clone(), line - start))
}

/// Gives the methods of a class the stops that these lines of its text have.
pub fn set_stops(machine: &mut Machine, class: Symbol, lines: &[SourceLine]) -> Result<(), Error> {
    let Some(class) = machine.state.heap.blueprint(class).cloned() else { return Ok(()) };
    class.placed_methods().into_iter().try_for_each(|(start, method)| {
        let own = lines.iter().skip(start).take(method.program().script.line_count()).enumerate();
        let stops = own.filter_map(|(line, it)| Some((line, it.stop.clone()?.condition)));
        machine.change_marks(method, |marks| marks.stops = stops.collect())
    })
}
