//! Whole files, read under the memory limit and replaced all at once.

use std::fs::{File, OpenOptions};
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;
use std::time::Duration;

use crate::platform::files;
use crate::runtime::{Error, Result, interrupt, memory};
use crate::workspace::container::{io_failure, replace_file};

pub const BLOCK: usize = 1 << 16;

pub fn unread(path: &Path, error: &io::Error) -> Error {
    io_failure(&format!("{} could not be read", path.display()), error)
}

pub fn unwritten(path: &Path, error: &io::Error) -> Error {
    io_failure(&format!("{} could not be written", path.display()), error)
}

/// No use of the file blocks.
pub fn open_with(path: &Path, options: &mut OpenOptions) -> io::Result<File> {
    let file = files::open_without_blocking(path, options)?;
    if file.is_terminal() { Err(io::Error::other("it is a terminal")) } else { Ok(file) }
}

pub fn open(path: &Path) -> Result<File> {
    open_with(path, File::options().read(true)).map_err(|error| unread(path, &error))
}

/// Tries again while a pipe is not ready. The outer error is an interrupt.
pub fn patiently<T>(mut attempt: impl FnMut() -> io::Result<T>) -> Result<io::Result<T>> {
    loop {
        interrupt::poll()?;
        match attempt() {
            Err(error) if matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted) => {
                std::thread::sleep(Duration::from_millis(1));
            }
            outcome => return Ok(outcome),
        }
    }
}

/// All that is left in a file. The outer error is an interrupt or WS FULL.
pub fn read_rest(mut file: &File) -> Result<io::Result<Vec<u8>>> {
    let size = file.metadata().map_or(0, |about| about.len());
    let (mut bytes, mut block) = (memory::vec(size.try_into().unwrap_or(usize::MAX))?, vec![0; BLOCK]);
    loop {
        match patiently(|| file.read(&mut block))? {
            Ok(0) => return Ok(Ok(bytes)),
            Ok(count) => {
                memory::reserve(&mut bytes, count)?;
                bytes.extend(&block[..count]);
            }
            Err(error) => return Ok(Err(error)),
        }
    }
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    read_rest(&open(path)?)?.map_err(|error| unread(path, &error))
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    replace_file(path, |file| file.write_all(bytes).map_err(|error| unwritten(path, &error)))
}

/// Enough of a file to hold any byte order mark.
pub fn start(path: &Path) -> Result<Vec<u8>> {
    let mut start = Vec::new();
    open(path)?.take(4).read_to_end(&mut start).map_err(|error| unread(path, &error))?;
    Ok(start)
}

/// Adds all of the bytes to a file, or none.
pub fn append(path: &Path, bytes: &[u8]) -> Result<()> {
    let attempt = || {
        let mut file = open_with(path, File::options().create(true).append(true))?;
        let length = file.metadata()?.len();
        file.write_all(bytes).inspect_err(|_| drop(file.set_len(length)))
    };
    attempt().map_err(|error| unwritten(path, &error))
}

/// Refuses a name that is in use.
pub fn require_absent(path: &Path, remedy: &str) -> Result<()> {
    if path.exists() {
        return Err(unwritten(path, &io::Error::other(format!("it exists already; {remedy}"))));
    }
    Ok(())
}
