//! One transactional store, on SQLite, behind every kind of file that holds arrays.
//!
//! The log is written ahead, so a commit is in the system's hands when it returns and survives a kill.

mod entries;
mod records;
mod schema;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, ErrorCode, OptionalExtension, Params, Row};

use super::locks::{Creating, Handle, byte, wait_for};
use super::{failure, rename_to_new};
use crate::platform::files::{self, identity_of};
use crate::platform::locks::Lock;
use crate::runtime::{Error, ErrorKind, Result, interrupt};
pub use entries::{Entry, Hold};
pub use records::{Record, Stamp};

/// How long a tie waits for another process to let a file go.
const PATIENCE: Duration = Duration::from_secs(3);

/// What SQLite adds to a file's name for those that it keeps beside it.
const COMPANIONS: [&str; 3] = ["-wal", "-shm", "-journal"];

pub struct Store {
    /// It closes before the handle does.
    connection: Connection,
    pub handle: Handle,
    pub path: PathBuf,
    pub kind: Kind,
    sharing: Sharing,
}

/// Which face a store has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Components = 1,
    DataSpace = 2,
    Keyed = 3,
}

/// What a tie does, and who may be tied beside it.
#[derive(Clone, Copy)]
pub struct Sharing {
    pub writes: bool,
    pub admits: Admits,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Admits {
    Nobody,
    Readers,
    Everybody,
}

impl Sharing {
    pub const ALONE: Sharing = Sharing { writes: true, admits: Admits::Nobody };
    pub const WITH_ALL: Sharing = Sharing { writes: true, admits: Admits::Everybody };

    /// Each side marks itself and then looks for the other, so at least one of two rivals gives way.
    fn try_tie(self, handle: &Handle) -> std::io::Result<bool> {
        let is_alone = self.admits == Admits::Nobody && handle.is_writable;
        let excludes = |own: i64, other: i64| -> std::io::Result<bool> {
            Ok(handle.try_lock(Lock::Shared, own)? && !handle.is_locked_by_another(other)?)
        };
        let is_tied = handle.try_lock(if is_alone { Lock::Exclusive } else { Lock::Shared }, byte::IN_USE)?
            && (!self.writes || excludes(byte::WRITERS, byte::NO_WRITERS)?)
            && (self.admits == Admits::Everybody || excludes(byte::NO_WRITERS, byte::WRITERS)?);
        if !is_tied {
            handle.unlock_from(byte::IN_USE);
        }
        Ok(is_tied)
    }
}

fn in_use(path: &Path, by: &str) -> Error {
    Error::new(ErrorKind::FileHeld, format!("{} is tied by {by}", path.display()))
}

fn companions(path: &Path) -> impl Iterator<Item = PathBuf> {
    COMPANIONS.iter().map(move |ending| {
        let mut name = path.as_os_str().to_owned();
        name.push(ending);
        name.into()
    })
}

/// Whether a file is one of those that stand beside a store while it is open.
pub fn is_companion(path: &Path) -> bool {
    let name = path.to_string_lossy();
    COMPANIONS.iter().filter_map(|ending| name.strip_suffix(ending)).any(|main| is_store(Path::new(main)))
}

/// Whether a file starts as a store does.
pub fn is_store(path: &Path) -> bool {
    let mut start = [0; schema::MARK_END];
    Handle::open(path, Creating::Never)
        .is_ok_and(|handle| files::read_at(handle.file(), &mut start, 0).is_ok())
        && schema::is_marked(&start)
}

/// Opens any ordinary file, once no other tie is in the way.
pub fn tie(path: &Path, creating: Creating, sharing: Sharing) -> Result<Handle> {
    let verb = if creating == Creating::Never { "opened" } else { "created" };
    let attempt = || {
        let handle = Handle::open(path, creating).map_err(|error| failure(path, verb, &error))?;
        let try_tie = || match sharing.try_tie(&handle).map_err(|error| failure(path, "locked", &error))? {
            false if handle.has_twin() => Err(in_use(path, "this process already")),
            is_tied => Ok(is_tied.then_some(())),
        };
        wait_for(Some(PATIENCE), try_tie)?.ok_or_else(|| in_use(path, "another process"))?;
        // Whoever had it may have erased or renamed it.
        Ok((identity_of(path) == Some(handle.identity)).then_some(handle))
    };
    wait_for(Some(PATIENCE), attempt)?.ok_or_else(|| in_use(path, "another process"))
}

/// Erases any file that nobody has tied, with what SQLite keeps beside it.
pub fn erase_untied(path: &Path) -> Result<()> {
    let _handle = tie(path, Creating::Never, Sharing::ALONE)?;
    remove(path)
}

fn remove(path: &Path) -> Result<()> {
    let beside: Vec<PathBuf> = companions(path).filter(|companion| is_companion(companion)).collect();
    fs::remove_file(path).map_err(|error| failure(path, "erased", &error))?;
    beside.iter().for_each(|companion| drop(fs::remove_file(companion)));
    Ok(())
}

impl Store {
    /// Opens a store. One that has just been created is given to `fill`, and appears whole or not at all.
    pub fn open(
        path: &Path,
        kind: Kind,
        (creating, sharing): (Creating, Sharing),
        fill: impl FnOnce(&Store) -> Result<()>,
    ) -> Result<Store> {
        let handle = tie(path, creating, sharing)?;
        let whole = path.canonicalize().map_err(|error| failure(path, "opened", &error))?;
        let opened = Store::connect(whole.clone(), handle, kind, sharing).and_then(|store| {
            store.prepare((creating != Creating::Never).then_some(fill))?;
            Ok(store)
        });
        if opened.is_err() && creating == Creating::Always {
            let _ = remove(&whole);
        }
        opened
    }

