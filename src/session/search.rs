//! `)FIND` and `)RENAME`.

use std::rc::Rc;

use super::entry::Question;
use super::interpreter::Interpreter;
use super::{Event, FrontEnd, Location, Place};
use crate::machine::objects::Blueprint;
use crate::machine::{Binding, Definition, Origin, Program, Signal};
use crate::runtime::{Error, ErrorKind, Result};
use crate::syntax::usage::{Role, mentions};
use crate::syntax::{Span, Symbol, TokenKind, is_name, is_name_part, tokens};

/// Where a pattern occurs in a program, and how. A name is found only whole.
fn occurrences(program: &Program, pattern: &str) -> Vec<(Span, &'static str)> {
    let (text, wanted) = (&program.script.text, pattern.chars().collect::<Vec<_>>());
    let name = is_name(pattern.strip_prefix('⎕').unwrap_or(pattern)).then(|| Symbol::new(pattern));
    let tokens = tokens(text);
    let is_whole = |at: usize| {
        let touches = |neighbour: Option<&char>| neighbour.is_some_and(|&it| is_name_part(it));
        name.is_none() || !touches(text[..at].last()) && !touches(text.get(at + wanted.len()))
    };
    let role_at = |span: Span| match tokens
        .get(tokens.partition_point(|token| token.span.end <= span.start))
        .map(|token| &token.kind)
    {
        Some(TokenKind::Comment) => Some("comment"),
        Some(TokenKind::Constant(_) | TokenKind::OpenString(_)) => Some("string"),
        _ => name.is_none().then_some(""),
    };
    let starts = (0..text.len()).filter(|&at| text[at..].starts_with(&wanted) && is_whole(at));
    let spans = starts.map(|at| Span::new(at..at + wanted.len()));
    let mut found: Vec<_> = spans.filter_map(|span| Some((span, role_at(span)?))).collect();
    for mention in mentions(&tokens).into_iter().filter(|mention| Some(mention.name) == name) {
        let is_in_header = program.header.is_some() && program.script.line_of(mention.span.start) == 0;
        found.push((
            mention.span,
            match mention.role {
                _ if is_in_header && program.locals.contains(&mention.name) => "local",
                Role::Assigned | Role::Modified => "assigned",
                Role::Label => "label",
                Role::Used | Role::Target => "",
            },
        ));
    }
    found.sort_by_key(|(span, _)| span.start);
    found
}

fn is_code(role: &str) -> bool {
    !matches!(role, "string" | "comment")
}

impl Interpreter {
    /// The global definitions, each once, by name.
    fn definitions(&mut self) -> Vec<Rc<Definition>> {
        let mut definitions: Vec<Rc<Definition>> = self.machine().with_globals(|machine| {
            let own = |(name, binding): (Symbol, &Binding)| {
                let is_own = |it: &&Rc<Definition>| it.owner().or(it.name()) == Some(name);
                binding.definitions().filter(is_own).cloned().collect::<Vec<_>>()
            };
            machine.state.names.defined().flat_map(own).collect()
        });
        definitions.sort_by_cached_key(|definition| definition.title().map(Symbol::text));
        definitions
    }

    fn places(&mut self, pattern: &str) -> Vec<Place> {
        let mut places = Vec::new();
        for definition in self.definitions().iter().filter(|it| !it.properties().hides_text) {
            let program = definition.program();
            let (script, name) =
                (&program.script, definition.title().map(|name| name.to_string()).unwrap_or_default());
            places.extend(occurrences(&program, pattern).into_iter().map(|(span, role)| {
                let line = script.line_of(span.start);
                Place {
                    location: Location { name: name.clone(), line, span: Some(script.columns(line, span)) },
                    text: script.line(line),
                    role,
                }
            }));
        }
        places
    }

    /// A line for each line that has any of these places.
    fn list_places(&mut self, places: &[Place]) {
        let same_line = |one: &Place, other: &Place| {
            (&one.location.name, one.location.line) == (&other.location.name, other.location.line)
        };
        for places in places.chunk_by(same_line) {
            let Place { location: Location { name, line, .. }, text, .. } = &places[0];
            let mut roles: Vec<&str> =
                places.iter().map(|place| place.role).filter(|role| !role.is_empty()).collect();
            roles.dedup();
            let roles = if roles.is_empty() { String::new() } else { format!("    ({})", roles.join(", ")) };
            self.machine().console.message(&format!("{name}[{line}]  {}{roles}", text.trim()));
        }
    }

