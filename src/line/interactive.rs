//! A front end for a person at a terminal.

use std::io;

use crate::config::Overrides;
use crate::session::Session;

/// Enters the `startup` lines, then serves the user. Returns the exit status.
pub fn run(_session: Session, _overrides: Overrides, _startup: Vec<String>) -> io::Result<u8> {
    Err(io::Error::other("this front end is not built"))
}
