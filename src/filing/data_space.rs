//! A data space: one store of numbered files, with their passwords, privileges and holds.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::Path;

use super::components::{Components, User};
use super::failure;
use super::locks::{Creating, byte};
use super::store::{Entry, Hold, Kind, Sharing, Store};
use crate::array::Value;
use crate::platform::files::{self, identity_of};
use crate::platform::locks::Lock;
use crate::runtime::{Error, ErrorKind, Result};

const PASSWORD: &str = "password";
const ALLOCATION: &str = "allocation";

/// The file whose facts are the whole space's.
const SPACE: i64 = 0;

/// Everything but deleting the file.
const USUAL_PRIVILEGES: i64 = -65;

pub struct DataSpace {
    pub store: Store,
    /// The files and components that this process holds.
    held: RefCell<BTreeSet<(i64, i64)>>,
}

/// Which file is meant.
#[derive(Clone, Copy)]
pub struct Address {
    pub number: i64,
    /// As it is stored.
    pub owner: i64,
    pub password: i64,
}

/// Something to be done to a file: the privileges that allow it, and the holds that stop it.
#[derive(Clone, Copy)]
pub struct Operation {
    privileges: i64,
    title: &'static str,
    file_hold: Stopped,
    component_hold: Stopped,
}

#[derive(Clone, Copy)]
enum Stopped {
    Never,
    /// By another's hold of this strength or more.
    From(i64),
    /// By anybody's hold on any component, since this would move or remove it.
    Always,
}

macro_rules! operations {
    ($($name:ident $privileges:expr, $title:literal, $file:expr, $component:expr;)*) => {
        pub mod operation {
            use super::Operation;
            use super::Stopped::*;
            $(pub const $name: Operation =
                Operation { privileges: $privileges, title: $title, file_hold: $file, component_hold: $component };)*
        }
    };
}

operations! {
    READ 1, "read it", From(2), From(2);
    COUNT 2 | 1 << 15, "count its components", From(2), Never;
    DESCRIBE 2 | 1 << 16, "describe it", From(2), Never;
    DESCRIBE_COMPONENT 2 | 1 << 17, "describe its components", From(2), From(2);
    INSERT 4, "insert in it", From(1), Always;
    APPEND 8, "append to it", From(1), Never;
    REPLACE 16, "replace its components", From(1), From(1);
    DELETE_FILE 64, "delete it", From(1), Always;
    DELETE 128, "delete its components", From(1), Always;
    ALLOCATE 512, "set its allocation", From(1), Always;
    RENAME 1024, "rename it", From(1), Always;
    HOLD_FILE 2048, "hold it", From(1), Always;
    HOLD_COMPONENT 4096, "hold its components", From(1), From(1);
    RELEASE_FILE 2048, "release it", From(1), Never;
    DESCRIBE_HOLDS 1 << 14, "ask about its holds", Never, Never;
    READ_ACCESS 1 << 19, "read its access matrix", From(2), Never;
    WRITE_ACCESS 1 << 20, "set its access matrix", From(1), Always;
}

/// The byte whose lock keeps a hold alive.
fn byte_of(file: i64, component: i64) -> i64 {
    byte::HOLD + ((file & 0xfff_ffff) << 32 | component & 0xffff_ffff)
}

impl DataSpace {
    pub fn open(path: &Path, creating: Creating) -> Result<DataSpace> {
        let store = Store::open(path, Kind::DataSpace, (creating, Sharing::WITH_ALL), |_| Ok(()))?;
        Ok(DataSpace { store, held: RefCell::default() })
    }

    /// Whether this is what the path leads to now.
    pub fn is_at(&self, path: &Path) -> bool {
        identity_of(path) == Some(self.store.handle.identity)
    }

