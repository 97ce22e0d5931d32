//! Reading APL source from a file, however it was saved.

use std::io::Read;
use std::path::Path;

use crate::runtime::{Error, ErrorKind, Result, memory};

/// The lines of a file of source text.
pub fn read_lines(path: &Path) -> Result<Vec<String>> {
    let failed = |cause: &dyn std::fmt::Display| {
        Error::new(ErrorKind::Io, format!("{} cannot be read: {cause}", path.display()))
    };
    let (mut bytes, room) = (Vec::new(), memory::limit().saturating_sub(memory::used()) / 4);
    let file = std::fs::File::open(path).map_err(|error| failed(&error))?;
    if file.take(room as u64 + 1).read_to_end(&mut bytes).map_err(|error| failed(&error))? > room {
        return Err(failed(&format_args!("it is larger than {}", memory::describe(room))));
    }
    decode(&bytes).map(|text| lines(&text)).map_err(|cause| failed(&cause))
}

/// Splits at any kind of line end.
pub fn lines(text: &str) -> Vec<String> {
    text.replace("\r\n", "\n").replace('\r', "\n").lines().map(String::from).collect()
}

/// UTF-8, or UTF-16 with its byte order mark.
fn decode(bytes: &[u8]) -> std::result::Result<String, String> {
    let wide = |rest: &[u8], unit: fn([u8; 2]) -> u16| match rest.as_chunks() {
        (pairs, []) => String::from_utf16(&pairs.iter().copied().map(unit).collect::<Vec<_>>()).ok(),
        _ => None,
    };
    let text = match bytes {
        [0xff, 0xfe, rest @ ..] => wide(rest, u16::from_le_bytes).ok_or("it is not whole UTF-16 text")?,
        [0xfe, 0xff, rest @ ..] => wide(rest, u16::from_be_bytes).ok_or("it is not whole UTF-16 text")?,
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => str::from_utf8(rest).map(String::from).map_err(|error| {
            let line = 1 + rest[..error.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
            format!("line {line} is not UTF-8 text; save the file as UTF-8")
        })?,
    };
    if text.contains('\0') { Err("it is not text; save it as UTF-8".into()) } else { Ok(text) }
}
