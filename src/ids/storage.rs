//! The tables of a database: one for each type of record, one for each set, and one of all the keys.

use std::path::Path;
use std::time::Duration;

use rusqlite::config::DbConfig;
pub use rusqlite::types::Value as Datum;
use rusqlite::{Connection, params_from_iter};

use super::schema::{FieldType, Schema, invalid};
use crate::filing::store::fault;
use crate::runtime::{Result, interrupt};

const VERSION: i64 = 1;

pub struct Storage {
    connection: Connection,
    name: String,
}

/// Some records in order: a realm, an occurrence of a set, or a type of record by a key.
#[derive(Clone)]
pub struct Sequence {
    /// It has `k` for the table of keys.
    tables: String,
    conditions: Vec<String>,
    parameters: Vec<Datum>,
    order: Vec<String>,
    is_descending: bool,
}

/// A record's values in the columns that a sequence is ordered by.
pub type Position = Vec<Datum>;

fn columns(schema: &Schema, fields: &[usize]) -> Vec<String> {
    fields.iter().map(|&field| format!("\"{}\"", schema.fields[field].name)).collect()
}

fn set_order(width: usize) -> Vec<String> {
    (0..width).map(|at| format!("sort{at}")).chain(["place".into()]).collect()
}

pub fn marks(count: usize) -> String {
    vec!["?"; count].join(", ")
}

/// Its text also tells whether a schema is still the one that a database was made for.
fn definition(schema: &Schema) -> String {
    let mut sql = String::from(
        "CREATE TABLE \"ids keys\" (dbkey INTEGER PRIMARY KEY AUTOINCREMENT, record TEXT, realm TEXT);\n",
    );
    sql += "CREATE INDEX \"ids realms\" ON \"ids keys\" (realm);\nCREATE INDEX \"ids records\" ON \"ids keys\" (realm, record);\n";
    for record in &schema.records {
        let column = |&field: &usize| match &schema.fields[field] {
            it if it.kind == FieldType::Text => format!(", \"{}\" VARCHAR({}) NOT NULL", it.name, it.length),
            it => format!(
                ", \"{}\" {} NOT NULL",
                it.name,
                if it.kind == FieldType::Float { "REAL" } else { "INTEGER" }
            ),
        };
        let (fields, realm) =
            (record.fields.iter().map(column).collect::<String>(), &schema.realms[record.realm]);
        sql += &format!("CREATE TABLE \"{}\" (dbkey INTEGER PRIMARY KEY{fields}); -- {realm}\n", record.name);
    }
    for key in &schema.keys {
        let (record, fields) = (&schema.records[key.record].name, columns(schema, &key.fields).join(", "));
        sql += &format!(
            "CREATE INDEX \"{record} {}\" ON \"{record}\" ({fields}); -- {}\n",
            key.name, key.is_unique
        );
    }
    for set in &schema.sets {
        let (name, order) = (&set.name, set_order(set.width()).join(", "));
        let member = |(&record, fields): (&usize, &Vec<usize>)| {
            format!(" {} {}", schema.records[record].name, columns(schema, fields).concat())
        };
        let (owner, members) =
            (&schema.records[set.owner].name, set.members.iter().map(member).collect::<String>());
        sql += &format!(
            "CREATE TABLE \"{name}\" (member INTEGER PRIMARY KEY, owner INTEGER, {order}); -- {owner}{members}\n"
        );
        sql += &format!("CREATE INDEX \"{name} order\" ON \"{name}\" (owner, {order});\n");
    }
    sql
}

impl Sequence {
    fn new(tables: String, order: Vec<String>) -> Sequence {
        Sequence { tables, conditions: vec!["1".into()], parameters: Vec::new(), order, is_descending: false }
    }

    pub fn realm(name: &str) -> Sequence {
        Sequence::new("\"ids keys\" k".into(), vec!["k.dbkey".into()])
            .having("k.realm", Datum::Text(name.into()))
    }

    pub fn set(schema: &Schema, set: usize, owner: i64) -> Sequence {
        let set = &schema.sets[set];
        let tables = format!("\"{}\" s CROSS JOIN \"ids keys\" k ON k.dbkey = s.member", set.name);
        let order = set_order(set.width()).iter().map(|column| format!("s.{column}")).collect();
        Sequence { is_descending: set.is_descending, ..Sequence::new(tables, order) }
            .having("s.owner", owner.into())
    }

    pub fn key(schema: &Schema, key: usize) -> Sequence {
        let key = &schema.keys[key];
        let tables = format!(
            "\"{}\" r CROSS JOIN \"ids keys\" k ON k.dbkey = r.dbkey",
            schema.records[key.record].name
        );
        let order = columns(schema, &key.fields).into_iter().chain(["dbkey".into()]);
        Sequence::new(tables, order.map(|column| format!("r.{column}")).collect())
    }

    pub fn having(mut self, column: &str, value: Datum) -> Sequence {
        self.conditions.push(format!("{column} = ?"));
        self.parameters.push(value);
        self
    }

