//! Numbers as other programs and people write them.

use super::glance::{Glance, glance};
use crate::array::Value;

/// A float holds every whole number of this many digits. A longer one is an identifier.
pub const MOST_DIGITS: usize = 15;

/// What a cell's text could mean.
#[derive(Clone, Debug, PartialEq)]
pub enum Reading {
    Text,
    /// Digits that would lose something as a number: `007`, or a card's or telephone's number.
    Identifier,
    /// A number with no point or comma.
    Plain(Value),
    /// A number only where this is the decimal mark.
    Marked(u8, Value),
    /// `1,234`: one number with a decimal point, and another with a decimal comma.
    Either {
        point: Value,
        comma: Value,
    },
}

impl Reading {
    pub fn is_number(&self) -> bool {
        !matches!(self, Reading::Text | Reading::Identifier)
    }
}

#[inline]
pub fn reading(text: &str) -> Reading {
    match glance(text.as_bytes(), text.len()) {
        Glance::Unsure => full_reading(text),
        Glance::Text => Reading::Text,
        Glance::Whole(whole) => Reading::Plain(Value::Int(whole)),
        Glance::Fraction(mark, real) => Reading::Marked(mark, Value::Float(real)),
        Glance::Either(b'.', real, whole) => {
            Reading::Either { point: Value::Float(real), comma: Value::Int(whole) }
        }
        Glance::Either(_, real, whole) => {
            Reading::Either { point: Value::Int(whole), comma: Value::Float(real) }
        }
    }
}

pub fn full_reading(text: &str) -> Reading {
    let (_, body) = signed(text);
    if !body.is_empty() && body.bytes().all(|byte| byte.is_ascii_digit()) {
        let is_telephone = text.starts_with('+') && body.len() >= 9;
        if body.len() > MOST_DIGITS || body.len() > 1 && body.starts_with('0') || is_telephone {
            return Reading::Identifier;
        }
    }
    let has_leading_zero = matches!(body.as_bytes(), [b'0', b'0'..=b'9', ..]);
    // Groups with only blanks between them, or four that could be a network address, may be no amount.
    let is_list =
        body.contains(' ') && !body.contains(['.', ',']) || body.parse::<std::net::Ipv4Addr>().is_ok();
    if has_leading_zero || is_list || body.ends_with(['.', ',']) {
        return Reading::Text;
    }
    match (parse(text, b'.'), parse(text, b',')) {
        (Some(number), Some(_)) if !body.contains(['.', ',']) => Reading::Plain(number),
        (Some(point), Some(comma)) => Reading::Either { point, comma },
        (Some(number), None) => Reading::Marked(b'.', number),
        (None, Some(number)) => Reading::Marked(b',', number),
        (None, None) => Reading::Text,
    }
}

fn signed(text: &str) -> (&'static str, &str) {
    match text.strip_prefix(['-', '¯', '−']) {
        Some(rest) => ("-", rest),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    }
}

/// The number that a text spells with this decimal mark. Its thousands may be grouped by the other
/// mark, a blank or an apostrophe.
pub fn parse(text: &str, decimal: u8) -> Option<Value> {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let (sign, body) = signed(text);
    let (mantissa, exponent) =
        body.split_once(['e', 'E']).map_or((body, None), |(start, end)| (start, Some(signed(end))));
    let (whole, fraction) =
        mantissa.split_once(char::from(decimal)).map_or((mantissa, None), |(start, end)| (start, Some(end)));
    let mut plain = String::from(sign);
    match whole.chars().find(|character| !character.is_ascii_digit()) {
        None => plain.push_str(whole),
        Some(mark) if ".,'’ \u{a0}\u{202f}\u{2009}".contains(mark) && exponent.is_none() => {
            for (index, group) in whole.split(mark).enumerate() {
                let fits = if index == 0 {
                    (1..=3).contains(&group.len()) && !group.starts_with('0')
                } else {
                    group.len() == 3
                };
                plain.push_str((fits && is_digits(group)).then_some(group)?);
            }
        }
        Some(_) => return None,
    }
    if let Some(fraction) = fraction {
        plain.extend([".", is_digits(fraction).then_some(fraction)?]);
    }
    if let Some((sign, digits)) = exponent {
        plain.extend(["e", sign, is_digits(digits).then_some(digits)?]);
    }
    if let Ok(whole) = plain.parse() {
        return Some(Value::Int(whole));
    }
    // Adding zero turns ¯0 into 0.
    plain.parse::<f64>().ok().filter(|real| real.is_finite()).map(|real| Value::Float(real + 0.0))
}

/// A float as the narrowest value that equals it. APL has no infinities, so those become text.
pub fn from_float(real: f64) -> Value {
    match real {
        _ if real.is_nan() => "NaN".into(),
        _ if real.is_infinite() => if real < 0.0 { "-Infinity" } else { "Infinity" }.into(),
        _ if real.fract() == 0.0 && real.abs() < 1e15 => Value::Int(real as i64),
        _ => Value::Float(real),
    }
}

/// A number with a low minus, and every digit that it takes to read it back.
pub fn spell(number: &Value) -> Option<String> {
    let real = |real: f64| match from_float(real) {
        Value::Int(whole) => whole.to_string(),
        _ => ryu::Buffer::new().format(real).to_string(),
    };
    match number {
        Value::Int(whole) => Some(whole.to_string()),
        Value::Float(float) => Some(real(*float)),
        Value::Complex(complex) => Some(format!("{}J{}", real(complex.re), real(complex.im))),
        _ => None,
    }
}
