//! The names that only CP-6's streams have.

use super::tied::{names, with_ties};
use super::{keyed, outside};
use crate::machine::{Outcome, SystemName, Use};
use crate::system::names::host::login_name;

pub const NAMES: &[SystemName] = &[
    outside(
        "⎕FOPEN",
        "Open a stream",
        "Opens a file as the stream numbered R. L is its name and options, parted by commas, as in 'DATA,CREATE'; or a vector of that and matrices of access, fields and keys.",
        Use::Dyadic(keyed::open),
    ),
    outside(
        "⎕FCLOSE",
        "Close streams",
        "Closes the streams numbered R. L gives one a new name, a new access matrix, or both.",
        Use::Ambivalent(keyed::close),
    ),
    outside(
        "⎕FCLEAR",
        "Close all streams",
        "Closes every stream, and unties every component file.",
        Use::Port {
            read: |_| with_ties(|ties| Ok(ties.untie(&ties.numbers().to_integers("ties")?))),
            write: |_, _| Ok(()),
        },
    ),
    outside(
        "⎕FAPPENDR",
        "Append with a result",
        "As ⎕FAPPEND to a stream, and gives the key, which is the last one plus the interval.",
        Use::Dyadic(|machine, array, right| keyed::append(machine, array, right).map(Outcome::from)),
    ),
    outside(
        "⎕FRKEY",
        "Keys of a stream",
        "R is a stream; then 1 for its first key, 2 for the most recent, 3 for the last or 0 for where reading stands; and perhaps an index. It is empty if there is none.",
        Use::Monadic(keyed::notable_key),
    ),
    outside(
        "⎕FKEYINT",
        "Key interval",
        "R is a stream, and perhaps a new interval for appending. It gives the old one, which starts as 1000.",
        Use::Monadic(keyed::interval),
    ),
    outside(
        "⎕FKEYS",
        "Key layout",
        "The key matrix of the stream R, or 0 0 1 if its records do not hold their own keys.",
        Use::Monadic(|machine, stream| {
            keyed::about(stream, |file| file.layout.key_matrix(machine.settings().origin()?))
        }),
    ),
    outside(
        "⎕FFLDS",
        "Field layout",
        "The record field matrix of the stream R, in 5 columns.",
        Use::Monadic(|_, stream| keyed::about(stream, |file| file.layout.field_matrix())),
    ),
    outside(
        "⎕FCRPT",
        "Default seed",
        "Makes L the seed with which the stream R scrambles records when none is given.",
        Use::Dyadic(keyed::set_seed),
    ),
    outside(
        "⎕FENQ",
        "Hold a resource",
        "R is a stream and a number or a name. It waits until no other process holds that in the same file.",
        Use::Monadic(|_, right| keyed::queue(right, true)),
    ),
    outside(
        "⎕FDEQ",
        "Release a resource",
        "Releases what ⎕FENQ held, or everything if R is just a stream.",
        Use::Monadic(|_, right| keyed::queue(right, false)),
    ),
    outside(
        "⎕FID",
        "File identifier",
        "The name and account of the stream R.",
        Use::Monadic(|_, stream| keyed::about(stream, |file| Ok(file.name.as_str().into()))),
    ),
    outside("⎕FNAMS", "Names of streams", "The same as ⎕FNAMES.", Use::Reading(|_| names())),
    outside(
        "⎕FMA",
        "File account",
        "The account of files that name none, as 8 characters. It is the login name, and stands for library 0.",
        Use::Reading(|machine| Ok(format!("{:8.8}", login_name(machine)).as_str().into())),
    ),
];
