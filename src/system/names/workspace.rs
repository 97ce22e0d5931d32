//! The workspace's name and room, and what outlasts it.

use super::line_text;
use crate::array::Value;
use crate::machine::{Machine, Outcome, SystemName, Use};
use crate::runtime::{Effect, Error, Result, memory};

const DATES: [&str; 5] = ["%m/%d/%y", "%m/%d/%Y", "%d/%m/%y", "%d/%m/%Y", "%Y-%m-%d"];
const TIMES: [&str; 4] = ["%H.%M.%S", "%H:%M:%S", "%I.%M.%S %P", "%I:%M:%S %P"];
const TIME_OPTION: i64 = 6;

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕WSID",
        "Workspace name",
        "The name of the workspace.",
        &[("⎕WSID", "CLEAR WS")],
        Use::Reading(|machine| Ok(machine.state.name.as_deref().unwrap_or("CLEAR WS").into())),
    ),
    SystemName::new(
        "⎕WA",
        "Workspace available",
        "The bytes that are left under the memory limit.",
        &[("0<⎕WA", "1")],
        Use::Reading(|machine| {
            machine.collect_garbage();
            Ok(memory::limit().saturating_sub(memory::needed()).into())
        }),
    ),
    SystemName::new(
        "⎕WSSIZE",
        "Workspace size",
        "The memory limit in bytes.",
        &[("⎕WA≤⎕WSSIZE", "1")],
        Use::Reading(|_| Ok(memory::limit().into())),
    ),
    SystemName::new(
        "⎕SYMB",
        "Symbols",
        "How many names are in use, and the size that )SYMBOLS reports.",
        &[("A←B←1 ⋄ ⎕SYMB", "2 256")],
        Use::Reading(|machine| {
            let size = machine.state.symbols.unwrap_or(machine.dialect().commands.settings.symbols);
            Value::vector(vec![Value::from(machine.state.names.defined().count()), size.into()])
        }),
    ),
    SystemName::new(
        "⎕SP",
        "Session parameter",
        "A variable that keeps its value through )CLEAR and )LOAD.",
        &[("⎕SP←1 2\n)CLEAR\n⎕SP", "CLEAR WS\n1 2")],
        Use::Port {
            read: |machine| Ok(machine.environs().parameter.clone().unwrap_or_else(|| "".into()).into()),
            write: |machine, value| {
                machine.environs_mut().parameter = Some(value.clone());
                Ok(())
            },
        },
    ),
    SystemName::new(
        "⎕NLT",
        "National language",
        "The language of messages. It is empty, for English, and assigning to it does nothing.",
        &[("⍴⎕NLT", "0")],
        Use::Reading(|_| Ok("".into())),
    ),
    SystemName::new(
        "⎕CONF",
        "Configure",
        "Gives the option L the value R for the session, and gives its old value. Option 6 is the form of ⎕TIME, )TIME and the aplx dialect's replies: the date (0 to 4), the time (0 to 3), and 1 to put the date first. Option 8 names the data space of ⍇ and ⍈. Options 5 and 7 are only kept: interrupts always work, and --memory sets the size.",
        &[("6 ⎕CONF 2 1 0\n⎕TIME[3 12]", "4 0 1\n:/")],
        Use::Dyadic(configure),
    )
    .with_effect(Effect::Workspace),
];

fn option(machine: &Machine, number: i64) -> Result<Value> {
    let usual = match number {
        5 => Value::Int(1),
        TIME_OPTION => Value::integers([4, 0, 1]),
        7 => Value::Int(0),
        8 => "aplsfile.afl".into(),
        _ => return Err(Error::domain("the options of ⎕CONF are 5, 6, 7 and 8")),
    };
    Ok(machine.environs().configuration.get(&number).cloned().unwrap_or(usual))
}

fn pattern_of(form: &Value) -> Option<String> {
    let [date, time, order @ (0 | 1)] = form.to_integers("a form").ok()?[..] else { return None };
    let (date, time) = (DATES.get(usize::try_from(date).ok()?)?, TIMES.get(usize::try_from(time).ok()?)?);
    Some(if order == 1 { format!("{date} {time}") } else { format!("{time} {date}") })
}

/// The `strftime` fields for a date and time.
pub fn time_pattern(machine: &Machine) -> String {
    option(machine, TIME_OPTION).ok().as_ref().and_then(pattern_of).unwrap_or_default()
}

fn configure(machine: &mut Machine, number: &Value, new: &Value) -> Result<Outcome> {
    let (number, role) = (number.to_integer("the left argument of ⎕CONF")?, "the right argument of ⎕CONF");
    let old = option(machine, number)?;
    let is_usable = match number {
        5 => matches!(new.to_integer(role)?, 0 | 1),
        TIME_OPTION => pattern_of(new).is_some(),
        7 => new.to_integer(role)? >= -1,
        _ => !line_text(new, role)?.is_empty(),
    };
    if !is_usable {
        return Err(Error::domain(format!("option {number} of ⎕CONF cannot be {}", new.describe())));
    }
    machine.environs_mut().configuration.insert(number, new.clone());
    Ok(old.into())
}
