//! Other programs' data: tables, JSON, XML, text files and databases.

mod csv;
mod fio;
pub mod gnu_forms;
mod sql;
mod text_files;

use std::path::PathBuf;

use super::arguments::{line_text, text_vector};
use crate::array::Value;
use crate::exchange::options::Options;
use crate::exchange::text::characters;
use crate::exchange::{self, Notes, json, number_list, xml};
use crate::machine::{Machine, Outcome, SystemName, Use};
use crate::runtime::{Effect, Error, Result};
use crate::syntax::Symbol;

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕IMPORT",
        "Import",
        "The contents of the file named R. Its extension, or a second item, gives the format: csv, tsv, xlsx (Excel) and slk are tables; txt, utf8 and utf16 are text; json, jsonl and xml are as ⎕JSON and ⎕XML give them. Options such as ('header' 1), ('columns' 1) and ('sheet' 'May') may follow.",
        &[("(2 2⍴'a' 1 'b' 2) ⎕EXPORT 'a.csv'\n+/(⎕IMPORT 'a.csv')[;2]", "3")],
        Use::Monadic(import),
    )
    .with_effect(Effect::Outside),
    SystemName::new(
        "⎕EXPORT",
        "Export",
        "Writes L to the file named R, replacing it, as html or in any format of ⎕IMPORT, such as csv or xlsx (Excel). Options such as ('header' NAMES) may follow the name.",
        &[],
        Use::Dyadic(export),
    )
    .with_effect(Effect::Outside),
    SystemName::new(
        "⎕CSV",
        "Comma-separated values",
        "Reads a table. R is a file's name or a vector of lines, and perhaps an encoding (or 'S' if the first item is the text itself), the types of the columns, 1 if there is a header, and options. Type 1 is text, 2 is numbers and 4 is either. With L it writes that table to the file R, or gives it as text if R is empty.",
        &[("⎕CSV ('tea;1,5' 'jam;2') '' (1 2)", " tea 1.5\n jam 2"), ("↑(1 2⍴'a,b' ¯3) ⎕CSV '' 'N'", "\"a,b\",-3")],
        Use::Ambivalent(csv::convert),
    ),
    SystemName::new(
        "⎕JSON",
        "JSON",
        "The array that the text R stands for, or the JSON for any other R. L can be 0 to read or 1 to write, and ('compact' 0) indents. An object is a matrix of names and values. true, false and null are those words enclosed.",
        &[("+/⎕JSON '[1, -2, 3.5]'", "2.5"), ("1 ⎕JSON 2 2⍴'id' 7 'ok' (⊂'true')", "{\"id\":7,\"ok\":true}")],
        Use::Ambivalent(convert_json),
    ),
    SystemName::new(
        "⎕XML",
        "XML",
        "A matrix for the text R, with a row for each element: its depth, name, data, attributes and type. For such a matrix, the text. L has any of the options 'whitespace' ('strip', 'trim' or 'preserve'), 'markup' ('strip' or 'preserve') and 'unknown-entity' ('replace' or 'preserve').",
        &[("(⎕XML '<a><b>1 &lt; 2</b></a>')[2;1 2 3]", " 1 b 1 < 2"), ("¯1↓⎕XML 0 'b' '1 < 2'", "<b>1 &lt; 2</b>")],
        Use::Ambivalent(convert_xml),
    ),
    SystemName::new(
        "⎕NGET",
        "Get a text file",
        "The text, encoding and line ending of the file named R. With 1 after the name the text is a vector of lines, and with 2 a matrix. L names the encoding, where the file does not show it.",
        &[("N←'one' 'two' ⎕NPUT 'a.txt'\n↑⎕NGET 'a.txt' 1", " one two")],
        Use::Ambivalent(text_files::get),
    )
    .with_effect(Effect::Outside),
    SystemName::new(
        "⎕NPUT",
        "Put a text file",
        "Writes the text or lines L to a new file named R. With 1 after the name it may replace a file, and with 2 it appends. L can also be three items, as ⎕NGET gives them. The shy result is the number of bytes.",
        &[],
        Use::Dyadic(text_files::put),
    )
    .with_effect(Effect::Outside),
    SystemName::new(
        "⎕NUMBERS",
        "Numbers in text",
        "The numbers in the text R, between blanks, commas or semicolons. For lines, a vector for each. If L gives a decimal mark, '.' or ',', a comma inside a number belongs to it. Any other word is an error.",
        &[("⎕NUMBERS '3,-2, 1.5e3'", "3 ¯2 1500"), ("',' ⎕NUMBERS '1.234,5; -2'", "1234.5 ¯2")],
        Use::Ambivalent(|_, mark, text| number_list::read(mark, text).map(Outcome::from)),
    ),
    SystemName::new(
        "⎕FIO",
        "C's file calls",
        "The call whose number is the axis, as GNU APL numbers them: ⎕FIO[26] gives a file's bytes, ⎕FIO[49] its lines, and ⎕FIO[3] opens a handle. ⎕FIO '' lists the calls.",
        &[],
        Use::WithAxis(fio::call),
    )
    .with_effect(Effect::Outside),
    SystemName::new(
        "⎕SQL",
        "Database",
        "Works on an SQLite or PostgreSQL database. R is a verb and what it needs: 'Connect' to a file or URL, 'Do' a statement, 'Prepare', 'Execute', 'Fetch', 'Close', 'Commit' and others. L numbers the connection. The result is four codes, of which the first is 0 for success, a message, and the data. NULL is ⍬.",
        &[("N←⎕SQL 'Connect' ':memory:'\n3⊃⎕SQL 'Do' 'select ? + 1' 2", "3")],
        Use::Ambivalent(sql::perform),
    )
    .with_effect(Effect::Outside),
];

