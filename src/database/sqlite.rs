//! SQLite, which is built in.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;
use std::time::Duration;

use rusqlite::fallible_iterator::FallibleIterator;
use rusqlite::types::ValueRef;
use rusqlite::{Batch, CachedStatement, ErrorCode, Statement};
use self_cell::{MutBorrow, self_cell};

use super::catalogue::Queries;
use super::{Answer, Column, Driver, Fault, Outline, Parameter, Rows, Runs};
use crate::array::Value;
use crate::exchange::number::from_float;
use crate::runtime::{interrupt, memory};

type Results<'a> = rusqlite::Rows<'a>;

self_cell!(
    struct Prepared {
        owner: Rc<rusqlite::Connection>,
        #[not_covariant]
        dependent: CachedStatement,
    }
);

self_cell!(
    struct Cursor {
        owner: MutBorrow<Prepared>,
        #[not_covariant]
        dependent: Results,
    }
);

pub struct Sqlite {
    database: Rc<rusqlite::Connection>,
    cursors: BTreeMap<String, (Cursor, usize)>,
}

thread_local! {
    static IS_UNDOING: Cell<bool> = const { Cell::new(false) };
}

fn is_interrupted() -> bool {
    !IS_UNDOING.get() && interrupt::poll().is_err()
}

/// Waits up to ten seconds for another program's lock.
fn waits_again(waits: i32) -> bool {
    std::thread::sleep(Duration::from_millis(10));
    waits < 1000 && !is_interrupted()
}

impl From<rusqlite::Error> for Fault {
    fn from(error: rusqlite::Error) -> Fault {
        use rusqlite::Error::{MultipleStatement, SqlInputError, SqliteFailure};
        match error {
            SqliteFailure(failure, message) => match failure.code {
                ErrorCode::OperationInterrupted | ErrorCode::DatabaseBusy if is_interrupted() => {
                    interrupt::interrupted().into()
                }
                ErrorCode::OutOfMemory => memory::full(usize::MAX).into(),
                _ => Fault::Refusal(
                    failure.extended_code.get().into(),
                    message.unwrap_or_else(|| failure.to_string()),
                ),
            },
            SqlInputError { error, msg, .. } => Fault::Refusal(error.extended_code.get().into(), msg),
            MultipleStatement => {
                Fault::Misuse("only 'Do' without parameters takes several statements".into())
            }
            other => Fault::Misuse(other.to_string()),
        }
    }
}

impl Sqlite {
    pub fn open(path: &str) -> Answer<Sqlite> {
        /// SQLite cannot work at all in much less.
        const LEAST_MEMORY: usize = 64 << 20;
        // Opening a pipe would wait for ever.
        if Path::new(path).metadata().is_ok_and(|about| !about.is_file()) {
            return Err(Fault::Misuse(format!("{path} is not an ordinary file")));
        }
        let mut database = rusqlite::Connection::open(path)?;
        database.progress_handler(10_000, Some(is_interrupted))?;
        database.busy_handler(Some(waits_again))?;
        let mut sqlite = Sqlite { database: Rc::new(database), cursors: BTreeMap::new() };
        // Reading the schema's version shows whether the file is a database.
        let limit = memory::limit().clamp(LEAST_MEMORY, isize::MAX as usize);
        sqlite.script(&format!("PRAGMA hard_heap_limit = {limit}; PRAGMA schema_version"))?;
        Ok(sqlite)
    }
}

fn bind(statement: &mut Statement, parameters: &[Parameter]) -> Answer<()> {
    for (index, parameter) in parameters.iter().enumerate() {
        let value = match parameter {
            Parameter::Null => ValueRef::Null,
            Parameter::Integer(whole) => ValueRef::Integer(*whole),
            Parameter::Real(real) => ValueRef::Real(*real),
            Parameter::Text(text) => ValueRef::Text(text.as_bytes()),
            Parameter::Blob(bytes) => ValueRef::Blob(bytes),
        };
        statement.raw_bind_parameter(index + 1, value)?;
    }
    Ok(())
}

fn collect(results: &mut Results, most: usize, rows: &mut Rows) -> Answer<()> {
    for _ in 0..most {
        let Some(row) = results.next()? else { break };
        // A statement is compiled again as it starts, if its tables have changed.
        rows.width = row.as_ref().column_count();
        for column in 0..rows.width {
            match row.get_ref(column)? {
                ValueRef::Null => rows.push(Value::zilde()),
                ValueRef::Integer(whole) => rows.push(Value::Int(whole)),
                ValueRef::Real(real) => rows.push(from_float(real)),
                ValueRef::Text(bytes) => rows.push_text(bytes),
                ValueRef::Blob(bytes) => rows.push_bytes(bytes),
            }?;
        }
    }
    Ok(())
}

