//! The keymap, placed in front of the line editor's own keys.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crossterm::event::{KeyCode, KeyModifiers};
use rustyline::{Cmd, ConditionalEventHandler, EventContext, Modifiers, Movement, RepeatCount};

use super::notation::Notation;
use crate::config::{Composer, Config, FunctionKeys, Key, Keymap, Pending};

/// How many of a search's matches are listed under the line.
const MATCHES_SHOWN: usize = 6;

/// The line editor wants its own handle on this.
#[derive(Clone, Default)]
pub struct Keys(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    composer: Composer,
    keymap: Keymap,
    notation: Notation,
    function_keys: FunctionKeys,
    /// What a function key has added to the line that it entered.
    entered: Option<String>,
}

impl Keys {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn configure(&self, config: &Config) {
        let mut state = self.state();
        (state.keymap, state.notation) = (config.keymap.without_mnemonics(), Notation::of(config));
    }

    pub fn set_function_key(&self, number: u8, texts: Vec<String>) {
        self.state().function_keys.set(number, texts);
    }

    pub fn take_entered(&self) -> Option<String> {
        self.state().entered.take()
    }

    pub fn notation(&self) -> Notation {
        self.state().notation.clone()
    }

    /// Applies the keymap to a line that the terminal has collected by itself.
    pub fn compose_line(&self, keys: &str) -> String {
        let State { composer, keymap, .. } = &mut *self.state();
        let mut line = String::new();
        for character in keys.chars() {
            let key = match character {
                '\t' => KeyCode::Tab.into(),
                '\x08' => KeyCode::Backspace.into(),
                _ => Key::from(character),
            };
            let typed = composer.press(keymap, key);
            line += &typed.text;
            match typed.key.map(|key| key.code) {
                Some(KeyCode::Backspace) => drop(line.pop()),
                Some(_) => line.push(character),
                None => {}
            }
        }
        // The end of the line takes the choice of a search, as Enter does.
        line + &composer.press(keymap, KeyCode::Enter.into()).text
    }

    /// What to show after the line during a search for a glyph.
    pub fn hint(&self) -> Option<String> {
        let State { composer, keymap, notation, .. } = &*self.state();
        let Pending::Search { query, matches, selected } = composer.pending() else { return None };
        let mut hint = format!("\nglyph named: {query}");
        let first = (selected + 1).saturating_sub(MATCHES_SHOWN);
        for (index, glyph) in matches.iter().enumerate().skip(first).take(MATCHES_SHOWN) {
            let mark = if index == *selected { '>' } else { ' ' };
            let keys = keymap.how_to_type(glyph.character).unwrap_or_default();
            hint += &format!("\n{mark} {}  {keys:<6} {}", glyph.character, glyph.names);
        }
        Some(notation.write_typed(&hint))
    }
}

impl ConditionalEventHandler for Keys {
    fn handle(&self, event: &rustyline::Event, _: RepeatCount, _: bool, _: &EventContext) -> Option<Cmd> {
        let State { composer, keymap, notation, function_keys, entered } = &mut *self.state();
        let Some(key) = event.get(0).and_then(translate) else {
            composer.finish(keymap);
            return None;
        };
        if let Some(keyed) = function_keys.press(key) {
            let text = notation.write(&keyed.text);
            *entered = keyed.enters.then_some(keyed.text);
            return Some(match (keyed.enters, keyed.replaces) {
                (true, _) => Cmd::AcceptLine,
                (_, true) => Cmd::Replace(Movement::WholeBuffer, Some(text)),
                _ => Cmd::Insert(1, text),
            });
        }
        let was_searching = matches!(composer.pending(), Pending::Search { .. });
        let typed = composer.press(keymap, key);
        let text = notation.write_typed(&typed.text);
        match (text.parse(), typed.key.map(|key| key.code)) {
            // Left to the line editor, a plain key also serves its search of the history.
            (Ok(character), _) if key.character() == Some(character) && !was_searching => None,
            _ if !text.is_empty() => Some(Cmd::Insert(1, text)),
            (_, None) => Some(Cmd::Repaint),
            (_, Some(KeyCode::Backspace)) if typed.key != Some(key) => {
                Some(Cmd::Kill(Movement::BackwardChar(1)))
            }
            (_, Some(KeyCode::PageUp)) => Some(Cmd::HistorySearchBackward),
            (_, Some(KeyCode::PageDown)) => Some(Cmd::HistorySearchForward),
            _ => None,
        }
    }
}

fn translate(&rustyline::KeyEvent(code, modifiers): &rustyline::KeyEvent) -> Option<Key> {
    use rustyline::KeyCode as Theirs;
    let code = match code {
        Theirs::Char(character) => KeyCode::Char(character),
        Theirs::F(number) => KeyCode::F(number),
        Theirs::Enter => KeyCode::Enter,
        Theirs::Tab => KeyCode::Tab,
        Theirs::BackTab => KeyCode::BackTab,
        Theirs::Esc => KeyCode::Esc,
        Theirs::Backspace => KeyCode::Backspace,
        Theirs::Delete => KeyCode::Delete,
        Theirs::Insert => KeyCode::Insert,
        Theirs::Home => KeyCode::Home,
        Theirs::End => KeyCode::End,
        Theirs::PageUp => KeyCode::PageUp,
        Theirs::PageDown => KeyCode::PageDown,
        Theirs::Up => KeyCode::Up,
        Theirs::Down => KeyCode::Down,
        Theirs::Left => KeyCode::Left,
        Theirs::Right => KeyCode::Right,
        _ => return None,
    };
    let pairs = [
        (Modifiers::CTRL, KeyModifiers::CONTROL),
        (Modifiers::ALT, KeyModifiers::ALT),
        (Modifiers::SHIFT, KeyModifiers::SHIFT),
    ];
    Some(Key::new(
        code,
        pairs.into_iter().filter(|pair| modifiers.contains(pair.0)).map(|pair| pair.1).collect(),
    ))
}
