//! Excel workbooks. A formula is read as its last result, and text is never written as one.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};

use super::number::{self, MOST_DIGITS};
use super::options::Options;
use super::sheet::{Cell, Sheet};
use super::table::{Layout, Table};
use super::text::{characters, text_vector, with_endings};
use super::title::{self, Content, Outline};
use super::{Notes, damaged, excerpt, file};
use crate::array::Value;
use crate::runtime::{Error, Result, Settings, interrupt, memory};

const MOST_ROWS: usize = 1 << 20;
const MOST_COLUMNS: usize = 1 << 14;

/// A cell that is not empty, with its row and column from 0.
type Placed = ((u32, u32), Value);

fn unreadable(error: impl ToString) -> Error {
    damaged(format!("it is not a sound xlsx workbook: {}", error.to_string().to_lowercase()))
}

/// The reader allocates as it likes, so a small file that unpacks to a vast one is refused first.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut total = 0;
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(unreadable)?;
        while let count @ 1.. =
            io::copy(&mut part.by_ref().take(file::BLOCK as u64), &mut io::sink()).map_err(unreadable)?
        {
            total += count as usize;
            interrupt::poll()?;
            memory::check(total)?;
        }
    }
    Ok(())
}

fn chosen_sheet(book: &Xlsx<Cursor<&[u8]>>, choice: Option<&Value>, notes: &mut Notes) -> Result<String> {
    let sheets: Vec<_> =
        book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet).collect();
    let names = sheets.iter().map(|sheet| excerpt(&sheet.name)).collect::<Vec<_>>().join(" ");
    let sheet = match choice.map(|choice| (characters(choice), choice)) {
        Some((Some(name), _)) => sheets.iter().find(|sheet| sheet.name.to_lowercase() == name.to_lowercase()),
        Some((None, number)) => usize::try_from(number.to_integer("the option 'sheet'")?.saturating_sub(1))
            .ok()
            .and_then(|index| sheets.get(index)),
        None => {
            notes.extend((sheets.len() > 1).then(|| format!("the option 'sheet' chooses among {names}")));
            sheets.iter().find(|sheet| sheet.visible == SheetVisible::Visible)
        }
    };
    sheet
        .map(|sheet| sheet.name.clone())
        .ok_or_else(|| Error::domain(format!("there is no such sheet among {names}")))
}

/// As ISO 8601 has it, without the parts that the cell does not use.
fn moment(moment: &ExcelDateTime) -> Value {
    /// The day after 9999-12-31.
    const LAST_DAY: f64 = 2_958_466.0;
    let days = moment.as_f64();
    if !(0.0..LAST_DAY).contains(&days) {
        return number::from_float(days);
    }
    let milliseconds = (days * 86_400_000.0).round() as u64;
    let (seconds, day) = (milliseconds / 1000, milliseconds / 86_400_000);
    let hours = if moment.is_duration() { seconds / 3600 } else { seconds / 3600 % 24 };
    let fraction = if milliseconds.is_multiple_of(1000) {
        String::new()
    } else {
        format!(".{:03}", milliseconds % 1000)
    };
    let time = format!("{hours:02}:{:02}:{:02}{fraction}", seconds / 60 % 60, seconds % 60);
    if moment.is_duration() || day == 0 {
        return time.as_str().into();
    }
    let (year, month, day, ..) = moment.to_ymd_hms_milli();
    let time = if milliseconds.is_multiple_of(86_400_000) { String::new() } else { format!(" {time}") };
    format!("{year:04}-{month:02}-{day:02}{time}").as_str().into()
}

fn value(cell: &DataRef) -> Result<Option<Value>> {
    let text = |text: &str| (!text.is_empty()).then(|| text_vector(&with_endings(text, "\r")?)).transpose();
    Ok(Some(match cell {
        DataRef::Empty => return Ok(None),
        DataRef::SharedString(shared) => return text(shared),
        DataRef::String(own) | DataRef::DateTimeIso(own) | DataRef::DurationIso(own) => return text(own),
        DataRef::Error(error) => return text(&error.to_string()),
        DataRef::Int(whole) => Value::Int(*whole),
        DataRef::Float(real) => number::from_float(*real),
        DataRef::Bool(truth) => (*truth).into(),
        DataRef::DateTime(it) => moment(it),
    }))
}

fn cells(bytes: &[u8], options: &Options, notes: &mut Notes) -> Result<Vec<Placed>> {
    if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(damaged("it is an old xls workbook, or has a password; save it as plain xlsx"));
    }
    check_unpacked_size(bytes)?;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let name = chosen_sheet(&book, options.get("sheet"), notes)?;
    let (mut reader, mut cells) = (book.worksheet_cells_reader(&name).map_err(unreadable)?, Vec::new());
    for turn in 0.. {
        interrupt::poll_at(turn)?;
        let Some(cell) = reader.next_cell().map_err(unreadable)? else { break };
        if cell.get_position().1 as usize >= MOST_COLUMNS {
            return Err(unreadable("a cell is beyond the last column"));
        }
        memory::reserve(&mut cells, 1)?;
        cells.extend(value(cell.get_value())?.map(|value| (cell.get_position(), value)));
    }
    cells.sort_by_key(|cell| cell.0);
    cells.dedup_by_key(|cell| cell.0);
    Ok(cells)
}

fn rows(cells: &[Placed]) -> impl Iterator<Item = (usize, &[Placed])> {
    cells.chunk_by(|one, next| one.0.0 == next.0.0).map(|row| (row[0].0.0 as usize + 1, row))
}

