//! `⎕` names and `)` commands, a file to each family.

pub mod commands;
pub mod help;
mod names;

pub use names::{
    NAMES, chart_of, describe_time, prepare_class, prepare_definition, reparent, rows, show_drawings,
};
