//! A table as lines of fields.

use super::{Convention, is_like_formula};
use crate::array::Value;
use crate::exchange::options::Options;
use crate::exchange::sheet::{Cell, Sheet};
use crate::exchange::text::{Text, with_endings};
use crate::runtime::{Result, Settings};

pub fn write(
    settings: &Settings,
    array: &Value,
    convention: Convention,
    options: &Options,
) -> Result<String> {
    options.allow(&[&["separator", "decimal", "encoding", "guard"][..], &Sheet::OPTIONS].concat())?;
    let sheet = Sheet::new(settings, array, options)?;
    let has_commas = options.decimal()? == Some(b',');
    let usual = if has_commas { b';' } else { b',' };
    let separator = String::from(char::from(options.separator()?.or(convention.separator).unwrap_or(usual)));
    let is_guarded = options.flag("guard")?.unwrap_or(true);
    let mut file = Text::default();
    for row in 0..sheet.rows {
        for column in 0..sheet.width {
            let (text, is_quoted) = match sheet.cell(row, column)? {
                Cell::Number(_, spelling) => {
                    (if has_commas { spelling.replace('.', ",") } else { spelling }, false)
                }
                // A row of nothing at all would be passed over as blank, and a last column too.
                Cell::Missing => (String::new(), sheet.width == 1),
                Cell::Text(text) => {
                    let text = if is_guarded && is_like_formula(&text) { format!("'{text}") } else { text };
                    let needs_quotes =
                        text.contains(['"', '\r', '\n', '\t', ',', ';', '|']) || text.trim() != text;
                    let is_quoted = convention.quotes_mean_text
                        || needs_quotes
                        || text.is_empty() && column + 1 == sheet.width;
                    (text, is_quoted)
                }
            };
            file.push(if column == 0 { "" } else { &separator })?;
            if is_quoted || text.contains(&separator) {
                file.push_all(&["\"", &with_endings(&text.replace('"', "\"\""), "\n")?, "\""])?;
            } else {
                file.push(&text)?;
            }
        }
        file.push("\n")?;
    }
    Ok(file.into_string())
}
