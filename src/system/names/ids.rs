//! The `⎕DB` functions of I-D-S/II.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::rc::Rc;

use super::files::channels::setting;
use super::files::folders::library_folder;
use super::files::outside;
use super::{line_text, rows};
use crate::array::Value;
use crate::filing::keyed::read_lines;
use crate::ids::{Attempt, Database, Schema, Word};
use crate::machine::{Binding, Machine, Outcome, Role, SystemName, Use};
use crate::runtime::{Error, ErrorKind, Result};
use crate::sharing::{self, Address, Bits, Served, Service};
use crate::syntax::Symbol;

/// The processor that shares the work area's items.
pub const PROCESSOR: &str = "IDS.:SYS";

struct Run {
    database: Database,
    /// What to execute after each status. 0 is for all that have nothing.
    procedures: BTreeMap<i64, String>,
    /// How often each function has been called, while that is counted.
    counts: BTreeMap<&'static str, i64>,
    is_counting: bool,
    is_tracing: bool,
}

thread_local! {
    static RUN: RefCell<Option<Run>> = const { RefCell::new(None) };
}

/// An entry for a call that takes words, and gives its status.
macro_rules! verb {
    ($name:literal, $title:literal, $help:literal, $method:ident) => {
        outside(
            $name,
            $title,
            $help,
            Use::Monadic(|machine, words| {
                call(machine, $name, words, |database, words| database.$method(words).map(|()| Value::Int(0)))
            }),
        )
    };
}

macro_rules! switch {
    ($name:literal, $title:literal, $help:literal, niladic $change:expr) => {
        outside(
            $name,
            $title,
            $help,
            Use::Port { read: |machine| switch(machine, $change), write: |_, _| Ok(()) },
        )
    };
    ($name:literal, $title:literal, $help:literal, $change:expr) => {
        outside($name, $title, $help, Use::Monadic(|machine, _| switch(machine, $change)))
    };
}

