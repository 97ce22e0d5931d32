//! Editing a function or operator: what is being waited for, and what an entry does.

mod ranges;

use std::mem;

use super::characters::Shown;
use super::directive::{Directive, Entry};
use super::draft::Draft;
use super::number::{LineNumber, Position};
use super::opening::{Identity, Opening, is_consent};
use super::turn::{State, Turn};
use super::{Complaint, Fixing, Input, Line, Printed, listing, scan};
use crate::dialect::editor::LineEditing;
use crate::runtime::{Error, Result};
use crate::session::{Prompt, PromptKind};

pub struct FunctionEditor {
    pub identity: Identity,
    draft: Draft,
    position: Position,
    awaiting: Awaiting,
    /// The last entry was a bare `[n]` for the line after the last, as an empty line is listed.
    bare_number: Option<LineNumber>,
}

#[derive(Default)]
enum Awaiting {
    #[default]
    Entry,
    /// An entry that starts as this text.
    Offered(Shown),
    /// A row of marks under this line.
    Marks(Shown),
    /// Keys to type over this line, where text cannot be offered.
    Overtyping(Shown),
    Consent {
        locks: bool,
    },
}

impl FunctionEditor {
    /// Obeys the rest of the opening line, and gives the editor unless that leaves it closed.
    pub fn open(opening: Opening<'_>, turn: &mut Turn<'_>) -> Option<FunctionEditor> {
        let entry = turn.report(Entry::read(turn.line, opening.rest))?;
        if opening.is_unknown_name && !matches!(entry.directive, None | Some(Directive::Go(_))) {
            let cause = format!("there is no function named {}", opening.identity.name);
            turn.fail(turn.complaint(opening.rest, cause));
            return None;
        }
        let draft = Draft::new(opening.lines);
        let position = draft.end().into();
        let (identity, awaiting) = (opening.identity, Awaiting::Entry);
        let mut editor = FunctionEditor { identity, draft, position, awaiting, bare_number: None };
        // On this line a last del is meant to close, even if the line that it edits is in a dfn.
        let (text, closing) = scan::split_closing(entry.text, 0);
        let was_changed = editor.identity.is_changed;
        let state = editor.obey(turn.line, Entry { text, ..entry }, closing, turn);
        let has_nothing_to_lose = !was_changed && !editor.identity.is_changed;
        let gives_up = turn.has_failed && closing.is_some() && has_nothing_to_lose;
        (state == State::Open && !gives_up).then_some(editor)
    }

    pub fn prompt(&self) -> Prompt {
        let (kind, offered) = match &self.awaiting {
            Awaiting::Entry => {
                let text = listing::prompt(self.position.number);
                return Prompt {
                    kind: PromptKind::DelEditor,
                    text,
                    offered: None,
                    manner: Default::default(),
                };
            }
            Awaiting::Offered(shown) => (PromptKind::DelEditor, Some((shown.text.clone(), shown.cursor))),
            Awaiting::Marks(shown) => {
                (PromptKind::Characters, Some((" ".repeat(shown.cursor), shown.cursor)))
            }
            Awaiting::Overtyping(_) | Awaiting::Consent { .. } => (PromptKind::Characters, None),
        };
        Prompt { kind, text: String::new(), offered, manner: Default::default() }
    }

    pub fn wants_raw_line(&self) -> bool {
        !matches!(self.awaiting, Awaiting::Entry | Awaiting::Offered(_))
    }

    pub fn cancel(&mut self) {
        self.awaiting = Awaiting::Entry;
    }

    pub fn line_count(&self) -> usize {
        self.draft.line_count()
    }

    pub fn lines(&self) -> Vec<Line> {
        self.draft.lines()
    }

