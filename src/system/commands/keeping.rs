//! Undoing, recovering, and keeping source as text. The session does most of that.

use std::io::Write;
use std::path::PathBuf;

use super::library::{outside, unwritten};
use super::shelf::Attempt;
use super::{Command, Desk, Reply, Sequel, count, failure, incorrect, words};
use crate::runtime::{Effect, ErrorKind};
use crate::syntax::is_name;
use crate::workspace::cipher::Password;
use crate::workspace::id::{Id, Place};
use crate::workspace::{container, dump, libraries};

#[derive(Clone, Debug, PartialEq)]
pub enum Errand {
    Undo(usize),
    Redo(usize),
    Recover(Recovery),
    Link(Linking),
    /// The starts of the names of the tests to run, if not all.
    Test(Vec<String>),
}

/// Sessions are numbered from 1, the latest.
#[derive(Clone, Debug, PartialEq)]
pub enum Recovery {
    List,
    Take(usize, Option<Password>),
    Discard(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Linking {
    Show,
    To(PathBuf),
    Add(Vec<String>),
    Off,
}

pub const COMMANDS: &[Command] = &[
    Command::new(
        &[")UNDO"],
        "[N]",
        "Takes back what the last N entered lines or fixes did to the workspace, )ERASE, )CLEAR and )LOAD included.",
        &[("A←1\n)ERASE A\n)UNDO\nA", "UNDONE: )ERASE A\n1")],
        |_, number| errand(Errand::Undo(one_unless(number)?)),
    )
    .with_effect(Effect::Workspace),
    Command::new(
        &[")REDO"],
        "[N]",
        "Puts back what )UNDO took, without running anything.",
        &[("A←1\n)UNDO\n)REDO\nA", "UNDONE: A←1\nREDONE: A←1\n1")],
        |_, number| errand(Errand::Redo(one_unless(number)?)),
    )
    .with_effect(Effect::Workspace),
    outside(
        &[")RECOVER"],
        "[LIST | DISCARD] [N] [:PASSWORD]",
        "Brings back the unsaved work of a session in this folder that was killed or cut off. N chooses among several.",
        recover,
    ).showing(&[(")RECOVER", "NOTHING TO RECOVER: no unsaved work was left in this folder")]),
    outside(
        &[")LINK"],
        "[FOLDER | ADD NAMES | OFF]",
        "Keeps each function in a text file of its own in a folder, and follows changes to those files. ADD keeps variables there too.",
        link,
    ).showing(&[("N←⎕FX 'F' '1+1'\n)LINK code\n⎕LIB 'code'", "LINKED code (1 file)\nF.aplf")]),
    Command::new(
        &[")TEST"],
        "[NAMES]",
        "Runs the functions whose names start with test_, and suspends in the first that fails.",
        &[("test_sum←{6=+/⍳3}\n)TEST", "1 passed")],
        |_, names| errand(Errand::Test(words(names))),
    )
    .with_effect(Effect::Workspace),
    outside(&[")DUMP"], "[[LIBRARY] NAME]", "Writes the workspace as a script, NAME.apl, which rebuilds it.", write_dump).showing(&[("A←1\n)DUMP W\n∨/'A←1'⍷↑⎕NGET 'W.apl'", "DUMPED W.apl\n1")]),
];

fn errand(errand: Errand) -> Reply {
    Ok(Sequel::Errand(errand))
}

fn one_unless(number: &str) -> Attempt<usize> {
    if number.is_empty() { Ok(1) } else { count(number) }
}

fn recover(_: &mut Desk, arguments: &str) -> Reply {
    let (arguments, password) = arguments.split_once(':').unwrap_or((arguments, ""));
    let arguments = arguments.trim().to_uppercase();
    errand(Errand::Recover(match arguments.strip_prefix("DISCARD") {
        Some(number) => Recovery::Discard(one_unless(number.trim())?),
        None if arguments == "LIST" => Recovery::List,
        None => Recovery::Take(one_unless(&arguments)?, Password::new(password.trim())),
    }))
}

fn link(_: &mut Desk, arguments: &str) -> Reply {
    errand(Errand::Link(match &words(arguments)[..] {
        [] => Linking::Show,
        [_] if arguments.eq_ignore_ascii_case("OFF") => Linking::Off,
        [add, names @ ..]
            if add.eq_ignore_ascii_case("ADD")
                && !names.is_empty()
                && names.iter().all(|name| is_name(name)) =>
        {
            Linking::Add(names.to_vec())
        }
        [folder] => Linking::To(folder.into()),
        _ => return Err(incorrect("name one folder, in quotes if it has blanks")),
    }))
}

fn write_dump(desk: &mut Desk, arguments: &str) -> Reply {
    let mut id = desk.only_id(arguments)?;
    if id.password.is_some() {
        return Err(incorrect("a script cannot have a password"));
    }
    if id.name.is_empty() {
        let own = desk
            .shelf
            .identity
            .as_ref()
            .ok_or_else(|| desk.not_saved("give the script a name, as in )DUMP SALES"))?;
        let is_writable =
            !matches!(own.place, Place::Tape(_)) && desk.destination(own, libraries::SCRIPT).is_ok();
        let name = own.name.strip_suffix(".qws").unwrap_or(&own.name);
        id = Id { place: if is_writable { own.place.clone() } else { Place::Own }, ..Id::named(name) };
    }
    let path = desk.destination(&id, libraries::SCRIPT)?;
    if path.exists() && !dump::is_dump(&path) {
        let cause = format!("{} exists already, and )DUMP did not write it", path.display());
        return Err(failure(ErrorKind::NotSaved, format!("NOT SAVED: {cause}"), cause));
    }
    let (text, left_out) = desk.machine.with_globals(|machine| dump::script(machine))?;
    let written =
        container::replace_file(&path, |file| file.write_all(text.as_bytes()).map_err(container::unwritten));
    written.map_err(|error| unwritten(error, &id))?;
    desk.say(&format!("DUMPED {}", path.display()));
    desk.say_about("NOT DUMPED: {names}", &left_out);
    if !left_out.is_empty() {
        desk.machine
            .console
            .note("  they are locked, or are made from a function that has since been replaced");
    }
    Ok(Sequel::Nothing)
}
