//! `)TIME`

use std::rc::Rc;
use std::time::{Duration, Instant};

use super::interpreter::Interpreter;
use crate::machine::Event;
use crate::syntax::{Action, Script};
use crate::system::describe_time;

/// An expression is repeated until one batch takes this long. The best of a few batches counts.
const BATCH: Duration = Duration::from_millis(30);
const BATCHES: usize = 5;

/// One that takes this long is run only once.
const SLOW: Duration = Duration::from_millis(500);

const BAR: f64 = 24.0;

impl Interpreter {
    /// Times each statement of a line, and shows them side by side.
    pub fn time(&mut self, line: &str) {
        let script = Script::parse(line);
        let statements = &script.statements[script.blocks[0].statements.clone()];
        let expressions: Vec<String> =
            match statements.iter().all(|statement| matches!(statement.action, Action::Show)) {
                true => statements.iter().map(|statement| script.slice(statement.span)).collect(),
                false => vec![line.into()],
            };
        let times: Result<Vec<f64>, _> = self.in_selected_frame(|it, scope| {
            expressions.iter().map(|expression| it.seconds_for(scope, expression)).collect()
        });
        let times = match times {
            Ok(times) => times,
            Err(event) => return self.report_event(event),
        };
        let slowest = times.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        for (expression, time) in expressions.iter().zip(&times) {
            let bar = "#".repeat((BAR * time / slowest).ceil() as usize);
            let comparison =
                if times.len() > 1 { format!("{:>8.2}x {bar:<24}", time / times[0]) } else { String::new() };
            self.machine().console.message(&format!("{:>8}{comparison}  {expression}", describe_time(*time)));
        }
    }

    fn seconds_for(&mut self, scope: Option<u32>, expression: &str) -> Result<f64, Rc<Event>> {
        let mut run = |text: &str| {
            let start = Instant::now();
            self.evaluate(scope, text).map(|_| start.elapsed())
        };
        let first = run(expression)?;
        if first >= SLOW {
            return Ok(first.as_secs_f64());
        }
        let discard = if expression.trim_start().starts_with([':', '←']) { "" } else { "←" };
        let (mut count, mut times) = (1u64, Vec::new());
        // The bound is for an expression that leaves the loop, and so never takes longer.
        while times.len() < BATCHES && count < 1 << 40 {
            match run(&format!(":Repeat {count}\n{discard}{expression}\n:End"))? {
                time if time < BATCH && times.is_empty() => count *= 4,
                time => times.push(time.as_secs_f64() / count as f64),
            }
        }
        Ok(times.into_iter().fold(first.as_secs_f64(), f64::min))
    }
}
