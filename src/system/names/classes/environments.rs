//! Where classes that are not written in APL come from.
//!
//! An environment makes its objects with [`Machine::create`], from anything that implements
//! [`External`](crate::machine::objects::External). The machine does the rest.

use crate::array::Value;
use crate::bridge;
use crate::machine::Machine;
use crate::runtime::Result;
use crate::system::names::line_text;

/// The environment that a left argument names, in small letters. `None` for APL itself.
pub fn named(argument: Option<&Value>) -> Result<Option<String>> {
    let name = argument.map(|name| line_text(name, "the name of an environment")).transpose()?;
    let name = name.map(|name| name.trim().to_lowercase()).filter(|name| name != "apl");
    Ok(name.map(|name| if name == "net" { ".net".into() } else { name }))
}

/// `L ⎕NEW R`
pub fn create(machine: &mut Machine, environment: &str, class: &str, arguments: &Value) -> Result<Value> {
    if environment == "⎕" {
        return crate::system::names::forms::objects::new(machine, class, arguments);
    }
    bridge::fetch(machine, environment, "new", class.trim(), arguments)
}

/// `L ⎕GETCLASS R`
pub fn class(machine: &mut Machine, environment: &str, class: &str) -> Result<Value> {
    bridge::fetch(machine, environment, "class", class.trim(), &Value::zilde())
}
