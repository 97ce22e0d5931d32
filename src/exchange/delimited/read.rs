//! Making a table of records: which fields are numbers, and with which decimal mark.

use super::batch::{Batch, Batches, Cell, Spelling};
use super::cutter::{Field, Syntax};
use super::records::{Record, Records};
use super::{Convention, Source, is_like_formula, survey};
use crate::array::Value;
use crate::exchange::number::{self, Reading, reading};
use crate::exchange::options::Options;
use crate::exchange::table::{Layout, Table};
use crate::exchange::text::text_vector;
use crate::exchange::{Notes, damaged, excerpt, title};
use crate::runtime::{Error, Result};

/// What a column is read as, in the order of the codes that users give.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Type {
    Dropped,
    Text,
    Number,
    NumberOrFill,
    NumberOrText,
    NumberOrEmpty,
}

fn types(options: &Options) -> Result<Vec<Type>> {
    use Type::*;
    let codes =
        options.get("types").map_or(Ok(Vec::new()), |codes| codes.to_integers("the types of the columns"))?;
    let of = |code: i64| {
        [Dropped, Text, Number, NumberOrFill, NumberOrText, NumberOrEmpty]
            .get(usize::try_from(code).ok()?)
            .copied()
    };
    codes
        .into_iter()
        .map(|code| of(code).ok_or_else(|| Error::domain("the type of a column is from 0 to 5")))
        .collect()
}

enum Decimal {
    Unknown,
    /// By the user, or for want of any sign.
    Chosen(u8),
    /// By this number, on this line.
    Shown(u8, usize, String),
}

struct Reader<'a> {
    source: &'a Source,
    syntax: Syntax,
    convention: Convention,
    layout: Layout,
    /// Those of the first columns, and that of all others.
    types: Vec<Type>,
    usual_type: Type,
    fill: Value,
    is_guarded: bool,
    /// A field in quotes is text, since no type says otherwise.
    heeds_quotes: bool,
    /// The note on the first such field that spells a number.
    quoted_number: Option<String>,
    decimal: Decimal,
    /// The columns that have given a number in this pass.
    has_numbers: Vec<bool>,
    /// One of those has turned out to hold identifiers.
    must_start_again: bool,
}

pub fn read(source: &Source, convention: Convention, options: &Options, notes: &mut Notes) -> Result<Value> {
    let own = ["separator", "decimal", "encoding", "quote", "trim", "types", "fill", "guard"];
    options.allow(&[&own[..], &Layout::OPTIONS].concat())?;
    let (layout, mut types) = (Layout::of(options)?, types(options)?);
    let syntax = syntax(source, convention, options, notes)?;
    let listed = types.len();
    let usual_type = match types[..] {
        [] if !convention.quotes_mean_text => Type::Text,
        [only] => only,
        _ => Type::NumberOrText,
    };
    types.truncate(if listed == 1 { 0 } else { listed });
    let mut reader = Reader {
        source,
        syntax,
        convention,
        layout,
        types,
        usual_type,
        fill: options.number("fill")?.unwrap_or(Value::Int(0)),
        is_guarded: options.flag("guard")?.unwrap_or(true),
        decimal: options.decimal()?.map_or(Decimal::Unknown, Decimal::Chosen),
        heeds_quotes: convention.quotes_mean_text && listed == 0,
        quoted_number: None,
        has_numbers: Vec::new(),
        must_start_again: false,
    };
    let (mut table, mut long_line) = reader.pass()?;
    if reader.must_start_again {
        drop(table);
        (table, long_line) = reader.pass()?;
    }
    if listed > 1 && table.width() > 0 && listed != table.width() {
        return Err(Error::length(format!("there are {listed} types for {} columns", table.width())));
    }
    notes.extend(
        long_line
            .filter(|_| !layout.is_ragged)
            .map(|line| format!("line {line} has more fields than the first row")),
    );
    notes.extend(reader.quoted_number.take());
    table.finish(|column| reader.type_of(column) != Type::Dropped)
}

fn syntax(source: &Source, convention: Convention, options: &Options, notes: &mut Notes) -> Result<Syntax> {
    let quote = match options.text("quote")?.as_deref().map(str::as_bytes) {
        None => Some(b'"'),
        Some([]) => None,
        Some(&[quote]) if quote.is_ascii_punctuation() => Some(quote),
        Some(_) => return Err(Error::domain("the option 'quote' must be one ASCII mark, or empty")),
    };
    let (skip, declared) = (options.count("skip")?, survey::declared_separator(source)?.filter(u8::is_ascii));
    let trims = options.flag("trim")?.unwrap_or(true);
    let mut syntax =
        Syntax { separator: b',', quote, trims, skip: skip.unwrap_or(0).max(declared.is_some().into()) };
    syntax.separator = match options.separator()?.or(declared).or(convention.separator) {
        Some(separator) => separator,
        None => survey::separator(source, syntax)?,
    };
    if skip.is_none() {
        let lines = title::title_lines(&survey::outlines(source, syntax, convention.quotes_mean_text)?)?;
        notes.extend((lines > 0).then(|| title::note(lines)));
        syntax.skip = syntax.skip.max(lines);
    }
    Ok(syntax)
}

