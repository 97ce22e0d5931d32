//! Showing a statement one function at a time: `)EXPLAIN`, `)OBSERVE` and stepping by primitive.

use super::entry::Question;
use super::interpreter::Interpreter;
use super::trial::Evaluation;
use super::{Event, ExplainedStep, Explanation, FrontEnd};
use crate::array::{Value, shape_text};
use crate::format;
use crate::machine::{Application, Observing};
use crate::runtime::ErrorKind;
use crate::syntax::Span;

/// How much of a value a step shows.
const WIDTH: usize = 120;

/// A line that loops could take steps without end.
const MAX_STEPS: usize = 1000;

#[derive(Default)]
pub struct Observer {
    purpose: Purpose,
    /// Applications that have started and not ended, the innermost last.
    open: Vec<(u64, ExplainedStep)>,
    steps: Vec<ExplainedStep>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Purpose {
    #[default]
    Explain,
    Observe,
    Step,
}

impl ExplainedStep {
    /// The step as lines of text, under the line that it is part of.
    fn lines(&self, number: usize, line: &[char]) -> Vec<String> {
        let part = |span: &std::ops::Range<usize>| {
            line.get(span.clone()).unwrap_or_default().iter().collect::<String>()
        };
        let row = |role: &str, (shape, value): &(String, String)| format!("    {role:<7}{shape:<9} {value}");
        let mut lines =
            vec![format!("{number:<3} {}  {}    {}", part(&self.function), self.name, part(&self.span))];
        lines.extend(self.left.iter().map(|left| row("left", left)));
        lines.extend(self.right.iter().map(|right| row("right", right)));
        lines.push(
            self.result.as_ref().map_or_else(|error| format!("    {error}"), |result| row("result", result)),
        );
        lines
    }
}

impl Interpreter {
    fn summary(&self, value: &Value) -> (String, String) {
        (shape_text(value.shape()), format::preview(self.desk.machine.settings(), value, WIDTH))
    }

    fn start_observing(&mut self, purpose: Purpose, observing: Observing) {
        self.observer.purpose = purpose;
        self.machine().set_observing(observing);
    }

    pub fn stop_observing(&mut self) {
        self.machine().set_observing(Observing::Nothing);
        if self.observer.purpose != Purpose::Step {
            self.observer.open.clear();
        }
    }

    pub fn observe_next_line(&mut self) {
        self.start_observing(Purpose::Observe, Observing::LineAndTraced);
    }

    pub fn observe_one_primitive(&mut self) {
        self.start_observing(Purpose::Step, Observing::Everything);
        self.machine().observe_suspended();
    }

    /// Shows the top frame's line with a caret at a span, and then the value that it had.
    fn observe_value(&mut self, span: Span, value: &Value) {
        let machine = &mut self.desk.machine;
        let Some(activation) = machine.state.frames.last().and_then(|frame| frame.activation()) else {
            return;
        };
        let lines = machine.shown_at(activation, (span, span)).lines(&activation.prefix());
        machine.console.message(&lines.join("\n"));
        if let Err(error) = machine.console.show(&machine.state.settings, value) {
            machine.console.note(error.cause());
        }
    }

    pub fn note_application(&mut self, application: Application) {
        let Application { serial, title, span, focus, left, right, fresh } = application;
        if self.observer.purpose == Purpose::Observe {
            return fresh.into_iter().for_each(|(span, value)| self.observe_value(span, &value));
        }
        let (shapes, values): (Vec<_>, Vec<_>) =
            right.iter().map(|part| part.as_ref().map(|part| self.summary(part)).unwrap_or_default()).unzip();
        let step = ExplainedStep {
            function: focus.range(),
            span: span.range(),
            name: title,
            left: left.map(|left| self.summary(&left)),
            right: Some((shapes.join(";"), values.join(";"))),
            result: Err("no result".into()),
        };
        // An earlier one in the same frame has ended without a result.
        let unanswered = self
            .observer
            .open
            .iter()
            .position(|(open, _)| *open >= serial)
            .unwrap_or(self.observer.open.len());
        let ended = self.observer.open.split_off(unanswered).into_iter().map(|(_, step)| step);
        if self.observer.purpose == Purpose::Explain && self.observer.steps.len() < MAX_STEPS {
            self.observer.steps.extend(ended);
        }
        self.observer.open.push((serial, step));
    }

