//! `⎕SS`: searching text for strings or regular expressions, and replacing them.

mod matches;
mod pcre;

use std::ops::Range;

use matches::{Advance, Matches, Pattern};
use pcre::{LineEnd, Syntax};

use super::arguments::{Text, line_text, text_vector, vector_of_texts};
use crate::array::Value;
use crate::machine::{Machine, Outcome, SystemName, Use};
use crate::runtime::{Error, Result, memory};

pub const NAMES: &[SystemName] = &[SystemName::new(
    "⎕SS",
    "String search",
    "R is a text, one or more patterns, and perhaps their replacements. It gives the places of the matches, or the changed text. L is a kind: 0 strings, 1 regular expressions, with their lengths, or 2 the texts of their groups. A sum of flags may follow: 1 any case, 2 first only, 4 overlap, 8 every pattern at each place, 16 ^ and $ at each line, 32 a dot takes line ends, and 64, 128 or 256 for lines that end only in CR, LF or both. In the replacement of a regular expression, \\0 to \\9 are its groups.",
    &[
        ("⎕SS 'BANANA' 'ANA'", "2 4"),
        ("⎕SS 'A CAT' 'CAT' 'DOG'", "A DOG"),
        ("1 ⎕SS '3 BY 45' '(\\d+) BY (\\d+)' '\\2×\\1'", "45×3"),
    ],
    Use::Ambivalent(|machine, options, list| search(machine, options, list).map(Outcome::from)),
)];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Strings,
    Expressions,
    Groups,
}

struct Options {
    kind: Kind,
    is_first_only: bool,
    advance: Advance,
    syntax: Syntax,
}

impl Options {
    fn of(given: Option<&Value>) -> Result<Options> {
        let numbers = given.map_or(Ok(vec![0, 4]), |given| given.to_integers("the left argument of ⎕SS"))?;
        let (kind, flags) = match numbers[..] {
            [kind] => (kind, 0),
            [kind, flags @ 0..512] => (kind, flags),
            [_, _] => return Err(Error::domain("the flags of ⎕SS add up to at most 511")),
            _ => return Err(Error::length("the left argument of ⎕SS is a kind, and perhaps flags")),
        };
        let kind = match kind {
            0 => Kind::Strings,
            1 => Kind::Expressions,
            2 => Kind::Groups,
            _ => return Err(Error::domain("the kind of search must be 0, 1 or 2")),
        };
        let has = |flag: i64| flags & flag != 0;
        let line_end = match flags / 64 {
            1 => LineEnd::Return,
            2 => LineEnd::Feed,
            3 | 4 => LineEnd::Both,
            _ => LineEnd::Any,
        };
        let advance = match (has(8), has(4)) {
            (true, _) => Advance::NextPattern,
            (_, true) => Advance::OneCharacter,
            _ => Advance::PastMatch,
        };
        let syntax = Syntax { ignores_case: has(1), is_multiline: has(16), dot_takes_all: has(32), line_end };
        Ok(Options { kind, is_first_only: has(2), advance, syntax })
    }
}

/// One string, or a vector of them.
fn strings(value: &Value, role: &str) -> Result<Vec<String>> {
    match value.depth() {
        0 | 1 => Ok(vec![line_text(value, role)?]),
        _ => super::codes::mapped(value.items(), |item| line_text(&item, role)),
    }
}

fn search(machine: &Machine, options: Option<&Value>, list: &Value) -> Result<Value> {
    let mut options = Options::of(options)?;
    if list.rank() != 1 {
        return Err(Error::rank(format!("⎕SS takes a vector, not {}", list.describe())));
    }
    if !(2..=3).contains(&list.len()) {
        return Err(Error::length(format!("⎕SS takes 2 or 3 items, not {}", list.len())));
    }
    let text = line_text(&list.item(0), "the text for ⎕SS")?;
    let compile = |source: String| match options.kind {
        Kind::Strings => Pattern::literal(source, options.syntax, text.len()),
        _ => Pattern::expression(&source, options.syntax, text.len()),
    };
    let patterns: Vec<Pattern> =
        strings(&list.item(1), "a pattern")?.into_iter().map(compile).collect::<Result<_>>()?;
    if list.len() == 3 {
        options.advance = Advance::PastMatch;
    }
    let matches = Matches::new(&text, &patterns, options.advance, options.is_first_only)?;
    match options.kind {
        Kind::Groups if list.len() == 3 => Err(Error::domain("a search of kind 2 cannot replace")),
        Kind::Groups => extract(matches),
        kind if list.len() == 3 => replace(matches, &strings(&list.item(2), "a replacement")?, kind),
        kind => locate(matches, machine.settings().origin()?, kind),
    }
}

fn locate(mut matches: Matches<'_>, origin: i64, kind: Kind) -> Result<Value> {
    let (text, has_lengths, has_numbers) = (matches.text, kind != Kind::Strings, matches.patterns.len() != 1);
    let length = |bytes: Range<usize>| text[bytes].chars().count() as i64;
    let (mut numbers, mut counted, mut place) = (Vec::new(), 0, origin);
    while let Some((pattern, bytes)) = matches.advance()? {
        place += length(counted..bytes.start);
        counted = bytes.start;
        memory::reserve(&mut numbers, 3)?;
        numbers.push(place);
        numbers.extend(has_lengths.then(|| length(bytes)));
        numbers.extend(has_numbers.then_some(origin + pattern as i64));
    }
    match 1 + usize::from(has_lengths) + usize::from(has_numbers) {
        1 => Value::vector(numbers),
        width => Value::new(&[numbers.len() / width, width], numbers),
    }
}

fn extract(mut matches: Matches<'_>) -> Result<Value> {
    let mut found = Vec::new();
    while let Some((pattern, bytes)) = matches.advance()? {
        memory::reserve(&mut found, 1)?;
        found.push(vector_of_texts(matches.groups(pattern, bytes)?.into_iter())?);
    }
    Value::like(&Value::vector(vec![text_vector("")?])?.enclose()?, &[found.len()], found)
}

fn replace(mut matches: Matches<'_>, replacements: &[String], kind: Kind) -> Result<Value> {
    if replacements.len() != 1 && replacements.len() != matches.patterns.len() {
        let (given, wanted) = (replacements.len(), matches.patterns.len());
        return Err(Error::length(format!("there are {given} replacements for {wanted} patterns")));
    }
    let (text, mut changed, mut copied) = (matches.text, Text::default(), 0);
    while let Some((pattern, bytes)) = matches.advance()? {
        changed.push(&text[copied..bytes.start])?;
        copied = bytes.end;
        let mut rest = &replacements[pattern % replacements.len()][..];
        if kind == Kind::Expressions && rest.contains('\\') {
            let groups = matches.groups(pattern, bytes)?;
            while let Some((before, after)) = rest.split_once('\\') {
                let (inserted, used) = match after.bytes().next() {
                    Some(digit @ b'0'..=b'9') => {
                        (groups.get(usize::from(digit - b'0')).copied().unwrap_or(""), 1)
                    }
                    next => ("\\", usize::from(next == Some(b'\\'))),
                };
                changed.push(before)?;
                changed.push(inserted)?;
                rest = &after[used..];
            }
        }
        changed.push(rest)?;
    }
    changed.push(&text[copied..])?;
    changed.into_vector()
}
