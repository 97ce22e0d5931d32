//! What a CP-6 file's records are kept in, and the forms that they are kept in.

use std::ops::Bound;
use std::path::Path;

use super::keys::{key_of_number, number_of_key};
use super::text::{Pipe, TextFile};
use crate::array::{Data, Value};
use crate::filing::locks::Handle;
use crate::filing::store::{Stamp, Store};
use crate::runtime::{Error, ErrorKind, Result, interrupt, memory};
use crate::workspace::container::{array_from_bytes, array_to_bytes};

/// The only file in a keyed store.
pub const FILE: i64 = 1;

/// Added to a record's type if it was written with a seed.
const SCRAMBLED: i64 = 8;

/// The manual's record types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecordType {
    Component = 1,
    Datablock = 2,
    Raw = 3,
    Fields = 4,
}

pub struct Stored {
    form: i64,
    pub stamp: Stamp,
    body: Vec<u8>,
}

/// Its own inverse. It keeps a record from a casual reader, and no more.
fn scramble(body: &mut [u8], seed: i64) {
    if seed == 0 {
        return;
    }
    for (turn, word) in (1u64..).zip(body.chunks_mut(8)) {
        let mut mask = (seed as u64).wrapping_add(turn.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        mask = (mask ^ mask >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        mask = (mask ^ mask >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        word.iter_mut().zip((mask ^ mask >> 31).to_le_bytes()).for_each(|(byte, mask)| *byte ^= mask);
    }
}

impl Stored {
    /// A raw record must be characters.
    pub fn new(record: &Value, (kind, seed): (RecordType, i64), stamp: Stamp) -> Result<Stored> {
        let mut body = if kind == RecordType::Raw {
            memory::check(record.len().saturating_mul(4))?;
            record.as_text().unwrap_or_default().into_bytes()
        } else {
            array_to_bytes(record)?
        };
        scramble(&mut body, seed);
        Ok(Stored { form: kind as i64 + if seed == 0 { 0 } else { SCRAMBLED }, stamp, body })
    }

    pub fn of_line(line: String) -> Stored {
        Stored { form: RecordType::Raw as i64, stamp: Stamp::default(), body: line.into_bytes() }
    }

    pub fn into_line(self) -> Result<String> {
        if self.form != RecordType::Raw as i64 {
            let cause = "a text file or a pipe takes only records of type 3, with no seed";
            return Err(Error::new(ErrorKind::FileForm, cause));
        }
        Ok(String::from_utf8(self.body).unwrap_or_default())
    }

    pub fn into_array(mut self, (kind, seed): (RecordType, i64)) -> Result<Value> {
        let not_apl = |cause: String| Error::new(ErrorKind::FileForm, cause);
        scramble(&mut self.body, seed);
        match (kind, String::from_utf8(self.body)) {
            (RecordType::Raw, Ok(text)) if !text.is_ascii() => {
                memory::check(text.len().saturating_mul(4))?;
                Ok(text.as_str().into())
            }
            (RecordType::Raw, text) => {
                Value::vector(Data::Char8(text.map_or_else(|error| error.into_bytes(), String::into_bytes)))
            }
            _ if self.form % SCRAMBLED != kind as i64 => {
                Err(not_apl(format!("the record is of type {}, not {}", self.form % SCRAMBLED, kind as i64)))
            }
            (_, text) => {
                let body = text.map_or_else(|error| error.into_bytes(), String::into_bytes);
                array_from_bytes(&body).map_err(|error| match error.kind() {
                    ErrorKind::FileDamaged if seed != 0 || self.form > SCRAMBLED => {
                        not_apl("the record was not written with that seed".into())
                    }
                    _ => error,
                })
            }
        }
    }
}

/// A record's key in some index, and in the first.
#[derive(Clone)]
pub struct Place {
    pub key: String,
    pub primary: String,
}

pub enum Medium {
    Store(Store),
    Text(TextFile),
    Pipe(Pipe),
}

fn keyless() -> Error {
    Error::new(ErrorKind::NoComponent, "a pipe has no keys, and is read and written only in order")
}

impl Medium {
    pub fn path(&self) -> &Path {
        match self {
            Medium::Store(store) => &store.path,
            Medium::Text(file) => &file.path,
            Medium::Pipe(pipe) => &pipe.path,
        }
    }

    pub fn with_handle<T>(&self, work: impl FnOnce(&Handle) -> T) -> Option<T> {
        match self {
            Medium::Store(store) => Some(work(&store.handle)),
            Medium::Text(file) => Some(work(&file.handle.borrow())),
            Medium::Pipe(_) => None,
        }
    }

    /// What follows works only within this.
    pub fn transaction<T>(&self, writes: bool, work: impl FnOnce() -> Result<T>) -> Result<T> {
        match self {
            Medium::Store(store) if writes => store.writing(work),
            Medium::Store(store) => store.reading(work),
            Medium::Text(file) => file.alone(work),
            Medium::Pipe(_) => Err(keyless()),
        }
    }

    pub fn seek(&self, index: i64, from: Bound<&str>, is_forward: bool) -> Result<Option<Place>> {
        let file = match self {
            Medium::Store(store) => {
                let found = store.seek(index, from, is_forward)?;
                return Ok(found.map(|(key, record)| Place { key, primary: record.key }));
            }
            Medium::Text(file) => file,
            Medium::Pipe(_) => return Err(keyless()),
        };
        let number = match from.map(|key| number_of_key(key).unwrap_or(0)) {
            Bound::Unbounded => {
                if is_forward {
                    1
                } else {
                    file.count()
                }
            }
            Bound::Included(number) => number,
            Bound::Excluded(number) => number + if is_forward { 1 } else { -1 },
        };
        let number = if is_forward { number.max(1) } else { number.min(file.count()) };
        let key = (1..=file.count()).contains(&number).then(|| key_of_number(number)).transpose()?;
        Ok(key.map(|key| Place { primary: key.clone(), key }))
    }

    pub fn fetch(&self, primary: &str) -> Result<Stored> {
        let missing = || Error::new(ErrorKind::NoComponent, "the record is no longer in the file");
        match self {
            Medium::Store(store) => {
                let record = store.record(FILE, &primary.as_bytes())?.ok_or_else(missing)?;
                Ok(Stored { body: store.body(&record)?, form: record.form, stamp: record.stamp })
            }
            Medium::Text(file) => {
                number_of_key(primary).and_then(|it| file.line(it)).map(Stored::of_line).ok_or_else(missing)
            }
            Medium::Pipe(_) => Err(keyless()),
        }
    }

    /// Adds or replaces a record. `keys` has one for each index.
    pub fn put(&self, keys: &[String], record: Stored) -> Result<()> {
        match self {
            Medium::Store(store) => {
                self.remove(&keys[0], &keys[0])?;
                for (index, key) in (2..).zip(&keys[1..]) {
                    interrupt::poll()?;
                    if self.seek(index, Bound::Included(key), true)?.is_some_and(|place| place.key == *key) {
                        let cause =
                            format!("another record has the same key in index {index}, which is unique");
                        return Err(Error::new(ErrorKind::NoComponent, cause));
                    }
                }
                store.add_record(
                    (FILE, &keys[0].as_bytes()),
                    (record.form, &record.stamp),
                    &record.body,
                    &keys[1..],
                )
            }
            Medium::Text(file) => file.put(number_of_key(&keys[0]).unwrap_or(0), record.into_line()?),
            Medium::Pipe(_) => Err(keyless()),
        }
    }

    /// Removes the records from one key through another, and gives how many there were.
    pub fn remove(&self, low: &str, high: &str) -> Result<i64> {
        match self {
            Medium::Store(store) => Ok(store.remove_records(FILE, &low.as_bytes(), &high.as_bytes())?[0]),
            Medium::Text(file) => {
                let [low, high] = [low, high].map(|key| number_of_key(key).unwrap_or(0));
                let (low, high) = (low.max(1), high.min(file.count()));
                if low <= high {
                    file.splice(low..=high, None)?;
                }
                Ok((high + 1 - low).max(0))
            }
            Medium::Pipe(_) => Err(keyless()),
        }
    }
}
