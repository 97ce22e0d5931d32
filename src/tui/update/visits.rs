//! Going to a place in the workspace's code: a name's definition, a frame's line, a found use.

use crate::session::{Location, Request, Source};
use crate::tui::app::App;
use crate::tui::layout::Pane;
use crate::tui::panes::tab::Tab;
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
        if let (Some(tab), Some(source)) = (self.editor.named(name), &source) {
            tab.is_defined = true;
            tab.refresh(source);
        }
        match (source, visit) {
            (Some(source), Some(visit)) => {
                if self.open_tab(&source, !visit.is_deliberate).is_some() {
                    self.finish_visit(&visit);
                }
            }
            (Some(_), None) => {}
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
}
