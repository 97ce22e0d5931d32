//! Which names there are, and erasing them.

use super::arguments::{name_list, symbol, words};
use super::definitions::is_protected;
use super::line_text;
use crate::array::{Value, item_count};
use crate::machine::{Binding, Machine, Outcome, SystemMethod, SystemName, Use};
use crate::runtime::{Effect, Error, Result, interrupt, memory};

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕NC",
        "Name class",
        "For each name in R: 0 if it is unused, 1 for a label, 2 for a variable, 3 for a function, 4 for an operator, 5 for a group, 9 for a class, and ¯1 if it is no name.",
        &[("V←1 ⋄ F←+/\n⎕NC 'V' 'F' 'NONE' '3D'", "2 3 0 ¯1")],
        Use::Monadic(classes),
    ),
    SystemName::new(
        "⎕NL",
        "Name list",
        "A matrix of the names whose classes are in R, in order. L keeps only those with its first letters. A negative class gives a vector of vectors. X.⎕NL R lists the public members of X: 2 for properties, 3 and 4 for methods, 8 for events and 10 for constructors.",
        &[("PEAR←PLUM←FIG←0\n'P' ⎕NL 2", "PEAR\nPLUM")],
        Use::Ambivalent(list),
    )
    .with_method(SystemMethod::Monadic(|machine, this, classes| super::methods::listed(machine, this, classes, false))),
    SystemName::new(
        "⎕EX",
        "Expunge",
        "Erases each name or Class.Member in R, and gives 1 where the name is now free.",
        &[("V←1\n⎕EX 'V'\n⎕NC 'V'", "1\n0")],
        Use::Monadic(expunge),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕NCG",
        "Global name class",
        "⎕NC of the global meanings, whatever hides them.",
        &[("V←1 ⋄ N←⎕FX 'F;V' '(⎕NC ''V''),⎕NCG ''V'''\nF", "0 2")],
        Use::Monadic(|machine, names| machine.with_globals(|machine| classes(machine, names))),
    ),
    SystemName::new(
        "⎕EXG",
        "Expunge globals",
        "⎕EX of the global meanings, whatever hides them.",
        &[("V←1 ⋄ N←⎕FX 'F;V' '⎕EXG ''V'''\nF\n⎕NC 'V'", "1\n0")],
        Use::Monadic(|machine, names| machine.with_globals(|machine| expunge(machine, names))),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕IDLOC",
        "Identifier location",
        "A row for each name in R, with its class at each level of ⎕LC and then globally. It is ¯1 where the name is not local.",
        &[("A←1 ⋄ N←⎕FX 'F;B' '⎕IDLOC ''A B'''\nF", "¯1 2\n 0 0")],
        Use::Monadic(locations),
    ),
    SystemName::new(
        "⎕RM",
        "Room",
        "The bytes that each name in R takes: its array, or the text of its function.",
        &[("V←1000⍴0.5\n8000≤⎕RM 'V NONE'", "1 0")],
        Use::Monadic(room),
    ),
    SystemName::new(
        "⎕RMG",
        "Global room",
        "⎕RM of the global meanings, whatever hides them.",
        &[("V←⍳9 ⋄ N←⎕FX 'F;V' '×(⎕RM ''V''),⎕RMG ''V'''\nF", "0 1")],
        Use::Monadic(|machine, names| machine.with_globals(|machine| room(machine, names))),
    ),
];

fn room(machine: &mut Machine, names: &Value) -> Result<Outcome> {
    let bytes = |word: &String| match symbol(word).map_or(&Binding::Undefined, |name| machine.lookup(name)) {
        Binding::Array(array) => array.total_bytes(),
        Binding::Function(function) => function.definition().map_or(0, |it| it.program().text().len()),
        Binding::Class(class) => class.lines().iter().map(String::len).sum(),
        Binding::Group(members) => members.iter().map(String::len).sum(),
        Binding::Shared(shared) => shared.partner().latest().map_or(0, |array| array.total_bytes()),
        Binding::Undefined | Binding::Label(_) => 0,
    };
    Ok(Value::integers(words(names, "a list of names")?.iter().map(|word| bytes(word) as i64)).into())
}

fn locations(machine: &mut Machine, names: &Value) -> Result<Outcome> {
    let words = words(names, "the argument of ⎕IDLOC")?;
    let levels: Vec<usize> = super::stack::counted_levels(machine).map(|(index, _)| index).collect();
    let shape = [words.len(), levels.len() + 1];
    let mut classes = memory::vec(item_count(&shape)?)?;
    let (state, class_of) = (&machine.state, |binding: &Binding| binding.name_class().min(4));
    for word in &words {
        interrupt::poll()?;
        let name = symbol(word).filter(|name| name.is_ordinary());
        // Each call's local is what the next one in hides, or else what is in the slot.
        let (mut shadows, mut slot) = (&state.names.shadows[..], name.map(|name| state.names.get(name)));
        for &index in &levels {
            let frame = &state.frames[index];
            let own = name.filter(|&name| {
                frame.is_call() && state.holder(Some(index as u32), name) == Some(index as u32)
            });
            let mut class = own.map_or(-1, |name| class_of(state.lookup(Some(index as u32), name)));
            if frame.is_call() {
                let (outer, hidden) = shadows.split_at((frame.shadows as usize).min(shadows.len()));
                if let Some((_, covered)) = hidden.iter().find(|(local, _)| Some(*local) == name) {
                    class = slot.replace(covered).map_or(class, class_of);
                }
                shadows = outer;
            }
            classes.push(class);
        }
        classes.push(slot.map_or(4, class_of));
    }
    Value::new(&shape, classes).map(Outcome::from)
}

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
        if word.contains('.') {
            return machine.erase_member(word).into();
        }
        let name = symbol(word).filter(|name| name.is_ordinary());
        let name = name.filter(|&name| {
            let scope = machine.state.scope();
            (machine.state.bare_member(scope, name).is_none() || machine.state.holder(scope, name).is_some())
                && !matches!(machine.lookup(name), Binding::Label(_) | Binding::Group(_))
                && !is_protected(machine, machine.lookup(name))
        });
        // A preview will put the name back, and could not renew the offer.
        if let Some(shared) = name.and_then(|name| machine.lookup(name).shared())
            && machine.allowed == Effect::Outside
        {
            shared.partner().retract();
        }
        name.inspect(|&name| machine.rebind(name, Binding::Undefined)).is_some().into()
    };
    Value::new(&shape, words.iter().map(&mut erase).collect::<Vec<Value>>()).map(Outcome::from)
}
