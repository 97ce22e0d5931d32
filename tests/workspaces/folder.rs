//! A folder of one's own to run the program in.

use std::fs;
use std::path::PathBuf;

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    /// What it prints, and its exit status.
    pub fn run(&self, options: &[&str], input: &str) -> (String, i32) {
        crate::check::run(self.0.path(), options, input)
    }

    /// What these lines print.
    pub fn enter(&self, input: &str) -> String {
        self.run(&[], input).0
    }
}
