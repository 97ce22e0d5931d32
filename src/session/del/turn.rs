//! The handling of one line of input: the line, the host, and what has been printed so far.

use super::{Host, Input, Settings};
use crate::runtime::Error;
use crate::session::{Output, OutputKind};
use crate::syntax::without_spare_blanks;

#[derive(Clone, Debug, PartialEq)]
pub enum Printed {
    /// Whole lines, which are not to be folded at `⎕PW`.
    Output(Output),
    Error(Complaint),
}

/// An error, with what its report shows under the dialect's message.
#[derive(Clone, Debug, PartialEq)]
pub struct Complaint {
    pub error: Error,
    pub line: String,
    /// Where the caret goes, in characters from 0.
    pub column: usize,
}

impl Complaint {
    /// Points at `rest`, which is the end of `line`.
    pub(super) fn at(line: &str, rest: &str, error: Error) -> Complaint {
        let column = line.chars().count().saturating_sub(rest.trim_start().chars().count());
        Complaint { error, line: line.into(), column }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Open,
    Closed,
}

pub struct Turn<'a> {
    pub line: &'a str,
    pub host: &'a mut dyn Host,
    pub settings: Settings,
    pub printed: Vec<Printed>,
    /// Something that the line asked for was refused.
    pub has_failed: bool,
}

impl<'a> Turn<'a> {
    pub fn new(line: &'a str, host: &'a mut dyn Host) -> Turn<'a> {
        Turn { line, settings: host.settings(), host, printed: Vec::new(), has_failed: false }
    }

    /// The text that the dialect keeps for a line typed like this.
    pub fn as_stored(&self, text: &str) -> String {
        if self.settings.rules.drops_spare_blanks { without_spare_blanks(text).text } else { text.into() }
    }

    pub fn print(&mut self, kind: OutputKind, line: &str) {
        match self.printed.last_mut() {
            Some(Printed::Output(last)) if last.kind == kind => last.text.extend([line, "\n"]),
            _ => self.printed.push(Printed::Output(Output { kind, text: format!("{line}\n") })),
        }
    }

    pub fn show(&mut self, line: &str) {
        self.print(OutputKind::Result, line);
    }

    pub fn note(&mut self, line: &str) {
        self.print(OutputKind::Note, line);
    }

    /// Says what a failed fix has left, where the editor stays open after one.
    pub fn note_still_open(&mut self, name: &str) {
        if self.settings.input != Input::Execute {
            self.note(&format!("{name} is still open: correct it, or abandon it with [→]"));
        }
    }

    /// A definition error that points at `rest`, which is the end of the line.
    pub fn complaint(&self, rest: &str, cause: impl Into<String>) -> Complaint {
        Complaint::at(self.line, rest, Error::definition(cause))
    }

    pub fn fail(&mut self, complaint: Complaint) {
        self.has_failed = true;
        self.printed.push(Printed::Error(complaint));
    }

    /// Prints the error, if there is one.
    pub fn report<T>(&mut self, outcome: Result<T, Complaint>) -> Option<T> {
        outcome.map_err(|complaint| self.fail(complaint)).ok()
    }
}
