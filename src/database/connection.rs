//! What every database has: named statements, their results, and transactions.

use std::collections::BTreeMap;

use super::source::Source;
use super::{Answer, Column, Driver, Fault, Outline, Parameter, Rows, sqlite};
use crate::array::Value;
use crate::exchange::excerpt;
use crate::runtime::{Result, interrupt};

pub struct Connection {
    pub(super) driver: Box<dyn Driver>,
    /// What would connect again. It has no password.
    pub source: String,
    statements: BTreeMap<String, Statement>,
    cursors_opened: usize,
    commits_each: bool,
    /// A transaction was begun here, and no statement that succeeded has ended it.
    has_begun: bool,
}

struct Statement {
    text: String,
    outline: Outline,
    result: Pending,
}

/// Where a statement's rows wait to be fetched.
enum Pending {
    /// With the reason.
    Absent(&'static str),
    Cursor(String),
    Held(Rows),
}

/// The parameters of one run, or of one for each row of a matrix.
enum Given<'a> {
    Once(&'a [Value]),
    Each(&'a Value),
}

impl<'a> Given<'a> {
    fn new(parameters: &'a [Value], wanted: usize) -> Answer<Given<'a>> {
        let (given, count, what) = match parameters {
            [matrix] if matrix.rank() == 2 && !matrix.kind().is_character() => {
                (Given::Each(matrix), matrix.shape()[1], "the matrix has")
            }
            _ => (Given::Once(parameters), parameters.len(), "it was given"),
        };
        if count != wanted {
            return Err(Fault::Misuse(format!(
                "the statement has {wanted} ? for parameters, and {what} {count}"
            )));
        }
        Ok(given)
    }

    fn row(&self, index: usize) -> Answer<Vec<Parameter>> {
        interrupt::poll_at(index)?;
        let row: Result<_> = match *self {
            Given::Once(items) => items.iter().map(Parameter::of).collect(),
            Given::Each(matrix) => {
                let width = matrix.shape()[1];
                (0..width).map(|column| Parameter::of(&matrix.item(index * width + column))).collect()
            }
        };
        Ok(row?)
    }
}

fn unknown(name: &str) -> Fault {
    Fault::Misuse(format!("no statement has been prepared as {}", excerpt(name)))
}

impl Connection {
    pub fn open(source: Source) -> Answer<Connection> {
        let (driver, source): (Box<dyn Driver>, _) = match source {
            Source::Sqlite(path) => (Box::new(sqlite::Sqlite::open(&path)?), path),
            #[cfg(feature = "postgres")]
            Source::Postgres(address) => {
                (Box::new(super::postgres::Postgres::open(&address)?), address.url())
            }
            #[cfg(not(feature = "postgres"))]
            Source::Postgres(_) => {
                return Err(Fault::Misuse("this build was made without the feature postgres".into()));
            }
        };
        Ok(Connection {
            driver,
            source,
            statements: BTreeMap::new(),
            cursors_opened: 0,
            commits_each: true,
            has_begun: false,
        })
    }

    /// SQLite gives up a whole transaction after some failures, and what follows must not pass for the rest of it.
    fn require_whole_transaction(&self) -> Answer<()> {
        if self.has_begun && !self.driver.is_in_transaction() {
            return Err(Fault::Misuse(
                "a failure has undone the whole transaction; 'Rollback' starts afresh".into(),
            ));
        }
        Ok(())
    }

    fn begin(&mut self) -> Answer<()> {
        self.require_whole_transaction()?;
        if !self.commits_each && !self.driver.is_in_transaction() {
            self.driver.script("BEGIN")?;
            self.has_begun = true;
        }
        Ok(())
    }

    pub fn perform(&mut self, text: &str, parameters: &[Value]) -> Answer<Rows> {
        self.begin()?;
        if parameters.is_empty() {
            return self.driver.script(text).inspect(|_| self.has_begun &= self.driver.is_in_transaction());
        }
        let wanted = self.driver.outline(text)?.parameters;
        self.run(text, &Given::new(parameters, wanted)?)
    }

    /// The rows of a matrix all take effect, or none does.
    fn run(&mut self, text: &str, given: &Given) -> Answer<Rows> {
        let Given::Each(matrix) = given else { return self.driver.run(text, 1, &|index| given.row(index)) };
        let is_inside = self.driver.is_in_transaction();
        self.driver.script(if is_inside { "SAVEPOINT quadrant_rows" } else { "BEGIN" })?;
        let outcome = self.driver.run(text, matrix.shape()[0], &|index| given.row(index)).and_then(|rows| {
            if is_inside {
                self.driver.script("RELEASE quadrant_rows").map(drop)
            } else {
                self.driver.commit()
            }
            .map(|()| rows)
        });
        if outcome.is_err() && self.driver.is_in_transaction() {
            self.driver.undo(if is_inside {
                "ROLLBACK TO quadrant_rows; RELEASE quadrant_rows"
            } else {
                "ROLLBACK"
            })?;
        }
        outcome
    }

    pub fn prepare(&mut self, name: &str, text: &str) -> Answer<()> {
        let outline = self.driver.outline(text)?;
        self.give_up(name, "");
        let result = Pending::Absent("it has not been executed");
        self.statements.insert(name.into(), Statement { text: text.into(), outline, result });
        Ok(())
    }

    fn give_up(&mut self, name: &str, reason: &'static str) {
        let result = self
            .statements
            .get_mut(name)
            .map(|it| std::mem::replace(&mut it.result, Pending::Absent(reason)));
        if let Some(Pending::Cursor(cursor)) = result {
            self.driver.close(&cursor);
        }
    }

    /// Gives the name of its cursor, if it has one, and whether there may be rows.
    pub fn execute(&mut self, name: &str, parameters: &[Value]) -> Answer<(String, bool)> {
        self.give_up(name, "its last execution failed");
        let Statement { text, outline, .. } = self.statements.get(name).ok_or_else(|| unknown(name))?;
        let (text, is_query, has_rows) = (text.clone(), outline.is_query, outline.width > 0);
        let given = Given::new(parameters, outline.parameters)?;
        self.begin()?;
        let (cursor, result) = if is_query && matches!(given, Given::Once(_)) {
            self.cursors_opened += 1;
            let cursor = format!("cursor_{}", self.cursors_opened);
            self.driver.open(&cursor, &text, given.row(0)?)?;
            (cursor.clone(), Pending::Cursor(cursor))
        } else {
            (String::new(), Pending::Held(self.run(&text, &given)?))
        };
        self.statements.get_mut(name).ok_or_else(|| unknown(name))?.result = result;
        Ok((cursor, has_rows))
    }

    pub fn fetch(&mut self, name: &str, most: usize) -> Answer<Rows> {
        let statement = self.statements.get_mut(name).ok_or_else(|| unknown(name))?;
        let outcome = match &mut statement.result {
            Pending::Absent(reason) => {
                return Err(Fault::Misuse(format!("{} has no rows, since {reason}", excerpt(name))));
            }
            Pending::Held(rows) => return Ok(rows.take(most)?),
            Pending::Cursor(_) if most == 0 => return Ok(Rows::new(statement.outline.width)),
            Pending::Cursor(cursor) => self.driver.fetch(cursor, most),
        };
        // Going on after a failure would pass over the rows that it had already taken.
        if outcome.as_ref().is_ok_and(|rows| rows.count() == most) {
            return outcome;
        }
        self.give_up(name, "a fetch failed; execute it again");
        if let (Ok(rows), Some(statement)) = (&outcome, self.statements.get_mut(name)) {
            statement.result = Pending::Held(Rows::new(rows.width));
        }
        outcome
    }

    pub fn columns(&mut self, name: &str) -> Answer<Vec<Column>> {
        self.driver.columns(&self.statements.get(name).ok_or_else(|| unknown(name))?.text)
    }

    /// Without a name, closes them all.
    pub fn close(&mut self, name: Option<&str>) -> Answer<()> {
        for name in
            name.map_or_else(|| self.statements.keys().cloned().collect(), |name| vec![name.to_string()])
        {
            self.give_up(&name, "");
            self.statements.remove(&name).ok_or_else(|| unknown(&name))?;
        }
        Ok(())
    }

    /// Turning it on commits what is pending.
    pub fn autocommit(&mut self, is_on: Option<bool>) -> Answer<bool> {
        if is_on == Some(true) && !self.commits_each {
            self.commit()?;
        }
        self.commits_each = is_on.unwrap_or(self.commits_each);
        Ok(self.commits_each)
    }

    pub fn is_in_transaction(&self) -> bool {
        self.driver.is_in_transaction()
    }

    pub fn commit(&mut self) -> Answer<()> {
        self.require_whole_transaction()?;
        let outcome = if self.driver.is_in_transaction() { self.driver.commit() } else { Ok(()) };
        self.has_begun &= self.driver.is_in_transaction();
        outcome
    }

    pub fn roll_back(&mut self) -> Answer<()> {
        self.has_begun = false;
        if !self.driver.is_in_transaction() {
            return Ok(());
        }
        for name in self.statements.keys().cloned().collect::<Vec<_>>() {
            self.give_up(&name, "it has not been executed since the rollback");
        }
        self.driver.undo("ROLLBACK")
    }

    pub fn isolation(&mut self, level: Option<usize>) -> Answer<usize> {
        if level.is_some() && self.driver.is_in_transaction() {
            return Err(Fault::Misuse("the isolation level cannot change inside a transaction".into()));
        }
        self.driver.isolation(level)
    }
}
