//! The matches of several patterns in a text, in order.

use std::ops::Range;

use fancy_regex::{Regex, RegexBuilder};

use super::pcre::{self, Syntax};
use crate::runtime::memory::Charge;
use crate::runtime::{Error, Result, interrupt, memory};

/// A search may backtrack this often, and a few times more for each byte of the text.
const BACKTRACKS: usize = 1_000_000;
const BACKTRACKS_PER_BYTE: usize = 32;

/// About what a compiled expression holds, apart from what grows with its text.
const EXPRESSION_BYTES: usize = 16 << 10;

pub enum Pattern {
    Literal(String),
    Expression { regex: Box<Regex>, _charge: Charge },
}

fn failed(error: fancy_regex::Error) -> Error {
    let words = error.to_string().replace('\n', " ").to_lowercase();
    match error {
        fancy_regex::Error::RuntimeError(_) => Error::domain("the pattern needs too much backtracking"),
        fancy_regex::Error::ParseError(_, fault) => {
            Error::domain(format!("the pattern is wrong: {}", fault.to_string().to_lowercase()))
        }
        _ => Error::domain(format!("the pattern is wrong: {words}")),
    }
}

impl Pattern {
    pub fn literal(source: String, syntax: Syntax, text_bytes: usize) -> Result<Pattern> {
        if syntax.ignores_case && !source.is_empty() {
            return Pattern::expression(&fancy_regex::escape(&source), syntax, text_bytes);
        }
        Ok(Pattern::Literal(source))
    }

    pub fn expression(source: &str, syntax: Syntax, text_bytes: usize) -> Result<Pattern> {
        let bytes = EXPRESSION_BYTES + source.len().saturating_mul(256);
        memory::check(bytes)?;
        interrupt::poll()?;
        let limit = BACKTRACKS + text_bytes.saturating_mul(BACKTRACKS_PER_BYTE);
        let regex = RegexBuilder::new(&pcre::translate(source, syntax)).backtrack_limit(limit).build();
        Ok(Pattern::Expression { regex: Box::new(regex.map_err(failed)?), _charge: Charge::new(bytes) })
    }

    /// An empty string is found nowhere.
    fn find(&self, text: &str, from: usize) -> Result<Option<Range<usize>>> {
        match self {
            _ if from > text.len() => Ok(None),
            Pattern::Literal(wanted) if wanted.is_empty() => Ok(None),
            Pattern::Literal(wanted) => {
                Ok(text[from..].find(wanted).map(|at| from + at..from + at + wanted.len()))
            }
            Pattern::Expression { regex, .. } => {
                interrupt::poll()?;
                let found = regex.find_from_pos(text, from).map_err(failed)?;
                // `\K` in a look-behind can move the start back.
                Ok(found.map(|found| found.start().max(from)..found.end().max(from)))
            }
        }
    }
}

/// Where the search goes on after a match.
#[derive(Clone, Copy)]
pub enum Advance {
    PastMatch,
    OneCharacter,
    /// At the same place, with the patterns after this one.
    NextPattern,
}

pub struct Matches<'a> {
    pub text: &'a str,
    pub patterns: &'a [Pattern],
    /// The next match of each pattern, which is kept so that each goes through the text once.
    next: Vec<Option<Range<usize>>>,
    advance: Advance,
    is_first_only: bool,
    first: Option<usize>,
    turn: usize,
}

impl<'a> Matches<'a> {
    pub fn new(
        text: &'a str,
        patterns: &'a [Pattern],
        advance: Advance,
        is_first_only: bool,
    ) -> Result<Matches<'a>> {
        let next = patterns.iter().map(|pattern| pattern.find(text, 0)).collect::<Result<_>>()?;
        Ok(Matches { text, patterns, next, advance, is_first_only, first: None, turn: 0 })
    }

    /// The number of the pattern that matches next, and the bytes that it matches.
    pub fn advance(&mut self) -> Result<Option<(usize, Range<usize>)>> {
        let candidates =
            self.next.iter().enumerate().filter_map(|(number, bytes)| Some((number, bytes.clone()?)));
        let Some((number, bytes)) = candidates.min_by_key(|(_, bytes)| bytes.start) else { return Ok(None) };
        if self.is_first_only && bytes.start > *self.first.get_or_insert(bytes.start) {
            return Ok(None);
        }
        let stepped = bytes.start + self.text[bytes.start..].chars().next().map_or(1, char::len_utf8);
        let (from, affected) = match self.advance {
            Advance::PastMatch => (bytes.end.max(stepped), 0..self.next.len()),
            Advance::OneCharacter => (stepped, 0..self.next.len()),
            Advance::NextPattern => (stepped, number..number + 1),
        };
        for other in affected {
            self.turn += 1;
            interrupt::poll_at(self.turn)?;
            if self.next[other].as_ref().is_some_and(|next| next.start < from) {
                self.next[other] =
                    if self.is_first_only { None } else { self.patterns[other].find(self.text, from)? };
            }
        }
        Ok(Some((number, bytes)))
    }

    /// The text of a match, and then of each of its groups.
    pub fn groups(&self, pattern: usize, bytes: Range<usize>) -> Result<Vec<&'a str>> {
        let mut groups = vec![&self.text[bytes.clone()]];
        if let Pattern::Expression { regex, .. } = &self.patterns[pattern]
            && let Some(captures) = regex.captures_from_pos(self.text, bytes.start).map_err(failed)?
        {
            groups.extend(captures.iter().skip(1).map(|group| group.map_or("", |group| group.as_str())));
        }
        Ok(groups)
    }
}
