//! Transfer files, by which APL systems exchange workspaces. Reading one never runs anything in it.

pub mod code_page;
pub mod form;
mod read;
mod write;

pub use read::{is_transfer_file, read};
pub use write::write;

/// A record's length, and how much of it follows the first column as data.
const RECORD: usize = 80;
const DATA: usize = 71;

/// Starts a comment record that holds, in hexadecimal, objects that have no transfer form.
const PRIVATE: &str = "QWS ";
