//! `⎕` names and `)` commands, a file to each family.

pub mod commands;
pub mod help;
mod names;

pub use names::{
    NAMES, chart_of, describe_time, desktop, prepare_class, prepare_definition, reparent, rows, show_drawings,
};

pub use names::stacked_line;

/// What is due when a prompt is about to be given.
pub fn come_to_rest(machine: &crate::machine::Machine) {
    names::files::tied::release_holds();
    crate::sharing::sweep(machine);
}

/// Retracts every shared variable and closes every file, at the end of a session.
pub fn close_down(machine: &mut crate::machine::Machine) {
    crate::sharing::leave();
    if names::ids::close() {
        machine.console.message("The database's changes since its last checkpoint have been rolled back.");
    }
    names::files::close_all();
}
