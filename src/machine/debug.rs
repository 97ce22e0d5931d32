//! Stops, traces and stepping. None of it is looked at while nothing is set: setting
//! anything starts a new epoch, and a statement that is debugged is never stamped as checked.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::code::{Ending, Leaves, Op, Variant};
use super::statement::condition;
use super::watches::Watch;
use super::{Activation, Definition, Frame, Machine, Marks, Pause, Produced, Profile, Role};
use crate::array::Value;
use crate::format;
use crate::runtime::{Error, ErrorKind, Result};
use crate::syntax::{Action, Span, Symbol};

#[derive(Default)]
pub struct Debugger {
    step: Option<Step>,
    observing: Observing,
    pub(super) watches: HashMap<Symbol, Watch>,
    /// Assignments to watched names whose watches have yet to act.
    pub(super) changes: Vec<(Symbol, String)>,
    /// Errors suspend where they arise even if something would trap them.
    pub breaks_on_trapped: bool,
    /// The frame in which that last happened.
    pub(super) broken_in: Option<u64>,
    /// The entered line in which a stop was last said to have been passed.
    passed_in: Option<u64>,
    /// A stop shows the text of its line too.
    pub shows_stopped_line: bool,
    /// What is running will be undone.
    pub is_tentative: bool,
    pub profile: Option<Profile>,
    pub(super) has_deadline: bool,
}

/// Where to suspend next.
#[derive(Clone, Debug)]
pub struct Step {
    pub kind: StepKind,
    /// How many such places to pass first.
    pub skips: usize,
    /// Only the first statement of a line counts, and the place is printed.
    pub is_by_line: bool,
}

#[derive(Clone, Debug)]
pub enum StepKind {
    Into,
    /// In the frame with this index, or one below it.
    Within(usize),
    To(Symbol, usize),
}

/// Which statements pause at each application of a function.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Observing {
    #[default]
    Nothing,
    /// Those of the entered line.
    Line,
    LineAndTraced,
    Everything,
}

/// A function with its arguments, just before it is applied.
#[derive(Clone, Debug)]
pub struct Application {
    /// That of the frame.
    pub serial: u64,
    pub title: String,
    pub span: Span,
    pub focus: Span,
    pub left: Option<Value>,
    /// The right argument, or else an index for each axis that has one.
    pub right: Vec<Option<Value>>,
    /// The arguments that no other application gave, with their texts.
    pub fresh: Vec<(Span, Value)>,
}

impl Debugger {
    #[inline]
    pub(super) fn has_changes(&self) -> bool {
        !self.changes.is_empty()
    }

    /// Whether anything but a definition's own marks needs to see each statement.
    pub(super) fn is_active(&self) -> bool {
        let Debugger { step, observing, watches, profile, has_deadline, .. } = self;
        step.is_some()
            || *observing != Observing::Nothing
            || !watches.is_empty()
            || profile.is_some()
            || *has_deadline
    }

    pub fn watches(&self) -> &HashMap<Symbol, Watch> {
        &self.watches
    }
}

impl Definition {
    /// The lines that have a trace, or a stop.
    pub fn marked_lines(&self, is_trace: bool) -> Value {
        let marks = self.marks();
        let lines: Vec<usize> = if is_trace {
            marks.traces.iter().copied().collect()
        } else {
            marks.stops.keys().copied().collect()
        };
        Value::integers(lines.into_iter().map(|line| line as i64))
    }
}

impl Activation {
    /// The line whose marks apply. A dfn that starts on a line of a larger text leaves that line's to it.
    pub(super) fn marked_line(&self) -> Option<usize> {
        let (script, line) = (&self.program.script, self.statement()?.line);
        let block = self.block as usize;
        (block == self.program.main_block() || line > script.line_of(script.blocks[block].span.start))
            .then_some(line)
    }

    /// That line, with the comments and blank lines just above it, whose stops it takes.
    fn marked_lines(&self) -> Option<RangeInclusive<usize>> {
        let (script, line) = (&self.program.script, self.marked_line()?);
        let block = &script.blocks[self.block as usize];
        let before = script.statements[block.statements.start..self.at as usize].last();
        let end = before.map_or(if self.block == 0 { 0 } else { block.span.start }, |before| before.span.end);
        Some((script.line_of(end) + 1).min(line)..=line)
    }

