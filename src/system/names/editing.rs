//! CP-6's functions for editing text. Each takes one list of arguments.

use std::cmp::Ordering;
use std::ops::{Range, RangeInclusive};

use foldhash::HashMap;

use super::arguments::{Text, line_text, text_vector, vector_of_texts};
use super::codes::alphabet;
use crate::array::Value;
use crate::machine::{Machine, Outcome, SystemName, Use};
use crate::runtime::{Error, ErrorKind, Result, interrupt, memory};

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕TIX",
        "Token index",
        "The start and length of each token. R is a text, its separators, and perhaps the characters that are tokens by themselves and the pairs that quote.",
        &[("⎕TIX 'A+(B C)' ' ' '+' '()'", "1 1\n2 1\n3 5")],
        Use::Monadic(token_index),
    ),
    SystemName::new(
        "⎕TLEX",
        "Token lexemes",
        "The tokens that ⎕TIX finds, as a vector of vectors.",
        &[("≢¨⎕TLEX 'ONE,TWO  THREE' ' ' ','", "3 1 3 5")],
        Use::Monadic(|_, list| {
            let (text, tokens) = tokens(list, "⎕TLEX")?;
            vector_of_texts(tokens.into_iter().map(|bytes| &text[bytes])).map(Outcome::from)
        }),
    ),
    SystemName::new(
        "⎕SSS",
        "Substring search",
        "Where a string occurs, without overlaps. R is a text, the string, and perhaps the first and last index to search.",
        &[("⎕SSS 'ABABAB' 'AB' 2", "3 5")],
        Use::Monadic(search),
    ),
    SystemName::new(
        "⎕SSR",
        "Search and replace",
        "A text with a string replaced. R is the text, the string, its replacement, and perhaps the first and last index to search.",
        &[("⎕SSR 'A-B-C' '-' ', '", "A, B, C")],
        Use::Monadic(replace_all),
    ),
    SystemName::new(
        "⎕SRP",
        "Substring replace",
        "A text with one part replaced. R is the text, the replacement, and the first and last index of the part.",
        &[("⎕SRP 'A BIG CAT' 'SMALL' 3 5", "A SMALL CAT")],
        Use::Monadic(replace_part),
    ),
    SystemName::new(
        "⎕SCP",
        "String compare",
        "For the two texts in R: 0 if they are equal, or else 1 or 2 for the one that comes first in the order of ⎕AV. Then the index at which they differ, or ¯1 if one ends first.",
        &[("⎕SCP ('CAT';'COT')", "1 2")],
        Use::Monadic(compare),
    ),
];

/// The items of a list. A wrong number of them is an error of this kind.
fn arguments(list: &Value, name: &str, counts: RangeInclusive<usize>, kind: ErrorKind) -> Result<Vec<Value>> {
    if list.rank() == 1 && counts.contains(&list.len()) {
        return Ok(list.items().collect());
    }
    let (least, most) = counts.into_inner();
    let wanted = if least == most { least.to_string() } else { format!("{least} to {most}") };
    Err(Error::new(kind, format!("{name} takes a list of {wanted} items, not {}", list.describe())))
}

fn string(value: &Value) -> Result<String> {
    line_text(value, "each text in the list").map_err(|error| Error::domain(error.cause()))
}

/// The bytes from a first index through a last. Those that are left out are the ends of the text.
fn part(machine: &Machine, text: &str, indices: &[Value]) -> Result<Range<usize>> {
    let (origin, mut bytes) = (machine.settings().origin()?, 0..text.len());
    for (is_last, index) in [false, true].into_iter().zip(indices) {
        let index = index.to_integer("an index")?;
        let offset = usize::try_from(index.saturating_sub(origin)).ok();
        let (at, character) = offset.and_then(|offset| text.char_indices().nth(offset)).ok_or_else(|| {
            let (index, length) = (Value::Int(index).describe(), text.chars().count());
            Error::index(format!("index {index} is outside a text of length {length}"))
        })?;
        if is_last { bytes.end = at + character.len_utf8() } else { bytes.start = at }
    }
    Ok(bytes)
}

/// The bytes of each occurrence within a part of a text. An empty string occurs nowhere.
fn occurrences<'a>(text: &'a str, part: Range<usize>, wanted: &'a str) -> impl Iterator<Item = Range<usize>> {
    let found =
        text.get(part.clone()).unwrap_or_default().match_indices(wanted).take_while(|_| !wanted.is_empty());
    found.map(move |(at, _)| part.start + at..part.start + at + wanted.len())
}

/// The index of the start of each run of bytes, and after each its length if that is wanted.
fn indices(
    machine: &Machine,
    text: &str,
    runs: impl Iterator<Item = Range<usize>>,
    has_lengths: bool,
) -> Result<Vec<i64>> {
    let (mut numbers, mut counted, mut index) = (Vec::new(), 0, machine.settings().origin()?);
    for (turn, bytes) in runs.enumerate() {
        interrupt::poll_at(turn)?;
        memory::reserve(&mut numbers, 2)?;
        index += text[counted..bytes.start].chars().count() as i64;
        counted = bytes.start;
        numbers.push(index);
        numbers.extend(has_lengths.then(|| text[bytes].chars().count() as i64));
    }
    Ok(numbers)
}