pub const NAMES: &[SystemName] = &[
    outside(
        "⎕DBSUB",
        "Open a database",
        "R is 'NAME,KEY,SHARE', of which only the name is needed. It opens the database that NAME.toml describes, and gives the schema's name. SHARE makes each item a shared variable.",
        Use::Monadic(open),
    ),
    verb!(
        "⎕DBREADY",
        "Ready realms",
        "Opens the realms named in R, or all, for RETRIEVAL, or for UPDATE or LOAD.",
        ready
    ),
    verb!(
        "⎕DBFINISH",
        "Finish realms",
        "Makes a checkpoint, and closes the realms named in R, or all.",
        finish
    ),
    verb!(
        "⎕DBFIND",
        "Find a record",
        "Makes a record current: ANY record, NEXT WITHIN set, OWNER WITHIN set, and so on.",
        find
    ),
    verb!(
        "⎕DBGET",
        "Get a record",
        "Copies the current record, or the items named in R, to the work area.",
        get
    ),
    verb!(
        "⎕DBSTORE",
        "Store a record",
        "Makes a record of the type R from the work area, and puts it in its automatic sets.",
        store
    ),
    verb!(
        "⎕DBMODIFY",
        "Modify a record",
        "Replaces the current record, or the items named in R, from the work area. After ONLY or INCLUDING, it moves to the current occurrence of the sets named, or of ALL.",
        modify
    ),
    verb!("⎕DBERASE", "Erase a record", "Erases the current record. With ALL, its members go too.", erase),
    verb!(
        "⎕DBCONNECT",
        "Connect a record",
        "Puts the current record in the current occurrence of the set R.",
        connect
    ),
    verb!("⎕DBDISCONNECT", "Disconnect a record", "Takes the current record out of the set R.", disconnect),
    verb!(
        "⎕DBRETAIN",
        "Retain currency",
        "The next record to become current leaves these as they are: REALM, RECORD, SETS, or sets by name.",
        retain
    ),
    verb!(
        "⎕DBPRIVACY",
        "Give a privacy key",
        "R is SET, RECORD or ITEM, the verbs that it is for, the key, and perhaps the names that it is for.",
        give_key
    ),
    outside(
        "⎕DBACCEPT",
        "Database key",
        "The key of the current record of the run unit, or of the set, record or realm in R, or of a set's NEXT, PRIOR or OWNER. With REALMNAME it gives the realm. It is 0 after an exception.",
        Use::Monadic(|machine, words| call(machine, "⎕DBACCEPT", words, Database::accept)),
    ),
    outside(
        "⎕DBIF",
        "Test a set",
        "R is a set and EMPTY, or OWNER, MEMBER or TENANT for what the current record is in it. It gives 1 or 0.",
        Use::Monadic(|machine, words| call(machine, "⎕DBIF", words, Database::test)),
    ),
    outside(
        "⎕DBCHECK",
        "Checkpoint",
        "Makes all changes so far last. R is any number.",
        Use::Monadic(|machine, number| {
            number.to_integer("the argument of ⎕DBCHECK")?;
            call(machine, "⎕DBCHECK", &Value::zilde(), |database, _| {
                database.checkpoint().map(|()| Value::Int(0))
            })
        }),
    ),
    outside(
        "⎕DBROLL",
        "Roll back",
        "Undoes the changes since the last checkpoint, and leaves no record current.",
        Use::Port {
            read: |machine| {
                call(machine, "⎕DBROLL", &Value::zilde(), |database, _| {
                    database.roll_back().map(|()| Value::Int(0))
                })
            },
            write: |_, _| Ok(()),
        },
    ),
    outside(
        "⎕DBTO",
        "Set items",
        "R is a list: the names of items or records, and then their values for the work area. ⎕R parts texts in one vector.",
        Use::Monadic(set_items),
    ),
    outside(
        "⎕DBFROM",
        "Read items",
        "The values in the work area of the items named in R, which are all numbers, or all text with ⎕R between.",
        Use::Monadic(items),
    ),
    outside(
        "⎕DBINFORM",
        "Database register",
        "R is DBSTATUS, DBREALM, DBRECORD, DBSET, DBKEYNAME, DBDATANAME, DBPRIVACY or DIRECTREFERENCE.",
        Use::Monadic(|machine, name| {
            let name = line_text(name, "a register's name")?.trim().to_uppercase();
            let unknown = || Error::domain(format!("there is no register {name}"));
            with_run(machine, |run| run.database.register(&name).map(Outcome::from).ok_or_else(unknown))
        }),
    ),
    outside(
        "⎕DBMSG",
        "Database message",
        "What the last exception was, in words.",
        Use::Reading(|machine| with_run(machine, |run| Ok(run.database.message.as_str().into()))),
    ),
    outside(
        "⎕DBUSE",
        "Use procedures",
        "Makes the text R, or each of its rows, run after an exception whose status is in L; 0 is for any other, and empty text removes. Without L it gives the texts for the statuses R, or for an empty R the statuses that have one.",
        Use::Ambivalent(procedures),
    ),
    outside(
        "⎕DBNAMES",
        "Subschema names",
        "A matrix of the realms, records, items, sets, keys and keywords. A row's index can stand for its name in any call.",
        Use::Reading(|machine| {
            with_run(machine, |run| {
                Value::from_rows(&run.database.catalogue.0.iter().map(|it| &it.0).collect::<Vec<_>>())
            })
        }),
    ),
    outside(
        "⎕DBTYPES",
        "Subschema types",
        "Six columns for each row of ⎕DBNAMES: its kind (1 realm, 2 record, 3 item, 4 set, 7 keyword, 8 key), its mode, flags, what owns it, its type, and its length or order.",
        Use::Reading(|machine| {
            with_run(machine, |Run { database, .. }| {
                Value::new(
                    &[database.catalogue.0.len(), 6],
                    database.catalogue.types(&database.schema, database.origin),
                )
            })
        }),
    ),
    outside(
        "⎕DBANLZ",
        "Indices of names",
        "The index in ⎕DBNAMES of each word of R.",
        Use::Monadic(|machine, words| {
            with_words(machine, words, |database, words| {
                let names = words.iter().map(|word| database.catalogue.resolved(word, database.origin));
                Ok(Value::integers(
                    names.collect::<Result<Vec<_>>>()?.into_iter().map(|name| index(database, name)),
                ))
            })
        }),
    ),
    outside(
        "⎕DBOWNER",
        "Owner",
        "The index of the record that owns the set R, or the indices of the sets that the record R owns.",
        Use::Monadic(|machine, words| {
            with_words(machine, words, |database, words| match database.names(words)?[..] {
                [Word::Set(set)] => {
                    Ok(Value::Int(index(database, Word::Record(database.schema.sets[set].owner))))
                }
                [Word::Record(record)] => Ok(Value::integers(
                    database.schema.sets_owned(record).map(|it| index(database, Word::Set(it))),
                )),
                _ => Err(Error::domain("⎕DBOWNER takes one set or record")),
            })
        }),
    ),
    outside(
        "⎕DBMEMBER",
        "Members",
        "A row for each type of member of the set R, or each set that the record R can join: its index, 1 if automatic and 1 if mandatory.",
        Use::Monadic(|machine, words| with_words(machine, words, members)),
    ),
    outside(
        "⎕DBBUFFERS",
        "Buffers",
        "Keeps about R pages of the database in memory.",
        Use::Monadic(|machine, pages| {
            let pages = pages.to_integer("a number of pages")?;
            call(machine, "⎕DBBUFFERS", &Value::zilde(), |database, _| {
                database.set_buffers(pages).map(|()| Value::Int(0))
            })
        }),
    ),
    outside(
        "⎕DBCRPT",
        "Database seed",
        "A database cannot be encrypted, so any R but 0 gives NONCE ERROR.",
        Use::Monadic(|machine, seed| match seed.to_integer("a seed")? {
            0 => switch(machine, |_| ()),
            _ => Err(Error::new(ErrorKind::Nonce, "a database cannot be encrypted")),
        }),
    ),
    switch!(
        "⎕DBSTATSON",
        "Start counting",
        "Counts calls from now on.",
        niladic | run | (run.is_counting, run.counts) = (true, BTreeMap::new())
    ),
    switch!("⎕DBSTATSOFF", "Stop counting", "Stops that.", niladic | run | run.is_counting = false),
    outside(
        "⎕DBRPTSTATS",
        "Statistics",
        "A matrix of the functions that were counted, and their counts.",
        Use::Reading(counts),
    ),
    outside("⎕DBSTATS", "Statistics", "The same as ⎕DBRPTSTATS.", Use::Reading(counts)),
    switch!(
        "⎕DBTRACEON",
        "Start tracing",
        "Shows each call's name and status from now on. R is ignored.",
        |run| run.is_tracing = true
    ),
    switch!("⎕DBTRACEOFF", "Stop tracing", "Stops that. R is ignored.", |run| run.is_tracing = false),
];

