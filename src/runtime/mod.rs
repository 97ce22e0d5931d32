//! What every computation runs under: errors, the memory limit, the interrupt flag and the
//! implicit arguments.

pub mod cpu;
mod error;
pub mod interrupt;
pub mod leftovers;
pub mod memory;
mod messages;
pub mod pipeline;
mod settings;
mod table;
pub mod threads;

pub use error::{Error, ErrorKind, Result};
pub use settings::Settings;
pub use table::Table;

/// What running something may change. `--safe`, the preview and explain decide by this.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    None,
    Workspace,
    Outside,
}

/// Input for a clear workspace, and what it prints there. Both may have several lines.
pub type Example = (&'static str, &'static str);
