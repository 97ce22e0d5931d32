//! Moving about in a database, and asking where one is.

use super::Word::{Key, Keyword, Number, Realm, Record, Set};
use super::storage::{Position, Sequence};
use super::{Attempt, Current, Database, Status, Word, exception, ill_formed, is_noise};
use crate::array::Value;

impl Database {
    fn sought(
        &self,
        sequence: &Sequence,
        from: Option<Position>,
        count: i64,
        (status, about): (Status, &Word),
    ) -> Attempt<Current> {
        let found = self.storage.seek(sequence, from, count)?.filter(|_| count != 0);
        let found = found.map(|dbkey| self.located(dbkey)).transpose()?.flatten();
        found.map_or_else(|| exception(status, about.clone()), Ok)
    }

    /// The first record that has a key's values in the work area.
    fn by_key(&self, key: usize, from: Option<Position>) -> Attempt<Current> {
        let (record, fields) = (self.schema.keys[key].record, &self.schema.keys[key].fields);
        self.permit_record(record, "FIND")?;
        let sequence = Sequence::key(&self.schema, key)
            .matching(&self.schema, record, fields, |field| self.area[field].clone());
        self.sought(&sequence, from, 1, (Status::NotFound, &Record(record)))
    }

    fn calc_key(&self, record: usize) -> Attempt<usize> {
        let keyless =
            || crate::runtime::Error::domain(format!("{} has no calc key", self.schema.records[record].name));
        Ok(self.schema.calc_key(record).ok_or_else(keyless)?)
    }

    fn owner(&self, set: usize) -> Attempt<Current> {
        self.located(self.currency(&Set(set))?.owner)?
            .map_or_else(|| exception(Status::NoCurrency, Set(set)), Ok)
    }

    fn current_of(&self, of: &Word) -> Attempt<Current> {
        let alive = self.currency(of)?.at.map(|at| self.located(at.dbkey)).transpose()?.flatten();
        alive.map_or_else(|| exception(Status::NoCurrency, of.clone()), Ok)
    }

    /// `[record] set`, `[record] realm` or `[record] key`, so many on from an end or from where that stands.
    fn step(&self, names: &[Word], count: i64, is_relative: bool) -> Attempt<Current> {
        let (record, within) = match names {
            [within] => (None, within),
            [Record(record), within] => (Some(*record), within),
            _ => return ill_formed("FIND"),
        };
        self.permit(within.clone(), "FIND")?;
        let mut sequence = self.sequence(within)?;
        if let Some(record) = record {
            sequence = sequence.matching(&self.schema, record, &[], |field| self.area[field].clone());
        }
        self.sought(
            &sequence,
            if is_relative { self.position(within)? } else { None },
            count,
            (Status::End, within),
        )
    }

    fn of_type(at: Current, names: &[Word]) -> Attempt<Current> {
        match *names {
            [] => Ok(at),
            [Record(record)] if record == at.record => Ok(at),
            [Record(record)] => exception(Status::WrongRecord, Record(record)),
            _ => ill_formed("FIND"),
        }
    }

    fn search(&self, words: &[Word]) -> Attempt<Current> {
        let words: Vec<Word> = words.iter().filter(|word| !is_noise(word)).cloned().collect();
        if let [record @ .., Keyword("DBKEY"), Number(dbkey)] = &words[..] {
            let found =
                self.located(*dbkey)?.map_or_else(|| exception(Status::NotFound, Keyword("DBKEY")), Ok)?;
            return Database::of_type(found, &self.names(record)?);
        }
        if let [Number(count), rest @ ..] = &words[..]
            && let rest @ ([Set(_) | Realm(_)] | [Record(_), Set(_) | Realm(_)]) = &self.names(rest)?[..]
        {
            return self.step(rest, *count, false);
        }
        match self.names(&words)?[..] {
            [Keyword("ANY"), Record(record)] => self.by_key(self.calc_key(record)?, None),
            [Keyword("DUPLICATE"), Record(record)] => {
                let key = self.calc_key(record)?;
                self.by_key(key, self.position(&Key(key))?)
            }
            [Keyword("DUPLICATE"), Set(set), ref items @ ..] => {
                let at = self.current_of(&Set(set))?;
                let (fields, values) = (self.fields_of(at.record, items, "FIND")?, self.values(at)?);
                let sequence =
                    self.sequence(&Set(set))?
                        .matching(&self.schema, at.record, &fields, |field| values[&field].clone());
                self.permit(Set(set), "FIND")?;
                self.sought(&sequence, self.position(&Set(set))?, 1, (Status::NotFound, &Set(set)))
            }
            [Keyword(end @ ("FIRST" | "LAST")), ref rest @ ..] => {
                self.step(rest, if end == "FIRST" { 1 } else { -1 }, false)
            }
            [Keyword(way @ ("NEXT" | "PRIOR")), ref rest @ ..] => {
                self.step(rest, if way == "NEXT" { 1 } else { -1 }, true)
            }
            [Keyword("OWNER"), Set(set)] => self.permit(Set(set), "FIND").and_then(|()| self.owner(set)),
            [Keyword("CURRENT")] => self.current(None),
            [Keyword("CURRENT"), ref record @ .., ref of] => Database::of_type(self.current_of(of)?, record),
            [Key(key)] => self.by_key(key, None),
            [Record(record), Key(key)] if self.schema.keys[key].record == record => self.by_key(key, None),
            [Record(record), Set(set), ref rest @ ..] => {
                let items = rest.strip_prefix(&[Keyword("CURRENT")]);
                let owner = match self.schema.calc_key(self.schema.sets[set].owner) {
                    Some(key) if items.is_none() => self.by_key(key, None)?,
                    _ => self.owner(set)?,
                };
                let fields = self.fields_of(record, items.unwrap_or(rest), "FIND")?;
                let members = Sequence::set(&self.schema, set, owner.dbkey);
                let sequence =
                    members.matching(&self.schema, record, &fields, |field| self.area[field].clone());
                self.permit(Set(set), "FIND")?;
                self.sought(&sequence, None, 1, (Status::NotFound, &Set(set)))
            }
            _ => ill_formed("FIND"),
        }
    }