fn file_name(name: &Value) -> Result<PathBuf> {
    // An item of a list of names comes enclosed.
    let name = if name.rank() == 0 { name.first() } else { name.clone() };
    match line_text(&name, "the name of a file")?.trim_end_matches(' ') {
        "" => Err(Error::domain("the name of the file is empty")),
        name => Ok(name.into()),
    }
}

/// A file, any format that is named, and options.
fn destination(argument: &Value) -> Result<(PathBuf, Option<String>, Options)> {
    let (items, options) = Options::after_items(argument, "the name of the file")?;
    if let Some(extra) = items.get(2) {
        return Err(Error::length(format!(
            "after a file's name and format come options such as ('header' 1), not {}",
            extra.describe()
        )));
    }
    let format = items.get(1).map(|format| line_text(format, "the format of a file")).transpose()?;
    Ok((file_name(&items[0])?, format, options))
}

fn missing_character(machine: &Machine) -> char {
    machine.setting(Symbol::new("⎕MC")).and_then(|value| value.first().as_char()).unwrap_or('?')
}

fn tell(machine: &mut Machine, notes: Notes) {
    notes.iter().for_each(|note| machine.console.note(&format!("  {note}")));
}

fn import(machine: &mut Machine, argument: &Value) -> Result<Outcome> {
    let ((path, format, options), mut notes) = (destination(argument)?, Notes::new());
    let array = exchange::import(&path, format.as_deref(), &options, missing_character(machine), &mut notes)
        .map_err(|error| exchange::in_file(&path, error))?;
    tell(machine, notes);
    Ok(array.into())
}

fn export(machine: &mut Machine, array: &Value, argument: &Value) -> Result<Outcome> {
    let ((path, format, options), mut notes) = (destination(argument)?, Notes::new());
    exchange::export(machine.settings(), array, &path, format.as_deref(), &options, &mut notes)?;
    tell(machine, notes);
    Ok(Outcome::Nothing)
}

fn convert_json(_: &mut Machine, left: Option<&Value>, right: &Value) -> Result<Outcome> {
    let (direction, options) = match left {
        None => (None, Options::default()),
        Some(left) if left.first().as_float().is_none() => (None, Options::of(left)?),
        Some(left) => {
            let (items, options) = Options::after_items(left, "the left argument of ⎕JSON")?;
            match (items[0].as_integer(), items.len()) {
                (Some(direction @ (0 | 1)), 1) => (Some(direction), options),
                _ => return Err(Error::domain("the left argument of ⎕JSON is 0 to read, or 1 to write")),
            }
        }
    };
    options.allow(&["compact"])?;
    match (direction, characters(right)) {
        (None | Some(0), Some(text)) => json::read(&text),
        (Some(0), None) => {
            Err(Error::domain(format!("JSON is read from text, not from {}", right.describe())))
        }
        _ => text_vector(&json::write(right, options.flag("compact")?.unwrap_or(true))?),
    }
    .map(Outcome::from)
}

fn convert_xml(machine: &mut Machine, left: Option<&Value>, right: &Value) -> Result<Outcome> {
    let options = left.map(Options::of).transpose()?.unwrap_or_default();
    options.allow(&xml::Rules::OPTIONS)?;
    let rules = xml::Rules::of(&options, missing_character(machine))?;
    match characters(right) {
        Some(text) => xml::read(&text, &rules),
        None => text_vector(&xml::write(machine.settings(), right, &rules)?),
    }
    .map(Outcome::from)
}
