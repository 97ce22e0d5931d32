//! Bringing names in from a workspace, a transfer file or a script, and writing them out.

use std::collections::HashSet;
use std::io::{BufWriter, Write};
use std::path::Path;

use super::library::{Voice, outside, unwritten};
use super::names::{Selection, members};
use super::shelf::{Attempt, Stored, key_of};
use super::{Command, Desk, Reply, Sequel, failure, words};
use crate::machine::{Binding, Function};
use crate::runtime::{Effect, Error, ErrorKind, Result};
use crate::syntax::Symbol;
use crate::workspace::id::Id;
use crate::workspace::image::{self, kind};
use crate::workspace::libraries::{TRANSFER, WORKSPACE};
use crate::workspace::{Objects, built_in, container, source, store, transfer};

const FROM_WORKSPACE: &str = "[LIBRARY] NAME[:PASSWORD] [NAMES]";
const FROM_FILE: &str = "[LIBRARY] FILE [NAMES]";

/// The system variables that every APL has, which `)OUT` writes unless it is given names.
const TRANSFERRED_SETTINGS: [&str; 7] = ["⎕PP", "⎕IO", "⎕CT", "⎕FC", "⎕RL", "⎕PR", "⎕LX"];

pub const COMMANDS: &[Command] = &[
    Command::new(
        &[")COPY"],
        FROM_WORKSPACE,
        "Copies some or all of the global names of a saved workspace. A group stands for its members too, and (V) for the names in the variable V. A script is entered.",
        &[(")COPY 1 STATS MEAN\n)FNS", "SAVED …\nMEAN")],
        |desk, arguments| copy(desk, arguments, Voice::Usual, false),
    )
    .with_effect(Effect::Workspace),
    Command::new(&[")PCOPY"], FROM_WORKSPACE, "As )COPY, leaving alone the names that are in use.", &[("MEAN←2\n)PCOPY 1 STATS MEAN", "SAVED …\nNOT COPIED: MEAN")], |desk, arguments| {
        copy(desk, arguments, Voice::Usual, true)
    })
    .with_effect(Effect::Workspace),
    Command::new(
        &[")QCOPY", ")SCOPY"],
        FROM_WORKSPACE,
        "As )COPY, with no reply unless there is trouble.",
        &[(")QCOPY 1 SALES SHARES\nSHARES 1 3", "25 75")],
        |desk, arguments| copy(desk, arguments, Voice::Quiet, false),
    )
    .with_effect(Effect::Workspace),
    Command::new(&[")QPCOPY", ")SPCOPY"], FROM_WORKSPACE, "As )PCOPY, with no reply unless there is trouble.", &[(")QPCOPY 1 STATS MEAN\n)FNS", "MEAN")], |desk, arguments| {
        copy(desk, arguments, Voice::Quiet, true)
    })
    .with_effect(Effect::Workspace),
    outside(&[")COPY_ONCE"], "[LIBRARY] NAME", "As )COPY, unless that file has been copied into this workspace already.", |desk, arguments| {
        let (mut id, _) = desk.id_and_rest(arguments)?;
        let is_copied = desk.find(&mut id, WORKSPACE).map(|stored| desk.shelf.copied.contains(&key_of_stored(&stored)))?;
        if is_copied { Ok(Sequel::Nothing) } else { copy(desk, arguments, Voice::Usual, false) }
    }).showing(&[("A←1\n)SSAVE W\n)COPY_ONCE W\nA←2\n)COPY_ONCE W\nA", "SAVED …\n2")]),
    outside(&[")SALVAGE"], FROM_WORKSPACE, "Copies what is intact in a damaged workspace, and names what is lost. Names that are in use are left alone.", salvage).showing(&[("A←1\n)SSAVE W\n)ERASE A\n)SALVAGE W\nA", "SALVAGED 1 OBJECT\n1")]),
    outside(&[")IN"], FROM_FILE, "Reads some or all of the objects in a transfer file, FILE.atf. Nothing in it is run.", |desk, arguments| {
        read_in(desk, arguments, false)
    }).showing(&[("A←1\n)OUT W\nA←2\n)IN W\nA", "1")]),
    outside(&[")PIN"], FROM_FILE, "As )IN, leaving alone the names that are in use.", |desk, arguments| read_in(desk, arguments, true)).showing(&[("A←1\n)OUT W\nA←2\n)PIN W A\nA", "NOT COPIED: A\n2")]),
    outside(&[")OUT"], FROM_FILE, "Writes some or all of the global names to a transfer file, FILE.atf, which other APL systems read.", write_out).showing(&[("A←1 ⋄ B←2\n)OUT W A\n)ERASE A B\n)IN W\n)VARS", "A")]),
];

