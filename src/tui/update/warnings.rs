//! What the editor does with the interpreter's analysis of its text.

use crate::session::{Analysis, Fault, SourceKind};
use crate::tui::app::App;
use crate::tui::layout::Pane;
use crate::tui::text::Point;

impl App {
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
}
