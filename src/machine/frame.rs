//! The explicit stack.

use std::rc::Rc;

use smallvec::SmallVec;

use super::code::Code;
use super::operators::Task;
use super::{Binding, Definition, Event, Machine, Program, Progress, State};
use crate::array::{Reference, Value};
use crate::runtime::{Error, ErrorKind, Result, memory};
use crate::syntax::{Statement, Symbol};

/// How many frames can stand above the latest suspension.
const MAX_DEPTH: usize = 500_000;

/// A stack of fewer frames is too small to count, and keeps the frames of tail calls for the debugger.
pub(super) const SHALLOW: usize = 1000;

#[derive(Clone)]
pub struct Frame {
    pub kind: FrameKind,
    /// Tells this frame from others that have stood in its place.
    pub serial: u64,
    /// How many names were hidden before this frame hid its own.
    pub shadows: u32,
    /// Where its part of each operand stack starts.
    pub(super) values: u32,
    pub(super) functions: u32,
    /// The index just above the latest suspension below it.
    pub(super) floor: u32,
}

#[derive(Clone)]
pub enum FrameKind {
    Code(Activation),
    /// An operator that is applying a defined operand.
    Task(Box<Task>),
    /// `⎕`, waiting for a line that has a value.
    Input,
    /// The frames below are suspended, by this error if there was one.
    Halt(Option<Rc<Event>>),
}

/// A text that is being run.
#[derive(Clone)]
pub struct Activation {
    pub definition: Rc<Definition>,
    pub program: Rc<Program>,
    pub role: Role,
    pub block: u32,
    /// The statement that is running, or is about to.
    pub at: u32,
    /// The index of the frame of the dfn or method whose names come first here.
    pub scope: Option<u32>,
    /// The object or class that a method runs in. Null in any other frame.
    pub this: Reference,
    pub produced: Produced,
    pub extras: Option<Box<Extras>>,
    pub(super) running: Running,
    pub(super) pc: u32,
    /// The epoch in which the code was last checked.
    pub(super) checked: u64,
    /// The instruction at `pc` has given up its arguments and waits for a result.
    pub(super) is_calling: bool,
    /// Names may have other classes here than they have in other frames of the same dfn.
    pub(super) is_irregular: bool,
    /// The statement is being resumed, so a stop on it has had its turn.
    pub(super) is_past_stop: bool,
}

/// Which code a statement is running.
#[derive(Clone)]
pub(super) enum Running {
    /// It has yet to start, or its progress is parked in the extras.
    Nothing,
    /// The first that was compiled for it, which the program keeps.
    First,
    Other(Rc<Code>),
}

/// Why a text is being run, which decides where its result and its errors go.
#[derive(Clone)]
pub enum Role {
    Typed,
    Function,
    Dfn(Box<Locals>),
    /// `⍎`
    Execute,
    /// `⎕EA`, with the text to run if this fails.
    Alternate(Rc<str>),
    /// `⎕EC`
    Controlled,
    /// The line typed for `⎕`.
    Answer,
    /// The action of `)CATCH`, whose result goes nowhere.
    Aside,
    /// What an event runs, above the call that waits for events.
    Callback(Box<super::Wait>),
    /// The condition of a stop or watch, with what to say if it holds and whether to suspend then.
    Condition {
        message: Rc<str>,
        suspends: bool,
    },
    /// Run for the machine's owner, who gets its result or error.
    Private,
}

/// The names of one call of a dfn.
#[derive(Clone)]
pub struct Locals {
    pub names: SmallVec<[(Symbol, Binding); 4]>,
    /// The index of the frame of the dfn that this one is written in.
    pub parent: Option<u32>,
}

/// A frame that may have ended since.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    pub index: usize,
    pub serial: u64,
}

/// What a call gave. A frame keeps this only from its statement's last call to the statement's end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Produced {
    Value,
    /// A value that is not displayed unless something uses it.
    Shy,
    Nothing,
}

