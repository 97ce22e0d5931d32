//! Writing the journal, saving everything when a signal ends the session, and `)RECOVER`.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::FrontEnd;
use super::interpreter::Interpreter;
use crate::dialect::Dialect;
use crate::machine::{Binding, Machine};
use crate::runtime::interrupt::Flag;
use crate::runtime::{Error, ErrorKind, Result, memory};
use crate::syntax::Symbol;
use crate::system::commands::{Recovery, load_file, stamp};
use crate::workspace::cipher::Password;
use crate::workspace::id::Id;
use crate::workspace::journal::{self, Context, Journal, Orphan, Replay};
use crate::workspace::{image, store};

const TIME: &str = "%Y-%m-%d %H.%M.%S";

/// The global names at the moment of a load or a save, to tell what the rest of the turn changes.
pub struct Globals {
    /// `None` for an array so large that holding it might cost a copy.
    meanings: HashMap<Symbol, Option<Binding>>,
    time: i64,
    /// Rises if any code runs.
    next_serial: u64,
}

impl Globals {
    fn of(machine: &Machine) -> Globals {
        let is_held = |binding: &&Binding| {
            binding.array().is_none_or(|array| array.own_bytes() <= journal::LARGEST_VARIABLE)
        };
        Globals {
            meanings: machine
                .state
                .names
                .defined()
                .map(|(name, binding)| (name, Some(binding).filter(is_held).cloned()))
                .collect(),
            time: jiff::Timestamp::now().as_millisecond(),
            next_serial: machine.next_serial()
                - u64::from(machine.state.frames.last().is_some_and(|top| !top.is_halt())),
        }
    }

    fn changed_in(&self, machine: &Machine) -> HashSet<Symbol> {
        let is_edited = |now: &Binding| now.definitions().any(|it| it.fixed_at.get() > self.time);
        let is_changed = |name: &Symbol| match (self.meanings.get(name), machine.state.names.get(*name)) {
            (Some(Some(old)), now) => !old.is_same(now) || is_edited(now),
            (Some(None), now) => now.array().is_none() || machine.next_serial() != self.next_serial,
            (None, _) => true,
        };
        machine
            .state
            .names
            .defined()
            .map(|(name, _)| name)
            .chain(self.meanings.keys().copied())
            .filter(is_changed)
            .collect()
    }
}

impl Interpreter {
    fn orphans(&self) -> Vec<Orphan> {
        self.keeper.recovery.as_deref().map(Orphan::all_in).unwrap_or_default()
    }

    pub fn mention_recovery(&mut self) {
        if let Some(orphan) = self.keeper.journal.as_ref().and_then(|_| self.orphans().into_iter().next()) {
            let time = stamp(TIME, orphan.time);
            self.machine().console.message(&format!("Unsaved work was left here at {time}."));
            self.machine().console.message(")RECOVER brings it back, and )RECOVER DISCARD drops it.");
        }
    }

    /// The editors' unfixed texts. Those of a workspace that had a password never go into a plain file.
    fn drafts_to_keep(&mut self) -> HashMap<String, Vec<String>> {
        let mut drafts = self.desk.shelf.editing.drafts.clone();
        drafts.extend(
            self.editor
                .as_ref()
                .filter(|editor| editor.is_changed())
                .map(|editor| (editor.opened_as().into(), editor.lines())),
        );
        let secret = &mut self.keeper.secret_drafts;
        if self.desk.shelf.password().is_some() {
            *secret = drafts.keys().cloned().collect();
        } else {
            secret.retain(|name| drafts.remove(name).is_some());
        }
        drafts
    }

    /// Starts the journal again if the workspace has just been replaced or saved.
    pub fn note_base(&mut self) {
        let (shelf, keeper) = (&self.desk.shelf, &mut self.keeper);
        let counts = (shelf.replacements, shelf.saves);
        if let Some(journal) = keeper.journal.as_mut().filter(|_| keeper.journalled != counts) {
            let at_base = self.desk.machine.with_globals(|machine| Globals::of(machine));
            journal.rebase(
                &self.desk.machine,
                shelf.base.clone(),
                at_base.meanings.keys().copied().filter(|_| shelf.base.is_none()).collect(),
            );
            (keeper.journalled, keeper.at_base) = (counts, Some(at_base));
        }
    }

