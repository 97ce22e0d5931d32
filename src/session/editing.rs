//! Joining both editors to the workspace. They edit global names, even during a suspension.

use std::rc::Rc;

use super::classes;
use super::del::{self, Complaint, Editor, Fixing, Lookup, Printed};
use super::interpreter::Interpreter;
use super::{Event, Fault, FrontEnd, OutputKind, Source, SourceKind, SourceLine, Stop};
use crate::array::Value;
use crate::machine::objects::{Blueprint, Part};
use crate::machine::{
    Binding, Damage, Definition, Function, Machine, Origin, Program, Properties, Shown, Signal,
};
use crate::runtime::{Error, ErrorKind, Result};
use crate::syntax::{Header, Script, Symbol, is_name};
use crate::system::commands::Desk;
use crate::system::prepare_definition;

/// The workspace as an editor sees it.
struct Workspace<'a> {
    desk: &'a mut Desk,
    input: del::Input,
}

/// The lines of a function, or why it cannot be edited.
fn function_lines(machine: &Machine, name: Symbol, function: &Function) -> Result<Vec<String>> {
    match function {
        Function::Defined(definition) if definition.properties().hides_text => {
            Err(Error::definition(format!("{name} is locked")))
        }
        Function::Defined(definition) => Ok(definition.program().script.lines()),
        Function::Dfn(_) => {
            Ok(format!("{name}←{}", function.text(machine.settings())).lines().map(String::from).collect())
        }
        _ => Err(Error::definition(format!(
            "{name} is {}, which has no lines; assign it again",
            function.text(machine.settings()).trim()
        ))),
    }
}

fn class_lines(class: &Blueprint) -> Result<Vec<SourceLine>> {
    let locked = || Error::definition(format!("{} is locked, or has a method that is", class.name));
    (!class.is_locked()).then(|| classes::source_lines(class)).ok_or_else(locked)
}

/// Gives a global name this text. The definition that it has keeps its identity, so that frames and
/// derived functions see the change; a new name starts with the marks of the one that was opened.
pub fn install(
    desk: &mut Desk,
    opened_as: Symbol,
    program: Rc<Program>,
    origins: Option<Vec<Origin>>,
    lock: Option<Properties>,
    has_consent: bool,
) -> Result<Option<(Rc<Definition>, Damage)>> {
    let machine = &mut desk.machine;
    let name = program.name.ok_or_else(|| Error::definition("this has no name"))?;
    let own = |binding: &Binding, name: Symbol| {
        binding.function()?.definition().filter(|it| it.name() == Some(name)).cloned()
    };
    let (present, opened) = (machine.global(name), own(machine.global(opened_as), opened_as));
    if present.array().is_some() || present.blueprint().is_some() || name != opened_as && present.is_defined()
    {
        return Err(Error::definition(format!("the name {name} is in use")));
    }
    let is_new = name != opened_as || opened.is_none();
    let definition = match opened {
        Some(opened) if !is_new => opened,
        Some(opened) => {
            let copy = Definition::new(opened.program(), Properties::default());
            copy.set_marks(opened.marks().clone());
            copy
        }
        None => Definition::new(program.clone(), Properties::default()),
    };
    let origins = origins.unwrap_or_else(|| {
        Origin::by_comparison(&definition.program().script.lines(), &program.script.lines())
    });
    if !has_consent && machine.damage_of_edit(&definition, &program, &origins) == Damage::Broken {
        return Ok(None);
    }
    let damage = machine.edit(&definition, program, &origins, lock.unwrap_or(definition.properties()));
    if is_new {
        machine.with_globals(|machine| {
            machine.exchange(name, Binding::Function(Function::Defined(definition.clone())))
        });
    }
    desk.is_unsaved = true;
    Ok(Some((definition, damage)))
}

