//! Keys. Each is kept as text that sorts as the key does.

use super::fields::{Field, fields_of};
use super::opening::Organization;
use crate::array::Value;
use crate::runtime::{Error, ErrorKind, Result};

pub const LAST_NUMBER: i64 = (1 << 27) - 2;
const LONGEST_KEY: usize = 255;

/// A number is three characters of nine bits, as on CP-6.
pub fn key_of_number(number: i64) -> Result<String> {
    if !(0..=LAST_NUMBER).contains(&number) {
        let cause =
            format!("a record's number is from 1 to {LAST_NUMBER}, not {}", Value::Int(number).describe());
        return Err(Error::new(ErrorKind::NoComponent, cause));
    }
    Ok([18, 9, 0].iter().filter_map(|shift| char::from_u32((number >> shift & 511) as u32)).collect())
}

pub fn number_of_key(key: &str) -> Option<i64> {
    let is_numeric = key.chars().count() == 3 && key.chars().all(|it| (it as u32) < 512);
    is_numeric.then(|| key.chars().fold(0, |number, it| number << 9 | it as i64))
}

/// Where the keys of an index come from.
#[derive(Clone)]
enum Source {
    /// An offset and a length in the record.
    Characters(usize, usize),
    Fields(Vec<usize>),
}

#[derive(Clone)]
pub struct Layout {
    pub organization: Organization,
    pub fields: Vec<Field>,
    /// Each with whether its keys are unique. There are none unless records hold their own keys.
    indices: Vec<(Source, bool)>,
}

impl Layout {
    pub fn plain(organization: Organization) -> Layout {
        Layout { organization, fields: Vec::new(), indices: Vec::new() }
    }

    /// Positions and field numbers in `keys` count from 1.
    pub fn new(organization: Organization, fields: Option<&Value>, keys: Option<&Value>) -> Result<Layout> {
        let fields = fields.map(fields_of).transpose()?.unwrap_or_default();
        let (mut indices, mut parts) = (Vec::new(), Vec::new());
        let width = keys.and_then(|keys| keys.shape().last().copied()).unwrap_or(1);
        let numbers = keys.map(|keys| keys.to_integers("a key matrix")).transpose()?.unwrap_or_default();
        for row in numbers.chunks(width.max(1)) {
            match (organization, row) {
                (Organization::Indexed, &[start @ 1..=0xffff, length @ 1..=255, unique @ (0 | 1)]) => {
                    indices.push((Source::Characters(start as usize - 1, length as usize), unique == 1))
                }
                (Organization::Relational, &[field @ 1..=0xffff, flags @ 0..4])
                    if field as usize <= fields.len() =>
                {
                    parts.push(field as usize - 1);
                    if flags >= 2 {
                        indices.push((Source::Fields(std::mem::take(&mut parts)), flags == 3));
                    }
                }
                _ => {
                    return Err(Error::domain(
                        "a row of the key matrix does not suit the file's organization",
                    ));
                }
            }
        }
        let needs_keys = matches!(organization, Organization::Indexed | Organization::Relational);
        if !parts.is_empty() || needs_keys && !indices.first().is_some_and(|(_, is_unique)| *is_unique) {
            return Err(Error::domain(
                "an INDEXED or IREL file needs a key matrix of whole keys, the first unique",
            ));
        }
        Ok(Layout { organization, fields, indices })
    }

    pub fn has_own_keys(&self) -> bool {
        !self.indices.is_empty()
    }

    pub fn check_index(&self, index: i64) -> Result<()> {
        if (1..=self.indices.len().max(1) as i64).contains(&index) {
            return Ok(());
        }
        Err(Error::domain(format!("the file has no key index {}", Value::Int(index).describe())))
    }

    pub fn is_unique(&self, index: i64) -> bool {
        self.indices.get(index as usize - 1).is_none_or(|(_, is_unique)| *is_unique)
    }

