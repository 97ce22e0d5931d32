//! Workspaces in files. `docs/workspaces.md` describes them, and `docs/workspace-format.md` specifies them.

pub mod built_in;
pub mod cipher;
pub mod container;
pub mod dump;
pub mod id;
pub mod image;
pub mod journal;
pub mod libraries;
pub mod link;
pub mod literal;
pub mod package;
pub mod source;
pub mod store;
pub mod tape;
pub mod transfer;

use crate::machine::Binding;
use crate::syntax::Symbol;

/// Global names read from a file of any kind.
#[derive(Default)]
pub struct Objects {
    /// Milliseconds since 1970.
    pub saved_at: i64,
    /// System variables are among them.
    pub bindings: Vec<(Symbol, Binding)>,
    /// The objects that they may refer to.
    pub instances: crate::machine::objects::ObjectTable,
    /// What could not be read, each with the reason.
    pub faults: Vec<(String, String)>,
}
