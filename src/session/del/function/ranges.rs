//! The directives that work on many lines: listing, searching, replacing and deleting.

use std::ops::Bound;

use super::FunctionEditor;
use crate::dialect::editor::LineEditing;
use crate::runtime::{Error, Result, memory};
use crate::session::del::directive::Span;
use crate::session::del::listing::{self, FRAME};
use crate::session::del::number::LineNumber;
use crate::session::del::search::Pattern;
use crate::session::del::turn::Turn;

impl FunctionEditor {
    pub(super) fn list(&mut self, span: Span, may_edit: bool, turn: &mut Turn<'_>) {
        let rules = turn.settings.rules;
        self.move_past(span);
        let is_from_a_line_on = span.first.is_some() && span.last.is_none();
        let offers_last =
            may_edit && is_from_a_line_on && turn.settings.line_editing == LineEditing::OnDisplay;
        let is_framed = rules.frames_listing && span.last.is_none();
        let mut lines = self.draft.range(span.numbers());
        let offered = if offers_last { lines.next_back().map(|(number, _)| number) } else { None };
        for (number, text) in lines {
            if is_framed && number == LineNumber::HEADER {
                turn.show(&format!("{FRAME} {text}"));
            } else {
                turn.show(&listing::numbered(number, text, rules));
            }
        }
        if let Some(number) = offered {
            self.position = number.into();
            self.show_line(None, true, turn);
        } else if is_framed {
            turn.show(FRAME);
        }
    }

    pub(super) fn list_matches(&mut self, span: Span, pattern: &Pattern, turn: &mut Turn<'_>) {
        self.show_found(&self.matches(span, pattern), pattern, turn);
        self.move_past(span);
    }

    pub(super) fn find_next(&mut self, pattern: &Pattern, turn: &mut Turn<'_>) {
        let later = (Bound::Excluded(self.position.number), Bound::Unbounded);
        let found = self.draft.range(later).find(|(_, text)| pattern.is_in(text)).map(|(number, _)| number);
        self.show_found(found.as_slice(), pattern, turn);
        self.position = found.unwrap_or(self.draft.end()).into();
    }

    pub(super) fn find_previous(&mut self, pattern: &Pattern, turn: &mut Turn<'_>) {
        let earlier = ..self.position.number;
        let found =
            self.draft.range(earlier).rfind(|(_, text)| pattern.is_in(text)).map(|(number, _)| number);
        self.show_found(found.as_slice(), pattern, turn);
        self.position = found.unwrap_or(LineNumber::HEADER).into();
    }

    /// Changes every line that matches, or none.
    pub(super) fn replace(
        &mut self,
        span: Span,
        pattern: &Pattern,
        replacement: &str,
        turn: &mut Turn<'_>,
    ) -> Result<()> {
        if pattern.text.is_empty() {
            return Err(Error::definition("the text to replace is empty"));
        }
        let count: usize =
            self.draft.range(span.numbers()).map(|(_, text)| pattern.chosen(text).count()).sum();
        // The new text is held by the draft, its listing and the copy that is fixed.
        memory::check(count.saturating_mul(replacement.len()).saturating_mul(3))?;
        let numbers = self.matches(span, pattern);
        for &number in &numbers {
            let text =
                turn.as_stored(&pattern.replace(self.draft.text(number).unwrap_or_default(), replacement));
            // Only the header can be refused, and it comes first.
            if number == LineNumber::HEADER {
                self.identity.rename(&text, turn)?;
            }
            self.identity.is_changed |= self.draft.set(number, text);
        }
        self.show_found(&numbers, pattern, turn);
        self.move_past(span);
        Ok(())
    }

    pub(super) fn delete(
        &mut self,
        spans: &[Span],
        pattern: Option<&Pattern>,
        turn: &mut Turn<'_>,
    ) -> Result<()> {
        let is_chosen = |text: &str| pattern.is_none_or(|pattern| pattern.is_in(text));
        let names_header = |span: &Span| span.first.is_some_and(|first| first.number == LineNumber::HEADER);
        if spans.iter().any(names_header) && self.draft.text(LineNumber::HEADER).is_some_and(is_chosen) {
            self.position = LineNumber::HEADER.into();
            return Err(Error::definition("the header cannot be deleted: )ERASE removes a function"));
        }
        let mut deleted_any = false;
        for &span in spans {
            let lines = self.draft.range(span.numbers());
            let chosen = lines.filter(|&(number, text)| number != LineNumber::HEADER && is_chosen(text));
            for number in chosen.map(|(number, _)| number).collect::<Vec<_>>() {
                self.draft.remove(number);
                deleted_any = true;
            }
            self.move_past(span);
        }
        self.identity.is_changed |= deleted_any;
        if !deleted_any {
            turn.note("there is no such line to delete");
        }
        Ok(())
    }

    fn matches(&self, span: Span, pattern: &Pattern) -> Vec<LineNumber> {
        self.draft
            .range(span.numbers())
            .filter(|(_, text)| pattern.is_in(text))
            .map(|(number, _)| number)
            .collect()
    }

    fn show_found(&self, numbers: &[LineNumber], pattern: &Pattern, turn: &mut Turn<'_>) {
        for &number in numbers {
            turn.show(&listing::numbered(
                number,
                self.draft.text(number).unwrap_or_default(),
                turn.settings.rules,
            ));
        }
        if numbers.is_empty() {
            turn.note(&format!("/{}/ was not found", pattern.text));
        }
    }

    fn move_past(&mut self, span: Span) {
        self.position = span.last.map_or(self.draft.end().into(), |last| last.next());
    }
}