    /// Whether the statement is where a line is entered. A clause is entered at its test, past its jump.
    pub(super) fn starts_line(&self) -> bool {
        let (statements, at) = (&self.program.script.statements, self.at as usize);
        let first = self.program.script.blocks[self.block as usize].statements.start;
        let is_lead_in = |at: usize| {
            matches!(statements[at].action, Action::Jump(_))
                && statements.get(at + 1).is_some_and(|next| next.span == statements[at].span)
        };
        !is_lead_in(at)
            && (at == first || statements[at - 1].line != statements[at].line || is_lead_in(at - 1))
    }

    fn is_traced(&self) -> bool {
        !self.definition.properties().hides_text
            && self.marked_line().is_some_and(|line| self.definition.marks().traces.contains(&line))
    }
}

impl Machine {
    pub fn set_step(&mut self, step: Option<Step>) {
        self.epoch += u64::from(step.is_some());
        self.debugger.step = step;
    }

    pub fn set_observing(&mut self, observing: Observing) {
        self.epoch += u64::from(observing != Observing::Nothing);
        self.debugger.observing = observing;
    }

    /// Makes the statements that are under way in the latest suspension observable too.
    pub fn observe_suspended(&mut self) {
        let Some(halt) = self.state.frames.last().filter(|frame| frame.is_halt()) else { return };
        // Stepping reaches the callers one by one, and only a few before the user steps again.
        const NEAREST: usize = 4;
        for index in (halt.floor as usize..self.state.frames.len()).rev().take(NEAREST) {
            let code = self.state.frames[index].activation().and_then(|activation| activation.code());
            if code.is_some_and(|code| !code.variant.is_observed) {
                self.park(index, self.progress_of(index));
            }
        }
    }

    /// Makes running code fail with an interrupt from this moment on.
    pub fn set_deadline(&mut self, deadline: Option<std::time::Instant>) {
        crate::runtime::interrupt::set_deadline(deadline);
        self.debugger.has_deadline = deadline.is_some();
        self.invalidate();
    }

    /// Changes a definition's marks. A preview cannot, since they are no part of the state that it restores.
    pub fn change_marks(&mut self, definition: &Definition, change: impl FnOnce(&mut Marks)) -> Result<()> {
        if self.debugger.is_tentative {
            return Err(Error::new(ErrorKind::Forbidden, "this sets stops, traces or traps"));
        }
        change(&mut definition.marks_mut());
        self.invalidate();
        Ok(())
    }

    /// Sets the traces, or the stops, to those of these lines that the definition has.
    pub fn mark_lines(&mut self, definition: &Definition, is_trace: bool, lines: &Value) -> Result<()> {
        if lines.rank() > 1 {
            return Err(Error::rank(format!(
                "line numbers must be a scalar or vector, not {}",
                lines.describe()
            )));
        }
        let program = definition.program();
        let valid = usize::from(program.header.is_some())..program.script.line_count();
        let lines =
            lines.to_integers("line numbers")?.into_iter().filter_map(|line| usize::try_from(line).ok());
        let lines = lines.filter(|line| valid.contains(line) && !definition.properties().hides_text);
        self.change_marks(definition, |marks| {
            if is_trace {
                marks.traces = lines.collect();
            } else {
                marks.stops = lines.map(|line| (line, marks.stops.get(&line).cloned().flatten())).collect();
            }
        })
    }

    /// Whether the top statement needs the debugger's attention before it starts.
    pub(super) fn is_debugged(&self) -> bool {
        let Debugger { step, observing, has_deadline, .. } = &self.debugger;
        let activation = self.top_activation();
        let marks = activation.definition.marks();
        let is_marked = |lines: RangeInclusive<usize>| {
            marks.traces.contains(lines.end()) || marks.stops.range(lines).next().is_some()
        };
        step.is_some()
            || *observing != Observing::Nothing
            || *has_deadline
            || self.is_profiling()
            || !(marks.stops.is_empty() && marks.traces.is_empty())
                && activation.marked_lines().is_some_and(is_marked)
    }