    pub fn key_matrix(&self, origin: i64) -> Result<Value> {
        let rows = |(source, is_unique): &(Source, bool)| match source {
            Source::Characters(start, length) => {
                vec![*start as i64 + origin, *length as i64, (*is_unique).into()]
            }
            Source::Fields(fields) => {
                let flags = |at: usize| i64::from(*is_unique) + 2 * i64::from(at + 1 == fields.len());
                fields.iter().enumerate().flat_map(|(at, &field)| [field as i64 + 1, flags(at)]).collect()
            }
        };
        let numbers: Vec<i64> =
            if self.has_own_keys() { self.indices.iter().flat_map(rows).collect() } else { vec![0, 0, 1] };
        let width = if self.organization == Organization::Relational { 2 } else { 3 };
        Value::new(&[numbers.len() / width, width], numbers)
    }

    pub fn field_matrix(&self) -> Result<Value> {
        Value::new(
            &[self.fields.len(), 5],
            self.fields.iter().flat_map(|field| field.0).collect::<Vec<i64>>(),
        )
    }

    /// A key as a program gives it.
    pub fn key(&self, index: i64, value: &Value) -> Result<String> {
        let text = value.as_text().filter(|_| value.rank() <= 1);
        let key = match (self.indices.get(index as usize - 1), text) {
            (None, Some(text)) if self.organization == Organization::Keyed && value.len() <= LONGEST_KEY => {
                Some(text)
            }
            (None, None) => return key_of_number(value.to_integer("a record's number")?),
            (Some((Source::Characters(_, length), _)), Some(text)) if value.len() <= *length => {
                Some(format!("{text:length$}"))
            }
            (Some((Source::Fields(fields), _)), Some(_)) if fields.len() == 1 => {
                self.parts(fields, [value.clone()])
            }
            (Some((Source::Fields(fields), _)), None) if fields.len() == value.len() => {
                self.parts(fields, value.items())
            }
            _ => None,
        };
        key.ok_or_else(|| Error::domain(format!("{} cannot be a key of this file", value.describe())))
    }

    fn parts(&self, fields: &[usize], items: impl IntoIterator<Item = Value>) -> Option<String> {
        let part = |(&field, item): (&usize, Value)| {
            let item = self.fields[field].conform(&item, None)?;
            match item.as_float().map(|number| (number + 0.0).to_bits()) {
                Some(bits) => {
                    Some(format!("N{:016x}\0", if bits >> 63 == 1 { !bits } else { bits | 1 << 63 }))
                }
                None => item.as_text().filter(|text| !text.contains('\0')).map(|text| format!("T{text}\0")),
            }
        };
        fields.iter().zip(items).map(part).collect()
    }

    /// A record's key in each index. One that need not be unique is followed by the first, which is.
    pub fn keys_in(&self, record: &Value) -> Result<Vec<String>> {
        let mut keys: Vec<String> = Vec::new();
        for (source, is_unique) in &self.indices {
            let key = match source {
                Source::Characters(start, length) => (*start..start + length)
                    .map(|at| if at < record.len() { record.item(at).as_char() } else { Some(' ') })
                    .collect(),
                Source::Fields(fields) if fields.iter().all(|&field| field < record.len()) => {
                    self.parts(fields, fields.iter().map(|&field| record.item(field)))
                }
                Source::Fields(_) => None,
            };
            let lacking =
                || Error::domain(format!("{} does not hold key {}", record.describe(), keys.len() + 1));
            let key: String = key.ok_or_else(lacking)?;
            keys.push(if *is_unique { key } else { key + &keys[0] });
        }
        Ok(keys)
    }

    /// A key as a program sees it.
    pub fn shown(&self, index: i64, key: &str) -> Result<Value> {
        let part = |part: &str| match part.strip_prefix('N').and_then(|it| u64::from_str_radix(it, 16).ok()) {
            Some(bits) => {
                let number = f64::from_bits(if bits >> 63 == 1 { bits ^ 1 << 63 } else { !bits });
                Value::Float(if number.is_finite() { number } else { 0.0 })
            }
            None => part.strip_prefix('T').unwrap_or(part).into(),
        };
        Ok(match self.indices.get(index as usize - 1) {
            None => number_of_key(key).map_or_else(|| key.into(), Value::Int),
            Some((Source::Characters(_, length), _)) => {
                key.chars().take(*length).collect::<String>().as_str().into()
            }
            Some((Source::Fields(fields), _)) => {
                Value::vector(key.split('\0').take(fields.len()).map(part).collect::<Vec<_>>())?
            }
        })
    }
}