/// What few frames need.
#[derive(Clone, Default)]
pub struct Extras {
    pub parked: Option<Progress>,
    pub loops: Vec<Loop>,
    /// Error guards in force: their numbers, and the statement that handles them.
    pub guards: Vec<(Vec<i64>, usize)>,
    /// The line that `⎕ERX` sends errors to, or 0.
    pub error_line: usize,
    /// The error that was trapped here last.
    pub event: Option<Rc<Event>>,
    /// Its function was erased or changed past resuming.
    pub is_damaged: bool,
    /// It is a constructor, whose call gives the new object in this way.
    pub constructs: Option<Produced>,
}

/// The array of a `:For` or `:Select`, or the count of a `:Repeat`.
#[derive(Clone)]
pub struct Loop {
    pub opener: usize,
    pub subject: Value,
    pub turn: usize,
    pub turns: usize,
}

impl Activation {
    #[inline]
    pub fn new(definition: Rc<Definition>, program: Rc<Program>, block: usize, role: Role) -> Activation {
        let at = program.script.blocks[block].statements.start as u32;
        Activation {
            definition,
            program,
            role,
            block: block as u32,
            at,
            scope: None,
            this: Reference::NULL,
            produced: Produced::Value,
            extras: None,
            running: Running::Nothing,
            pc: 0,
            checked: 0,
            is_calling: false,
            is_irregular: false,
            is_past_stop: false,
        }
    }

    /// Makes it see the names of a dfn frame, whatever classes they turn out to have.
    pub fn enter_scope(&mut self, scope: Option<u32>) {
        (self.scope, self.is_irregular) = (scope, scope.is_some());
    }

    #[inline]
    pub(super) fn code(&self) -> Option<&Code> {
        match &self.running {
            Running::Nothing => None,
            Running::First => self.program.compiled[self.at as usize].first.get().map(Rc::as_ref),
            Running::Other(code) => Some(code),
        }
    }

    /// Starts the statement on this code, which is right for this epoch.
    pub(super) fn start(&mut self, running: Running, epoch: u64) {
        (self.running, self.pc, self.checked, self.is_past_stop) = (running, 0, epoch, false);
    }

    /// One past the last statement.
    #[inline]
    pub fn end(&self) -> usize {
        self.program.script.blocks[self.block as usize].statements.end
    }

    pub fn statement(&self) -> Option<&Statement> {
        self.program.script.statements[..self.end()].get(self.at as usize)
    }

    /// The line that is running. Past the last statement it is the last line.
    pub fn line(&self) -> usize {
        let script = &self.program.script;
        match (self.statement(), self.block) {
            (Some(statement), _) => statement.line,
            (None, 0) => script.line_count() - 1,
            (None, block) => script.line_of(script.blocks[block as usize].span.end - 1),
        }
    }

    /// Whether this is a call of a defined function or a dfn, which has a line in the state indicator.
    pub fn is_call(&self) -> bool {
        matches!(self.role, Role::Function | Role::Dfn(_))
    }

    pub fn extras(&mut self) -> &mut Extras {
        self.extras.get_or_insert_default()
    }

    pub fn is_damaged(&self) -> bool {
        self.extras.as_ref().is_some_and(|extras| extras.is_damaged)
    }

    pub fn locals(&self) -> Option<&Locals> {
        if let Role::Dfn(locals) = &self.role { Some(locals) } else { None }
    }
}

impl Frame {
    #[inline]
    pub fn activation(&self) -> Option<&Activation> {
        if let FrameKind::Code(activation) = &self.kind { Some(activation) } else { None }
    }

    #[inline]
    pub fn activation_mut(&mut self) -> Option<&mut Activation> {
        if let FrameKind::Code(activation) = &mut self.kind { Some(activation) } else { None }
    }

    pub fn is_call(&self) -> bool {
        self.activation().is_some_and(Activation::is_call)
    }

    pub fn is_halt(&self) -> bool {
        matches!(self.kind, FrameKind::Halt(_))
    }
}

impl State {
    /// The top frame, which is known to be running text.
    #[inline]
    pub(super) fn top(&mut self) -> &mut Activation {
        self.frames.last_mut().and_then(Frame::activation_mut).expect("the top frame runs text")
    }

    /// The top frame, which is known to be an operator's.
    #[inline]
    pub(super) fn top_task(&mut self) -> &mut Task {
        let Some(Frame { kind: FrameKind::Task(task), .. }) = self.frames.last_mut() else {
            unreachable!("the top frame is a task")
        };
        task
    }

