//! Putting text in and taking it out: typing, pasting, the clipboard and completion.

use crate::config::{Key, glyph};
use crate::session::{Gesture, Query, Request, open_quotation};
use crate::tui::app::{App, Effect};
use crate::tui::layout::Pane;
use crate::tui::panes::list::Choice;
use crate::tui::paste;
use crate::tui::popups::{Completion, Popup};
use crate::tui::text::buffer::{Buffer, LIMIT};
use crate::tui::text::{Point, length, scan, slice};

impl App {
    /// The pop-up that has the keys. A completion only borrows a few.
    fn front_popup(&self) -> Option<&Popup> {
        self.popups.iter().rfind(|popup| !matches!(popup, Popup::Completion(_)))
    }

    pub fn takes_text(&self) -> bool {
        match self.front_popup() {
            Some(popup) => matches!(popup, Popup::Picker(_) | Popup::Question(_) | Popup::Search(_)),
            None if self.form.is_some() => true,
            None => self.focus == Pane::Session || self.focus == Pane::Editor && self.editor.tab().is_some(),
        }
    }

    /// The text that has the cursor.
    pub fn focused_buffer(&mut self) -> Option<&mut Buffer> {
        match (self.popups.iter_mut().rfind(|popup| !matches!(popup, Popup::Completion(_))), self.focus) {
            (Some(popup), _) => popup.buffer(),
            (None, Pane::Session) => Some(&mut self.session.input),
            (None, Pane::Editor) => self.editor.tab_mut().map(|tab| &mut tab.buffer),
            (None, Pane::Stack | Pane::Variables) => None,
        }
    }

    /// Changes the text that has the cursor. A line of the log is first copied to the input.
    pub fn change_text<T>(&mut self, change: impl FnOnce(&mut Buffer) -> T) -> Option<T> {
        self.popups.retain(|popup| !matches!(popup, Popup::Completion(_)));
        if self.popups.is_empty() && self.focus == Pane::Session {
            self.session.bring_down();
        }
        self.wake_focused_pane();
        self.focused_buffer().map(change)
    }

    pub(super) fn type_text(&mut self, text: &str) {
        if !text.is_empty() && !self.gesture(Gesture::Text(text.into())) {
            self.change_text(|buffer| text.chars().for_each(|character| buffer.type_character(character)));
        }
    }

    /// Types out a half-composed glyph before something else moves the cursor.
    pub(super) fn finish_composing(&mut self) {
        self.keys.sequence = None;
        let text = self.keys.composer.finish(&self.config.keymap);
        self.type_text(&text);
    }

    pub fn insert(&mut self, text: &str) {
        if self.gesture(Gesture::Text(text.trim_end_matches('\n').replace('\n', " "))) {
            return;
        }
        let text =
            if self.front_popup().is_some() { &text.trim_end_matches('\n').replace('\n', " ") } else { text };
        match self.change_text(|buffer| buffer.insert(text)) {
            Some(true) => {}
            Some(false) => {
                self.complain(format!("That is too much text: the limit is {LIMIT} lines or columns"))
            }
            None => self.complain("There is no text here to put that in"),
        }
    }

    pub(super) fn paste_from_terminal(&mut self, text: &str) {
        self.notice = None;
        self.finish_composing();
        let text = paste::with_plain_line_ends(text);
        self.paste(&self.config.spelling().map_or(text.clone(), |spelling| spelling.read(&text)));
        self.follow_search();
    }

    pub fn paste(&mut self, text: &str) {
        if self.front_popup().is_some() || self.form.is_some() {
            return self.insert(text);
        } else if self.focus == Pane::Editor && self.paste_definition_in_editor(text) {
            return;
        } else if !self.takes_text() {
            self.focus_on(Pane::Session);
        }
        if self.focus == Pane::Editor {
            return self.insert(text);
        }
        self.session.browsing = None;
        self.insert(text.strip_suffix('\n').unwrap_or(text));
        if let (None, lines @ 2..) = (&self.notice, self.session.input.lines().len()) {
            self.inform(format!("Enter runs these {lines} lines; {} clears them", self.key_for("interrupt")));
        }
    }

    pub fn selected_text(&self) -> Option<String> {
        match (self.front_popup(), self.focus) {
            (Some(Popup::Grid(grid)), _) => grid.chosen().map(|cell| cell.text.clone()),
            (Some(_), _) | (None, Pane::Stack | Pane::Variables) => None,
            (None, Pane::Session) => self.session.selected_text(),
            (None, Pane::Editor) => self.editor.tab()?.buffer.selected_text(),
        }
    }

