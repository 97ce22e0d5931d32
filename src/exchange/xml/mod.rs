//! XML, as a matrix with a row for each element: its depth, name, data, attributes and type.

mod read;
mod write;

use std::borrow::Cow;

pub use read::read;
pub use write::write;

use super::encoding::{self, Encoding};
use super::options::Options;
use crate::runtime::Result;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Whitespace {
    /// None at the ends, and one blank for each run inside.
    Strip,
    Trim,
    Preserve,
}

pub struct Rules {
    whitespace: Whitespace,
    keeps_markup: bool,
    /// What stands for an unknown entity. Without it, an escape and its name do.
    replacement: Option<char>,
}

impl Rules {
    pub const OPTIONS: [&str; 3] = ["whitespace", "markup", "unknown-entity"];

    pub fn of(options: &Options, missing: char) -> Result<Rules> {
        let whitespace = options.choice("whitespace", &["strip", "trim", "preserve"])?.unwrap_or(0);
        Ok(Rules {
            whitespace: [Whitespace::Strip, Whitespace::Trim, Whitespace::Preserve][whitespace],
            keeps_markup: options.choice("markup", &["strip", "preserve"])? == Some(1),
            replacement: (options.choice("unknown-entity", &["replace", "preserve"])? != Some(1))
                .then_some(missing),
        })
    }

    /// The treatment inside an element with this attribute, if the attribute decides it.
    fn whitespace_for(&self, attribute: &str, value: &str) -> Option<Whitespace> {
        (attribute == "xml:space").then_some(if value == "preserve" {
            Whitespace::Preserve
        } else {
            self.whitespace
        })
    }
}

const BLANKS: [char; 4] = [' ', '\t', '\r', '\n'];

impl Whitespace {
    fn apply(self, text: &str) -> Cow<'_, str> {
        match self {
            Whitespace::Preserve => text.into(),
            Whitespace::Trim => text.trim_matches(BLANKS).into(),
            Whitespace::Strip => {
                text.split(BLANKS).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ").into()
            }
        }
    }
}

fn is_name(text: &str) -> bool {
    let is_start = |it: char| it.is_ascii_alphabetic() || "_:".contains(it) || it > '¿' && it.is_alphabetic();
    let is_part = |it: char| {
        is_start(it)
            || it.is_ascii_digit()
            || "-.·".contains(it)
            || it > '÷' && !it.is_whitespace() && !('\u{2000}'..'\u{3001}').contains(&it)
    };
    text.starts_with(is_start) && text.chars().all(is_part)
}

/// A file's text, in the encoding that its first line declares unless the bytes show another.
pub fn decode(bytes: Vec<u8>, given: Option<Encoding>) -> Result<String> {
    let declared = || {
        let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
        let (_, rest) = start.strip_prefix("<?xml")?.split("?>").next()?.split_once("encoding")?;
        Encoding::named(rest.split(['"', '\'']).nth(1)?).ok()
    };
    // An editor saves in its own encoding whatever is declared, and UTF-8 never comes about by chance.
    let declared = declared().filter(|it| !it.name().starts_with("UTF") && str::from_utf8(&bytes).is_err());
    Ok(encoding::decode(bytes, given.or(declared))?.0)
}