fn key_of_stored(stored: &Stored) -> std::path::PathBuf {
    match stored {
        Stored::Workspace(path) | Stored::Transfer(path) | Stored::Script(path) => key_of(path),
        Stored::BuiltIn(name, _) => name.into(),
    }
}

fn modified(path: &Path) -> i64 {
    let time = path.metadata().and_then(|facts| facts.modified()).ok();
    time.and_then(|time| jiff::Timestamp::try_from(time).ok()).unwrap_or_default().as_millisecond()
}

impl Desk {
    /// Reads at least the names that are wanted, and every group.
    pub(super) fn read_objects(
        &self,
        stored: &Stored,
        id: &Id,
        wanted: Option<&HashSet<String>>,
    ) -> Attempt<Objects> {
        let is_wanted = |kind: &str, name: &str| {
            [kind::WORKSPACE, kind::GROUP, kind::OBJECTS].contains(&kind)
                || kind::is_object(kind) && wanted.is_none_or(|wanted| wanted.contains(name))
        };
        let read = || -> Result<Objects> {
            Ok(match stored {
                Stored::Workspace(path) => {
                    image::objects(&self.machine, &store::read(path, id.password.as_ref(), is_wanted)?)?
                }
                Stored::Transfer(path) => {
                    let bytes = source::read_bytes(path)?;
                    if !bytes.is_empty() && !transfer::is_transfer_file(&bytes[..bytes.len().min(512)]) {
                        let cause = format!(
                            "{} is not a transfer file, or was moved as text and not as binary",
                            path.display()
                        );
                        return Err(Error::new(ErrorKind::Io, cause));
                    }
                    Objects { saved_at: modified(path), ..transfer::read(&self.machine, &bytes)? }
                }
                Stored::Script(path) => Objects {
                    saved_at: modified(path),
                    ..source::definitions(&path.display().to_string(), &source::read_script(path)?)
                },
                Stored::BuiltIn(name, text) => Objects {
                    saved_at: built_in::SAVED_AT,
                    ..source::definitions(name, &source::lines(text))
                },
            })
        };
        read().map_err(|error| self.unreadable(error))
    }

    /// The objects that a list of names stands for, and the names that were not found.
    fn read_listed(&self, stored: &Stored, id: &Id, list: &str) -> Attempt<(Objects, Vec<String>)> {
        if list.is_empty() {
            return Ok((self.read_objects(stored, id, None)?, Vec::new()));
        }
        let (words, is_deep) = (words(list), self.machine.dialect().commands.names.copies_inner_groups);
        let select = |objects: &Objects| {
            Selection::of(&words, is_deep, |name| {
                objects.bindings.iter().rev().find(|(own, _)| *own.text() == *name).map(|(_, it)| it)
            })
        };
        let mut wanted: HashSet<String> =
            words.iter().map(|word| Symbol::new(word.trim_matches(['(', ')'])).to_string()).collect();
        let mut objects = self.read_objects(stored, id, Some(&wanted))?;
        let selection = select(&objects)?;
        // Groups and lists have brought in names that the first reading passed over.
        if matches!(stored, Stored::Workspace(_)) && !selection.all().all(|name| wanted.contains(name)) {
            wanted = selection.all().cloned().collect();
            objects = self.read_objects(stored, id, Some(&wanted))?;
        }
        Ok(selection.apply(objects))
    }