pub fn forget_procedures() {
    RUN.with_borrow_mut(|run| run.iter_mut().for_each(|run| run.procedures.clear()));
}

/// What has had no checkpoint is rolled back. Gives whether there was any.
pub fn close() -> bool {
    RUN.take().is_some_and(|run| run.database.has_changes())
}

fn with_run<T>(machine: &Machine, work: impl FnOnce(&mut Run) -> Result<T>) -> Result<T> {
    RUN.with_borrow_mut(|run| {
        let run = run
            .as_mut()
            .ok_or_else(|| Error::new(ErrorKind::SubschemaAccess, "no database is open; ⎕DBSUB opens one"))?;
        run.database.origin = machine.settings().origin()?;
        work(run)
    })
}

fn with_words(
    machine: &Machine,
    words: &Value,
    work: impl FnOnce(&Database, &[Word]) -> Result<Value>,
) -> Result<Outcome> {
    with_run(machine, |Run { database, .. }| {
        work(database, &database.catalogue.words(words, database.origin)?)
    })
    .map(Outcome::from)
}

fn switch(machine: &Machine, change: fn(&mut Run)) -> Result<Outcome> {
    with_run(machine, |run| {
        change(run);
        Ok(Value::Int(0).into())
    })
}

fn index(database: &Database, name: Word) -> i64 {
    database.catalogue.index(&name) as i64 + database.origin
}

