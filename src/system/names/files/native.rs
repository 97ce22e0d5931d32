//! Native files: any file, as bytes.

use std::cell::RefCell;
use std::fs::{self, File, OpenOptions};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::folders::file_name;
use super::{Ties, done, not_negative, outside, parameters};
use crate::array::Value;
use crate::filing::conversion::{Conversion, PIECE};
use crate::filing::locks::wait_for;
use crate::filing::{refusal, rename_to_new};
use crate::machine::{Machine, Outcome, SystemName, Use};
use crate::platform::files::{self, identity_of};
use crate::platform::locks::{Lock, try_lock};
use crate::runtime::{Error, ErrorKind, Result, interrupt};
use crate::syntax::Symbol;
use crate::system::names::codes::alphabet;

const HERE: i64 = -1;
const END: i64 = -2;

struct Native {
    file: File,
    path: PathBuf,
    position: u64,
    may_read: bool,
    may_write: bool,
}

thread_local! {
    static TIES: RefCell<Ties<Native>> = const { RefCell::new(Ties(Vec::new())) };
    static LAST_REFUSAL: RefCell<String> = const { RefCell::new(String::new()) };
}

pub const NAMES: &[SystemName] = &[
    outside(
        "⎕NCREATE",
        "Create a native file",
        "Creates or empties the file L, and ties it. R is the tie number, and perhaps permissions, which are 438 otherwise. Tie number 0 chooses one and gives it.",
        Use::Dyadic(|_, name, right| {
            let [number, permissions] = parameters(right, "⎕NCREATE", 1, [0, 0o666])?;
            let permissions = u32::try_from(permissions).ok().filter(|it| *it <= 0o777);
            let permissions = permissions.ok_or_else(|| Error::domain("permissions are from 0 to 511"))?;
            tie(name, number, [true; 2], files::permitting(permissions).create(true).truncate(true))
        }),
    ),
    outside(
        "⎕NTIE",
        "Tie a native file",
        "Ties the file L. R is the tie number, and perhaps a mode: 0 reads, 1 writes, and 2, the usual, does both.",
        Use::Dyadic(|_, name, right| match parameters(right, "⎕NTIE", 1, [0, 2])? {
            [number, mode @ 0..=2] => tie(name, number, [mode != 1, mode != 0], &mut File::options()),
            _ => Err(Error::domain("the mode of a tie is 0, 1 or 2")),
        }),
    ),
    outside(
        "⎕NUNTIE",
        "Untie native files",
        "Unties the files numbered R. )CLEAR unties them all.",
        Use::Monadic(|_, numbers| {
            let numbers = numbers.to_integers("tie numbers")?;
            with_ties(|ties| Ok(ties.untie(&numbers)))
        }),
    ),
    outside(
        "⎕NREAD",
        "Read a native file",
        "R is the tie number, and perhaps a conversion code, a count of elements and an offset in bytes. ¯1 counts to the end, and starts where the last read or write stopped.",
        Use::Monadic(read),
    ).showing(&[("'a.bin' ⎕NCREATE 1\n7 300 ⎕NWRITE 1 2\n⎕NREAD 1 2 2 0", "7 300")]),
    outside(
        "⎕NWRITE",
        "Write a native file",
        "Writes the items of L. R is the tie number, and perhaps a conversion code and an offset in bytes: ¯1 for where the last read or write stopped, or ¯2 for the end.",
        Use::Dyadic(|machine, data, right| {
            write(machine, data, parameters(right, "⎕NWRITE", 1, [0, 0, HERE])?)
        }),
    ),
    outside(
        "⎕NAPPEND",
        "Append to a native file",
        "Writes the items of L at the end. R is the tie number, and perhaps a conversion code.",
        Use::Dyadic(|machine, data, right| {
            let [number, code] = parameters(right, "⎕NAPPEND", 1, [0, 0])?;
            write(machine, data, [number, code, END])
        }),
    ),
    outside(
        "⎕NREPLACE",
        "Replace in a native file",
        "Writes the items of L. R is the tie number, and perhaps an offset and a conversion code.",
        Use::Dyadic(|machine, data, right| {
            let [number, start, code] = parameters(right, "⎕NREPLACE", 1, [0, HERE, 0])?;
            write(machine, data, [number, code, start])
        }),
    ),
    outside(
        "⎕NSIZE",
        "Size of a native file",
        "The bytes in the file numbered R.",
        Use::Monadic(|_, number| {
            with_file(number.to_integer("a tie number")?, |native| {
                Ok(Value::Int(native.size()? as i64).into())
            })
        }),
    ),
    outside(
        "⎕NRESIZE",
        "Resize a native file",
        "Cuts the file numbered R to L bytes, or extends it with zeros.",
        Use::Dyadic(|_, size, number| {
            let size = not_negative(size.to_integer("a size")?, "a size")?;
            with_file(number.to_integer("a tie number")?, |native| {
                native.require(native.may_write, "writing")?;
                native.file.set_len(size).map(done).map_err(|error| refusal(&native.path, "resized", &error))
            })
        }),
    ),
    outside(
        "⎕NLOCK",
        "Lock a native file",
        "R is the tie number and 0 to unlock, 1 to lock for reading or 2 for writing; then perhaps a length, an offset and milliseconds to wait. They are ¯1 for all, 0 and 10000 otherwise, and ¯1 waits for ever.",
        Use::Monadic(lock),
    ),
    outside(
        "⎕NRENAME",
        "Rename a native file",
        "Gives the name L, which must be free, to the file R, which is a name or a tie number.",
        Use::Dyadic(rename),
    ),
    outside(
        "⎕NERASE",
        "Erase a native file",
        "Unties and erases the file named R, or the file named L that is tied to R.",
        Use::Ambivalent(erase),
    ),
    outside(
        "⎕NNUMS",
        "Native tie numbers",
        "The numbers of the tied native files.",
        Use::Reading(|_| with_ties(|ties| Ok(ties.numbers()))),
    ),
    outside(
        "⎕NNAMES",
        "Native file names",
        "A matrix of their whole paths.",
        Use::Reading(|_| {
            with_ties(|ties| {
                Value::from_rows(&ties.iter().map(|(_, it)| it.path.to_string_lossy()).collect::<Vec<_>>())
            })
        }),
    ),
    outside(
        "⎕NERROR",
        "Native file error",
        "The reason for the last FILE I/O ERROR from a native file.",
        Use::Reading(|_| Ok(LAST_REFUSAL.with_borrow(|cause| cause.as_str().into()))),
    ),
    outside(
        "⎕NTYPE",
        "Native file type",
        "Only the old Mac OS had types of file. It checks that the file R exists, changes nothing, and without L gives a blank type and creator.",
        Use::Ambivalent(|_, new, file| {
            let path = with_ties(|ties| path_of(ties, file))?;
            with_ties(|_| path.metadata().map_err(|error| refusal(&path, "found", &error)))?;
            Ok(if new.is_some() { done(()) } else { Value::vector(vec![Value::from("    "); 2])?.into() })
        }),
    ),
];