fn search(machine: &mut Machine, list: &Value) -> Result<Outcome> {
    let items = arguments(list, "⎕SSS", 2..=4, ErrorKind::Domain)?;
    let (text, wanted) = (string(&items[0])?, string(&items[1])?);
    let found = occurrences(&text, part(machine, &text, &items[2..])?, &wanted);
    Value::vector(indices(machine, &text, found, false)?).map(Outcome::from)
}

fn replace_all(machine: &mut Machine, list: &Value) -> Result<Outcome> {
    let items = arguments(list, "⎕SSR", 3..=5, ErrorKind::Domain)?;
    let (text, wanted, new) = (string(&items[0])?, string(&items[1])?, string(&items[2])?);
    let (mut changed, mut copied) = (Text::default(), 0);
    for (turn, bytes) in occurrences(&text, part(machine, &text, &items[3..])?, &wanted).enumerate() {
        interrupt::poll_at(turn)?;
        changed.push(&text[copied..bytes.start])?;
        changed.push(&new)?;
        copied = bytes.end;
    }
    changed.push(&text[copied..])?;
    changed.into_vector().map(Outcome::from)
}

fn replace_part(machine: &mut Machine, list: &Value) -> Result<Outcome> {
    let items = arguments(list, "⎕SRP", 4..=4, ErrorKind::Domain)?;
    if items[2..].iter().any(|index| index.len() != 1) {
        return Err(Error::domain("each index for ⎕SRP must be one number"));
    }
    let (mut text, new) = (string(&items[0])?, string(&items[1])?);
    let bytes = part(machine, &text, &items[2..])?;
    if bytes.is_empty() {
        return Err(Error::index("the first index is beyond the last"));
    }
    text.replace_range(bytes, &new);
    text_vector(&text).map(Outcome::from)
}

fn compare(machine: &mut Machine, list: &Value) -> Result<Outcome> {
    let items = arguments(list, "⎕SCP", 2..=2, ErrorKind::Domain)?;
    let (left, right, alphabet) = (string(&items[0])?, string(&items[1])?, alphabet(machine));
    let mut pairs = (machine.settings().origin()?..).zip(left.chars().zip(right.chars()));
    let (order, index) = match pairs.find(|(_, (one, other))| one != other) {
        Some((index, (one, other))) => ((alphabet.rank(one), one).cmp(&(alphabet.rank(other), other)), index),
        None => (left.len().cmp(&right.len()), -1),
    };
    let first = match order {
        Ordering::Equal => 0,
        Ordering::Less => 1,
        Ordering::Greater => 2,
    };
    Ok(Value::integers([first, index]).into())
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Separator,
    Token,
    /// With the character that closes it.
    Opener(char),
    Closer,
}

fn roles(separators: &str, singles: &str, pairs: &str) -> Result<HashMap<char, Role>> {
    let pairs: Vec<char> = pairs.chars().collect();
    let (pairs, []) = pairs.as_chunks() else {
        return Err(Error::length("the quoting characters must be in pairs"));
    };
    let quotes = pairs.iter().flat_map(|&[opener, closer]| {
        std::iter::once((opener, Role::Opener(closer)))
            .chain((opener != closer).then_some((closer, Role::Closer)))
    });
    let mut roles: HashMap<char, Role> = separators.chars().map(|mark| (mark, Role::Separator)).collect();
    for (mark, role) in singles.chars().map(|mark| (mark, Role::Token)).chain(quotes) {
        if roles.insert(mark, role).is_some() {
            return Err(Error::domain(format!(
                "{} is given more than one role",
                Value::Char(mark).describe()
            )));
        }
    }
    Ok(roles)
}

/// The text, and the bytes of each token in it.
fn tokens(list: &Value, name: &str) -> Result<(String, Vec<Range<usize>>)> {
    let mut texts: [String; 4] = Default::default();
    for (text, item) in texts.iter_mut().zip(arguments(list, name, 2..=4, ErrorKind::Length)?) {
        *text = line_text(&item, "each text in the list")?;
    }
    let [text, separators, singles, pairs] = texts;
    let (roles, mut tokens) = (roles(&separators, &singles, &pairs)?, Vec::new());
    let mut rest = text.char_indices().peekable();
    while let Some((start, mark)) = rest.next() {
        let unmatched =
            || Error::domain(format!("{} has no partner in the text", Value::Char(mark).describe()));
        match roles.get(&mark) {
            Some(Role::Separator) => continue,
            Some(Role::Token) => {}
            Some(Role::Closer) => return Err(unmatched()),
            Some(&Role::Opener(closer)) => loop {
                rest.find(|&(_, next)| next == closer).ok_or_else(unmatched)?;
                if rest.next_if(|&(_, next)| next == closer && closer == mark).is_none() {
                    break;
                }
            },
            None => while rest.next_if(|(_, next)| !roles.contains_key(next)).is_some() {},
        }
        interrupt::poll_at(tokens.len())?;
        memory::reserve(&mut tokens, 1)?;
        tokens.push(start..rest.peek().map_or(text.len(), |&(next, _)| next));
    }
    Ok((text, tokens))
}

fn token_index(machine: &mut Machine, list: &Value) -> Result<Outcome> {
    let (text, tokens) = tokens(list, "⎕TIX")?;
    Value::new(&[tokens.len(), 2], indices(machine, &text, tokens.into_iter(), true)?).map(Outcome::from)
}