    pub fn keep_journal(&mut self) {
        /// Writing a longer text out after each of its lines would make pasting it quadratic.
        const EVERY_LINE: usize = 500;
        let lines = self.editor.as_ref().map_or(0, |editor| editor.line_count());
        if lines > EVERY_LINE && !lines.is_multiple_of(EVERY_LINE) {
            return;
        }
        self.note_base();
        let mut names = std::mem::take(&mut self.keeper.unjournalled);
        let Some(mut journal) = self.keeper.journal.take() else { return };
        let (drafts, shelf, machine) = (self.drafts_to_keep(), &self.desk.shelf, &mut self.desk.machine);
        if let Some(at_base) = self.keeper.at_base.take() {
            names = machine.with_globals(|machine| at_base.changed_in(machine));
        }
        // An interrupt that was meant for the line must not cost its record.
        Flag::default().install();
        let context = Context::of(machine, shelf.identity.as_ref(), drafts);
        let recorded = journal.record(machine, names, context, shelf.password());
        self.flag.install();
        let failure = recorded.err().map(|error| error.to_string()).or_else(|| journal.take_failure());
        self.keeper.journal = Some(journal);
        if let Some(cause) = failure.filter(|_| !std::mem::replace(&mut self.keeper.has_warned, true)) {
            self.machine()
                .console
                .message(&format!("The journal cannot be written, so )SAVE often: {cause}"));
        }
    }

    /// Ends the journal. After a signal, the whole workspace is first saved beside it, stack and all.
    pub fn close_journal(&mut self, is_rescue: bool) {
        let is_interactive = matches!(self.front_end, FrontEnd::Screen | FrontEnd::Line);
        let has_stack = self.desk.machine.state.innermost_call().is_some();
        let has_work = has_stack || self.keeper.journal.as_ref().is_some_and(Journal::has_entries);
        if is_rescue
            && has_work
            && !self.desk.shelf.declines_rescue
            && let Err(error) = self.rescue()
        {
            self.fail("NOT SAVED", error);
        }
        if let Some(journal) = self.keeper.journal.take() {
            journal.close(is_rescue || !is_interactive);
        }
    }

    fn rescue(&mut self) -> Result<()> {
        let Some(folder) = self.keeper.recovery.clone() else { return Ok(()) };
        Flag::default().install();
        let editing = image::Editing { drafts: self.drafts_to_keep(), open: None };
        let journal = self.keeper.journal.get_or_insert_with(|| Journal::new(&folder));
        let (path, shelf, machine, mut saved_at) =
            (journal.rescue_path(), &self.desk.shelf, &mut self.desk.machine, 0);
        journal::create_private(&folder).map_err(crate::workspace::container::unwritten)?;
        store::save(&path, shelf.password(), None, |writer| {
            image::write(machine, &editing, None, writer).map(|time| saved_at = time)
        })?;
        journal.rebase(machine, Some((path, saved_at)), HashSet::new());
        let context = Context::of(machine, shelf.identity.as_ref(), editing.drafts);
        journal.record(machine, HashSet::new(), context, shelf.password())
    }

    pub fn recover(&mut self, recovery: Recovery) {
        let mut orphans = self.orphans();
        let (Recovery::Take(number, _) | Recovery::Discard(number)) = recovery else {
            for (number, orphan) in (1..).zip(orphans) {
                let name = match orphan.replay(&self.desk.machine, None) {
                    Ok(replay) => {
                        replay.context.identity.map_or_else(|| "CLEAR WS".into(), |id| id.to_string())
                    }
                    Err(error) => format!("({error})"),
                };
                self.machine().console.message(&format!("{number}  {}  {name}", stamp(TIME, orphan.time)));
            }
            return;
        };
        if !(1..=orphans.len()).contains(&number) {
            let cause = if orphans.is_empty() {
                "no unsaved work was left in this folder"
            } else {
                ")RECOVER LIST gives the numbers"
            };
            return self.fail("NOTHING TO RECOVER", Error::new(ErrorKind::WorkspaceNotFound, cause));
        }
        let (orphan, others) = (orphans.remove(number - 1), orphans.len());
        drop(orphans);
        let time = stamp(TIME, orphan.time);
        let outcome = match recovery {
            Recovery::Take(_, password) => self.take_over(orphan, password.as_ref(), &time),
            _ => orphan.discard().map(|()| self.machine().console.message(&format!("DISCARDED {time}"))),
        };
        match outcome {
            Err(error) if store::is_refusal(&error) => {
                self.fail(
                    "WS LOCKED",
                    Error::new(error.kind(), format!("{error}, as in )RECOVER :PASSWORD")),
                );
            }
            Err(error) => self.fail("NOT RECOVERED", error),
            Ok(()) if others > 0 => self
                .machine()
                .console
                .note(&format!("  other sessions left work here too: )RECOVER LIST shows the {others}")),
            Ok(()) => {}
        }
    }

