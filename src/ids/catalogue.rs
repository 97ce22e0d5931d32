//! The names in a subschema, and the words of a call.

use super::schema::{FieldType, Locks, Schema, invalid, is_identifier};
use crate::array::Value;
use crate::runtime::{Error, Result};

pub const LOCKABLE: [&str; 7] = ["CONNECT", "DISCONNECT", "ERASE", "FIND", "GET", "MODIFY", "STORE"];

const KEYWORDS: &str = "ALL ANY CURRENCY CURRENT DBKEY DUPLICATE EMPTY FIRST INCLUDING ITEM LAST LOAD MEMBER NEXT ONLY \
    OWNER PRIOR REALM REALMNAME RECORD RETRIEVAL SET SETS SHARE SHAREANY SHAREIN TENANT UPDATE";

/// These make a call read well, and mean nothing.
const NOISE: [&str; 9] = ["FROM", "IS", "MEMBERS", "MEMBERSHIP", "MODE", "TO", "USAGE", "USING", "WITHIN"];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Word {
    Realm(usize),
    Record(usize),
    Field(usize),
    Set(usize),
    Key(usize),
    Keyword(&'static str),
    /// A count, a database key or a name's index.
    Number(i64),
    Unknown(String),
}

pub struct Catalogue(pub Vec<(String, Word)>);

impl Word {
    pub fn locks<'a>(&self, schema: &'a Schema) -> Option<&'a Locks> {
        match *self {
            Word::Record(record) => Some(&schema.records[record].locks),
            Word::Field(field) => Some(&schema.fields[field].locks),
            Word::Set(set) => Some(&schema.sets[set].locks),
            _ => None,
        }
    }
}

impl Catalogue {
    pub fn of(schema: &Schema) -> Result<Catalogue> {
        let mut all: Vec<(String, Word)> = Vec::new();
        all.extend(schema.realms.iter().cloned().zip((0..).map(Word::Realm)));
        all.extend(schema.records.iter().map(|it| it.name.clone()).zip((0..).map(Word::Record)));
        all.extend(schema.fields.iter().map(|it| it.name.clone()).zip((0..).map(Word::Field)));
        all.extend(schema.sets.iter().map(|it| it.name.clone()).zip((0..).map(Word::Set)));
        all.extend(
            schema
                .keys
                .iter()
                .map(|it| it.name.clone())
                .zip((0..).map(Word::Key))
                .filter(|it| !it.0.is_empty()),
        );
        all.extend(
            KEYWORDS.split(' ').chain(LOCKABLE).chain(NOISE).map(|word| (word.into(), Word::Keyword(word))),
        );
        let mut seen = std::collections::BTreeSet::<String>::new();
        if let Some((name, _)) = all.iter().find(|(name, _)| !seen.insert(name.clone())) {
            return Err(invalid(format!("{name} is named twice, or is a keyword")));
        }
        if let Some(name) =
            all.iter().map(|(name, _)| name).chain([&schema.name]).find(|name| !is_identifier(name))
        {
            return Err(invalid(format!("'{name}' is not a capital letter and then capitals, digits and _")));
        }
        Ok(Catalogue(all))
    }

    pub fn index(&self, word: &Word) -> usize {
        self.0.iter().position(|(_, own)| own == word).unwrap_or_default()
    }

    pub fn name(&self, word: &Word) -> &str {
        &self.0[self.index(word)].0
    }

    pub fn word(&self, text: &str) -> Word {
        let spelt = text.to_uppercase().replace('∆', "_");
        match (self.0.iter().find(|(name, _)| *name == spelt), text.replace('¯', "-").parse()) {
            (Some((_, word)), _) => word.clone(),
            (None, Ok(number)) => Word::Number(number),
            _ => Word::Unknown(text.into()),
        }
    }

    /// What a number is the index of. Any other word is itself.
    pub fn resolved(&self, word: &Word, origin: i64) -> Result<Word> {
        match word {
            Word::Number(number) => {
                let entry = usize::try_from(number.saturating_sub(origin)).ok().and_then(|at| self.0.get(at));
                entry
                    .map(|(_, word)| word.clone())
                    .ok_or_else(|| Error::index(format!("⎕DBNAMES has no row {number}")))
            }
            Word::Unknown(name) => Err(Error::domain(format!("{name} is not in the subschema"))),
            other => Ok(other.clone()),
        }
    }

    /// The words of text, of indices, or of a list of both. A number by itself stays one.
    pub fn words(&self, argument: &Value, origin: i64) -> Result<Vec<Word>> {
        let mut words = Vec::new();
        for item in if argument.depth() > 1 { argument.items().collect() } else { vec![argument.clone()] } {
            if let Some(text) = item.as_text() {
                words.extend(text.split_whitespace().map(|word| self.word(word)));
                continue;
            }
            for number in item.to_integers("the indices of names")? {
                let is_literal = item.len() == 1
                    || words.iter().rfind(|it| !is_noise(it)) == Some(&Word::Keyword("DBKEY"));
                words.push(if is_literal {
                    Word::Number(number)
                } else {
                    self.resolved(&Word::Number(number), origin)?
                });
            }
        }
        Ok(words)
    }

    /// The rows of `⎕DBTYPES`.
    pub fn types(&self, schema: &Schema, origin: i64) -> Vec<i64> {
        let flags = |bits: &[(u32, bool)]| {
            bits.iter().map(|&(bit, is_on)| i64::from(is_on) << (35 - bit)).sum::<i64>()
        };
        let (known, row_of) =
            (flags(&[(1, true), (2, true)]), |record| self.index(&Word::Record(record)) as i64 + origin);
        let row = |(_, word): &(String, Word)| match *word {
            Word::Realm(_) => [1, 0, known, 0, 0, 0],
            Word::Record(record) => {
                let is_via = schema.sets_joined(record).any(|set| schema.sets[set].is_automatic);
                let mode = if schema.calc_key(record).is_some() { 1 } else { 3 - i64::from(is_via) };
                let has_keys = schema.keys.iter().any(|key| key.record == record && !key.name.is_empty());
                let realm = self.index(&Word::Realm(schema.records[record].realm)) as i64 + origin;
                [
                    2,
                    mode,
                    known + flags(&[(3, true), (4, true), (5, true), (6, true), (9, has_keys)]),
                    realm,
                    0,
                    0,
                ]
            }
            Word::Field(field) => {
                let field = &schema.fields[field];
                let own = flags(&[(4, true), (10, true), (11, field.kind != FieldType::Text)]);
                [3, 0, known + own, row_of(field.record), field.kind as i64, field.length as i64]
            }
            Word::Set(set) => [4, 0, known, row_of(schema.sets[set].owner), 0, schema.sets[set].order as i64],
            Word::Key(key) => [8, 0, known, row_of(schema.keys[key].record), 0, 0],
            _ => [7, 0, 0, 0, 0, 0],
        };
        self.0.iter().flat_map(row).collect()
    }
}

pub fn is_noise(word: &Word) -> bool {
    matches!(word, Word::Keyword(keyword) if NOISE.contains(keyword))
}
