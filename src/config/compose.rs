//! Turning keys into text.

use std::mem;

use crossterm::event::{KeyCode, KeyModifiers};

use super::glyph::{self, Glyph};
use super::{Key, Keymap};

/// What a dead backtick makes of the letters that it combines with.
const GRAVE_ACCENTS: [&str; 2] = ["àèìòùǹẁỳÀÈÌÒÙǸẀỲ", "aeiounwyAEIOUNWY"];
/// System APL layouts send these for the commands of another editor.
const FOREIGN_COMMANDS: std::ops::RangeInclusive<char> = '\u{F800}'..='\u{F8FE}';

/// Give it every key meant for a place that takes APL, before looking the key up as an action.
#[derive(Clone, Debug, Default)]
pub struct Composer {
    pending: Pending,
    is_sticky: bool,
    /// The character that the last key typed.
    last: Option<char>,
    /// The character that the last key backed over.
    struck: Option<char>,
}

/// Keys that have been taken and have given no text yet.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Pending {
    #[default]
    Nothing,
    /// After a pause, show [`Keymap::keyboard`].
    Prefix,
    /// Show this at the cursor: `$R` may yet become `$REV`.
    Mnemonic(String),
    /// Show the query and the matches. Up and Down choose; Enter, Tab or Space takes; Esc gives up.
    Search { query: String, matches: Vec<&'static Glyph>, selected: usize },
}

/// The outcome of a key: insert `text`, then handle `key`. Either may be missing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Typed {
    pub text: String,
    /// The key just pressed, if it is not for typing.
    pub key: Option<Key>,
}

impl Typed {
    fn text(text: impl Into<String>) -> Typed {
        Typed { text: text.into(), key: None }
    }
}

impl Composer {
    pub fn pending(&self) -> &Pending {
        &self.pending
    }

    /// In sticky mode each key gives its glyph, and the prefix gives the plain key.
    pub fn is_sticky(&self) -> bool {
        self.is_sticky
    }

    pub fn toggle_sticky(&mut self) {
        self.is_sticky = !self.is_sticky;
    }

    /// Ends what is pending and gives its text. Call it before a click or a paste.
    pub fn finish(&mut self, keymap: &Keymap) -> String {
        (self.last, self.struck) = (None, None);
        match (mem::take(&mut self.pending), keymap.mnemonics()) {
            (Pending::Prefix, _) => prefix_text(keymap),
            (Pending::Mnemonic(typed), Some(spelling)) => spelling.read(&typed),
            (Pending::Mnemonic(typed), None) => typed,
            (Pending::Nothing | Pending::Search { .. }, _) => String::new(),
        }
    }

    pub fn press(&mut self, keymap: &Keymap, key: Key) -> Typed {
        if self.pending == Pending::Nothing && keymap.overstrike == Some(key) {
            // The first character is erased as usual, and comes back as part of the glyph.
            self.struck = self.last.take();
            let is_erasing = self.struck.is_some() || key.code == KeyCode::Backspace;
            return Typed { text: String::new(), key: is_erasing.then(|| KeyCode::Backspace.into()) };
        }
        let mut typed = match mem::take(&mut self.pending) {
            Pending::Nothing => self.begin(keymap, key),
            Pending::Prefix => self.after_prefix(keymap, key),
            Pending::Mnemonic(typed) => self.continue_mnemonic(keymap, typed, key),
            Pending::Search { query, matches, selected } => {
                self.search(keymap, query, matches, selected, key)
            }
        };
        if self.pending == Pending::Nothing {
            let pair = self.struck.take().zip(typed.text.parse().ok());
            if let Some(glyph) = pair.and_then(|(first, second)| keymap.overstruck(first, second)) {
                typed.text = glyph.to_owned();
            }
            self.last = typed.text.chars().last().filter(|_| typed.key.is_none());
        }
        typed
    }

    fn begin(&mut self, keymap: &Keymap, key: Key) -> Typed {
        if keymap.prefix == Some(key) {
            self.pending = Pending::Prefix;
            return Typed::default();
        }
        if keymap.sticky == Some(key) {
            self.toggle_sticky();
            return Typed::default();
        }
        let Some(character) = key.character() else {
            let with_alt = key.code.as_char().filter(|_| keymap.alt && key.modifiers == KeyModifiers::ALT);
            return match with_alt.and_then(|character| keymap.prefixed.get(&character)) {
                Some(glyph) => Typed::text(glyph),
                None => Typed { text: String::new(), key: Some(key) },
            };
        };
        let as_prefixed = without_grave(keymap, character).or(self.is_sticky.then_some(character));
        if let Some(text) =
            as_prefixed.and_then(|key| keymap.prefixed.get(&key)).or(keymap.direct.get(&character))
        {
            Typed::text(text)
        } else if FOREIGN_COMMANDS.contains(&character) {
            Typed::default()
        } else {
            self.settle(keymap, character.into())
        }
    }