impl del::Host for Workspace<'_> {
    fn settings(&self) -> del::Settings {
        let rules = &self.desk.machine.dialect().editor;
        del::Settings {
            rules,
            line_editing: self.desk.line_editing.unwrap_or(rules.line_editing),
            input: self.input,
        }
    }

    fn header_name(&self, header: &str) -> Result<String> {
        match header.split_once('←').map(|(name, rest)| (name.trim(), rest.trim_start())) {
            Some((name, rest))
                if is_name(name) && rest.starts_with('{') && Header::of_text(header).is_err() =>
            {
                Ok(name.into())
            }
            _ if Blueprint::is_header(header) => {
                Blueprint::of_header(header).map(|class| class.name.to_string())
            }
            _ => {
                let header = Header::of_text(header).map_err(|fault| fault.error)?;
                if self.desk.machine.dialect().language.definitions.refuses_result_as_argument
                    && let Some(result) =
                        header.result.filter(|result| [header.left, header.right].contains(&Some(*result)))
                {
                    return Err(Error::definition(format!("{result} names both the result and an argument")));
                }
                Ok(header.name.to_string())
            }
        }
    }

    fn look_up(&self, name: &str) -> Lookup {
        let (machine, symbol) = (&self.desk.machine, Symbol::new(name));
        let lines = match machine.global(symbol) {
            Binding::Function(function) => function_lines(machine, symbol, function).map(Some),
            Binding::Class(class) => class_lines(class).map(|_| Some(class.lines())),
            Binding::Undefined => Ok(None),
            _ => Err(Error::definition(format!("{name} is a variable"))),
        };
        match (lines, self.desk.shelf.editing.drafts.get(name)) {
            (Err(error), _) => Lookup::NotEditable(error.cause().into()),
            (_, Some(draft)) => Lookup::Text { lines: draft.clone(), is_draft: true },
            (Ok(Some(lines)), _) => Lookup::Text { lines, is_draft: false },
            (Ok(None), _) => Lookup::Unused,
        }
    }

    fn scan_line(&self, line: &str) -> Option<(Error, usize)> {
        Script::parse(line).obvious_fault().map(|fault| (fault.error, fault.span.start as usize))
    }

    fn fix(&mut self, edited: del::Definition<'_>) -> Fixing {
        let dialect = self.desk.machine.dialect();
        let lines: Vec<String> = edited.lines.iter().map(|line| line.text.clone()).collect();
        let lock = edited.is_locked.then(|| dialect.language.definitions.lock_properties.into());
        if classes::is_part_of_class(edited.opened_as, &lines) {
            return match classes::fix(self.desk, edited.opened_as, &lines, lock) {
                Ok((_, damage)) => {
                    self.desk.shelf.editing.drafts.remove(edited.opened_as);
                    Fixing::Fixed { warning: (damage == Damage::Broken).then(|| "SI DAMAGE".into()) }
                }
                Err((line, error)) => Fixing::Failed { line, error },
            };
        }
        let program = match prepare_definition(dialect, &lines) {
            Ok(program) => program,
            Err((line, error)) => return Fixing::Failed { line, error },
        };
        // The origins of a draft count its own lines, and not the fixed ones.
        let has_origins = !self.desk.shelf.editing.drafts.contains_key(edited.opened_as)
            && self.input != del::Input::Script;
        let origins = edited.lines.iter().map(|line| Origin { line: line.origin, is_edited: line.is_edited });
        let origins = (has_origins && lines.len() == program.script.line_count()).then(|| origins.collect());
        let has_consent = edited.has_consent || !dialect.stack.asks_before_damage;
        let warning =
            match install(self.desk, Symbol::new(edited.opened_as), program, origins, lock, has_consent) {
                Ok(Some((_, Damage::Broken))) => Some("SI DAMAGE"),
                Ok(Some((_, Damage::Moved))) => dialect.stack.edit_warning,
                Ok(Some(_)) => None,
                Ok(None) => return Fixing::NeedsConsent,
                Err(error) => return Fixing::Failed { line: 0, error },
            };
        self.desk.shelf.editing.drafts.remove(edited.opened_as);
        Fixing::Fixed { warning: warning.map(String::from) }
    }
}

