//! Routes a key: to the leader's sequence, the glyph composer, a pop-up, an action or a pane.

use std::time::{Duration, Instant};

use crossterm::event::{KeyCode, KeyModifiers};

use crate::config::{Composer, FunctionKeys, Key, Pending};
use crate::tui::actions::{Action, Scope, Sequence};
use crate::tui::app::App;
use crate::tui::layout::Pane;
use crate::tui::popups::Popup;
use crate::tui::text::buffer::{Buffer, Motion};

/// The pause after the prefix that brings up the keyboard.
const HESITATION: Duration = Duration::from_millis(500);

/// Keys that have been taken and have done nothing yet.
#[derive(Default)]
pub struct Keys {
    pub composer: Composer,
    /// The keys since the leader.
    pub sequence: Option<Vec<Key>>,
    pub function_keys: FunctionKeys,
    pub is_keyboard_pinned: bool,
    last_press: Option<Instant>,
}

impl Keys {
    /// When the keyboard appears, if the prefix is waiting for its key.
    pub fn keyboard_due(&self) -> Option<Instant> {
        self.last_press
            .filter(|_| *self.composer.pending() == Pending::Prefix)
            .map(|press| press + HESITATION)
    }
}

/// The motion that a key makes in text, given the height of a page.
pub(super) fn motion(key: Key, page: u16) -> Option<Motion> {
    let page = page.saturating_sub(1).max(1) as isize;
    let is_wide = key.modifiers.contains(KeyModifiers::CONTROL);
    Some(match (key.code, is_wide) {
        (KeyCode::Left, false) => Motion::Left,
        (KeyCode::Right, false) => Motion::Right,
        (KeyCode::Left, true) => Motion::WordLeft,
        (KeyCode::Right, true) => Motion::WordRight,
        (KeyCode::Home, false) => Motion::Home,
        (KeyCode::End, false) => Motion::End,
        (KeyCode::Home, true) => Motion::Top,
        (KeyCode::End, true) => Motion::Bottom,
        (KeyCode::Up, _) => Motion::Lines(-1),
        (KeyCode::Down, _) => Motion::Lines(1),
        (KeyCode::PageUp, _) => Motion::Lines(-page),
        (KeyCode::PageDown, _) => Motion::Lines(page),
        _ => return None,
    })
}

/// How many rows a key moves in a list.
pub(super) fn rows(key: Key, page: u16) -> Option<isize> {
    match motion(key, page)? {
        Motion::Lines(rows) => Some(rows),
        Motion::Home | Motion::Top => Some(isize::MIN),
        Motion::End | Motion::Bottom => Some(isize::MAX),
        _ => None,
    }
}

fn is_shifted(key: Key) -> bool {
    key.modifiers.contains(KeyModifiers::SHIFT)
}

/// Moves or deletes, as in any text field.
pub(super) fn edit(buffer: &mut Buffer, key: Key, page: u16) {
    let is_wide = key.modifiers.intersects(KeyModifiers::CONTROL | KeyModifiers::ALT);
    match (motion(key, page), key.code) {
        (Some(motion), _) => buffer.travel(motion, is_shifted(key)),
        (_, KeyCode::Backspace) => buffer.delete(if is_wide { Motion::WordLeft } else { Motion::Left }),
        (_, KeyCode::Delete) => buffer.delete(if is_wide { Motion::WordRight } else { Motion::Right }),
        _ => {}
    }
}

impl App {
    pub(super) fn press(&mut self, key: Key) {
        self.notice = None;
        self.keys.last_press = Some(self.now);
        self.wake_focused_pane();
        if let Some(mut sequence) = self.keys.sequence.take() {
            sequence.push(key);
            return self.follow_leader(sequence);
        }
        if self.focus == Pane::Session && self.popups.is_empty() && self.give_to_program(key) {
            return;
        }
        if self.takes_text() {
            let typed = self.keys.composer.press(&self.config.keymap, key);
            self.type_text(&typed.text);
            if let Some(key) = typed.key {
                self.route(key);
            }
        } else {
            self.route(key);
        }
        self.follow_search();
    }

    /// Returns a pane that the wheel has scrolled to its cursor.
    pub(super) fn wake_focused_pane(&mut self) {
        match (self.focus, self.editor.tab_mut()) {
            (Pane::Session, _) => self.session.is_scrolled = false,
            (Pane::Editor, Some(tab)) => tab.follows_cursor = true,
            _ => {}
        }
    }

