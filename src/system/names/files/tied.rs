//! The `⎕F` names. APLX and CP-6 share several, which go by the kind of file that a number is tied to.

use std::cell::RefCell;

use super::component::{self, ComponentFile};
use super::{Ties, done, keyed, outside};
use crate::array::Value;
use crate::filing::keyed::KeyedFile;
use crate::machine::{SystemName, Use};
use crate::runtime::Result;

pub(super) enum Tie {
    Components(Box<ComponentFile>),
    Keyed(Box<KeyedFile>),
}

thread_local! {
    static TIES: RefCell<Ties<Tie>> = const { RefCell::new(Ties(Vec::new())) };
    static LAST_FAILURE: RefCell<String> = const { RefCell::new(String::new()) };
}

pub const NAMES: &[SystemName] = &[
    outside(
        "⎕FCREATE",
        "Create a component file",
        "Creates the file L and ties it alone to the number R. L is a name, a library number and a name, or a path. Tie number 0 chooses one and gives it.",
        Use::Dyadic(component::create),
    ).showing(&[("'LOG' ⎕FCREATE 1\n⎕FNUMS", "1")]),
    outside(
        "⎕FTIE",
        "Tie a component file",
        "Ties the file L alone. R is the tie number, and perhaps a pass number, which must then end the right argument of each use.",
        Use::Dyadic(|machine, name, right| component::tie(machine, name, right, false)),
    ),
    outside(
        "⎕FSTIE",
        "Share a component file",
        "As ⎕FTIE, but other processes can tie it in the same way.",
        Use::Dyadic(|machine, name, right| component::tie(machine, name, right, true)),
    ),
    outside(
        "⎕FUNTIE",
        "Untie files",
        "Unties the files numbered R. Ties outlive )CLEAR and )LOAD.",
        Use::Monadic(|_, numbers| with_ties(|ties| Ok(ties.untie(&numbers.to_integers("tie numbers")?)))),
    ),
    outside(
        "⎕FAPPEND",
        "Append to a file",
        "Adds L to the file numbered R, and gives its component number. For a stream, R may add a seed and a record type, and the result is empty.",
        Use::Dyadic(|machine, array, right| match is_stream(right) {
            true => keyed::append(machine, array, right).map(done),
            false => component::append(array, right),
        }),
    ),
    outside(
        "⎕FREAD",
        "Read from a file",
        "R is a tie number and a component. For a stream it is the number and perhaps a key, a seed and a record type; an empty key reads the next record.",
        Use::Monadic(|_, right| if is_stream(right) { keyed::read(right) } else { component::read(right) }),
    ).showing(&[("'LOG' ⎕FCREATE 1\nN←(⍳3) ⎕FAPPEND 1\n⎕FREAD 1 N", "1 2 3")]),
    outside(
        "⎕FREPLACE",
        "Replace a component",
        "Puts L in place of a component, or just after the last. R is the tie number and the component.",
        Use::Dyadic(component::replace),
    ),
    outside(
        "⎕FWRITE",
        "Write to a file",
        "Writes L where R says, as for ⎕FREAD. No component, or 0, appends, and a fraction inserts. For a stream, no key replaces the record last read.",
        Use::Dyadic(|machine, array, right| match is_stream(right) {
            true => keyed::write(machine, array, right),
            false => component::write(array, right),
        }),
    ),
    outside(
        "⎕FDROP",
        "Drop from a file",
        "R is a tie number and how many components to drop from the start, or if negative from the end. The rest keep their numbers. For a stream it is the number and the key to delete.",
        Use::Monadic(
            |_, right| if is_stream(right) { keyed::delete(right) } else { component::drop_from_end(right) },
        ),
    ),
    outside(
        "⎕FDELETE",
        "Delete a component",
        "R is a tie number and a component. Those after it are renumbered.",
        Use::Monadic(component::delete),
    ),
    outside(
        "⎕FHOLD",
        "Hold component files",
        "Releases all holds, and waits until it can hold the files numbered R. Holds end at the next prompt, and with the process.",
        Use::Monadic(component::hold),
    ),
    outside(
        "⎕FSIZE",
        "Size of a file",
        "For the file numbered R: its first component, its next, its bytes, its limit and its unused bytes. For a stream, just its bytes.",
        Use::Monadic(|_, right| match is_stream(right) {
            true => keyed::about(right, |file| file.size().map(Value::Int)),
            false => component::size(right),
        }),
    ),
    outside(
        "⎕FRESIZE",
        "Limit a component file",
        "Limits the components of the file numbered R to L bytes. 0 is no limit.",
        Use::Dyadic(component::resize),
    ),
    outside(
        "⎕FCSIZE",
        "Size of a component",
        "Its bytes in the workspace and in the file. R is a tie number and a component.",
        Use::Monadic(component::component_size),
    ),
    outside(
        "⎕FRDCI",
        "Component information",
        "A component's bytes, its writer, and when it was written in seconds since 2000. For a stream, 36 characters: the date, the time and the writer.",
        Use::Monadic(|_, right| {
            if is_stream(right) { keyed::component_facts(right) } else { component::component_facts(right) }
        }),
    ),
    outside(
        "⎕FRDFI",
        "File information",
        "A matrix of users and times for the file numbered R. Row 1 is its creation and row 4 its last change.",
        Use::Monadic(component::file_facts),
    ),
    outside(
        "⎕FRDAC",
        "Read an access matrix",
        "The access matrix of the file numbered R.",
        Use::Monadic(|_, right| {
            if is_stream(right) {
                keyed::about(right, |file| file.access())
            } else {
                component::access(right)
            }
        }),
    ),
    outside(
        "⎕FSTAC",
        "Set an access matrix",
        "Makes L the access matrix of the file numbered R. A row is a user, privileges and a pass number; for a stream, an account, a blank and 8 of Y or N.",
        Use::Dyadic(|_, matrix, right| match is_stream(right) {
            true => keyed::set_access(matrix, right),
            false => component::set_access(matrix, right),
        }),
    ),
    outside(
        "⎕FDUP",
        "Duplicate a component file",
        "Copies the file numbered R to a new one named L, without its unused space.",
        Use::Dyadic(component::duplicate),
    ),
    outside(
        "⎕FRENAME",
        "Rename a component file",
        "Gives the name L, which must be free, to the file R, which is a name or a tie number.",
        Use::Dyadic(component::rename),
    ),
    outside(
        "⎕FERASE",
        "Erase files",
        "Unties and erases the component file named R, or the one named L that is tied to R, or the streams numbered R.",
        Use::Ambivalent(|machine, name, right| match name {
            None if is_stream(right) || right.is_empty() => keyed::erase(right),
            _ => component::erase(machine, name, right),
        }),
    ),
    outside(
        "⎕FLIB",
        "List files",
        "The names of the component files in the library or folder R. With a ? in R, with L, or in the cp6 dialect, R is an account or PATTERN.ACCOUNT, and all files are listed, or those whose types are in L.",
        Use::Ambivalent(|machine, types, right| {
            let is_cp6 = |text: String| machine.dialect().files.lists_accounts || text.contains('?');
            match types.is_some() || right.as_text().is_some_and(is_cp6) {
                true => keyed::library(machine, types, right),
                false => component::library(machine, right),
            }
        }),
    ),
    outside(
        "⎕FNUMS",
        "Tie numbers",
        "The numbers of the tied component files and the open streams.",
        Use::Reading(|_| with_ties(|ties| Ok(ties.numbers()))),
    ),
    outside(
        "⎕FNAMES",
        "Names of tied files",
        "A matrix of their names, as they were given.",
        Use::Reading(|_| names()),
    ),
    outside(
        "⎕FERROR",
        "File error",
        "The reason for the last error from a component file or a stream.",
        Use::Reading(|_| Ok(LAST_FAILURE.with_borrow(|cause| cause.as_str().into()))),
    ),
];

