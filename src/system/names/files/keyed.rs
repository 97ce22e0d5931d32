//! CP-6's streams.

use std::path::PathBuf;

use super::folders::listing;
use super::tied::{Tie, with_ties};
use super::{argument_items, channels, done, parameters, whole};
use crate::array::Value;
use crate::filing::keyed::{
    self, Coding, Destination, KeyedFile, LAST_NUMBER, Location, Matrices, Opening, Organization, RecordType,
    fits_pattern,
};
use crate::machine::{Machine, Outcome};
use crate::runtime::{Error, ErrorKind, Result};
use crate::system::names::clock::calendar;
use crate::system::names::codes::alphabet;
use crate::system::names::host::login_name;
use crate::system::names::line_text;
use crate::system::names::representation::words::recut;
use crate::workspace::id::Place;
use crate::workspace::libraries::Library;

const ACCOUNT_WIDTH: usize = 8;

/// The bits in one of CP-6's characters.
const CHARACTER_BITS: usize = 9;

fn account_folder(machine: &Machine, account: &str) -> Option<PathBuf> {
    let folder_of = |place: Place| match Library::mounted(machine, &place) {
        Ok(Library::Folder(folder)) => Some(folder),
        _ => None,
    };
    match account {
        "" => folder_of(Place::Own),
        _ if account == login_name(machine) => folder_of(Place::Own),
        _ => folder_of(Place::Account(account.into())),
    }
}

pub fn locate(machine: &Machine, fid: &str) -> Result<Location> {
    Location::of(fid, |account| account_folder(machine, account))
}

/// CP-6 gives no line of reason before its report.
fn unheaded(error: Error) -> Error {
    if error.kind() == ErrorKind::FileSystem {
        Error::new(ErrorKind::FileOperation, error.cause())
    } else {
        error
    }
}

fn with_file<T>(number: i64, work: impl FnOnce(&mut KeyedFile) -> Result<T>) -> Result<T> {
    with_ties(|ties| match ties.numbered(number)? {
        Tie::Keyed(file) => work(file).map_err(unheaded),
        Tie::Components(_) => {
            Err(Error::new(ErrorKind::FileTie, "that is a component file, not a stream of ⎕FOPEN"))
        }
    })
}

/// Works on the stream that is the whole argument.
pub fn about(stream: &Value, work: impl FnOnce(&mut KeyedFile) -> Result<Value>) -> Result<Outcome> {
    with_file(stream.to_integer("a stream")?, work).map(Outcome::from)
}

/// The text and the matrices in the left argument of `⎕FOPEN` or `⎕FCLOSE`.
fn text_and_matrices(left: &Value, name: &str) -> Result<(Option<String>, Matrices)> {
    let items = if left.depth() <= 1 { vec![left.clone()] } else { argument_items(left, name, 1, 4)? };
    let (mut text, mut matrices) = (None, Matrices::default());
    for item in items {
        match (item.shape(), item.kind().is_character()) {
            _ if item.depth() > 1 => {
                return Err(Error::domain(format!("each item for {name} must be simple")));
            }
            ([] | [_], _) => text = Some(line_text(&item, "a file identifier")?),
            ([_, _], true) => matrices.access = Some(keyed::check_access(&item).map(|()| item)?),
            ([_, 2 | 3], _) => matrices.keys = Some(item),
            ([_, 4 | 5], _) => matrices.fields = Some(item),
            ([_, _], _) => {
                return Err(Error::length("a matrix of keys has 2 or 3 columns, and one of fields 4 or 5"));
            }
            _ => return Err(Error::rank(format!("an item for {name} cannot be {}", item.describe()))),
        }
    }
    Ok((text, matrices))
}

/// Opens a file, with the key that the options give if no matrix does.
pub fn open_file(machine: &Machine, opening: &Opening, mut matrices: Matrices) -> Result<KeyedFile> {
    if let (None, [offset, Some(length)]) = (&matrices.keys, opening.key) {
        matrices.keys = Some(Value::new(&[1, 3], vec![offset.unwrap_or(0) + 1, length, 1])?);
    }
    KeyedFile::open(locate(machine, &opening.fid)?, opening, &matrices, &login_name(machine))
}

