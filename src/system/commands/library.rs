//! Saving, loading, listing and dropping workspaces.

use std::path::{Path, PathBuf};

use super::shelf::{Attempt, CLEAR, Stored, key_of, now};
use super::{Command, Desk, Reply, Sequel, failure, incorrect, words};
use crate::dialect::commands::Naming;
use crate::machine::Signal;
use crate::runtime::{Effect, Error, ErrorKind, memory};
use crate::syntax::Symbol;
use crate::workspace::id::{Id, Place};
use crate::workspace::libraries::{self, Library, WORKSPACE};
use crate::workspace::store::{self, Stamp};
use crate::workspace::{built_in, image, tape};

pub const CONTINUE: &str = "CONTINUE";

pub const COMMANDS: &[Command] = &[
    Command::new(
        &[")CLEAR"],
        "[SIZE]",
        "Starts again with an empty workspace. A size sets the memory limit.",
        &[("A←1\n)CLEAR\n⎕NC 'A'", "CLEAR WS\n0")],
        clear,
    )
    .with_effect(Effect::Workspace),
    Command::new(
        &[")WSID"],
        "[[LIBRARY] NAME[:PASSWORD]]",
        "Shows or changes the name of the workspace, and the password that it will be saved with.",
        &[(")WSID SALES", "WAS CLEAR WS")],
        |desk, arguments| name(desk, arguments, Voice::Usual),
    )
    .with_effect(Effect::Workspace),
    Command::new(
        &[")SWSID"],
        "[LIBRARY] NAME[:PASSWORD]",
        "As )WSID, with no reply.",
        &[(")SWSID A\n)WSID", "IS A")],
        |desk, arguments| name(desk, arguments, Voice::Quiet),
    )
    .with_effect(Effect::Workspace),
    outside(
        &[")SAVE"],
        "[[LIBRARY] NAME[:PASSWORD]]",
        "Writes the workspace, with its suspended functions, to NAME.qws, and keeps the last version as NAME.qws.bak. A password encrypts it.",
        |desk, arguments| save(desk, desk.only_id(arguments)?, Saving::Usual),
    ).showing(&[(")SAVE W", "… W")]),
    outside(&[")SSAVE"], "[[LIBRARY] NAME[:PASSWORD]]", "As )SAVE, with no reply.", |desk, arguments| {
        save(desk, desk.only_id(arguments)?, Saving::Quiet)
    }).showing(&[("A←1\n)SSAVE W\n)WSID", "IS W")]),
    outside(
        &[")SEAL"],
        "[[LIBRARY] NAME[:PASSWORD]]",
        "As )SAVE, with every function locked in the file.",
        |desk, arguments| save(desk, desk.only_id(arguments)?, Saving::Sealed),
    ).showing(&[("N←⎕FX 'F' '1'\n)SEAL W\n)QLOAD W\n⍴⎕CR 'F'", "… W\n0 0")]),
    outside(
        &[")CONTINUE", ")CONT"],
        "[HOLD | ON | OFF] [NAME]",
        "Saves the workspace as CONTINUE, which the next start in this folder loads, and ends the session. OFF and ON say whether a hang-up saves the work.",
        save_and_end,
    ).showing(&[(")CONTINUE", "… CONTINUE")]),
    Command::new(
        &[")LOAD"],
        "[LIBRARY] NAME[:PASSWORD]",
        "Replaces the workspace by a saved one, a transfer file or a script, and runs its ⎕LX.",
        &[(")LOAD 1 STATS\nMEAN 1 2 6", "SAVED …\n3")],
        |desk, arguments| load(desk, desk.named_id(arguments)?, Voice::Usual),
    )
    .with_effect(Effect::Workspace),
    Command::new(
        &[")QLOAD", ")SLOAD"],
        "[LIBRARY] NAME[:PASSWORD]",
        "As )LOAD, with no reply.",
        &[(")QLOAD 1 STATS\nMEAN 1 2 6", "3")],
        |desk, arguments| load(desk, desk.named_id(arguments)?, Voice::Quiet),
    )
    .with_effect(Effect::Workspace),
    Command::new(
        &[")XLOAD"],
        "[LIBRARY] NAME[:PASSWORD]",
        "As )LOAD, without running ⎕LX.",
        &[(")XLOAD 1 TUTORIAL", "SAVED …")],
        |desk, arguments| {
            load(desk, desk.named_id(arguments)?, Voice::Usual).map(|sequel| match sequel {
                Sequel::Replaced { .. } => Sequel::Replaced { latent: None },
                other => other,
            })
        },
    )
    .with_effect(Effect::Workspace),
    Command::new(
        &[")LIB"],
        "[LIBRARY | FOLDER] [START]",
        "Lists saved workspaces. Library 1 is built in. Its TUTORIAL has lessons to learn APL from, and its UTILITY splits and trims text, changes it to upper or lower case, and counts dates.",
        &[(")LIB 1 SA", "SALES")],
        list,
    ),
    outside(
        &[")DROP"],
        "[LIBRARY] NAME",
        "Removes a saved workspace, which lives on as NAME.qws.bak.",
        |desk, arguments| drop_saved(desk, arguments, Voice::Usual),
    ).showing(&[(")SSAVE W\n)DROP W", "…")]),
    outside(&[")SDROP"], "[LIBRARY] NAME", "As )DROP, with no reply.", |desk, arguments| {
        drop_saved(desk, arguments, Voice::Quiet)
    }).showing(&[(")SSAVE W\n)SDROP W\n)LIB", "")]),
];