    fn take_over(&mut self, orphan: Orphan, password: Option<&Password>, time: &str) -> Result<()> {
        let mut replay = orphan.replay(&self.desk.machine, password)?;
        let mut warnings = Vec::new();
        match replay.base.clone().map(|(path, saved_at)| (find_base(&path, saved_at, password), path)) {
            Some((Some(found), _)) => {
                load_file(&mut self.desk, &found, Id { password: password.cloned(), ..Id::default() })?;
            }
            Some((None, path))
                if load_file(&mut self.desk, &path, Id { password: password.cloned(), ..Id::default() })
                    .is_ok() =>
            {
                warnings.push(format!(
                    "{} has been saved again since, and the changes are put on top of that",
                    path.display()
                ));
            }
            other => {
                warnings.extend(other.map(|(_, path)| {
                    format!("{} cannot be loaded, so only the changes to it are here", path.display())
                }));
                self.desk.start_afresh(None);
            }
        }
        replay.base.clone_from(&self.desk.shelf.base);
        let at_base = self.machine().state.heap.table().clone();
        self.apply(&replay, password);
        self.keeper
            .journal
            .replace(orphan.adopt(&replay, at_base))
            .into_iter()
            .for_each(|own| own.close(false));
        self.keeper.journalled = (self.desk.shelf.replacements, self.desk.shelf.saves);
        self.keeper.at_base = Some(self.machine().with_globals(|machine| Globals::of(machine)));
        self.forget_workspace();
        let name = self.machine().state.name.clone().map_or_else(String::new, |name| format!(" {name}"));
        self.machine().console.message(&format!("RECOVERED {time}{name}"));
        let mut too_large: Vec<String> = replay
            .too_large
            .iter()
            .map(|(name, bytes)| format!("{name} ({})", memory::describe(*bytes)))
            .collect();
        too_large.sort_unstable();
        if !too_large.is_empty() {
            warnings.push(format!(
                "too large for the journal, and so missing or as they were earlier: {}",
                too_large.join(" ")
            ));
        }
        warnings.extend(
            replay.is_damaged.then(|| "the journal is damaged, and its latest changes are lost".into()),
        );
        warnings.iter().for_each(|warning| self.machine().console.message(&format!("NOT WHOLE: {warning}")));
        if self.desk.machine.state.innermost_call().is_some() {
            self.machine().console.note("  code is suspended: )SI shows it, and →⍳0 resumes it");
        }
        self.reopen_editors();
        Ok(())
    }

    fn apply(&mut self, Replay { context, bindings, instances, .. }: &Replay, password: Option<&Password>) {
        let machine = self.machine();
        if !context.has_stack {
            machine.cut_to(0);
        }
        machine.set_dialect(Dialect::named(context.dialect).unwrap_or(machine.dialect()));
        let set = |machine: &mut Machine, name: Symbol| drop(machine.exchange(name, bindings[&name].clone()));
        machine.with_globals(|machine| bindings.keys().for_each(|&name| set(machine, name)));
        machine.restore_objects(instances.last, instances.objects.iter().cloned());
        self.desk.identify(context.identity.clone().map(|id| Id { password: password.cloned(), ..id }));
        self.desk.shelf.editing.drafts.extend(context.drafts.clone());
        (self.desk.shelf.editing.open, self.desk.is_unsaved) = (None, true);
    }
}

/// The file, or its backup, that was saved at this time.
fn find_base(path: &Path, saved_at: i64, password: Option<&Password>) -> Option<PathBuf> {
    let is_it = |path: &PathBuf| {
        store::read(path, password, |kind, _| kind == image::kind::WORKSPACE)
            .and_then(|records| image::saved_at(&records))
            == Ok(saved_at)
    };
    [path.into(), store::backup_of(path)].into_iter().find(is_it)
}
