//! Text that can be read more than once. A file in UTF-8 is never held whole.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

use crate::exchange::encoding::{self, Encoding};
use crate::exchange::text::line_at;
use crate::exchange::{damaged, file};
use crate::runtime::memory::{self, Charge};
use crate::runtime::{Result, interrupt};
use crate::workspace::container::unread;

enum Store {
    Text(String, #[expect(dead_code, reason = "it counts the text as memory in use")] Charge),
    /// With the length of its byte order mark.
    File(File, u64),
}

pub struct Source {
    store: Store,
    pub lines: usize,
    /// How many bytes to take at a time.
    pub block: usize,
}

impl Source {
    pub fn of_text(mut text: String) -> Result<Source> {
        if let Some(at) = text.find('\0') {
            return Err(damaged(format!(
                "it is not text, since line {} has a null byte",
                line_at(text.as_bytes(), at)
            )));
        }
        // DOS ends a file so.
        text.truncate(text.trim_end_matches('\x1a').len());
        let (lines, charge) = (line_at(text.as_bytes(), text.len()), Charge::new(text.len()));
        Ok(Source { store: Store::Text(text, charge), lines, block: file::BLOCK })
    }

    pub fn of_file(path: &Path, given: Option<Encoding>) -> Result<Source> {
        let (mut file, failed) = (file::open(path)?, |error: io::Error| file::unread(path, &error));
        if file.metadata().map_err(failed)?.is_file() && given.is_none_or(Encoding::is_utf8) {
            let mut start = Vec::new();
            (&file).take(3).read_to_end(&mut start).map_err(failed)?;
            let mark = if start == "\u{feff}".as_bytes() { 3 } else { 0 };
            let mut source = Source {
                store: Store::File(file.try_clone().map_err(failed)?, mark),
                lines: 0,
                block: file::BLOCK,
            };
            if let Some(lines) = source.plain_lines()? {
                source.lines = lines;
                return Ok(source);
            }
            file.rewind().map_err(failed)?;
        }
        let bytes = file::read_rest(&file)?.map_err(failed)?;
        if bytes.starts_with(b"PK\x03\x04") {
            return Err(damaged(
                "it is not text but a workbook or an archive; a workbook has the format 'xlsx'",
            ));
        }
        Source::of_text(encoding::decode(bytes, given)?.0)
    }

    /// How many lines it has, unless it has anything but plain UTF-8.
    fn plain_lines(&self) -> Result<Option<usize>> {
        let (mut text, mut offset, mut lines) = (String::new(), 0, 1);
        loop {
            match self.append(&mut text, offset, file::BLOCK)? {
                Some(0) => return Ok(Some(lines)),
                Some(count) if memchr::memchr2(0, 0x1a, text.as_bytes()).is_none() => offset += count,
                _ => return Ok(None),
            }
            lines += line_at(text.as_bytes(), text.len()) - 1;
            text.clear();
        }
    }

    /// Appends about `wanted` bytes from an offset, and says how many. That is 0 only at the end,
    /// and `None` if they are not UTF-8.
    pub fn append(&self, buffer: &mut String, offset: usize, wanted: usize) -> Result<Option<usize>> {
        interrupt::poll()?;
        let wanted = wanted.max(char::MAX.len_utf8());
        memory::check(buffer.len() + 2 * wanted)?;
        let mut bytes = Vec::new();
        let text = match &self.store {
            Store::Text(text, _) => &text[offset..text.floor_char_boundary(offset + wanted)],
            Store::File(file, mark) => {
                let mut file = file;
                bytes.reserve(wanted);
                file.seek(io::SeekFrom::Start(mark + offset as u64)).map_err(unread)?;
                file.take(wanted as u64).read_to_end(&mut bytes).map_err(unread)?;
                match str::from_utf8(&bytes) {
                    Ok(text) => text,
                    // The rest of the last character comes with the next block.
                    Err(fault) if fault.valid_up_to() > 0 => {
                        str::from_utf8(&bytes[..fault.valid_up_to()]).unwrap_or_default()
                    }
                    Err(_) => return Ok(None),
                }
            }
        };
        buffer.push_str(text);
        Ok(Some(text.len()))
    }
}