/// A row's items from the column `left` on.
fn spread(row: &[Placed], left: u32, empty: &Value) -> Vec<Value> {
    let mut items = Vec::new();
    for ((_, column), value) in row {
        items.resize((column - left) as usize, empty.clone());
        items.push(value.clone());
    }
    items
}

fn outlines(cells: &[Placed], empty: &Value) -> Vec<Outline> {
    let left = cells.iter().map(|cell| cell.0.1).min().unwrap_or(0);
    let content = |item: Value| match item {
        _ if item.is_empty() => Content::Empty,
        Value::Array(_) => Content::Text,
        _ => Content::Number,
    };
    let mut previous = 0;
    let outline = |(line, row): (usize, &[Placed])| Outline {
        line,
        follows_blank: line > std::mem::replace(&mut previous, line) + 1,
        cells: spread(row, left, empty).into_iter().map(content).collect(),
    };
    rows(cells).take(title::SAMPLE).map(outline).collect()
}

pub fn read(bytes: &[u8], options: &Options, notes: &mut Notes) -> Result<Value> {
    options.allow(&[&["sheet"][..], &Layout::OPTIONS].concat())?;
    let (layout, cells, empty) = (Layout::of(options)?, cells(bytes, options, notes)?, Value::from(""));
    let skip = layout.skip.map_or_else(|| title::title_lines(&outlines(&cells, &empty)), Ok)?;
    notes.extend((skip > 0 && layout.skip.is_none()).then(|| title::note(skip)));
    let cells = &cells[cells.partition_point(|cell| (cell.0.0 as usize) < skip)..];
    let (mut table, left) = (Table::new(layout, 0), cells.iter().map(|cell| cell.0.1).min().unwrap_or(0));
    let is_disguised =
        |cell: &&Placed| characters(&cell.1).is_some_and(|text| number::reading(&text).is_number());
    notes.extend(cells.iter().find(is_disguised).map(|((row, _), text)| {
        format!(
            "row {} holds {} as text, so it stays text; ⎕NUMBERS reads it",
            row + 1,
            excerpt(&text.as_text().unwrap_or_default())
        )
    }));
    for (line, row) in rows(cells) {
        let items = spread(row, left, &empty);
        if table.wants_header() {
            table.set_header(items)?;
            continue;
        }
        table.start_row(items.len(), line)?;
        items.into_iter().enumerate().try_for_each(|(column, item)| table.column(column).push(item))?;
        table.end_rows(1)?;
    }
    table.finish(|_| true)
}

fn refused(error: XlsxError) -> Error {
    Error::domain(format!("a workbook cannot hold this: {}", error.to_string().trim_end_matches('.')))
}

fn fill(page: &mut Worksheet, sheet: &Sheet) -> Result<()> {
    /// What the writer holds for a cell, with its share of the file.
    const CELL_BYTES: usize = 200;
    if sheet.rows > MOST_ROWS || sheet.width > MOST_COLUMNS {
        return Err(Error::length(format!(
            "a worksheet has at most {MOST_ROWS} rows and {MOST_COLUMNS} columns"
        )));
    }
    let (bold, mut held) = (Format::new().set_bold(), sheet.rows * sheet.width * CELL_BYTES);
    memory::check(held)?;
    for (row, column) in (0..sheet.rows).flat_map(|row| (0..sheet.width).map(move |column| (row, column))) {
        let (down, across) = (row as u32, column as u16);
        match sheet.cell(row, column)? {
            Cell::Missing => continue,
            // Excel would round it.
            Cell::Number(Value::Int(whole), digits)
                if whole.unsigned_abs() >= 10u64.pow(MOST_DIGITS as u32) =>
            {
                page.write_string(down, across, digits)
            }
            Cell::Number(number, _) => page.write_number(down, across, number.as_float().unwrap_or_default()),
            Cell::Text(text) => {
                held += text.len();
                memory::check(held)?;
                match with_endings(&text, "\n")? {
                    text if row == 0 && sheet.has_header() => {
                        page.write_string_with_format(down, across, text, &bold)
                    }
                    text => page.write_string(down, across, text),
                }
            }
        }
        .map_err(refused)?;
    }
    if sheet.has_header() {
        page.set_freeze_panes(1, 0).map_err(refused)?;
    }
    page.set_autofit_max_row(title::SAMPLE as u32).set_autofit_max_width(400).autofit();
    Ok(())
}

/// With several names for the option `sheet`, the array and any header have an item for each.
pub fn write(settings: &Settings, array: &Value, options: &Options) -> Result<Vec<u8>> {
    options.allow(&[&["sheet"][..], &Sheet::OPTIONS].concat())?;
    let mut book = Workbook::new();
    let mut add = |name: Option<&Value>, array: &Value, options: &Options| {
        let page = book.add_worksheet();
        if let Some(name) = name {
            let name = characters(name).ok_or_else(|| Error::domain("the name of a sheet must be text"))?;
            page.set_name(name).map_err(refused)?;
        }
        fill(page, &Sheet::new(settings, array, options)?)
    };
    match options.get("sheet") {
        Some(names) if names.depth() > 1 => {
            if [Some(array), options.get("header")]
                .into_iter()
                .flatten()
                .any(|it| it.rank() > 1 || it.len() != names.len())
            {
                return Err(Error::length(format!(
                    "{} sheets need a vector of as many tables, and of any headers",
                    names.len()
                )));
            }
            for (index, name) in names.items().enumerate() {
                let mut own = Options::default();
                options.get("header").into_iter().for_each(|headers| own.set("header", headers.item(index)));
                options.get("columns").into_iter().for_each(|flag| own.set("columns", flag.clone()));
                add(Some(&name), &array.item(index), &own)?;
            }
        }
        name => add(name, array, options)?,
    }
    book.save_to_buffer().map_err(refused)
}
