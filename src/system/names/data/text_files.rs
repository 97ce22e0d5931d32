//! `⎕NGET` and `⎕NPUT`: a text file in one step.

use std::path::PathBuf;

use super::file_name;
use crate::array::Value;
use crate::exchange::encoding::{self, Encoding};
use crate::exchange::text::{
    characters, ending_length, joined_lines, lines, text_vector, vector_of_texts, with_endings,
};
use crate::exchange::{file, in_file};
use crate::machine::{Machine, Outcome};
use crate::runtime::{Error, Result, memory};

/// A file's name, and the number from 0 to 2 that may follow it.
fn name_and_mode(argument: &Value, meaning: &str) -> Result<(PathBuf, i64)> {
    if argument.kind().is_character() || argument.len() <= 1 {
        let name = if argument.len() == 1 { argument.first() } else { argument.clone() };
        return Ok((file_name(&name)?, 0));
    }
    match argument.item(1).as_integer().filter(|_| argument.shape() == [2]) {
        Some(mode @ 0..=2) => Ok((file_name(&argument.first())?, mode)),
        _ => Err(Error::domain(format!("a file's name can be followed only by {meaning}"))),
    }
}

fn named_encoding(name: &Value) -> Result<Option<Encoding>> {
    let text = name
        .as_text()
        .ok_or_else(|| Error::domain(format!("an encoding has a name, unlike {}", name.describe())))?;
    (!text.is_empty()).then(|| Encoding::named(&text)).transpose()
}

pub fn get(_: &mut Machine, encoding: Option<&Value>, argument: &Value) -> Result<Outcome> {
    let (path, mode) = name_and_mode(argument, "0 for text, 1 for lines or 2 for a matrix")?;
    let given = encoding.map(named_encoding).transpose()?.flatten();
    let (text, encoding) =
        encoding::decode(file::read(&path)?, given).map_err(|error| in_file(&path, error))?;
    let rest = &text.as_bytes()[text.find(['\r', '\n']).unwrap_or(text.len())..];
    let ending = match rest {
        [] => Value::zilde(),
        _ if ending_length(rest) > 1 => Value::integers([13, 10]),
        [only, ..] => Value::integers([i64::from(*only)]),
    };
    let content = match mode {
        0 => text_vector(&with_endings(&text, "\n")?)?,
        1 => vector_of_texts(lines(&text))?,
        _ => {
            let mut rows = memory::vec(lines(&text).count())?;
            rows.extend(lines(&text));
            Value::from_rows(&rows)?
        }
    };
    Value::vector(vec![content, encoding.name().as_str().into(), ending]).map(Outcome::from)
}

/// Whether this is content with its encoding and line ending, as against plain lines.
fn is_described(left: &Value) -> bool {
    let is_encoding = |name: String| {
        let is_usual = ["UTF", "ASCII", "ANSI", "WINDOWS-", "ISO-"]
            .iter()
            .any(|start| name.to_uppercase().starts_with(start));
        name.is_empty() || is_usual && Encoding::named(&name).is_ok()
    };
    match *left.shape() {
        _ if left.depth() < 2 => false,
        [] => true,
        [1..=3] if left.first().depth() > 1 || left.first().rank() > 1 => true,
        [2] => left.item(1).as_text().is_some_and(is_encoding),
        [3] => characters(&left.item(2)).is_none(),
        _ => false,
    }
}

fn line_ending(codes: Option<&Value>) -> Result<&'static str> {
    match codes.map_or(Ok(Vec::new()), |codes| codes.to_integers("a line ending"))?[..] {
        [] | [10] => Ok("\n"),
        [13] => Ok("\r"),
        [13, 10] => Ok("\r\n"),
        _ => Err(Error::domain("a line ending is 10, 13, or 13 10")),
    }
}

pub fn put(_: &mut Machine, left: &Value, argument: &Value) -> Result<Outcome> {
    let (path, mode) = name_and_mode(argument, "1 to replace it or 2 to append to it")?;
    let items: Vec<Value> = if is_described(left) { left.items().collect() } else { vec![left.clone()] };
    let mut text = joined_lines(&items[0], "what ⎕NPUT writes")?;
    if !text.is_empty() && !text.ends_with(['\r', '\n']) {
        text.push('\n');
    }
    let text = with_endings(&text, line_ending(items.get(2))?)?;
    let encoding = items.get(1).map(named_encoding).transpose()?.flatten().unwrap_or(Encoding::UTF8);
    if mode == 0 {
        file::require_absent(&path, "1 after its name replaces it, and 2 appends")?;
    }
    let start = if mode == 2 && path.is_file() { file::start(&path)? } else { Vec::new() };
    // What is added to a file must be in the encoding that its mark declares, without a second mark.
    let encoding = if start.is_empty() {
        encoding
    } else {
        Encoding::of_mark(&start).map_or(encoding, |mark| mark.0).unmarked()
    };
    let bytes = encoding.encode(&text)?;
    if mode == 2 {
        file::append(&path, &bytes)?
    } else {
        file::write(&path, &bytes)?
    }
    Ok(Outcome::Shy(bytes.len().into()))
}
