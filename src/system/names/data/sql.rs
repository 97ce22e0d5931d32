//! `⎕SQL`: its verbs, and the form of its result.

use std::cell::RefCell;
use std::collections::BTreeMap;

use crate::array::Value;
use crate::database::source::{self, Interface};
use crate::database::{Answer, Connection, Fault, Rows, catalogue};
use crate::exchange::excerpt;
use crate::exchange::text::text_vector;
use crate::machine::{Machine, Outcome};
use crate::runtime::{Error, Result};
use crate::system::names::arguments::line_text;

const ANY: usize = usize::MAX;

/// Each verb, how few and how many items may follow it, and what those are.
const VERBS: [(&str, usize, usize, &str); 18] = [
    ("Connect", 1, 4, "a file or URL, perhaps after an interface and before a user and password"),
    ("Connections", 0, 0, "nothing"),
    ("Disconnect", 0, 0, "nothing"),
    ("Do", 1, ANY, "a statement and its parameters"),
    ("Prepare", 2, 2, "a name and a statement"),
    ("Execute", 1, ANY, "a statement's name and its parameters"),
    ("Fetch", 1, 2, "a statement's name, and perhaps a number of rows"),
    ("Describe", 0, 1, "a statement's name, or nothing"),
    ("Close", 0, 1, "a statement's name, or nothing"),
    ("Autocommit", 0, 1, "0, 1 or nothing"),
    ("Commit", 0, 0, "nothing"),
    ("Rollback", 0, 0, "nothing"),
    ("Isolation", 0, 1, "a level, or nothing"),
    ("Tables", 0, 4, "patterns for the catalogue, schema and table, and a list of types"),
    ("Columns", 0, 4, "patterns for the catalogue, schema, table and column"),
    ("Datasources", 0, 1, "an interface"),
    ("Version", 0, 1, "an interface"),
    ("Handle", 0, 1, "a statement's name, or nothing"),
];

const LEVELS: [&str; 4] = ["UR", "CS", "RS", "RR"];

thread_local! {
    static CONNECTIONS: RefCell<BTreeMap<i64, Connection>> = const { RefCell::new(BTreeMap::new()) };
}

struct Reply {
    data: Value,
    has_more: bool,
    warning: Option<&'static str>,
}

impl From<Value> for Reply {
    fn from(data: Value) -> Reply {
        Reply { data, has_more: false, warning: None }
    }
}

impl Reply {
    fn of_rows(rows: Rows, has_more: bool) -> Answer<Reply> {
        let warning = rows
            .would_round()
            .then_some("a long integer was rounded to share a matrix with fractions; select it as text");
        Ok(Reply { data: rows.into_matrix()?, has_more, warning })
    }
}

pub fn perform(machine: &mut Machine, tie: Option<&Value>, argument: &Value) -> Result<Outcome> {
    let tie = tie.map_or(Ok(0), |tie| tie.to_integer("the left argument of ⎕SQL"))?;
    let items: Vec<Value> = if argument.depth() > 1 && !argument.is_empty() {
        argument.items().collect()
    } else {
        vec![argument.clone()]
    };
    let (word, items) = (line_text(&items[0], "the verb of ⎕SQL")?, &items[1..]);
    let Some(&(verb, fewest, most, wanted)) =
        VERBS.iter().find(|verb| verb.0.eq_ignore_ascii_case(word.trim()))
    else {
        return Err(Error::domain(format!(
            "{} is not a verb; they are {}",
            excerpt(&word),
            VERBS.map(|verb| verb.0).join(" ")
        )));
    };
    if !(fewest..=most).contains(&items.len()) {
        return Err(Error::length(format!("'{verb}' is followed by {wanted}")));
    }
    if verb == "Connections" {
        return Ok(CONNECTIONS.with_borrow(|all| Value::integers(all.keys().copied())).into());
    }
    let (codes, message, data) =
        match CONNECTIONS.with_borrow_mut(|all| on_connections(all, tie, verb, items)) {
            Ok(Reply { data, has_more, warning }) => {
                warning.iter().for_each(|warning| machine.console.note(&format!("  {warning}")));
                ([0, 0, warning.is_some().into(), has_more.into()], warning.unwrap_or_default().into(), data)
            }
            Err(Fault::Apl(error)) => return Err(error),
            Err(Fault::Misuse(message)) => ([2, 0, 0, 0], message, Value::zilde()),
            Err(Fault::Refusal(code, message)) => ([3, code, 0, 0], message, Value::zilde()),
        };
    Value::vector(vec![Value::integers(codes), text_vector(&message)?, data]).map(Outcome::from)
}

