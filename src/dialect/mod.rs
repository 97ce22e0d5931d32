//! The table of everything on which the five manuals disagree.
//!
//! A dialect never removes a feature. Code elsewhere reads a named setting and never asks which
//! dialect is in force.

pub mod alphabet;
pub mod commands;
pub mod display;
pub mod editor;
pub mod files;
pub mod language;
pub mod messages;
pub mod numeric;
pub mod stack;
pub mod structure;
pub mod system;

/// One column of the table.
#[derive(Debug)]
pub struct Dialect {
    /// The word that `--dialect` takes.
    pub name: &'static str,
    pub language: language::Rules,
    pub stack: stack::Rules,
    pub messages: messages::Rules,
    pub commands: commands::Rules,
    pub numeric: numeric::Rules,
    pub structure: structure::Rules,
    pub display: display::Rules,
    pub editor: editor::Rules,
    pub system: system::Rules,
    pub files: files::Rules,
}

macro_rules! dialects {
    ($($column:ident $name:literal),*) => {
        $(pub static $column: Dialect = Dialect {
            name: $name,
            language: language::$column,
            stack: stack::$column,
            messages: messages::$column,
            commands: commands::$column,
            numeric: numeric::$column,
            structure: structure::$column,
            display: display::$column,
            editor: editor::$column,
            system: system::$column,
            files: files::$column,
        };)*

        /// Every dialect, the default first.
        pub static ALL: &[&Dialect] = &[$(&$column),*];
    };
}

dialects!(APL2 "apl2", APLX "aplx", CP6 "cp6", APLSV "aplsv", IBM5100 "ibm5100");

impl Dialect {
    pub fn named(name: &str) -> Option<&'static Dialect> {
        ALL.iter().copied().find(|dialect| dialect.name.eq_ignore_ascii_case(name))
    }
}
