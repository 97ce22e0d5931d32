//! Where one user's processes meet: a private folder with the table, the values, and a socket for each.
//!
//! A socket wakes its process when a partner has acted, and refuses connections once that process is dead.
//! The table is replaced whole under a lock, so a process can be killed at any moment.

use std::cell::{Cell, RefCell};
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::table::{Address, Processor, Table, Token};
use crate::array::Value;
use crate::filing::locks::wait_for;
use crate::filing::refusal;
use crate::platform::host::user_id;
use crate::platform::{files, local};
use crate::runtime::{Error, ErrorKind, Result, interrupt, memory};
use crate::workspace::container::{array_from_bytes, array_to_bytes};

/// Releases that disagree on the table's form must not meet.
const VERSION: u32 = 1;

/// How often a wait looks for an interrupt, and for a partner that has died.
const GLANCE: Duration = Duration::from_millis(20);
const SURVEY: Duration = Duration::from_millis(200);

pub struct Exchange {
    folder: PathBuf,
    lock: File,
    socket: local::Datagram,
    pub token: Token,
    /// Retractions that have yet to reach the table.
    leaving: RefCell<Vec<u64>>,
    /// How many events there had been when the last wait for one ended.
    events_seen: Cell<u64>,
}

thread_local! {
    static JOINED: RefCell<Option<Rc<Exchange>>> = const { RefCell::new(None) };
}

fn unavailable(path: &Path, error: &io::Error) -> Error {
    Error::new(ErrorKind::NoShares, refusal(path, "used for sharing", error).cause())
}

fn private_folder() -> Result<PathBuf> {
    let runtime = std::env::var_os("XDG_RUNTIME_DIR").map(PathBuf::from).filter(|folder| folder.is_dir());
    let folder =
        runtime.unwrap_or_else(std::env::temp_dir).join(format!("quadrant-{}-shares-{VERSION}", user_id()));
    let made = files::private_folders().create(&folder);
    let facts =
        folder.symlink_metadata().map_err(|error| unavailable(&folder, &made.err().unwrap_or(error)))?;
    if !facts.is_dir() || !files::is_private(&facts) {
        return Err(unavailable(&folder, &io::Error::other("it is not a folder that only you can enter")));
    }
    Ok(folder)
}

fn socket_path(folder: &Path, token: Token) -> PathBuf {
    folder.join(format!("{token:x}"))
}

pub fn leave() {
    if let Some(exchange) = JOINED.take() {
        let _ = exchange.change_table(|table| table.remove(exchange.token));
    }
}

impl Exchange {
    /// This process's place, which is taken at the first need. `account` gives 8 characters.
    pub fn joined(usual_number: i64, account: impl FnOnce() -> String) -> Result<Rc<Exchange>> {
        if let Some(exchange) = JOINED.with_borrow(Clone::clone) {
            return Ok(exchange);
        }
        let folder = private_folder()?;
        let failed = |error: io::Error| unavailable(&folder, &error);
        let token = getrandom::u64().map_err(|error| failed(io::Error::other(error.to_string())))? >> 16;
        let lock = File::options().create(true).append(true).open(folder.join("lock")).map_err(failed)?;
        let socket = local::Datagram::bind(socket_path(&folder, token)).map_err(failed)?;
        socket.set_read_timeout(Some(GLANCE)).map_err(failed)?;
        let exchange =
            Exchange { folder, lock, socket, token, leaving: RefCell::default(), events_seen: Cell::new(0) };
        let account = account();
        exchange.change_table(|table| table.join(token, usual_number, &account))?;
        let exchange = Rc::new(exchange);
        JOINED.set(Some(exchange.clone()));
        Ok(exchange)
    }

    fn failed(&self, error: io::Error) -> Error {
        unavailable(&self.folder, &error)
    }

