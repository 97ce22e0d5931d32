//! Settings, keymaps and themes, and what else both front ends need in order to take keys and show text.
//!
//! A front end loads a [`Config`], turns each terminal event into a [`Key`], and gives it to a
//! [`Composer`] with `config.keymap`. Its text always holds real glyphs. While `config.is_ascii()`,
//! it draws that text through `config.spelling()`.

pub mod ascii;
mod compose;
mod file;
mod folders;
mod function_keys;
pub mod glyph;
mod history;
mod key;
mod keymap;
mod settings;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod watch;

use std::path::PathBuf;

pub use ascii::Spelling;
pub use compose::{Composer, Pending};
pub use file::Mistake;
pub use folders::Folders;
pub use function_keys::{FUNCTION_KEYS, FunctionKeys};
pub use history::History;
pub use key::Key;
pub use keymap::{KeyCap, Keymap};
pub use settings::{Settings, environment, library_folder};
pub use terminal::{ColourDepth, PipedTerminal, Terminal};
pub use theme::{Role, Theme};
pub use watch::Watcher;

use terminal::Declared;

use crate::picture::render::{Images, Protocol};

/// Choices from the command line, which win over `config.toml`.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    /// A keymap's name or file.
    pub keymap: Option<String>,
    /// A theme's name or file.
    pub theme: Option<String>,
    pub ascii: bool,
}

/// Everything that the user has chosen, as it stands now.
#[derive(Clone, Debug)]
pub struct Config {
    pub settings: Settings,
    /// With `config.toml`'s `[typing]` applied, and with mnemonics if the terminal needs them.
    pub keymap: Keymap,
    /// Already reduced to the terminal's colours.
    pub theme: Theme,
    pub folders: Folders,
    pub terminal: Terminal,
    overrides: Overrides,
    actions: Vec<&'static str>,
    declared: Declared,
}

impl Config {
    /// Reads the user's files. A part that has a mistake keeps its defaults.
    ///
    /// `actions` are the names that a keymap may rebind; if there are none, any name passes.
    pub fn load(overrides: Overrides, actions: &[&'static str]) -> (Config, Vec<Mistake>) {
        Config::load_from(Folders::of_user(), Terminal::detect(), overrides, actions)
    }

    /// [`Config::load`] without a look at the environment.
    pub fn load_from(
        folders: Folders,
        terminal: Terminal,
        overrides: Overrides,
        actions: &[&'static str],
    ) -> (Config, Vec<Mistake>) {
        let mut config = Config {
            settings: Settings::default(),
            keymap: Keymap::standard(),
            theme: Theme::standard(terminal.colours),
            folders,
            terminal,
            overrides,
            actions: actions.to_vec(),
            declared: Declared::default(),
        };
        let mistakes = config.reload();
        (config, mistakes)
    }

    /// Reads the files again. A part that has a mistake stays as it was.
    pub fn reload(&mut self) -> Vec<Mistake> {
        let mut mistakes = Vec::new();
        let folder = self.folders.config.clone();
        let folder = folder.as_deref();
        match Settings::load(folder) {
            Ok(settings) => self.settings = settings,
            Err(mistake) => mistakes.push(mistake),
        }
        let keymap = self.settings.keymap(self.overrides.keymap.as_deref());
        match Keymap::load(&keymap, folder, &self.actions) {
            Ok(keymap) => self.keymap = keymap,
            Err(mistake) => mistakes.push(mistake),
        }
        self.keymap.apply(&self.settings.typing);
        self.offer_mnemonics();
        let theme = self.settings.theme(self.overrides.theme.as_deref());
        match Theme::load(&theme, folder, self.colours()) {
            Ok(theme) => self.theme = theme,
            Err(mistake) => mistakes.push(mistake),
        }
        mistakes
    }

    /// Calls `changed`, on another thread, after a file that [`Config::reload`] reads is saved.
    /// `None` if files cannot be watched here. Dropping the watcher ends it.
    pub fn watch(&self, changed: impl Fn() + Send + 'static) -> Option<Watcher> {
        let files: Vec<PathBuf> = self.keymap.files().iter().chain(self.theme.files()).cloned().collect();
        Watcher::start(self.folders.config.as_deref(), &files, changed)
    }

    /// Whether only 7-bit bytes may be sent to the terminal.
    pub fn is_ascii(&self) -> bool {
        self.declared.output.map_or_else(|| self.starts_in_ascii(), |kind| kind.is_ascii())
    }

    /// How to show text and read pasted text, if [`Config::is_ascii`].
    pub fn spelling(&self) -> Option<&Spelling> {
        self.is_ascii().then(|| self.keymap.spelling())
    }

    /// How to send images to the terminal, if it takes them.
    pub fn images(&self) -> Option<Images> {
        let cell = |size: crossterm::terminal::WindowSize| {
            Some([size.width.checked_div(size.columns)?, size.height.checked_div(size.rows)?])
        };
        let protocol = self.settings.images.unwrap_or(self.terminal.images);
        // The terminal is asked only if there is a protocol.
        let is_wanted = !self.is_ascii() && self.colours() != ColourDepth::None && protocol != Protocol::None;
        is_wanted.then(|| protocol.with_cell(crossterm::terminal::window_size().ok().and_then(cell)))?
    }

    pub fn colours(&self) -> ColourDepth {
        self.settings.colours.unwrap_or(self.terminal.colours)
    }

    /// Carries out `)TERMINAL`. Gives its reply, or what is wrong with the arguments.
    pub fn terminal_command(&mut self, arguments: &str) -> Result<String, String> {
        let starts_in_ascii = self.starts_in_ascii();
        let reply = self.declared.command(arguments, starts_in_ascii)?;
        self.offer_mnemonics();
        Ok(reply)
    }

    fn starts_in_ascii(&self) -> bool {
        self.overrides.ascii || self.settings.ascii.unwrap_or(!self.terminal.has_unicode)
    }

    /// What an ASCII terminal shows must be typable, whatever the keymap.
    fn offer_mnemonics(&mut self) {
        let is_needed = self.declared.input.map_or_else(|| self.starts_in_ascii(), |kind| kind.is_ascii());
        self.keymap.lend_mnemonics(is_needed);
    }
}
