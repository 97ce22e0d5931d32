//! What the four panes hold. Nothing here draws, or talks to the interpreter.

pub mod editor;
pub mod list;
pub mod log;
pub mod picture;
pub mod session;
pub mod stack;
pub mod tab;
pub mod variables;
