//! Quadrant, a full-screen terminal APL. `docs/architecture.md` is the map of this crate.

// In layer order: a module uses only those above it.
mod dialect;

mod runtime;

mod array;

mod format;

mod primitives;

mod session;