    pub fn find(&mut self, words: &[Word]) -> Attempt<()> {
        let found = self.search(words)?;
        self.permit_record(found.record, "FIND")?;
        Ok(self.make_current(found)?)
    }

    /// A database key or a realm's name.
    pub fn accept(&mut self, words: &[Word]) -> Attempt<Value> {
        let words: Vec<Word> = words.iter().filter(|word| !is_noise(word)).cloned().collect();
        let realm_name =
            |at: Current| self.schema.realms[self.schema.records[at.record].realm].as_str().into();
        if let [Number(dbkey), Keyword("REALMNAME")] = words[..] {
            return self
                .located(dbkey)?
                .map_or_else(|| exception(Status::NotFound, Keyword("DBKEY")), |at| Ok(realm_name(at)));
        }
        let names = self.names(&words)?;
        let (wants_realm, place) = match &names[..] {
            [place @ .., Keyword(last @ ("CURRENCY" | "REALMNAME"))] => (*last == "REALMNAME", place),
            place => (false, place),
        };
        let at = match *place {
            [] => self.current(None)?,
            [ref of @ (Set(_) | Record(_) | Realm(_) | Key(_))] => self.current_of(of)?,
            [Set(set), Keyword("OWNER")] => self.owner(set)?,
            [Set(set), Keyword(way @ ("NEXT" | "PRIOR"))] => {
                match self.step(&[Set(set)], if way == "NEXT" { 1 } else { -1 }, true) {
                    Err(super::Failure::Exception(Status::End, _)) => self.owner(set)?,
                    outcome => outcome?,
                }
            }
            _ => return ill_formed("ACCEPT"),
        };
        Ok(if wants_realm { realm_name(at) } else { Value::Int(at.dbkey) })
    }

    /// `⎕DBIF`
    pub fn test(&mut self, words: &[Word]) -> Attempt<Value> {
        let holds = match self.names(words)?[..] {
            [Set(set), Keyword("EMPTY")] => self.storage.seek(&self.sequence(&Set(set))?, None, 1)?.is_none(),
            [Set(set), Keyword(role @ ("OWNER" | "MEMBER" | "TENANT"))] => {
                let at = self.current(None)?;
                role != "MEMBER" && at.record == self.schema.sets[set].owner
                    || role != "OWNER" && self.owner_of(set, at.dbkey)?.is_some()
            }
            _ => return ill_formed("IF"),
        };
        Ok(holds.into())
    }

    /// A register, by its name.
    pub fn register(&self, name: &str) -> Option<Value> {
        let (about, at) = (self.outcome.as_ref().map(|(_, about)| about), self.currencies.run_unit);
        let named = |is_it: fn(&Word) -> bool, otherwise: Option<Word>| {
            about
                .filter(|word| is_it(word))
                .or(otherwise.as_ref())
                .map_or("", |word| self.catalogue.name(word))
                .into()
        };
        Some(match name {
            "DBSTATUS" => Value::Int(self.status()),
            "DBREALM" => {
                named(|it| matches!(it, Realm(_)), at.map(|at| Realm(self.schema.records[at.record].realm)))
            }
            "DBRECORD" => named(|it| matches!(it, Record(_)), at.map(|at| Record(at.record))),
            "DBSET" => named(|it| matches!(it, Set(_)), None),
            "DBKEYNAME" => named(|it| matches!(it, Key(_)), None),
            "DBDATANAME" => named(|it| matches!(it, Word::Field(_)), None),
            "DBPRIVACY" if self.status() == Status::Locked as i64 => named(|_| true, None),
            "DBPRIVACY" => "".into(),
            "DIRECTREFERENCE" => Value::Int(at.map_or(0, |at| at.dbkey)),
            _ => return None,
        })
    }
}
