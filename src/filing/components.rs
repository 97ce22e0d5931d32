//! A run of components with consecutive numbers, as both of APLX's kinds of file have.

use super::store::{Entry, Record, Stamp, Store};
use crate::array::Value;
use crate::runtime::{Error, ErrorKind, Result};
use crate::workspace::container::{array_from_bytes, array_to_bytes};

/// What a component counts for beyond its array, against a file's allocation.
pub const OVERHEAD: i64 = 48;

const ACCESS: &str = "access";

/// A file within a transaction of its store.
pub struct Components<'a> {
    pub store: &'a Store,
    pub entry: Entry,
}

/// What writing at a number does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Writing {
    Append,
    Replace(i64),
    /// The new component takes this number, and those from there on move up.
    Insert(i64),
}

impl<'a> Components<'a> {
    pub fn only(store: &'a Store) -> Result<Components<'a>> {
        Ok(Components { store, entry: store.only_entry()? })
    }

    /// The number that the next to be appended gets.
    pub fn next(&self) -> i64 {
        self.entry.first + self.entry.count
    }

    fn key(&self, number: i64) -> i64 {
        self.entry.start + (number - self.entry.first)
    }

    fn absent(&self, number: &Value) -> Error {
        let range = match self.entry.count {
            0 => "the file has none".into(),
            _ => format!("the file has {} to {}", self.entry.first, self.next() - 1),
        };
        Error::new(ErrorKind::NoComponent, format!("there is no component {}: {range}", number.describe()))
    }

    pub fn record(&self, number: i64) -> Result<Record> {
        if !(self.entry.first..self.next()).contains(&number) {
            return Err(self.absent(&Value::Int(number)));
        }
        let record = self.store.record(self.entry.id, &self.key(number))?;
        record.ok_or_else(|| self.store.damaged(&format!("component {number} is missing")))
    }

    pub fn read(&self, number: i64) -> Result<Value> {
        array_from_bytes(&self.store.body(&self.record(number)?)?).map_err(|error| match error.kind() {
            ErrorKind::FileDamaged => self.store.damaged(&format!("component {number} cannot be read")),
            _ => error,
        })
    }

    /// 0 appends, a whole number replaces, and a fraction inserts.
    pub fn writing_at(&self, number: &Value) -> Result<Writing> {
        let (first, next) = (self.entry.first, self.next());
        let above = number.as_float().map(|number| number.ceil() as i64);
        match (number.as_integer(), above) {
            (Some(whole), _) if whole == 0 || whole == next => Ok(Writing::Append),
            (Some(whole), _) if (first..next).contains(&whole) => Ok(Writing::Replace(whole)),
            (None, Some(above)) if above == next => Ok(Writing::Append),
            (None, Some(above)) if (first..next).contains(&above) => Ok(Writing::Insert(above)),
            (None, None) => Err(Error::domain(format!("{} is no component number", number.describe()))),
            _ => Err(self.absent(number)),
        }
    }

    /// Gives the component's number.
    pub fn write(&mut self, writing: Writing, array: &Value, stamp: &Stamp) -> Result<i64> {
        let (body, before) = (array_to_bytes(array)?, self.entry.bytes);
        let number = match writing {
            Writing::Append => self.next(),
            Writing::Replace(number) => self.remove(number, number).map(|()| number)?,
            Writing::Insert(number) => self.shift_shorter_side(number, 1).map(|()| number)?,
        };
        self.entry.count += 1;
        self.entry.bytes += body.len() as i64 + OVERHEAD;
        let Entry { bytes, allocation, .. } = self.entry;
        if allocation > 0 && bytes > allocation.max(before) {
            let cause = format!("the file would have {bytes} bytes, and is allowed {allocation}");
            return Err(Error::new(ErrorKind::FileAllocation, cause));
        }
        self.store.add_record((self.entry.id, &self.key(number)), (1, stamp), &body, &[])?;
        self.store.update_entry(&self.entry, stamp).map(|()| number)
    }

    /// Opens a gap of one key before a number, or closes the gap at it.
    fn shift_shorter_side(&mut self, number: i64, gap: i64) -> Result<()> {
        let Entry { id, first, start, count, .. } = self.entry;
        if number - first < count / 2 {
            self.store.shift_keys(id, start..self.key(number), -gap)?;
            self.entry.start -= gap;
            return Ok(());
        }
        self.store.shift_keys(id, self.key(number)..i64::MAX, gap)
    }

    fn remove(&mut self, low: i64, high: i64) -> Result<()> {
        let [count, bytes] = self.store.remove_records(self.entry.id, &self.key(low), &self.key(high))?;
        self.entry.count -= high + 1 - low;
        self.entry.bytes = self.entry.bytes.saturating_sub(bytes).saturating_sub(count * OVERHEAD).max(0);
        Ok(())
    }

    /// Deletes one, and renumbers those after it.
    pub fn delete(&mut self, number: i64, stamp: &Stamp) -> Result<()> {
        self.record(number)?;
        self.remove(number, number)?;
        self.shift_shorter_side(number, -1)?;
        self.store.update_entry(&self.entry, stamp)
    }

    /// Drops the first few, or the last few if `count` is negative. The rest keep their numbers.
    pub fn drop_from_end(&mut self, count: i64, stamp: &Stamp) -> Result<()> {
        let Entry { first, count: all, .. } = self.entry;
        if count.unsigned_abs() > all as u64 {
            let cause = format!("{} components cannot be dropped from {all}", count.unsigned_abs());
            return Err(Error::new(ErrorKind::NoComponent, cause));
        }
        if count < 0 {
            self.remove(self.next() + count, self.next() - 1)?;
        } else {
            self.remove(first, first + count - 1)?;
            (self.entry.first, self.entry.start) = (first + count, self.entry.start + count);
        }
        self.store.update_entry(&self.entry, stamp)
    }

    /// The rows of the access matrix, if one has been set.
    pub fn access<const N: usize>(&self) -> Result<Option<Vec<[i64; N]>>> {
        let rows = |matrix: Value| match matrix.to_integers("an access matrix") {
            Ok(numbers) if matches!(matrix.shape(), [_, width] if *width == N) => {
                Ok(numbers.as_chunks().0.to_vec())
            }
            _ => Err(self.store.damaged("its access matrix cannot be read")),
        };
        self.store.fact(self.entry.id, ACCESS)?.map(rows).transpose()
    }

    pub fn set_access(&self, matrix: &Value, columns: usize, stamp: &Stamp) -> Result<()> {
        match *matrix.shape() {
            [_, width] if width == columns => {
                let numbers = Value::new(matrix.shape(), matrix.to_integers("an access matrix")?)?;
                self.store.set_fact(self.entry.id, ACCESS, &numbers)?;
                self.store.update_entry(&self.entry, stamp)
            }
            [_, width] => Err(Error::length(format!("an access matrix has {columns} columns, not {width}"))),
            _ => Err(Error::rank(format!("an access matrix is needed, not {}", matrix.describe()))),
        }
    }
}

/// Who is using a file.
#[derive(Clone, Copy)]
pub struct User {
    pub number: i64,
    /// The number that the dialect starts with.
    pub usual: i64,
}

impl User {
    /// How an owner is stored. The usual user is 0, so that a file is its maker's in every dialect.
    pub fn stored(self, number: i64) -> i64 {
        if number == self.usual { 0 } else { number }
    }

    pub fn shown(self, owner: i64) -> i64 {
        if owner == 0 { self.usual } else { owner }
    }

    pub fn owns(self, entry: &Entry) -> bool {
        entry.owner == self.stored(self.number)
    }

    pub fn stamp(self) -> Stamp {
        Stamp::now(self.number, "")
    }
}
