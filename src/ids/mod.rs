//! I-D-S/II: a network database of records and sets, on SQLite. `docs/outside.md` describes it.

mod catalogue;
mod finding;
mod schema;
mod storage;
mod updating;
mod work_area;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::runtime::{Error, Result};
pub use catalogue::{Catalogue, Word};
use catalogue::{LOCKABLE, is_noise};
pub use schema::Schema;
use storage::{Datum, Position, Sequence, Storage};

/// The value of DBSTATUS after an exception.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    End = 1,
    NotFound,
    NoCurrency,
    WrongRecord,
    NotReady,
    Duplicate,
    AlreadyMember,
    NotMember,
    Mandatory,
    HasMembers,
    Locked,
}

/// An exception is for the program to test, and an error stops it.
pub enum Failure {
    Exception(Status, Word),
    Error(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Error(error)
    }
}

pub type Attempt<T> = std::result::Result<T, Failure>;

fn exception<T>(status: Status, about: Word) -> Attempt<T> {
    Err(Failure::Exception(status, about))
}

fn ill_formed<T>(verb: &str) -> Attempt<T> {
    Err(Error::domain(format!("these words are no form of ⎕DB{verb}")).into())
}

impl Status {
    fn message(self, name: &str) -> String {
        match self {
            Status::End => format!("the end of {name} has been reached"),
            Status::NotFound => format!("no record of {name} fits"),
            Status::NoCurrency => format!("{name} has no current record"),
            Status::WrongRecord => format!("the current record does not suit {name}"),
            Status::NotReady => format!("the realm {name} is not ready for that"),
            Status::Duplicate => format!("{name} has a record with that key already"),
            Status::AlreadyMember => format!("the record is in {name} already"),
            Status::NotMember => format!("the record is not in {name}"),
            Status::Mandatory => format!("a member cannot leave {name}"),
            Status::HasMembers => format!("the record has members in {name}"),
            Status::Locked => format!("{name} needs a privacy key for that"),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Current {
    dbkey: i64,
    record: usize,
}

/// Where a set, a realm, a key or a type of record stands.
#[derive(Clone)]
struct Currency {
    /// `None` once it has been erased or disconnected.
    at: Option<Current>,
    /// Of the occurrence of a set.
    owner: i64,
    /// Where it was, for going on from a record that has gone.
    left: Option<Position>,
}

#[derive(Clone, Default)]
struct Currencies {
    run_unit: Option<Current>,
    of: BTreeMap<Word, Currency>,
}

pub struct Database {
    pub schema: Schema,
    pub catalogue: Catalogue,
    storage: Storage,
    /// The user work area: a value for each field.
    area: Vec<Datum>,
    currencies: Currencies,
    /// What the next call leaves as it is.
    retained: Vec<Word>,
    /// Each realm that is ready, and whether for updating.
    ready: BTreeMap<usize, bool>,
    unlocked: BTreeSet<(Word, &'static str)>,
    /// The last call's exception, and what it was about.
    pub outcome: Option<(Status, Word)>,
    pub message: String,
    pub origin: i64,
}

impl Database {
    pub fn open(schema: Schema, path: &Path) -> Result<Database> {
        Ok(Database {
            catalogue: Catalogue::of(&schema)?,
            storage: Storage::open(path, &schema)?,
            area: schema.fields.iter().map(work_area::blank).collect(),
            schema,
            currencies: Currencies::default(),
            retained: Vec::new(),
            ready: BTreeMap::new(),
            unlocked: BTreeSet::new(),
            outcome: None,
            message: String::new(),
            origin: 1,
        })
    }

    pub fn status(&self) -> i64 {
        self.outcome.as_ref().map_or(0, |(status, _)| *status as i64)
    }

    pub fn has_changes(&self) -> bool {
        self.storage.is_changing()
    }

    /// Makes a call, and notes its status. One that fails changes nothing.
    pub fn call<T>(&mut self, work: impl FnOnce(&mut Database) -> Attempt<T>) -> Result<Option<T>> {
        let before = self.currencies.clone();
        let outcome = work(self).inspect_err(|_| self.currencies = before);
        match outcome {
            Ok(_) => self.outcome = None,
            Err(Failure::Exception(status, ref about)) => {
                self.message = status.message(self.catalogue.name(about));
                self.outcome = Some((status, about.clone()));
            }
            Err(Failure::Error(error)) => return Err(error),
        }
        Ok(outcome.ok())
    }

    /// Words as names, with no noise among them.
    pub fn names(&self, words: &[Word]) -> Result<Vec<Word>> {
        let names = words.iter().map(|word| self.catalogue.resolved(word, self.origin));
        names.filter(|name| !name.as_ref().is_ok_and(is_noise)).collect()
    }

    fn permit(&self, word: Word, verb: &'static str) -> Attempt<()> {
        let is_locked = word.locks(&self.schema).is_some_and(|locks| locks.contains_key(verb));
        if is_locked && !self.unlocked.contains(&(word.clone(), verb)) {
            exception(Status::Locked, word)
        } else {
            Ok(())
        }
    }

    /// A type of record's realm must be ready, and its lock open.
    fn permit_record(&self, record: usize, verb: &'static str) -> Attempt<()> {
        let realm = self.schema.records[record].realm;
        match self.ready.get(&realm) {
            Some(&updates) if updates || ["FIND", "GET"].contains(&verb) => {
                self.permit(Word::Record(record), verb)
            }
            _ => exception(Status::NotReady, Word::Realm(realm)),
        }
    }

    fn located(&self, dbkey: i64) -> Result<Option<Current>> {
        match self.storage.row("SELECT record FROM \"ids keys\" WHERE dbkey = ?", &[dbkey.into()])?.as_deref()
        {
            Some([Datum::Text(name)]) => Ok(Some(Current { dbkey, record: self.schema.record_named(name)? })),
            _ => Ok(None),
        }
    }

    fn owner_of(&self, set: usize, member: i64) -> Result<Option<i64>> {
        self.storage.number(
            &format!("SELECT owner FROM \"{}\" WHERE member = ?", self.schema.sets[set].name),
            &[member.into()],
        )
    }

    /// The current record of the run unit, which must be of a type if one is named.
    fn current(&self, wanted: Option<usize>) -> Attempt<Current> {
        let alive = self.currencies.run_unit.map(|it| self.located(it.dbkey)).transpose()?.flatten();
        match (alive, wanted) {
            (None, _) => exception(Status::NoCurrency, wanted.map_or(Word::Keyword("CURRENT"), Word::Record)),
            (Some(current), Some(record)) if record != current.record => {
                exception(Status::WrongRecord, Word::Record(record))
            }
            (Some(current), _) => Ok(current),
        }
    }

    fn currency(&self, of: &Word) -> Attempt<&Currency> {
        self.currencies.of.get(of).map_or_else(|| exception(Status::NoCurrency, of.clone()), Ok)
    }

    /// The records that a set, a realm or a key runs through.
    fn sequence(&self, of: &Word) -> Attempt<Sequence> {
        match *of {
            Word::Set(set) => Ok(Sequence::set(&self.schema, set, self.currency(of)?.owner)),
            Word::Realm(realm) => Ok(Sequence::realm(&self.schema.realms[realm])),
            Word::Key(key) => Ok(Sequence::key(&self.schema, key)),
            _ => ill_formed("FIND"),
        }
    }

    /// Where one of those stands. `None` at a set's owner.
    fn position(&self, of: &Word) -> Attempt<Option<Position>> {
        match self.currency(of)? {
            Currency { at: Some(at), owner, .. } if at.dbkey == *owner => Ok(None),
            Currency { at: Some(at), .. } => match self.storage.position(&self.sequence(of)?, at.dbkey)? {
                None => exception(Status::NoCurrency, of.clone()),
                position => Ok(position),
            },
            gone => Ok(gone.left.clone()),
        }
    }

    /// Makes a record the current one of all that it belongs to, but for what is retained.
    fn make_current(&mut self, at: Current) -> Result<()> {
        let schema = &self.schema;
        let mut places =
            vec![(Word::Record(at.record), 0), (Word::Realm(schema.records[at.record].realm), 0)];
        places.extend(
            (0..schema.keys.len())
                .filter(|&key| schema.keys[key].record == at.record)
                .map(|key| (Word::Key(key), 0)),
        );
        places.extend(schema.sets_owned(at.record).map(|set| (Word::Set(set), at.dbkey)));
        for set in schema.sets_joined(at.record) {
            places.extend(self.owner_of(set, at.dbkey)?.map(|owner| (Word::Set(set), owner)));
        }
        let retained = std::mem::take(&mut self.retained);
        let is_retained = |word: &Word| {
            let class = match word {
                Word::Realm(_) => "REALM",
                Word::Set(_) => "SETS",
                _ => "RECORD",
            };
            retained.contains(word) || retained.contains(&Word::Keyword(class))
        };
        places.retain(|(word, _)| !is_retained(word));
        self.currencies.of.extend(
            places.into_iter().map(|(word, owner)| (word, Currency { at: Some(at), owner, left: None })),
        );
        self.currencies.run_unit = Some(at);
        Ok(())
    }

    pub fn retain(&mut self, words: &[Word]) -> Attempt<()> {
        let names = self.names(words)?;
        if !names.iter().all(|name| matches!(name, Word::Set(_) | Word::Keyword("REALM" | "RECORD" | "SETS")))
        {
            return ill_formed("RETAIN");
        }
        self.retained = names;
        Ok(())
    }

    /// The realms that some names start with, or all, and the names after them.
    fn realms<'a>(&self, names: &'a [Word]) -> (Vec<usize>, &'a [Word]) {
        let named: Vec<usize> = names
            .iter()
            .map_while(|it| if let Word::Realm(realm) = it { Some(*realm) } else { None })
            .collect();
        let rest = &names[named.len()..];
        (if named.is_empty() { (0..self.schema.realms.len()).collect() } else { named }, rest)
    }

    pub fn ready(&mut self, words: &[Word]) -> Attempt<()> {
        let names = self.names(words)?;
        let (realms, modes) = self.realms(&names);
        let updates = |mode: &Word| matches!(mode, Word::Keyword("UPDATE" | "LOAD"));
        if !modes.iter().all(|it| {
            updates(it) || matches!(it, Word::Keyword("RETRIEVAL" | "SHARE" | "SHAREIN" | "SHAREANY"))
        }) {
            return ill_formed("READY");
        }
        self.ready.extend(realms.into_iter().map(|realm| (realm, modes.iter().any(updates))));
        Ok(())
    }

    pub fn finish(&mut self, words: &[Word]) -> Attempt<()> {
        let names = self.names(words)?;
        let (realms, []) = self.realms(&names) else { return ill_formed("FINISH") };
        self.checkpoint()?;
        self.ready.retain(|realm, _| !realms.contains(realm));
        let is_open = |at: &Current| self.ready.contains_key(&self.schema.records[at.record].realm);
        self.currencies.of.retain(|_, currency| currency.at.as_ref().is_some_and(is_open));
        self.currencies.run_unit = self.currencies.run_unit.filter(is_open);
        Ok(())
    }

    pub fn checkpoint(&mut self) -> Attempt<()> {
        Ok(if self.has_changes() { self.storage.batch("COMMIT") } else { Ok(()) }?)
    }

    pub fn roll_back(&mut self) -> Attempt<()> {
        self.currencies = Currencies::default();
        Ok(if self.has_changes() { self.storage.batch("ROLLBACK") } else { Ok(()) }?)
    }

    pub fn set_buffers(&mut self, pages: i64) -> Attempt<()> {
        Ok(self.storage.batch(&format!("PRAGMA cache_size = {}", pages.clamp(16, 65_536)))?)
    }

    /// `SET`, `RECORD` or `ITEM`, some verbs, a key, and the names that it is for.
    pub fn give_key(&mut self, words: &[Word]) -> Attempt<()> {
        let verb = |word: &Word| LOCKABLE.into_iter().find(|verb| *word == Word::Keyword(verb));
        let [Word::Keyword(class @ ("SET" | "RECORD" | "ITEM")), rest @ ..] = words else {
            return ill_formed("PRIVACY");
        };
        let verbs: Vec<&'static str> = rest.iter().map_while(verb).collect();
        let [key, names @ ..] = &rest[verbs.len()..] else { return ill_formed("PRIVACY") };
        let names = self.names(names)?;
        for (_, word) in self.catalogue.0.iter().filter(|(_, word)| names.is_empty() || names.contains(word))
        {
            let is_meant = matches!(
                (*class, word),
                ("SET", Word::Set(_)) | ("RECORD", Word::Record(_)) | ("ITEM", Word::Field(_))
            );
            let lock = |verb: &str| {
                word.locks(&self.schema).and_then(|locks| locks.get(verb)).map(|it| self.catalogue.word(it))
            };
            let opened = LOCKABLE.into_iter().filter(|verb| {
                (verbs.is_empty() || verbs.contains(verb)) && lock(verb).as_ref() == Some(key)
            });
            self.unlocked.extend(opened.filter(|_| is_meant).map(|verb| (word.clone(), verb)));
        }
        Ok(())
    }
}
