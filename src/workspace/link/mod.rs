//! A folder with a text file for each name. This knows the files, and nothing of what their texts mean.

mod file;
mod settings;
mod watch;

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use super::container::{io_failure, replace_file, unwritten};
use super::store::Stamp;
use crate::runtime::{Error, ErrorKind, Result, interrupt};
pub use file::{Kind, Source};
pub use settings::Settings;
pub use watch::Watcher;

/// More than this is not one program, but a home folder named by mistake.
const MAX_ENTRIES: usize = 200_000;

pub struct Link {
    pub folder: PathBuf,
    /// Every source file, as it was last read or written.
    files: BTreeMap<PathBuf, File>,
}

struct File {
    stamp: Option<Stamp>,
    /// What it defined when it last made sense, and the line that that starts on.
    name: Option<String>,
    first_line: usize,
    /// It holds text that the workspace's version does not descend from.
    is_contested: bool,
}

/// What has happened in the folder.
#[derive(Default)]
pub struct News {
    pub changed: Vec<Source>,
    /// Names that no file defines any longer, with where they were.
    pub removed: Vec<(String, PathBuf)>,
    pub faults: Vec<Error>,
}

impl Link {
    pub fn new(folder: PathBuf) -> Link {
        Link { folder, files: BTreeMap::new() }
    }

    fn source_files(&self) -> Result<Vec<PathBuf>> {
        let (mut found, mut folders, mut count) = (Vec::new(), vec![self.folder.clone()], 0);
        while let Some(folder) = folders.pop() {
            let unlisted = |error| io_failure(&format!("{} could not be listed", folder.display()), &error);
            for entry in fs::read_dir(&folder).map_err(unlisted)? {
                let entry = entry.map_err(unlisted)?;
                count += 1;
                interrupt::poll_at(count)?;
                match entry.path() {
                    _ if count > MAX_ENTRIES => {
                        return Err(Error::new(
                            ErrorKind::Io,
                            format!("{} has more than {MAX_ENTRIES} files", self.folder.display()),
                        ));
                    }
                    _ if entry.file_name().as_encoded_bytes().starts_with(b".") => {}
                    path if entry.file_type().is_ok_and(|kind| kind.is_dir()) => folders.push(path),
                    path if Kind::of(&path).is_some() && path.is_file() => found.push(path),
                    _ => {}
                }
            }
        }
        found.sort_unstable();
        Ok(found)
    }

    /// Reads the files that have changed. If the folder cannot be listed, nothing is taken to be removed.
    pub fn scan(&mut self) -> Result<News> {
        let (paths, mut news) = (self.source_files()?, News::default());
        let mut left = self
            .files
            .extract_if(.., |path, _| paths.binary_search(path).is_err())
            .filter_map(|(path, file)| Some((file.name?, path)))
            .collect::<Vec<_>>();
        let mut read = Vec::new();
        for path in paths {
            let stamp = Stamp::of(&path);
            let file = self.files.entry(path.clone()).or_insert(File {
                stamp: None,
                name: None,
                first_line: 1,
                is_contested: false,
            });
            // A file that lost to another of the same name may have its turn now.
            if std::mem::replace(&mut file.stamp, stamp) == stamp && (file.name.is_some() || left.is_empty())
            {
                continue;
            }
            match Source::read(&path) {
                Ok(source) => {
                    left.extend(file.name.take().map(|name| (name, path)));
                    read.push(source);
                }
                Err(error) => {
                    file.is_contested = true;
                    news.faults.push(error);
                }
            }
        }
        let mut taken: BTreeMap<String, PathBuf> =
            self.files.iter().filter_map(|(path, file)| Some((file.name.clone()?, path.clone()))).collect();
        for source in read {
            if let Some(other) = taken.get(&source.name) {
                news.faults
                    .push(source.fault(0, format!("{} is defined in {} too", source.name, other.display())));
            } else if let Some(file) = self.files.get_mut(&source.path) {
                (file.name, file.first_line, file.is_contested) =
                    (Some(source.name.clone()), source.first_line, false);
                taken.insert(source.name.clone(), source.path.clone());
                news.changed.push(source);
            }
        }
        news.removed = left.into_iter().filter(|(name, _)| !taken.contains_key(name)).collect();
        Ok(news)
    }

