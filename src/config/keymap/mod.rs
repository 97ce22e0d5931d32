//! Which keys give which glyphs and actions.

mod format;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use super::file::{Mistake, Reference, Shelf, Source, unknown};
use super::{Key, Spelling};
use format::KeymapFile;
pub(super) use format::Typing;

pub(super) const STANDARD: &str = "us";

pub(super) const SHELF: Shelf = Shelf {
    kind: "keymap",
    built_in: &[
        ("us", include_str!("../../../keymaps/us.toml")),
        ("uk", include_str!("../../../keymaps/uk.toml")),
        ("de", include_str!("../../../keymaps/de.toml")),
        ("fr", include_str!("../../../keymaps/fr.toml")),
        ("gnu", include_str!("../../../keymaps/gnu.toml")),
        ("aplx", include_str!("../../../keymaps/aplx.toml")),
        ("apl2", include_str!("../../../keymaps/apl2.toml")),
        ("typewriter", include_str!("../../../keymaps/typewriter.toml")),
        ("cp6", include_str!("../../../keymaps/cp6.toml")),
        ("mnemonic", include_str!("../../../keymaps/mnemonic.toml")),
    ],
};

pub(super) static CP6_SPELLING: LazyLock<Spelling> = LazyLock::new(|| Keymap::built_in("cp6").own_spelling);
pub(super) static STANDARD_SPELLING: LazyLock<Spelling> =
    LazyLock::new(|| Keymap::built_in("mnemonic").own_spelling);

#[derive(Clone, Debug, Default)]
pub struct Keymap {
    /// The key that makes the next one a glyph.
    pub prefix: Option<Key>,
    /// The key that turns sticky mode on and off.
    pub(super) sticky: Option<Key>,
    pub(super) overstrike: Option<Key>,
    pub(super) alt: bool,
    pub(super) dead_key: bool,
    /// Whether a doubled prefix searches, or is looked up like any other key.
    pub(super) search: bool,
    pub(super) prefixed: BTreeMap<char, String>,
    pub(super) direct: BTreeMap<char, String>,
    overstrikes: BTreeMap<[char; 2], String>,
    own_spelling: Spelling,
    borrows_mnemonics: bool,
    /// Each key's character, alone and shifted.
    rows: Vec<Vec<(char, char)>>,
    actions: BTreeMap<String, Vec<Key>>,
    leader: BTreeMap<String, Vec<Key>>,
    files: Vec<PathBuf>,
}

/// One key in a picture of the keyboard, with what it gives after the prefix.
#[derive(Clone, Debug, PartialEq)]
pub struct KeyCap {
    pub key: char,
    pub shifted_key: char,
    pub glyph: Option<char>,
    pub shifted_glyph: Option<char>,
}

impl Keymap {
    pub(super) fn standard() -> Keymap {
        Keymap::built_in(STANDARD)
    }

    pub(super) fn built_in(name: &str) -> Keymap {
        Keymap::load(&Reference::to(name, ""), None, &[]).expect("a test loads every built-in keymap")
    }

    pub(super) fn load(
        wanted: &Reference,
        config: Option<&Path>,
        actions: &[&str],
    ) -> Result<Keymap, Mistake> {
        let mut keymap = Keymap { search: true, ..Keymap::default() };
        let mut mnemonics = BTreeMap::new();
        for (source, mut file) in SHELF.lineage::<KeymapFile>(wanted, config)? {
            check_actions(&source, &file, actions)?;
            for (name, character) in std::mem::take(&mut file.mnemonics) {
                mnemonics.insert(name.0, character.0);
            }
            keymap.extend(file);
            keymap.files.extend(source.path);
        }
        keymap.own_spelling = Spelling::new(mnemonics.into_iter().filter_map(|(name, c)| Some((name, c?))));
        Ok(keymap)
    }

    fn extend(&mut self, file: KeymapFile) {
        self.apply(&file.typing);
        self.prefixed.extend(file.prefixed.into_iter().map(|(key, text)| (key.0, text.0)));
        self.direct.extend(file.direct.into_iter().map(|(key, text)| (key.0, text.0)));
        self.overstrikes.extend(file.overstrikes.into_iter().map(|(pair, text)| (pair.0, text.0)));
        self.prefixed.retain(|_, text| !text.is_empty());
        self.direct.retain(|_, text| !text.is_empty());
        self.overstrikes.retain(|_, text| !text.is_empty());
        self.actions.extend(file.actions.into_iter().map(|(name, keys)| (name.into_inner(), keys.0)));
        self.leader.extend(file.leader.into_iter().map(|(name, keys)| (name.into_inner(), keys.0)));
        if let Some(keyboard) = file.keyboard {
            self.rows = keyboard.0;
        }
    }

    pub(super) fn apply(&mut self, typing: &Typing) {
        self.prefix = typing.prefix.map_or(self.prefix, |key| key.0);
        self.sticky = typing.sticky.map_or(self.sticky, |key| key.0);
        self.overstrike = typing.overstrike.map_or(self.overstrike, |key| key.0);
        self.alt = typing.alt.unwrap_or(self.alt);
        self.dead_key = typing.dead_key.unwrap_or(self.dead_key);
        self.search = typing.search.unwrap_or(self.search);
    }

