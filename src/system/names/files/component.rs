//! APLX's component files, which are tied by name.

use std::cell::Cell;
use std::path::PathBuf;

use super::folders::{file_name, given_folder, library_folder, listing};
use super::tied::{Tie, with_ties};
use super::{argument_items, done, not_negative, parameters, user, whole};
use crate::array::Value;
use crate::filing::components::{Components, User, Writing};
use crate::filing::failure;
use crate::filing::locks::{Creating, byte, wait_for};
use crate::filing::store::{Entry, Kind, Sharing, Store};
use crate::machine::{Machine, Outcome};
use crate::platform::files::identity_of;
use crate::platform::locks::Lock;
use crate::runtime::{Error, ErrorKind, Result};

const EXTENSION: &str = "aqf";

/// The first second of 2000, from which times are counted.
const MILLENNIUM: i64 = 946_684_800;

/// A bit of an access matrix's second column, and what it lets one do.
#[derive(Clone, Copy)]
struct Privilege(i64, &'static str);

const USE: Privilege = Privilege(-1, "use it");
const READ: Privilege = Privilege(1, "read it");
const TIE_ALONE: Privilege = Privilege(2, "tie it alone");
const ERASE: Privilege = Privilege(4, "erase it");
const APPEND: Privilege = Privilege(8, "append to it");
const WRITE: Privilege = Privilege(16, "write in it");
const DROP: Privilege = Privilege(32, "drop its components");
const RENAME: Privilege = Privilege(128, "rename it");
const DESCRIBE: Privilege = Privilege(512, "describe its components");
const RESIZE: Privilege = Privilege(1024, "resize it");
const HOLD: Privilege = Privilege(2048, "hold it");
const READ_ACCESS: Privilege = Privilege(4096, "read the matrix");
const SET_ACCESS: Privilege = Privilege(8192, "set the matrix");
const COPY: Privilege = Privilege(16384, "copy it");

pub struct ComponentFile {
    store: Store,
    /// As it was given.
    pub name: String,
    pass: i64,
    user: User,
    is_held: Cell<bool>,
}

/// A path is taken as it is. Anything else is a library's number, perhaps, and a name in it.
fn path_of(machine: &Machine, name: &str) -> Result<PathBuf> {
    if name.contains('/') {
        return Ok(name.into());
    }
    let numbered =
        name.trim_start().split_once(' ').and_then(|(number, rest)| Some((number.parse().ok()?, rest)));
    let (library, name) = numbered.unwrap_or((0, name));
    let path = library_folder(machine, library)?.join(name.trim());
    Ok(if path.extension().is_some_and(|it| it == EXTENSION) {
        path
    } else {
        path.with_added_extension(EXTENSION)
    })
}

fn seconds(milliseconds: i64) -> i64 {
    milliseconds.div_euclid(1000) - MILLENNIUM
}

fn with_file<T>(number: i64, work: impl FnOnce(&mut ComponentFile) -> Result<T>) -> Result<T> {
    with_ties(|ties| match ties.numbered(number)? {
        Tie::Components(file) => work(file),
        Tie::Keyed(_) => {
            Err(Error::new(ErrorKind::FileTie, "that is a stream of ⎕FOPEN, not a component file"))
        }
    })
}

impl ComponentFile {
    fn open(machine: &Machine, name: String, pass: i64, mode: (Creating, Sharing)) -> Result<ComponentFile> {
        let user = user(machine);
        let fill = |store: &Store| store.add_entry(user.stored(user.number), 0, &user.stamp()).map(drop);
        let store = Store::open(&path_of(machine, &name)?, Kind::Components, mode, fill)?;
        Ok(ComponentFile { store, name, pass, user, is_held: Cell::new(false) })
    }

    /// The file as it stands, if the pass number and the access matrix allow something.
    fn permitted(&self, pass: i64, Privilege(bit, title): Privilege) -> Result<Components<'_>> {
        let refused = |cause: String| Err(Error::new(ErrorKind::FileAccess, cause));
        if pass != self.pass {
            return refused(format!("{} was tied with another pass number", self.name));
        }
        let file = Components::only(&self.store)?;
        let is_ours =
            |&[number, _, own_pass]: &[i64; 3]| [0, self.user.number].contains(&number) && own_pass == pass;
        let row = file.access()?.unwrap_or_default().into_iter().find(is_ours);
        if row.map_or(-i64::from(self.user.owns(&file.entry)), |row| row[1]) & bit == 0 {
            return refused(format!(
                "the access matrix of {} does not let user {} {title}",
                self.name, self.user.number
            ));
        }
        Ok(file)
    }

    fn check(&self, pass: i64, privilege: Privilege) -> Result<()> {
        self.store.reading(|| self.permitted(pass, privilege).map(drop))
    }

    pub fn release(&self) {
        if self.is_held.replace(false) {
            self.store.handle.unlock(byte::HOLD);
        }
    }
}

