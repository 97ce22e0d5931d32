//! The protocol: offers, coupling, access control and state, as one table that partners take turns at.

use serde::{Deserialize, Serialize};

/// A process's place in the table. None is used twice.
pub type Token = u64;

/// An access control or state vector: my sets, my partner's sets, my uses, my partner's uses.
pub type Bits = [bool; 4];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Address {
    Anyone,
    Number(i64),
    /// An account of 8 characters and a name, without trailing blanks.
    Name(String),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Status {
    pub coupling: i64,
    pub control: Bits,
    pub state: Bits,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Processor {
    pub token: Token,
    pub number: i64,
    pub name: String,
    /// How often a partner has done something that concerns it.
    pub events: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Side {
    token: Token,
    control: Bits,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Share {
    pub id: u64,
    surrogate: String,
    /// One while it is only an offer, which is to `address`.
    sides: Vec<Side>,
    address: Address,
    /// Who set a value that the other has not used.
    setter: Option<Token>,
    /// Its partner has retracted.
    pub is_deserted: bool,
    /// Which file holds its value.
    pub value: Option<u64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Table {
    serial: u64,
    pub processors: Vec<Processor>,
    pub shares: Vec<Share>,
}

impl Address {
    fn is(&self, processor: &Processor) -> bool {
        match self {
            Address::Anyone => false,
            Address::Number(number) => *number == processor.number,
            Address::Name(name) => *name == processor.name,
        }
    }
}

impl Share {
    fn partner_of(&self, me: Token) -> Option<&Side> {
        self.sides.iter().find(|side| side.token != me)
    }

    pub fn status(&self, me: Token) -> Status {
        let own = self.sides.iter().find(|side| side.token == me).map_or([false; 4], |side| side.control);
        let other = self.partner_of(me).map_or([false; 4], |side| side.control);
        Status {
            coupling: self.sides.len() as i64,
            control: std::array::from_fn(|at| own[at] || other[at ^ 1]),
            state: match self.setter {
                None => [false, false, true, true],
                Some(setter) => [setter == me, setter != me, setter == me, setter != me],
            },
        }
    }

    pub fn inhibits(&self, me: Token, is_set: bool) -> bool {
        let (Status { control, state, .. }, at) = (self.status(me), if is_set { 0 } else { 2 });
        control[at] && state[at]
    }
}

impl Table {
    pub fn next_serial(&mut self) -> u64 {
        self.serial += 1;
        self.serial
    }

    pub fn processor(&self, token: Token) -> Option<&Processor> {
        self.processors.iter().find(|processor| processor.token == token)
    }

    pub fn share(&self, id: u64) -> Option<&Share> {
        self.shares.iter().find(|share| share.id == id)
    }

    /// Takes the first free number from `usual` up, and the account's own name if that is free.
    pub fn join(&mut self, token: Token, usual: i64, account: &str) {
        let number = (usual..).find(|&number| self.is_free(token, &Address::Number(number))).unwrap_or(usual);
        let is_first = self.is_free(token, &Address::Name(account.trim_end().into()));
        let name = if is_first { account.trim_end().into() } else { format!("{account}{number}") };
        self.processors.push(Processor { token, number, name, events: 0 });
    }

    fn is_free(&self, me: Token, address: &Address) -> bool {
        !self.processors.iter().any(|processor| processor.token != me && address.is(processor))
    }

    pub fn rename(&mut self, me: Token, address: &Address) -> bool {
        let is_free = self.is_free(me, address);
        match (self.processors.iter_mut().find(|processor| processor.token == me && is_free), address) {
            (Some(own), Address::Number(number)) => own.number = *number,
            (Some(own), Address::Name(name)) => own.name.clone_from(name),
            _ => return false,
        }
        true
    }

    fn tell(&mut self, is_concerned: impl Fn(&Processor) -> bool) {
        self.processors.iter_mut().filter(|it| is_concerned(it)).for_each(|processor| processor.events += 1);
    }

    /// Changes a share, and tells the partner if that made a difference.
    fn change(&mut self, me: Token, id: u64, change: impl FnOnce(&mut Share)) {
        let Some(share) = self.shares.iter_mut().find(|share| share.id == id) else { return };
        let old = share.clone();
        change(share);
        let partner = share.partner_of(me).filter(|_| *share != old).map(|side| side.token);
        self.tell(|processor| Some(processor.token) == partner);
    }

    /// The unmatched offers that a process could accept, oldest first, each with its maker.
    pub fn offers_to(&self, me: Token) -> impl Iterator<Item = (&Processor, &Share, &str)> {
        self.shares.iter().filter_map(move |share| {
            let [maker] = share.sides[..] else { return None };
            let is_for_me = share.address == Address::Anyone || share.address.is(self.processor(me)?);
            (is_for_me && maker.token != me).then_some((
                self.processor(maker.token)?,
                share,
                &*share.surrogate,
            ))
        })
    }

    pub fn names_offered(&self, me: Token, by: &Address) -> Vec<String> {
        self.offers_to(me)
            .filter(|(maker, ..)| by.is(maker))
            .map(|(.., surrogate)| surrogate.into())
            .collect()
    }

    /// Accepts an offer, or makes one. Gives the share, unless the offer is to oneself.
    pub fn offer(&mut self, me: Token, address: &Address, surrogate: &str, control: Bits) -> Option<u64> {
        if address.is(self.processor(me)?) {
            return None;
        }
        let side = Side { token: me, control };
        let fits = |(maker, share, name): &(&Processor, &Share, &str)| {
            *name == surrogate
                && (address.is(maker) || *address == Address::Anyone && share.address != *address)
        };
        let matched = self.offers_to(me).find(fits).map(|(_, share, _)| share.id);
        if let Some(id) = matched {
            self.change(me, id, |share| {
                share.sides.push(side);
                share.is_deserted = false;
            });
            return matched;
        }
        let (id, surrogate) = (self.next_serial(), surrogate.into());
        self.tell(|processor| address.is(processor));
        let address = address.clone();
        self.shares.push(Share {
            id,
            surrogate,
            sides: vec![side],
            address,
            setter: None,
            is_deserted: false,
            value: None,
        });
        Some(id)
    }

    pub fn set_control(&mut self, me: Token, id: u64, control: Bits) {
        self.change(me, id, |share| {
            share.sides.iter_mut().filter(|side| side.token == me).for_each(|side| side.control = control)
        });
    }

    /// A value that a variable had before it was offered. The first such counts, and leaves the state alone.
    pub fn bring(&mut self, me: Token, id: u64, value: u64) {
        self.change(me, id, |share| share.value = share.value.or(Some(value)));
    }

    pub fn set(&mut self, me: Token, id: u64, value: u64) {
        self.change(me, id, |share| (share.value, share.setter) = (Some(value), Some(me)));
    }

    pub fn note_use(&mut self, me: Token, id: u64) {
        self.change(me, id, |share| share.setter = share.setter.filter(|&setter| setter == me));
    }

    /// The partner is left with an offer to whoever has the leaver's address.
    pub fn retract(&mut self, me: Token, id: u64) {
        let leaver = self.processor(me).cloned();
        self.change(me, id, |share| {
            share.sides.retain(|side| side.token != me);
            share.is_deserted = true;
            if let Some(Processor { number, name, .. }) = leaver {
                let is_named = matches!(share.address, Address::Name(_));
                share.address = if is_named { Address::Name(name) } else { Address::Number(number) };
            }
        });
        self.shares.retain(|share| !share.sides.is_empty());
    }

    pub fn remove(&mut self, token: Token) {
        let own = self.shares.iter().filter(|share| share.sides.iter().any(|side| side.token == token));
        own.map(|share| share.id).collect::<Vec<_>>().into_iter().for_each(|id| self.retract(token, id));
        self.processors.retain(|processor| processor.token != token);
    }
}
