//! What can go wrong with a file, in words.

use std::fmt::Display;
use std::io;
use std::path::Path;

use crate::runtime::{Error, ErrorKind};

/// For contents that break the format, at any level.
#[cold]
pub fn damaged(detail: impl Display) -> Error {
    Error::new(ErrorKind::Io, format!("the workspace file is damaged: {detail}"))
}

pub fn cut_short() -> Error {
    damaged("it is cut short")
}

pub fn not_a_workspace() -> Error {
    Error::new(ErrorKind::Io, "the file is not a Quadrant workspace")
}

pub fn not_a_file(path: &Path) -> Error {
    Error::new(ErrorKind::Io, format!("{} is not an ordinary file", path.display()))
}

pub fn too_new(version: u32, newest: u32) -> Error {
    let cause =
        format!("the workspace has format version {version}, and this release reads up to version {newest}");
    Error::new(ErrorKind::Io, cause)
}

pub fn io_failure(what: &str, error: &io::Error) -> Error {
    let reason = error.to_string().to_lowercase();
    let reason = reason.split(" (os error").next().unwrap_or_default();
    Error::new(ErrorKind::Io, format!("{what}: {reason}"))
}

pub fn unread(error: io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => cut_short(),
        io::ErrorKind::InvalidData => damaged("an encrypted block has been changed"),
        _ => io_failure("the file could not be read", &error),
    }
}

pub fn unwritten(error: io::Error) -> Error {
    io_failure("the file could not be written", &error)
}
