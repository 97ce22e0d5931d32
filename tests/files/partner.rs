//! A running process to hold a dialogue with.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout};

use crate::folder::Folder;

const DONE: &str = "-- done";

pub struct Partner {
    child: Child,
    output: BufReader<ChildStdout>,
}

impl Partner {
    pub fn start(folder: &Folder, options: &[&str]) -> Partner {
        let mut child = folder.spawn(options);
        Partner { output: BufReader::new(child.stdout.take().unwrap()), child }
    }

    /// Enters lines without waiting for them to end.
    pub fn begins(&mut self, lines: &str) -> &mut Partner {
        writeln!(self.child.stdin.as_ref().unwrap(), "{lines}\n'{DONE}'").unwrap();
        self
    }

    pub fn next_line(&mut self) -> Option<String> {
        let mut line = String::new();
        self.output.read_line(&mut line).unwrap();
        line.strip_suffix('\n').map(|line| line.trim_end().into())
    }

    /// What the lines that were begun have printed.
    pub fn finishes(&mut self) -> String {
        std::iter::from_fn(|| Some(self.next_line().unwrap()).filter(|line| line != DONE))
            .collect::<Vec<_>>()
            .join("\n")
    }

    #[track_caller]
    pub fn prints(&mut self, lines: &str, expected: &str) -> &mut Partner {
        assert_eq!(self.begins(lines).finishes(), expected, "{lines}");
        self
    }

    #[track_caller]
    pub fn fails(&mut self, line: &str, message: &str) -> &mut Partner {
        self.prints(&format!("'⎕EM[⎕IO;]' ⎕EA '{}'", line.replace('\'', "''")), message)
    }

    pub fn kill(&mut self) {
        let _ = self.child.kill();
        self.child.wait().unwrap();
    }
}

impl Drop for Partner {
    fn drop(&mut self) {
        self.kill();
    }
}
