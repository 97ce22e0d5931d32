//! The definition of a class, read from its text and written back as it was typed.

use std::collections::HashSet;
use std::rc::Rc;

use super::constant;
use crate::array::Value;
use crate::machine::{Definition, Program, Properties};
use crate::runtime::Error;
use crate::syntax::{Symbol, Token, TokenKind, Unfinished, tokens};

/// What a class's name is bound to.
#[derive(Clone)]
pub struct Blueprint {
    pub name: Symbol,
    pub parent: Option<Symbol>,
    pub private: Vec<Symbol>,
    pub header: String,
    pub parts: Vec<Part>,
    pub footer: String,
}

#[derive(Clone)]
pub enum Part {
    /// A comment or an empty line.
    Remark(String),
    Property(Property),
    Method(Method),
}

#[derive(Clone)]
pub struct Property {
    pub name: Symbol,
    pub default: Option<Value>,
    pub is_read_only: bool,
    pub is_class_wide: bool,
    pub line: String,
}

#[derive(Clone)]
pub struct Method {
    pub definition: Rc<Definition>,
    /// What stands before its header, and the line that ends it. A dfn may have neither.
    pub opening: String,
    pub closing: Option<String>,
}

/// The number of a line, and what is wrong with it.
pub type LineFault = (usize, Error);

/// Makes a method's program from its lines.
pub type Preparation<'a> = &'a dyn Fn(&[String]) -> Result<Rc<Program>, LineFault>;

const DELS: [char; 2] = ['∇', '⍫'];

fn code(line: &str) -> Vec<Token> {
    let mut tokens = tokens(&line.chars().collect::<Vec<_>>());
    tokens.retain(|token| !matches!(token.kind, TokenKind::Comment));
    tokens
}

fn ordinary(token: &Token) -> Option<Symbol> {
    token.name().filter(|name| name.is_ordinary())
}

fn is_lone_del(line: &str) -> bool {
    line.trim().strip_prefix(DELS).is_some_and(|rest| code(rest).is_empty())
}

impl Part {
    pub fn name(&self) -> Option<Symbol> {
        match self {
            Part::Remark(_) => None,
            Part::Property(property) => Some(property.name),
            Part::Method(method) => method.definition.name(),
        }
    }

    /// A line that is not part of a method.
    pub fn of_line(line: &str) -> Result<Part, Error> {
        let tokens = code(line);
        let (is_class_wide, inner) = match &tokens[..] {
            [] => return Ok(Part::Remark(line.into())),
            [open, inner @ .., close] if open.is_mark('{') && close.is_mark('}') => (true, inner),
            all => (false, all),
        };
        let (is_read_only, default) = match inner {
            [_] => (false, None),
            [_, one, two, value @ ..] if one.is_mark('←') && two.is_mark('←') => (true, Some(value)),
            [_, arrow, value @ ..] if arrow.is_mark('←') => (false, Some(value)),
            _ => {
                return Err(Error::definition(
                    "a line of a class is a property, a comment, or ∇ and a method",
                ));
            }
        };
        let name = ordinary(&inner[0]).ok_or_else(|| Error::definition("a property starts with its name"))?;
        let default = default.map(constant::evaluate).transpose()?;
        Ok(Part::Property(Property { name, default, is_read_only, is_class_wide, line: line.into() }))
    }

    pub fn lines(&self) -> Vec<String> {
        match self {
            Part::Remark(line) | Part::Property(Property { line, .. }) => vec![line.clone()],
            Part::Method(Method { definition, opening, closing }) => {
                let mut lines = definition.program().script.lines();
                lines[0].insert_str(0, opening);
                lines.extend(closing.clone());
                lines
            }
        }
    }
}

impl Method {
    /// One that is written in the usual way.
    pub fn new(class: Symbol, program: Rc<Program>, properties: Properties) -> Method {
        let has_dels = program.header.is_some();
        Method {
            definition: Definition::of_method(class, program, properties),
            opening: if has_dels { "∇" } else { "" }.into(),
            closing: has_dels.then(|| "∇".into()),
        }
    }
}

impl Blueprint {
    /// Whether a line is meant as `Name : Parent;private {`.
    pub fn is_header(line: &str) -> bool {
        let tokens = code(line);
        matches!(&tokens[..], [first, .., last] if ordinary(first).is_some() && last.is_mark('{'))
            && !tokens.iter().any(|token| token.is_mark('←'))
    }

    /// A class without members.
    pub fn of_header(line: &str) -> Result<Blueprint, Error> {
        let wrong = || Error::definition("a class starts with NAME {, or NAME : PARENT;PRIVATE;NAMES {");
        let mut tokens = code(line);
        tokens.pop_if(|last| last.is_mark('{')).ok_or_else(wrong)?;
        let mut sections = tokens.split(|token| token.is_mark(';'));
        let (name, parent) = match sections.next().unwrap_or_default() {
            [name] => (name, None),
            [name, colon, parent] if colon.is_mark(':') => (name, Some(ordinary(parent).ok_or_else(wrong)?)),
            _ => return Err(wrong()),
        };
        let private = sections.flatten().map(ordinary).collect::<Option<_>>().ok_or_else(wrong)?;
        let name = ordinary(name).ok_or_else(wrong)?;
        Ok(Blueprint { name, parent, private, header: line.into(), parts: Vec::new(), footer: "}".into() })
    }

    /// Reads a class as it stands in a file.
    pub fn read(lines: &[String]) -> Result<Blueprint, LineFault> {
        let prepare =
            |lines: &[String]| Program::of_function(&lines.join("\n")).map_err(|fault| (0, fault.error));
        Blueprint::parse(lines, Properties::from([true; 4]), &prepare)
    }