    pub fn open_existing(path: &Path, kind: Kind, sharing: Sharing) -> Result<Store> {
        Store::open(path, kind, (Creating::Never, sharing), |_| Ok(()))
    }

    /// Opens a store for a glance, if that needs no wait.
    pub fn open_if_free(path: &Path, kind: Kind, sharing: Sharing) -> Option<Store> {
        let handle = Handle::open(path, Creating::Never).ok()?;
        sharing.try_tie(&handle).ok().filter(|is_tied| *is_tied)?;
        let store = Store::connect(path.canonicalize().ok()?, handle, kind, sharing).ok()?;
        store.prepare(None::<fn(&Store) -> Result<()>>).ok().map(|()| store)
    }

    fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// Makes this the only tie, for as long as it lasts.
    fn exclude_others(&self) -> Result<()> {
        let locked = || {
            let is_locked = self.handle.try_lock(Lock::Exclusive, byte::IN_USE);
            Ok(is_locked.map_err(|error| failure(&self.path, "locked", &error))?.then_some(()))
        };
        wait_for(Some(PATIENCE), locked)?.ok_or_else(|| in_use(Path::new(&self.name()), "another process"))
    }

    /// Leaves everything in the one file, and lets `change` work on that. If it fails, the store goes on.
    fn while_closed(&mut self, change: impl FnOnce(&Path) -> Result<Option<PathBuf>>) -> Result<()> {
        self.exclude_others()?;
        let outcome = self.row("PRAGMA wal_checkpoint(TRUNCATE)", [], |_| Ok(())).and_then(|_| {
            self.connection = Connection::open_in_memory().map_err(|error| self.fault(error))?;
            change(&self.path)
        });
        match &outcome {
            Ok(None) => return Ok(()),
            Ok(Some(path)) => self.path = path.canonicalize().unwrap_or_else(|_| path.clone()),
            Err(_) => {}
        }
        if self.sharing.admits != Admits::Nobody {
            let _ = self.handle.try_lock(Lock::Shared, byte::IN_USE);
        }
        self.connection = schema::connection(&self.path, &self.handle).map_err(|error| self.fault(error))?;
        outcome.map(drop)
    }

    /// The store is of no use once this has succeeded.
    pub fn erase(&mut self) -> Result<()> {
        self.while_closed(|path| remove(path).map(|()| None))
    }

    pub fn rename(&mut self, new: &Path) -> Result<()> {
        self.while_closed(|old| {
            if !new.exists() {
                // The log of a file that once had this name would be replayed into this one.
                companions(new).for_each(|companion| drop(fs::remove_file(companion)));
            }
            rename_to_new(old, new).map_err(|error| failure(old, "renamed", &error))?;
            Ok(Some(new.into()))
        })
    }

    /// Writes a copy without the unused space.
    pub fn copy_to(&self, path: &Path) -> Result<()> {
        let _handle = tie(path, Creating::Always, Sharing::ALONE)?;
        companions(path).for_each(|companion| drop(fs::remove_file(companion)));
        let whole = std::path::absolute(path).map_err(|error| failure(path, "created", &error))?;
        let copied = self.execute("VACUUM INTO ?", [whole.to_string_lossy()]);
        copied.map(drop).inspect_err(|_| drop(remove(path)))
    }