/// After an exception the result is the status, or 0 if the call asks a question.
fn call(
    machine: &mut Machine,
    name: &'static str,
    words: &Value,
    work: impl FnOnce(&mut Database, &[Word]) -> Attempt<Value>,
) -> Result<Outcome> {
    let (result, status, procedure, is_tracing) = with_run(machine, |run| {
        let words = run.database.catalogue.words(words, run.database.origin)?;
        let (result, status) = (run.database.call(|database| work(database, &words))?, run.database.status());
        if run.is_counting {
            *run.counts.entry(name).or_default() += 1;
        }
        let procedure = run.procedures.get(&status).or(run.procedures.get(&0)).filter(|_| status != 0);
        Ok((result, status, procedure.cloned(), run.is_tracing))
    })?;
    if is_tracing {
        machine.console.message(&format!("{name} {status}"));
    }
    let failed = if ["⎕DBACCEPT", "⎕DBIF"].contains(&name) { 0 } else { status };
    Ok(match procedure {
        Some(text) => Outcome::Execute(format!("⍎'{}' ⋄ {failed}", text.replace('\'', "''")), Role::Execute),
        None => result.unwrap_or(Value::Int(failed)).into(),
    })
}

/// The file that `)SET` has given a name, or else the usual one.
fn path_of(name: &str, usual: PathBuf) -> PathBuf {
    setting(name).map_or(usual, PathBuf::from)
}

fn open(machine: &mut Machine, argument: &Value) -> Result<Outcome> {
    let text = line_text(argument, "the argument of ⎕DBSUB")?;
    let (name, key, shares) = match text.split(',').map(str::trim).collect::<Vec<_>>()[..] {
        [name] if !name.is_empty() => (name, "", false),
        [name, key] if !name.is_empty() => (name, key, false),
        [name, key, "SHARE"] if !name.is_empty() => (name, key, true),
        _ => {
            return Err(Error::new(
                ErrorKind::SubschemaName,
                "⎕DBSUB takes 'NAME', 'NAME,KEY' or 'NAME,KEY,SHARE'",
            ));
        }
    };
    if RUN.with_borrow(|run| run.as_ref().is_some_and(|run| run.database.has_changes())) {
        return Err(Error::new(
            ErrorKind::SubschemaAccess,
            "the open database has changes; ⎕DBCHECK or ⎕DBROLL settles them",
        ));
    }
    let path = path_of(name, library_folder(machine, 0)?.join(name).with_extension("toml"));
    let denied = |error: Error| {
        if error.kind().is_about_files() {
            Error::new(ErrorKind::SubschemaAccess, error.cause())
        } else {
            error
        }
    };
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_uppercase();
    let schema = Schema::parse(&read_lines(&path).map_err(denied)?.join("\n"), &stem)?;
    if schema.lock.as_ref().is_some_and(|lock| lock != key) {
        return Err(Error::new(ErrorKind::SubschemaAccess, format!("that is not the privacy key of {name}")));
    }
    let beside = path.with_file_name(format!("{}.ids", schema.name));
    let data = if schema.name.eq_ignore_ascii_case(name) { beside } else { path_of(&schema.name, beside) };
    let database = Database::open(schema, &data)?;
    let items: Vec<String> =
        database.schema.fields.iter().filter(|_| shares).map(|field| field.name.clone()).collect();
    let result = database.schema.name.as_str().into();
    RUN.set(Some(Run {
        database,
        procedures: BTreeMap::new(),
        counts: BTreeMap::new(),
        is_counting: false,
        is_tracing: false,
    }));
    for item in items {
        let name = Symbol::new(&item.replace('_', "∆"));
        if matches!(machine.lookup(name).unshared(), Binding::Undefined | Binding::Array(_)) {
            let link = Rc::new(Served::new(Box::new(Item(item.clone())), None));
            sharing::share(machine, name, &item, Address::Name(PROCESSOR.into()), link);
        }
    }
    Ok(Outcome::Value(result))
}

/// An item of the work area, by name, as a shared variable.
struct Item(String);

pub fn item_service(surrogate: &str) -> Option<Box<dyn Service>> {
    let item = Item(surrogate.into());
    item.present().map(|_| Box::new(item) as Box<dyn Service>)
}

impl Service for Item {
    fn control(&self) -> Bits {
        Bits::default()
    }

