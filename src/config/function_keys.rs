//! The texts that a program has put on function keys.

use std::collections::HashMap;

use crossterm::event::{KeyCode, KeyModifiers};

use super::Key;

/// Shift adds this to a key's number, and Control twice this.
pub const FUNCTION_KEYS: u8 = 15;

#[derive(Default)]
pub struct FunctionKeys {
    /// Each key's texts, and which of them it gave last.
    texts: HashMap<u8, (Vec<String>, Option<usize>)>,
}

/// What a key gives.
pub struct Keyed {
    pub text: String,
    /// It is one of a sequence, and takes the place of what has been typed.
    pub replaces: bool,
    pub enters: bool,
}

impl FunctionKeys {
    /// No texts give the key its usual meaning back.
    pub fn set(&mut self, number: u8, texts: Vec<String>) {
        self.texts.remove(&number);
        self.texts.extend((!texts.is_empty()).then_some((number, (texts, None))));
    }

    pub fn press(&mut self, key: Key) -> Option<Keyed> {
        let KeyCode::F(number @ 1..=FUNCTION_KEYS) = key.code else { return None };
        let is_sequence = self.texts.get(&number).is_some_and(|(texts, _)| texts.len() > 1);
        let (number, is_backward) = match key.modifiers {
            KeyModifiers::NONE => (number, false),
            KeyModifiers::SHIFT if is_sequence => (number, true),
            KeyModifiers::SHIFT => (number + FUNCTION_KEYS, false),
            KeyModifiers::CONTROL => (number + 2 * FUNCTION_KEYS, false),
            _ => return None,
        };
        let (texts, last) = self.texts.get_mut(&number)?;
        let next =
            if is_backward { last.unwrap_or(0) + texts.len() - 1 } else { last.map_or(0, |last| last + 1) };
        let text = &texts[*last.insert(next % texts.len())];
        let line = text.strip_suffix(['\r', '\n']);
        Some(Keyed { text: line.unwrap_or(text).into(), replaces: texts.len() > 1, enters: line.is_some() })
    }
}
