//! What the terminal can show, by its own account and by the user's.

use std::fmt;

use serde::Deserialize;

use crate::picture::render::Protocol;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
pub enum ColourDepth {
    #[serde(rename = "none")]
    None,
    #[serde(rename = "16")]
    Basic,
    #[serde(rename = "256")]
    Indexed,
    #[serde(rename = "full")]
    Full,
}

/// What the environment says. `Config::is_ascii` and `Config::colours` have the last word.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Terminal {
    pub has_unicode: bool,
    pub colours: ColourDepth,
    /// It cannot move its cursor.
    pub is_dumb: bool,
    pub images: Protocol,
}

impl Terminal {
    pub fn detect() -> Terminal {
        Terminal::described_by(|name| std::env::var(name).ok())
    }

    pub(super) fn described_by(variable: impl Fn(&str) -> Option<String>) -> Terminal {
        let images = Protocol::detect(&variable);
        let variable =
            |name| variable(name).filter(|value| !value.is_empty()).map(|value| value.to_lowercase());
        let term = variable("TERM").unwrap_or_default();
        let is_dumb = term == "dumb";
        let is_dec =
            term.strip_prefix("vt").is_some_and(|model| model.starts_with(|c: char| c.is_ascii_digit()));
        // The Linux console decodes UTF-8, but its fonts lack most of the glyphs.
        let lacks_glyphs = is_dec || matches!(term.as_str(), "ansi" | "linux");
        // No locale at all, as in a container, says nothing against Unicode.
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(variable);
        let is_utf8 = locale.is_none_or(|locale| locale.contains("utf-8") || locale.contains("utf8"));
        let colours = if variable("NO_COLOR").is_some() || is_dumb || is_dec {
            ColourDepth::None
        } else if matches!(variable("COLORTERM").as_deref(), Some("truecolor" | "24bit"))
            || term.ends_with("-direct")
            || variable("WT_SESSION").is_some()
        {
            ColourDepth::Full
        } else if term.contains("256color") {
            ColourDepth::Indexed
        } else {
            ColourDepth::Basic
        };
        Terminal { has_unicode: is_utf8 && !lacks_glyphs, colours, is_dumb, images }
    }
}

/// An argument of `)TERMINAL`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Ascii,
    Unicode,
    /// One of CP-6's terminal types.
    Numbered(u8),
}

impl Kind {
    fn parse(word: &str) -> Option<Kind> {
        match (word, word.parse()) {
            ("ASCII", _) => Some(Kind::Ascii),
            ("UNICODE", _) => Some(Kind::Unicode),
            (_, Ok(number @ (1..=5 | 13 | 14))) => Some(Kind::Numbered(number)),
            _ => None,
        }
    }

    pub fn is_ascii(self) -> bool {
        matches!(self, Kind::Ascii | Kind::Numbered(2..=5))
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Kind::Ascii => f.write_str("ASCII"),
            Kind::Unicode => f.write_str("UNICODE"),
            Kind::Numbered(number) => number.fmt(f),
        }
    }
}

/// What `)TERMINAL` has been told, which outlasts a reload.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Declared {
    pub input: Option<Kind>,
    pub output: Option<Kind>,
}

impl Declared {
    pub fn command(&mut self, arguments: &str, starts_in_ascii: bool) -> Result<String, String> {
        const USAGE: &str = "INCORRECT COMMAND: )TERMINAL [INPUT|OUTPUT] [ASCII|UNICODE|1|2|3|4|5|13|14]";
        let arguments = arguments.to_uppercase();
        let words: Vec<&str> = arguments.split_whitespace().collect();
        let (sides, rest) = match words.as_slice() {
            ["INPUT", rest @ ..] => (vec![&mut self.input], rest),
            ["OUTPUT", rest @ ..] => (vec![&mut self.output], rest),
            rest => (vec![&mut self.output, &mut self.input], rest),
        };
        let old = sides[0].unwrap_or(if starts_in_ascii { Kind::Ascii } else { Kind::Unicode });
        match rest {
            [] => Ok(format!("IS {old}")),
            [word] => {
                let kind = Kind::parse(word).ok_or(USAGE)?;
                sides.into_iter().for_each(|side| *side = Some(kind));
                Ok(format!("WAS {old}"))
            }
            _ => Err(USAGE.into()),
        }
    }
}

/// `)TERMINAL` for piped input and output, which start as CP-6's type 1.
pub struct PipedTerminal(Declared);

impl Default for PipedTerminal {
    fn default() -> PipedTerminal {
        PipedTerminal(Declared { input: Some(Kind::Numbered(1)), output: Some(Kind::Numbered(1)) })
    }
}

impl PipedTerminal {
    pub fn command(&mut self, arguments: &str) -> Result<String, String> {
        self.0.command(arguments, false)
    }

    pub fn read(&self, line: &str) -> String {
        spelling_of(self.0.input).map_or_else(|| line.into(), |spelling| spelling.read(line))
    }

    /// `None` if the text goes out as it is.
    pub fn spell(&self, text: &str) -> Option<String> {
        spelling_of(self.0.output).map(|spelling| spelling.spell_output(text))
    }
}

fn spelling_of(kind: Option<Kind>) -> Option<&'static super::Spelling> {
    match kind.filter(|kind| kind.is_ascii())? {
        Kind::Numbered(_) => Some(&super::keymap::CP6_SPELLING),
        _ => Some(&super::keymap::STANDARD_SPELLING),
    }
}
