//! Format by specification: a width and a precision for each column.

use std::iter;

use super::decimal::Decimal;
use super::fields::{Marks, column_count, fill_fields, real, require_field_count};
use crate::array::Value;
use crate::dialect::display::Specification;
use crate::runtime::{Error, Result, Settings, interrupt, memory};

/// Dyadic `⍕` with numbers on the left.
pub fn format(settings: &Settings, left: &Value, right: &Value) -> Result<Value> {
    let mut numbers = left.to_integers("the left argument of ⍕")?;
    if numbers.len() == 1 {
        numbers.insert(0, 0);
    }
    let formatter = Formatter::new(settings, Marks::new(settings.format_control()?));
    formatter.format(columns(&numbers, right)?, right)
}

/// One column's specification, and what its items need.
#[derive(Clone, Copy, Default)]
pub struct Column {
    pub width: usize,
    /// Places after the point, or if negative the digits in scaled form.
    precision: i64,
    /// The most characters after an `E`.
    exponent_room: usize,
    has_numbers: bool,
    has_negative: bool,
    /// The longest item without its exponent, and the longest without its sign too.
    longest: usize,
    longest_unsigned: usize,
    longest_text: usize,
}

/// Reads pairs of a width and a precision.
pub fn columns(numbers: &[i64], array: &Value) -> Result<Vec<Column>> {
    let (pairs, []) = numbers.as_chunks::<2>() else {
        let count = numbers.len();
        return Err(Error::length(format!(
            "a format needs a width and a precision in pairs, but has {count} numbers"
        )));
    };
    require_field_count(pairs.len(), array)?;
    let column = |&[width, precision]: &[i64; 2]| {
        let negative = |_| Error::domain(format!("a field cannot be {} wide", Value::Int(width).describe()));
        Ok(Column { width: width.try_into().map_err(negative)?, precision, ..Column::default() })
    };
    pairs.iter().map(column).collect()
}

pub struct Formatter<'a> {
    settings: &'a Settings,
    rules: &'static Specification,
    marks: Marks,
}

/// A number rounded for its column.
struct Rounded {
    mantissa: Decimal,
    shows_sign: bool,
    whole_digits: usize,
    places: usize,
    /// What follows the `E` in scaled form.
    exponent: Option<String>,
}

impl Rounded {
    /// Without the exponent.
    fn length(&self) -> usize {
        (usize::from(self.shows_sign) + self.whole_digits + usize::from(self.places > 0))
            .saturating_add(self.places)
    }
}