    /// Those of one type whose fields have some values.
    pub fn matching(
        mut self,
        schema: &Schema,
        record: usize,
        fields: &[usize],
        value: impl Fn(usize) -> Datum,
    ) -> Sequence {
        let name = &schema.records[record].name;
        if !self.tables.contains("\" r ") && !fields.is_empty() {
            self.tables += &format!(" CROSS JOIN \"{name}\" r ON r.dbkey = k.dbkey");
        }
        let pairs = columns(schema, fields).into_iter().zip(fields);
        let typed = self.having("k.record", Datum::Text(name.clone()));
        pairs.fold(typed, |sequence, (column, &field)| sequence.having(&format!("r.{column}"), value(field)))
    }

    fn select(&self, what: &str) -> String {
        format!("SELECT {what} FROM {} WHERE {}", self.tables, self.conditions.join(" AND "))
    }
}

fn keep_waiting(_: i32) -> bool {
    std::thread::sleep(Duration::from_millis(2));
    interrupt::poll().is_ok()
}

impl Storage {
    pub fn open(path: &Path, schema: &Schema) -> Result<Storage> {
        let name = path.display().to_string();
        let connect = || {
            let mut connection = Connection::open(Path::new(".").join(path))?;
            connection.busy_handler(Some(keep_waiting))?;
            connection.set_prepared_statement_cache_capacity(128);
            connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER, false)?;
            connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, false)?;
            Ok(connection)
        };
        let storage = Storage { connection: connect().map_err(|error| fault(&name, &error))?, name };
        let (wanted, is_empty) =
            (definition(schema), || storage.row("SELECT 1 FROM sqlite_schema", &[]).map(|it| it.is_none()));
        if is_empty()? {
            storage.batch("PRAGMA journal_mode = WAL; BEGIN IMMEDIATE")?;
            if is_empty()? {
                storage.batch(&format!("{wanted} CREATE TABLE \"ids schema\" (version, definition)"))?;
                storage.execute(
                    "INSERT INTO \"ids schema\" VALUES (?, ?)",
                    &[VERSION.into(), wanted.clone().into()],
                )?;
            }
            storage.batch("COMMIT")?;
        }
        match storage.row("SELECT version, definition FROM \"ids schema\"", &[]).ok().flatten() {
            Some(row) if row == [VERSION.into(), wanted.into()] => Ok(storage),
            Some(row) if row[0] != VERSION.into() => {
                Err(invalid(format!("{} is of a later format", storage.name)))
            }
            _ => Err(invalid(format!("{} was not made for these records, keys and sets", storage.name))),
        }
    }

    pub fn batch(&self, sql: &str) -> Result<()> {
        self.connection.execute_batch(sql).map_err(|error| fault(&self.name, &error))
    }

    pub fn execute(&self, sql: &str, parameters: &[Datum]) -> Result<()> {
        let done =
            self.connection.prepare_cached(sql).and_then(|mut it| it.execute(params_from_iter(parameters)));
        done.map(drop).map_err(|error| fault(&self.name, &error))
    }

    pub fn row(&self, sql: &str, parameters: &[Datum]) -> Result<Option<Vec<Datum>>> {
        let first = || {
            let mut statement = self.connection.prepare_cached(sql)?;
            let (width, mut rows) =
                (statement.column_count(), statement.query(params_from_iter(parameters))?);
            rows.next()?.map(|row| (0..width).map(|column| row.get(column)).collect()).transpose()
        };
        first().map_err(|error| fault(&self.name, &error))
    }

    pub fn number(&self, sql: &str, parameters: &[Datum]) -> Result<Option<i64>> {
        Ok(self
            .row(sql, parameters)?
            .and_then(|row| if let Datum::Integer(number) = row[0] { Some(number) } else { None }))
    }

    /// Whether there are changes since the last checkpoint.
    pub fn is_changing(&self) -> bool {
        !self.connection.is_autocommit()
    }

    pub fn position(&self, sequence: &Sequence, dbkey: i64) -> Result<Option<Position>> {
        let sequence = sequence.clone().having("k.dbkey", dbkey.into());
        self.row(&sequence.select(&sequence.order.join(", ")), &sequence.parameters)
    }

    /// The record that is so many on from a position or from the start. A negative count goes back, or from the end.
    pub fn seek(&self, sequence: &Sequence, from: Option<Position>, count: i64) -> Result<Option<i64>> {
        let (mut sequence, is_rising) = (sequence.clone(), (count > 0) != sequence.is_descending);
        if let Some(position) = from {
            let comparison = if is_rising { ">" } else { "<" };
            sequence.conditions.push(format!(
                "({}) {comparison} ({})",
                sequence.order.join(", "),
                marks(position.len())
            ));
            sequence.parameters.extend(position);
        }
        let direction = if is_rising { "ASC" } else { "DESC" };
        let order: Vec<String> =
            sequence.order.iter().map(|column| format!("{column} {direction}")).collect();
        let sql = format!("{} ORDER BY {} LIMIT 1 OFFSET ?", sequence.select("k.dbkey"), order.join(", "));
        sequence.parameters.push((count.saturating_abs() - 1).into());
        self.number(&sql, &sequence.parameters)
    }
}