    pub fn enter(&mut self, turn: &mut Turn<'_>) -> State {
        let typed = turn.line;
        match mem::take(&mut self.awaiting) {
            Awaiting::Consent { locks } if is_consent(typed) => return self.fix(locks, true, turn),
            Awaiting::Consent { .. } => {}
            Awaiting::Marks(shown) => {
                // A terminal sends back the blanks that it was offered, so that they can be erased.
                let indent = if turn.settings.input == Input::Terminal { 0 } else { shown.cursor };
                let marks = " ".repeat(indent) + typed;
                self.offer(shown.marked(&marks, turn.settings.rules.point_inserts_text), turn);
            }
            Awaiting::Overtyping(shown) if !is_whole_entry(typed, &shown) => {
                return self.take_entry(&shown.overtyped(typed), turn);
            }
            _ => return self.take_entry(typed, turn),
        }
        State::Open
    }

    fn take_entry(&mut self, line: &str, turn: &mut Turn<'_>) -> State {
        if turn.settings.input == Input::Script && line.trim().is_empty() {
            let kept = self.put(line, turn);
            turn.report(kept.map_err(|error| Complaint::at(line, line, error)));
            return State::Open;
        }
        let Some(entry) = turn.report(Entry::read(line, line)) else { return State::Open };
        let target = match entry.directive {
            Some(Directive::Go(position) | Directive::Show(position, _)) => position,
            _ => self.position,
        };
        let (text, closing) = scan::split_closing(entry.text, self.draft.braces_open_before(target.number));
        self.obey(line, Entry { text, ..entry }, closing, turn)
    }

    fn obey(&mut self, line: &str, entry: Entry<'_>, closing: Option<char>, turn: &mut Turn<'_>) -> State {
        match (self.edit(entry, closing.is_some(), turn), closing) {
            (Ok(State::Open), Some(del)) => self.close(del == scan::LOCK, turn),
            (Ok(state), _) => state,
            (Err(error), _) => {
                turn.fail(Complaint::at(line, line, error));
                State::Open
            }
        }
    }

    fn edit(&mut self, entry: Entry<'_>, closes: bool, turn: &mut Turn<'_>) -> Result<State> {
        let has_text = !entry.text.trim().is_empty();
        let bare_number = self.bare_number.take();
        self.position = entry.start.unwrap_or(self.position);
        match entry.directive {
            None => {}
            Some(Directive::Go(position)) => {
                self.position = position;
                // Keep the empty lines of a pasted listing, since branches may count them.
                if let Some(empty) = bare_number.filter(|number| number.next_whole() == position.number) {
                    self.identity.is_changed |= self.draft.set(empty, String::new());
                }
                self.bare_number =
                    (!has_text && position.number == self.draft.end()).then_some(position.number);
            }
            Some(Directive::Show(position, column)) => {
                self.position = position;
                self.show_line(column, !has_text && !closes, turn);
            }
            Some(_) if has_text => return Err(Error::definition("text may follow only [n] or [n⎕]")),
            Some(Directive::List(span)) => self.list(span, !closes, turn),
            Some(Directive::ListMatches(span, pattern)) => self.list_matches(span, &pattern, turn),
            Some(Directive::FindNext(pattern)) => self.find_next(&pattern, turn),
            Some(Directive::FindPrevious(pattern)) => self.find_previous(&pattern, turn),
            Some(Directive::Replace(span, pattern, text)) => self.replace(span, &pattern, &text, turn)?,
            Some(Directive::Delete(spans, pattern)) => self.delete(&spans, pattern.as_ref(), turn)?,
            Some(Directive::Abandon) => return Ok(State::Closed),
        }
        if has_text {
            self.put(entry.text, turn)?;
            if !closes
                && self.position.has_fractional_step()
                && self.draft.text(self.position.number).is_some()
            {
                turn.note(&format!(
                    "line {} exists, and the next entry would replace it",
                    self.position.number
                ));
            }
        }
        Ok(State::Open)
    }

