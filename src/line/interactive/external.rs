//! `)ED`, by way of the user's own editor.

use std::io::{self, Write};
use std::{env, fs};

use crate::config::Spelling;
use crate::platform::processes;
use crate::session::{Source, SourceLine};

pub enum Edited {
    Unchanged,
    Changed(Source),
}

/// With a `spelling`, the file is in ASCII too.
pub fn edit(source: &Source, spelling: Option<&Spelling>) -> io::Result<Edited> {
    let editor = ["VISUAL", "EDITOR"]
        .into_iter()
        .find_map(|name| env::var(name).ok().filter(|value| !value.is_empty()));
    let editor = editor.ok_or_else(|| io::Error::other("set EDITOR to your editor's command, or use ∇"))?;
    let text: String = source.lines.iter().flat_map(|line| [&line.text, "\n"]).collect();
    let stem: String = source.name.chars().filter(char::is_ascii_alphanumeric).take(40).collect();
    let mut file = tempfile::Builder::new().prefix(&format!("{stem}-")).suffix(".apl").tempfile()?;
    file.write_all(spelling.map_or_else(|| text.clone(), |spelling| spelling.spell(&text)).as_bytes())?;
    let path = file.into_temp_path();
    let status = processes::shell(&format!("{editor} \"$1\"")).arg(&path).status()?;
    if !status.success() {
        return Err(io::Error::other(format!("{editor} ended with {status}")));
    }
    let Ok(saved) = String::from_utf8(fs::read(&path)?) else {
        return Err(io::Error::other(format!("{} is not UTF-8, and has been kept", path.keep()?.display())));
    };
    let saved = saved.strip_prefix('\u{FEFF}').unwrap_or(&saved);
    let saved = spelling.map_or_else(|| saved.to_owned(), |spelling| spelling.read(saved));
    if saved == text && !source.is_draft {
        return Ok(Edited::Unchanged);
    }
    Ok(Edited::Changed(Source { lines: with_stops(&source.lines, saved.lines()), ..source.clone() }))
}

/// A line that reads as it did keeps its stop.
fn with_stops<'a>(old: &[SourceLine], new: impl Iterator<Item = &'a str>) -> Vec<SourceLine> {
    let mut unmatched: Vec<&SourceLine> = old.iter().collect();
    let line = |text: &str| match unmatched.iter().position(|line| line.text == text) {
        Some(at) => unmatched.remove(at).clone(),
        None => SourceLine { text: text.to_owned(), stop: None },
    };
    new.map(line).collect()
}
