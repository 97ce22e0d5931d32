//! An error on its way up the stack, and the record that it leaves.

use std::rc::Rc;

use super::{FrameKind, Machine};
use crate::array::Value;
use crate::runtime::{Error, ErrorKind, Result};

/// An error, with whatever a program that raised it chose for itself.
#[derive(Clone, Debug)]
pub struct Signal {
    pub error: Error,
    pub message: Option<String>,
    /// For `⎕ET`.
    pub code: Option<[i64; 2]>,
    /// For `⎕LER`, `⎕ERN` and error guards.
    pub number: Option<i64>,
    /// It is raised at the call of the innermost function, which ends.
    pub is_in_caller: bool,
}

#[derive(Clone, Debug)]
pub struct Event {
    pub signal: Signal,
    pub message: String,
    pub code: [i64; 2],
    /// The message, and then each statement shown with its carets.
    pub report: Vec<String>,
    /// The innermost function and its line, or nothing and 0.
    pub function: String,
    pub line: usize,
    /// The line of the function that trapped it, or else the same as `line`.
    pub trapped_line: usize,
    /// The line that failed, and the column of the fault in it.
    pub text: String,
    pub column: usize,
}

impl Signal {
    pub fn of(error: Error) -> Signal {
        Signal { error, message: None, code: None, number: None, is_in_caller: false }
    }

    /// Whether this is the user's interrupt, and not a program's imitation of one.
    pub fn is_interrupt(&self) -> bool {
        self.error.kind() == ErrorKind::Interrupt && self.code.is_none() && self.number.is_none()
    }

    pub fn aplx_number(&self) -> i64 {
        self.number.unwrap_or(self.error.kind().aplx_number())
    }

    pub fn cp6_number(&self) -> i64 {
        self.number.unwrap_or(self.error.kind().cp6_number())
    }
}

impl Event {
    /// What stands for no error.
    pub fn none() -> Event {
        let signal = Signal { number: Some(0), ..Signal::of(Error::new(ErrorKind::Signalled, "")) };
        let (message, function, text) = Default::default();
        Event {
            signal,
            message,
            code: [0, 0],
            report: Vec::new(),
            function,
            line: 0,
            trapped_line: 0,
            text,
            column: 0,
        }
    }

    pub fn cause(&self) -> &str {
        self.signal.error.cause()
    }

    /// The cause in a few capitals, without the operands that follow its colon.
    pub fn summary(&self) -> String {
        self.cause().split(": ").next().unwrap_or_default().to_uppercase()
    }

    /// `⎕EM`
    pub fn matrix(&self) -> Result<Value> {
        let mut rows: Vec<&str> = self.report.iter().map(String::as_str).collect();
        rows.resize(3, "");
        Value::from_rows(&rows)
    }
}

impl Machine {
    /// The error that `⎕EM` and `⎕ET` tell of.
    pub fn current_event(&self) -> Rc<Event> {
        if !self.dialect().stack.events_follow_stack {
            return self.last_event();
        }
        let own = self.state.frames.iter().rev().find_map(|frame| match &frame.kind {
            FrameKind::Halt(event) => Some(event),
            FrameKind::Code(activation) => {
                activation.extras.as_ref().map(|extras| &extras.event).filter(|event| event.is_some())
            }
            _ => None,
        });
        own.unwrap_or(&self.state.base_event).clone().unwrap_or_else(|| Rc::new(Event::none()))
    }

    pub fn last_event(&self) -> Rc<Event> {
        self.state.last_event.clone().unwrap_or_else(|| Rc::new(Event::none()))
    }

    /// Makes this the event of the innermost call or suspension.
    pub fn record(&mut self, event: Rc<Event>) {
        self.state.last_event = Some(event.clone());
        let owner = self.state.frames.iter_mut().rev().find(|frame| frame.is_call() || frame.is_halt());
        *match owner.map(|frame| &mut frame.kind) {
            Some(FrameKind::Code(activation)) => &mut activation.extras().event,
            Some(FrameKind::Halt(own)) => own,
            _ => &mut self.state.base_event,
        } = Some(event);
    }
}
