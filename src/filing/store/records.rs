//! Records under keys, with their bodies in pieces and their alternate keys.

use std::ops::Bound;

use rusqlite::{Row, ToSql, params};

use super::Store;
use crate::runtime::{Result, interrupt, memory};

/// A body is cut into pieces of this size, so that SQLite's limit on a value is none of ours.
const PIECE: usize = 1 << 20;

/// A piece's id is its record's, shifted by this, plus its place in the body.
const PIECE_BITS: u32 = 20;

const COLUMNS: &str = "records.id, records.key, form, user, account, time, size";

/// Who wrote something, and when.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stamp {
    pub user: i64,
    pub account: String,
    /// Milliseconds since 1970.
    pub time: i64,
}

impl Stamp {
    pub fn now(user: i64, account: &str) -> Stamp {
        Stamp { user, account: account.into(), time: jiff::Timestamp::now().as_millisecond() }
    }
}

/// All of a record but its body.
pub struct Record {
    id: i64,
    /// Empty for a component, whose key is a number.
    pub key: String,
    pub form: i64,
    pub stamp: Stamp,
    pub size: i64,
}

fn text(row: &Row<'_>, column: usize) -> rusqlite::Result<String> {
    Ok(String::from_utf8_lossy(row.get_ref(column)?.as_bytes().unwrap_or_default()).into_owned())
}

fn record(row: &Row<'_>) -> rusqlite::Result<Record> {
    let stamp = Stamp { user: row.get(3)?, account: row.get(4)?, time: row.get(5)? };
    Ok(Record { id: row.get(0)?, key: text(row, 1)?, form: row.get(2)?, stamp, size: row.get(6)? })
}

/// The first and last ids that a record's pieces can have.
fn pieces_of(record: i64) -> [i64; 2] {
    [record << PIECE_BITS, record << PIECE_BITS | ((1 << PIECE_BITS) - 1)]
}

impl Store {
    pub fn record(&self, file: i64, key: &dyn ToSql) -> Result<Option<Record>> {
        self.row(
            &format!("SELECT {COLUMNS} FROM records WHERE file = ? AND key = ?"),
            params![file, key],
            record,
        )
    }

    pub fn body(&self, record: &Record) -> Result<Vec<u8>> {
        let size = usize::try_from(record.size).map_err(|_| self.damaged("a record has no size"))?;
        let (mut body, [first, last]) = (memory::vec(size)?, pieces_of(record.id));
        for piece in (first..=last).take(size.div_ceil(PIECE)) {
            interrupt::poll()?;
            self.row("SELECT bytes FROM pieces WHERE id = ?", [piece], |row| {
                body.extend_from_slice(row.get_ref(0)?.as_bytes().unwrap_or_default());
                Ok(())
            })?;
        }
        if body.len() == size { Ok(body) } else { Err(self.damaged("part of a record is missing")) }
    }

    /// Adds a record under a key that has none. `alternates` are its keys in indices 2 and up.
    pub fn add_record(
        &self,
        (file, key): (i64, &dyn ToSql),
        (form, stamp): (i64, &Stamp),
        body: &[u8],
        alternates: &[String],
    ) -> Result<()> {
        self.execute(
            "INSERT INTO records VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)",
            params![file, key, form, stamp.user, stamp.account, stamp.time, body.len() as i64],
        )?;
        let id = self.connection.last_insert_rowid();
        for (piece, bytes) in (pieces_of(id)[0]..).zip(body.chunks(PIECE)) {
            interrupt::poll()?;
            self.execute("INSERT INTO pieces VALUES (?, ?)", params![piece, bytes])?;
        }
        for (number, key) in (2i64..).zip(alternates) {
            self.execute("INSERT INTO alternates VALUES (?, ?, ?)", params![number, key.as_bytes(), id])?;
        }
        Ok(())
    }

    /// Removes the records from one key through another, and gives how many there were and their bytes.
    pub fn remove_records(&self, file: i64, low: &dyn ToSql, high: &dyn ToSql) -> Result<[i64; 2]> {
        let (mut count, mut bytes) = (0, 0i64);
        let sql = "SELECT id, size FROM records WHERE file = ? AND key BETWEEN ? AND ? LIMIT 1";
        while let Some((id, size)) =
            self.row(sql, params![file, low, high], |row| Ok((row.get(0)?, row.get(1)?)))?
        {
            interrupt::poll()?;
            self.execute("DELETE FROM pieces WHERE id BETWEEN ? AND ?", pieces_of(id))?;
            self.execute("DELETE FROM alternates WHERE record = ?", [id])?;
            if self.execute("DELETE FROM records WHERE id = ?", [id])? == 0 {
                return Err(self.damaged("its index names a record that is missing"));
            }
            (count, bytes) = (count + 1, bytes.saturating_add(size));
        }
        Ok([count, bytes])
    }

    /// Moves the numeric keys of a range up or down.
    pub fn shift_keys(&self, file: i64, keys: std::ops::Range<i64>, by: i64) -> Result<()> {
        let sql = "UPDATE records SET key = key + ? WHERE file = ? AND key >= ? AND key < ?";
        self.execute(sql, [by, file, keys.start, keys.end]).map(drop)
    }

    /// A keyed record's key in an index from 2 up.
    pub fn alternate_key(&self, primary: &str, index: i64) -> Result<Option<String>> {
        let sql = "SELECT alternates.key FROM records JOIN alternates ON records.id = record
                   WHERE file = 1 AND records.key = ? AND number = ?";
        self.row(sql, params![primary.as_bytes(), index], |row| text(row, 0))
    }

    /// The nearest record from a bound, in the order of an index or against it, and its key there.
    /// Index 1 is that of the records' own keys.
    pub fn seek(&self, index: i64, from: Bound<&str>, is_forward: bool) -> Result<Option<(String, Record)>> {
        let (comparison, key) = match (from, is_forward) {
            (Bound::Unbounded, _) => (">=", ""),
            (Bound::Included(key), _) => (if is_forward { ">=" } else { "<=" }, key),
            (Bound::Excluded(key), _) => (if is_forward { ">" } else { "<" }, key),
        };
        let (table, source) = match index {
            1 => ("records", "records WHERE file = ?"),
            _ => ("alternates", "alternates JOIN records ON records.id = record WHERE number = ?"),
        };
        let order = if is_forward { "ASC" } else { "DESC" };
        let sql = format!(
            "SELECT {COLUMNS}, {table}.key FROM {source} AND {table}.key {comparison} ?
             ORDER BY {table}.key {order} LIMIT 1"
        );
        self.row(&sql, params![index, key.as_bytes()], |row| Ok((text(row, 7)?, record(row)?)))
    }
}
