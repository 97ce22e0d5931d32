//! The keys of each pop-up.

use crossterm::event::{KeyCode, KeyModifiers};

use super::keys::{edit, motion, rows};
use crate::config::Key;
use crate::session::{Query, Request};
use crate::tui::app::App;
use crate::tui::layout::Pane;
use crate::tui::popups::picker::Pick;
use crate::tui::popups::{Completion, Popup};
use crate::tui::text::buffer::Motion;
use crate::tui::text::cells::Script;
use crate::tui::text::scan::Direction;

impl App {
    /// Returns false if no pop-up has a use for the key.
    pub(super) fn press_in_popup(&mut self, key: Key) -> bool {
        let Some(popup) = self.popups.last_mut() else { return false };
        let page = self.areas.inside(popup.area(&self.areas)).height.saturating_sub(2);
        let vertical = rows(key, page).filter(|_| !matches!(key.code, KeyCode::Home | KeyCode::End));
        match (popup, key.code) {
            (_, KeyCode::Esc) => drop(self.popups.pop()),
            (_, KeyCode::Enter) => self.accept_popup(),
            (Popup::Completion(Completion { choice, candidates, .. }), KeyCode::Tab) => {
                let step = if key.modifiers.is_empty() { 1 } else { candidates.len() - 1 };
                choice.index = (choice.index + step) % candidates.len();
            }
            (Popup::Grid(_), _) => return self.press_in_grid(key, page),
            (Popup::Picture(_), _) => return key.character().is_some_and(|key| self.press_in_picture(key)),
            (Popup::Menu(menu), _) => {
                let typed = key.character().map(|character| character.to_ascii_lowercase());
                let Some(option) = menu.options.iter().find(|option| Some(option.key) == typed) else {
                    return false;
                };
                self.popups.pop();
                (option.run)(self);
            }
            (Popup::Search(_), KeyCode::Up) => self.search_towards(Direction::Backward),
            (Popup::Search(_), KeyCode::Down) => self.search_towards(Direction::Forward),
            (Popup::Explain(_) | Popup::Reader(_), _) => {
                return rows(key, page).map(|rows| self.scroll_popup(rows)).is_some();
            }
            _ if vertical.is_some() => self.scroll_popup(vertical.unwrap_or(0)),
            (Popup::Completion(_), _) => {
                self.popups.pop();
                return self.press_in_popup(key);
            }
            (popup, code) => {
                let is_editing =
                    motion(key, page).is_some() || matches!(code, KeyCode::Backspace | KeyCode::Delete);
                return popup.buffer().filter(|_| is_editing).map(|buffer| edit(buffer, key, page)).is_some();
            }
        }
        true
    }

    pub(super) fn scroll_popup(&mut self, rows: isize) {
        let Some(popup) = self.popups.last_mut() else { return };
        let inner = self.areas.inside(popup.area(&self.areas));
        match popup {
            Popup::Picker(picker) => picker.choice.step(rows),
            Popup::Grid(grid) => grid.row.step(rows),
            Popup::Explain(explain) => explain.choice.step(rows),
            Popup::Completion(completion) => completion.choice.step(rows),
            Popup::Reader(reader) => {
                reader.top =
                    reader.viewport(inner, Script::new(self.config.spelling())).scroll(reader.top, rows);
            }
            Popup::Picture(_) | Popup::Question(_) | Popup::Menu(_) | Popup::Search(_) => {}
        }
    }

    pub(super) fn accept_popup(&mut self) {
        match self.popups.last() {
            Some(Popup::Grid(_)) => return self.open_cell(),
            Some(Popup::Menu(_)) => return,
            Some(Popup::Picker(picker)) if picker.count() == 0 => return,
            _ => {}
        }
        match self.popups.pop() {
            Some(Popup::Picker(picker)) => {
                if let Some(item) = picker.item(picker.choice.index) {
                    self.pick(item.pick.clone());
                }
            }
            Some(Popup::Question(question)) => (question.reply)(self, question.answer.text()),
            Some(Popup::Completion(Completion { typed, candidates, choice })) => {
                self.replace_before_cursor(typed, &candidates[choice.index]);
            }
            _ => {}
        }
    }

    fn pick(&mut self, pick: Pick) {
        match pick {
            Pick::Perform(action) => self.perform(action),
            Pick::Insert(text) => {
                if text.starts_with(')') || !self.takes_text() {
                    self.focus_on(Pane::Session);
                }
                self.insert(&text);
            }
            Pick::Recall(text) => {
                self.focus_on(Pane::Session);
                self.session.browsing = None;
                self.session.input.set_text(&text);
            }
            Pick::Edit(name) => self.edit(&name),
            Pick::Visit(location) => self.go_to_location(location),
            Pick::Help(topic) => self.send(Request::Query(Query::Help(topic))),
        }
    }

    fn press_in_grid(&mut self, key: Key, page: u16) -> bool {
        let Some(Popup::Grid(grid)) = self.popups.last_mut() else { return false };
        let inner = self.areas.inside(self.areas.body);
        let across =
            grid.columns(grid.areas(inner).cells, Script::new(self.config.spelling())).len().max(1) as isize;
        match (motion(key, page), key.character(), key.code) {
            (Some(Motion::Lines(rows)), ..) => grid.row.step(rows),
            (Some(Motion::Left), ..) => grid.column.step(-1),
            (Some(Motion::Right), ..) => grid.column.step(1),
            (Some(Motion::WordLeft), ..) => grid.column.step(-across),
            (Some(Motion::WordRight), ..) => grid.column.step(across),
            (Some(Motion::Home), ..) => grid.column.index = 0,
            (Some(Motion::End), ..) => grid.column.index = usize::MAX,
            (Some(Motion::Top), ..) => (grid.row.index, grid.column.index) = (0, 0),
            (Some(Motion::Bottom), ..) => (grid.row.index, grid.column.index) = (usize::MAX, usize::MAX),
            (_, Some(']'), _) => grid.plane += 1,
            (_, Some('['), _) => grid.plane = grid.plane.saturating_sub(1),
            (_, Some('e'), _) => self.edit_cell(),
            (_, Some('x'), _) => self.export_grid(),
            (_, Some('c'), _) => {
                let (path, title) = (grid.path.clone(), grid.title.clone());
                self.open_chart(path, &title);
            }
            (_, Some('g'), _) => self.go_to_cell(),
            (.., KeyCode::Backspace) if key.modifiers == KeyModifiers::NONE => drop(self.popups.pop()),
            _ => return false,
        }
        true
    }
}
