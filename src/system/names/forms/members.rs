//! What each class of form or control has, and its methods. `⎕WI` and dot notation share this.

use super::super::arguments::{line_text, text_vector};
use super::properties::{self, PROPERTIES};
use super::{desktop, wait_for};
use crate::array::Value;
use crate::exchange::excerpt;
use crate::forms::Class::{self, *};
use crate::forms::{Happening, Id};
use crate::machine::{Machine, Outcome, Role, Until};
use crate::runtime::{Error, ErrorKind, Result};
use crate::syntax::is_name;

/// The classes of `⎕NL`.
pub const PROPERTY: i64 = 2;
pub const METHOD: i64 = 3;
pub const EVENT: i64 = 8;

const ALL: &[Class] = &Class::ALL;
const SEEN: &[Class] = &[Form, Label, Edit, Button, Check, Radio, List, Grid, Chart];
const ACTIVE: &[Class] = &[Edit, Button, Check, Radio, List, Grid];

/// Each with whether it takes an argument.
const METHODS: &[(&str, bool, &[Class])] = &[
    ("Click", false, &[Button, Check, Radio]),
    ("Close", false, ALL),
    ("Create", true, ALL),
    ("Delete", false, ALL),
    ("Focus", false, ACTIVE),
    ("Hide", false, SEEN),
    ("New", true, ALL),
    ("Open", false, ALL),
    ("Send", true, ALL),
    ("Set", true, ALL),
    ("Show", false, SEEN),
    ("Trigger", true, ALL),
    ("Wait", false, &[Form]),
];

const EVENTS: &[(Happening, &[Class])] = &[
    (Happening::Change, &[Edit, Grid]),
    (Happening::Click, &[Button, Check, Radio, List, Grid]),
    (Happening::Close, ALL),
    (Happening::DblClick, &[List, Grid]),
    (Happening::Destroy, ALL),
    (Happening::Focus, ACTIVE),
    (Happening::Limit, &[Edit]),
    (Happening::Open, ALL),
    (Happening::Send, ALL),
    (Happening::Timer, &[Timer]),
    (Happening::UnFocus, ACTIVE),
];

