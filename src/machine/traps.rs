//! Where an error goes: every style of trap is found by one walk down the stack.

use std::rc::Rc;

use super::{Activation, Event, Frame, FrameKind, Machine, Pause, Role, Signal};
use crate::runtime::{Error, ErrorKind, Result};

/// What a frame does about an error.
enum Trap {
    /// Goes to a statement.
    Handle(usize),
    /// The same, and the error guards from this one on are spent.
    Guard(usize, usize),
    Alternate(Rc<str>),
    Controlled,
    Condition,
    Private,
    /// Keeps this many frames, and then reports as if nothing trapped it.
    Report(usize),
    /// Clears the stack for a command.
    Command(&'static str),
}

/// The trap that the frame with this index, out of `count`, has for an error.
fn trap_of(activation: &Activation, index: usize, count: usize, signal: &Signal) -> Option<Trap> {
    if matches!(activation.role, Role::Private) && signal.is_interrupt() {
        return Some(Trap::Private);
    }
    // An interrupt always reaches the user, so that no program can make itself unstoppable.
    if signal.is_interrupt() {
        return None;
    }
    if let Some(handler) = activation.statement().and_then(|statement| statement.handler) {
        return Some(Trap::Handle(handler));
    }
    let extras = activation.extras.as_deref();
    match &activation.role {
        Role::Alternate(text) => Some(Trap::Alternate(text.clone())),
        Role::Controlled => Some(Trap::Controlled),
        Role::Condition { .. } => Some(Trap::Condition),
        Role::Private => Some(Trap::Private),
        Role::Dfn(_) => {
            let takes = |(numbers, _): &(Vec<i64>, usize)| {
                numbers.contains(&0) || numbers.contains(&signal.aplx_number())
            };
            let guard = extras?.guards.iter().rposition(takes)?;
            Some(Trap::Guard(extras?.guards[guard].1, guard))
        }
        Role::Function => match extras.map_or(0, |extras| extras.error_line) {
            0 => sidetrack(activation, index, count, signal.cp6_number()),
            line => Some(Trap::Handle(activation.program.destination(line as i64))),
        },
        _ => None,
    }
}

fn sidetrack(activation: &Activation, index: usize, count: usize, number: i64) -> Option<Trap> {
    let takes = |&&[_, wanted]: &&[i64; 2]| match wanted {
        0 => !(100..200).contains(&number),
        _ => wanted == number || wanted % 100 == 0 && wanted / 100 == number / 100,
    };
    let [line, _] = *activation.definition.marks().sidetracks.iter().find(takes)?;
    Some(match line {
        -1 => Trap::Report(index),
        -2 => Trap::Report(index + 1),
        -3 => Trap::Report(count),
        -4 => return None,
        -5 => Trap::Command(")CONTINUE"),
        -6 => Trap::Command(")CLEAR"),
        _ => Trap::Handle(activation.program.destination(line)),
    })
}

impl Machine {
    /// Sends an error to its trap, or reports it and suspends.
    pub fn raise(&mut self, mut signal: Signal) {
        // Each turn removes a frame, so errors in handling errors come to an end.
        while let Err(error) = self.dispatch(signal) {
            signal = Signal::of(error);
        }
    }

    fn dispatch(&mut self, mut signal: Signal) -> Result<()> {
        if signal.is_interrupt() {
            self.flag.take_interrupt();
        }
        let is_barrier = |frame: &Frame| matches!(frame.kind, FrameKind::Halt(_) | FrameKind::Input);
        if std::mem::take(&mut signal.is_in_caller) {
            let is_boundary = |frame: &Frame| {
                is_barrier(frame)
                    || frame
                        .activation()
                        .is_some_and(|it| it.is_call() || matches!(it.role, Role::Private | Role::Controlled))
            };
            let innermost = self.state.frames.iter().rposition(is_boundary);
            innermost
                .filter(|&index| self.state.frames[index].is_call())
                .into_iter()
                .for_each(|index| self.cut_to(index));
        }
        let count = self.state.frames.len();
        // How many frames can stay: none that never suspends, nor any that it called.
        let (mut kept, mut found) = (count, None);
        for (index, frame) in
            self.state.frames.iter().enumerate().rev().take_while(|(_, frame)| !is_barrier(frame))
        {
            let Some(activation) = frame.activation() else { continue };
            if let Some(trap) = trap_of(activation, index, count, &signal) {
                found = Some((index, trap));
                break;
            }
            let properties = activation.definition.properties();
            if properties.never_suspends {
                kept = index;
            }
            if properties.gives_domain_errors && !signal.error.kind().is_resource() && signal.code.is_none() {
                signal = Signal::of(Error::domain("a locked function failed"));
            }
        }
        match found {
            Some((_, Trap::Report(wanted))) => self.suspend_for(signal, kept.min(wanted)),
            Some((index, trap)) if !self.breaks_before(index, kept, &trap) => {
                self.cut_to(kept);
                return self.spring(index, trap, self.describe(signal));
            }
            _ => self.suspend_for(signal, kept),
        }
        Ok(())
    }