    /// The file of a name, and the line that its text starts on.
    pub fn place_of(&self, name: &str) -> Option<(&Path, usize)> {
        self.files
            .iter()
            .find(|(_, file)| file.name.as_deref() == Some(name))
            .map(|(path, file)| (path.as_path(), file.first_line))
    }

    pub fn count(&self) -> usize {
        self.files.values().filter(|file| file.name.is_some()).count()
    }

    /// Notes that the next text for this name will not have been made from the one in its file.
    pub fn contest(&mut self, name: &str) {
        self.files
            .values_mut()
            .filter(|file| file.name.as_deref() == Some(name))
            .for_each(|file| file.is_contested = true);
    }

    /// A file for a new name that no other has, even where case does not count.
    fn free_path(&self, folder: &Path, name: &str, kind: Kind) -> PathBuf {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        let used: HashSet<String> =
            entries.map(|entry| entry.file_name().to_string_lossy().to_lowercase()).collect();
        let stem: String = name.chars().take(60).collect();
        let names = (1..).map(|turn| {
            format!(
                "{stem}{}.{}",
                if turn == 1 { String::new() } else { format!("-{turn}") },
                kind.extension()
            )
        });
        folder.join(names.into_iter().find(|name| !used.contains(&name.to_lowercase())).unwrap_or_default())
    }

    /// Writes a name's file, or removes it. A new file goes beside that of `neighbour`. If the old one
    /// held something that would be lost, gives where that is kept.
    pub fn write(
        &mut self,
        name: &str,
        text: Option<(Kind, &str)>,
        neighbour: Option<&str>,
    ) -> Result<Option<PathBuf>> {
        let old = self.place_of(name).map(|(path, _)| path.to_owned());
        let is_unseen = |path: &&PathBuf| {
            path.exists()
                && self
                    .files
                    .get(*path)
                    .is_some_and(|file| file.is_contested || file.stamp != Stamp::of(path))
        };
        let kept = old
            .as_ref()
            .filter(is_unseen)
            .map(|path| keep_aside(path, &super::source::read_bytes(path)?))
            .transpose()?;
        let mut written = None;
        if let Some((kind, text)) = text {
            let beside = old
                .as_deref()
                .or_else(|| Some(self.place_of(neighbour?)?.0))
                .and_then(Path::parent)
                .filter(|folder| folder.is_dir());
            let path = match &old {
                Some(old) if Kind::of(old) == Some(kind) && beside.is_some() => old.clone(),
                _ => self.free_path(beside.unwrap_or(&self.folder), name, kind),
            };
            write_text(&path, text)?;
            self.files.insert(
                path.clone(),
                File { stamp: Stamp::of(&path), name: Some(name.into()), first_line: 1, is_contested: false },
            );
            written = Some(path);
        }
        if let Some(old) = old.filter(|old| Some(old) != written.as_ref()) {
            if old.exists() {
                fs::remove_file(&old).map_err(|error| {
                    io_failure(&format!("{} could not be removed", old.display()), &error)
                })?;
            }
            self.files.remove(&old);
        }
        Ok(kept)
    }
}

/// Ends its lines as the file that it replaces does.
fn write_text(path: &Path, text: &str) -> Result<()> {
    let has_returns = path.is_file()
        && super::source::read_bytes(path).is_ok_and(|old| old.windows(2).any(|pair| pair == b"\r\n"));
    let text = format!("{text}\n").replace('\n', if has_returns { "\r\n" } else { "\n" });
    replace_file(path, |file| file.write_all(text.as_bytes()).map_err(unwritten))
}

/// Keeps the losing side of a conflict beside its file, under a name that is not read back.
pub fn keep_aside(path: &Path, bytes: &[u8]) -> Result<PathBuf> {
    let mut paths = (1..).map(|turn| {
        path.with_added_extension(if turn == 1 { "conflict".into() } else { format!("conflict{turn}") })
    });
    let kept = paths.find(|path| path.symlink_metadata().is_err()).unwrap_or_default();
    // Its folder may have gone with it.
    kept.parent().map_or(Ok(()), fs::create_dir_all).map_err(unwritten)?;
    replace_file(&kept, |file| file.write_all(bytes).map_err(unwritten)).map(|()| kept)
}
