//! GNU APL's left arguments of `⎕CR`.

use crate::array::{Data, Value};
use crate::exchange::text::{lines, raw_bytes, text_vector, vector_of_texts};
use crate::format;
use crate::machine::Machine;
use crate::runtime::{Error, Result};
use crate::system::names::arguments::{line_text, symbol};
use crate::workspace::dump;

/// `None` if the form is not one of them.
pub fn representation(machine: &Machine, form: i64, argument: &Value) -> Option<Result<Value>> {
    let bytes = || raw_bytes(argument, "the right argument of 19 ⎕CR");
    Some(match form {
        4 | 8 => format::boxed(machine.settings(), argument).and_then(|rows| Value::from_rows(&rows)),
        10 => source(machine, argument).and_then(|text| vector_of_texts(lines(&text))),
        18 => line_text(argument, "the right argument of 18 ⎕CR")
            .and_then(|text| Value::vector(Data::Char8(text.into()))),
        19 => bytes().and_then(|bytes| {
            text_vector(str::from_utf8(&bytes).map_err(|_| Error::domain("these bytes are not UTF-8"))?)
        }),
        _ => return None,
    })
}

/// The lines that would define a name again.
fn source(machine: &Machine, name: &Value) -> Result<String> {
    let name = line_text(name, "the right argument of 10 ⎕CR")?;
    let unknown = || {
        Error::domain(format!("'{name}' is not the name of a variable, or of a function that can be shown"))
    };
    let found = symbol(name.trim()).ok_or_else(unknown)?;
    match (machine.lookup(found).array(), machine.source_of(found)) {
        (Some(array), _) => dump::assignment(name.trim(), array),
        (_, Some(lines)) if lines.first().is_some_and(|first| first.replace(' ', "").contains("←{")) => {
            Ok(lines.join("\n"))
        }
        (_, Some(lines)) => Ok(format!("∇{}\n∇", lines.join("\n"))),
        _ => Err(unknown()),
    }
}
