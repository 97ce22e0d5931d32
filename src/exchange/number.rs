//! Numbers as other programs and people write them.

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
    quick_reading(text).unwrap_or_else(|| full_reading(text))
}

/// A decimal with more digits than a float holds exactly, as programs write them.
#[inline]
fn long_reading(text: &str, digits: &[u8]) -> Option<Reading> {
    let has_point = digits.iter().find(|byte| !byte.is_ascii_digit()) == Some(&b'.');
    let text = Some(text).filter(|_| has_point && digits.last().is_some_and(u8::is_ascii_digit))?;
    let real = text.parse::<f64>().ok().filter(|real| real.is_finite())?;
    Some(Reading::Marked(b'.', Value::Float(real + 0.0)))
}

/// Settles simple decimals and plain words, which are most of any file.
#[inline(always)]
pub fn quick_reading(text: &str) -> Option<Reading> {
    const POWERS: [f64; 16] =
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
    // Signs follow no pattern, so this has no branch to mispredict.
    let is_negative = text.starts_with('-');
    let (sign, digits) = (1 - 2 * i64::from(is_negative), &text.as_bytes()[usize::from(is_negative)..]);
    match digits {
        [] | [b'A'..=b'z', ..] => return Some(Reading::Text),
        [b'0', b'0'..=b'9', ..] => return None,
        [b'0'..=b'9', ..] if digits.len() <= MOST_DIGITS => {}
        [b'0'..=b'9', _, _, b'0'..=b'9', b'-', b'0'..=b'9', b'0'..=b'9', b'-', ..] => {
            return Some(Reading::Text);
        }
        [b'0'..=b'9', ..] => return long_reading(text, digits),
        _ => return None,
    }
    let (mut whole, mut mark) = (0i64, None);
    for (at, &byte) in digits.iter().enumerate() {
        match byte {
            b'0'..=b'9' => whole = whole * 10 + i64::from(byte - b'0'),
            b'.' | b',' if mark.is_none() => mark = Some(at),
            b'-' | b'/' | b':' if mark.is_none() => return Some(Reading::Text),
            _ => return None,
        }
    }
    let whole = sign * whole;
    let Some(at) = mark else { return Some(Reading::Plain(Value::Int(whole))) };
    let places = digits.len() - at - 1;
    // Both are exact, so their quotient is rounded correctly.
    let (real, whole) = (Value::Float(whole as f64 / POWERS[places]), Value::Int(whole));
    Some(match digits[at] {
        _ if places == 0 => return None,
        mark if places != 3 || at > 3 || digits[0] == b'0' => Reading::Marked(mark, real),
        b'.' => Reading::Either { point: real, comma: whole },
        _ => Reading::Either { point: whole, comma: real },
    })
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
