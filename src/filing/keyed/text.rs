//! A text file as numbered records, and a named pipe as a stream of them.

use std::cell::{Cell, RefCell};
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::exchange::{encoding, file};
use crate::filing::failure;
use crate::filing::locks::{Creating, Handle, byte, wait_for};
use crate::filing::store::{Sharing, tie};
use crate::platform::files::{self, identity_of};
use crate::platform::locks::Lock;
use crate::runtime::memory::{self, Charge};
use crate::runtime::{Error, ErrorKind, Result};
use crate::workspace::container::replace_file;
use crate::workspace::source;

/// A file's length and time of change.
type Version = (u64, Option<SystemTime>);

pub struct TextFile {
    pub path: PathBuf,
    sharing: Sharing,
    pub handle: RefCell<Handle>,
    lines: RefCell<Vec<String>>,
    charge: RefCell<Vec<Charge>>,
    version: Cell<Option<Version>>,
    /// The file is just its lines in UTF-8, each ended by a line feed, so more can be added to it.
    is_plain: Cell<bool>,
}

fn one_line(record: &str) -> Result<()> {
    if record.contains(['\n', '\r', '\0']) {
        let cause = "a line of a text file cannot hold a line break or a null; a KEYED file can";
        return Err(Error::domain(cause));
    }
    Ok(())
}

/// The lines of a file of text, however it was saved.
pub fn read_lines(path: &Path) -> Result<Vec<String>> {
    let not_text =
        |cause: &str| Error::new(ErrorKind::FileForm, format!("{} is not text: {cause}", path.display()));
    let (text, _) =
        encoding::decode(file::read(path)?, None).map_err(|error| match error.kind().is_resource() {
            true => error,
            false => not_text(error.cause().split(';').next().unwrap_or_default()),
        })?;
    if text.contains('\0') {
        return Err(not_text("it has null characters, and ⎕NREAD reads such bytes"));
    }
    let breaks = text.bytes().filter(|byte| b"\r\n".contains(byte)).count();
    memory::check(3 * text.len() + breaks * size_of::<String>()).map(|()| source::lines(&text))
}

impl TextFile {
    pub fn open(path: &Path, creating: Creating, sharing: Sharing) -> Result<TextFile> {
        let file = TextFile {
            handle: RefCell::new(tie(path, creating, sharing)?),
            path: std::path::absolute(path).map_err(|error| failure(path, "opened", &error))?,
            sharing,
            lines: RefCell::default(),
            charge: RefCell::default(),
            version: Cell::new(None),
            is_plain: Cell::new(false),
        };
        file.alone(|| Ok(())).map(|()| file)
    }

    fn present_version(&self) -> Result<Version> {
        let facts = self.path.metadata().map_err(|error| failure(&self.path, "read", &error))?;
        Ok((facts.len(), facts.modified().ok()))
    }

