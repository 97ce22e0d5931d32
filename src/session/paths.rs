//! Files, as the front ends ask about them: completing a name, and exporting what the grid shows.

use std::fs;

use super::Path;
use super::interpreter::Interpreter;
use crate::array::{Data, Value};
use crate::exchange::options::Options;
use crate::exchange::{self, Notes, file};
use crate::runtime::{Effect, Result};

/// More than anyone would read through.
const MOST_NAMES: usize = 10_000;

/// The end of a line from a quote that is still open, with that quote.
pub fn open_quotation(line: &str) -> Option<&str> {
    let (mut open, mut closed) = (None, None);
    for (at, character) in line.char_indices() {
        match open {
            Some((start, quote)) if quote == character => {
                (open, closed) = (None, Some((start, quote, at + 1)))
            }
            // A doubled quote goes on with the same text.
            None if matches!(character, '\'' | '"') => {
                open = Some((
                    closed.filter(|it| (it.1, it.2) == (character, at)).map_or(at, |it| it.0),
                    character,
                ));
            }
            None if character == '⍝' => return None,
            _ => {}
        }
    }
    open.map(|(start, _)| &line[start..])
}

/// The array of one plane, with a vector as a column.
fn shown(array: Value, plane: usize) -> Result<Value> {
    let shape = match *array.shape() {
        [length] if !array.kind().is_character() => [length, 1],
        [_, .., height, width] if !array.is_empty() => [height, width],
        _ => return Ok(array),
    };
    let count = shape[0] * shape[1];
    let (start, mut items) =
        ((plane * count).min(array.len() - count), Data::with_capacity(array.kind(), count)?);
    items.extend_from(array.view(), start..start + count)?;
    Value::new(&shape, items)
}

impl Interpreter {
    /// Each way to go on from an open quotation to the name of a file or folder.
    pub fn file_completions(&self, quotation: &str) -> Vec<String> {
        let (quote, typed) = quotation.split_at(1);
        let typed = typed.replace(&quote.repeat(2), quote);
        let (folder, start) = typed.split_at(typed.rfind('/').map_or(0, |at| at + 1));
        if self.desk.machine.allowed < Effect::Outside {
            return Vec::new();
        }
        let completion = |entry: fs::DirEntry| {
            let name = entry.file_name().into_string().ok()?;
            let is_hidden = name.starts_with('.') && start.is_empty() || name.contains(char::is_control);
            let rest = name.strip_prefix(start).filter(|_| !is_hidden)?.replace(quote, &quote.repeat(2));
            Some([quotation, &rest, if entry.path().is_dir() { "/" } else { "" }].concat())
        };
        let entries =
            fs::read_dir(if folder.is_empty() { "." } else { folder }).into_iter().flatten().flatten();
        let mut names: Vec<String> = entries.filter_map(completion).take(MOST_NAMES).collect();
        names.sort_unstable();
        names
    }

    pub fn export(&mut self, path: &Path, plane: usize, name: &str) {
        let outcome = self.array_at(path).and_then(|array| {
            let (machine, target, mut notes) = (&self.desk.machine, name.as_ref(), Notes::new());
            let mut write = || {
                machine.permit(Effect::Outside, "exporting")?;
                file::require_absent(target, "choose another name")?;
                exchange::export(
                    machine.settings(),
                    &shown(array.clone(), plane)?,
                    target,
                    None,
                    &Options::default(),
                    &mut notes,
                )
            };
            write().map_err(|error| error.to_string())?;
            Ok([vec![format!("Wrote {name}")], notes].concat().join(": "))
        });
        self.notify(outcome.unwrap_or_else(|reason| format!("Not exported: {reason}")));
    }
}

#[cfg(test)]
mod tests {
    use super::open_quotation;

    #[test]
    fn a_quotation_is_open_until_its_own_quote_closes_it() {
        let lines = ["A←'é', 'it''s/a", "\"a'b", "'a' ⍝ it's", "'a''b'"];
        assert_eq!(lines.map(open_quotation), [Some("'it''s/a"), Some("\"a'b"), None, None]);
    }
}
