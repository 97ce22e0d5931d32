//! An open file of bytes that behaves as C's `FILE` does. Writes are not buffered, so none is ever lost.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Seek, SeekFrom, Write};
use std::path::Path;

use super::file;
use crate::runtime::{Error, Result, memory};

pub struct Stream(BufReader<File>);

/// The outer error is APL's own, such as an interrupt. The inner one is for the program to look at.
pub type Attempt<T> = Result<io::Result<T>>;

impl Stream {
    pub fn open(path: &Path, mode: &str) -> Attempt<Stream> {
        let mut options = File::options();
        match mode.split_at_checked(1).filter(|(_, rest)| rest.chars().all(|it| "+btxe".contains(it))) {
            Some(("r", rest)) => options.read(true).write(rest.contains('+')),
            Some(("w", rest)) => options
                .write(true)
                .read(rest.contains('+'))
                .create(true)
                .truncate(true)
                .create_new(rest.contains('x')),
            Some(("a", rest)) => options.append(true).read(rest.contains('+')).create(true),
            _ => return Err(Error::domain("the mode of a file is r, w or a, perhaps with +")),
        };
        Ok(file::open_with(path, &mut options).map(|file| Stream(BufReader::new(file))))
    }

    pub fn reader(&mut self) -> &mut dyn BufRead {
        &mut self.0
    }

    pub fn write(&mut self, mut bytes: &[u8]) -> Attempt<()> {
        // What was read ahead has moved the file's own position.
        if !self.0.buffer().is_empty()
            && let Err(error) = self.0.stream_position().and_then(|at| self.0.seek(SeekFrom::Start(at)))
        {
            return Ok(Err(error));
        }
        while !bytes.is_empty() {
            match file::patiently(|| self.0.get_mut().write(bytes))? {
                Ok(0) => return Ok(Err(io::ErrorKind::WriteZero.into())),
                Ok(count) => bytes = &bytes[count..],
                Err(error) => return Ok(Err(error)),
            }
        }
        Ok(Ok(()))
    }

    pub fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        self.0.seek(place)
    }

    pub fn sync(&self) -> io::Result<()> {
        self.0.get_ref().sync_all()
    }
}

/// Up to `most` bytes, stopping after any `last` one, and whether the end of the file was met.
pub fn read(source: &mut dyn BufRead, most: usize, last: Option<u8>) -> Attempt<(Vec<u8>, bool)> {
    let mut bytes = Vec::new();
    while bytes.len() < most && (last.is_none() || bytes.last() != last.as_ref()) {
        match file::patiently(|| source.fill_buf().map(<[u8]>::len))? {
            Ok(0) => return Ok(Ok((bytes, true))),
            Ok(_) => {}
            Err(error) => return Ok(Err(error)),
        }
        let ready = source.fill_buf().unwrap_or_default();
        let ready = &ready[..ready.len().min(most - bytes.len())];
        let count = last.and_then(|last| memchr::memchr(last, ready)).map_or(ready.len(), |at| at + 1);
        memory::reserve(&mut bytes, count)?;
        bytes.extend(&ready[..count]);
        source.consume(count);
    }
    Ok(Ok((bytes, false)))
}
