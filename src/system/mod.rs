//! `⎕` names and `)` commands, a file to each family.

pub mod commands;
pub mod help;
mod names;

pub use names::{NAMES, describe_time, prepare_definition, rows};