    /// Stores the current line and moves on.
    fn put(&mut self, typed: &str, turn: &mut Turn<'_>) -> Result<()> {
        let (number, rules) = (self.position.number, turn.settings.rules);
        let is_header = number == LineNumber::HEADER;
        let text = turn.as_stored(if is_header { typed.trim() } else { typed });
        let is_in_dfn = self.draft.braces_open_before(number) > 0;
        if is_header {
            self.identity.rename(&text, turn).inspect_err(|_| self.offer_again(&text, turn))?;
        } else if !is_in_dfn && scan::starts_with_del(&text) {
            let name = &self.identity.name;
            return Err(Error::definition(format!(
                "{name} is still open: close it with ∇ or abandon it with [→]"
            )));
        } else if rules.checks_lines_on_entry
            && !is_in_dfn
            && scan::brace_balance(&text) == 0
            && let Some((error, column)) = turn.host.scan_line(&text)
        {
            let line = listing::numbered(number, &text, rules);
            let column = column + line.len() - text.len();
            turn.printed.push(Printed::Error(Complaint { error, line, column }));
        }
        self.identity.is_changed |= self.draft.set(number, text);
        if rules.repeating_line.is_none_or(|repeating| repeating != number.to_string()) {
            self.position = self.position.next();
        }
        Ok(())
    }

    /// Lets a person correct a header that was refused.
    fn offer_again(&mut self, header: &str, turn: &mut Turn<'_>) {
        if turn.settings.input == Input::Terminal {
            self.offer(Shown::at_column(listing::prompt(LineNumber::HEADER) + header, 0), turn);
        }
    }

    /// Shows the current line, or starts to edit its characters if that is asked for and allowed.
    fn show_line(&mut self, column: Option<usize>, may_edit: bool, turn: &mut Turn<'_>) {
        let number = self.position.number;
        let Some(text) = self.draft.text(number) else {
            return turn.note(&format!("there is no line {number}"));
        };
        let line = listing::numbered(number, text, turn.settings.rules);
        match (turn.settings.line_editing, column) {
            _ if !may_edit => turn.show(&line),
            (LineEditing::OnDisplay, _) if turn.settings.input == Input::Terminal => {
                self.offer(Shown::at_column(line, 0), turn);
            }
            (LineEditing::OnDisplay, _) | (_, None) => turn.show(&line),
            (LineEditing::Marks, Some(column @ 1..)) => {
                turn.show(&line);
                self.awaiting = Awaiting::Marks(Shown::at_column(line, column));
            }
            (_, Some(column)) => self.offer(Shown::at_column(line, column), turn),
        }
    }

    fn offer(&mut self, shown: Shown, turn: &mut Turn<'_>) {
        self.awaiting = if turn.settings.input == Input::Terminal {
            Awaiting::Offered(shown)
        } else {
            turn.show(&shown.text);
            Awaiting::Overtyping(shown)
        };
    }

    pub fn close(&mut self, locks: bool, turn: &mut Turn<'_>) -> State {
        self.cancel();
        self.fix(locks, false, turn)
    }

    fn fix(&mut self, locks: bool, has_consent: bool, turn: &mut Turn<'_>) -> State {
        match self.identity.fix(&self.lines(), locks, has_consent, turn) {
            Fixing::Fixed { .. } => return State::Closed,
            Fixing::NeedsConsent => self.awaiting = Awaiting::Consent { locks },
            Fixing::Failed { line, error } => {
                // The prompt goes to the end, so that typing on cannot overwrite a line.
                self.position = self.draft.end().into();
                let (number, text) = self
                    .draft
                    .range(..)
                    .take(line.saturating_add(1))
                    .last()
                    .unwrap_or((LineNumber::HEADER, ""));
                turn.fail(Complaint::at(&listing::numbered(number, text, turn.settings.rules), text, error));
                turn.note_still_open(&self.identity.name);
            }
        }
        State::Open
    }
}

/// Whether piped input stands by itself, and is not keys to type over the shown line.
fn is_whole_entry(typed: &str, shown: &Shown) -> bool {
    let is_numbered = typed
        .strip_prefix('[')
        .is_some_and(|inside| inside.starts_with(|first: char| first.is_ascii_digit()));
    typed.trim().strip_prefix(scan::DELS) == Some("") || is_numbered && !shown.is_at_end()
}
