//! The mouse: it focuses, chooses, selects, scrolls, resizes panes and sets stops.

use std::time::{Duration, Instant};

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Position, Rect};

use crate::tui::app::App;
use crate::tui::glyph_bar;
use crate::tui::layout::{self, Divider, Pane};
use crate::tui::popups::{Explain, Popup};
use crate::tui::text::cells::Script;
use crate::tui::text::viewport::{Lines, Viewport};
use crate::tui::text::{Point, scan};

const WHEEL_ROWS: isize = 3;
const DOUBLE_CLICK: Duration = Duration::from_millis(400);

#[derive(Default)]
pub struct Pointer {
    drag: Option<Drag>,
    last_click: Option<(Position, Instant)>,
}

#[derive(Clone, Copy)]
enum Drag {
    Divider(Divider),
    Selection(Pane),
}

/// The point of a text under the pointer. Just outside its area is one row beyond, so that a drag scrolls.
fn point_in(viewport: &Viewport<impl Lines + ?Sized>, top: Point, area: Rect, at: Position) -> Point {
    let x = at.x.saturating_sub(area.x).into();
    match at.y.checked_sub(area.y) {
        Some(y) => viewport.point_at(top, x, y.min(area.height).into()),
        None => viewport.point_at(viewport.scroll(top, -1), x, 0),
    }
}

/// The row of a list under the pointer, counting from the top of its area.
fn row_in(area: Rect, at: Position) -> Option<usize> {
    area.contains(at).then(|| (at.y - area.y).into())
}

impl App {
    pub(super) fn point(&mut self, event: MouseEvent) {
        let at = Position::new(event.column, event.row);
        match (event.kind, self.pointer.drag) {
            (MouseEventKind::Down(MouseButton::Left), _) => self.click(at),
            (MouseEventKind::Drag(_), Some(Drag::Divider(divider))) => {
                self.arrangement.drag(&self.areas, divider, at)
            }
            (MouseEventKind::Drag(_), Some(Drag::Selection(pane))) => self.place_cursor(pane, at, true),
            (MouseEventKind::Up(_), _) => self.pointer.drag = None,
            (MouseEventKind::ScrollUp, _) => self.turn_wheel(at, -WHEEL_ROWS),
            (MouseEventKind::ScrollDown, _) => self.turn_wheel(at, WHEEL_ROWS),
            _ => {}
        }
    }

    fn click(&mut self, at: Position) {
        self.notice = None;
        self.finish_composing();
        let last = self.pointer.last_click.replace((at, self.now));
        let is_double = last.is_some_and(|(place, time)| place == at && self.now - time < DOUBLE_CLICK);
        if self.areas.glyph_bar.contains(at) {
            let places = glyph_bar::places(self.areas.glyph_bar, self.script());
            if let Some((glyph, _)) = places.into_iter().find(|(_, place)| place.contains(at)) {
                self.insert(&glyph.character.to_string());
                self.inform(self.describe_glyph(glyph));
            }
        } else if !self.popups.is_empty() {
            self.click_popup(at, is_double);
        } else if self.form.is_some() {
            self.click_form(at, is_double);
        } else if let Some(divider) = self.areas.divider_at(at) {
            self.pointer.drag = Some(Drag::Divider(divider));
        } else if let Some(pane) = self.areas.pane_at(at) {
            self.focus_on(pane);
            self.click_pane(pane, at, is_double);
        }
    }

    fn click_pane(&mut self, pane: Pane, at: Position, is_double: bool) {
        let inner = self.areas.inner(pane);
        let script = Script::new(self.config.spelling());
        let Some(row) = row_in(inner, at) else {
            let labels = self.editor.labels(self.areas.outer(pane), script);
            let clicked = labels.into_iter().find(|(_, _, place)| pane == Pane::Editor && place.contains(at));
            return self.editor.select(clicked.map_or(self.editor.current(), |(index, ..)| index));
        };
        match (pane, self.editor.tab()) {
            (Pane::Stack, _) => self.stack.choose(self.stack.choice.top + row),
            (Pane::Variables, _) if is_double => self.inspect(),
            (Pane::Variables, _) => self.variables.choice.index = self.variables.choice.top + row,
            (Pane::Editor, Some(tab)) if tab.areas(inner).0.contains(at) => {
                if let Some(clicked) = tab.viewport(inner, script).rows(tab.top).get(row) {
                    self.toggle_stop_on(clicked.line);
                }
            }
            (Pane::Session | Pane::Editor, _) => {
                self.place_cursor(pane, at, false);
                self.pointer.drag = Some(Drag::Selection(pane));
                if is_double {
                    self.select_word(pane);
                }
            }
        }
    }