    /// Works on the lines as they are now, while no other process does.
    pub fn alone<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        wait_for(None, || {
            if identity_of(&self.path) != Some(self.handle.borrow().identity) {
                self.handle.replace(tie(&self.path, Creating::Never, self.sharing)?);
                self.version.set(None);
            }
            let handle = self.handle.borrow();
            let lock = if handle.is_writable { Lock::Exclusive } else { Lock::Shared };
            let is_locked = handle.try_lock(lock, byte::SETTING_UP);
            let is_locked = is_locked.map_err(|error| failure(&self.path, "locked", &error))?;
            Ok((is_locked && identity_of(&self.path) == Some(handle.identity)).then_some(()))
        })?;
        let outcome = self.refresh().and_then(|()| work());
        self.handle.borrow().unlock(byte::SETTING_UP);
        outcome
    }

    fn refresh(&self) -> Result<()> {
        let version = self.present_version()?;
        if self.version.get() != Some(version) {
            let lines = read_lines(&self.path)?;
            let bytes: usize = lines.iter().map(|line| line.len() + 1).sum();
            self.charge.replace(vec![Charge::new(bytes + size_of_val(&lines[..]))]);
            let mut last = [b'\n'];
            let _ = files::read_at(self.handle.borrow().file(), &mut last, version.0.saturating_sub(1));
            self.is_plain.set(bytes as u64 == version.0 && last == *b"\n" && self.starts_with(lines.first()));
            self.lines.replace(lines);
            self.version.set(Some(version));
        }
        Ok(())
    }

    fn starts_with(&self, line: Option<&String>) -> bool {
        let mut start = vec![0; line.map_or(0, String::len)];
        files::read_at(self.handle.borrow().file(), &mut start, 0).is_ok()
            && line.is_none_or(|line| line.as_bytes() == start)
    }

    pub fn count(&self) -> i64 {
        self.lines.borrow().len() as i64
    }

    /// The first is number 1.
    pub fn line(&self, number: i64) -> Option<String> {
        self.lines.borrow().get(usize::try_from(number - 1).ok()?).cloned()
    }

    /// Replaces a line, or adds the one after the last.
    pub fn put(&self, number: i64, record: String) -> Result<()> {
        one_line(&record)?;
        let count = self.count();
        if !(1..=count + 1).contains(&number) {
            let cause = format!("a text file of {count} lines has no place for line {number}");
            return Err(Error::new(ErrorKind::NoComponent, cause));
        }
        if number <= count || !self.is_plain.get() {
            return self.splice(number..=number, Some(record));
        }
        memory::reserve(&mut self.lines.borrow_mut(), 1)?;
        let (handle, end) = (self.handle.borrow(), self.version.take().map_or(0, |version| version.0));
        files::write_at(handle.file(), format!("{record}\n").as_bytes(), end).map_err(|error| {
            let _ = handle.file().set_len(end);
            failure(&self.path, "written", &error)
        })?;
        self.charge.borrow_mut().push(Charge::new(record.len() + size_of::<String>()));
        self.lines.borrow_mut().push(record);
        self.present_version().map(|version| self.version.set(Some(version)))
    }

    /// Writes the whole file again, with some lines taken out and perhaps one in their place.
    pub fn splice(&self, numbers: RangeInclusive<i64>, record: Option<String>) -> Result<()> {
        let lines = self.lines.borrow();
        let before = lines.iter().take((*numbers.start()).max(1) as usize - 1);
        let mut all = before.chain(&record).chain(lines.iter().skip(*numbers.end() as usize));
        replace_file(&self.path, |file| {
            let mut file = BufWriter::new(file);
            let written = all.try_for_each(|line| writeln!(file, "{line}")).and_then(|()| file.flush());
            written.map_err(|error| failure(&self.path, "written", &error))
        })?;
        self.version.set(None);
        self.handle.replace(tie(&self.path, Creating::Never, self.sharing)?);
        Ok(())
    }
}

/// A comgroup. Each line is a message, which one reader gets.
pub struct Pipe {
    pub path: PathBuf,
    file: File,
    /// What has been read of a line.
    begun: Vec<u8>,
}

impl Pipe {
    pub fn create(path: &Path) -> Result<()> {
        files::create_pipe(path).map_err(|error| failure(path, "created", &error))
    }

    /// Having both ends, it neither waits to open nor ends when the others leave.
    pub fn open(path: &Path) -> Result<Pipe> {
        let file = files::open_without_blocking(path, File::options().read(true).write(true));
        let file = file.map_err(|error| failure(path, "opened", &error))?;
        Ok(Pipe { path: path.into(), file, begun: Vec::new() })
    }

    fn patiently(&self, mut attempt: impl FnMut(&File) -> io::Result<usize>) -> Result<usize> {
        let done = wait_for(None, || match attempt(&self.file) {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(None),
            outcome => outcome.map(Some).map_err(|error| failure(&self.path, "used", &error)),
        });
        done.map(Option::unwrap_or_default)
    }

    pub fn read(&mut self) -> Result<String> {
        // A byte at a time, since what follows the line is another reader's.
        let mut next = [0];
        while self.patiently(|mut file| file.read(&mut next))? == 1 && next != *b"\n" {
            crate::runtime::interrupt::poll_at(self.begun.len())?;
            memory::reserve(&mut self.begun, 1)?;
            self.begun.extend(next);
        }
        Ok(String::from_utf8_lossy(&std::mem::take(&mut self.begun)).into_owned())
    }

    pub fn write(&self, record: &str) -> Result<()> {
        one_line(record)?;
        let line = format!("{record}\n");
        let mut rest = line.as_bytes();
        while !rest.is_empty() {
            rest = &rest[self.patiently(|mut file| file.write(rest))?..];
        }
        Ok(())
    }
}