    /// Works on the table alone. If the work fails, the table stays as it was.
    pub(super) fn with_table<T>(&self, work: impl FnOnce(&mut Table) -> Result<T>) -> Result<T> {
        struct Locked<'a>(&'a File);
        impl Drop for Locked<'_> {
            fn drop(&mut self) {
                let _ = self.0.unlock();
            }
        }
        let attempt = || match self.lock.try_lock() {
            Err(TryLockError::Error(error)) => Err(self.failed(error)),
            outcome => Ok(outcome.ok().map(|()| Locked(&self.lock))),
        };
        let stuck = || self.failed(io::Error::other("a process that has been stopped is using it"));
        let _locked = wait_for(Some(Duration::from_secs(60)), attempt)?.ok_or_else(stuck)?;
        let text = fs::read_to_string(self.folder.join("table")).unwrap_or_default();
        let old: Table = toml::from_str(&text).unwrap_or_default();
        let mut table = old.clone();
        for other in old.processors.iter().filter(|it| it.token != self.token && !self.is_alive(it.token)) {
            table.remove(other.token);
        }
        self.leaving.borrow().iter().for_each(|&id| table.retract(self.token, id));
        let result = work(&mut table)?;
        if table != old {
            self.replace(&old, &table)?;
        }
        self.leaving.take();
        Ok(result)
    }

    pub(super) fn change_table(&self, change: impl FnOnce(&mut Table)) -> Result<()> {
        self.with_table(|table| {
            change(table);
            Ok(())
        })
    }

    fn reach(&self, token: Token) -> io::Result<local::Datagram> {
        let caller = local::Datagram::unbound()?;
        caller.set_nonblocking(true)?;
        caller.connect(socket_path(&self.folder, token)).map(|()| caller)
    }

    fn is_alive(&self, token: Token) -> bool {
        let is_gone = |kind| matches!(kind, io::ErrorKind::ConnectionRefused | io::ErrorKind::NotFound);
        !self.reach(token).is_err_and(|error| is_gone(error.kind()))
    }

    fn replace(&self, old: &Table, new: &Table) -> Result<()> {
        let (next, text) = (self.folder.join("next"), toml::to_string(new).map_err(io::Error::other));
        let replaced = text
            .and_then(|text| fs::write(&next, text))
            .and_then(|()| fs::rename(&next, self.folder.join("table")));
        replaced.map_err(|error| self.failed(error))?;
        for processor in &old.processors {
            // A socket that is full has already been told.
            let _ = match new.processor(processor.token) {
                None => fs::remove_file(socket_path(&self.folder, processor.token)),
                Some(now) if now.events != processor.events => {
                    self.reach(now.token).and_then(|it| it.send(&[1]).map(drop))
                }
                Some(_) => Ok(()),
            };
        }
        for value in old.shares.iter().filter_map(|share| share.value) {
            if new.shares.iter().all(|share| share.value != Some(value)) {
                let _ = fs::remove_file(self.value_path(value));
            }
        }
        Ok(())
    }

    fn value_path(&self, serial: u64) -> PathBuf {
        self.folder.join(format!("value-{serial}"))
    }

    /// Gives the number that it is kept under.
    pub(super) fn store(&self, table: &mut Table, value: &Value) -> Result<u64> {
        let serial = table.next_serial();
        fs::write(self.value_path(serial), array_to_bytes(value)?).map(|()| serial).map_err(|error| {
            let _ = fs::remove_file(self.value_path(serial));
            self.failed(error)
        })
    }

    pub(super) fn load(&self, serial: u64) -> Result<Value> {
        let path = self.value_path(serial);
        memory::check(path.metadata().map_or(0, |facts| facts.len() as usize))?;
        array_from_bytes(&fs::read(path).map_err(|error| self.failed(error))?)
    }

    pub(super) fn retract(&self, id: u64) {
        self.leaving.borrow_mut().push(id);
        // If this fails, the next use of the table does it.
        let _ = self.change_table(|_| ());
    }

    /// Tries something whenever a partner has acted, until it gives a result or the time is up.
    pub(super) fn wait<T>(
        &self,
        end: Option<Instant>,
        mut attempt: impl FnMut(&mut Table) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        loop {
            let outcome = self.with_table(&mut attempt)?;
            let now = Instant::now();
            if outcome.is_some() || end.is_some_and(|end| now >= end) {
                return Ok(outcome);
            }
            let next_look = end.map_or(now + SURVEY, |end| end.min(now + SURVEY));
            interrupt::poll()?;
            while self.socket.recv(&mut [0]).is_err() && Instant::now() < next_look {
                interrupt::poll()?;
            }
        }
    }

    fn own<'a>(&self, table: &'a Table) -> Result<&'a Processor> {
        table.processor(self.token).ok_or_else(|| self.failed(io::Error::other("its table has been removed")))
    }

    pub fn number(&self) -> Result<i64> {
        self.with_table(|table| Ok(self.own(table)?.number))
    }

    /// Gives false if another process has the address.
    pub fn rename(&self, address: &Address) -> Result<bool> {
        self.with_table(|table| Ok(table.rename(self.token, address)))
    }

    /// The number and name of each process that has an offer for this one.
    pub fn offerers(&self) -> Result<Vec<(i64, String)>> {
        let mut all: Vec<(i64, String)> = self.with_table(|table| {
            Ok(table.offers_to(self.token).map(|(maker, ..)| (maker.number, maker.name.clone())).collect())
        })?;
        all.sort_unstable();
        all.dedup();
        Ok(all)
    }

    pub fn names_offered(&self, by: &Address) -> Result<Vec<String>> {
        self.with_table(|table| Ok(table.names_offered(self.token, by)))
    }

    /// Waits until a partner has done something since the last such wait. Gives false if the time ran out.
    pub fn await_event(&self, end: Option<Instant>) -> Result<bool> {
        let news =
            |table: &mut Table| Ok(Some(self.own(table)?.events).filter(|&it| it != self.events_seen.get()));
        Ok(self.wait(end, news)?.map(|events| self.events_seen.set(events)).is_some())
    }
}
