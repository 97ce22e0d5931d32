//! Which folder a library is, and which file a name in it.

use std::fs;
use std::path::{Path, PathBuf};

use super::container::io_failure;
use super::id::Place;
use crate::config;
use crate::dialect::commands::Library as Rules;
use crate::machine::Machine;
use crate::runtime::{Error, ErrorKind, Result};

pub const WORKSPACE: &str = "qws";
pub const TRANSFER: &str = "atf";
pub const SCRIPT: &str = "apl";

pub enum Library {
    Folder(PathBuf),
    BuiltIn,
}

impl Library {
    /// [`Library::at`], unless `⎕MOUNT` has given the library a folder.
    pub fn mounted(machine: &Machine, place: &Place) -> std::result::Result<Library, String> {
        let number = match place {
            Place::Own => Some(0),
            Place::Library(number) => Some(*number),
            _ => None,
        };
        match number.and_then(|number| machine.environs().mounts.get(&number)) {
            Some(folder) => Ok(Library::Folder(folder.into())),
            None => Library::at(&machine.dialect().commands.library, place),
        }
    }

    /// The error says what is wrong with the reference.
    fn at(rules: &Rules, place: &Place) -> std::result::Result<Library, String> {
        let key = match place {
            Place::Own => return Ok(Library::Folder(PathBuf::new())),
            Place::Tape(position) => return Ok(Library::Folder(super::tape::folder(position.unit))),
            Place::Library(number) => number.to_string(),
            Place::Account(account) => account.clone(),
        };
        let number = key.parse::<u32>().ok();
        let from_environment = || std::env::var_os(format!("APL{:05}", number?)).map(PathBuf::from);
        let is_among = |numbers: &[u32]| number.is_some_and(|number| numbers.contains(&number));
        match from_environment().map_or_else(|| config::library_folder(&key), |folder| Ok(Some(folder))) {
            Ok(Some(folder)) => Ok(Library::Folder(folder)),
            _ if is_among(rules.built_in_numbers) => Ok(Library::BuiltIn),
            Err(mistake) => Err(mistake.to_string()),
            _ if is_among(rules.own_numbers) => Ok(Library::Folder(PathBuf::new())),
            _ if number.is_none() && Path::new(&key).is_dir() => Ok(Library::Folder(key.into())),
            _ => Err(format!("library {key} has no folder; give it one under [libraries] in config.toml")),
        }
    }
}

/// The file to write for a name. A path that has an extension is taken as it is.
pub fn file_in(folder: &Path, name: &str, extension: &str) -> PathBuf {
    let path = folder.join(name);
    let is_whole = path.extension().is_some_and(|own| {
        own.eq_ignore_ascii_case(extension) || name.contains(std::path::is_separator) && own != SCRIPT
    });
    if is_whole { path } else { path.with_added_extension(extension) }
}

/// The file to read for a name: that one if it is there, or else the name itself, or a script.
pub fn existing_file_in(folder: &Path, name: &str, extension: &str) -> PathBuf {
    let usual = file_in(folder, name, extension);
    let others = [folder.join(name), folder.join(name).with_added_extension(SCRIPT)];
    others.into_iter().find(|other| !usual.exists() && other.is_file()).unwrap_or(usual)
}

/// The names of the workspaces in a folder, in order.
pub fn list(folder: &Path) -> Result<Vec<String>> {
    let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let entries = fs::read_dir(folder).map_err(|error| match error.kind() {
        std::io::ErrorKind::NotFound => {
            Error::new(ErrorKind::WorkspaceNotFound, format!("there is no folder {}", folder.display()))
        }
        _ => io_failure(&format!("{} could not be listed", folder.display()), &error),
    })?;
    let paths = entries.flatten().map(|entry| entry.path());
    let workspaces =
        paths.filter(|path| path.extension().is_some_and(|it| it == WORKSPACE) && path.is_file());
    let mut names: Vec<String> =
        workspaces.filter_map(|path| Some(path.file_stem()?.to_string_lossy().into())).collect();
    names.sort_unstable();
    Ok(names)
}
