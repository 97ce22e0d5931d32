//! The lines that the user has entered, in a file that every front end and process appends to.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::{Config, folders};
use crate::platform::files;

const FILE: &str = "history";
/// Stands for a line break inside an entry, so that the file has one entry a line.
const INNER_BREAK: &str = "\u{2028}";
const LONGEST_ENTRY: usize = 64 << 10;
const MOST_BYTES_READ: u64 = 4 << 20;

#[derive(Debug, Default)]
pub struct History {
    entries: Vec<String>,
    folder: Option<PathBuf>,
}

/// A command with `NAME:PASSWORD` or `NAME.ACCOUNT.PASSWORD`, which is recalled but not written down.
fn may_hold_password(entry: &str) -> bool {
    let is_secret = |word: &str| word.contains(':') || word.matches('.').count() > 1 && !word.contains('/');
    entry.lines().any(|line| line.trim_start().starts_with(')') && line.split_whitespace().any(is_secret))
}

impl History {
    /// How many entries a start keeps.
    pub const KEPT: usize = 10_000;

    /// If the file cannot be read or written, the history lasts as long as the process.
    pub fn load(config: &Config) -> History {
        let folder = config.folders.state.clone().filter(|_| config.settings.history);
        let entries = folder.as_deref().and_then(|folder| read(folder).ok()).unwrap_or_default();
        History { entries, folder }
    }

    /// Oldest first. An entry may have several lines.
    pub fn entries(&self) -> &[String] {
        &self.entries
    }

    /// Records an entry at once, without its outer blanks, unless it is empty or repeats the last.
    pub fn add(&mut self, entry: &str) {
        let entry = entry.trim();
        if entry.is_empty() || self.entries.last().is_some_and(|last| last == entry) {
            return;
        }
        if let Some(folder) = &self.folder
            && entry.len() <= LONGEST_ENTRY
            && !may_hold_password(entry)
        {
            let _ = append(folder, &format!("{}\n", entry.replace('\n', INNER_BREAK)));
        }
        self.entries.push(entry.to_owned());
    }
}

/// Reads the newest entries, and drops the rest from a file that has grown well past them.
fn read(folder: &Path) -> io::Result<Vec<String>> {
    let path = folder.join(FILE);
    let metadata = fs::metadata(&path)?;
    if !metadata.is_file() {
        return Ok(Vec::new());
    }
    let skipped = metadata.len().saturating_sub(MOST_BYTES_READ);
    let mut file = File::open(path)?;
    file.seek(SeekFrom::Start(skipped))?;
    let mut bytes = Vec::new();
    file.take(MOST_BYTES_READ).read_to_end(&mut bytes)?;
    let text = String::from_utf8_lossy(&bytes);
    let lines: Vec<&str> =
        text.lines().skip(usize::from(skipped > 0)).filter(|line| !line.is_empty()).collect();
    let kept = &lines[lines.len().saturating_sub(History::KEPT)..];
    if lines.len() > 2 * History::KEPT || skipped > MOST_BYTES_READ {
        let _ = folders::replace(folder, FILE, &(kept.join("\n") + "\n"));
    }
    Ok(kept.iter().map(|line| line.replace(INNER_BREAK, "\n")).collect())
}

fn append(folder: &Path, line: &str) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    // Typed lines can hold passwords.
    files::permitting(0o600).append(true).create(true).open(folder.join(FILE))?.write_all(line.as_bytes())
}