pub fn open(machine: &mut Machine, left: &Value, stream: &Value) -> Result<Outcome> {
    let (text, mut matrices) = text_and_matrices(left, "⎕FOPEN")?;
    let mut opening = Opening::parse(&text.ok_or_else(|| Error::domain("⎕FOPEN needs the name of a file"))?)?;
    let [stream] = parameters(stream, "⎕FOPEN", 1, [0])?;
    if let Some(setting) = channels::setting(&format!("F${stream}")).filter(|_| opening.reassigns) {
        let set = Opening::parse(&setting)?;
        (opening.fid, opening.key) = (if opening.fid.is_empty() { set.fid } else { opening.fid }, set.key);
    }
    if let Some(keys) = matrices.keys.as_mut().filter(|_| opening.organization == Some(Organization::Indexed))
    {
        let (mut numbers, shift) = (keys.to_integers("a key matrix")?, 1 - machine.settings().origin()?);
        numbers.iter_mut().step_by(3).for_each(|position| *position = position.saturating_add(shift));
        *keys = Value::new(keys.shape(), numbers)?;
    }
    let open = || open_file(machine, &opening, matrices).map(|file| Tie::Keyed(Box::new(file)));
    with_ties(|ties| ties.add(stream, open)).map_err(unheaded)
}

pub fn close(machine: &mut Machine, change: Option<&Value>, streams: &Value) -> Result<Outcome> {
    let numbers = streams.to_integers("stream numbers")?;
    if let Some(change) = change {
        let (fid, matrices) = text_and_matrices(change, "⎕FCLOSE")?;
        let location = fid.map(|fid| locate(machine, fid.trim())).transpose()?;
        with_file(streams.to_integer("a stream")?, |file| {
            matrices.access.iter().try_for_each(|matrix| file.set_access(matrix))?;
            location.iter().try_for_each(|location| file.rename(location))
        })?;
    }
    with_ties(|ties| {
        numbers.iter().try_for_each(|&number| ties.numbered(number).map(drop))?;
        Ok(ties.untie(&numbers))
    })
}

pub fn erase(streams: &Value) -> Result<Outcome> {
    let numbers = streams.to_integers("stream numbers")?;
    numbers.iter().try_for_each(|&number| with_file(number, |_| Ok(())))?;
    for number in numbers {
        with_file(number, KeyedFile::erase)?;
        with_ties(|ties| Ok(ties.untie(&[number])))?;
    }
    Ok(done(()))
}

fn seed_of(item: &Value) -> Result<i64> {
    match item.as_text().filter(|_| item.len() == 4) {
        Some(text) => Ok(text.chars().fold(0, |seed, it| seed << CHARACTER_BITS ^ it as i64)),
        None => item.to_integer("a seed"),
    }
}

/// The right argument of a read or a write.
struct Transfer {
    stream: i64,
    key: Value,
    seed: i64,
    kind: RecordType,
    /// A record field matrix that was given in place of a type.
    fields: Option<Value>,
}

impl Transfer {
    fn of(right: &Value, name: &str, has_key: bool, most: usize) -> Result<Transfer> {
        let mut items = argument_items(right, name, 1, most)?.into_iter();
        let stream = items.next().map_or(Ok(0), |stream| whole(&stream, name))?;
        let key = has_key.then(|| items.next()).flatten().unwrap_or_else(Value::zilde);
        let seed = items.next().map_or(Ok(0), |seed| seed_of(&seed))?;
        let (kind, fields) = match items.next().map(|kind| (kind.as_integer(), kind)) {
            None | Some((Some(1), _)) => (RecordType::Component, None),
            Some((Some(2), _)) => (RecordType::Datablock, None),
            Some((Some(3), _)) => (RecordType::Raw, None),
            Some((Some(4), _)) => (RecordType::Fields, None),
            Some((_, matrix)) if matrix.rank() == 2 => (RecordType::Fields, Some(matrix)),
            _ => return Err(Error::domain("a record's type is 1, 2, 3 or 4")),
        };
        Ok(Transfer { stream, key, seed, kind, fields })
    }