impl Interpreter {
    fn workspace(&mut self) -> Workspace<'_> {
        let input = match self.front_end {
            _ if !self.scripts.is_empty() => del::Input::Script,
            FrontEnd::Screen | FrontEnd::Line => del::Input::Terminal,
            FrontEnd::Pipe | FrontEnd::Script => del::Input::Pipe,
        };
        Workspace { desk: &mut self.desk, input }
    }

    pub fn open_del_editor(&mut self, line: &str) {
        if self.is_at_input() && self.machine().dialect().language.input_refuses_editor {
            return self.complain(Error::definition("the editor cannot be opened while ⎕ waits for input"));
        }
        let step = Editor::open(line, &mut self.workspace());
        self.take_step(None, step);
        if self.desk.prefers_screen && self.front_end == FrontEnd::Screen && self.scripts.is_empty() {
            self.leave_del_editor();
        }
    }

    pub fn edit_line(&mut self, editor: Editor, line: &str) {
        let name = editor.opened_as().to_string();
        let step = editor.enter(line, &mut self.workspace());
        self.take_step(Some(name), step);
    }

    fn take_step(&mut self, was_open: Option<String>, step: del::Step) {
        for printed in step.printed {
            match printed {
                Printed::Output(output) => self.port.get().write_lines(output.kind, output.text),
                Printed::Error(Complaint { error, line, column }) => {
                    self.machine()
                        .report_text(Signal::of(error), Some(Shown { text: line, carets: [column; 2] }));
                }
            }
        }
        self.editor = step.editor;
        self.keeper.typed.extend(was_open.as_deref().map(Symbol::new));
        if self.editor.is_none() {
            self.history.clear();
        }
        // The screen editor mirrors the draft. Not a long one: sending it after each pasted line would be quadratic.
        const MIRRORED_LINES: usize = 500;
        let draft = self.editor.as_ref().map(|editor| (editor.opened_as().to_string(), editor));
        match (draft, was_open) {
            _ if self.front_end != FrontEnd::Screen || !self.scripts.is_empty() => {}
            (Some((name, editor)), _) if editor.line_count() <= MIRRORED_LINES => {
                self.port.send(Event::Draft { name, lines: Some(editor.lines()) })
            }
            (Some((name, _)), _) | (None, Some(name)) => self.port.send(Event::Draft { name, lines: None }),
            _ => {}
        }
    }

    /// A one-line edit from `⍎`.
    pub fn execute_edit(&mut self, text: &str) -> std::result::Result<(), Box<Signal>> {
        for printed in Editor::execute(text, &mut self.workspace()) {
            match printed {
                Printed::Output(output) => self.port.get().write_lines(OutputKind::Message, output.text),
                Printed::Error(complaint) => return Err(complaint.error.into()),
            }
        }
        Ok(())
    }

    /// Closes the del editor for a command that stores or replaces definitions, and gives the name to reopen.
    pub fn set_editor_aside(&mut self, command: &str) -> Option<String> {
        let needs_it = |_: &mut Editor| {
            [")SAVE", ")SSAVE", ")SEAL", ")COPY", ")PCOP", ")QCOP", ")QPCO", ")CONT"]
                .iter()
                .any(|start| command.trim().to_uppercase().starts_with(start))
        };
        let editor = self.editor.take_if(needs_it)?;
        let (opened_as, name) = (editor.opened_as().to_string(), editor.name().to_string());
        let step = editor.close(&mut self.workspace());
        self.take_step(Some(opened_as), step);
        self.editor.is_none().then_some(name)
    }

    pub fn discard_editor_if(&mut self, is_gone: impl Fn(&str) -> bool) {
        if let Some(editor) = self.editor.take_if(|editor| is_gone(editor.opened_as())) {
            self.take_step(Some(editor.opened_as().into()), del::Step { printed: Vec::new(), editor: None });
        }
    }

    pub fn leave_del_editor(&mut self) {
        let Some(editor) = self.editor.take() else { return };
        let name = editor.opened_as().to_string();
        if editor.is_changed() {
            self.desk.shelf.editing.drafts.insert(name.clone(), editor.lines());
        }
        self.open(&name);
    }

    /// The definition of this name that is running, if one is, and otherwise the global one.
    pub fn definition_named(&self, name: &str) -> Option<Rc<Definition>> {
        let (machine, own) = (&self.desk.machine, self.desk.machine.qualified(name));
        let name = Symbol::new(name);
        let running = || {
            let mut activations = machine.state.frames.iter().rev().filter_map(|frame| frame.activation());
            activations
                .find(|it| it.definition.title() == Some(name) && !it.is_damaged())
                .map(|it| &it.definition)
        };
        let method = own.and_then(|(class, method)| class.method(method));
        method.or(machine.global(name).function().and_then(Function::definition)).or_else(running).cloned()
    }

    /// What a name holds, as the screen editor shows it.
    pub fn source(&mut self, name: &str) -> Result<Source> {
        let (symbol, definition) = (Symbol::new(name), self.definition_named(name));
        let machine = &self.desk.machine;
        if let Some(class) = machine.global(symbol).blueprint() {
            let lines = class_lines(class)?;
            return Ok(Source { name: name.into(), kind: SourceKind::Function, lines, is_draft: false });
        }
        let (kind, lines) = match (&definition, machine.global(symbol), machine.lookup(symbol)) {
            (Some(definition), ..) => (
                SourceKind::Function,
                function_lines(machine, symbol, &Function::Defined(definition.clone()))?,
            ),
            (_, Binding::Function(function), _) => {
                (SourceKind::Function, function_lines(machine, symbol, function)?)
            }
            (.., Binding::Array(array)) => (SourceKind::Text, text_lines(name, array)?),
            _ => return Err(Error::new(ErrorKind::Value, format!("{name} is not defined"))),
        };
        let stop =
            |line: usize| Some(Stop { condition: definition.as_ref()?.marks().stops.get(&line)?.clone() });
        let lines =
            lines.into_iter().enumerate().map(|(line, text)| SourceLine { text, stop: stop(line) }).collect();
        Ok(Source { name: name.into(), kind, lines, is_draft: false })
    }

    pub fn open(&mut self, name: &str) {
        // A property is edited in the text of its class.
        let (name, header) = match self.desk.machine.qualified(name) {
            Some((class, member)) => match class.parts.iter().find(|part| part.name() == Some(member)) {
                Some(Part::Property(_)) => (class.name.text(), member.text()),
                _ => (name.into(), member.text()),
            },
            None if is_name(name) => (name.into(), name.into()),
            None => return self.notify(format!("{name} is not a name")),
        };
        let name: &str = &name;
        let plain = |lines: &[String], is_draft: bool| {
            let lines = lines.iter().map(|text| SourceLine { text: text.clone(), stop: None }).collect();
            Source { name: name.into(), kind: SourceKind::Function, lines, is_draft }
        };
        let source = match (
            self.desk.shelf.editing.drafts.get(name).map(|draft| plain(draft, true)),
            self.source(name),
        ) {
            (Some(draft), _) => draft,
            (_, Ok(source)) => source,
            (_, Err(error)) if error.kind() == ErrorKind::Value => plain(&[header.to_string()], false),
            (_, Err(error)) => return self.notify(error.cause()),
        };
        if matches!(self.front_end, FrontEnd::Pipe | FrontEnd::Script) {
            return self.complain(Error::new(
                ErrorKind::BadCommand,
                format!("there is no screen to edit on; use ∇{name}"),
            ));
        }
        let location = self.selected_index().and_then(|index| self.location_at(index));
        let line = location.filter(|location| location.name == name).map_or(0, |location| location.line);
        self.port.send(Event::Edit { source, line });
    }

    /// `⎕EDIT`. The next line that is entered resumes the program.
    pub fn open_and_wait(&mut self, name: &str, kind: i64) -> Result<()> {
        if matches!(self.front_end, FrontEnd::Pipe | FrontEnd::Script) {
            return Err(Error::new(ErrorKind::Context, "there is no screen to edit on"));
        } else if !is_name(name) && self.desk.machine.qualified(name).is_none() {
            return Err(Error::domain(format!("'{name}' is not a name")));
        }
        match (self.source(name), kind) {
            (Err(error), _) if error.kind() != ErrorKind::Value => return Err(error),
            (Err(_), 1) if is_name(name) => {
                let machine = self.machine();
                machine.assign(machine.state.scope(), Symbol::new(name), true, "".into())?;
            }
            (Err(_), 2) if is_name(name) => self.desk.start_class(name),
            _ => {}
        }
        self.open(name);
        self.awaiting = super::entry::Awaiting::Edit(name.into());
        Ok(())
    }

    pub fn fix(&mut self, source: Source) {
        let fixed = match source.kind {
            SourceKind::Function => self.fix_function(&source),
            SourceKind::Text => {
                self.fix_text(&source).map(|()| source.name.clone()).map_err(|error| (0, error))
            }
        };
        let outcome =
            fixed.and_then(|name| self.source(&name).map_err(|error| (0, error))).map_err(|(line, error)| {
                let length = source.lines.get(line).map_or(0, |line| line.text.chars().count());
                Fault { line, span: 0..length, message: error.cause().into(), localise: None }
            });
        if outcome.is_ok() {
            self.desk.shelf.editing.drafts.remove(&source.name);
            self.history.clear();
        }
        self.port.send(Event::Fixed { name: source.name, outcome });
    }

    /// Gives the name that the text defines.
    fn fix_function(&mut self, source: &Source) -> std::result::Result<String, (usize, Error)> {
        let lines: Vec<String> = source.lines.iter().map(|line| line.text.clone()).collect();
        if classes::is_part_of_class(&source.name, &lines) {
            let (name, damage) = classes::fix(&mut self.desk, &source.name, &lines, None)?;
            classes::set_stops(self.machine(), Symbol::new(&name), &source.lines)
                .map_err(|error| (0, error))?;
            let method = self.definition_named(&name);
            return self.finish_fix(source, name, method, damage);
        }
        let program = prepare_definition(self.machine().dialect(), &lines)?;
        let (opened_as, name) = (Symbol::new(&source.name), program.name);
        let local = self
            .definition_named(&source.name)
            .filter(|_| name == Some(opened_as) && !self.desk.machine.global(opened_as).is_defined());
        let installed = match local {
            Some(local) => {
                let origins = Origin::by_comparison(&local.program().script.lines(), &lines);
                Some((local.clone(), self.machine().edit(&local, program, &origins, local.properties())))
            }
            None => {
                install(&mut self.desk, opened_as, program, None, None, true).map_err(|error| (0, error))?
            }
        };
        let name = name.unwrap_or(opened_as).to_string();
        let Some((definition, damage)) = installed else { return Ok(name) };
        self.finish_fix(source, name, Some(definition), damage)
    }

    fn finish_fix(
        &mut self,
        source: &Source,
        name: String,
        definition: Option<Rc<Definition>>,
        damage: Damage,
    ) -> std::result::Result<String, (usize, Error)> {
        let stops =
            source.lines.iter().enumerate().filter_map(|(line, it)| Some((line, it.stop.clone()?.condition)));
        if let Some(definition) = definition {
            self.machine()
                .change_marks(&definition, |marks| marks.stops = stops.collect())
                .map_err(|error| (0, error))?;
        }
        if damage == Damage::Broken {
            self.machine().console.message("SI DAMAGE");
            self.machine().console.note(&format!(
                "  the header of {name} has changed, so its halted calls cannot go on; → abandons them"
            ));
        } else if damage == Damage::Moved {
            self.mention_where_it_stands(&name);
        }
        Ok(name)
    }

    /// A halted line that has been edited is known again only by its likeness, which the user can check.
    fn mention_where_it_stands(&mut self, name: &str) {
        let Some(definition) = self.definition_named(name) else { return };
        let mut calls = self.desk.machine.state.frames.iter().rev().filter_map(|frame| frame.activation());
        if let Some(place) =
            calls.find(|call| Rc::ptr_eq(&call.definition, &definition)).map(|call| call.place())
        {
            self.machine().console.note(&format!("  the halted call now stands at {place}"));
        }
    }

    /// Gives a variable new lines, in the form that it had.
    fn fix_text(&mut self, source: &Source) -> Result<()> {
        let (name, lines) = (
            Symbol::new(&source.name),
            source.lines.iter().map(|line| line.text.as_str()).collect::<Vec<_>>(),
        );
        let machine = self.machine();
        let text = match machine.lookup(name).array() {
            Some(old) if old.rank() == 2 => Value::from_rows(&lines)?,
            Some(old) if old.depth() > 1 => {
                Value::vector(lines.iter().map(|&line| line.into()).collect::<Vec<Value>>())?
            }
            old => {
                let has_returns = old.and_then(Value::as_text).is_some_and(|old| old.contains('\r'));
                lines.join(if has_returns { "\r" } else { "\n" }).as_str().into()
            }
        };
        machine.assign(machine.state.scope(), name, true, text)?;
        self.desk.is_unsaved = true;
        Ok(())
    }
}

/// The lines of a character matrix, a vector of vectors, or a vector with line breaks.
fn text_lines(name: &str, array: &Value) -> Result<Vec<String>> {
    let is_text =
        array.rank() <= 2 && (array.kind().is_character() || array.rank() == 1 && array.depth() == 2);
    let rows = crate::system::rows(array, name).ok().filter(|_| is_text);
    let rows =
        rows.ok_or_else(|| Error::domain(format!("{name} is not text; the inspector can change its items")))?;
    Ok(match array.as_text().filter(|_| array.rank() <= 1) {
        Some(text) => text.split(['\n', '\r']).map(String::from).collect(),
        None => rows,
    })
}
