//! Other programs' files, to arrays and back. `docs/data.md` gives the rules.

pub mod delimited;
pub mod encoding;
pub mod file;
mod format;
mod glance;
mod html;
pub mod json;
pub mod number;
pub mod number_list;
pub mod options;
mod sheet;
pub mod stream;
mod sylk;
mod table;
#[cfg(test)]
mod tests;
pub mod text;
mod title;
mod vocabulary;
#[cfg(feature = "xlsx")]
mod xlsx;
pub mod xml;

pub use format::{export, import};

use std::path::Path;

use crate::runtime::{Error, ErrorKind};

/// What a person should know about a result, such as that a title was left out.
pub type Notes = Vec<String>;

/// For contents that are not what their format allows, or that could be read in two ways.
#[cold]
fn damaged(cause: impl Into<String>) -> Error {
    Error::new(ErrorKind::Unreadable, cause)
}

/// Says which file it was that could not be read.
pub fn in_file(path: &Path, error: Error) -> Error {
    if error.kind() == ErrorKind::Unreadable {
        damaged(format!("{}: {error}", path.display()))
    } else {
        error
    }
}

/// The start of some text from a file, quoted for an error's cause.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 30;
    let start: String = text.chars().take(LONGEST).map(|it| if it.is_control() { ' ' } else { it }).collect();
    format!("'{start}{}'", if text.chars().nth(LONGEST).is_some() { "…" } else { "" })
}