    pub(super) fn debugged_variant(&self) -> Variant {
        let activation = self.top_activation();
        let (is_traced, is_line) =
            (activation.is_traced(), matches!(activation.role, Role::Typed | Role::Private));
        let is_observed = match self.debugger.observing {
            Observing::Nothing => false,
            Observing::Line => is_line,
            Observing::LineAndTraced => is_line || is_traced,
            Observing::Everything => !self.ignores_stops(),
        };
        Variant { is_traced, is_observed, ..self.plain_variant() }
    }

    pub(super) fn running(&self) -> impl Iterator<Item = &Activation> {
        self.state.frames[self.state.floor()..].iter().filter_map(Frame::activation)
    }

    /// Whether what is running is run for the machine's owner or the debugger, and not for the user.
    pub(super) fn is_private(&self) -> bool {
        self.running().any(|activation| matches!(activation.role, Role::Private | Role::Condition { .. }))
    }

    fn ignores_stops(&self) -> bool {
        self.running().any(|activation| {
            let properties = activation.definition.properties();
            properties.ignores_stops
                || properties.never_suspends
                || matches!(activation.role, Role::Controlled | Role::Private | Role::Condition { .. })
        })
    }

    /// Suspends before the top statement, or starts on the condition of its stop, if it should.
    pub(super) fn stops_here(&mut self) -> Result<bool> {
        let (activation, index) = (self.top_activation(), self.state.frames.len() - 1);
        if activation.is_past_stop || !activation.is_call() {
            return Ok(false);
        }
        let lines = activation.marked_lines().filter(|_| activation.starts_line());
        let stop = lines
            .clone()
            .and_then(|lines| Some(activation.definition.marks().stops.range(lines).next_back()?.1.clone()));
        let is_stepped_to = self.debugger.step.as_ref().is_some_and(|step| {
            let is_jump =
                activation.statement().is_some_and(|statement| matches!(statement.action, Action::Jump(_)));
            let is_near = match step.kind {
                StepKind::Into => true,
                StepKind::Within(limit) => index <= limit,
                StepKind::To(name, wanted) => {
                    return activation.definition.title() == Some(name)
                        && lines.as_ref().is_some_and(|lines| lines.contains(&wanted));
                }
            };
            is_near && if step.is_by_line { activation.starts_line() } else { !is_jump }
        });
        if stop.is_none() && !is_stepped_to {
            return Ok(false);
        } else if self.ignores_stops() {
            if stop.is_some() {
                self.mention_passed_stop();
            }
            return Ok(false);
        }
        let mut message = activation.place();
        if self.debugger.shows_stopped_line {
            message = format!("{message}  {}", self.shown(activation).text);
        }
        match (&mut self.debugger.step, stop) {
            (Some(Step { skips: 0, is_by_line, .. }), _) if is_stepped_to => {
                if *is_by_line {
                    self.console.message(&message);
                }
                self.halt(None);
            }
            (_, Some(Some(condition))) => {
                self.state.top().is_past_stop = true;
                self.push_text(&condition, Role::Condition { message: message.into(), suspends: true })?;
            }
            (_, Some(None)) => {
                self.console.message(&message);
                self.halt(None);
            }
            (step, None) => {
                step.iter_mut().for_each(|step| step.skips -= 1);
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn mention_passed_stop(&mut self) {
        let line = self.state.frames.get(self.state.floor()).map(|frame| frame.serial);
        let is_controlled = self.running().any(|activation| matches!(activation.role, Role::Controlled));
        if is_controlled
            && !self.is_private()
            && std::mem::replace(&mut self.debugger.passed_in, line) != line
        {
            let place = self.top_activation().place();
            self.console.note(&format!("  the stop at {place} was passed, since nothing stops under ⎕EC"));
        }
    }

    /// Ends the condition on top. One that gives neither 0 nor 1 counts as holding, so it is noticed.
    pub(super) fn decide_condition(&mut self, value: Option<Value>) {
        let Role::Condition { message, suspends } = self.top_activation().role.clone() else { return };
        self.pop_frame();
        let holds = value.ok_or_else(super::results::no_result).and_then(|value| condition(&value));
        if let Err(error) = &holds {
            self.console.note(error.cause());
        }
        if holds.unwrap_or(true) {
            self.announce(&message, suspends);
        }
    }

    pub(super) fn announce(&mut self, message: &str, suspends: bool) {
        self.console.message(message);
        if suspends && self.running().any(Activation::is_call) && !self.ignores_stops() {
            self.halt(None);
        }
    }

    /// Shows what a traced statement has produced.
    pub(super) fn trace(&mut self, ending: Ending) -> Result<()> {
        let activation = self.top_activation();
        let has_value = match ending {
            Ending::Called => activation.produced != Produced::Nothing,
            _ => matches!(ending, Ending::Value | Ending::Assigned),
        };
        let mut heading = activation.place() + " ";
        if self.dialect().stack.trace_marks_diamonds && !activation.starts_line() {
            heading += "⋄ ";
        }
        let mut value = self.state.values.last().filter(|_| has_value).cloned();
        match (activation.statement().map(|statement| &statement.action), &value) {
            (Some(Action::Branch), Some(lines)) if lines.is_empty() => {
                (heading, value) = (heading + "→⍳0", None)
            }
            (Some(Action::Branch), Some(lines)) => (heading, value) = (heading + "→", Some(lines.item(0))),
            (Some(Action::Escape), _) => heading += "→",
            _ => {}
        }
        let text = value.as_ref().map(|value| format::default_format(self.settings(), value)).transpose()?;
        match text.filter(|text| text.rank() <= 1).and_then(|text| text.as_text()) {
            Some(text) => self.console.message(&(heading + &text)),
            None => {
                self.console.message(heading.trim_end());
                value.iter().try_for_each(|value| self.console.show(&self.state.settings, value))?;
            }
        }
        Ok(())
    }

    pub(super) fn observe_arguments(&mut self, is_dyadic: bool, title: Option<&str>) {
        if self.debugger.observing == Observing::Nothing {
            return;
        }
        let title = title
            .map(String::from)
            .or_else(|| Some(self.state.functions.last()?.title(is_dyadic)))
            .unwrap_or_default();
        let mut arguments = self.state.values.iter().rev().cloned();
        let left = if is_dyadic { arguments.next() } else { None };
        let ((span, focus), serial) = (self.top_activation().focus(), self.top_serial());
        let fresh = self.fresh_arguments(span, focus);
        let activation = self.top_activation();
        let right = match activation.code().map(|code| &code.ops[activation.pc as usize + 1]) {
            Some(Op::Index(indices)) if is_dyadic => {
                indices.on_top(&self.state.values[..self.state.values.len() - 1]).into_vec()
            }
            _ => vec![arguments.next()],
        };
        self.pause = Some(Pause::Applying(Application { serial, title, span, focus, left, right, fresh }));
    }

    /// The constants and variables among the arguments of the application that the top frame is about to make.
    fn fresh_arguments(&self, span: Span, focus: Span) -> Vec<(Span, Value)> {
        let activation = self.top_activation();
        let Some(code) = activation.code() else { return Vec::new() };
        let is_indexing = matches!(code.ops[activation.pc as usize + 1], Op::Index(_));
        let arrays = code
            .live(activation.pc as usize)
            .into_iter()
            .map(|at| code.sites[at])
            .filter(|site| !site.leaves.is_function());
        let frame = &self.state.frames[self.state.frames.len() - 1];
        let arguments = arrays
            .zip(&self.state.values[frame.values as usize..])
            .filter(|(site, _)| span.covers(site.span));
        // An array that is only indexed may be large, and is not shown.
        let fresh = arguments.filter(|(site, _)| {
            site.leaves != Leaves::Array && !(is_indexing && site.span.end <= focus.start)
        });
        fresh.map(|(site, value)| (site.span, value.clone())).collect()
    }

    pub(super) fn observe_result(&mut self) {
        let activation = self.top_activation();
        let is_root = activation.code().is_some_and(|code| code.is_root(activation.pc as usize));
        if self.debugger.observing != Observing::Nothing
            && !(is_root && activation.produced == Produced::Nothing)
        {
            self.pause = self.state.values.last().map(|result| Pause::Applied {
                serial: self.top_serial(),
                focus: activation.focus().1,
                result: result.clone(),
            });
        }
    }

    pub fn top_serial(&self) -> u64 {
        self.state.frames.last().map_or(0, |frame| frame.serial)
    }
}
