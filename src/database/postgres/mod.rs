//! PostgreSQL, over its own protocol. Values travel as text, so that every type can be read.
//!
//! The `postgres` crate would bring an asynchronous runtime, and its calls cannot be interrupted.

mod link;
mod statement;
mod tls;
mod wire;

use bytes::{BufMut, BytesMut};
use fallible_iterator::FallibleIterator;
use postgres_protocol::IsNull;
use postgres_protocol::message::backend::{DataRowBody, Message};
use postgres_protocol::message::frontend;

use super::catalogue::Queries;
use super::source::Address;
use super::{Answer, Column, Driver, Fault, Outline, Parameter, Rows, Runs};
use crate::array::Value;
use crate::exchange::number::from_float;
use crate::runtime::interrupt;
use statement::{Scanned, scan};
use wire::Wire;

const LEVELS: [&str; 4] = ["read uncommitted", "read committed", "repeatable read", "serializable"];

/// The server's fixed numbers for types.
const BOOLEAN: u32 = 16;
const BYTES: u32 = 17;
const NUMBERS: [u32; 7] = [20, 21, 23, 26, 700, 701, 1700];

pub struct Postgres(Wire);

/// A column of a result, and the column of a table that it comes from.
struct Field {
    name: String,
    numbers: [i64; 4],
}

/// Rows as they arrive.
#[derive(Default)]
struct Arrivals {
    rows: Rows,
    types: Vec<u32>,
    /// Statements that have ended.
    completed: usize,
    /// The statement that is running has described its rows.
    is_described: bool,
    /// Each statement replaces the rows of the one before.
    is_script: bool,
}

