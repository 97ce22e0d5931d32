//! Branching, suspending and resuming.

use std::rc::Rc;

use super::{Event, Frame, FrameKind, Machine, Role};
use crate::array::Value;
use crate::runtime::{Error, ErrorKind, Result};

/// The line that a branch goes to, unless it is empty.
fn branch_target(value: &Value) -> Result<Option<i64>> {
    if value.is_empty() {
        return Ok(None);
    }
    if value.rank() > 1 && value.len() > 1 {
        return Err(Error::rank(format!("→ takes a scalar or vector, not {}", value.describe())));
    }
    let first = value.item(0);
    first
        .as_integer()
        .map(Some)
        .ok_or_else(|| Error::domain(format!("→ takes a line number, not {}", first.describe())))
}

fn has_role(frame: &Frame, wanted: fn(&Role) -> bool) -> bool {
    frame.activation().is_some_and(|activation| wanted(&activation.role))
}

impl Machine {
    /// Suspends all that is running.
    pub fn halt(&mut self, event: Option<Rc<Event>>) {
        self.push_frame(FrameKind::Halt(event));
        self.suspensions += 1;
        self.set_step(None);
    }

    /// `→R` in the top frame. From `⍎` it acts for the frame that executed it.
    pub(super) fn branch(&mut self, value: &Value) -> Result<()> {
        let target = branch_target(value)?;
        let is_passed =
            |role: &Role| matches!(role, Role::Execute | Role::Alternate(_) | Role::Answer | Role::Aside);
        let owner = self
            .state
            .frames
            .iter()
            .rposition(|frame| frame.activation().is_some() && !has_role(frame, is_passed));
        let Some(owner) = owner else { return Ok(()) };
        let is_top = owner + 1 == self.state.frames.len();
        let Some(activation) = self.state.frames[owner].activation() else { return Ok(()) };
        match (&activation.role, target) {
            (Role::Controlled, _) => {
                self.cut_to(owner + 1);
                return self.give_controlled(4, [0, 0], Some(value.clone()));
            }
            (Role::Typed, _) if owner > 0 && (is_top || target.is_some()) => {
                return self.branch_in_suspension(owner, target);
            }
            (_, None) => {
                let next = self.state.top().at as usize + 1;
                self.go_to(next);
            }
            (Role::Function, Some(line)) => {
                let statement = self.branch_destination(owner, line)?;
                self.cut_to(owner + 1);
                self.go_to(statement);
            }
            (Role::Typed, Some(_)) => self.cut_to(owner),
            _ => return Err(Error::new(ErrorKind::Context, "there is no function here to branch in")),
        }
        Ok(())
    }

    /// The statement that a branch to a line leads to in the call with this index.
    pub fn branch_destination(&self, index: usize, line: i64) -> Result<usize> {
        let Some(activation) = self.state.frames[index].activation() else { return Ok(0) };
        let (script, from) = (&activation.program.script, activation.at as usize);
        if activation.block > 0 {
            let line = usize::try_from(line).unwrap_or(usize::MAX);
            return Ok(if line == activation.line() {
                from
            } else {
                script.statement_from(activation.block as usize, line)
            });
        }
        let to = activation.program.destination(line);
        if script.enters_structure(from, to) {
            return Err(Error::new(
                ErrorKind::Control,
                format!("line {line} is inside a control structure, which a branch cannot enter"),
            ));
        }
        Ok(to)
    }

    /// A typed branch, with the typed line at this index and a suspension under it.
    fn branch_in_suspension(&mut self, typed: usize, target: Option<i64>) -> Result<()> {
        let start = self.state.frames[typed - 1].floor as usize;
        let call = self.state.frames[..typed].iter().rposition(Frame::is_call);
        let restarts = !self.dialect().stack.resumes_mid_statement;
        match (target, call) {
            (None, Some(call)) if restarts => {
                let line = self.state.frames[call].activation().map_or(0, |activation| activation.line());
                self.resume_at(call, line as i64)?;
            }
            (None, _) => {
                self.cut_to(typed);
                self.resume_suspended();
            }
            // Suspended typed lines in between are mistakes that the user has moved on from.
            (Some(line), Some(call)) if call >= start || line != 0 || self.is_dfn_on_line_zero(call) => {
                self.resume_at(call, line)?
            }
            (Some(_), _) => self.cut_to(start),
        }
        Ok(())
    }

    fn is_dfn_on_line_zero(&self, index: usize) -> bool {
        self.state.frames[index]
            .activation()
            .is_some_and(|activation| activation.block > 0 && activation.line() == 0)
    }

    /// Abandons all above the call with this index, and goes on from a line of it.
    pub fn resume_at(&mut self, index: usize, line: i64) -> Result<()> {
        let statement = self.branch_destination(index, line)?;
        self.cut_to(index + 1);
        self.go_to(statement);
        self.state.top().is_past_stop = true;
        Ok(())
    }

    /// Lets the latest suspension go on from where it was.
    pub fn resume_suspended(&mut self) {
        if !self.state.frames.last().is_some_and(Frame::is_halt) {
            return;
        }
        let suspended = self.state.frames.len().saturating_sub(2);
        let has_failed =
            matches!(self.state.frames.last(), Some(Frame { kind: FrameKind::Halt(Some(_)), .. }));
        if self.state.frames[suspended]
            .activation()
            .is_some_and(|it| it.code().is_some() && (has_failed || it.is_calling))
        {
            self.park(suspended, self.progress_of(suspended));
        }
        self.pop_frame();
        if let Some(activation) = self.state.frames.last_mut().and_then(Frame::activation_mut) {
            // One that is under way has passed its own stop, and must not pass the next.
            activation.is_past_stop = activation.code().is_none();
        }
    }

    /// `→` alone.
    pub(super) fn escape(&mut self) -> Result<()> {
        let floor = self.state.floor();
        let frames = &self.state.frames[floor..];
        let catches = |role: &Role| matches!(role, Role::Controlled | Role::Private);
        if let Some(at) = frames.iter().rposition(|frame| has_role(frame, catches)) {
            let is_controlled = has_role(&frames[at], |role| matches!(role, Role::Controlled));
            self.cut_to(floor + at + 1);
            return if is_controlled { self.give_controlled(5, [0, 0], None) } else { self.finish(None) };
        }
        let is_typed = !frames.iter().any(|frame| frame.is_call() || matches!(frame.kind, FrameKind::Input));
        let below =
            floor.checked_sub(1).filter(|_| is_typed).map(|halt| self.state.frames[halt].floor as usize);
        self.cut_to(below.unwrap_or(floor));
        Ok(())
    }

    /// Keeps this many frames, and leaves the innermost of them suspended.
    pub fn cut_back(&mut self, count: usize, event: Option<Rc<Event>>) {
        if count >= self.state.frames.len() {
            return;
        }
        self.cut_to(count);
        if self.state.floor() < count {
            self.halt(event);
        }
    }

    /// Drops suspended typed lines that lie above the innermost suspended function.
    pub fn drop_typed_suspensions(&mut self) {
        let Some(call) = self.state.innermost_call() else { return };
        if let Some(halt) = self.state.frames[call..].iter().position(Frame::is_halt) {
            self.cut_to(call + halt + 1);
        }
    }
}
