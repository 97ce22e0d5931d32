//! A run of bytes followed by its checksum, moved through one small buffer.

use std::io::{Read, Write};

use crc32fast::Hasher;

use super::error::{damaged, unread, unwritten};
use crate::runtime::{Error, ErrorKind, Result, interrupt, memory};

/// Small enough to stay in the cache, and to poll for interrupts often.
const BLOCK: usize = 1 << 18;

/// Where encoded bytes go.
pub trait Sink {
    /// Appends the bytes of each item. An item that has none is a number that is not finite.
    fn items<T, const N: usize>(
        &mut self,
        items: &[T],
        to_bytes: impl Fn(&T) -> Option<[u8; N]>,
    ) -> Result<()>;

    fn bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.items(bytes, |&byte| Some([byte]))
    }
}

/// Measures a body without touching its items, since its length is written first.
#[derive(Default)]
pub struct Measure {
    pub length: u64,
    turns: usize,
}

impl Sink for Measure {
    fn items<T, const N: usize>(&mut self, items: &[T], _: impl Fn(&T) -> Option<[u8; N]>) -> Result<()> {
        self.length += (items.len() * N) as u64;
        self.turns += 1;
        interrupt::poll_at(self.turns)
    }
}

pub struct Outgoing<'a> {
    output: &'a mut dyn Write,
    buffer: Vec<u8>,
    checksum: Hasher,
}

impl<'a> Outgoing<'a> {
    pub fn new(output: &'a mut dyn Write) -> Outgoing<'a> {
        Outgoing { output, buffer: Vec::new(), checksum: Hasher::new() }
    }

    fn flush(&mut self) -> Result<()> {
        interrupt::poll()?;
        self.checksum.update(&self.buffer);
        self.output.write_all(&self.buffer).map_err(unwritten)?;
        self.buffer.clear();
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        self.flush()?;
        self.output.write_all(&self.checksum.finalize().to_le_bytes()).map_err(unwritten)
    }
}

impl Sink for Outgoing<'_> {
    fn items<T, const N: usize>(
        &mut self,
        items: &[T],
        to_bytes: impl Fn(&T) -> Option<[u8; N]>,
    ) -> Result<()> {
        for block in items.chunks(BLOCK / N) {
            if !all_convert(block, &to_bytes) {
                // The reader would refuse it, and this file is about to replace a good one.
                return Err(Error::new(ErrorKind::System, "a number that is not finite cannot be saved"));
            }
            self.buffer.extend(block.iter().flat_map(|item| to_bytes(item).unwrap_or([0; N])));
            if self.buffer.len() >= BLOCK {
                self.flush()?;
            }
        }
        Ok(())
    }
}

/// Has no early exit, so that the loop is vectorised.
fn all_convert<T, U>(items: &[T], convert: impl Fn(&T) -> Option<U>) -> bool {
    items.iter().fold(true, |all, item| all & convert(item).is_some())
}

pub struct Incoming<'a> {
    input: &'a mut dyn Read,
    /// Bytes of the run that are not yet in the buffer.
    unread: u64,
    buffer: Vec<u8>,
    /// Bytes of the buffer that have been used.
    taken: usize,
    checksum: Hasher,
    /// Why a read failed, after which the checksum says nothing.
    failure: Option<Error>,
}

impl<'a> Incoming<'a> {
    pub fn new(input: &'a mut dyn Read, length: u64) -> Incoming<'a> {
        Incoming {
            input,
            unread: length,
            buffer: Vec::new(),
            taken: 0,
            checksum: Hasher::new(),
            failure: None,
        }
    }

    pub fn remaining(&self) -> u64 {
        self.unread + (self.buffer.len() - self.taken) as u64
    }

    /// Checks that this many things of at least this size can follow, before room is made for them.
    pub fn expect(&self, count: usize, size: usize) -> Result<()> {
        match (count as u64).checked_mul(size as u64) {
            Some(bytes) if bytes <= self.remaining() => Ok(()),
            _ => Err(damaged("a record is shorter than its contents")),
        }
    }

    /// Tops the buffer up to a block, or to the end of the run.
    fn fill(&mut self) -> Result<()> {
        interrupt::poll()?;
        let kept = self.buffer.len() - self.taken;
        let added = self.unread.min((BLOCK - kept) as u64) as usize;
        self.buffer.copy_within(self.taken.., 0);
        self.buffer.resize(kept + added, 0);
        (self.taken, self.unread) = (0, self.unread - added as u64);
        let outcome = self.input.read_exact(&mut self.buffer[kept..]);
        outcome.map_err(unread).inspect_err(|error| self.failure = Some(error.clone()))?;
        self.checksum.update(&self.buffer[kept..]);
        Ok(())
    }

    /// The next bytes, up to a block of them.
    fn take(&mut self, count: usize) -> Result<&[u8]> {
        if self.buffer.len() - self.taken < count {
            self.expect(count, 1)?;
            self.fill()?;
        }
        self.taken += count;
        Ok(&self.buffer[self.taken - count..self.taken])
    }

    pub fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let bytes = self.take(N)?;
        Ok(std::array::from_fn(|index| bytes[index]))
    }

    /// Reads items straight into their final place. `from_bytes` refuses those that are not valid.
    pub fn items<T: Default, const N: usize>(
        &mut self,
        count: usize,
        from_bytes: impl Fn(&[u8; N]) -> Option<T>,
    ) -> Result<Vec<T>> {
        self.expect(count, N)?;
        let mut items = memory::vec(count)?;
        while items.len() < count {
            let (block, _) = self.take((count - items.len()).min(BLOCK / N) * N)?.as_chunks();
            if !all_convert(block, &from_bytes) {
                return Err(damaged("an array holds something that is no number or character"));
            }
            items.extend(block.iter().map(|bytes| from_bytes(bytes).unwrap_or_default()));
        }
        Ok(items)
    }

    pub fn text(&mut self, length: usize) -> Result<String> {
        String::from_utf8(self.items(length, |&[byte]| Some(byte))?)
            .map_err(|_| damaged("some text is not UTF-8"))
    }

    /// Passes over the rest of the run, and says whether its checksum is right.
    pub fn finish(mut self) -> Result<bool> {
        self.failure.take().map_or(Ok(()), Err)?;
        while self.unread > 0 {
            self.taken = self.buffer.len();
            self.fill()?;
        }
        let mut stored = [0; 4];
        self.input.read_exact(&mut stored).map_err(unread)?;
        // A fuzzer cannot mend a checksum, though an attacker can.
        Ok(cfg!(fuzzing) || u32::from_le_bytes(stored) == self.checksum.finalize())
    }
}
