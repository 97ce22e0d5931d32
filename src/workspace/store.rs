//! A workspace's file: its password, its backup, and whether someone else has changed it.

use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::cipher::{self, Password};
use super::container::{self, Record, Salvaged, Writer, io_failure, unread, unwritten};
use crate::platform::files;
use crate::runtime::{Error, ErrorKind, Result};

/// Changes whenever a file is written or replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
    identity: files::Identity,
}

impl Stamp {
    /// `None` if there is no such file.
    pub fn of(path: &Path) -> Option<Stamp> {
        let facts = fs::metadata(path).ok()?;
        Some(Stamp {
            length: facts.len(),
            modified: facts.modified().ok(),
            identity: files::identity(&facts),
        })
    }
}

pub trait Input: Read + Seek {}

impl<T: Read + Seek> Input for T {}

/// The password is missing or wrong.
pub fn is_refusal(error: &Error) -> bool {
    error.kind() == ErrorKind::Forbidden
}

/// The plain bytes of a workspace. With `is_lenient`, what cannot be decrypted reads as zeros.
fn unwrap<'a>(
    mut input: impl Input + 'a,
    password: Option<&Password>,
    is_lenient: bool,
) -> Result<Box<dyn Input + 'a>> {
    if !starts_locked(&mut input).map_err(unread)? {
        return Ok(Box::new(input));
    }
    let cause = if password.is_some() { "that is not its password" } else { "it needs its password" };
    let mut plain =
        cipher::unlock(input, password)?.ok_or_else(|| Error::new(ErrorKind::Forbidden, cause))?;
    plain.is_lenient = is_lenient;
    Ok(Box::new(plain))
}

fn starts_locked(input: impl Read) -> io::Result<bool> {
    let mut start = Vec::new();
    input.take(16).read_to_end(&mut start).map(|_| cipher::is_locked(&start))
}

pub fn is_locked(path: &Path) -> bool {
    container::open(path).is_ok_and(|file| starts_locked(file).unwrap_or(false))
}

/// Whether a password is the file's own, or the file has none.
pub fn opens(path: &Path, password: Option<&Password>) -> bool {
    !container::open(path)
        .and_then(|file| unwrap(file, password, false))
        .is_err_and(|error| is_refusal(&error))
}

/// The records whose kind and name are wanted.
pub fn read_from(
    input: impl Input,
    password: Option<&Password>,
    is_wanted: impl FnMut(&str, &str) -> bool,
) -> Result<Vec<Record>> {
    container::read(&mut BufReader::new(unwrap(input, password, false)?), is_wanted)
}

pub fn read(
    path: &Path,
    password: Option<&Password>,
    is_wanted: impl FnMut(&str, &str) -> bool,
) -> Result<Vec<Record>> {
    read_from(container::open(path)?, password, is_wanted)
}

pub fn salvage(path: &Path, password: Option<&Password>) -> Result<Salvaged> {
    container::salvage(&mut BufReader::new(unwrap(container::open(path)?, password, true)?))
}

