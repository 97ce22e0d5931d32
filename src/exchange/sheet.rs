//! An array that is being written, seen as rows of cells.

use super::number::spell;
use super::options::Options;
use super::text::{Text, characters};
use crate::array::Value;
use crate::format;
use crate::runtime::{Error, Result, Settings, interrupt};

pub enum Cell {
    /// `⍬`
    Missing,
    /// A real number, and its spelling.
    Number(#[cfg_attr(not(feature = "xlsx"), expect(dead_code))] Value, String),
    Text(String),
}

enum Arrangement {
    /// An item to a cell.
    Items,
    /// A row of characters to a cell.
    Lines { length: usize },
    /// An item to a column.
    Columns,
}

pub struct Sheet<'a> {
    settings: &'a Settings,
    array: Value,
    arrangement: Arrangement,
    header: Option<Value>,
    /// With the header.
    pub rows: usize,
    pub width: usize,
}

fn row_of_characters(array: &Value, row: usize, length: usize) -> Cell {
    let line: String = (row * length..(row + 1) * length).filter_map(|at| array.item(at).as_char()).collect();
    Cell::Text(if array.rank() == 2 { line.trim_end_matches(' ').into() } else { line })
}

impl<'a> Sheet<'a> {
    pub const OPTIONS: [&'static str; 2] = ["header", "columns"];

    pub fn new(settings: &'a Settings, array: &Value, options: &Options) -> Result<Sheet<'a>> {
        if array.rank() > 2 {
            return Err(Error::rank(format!("a table has at most two axes, unlike {}", array.describe())));
        }
        let length = array.shape().last().copied().unwrap_or(1);
        let rows = if array.rank() == 2 { array.shape()[0] } else { 1 };
        let (arrangement, rows, width) = if options.flag("columns")?.unwrap_or(false) {
            (Arrangement::Columns, column_length(array)?, length)
        } else if array.kind().is_character() {
            (Arrangement::Lines { length }, rows, 1)
        } else {
            (Arrangement::Items, if length == 0 { 0 } else { rows }, length)
        };
        let header = match options.get("header") {
            Some(name) if name.kind().is_character() && name.rank() == 1 && width == 1 => {
                Some(Value::vector(vec![name.clone()])?)
            }
            Some(names) if names.rank() != 1 || names.len() != width && !array.is_empty() => {
                return Err(Error::length(format!(
                    "the header must name {width} columns, but is {}",
                    names.describe()
                )));
            }
            names => names.cloned(),
        };
        let (rows, width) = (rows + usize::from(header.is_some()), header.as_ref().map_or(width, Value::len));
        Ok(Sheet { settings, array: array.clone(), arrangement, header, rows, width })
    }

    pub fn has_header(&self) -> bool {
        self.header.is_some()
    }

    pub fn is_prose(&self) -> bool {
        matches!(self.arrangement, Arrangement::Lines { .. }) && self.header.is_none()
    }

    pub fn cell(&self, row: usize, column: usize) -> Result<Cell> {
        interrupt::poll_at(row.wrapping_mul(self.width).wrapping_add(column))?;
        let item = match (&self.header, row.checked_sub(self.has_header().into()), &self.arrangement) {
            (Some(header), None, _) => header.item(column),
            (_, row, _) if self.array.is_empty() && (row.is_none() || column > 0 || self.has_header()) => {
                return Ok(Cell::Missing);
            }
            (_, row, Arrangement::Items) => self.array.item(row.unwrap_or(0) * self.width + column),
            (_, row, &Arrangement::Lines { length }) => {
                return Ok(row_of_characters(&self.array, row.unwrap_or(0), length));
            }
            (_, row, Arrangement::Columns) => match (self.array.item(column), row.unwrap_or(0)) {
                (matrix, row) if matrix.rank() == 2 => {
                    return Ok(row_of_characters(&matrix, row, matrix.shape()[1]));
                }
                (vector, row) => vector.item(row),
            },
        };
        cell(self.settings, item)
    }
}

fn column_length(columns: &Value) -> Result<usize> {
    let length = |column: &Value| match *column.shape() {
        [length] => Some(length),
        [length, _] if column.kind().is_character() => Some(length),
        _ => None,
    };
    let first = length(&columns.first()).filter(|_| columns.rank() == 1);
    first.filter(|_| columns.items().all(|column| length(&column) == first)).ok_or_else(|| {
        Error::length("the columns must be vectors of one length, or character matrices with that many rows")
    })
}

pub fn cell(settings: &Settings, item: Value) -> Result<Cell> {
    Ok(match (spell(&item), characters(&item)) {
        (Some(spelling), _) if item.as_float().is_some() => Cell::Number(item, spelling),
        (Some(text), _) | (_, Some(text)) => Cell::Text(text),
        _ if item.is_empty() || item == Value::NULL => Cell::Missing,
        _ if item.refers() => return Err(Error::domain("a table that is written cannot hold an object")),
        _ => Cell::Text(formatted(settings, &item)?),
    })
}

/// The lines of `⍕`, with low minus signs.
pub fn formatted(settings: &Settings, array: &Value) -> Result<String> {
    let (mut text, mut separator) = (Text::default(), "");
    let mut push_line = |line: &str| {
        for (index, part) in line.split('¯').enumerate() {
            let is_sign = part.starts_with(|next: char| next.is_ascii_digit() || next == '.');
            let before = if index == 0 {
                std::mem::replace(&mut separator, "\n")
            } else if is_sign {
                "-"
            } else {
                "¯"
            };
            text.push_all(&[before, part])?;
        }
        Ok(())
    };
    match characters(array) {
        Some(characters) => super::text::split_lines(&characters).try_for_each(push_line)?,
        None => format::display(settings, array, None, &mut push_line)?,
    }
    Ok(text.into_string())
}
