//! Which names there are, and erasing them.

use super::arguments::{name_list, symbol};
use super::definitions::is_protected;
use super::line_text;
use crate::array::Value;
use crate::machine::{Binding, Machine, Outcome, SystemName, Use};
use crate::runtime::{Effect, Error, Result};

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕NC",
        "Name class",
        "For each name in R: 0 if it is unused, 1 for a label, 2 for a variable, 3 for a function, 4 for an operator, 5 for a group, and ¯1 if it is no name.",
        &[("V←1 ⋄ F←+/\n⎕NC 'V' 'F' 'NONE' '3D'", "2 3 0 ¯1")],
        Use::Monadic(classes),
    ),
    SystemName::new(
        "⎕NL",
        "Name list",
        "A matrix of the names whose classes are in R, in order. L keeps only those with its first letters. A negative class gives a vector of vectors.",
        &[("PEAR←PLUM←FIG←0\n'P' ⎕NL 2", "PEAR\nPLUM")],
        Use::Ambivalent(list),
    ),
    SystemName::new(
        "⎕EX",
        "Expunge",
        "Erases each name in R, and gives 1 where the name is now free.",
        &[("V←1\n⎕EX 'V'\n⎕NC 'V'", "1\n0")],
        Use::Monadic(expunge),
    )
    .with_effect(Effect::Workspace),
];

fn classes(machine: &mut Machine, names: &Value) -> Result<Outcome> {
    let (words, shape) = name_list(names, "the argument of ⎕NC")?;
    let invalid = if machine.settings().compatibility & 2 == 0 {
        machine.dialect().language.definitions.invalid_name_class
    } else {
        4
    };
    let class = |word: &String| match symbol(word)
        .map(|name| (name.is_system(), machine.lookup(name).name_class()))
    {
        None | Some((true, 0)) => invalid,
        Some((true, _)) if invalid > 0 => invalid,
        Some((_, 5)) => machine.dialect().commands.names.group_class,
        Some((_, class)) => class,
    };
    Value::new(&shape, words.iter().map(class).collect::<Vec<i64>>()).map(Outcome::from)
}

fn list(machine: &mut Machine, initials: Option<&Value>, classes: &Value) -> Result<Outcome> {
    if classes.rank() > 1 {
        return Err(Error::rank(format!("⎕NL takes a list of classes, not {}", classes.describe())));
    }
    let classes = classes.to_integers("the right argument of ⎕NL")?;
    if let Some(unknown) = classes.iter().find(|class| !matches!(class.unsigned_abs(), 1..=5 | 9)) {
        return Err(Error::domain(format!(
            "there is no class of names numbered {}",
            Value::Int(*unknown).describe()
        )));
    }
    let initials = initials.map(|initials| line_text(initials, "the left argument of ⎕NL")).transpose()?;
    let names = machine.visible_names(machine.state.scope()).into_iter();
    let names = names.filter(|&name| {
        name.is_ordinary() && classes.iter().any(|class| class.abs() == machine.lookup(name).name_class())
    });
    let is_wanted = |name: &String| {
        initials.as_ref().is_none_or(|initials| name.starts_with(|first| initials.contains(first)))
    };
    let mut names: Vec<String> = names.map(|name| name.to_string()).filter(is_wanted).collect();
    names.sort_unstable();
    if classes.iter().all(|&class| class > 0) {
        return Value::from_rows(&names).map(Outcome::from);
    }
    let names: Vec<Value> = names.iter().map(|name| name.as_str().into()).collect();
    Value::like(&Value::from("").enclose()?, &[names.len()], names).map(Outcome::from)
}

fn expunge(machine: &mut Machine, names: &Value) -> Result<Outcome> {
    let (words, shape) = name_list(names, "the argument of ⎕EX")?;
    let mut erase = |word: &String| {
        let name = symbol(word).filter(|name| name.is_ordinary());
        let name = name.filter(|&name| {
            !matches!(machine.lookup(name), Binding::Label(_) | Binding::Group(_))
                && !is_protected(machine, machine.lookup(name))
        });
        name.inspect(|&name| machine.rebind(name, Binding::Undefined)).is_some().into()
    };
    Value::new(&shape, words.iter().map(&mut erase).collect::<Vec<Value>>()).map(Outcome::from)
}
