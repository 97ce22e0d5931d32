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
mod stream;
#[cfg(test)]
mod tests;
mod writer;

use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter};
use std::path::Path;

use crate::runtime::{Error, ErrorKind, Result};
pub use error::damaged;
pub use node::Node;
pub use reader::{Record, read};
pub use replace::replace_file;
pub use writer::{Writer, write};

/// Writes the records that `fill` gives. If anything fails, the old file is left whole.
pub fn save(path: &Path, fill: impl FnOnce(&mut Writer<'_>) -> Result<()>) -> Result<()> {
    replace_file(path, |file| write(&mut BufWriter::new(file), fill))
}

/// Reads the records whose kind and name are wanted, in order: all of them, or an error.
pub fn load(path: &Path, is_wanted: impl FnMut(&str, &str) -> bool) -> Result<Vec<Record>> {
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
    read(&mut BufReader::new(File::open(path).map_err(unopened)?), is_wanted)
}
