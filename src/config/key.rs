//! One keystroke, in a form in which keys that a terminal cannot tell apart are equal.

use std::fmt;
use std::str::FromStr;

use crossterm::event::{KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
use serde::Deserialize;

use super::file::unknown;

/// Written as `Ctrl-S`, `Shift-F7`, `Alt-Enter` or `x`. Shift is part of a character, never its modifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(try_from = "String")]
pub struct Key {
    pub code: KeyCode,
    pub modifiers: KeyModifiers,
}

const MODIFIERS: [(&str, KeyModifiers); 3] =
    [("Ctrl", KeyModifiers::CONTROL), ("Alt", KeyModifiers::ALT), ("Shift", KeyModifiers::SHIFT)];

const NAMES: [(&str, KeyCode); 15] = [
    ("Enter", KeyCode::Enter),
    ("Tab", KeyCode::Tab),
    ("Esc", KeyCode::Esc),
    ("Space", KeyCode::Char(' ')),
    ("Backspace", KeyCode::Backspace),
    ("Delete", KeyCode::Delete),
    ("Insert", KeyCode::Insert),
    ("Home", KeyCode::Home),
    ("End", KeyCode::End),
    ("PageUp", KeyCode::PageUp),
    ("PageDown", KeyCode::PageDown),
    ("Up", KeyCode::Up),
    ("Down", KeyCode::Down),
    ("Left", KeyCode::Left),
    ("Right", KeyCode::Right),
];

impl Key {
    pub fn new(code: KeyCode, modifiers: KeyModifiers) -> Key {
        let mut modifiers = modifiers & (KeyModifiers::CONTROL | KeyModifiers::ALT | KeyModifiers::SHIFT);
        let character = match code {
            KeyCode::Char(character) => character,
            KeyCode::BackTab => {
                return Key { code: KeyCode::Tab, modifiers: modifiers | KeyModifiers::SHIFT };
            }
            _ => return Key { code, modifiers },
        };
        let is_shifted = modifiers.contains(KeyModifiers::SHIFT);
        modifiers -= KeyModifiers::SHIFT;
        if !modifiers.contains(KeyModifiers::CONTROL) {
            let character = if is_shifted { character.to_ascii_uppercase() } else { character };
            return Key { code: KeyCode::Char(character), modifiers };
        }
        // Each group sends one byte.
        let without_control = |code| Key { code, modifiers: modifiers - KeyModifiers::CONTROL };
        let character = match character.to_ascii_lowercase() {
            'i' => return without_control(KeyCode::Tab),
            'm' => return without_control(KeyCode::Enter),
            '[' | '3' => return without_control(KeyCode::Esc),
            'h' | '8' => return without_control(KeyCode::Backspace),
            '@' | '2' => ' ',
            '4' => '\\',
            '5' => ']',
            '6' => '^',
            '7' | '/' => '_',
            other => other,
        };
        Key { code: KeyCode::Char(character), modifiers }
    }

    /// `None` for the release of a key.
    pub fn from_event(event: KeyEvent) -> Option<Key> {
        // Windows reports a character typed with AltGr as having Ctrl and Alt.
        let is_alt_gr = cfg!(windows)
            && event.modifiers.contains(KeyModifiers::CONTROL | KeyModifiers::ALT)
            && matches!(event.code, KeyCode::Char(character) if !character.is_ascii_alphanumeric());
        let modifiers = if is_alt_gr { KeyModifiers::NONE } else { event.modifiers };
        (event.kind != KeyEventKind::Release).then(|| Key::new(event.code, modifiers))
    }

    /// The character that this key types, if it has no modifier.
    pub fn character(self) -> Option<char> {
        self.code.as_char().filter(|_| self.modifiers.is_empty())
    }
}

impl From<KeyCode> for Key {
    fn from(code: KeyCode) -> Key {
        Key::new(code, KeyModifiers::NONE)
    }
}

impl From<char> for Key {
    fn from(character: char) -> Key {
        KeyCode::Char(character).into()
    }
}

impl FromStr for Key {
    type Err = String;

    fn from_str(text: &str) -> Result<Key, String> {
        let mut modifiers = KeyModifiers::NONE;
        let mut name = text;
        while let Some((word, rest)) = name.split_once(['-', '+']).filter(|(word, _)| !word.is_empty()) {
            let known = MODIFIERS.iter().find(|(known, _)| known.eq_ignore_ascii_case(word));
            modifiers |= known.ok_or_else(|| unknown("modifier", word, MODIFIERS.map(|(name, _)| name)))?.1;
            name = rest;
        }
        let function = name.strip_prefix(['f', 'F']).and_then(|number| number.parse().ok());
        let named = NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        let code = match (name.parse::<char>(), function, named) {
            (Ok(character), ..) if !character.is_control() => KeyCode::Char(character),
            (_, Some(number @ 1..=24), _) => KeyCode::F(number),
            (.., Some(&(_, code))) => code,
            _ => {
                let names = NAMES.iter().map(|&(name, _)| name);
                return Err(unknown("key", name, ["one character", "F1 to F24"].into_iter().chain(names)));
            }
        };
        Ok(Key::new(code, modifiers))
    }
}

impl TryFrom<String> for Key {
    type Error = String;

    fn try_from(text: String) -> Result<Key, String> {
        text.parse()
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, _) in MODIFIERS.iter().filter(|(_, modifier)| self.modifiers.contains(*modifier)) {
            write!(f, "{name}-")?;
        }
        match (NAMES.iter().find(|(_, code)| *code == self.code), self.code) {
            (Some((name, _)), _) => f.write_str(name),
            (_, KeyCode::Char(character)) if self.modifiers.contains(KeyModifiers::CONTROL) => {
                write!(f, "{}", character.to_ascii_uppercase())
            }
            (_, code) => write!(f, "{code}"),
        }
    }
}