impl Driver for Sqlite {
    fn outline(&mut self, statement: &str) -> Answer<Outline> {
        let statement = self.database.prepare_cached(statement)?;
        let width = statement.column_count();
        Ok(Outline {
            parameters: statement.parameter_count(),
            width,
            is_query: width > 0 && statement.readonly(),
        })
    }

    fn columns(&mut self, statement: &str) -> Answer<Vec<Column>> {
        let statement = self.database.prepare(statement)?;
        let column = |(index, column): (usize, rusqlite::Column)| {
            let is_required = matches!(statement.column_metadata(index), Ok(Some((.., true, _, _))));
            Column {
                name: column.name().into(),
                kind: column.decl_type().unwrap_or_default().into(),
                may_be_null: !is_required,
            }
        };
        Ok(statement.columns().enumerate().map(column).collect())
    }

    fn script(&mut self, statements: &str) -> Answer<Rows> {
        let (mut batch, mut rows) = (Batch::new(&self.database, statements), Rows::default());
        while let Some(mut statement) = batch.next()? {
            if let count @ 1.. = statement.parameter_count() {
                return Err(Fault::Misuse(format!(
                    "the statement has {count} ? for parameters, and it was given 0"
                )));
            }
            rows = Rows::new(statement.column_count());
            collect(&mut statement.raw_query(), usize::MAX, &mut rows)?;
        }
        Ok(rows)
    }

    fn run(&mut self, statement: &str, count: usize, runs: Runs) -> Answer<Rows> {
        let mut statement = self.database.prepare_cached(statement)?;
        let mut rows = Rows::new(statement.column_count());
        for index in 0..count {
            bind(&mut statement, &runs(index)?)?;
            let outcome = collect(&mut statement.raw_query(), usize::MAX, &mut rows);
            outcome.map_err(|fault| if count > 1 { fault.in_row(index) } else { fault })?;
        }
        Ok(rows)
    }

    fn open(&mut self, cursor: &str, statement: &str, parameters: Vec<Parameter>) -> Answer<()> {
        let mut prepared =
            Prepared::try_new(self.database.clone(), |database| database.prepare_cached(statement))?;
        let width = prepared.with_dependent_mut(|_, it| bind(it, &parameters).map(|()| it.column_count()))?;
        let started = Cursor::new(MutBorrow::new(prepared), |it| {
            it.borrow_mut().with_dependent_mut(|_, it| it.raw_query())
        });
        self.cursors.insert(cursor.into(), (started, width));
        Ok(())
    }

    fn fetch(&mut self, cursor: &str, most: usize) -> Answer<Rows> {
        let (cursor, width) =
            self.cursors.get_mut(cursor).ok_or_else(|| Fault::Misuse("its cursor is closed".into()))?;
        let mut rows = Rows::new(*width);
        cursor.with_dependent_mut(|_, results| collect(results, most, &mut rows))?;
        Ok(rows)
    }

    fn close(&mut self, cursor: &str) {
        self.cursors.remove(cursor);
    }

    fn is_in_transaction(&self) -> bool {
        !self.database.is_autocommit()
    }

    fn commit(&mut self) -> Answer<()> {
        self.script("COMMIT").map(drop)
    }

    fn undo(&mut self, statements: &str) -> Answer<()> {
        IS_UNDOING.set(true);
        let outcome = self.script(statements);
        IS_UNDOING.set(false);
        outcome.map(drop)
    }

    fn isolation(&mut self, level: Option<usize>) -> Answer<usize> {
        const SERIALIZABLE: usize = 3;
        match level {
            None | Some(SERIALIZABLE) => Ok(SERIALIZABLE),
            Some(_) => Err(Fault::Misuse("SQLite has only the level RR".into())),
        }
    }

    fn catalogue(&self) -> &'static Queries {
        &Queries {
            tables: "SELECT NULL, schema, name,
                    CASE WHEN type = 'shadow' OR name GLOB 'sqlite_*' THEN 'SYSTEM TABLE' WHEN type = 'view' THEN 'VIEW' ELSE 'TABLE' END,
                    NULL
                FROM pragma_table_list WHERE '' GLOB ? AND schema GLOB ? AND name GLOB ? ORDER BY 4, 2, 3",
            columns: "SELECT NULL, t.schema, t.name, c.name, c.type, NOT c.\"notnull\", NULL, c.dflt_value, c.cid + 1
                FROM pragma_table_list t, pragma_table_xinfo(t.name, t.schema) c
                WHERE '' GLOB ? AND t.schema GLOB ? AND t.name GLOB ? AND c.name GLOB ? ORDER BY 2, 3, 9",
            // Its LIKE ignores case.
            pattern: |like| like.replace('[', "[[]").replace('*', "[*]").replace('?', "[?]").replace('%', "*").replace('_', "?"),
            identity: "SELECT 'SQLite', sqlite_version(), file, '' FROM pragma_database_list WHERE name = 'main'",
        }
    }
}
