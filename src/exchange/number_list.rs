//! Text that is only numbers, as `⎕NUMBERS` reads it.

use super::excerpt;
use super::glance::{Glance, glance};
use super::number;
use super::text::{characters, joined_lines, lines, split_lines};
use crate::array::{Data, Value};
use crate::runtime::{Error, Result, interrupt, memory};

pub fn read(mark: Option<&Value>, text: &Value) -> Result<Value> {
    let mark = match mark.map(characters).as_ref().map(Option::as_deref) {
        None => None,
        Some(Some(mark @ ("." | ","))) => Some(mark.as_bytes()[0]),
        Some(_) => {
            return Err(Error::domain("the left argument of ⎕NUMBERS is the decimal mark, '.' or ','"));
        }
    };
    if let Some(text) = characters(text) {
        return numbers(&text, mark, 1);
    }
    let (text, mut rows) = (joined_lines(text, "the argument of ⎕NUMBERS")?, Vec::new());
    for (index, line) in lines(&text).enumerate() {
        interrupt::poll_at(index)?;
        memory::reserve(&mut rows, 1)?;
        rows.push(numbers(line, mark, index + 1)?);
    }
    Value::like(&Value::zilde().enclose()?, &[rows.len()], rows)
}

fn number(word: &str, mark: u8) -> Option<Value> {
    match glance(word.as_bytes(), word.len()) {
        Glance::Whole(whole) => Some(Value::Int(whole)),
        Glance::Fraction(own, real) if own == mark => Some(Value::Float(real)),
        _ => number::parse(word, mark),
    }
}

/// `1,050` is no list, since nobody writes 50 so.
fn is_one_number(word: &str) -> bool {
    let has_padding = |part: &str| matches!(part.as_bytes(), [b'0', b'0'..=b'9', ..]);
    word.split(',').skip(1).any(has_padding)
        && [b'.', b','].iter().any(|&mark| number::parse(word, mark).is_some())
}

fn numbers(text: &str, mark: Option<u8>, first_line: usize) -> Result<Value> {
    let mut numbers = Data::default();
    for (index, line) in split_lines(text).enumerate() {
        let refuse = |word: &str, why: &str| {
            Error::domain(format!("line {} has {}, {why}", first_line + index, excerpt(word)))
        };
        for word in line.split([' ', '\t', ';']).map(|word| word.trim_end_matches(',')) {
            if mark.is_none() && is_one_number(word) {
                return Err(refuse(
                    word,
                    "which seems to be one number; give its decimal mark on the left, '.' or ','",
                ));
            }
            for part in word.split(|it| it == ',' && mark.is_none()).filter(|part| !part.is_empty()) {
                interrupt::poll_at(numbers.len())?;
                numbers.push(
                    number(part, mark.unwrap_or(b'.'))
                        .ok_or_else(|| refuse(part, "which is not a number"))?,
                )?;
            }
        }
    }
    Value::vector(numbers)
}