    pub fn find(&self, address: Address) -> Result<Option<Components<'_>>> {
        let Some(entry) = self.store.entry(address.owner, address.number)? else { return Ok(None) };
        if self.store.numeric_fact(entry.id, PASSWORD)? != address.password {
            let cause = format!("that is not the password of file {}", address.number);
            return Err(Error::new(ErrorKind::FilePassword, cause));
        }
        Ok(Some(Components { store: &self.store, entry }))
    }

    pub fn file(&self, address: Address) -> Result<Components<'_>> {
        self.find(address)?.ok_or_else(|| missing(address))
    }

    /// The file, which is made if it is absent and would be the user's own.
    pub fn file_or_new(&self, address: Address, user: User) -> Result<Components<'_>> {
        if let Some(file) = self.find(address)? {
            return Ok(file);
        }
        if address.owner != user.stored(user.number) {
            return Err(missing(address));
        }
        let entry = self.store.add_entry(address.owner, address.number, &user.stamp())?;
        let entry = Entry { allocation: self.usual_allocation()?, ..entry };
        self.store.update_entry(&entry, &user.stamp())?;
        self.set_password(&entry, address.password)?;
        Ok(Components { store: &self.store, entry })
    }

    pub fn set_password(&self, entry: &Entry, password: i64) -> Result<()> {
        self.store.set_fact(entry.id, PASSWORD, &Value::Int(password))
    }

    pub fn usual_allocation(&self) -> Result<i64> {
        self.store.numeric_fact(SPACE, ALLOCATION)
    }

    pub fn set_usual_allocation(&self, bytes: i64) -> Result<()> {
        self.store.set_fact(SPACE, ALLOCATION, &Value::Int(bytes))
    }

    pub fn access(file: &Components<'_>, user: User) -> Result<Vec<[i64; 2]>> {
        Ok(file.access()?.unwrap_or_else(|| vec![[user.shown(file.entry.owner), USUAL_PRIVILEGES]]))
    }

    /// Refuses what the access matrix or a hold forbids. `component` is the one that is worked on, if any is.
    pub fn permit(
        &self,
        file: &Components<'_>,
        user: User,
        operation: Operation,
        component: i64,
    ) -> Result<()> {
        let (rows, number) = (DataSpace::access(file, user)?, file.entry.number);
        let row = [user.number, 0].into_iter().find_map(|wanted| rows.iter().find(|row| row[0] == wanted));
        let unlisted = if user.owns(&file.entry) { USUAL_PRIVILEGES } else { 0 };
        if row.map_or(unlisted, |row| row[1]) & operation.privileges == 0 {
            let cause = format!("the access matrix of file {number} does not let you {}", operation.title);
            return Err(Error::new(ErrorKind::FileAccess, cause));
        }
        let stops = |hold: &Hold| {
            let is_own = self.held.borrow().contains(&(file.entry.id, hold.component));
            match if hold.component == 0 { operation.file_hold } else { operation.component_hold } {
                Stopped::Never => false,
                Stopped::From(strength) => {
                    !is_own && hold.strength >= strength && [0, component].contains(&hold.component)
                }
                Stopped::Always => true,
            }
        };
        let Some(hold) = self.holds(&file.entry)?.into_iter().find(stops) else { return Ok(()) };
        let part =
            if hold.component == 0 { String::new() } else { format!("component {} of ", hold.component) };
        Err(Error::new(ErrorKind::FileHeld, format!("{part}file {number} is held by user {}", hold.user)))
    }

    /// The holds whose processes are alive.
    pub fn holds(&self, entry: &Entry) -> Result<Vec<Hold>> {
        let mut alive = Vec::new();
        for hold in self.store.holds(entry.id)? {
            let is_locked = self.store.handle.is_locked_by_another(byte_of(entry.id, hold.component));
            if is_locked.map_err(|error| failure(&self.store.path, "locked", &error))?
                || self.held.borrow().contains(&(entry.id, hold.component))
            {
                alive.push(hold);
            }
        }
        Ok(alive)
    }

    /// Takes, changes or releases a hold that [`DataSpace::permit`] has allowed.
    pub fn hold(&self, entry: &Entry, hold: Hold) -> Result<()> {
        let (place, handle) = ((entry.id, hold.component), &self.store.handle);
        self.store.set_hold(entry.id, hold)?;
        if hold.strength == 0 {
            handle.unlock(byte_of(entry.id, hold.component));
            self.held.borrow_mut().remove(&place);
            return Ok(());
        }
        let locked = handle.try_lock(Lock::Shared, byte_of(entry.id, hold.component));
        locked.map_err(|error| failure(&self.store.path, "locked", &error))?;
        self.held.borrow_mut().insert(place);
        Ok(())
    }

    /// The bytes that are free on the disk.
    pub fn room(&self) -> i64 {
        files::free_bytes(self.store.handle.file()).map_or(0, |bytes| bytes.try_into().unwrap_or(i64::MAX))
    }
}

pub fn missing(address: Address) -> Error {
    Error::new(ErrorKind::FileMissing, format!("there is no file {} in the data space", address.number))
}
