//! How commands name a saved workspace.

use std::fmt;

use super::cipher::Password;
use super::tape;
use crate::dialect::commands::Naming;
use crate::runtime::{Error, ErrorKind, Result};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Id {
    pub place: Place,
    /// A name or a path. Empty if it was left out.
    pub name: String,
    pub password: Option<Password>,
    /// A password was written, if only an empty one.
    pub states_password: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Place {
    #[default]
    Own,
    Library(u32),
    Account(String),
    Tape(tape::Position),
}

/// The next word, whether it was in quotes, and the rest.
fn next_word(text: &str) -> (&str, bool, &str) {
    let text = text.trim_start();
    match text.chars().next() {
        Some(quote @ ('\'' | '"')) => {
            let (word, rest) = text[1..].split_once(quote).unwrap_or((&text[1..], ""));
            (word, true, rest)
        }
        _ => {
            text.split_once(char::is_whitespace).map_or((text, false, ""), |(word, rest)| (word, false, rest))
        }
    }
}

/// Whether a name is a file's, and so means what it says in every dialect.
pub fn is_path(name: &str) -> bool {
    let lower = name.to_lowercase();
    name.contains(std::path::is_separator)
        || [".qws", ".bak", ".apl", ".atf"].iter().any(|end| lower.ends_with(end))
}

impl Id {
    pub fn named(name: &str) -> Id {
        Id { name: name.into(), ..Id::default() }
    }

    /// Reads an identifier from the start of a command's arguments, and gives what follows it.
    pub fn parse(naming: Naming, arguments: &str) -> Result<(Id, &str)> {
        let (mut id, (mut word, mut is_quoted, mut rest)) = (Id::default(), next_word(arguments));
        let is_number = !is_quoted && !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
        if is_number && (naming == Naming::Tape || !rest.trim().is_empty()) {
            let too_large = |_| Error::new(ErrorKind::BadCommand, format!("the number {word} is too large"));
            let number = word.parse().map_err(too_large)?;
            id.place = if naming == Naming::Tape {
                Place::Tape(tape::Position::of(number)?)
            } else {
                Place::Library(number)
            };
            (word, is_quoted, rest) = next_word(rest);
        }
        // APLX marks a path as the client's or the server's.
        let word = if is_quoted { word } else { word.trim_start_matches(['↑', '↓']) };
        let (mut name, mut password) = match word.rsplit_once(':') {
            _ if is_quoted => (word, None),
            _ if naming == Naming::Accounts && !is_path(word) && !word.starts_with(':') => {
                let mut parts = word.splitn(3, '.');
                let name = parts.next().unwrap_or_default();
                if let Some(account) = parts.next().filter(|account| !account.is_empty()) {
                    id.place = Place::Account(account.into());
                }
                (name, parts.next())
            }
            Some((name, password)) if !password.contains(std::path::is_separator) => (name, Some(password)),
            _ => (word, None),
        };
        if let (None, (next, false, after)) = (password, next_word(rest))
            && let Some(separate) = next.strip_prefix(':')
        {
            (password, rest) = (Some(separate), after);
        }
        if matches!(id.place, Place::Tape(_)) {
            let first =
                |text: &str, count: usize| text.char_indices().nth(count).map_or(text.len(), |(at, _)| at);
            (name, password) = (&name[..first(name, 11)], password.map(|it| &it[..first(it, 8)]));
        }
        id.name = name.strip_suffix(".qws").filter(|stem| !is_path(stem)).unwrap_or(name).into();
        (id.password, id.states_password) = (password.and_then(Password::new), password.is_some());
        Ok((id, rest.trim()))
    }
}

/// Never the password.
impl fmt::Display for Id {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = &self.name;
        match &self.place {
            Place::Own => write!(formatter, "{name}"),
            Place::Library(number) => write!(formatter, "{number} {name}"),
            Place::Account(account) => write!(formatter, "{name}.{account}"),
            Place::Tape(position) => formatter.write_str(format!("{position} {name}").trim_end()),
        }
    }
}