pub fn untie_all() {
    TIES.with_borrow_mut(|ties| ties.clear());
    LAST_REFUSAL.take();
}

fn with_ties<T>(work: impl FnOnce(&mut Ties<Native>) -> Result<T>) -> Result<T> {
    TIES.with_borrow_mut(work).inspect_err(|error| {
        if error.kind() == ErrorKind::FileSystem {
            LAST_REFUSAL.set(error.cause().into());
        }
    })
}

fn with_file<T>(number: i64, work: impl FnOnce(&mut Native) -> Result<T>) -> Result<T> {
    with_ties(|ties| work(ties.numbered(number)?))
}

fn whole_path(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.into())
}

fn tie(
    name: &Value,
    number: i64,
    [may_read, may_write]: [bool; 2],
    options: &mut OpenOptions,
) -> Result<Outcome> {
    let path = PathBuf::from(file_name(name)?);
    options.read(may_read).write(may_write);
    let open = || {
        let file =
            files::open_without_blocking(&path, options).and_then(|file| match file.metadata()?.is_dir() {
                true => Err(std::io::Error::other("it is a folder")),
                false => Ok(file),
            });
        let file = file.map_err(|error| refusal(&path, "opened", &error))?;
        Ok(Native { file, path: whole_path(&path), position: 0, may_read, may_write })
    };
    with_ties(|ties| ties.add(number, open))
}

impl Native {
    fn size(&self) -> Result<u64> {
        self.file.metadata().map(|facts| facts.len()).map_err(|error| refusal(&self.path, "measured", &error))
    }

    fn require(&self, is_allowed: bool, purpose: &str) -> Result<()> {
        let cause = || format!("{} is not tied for {purpose}", self.path.display());
        if is_allowed { Ok(()) } else { Err(Error::new(ErrorKind::FileSystem, cause())) }
    }

    fn offset(&self, start: i64) -> Result<u64> {
        if start == HERE { Ok(self.position) } else { not_negative(start, "an offset") }
    }
}

fn conversion(machine: &Machine, code: i64) -> Result<Conversion> {
    let missing = machine.setting(Symbol::new("⎕MC")).and_then(|value| value.first().as_char());
    Conversion::of_code(code, alphabet(machine), missing.unwrap_or('?'))
}