fn text(item: &Value) -> Result<String> {
    let text = line_text(
        &if item.rank() == 0 { item.first() } else { item.clone() },
        "a name, statement or pattern for ⎕SQL",
    )?;
    // A database would take it for the end.
    if text.contains('\0') {
        Err(Error::domain("a name or statement cannot hold a null character"))
    } else {
        Ok(text)
    }
}

fn texts(items: &[Value]) -> Result<Vec<String>> {
    items.iter().map(text).collect()
}

fn on_connections(
    all: &mut BTreeMap<i64, Connection>,
    tie: i64,
    verb: &str,
    items: &[Value],
) -> Answer<Reply> {
    let absent = || {
        Fault::Misuse(format!("there is no connection {}; 'Connect' makes one", Value::Int(tie).describe()))
    };
    let interface = || Interface::named(&items.first().map(text).transpose()?.unwrap_or_default());
    match verb {
        "Connect" if all.contains_key(&tie) => Err(Fault::Misuse(
            "that connection is open; 'Disconnect' it, or give another number on the left".into(),
        )),
        "Connect" => {
            let source = match &texts(items)?[..] {
                [_, source, account @ ..] => source::source(interface()?, source, account)?,
                only => source::source(Interface::Either, &only.concat(), &[])?,
            };
            let connection = Connection::open(source)?;
            Ok(text_vector(&all.entry(tie).or_insert(connection).source)?.into())
        }
        "Disconnect" => {
            let is_pending = all.remove(&tie).ok_or_else(absent)?.is_in_transaction();
            Ok(Reply {
                warning: is_pending.then_some("the open transaction was rolled back"),
                ..Value::zilde().into()
            })
        }
        "Datasources" => {
            let names = if interface()? == Interface::Postgres { Vec::new() } else { source::nearby() };
            let items: Vec<Value> =
                names.iter().flat_map(|name| [name.as_str().into(), "SQLite".into()]).collect();
            Ok(Value::new(&[names.len(), 2], items)?.into())
        }
        "Version" => Ok(interface().map(|_| Value::Int(100))?.into()),
        _ => on_connection(all.get_mut(&tie).ok_or_else(absent)?, verb, items),
    }
}

fn on_connection(connection: &mut Connection, verb: &str, items: &[Value]) -> Answer<Reply> {
    let done = |outcome: Answer<()>| outcome.map(|()| Value::zilde().into());
    let first = || items.first().map(text).transpose();
    match verb {
        "Do" => Reply::of_rows(connection.perform(&text(&items[0])?, &items[1..])?, false),
        "Prepare" => done(connection.prepare(&text(&items[0])?, &text(&items[1])?)),
        "Execute" => {
            let (cursor, has_more) = connection.execute(&text(&items[0])?, &items[1..])?;
            Ok(Reply { has_more, ..text_vector(&cursor)?.into() })
        }
        "Fetch" => {
            let most = items.get(1).map_or(Ok(i64::MAX), |most| most.to_integer("the number of rows"))?;
            let most =
                usize::try_from(most).map_err(|_| Error::domain("the number of rows cannot be negative"))?;
            let rows = connection.fetch(&text(&items[0])?, most)?;
            let has_more = rows.count() == most;
            Reply::of_rows(rows, has_more)
        }
        "Describe" => Ok(match first()? {
            Some(name) => catalogue::description(&connection.columns(&name)?)?.into(),
            None => connection.identity()?.into(),
        }),
        "Close" => done(connection.close(first()?.as_deref())),
        "Autocommit" => {
            match items.first().map(|flag| flag.to_integer("the value for 'Autocommit'")).transpose()? {
                None => Ok(Value::from(connection.autocommit(None)?).into()),
                Some(flag @ (0 | 1)) => done(connection.autocommit(Some(flag == 1)).map(drop)),
                Some(_) => Err(Error::domain("'Autocommit' is 0 or 1").into()),
            }
        }
        "Commit" => done(connection.commit()),
        "Rollback" => done(connection.roll_back()),
        "Isolation" => match first()?
            .map(|code| LEVELS.iter().position(|level| level.eq_ignore_ascii_case(&code)))
        {
            None => Ok(Value::from(LEVELS[connection.isolation(None)?]).into()),
            Some(None) => Err(Error::domain(format!("the isolation levels are {}", LEVELS.join(" "))).into()),
            Some(level) => done(connection.isolation(level).map(drop)),
        },
        "Tables" => Reply::of_rows(connection.tables(&texts(items)?)?, false),
        "Columns" => Reply::of_rows(connection.table_columns(&texts(items)?)?, false),
        _ => Err(Fault::Misuse("there are no handles, since no ODBC driver lies underneath".into())),
    }
}
