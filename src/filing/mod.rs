//! The files that programs keep data in. `docs/files.md` describes them, and specifies the store.

pub mod components;
pub mod conversion;
pub mod data_space;
pub mod keyed;
pub mod locks;
pub mod store;
pub mod tape;

use std::io;
use std::path::Path;

use crate::runtime::{Error, ErrorKind};
use crate::workspace::container::io_failure;

/// The system's refusal, as in "DATA could not be `verb`: no such file or directory".
pub fn refusal(path: &Path, verb: &str, error: &io::Error) -> Error {
    let worded = io_failure(&format!("{} could not be {verb}", path.display()), error);
    Error::new(ErrorKind::FileSystem, worded.cause())
}

/// [`refusal`], of a kind of its own where there is one.
pub fn failure(path: &Path, verb: &str, error: &io::Error) -> Error {
    let kind = match error.kind() {
        io::ErrorKind::NotFound if verb != "created" => ErrorKind::FileMissing,
        io::ErrorKind::AlreadyExists => ErrorKind::FileExists,
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded | io::ErrorKind::FileTooLarge => {
            ErrorKind::DiskFull
        }
        _ => ErrorKind::FileSystem,
    };
    Error::new(kind, refusal(path, verb, error).cause())
}

/// Gives a file a name that nothing has yet.
pub fn rename_to_new(old: &Path, new: &Path) -> io::Result<()> {
    if new.symlink_metadata().is_ok() {
        return Err(io::Error::new(io::ErrorKind::AlreadyExists, format!("{} exists", new.display())));
    }
    std::fs::rename(old, new)
}
