//! Keeping the workspace and a linked folder in step.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use crossbeam_channel::Receiver;

use super::FrontEnd;
use super::editing::install;
use super::interpreter::Interpreter;
use crate::machine::objects::Blueprint;
use crate::machine::{Binding, Damage, Machine};
use crate::runtime::{Effect, Error, ErrorKind, Result};
use crate::syntax::{Symbol, tokens};
use crate::system::commands::Linking;
use crate::system::prepare_definition;
use crate::workspace::link::{self, Kind, Link, Settings, Source, Watcher};
use crate::workspace::transfer::form;
use crate::workspace::{container, dump, source};

pub struct Linked {
    pub link: Link,
    watcher: Option<Watcher>,
    is_writable: bool,
    /// The text of each name in the workspace when that last agreed with its file.
    agreed: HashMap<String, (Kind, String)>,
    /// The variables that are kept, or were until they were erased.
    variables: HashSet<Symbol>,
    settings: Settings,
}

/// What a global name's file should hold. `None` if it has no text, as when it is locked.
fn text_of(machine: &Machine, name: &str) -> Result<Option<(Kind, String)>> {
    let binding = machine.global(Symbol::new(name));
    let kind = if binding.name_class() == 4 { Kind::Operator } else { Kind::Function };
    Ok(match (binding, form::displayable(name, binding)) {
        (_, Some(definition)) => Some((kind, definition.program().text())),
        (Binding::Class(class), _) => (!class.is_locked()).then(|| (Kind::Class, class.lines().join("\n"))),
        (Binding::Function(function), _) => {
            dump::expression(machine, function)?.map(|text| (kind, format!("{name}←{text}")))
        }
        (Binding::Array(value), _) => Some((Kind::Array, dump::assignment(name, value)?.trim_end().into())),
        _ => None,
    })
}

fn is_code(binding: &Binding) -> bool {
    binding.function().is_some() || binding.blueprint().is_some()
}

/// How many of a class's ancestors are among these files.
fn generation(source: &Source, sources: &[Source]) -> usize {
    let parent = |child: &&Source| {
        let header = child.lines.first().filter(|_| child.kind == Kind::Class)?;
        let parent = Blueprint::of_header(header).ok()?.parent?.text();
        sources.iter().find(|source| *source.name == *parent)
    };
    std::iter::successors(Some(source), parent).take(sources.len()).count()
}

impl Interpreter {
    pub fn link(&mut self, linking: Linking) {
        let linked = self
            .keeper
            .link
            .as_ref()
            .map(|it| format!("{} ({} files)", it.link.folder.display(), it.link.count()));
        match (linking, linked) {
            (Linking::To(folder), _) => self.link_to(&folder),
            (Linking::Add(_), None) => self.refuse("no folder is linked; )LINK FOLDER links one"),
            (_, None) => self.machine().console.message("NOT LINKED"),
            (Linking::Show, Some(linked)) => self.machine().console.message(&format!("IS {linked}")),
            (Linking::Off, Some(linked)) => {
                self.keeper.link = None;
                self.machine().console.message(&format!("WAS {linked}"));
            }
            (Linking::Add(names), _) => {
                let (found, missing): (Vec<_>, Vec<_>) = names
                    .into_iter()
                    .partition(|name| self.desk.machine.global(Symbol::new(name)).is_defined());
                self.keeper
                    .link
                    .iter_mut()
                    .for_each(|linked| linked.variables.extend(found.iter().map(|name| Symbol::new(name))));
                found.iter().for_each(|name| self.write_name(name, None));
                if !missing.is_empty() {
                    self.machine().console.message(&format!("NOT FOUND: {}", missing.join(" ")));
                }
            }
        }
    }