impl Arrivals {
    fn take(&mut self, message: Message) -> Answer<()> {
        match message {
            Message::RowDescription(body) => {
                self.types = body.fields().map(|field| Ok(field.type_oid())).collect()?;
                (self.rows, self.is_described) = (Rows::new(self.types.len()), true);
            }
            Message::DataRow(body) => self.row(&body)?,
            Message::CommandComplete(_) => {
                self.completed += 1;
                if self.is_script && !std::mem::take(&mut self.is_described) {
                    self.rows = Rows::default();
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn row(&mut self, body: &DataRowBody) -> Answer<()> {
        let mut ranges = body.ranges();
        for &kind in &self.types {
            let Some(bytes) = ranges.next()?.flatten().map(|range| &body.buffer()[range]) else {
                self.rows.push(Value::zilde())?;
                continue;
            };
            let number = || {
                let text = str::from_utf8(bytes).ok()?;
                text.parse()
                    .map(Value::Int)
                    .ok()
                    .or_else(|| text.parse().ok().filter(|real: &f64| real.is_finite()).map(from_float))
            };
            match (kind, NUMBERS.contains(&kind).then(number).flatten(), bytes.strip_prefix(b"\\x")) {
                (_, Some(number), _) => self.rows.push(number),
                (BOOLEAN, ..) => self.rows.push((bytes == b"t").into()),
                (BYTES, _, Some(digits)) => {
                    let byte = |pair: &[u8]| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok();
                    self.rows.push_bytes(&digits.chunks(2).filter_map(byte).collect::<Vec<_>>())
                }
                _ => self.rows.push_text(bytes),
            }?;
        }
        Ok(())
    }
}

fn checked(statement: &str) -> Answer<Scanned> {
    let scanned = scan(statement);
    if scanned.streams() {
        return Err(Fault::Misuse(
            "COPY cannot use a stream here; INSERT takes a matrix of parameters, and SELECT gives rows"
                .into(),
        ));
    }
    Ok(scanned)
}

/// Adds the messages that run the unnamed statement once.
fn request_run(parameters: &[Parameter], outbox: &mut BytesMut) -> Answer<()> {
    let formats = parameters.iter().map(|parameter| matches!(parameter, Parameter::Blob(_)).into());
    let write = |parameter: &Parameter, buffer: &mut BytesMut| {
        match parameter {
            Parameter::Null => return Ok(IsNull::Yes),
            Parameter::Integer(whole) => buffer.put_slice(itoa::Buffer::new().format(*whole).as_bytes()),
            Parameter::Real(real) => buffer.put_slice(ryu::Buffer::new().format(*real).as_bytes()),
            Parameter::Text(text) => buffer.put_slice(text.as_bytes()),
            Parameter::Blob(bytes) => buffer.put_slice(bytes),
        }
        Ok(IsNull::No)
    };
    frontend::bind("", "", formats, parameters, write, [], outbox)
        .map_err(|_| Fault::Misuse("the parameters are too many or too large".into()))?;
    Ok(frontend::execute("", 0, outbox)?)
}

impl Postgres {
    pub fn open(address: &Address) -> Answer<Postgres> {
        Wire::open(address).map(Postgres)
    }

    /// Sends the messages that `write` makes, or none if it fails.
    fn request(
        &mut self,
        write: impl FnOnce(&mut BytesMut) -> Answer<()>,
        take: &mut dyn FnMut(Message) -> Answer<()>,
    ) -> Answer<()> {
        if self.0.heeds_interrupts {
            interrupt::poll()?;
        }
        write(&mut self.0.outbox).inspect_err(|_| self.0.outbox.clear())?;
        self.0.exchange(take)
    }

    /// The same for the messages that must be ended by a `Sync`.
    fn extended(
        &mut self,
        write: impl FnOnce(&mut BytesMut) -> Answer<()>,
        take: &mut dyn FnMut(Message) -> Answer<()>,
    ) -> Answer<()> {
        self.request(|outbox| write(outbox).map(|()| frontend::sync(outbox)), take)
    }

    /// How many parameters it has, and its columns.
    fn describe(&mut self, text: &str) -> Answer<(usize, Vec<Field>)> {
        let (mut parameters, mut fields) = (0, Vec::new());
        self.extended(|outbox| introduce(text, outbox), &mut |message| {
            match message {
                Message::ParameterDescription(body) => parameters = body.parameters().count()?,
                Message::RowDescription(body) => {
                    let described = body.fields().map(|it| {
                        let numbers = [
                            it.type_oid().into(),
                            it.type_modifier().into(),
                            it.table_oid().into(),
                            it.column_id().into(),
                        ];
                        Ok(Field { name: it.name().into(), numbers })
                    });
                    fields = described.collect()?;
                }
                _ => {}
            }
            Ok(())
        })?;
        Ok((parameters, fields))
    }

    fn run_text(&mut self, text: &str, count: usize, runs: Runs) -> Answer<Rows> {
        /// The socket's buffers hold this much, so neither side waits to write while the other does.
        const BATCH_BYTES: usize = 1 << 15;
        let (mut arrivals, mut sent) = (Arrivals::default(), 0);
        loop {
            let is_first = sent == 0;
            let write = |outbox: &mut BytesMut| {
                if is_first {
                    introduce(text, outbox)?;
                }
                while sent < count && (outbox.len() < BATCH_BYTES || sent == 0) {
                    let (start, parameters) = (outbox.len(), runs(sent)?);
                    request_run(&parameters, outbox)?;
                    // A large row goes alone.
                    if outbox.len() > 2 * BATCH_BYTES && start > 0 && sent > 0 {
                        outbox.truncate(start);
                        break;
                    }
                    sent += 1;
                }
                Ok(())
            };
            let outcome = self.extended(write, &mut |message| arrivals.take(message));
            outcome.map_err(|fault| if count > 1 { fault.in_row(arrivals.completed) } else { fault })?;
            if sent == count {
                return Ok(arrivals.rows);
            }
        }
    }

    fn regardless<T>(&mut self, work: impl FnOnce(&mut Postgres) -> T) -> T {
        self.0.heeds_interrupts = false;
        let outcome = work(self);
        self.0.heeds_interrupts = true;
        outcome
    }
}

/// Adds the messages that make this the unnamed statement, and ask what it takes and gives.
fn introduce(text: &str, outbox: &mut BytesMut) -> Answer<()> {
    frontend::parse("", text, [], outbox)?;
    Ok(frontend::describe(b'S', "", outbox)?)
}

impl Driver for Postgres {
    fn outline(&mut self, statement: &str) -> Answer<Outline> {
        let scanned = checked(statement)?;
        let (parameters, fields) = self.describe(&scanned.text)?;
        Ok(Outline { parameters, width: fields.len(), is_query: scanned.is_query() })
    }

    fn columns(&mut self, statement: &str) -> Answer<Vec<Column>> {
        const QUERY: &str = "SELECT format_type($1, $2), EXISTS (SELECT FROM pg_attribute WHERE attrelid = $3 AND attnum = $4 AND attnotnull)";
        let (_, fields) = self.describe(&checked(statement)?.text)?;
        let found = self.run_text(QUERY, fields.len(), &|index| {
            Ok(fields[index].numbers.map(Parameter::Integer).into())
        })?;
        let column = |(field, row): (&Field, &[Value])| Column {
            name: field.name.clone(),
            kind: row[0].as_text().unwrap_or_default(),
            may_be_null: row.get(1).and_then(Value::as_integer) != Some(1),
        };
        Ok(fields.iter().zip(found.each()).map(column).collect())
    }

    fn script(&mut self, statements: &str) -> Answer<Rows> {
        let (text, mut arrivals) =
            (checked(statements)?.text, Arrivals { is_script: true, ..Arrivals::default() });
        self.request(|outbox| Ok(frontend::query(&text, outbox)?), &mut |message| arrivals.take(message))?;
        Ok(arrivals.rows)
    }

    fn run(&mut self, statement: &str, count: usize, runs: Runs) -> Answer<Rows> {
        self.run_text(&checked(statement)?.text, count, runs)
    }

    fn open(&mut self, cursor: &str, statement: &str, parameters: Vec<Parameter>) -> Answer<()> {
        let scanned = checked(statement)?;
        // A held cursor outlives its transaction, which one that locks rows may not.
        let hold = if scanned.locks() { "" } else { "WITH HOLD" };
        if scanned.locks() && !self.is_in_transaction() {
            return Err(Fault::Misuse(
                "a query that locks rows needs a transaction: set 'Autocommit' 0".into(),
            ));
        }
        self.run_text(&format!("DECLARE {cursor} NO SCROLL CURSOR {hold} FOR {}", scanned.text), 1, &|_| {
            Ok(parameters.clone())
        })
        .map(drop)
    }

    fn fetch(&mut self, cursor: &str, most: usize) -> Answer<Rows> {
        let count = i32::try_from(most).map_or("ALL".into(), |most| most.to_string());
        self.script(&format!("FETCH FORWARD {count} FROM {cursor}"))
    }

    fn close(&mut self, cursor: &str) {
        // Unlike SQL's CLOSE, this does no harm if the cursor is gone. Only a lost connection can fail it.
        drop(self.regardless(|it| {
            it.extended(|outbox| Ok(frontend::close(b'P', cursor, outbox)?), &mut |_| Ok(()))
        }));
    }

    fn is_in_transaction(&self) -> bool {
        self.0.status != b'I'
    }

    fn commit(&mut self) -> Answer<()> {
        const IN_FAILED_TRANSACTION: i64 = 25000;
        let has_failed = self.0.status == b'E';
        self.script("COMMIT")?;
        if has_failed {
            return Err(Fault::Refusal(
                IN_FAILED_TRANSACTION,
                "a statement had failed, so the transaction was rolled back".into(),
            ));
        }
        Ok(())
    }

    fn undo(&mut self, statements: &str) -> Answer<()> {
        self.regardless(|it| it.script(statements)).map(drop)
    }

    fn isolation(&mut self, level: Option<usize>) -> Answer<usize> {
        if let Some(level) = level {
            self.script(&format!("SET default_transaction_isolation = '{}'", LEVELS[level]))?;
        }
        let name = self.script("SHOW default_transaction_isolation")?.into_matrix()?.first().as_text();
        LEVELS
            .iter()
            .position(|level| Some(*level) == name.as_deref())
            .ok_or_else(|| Fault::Misuse("the server has an unknown level".into()))
    }

    fn catalogue(&self) -> &'static Queries {
        &Queries {
            tables: "SELECT current_database(), nspname, relname,
                    CASE WHEN nspname IN ('pg_catalog', 'information_schema') THEN 'SYSTEM TABLE' WHEN relkind IN ('v', 'm') THEN 'VIEW' ELSE 'TABLE' END,
                    obj_description(c.oid, 'pg_class')
                FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
                WHERE relkind IN ('r', 'p', 'f', 'v', 'm') AND current_database() LIKE ? AND nspname LIKE ? AND relname LIKE ?
                ORDER BY 4, 2, 3",
            columns: "SELECT current_database(), nspname, relname, attname, format_type(atttypid, atttypmod), NOT attnotnull,
                    col_description(c.oid, attnum), pg_get_expr(adbin, adrelid), attnum
                FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace JOIN pg_attribute ON attrelid = c.oid
                    LEFT JOIN pg_attrdef ON adrelid = c.oid AND adnum = attnum
                WHERE relkind IN ('r', 'p', 'f', 'v', 'm') AND attnum > 0 AND NOT attisdropped
                    AND current_database() LIKE ? AND nspname LIKE ? AND relname LIKE ? AND attname LIKE ?
                ORDER BY 2, 3, 9",
            pattern: |like| like.into(),
            identity: "SELECT 'PostgreSQL', current_setting('server_version'), current_database(), current_user",
        }
    }
}