    #[inline]
    pub(super) fn pop_value(&mut self) -> Value {
        self.values.pop().expect("the compiler has pushed an array")
    }

    #[inline]
    pub(super) fn pop_function(&mut self) -> super::Function {
        self.functions.pop().expect("the compiler has pushed a function")
    }

    /// The index just above the latest suspension.
    #[inline]
    pub fn floor(&self) -> usize {
        match self.frames.last() {
            Some(frame) if frame.is_halt() => self.frames.len(),
            top => top.map_or(0, |frame| frame.floor as usize),
        }
    }

    /// The index of the innermost call of a function or dfn.
    pub fn innermost_call(&self) -> Option<usize> {
        self.frames.iter().rposition(Frame::is_call)
    }

    /// The dfn frame whose names are seen from the top of the stack.
    pub fn scope(&self) -> Option<u32> {
        self.frames.iter().rev().find_map(Frame::activation).and_then(|activation| activation.scope)
    }
}

impl Machine {
    /// Checks that there is room for another call.
    #[inline]
    pub(super) fn check_depth(&self) -> Result<()> {
        if self.state.frames.len() < SHALLOW { Ok(()) } else { self.check_deep() }
    }

    fn check_deep(&self) -> Result<()> {
        const BYTES_PER_FRAME: usize = 2 * (size_of::<Frame>() + size_of::<Locals>());
        let count = self.state.frames.len();
        if count - self.state.floor() >= MAX_DEPTH {
            let cause = format!("calls are {MAX_DEPTH} deep, so a recursion may have no end; → clears them");
            return Err(Error::new(ErrorKind::StackLimit, cause));
        }
        memory::check(count * BYTES_PER_FRAME + 2 * size_of_val(&self.state.names.shadows[..]))
    }

    #[inline(always)]
    pub fn push_frame(&mut self, kind: FrameKind) {
        let state = &mut self.state;
        self.next_serial += 1;
        let frame = Frame {
            kind,
            serial: self.next_serial,
            shadows: state.names.shadows.len() as u32,
            values: state.values.len() as u32,
            functions: state.functions.len() as u32,
            floor: state.floor() as u32,
        };
        state.frames.push(frame);
    }

    /// Removes the top frame, with what it has computed and the names that it hid.
    #[inline(always)]
    pub(super) fn pop_frame(&mut self) {
        let Some(frame) = self.state.frames.last() else { return };
        let (shadows, hides_names) = (frame.shadows as usize, frame.is_call());
        if self.state.values.len() > frame.values as usize
            || self.state.functions.len() > frame.functions as usize
        {
            self.state.values.truncate(frame.values as usize);
            self.state.functions.truncate(frame.functions as usize);
        }
        self.state.frames.truncate(self.state.frames.len() - 1);
        if hides_names {
            self.unhide(shadows);
        }
    }

    /// Removes frames until this many are left.
    pub fn cut_to(&mut self, count: usize) {
        while self.state.frames.len() > count {
            self.pop_frame();
        }
        if self.state.frames.capacity() > 4 * count + 1024 {
            self.state.frames.shrink_to_fit();
        }
    }

    /// Makes the top frame start a statement afresh.
    pub(super) fn go_to(&mut self, statement: usize) {
        if let Some(frame) = self.state.frames.last() {
            self.state.values.truncate(frame.values as usize);
            self.state.functions.truncate(frame.functions as usize);
        }
        let activation = self.state.top();
        (activation.at, activation.running, activation.is_calling) =
            (statement as u32, Running::Nothing, false);
        activation.produced = Produced::Value;
        if let Some(extras) = &mut activation.extras {
            extras.parked = None;
        }
    }

    pub fn link_to(&self, index: u32) -> Link {
        Link { index: index as usize, serial: self.state.frames[index as usize].serial }
    }

    /// The index of a linked frame, if it has not ended.
    #[inline]
    pub fn follow_link(&self, link: Link) -> Option<u32> {
        self.state
            .frames
            .get(link.index)
            .filter(|frame| frame.serial == link.serial)
            .map(|_| link.index as u32)
    }

    /// The serial of the next frame to be pushed. Those after it count on from there.
    pub fn next_serial(&self) -> u64 {
        self.next_serial + 1
    }
}
