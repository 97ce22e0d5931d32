//! Keys and clicks, while a program's form is on the screen.

use crossterm::event::{KeyCode, KeyModifiers};
use ratatui::layout::{Position, Rect};

use crate::config::Key;
use crate::session::{Gesture, Request, View};
use crate::tui::app::App;
use crate::tui::layout::{self, Areas};

/// Where a form is on the screen.
pub struct FormPlacement {
    pub outer: Rect,
    pub inner: Rect,
    /// The row and column of the form that are at the top left.
    pub scroll: [usize; 2],
}

impl FormPlacement {
    pub fn of(view: &View, areas: &Areas) -> FormPlacement {
        let outer = layout::centred(areas.body, view.size[1].max(32) + 4, view.size[0] + 2);
        let inside = areas.inside(outer);
        let inner = Rect { width: inside.width.saturating_sub(2), ..layout::split(inside, 1).1 };
        let scroll = |axis: usize, room: u16| {
            (view.focus[axis] + view.focus[axis + 2]).saturating_sub(room.into()).min(view.focus[axis])
        };
        FormPlacement { outer, inner, scroll: [scroll(0, inner.height), scroll(1, inner.width)] }
    }

    /// What can be seen of an area of the form.
    pub fn visible(&self, [row, column, height, width]: [usize; 4]) -> Rect {
        let span = |start: usize, length: usize, scroll: usize, room: u16| {
            [start, start + length].map(|edge| edge.saturating_sub(scroll).min(room.into()) as u16)
        };
        let ([top, bottom], [left, right]) = (
            span(row, height, self.scroll[0], self.inner.height),
            span(column, width, self.scroll[1], self.inner.width),
        );
        Rect::new(self.inner.x + left, self.inner.y + top, right - left, bottom - top)
    }
}

impl App {
    /// The form, if it has the keys.
    pub fn active_form(&self) -> Option<&View> {
        self.form.as_ref().filter(|_| self.popups.is_empty())
    }

    /// Says whether there was a form to take it.
    pub(super) fn gesture(&mut self, gesture: Gesture) -> bool {
        let is_taken = self.active_form().is_some();
        if is_taken {
            self.send(Request::Gesture(gesture));
        }
        is_taken
    }

    /// Of the other keys, only those that get the user out work here.
    pub(super) fn press_in_form(&mut self, key: Key) {
        let gesture = match key.code {
            KeyCode::Tab if key.modifiers.contains(KeyModifiers::SHIFT) => Gesture::Previous,
            KeyCode::BackTab => Gesture::Previous,
            KeyCode::Tab => Gesture::Next,
            KeyCode::Enter => Gesture::Enter,
            KeyCode::Esc => Gesture::Escape,
            KeyCode::Up => Gesture::Up,
            KeyCode::Down => Gesture::Down,
            KeyCode::Left => Gesture::Left,
            KeyCode::Right => Gesture::Right,
            KeyCode::Home => Gesture::Home,
            KeyCode::End => Gesture::End,
            KeyCode::PageUp => Gesture::PageUp,
            KeyCode::PageDown => Gesture::PageDown,
            KeyCode::Backspace => Gesture::Backspace,
            KeyCode::Delete => Gesture::Delete,
            _ => {
                let action = self
                    .bindings
                    .action(key, self.focus)
                    .filter(|action| ["interrupt", "quit", "redraw"].contains(&action.name));
                return action.into_iter().for_each(|action| self.perform(action));
            }
        };
        self.gesture(gesture);
    }

    pub(super) fn click_form(&mut self, at: Position, is_double: bool) {
        let Some(view) = self.active_form() else { return };
        let placement = FormPlacement::of(view, &self.areas);
        let run =
            view.runs.iter().rfind(|run| placement.visible([run.row, run.column, 1, run.width]).contains(at));
        if let Some((id, cell)) = run.and_then(|run| run.target) {
            self.gesture(if is_double { Gesture::DoubleClick(id, cell) } else { Gesture::Click(id, cell) });
        }
    }
}
