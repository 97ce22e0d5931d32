//! CP-6's forms: fields at places on a page, behind a blind channel.

use std::collections::BTreeMap;

use super::channels::{only, with_channel};
use super::{done, outside, parameters};
use crate::array::Value;
use crate::machine::{Machine, Outcome, SystemName, Use};
use crate::runtime::{Error, ErrorKind, Result};
use crate::system::names::line_text;

/// As a field's number it means all that are selected, and as an attribute no change.
const ANY: i64 = -1;

pub const HIDDEN: i64 = 128;
pub const CONSTANT: i64 = 2;
pub const PROTECTED: i64 = 8 | 128;

pub const NAMES: &[SystemName] = &[
    outside(
        "⎕BFLD",
        "Define fields",
        "Defines fields in the form of the channel R. A row of L is a number, a row, a column and a length, and perhaps a rendition, input attributes and text.",
        Use::Dyadic(|_, matrix, right| {
            let rows = definitions(matrix, |[number, place @ .., _, _]| {
                number >= 0 && place.iter().all(|it| (0..255).contains(it))
            })?;
            with_form(only(right, "⎕BFLD")?, |form| form.define(rows))
        }),
    ),
    outside(
        "⎕BMFLD",
        "Modify fields",
        "As ⎕BFLD, with ¯1 for each place and length. ¯1 also keeps an attribute, and as a number means the selected fields. Empty text keeps the old.",
        Use::Dyadic(|_, matrix, right| {
            let rows = definitions(matrix, |[_, place @ .., _, _]| place == [ANY; 3])?;
            with_form(only(right, "⎕BMFLD")?, |form| form.modify(rows))
        }),
    ),
    outside(
        "⎕BSFLD",
        "Select fields",
        "Selects the fields numbered L, or all for ¯1, in the form of the channel R. A read asks for those that are selected.",
        Use::Dyadic(|_, fields, right| select(fields, right, true)),
    ),
    outside(
        "⎕BRFLD",
        "Release fields",
        "The reverse of ⎕BSFLD.",
        Use::Dyadic(|_, fields, right| select(fields, right, false)),
    ),
    outside(
        "⎕BXFLD",
        "Erase fields",
        "Empties the input fields among those numbered L, or selected for ¯1. R is a channel, and perhaps 1 to empty protected ones too, 2 constant ones, or 3 both.",
        Use::Dyadic(|_, fields, right| {
            let (numbers, [number, level @ 0..4]) =
                (field_numbers(fields)?, parameters(right, "⎕BXFLD", 1, [0; 2])?)
            else {
                return Err(Error::domain("the level of an erasure is 0, 1, 2 or 3"));
            };
            let spared = (1 - level % 2) * PROTECTED + (1 - level / 2) * CONSTANT;
            with_form(number, |form| {
                form.each(&numbers, false, |field| field.text.retain(|_| field.input & spared != 0))
            })
        }),
    ),
];

#[derive(Clone)]
pub struct Field {
    pub row: usize,
    pub column: usize,
    pub length: usize,
    pub rendition: i64,
    pub input: i64,
    pub text: String,
    pub is_selected: bool,
}

#[derive(Clone, Default)]
pub struct Form {
    pub fields: BTreeMap<i64, Field>,
    pub last_field: Option<i64>,
}

type Definition = ([i64; 6], String);

fn inconsistent(cause: String) -> Error {
    Error::new(ErrorKind::Io, cause)
}

fn with_form(number: i64, work: impl FnOnce(&mut Form) -> Result<()>) -> Result<Outcome> {
    let formless =
        || inconsistent(format!("channel {number} has no form; )SET ⎕{number} ME,ORG=FORM gives it one"));
    with_channel(number, |channel| work(channel.form.as_mut().ok_or_else(formless)?)).map(done)
}

fn definitions(matrix: &Value, is_placed: impl Fn([i64; 6]) -> bool) -> Result<Vec<Definition>> {
    let ([width] | [_, width]) = *matrix.shape() else {
        return Err(Error::rank(format!(
            "fields are defined by a matrix or a vector, not {}",
            matrix.describe()
        )));
    };
    if !(4..=7).contains(&width) {
        return Err(Error::length(format!("a field is defined by 4 to 7 items, not {width}")));
    }
    let definition = |row: usize| {
        let item =
            |column: usize| if column < width { matrix.item(row * width + column) } else { Value::Int(ANY) };
        let numbers: [i64; 6] = std::array::from_fn(|column| item(column).as_integer().unwrap_or(i64::MIN));
        if !((ANY..1 << 16).contains(&numbers[0])
            && numbers[4..].iter().all(|it| (ANY..1024).contains(it))
            && is_placed(numbers))
        {
            return Err(Error::domain(format!(
                "row {} of the fields has a number that it cannot have",
                row + 1
            )));
        }
        Ok((numbers, if width == 7 { line_text(&item(6), "a field's text")? } else { String::new() }))
    };
    (0..matrix.len() / width).map(definition).collect()
}