    /// Gives global names their meanings, and reports those that keep the ones that they had.
    fn take_in(&mut self, objects: Objects, is_protected: bool) {
        let (dialect, mut refused) = (self.machine.dialect(), Vec::new());
        let mut bindings = objects.bindings;
        bindings.retain(|(name, _)| {
            let is_unknown = name.is_system()
                && self.machine.system_names().all(|it| it.name != &*name.text() || it.setting().is_none());
            let is_kept = is_unknown
                || is_protected && self.machine.global(*name).is_defined()
                || self.is_spared(*name);
            refused.extend((is_kept && (is_unknown || !name.is_system())).then(|| name.to_string()));
            !is_kept
        });
        if dialect.stack.marks_are_fragile {
            for definition in
                bindings.iter().filter_map(|(_, it)| it.function()).filter_map(Function::definition)
            {
                let mut marks = definition.marks_mut();
                (marks.stops, marks.traces) = Default::default();
            }
        }
        self.say_about(dialect.commands.names.not_copied, &refused);
        for (class, parent) in self.machine.drop_orphans(&mut bindings) {
            self.say(&format!("Class {class} not copied, missing parent class {parent}"));
        }
        self.replace_globals(bindings.iter().filter(|(_, it)| it.blueprint().is_some()).cloned().collect());
        match self.machine.adopt(&objects.instances, &mut bindings) {
            Ok(losses) => {
                bindings.retain(|(_, it)| it.blueprint().is_none());
                self.replace_globals(bindings);
                if losses.objects {
                    self.say("At least one object reference set to NULL (class does not exist)");
                }
                if losses.properties {
                    self.say("At least one object property not copied (not valid for class)");
                }
            }
            Err(error) => self.machine.report_text(crate::machine::Signal::of(error), None),
        }
        for (name, cause) in objects.faults {
            let message =
                format!("{} ({cause})", dialect.commands.names.not_copied.replace("{names}", &name));
            self.machine.report_text(*failure(ErrorKind::Io, message, cause), None);
        }
    }

    /// The same for another system's objects, which may use system names that are not here.
    pub(super) fn import(&mut self, objects: Objects, is_protected: bool) {
        let names: Vec<Symbol> = objects.bindings.iter().map(|(name, _)| *name).collect();
        self.take_in(objects, is_protected);
        self.list_lacking_names(&names);
    }

    /// Says where these functions use system names that this dialect lacks.
    pub fn list_lacking_names(&mut self, functions: &[Symbol]) {
        let known: HashSet<Symbol> = self.machine.system_names().map(|it| Symbol::new(it.name)).collect();
        let mut places = std::collections::BTreeMap::<String, Vec<String>>::new();
        for &function in functions {
            let Some(definition) = self.machine.global(function).function().and_then(Function::definition)
            else {
                continue;
            };
            let script = &definition.program().script;
            for token in crate::syntax::tokens(&script.text) {
                if let Some(name) = token.name().filter(|name| name.is_system() && !known.contains(name)) {
                    places
                        .entry(name.to_string())
                        .or_default()
                        .push(format!("{function}[{}]", script.line_of(token.span.start)));
                }
            }
        }
        for (name, mut places) in places {
            places.dedup();
            self.say(&format!("NOT AVAILABLE: {name} in {}", places.join(" ")));
        }
    }
}

fn copy(desk: &mut Desk, arguments: &str, voice: Voice, is_protected: bool) -> Reply {
    let (mut id, list) = desk.id_and_rest(arguments)?;
    desk.permit_reading(&id)?;
    let stored = desk.find(&mut id, WORKSPACE)?;
    if list.is_empty() {
        desk.shelf.copied.insert(key_of_stored(&stored));
    }
    if let (Stored::Script(path), "", false) = (&stored, list, is_protected) {
        return Ok(Sequel::Open { path: path.clone(), has_cleared: false });
    }
    let (mut objects, missing) = desk.read_listed(&stored, &id, list)?;
    objects.bindings.retain(|(name, _)| !list.is_empty() || !name.is_system());
    if voice == Voice::Usual {
        let name =
            if matches!(id.place, crate::workspace::id::Place::Tape(_)) { id.to_string() } else { id.name };
        desk.say_stamped(desk.library_rules().copied, &name, objects.saved_at);
    }
    desk.say_about(desk.machine.dialect().commands.names.not_found, &missing);
    match stored {
        Stored::Workspace(_) | Stored::BuiltIn(..) => desk.take_in(objects, is_protected),
        Stored::Transfer(_) | Stored::Script(_) => desk.import(objects, is_protected),
    }
    Ok(Sequel::Nothing)
}

fn read_in(desk: &mut Desk, arguments: &str, is_protected: bool) -> Reply {
    let (mut id, list) = desk.id_and_rest(arguments)?;
    let stored = desk.find(&mut id, TRANSFER)?;
    let (objects, missing) = desk.read_listed(&stored, &id, list)?;
    desk.say_about(desk.machine.dialect().commands.names.not_found, &missing);
    desk.import(objects, is_protected);
    Ok(Sequel::Nothing)
}

