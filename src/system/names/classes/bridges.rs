//! Calls to other languages that need no object.

use super::environments::named;
use super::head_and_rest;
use crate::array::{Reference, Value};
use crate::bridge;
use crate::machine::{Machine, Outcome, SystemMethod, SystemName, Use};
use crate::runtime::{Effect, Error, Result};
use crate::system::names::line_text;

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕CALL",
        "Call a static method",
        "Calls the function or static method that the first item of R names, in the environment L, with the rest as its arguments: 'python' ⎕CALL 'math.gcd' 12 18. Alone, the name may be that of a property.",
        &[],
        Use::Dyadic(|machine, environment, list| {
            let (name, arguments) = head_and_rest(list)?;
            bridge::ask(machine, &foreign(environment)?, "call", line_text(&name, "the name of a method")?.trim(), &arguments)
        }),
    )
    .with_effect(Effect::Outside),
    SystemName::new(
        "⎕EVAL",
        "Evaluate in another language",
        "Runs the text R in the environment L, and gives its value: 'ruby' ⎕EVAL '(1..4).sum'. X.⎕EVAL R does so in the environment of the object X.",
        &[],
        Use::Dyadic(|machine, environment, text| evaluate(machine, &foreign(environment)?, text)),
    )
    .with_effect(Effect::Outside)
    .with_method(SystemMethod::Monadic(evaluate_beside)),
    SystemName::new(
        "⎕SETUP",
        "Set up an environment",
        "Sets or asks about something in the environment L. R is a keyword and any values for it. Every environment has 'version', and 'stop', which ends its process.",
        &[],
        Use::Dyadic(|machine, environment, list| {
            let (keyword, values) = head_and_rest(list)?;
            bridge::set_up(machine, &foreign(environment)?, &line_text(&keyword, "a keyword")?.to_lowercase(), &values)
        }),
    )
    .with_effect(Effect::Outside),
    SystemName::new(
        "⎕LE",
        "Last exception",
        "With 0 for R, the message of the latest exception in the environment L. With 1, the exception itself.",
        &[],
        Use::Dyadic(|machine, environment, which| match which.to_integer("the right argument of ⎕LE")? {
            which @ (0 | 1) => bridge::last_exception(machine, &foreign(environment)?, which == 1).map(Outcome::from),
            _ => Err(Error::domain("the right argument of ⎕LE must be 0 or 1")),
        }),
    )
    .with_effect(Effect::Outside),
];

fn foreign(environment: &Value) -> Result<String> {
    named(Some(environment))?.ok_or_else(|| Error::domain("this is for other languages, and not for APL"))
}

fn evaluate(machine: &mut Machine, environment: &str, text: &Value) -> Result<Outcome> {
    let lines = match text.depth() <= 1 && text.rank() <= 1 {
        true => line_text(text, "the text for ⎕EVAL")?,
        false => crate::system::rows(text, "the text for ⎕EVAL")?.join("\n"),
    };
    bridge::ask(machine, environment, "eval", &lines, &Value::zilde())
}

fn evaluate_beside(machine: &mut Machine, this: Reference, text: &Value) -> Result<Outcome> {
    let class = machine.state.heap.object(this)?.class_name();
    let (environment, _) =
        class.split_once(':').ok_or_else(|| Error::domain("⎕EVAL needs an object of another language"))?;
    evaluate(machine, environment, text)
}