impl<'a> Formatter<'a> {
    pub fn new(settings: &'a Settings, marks: Marks) -> Formatter<'a> {
        Formatter { settings, rules: &settings.dialect.display.specification, marks }
    }

    fn format(&self, mut columns: Vec<Column>, array: &Value) -> Result<Value> {
        let wants_measuring = |column: &Column| column.width == 0 || column.precision < 0;
        if columns.iter().any(wants_measuring) || !array.kind().is_numeric() {
            let is_shared = self.rules.one_free_width || array.is_empty();
            if let ([only], false) = (&columns[..], is_shared) {
                columns = memory::filled(*only, column_count(array))?;
            }
            self.measure(&mut columns, array)?;
        }
        for column in columns.iter_mut().filter(|column| column.width == 0) {
            column.width = self.free_width(column).saturating_add(1);
        }
        let widths: Vec<usize> = columns.iter().map(|column| column.width).collect();
        fill_fields(array, &widths, |at, item, field| self.write(&columns[at], item, field))
    }

    pub fn measure(&self, columns: &mut [Column], array: &Value) -> Result<()> {
        for ((turn, item), at) in array.items().enumerate().zip((0..columns.len()).cycle()) {
            interrupt::poll_at(turn)?;
            let column = &mut columns[at];
            if let Some(text) = self.text(column, &item)? {
                column.longest_text = column.longest_text.max(text.len());
                continue;
            }
            let number = self.round(column, &item)?;
            column.has_numbers = true;
            column.has_negative |= number.shows_sign;
            column.longest = column.longest.max(number.length());
            column.longest_unsigned =
                column.longest_unsigned.max(number.length() - usize::from(number.shows_sign));
            if let Some(exponent) = number.exponent {
                column.exponent_room = column.exponent_room.max(exponent.len()).max(self.rules.exponent_room);
            }
        }
        Ok(())
    }

    fn free_width(&self, column: &Column) -> usize {
        let mantissa = if self.rules.one_free_width {
            column.longest_unsigned.saturating_add(column.has_negative.into())
        } else {
            column.longest
        };
        let exponent = if column.exponent_room > 0 { 1 + column.exponent_room } else { 0 };
        mantissa.saturating_add(exponent).max(column.longest_text)
    }

    fn round(&self, column: &Column, item: &Value) -> Result<Rounded> {
        let (number, digits) = (real(self.settings, item)?, column.precision.unsigned_abs() as usize);
        if column.precision >= 0 {
            let mantissa = number.to_places(digits);
            let shows_sign = mantissa.is_negative && (self.rules.signed_zero || !mantissa.is_zero());
            let whole_digits =
                mantissa.whole_digits().max((digits == 0 || self.rules.zero_before_point).into());
            return Ok(Rounded { mantissa, shows_sign, whole_digits, places: digits, exponent: None });
        }
        let rounded = number.to_significant(digits);
        let power = rounded.exponent();
        let width =
            self.rules.exponent_digits + usize::from(power < 0 && !self.rules.exponent_sign_is_a_digit);
        Ok(Rounded {
            mantissa: rounded.shifted(-power),
            shows_sign: rounded.is_negative,
            whole_digits: 1,
            places: digits - 1,
            exponent: Some(format!("{power:0width$}")),
        })
    }

    fn spell(&self, number: &Rounded) -> impl Iterator<Item = char> {
        let Marks { minus, point, .. } = self.marks;
        let digit = |power: i64| char::from(number.mantissa.digit(power));
        let exponent = number.exponent.iter().flat_map(|exponent| iter::once('E').chain(exponent.chars()));
        (number.shows_sign.then_some(minus).into_iter())
            .chain((0..number.whole_digits as i64).rev().map(digit))
            .chain((number.places > 0).then_some(point))
            .chain((0..number.places).map(move |place| digit(-1 - place as i64)))
            .chain(exponent.map(move |character| if character == '-' { minus } else { character }))
    }

    /// The characters of an item that is not a number. A vector of numbers has a blank between each two.
    fn text(&self, column: &Column, item: &Value) -> Result<Option<Vec<char>>> {
        if item.is_simple_scalar() {
            return Ok(item.as_char().map(|character| vec![character]));
        }
        if item.rank() != 1 || item.depth() > 1 {
            return Err(Error::domain(format!("an item to format cannot be {}", item.describe())));
        }
        let mut text = memory::vec(item.len())?;
        for (turn, inner) in item.items().enumerate() {
            interrupt::poll_at(turn)?;
            if let Some(character) = inner.as_char() {
                text.push(character);
                continue;
            }
            let number = self.round(column, &inner)?;
            memory::reserve(&mut text, number.length())?;
            text.extend((turn > 0).then_some(' ').into_iter().chain(self.spell(&number)));
        }
        Ok(Some(text))
    }

    /// Numbers go to the right of the field, and so does text in a column that has numbers.
    pub fn write(&self, column: &Column, item: &Value, field: &mut [char]) -> Result<()> {
        if let Some(text) = self.text(column, item)? {
            let Some(spare) = field.len().checked_sub(text.len()) else {
                return self.marks.overflow(item, field);
            };
            let start = if column.has_numbers { spare } else { 0 };
            field[start..start + text.len()].copy_from_slice(&text);
            return Ok(());
        }
        let number = self.round(column, item)?;
        let exponent = if number.exponent.is_some() { 1 + column.exponent_room } else { 0 };
        let Some(start) = field.len().checked_sub(number.length().saturating_add(exponent)) else {
            return self.marks.overflow(item, field);
        };
        let mut cells = field[start..].iter_mut();
        self.spell(&number).for_each(|character| cells.next().into_iter().for_each(|cell| *cell = character));
        Ok(())
    }
}
