//! Opening names in the screen editor, and fixing what it sends back.

use std::rc::Rc;

use super::editing::{class_lines, damage_note, function_lines, install};
use super::interpreter::Interpreter;
use super::{Event, Fault, FrontEnd, Source, SourceKind, SourceLine, Stop, classes};
use crate::array::Value;
use crate::machine::objects::Part;
use crate::machine::{Binding, Damage, Definition, Function, Origin};
use crate::runtime::{Error, ErrorKind, Result};
use crate::syntax::{Symbol, is_name};
use crate::system::prepare_definition;

impl Interpreter {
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
        }
        if let Some(note) = damage_note(self.machine(), &name, damage) {
            self.machine().console.note(&note);
        }
        Ok(name)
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