    /// A script, and `--safe`, only read the folder.
    pub fn link_to(&mut self, folder: &Path) {
        let is_live = self.front_end != FrontEnd::Script;
        let is_writable = is_live && self.desk.machine.allowed == Effect::Outside;
        if is_writable && let Err(error) = std::fs::create_dir_all(folder) {
            return self.fail(
                "NOT LINKED",
                container::io_failure(&format!("{} could not be made", folder.display()), &error),
            );
        }
        let watcher = is_live.then(|| Watcher::start(folder)).transpose().unwrap_or_else(|error| {
            self.machine()
                .console
                .message(&format!("The folder cannot be watched, so it is read before each line: {error}"));
            None
        });
        let mut linked = Linked {
            link: Link::new(folder.into()),
            watcher,
            is_writable,
            agreed: HashMap::new(),
            variables: HashSet::new(),
            settings: Settings::default(),
        };
        let names = match self.read_folder(&mut linked) {
            Ok(names) => names,
            Err(error) => return self.fail("NOT LINKED", error),
        };
        let former = self.keeper.link.replace(linked);
        self.keeper.former_link.get_or_insert(former);
        let functions: Vec<Symbol> = self.machine().with_globals(|machine| {
            machine.state.names.defined().filter(|(_, it)| is_code(it)).map(|(name, _)| name).collect()
        });
        self.write_names(&functions);
        if is_live {
            let count = self.keeper.link.as_ref().map_or(0, |it| it.link.count());
            self.machine().console.message(&format!(
                "LINKED {} ({count} file{})",
                folder.display(),
                if count == 1 { "" } else { "s" }
            ));
            self.desk.list_lacking_names(&names.iter().map(|name| Symbol::new(name)).collect::<Vec<_>>());
        }
    }

    /// Ends the link of a workspace that has been replaced. Its files stay.
    pub fn unlink(&mut self) {
        if let Some(former) = self.keeper.link.take() {
            let folder = former.link.folder.display();
            self.machine()
                .console
                .note(&format!("  {folder} is no longer linked; )LINK {folder} links it again"));
            self.keeper.former_link.get_or_insert(Some(former));
        }
    }

    pub fn link_signal(&self) -> Option<Receiver<()>> {
        Some(self.keeper.link.as_ref()?.watcher.as_ref()?.settled.clone())
    }

    /// Takes in what has changed in the folder, as one step. Unless `is_due`, only if something seems to have.
    pub fn follow_linked_files(&mut self, is_due: bool) {
        let is_stirred =
            |linked: &mut Linked| linked.watcher.as_ref().is_none_or(Watcher::take_stir) || is_due;
        let Some(mut linked) = self.keeper.link.take_if(is_stirred) else { return };
        let read = self.read_folder(&mut linked);
        self.keeper.link = Some(linked);
        match read {
            Ok(names) if names.is_empty() => {}
            Ok(names) => {
                let shown = if names.len() > 5 { format!("{} names", names.len()) } else { names.join(" ") };
                self.notify(format!("Read from the linked folder: {shown}"));
                self.keeper.name_step(|| format!("the change to the files of {shown}"));
                self.history.clear();
                self.keep();
            }
            Err(error) => self.fail("NOT READ", error),
        }
    }

    /// Gives the names that have changed.
    fn read_folder(&mut self, linked: &mut Linked) -> Result<Vec<String>> {
        let (mut news, mut names) = (linked.link.scan()?, Vec::new());
        match Settings::read(&linked.link.folder) {
            Ok(Some(settings)) if settings != linked.settings || linked.agreed.is_empty() => {
                settings.apply(self.machine());
                linked.settings = settings;
            }
            Ok(_) => {}
            Err(error) => news.faults.push(error),
        }
        for (name, path) in news.removed {
            match self.keep_own_version(linked, &name, &path, text_of(&self.desk.machine, &name)?) {
                Ok(()) => self.desk.replace_globals(vec![(Symbol::new(&name), Binding::Undefined)]),
                Err(error) => news.faults.push(error),
            }
            linked.agreed.remove(&name);
            names.push(name);
        }
        // A function that is made from others needs those first, and a class its parent.
        let generations: HashMap<String, usize> = news
            .changed
            .iter()
            .map(|source| (source.name.clone(), generation(source, &news.changed)))
            .collect();
        news.changed.sort_by_cached_key(|source| {
            let is_derived = source.kind != Kind::Array
                && prepare_definition(self.desk.machine.dialect(), &source.lines).is_err();
            (is_derived, generations[&source.name])
        });
        for source in news.changed {
            match self.take_source(linked, &source) {
                Ok(is_new) => names.extend(is_new.then_some(source.name)),
                Err(error) => {
                    linked.link.contest(&source.name);
                    news.faults.push(error);
                }
            }
        }
        news.faults.into_iter().for_each(|error| self.fail("NOT READ", error));
        Ok(names)
    }