    fn place_cursor(&mut self, pane: Pane, at: Position, is_selecting: bool) {
        let (inner, script) = (self.areas.inner(pane), Script::new(self.config.spelling()));
        if pane == Pane::Session {
            let point = point_in(&self.session.shown(script).viewport(inner), self.session.top, inner, at);
            self.session.move_to(point, is_selecting);
        } else if let Some(tab) = self.editor.tab_mut() {
            let point = point_in(&tab.viewport(inner, script), tab.top, tab.areas(inner).1, at);
            tab.buffer.move_to(point, is_selecting);
        }
        self.wake_focused_pane();
    }

    fn select_word(&mut self, pane: Pane) {
        if pane == Pane::Session {
            let cursor = self.session.cursor();
            let word = scan::word_at(&self.session.shown(Script::Unicode).line(cursor.line), cursor.column);
            if let Some(word) = word {
                self.session.move_to(Point::new(cursor.line, word.start), false);
                self.session.move_to(Point::new(cursor.line, word.end), true);
            }
        } else if let Some(buffer) = self.focused_buffer()
            && let Some(word) = scan::word_at(buffer.current_line(), buffer.cursor().column)
        {
            buffer.select(Point::span(buffer.cursor().line, word));
        }
    }

    fn click_popup(&mut self, at: Position, is_double: bool) {
        let Some(popup) = self.popups.last_mut() else { return };
        let area = popup.area(&self.areas);
        let inner = self.areas.inside(area);
        match popup {
            _ if !area.contains(at) => drop(self.popups.pop()),
            Popup::Picker(picker) => {
                let row = row_in(layout::below(inner, 1), at).map(|row| picker.choice.top + row);
                if let Some(index) = row.filter(|&index| index < picker.count()) {
                    picker.choice.index = index;
                    self.accept_popup();
                }
            }
            Popup::Explain(Explain { choice, .. }) => {
                choice.index =
                    row_in(Explain::areas(inner)[1], at).map_or(choice.index, |row| choice.top + row);
            }
            Popup::Grid(grid) => {
                let columns = grid.columns(grid.areas(inner).cells, Script::new(self.config.spelling()));
                if let Some((column, row)) =
                    columns.into_iter().find_map(|(column, place)| Some((column, row_in(place, at)?)))
                {
                    (grid.row.index, grid.column.index) = (grid.row.top + row, column);
                    if is_double {
                        self.open_cell();
                    }
                }
            }
            _ => {}
        }
    }

    fn turn_wheel(&mut self, at: Position, rows: isize) {
        if !self.popups.is_empty() {
            return self.scroll_popup(rows);
        }
        let Some(pane) = self.areas.pane_at(at) else { return };
        let (inner, script) = (self.areas.inner(pane), Script::new(self.config.spelling()));
        match (pane, self.editor.tab_mut()) {
            (Pane::Session, _) => {
                let shown = self.session.shown(script);
                let viewport = shown.viewport(inner);
                let top = viewport.scroll(self.session.top, rows);
                (self.session.is_scrolled, self.session.top) = (top < viewport.bottom(), top);
            }
            (Pane::Editor, Some(tab)) => {
                tab.top = tab.viewport(inner, script).scroll(tab.top, rows);
                tab.follows_cursor = false;
            }
            (Pane::Editor, None) => {}
            (Pane::Stack, _) => self.stack.step(rows.signum()),
            (Pane::Variables, _) => self.variables.choice.step(rows),
        }
    }
}
