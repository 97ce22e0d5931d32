//! Where the user's files live, and the layout remembered there.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use directories::ProjectDirs;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::file::Source;

const LAYOUT: &str = "layout.toml";

/// Each is `None` without a home folder, as in the default, and need not exist.
#[derive(Clone, Debug, Default)]
pub struct Folders {
    /// What the user writes: `config.toml`, `keymaps/` and `themes/`.
    pub config: Option<PathBuf>,
    /// What the program writes: the history and the layout.
    pub state: Option<PathBuf>,
}

impl Folders {
    pub fn of_user() -> Folders {
        ProjectDirs::from("", "", "quadrant").map_or_else(Folders::default, |folders| Folders {
            config: Some(folders.config_dir().to_owned()),
            state: Some(folders.state_dir().unwrap_or(folders.data_local_dir()).to_owned()),
        })
    }

    /// The layout last remembered. `None` at the first start, or if the file is damaged.
    pub fn recall_layout<T: DeserializeOwned>(&self) -> Option<T> {
        Source::read(&self.state.as_ref()?.join(LAYOUT)).ok()??.parse().ok()
    }

    /// Does its best: a layout is not worth an error message.
    pub fn remember_layout<T: Serialize>(&self, layout: &T) {
        if let (Some(folder), Ok(text)) = (&self.state, toml::to_string(layout)) {
            let _ = replace(folder, LAYOUT, &text);
        }
    }
}

/// Writes a file whole or not at all, readable by its owner alone.
pub(super) fn replace(folder: &Path, name: &str, text: &str) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(text.as_bytes())?;
    file.persist(folder.join(name))?;
    Ok(())
}
