//! Running text for the session's own purposes: in an outer frame, or only to see what it would do.

use std::rc::Rc;
use std::time::{Duration, Instant};

use super::interpreter::Interpreter;
use crate::array::Value;
use crate::format;
use crate::machine::{Event, Machine, Pause, Produced, Role, Signal};
use crate::runtime::{Effect, Error, ErrorKind, memory};
use crate::syntax::Unfinished;

const PREVIEW_TIME: Duration = Duration::from_millis(15);
const PREVIEW_MEMORY: usize = 32 << 20;
const PREVIEW_TEXT: usize = 64 << 10;
const PREVIEW_LINES: usize = 8;
const WATCH_WIDTH: usize = 200;

/// Deeper than this, setting the stack aside for a trial would be felt while typing.
const MAX_TRIAL_DEPTH: usize = 20_000;

pub type Evaluation = Result<Option<(Value, Produced)>, Rc<Event>>;

/// What a trial found.
pub struct Trial<T> {
    pub outcome: T,
    /// What it printed.
    pub lines: Vec<String>,
    /// A name that it would have changed.
    pub changed: Option<String>,
}

impl Interpreter {
    /// Does something with the names as the selected frame sees them, given that frame's dfn scope.
    pub fn in_selected_frame<T>(&mut self, action: impl FnOnce(&mut Self, Option<u32>) -> T) -> T {
        let Some(index) = self.selected_index().filter(|_| self.selected > 0 && !self.is_running) else {
            let scope = self.machine().state.scope();
            return action(self, scope);
        };
        let machine = self.machine();
        let scope = machine.state.frames[..=index]
            .iter()
            .rev()
            .find_map(|frame| frame.activation())
            .and_then(|it| it.scope);
        let uncovered = machine.uncover_slots(machine.shadows_through(index));
        let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| action(self, scope)));
        self.machine().cover(uncovered);
        result.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }

    /// Runs text to its end. Nothing in it can suspend, ask for input or give a command.
    pub fn evaluate(&mut self, scope: Option<u32>, text: &str) -> Evaluation {
        let failed =
            |machine: &Machine, error: Error| Rc::new(machine.describe_text(Signal::of(error), None));
        let refusal = || Err(Error::new(ErrorKind::Forbidden, "input and commands cannot be used here"));
        let depth = self.machine().state.frames.len();
        self.machine()
            .push_text_in(scope, text, Role::Private)
            .map_err(|error| failed(&self.desk.machine, error))?;
        loop {
            match self.machine().run() {
                Pause::Finished(evaluation) => return evaluation,
                Pause::Evaluated => {
                    let machine = self.machine();
                    machine.cut_to(machine.state.frames.len() - 1);
                    machine.resume(refusal());
                }
                Pause::Characters | Pause::Edit(..) | Pause::Command(_) | Pause::Events(_)
                    if self.machine().state.frames.len() > depth =>
                {
                    self.machine().resume(refusal())
                }
                Pause::Wait(_) if self.machine().debugger.is_tentative => self.machine().resume(refusal()),
                Pause::Wait(duration) => {
                    let waited = self.wait(duration);
                    self.machine().resume(waited.map(Some));
                }
                Pause::Risk(work, arguments) => self.take_risk(work, &arguments),
                Pause::Look => {}
                Pause::Applying(application) => self.note_application(application),
                Pause::Applied { serial, focus, result } => self.note_result(serial, focus, &result),
                Pause::Ready | Pause::Characters | Pause::Edit(..) | Pause::Command(_) | Pause::Events(_) => {
                    return Ok(None);
                }
            }
        }
    }

    pub fn run_in_selected_frame(&mut self, text: &str) {
        let shown = match self.in_selected_frame(|it, scope| it.evaluate(scope, text)) {
            Ok(Some((value, Produced::Value))) => self.show(&value),
            Ok(_) => Ok(()),
            Err(event) => return self.report_event(event),
        };
        shown.unwrap_or_else(|error| self.complain(error));
    }

    fn show(&mut self, value: &Value) -> crate::runtime::Result<()> {
        let machine = self.machine();
        machine.console.show_result(&machine.state.settings, value)
    }

    /// Does something in the selected frame and then undoes it. It cannot reach outside the workspace.
    pub fn attempt<T>(
        &mut self,
        budget: Option<Duration>,
        action: impl FnOnce(&mut Self, Option<u32>) -> T,
    ) -> Trial<T> {
        let (limit, capture) = (memory::limit(), self.port.start_capture(PREVIEW_TEXT));
        let machine = self.machine();
        let before = machine.state.clone();
        let allowed = std::mem::replace(&mut machine.allowed, Effect::Workspace);
        machine.debugger.is_tentative = true;
        machine.set_deadline(budget.map(|budget| Instant::now() + budget));
        if budget.is_some() {
            memory::set_limit(limit.min(memory::used() + PREVIEW_MEMORY));
        }
        let outcome =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| self.in_selected_frame(action)));
        memory::set_limit(limit);
        let machine = self.machine();
        machine.set_deadline(None);
        (machine.allowed, machine.debugger.is_tentative) = (allowed, false);
        let after = machine.restore(before);
        let changed = machine.state.first_difference(&after);
        let lines = self.port.end_capture(capture);
        Trial { outcome: outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic)), lines, changed }
    }

    fn can_try(&self, line: &str) -> bool {
        self.desk.machine.state.frames.len() <= MAX_TRIAL_DEPTH
            && !line.trim_start().starts_with([')', '∇', '⍫', '→'])
            && !Unfinished::default().add(line)
    }

    /// The start of what a line would print, if it is quick and changes nothing.
    pub fn preview(&mut self, line: &str) -> Option<Vec<String>> {
        if self.is_running || self.editor.is_some() || !self.can_try(line) {
            return None;
        }
        let trial = self.attempt(Some(PREVIEW_TIME), |it, scope| {
            let Ok(Some((value, Produced::Value))) = it.evaluate(scope, line) else { return None };
            let (settings, mut lines) = (it.desk.machine.settings(), Vec::new());
            let shown = format::display(settings, &value, Some(settings.width()), &mut |line| {
                lines.push(line.to_string());
                if lines.len() < PREVIEW_LINES {
                    Ok(())
                } else {
                    Err(Error::new(ErrorKind::Nonce, "that is enough"))
                }
            });
            (shown.is_ok() || lines.len() == PREVIEW_LINES).then_some(lines)
        });
        trial.outcome.filter(|_| trial.changed.is_none() && trial.lines.is_empty())
    }

    pub fn watch_values(&mut self, expressions: Vec<String>) -> Vec<(String, Result<String, String>)> {
        let mut value = |expression: &str| {
            if !self.can_try(expression) {
                return Err("this cannot be watched here".to_string());
            }
            match self.attempt(Some(PREVIEW_TIME * 4), |it, scope| it.evaluate(scope, expression)).outcome {
                Ok(Some((value, _))) => {
                    Ok(format::preview(self.desk.machine.settings(), &value, WATCH_WIDTH))
                }
                Ok(None) => Err("no value".into()),
                Err(event) if event.signal.is_interrupt() => Err("too slow to watch".into()),
                Err(event) => Err(event.message.clone()),
            }
        };
        expressions.into_iter().map(|expression| (expression.clone(), value(&expression))).collect()
    }
}
