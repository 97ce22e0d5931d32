mod files;
mod themes;
mod typing;

use std::fs;

use tempfile::TempDir;

use super::{ColourDepth, Config, Folders, Overrides, Terminal};

const MODERN: Terminal = Terminal {
    has_unicode: true,
    colours: ColourDepth::Full,
    is_dumb: false,
    images: crate::picture::render::Protocol::None,
};

/// A user's folders, empty at first.
struct Home(TempDir);

impl Home {
    fn with(files: &[(&str, &str)]) -> Home {
        let home = Home(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| home.write(name, text));
        home
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    /// The configuration, and its mistakes without this folder's path.
    fn try_load(&self, overrides: Overrides) -> (Config, String) {
        let path = self.0.path();
        let folders = Folders { config: Some(path.into()), state: Some(path.join("state")) };
        let (config, mistakes) = Config::load_from(folders, MODERN, overrides, &["fix", "quit"]);
        let mistakes: Vec<String> = mistakes.iter().map(ToString::to_string).collect();
        (config, mistakes.join("\n").replace('\\', "/").replace(&format!("{}/", path.display()), ""))
    }

    fn load(&self) -> Config {
        let (config, mistakes) = self.try_load(Overrides::default());
        assert_eq!(mistakes, "");
        config
    }
}
