//! Named objects packed into one value: CP-6's packages, and APLX's overlays.

use super::arguments::words;
use super::definitions::locked;
use crate::array::Value;
use crate::machine::{Binding, Machine, Outcome, SystemName, Use};
use crate::runtime::{Effect, Error, Result};
use crate::syntax::{Symbol, is_name};
use crate::workspace::package::{self, Members};

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕PACK",
        "Pack",
        "A package of the names in R with their meanings, or of the one name L with the value R. It looks like an empty vector, and can be assigned, passed and saved.",
        &[("A←1 2 ⋄ P←⎕PACK 'A' ⋄ A←0\n'A' ⎕PVAL P", "1 2")],
        Use::Ambivalent(|machine, name, right| match name {
            Some(name) => pack(machine, &[(only_name(name)?, Binding::Array(right.clone()))]),
            None => pack(machine, &visible(machine, right)?),
        }),
    ),
    SystemName::new(
        "⎕PNAMES",
        "Package names",
        "A matrix of the names in the package R, or an empty vector if R is no package.",
        &[("⎕PNAMES ⎕PACK 'ONE TWO'", "ONE\nTWO")],
        Use::Monadic(|machine, package| match package.package_bytes() {
            Some(_) => name_matrix(&chosen(machine, None, package)?),
            None => Ok(Value::from("").into()),
        }),
    ),
    SystemName::new(
        "⎕PNC",
        "Package name class",
        "For each name in the package R, or else in L: ¯1 if it has no meaning there, 0 if it is absent, 2 for a variable, 3 for a function, and 4 for an operator or no name.",
        &[("A←1\n'A B C' ⎕PNC ⎕PACK 'A B'", "2 ¯1 0")],
        Use::Ambivalent(classes),
    ),
    SystemName::new(
        "⎕PVAL",
        "Package value",
        "The value of the variable named L in the package R.",
        &[("'N' ⎕PVAL 'N' ⎕PACK 42", "42")],
        Use::Dyadic(|machine, name, package| {
            let symbol = only_name(name)?;
            let value = chosen(machine, Some(name), package)?.pop().and_then(|(_, binding)| binding.array().cloned());
            value.map(Outcome::from).ok_or_else(|| Error::domain(format!("{symbol} is not a variable in the package")))
        }),
    ),
    SystemName::new(
        "⎕PINS",
        "Package insert",
        "A package with the names of both L and R. Where both have a name, R's meaning is kept.",
        &[("'A' ⎕PVAL ('A' ⎕PACK 1) ⎕PINS 'A' ⎕PACK 2", "2")],
        Use::Dyadic(|machine, old, new| {
            let mut members = chosen(machine, None, old)?;
            members.extend(chosen(machine, None, new)?);
            pack(machine, &members)
        }),
    ),
    SystemName::new(
        "⎕PSEL",
        "Package select",
        "The package R with only the names in L.",
        &[("⎕PNAMES 'B' ⎕PSEL ⎕PACK 'A B'", "B")],
        Use::Dyadic(|machine, names, package| pack(machine, &chosen(machine, Some(names), package)?)),
    ),
    SystemName::new(
        "⎕PEX",
        "Package expunge",
        "The package R without the names in L.",
        &[("⎕PNAMES 'B' ⎕PEX ⎕PACK 'A B'", "A")],
        Use::Dyadic(|machine, names, package| {
            let unwanted = name_set(names)?;
            pack(machine, &package::unpack(machine, package, |name| !unwanted.contains(name))?)
        }),
    ),
    SystemName::new(
        "⎕PLOCK",
        "Package lock",
        "The package R with its functions locked, or only those named in L.",
        &[("N←⎕FX 'F' '10'\n⎕PDEF ⎕PLOCK ⎕PACK 'F'\n⍴⎕CR 'F'", "0 0")],
        Use::Ambivalent(lock),
    ),
    SystemName::new(
        "⎕PDEF",
        "Package define",
        "Gives each name in the package R, or only those in L, the meaning that it has there.",
        &[("⎕PDEF 'N' ⎕PACK 42\nN", "42")],
        Use::Ambivalent(|machine, names, package| {
            let members = chosen(machine, names, package)?;
            define(machine, &members).map(|()| Outcome::Nothing)
        }),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕PPDEF",
        "Protected package define",
        "⎕PDEF of the names that are not in use. It gives a matrix of the others.",
        &[("N←1\n⎕PPDEF 'N' ⎕PACK 42\nN", "N\n1")],
        Use::Ambivalent(|machine, names, package| {
            let members = chosen(machine, names, package)?.into_iter();
            let (kept, new): (Members, Members) = members.partition(|(name, _)| machine.lookup(*name).is_defined());
            define(machine, &new).and_then(|()| name_matrix(&kept))
        }),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕OV",
        "Overlay",
        "With 0 for L, a package of the names in R. With 2 it defines what the package R holds, with 1 it also locks the functions, and with 3 it does neither. Those give a matrix of the names.",
        &[("A←7 ⋄ V←0 ⎕OV 'A' ⋄ A←0\n2 ⎕OV V\nA", "A\n7")],
        Use::Dyadic(overlay),
    )
    .with_effect(Effect::Workspace),
];

