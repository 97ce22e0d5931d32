//! Reading, writing and moving about in an open CP-6 file.

use std::ops::Bound;

use super::keys::{key_of_number, number_of_key};
use super::medium::{Medium, Place, RecordType, Stored};
use super::{KeyedFile, Organization, Permission};
use crate::array::Value;
use crate::filing::store::Stamp;
use crate::runtime::{Error, ErrorKind, Result, interrupt};

/// A record's type and seed.
pub type Coding = (RecordType, i64);

/// Where a record is to be written, in a file whose records do not hold their own keys.
pub enum Destination<'a> {
    Key(&'a Value),
    /// Over the one last read, or at the end if none has been.
    LastRead,
    End,
}

fn absent(key: &Value) -> Error {
    let key = key.as_text().map_or_else(|| key.describe(), |text| format!("'{}'", text.escape_debug()));
    Error::new(ErrorKind::NoComponent, format!("no record has the key {key}"))
}

impl KeyedFile {
    /// Index 0 is the one last used.
    fn chosen_index(&self, index: i64) -> Result<i64> {
        let index = if index == 0 { self.index } else { index };
        self.layout.check_index(index).map(|()| index)
    }

    fn cursor(&self, index: i64) -> Bound<&str> {
        self.cursors.get(&index).map_or(Bound::Unbounded, |key| Bound::Excluded(key))
    }

    fn find(&self, index: i64, key: &str) -> Result<Option<Place>> {
        let is_it = |place: &Place| {
            if self.layout.is_unique(index) { place.key == key } else { place.key.starts_with(key) }
        };
        Ok(self.medium.seek(index, Bound::Included(key), true)?.filter(is_it))
    }

    /// Reads by key, or with an empty key the next record. `None` at the end.
    pub fn read(&mut self, index: i64, key: &Value, coding: Coding) -> Result<Option<(Value, Stamp)>> {
        self.permit(Permission::Read)?;
        if let Medium::Pipe(pipe) = &mut self.medium
            && key.is_empty()
        {
            return Ok(Some((Stored::of_line(pipe.read()?).into_array(coding)?, Stamp::default())));
        }
        let index = self.chosen_index(index)?;
        let found = self.medium.transaction(false, || {
            let place = match key.is_empty() {
                true => self.medium.seek(index, self.cursor(index), true)?,
                false => Some(self.find(index, &self.layout.key(index, key)?)?.ok_or_else(|| absent(key))?),
            };
            place.map(|place| Ok((self.medium.fetch(&place.primary)?, place))).transpose()
        })?;
        let Some((stored, place)) = found else { return Ok(None) };
        let stamp = stored.stamp.clone();
        let array = stored.into_array(coding)?;
        self.last_read = Some(place.primary.clone());
        self.note_access(index, place);
        Ok(Some((array, stamp)))
    }

    fn note_access(&mut self, index: i64, place: Place) {
        self.cursors.insert(index, place.key);
        (self.index, self.recent) = (index, Some(place.primary));
    }

    /// Gives the record's key.
    pub fn write(&mut self, destination: Destination<'_>, record: &Value, coding: Coding) -> Result<Value> {
        self.require_writing()?;
        let stored = Stored::new(record, coding, Stamp::now(0, &self.account))?;
        if let (Medium::Pipe(pipe), Destination::LastRead | Destination::End) = (&self.medium, &destination) {
            return pipe.write(&stored.into_line()?).map(|()| Value::zilde());
        }
        let primary = self.medium.transaction(true, || {
            let mut keys = match (destination, &self.last_read) {
                _ if self.layout.has_own_keys() => self.layout.keys_in(record)?,
                (Destination::Key(key), _) => vec![self.layout.key(1, key)?],
                (Destination::LastRead, Some(key)) => vec![key.clone()],
                _ => vec![self.key_after_last()?],
            };
            self.permit(if self.find(1, &keys[0])?.is_some() {
                Permission::Update
            } else {
                Permission::WriteNew
            })?;
            self.medium.put(&keys, stored).map(|()| keys.swap_remove(0))
        })?;
        let index = self.index;
        self.note_access(1, Place { key: primary.clone(), primary: primary.clone() });
        self.index = index;
        self.layout.shown(1, &primary)
    }

    fn key_after_last(&self) -> Result<String> {
        let last = self.medium.seek(1, Bound::Unbounded, false)?;
        let textual = || Error::new(ErrorKind::NoComponent, "the last key is text, so no number follows it");
        let last = last.map_or(Some(0), |place| number_of_key(&place.key)).ok_or_else(textual)?;
        key_of_number(last + self.interval())
    }

    pub fn interval(&self) -> i64 {
        if self.layout.organization == Organization::Keyed { self.interval } else { 1 }
    }

