//! APLX's picture format, the function `⍺`.

use super::decimal::Decimal;
use super::fields::{Marks, column_count, fill_fields, real, require_list};
use super::specification::{Formatter, columns};
use crate::array::Value;
use crate::runtime::{Error, Result, Settings};

const OVERFLOW: char = '*';

pub fn picture_format(settings: &Settings, left: &Value, right: &Value) -> Result<Value> {
    require_list(left, '⍺')?;
    if !right.kind().is_numeric() && !right.is_empty() {
        return Err(Error::domain(format!("⍺ formats numbers, not {}", right.describe())));
    }
    match left.as_text().filter(|_| left.kind().is_character()) {
        Some(pictures) => by_pictures(settings, &pictures, right),
        None => by_widths(settings, left, right),
    }
}

/// Like `⍕`, but a lone number is a width, a width of 0 hides a column, and nothing is too wide.
fn by_widths(settings: &Settings, left: &Value, array: &Value) -> Result<Value> {
    /// A field this narrow has no room for a sign.
    const UNSIGNED_UP_TO: usize = 2;
    let mut numbers = left.to_integers("the left argument of ⍺")?;
    if numbers.len() == 1 {
        numbers.push(0);
    }
    let formatter = Formatter::new(settings, Marks::new(['.', ',', '*', OVERFLOW, '_', '¯']));
    let mut columns = columns(&numbers, array)?;
    formatter.measure(&mut columns, array)?;
    let widths: Vec<usize> = columns.iter().map(|column| column.width).collect();
    fill_fields(array, &widths, |at, item, field| match item.as_float() {
        Some(number) if field.len() <= UNSIGNED_UP_TO => {
            formatter.write(&columns[at], &Value::Float(number.abs()), field)
        }
        _ => formatter.write(&columns[at], item, field),
    })
}

fn by_pictures(settings: &Settings, text: &str, array: &Value) -> Result<Value> {
    let fields = parse(text)?;
    let (count, columns) = (fields.len(), column_count(array));
    if !columns.is_multiple_of(count) {
        return Err(Error::length(format!(
            "there are {count} pictures, but the array has {columns} columns"
        )));
    }
    let widths: Vec<usize> = fields.iter().map(Field::width).collect();
    fill_fields(array, &widths, |at, item, cells| {
        let Field { before, picture, after } = &fields[at];
        let (head, rest) = cells.split_at_mut(before.len());
        let (own, tail) = rest.split_at_mut(picture.text.len());
        head.copy_from_slice(before);
        tail.copy_from_slice(after);
        picture.write(real(settings, item)?, own);
        Ok(())
    })
}

/// A picture with the columns of quoted text beside it.
struct Field {
    before: Vec<char>,
    picture: Picture,
    after: Vec<char>,
}

impl Field {
    fn width(&self) -> usize {
        self.before.len() + self.picture.text.len() + self.after.len()
    }
}

fn parse(text: &str) -> Result<Vec<Field>> {
    let (mut fields, mut quoted): (Vec<Field>, Vec<char>) = Default::default();
    for part in text.split(';') {
        if let Some(inner) = part.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')) {
            quoted.extend(inner.chars());
            continue;
        }
        let picture = match fields.last() {
            Some(previous) if part.is_empty() => previous.picture.clone(),
            _ => Picture::parse(part)?,
        };
        fields.push(Field { before: std::mem::take(&mut quoted), picture, after: Vec::new() });
    }
    fields.last_mut().ok_or_else(no_digits)?.after = quoted;
    Ok(fields)
}

fn no_digits() -> Error {
    Error::domain("a picture needs a 9 or a Z")
}

fn is_digit(symbol: &char) -> bool {
    matches!(symbol, '9' | 'Z' | '|')
}

#[derive(Clone)]
struct Picture {
    text: Vec<char>,
    fill: char,
    /// The first character moves up to the number.
    floats: bool,
    /// The first digit or point, and the last digit.
    first: usize,
    last: usize,
    /// Digits after the point.
    places: usize,
    /// Where digits begin even if they are zeros.
    forced: usize,
    /// Zero shows as nothing at all.
    hides_zero: bool,
}

impl Picture {
    fn parse(part: &str) -> Result<Picture> {
        let mut text: Vec<char> = part.chars().collect();
        let mut fill = ' ';
        if let [first, '|', ..] = text[..]
            && !is_digit(&first)
            && first != '.'
        {
            fill = first;
            text.drain(..2);
        }
        let floats = matches!(text[..], [first, second, ..] if first == second && !is_digit(&first) && !matches!(first, ' ' | '.'));
        if floats {
            text[1] = 'Z';
        }
        let first_digit = text.iter().position(is_digit).ok_or_else(no_digits)?;
        let last = text.iter().rposition(is_digit).unwrap_or(first_digit);
        let first = first_digit - usize::from(first_digit > 0 && text[first_digit - 1] == '.');
        let point = (first..last).find(|&at| text[at] == '.');
        let forcing: Vec<usize> = (first..=last).filter(|&at| matches!(text[at], '9' | '|')).collect();
        let last_z = text.iter().rposition(|&symbol| symbol == 'Z');
        let embedded = forcing.iter().filter(|&&at| Some(at) < last_z || text[at] == '|').count();
        if embedded > 1 || (forcing.len() > 1 && text[first..=last].contains(&'|')) {
            return Err(Error::domain("a picture can have only one | or one 9 with a Z after it"));
        }
        let forced = forcing.first().map_or(last + 1, |&at| at + usize::from(text[at] == '|'));
        Ok(Picture {
            places: point.map_or(0, |point| text[point..].iter().filter(|symbol| is_digit(symbol)).count()),
            forced: forced.min(point.unwrap_or(forced)),
            hides_zero: forcing.is_empty() || embedded > 0,
            text,
            fill,
            floats,
            first,
            last,
        })
    }

    fn write(&self, number: Decimal, cells: &mut [char]) {
        let number = number.shifted(self.places as i64).to_places(0);
        let is_negative = number.is_negative && !number.is_zero();
        let digits = self.text.iter().filter(|symbol| is_digit(symbol)).count();
        if number.whole_digits() > digits {
            return cells.fill(OVERFLOW);
        }
        cells.fill(self.fill);
        if number.is_zero() && self.hides_zero {
            return;
        }
        let (mut power, mut start) = (digits, None);
        for (at, &symbol) in (self.first..).zip(&self.text[self.first..=self.last]) {
            power -= usize::from(is_digit(&symbol));
            if at >= self.forced || (is_digit(&symbol) && power < number.whole_digits()) {
                start = start.or(Some(at));
            }
            cells[at] = match symbol {
                _ if start.is_none() => continue,
                _ if is_digit(&symbol) => number.digit(power as i64).into(),
                '⌊' => '.',
                _ => symbol,
            };
        }
        cells[..self.first].copy_from_slice(&self.text[..self.first]);
        let hides_sign = match self.text[0] {
            '+' => is_negative,
            '-' | '¯' | '(' | '[' | '<' | '≤' => !is_negative,
            _ => false,
        };
        if hides_sign {
            cells[0] = self.fill;
        } else if let (true, Some(start)) = (self.floats, start) {
            cells.swap(0, start - 1);
        }
        if is_negative {
            cells[self.last + 1..].copy_from_slice(&self.text[self.last + 1..]);
        }
    }
}
