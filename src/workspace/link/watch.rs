//! Noticing that the files of a linked folder have changed.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, bounded};
use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher as _};

use super::Kind;

/// An editor saves in several steps, and git writes many files. This much quiet means that they have finished.
const SETTLING_TIME: Duration = Duration::from_millis(80);

/// A lock of git's that lasts longer has been left behind, or waits for a person.
const LONGEST_CHECKOUT: Duration = Duration::from_secs(10);

pub struct Watcher {
    _watching: RecommendedWatcher,
    is_stirred: Arc<AtomicBool>,
    locks: Vec<PathBuf>,
    /// Gets a message when changes have stopped coming.
    pub settled: Receiver<()>,
}

fn is_checking_out(locks: &[PathBuf]) -> bool {
    locks.iter().any(|lock| lock.exists())
}

impl Watcher {
    pub fn start(folder: &Path) -> notify::Result<Watcher> {
        let (folder, is_stirred) = (folder.canonicalize()?, Arc::new(AtomicBool::new(false)));
        let ((stir, stirrings), (settle, settled)) = (bounded(1), bounded(1));
        let (root, mark) = (folder.clone(), is_stirred.clone());
        let mut watching = notify::recommended_watcher(move |event: notify::Result<Event>| {
            // After an error, anything may have happened.
            if event.map_or(true, |event| matters(&root, &event)) {
                mark.store(true, Ordering::Relaxed);
                let _ = stir.try_send(());
            }
        })?;
        watching.watch(&folder, RecursiveMode::Recursive)?;
        let locks: Vec<PathBuf> = folder.ancestors().map(|outer| outer.join(".git/index.lock")).collect();
        let own_locks = locks.clone();
        let merge_bursts = move || {
            while stirrings.recv().is_ok() {
                let start = Instant::now();
                while (stirrings.recv_timeout(SETTLING_TIME).is_ok() || is_checking_out(&own_locks))
                    && start.elapsed() < LONGEST_CHECKOUT
                {}
                let _ = settle.try_send(());
            }
        };
        std::thread::Builder::new().name("link watcher".into()).spawn(merge_bursts)?;
        Ok(Watcher { _watching: watching, is_stirred, locks, settled })
    }

    /// Whether anything has happened since this was last asked, unless git is in the middle of it.
    pub fn take_stir(&self) -> bool {
        self.is_stirred.load(Ordering::Relaxed)
            && !is_checking_out(&self.locks)
            && self.is_stirred.swap(false, Ordering::Relaxed)
    }
}

fn matters(root: &Path, event: &Event) -> bool {
    let is_ours = |path: &PathBuf| {
        let is_hidden = path
            .strip_prefix(root)
            .is_ok_and(|inner| inner.iter().any(|part| part.as_encoded_bytes().starts_with(b".")));
        // A name with no extension may be a folder that has come or gone.
        !is_hidden
            && (Kind::of(path).is_some()
                || path.ends_with(super::settings::FILE)
                || path.extension().is_none()
                || path.is_dir())
    };
    event.need_rescan() || !event.kind.is_access() && event.paths.iter().any(is_ours)
}
