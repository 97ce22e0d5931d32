//! Storing, changing and erasing records, and their places in sets.

use std::collections::BTreeMap;

use super::Word::{Key, Keyword, Record, Set};
use super::schema::Order;
use super::storage::{Datum, Sequence, marks};
use super::{Attempt, Current, Database, Status, Word, exception, ill_formed};
use crate::runtime::interrupt;

type Values = BTreeMap<usize, Datum>;

impl Database {
    /// Makes all of a change or none. It lasts only if a checkpoint follows.
    fn changing(&mut self, change: impl FnOnce(&mut Database) -> Attempt<()>) -> Attempt<()> {
        let is_first = !self.has_changes();
        self.storage.batch(if is_first { "BEGIN IMMEDIATE; SAVEPOINT one" } else { "SAVEPOINT one" })?;
        let outcome = change(self);
        match outcome {
            Ok(()) => self.storage.batch("RELEASE one")?,
            // After a fault such as a full disk, SQLite may have rolled everything back itself.
            Err(_) if !self.has_changes() => {}
            Err(_) => {
                self.storage.batch(if is_first { "ROLLBACK" } else { "ROLLBACK TO one; RELEASE one" })?
            }
        }
        outcome
    }

    fn write(&self, at: Current, values: &Values) -> Attempt<()> {
        for (number, key) in
            self.schema.keys.iter().enumerate().filter(|(_, key)| key.record == at.record && key.is_unique)
        {
            let same =
                Sequence::key(&self.schema, number)
                    .matching(&self.schema, at.record, &key.fields, |it| values[&it].clone());
            if self.storage.seek(&same, None, 1)?.is_some_and(|other| other != at.dbkey) {
                return exception(
                    Status::Duplicate,
                    if key.name.is_empty() { Record(at.record) } else { Key(number) },
                );
            }
        }
        let row: Vec<Datum> = [at.dbkey.into()].into_iter().chain(values.values().cloned()).collect();
        let sql = format!(
            "INSERT OR REPLACE INTO \"{}\" VALUES ({})",
            self.schema.records[at.record].name,
            marks(row.len())
        );
        Ok(self.storage.execute(&sql, &row)?)
    }

    /// Puts a record in an owner's occurrence of a set, where the set's order says.
    fn insert(&self, set: usize, owner: i64, at: Current) -> Attempt<()> {
        let (definition, values) = (&self.schema.sets[set], self.values(at)?);
        let (name, order) = (&definition.name, definition.order);
        let mut row: Vec<Datum> = [owner.into()]
            .into_iter()
            .chain(definition.members[&at.record].iter().map(|it| values[it].clone()))
            .collect();
        let beside =
            if matches!(order, Order::Next | Order::Prior) { self.position(&Set(set))? } else { None };
        let place = match beside.as_deref() {
            Some(&[Datum::Integer(place)]) => {
                let place = place.saturating_add((order == Order::Next).into());
                let sql = format!("UPDATE \"{name}\" SET place = place + 1 WHERE owner = ? AND place >= ?");
                self.storage.execute(&sql, &[owner.into(), place.into()]).map(|()| place)?
            }
            _ => {
                let end = if matches!(order, Order::First | Order::Next) || definition.is_descending {
                    "min(place) - 1"
                } else {
                    "max(place) + 1"
                };
                let equal: String = (0..definition.width()).map(|at| format!(" AND sort{at} = ?")).collect();
                self.storage
                    .number(&format!("SELECT {end} FROM \"{name}\" WHERE owner = ?{equal}"), &row)?
                    .unwrap_or(0)
            }
        };
        row.insert(0, at.dbkey.into());
        row.push(place.into());
        Ok(self.storage.execute(&format!("INSERT INTO \"{name}\" VALUES ({})", marks(row.len())), &row)?)
    }

    /// Puts a record in the current occurrence of a set.
    fn join(&self, set: usize, at: Current) -> Attempt<()> {
        let owner = self.currency(&Set(set))?.owner;
        match self.located(owner)? {
            Some(_) => self.insert(set, owner, at),
            None => exception(Status::NoCurrency, Set(set)),
        }
    }

    /// If something stands at a record that is going, it is left at the gap.
    fn leave_gap(&mut self, of: &Word, at: Current) -> Attempt<()> {
        if self.currencies.of.get(of).is_some_and(|currency| currency.at == Some(at)) {
            let left = if matches!(of, Record(_)) { None } else { self.position(of)? };
            self.currencies.of.get_mut(of).into_iter().for_each(|it| (it.at, it.left) = (None, left.clone()));
        }
        Ok(())
    }

    fn take_out(&mut self, set: usize, at: Current) -> Attempt<()> {
        self.leave_gap(&Set(set), at)?;
        Ok(self.storage.execute(
            &format!("DELETE FROM \"{}\" WHERE member = ?", self.schema.sets[set].name),
            &[at.dbkey.into()],
        )?)
    }

    pub fn store(&mut self, words: &[Word]) -> Attempt<()> {
        let [Record(record)] = self.names(words)?[..] else { return ill_formed("STORE") };
        self.permit_record(record, "STORE")?;
        self.changing(|it| {
            let definition = &it.schema.records[record];
            let names = [definition.name.clone().into(), it.schema.realms[definition.realm].clone().into()];
            let dbkey =
                it.storage.number("INSERT INTO \"ids keys\" VALUES (NULL, ?, ?) RETURNING dbkey", &names)?;
            let at = Current { dbkey: dbkey.unwrap_or_default(), record };
            it.write(at, &definition.fields.iter().map(|&field| (field, it.area[field].clone())).collect())?;
            it.schema
                .sets_joined(record)
                .filter(|&set| it.schema.sets[set].is_automatic)
                .try_for_each(|set| it.join(set, at))?;
            Ok(it.make_current(at)?)
        })
    }

