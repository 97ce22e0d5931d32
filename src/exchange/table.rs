//! A table that is being read, held as typed columns.

use super::damaged;
use super::options::Options;
use super::vocabulary::{Vocabulary, Word};
use crate::array::{Data, Kind, Value, View, item_count};
use crate::runtime::{Error, Result, interrupt, memory};

/// What is wanted of a table, whatever its file's format.
#[derive(Clone, Copy, Default)]
pub struct Layout {
    /// The lines above the table, if the user has said.
    #[cfg_attr(not(feature = "xlsx"), expect(dead_code))]
    pub skip: Option<usize>,
    pub has_header: bool,
    /// A row may be longer than the header.
    pub is_ragged: bool,
    pub is_by_columns: bool,
    /// By columns, one of text alone is a character matrix.
    pub mixes_text: bool,
}

impl Layout {
    pub const OPTIONS: [&str; 5] = ["skip", "header", "ragged", "columns", "invert"];

    pub fn of(options: &Options) -> Result<Layout> {
        let invert = options.count("invert")?.unwrap_or(0);
        if invert > 2 {
            return Err(Error::domain("the option 'invert' must be 0, 1 or 2"));
        }
        Ok(Layout {
            skip: options.count("skip")?,
            has_header: options.flag("header")?.unwrap_or(false),
            is_ragged: options.flag("ragged")?.unwrap_or(false),
            is_by_columns: options.flag("columns")?.unwrap_or(invert > 0),
            mixes_text: invert == 1,
        })
    }
}

#[derive(Default)]
pub struct Column {
    items: Data,
    vocabulary: Vocabulary,
    /// How many items to make room for, once that is known.
    expected: usize,
}

impl Column {
    #[inline]
    pub fn push(&mut self, item: Value) -> Result<()> {
        match item {
            Value::Int(whole) => self.push_whole(whole),
            Value::Float(real) => self.push_real(real),
            other => self.push_nested(other),
        }
    }

    #[inline(always)]
    pub fn push_whole(&mut self, whole: i64) -> Result<()> {
        #[inline(always)]
        fn fits<T>(items: &mut Vec<T>, item: Option<T>) -> bool {
            item.filter(|_| items.len() < items.capacity()).map(|item| items.push(item)).is_some()
        }
        let is_done = match &mut self.items {
            Data::Bits(bits) if whole >> 1 == 0 => {
                bits.push(whole == 1);
                true
            }
            Data::I8(items) => fits(items, whole.try_into().ok()),
            Data::I16(items) => fits(items, whole.try_into().ok()),
            Data::I32(items) => fits(items, whole.try_into().ok()),
            Data::I64(items) => fits(items, Some(whole)),
            Data::Float(items) => fits(items, Some(whole as f64)),
            _ => false,
        };
        if is_done { Ok(()) } else { self.push_nested(Value::Int(whole)) }
    }

    #[inline(always)]
    pub fn push_real(&mut self, real: f64) -> Result<()> {
        match &mut self.items {
            Data::Float(items) if items.len() < items.capacity() => items.push(real),
            _ => self.push_nested(Value::Float(real))?,
        }
        Ok(())
    }

    #[inline(always)]
    fn push_nested(&mut self, item: Value) -> Result<()> {
        match &mut self.items {
            Data::Nested(items) if items.len() < items.capacity() => items.push(item),
            _ => self.push_widening(item)?,
        }
        Ok(())
    }

    /// Doubling would leave room to spare, and copies behind.
    #[inline(never)]
    fn push_widening(&mut self, item: Value) -> Result<()> {
        self.items.push(item)?;
        self.items.reserve(self.expected.saturating_sub(self.items.len()))
    }

    pub fn push_text(&mut self, text: &str) -> Result<()> {
        let value = self.vocabulary.value(text)?;
        self.push_nested(value)
    }

    #[inline(always)]
    pub fn push_word(&mut self, word: Word) -> Result<()> {
        let value = self.vocabulary.word(word)?;
        self.push_nested(value)
    }
}

pub struct Table {
    layout: Layout,
    header: Option<Vec<Value>>,
    columns: Vec<Column>,
    rows: usize,
    /// How many rows the file seems to have.
    expected_rows: usize,
    /// Cells since memory and the interrupt were last looked at.
    unchecked: usize,
    empty: Value,
}

impl Table {
    pub fn new(layout: Layout, expected_rows: usize) -> Table {
        Table {
            layout,
            header: None,
            columns: Vec::new(),
            rows: 0,
            expected_rows,
            unchecked: 0,
            empty: "".into(),
        }
    }

