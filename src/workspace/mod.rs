//! Workspaces in files.

pub mod container;
