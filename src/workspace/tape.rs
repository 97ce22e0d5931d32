//! The IBM 5100's tapes: a folder for each unit, a file for each number, and an index of their headers.

use std::fmt;
use std::fs;
use std::io::{self, Write};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::container::{io_failure, replace_file, unwritten};
use super::{source, store};
use crate::runtime::{Error, ErrorKind, Result};

const INDEX: &str = "headers.toml";
pub const LAST_FILE: u32 = 999;

/// A unit, and a file on it. File 0 is wherever the tape stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub unit: u32,
    pub file: u32,
}

impl Position {
    /// `2003` is file 3 of unit 2, and `3` is on unit 1.
    pub fn of(number: u32) -> Result<Position> {
        Ok(Position { unit: unit((number / 1000).max(1))?, file: number % 1000 })
    }

    pub fn path(self) -> PathBuf {
        folder(self.unit).join(format!("{:03}.qws", self.file))
    }

    /// Where its data is, if that is arrays and if it is text.
    pub fn data_paths(self) -> [PathBuf; 2] {
        ["aqf", "txt"].map(|extension| self.path().with_extension(extension))
    }

    /// Removes whatever the file holds.
    pub fn empty(self) -> Result<()> {
        for path in self.data_paths().iter().filter(|path| path.exists()) {
            let failed = |error| io_failure(&format!("{} could not be erased", path.display()), &error);
            fs::remove_file(path).map_err(failed)?;
        }
        if self.path().exists() { store::discard(&self.path()) } else { Ok(()) }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{:03}", self.unit, self.file)
    }
}

pub fn unit(number: u32) -> Result<u32> {
    let unknown =
        || Error::new(ErrorKind::BadCommand, format!("the tape units are 1 and 2, and not {number}"));
    (1..=2).contains(&number).then_some(number).ok_or_else(unknown)
}

pub fn folder(unit: u32) -> PathBuf {
    format!("tape{unit}").into()
}

/// The codes for what a file holds.
pub mod kind {
    pub const UNUSED: u8 = 0;
    pub const INTERCHANGE: u8 = 1;
    pub const GENERAL_INTERCHANGE: u8 = 2;
    pub const CONTINUED: u8 = 6;
    pub const SAVED: u8 = 7;
    pub const ARRAYS: u8 = 8;
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Header {
    pub id: String,
    pub kind: u8,
    /// As marked, in KiB. It limits nothing.
    pub size: u32,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Tape {
    #[serde(skip)]
    unit: u32,
    /// The first is file 1.
    #[serde(rename = "file")]
    pub headers: Vec<Header>,
}

impl Tape {
    /// A tape that has never been marked has no files.
    pub fn mount(unit: u32) -> Result<Tape> {
        let index = folder(unit).join(INDEX);
        let text = if index.exists() { source::read_lines(&index)?.join("\n") } else { String::new() };
        let tape: Tape = toml::from_str(&text).map_err(|error| {
            Error::new(ErrorKind::Io, format!("{} is damaged: {}", index.display(), error.message()))
        })?;
        Ok(Tape { unit, ..tape })
    }

    pub fn header(&self, file: u32) -> Option<&Header> {
        self.headers.get((file as usize).checked_sub(1)?)
    }

    /// Says what a marked file holds now.
    pub fn label(&mut self, file: u32, id: &str, kind: u8) -> Result<()> {
        if let Some(header) = self.headers.get_mut((file as usize).wrapping_sub(1)) {
            (header.id, header.kind) = (id.into(), kind);
        }
        self.write_index()
    }

    /// Makes unused files from `first` on, and drops all that were there.
    pub fn mark(&mut self, first: u32, count: u32, size: u32) -> Result<()> {
        let dropped = first..=self.headers.len() as u32;
        self.headers.truncate(first as usize - 1);
        self.headers.extend((0..count).map(|_| Header { size, ..Header::default() }));
        self.write_index()?;
        dropped.into_iter().try_for_each(|file| Position { unit: self.unit, file }.empty())
    }

    fn write_index(&self) -> Result<()> {
        let folder = folder(self.unit);
        let text = fs::create_dir_all(&folder)
            .and_then(|()| toml::to_string(self).map_err(io::Error::other))
            .map_err(|error| io_failure(&format!("{} could not be written", folder.display()), &error))?;
        replace_file(&folder.join(INDEX), |file| file.write_all(text.as_bytes()).map_err(unwritten))
    }
}