impl Reader<'_> {
    #[inline]
    fn type_of(&self, column: usize) -> Type {
        self.types.get(column).copied().unwrap_or(self.usual_type)
    }

    /// The table, and the first line that is longer than its first row.
    fn pass(&mut self) -> Result<(Table, Option<usize>)> {
        let (mut table, mut long_line) = (Table::new(self.layout, self.source.lines), None);
        let mut records = Records::new(self.source, self.syntax);
        let mut batches = Batches::new(self.source, self.syntax);
        while let Some(record) = records.next()? {
            let Some(last) = record.fields.iter().rposition(|field| !field.is_absent()) else {
                continue;
            };
            if table.wants_header() {
                let names =
                    record.fields[..=last].iter().map(|&field| self.with_text(&record, field, text_vector));
                table.set_header(names.collect::<Result<_>>()?)?;
                continue;
            }
            if last >= table.width() && table.width() > 0 {
                long_line.get_or_insert(record.line);
            }
            // A column that has a type is there even if nothing is in it.
            let typed = if self.usual_type == Type::NumberOrText { self.types.len() } else { 0 };
            table.start_row((last + 1).max(typed.min(record.fields.len())), record.line)?;
            self.has_numbers.resize(table.width(), false);
            for column in 0..table.width() {
                self.field(&mut table, &record, column)?;
            }
            table.end_rows(1)?;
            if typed > table.width() {
                continue;
            }
            let place = batches.run(records.place(), (table.width(), self.spelling()), |batch| {
                (0..table.width()).try_for_each(|column| self.column(&mut table, batch, column))?;
                table.end_rows(batch.rows()).map(|()| self.spelling())
            })?;
            if place != records.place() {
                records = Records::starting(self.source, self.syntax, place);
            }
        }
        Ok((table, long_line))
    }

    fn spelling(&self) -> Spelling {
        let mark = if let Decimal::Chosen(mark) | Decimal::Shown(mark, ..) = self.decimal {
            Some(mark)
        } else {
            None
        };
        Spelling { mark, heeds_quotes: self.heeds_quotes }
    }

    /// Does as [`Reader::field`] would for each record, and without it for the fields that decide nothing.
    fn column(&mut self, table: &mut Table, batch: &Batch, column: usize) -> Result<()> {
        let (cells, mut row) = (batch.column(column), 0);
        loop {
            let (kind, items) = (self.type_of(column), table.column(column));
            let (takes_numbers, takes_text) = (
                !matches!(kind, Type::Dropped | Type::Text),
                matches!(kind, Type::Text | Type::NumberOrText),
            );
            let mut has_numbers = false;
            for &cell in &cells[row..] {
                match cell {
                    Cell::Whole(whole) if takes_numbers => items.push_whole(whole)?,
                    Cell::Real(real) if takes_numbers => items.push_real(real)?,
                    Cell::Word(word) if takes_text => items.push_word(word)?,
                    _ if kind == Type::Text || takes_text && matches!(cell, Cell::Text) => {
                        let Some(text) = batch.plain_text(row, column) else { break };
                        items.push_text(text)?;
                    }
                    _ => break,
                }
                has_numbers |= takes_numbers && matches!(cell, Cell::Whole(_) | Cell::Real(_));
                row += 1;
            }
            self.has_numbers[column] |= has_numbers;
            if row == cells.len() {
                return Ok(());
            }
            self.field(table, &batch.record(row), column)?;
            row += 1;
        }
    }

    #[inline]
    fn with_text<T>(&self, record: &Record, field: Field, take: impl FnOnce(&str) -> T) -> T {
        let text = record.text(field, self.convention.line_break);
        take(text.strip_prefix('\'').filter(|rest| self.is_guarded && is_like_formula(rest)).unwrap_or(&text))
    }

    /// Whether a field's spelling is looked at to see if it is a number.
    #[inline]
    fn may_be_number(&self, field: Field, column: usize) -> bool {
        match self.type_of(column) {
            Type::Dropped | Type::Text => false,
            Type::NumberOrText => !(field.is_quoted && self.heeds_quotes),
            _ => true,
        }
    }

    #[inline]
    fn field(&mut self, table: &mut Table, record: &Record, column: usize) -> Result<()> {
        let field = record.fields.get(column).copied().filter(|field| !field.is_empty());
        if let Some(field) = field.filter(|&field| self.may_be_number(field, column))
            && let Some(number) = self.number(record, field, column)?
        {
            self.has_numbers[column] = true;
            return table.column(column).push(number);
        }
        if let Some(field) =
            field.filter(|field| field.is_quoted && self.heeds_quotes && self.quoted_number.is_none())
            && self.type_of(column) == Type::NumberOrText
            && reading(record.raw(field)).is_number()
        {
            let (line, text) = (record.line, excerpt(record.raw(field)));
            self.quoted_number = Some(format!(
                "line {line} has {text} in quotes, so it is text; ('types' 4) reads such fields as numbers"
            ));
        }
        match (self.type_of(column), field) {
            (Type::Dropped, _) => table.column(column).push(Value::Int(0)),
            (Type::Text | Type::NumberOrText, None) => table.column(column).push_text(""),
            (Type::Text | Type::NumberOrText, Some(field)) => {
                self.with_text(record, field, |text| table.column(column).push_text(text))
            }
            (Type::NumberOrFill, _) | (Type::NumberOrEmpty, None) => {
                table.column(column).push(self.fill.clone())
            }
            (_, field) => Err(damaged(format!(
                "line {} has {} for a number in column {}; type 4 keeps such a field as text, and type 3 fills it",
                record.line,
                field.map_or("nothing".into(), |field| excerpt(record.raw(field))),
                column + 1
            ))),
        }
    }

    #[inline]
    fn number(&mut self, record: &Record, field: Field, column: usize) -> Result<Option<Value>> {
        let text =
            if field.is_quoted || !self.syntax.trims { record.raw(field).trim() } else { record.raw(field) };
        let is_required = self.type_of(column) != Type::NumberOrText;
        Ok(match reading(text) {
            Reading::Plain(number) => Some(number),
            Reading::Marked(mark, number) => self.agrees(mark, text, record.line)?.then_some(number),
            Reading::Either { point, comma } => {
                Some(if self.mark(text, record.line)? == b'.' { point } else { comma })
            }
            Reading::Identifier if is_required => number::parse(text, b'.'),
            Reading::Identifier => {
                self.types.resize(self.types.len().max(column + 1), self.usual_type);
                self.types[column] = Type::Text;
                self.must_start_again |= self.has_numbers[column];
                None
            }
            Reading::Text if is_required => match (number::parse(text, b'.'), number::parse(text, b',')) {
                (Some(number), Some(_)) => Some(number),
                (Some(number), None) => self.agrees(b'.', text, record.line)?.then_some(number),
                (None, Some(number)) => self.agrees(b',', text, record.line)?.then_some(number),
                (None, None) => None,
            },
            Reading::Text => None,
        })
    }

    /// Whether the file has the decimal mark that this number needs.
    #[inline]
    fn agrees(&mut self, mark: u8, text: &str, line: usize) -> Result<bool> {
        match &self.decimal {
            Decimal::Chosen(own) => Ok(*own == mark),
            Decimal::Shown(own, ..) if *own == mark => Ok(true),
            Decimal::Shown(_, first_line, first) => Err(damaged(format!(
                "line {line} has {} but line {first_line} has {}; give ('decimal' '.') or ('decimal' ',')",
                excerpt(text),
                excerpt(first)
            ))),
            Decimal::Unknown => {
                self.decimal = Decimal::Shown(mark, line, text.into());
                Ok(true)
            }
        }
    }

    /// The decimal mark, for a number that could have either.
    #[inline]
    fn mark(&mut self, text: &str, line: usize) -> Result<u8> {
        loop {
            match self.decimal {
                Decimal::Chosen(mark) | Decimal::Shown(mark, ..) => return Ok(mark),
                Decimal::Unknown => self.decimal = self.look_for_mark(text, line)?,
            }
        }
    }

    #[cold]
    fn look_for_mark(&self, text: &str, line: usize) -> Result<Decimal> {
        let mut records = Records::new(self.source, self.syntax);
        let mut grouped = text.contains(',').then(|| (line, text.to_string()));
        while let Some(record) = records.next()? {
            for (_, &field) in
                record.fields.iter().enumerate().filter(|&(column, &field)| self.may_be_number(field, column))
            {
                let found = record.raw(field).trim();
                match reading(found) {
                    Reading::Marked(mark, _) => return Ok(Decimal::Shown(mark, record.line, found.into())),
                    Reading::Either { .. } if found.contains(',') => {
                        grouped.get_or_insert_with(|| (record.line, found.into()));
                    }
                    _ => {}
                }
            }
        }
        // Semicolons are the habit of those who write decimal commas.
        if grouped.is_none() && self.syntax.separator != b';' {
            return Ok(Decimal::Chosen(b'.'));
        }
        let (line, text) = grouped.unwrap_or((line, text.into()));
        Err(damaged(format!(
            "line {line} has {}, which could be thousands or a fraction; give ('decimal' '.') or ('decimal' ',')",
            excerpt(&text)
        )))
    }
}
