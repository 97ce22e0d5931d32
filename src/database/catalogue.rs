//! What a database says of itself, in the columns that ODBC has for that.

use super::{Answer, Column, Connection, Parameter, Rows};
use crate::array::Value;
use crate::runtime::Result;

/// How one kind of database is asked.
pub struct Queries {
    /// Gives the catalogue, schema, name, type and remark of each table. It takes patterns for the first three.
    pub tables: &'static str,
    /// Gives the catalogue, schema, table, name, type, whether it may be null, remark, default and
    /// position of each column. It takes patterns for the first four.
    pub columns: &'static str,
    /// Turns a pattern for `LIKE` into one for those.
    pub pattern: fn(&str) -> String,
    /// Gives the product, its version, the database and the user.
    pub identity: &'static str,
}

/// A declared type taken apart: `DECIMAL` with 7 and 2.
fn parts(kind: &str) -> (String, Vec<i64>) {
    let (before, rest) = kind.split_once('(').unwrap_or((kind, ")"));
    let (inside, after) = rest.split_once(')').unwrap_or((rest, ""));
    let sizes = inside.split(',').filter_map(|size| size.trim().parse().ok()).collect();
    ([before.trim(), after].concat().to_uppercase(), sizes)
}

/// ODBC's code for a type, and its size if that is fixed.
fn standard(name: &str) -> (i64, Option<i64>) {
    const TYPES: [(&str, i64, Option<i64>); 21] = [
        ("INTERVAL", 12, None),
        ("SMALLINT", 5, Some(5)),
        ("BIGINT", -5, Some(19)),
        ("INT", 4, Some(10)),
        ("BOOL", -7, Some(1)),
        ("NUMERIC", 2, None),
        ("DECIMAL", 3, None),
        ("REAL", 7, Some(24)),
        ("FLOAT", 6, Some(53)),
        ("DOUBLE", 8, Some(53)),
        ("TIMESTAMP", 93, Some(26)),
        ("DATETIME", 93, Some(26)),
        ("DATE", 91, Some(10)),
        ("TIME", 92, Some(8)),
        ("CHARACTER VARYING", 12, None),
        ("CHAR", 1, None),
        ("TEXT", -1, None),
        ("CLOB", -1, None),
        ("BLOB", -4, None),
        ("BYTEA", -4, None),
        ("UUID", -11, Some(36)),
    ];
    let found = TYPES.iter().find(|(start, ..)| name.starts_with(start) && !name.ends_with(']'));
    found.map_or((12, None), |&(_, code, size)| (code, size))
}

/// The 18 items for a column, from the 9 that the database gave.
fn standard_row(row: &[Value]) -> [Value; 18] {
    let (name, sizes) = parts(&row[4].as_text().unwrap_or_default());
    let (code, fixed) = standard(&name);
    let (size, may_be_null) = (fixed.or(sizes.first().copied()), row[5].as_integer() == Some(1));
    let radix = match code {
        -5 | 2..=5 => Some(10),
        6..=8 => Some(2),
        _ => None,
    };
    let scale = (radix == Some(10)).then(|| sizes.get(1).copied().or(size.map(|_| 0))).flatten();
    // UTF-8 may take four bytes for a character, and a number has a sign and a point.
    let octets = size.filter(|_| matches!(code, 1 | 12)).map(|size| size.saturating_mul(4));
    let as_text = if radix == Some(2) {
        Some(24)
    } else {
        size.map(|size| size.saturating_add(if radix.is_some() { 2 } else { 0 }))
    };
    let moment = (91..=93).contains(&code).then(|| code - 90);
    let (own, number) =
        (|index: usize| row[index].clone(), |it: Option<i64>| it.map_or_else(Value::zilde, Value::Int));
    [
        own(0),
        own(1),
        own(2),
        own(3),
        Value::Int(code),
        name.as_str().into(),
        number(size),
        number(octets.or(as_text)),
        number(scale),
        number(radix),
        may_be_null.into(),
        own(6),
        own(7),
        Value::Int(moment.map_or(code, |_| 9)),
        number(moment),
        number(octets),
        own(8),
        if may_be_null { "YES" } else { "NO" }.into(),
    ]
}

/// Four rows: the names, the labels, the types and whether each may be null.
pub fn description(columns: &[Column]) -> Result<Value> {
    let kind = |column: &Column| {
        let (name, sizes) = parts(&column.kind);
        format!("{name} {}", sizes.iter().map(i64::to_string).collect::<Vec<_>>().join(".")).trim().into()
    };
    let names = columns.iter().map(|column| column.name.as_str().into());
    let items = names.clone().chain(names).chain(columns.iter().map(kind));
    Value::new(
        &[4, columns.len()],
        items.chain(columns.iter().map(|it| it.may_be_null.into())).collect::<Vec<Value>>(),
    )
}

impl Connection {
    fn ask(&mut self, query: &str, patterns: &[String], count: usize) -> Answer<Rows> {
        let convert = self.driver.catalogue().pattern;
        let pattern =
            |index: usize| patterns.get(index).map(|it| it.trim()).filter(|it| !it.is_empty()).unwrap_or("%");
        self.driver.run(query, 1, &|_| {
            Ok((0..count).map(|index| Parameter::Text(convert(pattern(index)))).collect())
        })
    }

    /// After three patterns may come a list of types.
    pub fn tables(&mut self, patterns: &[String]) -> Answer<Rows> {
        let types = patterns
            .get(3)
            .map(|list| list.to_uppercase().replace('\'', ""))
            .filter(|list| !list.trim().is_empty());
        let is_wanted = |kind: String| {
            types.as_ref().is_none_or(|list| list.split(',').any(|wanted| wanted.trim() == kind))
        };
        let (all, mut kept) = (self.ask(self.driver.catalogue().tables, patterns, 3)?, Rows::new(5));
        for row in all.each().filter(|row| row[3].as_text().is_some_and(is_wanted)) {
            row.iter().try_for_each(|item| kept.push(item.clone()))?;
        }
        Ok(kept)
    }

    pub fn table_columns(&mut self, patterns: &[String]) -> Answer<Rows> {
        let (all, mut standard) = (self.ask(self.driver.catalogue().columns, patterns, 4)?, Rows::new(18));
        all.each().flat_map(standard_row).try_for_each(|item| standard.push(item))?;
        Ok(standard)
    }

    pub fn identity(&mut self) -> Answer<Value> {
        let own = self.ask(self.driver.catalogue().identity, &[], 0)?.into_matrix()?;
        let [product, version, database, user] =
            [0, 1, 2, 3].map(|index| own.items().nth(index).unwrap_or_else(|| "".into()));
        let [source, standard, driver, release, grammar] =
            [self.source.as_str(), "", "Quadrant", env!("CARGO_PKG_VERSION"), "Extended SQL Grammar"]
                .map(Value::from);
        Ok(Value::vector(vec![source, standard, product, version, driver, release, database, user, grammar])?)
    }
}
