//! Fixed text, with the code compiled from it and the marks set on it.

use std::cell::{Cell, OnceCell, Ref, RefCell, RefMut};
use std::collections::HashSet;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::code::Code;
use super::scalar::Tier;
use crate::runtime::memory::Charge;
use crate::runtime::{ErrorKind, memory};
use crate::syntax::{Class, Fault, Header, Script, Span, Symbol, Token};

thread_local! {
    /// The definitions that were watched, and whose text or marks may have changed since.
    pub(super) static REVISED: RefCell<HashSet<*const Definition>> = RefCell::default();
}

/// What frames and derived functions share, so that an edit reaches them all. A typed line has one too.
pub struct Definition {
    program: RefCell<Rc<Program>>,
    /// For a method, its class and `Class.Method`.
    method: Option<(Symbol, Symbol)>,
    class: Cell<Class>,
    properties: Cell<Properties>,
    /// Milliseconds since 1970.
    pub fixed_at: Cell<i64>,
    marks: RefCell<Marks>,
    /// The checkpoint has its text, and is to hear of the next change.
    pub(super) is_watched: Cell<bool>,
}

/// One version of a definition's text.
pub struct Program {
    pub script: Script,
    pub header: Option<Header>,
    /// `None` for a typed or executed line.
    pub name: Option<Symbol>,
    /// The names in the header that a call hides, each once, and not the labels.
    pub locals: Vec<Symbol>,
    /// Those names and the labels, each with its first meaning.
    pub(super) entry: Vec<(Symbol, Entry)>,
    /// Whether it takes a left argument, if `entry` is all that a call has to do.
    pub(super) plain_call: Option<bool>,
    pub(super) compiled: Vec<Compiled>,
    /// One for each block.
    pub(super) tiers: Vec<Tier>,
    /// Where a branch to each line goes.
    destinations: Vec<u32>,
    _charge: Charge,
}

#[derive(Clone, Copy)]
pub(super) enum Entry {
    Unset,
    /// 0 for the left and 1 for the right.
    Argument(u8),
    Label(u32),
}

/// The code of one statement.
#[derive(Default)]
pub(super) struct Compiled {
    /// The epoch in which `first` was last found to need no checks.
    pub stamp: Cell<u64>,
    /// A jump back to it has been found not to start a loop that a routine can run.
    pub is_general_loop: Cell<bool>,
    pub first: OnceCell<Rc<Code>>,
    /// For other classes of its names, or for debugging.
    pub others: RefCell<Vec<Rc<Code>>>,
}

/// The execution properties, in the order of `⎕FX`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Properties {
    pub hides_text: bool,
    pub never_suspends: bool,
    pub ignores_stops: bool,
    pub gives_domain_errors: bool,
}

/// What is set on lines by number.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Marks {
    /// Each with its condition, if it has one.
    pub stops: BTreeMap<usize, Option<String>>,
    pub traces: BTreeSet<usize>,
    /// The rows of `⎕SM`: a line and an error number.
    pub sidetracks: Vec<[i64; 2]>,
}

impl From<[bool; 4]> for Properties {
    fn from([hides_text, never_suspends, ignores_stops, gives_domain_errors]: [bool; 4]) -> Properties {
        Properties { hides_text, never_suspends, ignores_stops, gives_domain_errors }
    }
}

impl Properties {
    pub fn bits(self) -> [bool; 4] {
        [self.hides_text, self.never_suspends, self.ignores_stops, self.gives_domain_errors]
    }
}

impl Program {
    /// About what a character of source costs once it is tokens, a tree and code.
    const BYTES_PER_CHARACTER: usize = 4 * size_of::<Token>();

    fn new(script: Script, header: Option<Header>, name: Option<Symbol>) -> Rc<Program> {
        let mut locals: Vec<Symbol> = header.iter().flat_map(Header::names).collect();
        let mut seen: BTreeSet<usize> = script.labels.iter().map(|(label, _)| label.index()).collect();
        locals.retain(|name| seen.insert(name.index()));
        let sides = header.as_ref().map_or([None; 2], |header| [header.left, header.right]);
        let source = |name: Symbol| {
            sides
                .iter()
                .position(|&side| side == Some(name))
                .map_or(Entry::Unset, |side| Entry::Argument(side as u8))
        };
        let labels = script.labels.iter().map(|&(label, line)| (label, Entry::Label(line as u32)));
        let entry = locals.iter().map(|&name| (name, source(name))).chain(labels).collect();
        let is_plain = |header: &&Header| {
            header.class() == Class::Function
                && header.axis.is_none()
                && locals.iter().all(|name| name.is_ordinary())
        };
        let plain_call = header.as_ref().filter(is_plain).map(|header| header.left.is_some());
        let tiers = script.blocks.iter().map(|_| Tier::default()).collect();
        let compiled = script.statements.iter().map(|_| Compiled::default()).collect();
        let _charge = Charge::new(script.text.len() * size_of::<Token>());
        let first = |line: usize| script.statement_from(0, if line == 0 { usize::MAX } else { line }) as u32;
        let destinations = (0..script.line_count()).map(first).collect();
        Rc::new(Program {
            script,
            header,
            name,
            locals,
            entry,
            plain_call,
            compiled,
            tiers,
            destinations,
            _charge,
        })
    }