    /// Whether the debugger wants this trapped error first. Resuming then lets the trap have it.
    fn breaks_before(&mut self, index: usize, kept: usize, trap: &Trap) -> bool {
        let is_wanted = self.debugger.breaks_on_trapped
            && !matches!(trap, Trap::Private | Trap::Condition)
            && !self.is_private()
            && self.state.frames[self.state.floor()..kept.max(index + 1)].iter().any(Frame::is_call);
        let serial = self.state.frames[..kept].last().map(|frame| frame.serial);
        let is_second = is_wanted && self.debugger.broken_in.take() == serial;
        if is_wanted && !is_second {
            self.debugger.broken_in = serial;
        }
        is_wanted && !is_second
    }

    fn spring(&mut self, index: usize, trap: Trap, mut event: Event) -> Result<()> {
        self.cut_to(index + 1);
        if self.state.frames[index].is_call() {
            event.trapped_line = self.top_activation().line();
        }
        let event = Rc::new(event);
        match trap {
            Trap::Handle(statement) => self.go_to(statement),
            Trap::Guard(statement, guard) => {
                self.state.top().extras().guards.truncate(guard);
                self.go_to(statement);
            }
            Trap::Alternate(text) => {
                self.pop_frame();
                self.record(event);
                return self.push_text(&text, Role::Execute);
            }
            Trap::Controlled => {
                // Where `⎕ET` tells of the latest error, that must stay the one that it was.
                if self.dialect().stack.events_follow_stack {
                    self.state.last_event = Some(event.clone());
                }
                return self.give_controlled(0, event.code, event.matrix().ok());
            }
            Trap::Condition => {
                self.console.note(&format!("the condition failed with {}: {}", event.message, event.cause()));
                self.decide_condition(Some(true.into()));
                return Ok(());
            }
            Trap::Private => {
                self.pop_frame();
                self.pause = Some(Pause::Finished(Err(event)));
                return Ok(());
            }
            Trap::Command(command) => {
                self.cut_to(0);
                self.pause = Some(Pause::Command(command.into()));
            }
            Trap::Report(_) => unreachable!("a report is no trap to spring"),
        }
        self.record(event);
        Ok(())
    }

    fn suspend_for(&mut self, signal: Signal, kept: usize) {
        self.cut_to(kept);
        let event = Rc::new(self.describe(signal));
        self.state.last_event = Some(event.clone());
        self.console.report(&event);
        let floor = self.state.floor();
        let frames = &self.state.frames[floor..];
        let input = frames.iter().rposition(|frame| matches!(frame.kind, FrameKind::Input)).map(|at| at + 1);
        let has_call = frames[input.unwrap_or(0)..].iter().any(Frame::is_call);
        let suspends = match input {
            _ if has_call => self.state.errors_suspend,
            Some(_) => false,
            None => self.dialect().stack.typed_lines_suspend && !frames.is_empty(),
        };
        if suspends { self.halt(Some(event)) } else { self.cut_to(floor + input.unwrap_or(0)) }
    }

    /// Raises again the error that no clause of a `:Try` took.
    pub(super) fn rethrow(&mut self) -> Result<()> {
        let event = self.current_event();
        if event.code == [0, 0] {
            return Err(Error::new(
                ErrorKind::Control,
                "no clause took the error, which has since been reset",
            ));
        }
        self.raise(event.signal.clone());
        Ok(())
    }

    /// Reports a fault in the interpreter itself, and abandons the line that met it.
    pub fn abandon_line(&mut self, cause: String) {
        self.pause = None;
        self.cut_to(self.state.floor());
        self.report_text(Signal::of(Error::new(ErrorKind::System, cause)), None);
    }
}