    fn take(&mut self, machine: &mut Machine, value: &Value) -> Result<Value> {
        with_run(machine, |Run { database, .. }| {
            let fields = database.items(&[database.catalogue.word(&self.0)])?;
            database.set_items(&fields, std::slice::from_ref(value)).map(|()| value.clone())
        })
    }

    fn present(&self) -> Option<Value> {
        RUN.with_borrow(|run| {
            let database = &run.as_ref()?.database;
            if let Word::Field(field) = database.catalogue.word(&self.0) {
                Some(database.item(field))
            } else {
                None
            }
        })
    }
}

fn set_items(machine: &mut Machine, list: &Value) -> Result<Outcome> {
    if list.rank() != 1 || list.len() < 2 {
        return Err(Error::length("⎕DBTO takes a list of the items' names and then their values"));
    }
    let mut values: Vec<Value> = Vec::new();
    for item in list.items().skip(1) {
        match item.as_text() {
            Some(text) => values.extend(text.split('\r').map(Value::from)),
            None => values.extend(item.items().take(1 << 16)),
        }
    }
    with_run(machine, |Run { database, .. }| {
        let fields = database.items(&database.catalogue.words(&list.item(0), database.origin)?)?;
        database.set_items(&fields, &values).map(|()| Outcome::Shy(Value::Int(0)))
    })
}

fn items(machine: &mut Machine, names: &Value) -> Result<Outcome> {
    with_words(machine, names, |database, words| {
        let values: Vec<Value> =
            database.items(words)?.into_iter().map(|field| database.item(field)).collect();
        match values.iter().filter_map(Value::as_text).collect::<Vec<_>>() {
            texts if texts.is_empty() => Value::vector(values),
            texts if texts.len() == values.len() => Ok(texts.join("\r").as_str().into()),
            _ => Err(Error::domain("⎕DBFROM gives all numbers or all text, and these items are both")),
        }
    })
}

fn members(database: &Database, words: &[Word]) -> Result<Value> {
    let schema = &database.schema;
    let pairs: Vec<(Word, usize)> = match database.names(words)?[..] {
        [Word::Set(set)] => {
            schema.sets[set].members.keys().map(|&record| (Word::Record(record), set)).collect()
        }
        [Word::Record(record)] => schema.sets_joined(record).map(|set| (Word::Set(set), set)).collect(),
        _ => return Err(Error::domain("⎕DBMEMBER takes one set or record")),
    };
    let row = |(name, set): &(Word, usize)| {
        [
            index(database, name.clone()),
            schema.sets[*set].is_automatic.into(),
            schema.sets[*set].is_mandatory.into(),
        ]
    };
    Value::new(&[pairs.len(), 3], pairs.iter().flat_map(row).collect::<Vec<i64>>())
}

fn counts(machine: &mut Machine) -> Result<Value> {
    with_run(machine, |run| {
        let rows = run.counts.iter().flat_map(|(name, count)| [Value::from(*name), Value::Int(*count)]);
        Value::new(&[run.counts.len(), 2], rows.collect::<Vec<_>>())
    })
}

fn procedures(machine: &mut Machine, statuses: Option<&Value>, right: &Value) -> Result<Outcome> {
    with_run(machine, |Run { procedures, .. }| {
        let Some(statuses) = statuses else {
            let text = |status: &i64| procedures.get(status).map_or("", String::as_str);
            return match right.to_integers("statuses")?[..] {
                [] => Ok(Value::integers(procedures.keys().copied()).into()),
                ref statuses => {
                    Value::from_rows(&statuses.iter().map(text).collect::<Vec<_>>()).map(Outcome::from)
                }
            };
        };
        let (statuses, texts) = (statuses.to_integers("statuses")?, rows(right, "use procedures")?);
        if ![1, statuses.len()].contains(&texts.len()) {
            return Err(Error::length(format!(
                "there are {} procedures for {} statuses",
                texts.len(),
                statuses.len()
            )));
        }
        procedures.extend(statuses.into_iter().zip(texts.into_iter().cycle()));
        procedures.retain(|_, text| !text.is_empty());
        Ok(Outcome::Shy(Value::integers(procedures.keys().copied())))
    })
}
