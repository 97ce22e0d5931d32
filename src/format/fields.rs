//! What the dyadic formats share: a field for each column, and a result of the right shape.

use super::decimal::{Decimal, exact_integer};
use crate::array::{Data, Shape, Value, item_count, shape_text};
use crate::runtime::{Error, Result, Settings, interrupt, memory};

/// The characters of `⎕FC`.
#[derive(Clone, Copy)]
pub struct Marks {
    pub point: char,
    pub comma: char,
    pub fill: char,
    /// What fills a field that is too narrow, if that is not an error.
    pub overflow: Option<char>,
    pub blank: char,
    pub minus: char,
}

impl Marks {
    pub fn new([point, comma, fill, overflow, blank, minus]: [char; 6]) -> Marks {
        Marks { point, comma, fill, overflow: (overflow != '0').then_some(overflow), blank, minus }
    }

    /// Deals with an item that does not fit its field.
    pub fn overflow(self, item: &Value, field: &mut [char]) -> Result<()> {
        let too_wide =
            || Error::domain(format!("{} does not fit a field of width {}", item.describe(), field.len()));
        let mark = self.overflow.ok_or_else(too_wide)?;
        field.fill(mark);
        Ok(())
    }
}

pub fn require_list(left: &Value, glyph: char) -> Result<()> {
    if left.rank() <= 1 {
        return Ok(());
    }
    let shape = shape_text(left.shape());
    Err(Error::rank(format!(
        "the left argument of {glyph} must be a scalar or vector, but has shape {shape}"
    )))
}

pub fn column_count(array: &Value) -> usize {
    array.shape().last().copied().unwrap_or(1)
}

/// Checks that there is one field for all columns, or one for each.
pub fn require_field_count(fields: usize, array: &Value) -> Result<()> {
    let columns = column_count(array);
    if fields == 1 || fields == columns {
        return Ok(());
    }
    Err(Error::length(format!("the format has {fields} fields, but the array has {columns} columns")))
}

/// A real number's digits, with none beyond those that a float can be trusted for.
pub fn real(settings: &Settings, item: &Value) -> Result<Decimal> {
    let number = Decimal::of(item).ok_or_else(|| {
        Error::domain(format!("only real numbers can be formatted so, not {}", item.describe()))
    })?;
    let is_exact = match *item {
        Value::Float(float) => exact_integer(float).is_some(),
        _ => true,
    };
    Ok(if is_exact { number } else { number.to_significant(settings.dialect.display.max_precision) })
}

/// Formats each item into a blank field. The widths are used over and over along a row.
pub fn fill_fields(
    array: &Value,
    widths: &[usize],
    mut write: impl FnMut(usize, &Value, &mut [char]) -> Result<()>,
) -> Result<Value> {
    let once = widths.iter().fold(0, |total: usize, &width| total.saturating_add(width));
    let mut shape = Shape::from_slice(array.shape());
    let columns = shape.pop().unwrap_or(1);
    shape.push(once.saturating_mul(columns / widths.len().max(1)));
    let mut text = memory::filled(' ', item_count(&shape)?)?;
    let mut start = 0;
    for ((turn, item), field) in array.items().enumerate().zip((0..widths.len()).cycle()) {
        interrupt::poll_at(turn)?;
        write(field, &item, &mut text[start..start + widths[field]])?;
        start += widths[field];
    }
    Value::new(&shape, Data::from_chars(text))
}
