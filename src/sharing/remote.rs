//! A variable that is shared with another process.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::table::{Share, Table};
use super::{Address, Bits, Exchange, Link, Status};
use crate::array::Value;
use crate::machine::{Machine, Partner};
use crate::runtime::{Error, ErrorKind, Result};

pub struct Remote {
    exchange: Rc<Exchange>,
    id: u64,
    /// The value as last seen, and the number that it is kept under.
    seen: RefCell<Option<(u64, Value)>>,
    is_retracted: Cell<bool>,
}

impl Remote {
    /// `None` for an offer to this process itself.
    pub fn offer(
        exchange: Rc<Exchange>,
        (address, surrogate): (&Address, &str),
        control: Bits,
        value: Option<&Value>,
    ) -> Result<Option<Remote>> {
        let (me, mut seen) = (exchange.token, None);
        let id = exchange.with_table(|table| {
            let Some(id) = table.offer(me, address, surrogate, control) else { return Ok(None) };
            if let Some(value) = value.filter(|_| table.share(id).is_some_and(|share| share.value.is_none()))
            {
                let serial = exchange.store(table, value)?;
                table.bring(me, id, serial);
                seen = Some((serial, value.clone()));
            }
            Ok(Some(id))
        })?;
        Ok(id.map(|id| Remote { exchange, id, seen: RefCell::new(seen), is_retracted: Cell::new(false) }))
    }

    fn share<'a>(&self, table: &'a Table) -> Result<&'a Share> {
        table
            .share(self.id)
            .ok_or_else(|| Error::new(ErrorKind::NoShares, "the table of shared variables has been removed"))
    }

    fn catch_up(&self, table: &Table) -> Result<Option<Value>> {
        let known = self.seen.borrow().as_ref().map(|(serial, _)| *serial);
        if let Some(serial) = self.share(table)?.value.filter(|&serial| Some(serial) != known) {
            self.seen.replace(Some((serial, self.exchange.load(serial)?)));
        }
        Ok(self.last_seen())
    }

    fn last_seen(&self) -> Option<Value> {
        self.seen.borrow().as_ref().map(|(_, value)| value.clone())
    }

    /// Makes an access once the access control allows it.
    fn access<T>(&self, is_set: bool, access: impl Fn(&mut Table) -> Result<T>) -> Result<Option<T>> {
        self.exchange.wait(None, |table| match self.share(table)? {
            share if !share.inhibits(self.exchange.token, is_set) => access(table).map(Some),
            share if share.is_deserted => Err(Error::new(
                ErrorKind::NoShares,
                "the partner that this would wait for has retracted or ended",
            )),
            _ => Ok(None),
        })
    }
}

impl Partner for Remote {
    fn read(&self, _: &mut Machine) -> Result<Option<Value>> {
        let read = |table: &mut Table| {
            self.catch_up(table).inspect(|_| table.note_use(self.exchange.token, self.id))
        };
        self.access(false, read).map(Option::flatten)
    }

    fn write(&self, _: &mut Machine, value: &Value) -> Result<()> {
        let write = |table: &mut Table| {
            self.exchange
                .store(table, value)
                .inspect(|&serial| table.set(self.exchange.token, self.id, serial))
        };
        self.seen.replace(self.access(true, write)?.map(|serial| (serial, value.clone())));
        Ok(())
    }

    fn latest(&self) -> Option<Value> {
        let fresh = (!self.is_retracted()).then(|| self.exchange.with_table(|table| self.catch_up(table)));
        fresh.and_then(Result::ok).unwrap_or_else(|| self.last_seen())
    }

    fn retract(&self) {
        if !self.is_retracted() {
            self.latest();
            self.is_retracted.set(true);
            self.exchange.retract(self.id);
        }
    }

    fn is_retracted(&self) -> bool {
        self.is_retracted.get()
    }
}

impl Link for Remote {
    fn status(&self) -> Result<Status> {
        self.exchange.with_table(|table| Ok(self.share(table)?.status(self.exchange.token)))
    }

    fn set_control(&self, control: Bits) -> Result<()> {
        self.exchange.change_table(|table| table.set_control(self.exchange.token, self.id, control))
    }
}