    pub(super) fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// The keys that replace an action's own, if this keymap rebinds it. There may be none.
    pub fn keys_for(&self, action: &str) -> Option<&[Key]> {
        self.actions.get(action).map(Vec::as_slice)
    }

    /// The keys after the leader that replace an action's own sequence, if this keymap rebinds it.
    pub fn leader_sequence_for(&self, action: &str) -> Option<&[Key]> {
        self.leader.get(action).map(Vec::as_slice)
    }

    /// The rows of the keyboard from the top. A keymap of mnemonics alone has none.
    pub fn keyboard(&self) -> Vec<Vec<KeyCap>> {
        let glyph = |key: char| match self.prefixed.get(&key) {
            Some(text) => text.chars().next(),
            None => self.direct.contains_key(&key).then_some(key),
        };
        let cap = |&(key, shifted_key): &(char, char)| KeyCap {
            key,
            shifted_key,
            glyph: glyph(key),
            shifted_glyph: glyph(shifted_key),
        };
        self.rows.iter().map(|row| row.iter().map(cap).collect()).collect()
    }

    /// The keymap's own mnemonics, or else the standard ones.
    pub fn spelling(&self) -> &Spelling {
        if self.own_spelling.is_empty() { &STANDARD_SPELLING } else { &self.own_spelling }
    }

    /// The mnemonics that typed and pasted text is read by, if any are in force.
    pub fn mnemonics(&self) -> Option<&Spelling> {
        (self.borrows_mnemonics || !self.own_spelling.is_empty()).then(|| self.spelling())
    }

    /// For an editor that keeps mnemonics as they were typed, and reads them when the line is entered.
    pub fn without_mnemonics(&self) -> Keymap {
        Keymap { own_spelling: Spelling::default(), borrows_mnemonics: false, ..self.clone() }
    }

    pub(super) fn lend_mnemonics(&mut self, is_needed: bool) {
        self.borrows_mnemonics = is_needed;
    }

    pub(super) fn overstruck(&self, first: char, second: char) -> Option<&str> {
        self.overstrikes.get(&[first.min(second), first.max(second)]).map(String::as_str)
    }

    /// The keys that type a character, as help shows them: `` ` r``, `$R`, `O Backspace M`.
    pub fn how_to_type(&self, character: char) -> Option<String> {
        let keys = self.keys_to_type(character)?;
        let is_mnemonic = self.stroke(character).is_none() && self.overstrike_keys(character).is_none();
        let names: Vec<String> = keys.iter().map(Key::to_string).collect();
        Some(names.join(if is_mnemonic { "" } else { " " }))
    }

    pub(super) fn keys_to_type(&self, character: char) -> Option<Vec<Key>> {
        self.stroke(character).or_else(|| self.overstrike_keys(character)).or_else(|| {
            let spelled = self.mnemonics()?.spell(character.encode_utf8(&mut [0; 4]));
            Some(spelled.chars().map(Key::from).collect())
        })
    }

    /// One key, with the prefix if it needs one.
    fn stroke(&self, character: char) -> Option<Vec<Key>> {
        let gives = |text: &String| text.chars().eq([character]);
        let is_prefix = |key: char| self.prefix == Some(key.into());
        let is_taken = is_prefix(character)
            || self.direct.contains_key(&character)
            || self.mnemonics().is_some_and(|spelling| spelling.starts_with(character));
        if character.is_ascii() && !is_taken {
            return Some(vec![character.into()]);
        }
        if let Some((&key, _)) = self.direct.iter().find(|(key, text)| gives(text) && !is_prefix(**key)) {
            return Some(vec![key.into()]);
        }
        let prefix = self.prefix?;
        let keys = self.prefixed.iter().filter(|(_, text)| gives(text)).map(|(&key, _)| key);
        match keys.min_by_key(|&key| is_prefix(key) && self.search) {
            Some(key) if is_prefix(key) && self.search => Some(vec![prefix; 3]),
            Some(key) => Some(vec![prefix, key.into()]),
            None if is_prefix(character) => Some(vec![prefix, ' '.into()]),
            None if self.direct.contains_key(&character) && !self.prefixed.contains_key(&character) => {
                Some(vec![prefix, character.into()])
            }
            None => None,
        }
    }

    fn overstrike_keys(&self, character: char) -> Option<Vec<Key>> {
        let (&[first, second], _) = self.overstrikes.iter().find(|(_, text)| text.chars().eq([character]))?;
        Some([self.stroke(first)?, vec![self.overstrike?], self.stroke(second)?].concat())
    }
}

fn check_actions(source: &Source, file: &KeymapFile, actions: &[&str]) -> Result<(), Mistake> {
    let mut names = file.actions.keys().chain(file.leader.keys());
    match names.find(|name| !actions.is_empty() && !actions.contains(&name.get_ref().as_str())) {
        Some(name) => Err(source.place(name.span()).mistake(unknown("action", name.get_ref(), actions))),
        None => Ok(()),
    }
}