    /// A method between `⍫` gets the properties of `lock`.
    pub fn parse(
        lines: &[String],
        lock: Properties,
        prepare: Preparation<'_>,
    ) -> Result<Blueprint, LineFault> {
        let mut class =
            Blueprint::of_header(lines.first().map_or("", String::as_str)).map_err(|error| (0, error))?;
        let end = lines.iter().rposition(|line| !line.trim().is_empty()).unwrap_or(0);
        if !matches!(&code(&lines[end])[..], [close] if close.is_mark('}')) {
            return Err((end, Error::definition("a class ends with } on a line of its own")));
        }
        class.footer.clone_from(&lines[end]);
        let (mut at, mut seen) = (1, HashSet::new());
        while at < end {
            let read = class.read_part(&lines[at..end], lock, prepare);
            let (part, length) = read.map_err(|(line, error)| (at + line, error))?;
            if let Some(name) = part.name().filter(|name| !seen.insert(*name)) {
                return Err((at, Error::definition(format!("the class has two members named {name}"))));
            }
            class.check(&part).map_err(|error| (at, error))?;
            class.parts.push(part);
            at += length;
        }
        Ok(class)
    }

    /// The part that these lines start with, and how many it takes.
    fn read_part(
        &self,
        lines: &[String],
        lock: Properties,
        prepare: Preparation<'_>,
    ) -> Result<(Part, usize), LineFault> {
        let first = lines[0].trim_start();
        let (count, closing) = if first.starts_with(DELS) {
            let count = lines.iter().skip(1).position(|line| is_lone_del(line));
            let count = 1 + count.ok_or_else(|| (0, Error::definition("no ∇ closes this method")))?;
            (count, Some(lines[count].clone()))
        } else if matches!(&code(first)[..], [_, arrow, open, ..] if arrow.is_mark('←') && open.is_mark('{'))
        {
            let mut dfn = Unfinished::default();
            (lines.iter().position(|line| !dfn.add(line)).map_or(lines.len(), |last| last + 1), None)
        } else {
            return Part::of_line(&lines[0]).map(|part| (part, 1)).map_err(|error| (0, error));
        };
        let header = first.strip_prefix(DELS).unwrap_or(first).trim_start();
        let opening = lines[0][..lines[0].len() - header.len()].to_string();
        let own: Vec<String> =
            [header.to_string()].into_iter().chain(lines[1..count].iter().cloned()).collect();
        let is_locked =
            opening.contains('⍫') || closing.as_ref().is_some_and(|it| it.trim_start().starts_with('⍫'));
        let properties = if is_locked { lock } else { Properties::default() };
        let definition = Definition::of_method(self.name, prepare(&own)?, properties);
        let length = count + usize::from(closing.is_some());
        Ok((Part::Method(Method { definition, opening, closing }), length))
    }

    /// Refuses a member that has the class's name and cannot be its constructor.
    pub fn check(&self, part: &Part) -> Result<(), Error> {
        let can_construct = matches!(part, Part::Method(method)
            if method.definition.program().header.as_ref().is_some_and(|header| header.operands.is_empty()));
        if part.name() == Some(self.name) && !can_construct {
            let cause =
                format!("{} names the constructor, which must be a function with a header", self.name);
            return Err(Error::definition(cause));
        }
        Ok(())
    }

    pub fn lines(&self) -> Vec<String> {
        let parts = self.parts.iter().flat_map(Part::lines);
        [self.header.clone()].into_iter().chain(parts).chain([self.footer.clone()]).collect()
    }

    /// Each method, with the number of the class's line on which it starts.
    pub fn placed_methods(&self) -> Vec<(usize, &Rc<Definition>)> {
        let (mut line, mut methods) = (1, Vec::new());
        for part in &self.parts {
            if let Part::Method(method) = part {
                methods.push((line, &method.definition));
            }
            line += part.lines().len();
        }
        methods
    }

    pub fn methods(&self) -> impl Iterator<Item = &Rc<Definition>> {
        self.parts
            .iter()
            .filter_map(|part| if let Part::Method(it) = part { Some(&it.definition) } else { None })
    }

    pub fn method(&self, name: Symbol) -> Option<&Rc<Definition>> {
        self.methods().find(|method| method.name() == Some(name))
    }

    /// A locked method hides the whole text.
    pub fn is_locked(&self) -> bool {
        self.methods().any(|method| method.properties().hides_text)
    }

    /// The same class with these properties for every method.
    pub fn with_properties(mut self, properties: Properties) -> Blueprint {
        for part in &mut self.parts {
            if let Part::Method(Method { definition, .. }) = part {
                *definition = Definition::of_method(self.name, definition.program(), properties);
            }
        }
        self
    }

    pub fn with_parent(&self, parent: Option<Symbol>) -> Blueprint {
        let mut header = self.name.to_string();
        header.extend(parent.map(|parent| format!(" : {parent}")));
        header.extend(self.private.iter().map(|name| format!(";{name}")));
        header += " {";
        header.extend(self.header.find('⍝').map(|start| format!(" {}", &self.header[start..])));
        Blueprint { parent, header, ..self.clone() }
    }

    /// Adds a member, in place of any of its name.
    pub fn insert(&mut self, part: Part) {
        let place = self.parts.iter().position(|own| own.name() == part.name());
        match (place, &part) {
            (Some(place), _) => self.parts[place] = part,
            (None, Part::Property(_)) => {
                let last = self.parts.iter().rposition(|own| matches!(own, Part::Property(_)));
                self.parts.insert(last.map_or(0, |last| last + 1), part);
            }
            _ => self.parts.push(part),
        }
    }
}

impl std::fmt::Debug for Blueprint {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.header)
    }
}
