//! Reading APL source from a file, however it was saved.

mod definitions;
mod gnu;

use std::io::Read;
use std::path::Path;

use super::store::{self, Content};
use crate::runtime::{Error, ErrorKind, Result, memory};
pub use definitions::{definitions, without_number};

fn unreadable(path: &Path, cause: impl std::fmt::Display) -> Error {
    let cause = cause.to_string();
    Error::new(
        ErrorKind::Io,
        format!(
            "{} cannot be read: {}",
            path.display(),
            cause.split(" (os error").next().unwrap_or_default()
        ),
    )
}

/// A whole file, if there is room for it and for what will be made of it.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let (mut bytes, room) = (Vec::new(), memory::limit().saturating_sub(memory::needed()) / 4);
    let read = std::fs::File::open(path).and_then(|file| file.take(room as u64 + 1).read_to_end(&mut bytes));
    if read.map_err(|error| unreadable(path, error))? > room {
        return Err(unreadable(path, format_args!("it is larger than {}", memory::describe(room))));
    }
    Ok(bytes)
}

/// The lines of a file of text.
pub fn read_lines(path: &Path) -> Result<Vec<String>> {
    let bytes = read_bytes(path)?;
    match Content::of(&bytes[..bytes.len().min(512)]) {
        Content::Foreign(system) => Err(store::foreign(path, system)),
        _ => decode(&bytes).map(|text| lines(&text)).map_err(|cause| unreadable(path, cause)),
    }
}

/// The same for a script. One that was written for GNU APL is put into our words, line for line.
pub fn read_script(path: &Path) -> Result<Vec<String>> {
    let mut lines = read_lines(path)?;
    join_listed_headers(&mut lines);
    Ok(gnu::translate(lines))
}

/// A listing may have its first `∇` alone, above `[0]` and the header. This moves it down, in place of that number.
pub fn join_listed_headers(lines: &mut [String]) {
    for at in 1..lines.len() {
        if let ("∇", Some(header)) = (lines[at - 1].trim(), lines[at].trim_start().strip_prefix("[0]")) {
            (lines[at - 1], lines[at]) = (String::new(), format!("∇{}", header.trim()));
        }
    }
}

/// Splits at any kind of line end.
pub fn lines(text: &str) -> Vec<String> {
    let text = text.strip_suffix('\x1a').unwrap_or(text);
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").lines().map(String::from).collect()
}

/// UTF-8 or UTF-16.
fn decode(bytes: &[u8]) -> std::result::Result<String, String> {
    let wide = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        let (pairs, odd) = rest.as_chunks();
        let text = String::from_utf16(&pairs.iter().copied().map(unit).collect::<Vec<_>>()).ok();
        text.filter(|_| odd.is_empty()).ok_or("it is not whole UTF-16 text")
    };
    // Without a byte order mark, UTF-16 shows by the zeros in its ASCII characters.
    let zeros =
        |side: usize| bytes.iter().take(512).skip(side).step_by(2).filter(|&&byte| byte == 0).count() * 4;
    let text = match bytes {
        [0xff, 0xfe, rest @ ..] => wide(rest, u16::from_le_bytes)?,
        [0xfe, 0xff, rest @ ..] => wide(rest, u16::from_be_bytes)?,
        _ if zeros(1) > bytes.len().min(512) => wide(bytes, u16::from_le_bytes)?,
        _ if zeros(0) > bytes.len().min(512) => wide(bytes, u16::from_be_bytes)?,
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => str::from_utf8(rest).map(String::from).map_err(|error| {
            let line = 1 + rest[..error.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
            format!("line {line} is not UTF-8 text; save the file as UTF-8")
        })?,
    };
    if text.contains('\0') { Err("it is not text; save it as UTF-8".into()) } else { Ok(text) }
}