    /// If the workspace's text of a name is in no file, and is about to go, keeps it.
    fn keep_own_version(
        &mut self,
        linked: &Linked,
        name: &str,
        path: &Path,
        own: Option<(Kind, String)>,
    ) -> Result<()> {
        let Some((_, text)) = own.filter(|own| linked.agreed.get(name) != Some(own) && linked.is_writable)
        else {
            return Ok(());
        };
        let kept = link::keep_aside(path, format!("{text}\n").as_bytes())?;
        self.say_conflict(name, "the workspace's", &kept);
        Ok(())
    }

    fn say_conflict(&mut self, name: &str, whose: &str, kept: &Path) {
        self.machine().console.message(&format!(
            "CONFLICT: {name} changed on both sides; {whose} version is in {}",
            kept.display()
        ));
    }

    /// Says whether that changed anything.
    fn take_source(&mut self, linked: &mut Linked, source: &Source) -> Result<bool> {
        let (name, own) = (&source.name, text_of(&self.desk.machine, &source.name)?);
        let is_new = own.as_ref().is_none_or(|(_, text)| *text != source.lines.join("\n"));
        if is_new {
            self.define(source)?;
        }
        let new = text_of(&self.desk.machine, name)?;
        if new != own {
            self.keep_own_version(linked, name, &source.path, own.clone())?;
            if self.desk.shelf.editing.drafts.contains_key(name)
                || self.editor.as_ref().is_some_and(|editor| editor.opened_as() == name)
            {
                linked.link.contest(name);
                self.machine().console.message(&format!(
                    "{} has changed while {name} is being edited here",
                    source.path.display()
                ));
            }
        }
        let is_changed = new != own;
        linked.variables.extend((source.kind == Kind::Array).then(|| Symbol::new(name)));
        linked.agreed.extend(new.map(|new| (name.clone(), new)));
        Ok(is_changed)
    }

    fn define(&mut self, source: &Source) -> Result<()> {
        let name = Symbol::new(&source.name);
        if source.kind == Kind::Array {
            let mut objects = source::definitions(&source.path.display().to_string(), &source.lines);
            objects
                .faults
                .pop()
                .map_or(Ok(()), |(_, cause)| Err(Error::new(ErrorKind::Definition, cause)))?;
            objects.bindings.retain(|(own, _)| *own == name);
            self.desk.replace_globals(objects.bindings);
            return Ok(());
        }
        if source.kind == Kind::Class {
            let fixed = super::classes::fix(&mut self.desk, &source.name, &source.lines, None);
            if fixed.map_err(|(line, error)| source.fault(line, error))?.1 == Damage::Broken {
                self.machine().console.message("SI DAMAGE");
            }
            return Ok(());
        }
        let (line, error) = match prepare_definition(self.desk.machine.dialect(), &source.lines) {
            Ok(program) => {
                if matches!(self.desk.machine.global(name), Binding::Array(_) | Binding::Class(_)) {
                    self.desk.replace_globals(vec![(name, Binding::Undefined)]);
                }
                let installed = install(&mut self.desk, name, program, None, None, true)
                    .map_err(|error| source.fault(0, error))?;
                if installed.is_some_and(|(_, damage)| damage == Damage::Broken) {
                    self.machine().console.message("SI DAMAGE");
                }
                return Ok(());
            }
            Err(fault) => fault,
        };
        match &source.lines[..] {
            [text] if !text.trim_end().ends_with('{') => {
                self.derive(name, text).map_err(|cause| source.fault(0, cause))
            }
            _ => Err(source.fault(line, error)),
        }
    }