/// A command that works on files, and so has no example.
pub(super) const fn outside(
    names: &'static [&'static str],
    arguments: &'static str,
    help: &'static str,
    run: fn(&mut Desk, &str) -> Reply,
) -> Command {
    Command::new(names, arguments, help, &[], run).with_effect(Effect::Outside)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Voice {
    Usual,
    Quiet,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Saving {
    Usual,
    Quiet,
    Sealed,
    Continued,
}

impl Desk {
    fn named_id(&self, arguments: &str) -> Attempt<Id> {
        self.id_and_rest(arguments)?;
        self.only_id(arguments).and_then(|id| self.permit_reading(&id).map(|()| id))
    }

    /// The built-in library is no part of the outside world.
    pub(super) fn permit_reading(&self, id: &Id) -> Attempt<()> {
        match self.library(&id.place) {
            Ok(Library::BuiltIn) => Ok(()),
            _ => Ok(self.machine.permit(Effect::Outside, "reading a file")?),
        }
    }

    pub(super) fn shown_name(&self) -> String {
        self.machine.state.name.clone().unwrap_or_else(|| CLEAR.into())
    }

    pub(super) fn not_saved(&self, cause: impl Into<String>) -> Box<Signal> {
        failure(
            ErrorKind::NotSaved,
            format!("{}{}", self.library_rules().not_saved, self.shown_name()),
            cause,
        )
    }

    /// Makes the workspace a clear one with this identity.
    pub fn start_afresh(&mut self, identity: Option<Id>) {
        self.machine.clear(self.machine.dialect());
        self.shelf.editing.open = None;
        self.note_replaced(identity, None);
    }
}

fn clear(desk: &mut Desk, size: &str) -> Reply {
    if !size.is_empty() {
        let bytes = memory::parse_size(size).map_err(incorrect)?;
        desk.limit_memory(bytes)?;
        desk.say(&format!("WS Size = {}", size_in_short(bytes)));
    }
    desk.start_afresh(None);
    crate::system::names::files::native::untie_all();
    desk.say(CLEAR);
    Ok(Sequel::Replaced { latent: None })
}

/// `976KB`, `1.0MB`, `100MB`
fn size_in_short(bytes: usize) -> String {
    let power = bytes.ilog(1024).clamp(1, 3);
    let (count, unit) = (bytes as f64 / 1024f64.powi(power as i32), ["KB", "MB", "GB"][power as usize - 1]);
    if count < 10.0 { format!("{count:.1}{unit}") } else { format!("{}{unit}", count.floor()) }
}

fn name(desk: &mut Desk, arguments: &str, voice: Voice) -> Reply {
    let old = desk.shown_name();
    if arguments.is_empty() {
        let is = if desk.shelf.identity.is_some() { desk.machine.dialect().commands.is } else { "" };
        return desk.reply(&format!("{is}{old}"));
    }
    desk.id_and_rest(arguments)?;
    let mut id = desk.only_id(arguments)?;
    if !id.states_password && desk.library_rules().password_is_inherited {
        id.password = desk.shelf.password().cloned();
    }
    // Naming a workspace is how one says that its file is to be replaced, whatever is in it.
    if let Ok(path) = desk.destination(&id, WORKSPACE) {
        desk.shelf.stamps.remove(&key_of(&path));
    }
    desk.identify(Some(id));
    if voice == Voice::Quiet { Ok(Sequel::Nothing) } else { desk.reply(&format!("WAS {old}")) }
}

/// Fills in what was left out from the active workspace's identity.
fn completed(desk: &Desk, mut id: Id) -> Attempt<Id> {
    let (own, rules) = (desk.shelf.identity.clone().unwrap_or_default(), desk.library_rules());
    if !id.states_password && (id.name.is_empty() || rules.password_is_inherited) {
        id.password = own.password;
    }
    let is_on_tape = matches!(own.place, Place::Tape(_));
    if id.place == Place::Own && (id.name.is_empty() || is_on_tape) {
        id.place = own.place;
    }
    if id.name.is_empty() {
        id.name = own.name;
    }
    if id.name.is_empty() {
        Err(desk.not_saved("give the workspace a name, as in )SAVE SALES"))
    } else {
        Ok(id)
    }
}

/// Refuses to replace a workspace other than the active one.
fn check_replacing(desk: &Desk, id: &Id, path: &Path) -> Attempt<()> {
    let own = desk.shelf.identity.as_ref();
    let is_own = own
        .and_then(|own| desk.destination(own, WORKSPACE).ok())
        .is_some_and(|own| key_of(&own) == key_of(path));
    match &id.place {
        Place::Tape(position) => desk.check_tape_file(*position, id)?,
        _ if !path.exists() || is_own || id.name == CONTINUE => {}
        _ => {
            return Err(desk.not_saved(format!(
                "{} exists already; to replace it, enter )WSID {id} first",
                path.display()
            )));
        }
    }
    match desk.library_rules().password_clash {
        Some(message) if !store::opens(path, id.password.as_ref()) => Err(failure(
            ErrorKind::NotSaved,
            message,
            "the saved workspace has another password; )DROP it first",
        )),
        _ => Ok(()),
    }
}

fn save(desk: &mut Desk, id: Id, saving: Saving) -> Reply {
    let (id, rules) = (completed(desk, id)?, desk.library_rules());
    let path = desk.destination(&id, WORKSPACE)?;
    check_replacing(desk, &id, &path)?;
    let seal = (saving == Saving::Sealed)
        .then(|| desk.machine.dialect().language.definitions.lock_properties.into());
    let known = desk.shelf.stamps.get(&key_of(&path)).copied().filter(|_| id.name != CONTINUE);
    let mut saved_at = 0;
    let saved = store::save(&path, id.password.as_ref(), known, |writer| {
        image::write(&mut desk.machine, &desk.shelf.editing, seal, writer).map(|time| saved_at = time)
    });
    saved.map_err(|error| unwritten(error, &id))?;
    desk.shelf.stamps.extend(Stamp::of(&path).map(|stamp| (key_of(&path), stamp)));
    if let Place::Tape(position) = id.place {
        let kind = if saving == Saving::Continued { tape::kind::CONTINUED } else { tape::kind::SAVED };
        desk.label_tape_file(position, &id.name, kind)?;
    }
    let shown = if matches!(id.place, Place::Tape(_)) { id.to_string() } else { id.name.clone() };
    // A sealed file cannot give the functions' text back, so the work is as unsaved as it was.
    if seal.is_none() {
        (desk.shelf.base, desk.is_unsaved) = (Some((key_of(&path), saved_at)), false);
        desk.shelf.saves += 1;
    }
    desk.identify(Some(id));
    let pattern = match saving {
        Saving::Quiet => "",
        Saving::Continued => rules.continued,
        Saving::Usual | Saving::Sealed => rules.saved,
    };
    desk.say_stamped(pattern, &shown, saved_at);
    Ok(Sequel::Nothing)
}

pub(super) fn unwritten(error: Error, id: &Id) -> Box<Signal> {
    let message = match error.kind() {
        ErrorKind::Interrupt => return error.into(),
        ErrorKind::NotSaved => {
            format!("NOT SAVED: {error}; save under another name, or enter )WSID {id} to replace it")
        }
        _ if ["no space left", "quota exceeded"].iter().any(|words| error.cause().contains(words)) => {
            "NOT SAVED, LIBRARY FULL".into()
        }
        _ => format!("NOT SAVED: {error}"),
    };
    failure(error.kind(), message, error.cause())
}

fn save_and_end(desk: &mut Desk, arguments: &str) -> Reply {
    if !desk.library_rules().continue_ends_session {
        return save(desk, desk.only_id(arguments)?, Saving::Continued);
    }
    let (option, rest) = arguments.split_at(arguments.find([' ', ':']).unwrap_or(arguments.len()));
    let mut id = match option.to_uppercase().as_str() {
        option @ ("ON" | "OFF") => {
            let was_off = std::mem::replace(&mut desk.shelf.declines_rescue, option == "OFF");
            return desk.reply(if was_off { "WAS OFF" } else { "WAS ON" });
        }
        "HOLD" => desk.only_id(rest)?,
        _ => desk.only_id(arguments)?,
    };
    if id.name.is_empty() {
        id.name = CONTINUE.into();
    }
    save(desk, id, Saving::Continued).map(|_| Sequel::Off(0))
}

pub fn path_of(name: &str) -> PathBuf {
    libraries::file_in(Path::new(""), name, WORKSPACE)
}

/// Loads what the command line names. A file that is there is taken by its whole name.
pub fn load_at_start(desk: &mut Desk, name: &str) -> Reply {
    let is_file = Path::new(name).is_file() || path_of(name).is_file();
    let id = desk.only_id(name).ok().filter(|id| !is_file && !id.name.is_empty());
    load(
        desk,
        id.unwrap_or_else(|| {
            Id::named(
                name.strip_suffix(".qws").filter(|stem| path_of(stem) == Path::new(name)).unwrap_or(name),
            )
        }),
        Voice::Usual,
    )
}

fn load(desk: &mut Desk, mut id: Id, voice: Voice) -> Reply {
    let stem = |path: &Path| path.file_stem().map(|stem| Id::named(&stem.to_string_lossy()));
    let stored = desk.find(&mut id, WORKSPACE)?;
    let (shown, saved_at) = match &stored {
        Stored::Workspace(path) => {
            (id.to_string(), load_file(desk, path, id).map_err(|error| desk.unreadable(error))?)
        }
        Stored::Script(path) => {
            crate::workspace::source::read_lines(path).map_err(|error| desk.unreadable(error))?;
            desk.start_afresh(None);
            return Ok(Sequel::Open { path: path.clone(), has_cleared: true });
        }
        Stored::Transfer(path) => {
            let objects = desk.read_objects(&stored, &id, None)?;
            desk.start_afresh(stem(path).filter(|id| !path_of(&id.name).exists()));
            desk.import(objects, false);
            return Ok(Sequel::Replaced { latent: None });
        }
        Stored::BuiltIn(name, _) => {
            let objects = desk.read_objects(&stored, &id, None)?;
            desk.start_afresh(Some(Id { name: (*name).into(), ..id }));
            objects
                .bindings
                .into_iter()
                .for_each(|(name, binding)| drop(desk.machine.exchange(name, binding)));
            ((*name).into(), objects.saved_at)
        }
    };
    if voice == Voice::Usual {
        let rules = desk.library_rules();
        let name = desk
            .shelf
            .identity
            .as_ref()
            .filter(|_| rules.naming != Naming::Tape)
            .map_or(shown, |id| id.name.clone());
        desk.say_stamped(rules.loaded, &name, saved_at);
    }
    let latent = desk.machine.setting(Symbol::new("⎕LX")).and_then(|text| text.as_text());
    Ok(Sequel::Replaced { latent: latent.filter(|text| !text.trim().is_empty()) })
}

/// Gives the time of saving. If it fails, nothing has changed.
pub fn load_file(desk: &mut Desk, path: &Path, id: Id) -> crate::runtime::Result<i64> {
    let stamp = Stamp::of(path);
    let records = store::read(path, id.password.as_ref(), |_, _| true)?;
    let saved_at = image::saved_at(&records)?;
    let editing = image::install(&mut desk.machine, &records)?;
    desk.shelf.editing.open = editing.open;
    desk.shelf.editing.add_drafts(editing.drafts);
    desk.shelf.stamps.extend(stamp.map(|stamp| (key_of(path), stamp)));
    let password = id.password.filter(|_| store::is_locked(path));
    desk.note_replaced(Some(Id { password, ..id }), Some((key_of(path), saved_at)));
    Ok(saved_at)
}

fn list(desk: &mut Desk, arguments: &str) -> Reply {
    let (rules, words) = (desk.library_rules(), words(arguments));
    let first = words.first().map_or("", String::as_str);
    let (library, patterns) = match first.parse::<u32>() {
        Ok(1) if rules.naming == Naming::Tape && !tape::folder(1).exists() => (Library::BuiltIn, &words[1..]),
        Ok(number) if rules.naming == Naming::Tape => return desk.list_tape(tape::Position::of(number)?),
        Ok(number) => (desk.library(&Place::Library(number))?, &words[1..]),
        _ if first.is_empty() && rules.naming == Naming::Tape && tape::folder(1).exists() => {
            return desk.list_tape(tape::Position::of(0)?);
        }
        _ if first.contains(std::path::is_separator) || arguments.starts_with('\'') => {
            (Library::Folder(first.into()), &words[1..])
        }
        _ if rules.naming == Naming::Accounts && !first.is_empty() => {
            (desk.library(&Place::Account(first.into()))?, &words[1..])
        }
        _ => (desk.library(&Place::Own)?, &words[..]),
    };
    let mut names = match library {
        Library::BuiltIn => built_in::LIBRARY.iter().map(|(name, _)| (*name).into()).collect(),
        Library::Folder(folder) => {
            desk.machine.permit(Effect::Outside, ")LIB").and_then(|()| libraries::list(&folder))?
        }
    };
    let selects = |pattern: &String, name: &str| {
        if rules.lists_onward { name >= pattern.as_str() } else { super::names::fits_pattern(pattern, name) }
    };
    names
        .retain(|name: &String| patterns.is_empty() || patterns.iter().any(|pattern| selects(pattern, name)));
    if rules.lists_one_a_line {
        names.iter().for_each(|name| desk.say(name));
    } else {
        desk.say_in_columns(names);
    }
    Ok(Sequel::Nothing)
}

fn drop_saved(desk: &mut Desk, arguments: &str, voice: Voice) -> Reply {
    let (rules, mut id) = (desk.library_rules(), desk.only_id(arguments)?);
    let (shown, time) = match id.place {
        Place::Tape(position) => (desk.drop_tape_file(position, id)?, now()),
        _ if id.name.is_empty() && rules.naming != Naming::Accounts => {
            return Err(incorrect("give the name of the workspace"));
        }
        _ => {
            if id.name.is_empty() {
                id.name = CONTINUE.into();
            }
            let is_transfer = id.name.to_lowercase().ends_with(".atf");
            let path = desk.destination(&id, if is_transfer { libraries::TRANSFER } else { WORKSPACE })?;
            let facts = store::read(&path, id.password.as_ref(), |kind, _| kind == image::kind::WORKSPACE);
            let saved_at = match facts.and_then(|records| image::saved_at(&records)) {
                Err(error) if store::is_refusal(&error) && rules.drop_needs_password => {
                    return Err(desk.unreadable(error));
                }
                saved_at => saved_at.ok().filter(|_| rules.drop_tells_time_saved),
            };
            store::discard(&path).map_err(|error| match error.kind() {
                ErrorKind::Io => failure(error.kind(), format!("NOT DROPPED: {error}"), error.cause()),
                _ => error.into(),
            })?;
            // What it held is now only in the active workspace.
            if desk.shelf.base.take_if(|(base, _)| *base == key_of(&path)).is_some() {
                (desk.is_unsaved, desk.shelf.saves) = (true, desk.shelf.saves + 1);
            }
            (id.name, saved_at.unwrap_or_else(now))
        }
    };
    desk.say_stamped(if voice == Voice::Quiet { "" } else { rules.dropped }, &shown, time);
    Ok(Sequel::Nothing)
}
