//! Numeric constants: real, scaled, complex and polar.

use crate::array::{Complex, Value};

const MALFORMED: &str = "this is not a well-formed number";

/// The value of one constant, such as `¯1.5E3`, `3J4` or `1D90`, or why it has none.
pub fn number(text: &str) -> Result<Value, &'static str> {
    let Some(at) = text.find(['J', 'j', 'D', 'd', 'R', 'r']) else { return real(text) };
    let (first, second) = (real(&text[..at])?, real(&text[at + 1..])?);
    let (Some(x), Some(y)) = (first.as_float(), second.as_float()) else { return Err(MALFORMED) };
    if y == 0.0 {
        return Ok(first);
    }
    Ok(Value::from(match text.as_bytes()[at].to_ascii_uppercase() {
        b'J' => Complex::new(x, y),
        b'R' => Complex::from_polar(x, y),
        _ => x * at_degrees(y),
    }))
}

/// Exact on the axes, where going through radians would leave a residue.
fn at_degrees(angle: f64) -> Complex {
    match angle.rem_euclid(360.0) {
        0.0 => Complex::ONE,
        90.0 => Complex::I,
        180.0 => -Complex::ONE,
        270.0 => -Complex::I,
        other => Complex::cis(other.to_radians()),
    }
}

fn real(text: &str) -> Result<Value, &'static str> {
    if !text.chars().all(|character| character.is_ascii_digit() || "¯.Ee".contains(character)) {
        return Err(MALFORMED);
    }
    let plain = text.replace('¯', "-");
    if let Ok(whole) = plain.parse() {
        return Ok(Value::Int(whole));
    }
    match plain.parse::<f64>() {
        Ok(real) if real.fract() == 0.0 && real.abs() < 2f64.powi(53) => Ok(Value::Int(real as i64)),
        Ok(real) if real.is_finite() => Ok(Value::Float(real)),
        Ok(_) => Err("this number is larger than 1.797693134862316E308"),
        Err(_) => Err(MALFORMED),
    }
}
