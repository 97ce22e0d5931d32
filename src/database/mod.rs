//! SQL databases. A [`Connection`] has the rules that all share, and a [`Driver`] speaks to one kind.

pub mod catalogue;
mod connection;
#[cfg(feature = "postgres")]
mod postgres;
mod rows;
pub mod source;
mod sqlite;

pub use connection::Connection;
pub use rows::{Parameter, Rows};

use crate::runtime::Error;

#[derive(Debug)]
pub enum Fault {
    /// An interrupt, WS FULL or a bad argument, which is raised as any APL error is.
    Apl(Error),
    /// Found before the database was asked.
    Misuse(String),
    /// The database's own code and message.
    Refusal(i64, String),
}

impl From<Error> for Fault {
    fn from(error: Error) -> Fault {
        Fault::Apl(error)
    }
}

impl Fault {
    /// The same, met at this row of a matrix of parameters.
    fn in_row(self, index: usize) -> Fault {
        match self {
            Fault::Refusal(code, message) => Fault::Refusal(code, format!("row {}: {message}", index + 1)),
            other => other,
        }
    }
}

pub type Answer<T> = Result<T, Fault>;

/// A column of a statement's result.
pub struct Column {
    pub name: String,
    /// As it was declared: `decimal(7,2)`.
    pub kind: String,
    pub may_be_null: bool,
}

/// What is known of a statement before it runs.
pub struct Outline {
    pub parameters: usize,
    /// The number of columns that it gives.
    pub width: usize,
    /// It changes nothing, so its rows can be left to come as they are fetched.
    pub is_query: bool,
}

/// Gives the parameters for one of the runs of a statement.
type Runs<'a> = &'a dyn Fn(usize) -> Answer<Vec<Parameter>>;

trait Driver {
    fn outline(&mut self, statement: &str) -> Answer<Outline>;

    fn columns(&mut self, statement: &str) -> Answer<Vec<Column>>;

    /// Runs any number of statements without parameters, and gives the rows of the last.
    fn script(&mut self, statements: &str) -> Answer<Rows>;

    /// Runs a statement `count` times, and gives all its rows.
    fn run(&mut self, statement: &str, count: usize, runs: Runs) -> Answer<Rows>;

    /// Starts a query, under a name that is not in use.
    fn open(&mut self, cursor: &str, statement: &str, parameters: Vec<Parameter>) -> Answer<()>;

    fn fetch(&mut self, cursor: &str, most: usize) -> Answer<Rows>;

    fn close(&mut self, cursor: &str);

    fn is_in_transaction(&self) -> bool;

    fn commit(&mut self) -> Answer<()>;

    /// Runs statements that take work back, which no interrupt may stop.
    fn undo(&mut self, statements: &str) -> Answer<()>;

    /// Sets the level if one is given, and gives the one in force. Levels count from 0, the weakest.
    fn isolation(&mut self, level: Option<usize>) -> Answer<usize>;

    fn catalogue(&self) -> &'static catalogue::Queries;
}
