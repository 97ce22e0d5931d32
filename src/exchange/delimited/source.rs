//! Text that can be read more than once. A large file in UTF-8 is never held whole.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::ops::Range;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::exchange::encoding::{self, Encoding};
use crate::exchange::text::line_at;
use crate::exchange::{damaged, file};
use crate::platform::files;
use crate::runtime::memory::{self, Charge};
use crate::runtime::{Result, interrupt, threads};
use crate::workspace::container::unread;

/// What is made of so much text stays in the cache, and among the allocator's small sizes.
const BLOCK: usize = 12 << 10;

enum Store {
    Text(String, #[expect(dead_code, reason = "it counts the text as memory in use")] Charge),
    /// With where its text lies, which is after any byte order mark.
    File(File, Range<usize>),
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
        Ok(Source { store: Store::Text(text, charge), lines, block: BLOCK })
    }

    pub fn of_file(path: &Path, given: Option<Encoding>) -> Result<Source> {
        let (mut file, failed) = (file::open(path)?, |error: io::Error| file::unread(path, &error));
        let facts = file.metadata().map_err(failed)?;
        // The system's own files do not say their true length.
        if facts.is_file() && facts.len() > BLOCK as u64 && given.is_none_or(Encoding::is_utf8) {
            let mut start = Vec::new();
            (&file).take(3).read_to_end(&mut start).map_err(failed)?;
            let mark = if start == "\u{feff}".as_bytes() { 3 } else { 0 };
            let mut source = Source {
                store: Store::File(file.try_clone().map_err(failed)?, mark..facts.len() as usize),
                lines: 0,
                block: BLOCK,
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

    pub fn len(&self) -> usize {
        match &self.store {
            Store::Text(text, _) => text.len(),
            Store::File(_, extent) => extent.len(),
        }
    }

    /// How many lines it has, unless it has anything but plain UTF-8.
    fn plain_lines(&self) -> Result<Option<usize>> {
        let (lines, size) = (AtomicUsize::new(1), 3 * self.block);
        let is_plain = threads::for_each((0..self.len()).step_by(size), |start| {
            let mut text = String::new();
            let is_valid = self.try_read(start..start + size, &mut text)?.is_some();
            lines.fetch_add(line_at(text.as_bytes(), text.len()) - 1, Ordering::Relaxed);
            Ok(is_valid && memchr::memchr2(0, 0x1a, text.as_bytes()).is_none())
        })?;
        Ok(is_plain.then(|| lines.into_inner()))
    }

    /// Replaces `text` by the characters that start in this range of bytes, and says where the first is.
    pub fn read(&self, range: Range<usize>, text: &mut String) -> Result<usize> {
        self.try_read(range, text)?.ok_or_else(|| damaged("it was changed while it was being read"))
    }

    /// `None` if they are not UTF-8.
    fn try_read(&self, range: Range<usize>, text: &mut String) -> Result<Option<usize>> {
        /// How many bytes of a character can follow its first.
        const MOST_AFTER: usize = 3;
        interrupt::poll()?;
        memory::check(2 * range.len())?;
        let [start, end, limit] =
            [range.start, range.end, range.end + MOST_AFTER].map(|at| at.min(self.len()));
        let mut bytes = std::mem::take(text).into_bytes();
        bytes.resize(limit - start, 0);
        match &self.store {
            Store::Text(all, _) => bytes.copy_from_slice(&all.as_bytes()[start..limit]),
            Store::File(file, extent) => {
                files::read_at(file, &mut bytes, (extent.start + start) as u64).map_err(unread)?;
            }
        }
        let rest_of_character =
            |bytes: &[u8]| bytes.iter().take(MOST_AFTER).take_while(|&byte| byte >> 6 == 0b10).count();
        bytes.truncate(end - start + rest_of_character(&bytes[end - start..]));
        let skipped = if start == 0 { 0 } else { rest_of_character(&bytes) };
        bytes.drain(..skipped);
        let Ok(valid) = String::from_utf8(bytes) else { return Ok(None) };
        *text = valid;
        Ok(Some(start + skipped))
    }
}
