//! What the command line and scripts enter, before anything is typed.

use std::path::{Path, PathBuf};

use super::entry::Awaiting;
use super::interpreter::Interpreter;
use super::{FrontEnd, Startup};
use crate::machine::Signal;
use crate::runtime::{Error, ErrorKind};
use crate::system::commands::{self};
use crate::workspace::source;

/// A script can run scripts to this depth.
const MAX_SCRIPT_DEPTH: usize = 64;

pub struct Script {
    name: String,
    pub lines: std::iter::Enumerate<std::vec::IntoIter<String>>,
    /// How many errors there had been when it started.
    errors: u64,
    folder: Option<PathBuf>,
    /// If it is entered for what it defines, the time at which it started.
    pub opened_at: Option<i64>,
}

impl Interpreter {
    pub fn start_up(&mut self, steps: Vec<Startup>) {
        let errors = self.port.get().errors;
        let continued = steps.is_empty().then(|| self.continued_workspace()).flatten();
        for step in steps.into_iter().chain(continued) {
            match step {
                _ if self.port.get().errors > errors => break,
                Startup::Load(name) => {
                    // A script's output is its own alone.
                    let capture =
                        (self.front_end == FrontEnd::Script).then(|| self.port.start_capture(usize::MAX));
                    let reply = commands::load_at_start(&mut self.desk, &name);
                    let said = capture.map(|capture| self.port.end_capture(capture));
                    if let Some(said) = said.filter(|_| self.port.get().errors > errors) {
                        self.port.get().write_lines(super::OutputKind::Error, said.join("\n") + "\n");
                    }
                    self.follow(reply);
                }
                Startup::Link(folder) => self.link_to(&folder),
                Startup::Test => self.test_and_report(),
                Startup::Script(path) => self.open_script(&path),
                Startup::Expression(text) => self.add_script("-e".into(), source::lines(&text)),
            }
        }
    }

    pub fn open_script(&mut self, path: &Path) {
        match source::read_script(path) {
            Ok(_) if self.scripts.len() >= MAX_SCRIPT_DEPTH => {
                self.complain(Error::new(
                    ErrorKind::NestingLimit,
                    format!("scripts are running one another {MAX_SCRIPT_DEPTH} deep"),
                ));
            }
            Ok(lines) => {
                self.add_script(path.display().to_string(), lines);
                self.scripts
                    .last_mut()
                    .into_iter()
                    .for_each(|script| script.folder = path.parent().map(Path::to_owned));
            }
            Err(error) => {
                self.report(Signal { message: Some(format!("NOT RUN: {error}")), ..Signal::of(error) })
            }
        }
    }

    fn add_script(&mut self, name: String, mut lines: Vec<String>) {
        lines.first_mut().filter(|first| first.starts_with("#!")).into_iter().for_each(String::clear);
        let errors = self.port.get().errors;
        self.scripts.push(Script {
            name,
            lines: lines.into_iter().enumerate(),
            errors,
            folder: None,
            opened_at: None,
        });
    }

    /// Enters the lines of scripts until one fails or asks for input, which is not the script's to give.
    pub fn run_scripts(&mut self) {
        while self.exit_status.is_none()
            && !self.closing.is_asked()
            && !self.is_at_input()
            && !matches!(self.awaiting, Awaiting::Characters(_) | Awaiting::Edit(_))
        {
            let Some(script) = self.scripts.last_mut() else { break };
            if script.errors < self.port.get().errors {
                self.scripts.clear();
                (self.editor, self.awaiting) = (None, Awaiting::Line);
                break;
            }
            match script.lines.next() {
                Some((number, line)) => {
                    self.port.get().origin = Some(format!("{}:{}", script.name, number + 1));
                    self.desk.shelf.script_folder.clone_from(&script.folder);
                    self.enter(&line);
                }
                None if self.abandon_unfinished() => {}
                None => {
                    let opened_at = self.scripts.pop().and_then(|script| script.opened_at);
                    opened_at
                        .filter(|_| self.scripts.iter().all(|outer| outer.opened_at.is_none()))
                        .into_iter()
                        .for_each(|time| self.end_import(time));
                }
            }
        }
        if self.scripts.is_empty() {
            (self.port.get().origin, self.desk.shelf.script_folder) = (None, None);
        }
    }
}