    pub fn note_result(&mut self, serial: u64, focus: Span, result: &Value) {
        if self.observer.purpose == Purpose::Observe {
            return self.observe_value(focus, result);
        }
        let Some(at) = self.observer.open.iter().rposition(|(open, _)| *open == serial) else { return };
        let (_, mut step) = self.observer.open.split_off(at).swap_remove(0);
        step.result = Ok(self.summary(result));
        if self.observer.purpose == Purpose::Explain {
            self.observer.steps.extend((self.observer.steps.len() < MAX_STEPS).then_some(step));
            return;
        }
        let machine = &mut self.desk.machine;
        let Some(activation) = machine.state.frames.last().and_then(|frame| frame.activation()) else {
            return;
        };
        let mut lines = step.lines(0, &activation.program.script.text);
        lines[0] = format!("{}{}", activation.prefix(), lines[0][1..].trim_start());
        machine.console.message(&lines.join("\n"));
        machine.halt(None);
    }

    /// Evaluates a line with its steps noted.
    fn steps_of(&mut self, scope: Option<u32>, line: &str) -> (Vec<ExplainedStep>, Evaluation) {
        self.observer = Observer::default();
        self.start_observing(Purpose::Explain, Observing::Line);
        let evaluation = self.evaluate(scope, line);
        let Observer { open, mut steps, .. } = std::mem::take(&mut self.observer);
        self.stop_observing();
        steps.extend(open.into_iter().map(|(_, step)| step));
        if let Err(event) = &evaluation {
            let result = Err(format!("{}: {}", event.message, event.cause()));
            let whole = 0..line.chars().count();
            match steps.last_mut().filter(|step| step.result.is_err()) {
                Some(step) => step.result = result,
                None => steps.push(ExplainedStep {
                    function: 0..0,
                    span: whole,
                    name: "The line".into(),
                    left: None,
                    right: None,
                    result,
                }),
            }
        }
        (steps, evaluation)
    }

    /// Explains a line at once if that leaves no trace, and otherwise asks first.
    pub fn explain(&mut self, line: &str) {
        let trial = self.attempt(None, |it, scope| it.steps_of(scope, line));
        let (steps, evaluation) = trial.outcome;
        let is_pending = self.is_pending(line);
        let effect = match (trial.changed, evaluation) {
            (_, Err(event)) if event.signal.error.kind() == ErrorKind::Forbidden => {
                "reaches outside the workspace".into()
            }
            (Some(name), _) if !is_pending => format!("changes {name}"),
            (changed, _) => {
                trial.lines.iter().for_each(|line| self.machine().console.message(line));
                if changed.is_some() {
                    self.machine()
                        .console
                        .note("  the line has yet to run, so what it changed has been put back");
                }
                return self.present(line, steps);
            }
        };
        let again = if is_pending { ", and will run again when its function goes on" } else { "" };
        self.ask(
            &format!("This line {effect}{again}. Run it to explain it?"),
            Question::Explain(line.into()),
        );
    }

    /// Whether the selected frame is halted on this line.
    fn is_pending(&mut self, line: &str) -> bool {
        let frames = self.selected_index().map_or(&[][..], |index| &self.desk.machine.state.frames[..=index]);
        let call = frames.iter().rfind(|frame| frame.is_call()).and_then(|frame| frame.activation());
        call.is_some_and(|call| call.program.script.line(call.line()).contains(line.trim()))
    }

    pub fn explain_for_real(&mut self, line: &str) {
        let (steps, _) = self.in_selected_frame(|it, scope| it.steps_of(scope, line));
        self.present(line, steps);
    }

    fn present(&mut self, line: &str, steps: Vec<ExplainedStep>) {
        if steps.is_empty() {
            return self.machine().console.message("this line applies no function to an argument");
        }
        if self.front_end == FrontEnd::Screen {
            return self.port.send(Event::Explanation(Explanation { line: line.into(), steps }));
        }
        let characters: Vec<char> = line.chars().collect();
        for (number, step) in (1..).zip(&steps) {
            self.machine().console.message(&step.lines(number, &characters).join("\n"));
        }
    }
}
