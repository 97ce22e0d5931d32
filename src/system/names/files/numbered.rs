//! APLX's numbered files, which live in a data space for each library and need no tie.

use std::cell::RefCell;
use std::rc::Rc;

use super::folders::library_folder;
use super::{argument_items, not_negative, outside, parameters, user, whole};
use crate::array::Value;
use crate::filing::components::{Components, OVERHEAD, User, Writing};
use crate::filing::data_space::{Address, DataSpace, Operation, missing, operation};
use crate::filing::locks::Creating;
use crate::filing::store::{Entry, Hold};
use crate::machine::{Machine, Outcome, SystemName, Use};
use crate::runtime::{Error, ErrorKind, Result};
use crate::system::names::clock::calendar;

const USUAL_NAME: &str = "aplsfile.afl";

/// The left argument of `⎕CONF` that names the data space.
const NAME_SETTING: i64 = 8;

/// In a rename, this lets the new number's file be replaced.
const MAY_REPLACE: i64 = 64;

thread_local! {
    static SPACES: RefCell<Vec<Rc<DataSpace>>> = const { RefCell::new(Vec::new()) };
}

pub const NAMES: &[SystemName] = &[
    outside(
        "⍇",
        "File read",
        "R is a file number, and perhaps a component, a user and a password; an axis is a library. It gives that component, the last for 0, or for a negative file its access matrix. L asks: 1 the count, 2 about the file, 3 about the component, 5 the files, 6 and 7 about holds. Three or four items in L rename: the new number, 64 to replace, the user and a password.",
        Use::WithAxis(|machine, axis, left, right| {
            let request = Request::of(machine, axis, right, "⍇")?;
            match left {
                None => request.read(),
                Some(question) if question.len() == 1 => {
                    request.enquire(question.to_integer("the left argument")?)
                }
                Some(new) => request.rename(parameters(new, "a rename", 3, [0; 4])?),
            }
            .map(Outcome::from)
        }),
    ),
    outside(
        "⍈",
        "File write",
        "Writes L where R says, as for ⍇, and creates the file if need be. Component 0 appends and a fraction inserts. A negative file takes L as its access matrix.",
        Use::WithAxis(|machine, axis, left, right| {
            let array = left.ok_or_else(|| Error::valence("⍈ needs a left argument"))?;
            Request::of(machine, axis, right, "⍈")?.write(array).map(|()| Outcome::Shy(Value::zilde()))
        }),
    ),
    outside(
        "⍐",
        "File hold",
        "Holds a component, or the file for component 0, against writing if L is 1 and against reading too if it is 2; 0 releases. It gives 1 if it could. Without L, the second item of R becomes the file's allocation in bytes, or that of new files for file 0, and it gives the old one.",
        Use::WithAxis(|machine, axis, left, right| {
            let request = Request::of(machine, axis, right, "⍐")?;
            left.map_or_else(|| request.allocate(), |it| request.hold(it.to_integer("a hold")?))
                .map(Outcome::from)
        }),
    ),
    outside(
        "⍗",
        "File drop",
        "Deletes a component, and renumbers the rest. With its owner for L it deletes the file, if the access matrix allows that. It gives 1, or 0 if there was no such thing.",
        Use::WithAxis(|machine, axis, left, right| {
            let request = Request::of(machine, axis, right, "⍗")?;
            let outcome =
                left.map_or_else(|| request.delete(), |it| request.delete_file(it.to_integer("a user")?));
            success(outcome, &[ErrorKind::FileMissing, ErrorKind::NoComponent]).map(Outcome::from)
        }),
    ),
];

pub fn close_all() {
    SPACES.take();
}

/// 1, or 0 for an error of one of these kinds.
fn success(outcome: Result<()>, failures: &[ErrorKind]) -> Result<Value> {
    match outcome {
        Err(error) if failures.contains(&error.kind()) => Ok(false.into()),
        outcome => outcome.map(|()| true.into()),
    }
}

/// MMDDYY and HHMMSS.
fn date_and_time(milliseconds: i64) -> [i64; 2] {
    let [year, month, day, hour, minute, second, _] = calendar(milliseconds);
    [month * 10_000 + day * 100 + year % 100, hour * 10_000 + minute * 100 + second]
}

struct Request {
    path: std::path::PathBuf,
    user: User,
    address: Address,
    /// The file's number was negative.
    means_access: bool,
    component: Value,
}

