//! Libraries as folders, and the names of files in them.

use std::path::{Path, PathBuf};

use super::outside;
use crate::array::Value;
use crate::filing::refusal;
use crate::filing::store::is_companion;
use crate::machine::{Machine, Outcome, SystemName, Use};
use crate::runtime::{Error, ErrorKind, Result};
use crate::system::names::{line_text, rows};
use crate::workspace::id::Place;
use crate::workspace::libraries::Library;

const LIBRARIES: u32 = 10;

pub const NAMES: &[SystemName] = &[
    outside(
        "⎕MOUNT",
        "Mount libraries",
        "Makes the rows of R the folders of libraries 0, 1 and so on, and gives all ten. A blank row restores a library's usual folder. An empty vector changes nothing.",
        Use::Monadic(mount),
    ).showing(&[("≢⎕MOUNT ''", "10")]),
    outside(
        "⎕LIB",
        "List a folder",
        "A matrix of the names of all the files in the folder R, which is a path or a library number.",
        Use::Monadic(|machine, folder| {
            Value::from_rows(&listing(&given_folder(machine, folder)?)?).map(Outcome::from)
        }),
    ).showing(&[("N←'text' ⎕NPUT 'a.txt'\n∨/'a.txt'⍷,⎕LIB '.'", "1")]),
];

fn mount(machine: &mut Machine, table: &Value) -> Result<Outcome> {
    let folders =
        if table.rank() == 1 && table.is_empty() { Vec::new() } else { rows(table, "the folders")? };
    if folders.len() > LIBRARIES as usize {
        return Err(Error::length(format!("there are {LIBRARIES} libraries, not {}", folders.len())));
    }
    let mounts = &mut machine.environs_mut().mounts;
    for (number, folder) in (0..).zip(&folders) {
        match without_arrow(folder) {
            "" => mounts.remove(&number),
            folder => mounts.insert(number, folder.into()),
        };
    }
    let all: Vec<&str> =
        (0..LIBRARIES).map(|number| mounts.get(&number).map_or("", String::as_str)).collect();
    Value::from_rows(&all).map(Outcome::from)
}

/// APLX marks a path as the client's or the server's.
pub fn without_arrow(name: &str) -> &str {
    name.trim_start_matches(['↑', '↓'])
}

/// A file's name from an argument.
pub fn file_name(value: &Value) -> Result<String> {
    let name = line_text(value, "a file's name")?;
    match without_arrow(name.trim_end_matches(' ')) {
        "" => Err(Error::domain("a file's name cannot be empty")),
        name => Ok(name.into()),
    }
}

pub fn library_folder(machine: &Machine, number: i64) -> Result<PathBuf> {
    let absent = |cause: String| Error::new(ErrorKind::NoLibrary, cause);
    let place = match u32::try_from(number) {
        Ok(0) => Place::Own,
        Ok(number) => Place::Library(number),
        Err(_) => return Err(absent(format!("there is no library {}", Value::Int(number).describe()))),
    };
    match Library::mounted(machine, &place).map_err(absent)? {
        Library::Folder(folder) => Ok(folder),
        Library::BuiltIn => {
            Err(absent(format!("library {number} is built in; ⎕MOUNT gives it a folder for files")))
        }
    }
}

/// The folder that a path or a library number stands for.
pub fn given_folder(machine: &Machine, folder: &Value) -> Result<PathBuf> {
    match folder.as_text() {
        Some(_) if folder.is_empty() => library_folder(machine, 0),
        Some(_) => file_name(folder).map(PathBuf::from),
        None => library_folder(machine, folder.to_integer("a library")?),
    }
}

/// The names in a folder, in order, without those that a tied file keeps beside it.
pub fn listing(folder: &Path) -> Result<Vec<String>> {
    let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let entries = folder.read_dir().map_err(|error| refusal(folder, "listed", &error))?;
    let own = entries.flatten().filter(|entry| !is_companion(&entry.path()));
    let mut names: Vec<String> = own.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
    names.sort_unstable();
    Ok(names)
}
