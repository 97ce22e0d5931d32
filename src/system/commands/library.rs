//! Saving, loading and copying workspaces.

use std::path::PathBuf;

use super::{Command, Desk, Reply, Sequel, failure, incorrect, no_arguments, words};
use crate::machine::{Binding, Function};
use crate::runtime::{Effect, ErrorKind};
use crate::syntax::Symbol;
use crate::workspace::image;

const CLEAR: &str = "CLEAR WS";
const EXTENSION: &str = ".qws";

pub const COMMANDS: &[Command] = &[
    Command::new(
        &[")CLEAR"],
        "",
        "Starts again with an empty workspace.",
        &[("A←1\n)CLEAR\n⎕NC 'A'", "CLEAR WS\n0")],
        |desk, arguments| {
            no_arguments(arguments)?;
            desk.machine.clear(desk.machine.dialect());
            desk.is_unsaved = false;
            desk.say(CLEAR);
            Ok(Sequel::Replaced { latent: None })
        },
    )
    .with_effect(Effect::Workspace),
    Command::new(
        &[")WSID"],
        "[NAME]",
        "Shows or changes the name of the workspace.",
        &[(")WSID SALES", "WAS CLEAR WS")],
        name,
    )
    .with_effect(Effect::Workspace),
    Command::new(
        &[")SAVE"],
        "[NAME]",
        "Writes the workspace, with its suspended functions, to NAME.qws.",
        &[],
        save,
    )
    .with_effect(Effect::Outside),
    Command::new(
        &[")LOAD"],
        "NAME",
        "Replaces the workspace by a saved one, and runs its ⎕LX.",
        &[],
        |desk, arguments| load(desk, &only_word(arguments)?),
    )
    .with_effect(Effect::Outside),
    Command::new(
        &[")COPY"],
        "NAME [NAMES]",
        "Copies some or all of the global names of a saved workspace.",
        &[],
        copy,
    )
    .with_effect(Effect::Outside),
];

fn only_word(arguments: &str) -> Result<String, Box<crate::machine::Signal>> {
    <[String; 1]>::try_from(words(arguments))
        .map(|[word]| word)
        .map_err(|_| incorrect("this command takes one workspace's name"))
}

pub fn path_of(name: &str) -> PathBuf {
    format!("{}{EXTENSION}", name.strip_suffix(EXTENSION).unwrap_or(name)).into()
}

fn stamp(pattern: &str, name: &str, milliseconds: i64) -> String {
    let time = jiff::Timestamp::from_millisecond(milliseconds)
        .unwrap_or_default()
        .to_zoned_datetime(jiff::tz::TimeZone::system());
    let hours = f64::from(time.offset().seconds()) / 3600.0;
    time.strftime(pattern).to_string().replace("{offset}", &format!("{hours:+}")).replace("{name}", name)
}

fn name(desk: &mut Desk, arguments: &str) -> Reply {
    let old = desk.machine.state.name.clone();
    if arguments.is_empty() {
        let is = if old.is_some() { desk.machine.dialect().commands.is } else { "" };
        return desk.reply(&format!("{is}{}", old.as_deref().unwrap_or(CLEAR)));
    }
    desk.machine.state.name = Some(only_word(arguments)?);
    desk.reply(&format!("WAS {}", old.as_deref().unwrap_or(CLEAR)))
}

fn save(desk: &mut Desk, arguments: &str) -> Reply {
    let own = desk.machine.state.name.clone();
    let refused = |cause: String| {
        failure(
            ErrorKind::NotSaved,
            format!("NOT SAVED, THIS WS IS {}", own.as_deref().unwrap_or(CLEAR)),
            cause,
        )
    };
    let name = if arguments.is_empty() { own.clone() } else { Some(only_word(arguments)?) };
    let name = name.ok_or_else(|| refused("give the workspace a name, as in )SAVE SALES".into()))?;
    let path = path_of(&name);
    if path.exists() && own.as_deref().map(path_of) != Some(path.clone()) {
        return Err(refused(format!(
            "{} exists already; to replace it, enter )WSID {name} first",
            path.display()
        )));
    }
    let saved_at = image::save(&mut desk.machine, &path)
        .map_err(|error| failure(error.kind(), format!("NOT SAVED: {error}"), error.cause()))?;
    let name = name.strip_suffix(EXTENSION).unwrap_or(&name);
    (desk.machine.state.name, desk.is_unsaved) = (Some(name.into()), false);
    desk.reply(&stamp(desk.machine.dialect().commands.saved, name, saved_at))
}

/// A file that cannot be read says why, even where notes are not shown.
fn unreadable(error: crate::runtime::Error) -> Box<crate::machine::Signal> {
    if error.kind() == ErrorKind::Io {
        failure(error.kind(), format!("NOT LOADED: {error}"), error.cause())
    } else {
        error.into()
    }
}

pub fn load(desk: &mut Desk, name: &str) -> Reply {
    let saved_at = image::load(&mut desk.machine, &path_of(name)).map_err(unreadable)?;
    let name = name.strip_suffix(EXTENSION).unwrap_or(name);
    (desk.machine.state.name, desk.is_unsaved) = (Some(name.into()), false);
    desk.say(&stamp(desk.machine.dialect().commands.loaded, name, saved_at));
    let latent = desk.machine.setting(Symbol::new("⎕LX")).and_then(|text| text.as_text());
    Ok(Sequel::Replaced { latent: latent.filter(|text| !text.trim().is_empty()) })
}

fn copy(desk: &mut Desk, arguments: &str) -> Reply {
    let words = words(arguments);
    let (name, wanted) = words.split_first().ok_or_else(|| incorrect("name the workspace to copy from"))?;
    let is_wanted = |name: &str| {
        if wanted.is_empty() { !name.starts_with('⎕') } else { wanted.iter().any(|word| word == name) }
    };
    let objects = image::read_objects(&desk.machine, &path_of(name), is_wanted).map_err(unreadable)?;
    desk.say(&stamp(desk.machine.dialect().commands.loaded, name, objects.saved_at));
    let is_missing = |word: &&String| !objects.bindings.iter().any(|(name, _)| *name.text() == ***word);
    let missing: Vec<&str> = wanted.iter().filter(is_missing).map(String::as_str).collect();
    if !missing.is_empty() {
        desk.say(&format!("NOT FOUND: {}", missing.join(" ")));
    }
    if desk.machine.dialect().stack.marks_are_fragile {
        for (_, binding) in &objects.bindings {
            if let Binding::Function(Function::Defined(definition)) = binding {
                let mut marks = definition.marks.borrow_mut();
                (marks.stops, marks.traces) = Default::default();
            }
        }
    }
    desk.replace_globals(objects.bindings);
    Ok(Sequel::Nothing)
}
