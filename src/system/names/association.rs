//! `⎕NA`: names for C functions, and for the routines of APL2's processor 11.

use std::cell::RefCell;
use std::collections::HashMap;
use std::io::Write;
use std::path::Path;
use std::rc::Rc;

use super::codes::alphabet;
use super::files::folders::file_name;
use super::files::outside;
use super::{line_text, rows};
use crate::array::{Shape, Value};
use crate::exchange::text::vector_of_texts;
use crate::filing::keyed::read_lines;
use crate::filing::refusal;
use crate::foreign::{Descriptor, Routine};
use crate::machine::{
    Binding, Definition, Function, Machine, Outcome, Pause, Program, Properties, SystemName, Use,
};
use crate::runtime::{Effect, Error, Result};
use crate::syntax::{Symbol, is_name};
use crate::workspace::container::replace_file;

/// What `⎕NA` associates with the routines that are built in.
const PROCESSOR: [i64; 2] = [3, 11];

/// Each of those, and the system function that does its work.
const ROUTINES: [(&str, &str); 2] = [("GETENV", "⎕ENV"), ("FILE", "⎕NAFILE")];

const CALL: &str = "⎕NACALL";

thread_local! {
    /// The routines that have been bound, by their descriptors.
    static BOUND: RefCell<HashMap<String, Rc<Routine>>> = RefCell::default();
}

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕NA",
        "Name association",
        "Defines a function that calls the C routine that the descriptor R describes, under the name L or its own. With 3 11 for L, it makes each name in R call the built-in routine GETENV or FILE, and gives 1 where it could; a second word in a row names the routine. Of names alone it gives 3 11 for such a one, and 0 0 for others.",
        &[("3 11 ⎕NA 'GETENV'\n⎕NA 'GETENV'", "1\n3 11"), ("⎕NA 'F8 libm|pow F8 F8'\n⎕NC 'pow'", "3")],
        Use::Ambivalent(|machine, left, right| {
            let is_descriptor = right.as_text().is_some_and(|text| text.contains('|'));
            match is_descriptor || left.is_some_and(|name| name.kind().is_character()) {
                true => define(machine, left, &line_text(right, "a descriptor")?),
                false => associate(machine, left, right),
            }
        }),
    )
    .with_effect(Effect::Workspace),
    outside(
        CALL,
        "Call a C routine",
        "Calls the routine that the descriptor L describes, with the arguments R. It is the body of each function that ⎕NA defines.",
        Use::Dyadic(|machine, descriptor, argument| {
            let text = line_text(descriptor, "a descriptor")?;
            if !BOUND.with_borrow(|bound| bound.contains_key(&text)) {
                return Ok(Outcome::Pause(Pause::Risk(call, [descriptor.clone(), argument.clone()])));
            }
            Ok(call(machine, descriptor, argument)?.map_or(Outcome::Nothing, Outcome::from))
        }),
    ),
    outside(
        "⎕NAFILE",
        "The routine FILE",
        "The lines of the text file named R, as a vector of vectors. With L, it replaces the file by those lines and gives 0.",
        Use::Ambivalent(|_, lines, name| {
            let name = file_name(&if name.len() == 1 { name.item(0) } else { name.clone() })?;
            let path = Path::new(&name);
            let Some(lines) = lines else {
                return vector_of_texts(read_lines(path)?.iter().map(String::as_str)).map(Outcome::from);
            };
            let lines = match lines.depth() {
                0 | 1 => rows(lines, "the lines")?,
                _ => lines.items().map(|line| line_text(&line, "each line")).collect::<Result<_>>()?,
            };
            let text: String = lines.iter().flat_map(|line| [line, "\n"]).collect();
            replace_file(path, |file| file.write_all(text.as_bytes()).map_err(|error| refusal(path, "written", &error)))?;
            Ok(Value::Int(0).into())
        }),
    ),
];

