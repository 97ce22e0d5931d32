//! Opening, fixing and closing the editor's tabs.

use super::entry::Entry;
use crate::session::{Fault, Request, Source, SourceKind};
use crate::tui::app::App;
use crate::tui::layout::Pane;
use crate::tui::panes::tab::Tab;
use crate::tui::paste;
use crate::tui::popups::MenuOption;
use crate::tui::text::Point;
use crate::tui::text::buffer::LIMIT;

impl App {
    /// The front tab, or a complaint.
    pub fn tab(&mut self) -> Option<&mut Tab> {
        if self.editor.tab().is_none() {
            self.complain("Nothing is open in the editor");
        }
        self.editor.tab_mut()
    }

    pub fn with_tab(&mut self, change: impl FnOnce(&mut Tab)) {
        self.tab().map(change);
    }

    pub(super) fn open_tab(&mut self, source: &Source, is_passing: bool) -> Option<&mut Tab> {
        if self.editor.open(source, is_passing).is_none() {
            self.complain(format!(
                "{} is too large to edit: the limit is {LIMIT} lines or columns",
                source.name
            ));
            return None;
        }
        self.queries.invalidate();
        self.editor.tab_mut()
    }

    /// Brings its tab to the front with this text, unless the tab has newer text of its own.
    pub(super) fn show_source(&mut self, source: &Source) -> Option<&mut Tab> {
        let is_new = self.editor.position(&source.name).is_none();
        let tab = self.open_tab(source, false)?;
        if is_new || !tab.is_modified() || tab.shared_draft.as_deref() == Some(tab.buffer.lines()) {
            tab.take_text(source);
        }
        Some(tab)
    }

    pub(super) fn open_for_editing(&mut self, source: &Source, line: usize) {
        let is_new = self.editor.position(&source.name).is_none();
        let is_being_edited =
            self.focus == Pane::Editor && self.editor.tab().is_some_and(|tab| tab.name == source.name);
        let Some(tab) = self.show_source(source) else { return };
        if is_new || line > 0 && !is_being_edited {
            tab.go_to(tab.buffer.end_of(line));
        }
        self.popups.clear();
        self.focus_on(Pane::Editor);
    }

    pub fn fix(&mut self) {
        if self.tab().is_some() {
            self.fix_tab_at(self.editor.current());
        }
    }

    pub fn fix_tab_at(&mut self, index: usize) {
        let tab = &mut self.editor.tabs[index];
        if self.status.del_editor.as_ref() == Some(&tab.name) {
            let name = tab.name.clone();
            self.queue(Entry::LeaveDelEditor);
            return self.queue(Entry::Fix(name));
        }
        let source = tab.submit();
        self.entries.unanswered_fixes += 1;
        self.send(Request::Fix(source));
        if self.elapsed().is_some() {
            self.inform("It will be fixed when the running code stops");
        }
    }

    /// Makes a pasted definition the text of its function's tab.
    pub fn load_definition(&mut self, source: &Source) -> bool {
        let Some(tab) = self.open_tab(source, true) else { return false };
        tab.buffer.set_lines(&source.lines.iter().map(|line| line.text.clone()).collect::<Vec<_>>())
    }

    pub(super) fn define(&mut self, source: &Source) {
        if self.load_definition(source) {
            self.fix();
        }
    }

    pub(super) fn take_fix(&mut self, name: &str, outcome: Result<Source, Fault>) {
        self.entries.unanswered_fixes = self.entries.unanswered_fixes.saturating_sub(1);
        self.queries.invalidate();
        let Some(index) = self.editor.position(name) else { return };
        match outcome {
            Ok(source) => {
                self.editor.tabs[index].accept_fix(&source);
                self.inform(format!("{} fixed", source.name));
                let is_twin = |&other: &usize| other != index && self.editor.tabs[other].name == source.name;
                let twin = (0..self.editor.tabs.len())
                    .find(is_twin)
                    .filter(|&twin| !self.editor.tabs[twin].is_modified());
                if let Some(done) = twin.or(self.editor.tabs[index].closes_when_fixed.then_some(index)) {
                    self.close_tab_at(done);
                }
            }
            Err(fault) => {
                self.complain(format!("{name} is not fixed: line {}: {}", fault.line, fault.message));
                self.editor.tabs[index].refuse_fix(fault);
                self.editor.select(index);
                self.focus_on(Pane::Editor);
                self.take_back_entries();
            }
        }
    }

    pub fn close_tab(&mut self) {
        let Some((name, is_modified)) = self.tab().map(|tab| (tab.name.clone(), tab.is_modified())) else {
            return;
        };
        if !is_modified {
            return self.close_tab_at(self.editor.current());
        }
        self.offer(
            format!("{name} has unfixed changes."),
            &[
                MenuOption {
                    key: 'f',
                    label: "fix and close",
                    run: |app| {
                        app.with_tab(|tab| tab.closes_when_fixed = true);
                        app.fix();
                    },
                },
                MenuOption {
                    key: 'd',
                    label: "discard them",
                    run: |app| app.close_tab_at(app.editor.current()),
                },
            ],
        );
    }

    pub(super) fn close_tab_at(&mut self, index: usize) {
        let Some(tab) = self.editor.close(index) else { return };
        if tab.shared_draft.is_some() {
            self.send(Request::Draft { name: tab.name, lines: None });
        }
        if self.editor.tabs.is_empty() && self.focus == Pane::Editor {
            self.focus_on(Pane::Session);
        }
    }

    pub fn go_to_line(&mut self) {
        let Some(kind) = self.tab().map(|tab| tab.kind) else { return };
        self.ask("Go to line", "", move |app, number| match number.trim().parse::<usize>() {
            Ok(line) => {
                app.with_tab(|tab| {
                    tab.go_to(Point::new(line.saturating_sub((kind == SourceKind::Text).into()), 0))
                });
                app.focus_on(Pane::Editor);
            }
            Err(_) => app.complain(format!("{number} is not a line number")),
        });
    }

    /// A whole definition becomes its function's text. Returns false for any other paste.
    pub(super) fn paste_definition_in_editor(&mut self, text: &str) -> bool {
        let lines: Vec<String> = text.trim().lines().map(String::from).collect();
        let is_text = self.editor.tab().is_some_and(|tab| tab.kind == SourceKind::Text);
        match paste::pieces(&lines).as_slice() {
            [paste::Piece::Definition(source, _)] if !is_text && self.load_definition(source) => {
                self.inform(format!("Pasted as {}; {} fixes it", source.name, self.key_for("fix")));
                true
            }
            _ => false,
        }
    }
}
