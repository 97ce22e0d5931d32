//! Quadrant, a full-screen terminal APL. `docs/architecture.md` is the map of this crate.

// In layer order: a module uses only those above it.
mod dialect;

mod picture;

mod config;

mod runtime;

mod array;

mod format;

mod primitives;

mod syntax;

#[allow(dead_code, unused_imports, reason = "nothing offers a shared variable yet")]
mod machine;

#[allow(dead_code, unused_imports, reason = "nothing stores a single array yet")]
mod workspace;

mod exchange;

mod database;

mod system;

mod session;

mod line;

mod tui;

mod cli;

mod embed;

pub use cli::main;
pub use embed::{Event, Session};