fn read(machine: &mut Machine, right: &Value) -> Result<Outcome> {
    let [number, code, count, start] = parameters(right, "⎕NREAD", 1, [0, 0, -1, HERE])?;
    let (conversion, count) =
        (conversion(machine, code)?, (count != -1).then(|| not_negative(count, "a count")));
    with_file(number, |native| {
        native.require(native.may_read, "reading")?;
        let start = native.offset(start)?;
        let left = native.size()?.saturating_sub(start);
        let (array, taken) = conversion.read(&native.file, start, left, count.transpose()?)?;
        native.position = start + taken;
        Ok(array.into())
    })
}

fn write(machine: &Machine, data: &Value, [number, code, start]: [i64; 3]) -> Result<Outcome> {
    let bytes = conversion(machine, code)?.bytes(data)?;
    with_file(number, |native| {
        native.require(native.may_write, "writing")?;
        let size = native.size()?;
        let start = if start == END { size } else { native.offset(start)? };
        let mut pieces = (start..).step_by(PIECE).zip(bytes.chunks(PIECE));
        let written = pieces.try_for_each(|(offset, piece)| {
            interrupt::poll()?;
            files::write_at(&native.file, piece, offset)
                .map_err(|error| refusal(&native.path, "written", &error))
        });
        // Half of an append would be there twice if the statement were resumed.
        written.inspect_err(|_| drop((start >= size).then(|| native.file.set_len(size))))?;
        native.position = start + bytes.len() as u64;
        Ok(done(()))
    })
}

fn lock(_: &mut Machine, right: &Value) -> Result<Outcome> {
    let [number, mode, count, start, patience] = parameters(right, "⎕NLOCK", 2, [0, 0, -1, -1, 10_000])?;
    let lock = usize::try_from(mode)
        .ok()
        .and_then(|mode| [Lock::None, Lock::Shared, Lock::Exclusive].get(mode).copied());
    let (Some(lock), -1 | 1.., -1.., -1..) = (lock, count, start, patience) else {
        return Err(Error::domain(
            "a lock has a mode of 0, 1 or 2, and ¯1 or more for its length, offset and wait",
        ));
    };
    with_file(number, |native| {
        native.require(lock != Lock::Shared || native.may_read, "reading")?;
        native.require(lock != Lock::Exclusive || native.may_write, "writing")?;
        let attempt = || {
            let is_locked = try_lock(&native.file, lock, start.max(0), count.max(0));
            Ok(is_locked.map_err(|error| refusal(&native.path, "locked", &error))?.then_some(done(())))
        };
        let cause = || format!("that part of {} is locked by another tie", native.path.display());
        let patience = u64::try_from(patience).ok().map(Duration::from_millis);
        wait_for(patience, attempt)?.ok_or_else(|| Error::new(ErrorKind::FileSystem, cause()))
    })
}

/// The file that a name or a tie number stands for.
fn path_of(ties: &mut Ties<Native>, file: &Value) -> Result<PathBuf> {
    match file.as_text() {
        Some(_) => file_name(file).map(PathBuf::from),
        None => Ok(ties.numbered(file.to_integer("a tie number")?)?.path.clone()),
    }
}

fn rename(_: &mut Machine, new: &Value, old: &Value) -> Result<Outcome> {
    let new = PathBuf::from(file_name(new)?);
    with_ties(|ties| {
        let old = path_of(ties, old)?;
        let identity = identity_of(&old);
        let moved: Vec<bool> = ties.iter().map(|(_, native)| identity_of(&native.path) == identity).collect();
        rename_to_new(&old, &new).map_err(|error| refusal(&old, "renamed", &error))?;
        let renamed = ties.iter_mut().zip(moved).filter(|(_, is_moved)| *is_moved);
        renamed.for_each(|((_, native), _)| native.path = whole_path(&new));
        Ok(done(()))
    })
}

fn erase(_: &mut Machine, name: Option<&Value>, file: &Value) -> Result<Outcome> {
    with_ties(|ties| {
        let path = path_of(ties, file)?;
        let identity = identity_of(&path);
        if let Some(name) = name.map(file_name).transpose()?
            && identity_of(Path::new(&name)) != identity
        {
            return Err(Error::new(
                ErrorKind::FileTie,
                format!("{name} is not the file with that tie number"),
            ));
        }
        let is_it = |(_, native): &&(i64, Native)| identity_of(&native.path) == identity;
        let numbers: Vec<i64> = ties.iter().filter(is_it).map(|(number, _)| *number).collect();
        fs::remove_file(&path).map_err(|error| refusal(&path, "erased", &error))?;
        Ok(ties.untie(&numbers))
    })
}
