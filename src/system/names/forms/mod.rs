//! APLX's forms: `⎕WI`, the wait for events, and what a callback can ask about its event.

mod members;
pub mod objects;
mod properties;

use std::rc::Rc;
use std::time::Duration;

use super::arguments::{line_text, text_vector};
use crate::array::Value;
use crate::exchange::excerpt;
use crate::forms::{Desktop, Occurrence};
use crate::machine::{Machine, Outcome, Pause, SystemName, Until, Use, Wait};
use crate::runtime::{Effect, Error, Result};

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕WI",
        "Windowing interface",
        "Works on the form or control named L, such as 'Loan.Amount'. R is a property's name, to read it; that and a value, to set it; or a method's name and its argument. 'New' and a class makes the object, and pairs of properties and values may follow. The classes are Form, Label, Edit, Button, Check, Radio, List, Grid, Chart and Timer.",
        &[("'F' ⎕WI 'New' 'Form'\n'F.Age' ⎕WI 'New' 'Edit' ('text' '41')\n1+'F.Age' ⎕WI 'value'", "42")],
        Use::Dyadic(interface),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕WE",
        "Wait for events",
        "Shows the front form and runs callbacks, until the form R is closed or hidden. If R is a number, until none has run for that many seconds: 0 runs at most one, and ¯1 goes on for ever. With 1 for L, older events are dropped first.",
        &[("'T' ⎕WI 'New' 'Timer' ('onSend' '2×⎕EVA')\n'T' ⎕WI 'Send' 21\nR←⎕WE 0", "42")],
        Use::Ambivalent(wait),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕WSELF",
        "Event's object",
        "In a callback, the name of the object whose event it is. It is empty if that has been deleted.",
        &[("'T' ⎕WI 'New' 'Timer' ('onTimer' '⎕WSELF')\n'T' ⎕WI 'Trigger' 'onTimer'", "T")],
        Use::Reading(|machine| text_vector(&event(machine).map(|event| machine.state.forms.path(event.id)).unwrap_or_default())),
    ),
    SystemName::new(
        "⎕EVT",
        "Event's target",
        "In a callback, a reference to the object whose event it is.",
        &[("T←'⎕' ⎕NEW 'Timer' ⋄ T.onTimer←'⎕EVT.interval'\nT.Trigger 'onTimer'", "1000")],
        Use::Reading(|machine| match event(machine).map(|event| event.id).filter(|&id| machine.state.forms.get(id).is_ok()) {
            Some(id) => objects::reference(machine, id),
            None => Ok(Value::NULL),
        }),
    ),
    SystemName::new(
        "⎕EVN",
        "Event's name",
        "In a callback, the name of its event.",
        &[("'T' ⎕WI 'New' 'Timer' ('onTimer' '⎕EVN')\n'T' ⎕WI 'Trigger' 'onTimer'", "onTimer")],
        Use::Reading(|machine| text_vector(&event(machine).map(|event| event.happening.name()).unwrap_or_default())),
    ),
    SystemName::new("⎕EVA", "Event's argument", "In a callback, the array that was given to Send or Trigger.", &[("⍴⎕EVA", "0")], Use::Reading(argument)),
    SystemName::new("⎕WARG", "Event's argument", "The same as ⎕EVA.", &[("⍴⎕WARG", "0")], Use::Reading(argument)),
    SystemName::new(
        "⎕EV",
        "Event record",
        "In a callback, nine numbers: the object's tie, the kind of event, the time in milliseconds, 0 0, the row and column chosen in a list or grid, and 0 0.",
        &[("⍴⎕EV", "9")],
        Use::Reading(|machine| {
            Ok(Value::integers(event(machine).map_or([0; 9], |&Occurrence { id, happening, time, chosen: [row, column], .. }| {
                [id as i64, happening as i64, time, 0, 0, row as i64, column as i64, 0, 0]
            })))
        }),
    ),
];

pub fn desktop(machine: &mut Machine) -> &mut Desktop {
    Rc::make_mut(&mut machine.state.forms)
}

fn event(machine: &Machine) -> Option<&Occurrence> {
    machine.state.forms.current.as_ref()
}

fn argument(machine: &mut Machine) -> Result<Value> {
    Ok(event(machine).map_or_else(Value::zilde, |event| event.argument.clone()))
}

fn interface(machine: &mut Machine, path: &Value, request: &Value) -> Result<Outcome> {
    let path =
        line_text(&if path.rank() == 0 { path.first() } else { path.clone() }, "the left argument of ⎕WI")?;
    let (path, (name, argument)) = (path.trim(), members::head_and_rest(request)?);
    let name = line_text(&name, "the name of a property or method")?;
    let find = |machine: &Machine, path: &str| {
        machine
            .state
            .forms
            .find(path)
            .ok_or_else(|| Error::domain(format!("there is no object {}; New makes one", excerpt(path))))
    };
    match (name.to_lowercase().as_str(), &argument) {
        (verb @ ("new" | "create"), Some(argument)) => {
            let (parent, own) =
                path.rsplit_once('.').map_or((None, path), |(parent, own)| (Some(parent), own));
            let parent = parent.map(|parent| find(machine, parent)).transpose()?;
            members::create(machine, parent, Some(own), argument, verb == "new").map(|_| Outcome::Nothing)
        }
        // So that a program can clear up without asking what there is.
        ("delete", None) if machine.state.forms.find(path).is_none() => Ok(Outcome::Nothing),
        ("children", None) if path == "#" => {
            Value::from_rows(&machine.state.forms.children(None).map(|it| &it.name).collect::<Vec<_>>())
                .map(Outcome::from)
        }
        _ => members::apply(machine, find(machine, path)?, &name, argument.as_ref()),
    }
}

fn wait_for(until: Until) -> Outcome {
    Outcome::Pause(Pause::Events(Wait::plain(until)))
}

fn wait(machine: &mut Machine, discards: Option<&Value>, subject: &Value) -> Result<Outcome> {
    let first = if subject.len() == 1 { subject.first() } else { subject.clone() };
    let until = match (first.as_float(), first.as_reference()) {
        (Some(seconds), _) => Duration::try_from_secs_f64(seconds).map_or(Until::Never, Until::Quiet),
        (_, Some(reference)) => Until::Closed(objects::id_of(machine, reference).unwrap_or(0)),
        _ => Until::Closed(machine.state.forms.find(line_text(&first, "a form's name")?.trim()).unwrap_or(0)),
    };
    match discards.map_or(Ok(0), |flag| flag.to_integer("the left argument of ⎕WE"))? {
        0 => {}
        1 => desktop(machine).discard_events(),
        _ => return Err(Error::domain("the left argument of ⎕WE is 0 or 1")),
    }
    objects::delete_forgotten(machine);
    match until {
        Until::Closed(form) if !machine.state.forms.is_showing(form) => return Ok(Value::zilde().into()),
        Until::Closed(form) => desktop(machine).raise(form),
        _ => {}
    }
    Ok(wait_for(until))
}
