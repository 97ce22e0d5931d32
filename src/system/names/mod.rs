//! The table of system names.

mod arguments;
mod characters;
mod clock;
mod definitions;
mod errors;
mod execution;
mod inventory;
mod profiling;
mod settings;
mod sidetracking;
mod stack;
mod transfer;

use arguments::line_text;
pub use arguments::rows;
pub use definitions::prepare_definition;
pub use profiling::describe_time;

use crate::machine::SystemName;

macro_rules! families {
    ($($heading:literal $family:ident),* $(,)?) => {
        /// The heading of each family in the reference, in the order of [`NAMES`].
        pub static FAMILIES: &[&str] = &[$($heading),*];

        pub static NAMES: &[&[SystemName]] = &[$($family::NAMES),*];
    };
}

families! {
    "Input, output and execution" execution,
    "Settings" settings,
    "Definitions" definitions,
    "Names" inventory,
    "Transfer forms and groups" transfer,
    "Errors" errors,
    "Sidetracking" sidetracking,
    "The stack, stops and traces" stack,
    "Profiling" profiling,
    "Characters" characters,
    "Time and space" clock,
}