    fn check_size(text: &str) -> Result<(), Fault> {
        /// Even a full workspace must take the line that makes room in it.
        const SHORT: usize = 1000;
        let bytes = match u32::try_from(text.len()) {
            Ok(_) if text.len() <= SHORT => return Ok(()),
            Ok(_) => text.len().saturating_mul(Program::BYTES_PER_CHARACTER),
            Err(_) => usize::MAX,
        };
        memory::check(bytes).map_err(|error| Fault { error, span: Span::default() })
    }

    /// A typed or executed text.
    pub fn of_line(text: &str) -> Result<Rc<Program>, Fault> {
        Program::check_size(text)?;
        Ok(Program::new(Script::parse(text), None, None))
    }

    /// A header and its lines, or `NAME←{…}`.
    pub fn of_function(text: &str) -> Result<Rc<Program>, Fault> {
        Program::check_size(text)?;
        let fault = match Script::parse_function(text) {
            Ok((header, script)) => {
                let name = header.name;
                return Ok(Program::new(script, Some(header), Some(name)));
            }
            Err(fault) => fault,
        };
        let script = Script::parse(text);
        match script.named_dfn() {
            Some(name) => Ok(Program::new(script, None, Some(name))),
            None if script.line(0).replace(' ', "").contains("←{") => {
                let cause = "a dfn is NAME←{…}, with its braces matched and nothing after them";
                Err(Fault::new(ErrorKind::Definition, fault.span, cause))
            }
            None => Err(fault),
        }
    }

    /// The block that a call of it runs.
    pub fn main_block(&self) -> usize {
        usize::from(self.header.is_none() && self.name.is_some())
    }

    /// The statement that a branch to this line goes to, or the end of the block.
    pub(super) fn destination(&self, line: i64) -> usize {
        let end = self.script.blocks[0].statements.end;
        usize::try_from(line).ok().and_then(|line| self.destinations.get(line)).map_or(end, |&at| at as usize)
    }

    /// The same, unless it lies inside a control structure, which not every branch may enter.
    #[inline]
    pub(super) fn plain_destination(&self, line: i64) -> Option<usize> {
        Some(self.destination(line))
            .filter(|&at| self.script.statements.get(at).is_none_or(|to| to.inside.is_none()))
    }

    pub fn class(&self) -> Class {
        self.header.as_ref().map_or_else(|| self.script.blocks[self.main_block()].class, Header::class)
    }

    pub fn text(&self) -> String {
        self.script.text.iter().collect()
    }
}

impl Definition {
    pub fn new(program: Rc<Program>, properties: Properties) -> Rc<Definition> {
        Definition::with(None, program, properties)
    }

    pub fn of_method(class: Symbol, program: Rc<Program>, properties: Properties) -> Rc<Definition> {
        let method = program.name.map(|name| (class, Symbol::new(&format!("{class}.{name}"))));
        Definition::with(method, program, properties)
    }

    fn with(
        method: Option<(Symbol, Symbol)>,
        program: Rc<Program>,
        properties: Properties,
    ) -> Rc<Definition> {
        let fixed_at = if program.name.is_some() { jiff::Timestamp::now().as_millisecond() } else { 0 };
        Rc::new(Definition {
            method,
            class: Cell::new(program.class()),
            program: RefCell::new(program),
            properties: Cell::new(properties),
            fixed_at: Cell::new(fixed_at),
            marks: RefCell::default(),
            is_watched: Cell::new(false),
        })
    }

    #[inline]
    pub fn program(&self) -> Rc<Program> {
        self.program.borrow().clone()
    }

    fn note_revision(&self) {
        if self.is_watched.take() {
            REVISED.with_borrow_mut(|revised| revised.insert(self));
        }
    }

    #[inline]
    pub fn marks(&self) -> Ref<'_, Marks> {
        self.marks.borrow()
    }

    pub fn marks_mut(&self) -> RefMut<'_, Marks> {
        self.note_revision();
        self.marks.borrow_mut()
    }

    pub fn set_marks(&self, marks: Marks) {
        if marks != *self.marks() {
            *self.marks_mut() = marks;
        }
    }

    pub fn name(&self) -> Option<Symbol> {
        self.program.borrow().name
    }

    /// The class whose method it is.
    pub fn owner(&self) -> Option<Symbol> {
        self.method.map(|(class, _)| class)
    }

    /// Its name, after that of its class if it is a method.
    pub fn title(&self) -> Option<Symbol> {
        self.method.map(|(_, title)| title).or_else(|| self.name())
    }

    #[inline]
    pub fn class(&self) -> Class {
        self.class.get()
    }

    pub fn properties(&self) -> Properties {
        self.properties.get()
    }

    pub(super) fn replace(&self, program: Rc<Program>, properties: Properties) {
        self.note_revision();
        self.class.set(program.class());
        self.program.replace(program);
        self.properties.set(properties);
        self.fixed_at.set(jiff::Timestamp::now().as_millisecond());
    }
}
