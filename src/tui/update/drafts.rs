//! A tab's text on its way to and from other editors: the del editor, and the user's own.

use super::entry::Entry;
use crate::session::{PromptKind, Request, Source, SourceKind, SourceLine};
use crate::tui::app::{App, Effect};
use crate::tui::layout::Pane;
use crate::tui::panes::tab::Tab;
use crate::tui::paste;
use crate::tui::text::buffer::LIMIT;

impl App {
    /// Tells the interpreter of unfixed text, for its journal and for the del editor.
    pub(super) fn share_drafts(&mut self) {
        for tab in self.editor.tabs.iter_mut().filter(|tab| tab.kind == SourceKind::Function) {
            let draft = tab.is_modified().then(|| tab.buffer.lines().to_vec());
            if draft != tab.shared_draft && self.status.del_editor.as_ref() != Some(&tab.name) {
                tab.shared_draft.clone_from(&draft);
                self.effects.push(Effect::Send(Request::Draft { name: tab.name.clone(), lines: draft }));
            }
        }
    }

    /// The same a moment after an edit, and not at every key.
    pub(super) fn share_drafts_when_due(&mut self) {
        const DELAY: std::time::Duration = std::time::Duration::from_millis(250);
        let is_unshared = |tab: &Tab| {
            tab.kind == SourceKind::Function
                && self.status.del_editor.as_ref() != Some(&tab.name)
                && tab.shared_draft.as_deref() != tab.is_modified().then(|| tab.buffer.lines())
        };
        self.drafts_due =
            self.editor.tabs.iter().any(is_unshared).then(|| self.drafts_due.unwrap_or(self.now + DELAY));
        if self.drafts_due.take_if(|due| *due <= self.now).is_some() {
            self.share_drafts();
        }
    }

    /// An edit here to the function that the del editor has open takes the draft over.
    pub(super) fn claim_edited_draft(&mut self) {
        let is_claimed = |tab: &Tab| {
            self.status.del_editor.as_ref() == Some(&tab.name)
                && tab.shared_draft.as_ref().is_some_and(|draft| draft != tab.buffer.lines())
        };
        if self.session.prompt_kind() == Some(PromptKind::DelEditor)
            && self.entries.count() == 0
            && self.editor.tab().is_some_and(is_claimed)
        {
            self.queue(Entry::LeaveDelEditor);
        }
    }

    pub(super) fn take_del_draft(&mut self, name: String, lines: Option<Vec<String>>) {
        match lines {
            Some(lines) => {
                let texts = lines.iter().map(|text| SourceLine { text: text.clone(), stop: None }).collect();
                let source = Source { name, kind: SourceKind::Function, lines: texts, is_draft: true };
                if let Some(tab) = self.open_tab(&source, true) {
                    tab.mirror(&lines);
                }
            }
            None => {
                if let Some(tab) = self.editor.named(&name) {
                    tab.end_mirroring();
                }
                self.queries.invalidate();
            }
        }
    }

    /// Moves the draft from the del editor to the screen editor, or the other way.
    pub fn switch_editors(&mut self) {
        if self.session.prompt_kind() == Some(PromptKind::DelEditor) {
            return self.queue(Entry::LeaveDelEditor);
        }
        let Some(tab) = self.tab() else { return };
        if tab.kind == SourceKind::Text {
            return self.complain("The del editor edits functions, and this is a text");
        }
        let name = tab.name.clone();
        if self.enter_command(format!("∇{name}")) {
            self.focus_on(Pane::Session);
        }
    }

    pub fn edit_outside(&mut self) {
        if let Some((name, text)) = self.tab().map(|tab| (tab.name.clone(), tab.buffer.text() + "\n")) {
            self.effects.push(Effect::EditOutside { name, text });
        }
    }

    pub(super) fn take_outside_edit(&mut self, text: &str) {
        let lines: Vec<String> = paste::with_plain_line_ends(text).lines().map(String::from).collect();
        match self.editor.tab_mut().map(|tab| (tab.buffer.set_lines(&lines), tab.is_modified())) {
            Some((false, _)) => {
                self.complain(format!("That is too much text: the limit is {LIMIT} lines or columns"))
            }
            Some((true, true)) => self.inform(format!("{} fixes the changes", self.key_for("fix"))),
            _ => {}
        }
    }
}
