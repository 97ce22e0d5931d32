//! A workspace as the records of a file: one for each global name, and one for the stack.
//!
//! No code is stored. A halted statement is its source and the values that it has computed.

mod frames;
mod functions;

use std::path::Path;

use super::container::{self, Node, Record, damaged};
use crate::dialect::Dialect;
use crate::machine::{Binding, Machine};
use crate::runtime::Result;
use crate::syntax::{Symbol, is_name};
use functions::{Decoder, Encoder};

const WORKSPACE: &str = "workspace";
const SETTING: &str = "setting";
const VARIABLE: &str = "variable";
const FUNCTION: &str = "function";
const STACK: &str = "stack";

/// Global names read from a file.
pub struct Objects {
    /// Milliseconds since 1970.
    pub saved_at: i64,
    /// System variables are among them.
    pub bindings: Vec<(Symbol, Binding)>,
}

/// Saves the workspace, and gives the time of saving.
pub fn save(machine: &mut Machine, path: &Path) -> Result<i64> {
    let saved_at = jiff::Timestamp::now().as_millisecond();
    machine.with_globals(|machine| {
        let mut encoder = Encoder::new(machine);
        container::save(path, |writer| {
            let facts =
                vec![machine.dialect().name.into(), saved_at.into(), machine.state.errors_suspend.into()];
            writer.record(WORKSPACE, "", &Node::List(facts))?;
            for name in machine.system_names() {
                let value = machine.assigned_setting(Symbol::new(name.name));
                value.iter().try_for_each(|value| writer.record(SETTING, name.name, &value.into()))?;
            }
            let mut names: Vec<_> =
                machine.state.names.defined().map(|(name, binding)| (name.text(), binding)).collect();
            names.sort_unstable_by(|one, other| one.0.cmp(&other.0));
            for (name, binding) in names {
                match binding {
                    Binding::Array(value) => writer.record(VARIABLE, &name, &value.into())?,
                    Binding::Function(function) => {
                        writer.record(FUNCTION, &name, &encoder.body(|it| it.function(function)))?
                    }
                    Binding::Undefined | Binding::Label(_) => {}
                }
            }
            if machine.state.frames.is_empty() {
                return Ok(());
            }
            writer.record(STACK, "", &encoder.body(frames::encode))
        })
    })?;
    Ok(saved_at)
}

/// Replaces the workspace by a saved one, and gives the time of saving. If it fails, nothing has changed.
pub fn load(machine: &mut Machine, path: &Path) -> Result<i64> {
    let records = container::load(path, |_, _| true)?;
    let [dialect, saved_at, errors_suspend] = facts(&records)?;
    let dialect = Dialect::named(dialect.as_text()?).ok_or_else(|| damaged("it names no known dialect"))?;
    let (saved_at, errors_suspend) = (saved_at.as_int()?, errors_suspend.as_bool()?);
    let old = machine.clear(dialect);
    machine.state.errors_suspend = errors_suspend;
    let filled = fill(machine, &records);
    if filled.is_err() {
        machine.restore(old);
    }
    filled.map(|()| saved_at)
}

fn fill(machine: &mut Machine, records: &[Record]) -> Result<()> {
    let mut decoder = Decoder::new(machine, Some(machine.next_serial()));
    for (name, binding) in bindings(&mut decoder, records)? {
        machine.exchange(name, binding);
    }
    let Some(stack) = records.iter().find(|record| record.kind == STACK) else { return Ok(()) };
    let body = decoder.open(&stack.body)?;
    frames::decode(machine, &decoder, body)
}

/// Reads the global names that are wanted, and leaves the workspace alone.
pub fn read_objects(
    machine: &Machine,
    path: &Path,
    mut is_wanted: impl FnMut(&str) -> bool,
) -> Result<Objects> {
    let records = container::load(path, |kind, name| kind == WORKSPACE || kind != STACK && is_wanted(name))?;
    let [_, saved_at] = facts(&records)?;
    Ok(Objects {
        saved_at: saved_at.as_int()?,
        bindings: bindings(&mut Decoder::new(machine, None), &records)?,
    })
}

fn facts<const N: usize>(records: &[Record]) -> Result<&[Node; N]> {
    let record = records.iter().find(|record| record.kind == WORKSPACE);
    record.ok_or_else(|| damaged("it has no workspace record"))?.body.as_fields()
}

fn bindings(decoder: &mut Decoder, records: &[Record]) -> Result<Vec<(Symbol, Binding)>> {
    let mut bindings = Vec::new();
    for Record { kind, name, body } in records {
        let binding = match kind.as_str() {
            VARIABLE | FUNCTION if !is_name(name) => {
                return Err(damaged(format_args!("{name:?} is not a name")));
            }
            SETTING | VARIABLE => Binding::Array(body.as_array()?.clone()),
            FUNCTION => {
                let function = decoder.open(body)?;
                Binding::Function(decoder.function(function)?)
            }
            _ => continue,
        };
        bindings.push((Symbol::new(name), binding));
    }
    Ok(bindings)
}
