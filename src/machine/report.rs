//! The text of an error report.

use super::{Activation, Event, Frame, Machine, Role, Signal};
use crate::dialect::stack::ExecuteReport;
use crate::runtime::ErrorKind;
use crate::syntax::{Span, without_spare_blanks};

/// What stands before a typed line.
const INDENT: &str = "      ";

/// How many statements a report shows on the way to an error in `⍎`.
const MAX_LEVELS: usize = 20;

/// A line as a report or `)SIS` shows it.
pub struct Shown {
    pub text: String,
    /// How far the scan has come, and what is being applied.
    pub carets: [usize; 2],
}

impl Shown {
    /// The line after a prefix, and its carets.
    pub fn lines(&self, prefix: &str) -> [String; 2] {
        let indent = prefix.chars().count();
        let [left, right] = self.carets.map(|column| indent + column);
        let carets =
            (0..=left.max(right)).map(|column| if column == left || column == right { '^' } else { ' ' });
        [format!("{prefix}{}", self.text), carets.collect()]
    }
}

impl Activation {
    /// The text whose value is being worked out, and the token that does it.
    pub fn focus(&self) -> (Span, Span) {
        let parked = self.extras.as_ref().and_then(|extras| extras.parked.as_ref()?.awaited);
        let span = parked.or_else(|| Some(self.statement()?.span)).unwrap_or_default();
        self.code().map_or((span, span), |code| {
            let site = code.sites[self.pc as usize];
            (site.span, site.focus)
        })
    }

    /// `F[2]`
    pub fn place(&self) -> String {
        let name = self.definition.title().map_or_else(|| "{}".into(), |name| name.to_string());
        format!("{name}[{}]", self.line())
    }

    /// What stands before its line in a report.
    pub fn prefix(&self) -> String {
        if self.program.name.is_some() { self.place() + "  " } else { INDENT.into() }
    }
}

impl Machine {
    /// The line that a frame is running, without its spare blanks.
    pub fn shown(&self, activation: &Activation) -> Shown {
        self.shown_at(activation, activation.focus())
    }

    /// The same, marked at other spans in place of what is running.
    pub fn shown_at(&self, activation: &Activation, (span, focus): (Span, Span)) -> Shown {
        if activation.definition.properties().hides_text {
            return Shown { text: String::new(), carets: [0, 0] };
        }
        let script = &activation.program.script;
        let line =
            if activation.statement().is_some() { script.line_of(focus.start) } else { activation.line() };
        let spaced = without_spare_blanks(&script.line(line));
        let [left, right] = [span, focus].map(|span| spaced.column(script.columns(line, span).start));
        let carets = if self.dialect().stack.two_carets { [left, right] } else { [right, right] };
        Shown { text: spaced.text, carets }
    }

    /// The innermost function and line, as `F[2]`.
    pub(super) fn place(&self) -> String {
        let call = self.state.innermost_call().and_then(|index| self.state.frames[index].activation());
        call.map(Activation::place).unwrap_or_default()
    }

    /// The record of an error in a text that is not running, such as a command or a header.
    pub fn describe_text(&self, mut signal: Signal, shown: Option<Shown>) -> Event {
        let kind = signal.error.kind();
        if kind == ErrorKind::WsFull && signal.code.is_none() && !self.debugger.is_tentative {
            signal.error = self.explain_full(&signal.error);
        }
        let message = signal.message.clone().unwrap_or_else(|| kind.message(self.dialect()));
        let code = signal.code.unwrap_or_else(|| kind.code(self.dialect()));
        let mut event = Event { signal, report: vec![message.clone()], message, code, ..Event::none() };
        event.report.extend(shown.iter().flat_map(|shown| shown.lines(INDENT)));
        event
    }

    /// Reports such an error.
    pub fn report_text(&mut self, signal: Signal, shown: Option<Shown>) {
        let event = self.describe_text(signal, shown);
        self.console.report(&event);
        self.state.last_event = Some(event.into());
    }

    /// The record of an error in the top frame.
    pub(super) fn describe(&self, signal: Signal) -> Event {
        let mut event = self.describe_text(signal, None);
        let frames = &self.state.frames[self.state.floor()..];
        let mut activations = frames.iter().rev().filter_map(Frame::activation);
        if let Some(call) =
            activations.clone().find(|activation| activation.is_call() && activation.program.name.is_some())
        {
            event.function = call.definition.title().map(|name| name.to_string()).unwrap_or_default();
            (event.line, event.trapped_line) = (call.line(), call.line());
        }
        let Some(innermost) = activations.next() else { return event };
        let shown = self.shown(innermost);
        event.report.extend(shown.lines(&innermost.prefix()));
        (event.text, event.column) = (shown.text, shown.carets[1]);
        let is_executed = |activation: &Activation| matches!(activation.role, Role::Execute);
        let levels = match self.dialect().stack.execute_report {
            ExecuteReport::Marked if is_executed(innermost) => {
                event.report[0].insert_str(0, "⍎ ");
                1
            }
            ExecuteReport::EveryLevel if is_executed(innermost) => {
                1 + activations.clone().take_while(|it| is_executed(it)).count()
            }
            _ => 0,
        };
        for outer in activations.take(levels.min(MAX_LEVELS)) {
            event.report.extend(self.shown(outer).lines(&outer.prefix()));
        }
        event
    }
}