    fn coding(&self, file: &KeyedFile) -> Coding {
        (self.kind, if self.seed == 0 { file.seed } else { self.seed })
    }

    /// The index and the key in it. A key alone is in the first, and no key goes on in the last used.
    fn index_and_key(&self) -> Result<(i64, Value)> {
        match (self.key.len(), self.key.first().as_integer()) {
            (2, Some(index)) => Ok((index, self.key.item(1))),
            (length, _) => Ok((i64::from(length > 0), self.key.clone())),
        }
    }

    fn read(&self) -> Result<(Value, crate::filing::store::Stamp)> {
        let (index, key) = self.index_and_key()?;
        let record = with_file(self.stream, |file| file.read(index, &key, self.coding(file)))?;
        record.ok_or_else(|| Error::new(ErrorKind::NoComponent, "there are no more records"))
    }

    fn write(&self, machine: &Machine, record: &Value, destination: Destination<'_>) -> Result<Value> {
        let record = if self.kind == RecordType::Raw { &raw(machine, record)? } else { record };
        let fields = self.fields.as_ref().map(keyed::fields_of).transpose()?;
        with_file(self.stream, |file| {
            let record = match self.kind {
                RecordType::Fields => {
                    &keyed::conformed(fields.as_ref().unwrap_or(&file.layout.fields), record)?
                }
                _ => record,
            };
            file.write(destination, record, self.coding(file))
        })
    }
}

/// A simple array as the characters of a record. Numbers are their bits, as `⎕CVT` gives them.
pub fn raw(machine: &Machine, array: &Value) -> Result<Value> {
    if array.kind().is_character() || array.is_empty() {
        return Ok(array.clone());
    }
    if !array.kind().is_numeric() {
        return Err(Error::domain(format!(
            "a raw record is all characters or all numbers, not {}",
            array.describe()
        )));
    }
    let mut items = crate::array::Data::converted(array.view(), array.kind())?;
    if array.items().all(|item| item == Value::Int(0) || item == Value::Int(1)) {
        items.push_copies(&Value::Int(0), array.len().next_multiple_of(CHARACTER_BITS) - array.len())?;
    }
    recut(alphabet(machine), &Value::integers([2, CHARACTER_BITS as i64]), &Value::vector(items)?)
}

pub fn read(right: &Value) -> Result<Outcome> {
    Ok(Transfer::of(right, "⎕FREAD", true, 4)?.read()?.0.into())
}

pub fn write(machine: &Machine, record: &Value, right: &Value) -> Result<Outcome> {
    let transfer = Transfer::of(right, "⎕FWRITE", true, 4)?;
    let destination =
        if transfer.key.is_empty() { Destination::LastRead } else { Destination::Key(&transfer.key) };
    transfer.write(machine, record, destination).map(done)
}

/// Gives the key.
pub fn append(machine: &Machine, record: &Value, right: &Value) -> Result<Value> {
    Transfer::of(right, "⎕FAPPEND", false, 3)?.write(machine, record, Destination::End)
}

pub fn delete(right: &Value) -> Result<Outcome> {
    argument_items(right, "⎕FDROP", 2, 2)?;
    let transfer = Transfer::of(right, "⎕FDROP", true, 2)?;
    let (index, key) = transfer.index_and_key()?;
    with_file(transfer.stream, |file| file.delete(index, &key)).map(done)
}

