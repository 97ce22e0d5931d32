//! What the library commands share: where the active workspace belongs, finding a saved one, and replies.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::{Desk, failure, incorrect};
use crate::dialect::commands::Library as Rules;
use crate::machine::Signal;
use crate::runtime::{Error, ErrorKind};
use crate::workspace::cipher::Password;
use crate::workspace::container::not_a_workspace;
use crate::workspace::id::{Id, Place};
use crate::workspace::libraries::{self, Library};
use crate::workspace::store::{self, Content, Stamp};
use crate::workspace::{built_in, image};

pub const CLEAR: &str = "CLEAR WS";

pub type Attempt<T> = Result<T, Box<Signal>>;

#[derive(Default)]
pub struct Shelf {
    /// `None` for a clear workspace.
    pub identity: Option<Id>,
    pub editing: image::Editing,
    /// The file that the workspace last agreed with, and its time of saving.
    pub base: Option<(PathBuf, i64)>,
    /// How often the workspace has been replaced, and how often saved.
    pub replacements: u64,
    pub saves: u64,
    /// Each file as it was when it was last loaded or saved here.
    pub(super) stamps: HashMap<PathBuf, Stamp>,
    /// The scripts that have been copied into this workspace.
    pub(super) copied: HashSet<PathBuf>,
    /// Where the script that is being entered is.
    pub script_folder: Option<PathBuf>,
    /// A hang-up is not to save the workspace.
    pub declines_rescue: bool,
    /// The file that each tape unit has last passed.
    pub(super) tape_positions: [u32; 2],
}

impl Shelf {
    pub fn password(&self) -> Option<&Password> {
        self.identity.as_ref()?.password.as_ref()
    }
}

/// Something that names can be had from.
pub enum Stored {
    Workspace(PathBuf),
    Transfer(PathBuf),
    Script(PathBuf),
    /// A name and its source.
    BuiltIn(&'static str, &'static str),
}

/// One spelling for a file, whether or not it exists.
pub fn key_of(path: &Path) -> PathBuf {
    path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.into())
}

