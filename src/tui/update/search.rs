//! Searching the log or the editor's text, and replacing in the editor's.

use crate::tui::app::App;
use crate::tui::layout::Pane;
use crate::tui::popups::{MenuOption, Popup, Search};
use crate::tui::text::Point;
use crate::tui::text::buffer::Buffer;
use crate::tui::text::scan::{self, Direction};

impl App {
    pub fn begin_search(&mut self) {
        if self.focus != Pane::Editor || self.editor.tab().is_none() {
            self.focus_on(Pane::Session);
        }
        let mut pattern = Buffer::holding(&self.search_suggestion());
        pattern.select_all();
        self.popups.push(Popup::Search(Search { pattern, origin: self.search_start(), is_found: true }));
    }

    fn search_suggestion(&self) -> String {
        self.selected_text().filter(|text| !text.contains('\n')).unwrap_or_else(|| self.pattern.clone())
    }

    /// The start of the selection, or else the cursor.
    fn search_start(&self) -> Point {
        let (selection, cursor) = match self.editor.tab().filter(|_| self.focus == Pane::Editor) {
            Some(tab) => (tab.buffer.selection(), tab.buffer.cursor()),
            None => (self.session.selection(), self.session.cursor()),
        };
        selection.map_or(cursor, |selection| selection.start)
    }

    /// A log is searched from its newest line back.
    pub(super) fn onward(&self, is_reversed: bool) -> Direction {
        if (self.focus == Pane::Editor) != is_reversed { Direction::Forward } else { Direction::Backward }
    }

    /// Searches again if the typed pattern has changed.
    pub(super) fn follow_search(&mut self) {
        let Some(Popup::Search(search)) = self.popups.last() else { return };
        let (pattern, origin) = (search.pattern.text(), search.origin);
        if pattern != self.pattern {
            self.pattern = pattern;
            let is_found = self.pattern.is_empty() || self.select_match(origin, self.onward(false));
            if let Some(Popup::Search(search)) = self.popups.last_mut() {
                search.is_found = is_found;
            }
        }
    }

    pub fn search_again(&mut self, is_reversed: bool) {
        if self.pattern.is_empty() {
            return self.begin_search();
        } else if self.focus != Pane::Editor {
            self.focus_on(Pane::Session);
        }
        self.search_towards(self.onward(is_reversed));
    }

    pub(super) fn search_towards(&mut self, direction: Direction) {
        let mut from = self.search_start();
        from.column += usize::from(direction == Direction::Forward && self.selected_text().is_some());
        if !self.pattern.is_empty() && !self.select_match(from, direction) {
            self.complain(format!("{} is not found", self.pattern));
        }
    }

    fn select_match(&mut self, from: Point, direction: Direction) -> bool {
        if let Some(tab) = self.editor.tab_mut().filter(|_| self.focus == Pane::Editor) {
            let lines = tab.buffer.lines();
            let found = scan::search(0..lines.len(), |line| &lines[line], &self.pattern, from, direction);
            tab.follows_cursor = true;
            return found.map(|found| tab.buffer.select(found)).is_some();
        }
        let log = &self.session.log;
        let Some(found) = scan::search(log.numbers(), |line| log.text(line), &self.pattern, from, direction)
        else {
            return false;
        };
        self.session.move_to(found.start, false);
        self.session.move_to(found.end, true);
        true
    }

    pub fn begin_replacing(&mut self) {
        if self.tab().is_none() {
            return;
        }
        self.focus_on(Pane::Editor);
        self.ask("Replace", &self.search_suggestion(), |app, pattern| {
            app.ask(&format!("Replace {pattern} with"), "", |app, replacement| {
                (app.pattern, app.replacement) = (pattern, replacement);
                app.offer_replacement(app.search_start());
            });
        });
    }

    fn offer_replacement(&mut self, from: Point) {
        if !self.select_match(from, Direction::Forward) {
            return self.inform(format!("There is no more {} to replace", self.pattern));
        }
        fn carry_on(app: &mut App) {
            if let Some(cursor) = app.editor.tab().map(|tab| tab.buffer.cursor()) {
                app.offer_replacement(cursor);
            }
        }
        let options = &[
            MenuOption {
                key: 'y',
                label: "yes",
                run: |app| {
                    app.insert(&app.replacement.clone());
                    carry_on(app);
                },
            },
            MenuOption { key: 'n', label: "no", run: carry_on },
            MenuOption {
                key: 'a',
                label: "all",
                run: |app| {
                    let count =
                        app.editor.tab_mut().map_or(0, |tab| tab.replace_all(&app.pattern, &app.replacement));
                    app.inform(format!("Replaced {count}"));
                },
            },
        ];
        self.offer(format!("Replace this with {}?", self.replacement), options);
    }
}
