//! The del editor: a state machine that takes a line of text and gives output and the next prompt.
//!
//! It reaches the workspace only through [`Host`]. `docs/del-editor.md` describes what users see.

mod characters;
mod class;
mod directive;
mod draft;
mod function;
mod host;
mod listing;
mod number;
mod opening;
mod scan;
mod search;
#[cfg(test)]
mod tests;
mod turn;

use super::Prompt;
use class::ClassEditor;
use function::FunctionEditor;
pub use host::{Definition, Fixing, Host, Input, Line, Lookup, Settings};
use opening::Opening;
pub use opening::is_consent;
pub use turn::{Complaint, Printed};
use turn::{State, Turn};

/// An open definition.
pub struct Editor(Subject);

enum Subject {
    Function(FunctionEditor),
    Class(Box<ClassEditor>),
}

/// What one line of input led to.
#[must_use]
pub struct Step {
    pub printed: Vec<Printed>,
    /// `None` once the definition is closed or abandoned, or if it could not be opened.
    pub editor: Option<Editor>,
}

/// Whether this line is one for [`Editor::open`].
pub fn is_opening(line: &str) -> bool {
    scan::starts_with_del(line) || line.trim_start().starts_with("[0]")
}

impl Editor {
    /// Obeys a line that starts with `∇` or `⍫`, or the header of a listing.
    pub fn open(line: &str, host: &mut dyn Host) -> Step {
        let mut turn = Turn::new(line, host);
        let editor = Editor::start(&mut turn);
        Step { printed: turn.printed, editor }
    }

    /// Obeys an opening line from `⍎`, and supplies the closing `∇` if it lacks one. Nobody is
    /// there to answer, so an edit that fails or needs consent is dropped, with an error.
    pub fn execute(line: &str, host: &mut dyn Host) -> Vec<Printed> {
        let mut turn = Turn::new(line, host);
        turn.settings.input = Input::Execute;
        if let Some(mut editor) = Editor::start(&mut turn)
            && !turn.has_failed
        {
            editor.close_in(&mut turn);
        }
        turn.printed
    }

    fn start(turn: &mut Turn<'_>) -> Option<Editor> {
        let opening = turn.report(Opening::read(turn))?;
        let subject = if scan::is_class_header(&opening.lines[0].text) {
            Subject::Class(Box::new(ClassEditor::open(opening, turn)?))
        } else {
            Subject::Function(FunctionEditor::open(opening, turn)?)
        };
        Some(Editor(subject))
    }

    /// Takes the answer to [`Editor::prompt`].
    pub fn enter(mut self, line: &str, host: &mut dyn Host) -> Step {
        let mut turn = Turn::new(line, host);
        let state = match &mut self.0 {
            Subject::Function(function) => function.enter(&mut turn),
            Subject::Class(class) => class.enter(&mut turn),
        };
        Step { printed: turn.printed, editor: (state == State::Open).then_some(self) }
    }

    /// Closes as `∇` does, whatever was being asked. A fix that fails leaves the editor open.
    pub fn close(mut self, host: &mut dyn Host) -> Step {
        let mut turn = Turn::new("", host);
        let state = self.close_in(&mut turn);
        Step { printed: turn.printed, editor: (state == State::Open).then_some(self) }
    }

    fn close_in(&mut self, turn: &mut Turn<'_>) -> State {
        match &mut self.0 {
            Subject::Function(function) => function.close(false, turn),
            Subject::Class(class) => class.close(false, turn),
        }
    }

    /// For an interrupt: gives up a question or a half-done character edit, and keeps the draft.
    pub fn cancel(&mut self) {
        match &mut self.0 {
            Subject::Function(function) => function.cancel(),
            Subject::Class(class) => class.cancel(),
        }
    }

    pub fn prompt(&self) -> Prompt {
        match &self.0 {
            Subject::Function(function) => function.prompt(),
            Subject::Class(class) => class.prompt(),
        }
    }

    /// Whether the next line belongs to the editor even if it looks like a command.
    pub fn wants_raw_line(&self) -> bool {
        match &self.0 {
            Subject::Function(function) => function.wants_raw_line(),
            Subject::Class(class) => class.wants_raw_line(),
        }
    }

    /// The name that the header now defines.
    pub fn name(&self) -> &str {
        &self.identity().name
    }

    /// The name that was opened, which differs once the header has been given another.
    pub fn opened_as(&self) -> &str {
        &self.identity().opened_as
    }

    /// Whether the draft differs from what is fixed.
    pub fn is_changed(&self) -> bool {
        match &self.0 {
            Subject::Function(function) => function.identity.is_changed,
            Subject::Class(class) => class.is_changed(),
        }
    }

    pub fn line_count(&self) -> usize {
        match &self.0 {
            Subject::Function(function) => function.line_count(),
            Subject::Class(class) => class.lines().len(),
        }
    }

    /// A copy of the draft, header first.
    pub fn lines(&self) -> Vec<String> {
        let lines = match &self.0 {
            Subject::Function(function) => function.lines(),
            Subject::Class(class) => class.lines(),
        };
        lines.into_iter().map(|line| line.text).collect()
    }

    fn identity(&self) -> &opening::Identity {
        match &self.0 {
            Subject::Function(function) => &function.identity,
            Subject::Class(class) => &class.identity,
        }
    }
}
