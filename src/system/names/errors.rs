//! Errors as values: trapping them, raising them and asking about them.

use super::execution::execute;
use super::line_text;
use crate::array::Value;
use crate::machine::{Event, Machine, Outcome, Role, Signal, SystemName, Use};
use crate::runtime::{Effect, Error, ErrorKind, Result};

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕EA",
        "Execute alternate",
        "Runs the text R, and if that fails, the text L. An interrupt is not trapped.",
        &[("'0' ⎕EA '1÷0'", "0")],
        Use::Dyadic(|_, alternate, text| {
            let role = Role::Alternate(line_text(alternate, "the left argument of ⎕EA")?.into());
            execute(line_text(text, "the right argument of ⎕EA")?, role)
        }),
    ),
    SystemName::new(
        "⎕EC",
        "Execute controlled",
        "Runs the text R, and gives three items: what happened (0 an error, 1 a value, 2 an assignment, 3 no value, 4 a branch, 5 an escape), the ⎕ET, and the value or the ⎕EM. Stops are ignored.",
        &[("2↑⎕EC '1÷0'", " 0  5 4")],
        Use::Monadic(|_, text| execute(line_text(text, "the argument of ⎕EC")?, Role::Controlled)),
    ),
    SystemName::new(
        "⎕ES",
        "Event simulation",
        "Ends the function with an error at its call. R is a ⎕ET code or a message, and L a message to go with a code. An empty R does nothing, and 0 0 forgets the latest error.",
        &[("'⎕ET' ⎕EA '{''TOO BIG'' ⎕ES 9 1}0'", "9 1")],
        Use::Ambivalent(simulate),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕EM",
        "Event message",
        "The three lines of the latest error's report, as a matrix.",
        &[("'⎕EM[1;]' ⎕EA '1÷0'", "DOMAIN ERROR")],
        Use::Reading(|machine| machine.current_event().matrix()),
    ),
    SystemName::new(
        "⎕ET",
        "Event type",
        "Two numbers that classify the latest error: 1 for resources, 2 syntax, 3 values, 4 settings and 5 arguments, then which.",
        &[("'⎕ET' ⎕EA '1 2+1 2 3'", "5 3")],
        Use::Reading(|machine| Ok(Value::integers(machine.current_event().code))),
    ),
    SystemName::new(
        "⎕ERX",
        "Error trap",
        "Sends errors in this function, and in those that it calls, to its line R, and gives the line that was set before. 0 turns it off.",
        &[("∇F;Z\nZ←⎕ERX 3\n1÷0\n'CAUGHT'\n∇\nF", "CAUGHT")],
        Use::Monadic(set_error_line),
    )
    .with_effect(Effect::Workspace)
    .only_if(|dialect| !dialect.stack.sidetracking_names),
    SystemName::new(
        "⎕ERS",
        "Error signal",
        "Ends the function with the error whose ⎕LER number is R, and with the message L if there is one. A negative number has no message of its own. An empty R does nothing, and 0 forgets the latest error.",
        &[("'↑⎕LER' ⎕EA '{⎕ERS 5}0'", "5")],
        Use::Ambivalent(signal_numbered),
    )
    .with_effect(Effect::Workspace)
    .only_if(|dialect| !dialect.stack.sidetracking_names),
    SystemName::new(
        "⎕ERM",
        "Error message",
        "The latest error's report as a vector, with a carriage return between its lines.",
        &[("'12↑⎕ERM' ⎕EA '1÷0'", "DOMAIN ERROR")],
        Use::Reading(|machine| Ok(machine.last_event().report.join("\r").as_str().into())),
    )
    .only_if(|dialect| !dialect.stack.sidetracking_names),
    SystemName::new(
        "⎕LER",
        "Line and error",
        "The number of the latest error, and the line at which it was trapped or reported.",
        &[("'⎕LER' ⎕EA '1÷0'", "11 0")],
        Use::Reading(|machine| {
            let event = machine.last_event();
            Ok(Value::integers([event.signal.aplx_number(), event.trapped_line as i64]))
        }),
    ),
    SystemName::new(
        "⎕SIGNAL",
        "Signal",
        "⎕ERS under the name that Dyalog gives it. Error guards take the same numbers.",
        &[("{500::'MINE' ⋄ {⎕SIGNAL 500}⍵}0", "MINE")],
        Use::Ambivalent(signal_numbered),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕EN",
        "Event number",
        "The number of the latest error: 2 syntax, 3 index, 4 rank, 5 length, 6 value, 11 domain.",
        &[("{0::⎕EN ⋄ ÷⍵}0", "11")],
        Use::Reading(|machine| Ok(Value::Int(machine.last_event().signal.aplx_number()))),
    ),
    SystemName::new(
        "⎕DM",
        "Diagnostic message",
        "The lines of the latest error's report, as a vector of vectors.",
        &[("{0::↑⎕DM ⋄ ÷⍵}0", "DOMAIN ERROR")],
        Use::Reading(|machine| {
            let lines: Vec<Value> = machine.last_event().report.iter().map(|line| line.as_str().into()).collect();
            Value::like(&Value::from("").enclose()?, &[lines.len()], lines)
        }),
    ),
];

