//! CP-6's error traps: a table on each function, and the facts of the latest error.

use super::arguments::named_definition;
use super::errors::{forget, message_of, raised};
use crate::array::Value;
use crate::machine::{Machine, Outcome, SystemName, Use};
use crate::runtime::{Effect, Error, ErrorKind, Result};

/// Programs can give their own words to numbers from here up.
const FIRST_OWN_NUMBER: i64 = 500;

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕SM",
        "Sidetrack matrix",
        "Gives the function named R the table L, whose rows are a line to branch to and a ⎕ERN number; 0 is any error, and a multiple of 100 its hundred. Line ¯1 reports at the call, ¯2 suspends this function, ¯3 suspends in place, ¯4 passes the error on, ¯5 continues and ¯6 clears. Without L it gives the table.",
        &[("N←⎕FX 'F' '1÷0' '''CAUGHT'''\nN←(1 2⍴2 0)⎕SM 'F'\nF", "CAUGHT")],
        Use::Ambivalent(table),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕ERN",
        "Error number",
        "CP-6's number for the latest error, and the line that it was on.",
        &[("'⎕ERN' ⎕EA '1÷0'", "4 0")],
        Use::Reading(|machine| {
            let event = machine.last_event();
            Ok(Value::integers([event.signal.cp6_number(), event.line as i64]))
        }),
    ),
    SystemName::new(
        "⎕ERF",
        "Error function",
        "The name of the function that the latest error was in.",
        &[("F←{÷⍵}\n'⎕ERF' ⎕EA 'F 0'", "F")],
        Use::Reading(|machine| Ok(machine.last_event().function.as_str().into())),
    ),
    SystemName::new(
        "⎕ERL",
        "Error line",
        "The text of the line that the latest error was in.",
        &[("'⎕ERL' ⎕EA '1÷0'", "1÷0")],
        Use::Reading(|machine| Ok(machine.last_event().text.as_str().into())),
    ),
    SystemName::new(
        "⎕ERP",
        "Error position",
        "The index in ⎕ERL of what failed.",
        &[("'⎕ERP' ⎕EA '10÷0'", "3")],
        Use::Reading(|machine| {
            let event = machine.last_event();
            Ok(Value::Int(if event.text.is_empty() { 0 } else { machine.settings().origin()? + event.column as i64 }))
        }),
    ),
    SystemName::new("⎕ERM", "Error message", "In the cp6 dialect, the latest error's message alone.", &[(")DIALECT cp6\n'⎕ERM' ⎕EA '1÷0'", "WAS apl2\nDOMAIN ERR")], Use::Reading(|machine| {
        Ok(machine.last_event().message.as_str().into())
    }))
    .only_if(|dialect| dialect.stack.sidetracking_names),
    SystemName::new(
        "⎕ERS",
        "Error simulation",
        "In the cp6 dialect, R is a ⎕ERN number, and a message L counts only for 500 and up.",
        &[(")DIALECT cp6\n'1↑⎕ERN' ⎕EA '⎕ERS 501'", "WAS apl2\n501")],
        Use::Ambivalent(simulate),
    )
    .with_effect(Effect::Workspace)
    .only_if(|dialect| dialect.stack.sidetracking_names),
    SystemName::new(
        "⎕ERX",
        "System error code",
        "In the cp6 dialect, the operating system's words for the latest error, if that was one of input or output.",
        &[(")DIALECT cp6\n⍴⎕ERX", "WAS apl2\n0")],
        Use::Reading(|machine| Ok(io_cause(machine).as_str().into())),
    )
    .only_if(|dialect| dialect.stack.sidetracking_names),
    SystemName::new(
        "⎕ERH",
        "Error help",
        "In the cp6 dialect, ⎕ERX as a matrix of 120 columns.",
        &[(")DIALECT cp6\n⍴⎕ERH", "WAS apl2\n0 120")],
        Use::Reading(|machine| {
            const WIDTH: usize = 120;
            let mut text: Vec<char> = io_cause(machine).chars().collect();
            text.resize(text.len().next_multiple_of(WIDTH), ' ');
            Value::new(&[text.len() / WIDTH, WIDTH], text)
        }),
    )
    .only_if(|dialect| dialect.stack.sidetracking_names),
];

fn io_cause(machine: &Machine) -> String {
    let event = machine.last_event();
    if event.signal.error.kind() == ErrorKind::Io { event.cause() } else { "" }.into()
}

fn table(machine: &mut Machine, rows: Option<&Value>, name: &Value) -> Result<Outcome> {
    let definition = named_definition(machine, name, "the right argument of ⎕SM")?;
    let Some(rows) = rows else {
        let rows = definition.map(|definition| definition.marks().sidetracks.clone()).unwrap_or_default();
        return Value::new(&[rows.len(), 2], rows.concat()).map(Outcome::from);
    };
    match rows.shape() {
        [_, 2] => {}
        [_, columns] => {
            return Err(Error::length(format!("a sidetrack table has two columns, not {columns}")));
        }
        _ => return Err(Error::rank(format!("a sidetrack table is a matrix, not {}", rows.describe()))),
    }
    let rows = rows.to_integers("a sidetrack table")?.as_chunks().0.to_vec();
    let definition =
        definition.ok_or_else(|| Error::domain("the right argument of ⎕SM must name a defined function"))?;
    machine.change_marks(&definition, |marks| marks.sidetracks = rows)?;
    Ok(Outcome::Shy(Value::zilde()))
}

fn simulate(machine: &mut Machine, message: Option<&Value>, number: &Value) -> Result<Outcome> {
    let message = message_of(message)?;
    if number.is_empty() {
        return Ok(Outcome::Nothing);
    }
    match number.to_integer("an error's number")? {
        0 => Ok(forget(machine)),
        ..FIRST_OWN_NUMBER if message.is_some() => {
            Err(Error::domain(format!("only errors from {FIRST_OWN_NUMBER} up take a message")))
        }
        number @ 1..20_000 => Ok(raised(ErrorKind::of_cp6_number(number), message, None, Some(number))),
        _ => Err(Error::domain("an error's number must be from 0 to 19999")),
    }
}
