//! Settings, keymaps and themes.

/// Choices from the command line, which win over `config.toml`.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    /// A keymap's name or file.
    pub keymap: Option<String>,
    /// A theme's name or file.
    pub theme: Option<String>,
    pub ascii: bool,
}