    /// Deletes every record that has a key.
    pub fn delete(&mut self, index: i64, key: &Value) -> Result<()> {
        let index = self.chosen_index(index)?;
        let wanted = self.layout.key(index, key)?;
        if self.layout.is_unique(index) && index == 1 {
            return if self.delete_range(&wanted, &wanted)? == 0 { Err(absent(key)) } else { Ok(()) };
        }
        self.permit(Permission::DeleteRecords)?;
        self.medium.transaction(true, || {
            let mut found = Some(self.find(index, &wanted)?.ok_or_else(|| absent(key))?);
            while let Some(place) = found {
                if self.medium.remove(&place.primary, &place.primary)? == 0 {
                    return Err(Error::new(
                        ErrorKind::FileDamaged,
                        "an index names a record that is missing",
                    ));
                }
                found = self.find(index, &wanted)?;
            }
            Ok(())
        })
    }

    pub fn delete_numbers(&mut self, low: i64, high: i64) -> Result<()> {
        self.delete_range(&key_of_number(low)?, &key_of_number(high)?).map(drop)
    }

    pub fn delete_recent(&mut self) -> Result<()> {
        let unused = || Error::new(ErrorKind::NoComponent, "no record has just been read or written");
        let key = self.recent.clone().ok_or_else(unused)?;
        self.delete_range(&key, &key).map(|_| self.recent = None)
    }

    fn delete_range(&mut self, low: &str, high: &str) -> Result<i64> {
        self.permit(Permission::DeleteRecords)?;
        let count = self.medium.transaction(true, || self.medium.remove(low, high))?;
        // The later lines of a text file have moved up.
        if let (Medium::Text(_), Some(low), Some(cursor)) =
            (&self.medium, number_of_key(low), self.cursors.get_mut(&1))
        {
            let passed = number_of_key(cursor).unwrap_or(0);
            *cursor = key_of_number(passed - (passed + 1 - low.max(1)).clamp(0, count))?;
            self.last_read = None;
        }
        Ok(count)
    }

    fn shown(&self, index: i64, key: Option<&str>) -> Result<Value> {
        key.map_or(Ok(Value::zilde()), |key| self.layout.shown(index, key))
    }

    fn key_at(&self, index: i64, from: Bound<&str>, is_forward: bool) -> Result<Value> {
        let place = self.medium.transaction(false, || self.medium.seek(index, from, is_forward))?;
        self.shown(index, place.as_ref().map(|place| place.key.as_str()))
    }

    /// By the codes of `⎕FRKEY`: the last used in the index, the first, the most recent record's, the last.
    pub fn notable_key(&self, which: i64, index: i64) -> Result<Value> {
        let index = self.chosen_index(index)?;
        match (which, &self.medium, &self.recent) {
            (0, ..) => self.shown(index, self.cursors.get(&index).map(String::as_str)),
            (1 | 3, ..) => self.key_at(index, Bound::Unbounded, which == 1),
            (2, Medium::Store(store), Some(primary)) if index > 1 => {
                self.shown(index, store.alternate_key(primary, index)?.as_deref())
            }
            (2, _, recent) => self.shown(1, recent.as_deref()),
            _ => Err(Error::domain("the kind of key is 0, 1, 2 or 3")),
        }
    }

    /// The key of the record that would be read next.
    pub fn next_key(&self) -> Result<Value> {
        self.key_at(1, self.cursor(1), true)
    }

    /// Moves over some records, forwards or back, as far as the file goes.
    pub fn skip(&mut self, count: i64) -> Result<()> {
        let cursor = self.medium.transaction(false, || {
            let mut cursor = self.cursors.get(&1).cloned();
            for turn in 0..count.unsigned_abs() {
                interrupt::poll_at(turn as usize)?;
                let next = match (&cursor, count > 0) {
                    (None, false) => break,
                    (None, true) => self.medium.seek(1, Bound::Unbounded, true)?,
                    (Some(key), is_forward) => self.medium.seek(1, Bound::Excluded(key), is_forward)?,
                };
                if next.is_none() && count > 0 {
                    break;
                }
                cursor = next.map(|place| place.key);
            }
            Ok(cursor)
        })?;
        self.stand_after(cursor);
        Ok(())
    }

    pub fn go_to_end(&mut self, is_last: bool) -> Result<()> {
        let last = self.medium.transaction(false, || self.medium.seek(1, Bound::Unbounded, false))?;
        self.stand_after(last.filter(|_| is_last).map(|place| place.key));
        Ok(())
    }

    fn stand_after(&mut self, key: Option<String>) {
        self.cursors.remove(&1);
        self.cursors.extend(key.map(|key| (1, key)));
    }
}
