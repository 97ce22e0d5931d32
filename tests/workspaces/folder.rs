//! A folder of one's own to run the program in.

use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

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

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Starts the program with its input and output piped.
    pub fn spawn(&self, options: &[&str]) -> Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_quadrant"));
        command.args(options).current_dir(self.0.path()).env("HOME", self.0.path());
        command.env("XDG_STATE_HOME", self.path(".STATE")).env("XDG_CONFIG_HOME", self.path(".CONFIG"));
        command.env("XDG_RUNTIME_DIR", self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap()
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
