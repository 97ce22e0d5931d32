//! Files that are open for their locks, and waiting for a turn.

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::platform::files::{self, Identity, identity_of};
use crate::platform::locks::{self, Lock, try_lock};
use crate::runtime::{Result, interrupt};

/// Tries something until it gives a result, the time is up or the user interrupts.
pub fn wait_for<T>(
    patience: Option<Duration>,
    mut attempt: impl FnMut() -> Result<Option<T>>,
) -> Result<Option<T>> {
    const LONGEST_NAP: Duration = Duration::from_millis(10);
    let (started, mut nap) = (Instant::now(), Duration::from_micros(100));
    loop {
        let outcome = attempt()?;
        if outcome.is_some() || patience.is_some_and(|patience| started.elapsed() >= patience) {
            return Ok(outcome);
        }
        interrupt::poll()?;
        // Rivals that have backed off together must not come back together.
        std::thread::sleep(nap + Duration::from_micros((started.elapsed().subsec_nanos() % 251).into()));
        nap = (nap * 2).min(LONGEST_NAP);
    }
}

type Uses = (usize, Vec<Arc<File>>);

/// How many handles each file has, and every descriptor that they have had. Closing any one would drop
/// the locks that SQLite holds on the file for this process, so all wait for the last handle.
static OPENED: Mutex<BTreeMap<Identity, Uses>> = Mutex::new(BTreeMap::new());

/// A file that is open for its locks. They stand on single bytes, far beyond its contents.
pub struct Handle {
    file: Arc<File>,
    pub identity: Identity,
    pub is_writable: bool,
}

/// The bytes that are locked. Those of holds follow the last.
pub mod byte {
    pub const IN_USE: i64 = 1 << 62;
    pub const WRITERS: i64 = IN_USE + 1;
    pub const NO_WRITERS: i64 = IN_USE + 2;
    pub const SETTING_UP: i64 = IN_USE + 3;
    pub const HOLD: i64 = IN_USE + 4;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Creating {
    Never,
    IfAbsent,
    Always,
}

impl Handle {
    pub fn open(path: &Path, creating: Creating) -> io::Result<Handle> {
        let mut opened = OPENED.lock().unwrap_or_else(PoisonError::into_inner);
        let known = identity_of(path).filter(|_| creating != Creating::Always);
        if path.metadata().is_ok_and(|facts| !facts.is_file()) {
            return Err(io::Error::other("it is not an ordinary file"));
        }
        let descriptors = known.and_then(|identity| opened.get(&identity)).map_or(&[][..], |it| &it.1);
        let file = match descriptors.iter().find(|file| Arc::strong_count(file) == 1) {
            Some(spare) => spare.clone(),
            None => Arc::new(open_widest(path, creating)?),
        };
        let is_writable = files::is_open_to_write(&file)?;
        let identity = files::identity(&file.metadata()?);
        let (count, descriptors) = opened.entry(identity).or_default();
        *count += 1;
        if Arc::strong_count(&file) == 1 {
            descriptors.push(file.clone());
        }
        Ok(Handle { file, identity, is_writable })
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    pub fn try_lock(&self, lock: Lock, byte: i64) -> io::Result<bool> {
        try_lock(&self.file, lock, byte, 1)
    }

    /// Giving up a whole lock needs nothing that could fail.
    pub fn unlock(&self, byte: i64) {
        let _ = self.try_lock(Lock::None, byte);
    }

    pub fn unlock_from(&self, byte: i64) {
        let _ = try_lock(&self.file, Lock::None, byte, 0);
    }

    pub fn is_locked_by_another(&self, byte: i64) -> io::Result<bool> {
        locks::is_locked_by_another(&self.file, byte)
    }

    /// Whether the file belongs to the user who is running this.
    pub fn is_own(&self) -> bool {
        self.file.metadata().is_ok_and(|facts| files::is_own(&facts))
    }

    /// Whether another handle in this process has the same file.
    pub fn has_twin(&self) -> bool {
        let opened = OPENED.lock().unwrap_or_else(PoisonError::into_inner);
        opened.get(&self.identity).is_some_and(|(count, _)| *count > 1)
    }
}

fn open_widest(path: &Path, creating: Creating) -> io::Result<File> {
    let mut options = File::options();
    options.read(true).write(true);
    match options.create(creating == Creating::IfAbsent).create_new(creating == Creating::Always).open(path) {
        Err(error) if creating != Creating::Always && error.kind() != io::ErrorKind::NotFound => {
            File::open(path).map_err(|_| error)
        }
        outcome => outcome,
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        self.unlock_from(byte::IN_USE);
        let mut opened = OPENED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((count, _)) = opened.get_mut(&self.identity) {
            *count -= 1;
        }
        opened.retain(|_, (count, _)| *count > 0);
    }
}
