//! The interface's behaviour, on scripted events. `tests/screen` runs the whole program.

mod editor;
mod monkey;
mod session;
