//! Keeping work: after each turn, what has changed goes to the undo history, the journal and a linked folder.

use std::collections::HashSet;
use std::path::PathBuf;
use std::rc::Rc;

use super::entry::Awaiting;
use super::interpreter::Interpreter;
use super::linking::Linked;
use super::recovery::Globals;
use super::undo::{Belongings, Budget, Undo};
use super::{FrontEnd, Options, Request};
use crate::machine::Signal;
use crate::runtime::{Error, ErrorKind, memory};
use crate::syntax::Symbol;
use crate::system::commands::Errand;
use crate::workspace::id::Id;
use crate::workspace::journal::Journal;

#[derive(Default)]
pub struct Keeper {
    pub budget: Option<Budget>,
    has_started: bool,
    pub undo: Undo,
    /// What the step that is under way is called, and whether code has run in it.
    label: String,
    pub has_run: bool,
    /// The names that it has defined by typing or editing, while there is a link.
    pub typed: HashSet<Symbol>,
    /// The workspace's identity, and how often it had been replaced, when that step started.
    pub identity: Option<Id>,
    replacements: u64,
    /// The step has ended or changed a link, and this is the one that there was.
    pub former_link: Option<Option<Linked>>,
    pub link: Option<Linked>,
    /// Where journals of work in this folder are.
    pub recovery: Option<PathBuf>,
    pub journal: Option<Journal>,
    /// How often the workspace had been replaced and saved when the journal last started.
    pub journalled: (u64, u64),
    pub unjournalled: HashSet<Symbol>,
    pub at_base: Option<Globals>,
    /// Drafts that were made under a password.
    pub secret_drafts: HashSet<String>,
    /// The user has been told that the journal cannot be written.
    pub has_warned: bool,
}

impl Keeper {
    pub fn new(options: &Options) -> Keeper {
        let recovery = options.state_folder.as_deref().and_then(crate::workspace::journal::folder_in);
        let is_interactive = matches!(options.front_end, FrontEnd::Screen | FrontEnd::Line);
        let journal = recovery.as_deref().filter(|_| is_interactive).map(Journal::new);
        Keeper { budget: Budget::of(options.front_end), recovery, journal, ..Keeper::default() }
    }

    pub fn name_step(&mut self, label: impl FnOnce() -> String) {
        if self.label.is_empty() {
            self.label = label();
        }
    }
}

/// A line as the history shows it: short, and with no password.
fn label_of(line: &str) -> String {
    let line = line.trim();
    let secret = line
        .find(':')
        .or_else(|| line.match_indices('.').nth(1).map(|(at, _)| at))
        .filter(|_| line.starts_with(')'));
    line[..secret.unwrap_or(line.len())].chars().take(70).collect()
}

impl Interpreter {
    /// Starts keeping what happens from now on. What the command line has loaded is no step.
    fn start_keeping(&mut self, budget: Budget) {
        self.pass_on_changes();
        self.machine().checkpoint(budget.frames);
        self.keeper.former_link = None;
        self.end_step();
        self.keeper.has_started = true;
        self.mention_recovery();
    }

    pub fn begin_step(&mut self, request: &Request) {
        if self.keeper.budget.is_none() {
            return;
        }
        if matches!(request, Request::Line(_) | Request::Debug(_)) {
            self.follow_linked_files(false);
        }
        match (request, &self.editor) {
            (Request::Line(line), Some(editor)) if !line.trim_start().starts_with(')') => {
                self.keeper.name_step(|| format!("∇{}", editor.name()))
            }
            (Request::Line(line), _) => self.keeper.name_step(|| label_of(line)),
            (Request::Fix(source), _) => self.keeper.name_step(|| format!("the edit of {}", source.name)),
            (Request::SetCell { path, .. }, _) => {
                self.keeper.name_step(|| format!("the change to {}", path.name))
            }
            (Request::Debug(_), _) => self.keeper.name_step(|| "the debugger's move".into()),
            _ => return,
        }
        memory::set_reserve(Some(Rc::new(self.keeper.undo.clone())));
    }

    /// Passes on what the turn has changed.
    pub fn keep(&mut self) {
        let Some(budget) = self.keeper.budget else { return };
        memory::set_reserve(None);
        if !self.keeper.has_started {
            self.start_keeping(budget);
        }
        let is_unfinished = self.is_at_input() || !matches!(self.awaiting, Awaiting::Line);
        if is_unfinished || self.desk.machine.state.frames.len() > budget.frames {
            self.pass_on_changes();
        } else {
            self.close_step(budget);
        }
        if self.desk.is_unsaved && self.front_end == FrontEnd::Screen && self.is_all_in_files() {
            self.desk.is_unsaved = false;
        }
        self.keep_journal();
    }

    /// Waits until the journal has all that the turn has changed so far.
    pub fn flush_journal(&mut self) {
        if self.keeper.has_started && self.keeper.journal.is_some() {
            self.pass_on_changes();
            self.keep_journal();
            self.keeper.journal.iter_mut().for_each(Journal::flush);
        }
    }

    fn pass_on_changes(&mut self) {
        if self.keeper.journal.is_some() || self.keeper.link.is_some() {
            let names = self.machine().changed_globals();
            self.keeper.unjournalled.extend(&names);
            if self.keeper.former_link.is_none() {
                self.write_linked(&names);
            }
        }
    }

    pub fn close_step(&mut self, budget: Budget) {
        self.pass_on_changes();
        let (change, keeper) = (self.desk.machine.checkpoint(budget.frames), &mut self.keeper);
        let is_replaced = keeper.replacements != self.desk.shelf.replacements || keeper.former_link.is_some();
        let belongings = is_replaced.then(|| Belongings {
            identity: keeper.identity.take(),
            link: keeper.former_link.take().flatten(),
        });
        if keeper.undo.add(change, std::mem::take(&mut keeper.label), belongings, budget) {
            self.notify("Memory is short, so earlier lines can no longer be undone");
        }
        self.end_step();
    }

    fn end_step(&mut self) {
        self.keeper.typed.clear();
        self.keeper.identity.clone_from(&self.desk.shelf.identity);
        (self.keeper.replacements, self.keeper.has_run) = (self.desk.shelf.replacements, false);
    }

    pub fn run_errand(&mut self, errand: Errand) {
        match errand {
            Errand::Undo(count) => self.undo(count, false),
            Errand::Redo(count) => self.undo(count, true),
            _ if self.is_running => self.refuse("this command cannot be given by ⍎"),
            Errand::Recover(recovery) => self.recover(recovery),
            Errand::Link(linking) => self.link(linking),
            Errand::Test(patterns) => self.test_and_suspend(&patterns),
        }
    }

    pub fn refuse(&mut self, cause: &str) {
        self.complain(Error::new(ErrorKind::BadCommand, cause));
    }

    /// Reports a failure whose cause must be seen even where notes are not.
    pub fn fail(&mut self, heading: &str, error: Error) {
        self.report(Signal { message: Some(format!("{heading}: {error}")), ..Signal::of(error) });
    }
}
