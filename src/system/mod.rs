//! `⎕` names and `)` commands, a file to each family.

pub mod commands;
pub mod help;
mod names;

pub use names::{NAMES, chart_of, describe_time, prepare_definition, rows, show_drawings};