    /// Defines a name by an expression such as `+/÷≢`, which is given no chance to do anything else.
    fn derive(&mut self, name: Symbol, text: &str) -> std::result::Result<(), String> {
        let trial = self.attempt(Some(std::time::Duration::from_secs(1)), |it, _| {
            it.machine().exchange(name, Binding::Undefined);
            it.evaluate(None, text).map(|_| it.machine().state.names.get(name).clone())
        });
        match trial.outcome {
            Ok(function @ Binding::Function(_)) => {
                self.desk.replace_globals(vec![(name, function)]);
                Ok(())
            }
            Ok(_) => Err(format!("it does not make {name} a function")),
            Err(event) => Err(event.cause().into()),
        }
    }

    /// Notes the names that a typed line assigns to.
    pub fn note_typed(&mut self, text: &str) {
        if self.keeper.link.is_some() {
            let tokens = tokens(&text.chars().collect::<Vec<_>>());
            self.keeper.typed.extend(
                tokens.windows(2).filter(|pair| pair[1].is_mark('←')).filter_map(|pair| pair[0].name()),
            );
        }
    }

    /// Writes the files of those of these names that the user has changed, as against running code.
    pub fn write_linked(&mut self, names: &[Symbol]) {
        let Some(linked) = &self.keeper.link else { return };
        let is_written = |&name: &Symbol| {
            let (binding, kind) =
                (self.desk.machine.global(name), linked.agreed.get(&*name.text()).map(|(kind, _)| *kind));
            match binding {
                Binding::Array(_) if linked.variables.contains(&name) => true,
                _ if self.keeper.has_run => is_code(binding) && self.keeper.typed.contains(&name),
                _ => is_code(binding) || kind.is_some(),
            }
        };
        let names: Vec<Symbol> = names.iter().copied().filter(is_written).collect();
        self.write_names(&names);
    }

    fn write_names(&mut self, names: &[Symbol]) {
        // What is renamed stays in its subfolder, so the old file goes last.
        let (present, gone): (Vec<Symbol>, Vec<Symbol>) =
            names.iter().partition(|&&name| self.desk.machine.global(name).is_defined());
        let neighbour = gone.first().filter(|_| gone.len() == 1).map(|name| name.text());
        present.iter().chain(&gone).for_each(|name| self.write_name(&name.text(), neighbour.as_deref()));
        let now = Settings::of(self.machine());
        if let Some(linked) = self.keeper.link.as_mut().filter(|linked| linked.is_writable)
            && let Some(now) = now.filter(|now| *now != linked.settings)
        {
            linked.settings = now;
            linked
                .settings
                .write(&linked.link.folder)
                .unwrap_or_else(|error| self.fail("NOT WRITTEN", error));
        }
    }

    fn write_name(&mut self, name: &str, neighbour: Option<&str>) {
        let (machine, Some(linked)) =
            (&self.desk.machine, self.keeper.link.as_mut().filter(|linked| linked.is_writable))
        else {
            return;
        };
        let mut write = || -> Result<Option<PathBuf>> {
            let text = text_of(machine, name)?;
            // A function that has been locked keeps the file that it had.
            if linked.agreed.get(name) == text.as_ref()
                || text.is_none() && is_code(machine.global(Symbol::new(name)))
            {
                return Ok(None);
            }
            let kept = linked.link.write(
                name,
                text.as_ref().map(|(kind, text)| (*kind, text.as_str())),
                neighbour,
            )?;
            linked.agreed.remove(name);
            linked.agreed.extend(text.map(|text| (name.into(), text)));
            Ok(kept)
        };
        match write() {
            Ok(kept) => kept.into_iter().for_each(|kept| self.say_conflict(name, "the file's", &kept)),
            Err(error) => self.fail("NOT WRITTEN", error),
        }
    }

    /// Whether every global name is just as the linked folder has it.
    pub fn is_all_in_files(&mut self) -> bool {
        let Some(linked) = &self.keeper.link else { return false };
        self.desk.machine.with_globals(|machine| {
            let is_agreed = |name: &str| {
                linked.agreed.get(name).is_some_and(|agreed| {
                    text_of(machine, name).is_ok_and(|text| text.as_ref() == Some(agreed))
                })
            };
            machine.state.names.defined().all(|(name, _)| linked.agreed.contains_key(&*name.text()))
                && machine.state.names.defined().all(|(name, _)| is_agreed(&name.text()))
        })
    }
}
