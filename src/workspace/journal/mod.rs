//! The journal: what has changed since the workspace was loaded or saved, kept for after a crash.
//!
//! Each running copy has a file of its own, and holds a lock on it. A file that nobody has locked is
//! work that can be recovered.

mod entry;
mod orphan;
mod writer;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::cipher::Password;
use crate::machine::Machine;
use crate::machine::objects::ObjectTable;
use crate::runtime::Result;
use crate::syntax::Symbol;
pub use entry::{Context, LARGEST_VARIABLE, Replay};
pub use orphan::Orphan;
pub use writer::create_private;
use writer::{Order, Writer};

/// The file is written afresh when it has grown by this much.
const MOST_GROWTH: usize = 256 << 20;

const EXTENSION: &str = "journal";

/// Where the journals of work in the current folder are kept.
pub fn folder_in(state: &Path) -> Option<PathBuf> {
    let here = std::env::current_dir().ok()?;
    let name: String = here
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .chars()
        .filter(char::is_ascii_alphanumeric)
        .take(40)
        .collect();
    Some(
        state
            .join("recovery")
            .join(format!("{name}-{:08x}", crc32fast::hash(here.as_os_str().as_encoded_bytes()))),
    )
}

pub struct Journal {
    path: PathBuf,
    writer: Writer,
    /// The file that the changes are to, and its time of saving.
    base: Option<(PathBuf, i64)>,
    /// Every name whose meaning differs from the one in that file.
    changed: HashSet<Symbol>,
    /// The objects as that file has them, and as the last entry left them.
    at_base: ObjectTable,
    recorded: ObjectTable,
    /// How much has been appended to the file. `None` if there is none.
    growth: Option<usize>,
    password: Option<Password>,
    /// What the last entry said of all but the names.
    context: Option<Context>,
}

impl Journal {
    pub fn new(folder: &Path) -> Journal {
        let name = format!("{}-{}.{EXTENSION}", jiff::Timestamp::now().as_millisecond(), std::process::id());
        Journal::at(folder.join(name), None)
    }

    fn at(path: PathBuf, file: Option<std::fs::File>) -> Journal {
        Journal {
            writer: Writer::new(path.clone(), file),
            path,
            base: None,
            changed: HashSet::new(),
            at_base: ObjectTable::default(),
            recorded: ObjectTable::default(),
            growth: None,
            password: None,
            context: None,
        }
    }

    /// Where the whole workspace goes if the session is ended by a signal.
    pub fn rescue_path(&self) -> PathBuf {
        writer::rescue_path(&self.path)
    }

    pub fn has_entries(&self) -> bool {
        self.growth.is_some()
    }

    /// Starts again from a file, or from a clear workspace, with these names changed.
    /// The file has the objects that the machine has now.
    pub fn rebase(&mut self, machine: &Machine, base: Option<(PathBuf, i64)>, changed: HashSet<Symbol>) {
        self.at_base = base.as_ref().map(|_| machine.state.heap.table().clone()).unwrap_or_default();
        self.recorded = self.at_base.clone();
        (self.base, self.changed, self.growth, self.context) = (base, changed, None, None);
    }

    /// Records the present meanings of these names, if they or the context are news.
    pub fn record(
        &mut self,
        machine: &mut Machine,
        names: HashSet<Symbol>,
        context: Context,
        password: Option<&Password>,
    ) -> Result<()> {
        if self.context.is_some() && self.password.as_ref() != password {
            // What is written under another password is of no use, and must not stay in plain.
            match self.password {
                Some(_) => {
                    let all =
                        machine.with_globals(|it| it.state.names.defined().map(|(name, _)| name).collect());
                    self.rebase(machine, None, all)
                }
                None => (self.growth, self.context) = (None, None),
            }
        }
        self.password = password.cloned();
        let differs = |earlier: &ObjectTable| {
            let mut differs = false;
            machine.state.heap.changes_since(earlier, |_, _, _| differs = true);
            differs
        };
        let is_news = !names.is_empty() || differs(&self.recorded) || self.context.as_ref() != Some(&context);
        let is_fresh = self.context.is_none();
        self.changed.extend(&names);
        let is_rescue = self.base.as_ref().is_some_and(|(base, _)| *base == self.rescue_path());
        let is_at_rest =
            self.changed.is_empty() && context.drafts.is_empty() && !is_rescue && !differs(&self.at_base);
        match &mut self.growth {
            _ if !is_news => {}
            _ if is_at_rest => {
                if self.growth.take().is_some() || is_fresh {
                    self.writer.send(Order::Remove);
                }
            }
            Some(growth) if *growth < MOST_GROWTH => {
                let bytes = entry::encode(machine, (&names, &self.recorded), &context, None, password)?;
                *growth += bytes.len();
                self.writer.send(Order::Append(bytes));
            }
            _ => {
                let bytes = entry::encode(
                    machine,
                    (&self.changed, &self.at_base),
                    &context,
                    self.base.as_ref(),
                    password,
                )?;
                self.growth = Some(0);
                self.writer.send(Order::Replace { bytes, keeps_rescue: is_rescue });
            }
        }
        (self.context, self.recorded) = (Some(context), machine.state.heap.table().clone());
        Ok(())
    }

    /// Why the file could not be written, once. The next record tries again from the start.
    pub fn take_failure(&mut self) -> Option<String> {
        self.writer.take_failure().inspect(|_| self.growth = self.growth.and(Some(MOST_GROWTH)))
    }

    /// Waits until what has been recorded would survive the end of the process.
    pub fn flush(&mut self) {
        let (token, dropped) = crossbeam_channel::bounded(0);
        self.writer.send(Order::Drop { _token: token });
        let _ = dropped.recv();
    }

    /// Waits until all is on the disk, or else removed.
    pub fn close(mut self, is_kept: bool) {
        if !is_kept {
            self.writer.send(Order::Remove);
        }
        self.writer.finish();
    }
}
