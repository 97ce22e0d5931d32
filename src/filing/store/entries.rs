//! The files in a store, with their facts and holds. Only a data space has more than one.

use rusqlite::params;

use super::{Stamp, Store};
use crate::array::Value;
use crate::runtime::Result;
use crate::workspace::container::{array_from_bytes, array_to_bytes};

#[derive(Clone, Debug, Default)]
pub struct Entry {
    pub id: i64,
    /// A user number, or 0 for the user that a dialect starts with.
    pub owner: i64,
    pub number: i64,
    /// The number of the first component, and its key. The rest follow on in both.
    pub first: i64,
    pub start: i64,
    pub count: i64,
    pub bytes: i64,
    /// The most that `bytes` may be, or 0.
    pub allocation: i64,
    pub created: i64,
    pub updated: i64,
    pub updater: i64,
}

/// A claim on a component, or on the file as component 0. It counts only while its lock is held.
#[derive(Clone, Copy, Default)]
pub struct Hold {
    pub component: i64,
    pub user: i64,
    pub strength: i64,
}

const COLUMNS: &str = "id, owner, number, first, start, count, bytes, allocation, created, updated, updater";

/// Nothing counts this far, and arithmetic on what is below it cannot overflow.
const LARGEST: i64 = 1 << 60;

impl Store {
    fn entries_where(&self, condition: &str, parameters: impl rusqlite::Params) -> Result<Vec<Entry>> {
        let sql = format!("SELECT {COLUMNS} FROM files WHERE {condition} ORDER BY number");
        let entries = self.rows(&sql, parameters, |row| {
            Ok(Entry {
                id: row.get(0)?,
                owner: row.get(1)?,
                number: row.get(2)?,
                first: row.get(3)?,
                start: row.get(4)?,
                count: row.get(5)?,
                bytes: row.get(6)?,
                allocation: row.get(7)?,
                created: row.get(8)?,
                updated: row.get(9)?,
                updater: row.get(10)?,
            })
        })?;
        let is_sane = |entry: &Entry| {
            [entry.id, entry.first, entry.count, entry.bytes].iter().all(|it| (0..LARGEST).contains(it))
                && (-LARGEST..LARGEST).contains(&entry.start)
        };
        if entries.iter().all(is_sane) { Ok(entries) } else { Err(self.damaged("its counts are impossible")) }
    }

    pub fn entries_of(&self, owner: i64) -> Result<Vec<Entry>> {
        self.entries_where("owner = ?", [owner])
    }

    pub fn entry(&self, owner: i64, number: i64) -> Result<Option<Entry>> {
        Ok(self.entries_where("owner = ? AND number = ?", [owner, number])?.pop())
    }

    pub fn only_entry(&self) -> Result<Entry> {
        self.entries_where("id = 1", [])?.pop().ok_or_else(|| self.damaged("it has no table of contents"))
    }

    pub fn add_entry(&self, owner: i64, number: i64, stamp: &Stamp) -> Result<Entry> {
        let sql = format!("INSERT INTO files ({COLUMNS}) VALUES (NULL, ?1, ?2, 1, 1, 0, 0, 0, ?3, ?3, ?4)");
        self.execute(&sql, [owner, number, stamp.time, stamp.user])?;
        self.entry(owner, number)?.ok_or_else(|| self.damaged("a new file was not kept"))
    }

    /// Keeps an entry as it now is, and notes who changed it.
    pub fn update_entry(&self, entry: &Entry, stamp: &Stamp) -> Result<()> {
        let Entry { id, first, start, count, bytes, allocation, .. } = *entry;
        let sql = "UPDATE files SET first = ?, start = ?, count = ?, bytes = ?, allocation = ?,
                   updated = ?, updater = ? WHERE id = ?";
        self.execute(sql, [first, start, count, bytes, allocation, stamp.time, stamp.user, id]).map(drop)
    }

    pub fn renumber_entry(&self, entry: &Entry, owner: i64, number: i64) -> Result<()> {
        self.execute("UPDATE files SET owner = ?, number = ? WHERE id = ?", [owner, number, entry.id])
            .map(drop)
    }

    pub fn remove_entry(&self, entry: &Entry) -> Result<()> {
        self.remove_records(entry.id, &i64::MIN, &i64::MAX)?;
        let statements = [
            "DELETE FROM facts WHERE file = ?",
            "DELETE FROM holds WHERE file = ?",
            "DELETE FROM files WHERE id = ?",
        ];
        statements.iter().try_for_each(|sql| self.execute(sql, [entry.id]).map(drop))
    }

    pub fn fact(&self, file: i64, name: &str) -> Result<Option<Value>> {
        let sql = "SELECT value FROM facts WHERE file = ? AND name = ?";
        let bytes: Option<Vec<u8>> = self.row(sql, params![file, name], |row| row.get(0))?;
        bytes.map(|bytes| array_from_bytes(&bytes)).transpose()
    }

    /// A fact that is one number, or else 0.
    pub fn numeric_fact(&self, file: i64, name: &str) -> Result<i64> {
        Ok(self.fact(file, name)?.and_then(|value| value.as_integer()).unwrap_or(0))
    }

    pub fn set_fact(&self, file: i64, name: &str, value: &Value) -> Result<()> {
        let sql = "INSERT OR REPLACE INTO facts VALUES (?, ?, ?)";
        self.execute(sql, params![file, name, array_to_bytes(value)?]).map(drop)
    }

    pub fn holds(&self, file: i64) -> Result<Vec<Hold>> {
        self.rows("SELECT component, user, strength FROM holds WHERE file = ?", [file], |row| {
            Ok(Hold { component: row.get(0)?, user: row.get(1)?, strength: row.get(2)? })
        })
    }

    /// A strength of 0 removes it.
    pub fn set_hold(&self, file: i64, Hold { component, user, strength }: Hold) -> Result<()> {
        self.execute("DELETE FROM holds WHERE file = ? AND component = ?", [file, component])?;
        if strength > 0 {
            self.execute("INSERT INTO holds VALUES (?, ?, ?, ?)", [file, component, user, strength])?;
        }
        Ok(())
    }
}
