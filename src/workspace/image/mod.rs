//! A workspace as the records of a file: one for each global name, and one for the stack.
//!
//! No code is stored. A halted statement is its source and the values that it has computed.

mod frames;
mod functions;
mod objects;

use std::collections::HashMap;

use super::Objects;
use super::container::{Node, Record, Writer, damaged};
use crate::dialect::Dialect;
use crate::machine::objects::ObjectTable;
use crate::machine::{Binding, Machine, Properties};
use crate::runtime::Result;
use crate::syntax::{Symbol, is_name};
use functions::{Decoder, Encoder};
pub use objects::Changes;

/// The kinds of record.
pub mod kind {
    pub const WORKSPACE: &str = "workspace";
    pub const SETTING: &str = "setting";
    pub const VARIABLE: &str = "variable";
    pub const FUNCTION: &str = "function";
    pub const GROUP: &str = "group";
    pub const CLASS: &str = "class";
    pub const OBJECTS: &str = "objects";
    pub const STACK: &str = "stack";
    pub const DRAFT: &str = "draft";
    pub const EDITOR: &str = "editor";

    /// Whether it is the meaning of a global name.
    pub fn is_object(kind: &str) -> bool {
        [SETTING, VARIABLE, FUNCTION, GROUP, CLASS].contains(&kind)
    }
}

/// What the editors hold.
#[derive(Default)]
pub struct Editing {
    /// Texts that have not been fixed.
    pub drafts: HashMap<String, Vec<String>>,
    /// The function that the del editor has open.
    pub open: Option<String>,
}

impl Editing {
    /// A text that is in an editor now is newer than any from a file, and stays.
    pub fn add_drafts(&mut self, mut drafts: HashMap<String, Vec<String>>) {
        drafts.extend(self.drafts.drain());
        self.drafts = drafts;
    }
}

/// Writes the workspace, and gives the time of saving. A seal locks every function in the file.
pub fn write(
    machine: &mut Machine,
    editing: &Editing,
    seal: Option<Properties>,
    writer: &mut Writer<'_>,
) -> Result<i64> {
    let saved_at = jiff::Timestamp::now().as_millisecond();
    machine.collect_garbage();
    machine.with_globals(|machine| {
        let mut encoder = Encoder::new(machine, seal);
        let facts = vec![machine.dialect().name.into(), saved_at.into(), machine.state.errors_suspend.into()];
        writer.record(kind::WORKSPACE, "", &Node::List(facts))?;
        write_instances(machine, writer, &ObjectTable::default())?;
        for (name, binding) in settings(machine).iter().chain(&globals(machine)) {
            write_binding(&mut encoder, writer, *name, binding)?;
        }
        if machine.state.frames.is_empty() {
            return Ok(());
        }
        writer.record(kind::STACK, "", &encoder.body(frames::encode))
    })?;
    if seal.is_none() {
        let mut drafts: Vec<_> = editing.drafts.iter().collect();
        drafts.sort_unstable();
        drafts.into_iter().try_for_each(|(name, lines)| write_draft(writer, name, lines))?;
        editing
            .open
            .iter()
            .try_for_each(|name| writer.record(kind::EDITOR, name, &Node::List(Vec::new())))?;
    }
    Ok(saved_at)
}

/// Writes the objects that differ from those of an earlier table, and lets what follows refer to any.
pub fn write_instances(machine: &Machine, writer: &mut Writer<'_>, earlier: &ObjectTable) -> Result<()> {
    writer.lost_objects = Some(objects::externals(&machine.state.heap));
    objects::encode(&machine.state.heap, earlier)
        .map_or(Ok(()), |body| writer.record(kind::OBJECTS, "", &body))
}

pub fn instances(records: &[Record]) -> Result<Changes> {
    let record = records.iter().find(|record| record.kind == kind::OBJECTS);
    record.map_or_else(|| Ok(Changes::default()), |record| objects::decode(&record.body))
}

/// The system variables that have values.
pub fn settings(machine: &Machine) -> Vec<(Symbol, Binding)> {
    let names = machine.system_names().map(|name| Symbol::new(name.name));
    names.filter_map(|name| Some((name, Binding::Array(machine.assigned_setting(name)?)))).collect()
}

/// What the slots hold, in order of name.
pub fn globals(machine: &Machine) -> Vec<(Symbol, Binding)> {
    let mut names: Vec<_> =
        machine.state.names.defined().map(|(name, binding)| (name, binding.clone())).collect();
    names.sort_by_cached_key(|(name, _)| name.text());
    names
}

pub fn write_bindings(
    machine: &Machine,
    writer: &mut Writer<'_>,
    bindings: &[(Symbol, Binding)],
) -> Result<()> {
    let mut encoder = Encoder::new(machine, None);
    bindings.iter().try_for_each(|(name, binding)| write_binding(&mut encoder, writer, *name, binding))
}