    pub fn copy(&mut self) {
        let Some(text) = self.selected_text() else { return self.complain("Nothing is selected") };
        self.inform(format!("Copied {} characters", length(&text)));
        self.effects.push(Effect::Copy(text.clone()));
        self.clipboard = text;
    }

    pub fn cut(&mut self) {
        self.copy();
        if self.selected_text().is_some() && (self.focus != Pane::Session || self.session.browsing.is_none())
        {
            self.change_text(|buffer| buffer.insert(""));
            self.notice = None;
        }
    }

    pub fn cut_line(&mut self) {
        if self.front_popup().is_some() {
            return self.change_text(|field| field.set_text("")).unwrap_or_default();
        }
        self.change_text(|buffer| {
            let lines = buffer.selected_lines();
            let end = if lines.end < buffer.lines().len() {
                Point::new(lines.end, 0)
            } else {
                buffer.end_of(lines.end)
            };
            buffer.select(Point::new(lines.start, 0)..end);
        });
        self.cut();
    }

    pub fn undo(&mut self) {
        if self.focused_buffer().is_none_or(|buffer| !buffer.undo()) {
            self.inform(format!(
                "There is nothing to undo; {} returns to the shell",
                self.key_for("suspend")
            ));
        }
    }

    pub fn redo(&mut self) {
        if self.focused_buffer().is_none_or(|buffer| !buffer.redo()) {
            self.inform("There is nothing to redo");
        }
    }

    /// The name, `⎕` name, member, command or open quotation that ends at the cursor.
    fn word_before_cursor(&mut self) -> Option<String> {
        let before = self.focused_buffer()?.before_cursor();
        let word = scan::word_at(before, length(before)).map(|word| slice(before, word));
        let word = open_quotation(before).or_else(|| crate::session::dotted_path(before)).or(word);
        word.filter(|word| !word.starts_with(char::is_numeric)).map(String::from)
    }

    pub fn complete(&mut self) {
        let in_editor = self.focus == Pane::Editor && self.popups.is_empty();
        let indents =
            |buffer: &mut Buffer| buffer.selection().is_some() || buffer.before_cursor().trim().is_empty();
        match (self.change_text(indents), self.word_before_cursor()) {
            (Some(true), _) if in_editor => self.with_tab(|tab| tab.shift(true)),
            (None | Some(true), _) => {}
            (_, Some(word)) => self.send(Request::Query(Query::Complete(word))),
            (_, None) => self.complete_glyph(),
        }
    }

    fn complete_glyph(&mut self) {
        match self.focused_buffer().and_then(|buffer| glyph::complete(buffer.before_cursor())) {
            Some((typed, glyph)) => self.replace_before_cursor(typed, &glyph.to_string()),
            None => self.inform("Nothing completes that"),
        }
    }

    pub(super) fn offer_completions(&mut self, prefix: &str, mut candidates: Vec<String>) {
        if self.word_before_cursor().as_deref() != Some(prefix) {
            return;
        }
        // The workspace does not know the locals and labels of the function being written.
        if let Some(tab) = self.editor.tab().filter(|_| self.focus == Pane::Editor) {
            let names = tab.analysis.names.iter().map(|(name, ..)| name);
            candidates.extend(names.filter(|name| name.starts_with(prefix) && *name != prefix).cloned());
        }
        candidates.sort();
        candidates.dedup();
        let (Some(first), Some(last)) = (candidates.first(), candidates.last()) else {
            return self.complete_glyph();
        };
        let shared: String =
            first.chars().zip(last.chars()).map_while(|(a, b)| (a == b).then_some(a)).collect();
        let typed = length(&shared).max(length(prefix));
        if length(&shared) == typed {
            self.replace_before_cursor(length(prefix), &shared);
        }
        if candidates.len() > 1 {
            self.popups.push(Popup::Completion(Completion { typed, candidates, choice: Choice::default() }));
        }
    }

    pub(super) fn replace_before_cursor(&mut self, count: usize, text: &str) {
        self.change_text(|buffer| {
            let cursor = buffer.cursor();
            buffer.grouped(|buffer| {
                buffer.replace(
                    Point::span(cursor.line, cursor.column.saturating_sub(count)..cursor.column),
                    text,
                )
            })
        });
    }

    pub fn toggle_sticky_glyphs(&mut self) {
        self.keys.composer.toggle_sticky();
        if let Some(prefix) =
            self.config.keymap.prefix.as_ref().map(Key::to_string).filter(|_| self.keys.composer.is_sticky())
        {
            self.inform(format!("Each key now gives its glyph, and {prefix} first gives the plain key"));
        }
    }
}