#[derive(Clone, Copy)]
pub enum Member {
    Property(&'static str),
    Method { name: &'static str, takes_argument: bool },
    Event(Happening),
}

fn all(class: Class) -> impl Iterator<Item = (String, i64, Member)> {
    let properties = PROPERTIES
        .iter()
        .filter(move |it| it.1.contains(&class))
        .map(|it| (it.0.into(), PROPERTY, Member::Property(it.0)));
    let methods = METHODS.iter().filter(move |it| it.2.contains(&class));
    let methods = methods
        .map(|&(name, takes_argument, _)| (name.into(), METHOD, Member::Method { name, takes_argument }));
    let events = EVENTS
        .iter()
        .filter(move |it| it.1.contains(&class))
        .map(|it| (it.0.name(), EVENT, Member::Event(it.0)));
    properties.chain(methods).chain(events)
}

pub fn names(class: Class, kind: i64) -> Vec<String> {
    all(class).filter(|member| member.1 == kind).map(|member| member.0).collect()
}

/// Case does not count.
pub fn member(class: Class, name: &str) -> Result<Member> {
    all(class).find(|member| member.0.eq_ignore_ascii_case(name.trim())).map(|member| member.2).ok_or_else(
        || {
            let own = names(
                class,
                if name.starts_with("on") {
                    EVENT
                } else if name.starts_with(char::is_uppercase) {
                    METHOD
                } else {
                    PROPERTY
                },
            );
            Error::domain(format!("a {} has no {}; it has {}", class.name(), excerpt(name), own.join(" ")))
        },
    )
}

fn class_named(name: &Value) -> Result<Class> {
    let name = line_text(name, "the name of a class")?;
    let is_form =
        ["Window", "Dialog", "Document"].iter().any(|other| other.eq_ignore_ascii_case(name.trim()));
    Class::ALL
        .into_iter()
        .find(|class| class.name().eq_ignore_ascii_case(name.trim()))
        .or(is_form.then_some(Form))
        .ok_or_else(|| {
            Error::new(
                ErrorKind::Nonce,
                format!(
                    "{} is not a class here; they are {}",
                    excerpt(&name),
                    Class::ALL.map(Class::name).join(" ")
                ),
            )
        })
}

/// A name, and the one item after it or a vector of the several.
pub fn head_and_rest(argument: &Value) -> Result<(Value, Option<Value>)> {
    Ok(match argument.len() {
        _ if argument.depth() <= 1 => (argument.clone(), None),
        0 | 1 => (argument.first(), None),
        2 => (argument.item(0), Some(argument.item(1))),
        _ => (argument.item(0), Some(Value::vector(argument.items().skip(1).collect::<Vec<_>>())?)),
    })
}

/// Makes an object from its class and any settings. Any other of its name is replaced, or else is an error.
pub fn create(
    machine: &mut Machine,
    parent: Option<Id>,
    name: Option<&str>,
    argument: &Value,
    replaces: bool,
) -> Result<Id> {
    if let Some(name) = name.filter(|name| !is_name(name)) {
        return Err(Error::domain(format!("{} cannot name an object", excerpt(name))));
    }
    let (class, settings) = head_and_rest(argument)?;
    let (class, old) = (class_named(&class)?, name.and_then(|name| machine.state.forms.child(parent, name)));
    if old.is_some() && !replaces {
        return Err(Error::domain("that object exists already; New replaces one"));
    }
    let id = desktop(machine).create(parent, name, class)?;
    settings
        .map_or(Ok(()), |settings| set_all(machine, id, &settings))
        .inspect_err(|_| desktop(machine).delete(id))?;
    old.into_iter().for_each(|old| desktop(machine).delete(old));
    desktop(machine).post_with(id, Happening::Open, Value::zilde());
    Ok(id)
}

/// One property with its value, or a vector of those.
fn set_all(machine: &mut Machine, id: Id, settings: &Value) -> Result<()> {
    let each: Vec<Value> =
        if settings.first().depth() > 1 { settings.items().collect() } else { vec![settings.clone()] };
    for setting in each {
        let (name, Some(value)) = head_and_rest(&setting)? else {
            return Err(Error::domain(format!(
                "a setting is a property's name and its value, not {}",
                setting.describe()
            )));
        };
        set(machine, id, &line_text(&name, "the name of a property")?, &value)?;
    }
    Ok(())
}

pub fn set(machine: &mut Machine, id: Id, name: &str, value: &Value) -> Result<()> {
    match member(machine.state.forms.get(id)?.class, name)? {
        Member::Property(name) => properties::set(machine, id, name, value),
        Member::Method { name, .. } => Err(Error::domain(format!("{name} is a method, so it cannot be set"))),
        Member::Event(happening) => {
            let callback = properties::text(&line_text(value, "a callback")?.as_str().into(), "a callback")?;
            let callbacks = &mut desktop(machine).get_mut(id)?.callbacks;
            callbacks.remove(&happening);
            callbacks.extend((!callback.trim().is_empty()).then_some((happening, callback)));
            Ok(())
        }
    }
}

/// Reads a property, or with an argument sets it. Or calls a method.
pub fn apply(machine: &mut Machine, id: Id, name: &str, argument: Option<&Value>) -> Result<Outcome> {
    let object = machine.state.forms.get(id)?;
    match (member(object.class, name)?, argument) {
        (Member::Method { name, takes_argument: false }, Some(_)) => {
            Err(Error::valence(format!("{name} takes no argument")))
        }
        (Member::Method { name, .. }, _) => call(machine, id, name, argument),
        (_, Some(value)) => set(machine, id, name, value).map(|()| Outcome::Nothing),
        (Member::Property(name), None) => properties::get(machine, id, name).map(Outcome::from),
        (Member::Event(happening), None) => {
            text_vector(object.callbacks.get(&happening).map_or("", String::as_str)).map(Outcome::from)
        }
    }
}

fn call(machine: &mut Machine, id: Id, name: &str, argument: Option<&Value>) -> Result<Outcome> {
    let needed = || argument.ok_or_else(|| Error::valence(format!("{name} needs an argument")));
    let forms = desktop(machine);
    match name {
        "Click" => forms.press(id),
        "Close" | "Open" => forms.set_open(id, name == "Open"),
        "Delete" => forms.delete(id),
        "Focus" => forms.set_focus(id),
        "Hide" => forms.get_mut(id)?.is_visible = false,
        "Show" | "Wait" => {
            forms.get_mut(id)?.is_visible = true;
            forms.set_open(id, true);
            forms.raise(id);
        }
        "Send" if forms.post_with(id, Happening::Send, argument.cloned().unwrap_or_else(Value::zilde)) => {}
        "Send" => return Err(Error::domain("too many events are waiting; ⎕WE runs their callbacks")),
        "Set" => set_all(machine, id, needed()?)?,
        "Trigger" => {
            let (event, argument) = head_and_rest(needed()?)?;
            let Member::Event(happening) =
                member(forms.get(id)?.class, &line_text(&event, "the name of an event")?)?
            else {
                return Err(Error::domain("Trigger takes the name of an event, such as onClick"));
            };
            let Some(event) = forms.occurrence(id, happening, argument.unwrap_or_else(Value::zilde)) else {
                return Ok(Outcome::Nothing);
            };
            return Ok(Outcome::Execute(forms.current.insert(event).callback.clone(), Role::Execute));
        }
        _ => {
            let (parent, own) = forms.get(id).map(|object| (object.parent, object.name.clone()))?;
            create(machine, parent, Some(&own), needed()?, name == "New")?;
        }
    }
    Ok(if name == "Wait" { wait_for(Until::Closed(id)) } else { Outcome::Nothing })
}