impl Desk {
    pub(super) fn library_rules(&self) -> &'static Rules {
        &self.machine.dialect().commands.library
    }

    /// The identifier that starts the arguments, and the rest of them.
    pub(super) fn id_and_rest<'a>(&self, arguments: &'a str) -> Attempt<(Id, &'a str)> {
        let (id, rest) = Id::parse(self.library_rules().naming, arguments)?;
        if id.name.is_empty() { Err(incorrect("give the name of the workspace")) } else { Ok((id, rest)) }
    }

    /// An identifier with nothing after it. Any part of it may be left out.
    pub(super) fn only_id(&self, arguments: &str) -> Attempt<Id> {
        match Id::parse(self.library_rules().naming, arguments)? {
            (id, "") => Ok(id),
            _ => Err(incorrect("this command takes one workspace's name, in quotes if it has blanks")),
        }
    }

    pub(super) fn library(&self, place: &Place) -> Attempt<Library> {
        Library::mounted(&self.machine, place).map_err(|cause| self.improper(cause))
    }

    pub(super) fn improper(&self, cause: impl Into<String>) -> Box<Signal> {
        failure(ErrorKind::NotSaved, self.library_rules().no_such_library, cause)
    }

    /// The file to write for an identifier.
    pub(super) fn destination(&self, id: &Id, extension: &str) -> Attempt<PathBuf> {
        match (&id.place, self.library(&id.place)?) {
            (Place::Tape(position), _) if extension == libraries::WORKSPACE => Ok(position.path()),
            (_, Library::Folder(folder)) => Ok(libraries::file_in(&folder, &id.name, extension)),
            (_, Library::BuiltIn) => Err(self
                .improper(format!("the built-in library cannot be changed; )SAVE {} saves a copy", id.name))),
        }
    }

    /// Finds what an identifier names. A script that is running is the first place to look.
    pub(super) fn find(&mut self, id: &mut Id, extension: &str) -> Attempt<Stored> {
        // On tape, 1 is a file's number as well as the built-in library's.
        if matches!(id.place, Place::Tape(position) if (position.unit, position.file) == (1, 1))
            && built_in::named(&id.name).is_some()
            && self.find_on_tape(id).is_err()
        {
            id.place = Place::Library(1);
        }
        let path = match self.library(&id.place)? {
            Library::BuiltIn => {
                let &(name, source) = built_in::named(&id.name).ok_or_else(|| {
                    let cause = format!("the built-in library has no {}; )LIB 1 lists it", id.name);
                    Error::new(ErrorKind::WorkspaceNotFound, cause)
                })?;
                return Ok(Stored::BuiltIn(name, source));
            }
            _ if matches!(id.place, Place::Tape(_)) => self.find_on_tape(id)?,
            Library::Folder(folder) => {
                let file_in = |folder: &Path| libraries::existing_file_in(folder, &id.name, extension);
                let beside =
                    self.shelf.script_folder.as_deref().filter(|_| id.place == Place::Own).map(file_in);
                beside.filter(|path| path.exists()).unwrap_or_else(|| file_in(&folder))
            }
        };
        let has = |extension: &str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
        match Content::of_file(&path).map_err(|error| self.unreadable(error))? {
            Content::Foreign(system) => Err(self.unreadable(store::foreign(&path, system))),
            Content::Transfer => Ok(Stored::Transfer(path)),
            Content::Other if has(libraries::SCRIPT) => Ok(Stored::Script(path)),
            Content::Other if has(libraries::TRANSFER) || extension == libraries::TRANSFER => {
                Ok(Stored::Transfer(path))
            }
            Content::Workspace | Content::Other => Ok(Stored::Workspace(path)),
        }
    }

    /// A file that cannot be read says why, even where notes are not shown.
    pub fn unreadable(&self, error: Error) -> Box<Signal> {
        let rules = self.library_rules();
        match error.kind() {
            _ if store::is_refusal(&error) => {
                failure(ErrorKind::WorkspaceNotFound, rules.wrong_password, error.cause())
            }
            ErrorKind::WsFull => failure(error.kind(), rules.too_large, error.cause()),
            ErrorKind::Io if error == not_a_workspace() => {
                failure(error.kind(), rules.unreadable, error.cause())
            }
            ErrorKind::Io => {
                let remedy = if error.cause().contains("is damaged") {
                    "; )SALVAGE copies what is intact"
                } else {
                    ""
                };
                failure(error.kind(), format!("{}: {error}{remedy}", rules.unreadable), error.cause())
            }
            _ => error.into(),
        }
    }

    pub fn identify(&mut self, identity: Option<Id>) {
        self.machine.state.name = identity.as_ref().map(Id::to_string);
        self.shelf.identity = identity;
    }

    /// Notes that another workspace is in place, which is just as its file has it.
    pub fn note_replaced(&mut self, identity: Option<Id>, base: Option<(PathBuf, i64)>) {
        self.identify(identity);
        self.shelf.copied.clear();
        crate::system::names::ids::forget_procedures();
        self.shelf.replacements += 1;
        (self.shelf.base, self.is_unsaved) = (base, false);
    }

    /// Says a reply that may hold a workspace's name and a time, unless it is empty.
    pub(super) fn say_stamped(&mut self, pattern: &str, name: &str, milliseconds: i64) {
        if !pattern.is_empty() {
            let pattern = pattern.replace("{time}", &crate::system::names::time_pattern(&self.machine));
            self.say(&stamp(&pattern, milliseconds).replace("{name}", name));
        }
    }

    /// Reports some names, unless there are none.
    pub(super) fn say_about(&mut self, pattern: &str, names: &[String]) {
        let each = if self.machine.dialect().commands.names.reports_one_a_line { 1 } else { usize::MAX };
        names.chunks(each).for_each(|names| self.say(&pattern.replace("{names}", &names.join(" "))));
    }
}

/// A time in the local zone.
pub fn stamp(pattern: &str, milliseconds: i64) -> String {
    let time = jiff::Timestamp::from_millisecond(milliseconds)
        .unwrap_or_default()
        .to_zoned_datetime(jiff::tz::TimeZone::system());
    let hours = f64::from(time.offset().seconds()) / 3600.0;
    time.strftime(pattern).to_string().replace("{offset}", &format!("{hours:+}"))
}

pub fn now() -> i64 {
    jiff::Timestamp::now().as_millisecond()
}
