//! The built-in processors.

use std::cell::RefCell;
use std::collections::VecDeque;

use crate::array::Value;
use crate::filing::tape::{Device, Fault, Request};
use crate::machine::Machine;
use crate::platform::host;
use crate::runtime::{Result, memory};
use crate::sharing::{Bits, Service};
use crate::system::names::host::shell;
use crate::system::names::rows;

const TAPE: i64 = 1;
const COMMANDS: i64 = 100;
const INPUT_STACK: i64 = 101;

/// The return code for a value that a processor cannot use.
const INVALID: i64 = 444;

/// Only the processor's own uses are controlled, so that it misses no request.
const TAKES_EACH: Bits = [false, false, false, true];

thread_local! {
    static STACK: RefCell<VecDeque<String>> = const { RefCell::new(VecDeque::new()) };
}

pub fn numbered(number: i64) -> Option<Box<dyn Service>> {
    Some(match number {
        TAPE => Box::new(Tape::default()),
        COMMANDS => Box::new(Commands),
        INPUT_STACK => Box::new(InputStack),
        _ => return None,
    })
}

/// The next line that processor 101 has for the session.
pub fn stacked_line() -> Option<String> {
    STACK.with_borrow_mut(VecDeque::pop_front)
}

struct Commands;

impl Service for Commands {
    fn control(&self) -> Bits {
        TAKES_EACH
    }

    fn take(&mut self, machine: &mut Machine, command: &Value) -> Result<Value> {
        let Some(command) = command.as_text().filter(|_| command.rank() <= 1) else {
            return Ok(Value::Int(INVALID));
        };
        if command.trim().is_empty() {
            return Ok(host::name().as_str().into());
        }
        let environs = machine.state.environs.clone();
        let show = |line: &str| machine.console.bare(&format!("{line}\n"));
        Ok(Value::Int(shell::status_of(&environs, &command, None, show)?.unwrap_or(-1).into()))
    }
}

struct InputStack;

impl Service for InputStack {
    fn control(&self) -> Bits {
        TAKES_EACH
    }

    fn take(&mut self, _: &mut Machine, lines: &Value) -> Result<Value> {
        match rows(lines, "lines") {
            Ok(lines) => STACK.with_borrow_mut(|stack| {
                let bytes = stack.iter().chain(&lines).map(|line| line.len() + size_of::<String>());
                memory::check(bytes.sum()).map(|()| stack.extend(lines))
            })?,
            Err(error) if error.kind().is_resource() => return Err(error),
            Err(_) if lines.len() == 1 && lines.item(0) == Value::Int(0) => drop(STACK.take()),
            Err(_) => return Ok(Value::Int(INVALID)),
        }
        Ok(Value::Int(0))
    }
}

/// The IBM 5100's tapes and printer.
#[derive(Default)]
struct Tape {
    device: Option<Device>,
    is_quiet: bool,
    /// A file has just been read to its end, and the code for closing it has yet to be given.
    has_ended: bool,
}

impl Tape {
    fn code(&self, machine: &mut Machine, outcome: std::result::Result<(), Fault>) -> Result<Value> {
        let fault = match outcome {
            Ok(()) => return Ok(Value::integers([0, 0])),
            Err(Fault::Raised(error)) => return Err(error),
            Err(fault) => fault,
        };
        let (code, message) = fault.report();
        if !self.is_quiet {
            machine.console.message(&message);
            if let Fault::Device(_, _, cause) = fault {
                machine.console.note(&format!("  {cause}"));
            }
        }
        Ok(Value::integers(code))
    }
}

impl Service for Tape {
    fn control(&self) -> Bits {
        [true; 4]
    }

    fn take(&mut self, machine: &mut Machine, value: &Value) -> Result<Value> {
        let is_closing = value.shape() == [0] && value.package_bytes().is_none();
        let outcome = match (&mut self.device, value.as_text()) {
            (_, _) if is_closing => self.device.take().map(drop).ok_or(Fault::NotOpen),
            (Some(device), _) => device.write(value),
            (None, Some(text)) => {
                self.is_quiet = Request::is_quiet(&text);
                Request::parse(&text)
                    .and_then(|request| Device::open(&request))
                    .map(|it| self.device = Some(it))
            }
            (None, None) => Err(Fault::InvalidDataType),
        };
        self.has_ended = false;
        self.code(machine, outcome)
    }

    fn give(&mut self, machine: &mut Machine) -> Result<Option<Value>> {
        if std::mem::take(&mut self.has_ended) {
            return self.code(machine, Ok(())).map(Some);
        }
        match self.device.as_mut().filter(|device| device.is_for_input()).map(Device::read) {
            None => Ok(None),
            Some(Ok(Some(record))) => Ok(Some(record)),
            Some(Err(Fault::Raised(error))) => Err(error),
            Some(Ok(None)) => {
                (self.device, self.has_ended) = (None, true);
                Ok(Some(Value::zilde()))
            }
            Some(Err(fault)) => {
                self.device = None;
                self.code(machine, Err(fault)).map(Some)
            }
        }
    }
}
