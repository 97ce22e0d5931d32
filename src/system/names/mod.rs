//! The table of system names.

mod arguments;
mod association;
mod characters;
mod charts;
mod classes;
mod clock;
mod codes;
mod console;
mod data;
mod definitions;
mod editing;
mod errors;
mod execution;
pub mod files;
mod forms;
mod graphics;
pub mod host;
pub mod ids;
mod inventory;
mod packages;
mod printer;
mod profiling;
mod reports;
mod representation;
mod search;
mod settings;
mod shared;
mod sidetracking;
mod stack;
mod terminal;
#[cfg(test)]
mod tests;
mod transfer;
mod words;
mod workspace;

use arguments::line_text;
pub use arguments::rows;
pub use charts::chart_of;
pub use classes::reparent;
use classes::{bridges, methods};
pub use clock::time_text;
pub use definitions::{prepare_class, prepare_definition};
pub use forms::desktop;
pub use graphics::show_drawings;
use graphics::{attributes, control as surfaces, output as drawing, segments, viewing};
pub use profiling::describe_time;
pub use shared::stacked_line;
pub use workspace::time_pattern;

use crate::machine::SystemName;

macro_rules! families {
    ($($heading:literal $($family:ident)::+),* $(,)?) => {
        /// The heading of each family in the reference, in the order of [`NAMES`].
        pub static FAMILIES: &[&str] = &[$($heading),*];

        pub static NAMES: &[&[SystemName]] = &[$($($family::)+NAMES),*];
    };
}

families! {
    "Input, output and execution" execution,
    "Settings" settings,
    "Definitions" definitions,
    "Names" inventory,
    "Transfer forms and groups" transfer,
    "Classes and objects" classes,
    "System methods" methods,
    "Other languages" bridges,
    "Packages" packages,
    "Errors" errors,
    "Sidetracking" sidetracking,
    "The stack, stops and traces" stack,
    "Profiling" profiling,
    "Characters" characters,
    "Character codes" codes,
    "Representations" representation,
    "Words and numbers" words,
    "Searching" search,
    "Editing text" editing,
    "Reports" reports,
    "Other programs' data" data,
    "Charts" charts,
    "Graphics: surfaces" surfaces,
    "Graphics: segments" segments,
    "Graphics: drawing" drawing,
    "Graphics: attributes" attributes,
    "Graphics: viewing" viewing,
    "Forms" forms,
    "Time" clock,
    "The workspace and the session" workspace,
    "The terminal" terminal,
    "Controlling the terminal" console,
    "Printing" printer,
    "The operating system" host,
    "Folders" files::folders,
    "Component files" files::tied,
    "Numbered files" files::numbered,
    "Keyed files" files::streams,
    "Native files" files::native,
    "Blind input and output" files::channels,
    "Forms on a channel" files::forms,
    "Shared variables" shared,
    "C libraries" association,
    "I-D-S/II" ids,
}
