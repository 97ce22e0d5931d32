//! Noticing that a configuration file has been saved.

use std::fs;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher as _};

/// An editor saves in several steps; this much quiet means that it has finished.
const SETTLING_TIME: Duration = Duration::from_millis(60);

pub struct Watcher {
    _watching: RecommendedWatcher,
}

impl Watcher {
    /// Watches folders and not files, since editors save by renaming.
    pub(super) fn start(
        config: Option<&Path>,
        files: &[PathBuf],
        changed: impl Fn() + Send + 'static,
    ) -> Option<Watcher> {
        let (stir, stirrings) = crossbeam_channel::bounded(1);
        let mut watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
            if event.is_ok_and(|event| matters(&event)) {
                let _ = stir.try_send(());
            }
        })
        .ok()?;
        if let Some(config) = config {
            // A folder that does not exist cannot be watched for its first file.
            let _ = fs::create_dir_all(config);
            let _ = watcher.watch(config, RecursiveMode::Recursive);
        }
        let config = config.and_then(|config| config.canonicalize().ok());
        for file in files.iter().filter_map(|file| file.canonicalize().ok()) {
            if let Some(folder) = file.parent()
                && !config.as_ref().is_some_and(|config| folder.starts_with(config))
            {
                let _ = watcher.watch(folder, RecursiveMode::NonRecursive);
            }
        }
        let merge_bursts = move || {
            while stirrings.recv().is_ok() {
                while stirrings.recv_timeout(SETTLING_TIME).is_ok() {}
                changed();
            }
        };
        thread::Builder::new().name("config watcher".into()).spawn(merge_bursts).ok()?;
        Some(Watcher { _watching: watcher })
    }
}

fn matters(event: &Event) -> bool {
    let is_ours = |path: &PathBuf| {
        path.extension().is_some_and(|extension| extension == "toml")
            || path.ends_with("keymaps")
            || path.ends_with("themes")
    };
    !event.kind.is_access() && event.paths.iter().any(is_ours)
}