pub(super) fn with_ties<T>(work: impl FnOnce(&mut Ties<Tie>) -> Result<T>) -> Result<T> {
    TIES.with_borrow_mut(work).inspect_err(|error| {
        if error.kind().is_about_files() {
            LAST_FAILURE.set(error.cause().into());
        }
    })
}

/// Whether an argument starts with the number of one. An untied number counts as one: a stream's
/// arguments are the freer, so the error is then about the tie.
fn is_stream(right: &Value) -> bool {
    let Some(number) = right.first().as_integer().filter(|_| right.rank() <= 1) else { return false };
    TIES.with_borrow_mut(|ties| !matches!(ties.numbered(number), Ok(Tie::Components(_))))
}

pub fn names() -> Result<Value> {
    let name = |(_, tie): &(i64, Tie)| match tie {
        Tie::Components(file) => file.name.clone(),
        Tie::Keyed(file) => file.name.clone(),
    };
    with_ties(|ties| Value::from_rows(&ties.iter().map(name).collect::<Vec<_>>()))
}

pub fn release_holds() {
    TIES.with_borrow(|ties| {
        for (_, tie) in ties.iter() {
            if let Tie::Components(file) = tie {
                file.release();
            }
        }
    });
}

pub fn untie_all() {
    TIES.with_borrow_mut(|ties| ties.clear());
}
