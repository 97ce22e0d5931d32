//! The operating system: its shell, the environment, and who is running.

pub mod shell;

use std::collections::BTreeSet;
use std::time::Duration;

use super::arguments::{Text, line_text, text_vector, vector_of_texts, words};
use crate::array::Value;
use crate::machine::{Machine, Outcome, SystemName, Use};
use crate::platform::host;
use crate::runtime::{Effect, Error, ErrorKind, Result};

const USUAL_SECONDS: f64 = 20.0;

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕HOST",
        "Host command",
        "What the shell command R writes, with ⎕R between its lines. It gets no input, and is ended after L seconds, or 20. An interactive command gets the terminal, as with )HOST, and gives no text. An empty R gives the name of the operating system.",
        &[("⎕HOST 'echo hello'", "hello")],
        Use::Ambivalent(command),
    )
    .with_effect(Effect::Outside),
    SystemName::new(
        "⎕ARG",
        "Arguments",
        "The words that follow the name of the script on the command line, as a vector of vectors.",
        &[("≢⎕ARG", "0")],
        Use::Reading(|machine| vector_of_texts(machine.environs().arguments.iter().map(String::as_str))),
    ),
    SystemName::new(
        "⎕ENV",
        "Environment",
        "The value of the environment variable named R, or empty text if there is none.",
        &[("⍴⎕ENV 'NO_SUCH_VARIABLE'", "0")],
        Use::Monadic(|machine, name| {
            let name = if name.len() == 1 { name.item(0) } else { name.clone() };
            let name = line_text(&name, "the name of a variable")?;
            text_vector(&variable(machine, &name).unwrap_or_default()).map(Outcome::from)
        }),
    )
    .with_effect(Effect::Outside),
    SystemName::new(
        "⎕IBLET",
        "Environment variable",
        "Gives the value L to the environment variable named R, which host commands then see. Without L it gives the value, and is an error if there is none.",
        &[("N←'blue' ⎕IBLET 'SHADE'\n⎕IBLET 'SHADE'", "blue")],
        Use::Ambivalent(get_or_set),
    )
    .with_effect(Effect::Outside),
    SystemName::new(
        "⎕IBEX",
        "Expunge from the environment",
        "Removes each environment variable named in R, and gives 1 where the name is a valid one.",
        &[("⎕IBEX 'SHADE'", "1")],
        Use::Monadic(remove),
    )
    .with_effect(Effect::Outside),
    SystemName::new(
        "⎕IBNL",
        "Environment names",
        "A matrix of the names of the environment variables, in order.",
        &[("N←'1' ⎕IBLET 'SHADE'\n∨/'SHADE'⍷,⎕IBNL", "1")],
        Use::Reading(|machine| {
            let inherited = std::env::vars_os().map(|(name, _)| name.to_string_lossy().into_owned());
            let names: BTreeSet<String> = inherited.chain(machine.environs().environment.keys().cloned()).collect();
            Value::from_rows(&names.iter().filter(|name| variable(machine, name).is_some()).collect::<Vec<_>>())
        }),
    )
    .with_effect(Effect::Outside),
    SystemName::new(
        "⎕STEPCC",
        "Exit status",
        "Makes R, from 0 to 255, the status with which Quadrant ends, unless )OFF gives one.",
        &[("⎕STEPCC 3", "")],
        Use::Monadic(|machine, status| {
            let status = u8::try_from(status.to_integer("the argument of ⎕STEPCC")?);
            machine.environs_mut().exit_status = status.map_err(|_| Error::domain("an exit status is from 0 to 255"))?;
            Ok(Outcome::Nothing)
        }),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕UA",
        "User account",
        "The user's login name, as 8 characters.",
        &[("⍴⎕UA", "8")],
        Use::Reading(|machine| Ok(fitted(&login_name(machine), 8))),
    )
    .with_effect(Effect::Outside),
    SystemName::new("⎕SITENAME", "Site name", "The name of this computer.", &[("⍴⍴⎕SITENAME", "1")], Use::Reading(|_| Ok(host::host_name().as_str().into())))
        .with_effect(Effect::Outside),
    SystemName::new("⎕SITEID", "Site code", "The name of this computer, as 6 characters.", &[("⍴⎕SITEID", "6")], Use::Reading(|_| Ok(fitted(&host::host_name(), 6))))
        .with_effect(Effect::Outside),
    SystemName::new(
        "⎕SYSID",
        "Process number",
        "The number of this process.",
        &[("0<⎕SYSID", "1")],
        Use::Reading(|_| Ok(Value::Int(std::process::id().into()))),
    ),
    SystemName::new("⎕UL", "User load", "The number of users of this interpreter, which is 1.", &[("⎕UL", "1")], Use::Reading(|_| Ok(Value::Int(1)))),
    SystemName::new("⎕ID", "Licence number", "It is 0, because copies are not numbered.", &[("⎕ID", "0")], Use::Reading(|_| Ok(Value::Int(0)))),
    SystemName::new(
        "⎕VERSION",
        "Version",
        "The release of Quadrant, as text.",
        &[("+/⎕VERSION='.'", "2")],
        Use::Reading(|_| Ok(env!("CARGO_PKG_VERSION").into())),
    ),
];

