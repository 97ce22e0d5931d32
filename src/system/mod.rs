//! `⎕` names and `)` commands, a file to each family.

pub mod commands;
mod names;

pub use names::{FAMILIES, NAMES, prepare_definition, rows};
