//! What a script defines, found without running it.

use crate::array::Value;
use crate::machine::objects::Blueprint;
use crate::machine::{Binding, Definition, Function, Program, Properties};
use crate::runtime::{Error, Result};
use crate::syntax::{Symbol, Unfinished, is_name};
use crate::workspace::{Objects, literal};

/// A line without the `[3]` of a listing.
pub fn without_number(line: &str) -> &str {
    let numbered = line.trim_start().strip_prefix('[').and_then(|rest| rest.split_once(']'));
    match numbered {
        Some((number, rest)) if number.trim().parse::<f32>().is_ok() => rest.trim_start(),
        _ => line,
    }
}

pub fn function(text: &str, properties: Properties) -> Result<(Symbol, Binding)> {
    let program = Program::of_function(text).map_err(|fault| fault.error)?;
    let name = program.name.ok_or_else(|| Error::definition("the function has no name"))?;
    Ok((name, Binding::Function(Function::Defined(Definition::new(program, properties)))))
}

/// Takes lines up to the brace that ends a class.
fn class<'a>(lines: impl Iterator<Item = &'a str>) -> Result<(Symbol, Binding)> {
    let (mut text, mut is_in_method) = (Vec::new(), false);
    for line in lines {
        text.push(line.to_string());
        is_in_method ^=
            line.trim_start().starts_with(['∇', '⍫']) && (!is_in_method || line.trim().chars().count() == 1);
        if !is_in_method && line.trim_start().starts_with('}') {
            break;
        }
    }
    let class = Blueprint::read(&text).map_err(|(_, error)| error)?;
    Ok((class.name, Binding::Class(class.into())))
}

/// The `∇` definitions, the named dfns and the variables that are given constants. Any other
/// assignment is a fault, and any other statement is passed over.
pub fn definitions(file: &str, lines: &[String]) -> Objects {
    let (mut objects, mut lines) = (Objects::default(), (1..).zip(lines));
    while let Some((number, line)) = lines.next() {
        let header = line.trim_start().strip_prefix(['∇', '⍫']);
        let (name, object) = if let Some(header) = header.filter(|header| Blueprint::is_header(header)) {
            let text =
                [header.trim()].into_iter().chain(lines.by_ref().map(|(_, line)| without_number(line)));
            (header.trim(), class(text))
        } else if let Some(header) = header {
            let (mut text, mut is_locked, mut is_closed) =
                (header.trim().to_string(), line.contains('⍫'), false);
            for (_, line) in lines.by_ref() {
                let line = without_number(line);
                // A listing may have a date after its last del.
                let is_date =
                    |rest: &str| rest.chars().all(|it| it.is_ascii_digit() || " -/.:,(GMT+)".contains(it));
                is_closed = line.trim().strip_prefix(['∇', '⍫']).is_some_and(is_date);
                if is_closed {
                    is_locked |= line.contains('⍫');
                    break;
                }
                text.extend(["\n", line]);
            }
            let object = function(&text, [is_locked; 4].into());
            (header.trim(), if is_closed { object } else { Err(Error::definition("no ∇ closes it")) })
        } else {
            let mut statement = Unfinished::default();
            if statement.add(line) {
                lines.by_ref().find(|(_, line)| !statement.add(line));
            }
            let Some((name, _)) = line.split_once('←') else { continue };
            let (name, value) = (name.trim(), &statement.text[name.len() + '←'.len_utf8()..]);
            if !is_name(name.strip_prefix('⎕').unwrap_or(name)) {
                continue;
            }
            let mut constant =
                || Ok((Symbol::new(name), Binding::Array(continued(&mut objects, name, value)?)));
            (
                name,
                if value.trim_start().starts_with('{') {
                    function(statement.text.trim(), Properties::default())
                } else {
                    constant()
                },
            )
        };
        match object {
            Ok(object) => objects.bindings.push(object),
            Err(error) => {
                objects.bindings.retain(|(earlier, _)| *earlier.text() != *name);
                objects.faults.push((name.into(), format!("{file}:{number}: {error}")));
            }
        }
    }
    objects
}

/// A constant, or one of the steps by which a long one is written: `A←A,…` and `A←2 3⍴A`.
fn continued(objects: &mut Objects, name: &str, text: &str) -> Result<Value> {
    let so_far = objects.bindings.pop_if(|(last, _)| *last.text() == *name).map(|(_, binding)| binding);
    let more = text.trim().strip_prefix(name).and_then(|rest| rest.strip_prefix(','));
    let shape = text.trim().strip_suffix(name).and_then(|rest| rest.strip_suffix('⍴'));
    match (so_far, more, shape) {
        (Some(Binding::Array(mut so_far)), Some(more), _) if so_far.rank() == 1 && !so_far.is_empty() => {
            so_far.append(&literal::value(more)?).map(|()| so_far)
        }
        (Some(Binding::Array(so_far)), _, Some(shape)) => literal::reshaped(&literal::value(shape)?, &so_far),
        _ => literal::value(text),
    }
}
