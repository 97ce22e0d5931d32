//! The user work area, through which a program's values reach records and come back.

use std::collections::BTreeMap;

use super::schema::{Field, FieldType};
use super::storage::Datum;
use super::{Attempt, Current, Database, Status, Word, exception, ill_formed};
use crate::array::Value;
use crate::runtime::{Error, Result};

pub(super) fn blank(field: &Field) -> Datum {
    match field.kind {
        FieldType::Text => Datum::Text(String::new()),
        FieldType::Integer => Datum::Integer(0),
        FieldType::Float => Datum::Real(0.0),
    }
}

impl Database {
    /// Text has its field's length.
    pub fn item(&self, field: usize) -> Value {
        let length = self.schema.fields[field].length;
        match &self.area[field] {
            Datum::Text(text) => format!("{text:length$}").as_str().into(),
            Datum::Integer(number) => Value::Int(*number),
            Datum::Real(number) if number.is_finite() => Value::Float(*number),
            _ => Value::Int(0),
        }
    }

    fn datum(&self, field: usize, value: &Value) -> Result<Datum> {
        let Field { name, kind, length, .. } = &self.schema.fields[field];
        let number = (value.len() == 1).then(|| value.item(0));
        let datum = match kind {
            FieldType::Text => (value.as_text().filter(|_| value.rank() <= 1))
                .map(|text| text.trim_end_matches(' ').to_string())
                .filter(|text| text.chars().count() <= *length)
                .map(Datum::Text),
            FieldType::Integer => number.and_then(|it| it.as_integer()).map(Datum::Integer),
            FieldType::Float => number.and_then(|it| it.as_float()).map(Datum::Real),
        };
        datum.ok_or_else(|| Error::domain(format!("{} does not fit {name}", value.describe())))
    }

    /// Sets all of some fields, or none.
    pub fn set_items(&mut self, fields: &[usize], values: &[Value]) -> Result<()> {
        if fields.len() != values.len() {
            return Err(Error::length(format!(
                "there are {} values for {} items",
                values.len(),
                fields.len()
            )));
        }
        let data: Vec<Datum> = fields
            .iter()
            .zip(values)
            .map(|(&field, value)| self.datum(field, value))
            .collect::<Result<_>>()?;
        fields.iter().zip(data).for_each(|(&field, datum)| self.area[field] = datum);
        Ok(())
    }

    /// The fields that some words name. A record stands for all of its own.
    pub fn items(&self, words: &[Word]) -> Result<Vec<usize>> {
        let fields = |name: &Word| match *name {
            Word::Field(field) => Ok(vec![field]),
            Word::Record(record) => Ok(self.schema.records[record].fields.clone()),
            _ => Err(Error::domain(format!("{} is not an item or a record", self.catalogue.name(name)))),
        };
        Ok(self.names(words)?.iter().map(fields).collect::<Result<Vec<_>>>()?.concat())
    }

    /// The fields that some names are, which must all be of one type of record.
    pub(super) fn fields_of(&self, record: usize, names: &[Word], verb: &str) -> Attempt<Vec<usize>> {
        let field = |name: &Word| match *name {
            Word::Field(field) if self.schema.fields[field].record == record => Ok(field),
            Word::Field(_) | Word::Record(_) => exception(Status::WrongRecord, name.clone()),
            _ => ill_formed(verb),
        };
        names.iter().map(field).collect()
    }

    /// The fields that a GET or a MODIFY is about: those named, or all of the current record's.
    pub(super) fn chosen_fields(
        &self,
        at: Current,
        names: &[Word],
        verb: &'static str,
    ) -> Attempt<Vec<usize>> {
        let is_whole = names.is_empty() || names == [Word::Record(at.record)];
        let fields = if is_whole {
            self.schema.records[at.record].fields.clone()
        } else {
            self.fields_of(at.record, names, verb)?
        };
        self.permit_record(at.record, verb)?;
        fields.iter().try_for_each(|&field| self.permit(Word::Field(field), verb)).map(|()| fields)
    }

    /// A record as it is stored, by field.
    pub(super) fn values(&self, at: Current) -> Attempt<BTreeMap<usize, Datum>> {
        let record = &self.schema.records[at.record];
        match self
            .storage
            .row(&format!("SELECT * FROM \"{}\" WHERE dbkey = ?", record.name), &[at.dbkey.into()])?
        {
            Some(row) if row.len() > record.fields.len() => {
                Ok(record.fields.iter().copied().zip(row.into_iter().skip(1)).collect())
            }
            _ => exception(Status::NoCurrency, Word::Record(at.record)),
        }
    }

    pub fn get(&mut self, words: &[Word]) -> Attempt<()> {
        let at = self.current(None)?;
        let (fields, values) = (self.chosen_fields(at, &self.names(words)?, "GET")?, self.values(at)?);
        fields.iter().for_each(|field| self.area[*field] = values[field].clone());
        Ok(())
    }
}
