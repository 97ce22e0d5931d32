//! Quadrant, a full-screen terminal APL. `docs/architecture.md` is the map of this crate.

// In layer order: a module uses only those above it.
mod platform;

mod dialect;

mod picture;

mod config;

mod runtime;

mod array;

mod format;

mod primitives;

mod syntax;

mod forms;

mod machine;

mod workspace;

mod exchange;

mod database;

mod filing;

mod sharing;

mod foreign;

mod bridge;
mod ids;

mod system;

mod session;

mod line;

mod tui;

mod cli;

mod embed;

#[cfg(any(fuzzing, test))]
pub mod fuzzing;

pub use cli::main;
pub use embed::{Event, Session};
