//! `⎕CSV`, whose arguments are Dyalog's.

use super::{file_name, tell};
use crate::array::Value;
use crate::exchange::delimited::{self, Convention, Source};
use crate::exchange::encoding::Encoding;
use crate::exchange::options::Options;
use crate::exchange::text::{characters, joined_lines, lines, text_vector, vector_of_texts};
use crate::exchange::{Notes, file, in_file};
use crate::machine::{Machine, Outcome};
use crate::runtime::{Effect, Error, Result};

pub fn convert(machine: &mut Machine, table: Option<&Value>, argument: &Value) -> Result<Outcome> {
    let (items, mut options) = Options::after_items(argument, "the right argument of ⎕CSV")?;
    let given = |index: usize| items.get(index).filter(|item| !item.is_empty());
    if items.len() > if table.is_some() { 2 } else { 4 } {
        return Err(Error::length(
            "⎕CSV has too many items before its options; a vector of lines must be enclosed",
        ));
    }
    let description = given(1).map(|item| {
        characters(item)
            .ok_or_else(|| Error::domain("the second item for ⎕CSV is an encoding, 'S', 'N' or ''"))
    });
    let form = match description.transpose()?.map(|text| text.to_uppercase()).as_deref() {
        Some("S") => Some(Form::Text),
        Some("N") => Some(Form::Lines),
        Some(encoding) => {
            options.set("encoding", encoding.into());
            None
        }
        None => None,
    };
    if let Some(table) = table {
        return write(machine, table, &items[0], form, options);
    }
    for (name, index) in [("types", 2), ("header", 3)] {
        given(index).into_iter().for_each(|value| options.set(name, value.clone()));
    }
    let mut notes = Notes::new();
    let mut read = |source: Source| delimited::read(&source, Convention::PLAIN, &options, &mut notes);
    let table = if form.is_some() || items[0].depth() > 1 || items[0].rank() > 1 {
        read(Source::of_text(joined_lines(&items[0], "what ⎕CSV reads")?)?)?
    } else {
        machine.permit(Effect::Outside, "⎕CSV on a file")?;
        let path = file_name(&items[0])?;
        Source::of_file(&path, options.encoding()?).and_then(read).map_err(|error| in_file(&path, error))?
    };
    tell(machine, notes);
    Ok(table.into())
}

/// How the text is held, where it is not in a file.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Text,
    Lines,
}

fn write(
    machine: &mut Machine,
    table: &Value,
    target: &Value,
    form: Option<Form>,
    mut options: Options,
) -> Result<Outcome> {
    // A matrix or nested vector in the first place cannot be a cell, so it is the data and a header follows.
    let is_pair = table.shape() == [2] && (table.first().rank() == 2 || table.first().depth() > 1);
    let is_paired = is_pair && (options.flag("columns")? != Some(true) || table.first().depth() > 2);
    if is_paired && !table.item(1).is_empty() {
        options.set("header", table.item(1));
    }
    let table = if is_paired { table.first() } else { table.clone() };
    let may_replace = options.choice("ifexists", &["error", "replace"])? == Some(1);
    options.remove("ifexists");
    let text = delimited::write(machine.settings(), &table, Convention::PLAIN, &options)?;
    if target.is_empty() {
        return if form == Some(Form::Lines) { vector_of_texts(lines(&text)) } else { text_vector(&text) }
            .map(Outcome::from);
    }
    machine.permit(Effect::Outside, "⎕CSV on a file")?;
    let (path, bytes) = (file_name(target)?, options.encoding()?.unwrap_or(Encoding::UTF8).encode(&text)?);
    if !may_replace {
        file::require_absent(&path, "('ifexists' 'replace') replaces it")?;
    }
    file::write(&path, &bytes)?;
    Ok(Outcome::Shy(bytes.len().into()))
}