fn salvage(desk: &mut Desk, arguments: &str) -> Reply {
    let (mut id, list) = desk.id_and_rest(arguments)?;
    let Stored::Workspace(path) = desk.find(&mut id, WORKSPACE)? else {
        return Err(super::incorrect(format!(
            "{id} is not a saved workspace; )COPY reads what it can of it"
        )));
    };
    let salvaged = store::salvage(&path, id.password.as_ref()).map_err(|error| desk.unreadable(error))?;
    let (mut objects, mut lost) = (Objects::default(), salvaged.lost);
    // One at a time, since a record with a right checksum may still make no sense.
    for record in salvaged.records.chunks(1) {
        match image::bindings(&desk.machine, record)
            .and_then(|bindings| Ok((bindings, image::editing(record)?, image::instances(record)?)))
        {
            Ok((bindings, editing, instances)) => {
                if !instances.objects.is_empty() {
                    objects.instances = instances.table();
                }
                objects.bindings.extend(bindings);
                desk.shelf.editing.add_drafts(editing.drafts);
            }
            Err(_) => lost.push((record[0].kind.clone(), record[0].name.clone())),
        }
    }
    if !list.is_empty() {
        let find =
            |name: &str| objects.bindings.iter().find(|(own, _)| *own.text() == *name).map(|(_, it)| it);
        let missing;
        (objects, missing) = Selection::of(&words(list), false, find)?.apply(objects);
        desk.say_about(desk.machine.dialect().commands.names.not_found, &missing);
    }
    // Into an empty workspace, the system variables come too.
    let is_empty =
        desk.machine.state.names.defined().next().is_none() && desk.machine.state.frames.is_empty();
    let count = objects
        .bindings
        .iter()
        .filter(|(name, _)| !name.is_system() && !desk.machine.global(*name).is_defined())
        .count();
    desk.say(&format!("SALVAGED {count} OBJECT{}", if count == 1 { "" } else { "S" }));
    desk.take_in(objects, !is_empty);
    let lost: Vec<String> =
        lost.into_iter().filter(|(_, name)| !name.is_empty()).map(|(_, name)| name).collect();
    desk.say_about("LOST: {names}", &lost);
    if salvaged.has_gaps {
        desk.say("PART OF THE FILE IS GONE, AND THE NAMES IN IT ARE NOT KNOWN");
    }
    Ok(Sequel::Nothing)
}

fn write_out(desk: &mut Desk, arguments: &str) -> Reply {
    let (id, list) = desk.id_and_rest(arguments)?;
    if id.password.is_some() {
        return Err(super::incorrect("a transfer file cannot have a password"));
    }
    let path = desk.destination(&id, TRANSFER)?;
    let (settings, globals) = desk.machine.with_globals(|machine| {
        let names = machine.system_names().map(|it| Symbol::new(it.name));
        let settings: Vec<_> =
            names.filter_map(|name| Some((name, Binding::Array(machine.setting(name)?)))).collect();
        (settings, image::globals(machine))
    });
    let is_transferred = |(name, binding): &(Symbol, Binding)| match &*name.text() {
        "⎕ML" => binding.array().is_some_and(|level| level.as_integer() != Some(0)),
        name => !list.is_empty() || TRANSFERRED_SETTINGS.contains(&name),
    };
    let bindings = settings.into_iter().filter(is_transferred).chain(globals).collect();
    let (mut objects, mut missing) = (Objects { bindings, ..Objects::default() }, Vec::new());
    if !list.is_empty() {
        let find =
            |name: &str| objects.bindings.iter().find(|(own, _)| *own.text() == *name).map(|(_, it)| it);
        (objects, missing) = Selection::of(&words(list), false, find)?.apply(objects);
    }
    for (name, _) in objects.bindings.extract_if(.., |(_, it)| it.refers()) {
        missing.push(name.to_string());
    }
    let mut private = Vec::new();
    let written = container::replace_file(&path, |file| {
        let mut output = BufWriter::new(file);
        private = transfer::write(&desk.machine, &mut output, &objects.bindings)?;
        output.flush().map_err(container::unwritten)
    });
    written.map_err(|error| unwritten(error, &id))?;
    desk.say_about(desk.machine.dialect().commands.names.not_copied, &missing);
    private.retain(|name| members(desk.machine.global(Symbol::new(name))).is_none());
    if !private.is_empty() {
        desk.machine.console.note(&format!(
            "  only Quadrant will read these, which have no transfer form: {}",
            private.join(" ")
        ));
    }
    Ok(Sequel::Nothing)
}
