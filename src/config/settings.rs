//! `config.toml`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Spanned;

use super::file::{Mistake, Reference, Source};
use super::keymap::Typing;
use super::{ColourDepth, keymap, theme};
use crate::picture::render::Protocol;

#[derive(Clone, Debug)]
pub struct Settings {
    /// Show the result of the line being typed.
    pub preview: bool,
    /// Capture the mouse.
    pub mouse: bool,
    /// Show the bar of glyphs from the start.
    pub glyph_bar: bool,
    /// Keep entered lines for later starts.
    pub history: bool,
    pub(super) ascii: Option<bool>,
    pub(super) colours: Option<ColourDepth>,
    pub(super) images: Option<Protocol>,
    pub(super) typing: Typing,
    keymap: Option<Reference>,
    theme: Option<Reference>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct SettingsFile {
    keymap: Option<Spanned<String>>,
    theme: Option<Spanned<String>>,
    ascii: Option<bool>,
    #[serde(alias = "colors")]
    colours: Option<ColourDepth>,
    images: Option<Protocol>,
    preview: Option<bool>,
    mouse: Option<bool>,
    glyph_bar: Option<bool>,
    history: Option<bool>,
    typing: Typing,
    libraries: BTreeMap<String, PathBuf>,
    environments: BTreeMap<String, Environment>,
}

/// How to start the program that serves `'NAME' ⎕NEW`.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Environment {
    pub command: Vec<String>,
    /// The built-in program that the command is given to run, if it is not the one of that name.
    pub language: Option<String>,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings::from_file(SettingsFile::default(), None)
    }
}

impl Settings {
    pub(super) fn load(folder: Option<&Path>) -> Result<Settings, Mistake> {
        match folder.map(|folder| Source::read(&folder.join("config.toml"))).transpose()?.flatten() {
            Some(source) => Ok(Settings::from_file(source.parse()?, Some(&source))),
            None => Ok(Settings::default()),
        }
    }

    fn from_file(file: SettingsFile, source: Option<&Source>) -> Settings {
        let reference = |name: Option<Spanned<String>>| Some(source?.reference(&name?));
        Settings {
            preview: file.preview.unwrap_or(true),
            mouse: file.mouse.unwrap_or(true),
            glyph_bar: file.glyph_bar.unwrap_or(false),
            history: file.history.unwrap_or(true),
            ascii: file.ascii,
            colours: file.colours,
            images: file.images,
            typing: file.typing,
            keymap: reference(file.keymap),
            theme: reference(file.theme),
        }
    }

    pub(super) fn keymap(&self, option: Option<&str>) -> Reference {
        choose(option, "--keymap", self.keymap.as_ref(), keymap::STANDARD)
    }

    pub(super) fn theme(&self, option: Option<&str>) -> Reference {
        choose(option, "--theme", self.theme.as_ref(), theme::STANDARD)
    }
}

/// The folder that the user's `config.toml` gives for a library's number or an account's name.
pub fn library_folder(library: &str) -> Result<Option<PathBuf>, Mistake> {
    let Some(config) = super::Folders::of_user().config else { return Ok(None) };
    let Some(source) = Source::read(&config.join("config.toml"))? else { return Ok(None) };
    let folder = source.parse::<SettingsFile>()?.libraries.remove(library);
    Ok(folder.map(|folder| match (folder.strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => config.join(folder),
    }))
}

/// What the user's `config.toml` says of an environment, whose name is in small letters.
pub fn environment(name: &str) -> Result<Option<Environment>, Mistake> {
    let Some(config) = super::Folders::of_user().config else { return Ok(None) };
    let Some(source) = Source::read(&config.join("config.toml"))? else { return Ok(None) };
    let mut all = source.parse::<SettingsFile>()?.environments.into_iter();
    Ok(all.find(|(own, _)| own.to_lowercase() == name).map(|(_, environment)| environment))
}

fn choose(option: Option<&str>, flag: &str, setting: Option<&Reference>, standard: &str) -> Reference {
    match (option, setting) {
        (None, Some(setting)) => setting.clone(),
        _ => Reference::to(option.unwrap_or(standard), flag),
    }
}
