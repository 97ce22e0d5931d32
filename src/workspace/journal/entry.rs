//! One entry of a journal: a small workspace file, with some kinds of record of its own.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use crate::dialect::Dialect;
use crate::machine::objects::ObjectTable;
use crate::machine::{Binding, Machine};
use crate::runtime::Result;
use crate::syntax::Symbol;
use crate::workspace::cipher::Password;
use crate::workspace::container::{Node, Record, damaged};
use crate::workspace::id::{Id, Place};
use crate::workspace::{image, store, tape};

/// Encoding more than this of one variable, or for one line, would be felt.
pub const LARGEST_VARIABLE: usize = 16 << 20;
const LARGEST_ENTRY: usize = 64 << 20;

const CONTEXT: &str = "context";
const BASE: &str = "base";
const ERASED: &str = "erased";
const TOO_LARGE: &str = "too-large";

/// All that an entry holds besides the names that have changed.
#[derive(Clone, Default, PartialEq)]
pub struct Context {
    /// Without its password.
    pub identity: Option<Id>,
    pub dialect: &'static str,
    pub settings: Vec<(Symbol, crate::array::Value)>,
    pub drafts: HashMap<String, Vec<String>>,
    pub has_stack: bool,
}

impl Context {
    pub fn of(machine: &mut Machine, identity: Option<&Id>, drafts: HashMap<String, Vec<String>>) -> Context {
        let settings = machine.with_globals(|machine| image::settings(machine));
        Context {
            identity: identity.map(|id| Id { place: id.place.clone(), ..Id::named(&id.name) }),
            dialect: machine.dialect().name,
            settings: settings
                .into_iter()
                .filter_map(|(name, binding)| Some((name, binding.array()?.clone())))
                .collect(),
            drafts,
            has_stack: !machine.state.frames.is_empty(),
        }
    }
}

fn encode_id(id: &Id) -> Node {
    let (tag, place) = match &id.place {
        Place::Own => ("own", String::new()),
        Place::Library(number) => ("library", number.to_string()),
        Place::Account(account) => ("account", account.clone()),
        Place::Tape(position) => ("tape", position.to_string()),
    };
    Node::list([id.name.as_str(), tag, &place])
}

fn decode_id(node: &Node) -> Result<Id> {
    let [name, tag, place] = node.as_fields()?;
    let place = match (tag.as_text()?, place.as_text()?.parse()) {
        ("library", Ok(number)) => Place::Library(number),
        ("tape", Ok(number)) => Place::Tape(tape::Position::of(number)?),
        ("account", _) => Place::Account(place.as_text()?.into()),
        _ => Place::Own,
    };
    Ok(Id { place, ..Id::named(name.as_text()?) })
}

pub fn encode(
    machine: &mut Machine,
    (names, earlier): (&HashSet<Symbol>, &ObjectTable),
    context: &Context,
    base: Option<&(PathBuf, i64)>,
    password: Option<&Password>,
) -> Result<Vec<u8>> {
    let size = |binding: &Binding| match binding.array() {
        Some(array) if array.own_bytes() > LARGEST_VARIABLE => array.own_bytes(),
        array => array.map_or(0, |array| array.total_bytes()),
    };
    let mut meanings: Vec<_> = machine.with_globals(|machine| {
        names
            .iter()
            .map(|&name| (name, machine.state.names.get(name)))
            .map(|(name, it)| (size(it), name, it.clone()))
            .collect()
    });
    meanings.sort_unstable_by_key(|(bytes, ..)| *bytes);
    let mut bytes = Vec::new();
    store::write_to(&mut bytes, password, |writer| {
        let identity = context.identity.as_ref().map(encode_id);
        writer.record(
            CONTEXT,
            "",
            &Node::List(vec![context.dialect.into(), identity.into(), context.has_stack.into()]),
        )?;
        if let Some((path, saved_at)) = base {
            writer.record(BASE, &path.to_string_lossy(), &Node::Int(*saved_at))?;
        }
        image::write_instances(machine, writer, earlier)?;
        let mut bindings: Vec<_> =
            context.settings.iter().map(|(name, value)| (*name, Binding::Array(value.clone()))).collect();
        let mut total = 0;
        for (size, name, binding) in meanings {
            total += size;
            match binding {
                Binding::Undefined => writer.record(ERASED, &name.text(), &Node::List(Vec::new()))?,
                _ if size > LARGEST_VARIABLE || total > LARGEST_ENTRY => {
                    writer.record(TOO_LARGE, &name.text(), &size.into())?
                }
                _ => bindings.push((name, binding)),
            }
        }
        image::write_bindings(machine, writer, &bindings)?;
        context.drafts.iter().try_for_each(|(name, lines)| image::write_draft(writer, name, lines))
    })?;
    Ok(bytes)
}

/// What a journal's entries come to.
#[derive(Default)]
pub struct Replay {
    pub base: Option<(PathBuf, i64)>,
    /// Its settings are among the bindings.
    pub context: Context,
    pub bindings: HashMap<Symbol, Binding>,
    pub instances: image::Changes,
    /// Variables whose latest values were not kept, with their sizes.
    pub too_large: HashMap<Symbol, usize>,
    /// The file goes on after an entry that is damaged.
    pub is_damaged: bool,
}

impl Replay {
    pub(super) fn add(&mut self, machine: &Machine, records: &[Record]) -> Result<()> {
        for (name, binding) in image::bindings(machine, records)? {
            self.too_large.remove(&name);
            self.bindings.insert(name, binding);
        }
        let instances = image::instances(records)?;
        self.instances.last = self.instances.last.max(instances.last);
        self.instances.objects.extend(instances.objects);
        for Record { kind, name, body } in records {
            match kind.as_str() {
                CONTEXT => {
                    let [dialect, identity, has_stack] = body.as_fields()?;
                    self.context = Context {
                        identity: identity.as_option()?.map(decode_id).transpose()?,
                        dialect: Dialect::named(dialect.as_text()?)
                            .ok_or_else(|| damaged("it names no known dialect"))?
                            .name,
                        settings: Vec::new(),
                        drafts: image::editing(records)?.drafts,
                        has_stack: has_stack.as_bool()?,
                    };
                }
                BASE => self.base = Some((name.into(), body.as_int()?)),
                ERASED => {
                    self.too_large.remove(&Symbol::new(name));
                    self.bindings.insert(Symbol::new(name), Binding::Undefined);
                }
                TOO_LARGE => drop(self.too_large.insert(Symbol::new(name), body.as_usize()?)),
                _ => {}
            }
        }
        Ok(())
    }
}
