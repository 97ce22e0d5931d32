//! Editing a class: its properties a line at a time, and its methods as functions.

mod members;

use super::function::FunctionEditor;
use super::opening::{Identity, Opening, is_consent};
use super::turn::{State, Turn};
use super::{Complaint, Definition, Fixing, Line, scan};
use crate::runtime::{Error, Result};
use crate::session::{Prompt, PromptKind};
use members::{Members, MethodHost, property_name};

pub struct ClassEditor {
    pub identity: Identity,
    members: Members,
    awaiting: Awaiting,
}

enum Awaiting {
    Member,
    Method(FunctionEditor),
    Consent { locks: bool },
}

impl ClassEditor {
    /// Obeys the rest of the opening line, and gives the editor unless that leaves it closed.
    pub fn open(opening: Opening<'_>, turn: &mut Turn<'_>) -> Option<ClassEditor> {
        let members = Members::read(opening.lines, turn.host);
        let mut editor = ClassEditor { identity: opening.identity, members, awaiting: Awaiting::Member };
        let state = editor.take_entry(opening.rest, turn);
        (state == State::Open && (!turn.has_failed || editor.is_changed())).then_some(editor)
    }

    pub fn prompt(&self) -> Prompt {
        let (kind, text) = match &self.awaiting {
            Awaiting::Member => (PromptKind::DelEditor, format!("{{{}}}: ", self.identity.name)),
            Awaiting::Method(method) => return method.prompt(),
            Awaiting::Consent { .. } => (PromptKind::Characters, String::new()),
        };
        Prompt { kind, text, offered: None, manner: Default::default() }
    }

    pub fn wants_raw_line(&self) -> bool {
        match &self.awaiting {
            Awaiting::Member => false,
            Awaiting::Method(method) => method.wants_raw_line(),
            Awaiting::Consent { .. } => true,
        }
    }

    pub fn cancel(&mut self) {
        match &mut self.awaiting {
            Awaiting::Method(method) => method.cancel(),
            awaiting => *awaiting = Awaiting::Member,
        }
    }

    pub fn is_changed(&self) -> bool {
        self.identity.is_changed
            || self.members.is_changed
            || matches!(&self.awaiting, Awaiting::Method(method) if method.identity.is_changed)
    }

    /// The whole text, with an open method as it now stands.
    pub fn lines(&self) -> Vec<Line> {
        let Awaiting::Method(method) = &self.awaiting else { return self.members.lines() };
        let Identity { name, opened_as, is_locked, .. } = &method.identity;
        let mut members = self.members.clone();
        let lines = &method.lines();
        members.set_method(Definition { name, opened_as, lines, is_locked: *is_locked, has_consent: false });
        members.lines()
    }

    pub fn enter(&mut self, turn: &mut Turn<'_>) -> State {
        match &mut self.awaiting {
            Awaiting::Member => return self.take_entry(turn.line, turn),
            Awaiting::Method(method) => {
                if within(&mut self.members, turn, |turn| method.enter(turn)) == State::Closed {
                    self.awaiting = Awaiting::Member;
                }
            }
            &mut Awaiting::Consent { locks } if is_consent(turn.line) => return self.fix(locks, true, turn),
            Awaiting::Consent { .. } => self.cancel(),
        }
        State::Open
    }

    fn take_entry(&mut self, entry: &str, turn: &mut Turn<'_>) -> State {
        let (text, closing) = scan::split_closing(entry, 0);
        if scan::starts_with_del(text) {
            let open = |turn: &mut Turn<'_>| FunctionEditor::open(turn.report(Opening::read(turn))?, turn);
            self.awaiting = within(&mut self.members, turn, open).map_or(Awaiting::Member, Awaiting::Method);
            return State::Open;
        }
        let locks = closing == Some(scan::LOCK);
        match scan::without_comment(text).trim() {
            "}" => self.close(locks, turn),
            "[→]" => State::Closed,
            _ => {
                let edited = self.edit(text, turn).map_err(|error| Complaint::at(turn.line, entry, error));
                if turn.report(edited).is_some() && closing.is_some() {
                    self.close(locks, turn)
                } else {
                    State::Open
                }
            }
        }
    }

    fn edit(&mut self, typed: &str, turn: &mut Turn<'_>) -> Result<()> {
        let text = typed.trim();
        if text == "[⎕]" {
            self.members.lines().iter().for_each(|line| turn.show(&line.text));
        } else if let Some(names) = text.strip_prefix("[∆").and_then(|inside| inside.strip_suffix(']')) {
            self.members.delete(names.trim())?;
        } else if let Some(header) = text.strip_prefix("[0]").filter(|header| scan::is_class_header(header)) {
            self.identity.rename(header.trim(), turn)?;
            self.members.is_changed |= self.members.header.rewrite(turn.as_stored(header.trim()));
        } else if let Some(name) = property_name(text) {
            self.members.set_property(name, turn.as_stored(typed))?;
        } else if text.starts_with('⍝') {
            self.members.add_comment(turn.as_stored(typed));
        } else if !text.is_empty() {
            return Err(Error::definition(
                "a class takes a property, ∇ and a method, }, [⎕], [∆NAME], [0] or [→]",
            ));
        }
        Ok(())
    }

    pub fn close(&mut self, locks: bool, turn: &mut Turn<'_>) -> State {
        if let Awaiting::Method(method) = &mut self.awaiting
            && within(&mut self.members, turn, |turn| method.close(false, turn)) == State::Open
        {
            return State::Open;
        }
        self.fix(locks, false, turn)
    }

    fn fix(&mut self, locks: bool, has_consent: bool, turn: &mut Turn<'_>) -> State {
        self.awaiting = Awaiting::Member;
        self.identity.is_changed |= self.members.is_changed;
        let lines = self.members.lines();
        match self.identity.fix(&lines, locks, has_consent, turn) {
            Fixing::Fixed { .. } => return State::Closed,
            Fixing::NeedsConsent => self.awaiting = Awaiting::Consent { locks },
            Fixing::Failed { line, error } => {
                let text = &lines.get(line).unwrap_or(&self.members.header).text;
                turn.fail(Complaint::at(text, text, error));
                turn.note_still_open(&self.identity.name);
            }
        }
        State::Open
    }
}

/// Spends this turn on a method, with the class standing in for the workspace.
fn within<T>(members: &mut Members, turn: &mut Turn<'_>, act: impl FnOnce(&mut Turn<'_>) -> T) -> T {
    let mut host = MethodHost { members, workspace: turn.host, settings: turn.settings };
    let mut inner = Turn::new(turn.line, &mut host);
    let outcome = act(&mut inner);
    turn.printed.append(&mut inner.printed);
    turn.has_failed |= inner.has_failed;
    outcome
}
