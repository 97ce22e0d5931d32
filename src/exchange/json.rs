//! JSON. An array is a vector, an object is a matrix of names and values, and `true`, `false` and
//! `null` are those words enclosed.

use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::text::{Text, characters, lines, text_vector};
use super::{damaged, number};
use crate::array::{Data, Reference, Value};
use crate::runtime::{Error, Result, interrupt};

const WORDS: [&str; 3] = ["true", "false", "null"];

/// Builds values as they are parsed, with no tree in between.
#[derive(Clone, Copy)]
struct Builder<'a> {
    /// An error of our own, which serde can only carry as text.
    failure: &'a Cell<Option<Error>>,
    items: &'a Cell<usize>,
}

impl Builder<'_> {
    fn checked<T, E: de::Error>(self, outcome: Result<T>) -> std::result::Result<T, E> {
        self.items.set(self.items.get() + 1);
        interrupt::poll_at(self.items.get()).and(outcome).map_err(|error| {
            self.failure.set(Some(error));
            E::custom("stopped")
        })
    }
}

impl<'de> DeserializeSeed<'de> for Builder<'_> {
    type Value = Value;

    fn deserialize<D: de::Deserializer<'de>>(self, source: D) -> std::result::Result<Value, D::Error> {
        source.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Builder<'_> {
    type Value = Value;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a JSON value")
    }

    fn visit_bool<E: de::Error>(self, truth: bool) -> std::result::Result<Value, E> {
        self.checked(Value::from(if truth { "true" } else { "false" }).enclose())
    }

    fn visit_unit<E: de::Error>(self) -> std::result::Result<Value, E> {
        self.checked(Value::from("null").enclose())
    }

    fn visit_i64<E>(self, whole: i64) -> std::result::Result<Value, E> {
        Ok(Value::Int(whole))
    }

    fn visit_u64<E>(self, whole: u64) -> std::result::Result<Value, E> {
        // One that needs all 64 bits is an identifier, which a float would spoil.
        Ok(whole.try_into().map_or_else(|_| whole.to_string().as_str().into(), Value::Int))
    }

    fn visit_f64<E>(self, real: f64) -> std::result::Result<Value, E> {
        Ok(number::from_float(real))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> std::result::Result<Value, E> {
        self.checked(text_vector(text))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut source: A) -> std::result::Result<Value, A::Error> {
        let mut items = Data::default();
        while let Some(item) = source.next_element_seed(self)? {
            self.checked::<_, A::Error>(items.push(item))?;
        }
        self.checked(Value::vector(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut source: A) -> std::result::Result<Value, A::Error> {
        let mut items = Data::default();
        while let Some((name, value)) = source.next_entry_seed(self, self)? {
            self.checked::<_, A::Error>(items.push(name).and_then(|()| items.push(value)))?;
        }
        self.checked(match items.len() / 2 {
            0 => Value::empty(&[0, 2], &"".into()),
            rows => Value::new(&[rows, 2], items),
        })
    }
}

fn read_from(text: &str, first_line: usize) -> Result<Value> {
    let (failure, items) = (Cell::new(None), Cell::new(0));
    let mut source = serde_json::Deserializer::from_str(text);
    let value = Builder { failure: &failure, items: &items }.deserialize(&mut source);
    value.and_then(|value| source.end().map(|()| value)).map_err(|error| {
        failure.take().unwrap_or_else(|| {
            let message = error.to_string();
            let reason = match message.split(" at line ").next().unwrap_or_default() {
                "recursion limit exceeded" => "it is nested more than 127 deep",
                "trailing characters" => {
                    "more follows the value; a file with one on each line has the format 'jsonl'"
                }
                reason => &reason.replace("EOF while parsing", "it ends inside").replace('`', "'"),
            };
            let line = first_line + error.line().saturating_sub(1);
            damaged(format!("line {line}, column {} is not JSON: {reason}", error.column()))
        })
    })
}

pub fn read(text: &str) -> Result<Value> {
    read_from(text.trim_start_matches('\u{feff}'), 1)
}

/// A vector with the value on each line.
pub fn read_lines(text: &str) -> Result<Value> {
    let mut items = Data::default();
    for (index, line) in lines(text).enumerate().filter(|(_, line)| !line.trim().is_empty()) {
        interrupt::poll_at(items.len())?;
        items.push(read_from(line, index + 1)?)?;
    }
    Value::vector(items)
}

pub fn write(value: &Value, is_compact: bool) -> Result<String> {
    let mut writer = Writer { text: Text::default(), is_compact, depth: 0 };
    writer.value(value)?;
    Ok(writer.text.into_string())
}

pub fn write_lines(values: &Value) -> Result<String> {
    let mut writer = Writer { text: Text::default(), is_compact: true, depth: 0 };
    let Some((&count, shape)) = values.shape().split_first() else { return Ok(write(values, true)? + "\n") };
    for index in 0..count {
        writer.cell(values, shape, index)?;
        writer.text.push("\n")?;
    }
    Ok(writer.text.into_string())
}

struct Writer {
    text: Text,
    is_compact: bool,
    depth: usize,
}

/// A matrix of two columns, whose first has only texts that all differ.
fn is_object(value: &Value) -> bool {
    let mut names = foldhash::HashSet::default();
    matches!(value.shape(), [_, 2])
        && value.depth() > 1
        && value.items().step_by(2).all(|name| characters(&name).is_some_and(|name| names.insert(name)))
}

impl Writer {
    fn value(&mut self, value: &Value) -> Result<()> {
        if let Some(text) = characters(value) {
            return self.string(&text);
        }
        match (value, number::spell(value)) {
            (Value::Complex(_), _) => {
                Err(Error::domain(format!("JSON has no number like {}", value.describe())))
            }
            (Value::Reference(Reference::NULL), _) => self.text.push("null"),
            (_, Some(spelling)) => self.text.push(&spelling),
            (Value::Array(_), _) if value.package_bytes().is_none() => self.array(value),
            _ => Err(Error::domain(format!("JSON has nothing like {}", value.describe()))),
        }
    }

    fn array(&mut self, array: &Value) -> Result<()> {
        if array.rank() == 0 {
            return match characters(&array.first()).filter(|word| WORDS.contains(&word.as_str())) {
                Some(word) => self.text.push(&word),
                None => self.value(&array.first()),
            };
        }
        if !is_object(array) {
            return self.cell(array, array.shape(), 0);
        }
        self.list(["{", "}"], array.len() / 2, &mut |writer, row| {
            writer.value(&array.item(2 * row))?;
            writer.text.push(if writer.is_compact { ":" } else { ": " })?;
            writer.value(&array.item(2 * row + 1))
        })
    }

    /// One of the cells of this shape that an array is made of.
    fn cell(&mut self, array: &Value, shape: &[usize], index: usize) -> Result<()> {
        match *shape {
            [] => self.value(&array.item(index)),
            [length] if array.kind().is_character() => {
                let row = (index * length..(index + 1) * length).filter_map(|at| array.item(at).as_char());
                self.string(&row.collect::<String>())
            }
            [length, ref rest @ ..] => {
                self.list(["[", "]"], length, &mut |writer, at| writer.cell(array, rest, index * length + at))
            }
        }
    }

    fn list(
        &mut self,
        [open, close]: [&str; 2],
        count: usize,
        item: &mut dyn FnMut(&mut Writer, usize) -> Result<()>,
    ) -> Result<()> {
        /// An array may have 64 axes at each level, so its own limit on depth is not enough.
        const DEEPEST: usize = 1000;
        if self.depth == DEEPEST {
            return Err(Error::domain(format!("the JSON would be nested more than {DEEPEST} deep")));
        }
        self.text.push(open)?;
        self.depth += 1;
        for index in 0..count {
            self.text.push(if index == 0 { "" } else { "," })?;
            self.new_line()?;
            item(self, index)?;
        }
        self.depth -= 1;
        if count > 0 {
            self.new_line()?;
        }
        self.text.push(close)
    }

    fn new_line(&mut self) -> Result<()> {
        if self.is_compact { Ok(()) } else { self.text.push_all(&["\n", &"  ".repeat(self.depth)]) }
    }

    fn string(&mut self, text: &str) -> Result<()> {
        self.text.push(&serde_json::Value::from(text).to_string())
    }
}
