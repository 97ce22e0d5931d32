//! The container of a workspace file: named, checksummed records, each holding a small tree.
//!
//! `docs/workspace-format.md` specifies the bytes. What the records mean is not known here.

mod decode;
mod encode;
mod error;
mod layout;
mod node;
mod reader;
mod replace;
mod salvage;
mod single;
mod stream;
#[cfg(test)]
mod tests;
mod writer;

use std::fs::{self, File};
use std::io;
use std::path::Path;

use crate::runtime::{Error, ErrorKind, Result};
pub use error::{damaged, io_failure, not_a_workspace, too_new, unread, unwritten};
pub use layout::preamble;
pub use node::Node;
pub use reader::{Record, read};
pub use replace::replace_file;
pub use salvage::{Salvaged, salvage};
pub use single::{array_from_bytes, array_to_bytes};
pub use writer::{Writer, write};

/// Opens an ordinary file for reading.
pub fn open(path: &Path) -> Result<File> {
    let unopened = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => {
            Error::new(ErrorKind::WorkspaceNotFound, format!("there is no file {}", path.display()))
        }
        _ => error::io_failure(&format!("{} could not be opened", path.display()), &error),
    };
    // Opening a pipe would wait for ever.
    if !fs::metadata(path).map_err(unopened)?.is_file() {
        return Err(error::not_a_file(path));
    }
    File::open(path).map_err(unopened)
}