    pub fn find(&mut self, pattern: String) {
        let places = self.places(&pattern);
        match self.front_end {
            FrontEnd::Screen => self.port.send(Event::Found { pattern, places }),
            _ if places.is_empty() => self.machine().console.message(&format!("{pattern} occurs nowhere")),
            _ => self.list_places(&places),
        }
    }

    /// The definitions that mention a name in their code.
    fn users_of(&mut self, name: &str) -> Vec<Rc<Definition>> {
        let mut definitions = self.definitions();
        definitions.retain(|definition| {
            occurrences(&definition.program(), name).iter().any(|(_, role)| is_code(role))
        });
        definitions
    }

    fn check_rename(&mut self, old: &str, new: &str) -> Result<()> {
        let refuse = |cause: String| Err(Error::new(ErrorKind::Definition, cause));
        let name_of =
            |definition: &Rc<Definition>| definition.title().map(|name| name.to_string()).unwrap_or_default();
        let (users, rivals) = (self.users_of(old), self.users_of(new));
        let machine = &self.desk.machine;
        if machine.global(Symbol::new(new)).is_defined() {
            return refuse(format!("{new} is in use"));
        }
        for name in [old, new].map(Symbol::new) {
            let has_it = |class: &&Rc<Blueprint>| {
                class.name == name || class.parts.iter().any(|it| it.name() == Some(name))
            };
            if let Some(class) = machine.state.heap.blueprints().into_iter().find(has_it) {
                return refuse(format!(
                    "{name} is declared in the class {}; change it in the editor",
                    class.name
                ));
            }
        }
        if let Some(rival) = rivals.first() {
            return refuse(format!("{new} occurs in {} already", name_of(rival)));
        }
        if users.is_empty() && !machine.global(Symbol::new(old)).is_defined() {
            return refuse(format!("{old} occurs nowhere"));
        }
        for user in &users {
            let name = name_of(user);
            let obstacle = match () {
                () if user.properties().hides_text => "is locked",
                () if machine.is_on_stack(user) => "is halted; )RESET clears it",
                () if self.desk.shelf.editing.drafts.contains_key(&name) || self.editor.is_some() => {
                    "has changes that are not fixed"
                }
                () => continue,
            };
            return refuse(format!("{old} occurs in {name}, which {obstacle}"));
        }
        Ok(())
    }

    fn refuse_rename(&mut self, error: Error) {
        self.report(Signal { message: Some(format!("NOT RENAMED: {error}")), ..Signal::of(error) });
    }

    /// Shows what renaming would change, and asks whether to do it.
    pub fn offer_rename(&mut self, old: String, new: String) {
        if let Err(error) = self.check_rename(&old, &new) {
            return self.refuse_rename(error);
        }
        let (code, quoted): (Vec<Place>, Vec<Place>) =
            self.places(&old).into_iter().partition(|place| is_code(place.role));
        self.list_places(&code);
        if !quoted.is_empty() {
            self.machine().console.message("These are in strings or comments, and will stay as they are:");
            self.list_places(&quoted);
        }
        let count = if code.len() == 1 { "1 place".into() } else { format!("{} places", code.len()) };
        self.ask(&format!("Rename {old} to {new} in {count}?"), Question::Rename { old, new });
    }

    pub fn rename(&mut self, old: &str, new: &str) {
        let renamed = |definition: Rc<Definition>| {
            let (program, mut text) = (definition.program(), definition.program().script.text.clone());
            for (span, _) in occurrences(&program, old).into_iter().rev().filter(|(_, role)| is_code(role)) {
                text.splice(span.range(), new.chars());
            }
            Program::of_function(&text.into_iter().collect::<String>())
                .map(|program| (definition, program))
                .map_err(|fault| fault.error)
        };
        let checked = self
            .check_rename(old, new)
            .and_then(|()| self.users_of(old).into_iter().map(renamed).collect::<Result<Vec<_>>>());
        let edits = match checked {
            Ok(edits) => edits,
            Err(error) => return self.refuse_rename(error),
        };
        for (definition, program) in edits {
            let origins: Vec<_> = (0..program.script.line_count())
                .map(|line| Origin { line: Some(line), is_edited: false })
                .collect();
            self.machine().edit(&definition, program, &origins, definition.properties());
        }
        self.machine().with_globals(|machine| {
            let binding = machine.exchange(Symbol::new(old), Binding::Undefined);
            machine.exchange(Symbol::new(new), binding);
        });
        self.desk.is_unsaved = true;
    }
}
