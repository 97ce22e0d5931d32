//! All that the del editor asks of the workspace. Names are global, even during a suspension.

use crate::dialect::editor::{LineEditing, Rules};
use crate::runtime::{Error, Result};

pub trait Host {
    fn settings(&self) -> Settings;

    /// The name that this line defines, or why it is no header. It is a function's or operator's
    /// header, a line that starts `NAME←{`, or a class's `NAME {`.
    fn header_name(&self, header: &str) -> Result<String>;

    fn look_up(&self, name: &str) -> Lookup;

    /// An obvious fault in the form of one line, and its column. Asked only where the dialect
    /// checks lines on entry, and never for a part of a dfn that spans lines.
    fn scan_line(&self, line: &str) -> Option<(Error, usize)>;

    fn fix(&mut self, definition: Definition<'_>) -> Fixing;
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub rules: &'static Rules,
    /// The dialect's, unless `)EDITOR` has chosen another.
    pub line_editing: LineEditing,
    pub input: Input,
}

/// Where lines come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    /// A person, to whom text can be offered for editing.
    Terminal,
    Pipe,
    /// A source file: a header replaces the function of that name, and empty lines are kept.
    Script,
    /// The argument of `⍎`.
    Execute,
}

pub enum Lookup {
    Unused,
    /// Why the name cannot be edited, as the cause of an error: "F is locked".
    NotEditable(String),
    Text {
        lines: Vec<String>,
        /// The lines come from the screen editor and are not yet fixed.
        is_draft: bool,
    },
}

/// Text to fix.
#[derive(Clone, Copy, Debug)]
pub struct Definition<'a> {
    /// The name that the header defines.
    pub name: &'a str,
    /// Whose lines the origins count. If it is not `name`, this is a copy and that one is left alone.
    pub opened_as: &'a str,
    pub lines: &'a [Line],
    pub is_locked: bool,
    /// The user has agreed to damage the state indicator.
    pub has_consent: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    pub text: String,
    /// Its place in the text that [`Host::look_up`] gave, unless it is new.
    pub origin: Option<usize>,
    /// It is new, or its text has been changed.
    pub is_edited: bool,
}

impl Line {
    pub(super) fn new(text: impl Into<String>) -> Line {
        Line { text: text.into(), origin: None, is_edited: true }
    }

    /// Gives the line this text, and says whether that changed it.
    pub(super) fn rewrite(&mut self, text: String) -> bool {
        let differs = self.text != text;
        self.text = text;
        self.is_edited |= differs;
        differs
    }
}

pub enum Fixing {
    Fixed {
        /// A line to print, such as `SI WARNING`.
        warning: Option<String>,
        /// What the warning means.
        note: Option<String>,
    },
    /// Nothing was changed. The line counts from 0 in the definition.
    Failed { line: usize, error: Error },
    /// Nothing was changed, because fixing would damage the state indicator.
    NeedsConsent,
}