fn field_numbers(fields: &Value) -> Result<Vec<i64>> {
    if fields.rank() > 1 {
        return Err(Error::rank(format!(
            "field numbers are a scalar or a vector, not {}",
            fields.describe()
        )));
    }
    let numbers = fields.to_integers("field numbers")?;
    let is_valid = numbers.iter().all(|number| (ANY..1 << 16).contains(number));
    if is_valid { Ok(numbers) } else { Err(Error::domain("a field's number is from 0 to 65535, or ¯1")) }
}

fn select(fields: &Value, right: &Value, is_selected: bool) -> Result<Outcome> {
    let numbers = field_numbers(fields)?;
    with_form(only(right, "selecting fields")?, |form| {
        form.each(&numbers, true, |field| field.is_selected = is_selected)
    })
}

impl Field {
    fn set_text(&mut self, text: &str) {
        self.text = text.chars().take(self.length).map(|it| if it.is_control() { ' ' } else { it }).collect();
    }

    fn overlaps(&self, other: &Field) -> bool {
        self.row == other.row
            && self.column < other.column + other.length
            && other.column < self.column + self.length
    }
}

impl Form {
    fn define(&mut self, definitions: Vec<Definition>) -> Result<()> {
        let mut fields = self.fields.clone();
        for (numbers, text) in definitions {
            crate::runtime::interrupt::poll()?;
            let ([number, _, _, _, rendition, input], is_selected) = (numbers.map(|it| it.max(0)), false);
            let [row, column, length] = [1, 2, 3].map(|at| numbers[at] as usize);
            let mut field = Field { row, column, length, rendition, input, text: String::new(), is_selected };
            field.set_text(&text);
            fields.remove(&number);
            if [row, column, length].contains(&0) || fields.values().any(|other| other.overlaps(&field)) {
                return Err(inconsistent(format!("field {number} has no place, or overlaps another")));
            }
            fields.insert(number, field);
        }
        self.fields = fields;
        Ok(())
    }

    /// Changes some fields. ¯1 means those that are selected, or with `is_all` every one.
    fn each(&mut self, numbers: &[i64], is_all: bool, mut change: impl FnMut(&mut Field)) -> Result<()> {
        if let Some(number) = numbers.iter().find(|&&it| it != ANY && !self.fields.contains_key(&it)) {
            return Err(inconsistent(format!("the form has no field {number}")));
        }
        let has_any = numbers.contains(&ANY);
        self.fields
            .values_mut()
            .filter(|field| has_any && (is_all || field.is_selected))
            .for_each(&mut change);
        for number in numbers {
            self.fields.get_mut(number).map(&mut change);
        }
        Ok(())
    }

    fn modify(&mut self, definitions: Vec<Definition>) -> Result<()> {
        definitions.into_iter().try_for_each(|([number, .., rendition, input], text)| {
            self.each(&[number], false, |field| {
                field.rendition = if rendition == ANY { field.rendition } else { rendition };
                field.input = if input == ANY { field.input } else { input };
                if !text.is_empty() {
                    field.set_text(&text);
                }
            })
        })
    }

    /// Takes rows of a field's number and its text.
    pub fn fill(&mut self, matrix: &Value) -> Result<()> {
        if !matches!(matrix.shape(), [2] | [_, 2]) {
            return Err(Error::length("a form is written with two columns: fields' numbers and their texts"));
        }
        for at in (0..matrix.len()).step_by(2) {
            let (number, text) =
                (matrix.item(at).to_integer("a field")?, line_text(&matrix.item(at + 1), "a field's text")?);
            self.each(&field_numbers(&Value::Int(number))?, false, |field| field.set_text(&text))?;
            self.last_field = Some(number);
        }
        Ok(())
    }

    pub fn show(&self, machine: &mut Machine) -> Result<()> {
        let mut fields: Vec<&Field> =
            self.fields.values().filter(|field| field.rendition & HIDDEN == 0).collect();
        fields.sort_by_key(|field| (field.row, field.column));
        let mut lines = vec![String::new(); fields.last().map_or(0, |field| field.row)];
        for Field { row, column, text, .. } in fields {
            lines[row - 1] = format!("{:width$}{text}", lines[row - 1], width = column - 1);
        }
        lines.iter().try_for_each(|line| machine.console.bare(&format!("{}\n", line.trim_end())))
    }
}