    fn after_prefix(&mut self, keymap: &Keymap, key: Key) -> Typed {
        if keymap.prefix == Some(key) && keymap.search {
            self.start_search(String::new());
            return Typed::default();
        }
        match (key.character(), key.code) {
            (Some(' '), _) => Typed::text(prefix_text(keymap)),
            (Some(character), _) if self.is_sticky => Typed::text(character),
            (Some(character), _) => match keymap.prefixed.get(&character) {
                Some(glyph) => Typed::text(glyph),
                // The way to a character whose key otherwise gives something else.
                None if keymap.direct.contains_key(&character) => Typed::text(character),
                None if without_grave(keymap, character).is_some() => Typed::text(character),
                None => Typed::text(format!("{}{character}", prefix_text(keymap))),
            },
            (None, KeyCode::Esc | KeyCode::Backspace) => Typed::default(),
            (None, _) => Typed { text: prefix_text(keymap), key: Some(key) },
        }
    }

    fn continue_mnemonic(&mut self, keymap: &Keymap, mut typed: String, key: Key) -> Typed {
        let is_plain =
            |&character: &char| keymap.prefix != Some(key) && !keymap.direct.contains_key(&character);
        if let Some(character) = key.character().filter(is_plain) {
            typed.push(character);
            self.settle(keymap, typed)
        } else if key.code == KeyCode::Backspace {
            typed.pop();
            self.settle(keymap, typed)
        } else {
            self.pending = Pending::Mnemonic(typed);
            let text = self.finish(keymap);
            let next = self.begin(keymap, key);
            Typed { text: text + &next.text, key: next.key }
        }
    }

    /// Gives as much of the text as later keys cannot change, and keeps the rest pending.
    fn settle(&mut self, keymap: &Keymap, typed: String) -> Typed {
        let Some(spelling) = keymap.mnemonics() else { return Typed::text(typed) };
        let (text, rest) = spelling.read_settled(&typed);
        if !rest.is_empty() {
            self.pending = Pending::Mnemonic(rest.to_owned());
        }
        Typed::text(text)
    }

    fn start_search(&mut self, query: String) {
        self.pending = Pending::Search { matches: glyph::search(&query), query, selected: 0 };
    }

    fn search(
        &mut self,
        keymap: &Keymap,
        mut query: String,
        matches: Vec<&'static Glyph>,
        selected: usize,
        key: Key,
    ) -> Typed {
        match (key.code, key.character()) {
            (_, character) if keymap.prefix == Some(key) && query.is_empty() => {
                let glyph = character.and_then(|character| keymap.prefixed.get(&character));
                return Typed::text(glyph.cloned().unwrap_or_else(|| prefix_text(keymap)));
            }
            (KeyCode::Enter | KeyCode::Tab | KeyCode::Char(' '), _) => {
                return Typed::text(String::from_iter(matches.get(selected).map(|glyph| glyph.character)));
            }
            (KeyCode::Down | KeyCode::Right, _) => {
                let selected = (selected + 1).min(matches.len().saturating_sub(1));
                self.pending = Pending::Search { query, matches, selected };
            }
            (KeyCode::Up | KeyCode::Left, _) => {
                self.pending = Pending::Search { query, matches, selected: selected.saturating_sub(1) };
            }
            (KeyCode::Backspace, _) => {
                if query.pop().is_some() {
                    self.start_search(query);
                }
            }
            (KeyCode::Esc, _) => {}
            (_, Some(character)) => self.start_search(format!("{query}{character}")),
            (_, None) => return Typed { text: String::new(), key: Some(key) },
        }
        Typed::default()
    }
}

fn prefix_text(keymap: &Keymap) -> String {
    keymap.prefix.and_then(Key::character).into_iter().collect()
}

fn without_grave(keymap: &Keymap, character: char) -> Option<char> {
    let [accented, plain] = GRAVE_ACCENTS;
    let mut pairs = accented.chars().zip(plain.chars());
    pairs.find(|&(accented, _)| keymap.dead_key && accented == character).map(|(_, plain)| plain)
}
