//! The thread that writes a journal, so that nobody who is typing waits for a disk.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};

use crate::platform::files;
use crate::workspace::store;

pub enum Order {
    Append(Vec<u8>),
    Replace {
        bytes: Vec<u8>,
        keeps_rescue: bool,
    },
    Remove,
    /// Tells its sender that the orders before it have been obeyed.
    Drop {
        _token: Sender<()>,
    },
}

pub struct Writer {
    orders: Sender<Order>,
    failures: Receiver<String>,
    thread: io::Result<JoinHandle<()>>,
}

pub fn rescue_path(journal: &Path) -> PathBuf {
    journal.with_extension("qws")
}

/// A folder that only its owner can look into.
pub fn create_private(folder: &Path) -> io::Result<()> {
    files::private_folders().recursive(true).create(folder)
}

fn remove(path: &Path) -> io::Result<()> {
    fs::remove_file(path)
        .or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error) })
}

fn remove_rescue(journal: &Path) -> io::Result<()> {
    remove(&rescue_path(journal)).and_then(|()| remove(&store::backup_of(&rescue_path(journal))))
}

pub fn remove_all(journal: &Path) -> io::Result<()> {
    remove(journal).and_then(|()| remove_rescue(journal))
}

fn append(file: &mut File, bytes: &[u8]) -> io::Result<()> {
    file.write_all(&(bytes.len() as u64).to_le_bytes()).and_then(|()| file.write_all(bytes))
}

fn obey(order: Order, path: &Path, open: &mut Option<File>) -> io::Result<()> {
    match order {
        Order::Append(bytes) => open.as_mut().map_or(Ok(()), |file| append(file, &bytes)),
        Order::Replace { bytes, keeps_rescue } => {
            let folder = path.parent().unwrap_or(Path::new("."));
            create_private(folder)?;
            // It is locked before it has its name, so that it never looks abandoned.
            let mut temporary = tempfile::NamedTempFile::new_in(folder)?;
            temporary.as_file().lock()?;
            append(temporary.as_file_mut(), &bytes)?;
            if open.is_some() {
                temporary.as_file().sync_data()?;
            }
            *open = Some(temporary.persist(path)?);
            if keeps_rescue { Ok(()) } else { remove_rescue(path) }
        }
        Order::Drop { .. } => Ok(()),
        Order::Remove => remove_all(path).map(|()| *open = None),
    }
}

impl Writer {
    /// `file` is the journal, locked, if it exists already.
    pub fn new(path: PathBuf, mut file: Option<File>) -> Writer {
        let ((orders, inbox), (failed, failures)) = (bounded(8), unbounded());
        let serve = move || {
            // After a failure the file may end in half an entry, and nothing after that could be read.
            let mut is_broken = false;
            for order in &inbox {
                if is_broken && matches!(order, Order::Append(_) | Order::Drop { .. }) {
                    continue;
                }
                let synced = |file: &Option<File>| {
                    file.as_ref().filter(|_| inbox.is_empty()).map_or(Ok(()), File::sync_data)
                };
                let outcome = obey(order, &path, &mut file).and_then(|()| synced(&file));
                is_broken =
                    outcome.map_err(|error| failed.send(format!("{}: {error}", path.display()))).is_err();
            }
        };
        Writer { orders, failures, thread: std::thread::Builder::new().name("journal".into()).spawn(serve) }
    }

    pub fn send(&mut self, order: Order) {
        // It fails only if the thread could not start, which `take_failure` tells.
        let _ = self.orders.send(order);
    }

    pub fn take_failure(&mut self) -> Option<String> {
        self.failures.try_iter().last().or_else(|| self.thread.as_ref().err().map(io::Error::to_string))
    }

    pub fn finish(self) {
        drop(self.orders);
        drop(self.thread.map(JoinHandle::join));
    }
}