fn write_binding(
    encoder: &mut Encoder<'_>,
    writer: &mut Writer<'_>,
    name: Symbol,
    binding: &Binding,
) -> Result<()> {
    let (kind, body) = match binding {
        Binding::Array(value) => {
            (if name.is_system() { kind::SETTING } else { kind::VARIABLE }, value.into())
        }
        Binding::Function(function) => (kind::FUNCTION, encoder.body(|it| it.function(function))),
        Binding::Class(class) => (kind::CLASS, encoder.body(|it| objects::encode_class(it, class))),
        Binding::Group(members) => (kind::GROUP, Node::list(members.iter().map(String::as_str))),
        Binding::Shared(_) => return write_binding(encoder, writer, name, &binding.unshared()),
        Binding::Undefined | Binding::Label(_) => return Ok(()),
    };
    writer.record(kind, &name.text(), &body)
}

pub fn write_draft(writer: &mut Writer<'_>, name: &str, lines: &[String]) -> Result<()> {
    writer.record(kind::DRAFT, name, &Node::list(lines.iter().map(String::as_str)))
}

pub fn texts(list: &Node) -> Result<Vec<String>> {
    list.map_list(|line| line.as_text().map(String::from))
}

/// Replaces the workspace by the one in these records. If it fails, nothing has changed.
pub fn install(machine: &mut Machine, records: &[Record]) -> Result<Editing> {
    let [dialect, _, errors_suspend] = facts(records)?;
    let dialect = Dialect::named(dialect.as_text()?).ok_or_else(|| damaged("it names no known dialect"))?;
    let (editing, errors_suspend) = (editing(records)?, errors_suspend.as_bool()?);
    let old = machine.clear(dialect);
    machine.state.errors_suspend = errors_suspend;
    let filled = fill(machine, records);
    if filled.is_err() {
        machine.restore(old);
    }
    filled.map(|()| editing)
}

pub fn editing(records: &[Record]) -> Result<Editing> {
    let of_kind = |kind: &'static str| {
        records.iter().filter(move |record| record.kind == kind && record.name.splitn(2, '.').all(is_name))
    };
    Ok(Editing {
        drafts: of_kind(kind::DRAFT)
            .map(|record| Ok((record.name.clone(), texts(&record.body)?)))
            .collect::<Result<_>>()?,
        open: of_kind(kind::EDITOR).next().map(|record| record.name.clone()),
    })
}

fn fill(machine: &mut Machine, records: &[Record]) -> Result<()> {
    let mut decoder = Decoder::new(machine, Some(machine.next_serial()));
    for record in records {
        if let Some((name, binding)) = binding(&mut decoder, record)? {
            machine.exchange(name, binding);
        }
    }
    let Changes { last, objects } = instances(records)?;
    machine.restore_objects(last, objects);
    let Some(stack) = records.iter().find(|record| record.kind == kind::STACK) else { return Ok(()) };
    let body = decoder.open(&stack.body)?;
    frames::decode(machine, &decoder, body)
}

/// The global names in these records. The workspace is left alone.
pub fn bindings(machine: &Machine, records: &[Record]) -> Result<Vec<(Symbol, Binding)>> {
    let mut decoder = Decoder::new(machine, None);
    records.iter().filter_map(|record| binding(&mut decoder, record).transpose()).collect()
}

pub fn objects(machine: &Machine, records: &[Record]) -> Result<Objects> {
    let (bindings, instances) = (bindings(machine, records)?, instances(records)?.table());
    Ok(Objects { saved_at: saved_at(records)?, bindings, instances, faults: Vec::new() })
}

/// Milliseconds since 1970.
pub fn saved_at(records: &[Record]) -> Result<i64> {
    facts(records).and_then(|[_, saved_at]| saved_at.as_int())
}

fn facts<const N: usize>(records: &[Record]) -> Result<&[Node; N]> {
    let record = records.iter().find(|record| record.kind == kind::WORKSPACE);
    record.ok_or_else(|| damaged("it has no workspace record"))?.body.as_fields()
}

fn binding(decoder: &mut Decoder, Record { kind, name, body }: &Record) -> Result<Option<(Symbol, Binding)>> {
    let binding = match kind.as_str() {
        kind::VARIABLE | kind::FUNCTION | kind::GROUP | kind::CLASS if !is_name(name) => {
            return Err(damaged(format_args!("{name:?} is not a name")));
        }
        kind::SETTING | kind::VARIABLE => Binding::Array(body.as_array()?.clone()),
        kind::FUNCTION => {
            let function = decoder.open(body)?;
            Binding::Function(decoder.function(function)?)
        }
        kind::CLASS => {
            let class = decoder.open(body)?;
            Binding::Class(objects::decode_class(decoder, Symbol::new(name), class)?.into())
        }
        kind::GROUP => Binding::Group(texts(body)?.into()),
        _ => return Ok(None),
    };
    Ok(Some((Symbol::new(name), binding)))
}