    /// Reads as of one moment.
    pub fn reading<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.transaction("BEGIN", work)
    }

    /// Makes all of some changes or none, while no other process writes.
    pub fn writing<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.transaction("BEGIN IMMEDIATE", work)
    }

    fn transaction<T>(&self, begin: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
        struct Unfinished<'a>(&'a Store);
        impl Drop for Unfinished<'_> {
            fn drop(&mut self) {
                if !self.0.connection.is_autocommit() {
                    let _ = self.0.execute("ROLLBACK", []);
                }
            }
        }
        if !self.connection.is_autocommit() {
            return work();
        }
        self.execute(begin, [])?;
        let _unfinished = Unfinished(self);
        let result = work()?;
        self.execute("COMMIT", []).map(|_| result)
    }

    /// The bytes in the file, and how many of them are unused.
    pub fn sizes(&self) -> Result<[i64; 2]> {
        let sql = "SELECT page_count * page_size, freelist_count * page_size
                   FROM pragma_page_count, pragma_freelist_count, pragma_page_size";
        Ok(self.row(sql, [], |row| Ok([row.get(0)?, row.get(1)?]))?.unwrap_or_default())
    }

    fn execute(&self, sql: &str, parameters: impl Params) -> Result<usize> {
        let changed = self.connection.prepare_cached(sql).and_then(|mut it| it.execute(parameters));
        changed.map_err(|error| self.fault(error))
    }

    fn row<T>(
        &self,
        sql: &str,
        parameters: impl Params,
        read: impl FnOnce(&Row<'_>) -> rusqlite::Result<T>,
    ) -> Result<Option<T>> {
        let found = self.connection.prepare_cached(sql).and_then(|mut it| it.query_row(parameters, read));
        found.optional().map_err(|error| self.fault(error))
    }

    fn rows<T>(
        &self,
        sql: &str,
        parameters: impl Params,
        read: impl FnMut(&Row<'_>) -> rusqlite::Result<T>,
    ) -> Result<Vec<T>> {
        let found =
            self.connection.prepare_cached(sql).and_then(|mut it| it.query_map(parameters, read)?.collect());
        found.map_err(|error| self.fault(error))
    }

    pub fn damaged(&self, detail: &str) -> Error {
        Error::new(ErrorKind::FileDamaged, format!("{} is damaged: {detail}", self.name()))
    }

    fn fault(&self, error: rusqlite::Error) -> Error {
        fault(&self.name(), &error)
    }
}

impl Drop for Store {
    /// Only the last to leave may remove the log. SQLite's own test for that fails if another process has
    /// also opened and closed the file in some other way, which drops that process's locks.
    fn drop(&mut self) {
        self.handle.unlock(byte::IN_USE);
        let is_last = self.handle.try_lock(Lock::Exclusive, byte::IN_USE).unwrap_or(false);
        let _ = self.connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, !is_last);
    }
}

/// An error of SQLite's, about the file with this name.
pub fn fault(name: &str, error: &rusqlite::Error) -> Error {
    let (kind, cause) = match error.sqlite_error_code() {
        Some(ErrorCode::DatabaseBusy) if interrupt::poll().is_err() => return interrupt::interrupted(),
        Some(ErrorCode::DatabaseBusy) => (ErrorKind::FileHeld, "is busy in another process".into()),
        Some(ErrorCode::DiskFull) => (ErrorKind::DiskFull, "could not be written: the disk is full".into()),
        Some(ErrorCode::ReadOnly) => (ErrorKind::FileSystem, "could not be written: it is read-only".into()),
        Some(ErrorCode::NotADatabase) => (ErrorKind::FileForm, "is not a Quadrant data file".into()),
        Some(ErrorCode::OutOfMemory) => (ErrorKind::WsFull, "needs more memory than there is".into()),
        Some(ErrorCode::DatabaseCorrupt | ErrorCode::Unknown | ErrorCode::ConstraintViolation) | None => {
            (ErrorKind::FileDamaged, format!("is damaged: {error}"))
        }
        Some(_) => (ErrorKind::FileSystem, format!("could not be used: {error}")),
    };
    Error::new(kind, format!("{name} {cause}"))
}
