//! From XML to a matrix.

use quick_xml::Reader;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};

use super::{BLANKS, Rules, Whitespace, is_name};
use crate::array::Value;
use crate::exchange::text::{line_at, text_vector, with_endings};
use crate::exchange::{damaged, excerpt};
use crate::runtime::{ErrorKind, Result, interrupt, memory};

/// A row's type is a sum of these.
const TAG: i64 = 1;
const CHILDREN: i64 = 2;
const DATA: i64 = 4;
const MARKUP: i64 = 8;
const COMMENT: i64 = 16;
const INSTRUCTION: i64 = 32;

const COLUMNS: usize = 5;

/// An element whose end has not come.
struct Open {
    row: usize,
    contents: i64,
    whitespace: Whitespace,
}

struct Builder<'a> {
    rules: &'a Rules,
    cells: Vec<Value>,
    open: Vec<Open>,
    /// The data since the last row.
    data: String,
    empty: Value,
    no_attributes: Value,
}

pub fn read(text: &str, rules: &Rules) -> Result<Value> {
    let text = with_endings(text.trim_start_matches('\u{feff}'), "\n")?;
    let empty = Value::from("");
    let no_attributes = Value::empty(&[0, 2], &empty)?;
    let mut builder =
        Builder { rules, cells: Vec::new(), open: Vec::new(), data: String::new(), empty, no_attributes };
    let mut reader = Reader::from_str(&text);
    for turn in 0.. {
        interrupt::poll_at(turn)?;
        let start = reader.buffer_position() as usize;
        let event = reader.read_event().map_err(|error| damaged(error.to_string().replace('`', "'")));
        let is_end = matches!(event, Ok(Event::Eof));
        let source = text.get(start..reader.buffer_position() as usize).unwrap_or_default();
        event.and_then(|event| builder.take(event, source)).map_err(|error| match error.kind() {
            ErrorKind::Unreadable => {
                damaged(format!("line {} is not XML: {error}", line_at(text.as_bytes(), start)))
            }
            _ => error,
        })?;
        if is_end {
            break;
        }
    }
    match builder.cells.len() / COLUMNS {
        0 => Value::empty(&[0, COLUMNS], &Value::Int(0)),
        rows => Value::new(&[rows, COLUMNS], builder.cells),
    }
}

impl Builder<'_> {
    fn take(&mut self, event: Event, source: &str) -> Result<()> {
        match event {
            Event::Start(tag) => self.start(&tag),
            Event::Empty(tag) => self.start(&tag).and_then(|()| self.end()),
            Event::End(_) => self.end(),
            Event::Text(text) => self.add_data(&text),
            Event::CData(text) => self.add_data(&text),
            Event::GeneralRef(name) => self.add_data(&self.entity(&name)?),
            Event::Comment(_) => self.markup(source, COMMENT),
            Event::Decl(_) | Event::PI(_) => self.markup(source, INSTRUCTION),
            Event::DocType(_) => self.markup(source, MARKUP),
            Event::Eof => match self.open.last() {
                Some(open) => {
                    let name = self.cells[open.row * COLUMNS + 1].as_text().unwrap_or_default();
                    Err(damaged(format!("it ends inside the element {}", excerpt(&name))))
                }
                None => self.data_row(),
            },
        }
    }

    fn entity(&self, name: &str) -> Result<String> {
        let code = BytesRef::new(name).resolve_char_ref();
        let code = code.map_err(|_| damaged(format!("{} is not the code of a character", excerpt(name))))?;
        Ok(match (code, resolve_xml_entity(name), self.rules.replacement) {
            (_, Some(text), _) => text.into(),
            (Some(character), ..) => character.into(),
            _ if !is_name(name) => return Err(damaged("an & must be written &amp;")),
            (.., Some(replacement)) => replacement.into(),
            _ => format!("\x1b{name}"),
        })
    }

    fn attribute_value(&self, source: &str) -> Result<String> {
        let source = source.replace(BLANKS, " ");
        let mut parts = source.split('&');
        let mut value = String::from(parts.next().unwrap_or_default());
        for part in parts {
            let (name, rest) = part.split_once(';').unwrap_or(("", part));
            value.extend([&self.entity(name)?, rest]);
        }
        Ok(value)
    }

    fn whitespace(&self) -> Whitespace {
        self.open.last().map_or(self.rules.whitespace, |open| open.whitespace)
    }

    fn add_data(&mut self, text: &str) -> Result<()> {
        if self.open.is_empty() && !text.trim_matches(BLANKS).is_empty() {
            return Err(damaged(format!("{} is outside every element", excerpt(text.trim()))));
        }
        self.data.push_str(text);
        Ok(())
    }

    fn take_data(&mut self) -> Result<Option<Value>> {
        let whole = std::mem::take(&mut self.data);
        let data = self.whitespace().apply(&whole);
        (!data.is_empty()).then(|| text_vector(&data)).transpose()
    }

    fn row(&mut self, [name, data, attributes]: [Value; 3], code: i64) -> Result<()> {
        if let Some(parent) = self.open.last_mut() {
            parent.contents |= if code == TAG { CHILDREN } else { code };
        }
        memory::reserve(&mut self.cells, COLUMNS)?;
        self.cells.extend([self.open.len().into(), name, data, attributes, Value::Int(code)]);
        Ok(())
    }

    /// Data beside other children has a row of its own.
    fn data_row(&mut self) -> Result<()> {
        let Some(data) = self.take_data()? else { return Ok(()) };
        self.row([self.empty.clone(), data, self.no_attributes.clone()], DATA)
    }

    fn markup(&mut self, source: &str, code: i64) -> Result<()> {
        if !self.rules.keeps_markup {
            return Ok(());
        }
        self.data_row()?;
        let inside = source.strip_suffix('>').unwrap_or(source).trim_start_matches('<');
        self.row([text_vector(inside)?, self.empty.clone(), self.no_attributes.clone()], code)
    }

    fn start(&mut self, tag: &BytesStart) -> Result<()> {
        self.data_row()?;
        let name = |text: &str| {
            if is_name(text) {
                text_vector(text)
            } else {
                Err(damaged(format!("{} is not a name", excerpt(text))))
            }
        };
        let (mut pairs, mut whitespace) = (Vec::new(), self.whitespace());
        for attribute in tag.attributes() {
            interrupt::poll_at(pairs.len() / 2)?;
            let attribute = attribute.map_err(|error| damaged(error.to_string().replace('`', "'")))?;
            let value = self.attribute_value(&attribute.value)?;
            whitespace = self.rules.whitespace_for(attribute.key.0, &value).unwrap_or(whitespace);
            pairs.extend([name(attribute.key.0)?, text_vector(&value)?]);
        }
        let attributes = if pairs.is_empty() {
            self.no_attributes.clone()
        } else {
            Value::new(&[pairs.len() / 2, 2], pairs)?
        };
        self.row([name(tag.name().0)?, self.empty.clone(), attributes], TAG)?;
        self.open.push(Open { row: self.cells.len() / COLUMNS - 1, contents: 0, whitespace });
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        let has_children = self.open.last().is_some_and(|open| open.contents != 0);
        let data = if has_children { self.data_row().map(|()| None)? } else { self.take_data()? };
        let Some(Open { row, contents, .. }) = self.open.pop() else { return Ok(()) };
        self.cells[row * COLUMNS + 4] = Value::Int(TAG | contents | if data.is_some() { DATA } else { 0 });
        if let Some(data) = data {
            self.cells[row * COLUMNS + 2] = data;
        }
        Ok(())
    }
}
