//! Other languages: a child process for each environment. `docs/bridges.md` gives the protocol.

mod launch;
mod process;
mod remote;
mod wire;

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use crate::array::Value;
use crate::machine::{Machine, Outcome};
use crate::runtime::{Effect, Error, Result};
use launch::Launch;
use remote::{Bridge, Question};

thread_local! {
    /// They outlast `)CLEAR` and `)LOAD`, and end with the session.
    static ENVIRONMENTS: RefCell<HashMap<String, Environment>> = RefCell::default();
}

#[derive(Default)]
struct Environment {
    bridge: Option<Rc<Bridge>>,
    /// What `⎕SETUP` has said of how to start it.
    options: HashMap<String, Vec<String>>,
}

fn with<T>(name: &str, action: impl FnOnce(&mut Environment) -> T) -> T {
    ENVIRONMENTS.with_borrow_mut(|all| action(all.entry(name.into()).or_default()))
}

fn running(name: &str) -> Option<Rc<Bridge>> {
    with(name, |environment| environment.bridge.clone()).filter(|bridge| bridge.is_running())
}

fn permit(machine: &Machine, name: &str) -> Result<()> {
    machine.permit(Effect::Outside, &format!("the environment '{name}'"))
}

/// Starts an environment unless it is running.
fn started(machine: &mut Machine, name: &str) -> Result<Rc<Bridge>> {
    permit(machine, name)?;
    if let Some(bridge) = running(name) {
        return Ok(bridge);
    }
    let launch = with(name, |environment| Launch::of(name, &environment.options))?;
    let bridge = Bridge::start(name, &launch, machine.environs())?;
    with(name, |environment| environment.bridge = Some(bridge.clone()));
    Ok(bridge)
}

/// Asks an environment, and not one of its objects: `new`, `class`, `call` or `eval`.
pub fn ask(
    machine: &mut Machine,
    environment: &str,
    verb: &str,
    name: &str,
    arguments: &Value,
) -> Result<Outcome> {
    let question = Question { verb, name, arguments: arguments.items().collect(), ..Question::default() };
    started(machine, environment)?.ask(Some(machine), question)
}

/// The same, for an answer that is an object.
pub fn fetch(
    machine: &mut Machine,
    environment: &str,
    verb: &str,
    name: &str,
    arguments: &Value,
) -> Result<Value> {
    ask(machine, environment, verb, name, arguments).map(remote::value_of)
}

/// `⎕SETUP`
pub fn set_up(machine: &mut Machine, name: &str, keyword: &str, arguments: &Value) -> Result<Outcome> {
    permit(machine, name)?;
    if keyword == "stop" {
        running(name).into_iter().for_each(|bridge| bridge.stop());
        return Ok(Outcome::Nothing);
    }
    if name != "java" || !launch::JAVA_OPTIONS.contains(&keyword) {
        return ask(machine, name, "setup", keyword, arguments);
    }
    if arguments.is_empty() {
        return with(name, |environment| launch::java_option(&environment.options, keyword))
            .map(Outcome::from);
    }
    let texts = arguments.items().map(|item| item.as_text()).collect::<Option<Vec<_>>>();
    let texts = texts
        .ok_or_else(|| Error::domain(format!("'{keyword}' takes text, not {}", arguments.describe())))?;
    if running(name).is_some() {
        return Err(Error::domain(format!("Java has started; set '{keyword}' after 'java' ⎕SETUP 'stop'")));
    }
    with(name, |environment| environment.options.insert(keyword.into(), texts));
    Ok(Outcome::Nothing)
}

/// `⎕LE`: the message of the latest exception, or the exception itself.
pub fn last_exception(machine: &mut Machine, name: &str, is_object: bool) -> Result<Value> {
    permit(machine, name)?;
    match with(name, |environment| environment.bridge.clone()) {
        Some(bridge) if !is_object => Ok(bridge.last_message().as_str().into()),
        Some(bridge) if bridge.is_running() => fetch(machine, name, "exception", "", &Value::zilde()),
        _ => Ok(if is_object { Value::NULL } else { "".into() }),
    }
}
