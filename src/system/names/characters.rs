//! Characters and their codes.

use crate::array::{Data, Value, View};
use crate::machine::{Outcome, SystemName, Use};
use crate::runtime::{Error, Result, interrupt, memory};

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕UCS",
        "Unicode",
        "The code point of each character of R, or the character of each code point.",
        &[("⎕UCS 'A⍳'", "65 9075"), ("⎕UCS 72 105", "Hi")],
        Use::Monadic(|_, array| convert(array).map(Outcome::from)),
    ),
    SystemName::new(
        "⎕A",
        "Alphabet",
        "The capital letters.",
        &[("3↑⎕A", "ABC")],
        Use::Reading(|_| Ok(run_of('A'..='Z'))),
    ),
    SystemName::new(
        "⎕a",
        "Small alphabet",
        "The small letters.",
        &[("3↑⎕a", "abc")],
        Use::Reading(|_| Ok(run_of('a'..='z'))),
    ),
    SystemName::new(
        "⎕D",
        "Digits",
        "The digits.",
        &[("⎕D", "0123456789")],
        Use::Reading(|_| Ok(run_of('0'..='9'))),
    ),
];

fn run_of(characters: std::ops::RangeInclusive<char>) -> Value {
    characters.collect::<String>().as_str().into()
}

fn convert(array: &Value) -> Result<Value> {
    fn mapped<T, U>(items: &[T], convert: impl Fn(&T) -> Result<U>) -> Result<Vec<U>> {
        let mut converted = memory::vec(items.len())?;
        for (turn, item) in items.iter().enumerate() {
            interrupt::poll_at(turn)?;
            converted.push(convert(item)?);
        }
        Ok(converted)
    }
    let character = |&code: &i64| {
        let character = u32::try_from(code).ok().and_then(char::from_u32);
        character.ok_or_else(|| {
            Error::domain(format!("no character has the code point {}", Value::Int(code).describe()))
        })
    };
    let data: Data = match array.view() {
        View::Char8(codes) => mapped(codes, |&code| Ok(i16::from(code)))?.into(),
        View::Char32(characters) => mapped(characters, |&character| Ok(character as i32))?.into(),
        _ => Data::from_chars(mapped(&array.to_integers("code points")?, character)?),
    };
    Value::new(array.shape(), data)
}