impl Request {
    fn of(machine: &Machine, axis: Option<&Value>, right: &Value, name: &str) -> Result<Request> {
        let library = axis.map_or(Ok(0), |axis| axis.to_integer("a library"))?;
        let chosen = machine.environs().configuration.get(&NAME_SETTING).and_then(Value::as_text);
        let path = library_folder(machine, library)?
            .join(chosen.as_deref().map(str::trim).filter(|name| !name.is_empty()).unwrap_or(USUAL_NAME));
        let mut items = argument_items(right, name, 1, 4)?;
        items.resize(4, Value::Int(0));
        let (file, user) = (whole(&items[0], name)?, user(machine));
        let owner = Request::owner(user, whole(&items[2], name)?);
        let address = Address { number: file.saturating_abs(), owner, password: whole(&items[3], name)? };
        Ok(Request { path, user, address, means_access: file < 0, component: items.swap_remove(1) })
    }

    /// User 0 is whoever is asking.
    fn owner(user: User, given: i64) -> i64 {
        user.stored(if given == 0 { user.number } else { given })
    }

    fn space(&self, creating: Creating) -> Result<Rc<DataSpace>> {
        SPACES.with_borrow_mut(|spaces| {
            spaces.retain(|space| space.is_at(&space.store.path));
            if let Some(space) = spaces.iter().find(|space| space.is_at(&self.path)) {
                return Ok(space.clone());
            }
            if creating == Creating::Never && !self.path.exists() {
                return Err(missing(self.address));
            }
            let space = Rc::new(DataSpace::open(&self.path, creating)?);
            spaces.push(space.clone());
            Ok(space)
        })
    }

    /// The component meant, where 0 is the last.
    fn number_in(&self, file: &Components<'_>) -> Result<i64> {
        whole(&self.component, "a component").map(|number| if number == 0 { file.next() - 1 } else { number })
    }