fn pack(machine: &Machine, members: &[(Symbol, Binding)]) -> Result<Outcome> {
    package::pack(machine, members).map(Outcome::from)
}

fn name_matrix(members: &[(Symbol, Binding)]) -> Result<Outcome> {
    Value::from_rows(&members.iter().map(|(name, _)| name.text()).collect::<Vec<_>>()).map(Outcome::from)
}

fn name_set(names: &Value) -> Result<foldhash::HashSet<String>> {
    Ok(words(names, "a list of names")?.into_iter().collect())
}

fn only_name(name: &Value) -> Result<Symbol> {
    match &words(name, "the left argument")?[..] {
        [name] if is_name(name) => Ok(Symbol::new(name)),
        _ => Err(Error::domain("the left argument must be one name")),
    }
}

/// The names in a list, with what they mean here. A word that is no name is passed over.
fn visible(machine: &Machine, names: &Value) -> Result<Members> {
    let member = |name: Symbol| match machine.lookup(name) {
        Binding::Label(line) => (name, Binding::Array(Value::Int(*line))),
        Binding::Group(_) => (name, Binding::Undefined),
        binding => (name, binding.unshared()),
    };
    let words = words(names, "a list of names")?;
    Ok(words.iter().filter(|word| is_name(word)).map(|word| member(Symbol::new(word))).collect())
}

/// The members that a list names, all of which must be there, or else every member.
fn chosen(machine: &Machine, names: Option<&Value>, package: &Value) -> Result<Members> {
    let mut wanted = names.map(name_set).transpose()?;
    let members =
        package::unpack(machine, package, |name| wanted.as_mut().is_none_or(|wanted| wanted.remove(name)))?;
    match wanted.iter().flatten().min() {
        Some(absent) => Err(Error::domain(format!("the package has no '{absent}'"))),
        None => Ok(members),
    }
}

fn classes(machine: &mut Machine, names: Option<&Value>, package: &Value) -> Result<Outcome> {
    let members = chosen(machine, None, package)?;
    let class = |binding: &Binding| if binding.is_defined() { binding.name_class() } else { -1 };
    let Some(names) = names else {
        return Ok(Value::integers(members.iter().map(|(_, binding)| class(binding))).into());
    };
    let members: foldhash::HashMap<Symbol, Binding> = members.into_iter().collect();
    let of = |word: &String| if is_name(word) { members.get(&Symbol::new(word)).map_or(0, class) } else { 4 };
    Ok(Value::integers(words(names, "the left argument of ⎕PNC")?.iter().map(of)).into())
}

fn lock(machine: &mut Machine, names: Option<&Value>, package: &Value) -> Result<Outcome> {
    let mut members = chosen(machine, None, package)?;
    for (name, binding) in chosen(machine, names, package)? {
        match locked(machine.dialect(), &binding) {
            Some(binding) => members.push((name, binding)),
            None if names.is_some() => {
                return Err(Error::domain(format!("{name} is not a defined function in the package")));
            }
            None => {}
        }
    }
    pack(machine, &members)
}

/// All of them or none.
fn define(machine: &mut Machine, members: &[(Symbol, Binding)]) -> Result<()> {
    for (name, _) in members {
        let old = machine.lookup(*name);
        let is_running =
            old.function().and_then(|it| it.definition()).is_some_and(|it| machine.is_on_stack(it));
        if is_running || matches!(old, Binding::Label(_)) {
            return Err(Error::domain(format!("{name} is in use on the stack")));
        }
    }
    if let Some((class, parent)) = machine.drop_orphans(&mut members.to_vec()).first() {
        return Err(Error::domain(format!("there is no class {parent} for {class} to inherit from")));
    }
    let (classes, others): (Vec<_>, Vec<_>) =
        members.iter().cloned().partition(|(_, it)| it.blueprint().is_some());
    classes.into_iter().for_each(|(name, class)| machine.set_global(name, class));
    machine.register_classes();
    others.into_iter().for_each(|(name, binding)| machine.rebind(name, binding));
    Ok(())
}

fn overlay(machine: &mut Machine, action: &Value, right: &Value) -> Result<Outcome> {
    let action = action.to_integer("the left argument of ⎕OV")?;
    let mut members = match action {
        0 => visible(machine, right)?,
        1..=3 => chosen(machine, None, right)?,
        _ => return Err(Error::domain("the left argument of ⎕OV must be 0, 1, 2 or 3")),
    };
    members.retain(|(_, binding)| binding.is_defined());
    for (_, binding) in members.iter_mut().filter(|_| action == 1) {
        *binding = locked(machine.dialect(), binding).unwrap_or_else(|| binding.clone());
    }
    match action {
        0 => pack(machine, &members),
        3 => name_matrix(&members),
        _ => define(machine, &members).and_then(|()| name_matrix(&members)),
    }
}