fn reading(
    [number, pass]: [i64; 2],
    privilege: Privilege,
    work: impl FnOnce(Components<'_>, User) -> Result<Value>,
) -> Result<Outcome> {
    with_file(number, |it| it.store.reading(|| work(it.permitted(pass, privilege)?, it.user)))
        .map(Outcome::from)
}

fn changing<T>(
    [number, pass]: [i64; 2],
    privilege: Privilege,
    work: impl FnOnce(Components<'_>, User) -> Result<T>,
) -> Result<T> {
    with_file(number, |it| it.store.writing(|| work(it.permitted(pass, privilege)?, it.user)))
}

fn tie_and_pass(right: &Value, name: &str) -> Result<[i64; 2]> {
    parameters(right, name, 1, [0; 2])
}

fn with_number(right: &Value, name: &str) -> Result<([i64; 2], i64)> {
    parameters(right, name, 2, [0; 3]).map(|[tie, number, pass]| ([tie, pass], number))
}

pub fn create(machine: &mut Machine, name: &Value, number: &Value) -> Result<Outcome> {
    let (name, [number]) = (file_name(name)?, parameters(number, "⎕FCREATE", 1, [0])?);
    let open = || {
        ComponentFile::open(machine, name, 0, (Creating::Always, Sharing::ALONE))
            .map(|file| Tie::Components(file.into()))
    };
    with_ties(|ties| ties.add(number, open))
}

pub fn tie(machine: &Machine, name: &Value, right: &Value, is_shared: bool) -> Result<Outcome> {
    let (name, [number, pass]) = (file_name(name)?, tie_and_pass(right, "a tie")?);
    let (sharing, privilege) = if is_shared { (Sharing::WITH_ALL, USE) } else { (Sharing::ALONE, TIE_ALONE) };
    let open = || {
        let file = ComponentFile::open(machine, name, pass, (Creating::Never, sharing))?;
        file.check(pass, privilege).map(|()| Tie::Components(file.into()))
    };
    with_ties(|ties| ties.add(number, open))
}

pub fn append(array: &Value, right: &Value) -> Result<Outcome> {
    let append = |mut file: Components<'_>, user: User| file.write(Writing::Append, array, &user.stamp());
    changing(tie_and_pass(right, "⎕FAPPEND")?, APPEND, append).map(|number| Value::Int(number).into())
}

pub fn read(right: &Value) -> Result<Outcome> {
    let (tie, number) = with_number(right, "⎕FREAD")?;
    reading(tie, READ, |file, _| file.read(number))
}

pub fn write(array: &Value, right: &Value) -> Result<Outcome> {
    let mut items = argument_items(right, "⎕FWRITE", 1, 3)?;
    items.resize(3, Value::Int(0));
    changing([whole(&items[0], "⎕FWRITE")?, whole(&items[2], "⎕FWRITE")?], WRITE, |mut file, user| {
        file.write(file.writing_at(&items[1])?, array, &user.stamp()).map(done)
    })
}

pub fn replace(_: &mut Machine, array: &Value, right: &Value) -> Result<Outcome> {
    let (tie, number) = with_number(right, "⎕FREPLACE")?;
    changing(tie, WRITE, |mut file, user| {
        let writing = if number == file.next() { Writing::Append } else { Writing::Replace(number) };
        if writing != Writing::Append {
            file.record(number)?;
        }
        file.write(writing, array, &user.stamp()).map(done)
    })
}

pub fn delete(_: &mut Machine, right: &Value) -> Result<Outcome> {
    let (tie, number) = with_number(right, "⎕FDELETE")?;
    changing(tie, DROP, |mut file, user| file.delete(number, &user.stamp()).map(done))
}

pub fn drop_from_end(right: &Value) -> Result<Outcome> {
    let (tie, count) = with_number(right, "⎕FDROP")?;
    changing(tie, DROP, |mut file, user| file.drop_from_end(count, &user.stamp()).map(done))
}

pub fn size(right: &Value) -> Result<Outcome> {
    reading(tie_and_pass(right, "⎕FSIZE")?, USE, |file, _| {
        let [bytes, unused] = file.store.sizes()?;
        Ok(Value::integers([file.entry.first, file.next(), bytes, file.entry.allocation, unused]))
    })
}

pub fn resize(_: &mut Machine, limit: &Value, right: &Value) -> Result<Outcome> {
    let allocation = not_negative(limit.to_integer("a size")?, "a size")? as i64;
    changing(tie_and_pass(right, "⎕FRESIZE")?, RESIZE, |file, user| {
        file.store.update_entry(&Entry { allocation, ..file.entry }, &user.stamp()).map(done)
    })
}

pub fn component_size(_: &mut Machine, right: &Value) -> Result<Outcome> {
    let (tie, number) = with_number(right, "⎕FCSIZE")?;
    reading(tie, DESCRIBE, |file, _| {
        Ok(Value::integers([file.read(number)?.total_bytes() as i64, file.record(number)?.size]))
    })
}

pub fn component_facts(right: &Value) -> Result<Outcome> {
    let (tie, number) = with_number(right, "⎕FRDCI")?;
    reading(tie, DESCRIBE, |file, _| {
        file.record(number).map(|it| Value::integers([it.size, it.stamp.user, seconds(it.stamp.time)]))
    })
}

pub fn file_facts(_: &mut Machine, right: &Value) -> Result<Outcome> {
    reading(tie_and_pass(right, "⎕FRDFI")?, USE, |file, user| {
        let Entry { owner, created, updater, updated, .. } = file.entry;
        Value::new(
            &[4, 2],
            vec![user.shown(owner), seconds(created), -1, -1, -1, -1, updater, seconds(updated)],
        )
    })
}

pub fn access(right: &Value) -> Result<Outcome> {
    reading(tie_and_pass(right, "⎕FRDAC")?, READ_ACCESS, |file, _| {
        let rows: Vec<[i64; 3]> = file.access()?.unwrap_or_default();
        Value::new(&[rows.len(), 3], rows.concat())
    })
}

pub fn set_access(matrix: &Value, right: &Value) -> Result<Outcome> {
    let set = |file: Components<'_>, user: User| file.set_access(matrix, 3, &user.stamp()).map(done);
    changing(tie_and_pass(right, "⎕FSTAC")?, SET_ACCESS, set)
}

pub fn duplicate(machine: &mut Machine, name: &Value, right: &Value) -> Result<Outcome> {
    let (path, [number, pass]) = (path_of(machine, &file_name(name)?)?, tie_and_pass(right, "⎕FDUP")?);
    with_file(number, |file| file.check(pass, COPY).and_then(|()| file.store.copy_to(&path)).map(done))
}

/// Works on the file that a name or a tie number stands for, and gives its tie number if it has one.
fn with_any_file(
    machine: &Machine,
    which: &Value,
    privilege: Privilege,
    work: impl FnOnce(&mut ComponentFile) -> Result<()>,
) -> Result<Option<i64>> {
    let tied = match which.as_text() {
        Some(_) => tie_of(machine, which)?,
        None => Some(tie_and_pass(which, "a tie")?[0]),
    };
    let permitted = |file: &mut ComponentFile| file.check(file.pass, privilege).and_then(|()| work(file));
    match tied {
        Some(number) => with_file(number, permitted)?,
        None => with_ties(|_| {
            permitted(&mut ComponentFile::open(
                machine,
                file_name(which)?,
                0,
                (Creating::Never, Sharing::ALONE),
            )?)
        })?,
    }
    Ok(tied)
}

fn tie_of(machine: &Machine, name: &Value) -> Result<Option<i64>> {
    let identity = identity_of(&path_of(machine, &file_name(name)?)?);
    let is_it =
        |tie: &Tie| matches!(tie, Tie::Components(file) if Some(file.store.handle.identity) == identity);
    with_ties(|ties| Ok(ties.iter().find(|(_, tie)| is_it(tie)).map(|(number, _)| *number)))
}

pub fn rename(machine: &mut Machine, new: &Value, old: &Value) -> Result<Outcome> {
    let name = file_name(new)?;
    let path = path_of(machine, &name)?;
    with_any_file(machine, old, RENAME, |file| file.store.rename(&path).map(|()| file.name = name)).map(done)
}

pub fn erase(machine: &Machine, name: Option<&Value>, which: &Value) -> Result<Outcome> {
    if let Some(name) = name
        && tie_of(machine, name)? != Some(tie_and_pass(which, "⎕FERASE")?[0])
    {
        let cause = format!("{} is not the file with that tie number", file_name(name)?);
        return Err(Error::new(ErrorKind::FileTie, cause));
    }
    let tied = with_any_file(machine, which, ERASE, |file| file.store.erase())?;
    with_ties(|ties| Ok(ties.untie(tied.as_slice())))
}

pub fn library(machine: &Machine, folder: &Value) -> Result<Outcome> {
    let names = with_ties(|_| listing(&given_folder(machine, folder)?))?;
    let stems = names.iter().filter_map(|name| name.strip_suffix(EXTENSION)?.strip_suffix('.'));
    Value::from_rows(&stems.collect::<Vec<_>>()).map(Outcome::from)
}

pub fn hold(_: &mut Machine, right: &Value) -> Result<Outcome> {
    let all = right.to_integers("tie numbers")?;
    let (numbers, passes) = match right.shape() {
        [] | [_] => (&all[..], &[][..]),
        [2, count] => all.split_at(*count),
        _ => {
            return Err(Error::rank(
                "⎕FHOLD takes tie numbers, or a matrix with their pass numbers below them",
            ));
        }
    };
    for (at, &number) in numbers.iter().enumerate() {
        with_file(number, |file| file.check(passes.get(at).copied().unwrap_or(0), HOLD))?;
    }
    let take = |file: &mut ComponentFile| {
        let is_locked = file.store.handle.try_lock(Lock::Exclusive, byte::HOLD);
        is_locked
            .inspect(|&it| file.is_held.set(it))
            .map_err(|error| failure(&file.store.path, "held", &error))
    };
    super::tied::release_holds();
    // Taking all or none, it cannot deadlock with another that wants them in another order.
    let take_all = || {
        let outcome = numbers.iter().try_fold(true, |so_far, &number| Ok(so_far && with_file(number, take)?));
        if outcome != Ok(true) {
            super::tied::release_holds();
        }
        outcome.map(|has_all| has_all.then_some(()))
    };
    wait_for(None, take_all).map(done)
}