fn call(machine: &mut Machine, descriptor: &Value, argument: &Value) -> Result<Option<Value>> {
    let text = line_text(descriptor, "a descriptor")?;
    let known = BOUND.with_borrow(|bound| bound.get(&text).cloned());
    let routine = known.map_or_else(|| Routine::bind(Descriptor::parse(&text)?).map(Rc::new), Ok)?;
    let result = routine.call(alphabet(machine), argument)?;
    // Only now, since a call that was refused for its argument has proved nothing.
    BOUND.with_borrow_mut(|bound| bound.insert(text, routine));
    Ok(result)
}

/// Being an ordinary function, it is saved, copied and packaged as any is.
fn define(machine: &mut Machine, name: Option<&Value>, text: &str) -> Result<Outcome> {
    let descriptor = Descriptor::parse(text)?;
    let name = name.map(|name| line_text(name, "the left argument of ⎕NA")).transpose()?;
    let name = name.as_deref().map_or(&*descriptor.routine, str::trim);
    if !is_name(name) {
        return Err(Error::domain(format!("'{name}' is not a name; give one as the left argument of ⎕NA")));
    }
    let symbol = Symbol::new(name);
    let is_external =
        |function: &Function| function.definition().is_some_and(|it| it.program().text().contains(CALL));
    if machine.lookup(symbol).is_defined() && !machine.lookup(symbol).function().is_some_and(is_external) {
        return Err(Error::definition(format!("{name} is in use")));
    }
    let result = if descriptor.has_result() { format!("{name}∆Z←") } else { String::new() };
    let argument = if descriptor.parameters.is_empty() { String::new() } else { format!("{name}∆R") };
    let (quoted, passed) =
        (text.trim().replace('\'', "''"), if argument.is_empty() { "⍬" } else { &argument });
    let source =
        format!("{}\n{result}'{quoted}' {CALL} {passed}", format!("{result}{name} {argument}").trim_end());
    let program = Program::of_function(&source).map_err(|fault| fault.error)?;
    let properties = Properties { never_suspends: true, ..Properties::default() };
    machine.rebind(symbol, Binding::Function(Function::Defined(Definition::new(program, properties))));
    Ok(Outcome::Shy(name.into()))
}

fn is_routine(machine: &Machine, name: Symbol) -> bool {
    let is_worker = |entry: &SystemName| ROUTINES.iter().any(|(_, worker)| *worker == entry.name);
    matches!(machine.lookup(name).function(), Some(Function::System(entry)) if is_worker(entry))
}

fn associate(machine: &mut Machine, processor: Option<&Value>, names: &Value) -> Result<Outcome> {
    let rows = rows(names, "the right argument of ⎕NA")?;
    let mut shape =
        if names.rank() <= 1 && names.depth() <= 1 { Shape::new() } else { Shape::from_slice(&[rows.len()]) };
    let Some(processor) = processor else {
        let of = |name: &str| {
            if is_name(name) && is_routine(machine, Symbol::new(name)) { PROCESSOR } else { [0, 0] }
        };
        shape.push(2);
        return Value::new(&shape, rows.iter().flat_map(|row| of(row.trim())).collect::<Vec<i64>>())
            .map(Outcome::from);
    };
    let processor = processor.to_integers("the left argument of ⎕NA")?;
    if processor.len() != 2 {
        return Err(Error::length("the left argument of ⎕NA is a class and a processor"));
    }
    let mut define = |row: &str| {
        let (name, routine) = row.split_once(' ').unwrap_or((row, row));
        let (_, worker) = ROUTINES.iter().find(|it| it.0 == routine.trim() && processor == PROCESSOR)?;
        let name = is_name(name).then(|| Symbol::new(name))?;
        let worker: Binding = machine.lookup(Symbol::new(worker)).clone();
        (!machine.lookup(name).is_defined() || is_routine(machine, name))
            .then(|| machine.rebind(name, worker))
    };
    Value::new(&shape, rows.iter().map(|row| define(row.trim()).is_some().into()).collect::<Vec<i64>>())
        .map(Outcome::from)
}