pub fn component_facts(right: &Value) -> Result<Outcome> {
    let (_, stamp) = Transfer::of(right, "⎕FRDCI", true, 3)?.read()?;
    let [year, month, day, hour, minute, second, millisecond] = calendar(stamp.time);
    let (year, hundredths, account) = (year % 100, millisecond / 10, stamp.account);
    let text = format!(
        "{year:02}{month:02}{day:02} {hour:02}{minute:02}{second:02}{hundredths:02}{account:8.8} {account:12.12}"
    );
    Ok(Value::from(text.as_str()).into())
}

pub fn set_access(matrix: &Value, stream: &Value) -> Result<Outcome> {
    with_file(stream.to_integer("a stream")?, |file| file.set_access(matrix)).map(done)
}

pub fn set_seed(_: &mut Machine, seed: &Value, stream: &Value) -> Result<Outcome> {
    with_file(stream.to_integer("a stream")?, |file| seed_of(seed).map(|seed| file.seed = seed)).map(done)
}

pub fn notable_key(_: &mut Machine, right: &Value) -> Result<Outcome> {
    let [stream, which, index] = parameters(right, "⎕FRKEY", 2, [0, 0, 1])?;
    with_file(stream, |file| file.notable_key(which, index)).map(Outcome::from)
}

pub fn interval(_: &mut Machine, right: &Value) -> Result<Outcome> {
    let [stream, new] = parameters(right, "⎕FKEYINT", 1, [0, 1])?;
    if !(1..=LAST_NUMBER).contains(&new) {
        return Err(Error::domain(format!("a key interval is from 1 to {LAST_NUMBER}")));
    }
    with_file(stream, |file| {
        let old = file.interval();
        file.interval = if right.len() == 2 { new } else { file.interval };
        Ok(Value::Int(old).into())
    })
}

/// Holds a resource, or releases one or all.
pub fn queue(right: &Value, holds: bool) -> Result<Outcome> {
    let items = argument_items(right, "a hold", 1 + usize::from(holds), 2)?;
    let name = |item: &Value| {
        item.as_text().map_or_else(|| item.to_integer("a resource").map(|it| format!("\0{it}")), Ok)
    };
    let resource = items.get(1).map(name).transpose()?;
    with_file(whole(&items[0], "a hold")?, |file| match resource.as_deref() {
        Some(resource) if holds => file.hold(resource),
        resource => file.release(resource),
    })?;
    Ok(Outcome::Shy(Value::zilde()))
}

pub fn library(machine: &Machine, types: Option<&Value>, right: &Value) -> Result<Outcome> {
    let text = line_text(right, "the right argument of ⎕FLIB")?;
    let (pattern, account) = match text.trim().rsplit_once('.') {
        Some((pattern, account)) if !text.contains('/') => {
            (if pattern.is_empty() { "?" } else { pattern }, account)
        }
        _ if text.contains('?') => (text.trim(), ""),
        _ => ("?", text.trim()),
    };
    let folder = if pattern.starts_with('*') {
        Some(keyed::starred_folder()?)
    } else {
        account_folder(machine, account)
    };
    let folder =
        folder.ok_or_else(|| Error::domain(format!("{account} is no account, library or folder")))?;
    let mut names = listing(&folder).map_err(unheaded)?;
    names.retain(|name| fits_pattern(pattern, name) && !name.starts_with('.') && !folder.join(name).is_dir());
    let wanted = types.map(|types| crate::system::names::rows(types, "file types")).transpose()?;
    let is_wanted = |own: String| {
        wanted.iter().flatten().all(String::is_empty) || wanted.iter().flatten().any(|it| *it == own)
    };
    let user = login_name(machine);
    names.retain(|name| keyed::listed_type(&folder.join(name), &user).is_some_and(is_wanted));
    let row = |name: &String| match types {
        Some(_) => format!("{:40}", format!("{name}.{account}").trim_end_matches('.')),
        None => format!("{account:ACCOUNT_WIDTH$} {name:31}"),
    };
    match &names[..] {
        [] => Value::empty(&[0, 40], &Value::Char(' ')),
        names => Value::from_rows(&names.iter().map(row).collect::<Vec<_>>()),
    }
    .map(Outcome::from)
}