    /// The current record, and the set that some words name for it.
    fn membership(&self, words: &[Word], verb: &'static str) -> Attempt<(Current, usize)> {
        let (at, set) = match self.names(words)?[..] {
            [Set(set)] => (self.current(None)?, set),
            [Record(record), Set(set)] => (self.current(Some(record))?, set),
            _ => return ill_formed(verb),
        };
        self.permit_record(at.record, verb).and_then(|()| self.permit(Set(set), verb))?;
        if self.schema.sets[set].members.contains_key(&at.record) {
            Ok((at, set))
        } else {
            exception(Status::WrongRecord, Set(set))
        }
    }

    pub fn connect(&mut self, words: &[Word]) -> Attempt<()> {
        self.changing(|it| {
            let (at, set) = it.membership(words, "CONNECT")?;
            if it.owner_of(set, at.dbkey)?.is_some() {
                return exception(Status::AlreadyMember, Set(set));
            }
            it.join(set, at).and_then(|()| Ok(it.make_current(at)?))
        })
    }

    pub fn disconnect(&mut self, words: &[Word]) -> Attempt<()> {
        self.changing(|it| match it.membership(words, "DISCONNECT")? {
            (at, set) if it.owner_of(set, at.dbkey)?.is_none() => exception(Status::NotMember, Set(set)),
            (_, set) if it.schema.sets[set].is_mandatory => exception(Status::Mandatory, Set(set)),
            (at, set) => it.take_out(set, at),
        })
    }

    /// Some items or the record, and perhaps `ONLY` or `INCLUDING` the sets in which it moves to the current occurrence.
    pub fn modify(&mut self, words: &[Word]) -> Attempt<()> {
        let names = self.names(words)?;
        let (items, moves) =
            names.split_at(names.iter().position(|it| matches!(it, Keyword(_))).unwrap_or(names.len()));
        self.changing(|it| {
            let at = it.current(None)?;
            let (fields, old) = (it.chosen_fields(at, items, "MODIFY")?, it.values(at)?);
            let (mut new, moved) = match moves {
                [] => (old.clone(), moves),
                [Keyword("ONLY" | "INCLUDING"), sets @ ..] if !sets.is_empty() => (old.clone(), sets),
                _ => return ill_formed("MODIFY"),
            };
            if moves.first() != Some(&Keyword("ONLY")) {
                new.extend(fields.iter().map(|&field| (field, it.area[field].clone())));
            }
            for name in moved {
                match *name {
                    Keyword("ALL") => {}
                    Set(set) if it.owner_of(set, at.dbkey)?.is_none() => {
                        return exception(Status::NotMember, Set(set));
                    }
                    Set(set) => it.permit(Set(set), "CONNECT")?,
                    _ => return ill_formed("MODIFY"),
                }
            }
            it.write(at, &new)?;
            for set in it.schema.sets_joined(at.record).collect::<Vec<_>>() {
                let Some(owner) = it.owner_of(set, at.dbkey)? else { continue };
                if moved.contains(&Set(set)) || moved.contains(&Keyword("ALL")) {
                    it.take_out(set, at).and_then(|()| it.join(set, at))?;
                } else if it.schema.sets[set].members[&at.record].iter().any(|field| old[field] != new[field])
                {
                    it.take_out(set, at).and_then(|()| it.insert(set, owner, at))?;
                }
            }
            Ok(it.make_current(at)?)
        })
    }

    /// With `ALL`, its members go too, and theirs.
    pub fn erase(&mut self, words: &[Word]) -> Attempt<()> {
        let names = self.names(words)?;
        let (record, is_deep) =
            match names.strip_suffix(&[Keyword("ALL")]).map_or((&names[..], false), |rest| (rest, true)) {
                ([], is_deep) => (None, is_deep),
                (&[Record(record)], is_deep) => (Some(record), is_deep),
                _ => return ill_formed("ERASE"),
            };
        self.changing(|it| {
            let mut doomed = vec![it.current(record)?];
            while let Some(at) = doomed.pop() {
                interrupt::poll()?;
                it.permit_record(at.record, "ERASE")?;
                for set in it.schema.sets_owned(at.record).collect::<Vec<_>>() {
                    while let Some(dbkey) =
                        it.storage.seek(&Sequence::set(&it.schema, set, at.dbkey), None, 1)?
                    {
                        let member = it.located(dbkey)?.filter(|_| is_deep);
                        let Some(member) = member else { return exception(Status::HasMembers, Set(set)) };
                        it.take_out(set, member).map(|()| doomed.push(member))?;
                    }
                    it.currencies.of.retain(|of, currency| *of != Set(set) || currency.owner != at.dbkey);
                }
                it.remove(at)?;
            }
            it.currencies.run_unit = None;
            Ok(())
        })
    }

    fn remove(&mut self, at: Current) -> Attempt<()> {
        self.currencies
            .of
            .keys()
            .cloned()
            .collect::<Vec<_>>()
            .iter()
            .try_for_each(|of| self.leave_gap(of, at))?;
        self.schema
            .sets_joined(at.record)
            .collect::<Vec<_>>()
            .into_iter()
            .try_for_each(|set| self.take_out(set, at))?;
        for table in [&self.schema.records[at.record].name, "ids keys"] {
            self.storage.execute(&format!("DELETE FROM \"{table}\" WHERE dbkey = ?"), &[at.dbkey.into()])?;
        }
        Ok(())
    }
}
