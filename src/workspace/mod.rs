//! Workspaces in files. `docs/workspace-format.md` specifies them.

pub mod container;
pub mod image;
pub mod source;
