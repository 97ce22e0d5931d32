//! The objects of a transfer file.

use std::io::Cursor;

use super::{DATA, PRIVATE, RECORD, code_page, form};
use crate::machine::{Binding, Machine};
use crate::runtime::{Error, ErrorKind, Result, interrupt};
use crate::syntax::{Symbol, is_name_part};
use crate::workspace::{Objects, container, image};

fn is_ebcdic(bytes: &[u8]) -> bool {
    matches!(bytes.first(), Some(0x40 | 0x5c | 0xe7))
}

/// Whether these are the first bytes of a transfer file, and not of a script that starts with a blank.
pub fn is_transfer_file(start: &[u8]) -> bool {
    let plain = |at: usize| {
        start.get(at).map(|&byte| if is_ebcdic(start) { code_page::from_ebcdic(byte) } else { byte })
    };
    let starts_record = |at: usize| {
        matches!(
            (plain(at), plain(at + 1)),
            (Some(b'*'), _) | (Some(b' ' | b'X'), Some(b'A' | b'C' | b'F' | b'N'))
        )
    };
    let is_text = str::from_utf8(start)
        .is_ok_and(|text| !text.is_ascii() || text.lines().any(|line| line.len() != RECORD));
    starts_record(0)
        && start.len() >= RECORD
        && (!is_text || matches!(start.get(RECORD), Some(b'\r' | b'\n') | None))
}

/// An object's text. In a mainframe's names and code, underscored letters become lower case.
fn decode(bytes: &[u8], is_ebcdic: bool) -> String {
    let plain = |byte: u8| code_page::character(if is_ebcdic { code_page::from_ebcdic(byte) } else { byte });
    let kind = bytes.first().map(|&byte| plain(byte));
    let (mut is_data, mut is_quoted) = (false, false);
    let character = |&byte: &u8| {
        is_data |= kind == Some('C') && plain(byte) == ' ';
        is_quoted ^= plain(byte) == '\'';
        match code_page::underscored_letter(byte) {
            Some(letter) if is_ebcdic && !is_data && (!is_quoted || kind == Some('F')) => letter,
            // GNU APL's byte for a glyph that the code page lacks.
            _ if plain(byte) == '\x0b' && kind != Some('C') && (!is_quoted || kind == Some('F')) => '⍬',
            _ => plain(byte),
        }
    };
    bytes.iter().map(character).collect()
}

/// Reads every object that can be read, and names the others.
pub fn read(machine: &Machine, bytes: &[u8]) -> Result<Objects> {
    let is_ebcdic = is_ebcdic(bytes);
    let plain = |byte: u8| if is_ebcdic { code_page::from_ebcdic(byte) } else { byte };
    let (mut objects, mut joined, mut private, mut fixed_at) =
        (Objects::default(), Vec::new(), String::new(), None);
    let blanks = |bytes: &[u8]| bytes.iter().take_while(|&&byte| byte == b' ').count();
    let ends_line = |bytes: &[u8]| matches!(bytes.get(blanks(bytes)), Some(b'\r' | b'\n'));
    let (mut rest, has_line_ends) = (bytes, bytes.get(RECORD..).is_some_and(ends_line));
    for number in 1.. {
        interrupt::poll_at(number)?;
        // Line ends, and the mark with which DOS ended a file.
        rest = &rest
            [rest.iter().take_while(|byte| matches!(byte, b'\r' | b'\n' | 0x15 | 0x25 | 0x1a)).count()..];
        let Some((&mark, data)) = rest.split_first() else { break };
        let data = &data[..DATA.min(data.len())];
        rest = &rest[RECORD.min(rest.len())..];
        // Something on the way may have padded the lines.
        if has_line_ends && ends_line(rest) {
            rest = &rest[blanks(rest)..];
        }
        match plain(mark) {
            b'*' => {
                let comment: String = data.iter().map(|&byte| code_page::character(plain(byte))).collect();
                private += comment.strip_prefix(PRIVATE).unwrap_or_default().trim();
                fixed_at = time_of(&comment).or(fixed_at);
            }
            b'X' if data.len() == DATA => {
                joined.extend(data);
                add(&mut objects, &decode(&std::mem::take(&mut joined), is_ebcdic), fixed_at.take())?;
            }
            b' ' | b'X' => joined.extend(data),
            _ => {
                let cause = format!(
                    "record {number} is out of step, so the rest cannot be read; the file must be moved as binary, and not as text"
                );
                objects.faults.push(("…".into(), cause));
                joined.clear();
                break;
            }
        }
    }
    let unfinished = decode(&joined, is_ebcdic);
    if !unfinished.trim().is_empty() {
        objects.faults.push((listed_name(&unfinished), "the file ends in the middle of it".into()));
    }
    if !private.is_empty() {
        match read_private(machine, &private) {
            Ok(bindings) => objects.bindings.extend(bindings),
            Err(error) => objects.faults.push(("…".into(), error.to_string())),
        }
    }
    Ok(objects)
}

fn listed_name(text: &str) -> String {
    let name: String =
        text.chars().skip(1).take_while(|&next| next == '⎕' || is_name_part(next)).take(80).collect();
    if name.is_empty() { "…".into() } else { name }
}

fn add(objects: &mut Objects, text: &str, fixed_at: Option<i64>) -> Result<()> {
    let name = listed_name(text);
    let fix = text.find("⎕FX").or_else(|| text.find("⎕fx")).filter(|&at| !text[..at].contains('\''));
    let object = match (text.chars().next(), fix) {
        _ if text.trim().is_empty() => return Ok(()),
        (Some('A'), _) => form::read_extended(&text[1..], &name),
        // APLX may write rubbish for the name, so the form is found from its ⎕FX.
        (Some('F'), Some(fix)) => {
            let before = text[..fix].trim_end_matches(['0', '1', ' ']).len();
            form::read_extended(
                &text[text[before..fix].find(' ').map_or(fix, |blank| before + blank)..],
                &name,
            )
        }
        (Some('F'), None) if text.contains("⎕NA") => form::read_extended(&text[1..], &name),
        _ => form::read_migration(text),
    };
    match object {
        Ok((name, binding)) => {
            if let Some((definition, time)) = binding.function().and_then(|it| it.definition()).zip(fixed_at)
            {
                definition.fixed_at.set(time);
            }
            objects.bindings.push((name, binding));
        }
        Err(error) if error.kind() == ErrorKind::Interrupt => return Err(error),
        Err(error) => objects.faults.push((name, error.to_string())),
    }
    Ok(())
}

/// `(1999 12 31 23 59 58 500)` in GMT, as milliseconds since 1970.
fn time_of(comment: &str) -> Option<i64> {
    let (inside, _) = comment.strip_prefix('(')?.split_once(')')?;
    let fields: Vec<i16> =
        inside.split_whitespace().map(|field| field.parse().ok()).collect::<Option<_>>()?;
    let [year, month, day, hour, minute, second, milliseconds] = fields.try_into().ok()?;
    let text = format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{milliseconds:03}Z");
    Some(text.parse::<jiff::Timestamp>().ok()?.as_millisecond())
}

fn read_private(machine: &Machine, digits: &str) -> Result<Vec<(Symbol, Binding)>> {
    let byte = |pair: &[u8]| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok();
    let bytes: Option<Vec<u8>> = digits.as_bytes().chunks(2).map(byte).collect();
    let bytes = bytes.ok_or_else(|| Error::syntax("its QWS comments are not hexadecimal"))?;
    image::bindings(machine, &container::read(&mut Cursor::new(bytes), |_, _| true)?)
}
