//! The debugger's keys: stepping, stops and explaining.

use super::entry::Entry;
use crate::session::{DebugAction, PromptKind, Request, SourceKind, Stop};
use crate::tui::app::App;
use crate::tui::layout::Pane;
use crate::tui::popups::MenuOption;
use crate::tui::text::scan;

impl App {
    pub fn debug(&mut self, action: DebugAction) {
        match self.session.prompt_kind() {
            Some(PromptKind::DelEditor | PromptKind::Continuation | PromptKind::Characters) => {
                self.complain("Finish what the session is asking for first");
            }
            // A quick succession of steps queues up, but a key pressed in a long run would surprise later.
            None if self.elapsed().is_some_and(|elapsed| elapsed.as_secs() > 0) => {
                self.complain("Code is running: wait, or interrupt it");
            }
            _ => {
                let running = self.status.innermost.as_ref().map(|location| &location.name);
                if let Some(tab) =
                    self.editor.tabs.iter().find(|tab| tab.is_modified() && Some(&tab.name) == running)
                {
                    self.inform(format!(
                        "The old text of {} runs until {} fixes it",
                        tab.name,
                        self.key_for("fix")
                    ));
                }
                self.queue(Entry::Debug(action))
            }
        }
    }

    /// The editor's function, and the cursor's line as the fixed function numbers it.
    fn fixed_line_at_cursor(&mut self) -> Option<(String, usize)> {
        let tab = self.tab()?;
        let place = tab.line_as_fixed(tab.buffer.cursor().line).map(|line| (tab.name.clone(), line));
        if place.is_none() {
            self.complain(format!("This line is new: fix it first, with {}", self.key_for("fix")));
        }
        place
    }

    pub fn run_to_cursor(&mut self) {
        if let Some((name, line)) = self.fixed_line_at_cursor() {
            self.debug(DebugAction::RunTo { name, line });
        }
    }

    pub fn move_execution_point(&mut self) {
        let Some((name, line)) = self.fixed_line_at_cursor() else { return };
        if self.status.innermost.as_ref().is_some_and(|location| location.name == name) {
            self.debug(DebugAction::MoveTo { line });
        } else {
            self.complain(format!("{name} is not the suspended function"));
        }
    }

    pub fn cut_back(&mut self) {
        match self.stack.chosen().map(|row| row.frame) {
            Some(frame) if frame > 0 => self.debug(DebugAction::CutBack { frame }),
            _ => self.complain("Choose an outer frame in the state indicator first"),
        }
    }

    pub fn clear_stack(&mut self) {
        let options = &[MenuOption { key: 'y', label: "yes", run: |app| app.debug(DebugAction::ClearStack) }];
        self.offer("Abandon every suspended function?".into(), options);
    }

    pub fn toggle_stop(&mut self) {
        if let Some(line) = self.tab().map(|tab| tab.buffer.cursor().line) {
            self.toggle_stop_on(line);
        }
    }

    pub(super) fn toggle_stop_on(&mut self, line: usize) {
        let is_set = self.editor.tab().is_some_and(|tab| tab.stop(line).is_some());
        self.set_stop(line, (!is_set).then(Stop::default));
    }

    pub fn set_stop_condition(&mut self) {
        let Some(tab) = self.tab() else { return };
        let line = tab.buffer.cursor().line;
        let condition = tab.stop(line).and_then(|stop| stop.condition.clone()).unwrap_or_default();
        let label = format!("Stop at {}[{line}] if", tab.name);
        self.ask(&label, &condition, move |app, condition| {
            let condition = Some(condition.trim().to_string()).filter(|condition| !condition.is_empty());
            app.set_stop(line, Some(Stop { condition }));
        });
    }

    fn set_stop(&mut self, line: usize, stop: Option<Stop>) {
        let Some(tab) = self.editor.tab_mut().filter(|tab| line < tab.buffer.lines().len()) else { return };
        if tab.kind == SourceKind::Text {
            return self.complain("A text cannot have stops");
        } else if line == 0 && !scan::without_comment(&tab.buffer.lines()[0]).contains("←{") {
            return self.complain("A header cannot have a stop: choose a line below it");
        }
        tab.set_stop(line, stop.clone());
        // A stop on a new line travels with the next fix.
        if let Some(line) = tab.line_as_fixed(line) {
            let name = tab.name.clone();
            self.send(Request::SetStop { name, line, stop });
            self.queries.invalidate();
        }
    }

    /// Explains the line at the cursor, or else the suspended line, or else the last one entered.
    pub fn explain(&mut self) {
        let at_cursor = match self.focus {
            Pane::Session => Some(self.session.line_at_cursor().0),
            Pane::Editor => self.editor.tab().map(|tab| tab.buffer.current_line()),
            Pane::Stack | Pane::Variables => None,
        };
        let suspended = self.stack.chosen().filter(|row| row.location.is_some()).map(|row| row.text.as_str());
        let candidates = [at_cursor, suspended, self.recall.last()].into_iter().flatten();
        let statement = candidates
            .map(|line| scan::statement(scan::without_comment(line)))
            .find(|line| !line.is_empty() && !line.starts_with(')'));
        match statement {
            Some(line) => drop(self.enter_command(format!(")EXPLAIN {line}"))),
            None => self.complain("There is no line to explain: type one first"),
        }
    }

    pub fn find_callers(&mut self) {
        let name = self.name_at_cursor().or_else(|| self.editor.tab().map(|tab| tab.name.clone()));
        self.ask_for_command("Find in the workspace", ")FIND", name);
    }

    pub fn watch_variable(&mut self) {
        self.ask_for_command("Suspend at a change of", ")WATCH", self.name_at_cursor());
    }

    fn ask_for_command(&mut self, label: &str, command: &'static str, suggestion: Option<String>) {
        self.ask(label, &suggestion.unwrap_or_default(), move |app, arguments| {
            app.enter_command(format!("{command} {arguments}"));
        });
    }
}
