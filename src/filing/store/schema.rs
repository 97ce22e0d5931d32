//! The tables, their version, and connecting to them.

use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags};

use super::{Kind, Sharing, Store, companions, fault};
use crate::filing::failure;
use crate::filing::locks::{Handle, byte, wait_for};
use crate::platform::files;
use crate::platform::locks::Lock;
use crate::runtime::{Error, ErrorKind, Result, interrupt};

const APPLICATION: [u8; 4] = *b"QAPF";
const VERSION: i64 = 1;

/// Where the application's mark ends in SQLite's header.
pub const MARK_END: usize = 72;

const TABLES: &str = "
    CREATE TABLE store (kind INTEGER NOT NULL);
    CREATE TABLE files (
        id INTEGER PRIMARY KEY AUTOINCREMENT, owner INTEGER NOT NULL, number INTEGER NOT NULL,
        first INTEGER NOT NULL, start INTEGER NOT NULL, count INTEGER NOT NULL,
        bytes INTEGER NOT NULL, allocation INTEGER NOT NULL,
        created INTEGER NOT NULL, updated INTEGER NOT NULL, updater INTEGER NOT NULL);
    CREATE UNIQUE INDEX files_by_number ON files (owner, number);
    CREATE TABLE facts (file INTEGER, name TEXT, value BLOB NOT NULL, PRIMARY KEY (file, name)) WITHOUT ROWID;
    CREATE TABLE records (
        id INTEGER PRIMARY KEY, file INTEGER NOT NULL, key NOT NULL, form INTEGER NOT NULL,
        user INTEGER NOT NULL, account TEXT NOT NULL, time INTEGER NOT NULL, size INTEGER NOT NULL);
    CREATE INDEX records_by_key ON records (file, key);
    CREATE TABLE pieces (id INTEGER PRIMARY KEY, bytes BLOB NOT NULL);
    CREATE TABLE alternates (
        number INTEGER, key BLOB, record INTEGER NOT NULL, PRIMARY KEY (number, key)) WITHOUT ROWID;
    CREATE INDEX alternates_by_record ON alternates (record);
    CREATE TABLE holds (
        file INTEGER, component INTEGER, user INTEGER NOT NULL, strength INTEGER NOT NULL,
        PRIMARY KEY (file, component)) WITHOUT ROWID;";

pub fn is_marked(start: &[u8; MARK_END]) -> bool {
    start.starts_with(b"SQLite format 3\0") && start.ends_with(&APPLICATION)
}

/// Waits for another process's write for as long as it takes, or until an interrupt.
fn keep_waiting(turns: i32) -> bool {
    std::thread::sleep(Duration::from_micros(100 << turns.clamp(0, 6)));
    interrupt::poll().is_ok()
}

pub fn connection(path: &Path, handle: &Handle) -> rusqlite::Result<Connection> {
    let is_writable = handle.is_writable && path.parent().is_some_and(files::may_write_in);
    let is_frozen = !is_writable && !companions(path).any(|companion| companion.exists());
    let mut connection = if is_frozen {
        // Otherwise even reading would make a log beside the file.
        let escaped: String =
            path.as_os_str().as_encoded_bytes().iter().map(|it| format!("%{it:02X}")).collect();
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
        Connection::open_with_flags(format!("file:{escaped}?immutable=1"), flags)?
    } else {
        Connection::open_with_flags(
            path,
            OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX,
        )?
    };
    connection.busy_handler(Some(keep_waiting))?;
    connection.set_prepared_statement_cache_capacity(48);
    // A file from elsewhere must not bring code that runs when it is read or written.
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER, false)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, false)?;
    connection.execute_batch("PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = 16777216")?;
    Ok(connection)
}

impl Kind {
    fn title(self) -> &'static str {
        match self {
            Kind::Components => "a component file, for ⎕FTIE",
            Kind::DataSpace => "a data space, for ⍇ and ⍈",
            Kind::Keyed => "a keyed file, for ⎕FOPEN",
        }
    }
}

impl Store {
    pub(super) fn connect(path: PathBuf, handle: Handle, kind: Kind, sharing: Sharing) -> Result<Store> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let connection = connection(&path, &handle).map_err(|error| fault(&name, &error))?;
        Ok(Store { connection, handle, path, kind, sharing })
    }

    fn number(&self, sql: &str) -> Result<i64> {
        self.row(sql, [], |row| row.get(0)).map(Option::unwrap_or_default)
    }

    /// Checks what the file is, after making the tables if it is empty and there is a way to fill them.
    pub(super) fn prepare(&self, fill: Option<impl FnOnce(&Store) -> Result<()>>) -> Result<()> {
        let lock = if self.handle.is_writable { Lock::Exclusive } else { Lock::Shared };
        wait_for(None, || {
            let is_locked = self.handle.try_lock(lock, byte::SETTING_UP);
            Ok(is_locked.map_err(|error| failure(&self.path, "locked", &error))?.then_some(()))
        })?;
        if let Some(fill) = fill
            && self.number("SELECT count(*) FROM sqlite_schema")? == 0
        {
            self.writing(|| {
                let (application, kind) = (i32::from_be_bytes(APPLICATION), self.kind as i64);
                let marks = format!(
                    "PRAGMA application_id = {application}; PRAGMA user_version = {VERSION};
                     {TABLES} INSERT INTO store VALUES ({kind})"
                );
                self.connection.execute_batch(&marks).map_err(|error| self.fault(error))?;
                fill(self)
            })?;
        }
        self.check_marks()?;
        if self.connection.is_readonly("main").is_ok_and(|is_read_only| !is_read_only) {
            self.row("PRAGMA journal_mode = WAL", [], |_| Ok(()))?;
        }
        self.handle.unlock(byte::SETTING_UP);
        Ok(())
    }

    fn check_marks(&self) -> Result<()> {
        let refused =
            |cause: String| Err(Error::new(ErrorKind::FileForm, format!("{} {cause}", self.name())));
        if self.number("PRAGMA application_id")? != i64::from(i32::from_be_bytes(APPLICATION)) {
            return refused("is not a Quadrant data file".into());
        }
        let version = self.number("PRAGMA user_version")?;
        if version > VERSION {
            return refused(format!("has format version {version}, and this release reads up to {VERSION}"));
        }
        let kind = self.number("SELECT kind FROM store")?;
        match [Kind::Components, Kind::DataSpace, Kind::Keyed].into_iter().find(|&it| it as i64 == kind) {
            Some(kind) if kind == self.kind => Ok(()),
            Some(kind) => refused(format!("is {}", kind.title())),
            None => Err(self.damaged("it does not say what it holds")),
        }
    }
}
