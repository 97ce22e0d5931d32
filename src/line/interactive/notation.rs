//! How text is written in the line being edited.
//!
//! The line editor shows exactly what it holds. So where mnemonics are in force, the line holds
//! them as typed, and they are read when it is entered.

use crate::config::{Config, Spelling};

#[derive(Clone, Default)]
pub struct Notation {
    mnemonics: Option<Spelling>,
    is_ascii: bool,
}

impl Notation {
    pub fn of(config: &Config) -> Notation {
        Notation { mnemonics: config.keymap.mnemonics().cloned(), is_ascii: config.is_ascii() }
    }

    pub fn read(&self, written: &str) -> String {
        self.mnemonics.as_ref().map_or_else(|| written.to_owned(), |mnemonics| mnemonics.read(written))
    }

    pub fn write(&self, text: &str) -> String {
        self.pieces(text).concat()
    }

    /// Each character as it is written.
    pub fn pieces(&self, text: &str) -> Vec<String> {
        let Some(mnemonics) = &self.mnemonics else { return text.chars().map(String::from).collect() };
        let choose = |(character, piece): (char, String)| {
            if character.is_ascii() || self.is_ascii { piece } else { character.into() }
        };
        text.chars().zip(mnemonics.pieces(text)).map(choose).collect()
    }

    /// What a key has typed. Its ASCII stays as it is, since that may be part of a mnemonic.
    pub fn write_typed(&self, typed: &str) -> String {
        let piece = |character: char| match &self.mnemonics {
            Some(mnemonics) if self.is_ascii && !character.is_ascii() => mnemonics.spell_closed(character),
            _ => character.into(),
        };
        typed.chars().map(piece).collect()
    }

    /// Where the last `count` characters of some written text begin.
    pub fn start_of_last(&self, written: &str, count: usize) -> usize {
        let text = self.read(written);
        let kept: String = text.chars().take(text.chars().count().saturating_sub(count)).collect();
        let mut starts = written.char_indices().map(|(start, _)| start).chain([written.len()]).rev();
        let splits_there = |&start: &usize| {
            self.read(&written[..start]) == kept && self.read(&written[start..]) == text[kept.len()..]
        };
        starts.find(splits_there).unwrap_or(written.len())
    }
}
