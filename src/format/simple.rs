//! The layout of simple arrays, produced a row at a time.

use super::number::{NumberColumn, Numeral, Style};
use crate::array::{Data, Kind, Shape, Value, View};
use crate::runtime::{Result, Settings, interrupt, memory};

/// APLX's `⎕CS` switch for one width in every column.
const ONE_WIDTH_SWITCH: u8 = 4;

/// Where the text of a row goes.
pub trait Sink {
    /// A number, which is never split between lines, after some blanks.
    fn word(&mut self, gap: usize, text: &[u8]) -> Result<()>;

    fn character(&mut self, gap: usize, character: char) -> Result<()>;
}

enum Columns {
    /// One row, in which each item takes the room it needs.
    Free,
    Shared(NumberColumn),
    Each(Vec<NumberColumn>),
}

/// A simple array that is not empty, with its columns measured.
pub struct Table<'a> {
    settings: &'a Settings,
    style: Style,
    items: View<'a>,
    row_length: usize,
    columns: Columns,
    /// The widest reference in each column, if there are any.
    label_widths: Vec<usize>,
}

impl<'a> Table<'a> {
    pub fn new(settings: &'a Settings, style: Style, array: &'a Value) -> Result<Table<'a>> {
        let (items, row_length) = (array.view(), array.shape().last().copied().unwrap_or(1));
        let wants_one_width = style.rules.one_column_width || settings.compatibility & ONE_WIDTH_SWITCH != 0;
        let columns = if wants_one_width && array.rank() > 1 && items.kind().is_numeric() {
            Columns::Shared(measure(style, items, 1)?[0])
        } else if items.len() == row_length || items.kind().is_character() {
            Columns::Free
        } else {
            Columns::Each(measure(style, items, row_length)?)
        };
        let mut label_widths = Vec::new();
        if let (View::Nested(items), Columns::Each(_)) = (items, &columns) {
            label_widths = memory::filled(0, row_length)?;
            for (item, column) in items.iter().zip((0..row_length).cycle()) {
                let width = item.as_reference().map_or(0, |it| it.label(settings).chars().count());
                label_widths[column] = label_widths[column].max(width);
            }
        }
        Ok(Table { settings, style, items, row_length, columns, label_widths })
    }

    pub fn rows(&self) -> usize {
        self.items.len() / self.row_length
    }

    pub fn write_row(&self, row: usize, sink: &mut impl Sink) -> Result<()> {
        let mut previous_is_numeric = None;
        for (at, position) in (row * self.row_length..(row + 1) * self.row_length).enumerate() {
            interrupt::poll_at(position)?;
            let item = self.items.item(position);
            let column = match &self.columns {
                Columns::Free => None,
                Columns::Shared(column) => Some(column),
                Columns::Each(columns) => Some(&columns[at]),
            };
            let label_width = self.label_widths.get(at).copied().unwrap_or(0);
            let is_numeric =
                label_width > 0 || column.map_or(item.as_char().is_none(), NumberColumn::has_numbers);
            let gap = usize::from(match previous_is_numeric.replace(is_numeric) {
                Some(previous) => previous || (is_numeric && self.style.rules.blank_before_numbers),
                None => matches!(self.columns, Columns::Shared(_)),
            });
            let padded = |length: usize| {
                gap + column.map_or(0, NumberColumn::width).max(label_width).saturating_sub(length)
            };
            match (&item, column) {
                (&Value::Char(character), _) => sink.character(padded(1), character)?,
                (Value::Reference(reference), _) => {
                    let label = reference.label(self.settings);
                    write_label(sink, padded(label.chars().count()), label)?;
                }
                (_, Some(column)) => sink.word(
                    gap + label_width.saturating_sub(column.width()),
                    &column.spell(self.style, &item),
                )?,
                (_, None) => {
                    let mut numeral = Numeral::new();
                    self.style.spell(&item, &mut numeral);
                    sink.word(gap, &numeral)?;
                }
            }
        }
        Ok(())
    }
}

fn write_label(sink: &mut impl Sink, mut gap: usize, label: &str) -> Result<()> {
    if label.bytes().all(|byte| byte == b' ' || byte.is_ascii_graphic()) {
        return sink.word(gap, label.as_bytes());
    }
    label.chars().try_for_each(|character| sink.character(std::mem::take(&mut gap), character))
}

fn measure(style: Style, items: View<'_>, count: usize) -> Result<Vec<NumberColumn>> {
    let mut columns = memory::filled(NumberColumn::default(), count)?;
    let all_in_full = items.kind() <= Kind::I32 && style.rules.whole_up_to >= 1 << 31;
    for (position, column) in (0..items.len()).zip((0..count).cycle()) {
        interrupt::poll_at(position)?;
        match items.item(position) {
            Value::Int(number) if all_in_full => columns[column].include_whole(number),
            item => columns[column].include(style, &item),
        }
    }
    Ok(columns)
}

/// The empty lines above a row of an array: one between planes, two between blocks, and so on.
pub fn lines_before(shape: &[usize], row: usize) -> usize {
    let [_, inner @ .., _] = shape else { return 0 };
    let rows_in_each = inner.iter().rev().scan(1, |rows, &length| {
        *rows *= length;
        Some(*rows)
    });
    if row == 0 { 0 } else { rows_in_each.take_while(|&rows| row.is_multiple_of(rows)).count() }
}

/// Text as the items of an array.
struct Characters(Data);

impl Characters {
    fn blanks(&mut self, count: usize) -> Result<()> {
        if count == 0 { Ok(()) } else { self.0.push_copies(&Value::Char(' '), count) }
    }
}

impl Sink for Characters {
    #[inline]
    fn word(&mut self, gap: usize, text: &[u8]) -> Result<()> {
        if let Data::Char8(codes) = &mut self.0 {
            memory::reserve(codes, gap + text.len())?;
            codes.resize(codes.len() + gap, b' ');
            codes.extend_from_slice(text);
            return Ok(());
        }
        self.blanks(gap)?;
        self.0.extend_from(View::Char8(text), 0..text.len())
    }

    fn character(&mut self, gap: usize, character: char) -> Result<()> {
        self.blanks(gap)?;
        self.0.push(Value::Char(character))
    }
}

/// Monadic `⍕` of a simple array: only the last axis changes.
pub fn format(settings: &Settings, style: Style, array: &Value) -> Result<Value> {
    if array.kind().is_character() {
        return Ok(array.clone());
    }
    let mut shape = Shape::from_slice(array.shape());
    let length = shape.pop().unwrap_or(1);
    if array.is_empty() {
        let shared_blank = usize::from(style.rules.one_column_width);
        shape.push(length.saturating_mul(2).saturating_sub(1 - shared_blank));
        return Value::empty(&shape, &Value::Char(' '));
    }
    let table = Table::new(settings, style, array)?;
    let mut text = Characters(Data::with_capacity(Kind::Char8, array.len().max(8))?);
    (0..table.rows()).try_for_each(|row| table.write_row(row, &mut text))?;
    shape.push(text.0.len() / table.rows());
    Ok(Value::flat(&shape, text.0))
}
