//! Record fields: what each type of field makes of a value.

use crate::array::{Data, Value};
use crate::runtime::{Error, Result};

const LONGEST_TEXT: i64 = 4096;
const LONGEST_VARYING_TEXT: i64 = 511;
const MOST_DIGITS: i64 = 63;

/// A row of the matrix: type, length, scale, vector and logical order.
#[derive(Clone, Copy)]
pub struct Field(pub [i64; 5]);

enum Sort {
    Text { is_padded: bool },
    Binary { is_signed: bool },
    Float { is_single: bool },
    Decimal { digits: i64, is_signed: bool },
    FloatingDecimal { digits: i64 },
}

pub fn fields_of(matrix: &Value) -> Result<Vec<Field>> {
    let &[_, width @ (4 | 5)] = matrix.shape() else {
        return Err(Error::length("a record field matrix has 4 or 5 columns"));
    };
    let row = |row: &[i64]| Field(std::array::from_fn(|column| row.get(column).copied().unwrap_or(0)));
    let fields: Vec<Field> = matrix.to_integers("a record field matrix")?.chunks(width).map(row).collect();
    for (number, field) in (1..).zip(&fields) {
        let [_, _, scale, vector, order] = field.0;
        if field.sort().is_none() || !(-32..32).contains(&scale) || vector >= number || order < 0 {
            return Err(Error::domain(format!(
                "field {number} has a type, length, scale or vector that cannot be"
            )));
        }
    }
    Ok(fields)
}

/// A record as its fields hold it.
pub fn conformed(fields: &[Field], record: &Value) -> Result<Value> {
    if record.rank() > 1 || record.len() > fields.len() {
        let cause =
            format!("a record is a vector of up to {} fields, not {}", fields.len(), record.describe());
        return Err(Error::domain(cause));
    }
    let mut items: Vec<Value> = Vec::new();
    for (field, item) in fields.iter().zip(record.items()) {
        let count = match field.0[3] {
            0 => None,
            fixed @ ..0 => Some(fixed.unsigned_abs() as i64),
            counter => Some(items[counter as usize - 1].as_integer().unwrap_or(-1)),
        };
        let unfit = || Error::domain(format!("{} does not fit field {}", item.describe(), items.len() + 1));
        items.push(field.conform(&item, count).ok_or_else(unfit)?);
    }
    Value::vector(items)
}

impl Field {
    fn sort(self) -> Option<Sort> {
        let [code, length, ..] = self.0;
        let digits =
            |overhead: i64| Some(length.saturating_sub(overhead)).filter(|it| (1..=MOST_DIGITS).contains(it));
        Some(match (code, length) {
            (0 | 21 | 56, 1..=LONGEST_TEXT) => Sort::Text { is_padded: true },
            (22, 0..=LONGEST_VARYING_TEXT) => Sort::Text { is_padded: false },
            (1, 1..=36) => Sort::Binary { is_signed: true },
            (24, 1..=36) | (55, 36) => Sort::Binary { is_signed: false },
            (3 | 4, 0..=8) => Sort::Float { is_single: code == 3 },
            (9 | 25 | 31 | 42 | 43 | 51, _) | (54 | 57, 16) => {
                Sort::Decimal { digits: digits(1)?, is_signed: true }
            }
            (44 | 45, _) => Sort::Decimal { digits: digits(0)?, is_signed: true },
            (40 | 41, _) => Sort::Decimal { digits: digits(0)?, is_signed: false },
            (10, _) => Sort::FloatingDecimal { digits: digits(3)? },
            (50, _) => Sort::FloatingDecimal { digits: digits(2)? },
            _ => return None,
        })
    }

    /// `count` is how many numbers it holds, if it is a vector.
    pub fn conform(self, item: &Value, count: Option<i64>) -> Option<Value> {
        match (self.sort()?, count) {
            _ if item.rank() > 1 => None,
            (Sort::Text { is_padded }, _) => {
                let most = if self.0[1] == 0 { LONGEST_VARYING_TEXT } else { self.0[1] } as usize;
                let mut text: Vec<char> = item.as_text().filter(|_| item.len() <= most)?.chars().collect();
                text.resize(if is_padded { most } else { text.len() }, ' ');
                Value::vector(Data::from_chars(text)).ok()
            }
            (_, None) if item.len() == 1 => self.number(&item.item(0)),
            (_, Some(count)) if count == item.len() as i64 => {
                Value::vector(item.items().map(|it| self.number(&it)).collect::<Option<Vec<_>>>()?).ok()
            }
            _ => None,
        }
    }

    fn number(self, item: &Value) -> Option<Value> {
        let ([_, length, scale, ..], number) = (self.0, item.as_float()?);
        match self.sort()? {
            Sort::Binary { is_signed } => {
                let least = if is_signed { -1 << (length - 1) } else { 0 };
                Some(number.round() as i64)
                    .filter(|it| (least..least + (1 << length)).contains(it))
                    .map(Value::Int)
            }
            Sort::Float { is_single: true } => {
                let (fraction, exponent) = libm::frexp(number);
                let rounded = libm::ldexp(libm::ldexp(fraction, 27).round(), exponent - 27);
                rounded.is_finite().then_some(Value::Float(rounded))
            }
            Sort::Float { .. } => Some(item.clone()),
            Sort::Decimal { digits, is_signed } => {
                let units = (number * 10f64.powi(scale as i32)).round();
                let fits = units.abs() < 10f64.powi(digits as i32) && (is_signed || units >= 0.0);
                let is_exact = scale >= 0 && matches!(item, Value::Int(_));
                let scaled = format!("{units}e{}", -scale).parse::<f64>().ok()? + 0.0;
                fits.then(|| if is_exact { item.clone() } else { Value::Float(scaled) })
            }
            Sort::FloatingDecimal { digits } => {
                let rounded: f64 = format!("{number:.*e}", digits as usize - 1).parse().ok()?;
                let range = 1e-128..10f64.powi(127 + digits as i32);
                (rounded == 0.0 || range.contains(&rounded.abs())).then_some(Value::Float(rounded))
            }
            Sort::Text { .. } => None,
        }
    }
}
