//! A keymap file as it is written. Each value checks itself, so that a mistake has a line.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::{Spanned, Value};

use crate::config::Key;
use crate::config::file::Extending;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct KeymapFile {
    extends: Option<Spanned<String>>,
    pub typing: Typing,
    pub keyboard: Option<Keyboard>,
    pub prefixed: BTreeMap<Character, Text>,
    pub direct: BTreeMap<Character, Text>,
    pub overstrikes: BTreeMap<Pair, Text>,
    pub mnemonics: BTreeMap<Mnemonic, Meaning>,
    pub actions: BTreeMap<Spanned<String>, Alternatives>,
    pub leader: BTreeMap<Spanned<String>, Sequence>,
}

impl Extending for KeymapFile {
    fn extends(&self) -> Option<&Spanned<String>> {
        self.extends.as_ref()
    }
}

/// The `[typing]` table, of a keymap or of `config.toml`. What is absent stays as it was.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Typing {
    pub(super) prefix: Option<KeyOrNone>,
    pub(super) sticky: Option<KeyOrNone>,
    pub(super) overstrike: Option<KeyOrNone>,
    pub(super) alt: Option<bool>,
    pub(super) dead_key: Option<bool>,
    pub(super) search: Option<bool>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct KeyOrNone(pub Option<Key>);

impl TryFrom<String> for KeyOrNone {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        if text.eq_ignore_ascii_case("none") {
            Ok(KeyOrNone(None))
        } else {
            Ok(KeyOrNone(Some(text.parse()?)))
        }
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub struct Character(pub char);

impl TryFrom<String> for Character {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
            .map(Character)
            .map_err(|_| format!("`{text}` must be the one character that a key types"))
    }
}

/// What a key types. Empty text takes an inherited entry away.
#[derive(Deserialize)]
#[serde(try_from = "String")]
pub struct Text(pub String);

impl TryFrom<String> for Text {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        if text.contains(char::is_control) {
            Err("a key cannot type a control character")
        } else {
            Ok(Text(text))
        }
    }
}

/// The two characters of an overstrike, in code order.
#[derive(PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub struct Pair(pub [char; 2]);

impl TryFrom<String> for Pair {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        match text.chars().collect::<Vec<char>>()[..] {
            [first, second] => Ok(Pair([first.min(second), first.max(second)])),
            _ => Err(format!("the overstrike `{text}` must be two characters")),
        }
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub struct Mnemonic(pub String);

impl TryFrom<String> for Mnemonic {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let is_name = |name: &str| (1..=8).contains(&name.len()) && !name.contains(['{', '}']);
        let is_well_formed = text.strip_prefix('$').map_or(text.len() == 1, is_name);
        if is_well_formed && text.bytes().all(|byte| byte.is_ascii_graphic()) {
            Ok(Mnemonic(text))
        } else {
            Err(format!("the mnemonic `{text}` must be one ASCII character, or $ and up to 8 without braces"))
        }
    }
}

/// What a mnemonic stands for. `None` takes an inherited one away.
#[derive(Deserialize)]
#[serde(try_from = "Text")]
pub struct Meaning(pub Option<char>);

impl TryFrom<Text> for Meaning {
    type Error = String;

    fn try_from(Text(text): Text) -> Result<Self, String> {
        match text.parse() {
            Ok(character) => Ok(Meaning(Some(character))),
            Err(_) if text.is_empty() => Ok(Meaning(None)),
            Err(_) => Err(format!("a mnemonic stands for one character, not `{text}`")),
        }
    }
}

/// One key, or a list of keys that do the same.
#[derive(Deserialize)]
#[serde(try_from = "Value")]
pub struct Alternatives(pub Vec<Key>);

impl TryFrom<Value> for Alternatives {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        let key =
            |value: &Value| value.as_str().ok_or("expected a key in quotes, or a list of them")?.parse();
        let values = value.as_array().map_or(std::slice::from_ref(&value), Vec::as_slice);
        values.iter().map(key).collect::<Result<_, _>>().map(Alternatives)
    }
}

/// Keys to press in turn, with blanks between them.
#[derive(Deserialize)]
#[serde(try_from = "String")]
pub struct Sequence(pub Vec<Key>);

impl TryFrom<String> for Sequence {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let keys: Vec<Key> = text.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
        if keys.is_empty() {
            Err("a leader sequence needs at least one key".into())
        } else {
            Ok(Sequence(keys))
        }
    }
}

#[derive(Deserialize)]
#[serde(try_from = "Legends")]
pub struct Keyboard(pub Vec<Vec<(char, char)>>);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Legends {
    rows: Vec<Text>,
    shifted: Vec<Text>,
}

impl TryFrom<Legends> for Keyboard {
    type Error = &'static str;

    fn try_from(Legends { rows, shifted }: Legends) -> Result<Self, Self::Error> {
        let length = |row: &Text| row.0.chars().count();
        if !rows.iter().map(length).eq(shifted.iter().map(length)) {
            return Err("`rows` and `shifted` must have the same number of keys in each row");
        }
        let pairs =
            rows.iter().zip(&shifted).map(|(row, shifted)| row.0.chars().zip(shifted.0.chars()).collect());
        Ok(Keyboard(pairs.collect()))
    }
}