fn fitted(text: &str, width: usize) -> Value {
    format!("{text:width$.width$}").as_str().into()
}

pub fn login_name(machine: &Machine) -> String {
    static KNOWN: std::sync::OnceLock<String> = std::sync::OnceLock::new();
    if KNOWN.get().is_none() {
        // A user whom the system cannot name has an empty name.
        let _ = shell::run(machine.environs(), "command -p id -un 2>/dev/null", None, |line| {
            KNOWN.get_or_init(|| line.into());
            Ok(())
        })
        .inspect(|_| _ = KNOWN.get_or_init(String::new));
    }
    KNOWN.get().cloned().unwrap_or_default()
}

fn command(machine: &mut Machine, seconds: Option<&Value>, command: &Value) -> Result<Outcome> {
    let command = line_text(command, "the right argument of ⎕HOST")?;
    let seconds = seconds.map_or(Some(USUAL_SECONDS), |it| it.first().as_float().filter(|_| it.len() == 1));
    let patience = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let patience =
        patience.ok_or_else(|| Error::domain("the left argument of ⎕HOST must be a number of seconds"))?;
    if command.trim().is_empty() {
        return Ok(Value::from(host::name().as_str()).into());
    }
    if shell::run_interactively(machine, &command)? {
        return Ok(Outcome::Shy("".into()));
    }
    let (mut output, mut separator) = (Text::default(), "");
    let has_ended = shell::run(machine.environs(), &command, Some(patience), |line| {
        output.push(std::mem::replace(&mut separator, "\r"))?;
        output.push(line)
    })?;
    if !has_ended {
        machine.console.note("the command was ended, because its time was up");
    }
    output.into_vector().map(Outcome::from)
}

fn is_variable_name(name: &str) -> bool {
    name.starts_with(|first: char| !first.is_ascii_digit())
        && name.chars().all(|character| character.is_alphanumeric() || "_$#@:".contains(character))
}

fn variable(machine: &Machine, name: &str) -> Option<String> {
    let inherited = || std::env::var_os(name).map(|value| value.to_string_lossy().into_owned());
    machine.environs().environment.get(name).cloned().unwrap_or_else(inherited)
}

fn get_or_set(machine: &mut Machine, value: Option<&Value>, name: &Value) -> Result<Outcome> {
    let name = line_text(name, "the right argument of ⎕IBLET")?.trim().to_string();
    if !is_variable_name(&name) {
        return Err(Error::domain(format!("'{name}' cannot name an environment variable")));
    }
    let Some(value) = value else {
        let missing = || Error::new(ErrorKind::Value, format!("there is no environment variable {name}"));
        return text_vector(&variable(machine, &name).ok_or_else(missing)?).map(Outcome::from);
    };
    let text = line_text(value, "the left argument of ⎕IBLET")?;
    if text.contains('\0') {
        return Err(Error::domain("an environment variable cannot hold a null character"));
    }
    machine.environs_mut().environment.insert(name, Some(text));
    Ok(Outcome::Shy(value.clone()))
}

fn remove(machine: &mut Machine, names: &Value) -> Result<Outcome> {
    let names = words(names, "the argument of ⎕IBEX")?;
    let valid = Value::integers(names.iter().map(|name| is_variable_name(name).into()));
    let removed = names.into_iter().filter(|name| is_variable_name(name)).map(|name| (name, None));
    machine.environs_mut().environment.extend(removed);
    Ok(valid.into())
}
