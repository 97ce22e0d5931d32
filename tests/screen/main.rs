//! The full screen as a person meets it: the real program, on a pseudo-terminal.
#![cfg(unix)]

mod classes;
mod comfort;
mod console;
mod debugger;
mod editor;
mod ending;
mod forms;
mod pictures;
mod scenario;
mod terminal;
mod walkthrough;
