//! Ending a call, and bringing its result back.

use super::frame::Running;
use super::{FrameKind, Machine, Pause, Produced, Program, Role};
use crate::array::{Bits, Value};
use crate::runtime::{Error, ErrorKind, Result};

/// A result, unless there is none.
pub(super) type Given = Option<(Value, Produced)>;

impl Machine {
    /// Gives the top frame the result of the call that it was waiting for.
    #[inline(always)]
    pub(super) fn deliver(&mut self, given: Given) -> Result<()> {
        let state = &mut self.state;
        match state.frames.last_mut().map(|frame| &mut frame.kind) {
            Some(FrameKind::Code(activation)) => {
                if matches!(activation.running, Running::Nothing) {
                    return self.deliver_to_parked(given);
                }
                let is_root = || activation.code().is_some_and(|code| code.is_root(activation.pc as usize));
                match given {
                    Some((value, produced)) => {
                        state.values.push(value);
                        if produced == Produced::Shy && is_root() {
                            activation.produced = produced;
                        }
                    }
                    None if is_root() => activation.produced = Produced::Nothing,
                    None => return Err(no_result()),
                }
                activation.pc += 1;
                activation.is_calling = false;
                Ok(())
            }
            Some(FrameKind::Task(task)) => task.receive(given),
            _ => Ok(()),
        }
    }

    /// Ends the top frame, which is a call of this program, with the value of its result's name.
    #[inline(always)]
    pub(super) fn return_from(&mut self, program: &Program) -> Result<()> {
        let result = program.header.as_ref().and_then(|header| {
            let value = self.state.names.get(header.result?).array()?.clone();
            Some((value, if header.is_shy { Produced::Shy } else { Produced::Value }))
        });
        self.give(result)
    }

    /// Ends the top frame's text with this result.
    pub(super) fn finish(&mut self, given: Given) -> Result<()> {
        let activation = self.state.top();
        let (this, constructs) = (activation.this, activation.extras.as_ref().and_then(|it| it.constructs));
        match &activation.role {
            _ if let Some(produced) = constructs => self.give(Some((this.into(), produced))),
            Role::Dfn(_) => self.give(given),
            Role::Function => {
                let program = activation.program.clone();
                self.return_from(&program)
            }
            Role::Execute | Role::Alternate(_) => {
                let gives_empty = self.dialect().language.execute_gives_empty;
                self.give(given.or_else(|| gives_empty.then(|| (Value::zilde(), Produced::Shy))))
            }
            Role::Controlled => match given {
                Some((value, produced)) => {
                    self.give_controlled(if produced == Produced::Shy { 2 } else { 1 }, [0, 0], Some(value))
                }
                None => self.give_controlled(3, [0, 0], None),
            },
            Role::Answer if given.is_some() => {
                self.pop_frame();
                self.give(given.map(|(value, _)| (value, Produced::Value)))
            }
            Role::Condition { .. } => {
                self.decide_condition(given.map(|(value, _)| value));
                Ok(())
            }
            Role::Callback(wait) => {
                let wait = **wait;
                self.end_callback(wait)
            }
            Role::Private => {
                self.pop_frame();
                self.pause = Some(Pause::Finished(Ok(given)));
                Ok(())
            }
            Role::Typed | Role::Aside | Role::Answer => {
                self.pop_frame();
                Ok(())
            }
        }
    }

    #[inline(always)]
    fn give(&mut self, given: Given) -> Result<()> {
        self.pop_frame();
        self.deliver(given)
    }

    /// Ends the text of `⎕EC`, which is on top, with its three items.
    pub(super) fn give_controlled(&mut self, kind: i64, code: [i64; 2], value: Option<Value>) -> Result<()> {
        let value = value.unwrap_or_else(|| Value::flat(&[0, 0], Bits::default()));
        self.pop_frame();
        self.deliver(Some((
            Value::vector(vec![Value::Int(kind), Value::integers(code), value])?,
            Produced::Value,
        )))
    }
}

#[cold]
pub(super) fn no_result() -> Error {
    Error::new(ErrorKind::NoResult, "this gave no result, and one is needed")
}
