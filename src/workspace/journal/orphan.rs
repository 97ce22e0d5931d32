//! Journals whose sessions have ended without saving.

use std::fs::{self, File};
use std::io::{BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use super::{EXTENSION, Journal, MOST_GROWTH, Replay, writer};
use crate::machine::Machine;
use crate::machine::objects::ObjectTable;
use crate::runtime::{ErrorKind, Result, memory};
use crate::workspace::cipher::Password;
use crate::workspace::container::{damaged, io_failure, unread};
use crate::workspace::store;

/// It is locked for as long as this lives, so that two sessions cannot both take it.
pub struct Orphan {
    path: PathBuf,
    file: File,
    /// When it was last written, in milliseconds since 1970.
    pub time: i64,
}

impl Orphan {
    /// The newest first.
    pub fn all_in(folder: &Path) -> Vec<Orphan> {
        let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let take = |path: PathBuf| {
            let file = File::open(&path).ok().filter(|file| file.try_lock().is_ok())?;
            let time =
                jiff::Timestamp::try_from(file.metadata().ok()?.modified().ok()?).ok()?.as_millisecond();
            Some(Orphan { path, file, time })
        };
        let mut all: Vec<Orphan> = paths
            .filter(|path| path.extension().is_some_and(|it| it == EXTENSION))
            .filter_map(take)
            .collect();
        all.sort_by_key(|orphan| std::cmp::Reverse(orphan.time));
        all
    }

    /// Reads up to the last entry that is whole.
    pub fn replay(&self, machine: &Machine, password: Option<&Password>) -> Result<Replay> {
        let (mut input, mut replay) = (BufReader::new(&self.file), None::<Replay>);
        let mut left =
            self.file.metadata().and_then(|facts| input.rewind().map(|()| facts.len())).map_err(unread)?;
        let mut length = [0; 8];
        while input.read_exact(&mut length).is_ok() {
            let length = u64::from_le_bytes(length);
            let Some(rest) = left.saturating_sub(8).checked_sub(length) else { break };
            let mut bytes = memory::filled(0, length as usize)?;
            input.read_exact(&mut bytes).map_err(unread)?;
            left = rest;
            match (store::read_from(Cursor::new(bytes), password, |_, _| true), &mut replay) {
                (Ok(records), _) => replay.get_or_insert_default().add(machine, &records)?,
                (Err(error), Some(replay)) if error.kind() == ErrorKind::Io => {
                    replay.is_damaged = left > 0;
                    break;
                }
                (Err(error), _) => return Err(error),
            }
        }
        replay.ok_or_else(|| damaged("it has no whole entry"))
    }

    pub fn discard(self) -> Result<()> {
        writer::remove_all(&self.path)
            .map_err(|error| io_failure(&format!("{} could not be removed", self.path.display()), &error))
    }

    /// Makes it the journal of this session, whose workspace is what it came to.
    pub fn adopt(self, replay: &Replay, at_base: ObjectTable) -> Journal {
        let changed = replay.bindings.keys().copied().filter(|name| name.is_ordinary()).collect();
        // It may end in half an entry, so it is written afresh.
        Journal {
            base: replay.base.clone(),
            changed,
            at_base,
            growth: Some(MOST_GROWTH),
            ..Journal::at(self.path, Some(self.file))
        }
    }
}
