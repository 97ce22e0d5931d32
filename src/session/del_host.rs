//! Joining the del editor to the workspace.

use super::classes;
use super::del::{self, Complaint, Editor, Fixing, Lookup, Printed};
use super::editing::{class_lines, damage_note, function_lines, install};
use super::interpreter::Interpreter;
use super::{Event, FrontEnd, OutputKind};
use crate::machine::objects::Blueprint;
use crate::machine::{Binding, Damage, Origin, Shown, Signal};
use crate::runtime::{Error, Result};
use crate::syntax::{Header, Script, Symbol, is_name};
use crate::system::commands::Desk;
use crate::system::prepare_definition;

/// The workspace as an editor sees it.
struct Workspace<'a> {
    desk: &'a mut Desk,
    input: del::Input,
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
                Ok((name, damage)) => self.fixed(edited.opened_as, &name, damage, None),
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
        match install(self.desk, Symbol::new(edited.opened_as), program, origins, lock, has_consent) {
            Ok(Some((_, damage))) => {
                self.fixed(edited.opened_as, edited.name, damage, dialect.stack.edit_warning)
            }
            Ok(None) => Fixing::NeedsConsent,
            Err(error) => Fixing::Failed { line: 0, error },
        }
    }
}

impl Workspace<'_> {
    fn fixed(&mut self, opened_as: &str, name: &str, damage: Damage, if_moved: Option<&str>) -> Fixing {
        self.desk.shelf.editing.drafts.remove(opened_as);
        let warning = match damage {
            Damage::Broken => Some("SI DAMAGE"),
            Damage::Moved => if_moved,
            _ => None,
        };
        let note = warning.and_then(|_| damage_note(&self.desk.machine, name, damage));
        Fixing::Fixed { warning: warning.map(String::from), note }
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
                Printed::Output(output) if output.kind == OutputKind::Note => {}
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
}
