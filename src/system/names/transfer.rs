//! Objects to and from their transfer forms, and groups.

use super::arguments::symbol;
use super::definitions::is_protected;
use super::line_text;
use crate::array::Value;
use crate::machine::{Binding, Function, Machine, Outcome, SystemName, Use};
use crate::runtime::{Effect, Error, Result};
use crate::syntax::Symbol;
use crate::workspace::literal::Speller;
use crate::workspace::transfer::form;

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕TF",
        "Transfer form",
        "The text that stands for the object named R, or, if R is such a text, the name of the object, which it defines. L is 2 for the extended form, or 1 for the older one, which has no nested arrays. The result is empty if neither can be done.",
        &[("M←2 2⍴⍳4\n2 ⎕TF 'M'\n1 ⎕TF 'M'", "M←2 2⍴1 2 3 4\nNM 2 2 2 1 2 3 4"), ("2 ⎕TF 'V←''AB'''\nV", "V\nAB")],
        Use::Dyadic(transfer_form),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRP",
        "Group members",
        "The names in the group named R, as a matrix. It is empty for any other name.",
        &[(")GROUP PAIR A BB\n⎕GRP 'PAIR'", "A\nBB")],
        Use::Monadic(|machine, name| {
            let members = match symbol(line_text(name, "the argument of ⎕GRP")?.trim()).map(|name| machine.lookup(name)) {
                Some(Binding::Group(members)) => &members[..],
                _ => &[],
            };
            Value::from_rows(members).map(Outcome::from)
        }),
    ),
];

fn transfer_form(machine: &mut Machine, kind: &Value, text: &Value) -> Result<Outcome> {
    let is_extended = match kind.to_integer("the left argument of ⎕TF")? {
        kind @ (1 | 2) => kind == 2,
        _ => return Err(Error::domain("the left argument of ⎕TF must be 1 or 2")),
    };
    let text = line_text(text, "the right argument of ⎕TF")?;
    let result = if let Some(name) = symbol(text.trim()) {
        let (binding, name) = (meaning(machine, name)?, name.text());
        if is_extended {
            form::extended(&name, &binding, Speller::readable())?
        } else {
            form::migration(&name, &binding)?
        }
    } else {
        match if is_extended { form::read_extended(&text, "") } else { form::read_migration(&text) } {
            Ok((name, binding)) => establish(machine, name, binding).then(|| name.to_string()),
            Err(error) if error.kind().is_resource() => return Err(error),
            Err(_) => None,
        }
    };
    Ok(Value::from(result.unwrap_or_default().as_str()).into())
}

/// What a name means, with a system variable as its value.
fn meaning(machine: &mut Machine, name: Symbol) -> Result<Binding> {
    Ok(match *machine.lookup(name) {
        Binding::Function(Function::System(entry)) => match entry.usage {
            Use::Reading(read) => {
                Binding::Array(machine.permit(entry.effect, entry.name).and_then(|()| read(machine))?)
            }
            _ => machine.setting(name).map_or(Binding::Undefined, Binding::Array),
        },
        ref binding => binding.clone(),
    })
}

fn establish(machine: &mut Machine, name: Symbol, new: Binding) -> bool {
    let is_free = match machine.lookup(name) {
        Binding::Function(Function::System(entry)) if name.is_system() => entry.setting().is_some(),
        Binding::Label(_) | Binding::Group(_) => false,
        _ if let Some(class) = new.blueprint() => return machine.define_class((**class).clone()).is_ok(),
        old => !name.is_system() && !is_protected(machine, old),
    };
    if is_free {
        machine.rebind(name, new);
    }
    is_free
}
