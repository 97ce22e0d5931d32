//! Opening, fixing and closing the editor's tabs, and keeping them in step with the workspace.

use super::entry::Entry;
use crate::session::{Analysis, Fault, Location, PromptKind, Request, Source, SourceKind, SourceLine};
use crate::tui::app::{App, Effect};
use crate::tui::layout::Pane;
use crate::tui::panes::tab::Tab;
use crate::tui::paste;
use crate::tui::popups::MenuOption;
use crate::tui::text::buffer::LIMIT;
use crate::tui::text::{Point, indentation, scan, slice};

/// A place to show once its function's text arrives.
pub struct Visit {
    pub name: String,
    /// By the fixed function's numbering.
    line: usize,
    column: Option<usize>,
    /// The user asked to go there, so the tab stays and takes the focus.
    is_deliberate: bool,
}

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

    fn open_tab(&mut self, source: &Source, is_passing: bool) -> Option<&mut Tab> {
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

    /// The name under the cursor or the bar of the focused pane.
    pub fn name_at_cursor(&self) -> Option<String> {
        let (line, column) = match self.focus {
            Pane::Session => self.session.line_at_cursor(),
            Pane::Editor => {
                self.editor.tab().map(|tab| (tab.buffer.current_line(), tab.buffer.cursor().column))?
            }
            Pane::Stack => return Some(self.stack.chosen()?.location.as_ref()?.name.clone()),
            Pane::Variables => return Some(self.variables.chosen_name()?.name.clone()),
        };
        Some(slice(line, scan::word_at(line, column)?).to_string()).filter(|word| scan::is_name(word))
    }

    pub fn edit_name_at_cursor(&mut self) {
        let Some(name) = self.name_at_cursor() else {
            let suspended = self.status.selected.as_ref().map(|location| location.name.clone());
            return self.ask("Edit", &suspended.unwrap_or_default(), |app, name| app.edit(name.trim()));
        };
        if self.focus == Pane::Editor {
            self.editor.mark_trail();
            let is_its_label =
                |line: &String| line.split_once(':').is_some_and(|(label, _)| label.trim() == name);
            if let Some(tab) = self.editor.tab_mut()
                && let Some(line) = tab.buffer.lines().iter().position(is_its_label)
            {
                return tab.go_to(Point::new(line, 0));
            }
        }
        self.edit(&name);
    }

    pub fn edit(&mut self, name: &str) {
        if let Some(index) = self.editor.position(name) {
            self.editor.select(index);
            self.editor.tabs[index].is_passing = false;
            self.focus_on(Pane::Editor);
        } else if !name.is_empty() {
            self.send(Request::Open(name.into()));
        }
    }

    pub fn go_back(&mut self) {
        match self.editor.retrace() {
            Some((name, point)) => {
                let line = self.editor.named(&name).and_then(|tab| tab.line_as_fixed(point.line));
                self.begin_visit(Visit {
                    name,
                    line: line.unwrap_or(point.line),
                    column: Some(point.column),
                    is_deliberate: true,
                });
            }
            None => self.inform("There is no earlier place to go back to"),
        }
    }

    pub(super) fn open_for_editing(&mut self, source: &Source, line: usize) {
        let is_new = self.editor.position(&source.name).is_none();
        let Some(tab) = self.open_tab(source, false) else { return };
        if is_new || !tab.is_modified() {
            tab.take_text(source);
        }
        if is_new || line > 0 {
            tab.go_to(tab.buffer.end_of(line));
        }
        self.popups.clear();
        self.focus_on(Pane::Editor);
    }

    /// Shows a frame's line, leaving the focus where it is.
    pub(super) fn show_location(&mut self, location: Location) {
        let column = location.span.map(|span| span.start);
        self.begin_visit(Visit { name: location.name, line: location.line, column, is_deliberate: false });
    }

    pub fn go_to_location(&mut self, location: Location) {
        self.editor.mark_trail();
        let column = location.span.map(|span| span.start);
        self.begin_visit(Visit { name: location.name, line: location.line, column, is_deliberate: true });
    }

    fn begin_visit(&mut self, visit: Visit) {
        self.visit = None;
        match self.editor.position(&visit.name) {
            Some(index) => {
                self.editor.select(index);
                self.finish_visit(&visit);
            }
            None => self.visit = Some(visit),
        }
        self.queries.invalidate();
    }

    fn finish_visit(&mut self, visit: &Visit) {
        let Some(tab) = self.editor.tab_mut() else { return };
        let line = tab.buffer.end_of(tab.line_now(visit.line).unwrap_or(visit.line)).line;
        tab.go_to(Point::new(line, visit.column.unwrap_or(indentation(&tab.buffer.lines()[line]))));
        if visit.is_deliberate {
            tab.is_passing = false;
            self.focus_on(Pane::Editor);
        }
    }

    pub(super) fn take_source(&mut self, name: &str, source: Option<Source>) {
        let visit = self.visit.take_if(|visit| visit.name == name);
        if let Some(tab) = self.editor.named(name) {
            tab.is_defined |= source.is_some();
        }
        match (source, visit) {
            (Some(source), Some(visit)) => {
                if self.open_tab(&source, !visit.is_deliberate).map(|tab| tab.refresh(&source)).is_some() {
                    self.finish_visit(&visit);
                }
            }
            (Some(source), None) => self.editor.named(name).into_iter().for_each(|tab| tab.refresh(&source)),
            (None, Some(visit)) if visit.is_deliberate => {
                self.complain(format!("{name} has no text to show"))
            }
            (None, _) => {
                let is_gone =
                    |tab: &Tab| tab.name == name && (tab.is_defined || tab.is_passing) && !tab.is_modified();
                if let Some(index) = self.editor.tabs.iter().position(is_gone) {
                    self.close_tab_at(index);
                }
            }
        }
    }

    pub(super) fn take_analysis(&mut self, name: &str, lines: Vec<String>, analysis: Analysis) {
        let Some(tab) = self.editor.named(name) else { return };
        tab.analysis = analysis;
        tab.analysed = lines;
        if let Some(action) = self.after_analysis.take() {
            self.when_analysed(action);
        }
    }

    /// Runs an action that relies on the analysis, once that has caught up with the typing.
    pub fn when_analysed(&mut self, action: fn(&mut App)) {
        match self.tab().map(|tab| (tab.kind, tab.analysed == tab.buffer.lines())) {
            Some((SourceKind::Text, _)) => self.complain("That applies to functions, and this is a text"),
            Some((_, true)) => action(self),
            Some((_, false)) => self.after_analysis = Some(action),
            None => {}
        }
    }

    pub fn fix(&mut self) {
        if self.tab().is_some() {
            self.fix_tab_at(self.editor.current());
        }
    }

    pub fn fix_tab_at(&mut self, index: usize) {
        let tab = &mut self.editor.tabs[index];
        let source = tab.submit();
        if self.status.del_editor.as_ref() == Some(&source.name) {
            self.queue(Entry::LeaveDelEditor);
            self.deliver_entries();
        }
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

    fn close_tab_at(&mut self, index: usize) {
        let Some(tab) = self.editor.close(index) else { return };
        if tab.shared_draft.is_some() {
            self.send(Request::Draft { name: tab.name, lines: None });
        }
        if self.editor.tabs.is_empty() && self.focus == Pane::Editor {
            self.focus_on(Pane::Session);
        }
    }

    /// Tells the interpreter of unfixed text, since the next line may open it in the del editor.
    pub(super) fn share_drafts(&mut self) {
        for tab in self.editor.tabs.iter_mut().filter(|tab| tab.kind == SourceKind::Function) {
            let draft = tab.is_modified().then(|| tab.buffer.lines().to_vec());
            if draft != tab.shared_draft && self.status.del_editor.as_ref() != Some(&tab.name) {
                tab.shared_draft.clone_from(&draft);
                self.effects.push(Effect::Send(Request::Draft { name: tab.name.clone(), lines: draft }));
            }
        }
    }

    pub(super) fn take_del_draft(&mut self, name: String, lines: Option<Vec<String>>) {
        match lines {
            Some(lines) => {
                let texts = lines.iter().map(|text| SourceLine { text: text.clone(), stop: None }).collect();
                let source = Source { name, kind: SourceKind::Function, lines: texts, is_draft: true };
                self.open_tab(&source, true).into_iter().for_each(|tab| tab.mirror(&lines));
            }
            None => {
                self.editor.named(&name).into_iter().for_each(Tab::end_mirroring);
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

    pub fn go_to_next_warning(&mut self) {
        let Some(tab) = self.tab() else { return };
        let places = tab.faults().map(|fault| Point::new(fault.line, fault.span.start));
        match places.min_by_key(|&place| (place <= tab.buffer.cursor(), place)) {
            Some(place) => {
                tab.go_to(place);
                self.focus_on(Pane::Editor);
            }
            None => self.inform("There are no warnings"),
        }
    }

    /// Adds to the header the name that the nearest warning says is not local.
    pub fn localise(&mut self) {
        let Some(tab) = self.tab() else { return };
        let cursor = tab.buffer.cursor();
        let distance =
            |fault: &&Fault| (fault.line.abs_diff(cursor.line), fault.span.start.abs_diff(cursor.column));
        let nearest = tab.faults().filter(|fault| fault.localise.is_some()).min_by_key(distance);
        match nearest.and_then(|fault| fault.localise.clone()) {
            Some(name) => {
                tab.localise(&name);
                self.inform(format!("{name} is now local"));
            }
            None => self.inform("Every assigned name is local already"),
        }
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