    fn reading<T>(
        &self,
        operation: Operation,
        work: impl FnOnce(&DataSpace, &Components<'_>, i64) -> Result<T>,
    ) -> Result<T> {
        let space = self.space(Creating::Never)?;
        space.store.reading(|| {
            let file = space.file(self.address)?;
            let number = self.number_in(&file)?;
            space.permit(&file, self.user, operation, number).and_then(|()| work(&space, &file, number))
        })
    }

    fn changing<T>(
        &self,
        creating: Creating,
        work: impl FnOnce(&DataSpace, Components<'_>) -> Result<T>,
    ) -> Result<T> {
        if self.address.number == 0 {
            return Err(Error::domain("a file's number cannot be 0"));
        }
        let space = self.space(creating)?;
        space.store.writing(|| match creating {
            Creating::Never => work(&space, space.file(self.address)?),
            _ => work(&space, space.file_or_new(self.address, self.user)?),
        })
    }

    fn read(&self) -> Result<Value> {
        if !self.means_access {
            return self.reading(operation::READ, |_, file, number| file.read(number));
        }
        let rows = self.reading(operation::READ_ACCESS, |_, file, _| DataSpace::access(file, self.user))?;
        Value::new(&[rows.len(), 2], rows.concat())
    }

    fn enquire(&self, question: i64) -> Result<Value> {
        let hold_on = |holds: &[Hold], component: i64| {
            holds.iter().find(|hold| hold.component == component).copied().unwrap_or_default()
        };
        match (question, self.address.number) {
            (1, _) => self.reading(operation::COUNT, |_, file, _| Ok(Value::Int(file.entry.count))),
            (2, 0) => self.quotas(),
            (2, _) => self.reading(operation::DESCRIBE, |_, file, _| {
                let Entry { number, allocation, bytes, count, created, updated, .. } = file.entry;
                let times = [created, updated].map(date_and_time).concat();
                let overhead = count.saturating_mul(OVERHEAD);
                Ok(Value::integers(
                    [number, allocation, bytes, count].into_iter().chain(times).chain([overhead]),
                ))
            }),
            (3, _) => self.reading(operation::DESCRIBE_COMPONENT, |_, file, number| {
                let record = file.record(number)?;
                let [date, time] = date_and_time(record.stamp.time);
                Ok(Value::integers([file.entry.number, number, record.stamp.user, date, time, record.size]))
            }),
            (5, _) => Ok(Value::integers(self.entries()?.iter().map(|entry| entry.number))),
            (6, _) => self.reading(operation::DESCRIBE_HOLDS, |space, file, _| {
                let holds = space.holds(&file.entry)?;
                let (count, whole) =
                    (holds.iter().filter(|hold| hold.component != 0).count(), hold_on(&holds, 0));
                Ok(Value::integers([count as i64, whole.user, whole.strength]))
            }),
            (7, _) => self.reading(operation::DESCRIBE_HOLDS, |space, file, number| {
                let hold =
                    file.record(number).and(space.holds(&file.entry)).map(|holds| hold_on(&holds, number))?;
                Ok(Value::integers([number, hold.user, hold.strength]))
            }),
            _ => Err(Error::domain("the left argument of ⍇ is 1, 2, 3, 5, 6 or 7")),
        }
    }

    fn entries(&self) -> Result<Vec<Entry>> {
        if !self.path.exists() {
            return Ok(Vec::new());
        }
        self.space(Creating::Never)?.store.entries_of(self.address.owner)
    }

    /// A user has no quotas, so those are 0.
    fn quotas(&self) -> Result<Value> {
        let (space, entries) = (self.space(Creating::IfAbsent)?, self.entries()?);
        let bytes = entries.iter().map(|entry| entry.bytes).fold(0, i64::saturating_add);
        let (owner, room) = (self.user.shown(self.address.owner), space.room());
        Ok(Value::integers([owner, 0, bytes, 0, entries.len() as i64, space.usual_allocation()?, room, room]))
    }

    fn rename(&self, [number, replacing, owner, password]: [i64; 4]) -> Result<Value> {
        if number <= 0 || ![0, MAY_REPLACE].contains(&replacing) {
            return Err(Error::domain("a rename needs a positive file number, and then 0 or 64"));
        }
        let new = Address { number, owner: Request::owner(self.user, owner), password };
        self.changing(Creating::Never, |space, file| {
            space.permit(&file, self.user, operation::RENAME, 0)?;
            if space.store.entry(new.owner, number)?.is_some_and(|other| other.id != file.entry.id) {
                if replacing != MAY_REPLACE {
                    return Err(Error::new(
                        ErrorKind::FileExists,
                        format!("there is a file {number} already"),
                    ));
                }
                let other = space.file(new)?;
                space.permit(&other, self.user, operation::DELETE_FILE, 0)?;
                space.store.remove_entry(&other.entry)?;
            }
            space.store.renumber_entry(&file.entry, new.owner, number)?;
            space.set_password(&file.entry, password).map(|()| true.into())
        })
    }

    fn write(&self, array: &Value) -> Result<()> {
        self.changing(Creating::IfAbsent, |space, mut file| {
            if self.means_access {
                space.permit(&file, self.user, operation::WRITE_ACCESS, 0)?;
                return file.set_access(array, 2, &self.user.stamp());
            }
            let writing = file.writing_at(&self.component)?;
            let (operation, number) = match writing {
                Writing::Append => (operation::APPEND, 0),
                Writing::Replace(number) => (operation::REPLACE, number),
                Writing::Insert(number) => (operation::INSERT, number),
            };
            space.permit(&file, self.user, operation, number)?;
            file.write(writing, array, &self.user.stamp()).map(drop)
        })
    }

    fn allocate(&self) -> Result<Value> {
        let allocation = not_negative(whole(&self.component, "⍐")?, "an allocation")? as i64;
        if self.address.number == 0 {
            let space = self.space(Creating::IfAbsent)?;
            let exchange = || {
                space.usual_allocation().and_then(|old| space.set_usual_allocation(allocation).map(|()| old))
            };
            return space.store.writing(exchange).map(Value::Int);
        }
        self.changing(Creating::IfAbsent, |space, file| {
            space.permit(&file, self.user, operation::ALLOCATE, 0)?;
            space.store.update_entry(&Entry { allocation, ..file.entry }, &self.user.stamp())?;
            Ok(Value::Int(file.entry.allocation))
        })
    }

    fn hold(&self, strength: i64) -> Result<Value> {
        if !(0..=2).contains(&strength) {
            return Err(Error::domain("the strength of a hold is 0, 1 or 2"));
        }
        let component = whole(&self.component, "⍐")?;
        let held = self.changing(Creating::Never, |space, file| {
            let operation = match (component, strength) {
                (0, 0) => operation::RELEASE_FILE,
                (0, _) => operation::HOLD_FILE,
                _ => file.record(component).map(|_| operation::HOLD_COMPONENT)?,
            };
            space.permit(&file, self.user, operation, component)?;
            space.hold(&file.entry, Hold { component, user: self.user.number, strength })
        });
        success(held, &[ErrorKind::FileHeld])
    }

    fn delete(&self) -> Result<()> {
        self.changing(Creating::Never, |space, mut file| {
            let number = self.number_in(&file)?;
            space.permit(&file, self.user, operation::DELETE, number)?;
            file.delete(number, &self.user.stamp())
        })
    }

    fn delete_file(&self, owner: i64) -> Result<()> {
        let address = Address { owner: Request::owner(self.user, owner), ..self.address };
        let request = Request { path: self.path.clone(), address, component: Value::Int(0), ..*self };
        request.changing(Creating::Never, |space, file| {
            space.permit(&file, self.user, operation::DELETE_FILE, 0)?;
            space.store.remove_entry(&file.entry)
        })
    }
}