    fn follow_leader(&mut self, sequence: Vec<Key>) {
        match self.bindings.after_leader(&sequence) {
            Sequence::Complete(action) => self.perform(action),
            Sequence::Begun => self.keys.sequence = Some(sequence),
            Sequence::Unknown if sequence.last() == Some(&KeyCode::Esc.into()) => {}
            Sequence::Unknown => self.complain(format!("{} does nothing", self.bindings.describe(&sequence))),
        }
    }

    pub fn perform(&mut self, action: &Action) {
        match action.scope {
            Scope::Anywhere => {
                self.popups.retain(|popup| !matches!(popup, Popup::Completion(_) | Popup::Menu(_)))
            }
            // Stepping with the grid open shows its cells change.
            Scope::Stepping => self.popups.retain(Popup::is_inspector),
            Scope::Panes | Scope::Only(_) => self.popups.clear(),
        }
        (action.run)(self);
    }

    fn route(&mut self, key: Key) {
        if self.bindings.is_leader(key) {
            // A selection made by a search or a suggestion is not one that the user means to cut.
            let is_cut =
                self.popups.is_empty() && self.session.browsing.is_none() && self.selected_text().is_some();
            return if is_cut { self.cut() } else { self.keys.sequence = Some(Vec::new()) };
        }
        // tmux holds Esc back, and a quick next key then arrives with it as Alt.
        if key.modifiers.contains(KeyModifiers::ALT)
            && key.code.as_char().is_some()
            && self.bindings.action(key, self.focus).is_none()
        {
            self.route(KeyCode::Esc.into());
            return self.press(Key::new(key.code, key.modifiers - KeyModifiers::ALT));
        }
        if self.active_form().is_some() {
            return self.press_in_form(key);
        } else if self.press_in_popup(key) {
            return;
        }
        match self.bindings.action(key, self.focus) {
            Some(action) if self.popups.is_empty() || !matches!(action.scope, Scope::Only(_)) => {
                self.perform(action)
            }
            _ if !self.popups.is_empty() => {}
            _ if key.code == KeyCode::Esc => self.escape(),
            _ => self.press_in_pane(key),
        }
    }

    fn escape(&mut self) {
        self.keys.is_keyboard_pinned = false;
        if let Some(buffer) = self.focused_buffer() {
            buffer.move_to(buffer.cursor(), false);
        }
        self.session.browsing = None;
        self.focus_on(Pane::Session);
    }

    fn press_in_pane(&mut self, key: Key) {
        let page = self.areas.inner(self.focus).height;
        match (self.focus, key.code) {
            (Pane::Session, _) => self.press_in_session(key, page),
            (Pane::Editor, KeyCode::Enter) if self.editor.tab().is_none() => self.edit_name_at_cursor(),
            (Pane::Editor, KeyCode::Enter) => self.with_tab(|tab| tab.buffer.break_line()),
            (Pane::Editor, _) => self.with_tab(|tab| edit(&mut tab.buffer, key, page)),
            (Pane::Stack, KeyCode::Enter) => {
                if let Some(location) = self.stack.chosen().and_then(|row| row.location.clone()) {
                    self.go_to_location(location);
                }
            }
            (Pane::Stack, _) => self.stack.step(rows(key, page).unwrap_or(0)),
            (Pane::Variables, KeyCode::Enter) => self.inspect(),
            (Pane::Variables, _) => self.variables.choice.step(rows(key, page).unwrap_or(0)),
        }
    }

    fn press_in_session(&mut self, key: Key, page: u16) {
        let session = &mut self.session;
        let line = session.input.cursor().line;
        let is_at_edge =
            |rows| line.checked_add_signed(rows).is_none_or(|line| line >= session.input.lines().len());
        match (motion(key, page), key.code) {
            (_, KeyCode::Enter) => self.enter(),
            (Some(motion), _) if session.browsing.is_some() => session.browse(motion, is_shifted(key)),
            (Some(Motion::Lines(rows)), KeyCode::Up | KeyCode::Down)
                if key.modifiers.is_empty() && is_at_edge(rows) =>
            {
                self.recall.step(&mut session.input, rows);
            }
            (Some(motion @ Motion::Lines(rows @ ..0)), _) if is_at_edge(rows) => {
                session.browse(motion, false)
            }
            (None, KeyCode::Backspace | KeyCode::Delete) | (Some(_), _) => {
                session.bring_down();
                edit(&mut session.input, key, page);
            }
            (None, _) => {}
        }
    }

    pub fn key_for(&self, action: &str) -> String {
        self.bindings.hint(action, self.focus)
    }
}
