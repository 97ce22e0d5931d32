//! The TOML that describes a database, checked and resolved to numbers.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::runtime::{Error, ErrorKind, Result};

const LONGEST_TEXT: usize = 65_535;

/// The key that each verb needs, if it needs one.
pub type Locks = BTreeMap<String, String>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Text {
    schema: Option<String>,
    lock: Option<String>,
    record: Vec<RecordText>,
    #[serde(default)]
    set: Vec<SetText>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RecordText {
    name: String,
    realm: Option<String>,
    fields: Vec<Field>,
    #[serde(default)]
    calc: Vec<String>,
    #[serde(default)]
    duplicates: bool,
    #[serde(default)]
    keys: Vec<KeyText>,
    #[serde(default)]
    locks: Locks,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct KeyText {
    name: String,
    fields: Vec<String>,
    #[serde(default)]
    duplicates: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SetText {
    name: String,
    owner: String,
    /// Each type of member, with the fields that it is sorted by.
    members: BTreeMap<String, Vec<String>>,
    #[serde(default)]
    order: Order,
    #[serde(default)]
    descending: bool,
    #[serde(default)]
    manual: bool,
    #[serde(default)]
    optional: bool,
    #[serde(default)]
    locks: Locks,
}

/// The numbers are those of `⎕DBTYPES`.
#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "lowercase")]
pub enum Order {
    First = 0,
    #[default]
    Last = 1,
    Next = 2,
    Prior = 3,
    Sorted = 4,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "lowercase")]
pub enum FieldType {
    Text = 0,
    Integer = 2,
    Float = 14,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Field {
    pub name: String,
    #[serde(rename = "type")]
    pub kind: FieldType,
    #[serde(default)]
    pub length: usize,
    #[serde(default)]
    pub locks: Locks,
    #[serde(skip)]
    pub record: usize,
}

pub struct Record {
    pub name: String,
    pub realm: usize,
    pub fields: Vec<usize>,
    pub locks: Locks,
}

pub struct Key {
    /// Empty for a record's CALC key.
    pub name: String,
    pub record: usize,
    pub fields: Vec<usize>,
    pub is_unique: bool,
}

pub struct Set {
    pub name: String,
    pub owner: usize,
    pub members: BTreeMap<usize, Vec<usize>>,
    pub order: Order,
    pub is_descending: bool,
    pub is_automatic: bool,
    pub is_mandatory: bool,
    pub locks: Locks,
}

#[derive(Default)]
pub struct Schema {
    pub name: String,
    pub lock: Option<String>,
    pub realms: Vec<String>,
    pub records: Vec<Record>,
    pub fields: Vec<Field>,
    pub keys: Vec<Key>,
    pub sets: Vec<Set>,
}

pub fn invalid(cause: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidSubschema, cause)
}

/// Only such names go into SQL.
pub fn is_identifier(name: &str) -> bool {
    name.starts_with(|it: char| it.is_ascii_uppercase())
        && name.chars().all(|it| it.is_ascii_uppercase() || it.is_ascii_digit() || it == '_')
}

impl Set {
    /// How many fields it is sorted by.
    pub fn width(&self) -> usize {
        self.members.values().next().map_or(0, Vec::len)
    }
}

impl Schema {
    pub fn parse(text: &str, usual_name: &str) -> Result<Schema> {
        let given: Text = toml::from_str(text).map_err(|error| {
            let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
            invalid(format!("line {}: {}", 1 + before.matches('\n').count(), error.message().trim()))
        })?;
        let mut schema = Schema {
            name: given.schema.unwrap_or_else(|| usual_name.into()),
            lock: given.lock,
            ..Schema::default()
        };
        given.record.into_iter().try_for_each(|record| schema.add_record(record))?;
        given.set.into_iter().try_for_each(|set| schema.add_set(set))?;
        let locks = schema.records.iter().map(|it| &it.locks).chain(schema.sets.iter().map(|it| &it.locks));
        let mut verbs = locks.chain(schema.fields.iter().map(|it| &it.locks)).flat_map(Locks::keys);
        match verbs.find(|verb| !super::catalogue::LOCKABLE.contains(&verb.as_str())) {
            Some(verb) => Err(invalid(format!("{verb} is not something that can be locked"))),
            None => Ok(schema),
        }
    }

    fn add_record(&mut self, given: RecordText) -> Result<()> {
        let (record, realm) = (self.records.len(), given.realm.unwrap_or_else(|| "MAIN".into()));
        let known = self.realms.iter().position(|it| *it == realm);
        let fields = (self.fields.len()..).take(given.fields.len()).collect();
        for field in given.fields {
            if (field.kind == FieldType::Text) != (1..=LONGEST_TEXT).contains(&field.length) {
                return Err(invalid(format!(
                    "{}: only text has a length, which is from 1 to {LONGEST_TEXT}",
                    field.name
                )));
            }
            self.fields.push(Field { record, ..field });
        }
        self.records.push(Record {
            name: given.name,
            realm: known.unwrap_or(self.realms.len()),
            fields,
            locks: given.locks,
        });
        self.realms.extend(known.is_none().then_some(realm));
        if let Some(key) = given.keys.iter().find(|key| key.name.is_empty() || key.fields.is_empty()) {
            return Err(invalid(format!("the key '{}' needs a name and fields", key.name)));
        }
        let calc = KeyText { name: String::new(), fields: given.calc, duplicates: given.duplicates };
        for KeyText { name, fields, duplicates } in
            given.keys.into_iter().chain([calc]).filter(|key| !key.fields.is_empty())
        {
            self.keys.push(Key {
                name,
                record,
                fields: self.fields_named(record, &fields)?,
                is_unique: !duplicates,
            });
        }
        Ok(())
    }

    fn fields_named(&self, record: usize, names: &[String]) -> Result<Vec<usize>> {
        let Record { name: owner, fields, .. } = &self.records[record];
        let find = |name: &String| fields.iter().copied().find(|&field| self.fields[field].name == *name);
        names
            .iter()
            .map(|name| find(name).ok_or_else(|| invalid(format!("{owner} has no field {name}"))))
            .collect()
    }

    pub fn record_named(&self, name: &str) -> Result<usize> {
        self.records
            .iter()
            .position(|it| it.name == name)
            .ok_or_else(|| invalid(format!("there is no record {name}")))
    }

    fn add_set(&mut self, given: SetText) -> Result<()> {
        let mut set = Set {
            name: given.name,
            owner: self.record_named(&given.owner)?,
            members: BTreeMap::new(),
            order: given.order,
            is_descending: given.descending,
            is_automatic: !given.manual,
            is_mandatory: !given.optional,
            locks: given.locks,
        };
        for (name, fields) in &given.members {
            let record = self.record_named(name)?;
            set.members.insert(record, self.fields_named(record, fields)?);
        }
        let is_sorted = set.order == Order::Sorted;
        if set.members.is_empty() || set.members.contains_key(&set.owner) {
            return Err(invalid(format!("{} needs members, of other types than its owner", set.name)));
        }
        if set.members.values().any(|it| it.len() != set.width())
            || is_sorted != (set.width() > 0)
            || set.is_descending && !is_sorted
        {
            return Err(invalid(format!(
                "{}: just a sorted set has fields to sort by, as many for each member",
                set.name
            )));
        }
        self.sets.push(set);
        Ok(())
    }

    pub fn calc_key(&self, record: usize) -> Option<usize> {
        self.keys.iter().position(|key| key.record == record && key.name.is_empty())
    }

    /// The sets that a type of record can be a member of.
    pub fn sets_joined(&self, record: usize) -> impl Iterator<Item = usize> {
        (0..self.sets.len()).filter(move |&set| self.sets[set].members.contains_key(&record))
    }

    pub fn sets_owned(&self, record: usize) -> impl Iterator<Item = usize> {
        (0..self.sets.len()).filter(move |&set| self.sets[set].owner == record)
    }
}
