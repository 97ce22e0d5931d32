//! The debugger's requests: moving suspended code, forward and back.

use std::collections::VecDeque;
use std::rc::Rc;

use super::interpreter::Interpreter;
use super::{DebugAction, Stop};
use crate::machine::{Definition, State, Step, StepKind};
use crate::runtime::memory;
use crate::syntax::Symbol;

/// How many steps can be taken back, and how many frames they can hold between them.
const MAX_STEPS: usize = 1000;
const MAX_FRAMES: usize = 1_000_000;

/// The states before recent steps. They share their arrays, so each costs only what the step changed.
#[derive(Default)]
pub struct History(VecDeque<State>);

impl History {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Says whether all had to be dropped, to keep them from causing WS FULL.
    fn push(&mut self, state: &State) -> bool {
        let is_short_of_memory = || memory::needed() > memory::limit() / 3;
        while self.0.len() >= MAX_STEPS.min(MAX_FRAMES / state.frames.len().max(1)) || is_short_of_memory() {
            if self.0.pop_front().is_none() {
                return true;
            }
        }
        self.0.push_back(state.clone());
        false
    }
}

impl Interpreter {
    pub fn debug(&mut self, action: DebugAction) {
        let call = self.machine().state.innermost_call();
        match (action, call) {
            (DebugAction::ToggleBreakOnTrapped, _) => {
                let is_on = !self.machine().debugger.breaks_on_trapped;
                self.machine().debugger.breaks_on_trapped = is_on;
                self.notify(if is_on {
                    "Trapped errors now suspend where they arise"
                } else {
                    "Traps take their errors again"
                });
            }
            (DebugAction::ClearStack, _) => self.machine().cut_to(0),
            (DebugAction::StepBack, _) => self.step_back(),
            _ if self.is_at_input() => self.notify("⎕ is waiting for input"),
            (DebugAction::StepInto, None) => {
                self.machine().set_step(Some(Step { kind: StepKind::Into, skips: 0, is_by_line: false }));
                self.notify("The next line will stop in the first function that it calls");
            }
            (DebugAction::RunTo { name, line }, None) => {
                let kind = self.step_to(&name, line);
                self.machine().set_step(Some(Step { kind, skips: 0, is_by_line: false }));
                self.notify(format!("The next line will stop if it reaches {name}[{line}]"));
            }
            (_, None) => self.notify("No function is suspended"),
            (DebugAction::MoveTo { line }, Some(call)) => match self.machine().resume_at(call, line as i64) {
                Ok(()) => self.machine().halt(None),
                Err(error) => self.notify(error.cause()),
            },
            (DebugAction::CutBack { frame }, _) => {
                if let Some(index) = self.index_of_frame(frame) {
                    self.machine().cut_back(index + 1, None);
                }
            }
            (DebugAction::Continue, _) => {
                self.history.clear();
                self.go_on(None);
            }
            (DebugAction::StepInto, _) => self.step(StepKind::Into),
            (DebugAction::StepOver, Some(call)) => self.step(StepKind::Within(call)),
            (DebugAction::StepOut, Some(call)) => self.step(StepKind::Within(call.saturating_sub(1))),
            (DebugAction::RunTo { name, line }, _) => self.step(self.step_to(&name, line)),
            (DebugAction::StepPrimitive, _) => {
                self.remember();
                self.observe_one_primitive();
                self.go_on(None);
            }
        }
    }

    fn remember(&mut self) {
        self.machine().drop_typed_suspensions();
        if self.history.push(&self.desk.machine.state) {
            self.notify("The workspace is too large for this step to be taken back");
        }
    }

    fn step(&mut self, kind: StepKind) {
        self.remember();
        self.go_on(Some(Step { kind, skips: 0, is_by_line: false }));
    }

    fn go_on(&mut self, step: Option<Step>) {
        let machine = self.machine();
        machine.drop_typed_suspensions();
        let failure = machine.failure_after_progress();
        machine.resume_suspended();
        machine.set_step(step);
        self.selected = 0;
        self.run();
        if failure.is_some() && failure == self.machine().failure_after_progress() {
            self.machine()
                .console
                .note("  the line kept the values that it had worked out; →⎕LC starts it again");
        }
    }

    fn step_back(&mut self) {
        let Some(state) = self.history.0.pop_back() else {
            return self.notify("There is no step to take back");
        };
        self.machine().restore(state);
        self.machine().suspensions += 1;
        self.notify("Stepped back. Output, and anything else outside the workspace, is not undone");
    }

    /// The definition that a line of an editor's text lies in, and the number of the line there.
    fn line_of(&self, name: &str, line: usize) -> Option<(Rc<Definition>, usize)> {
        match self.desk.machine.global(Symbol::new(name)).blueprint() {
            Some(class) => super::classes::method_at(class, line),
            None => Some((self.definition_named(name)?, line)),
        }
    }

    fn step_to(&self, name: &str, line: usize) -> StepKind {
        let place = self.line_of(name, line).and_then(|(definition, line)| Some((definition.title()?, line)));
        place.map_or_else(|| StepKind::To(Symbol::new(name), line), |(title, line)| StepKind::To(title, line))
    }

    pub fn set_stop(&mut self, name: &str, line: usize, stop: Option<Stop>) {
        let Some((definition, line)) = self.line_of(name, line) else { return };
        let changed = self.machine().change_marks(&definition, |marks| match stop {
            Some(stop) => drop(marks.stops.insert(line, stop.condition)),
            None => drop(marks.stops.remove(&line)),
        });
        changed.unwrap_or_else(|error| self.notify(error.cause()));
    }
}