/// The messages of APLX's numbers that no error of ours has.
const APLX_MESSAGES: &[(i64, &str)] = &[
    (12, "SYMBOL TABLE FULL"),
    (17, "FILE I/O ERROR"),
    (18, "FILE NOT IN SYSTEM"),
    (19, "UNAUTHORISED FILE ACCESS"),
    (20, "COMPONENT NOT IN FILE"),
    (21, "FILE ALLOCATION EXCEEDED"),
    (23, "FILE MAINTENANCE IN PROGRESS"),
    (24, "FILE OR COMPONENT HELD"),
    (26, "DATA DAMAGED"),
    (27, "USER NOT IN SYSTEM"),
    (28, "USER ALLOCATION EXCEEDED"),
    (29, "FILE IN EXISTENCE"),
    (40, "DISC FULL"),
    (41, "FILE LOCKED"),
    (42, "LOGICAL UNIT NOT FOUND"),
];

/// An error that a program raises at the call of the running function.
pub fn raised(
    kind: Option<ErrorKind>,
    message: Option<String>,
    code: Option<[i64; 2]>,
    number: Option<i64>,
) -> Outcome {
    let error = Error::new(kind.unwrap_or(ErrorKind::Signalled), "the program raised this error");
    Outcome::Signal(Box::new(Signal { error, message, code, number, is_in_caller: true }))
}

pub fn forget(machine: &mut Machine) -> Outcome {
    machine.record(Event::none().into());
    Outcome::Nothing
}

pub fn message_of(given: Option<&Value>) -> Result<Option<String>> {
    given.map(|text| line_text(text, "an error's message")).transpose()
}

fn simulate(machine: &mut Machine, message: Option<&Value>, event: &Value) -> Result<Outcome> {
    let message = message_of(message)?;
    if event.is_empty() {
        return Ok(Outcome::Nothing);
    }
    if message.is_none() && event.kind().is_character() {
        return Ok(raised(None, message_of(Some(event))?, Some([0, 1]), None));
    }
    if event.rank() > 1 {
        return Err(Error::rank(format!("an event code is a vector, not {}", event.describe())));
    }
    let code = <[i64; 2]>::try_from(event.to_integers("an event code")?);
    match code.map_err(|code| Error::length(format!("an event code has two numbers, not {}", code.len())))? {
        [0, 0] => Ok(forget(machine)),
        code => {
            let kind = ErrorKind::of_code(code);
            Ok(raised(kind, message.or_else(|| kind.is_none().then(String::new)), Some(code), None))
        }
    }
}

fn signal_numbered(machine: &mut Machine, message: Option<&Value>, number: &Value) -> Result<Outcome> {
    let message = message_of(message)?;
    Ok(match number.to_integers("an error's number")?.first() {
        None => Outcome::Nothing,
        Some(0) => forget(machine),
        Some(&number) => {
            let standard =
                APLX_MESSAGES.iter().find(|(known, _)| *known == number).map(|(_, text)| text.to_string());
            let kind = ErrorKind::of_aplx_number(number);
            let unknown =
                kind.is_none().then(|| if number < 0 { "" } else { "UNKNOWN ERROR TYPE SIGNALLED" }.into());
            raised(kind, message.or(standard).or(unknown), None, Some(number))
        }
    })
}

fn set_error_line(machine: &mut Machine, line: &Value) -> Result<Outcome> {
    let line = crate::primitives::structural::non_negative(
        line.to_integer("the argument of ⎕ERX")?,
        "the argument of ⎕ERX",
    )?;
    let call = machine.state.innermost_call().and_then(|index| machine.state.frames[index].activation_mut());
    Ok(Value::from(call.map_or(0, |call| std::mem::replace(&mut call.extras().error_line, line))).into())
}