/// Writes the records that `fill` gives, encrypted if there is a password.
pub fn write_to(
    output: &mut dyn Write,
    password: Option<&Password>,
    fill: impl FnOnce(&mut Writer<'_>) -> Result<()>,
) -> Result<()> {
    match password {
        Some(password) => cipher::lock(output, password, |output| container::write(output, fill)),
        None => container::write(output, fill),
    }
}

/// Replaces a file and keeps the old one as its backup. If anything fails, the old one is left whole.
/// `known` is the file as it was last loaded or saved here, which it must still be.
pub fn save(
    path: &Path,
    password: Option<&Password>,
    known: Option<Stamp>,
    fill: impl FnOnce(&mut Writer<'_>) -> Result<()>,
) -> Result<()> {
    let check = || match (known, Stamp::of(path)) {
        (Some(known), Some(now)) if known != now => {
            let cause = format!("{} has been changed by something else since it was loaded", path.display());
            Err(Error::new(ErrorKind::NotSaved, cause))
        }
        _ => Ok(()),
    };
    check()?;
    let backup = backup_of(path);
    container::replace_file(path, |file| {
        write_to(&mut BufWriter::new(&mut *file), password, fill)?;
        // The wait for the disk comes first, so that the check is made just before the rename.
        file.sync_all().map_err(unwritten)?;
        check()?;
        if !path.exists() || password.is_some() && !is_locked(path) {
            return Ok(());
        }
        back_up(path, &backup)
            .map_err(|error| io_failure(&format!("{} could not be written", backup.display()), &error))
    })?;
    if password.is_some() && backup.is_file() && !is_locked(&backup) {
        let failed =
            |error| io_failure(&format!("the plain copy {} could not be removed", backup.display()), &error);
        fs::remove_file(&backup).map_err(failed)?;
    }
    Ok(())
}

pub fn backup_of(path: &Path) -> PathBuf {
    path.with_added_extension("bak")
}

/// A second name for the old file costs nothing. Where there can be none, it is copied.
fn back_up(path: &Path, backup: &Path) -> io::Result<()> {
    let (path, folder) = (path.canonicalize()?, std::path::absolute(backup)?.with_file_name(""));
    let duplicate = |to: &Path| match fs::hard_link(&path, to) {
        Err(error) if error.kind() != io::ErrorKind::AlreadyExists => {
            fs::copy(&path, to).and_then(|_| File::open(to)?.sync_all())
        }
        linked => linked,
    };
    let temporary =
        tempfile::Builder::new().prefix(".quadrant-").suffix(".tmp").make_in(folder, duplicate)?;
    // Renaming does nothing if both are names of one file already, so the temporary one is removed regardless.
    fs::rename(temporary.path(), backup)
}

/// Removes a workspace, which lives on as its own backup.
pub fn discard(path: &Path) -> Result<()> {
    let failed = |error: io::Error| io_failure(&format!("{} could not be dropped", path.display()), &error);
    container::open(path)?;
    if fs::metadata(path).map_err(failed)?.permissions().readonly() {
        return Err(failed(io::Error::other("it is read-only")));
    }
    back_up(path, &backup_of(path)).and_then(|()| fs::remove_file(path)).map_err(failed)
}

/// What a file holds, judged by its first bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Workspace,
    Transfer,
    /// The private format of the named system.
    Foreign(&'static str),
    Other,
}

impl Content {
    pub fn of_file(path: &Path) -> Result<Content> {
        let mut start = Vec::new();
        container::open(path)?.take(512).read_to_end(&mut start).map_err(unread)?;
        Ok(match Content::of(&start) {
            Content::Other if !start.contains(&0) && str::from_utf8(&start).is_ok() => Content::Other,
            Content::Other => {
                match path.extension().map(|it| it.to_ascii_lowercase()).as_ref().and_then(|it| it.to_str()) {
                    Some("dws") => Content::Foreign("Dyalog APL"),
                    Some("aws") => Content::Foreign("APLX"),
                    Some("w3") => Content::Foreign("APL+Win"),
                    _ => Content::Other,
                }
            }
            known => known,
        })
    }

    pub fn of(start: &[u8]) -> Content {
        let has = |text: &[u8]| start.windows(text.len()).take(512).any(|window| window == text);
        match start {
            _ if start.starts_with(b"\x89QW") || cipher::is_locked(start) => Content::Workspace,
            _ if start.get(16..23) == Some(b"APL2 WS") => Content::Foreign("IBM APL2"),
            [0xaa, 0x03, ..] => Content::Foreign("Dyalog APL"),
            _ if start.starts_with(b"<?xml") && (has(b"Workspace") || has(b"GNU APL")) => {
                Content::Foreign("GNU APL")
            }
            _ if start.contains(&0) && has(b"APLX") => Content::Foreign("APLX"),
            _ if super::transfer::is_transfer_file(start) => Content::Transfer,
            _ => Content::Other,
        }
    }
}

/// The error for another system's workspace.
pub fn foreign(path: &Path, system: &str) -> Error {
    let cause = format!(
        "{} is a workspace in the private format of {system}; export it there with )OUT, and read that with )IN",
        path.display()
    );
    Error::new(ErrorKind::Io, cause)
}
