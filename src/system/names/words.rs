//! Cutting text into words, and reading numbers from them.

use super::arguments::{Text, line_text};
use crate::array::{Data, Kind, Value, item_count};
use crate::machine::{Outcome, SystemName, Use};
use crate::runtime::{Error, Result, interrupt, memory};
use crate::syntax::number;

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕BOX",
        "Box",
        "Cuts a vector into the rows of a matrix, or joins the rows of a matrix. L is the separator, and perhaps the fill. Each is otherwise a blank or 0.",
        &[("'/.' ⎕BOX 'ONE/THREE'", "ONE..\nTHREE"), ("⎕BOX 2 3⍴'A  BC '", "A BC")],
        Use::Ambivalent(|_, marks, array| box_or_join(marks, array).map(Outcome::from)),
    ),
    SystemName::new(
        "⎕DBR",
        "Delimited blank removal",
        "R without the blanks at its ends and around each character of L. If L has a blank, or there is no L, other runs of blanks become one.",
        &[("⎕DBR '  A   B '", "A B"), ("',' ⎕DBR 'A  B , C'", "A  B,C")],
        Use::Ambivalent(|_, delimiters, text| remove_blanks(delimiters, text).map(Outcome::from)),
    ),
    SystemName::new(
        "⎕FI",
        "Fix input",
        "The number that each word of R spells, or 0 if it spells none.",
        &[("⎕FI '12 X ¯1E2'", "12 0 ¯100")],
        Use::Monadic(|_, text| read(text, "the argument of ⎕FI", |number| number.unwrap_or(Value::Int(0)))),
    ),
    SystemName::new(
        "⎕VI",
        "Verify input",
        "1 for each word of R that spells a number, and 0 for the others.",
        &[("⎕VI '12 X ¯1E2'", "1 0 1")],
        Use::Monadic(|_, text| read(text, "the argument of ⎕VI", |number| number.is_some().into())),
    ),
];

fn read(text: &Value, role: &str, answer: fn(Option<Value>) -> Value) -> Result<Outcome> {
    let mut answers = Data::with_capacity(Kind::I8, 0)?;
    for word in line_text(text, role)?.split_whitespace() {
        interrupt::poll_at(answers.len())?;
        answers.push(answer(number(word).ok()))?;
    }
    Value::vector(answers).map(Outcome::from)
}

fn remove_blanks(delimiters: Option<&Value>, text: &Value) -> Result<Value> {
    let delimiters = delimiters.map_or(Ok(" ".into()), |it| line_text(it, "the left argument of ⎕DBR"))?;
    let delimiters: foldhash::HashSet<char> = delimiters.chars().collect();
    let (text, mut kept) = (line_text(text, "the right argument of ⎕DBR")?, Text::default());
    let is_delimiter = |character: char| delimiters.contains(&character);
    let (mut blanks, mut previous) = (0, "");
    for (turn, word) in text.trim_matches(' ').split(' ').enumerate() {
        interrupt::poll_at(turn)?;
        if !word.is_empty() {
            let is_dropped = previous.ends_with(is_delimiter) || word.starts_with(is_delimiter);
            let count = if is_dropped {
                0
            } else if is_delimiter(' ') {
                blanks.min(1)
            } else {
                blanks
            };
            kept.push(&" ".repeat(count))?;
            kept.push(word)?;
            (blanks, previous) = (0, word);
        }
        blanks += 1;
    }
    kept.into_vector()
}

fn box_or_join(marks: Option<&Value>, array: &Value) -> Result<Value> {
    if let Some(nested) = marks.into_iter().chain([array]).find(|argument| argument.depth() > 1) {
        return Err(Error::domain(format!("⎕BOX takes simple arrays, not {}", nested.describe())));
    }
    let usual = array.prototype()?;
    let (separator, fill) = match marks {
        None => (usual.clone(), usual.clone()),
        Some(marks) if marks.len() == 1 => (marks.item(0), usual.clone()),
        Some(marks) if marks.shape() == [2] => (marks.item(0), marks.item(1)),
        Some(marks) => {
            return Err(Error::length(format!("⎕BOX takes one or two marks, not {}", marks.describe())));
        }
    };
    match *array.shape() {
        [] | [_] => cut(array, &separator, &fill),
        [rows, width] => join(array, [rows, width], &separator, &fill),
        _ => Err(Error::rank(format!("⎕BOX takes a vector or matrix, not {}", array.describe()))),
    }
}

fn cut(vector: &Value, separator: &Value, fill: &Value) -> Result<Value> {
    let (mut rows, mut start) = (Vec::new(), 0);
    for end in 0..=vector.len() {
        interrupt::poll_at(end)?;
        // A separator at the end closes the last row, and opens no other.
        if if end == vector.len() { start < end } else { vector.item(end) == *separator } {
            memory::reserve(&mut rows, 1)?;
            rows.push(start..end);
            start = end + 1;
        }
    }
    let shape = [rows.len(), rows.iter().map(ExactSizeIterator::len).max().unwrap_or(0)];
    let mut data = Data::with_capacity(vector.kind(), item_count(&shape)?)?;
    for (turn, row) in rows.into_iter().enumerate() {
        interrupt::poll_at(turn)?;
        let padding = shape[1] - row.len();
        append(&mut data, vector, row)?;
        data.push_copies(fill, padding)?;
    }
    Value::like(vector, &shape, data)
}

fn join(matrix: &Value, [rows, width]: [usize; 2], separator: &Value, fill: &Value) -> Result<Value> {
    let mut data = Data::with_capacity(matrix.kind(), matrix.len().saturating_add(rows))?;
    for row in 0..rows {
        interrupt::poll_at(row)?;
        let start = row * width;
        let end = (start..start + width).rfind(|&at| matrix.item(at) != *fill).map_or(start, |last| last + 1);
        data.push_copies(separator, row.min(1))?;
        append(&mut data, matrix, start..end)?;
    }
    Value::like(matrix, &[data.len()], data)
}

fn append(data: &mut Data, source: &Value, mut range: std::ops::Range<usize>) -> Result<()> {
    range.try_for_each(|at| data.push(source.item(at)))
}