    pub fn width(&self) -> usize {
        self.columns.len()
    }

    pub fn wants_header(&self) -> bool {
        self.layout.has_header && self.header.is_none()
    }

    pub fn set_header(&mut self, names: Vec<Value>) -> Result<()> {
        self.widen(names.len())?;
        self.header = Some(names);
        Ok(())
    }

    fn widen(&mut self, width: usize) -> Result<()> {
        let extra = width.saturating_sub(self.width());
        memory::check(width.saturating_mul(self.rows).saturating_mul(size_of::<Value>()))?;
        memory::reserve(&mut self.columns, extra)?;
        for _ in 0..extra {
            let mut column = Column::default();
            // Even no copies would make it a nested column.
            if self.rows > 0 {
                column.items.push_copies(&self.empty, self.rows)?;
            }
            self.columns.push(column);
        }
        Ok(())
    }

    /// Makes room for a row of this width, which is on this line.
    #[inline]
    pub fn start_row(&mut self, width: usize, line: usize) -> Result<()> {
        if width <= self.width() {
            return Ok(());
        }
        if self.header.is_some() && !self.layout.is_ragged {
            return Err(damaged(format!(
                "line {line} has {width} fields and the header has {}, so a separator may lack quotes; ('ragged' 1) keeps such rows",
                self.width()
            )));
        }
        self.widen(width)
    }

    #[inline]
    pub fn column(&mut self, index: usize) -> &mut Column {
        &mut self.columns[index]
    }

    /// Fills the columns that the rows did not reach with empty text.
    pub fn end_rows(&mut self, count: usize) -> Result<()> {
        /// By this row most columns have their final type.
        const SETTLED: usize = 1000;
        let is_settling = (self.rows..self.rows + count).contains(&SETTLED);
        self.rows += count;
        for column in self.columns.iter_mut().filter(|column| column.items.len() < self.rows) {
            column.items.push_copies(&self.empty, self.rows - column.items.len())?;
        }
        self.unchecked += count * self.columns.len();
        if self.unchecked > 1 << 14 {
            self.unchecked = 0;
            interrupt::poll()?;
            memory::check(self.columns.iter().map(|column| column.items.capacity_bytes()).sum())?;
        }
        let most = self.expected_rows.saturating_mul(self.width() * size_of::<Value>());
        if is_settling && most < memory::limit().saturating_sub(memory::used()) / 2 {
            self.columns.iter_mut().for_each(|column| column.expected = self.expected_rows);
        }
        Ok(())
    }

    /// A matrix or a vector of columns, paired with the header if one was asked for.
    pub fn finish(self, is_kept: impl Fn(usize) -> bool) -> Result<Value> {
        let Table { layout, header, columns, rows, empty, .. } = self;
        let kept: Vec<usize> = (0..columns.len()).filter(|&column| is_kept(column)).collect();
        let columns = columns.into_iter().enumerate().filter(|(index, _)| is_kept(*index));
        let columns = columns.map(|(_, column)| Value::vector(column.items)).collect::<Result<Vec<_>>>()?;
        let data = match layout {
            Layout { is_by_columns: false, .. } => matrix(&columns, rows)?,
            Layout { mixes_text: false, .. } => Value::vector(columns)?,
            _ => Value::vector(columns.into_iter().map(mixed).collect::<Result<Vec<_>>>()?)?,
        };
        if !layout.has_header {
            return Ok(data);
        }
        let header = header.unwrap_or_default();
        let names: Vec<Value> =
            kept.iter().map(|&column| header.get(column).unwrap_or(&empty).clone()).collect();
        Value::vector(vec![data, Value::vector(names)?])
    }
}

fn matrix(columns: &[Value], rows: usize) -> Result<Value> {
    let shape = [rows, columns.len()];
    let kind = columns.iter().map(Value::kind).reduce(Kind::join).unwrap_or(Kind::Bits);
    let mut items = Data::with_capacity(kind, item_count(&shape)?)?;
    for row in 0..rows {
        interrupt::poll_at(row)?;
        columns.iter().try_for_each(|column| items.push(column.item(row)))?;
    }
    Value::new(&shape, items)
}

fn mixed(column: Value) -> Result<Value> {
    let View::Nested(items) = column.view() else { return Ok(column) };
    match items.iter().map(Value::as_text).collect::<Option<Vec<_>>>() {
        Some(rows) => Value::from_rows(&rows),
        None => Ok(column),
    }
}
