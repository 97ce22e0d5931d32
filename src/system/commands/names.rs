//! Listing, grouping and erasing global names.

use std::collections::HashSet;

use super::shelf::Attempt;
use super::{Command, Desk, Reply, Sequel, failure, incorrect, words};
use crate::dialect::commands::Ranges;
use crate::machine::{Binding, Function};
use crate::runtime::{Effect, ErrorKind};
use crate::syntax::{Symbol, is_name};
use crate::system::rows;
use crate::workspace::Objects;

/// Names are listed in columns whose width is a multiple of this.
const COLUMN: usize = 8;

pub const COMMANDS: &[Command] = &[
    Command::new(
        &[")VARS"],
        "[FROM [TO]]",
        "Lists the global variables.",
        &[("B←A←1\n)VARS", "A       B")],
        |desk, range| list(desk, range, &[2]),
    ),
    Command::new(
        &[")FNS"],
        "[FROM [TO]]",
        "Lists the functions.",
        &[("SUM←+/\n)FNS", "SUM")],
        |desk, range| list(desk, range, &[3]),
    ),
    Command::new(
        &[")OPS"],
        "[FROM [TO]]",
        "Lists the operators.",
        &[("TWICE←{⍺⍺ ⍺⍺ ⍵}\n)OPS", "TWICE")],
        |desk, range| list(desk, range, &[4]),
    ),
    Command::new(
        &[")CLASSES"],
        "[FROM [TO]]",
        "Lists the classes.",
        &[("N←'Pot' ⎕IC ''\n)CLASSES", "Pot")],
        |desk, range| list(desk, range, &[9]),
    ),
    Command::new(
        &[")REPARENT"],
        "CLASS PARENT",
        "Makes a class inherit from another.",
        &[("N←'Pot' ⎕IC '' ⋄ N←'Jug' ⎕IC ''\n)REPARENT Jug Pot\nJug.⎕BASE", "{Pot}")],
        |desk, arguments| {
            let [class, parent] = &words(arguments)[..] else { return Err(incorrect("name a class and its new parent")) };
            crate::system::reparent(&mut desk.machine, &class.as_str().into(), &parent.as_str().into())?;
            desk.is_unsaved = true;
            Ok(Sequel::Nothing)
        },
    )
    .with_effect(Effect::Workspace),
    Command::new(
        &[")NMS"],
        "[FROM [TO]]",
        "Lists every global name with its class.",
        &[("A←1 ⋄ F←-\n)NMS", "A.2     F.3")],
        |desk, range| list(desk, range, &[2, 3, 4, 5, 9]),
    ),
    Command::new(
        &[")ERASE"],
        "NAMES",
        "Erases global names, or a Class.Member. A group stands for its members too, and (V) for the names in the variable V.",
        &[("A←1\n)ERASE A B", "NOT ERASED: B")],
        erase,
    )
    .with_effect(Effect::Workspace),
    Command::new(
        &[")GROUP"],
        "GROUP [NAMES]",
        "Gathers names, to be copied or erased together. Its own name among them stands for its members so far, and no names disperse it.",
        &[(")GROUP G A\n)GROUP G G B\n)GRP G", "A       B")],
        group,
    )
    .with_effect(Effect::Workspace),
    Command::new(&[")GRP"], "GROUP", "Lists the members of a group.", &[(")GROUP G B A\n)GRP G", "B       A")], list_members),
    Command::new(&[")GRPS"], "[FROM [TO]]", "Lists the groups.", &[(")GROUP G A\n)GRPS", "G")], |desk, range| list(desk, range, &[5])),
];

pub fn members(binding: &Binding) -> Option<&[String]> {
    if let Binding::Group(members) = binding { Some(members) } else { None }
}

/// The names that the list after a command stands for.
pub struct Selection {
    /// Named outright or by a variable.
    listed: Vec<String>,
    /// Reached through groups. Nothing is said of those that are missing.
    members: Vec<String>,
}

impl Selection {
    /// With `is_deep`, the groups in a group stand for their members too.
    pub fn of<'a>(
        words: &[String],
        is_deep: bool,
        find: impl Fn(&str) -> Option<&'a Binding>,
    ) -> Attempt<Selection> {
        let mut listed = Vec::new();
        for word in words {
            let Some(name) = word.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) else {
                listed.push(Symbol::new(word).to_string());
                continue;
            };
            match find(name).map(|binding| rows(binding.array()?, name).ok()) {
                Some(Some(rows)) => {
                    listed.extend(rows.iter().flat_map(|row| row.split_whitespace()).map(String::from))
                }
                Some(None) => return Err(incorrect(format!("{name} is not a variable that holds names"))),
                None => listed.push(name.into()),
            }
        }
        let mut seen = HashSet::new();
        listed.retain(|name| seen.insert(name.clone()));
        let (mut groups, mut all_members) = (listed.clone(), Vec::new());
        while let Some(group) = groups.pop() {
            let new = find(&group)
                .and_then(members)
                .into_iter()
                .flatten()
                .filter(|&name| seen.insert(name.clone()));
            let new: Vec<String> = new.cloned().collect();
            groups.extend(new.iter().filter(|_| is_deep).cloned());
            all_members.extend(new);
        }
        Ok(Selection { listed, members: all_members })
    }

    pub fn all(&self) -> impl Iterator<Item = &String> {
        self.listed.iter().chain(&self.members)
    }

    /// The objects that are selected, and the listed names that none of them has.
    pub fn apply(mut self, mut objects: Objects) -> (Objects, Vec<String>) {
        let wanted: HashSet<&str> = self.all().map(String::as_str).collect();
        objects.bindings.retain(|(name, _)| wanted.contains(&*name.text()));
        objects.faults.retain(|(name, _)| wanted.contains(name.as_str()) || !is_name(name));
        let faulty = objects.faults.iter().map(|(name, _)| name.clone());
        let found: HashSet<String> =
            objects.bindings.iter().map(|(name, _)| name.to_string()).chain(faulty).collect();
        self.listed.retain(|name| !found.contains(name));
        (objects, self.listed)
    }
}

/// A pattern is the start of a name, or two of them with a hyphen between. Either of those may be left out.
pub fn fits_pattern(pattern: &str, name: &str) -> bool {
    let (from, to) = pattern.split_once('-').unwrap_or((pattern, pattern));
    name >= from && (name <= to || name.starts_with(to))
}

fn list(desk: &mut Desk, range: &str, classes: &[i64]) -> Reply {
    let rules = &desk.machine.dialect().commands.names;
    let key = |name: &str| if rules.underscore_is_first { name.replace('_', " ") } else { name.into() };
    let bounds: Vec<String> = words(range).iter().map(|word| key(word)).collect();
    let are_patterns = rules.ranges == Ranges::Patterns || range.contains('-');
    if bounds.len() > 2 && !are_patterns {
        return Err(incorrect("give at most a first and a last name"));
    }
    let is_within = |name: &String| match &bounds[..] {
        [] => true,
        _ if are_patterns => bounds.iter().any(|pattern| fits_pattern(pattern, name)),
        [from, to] => {
            name >= from
                && (name <= to || rules.ranges == Ranges::ThroughPrefix && name.starts_with(to.as_str()))
        }
        [from, ..] => name >= from,
    };
    let mut names: Vec<(String, Symbol, i64)> = desk.machine.with_globals(|machine| {
        machine
            .state
            .names
            .defined()
            .map(|(name, binding)| (key(&name.text()), name, binding.name_class()))
            .collect()
    });
    names.retain(|(key, _, class)| classes.contains(class) && is_within(key));
    names.sort_unstable_by(|one, other| one.0.cmp(&other.0));
    let shown = names.into_iter().map(|(_, name, class)| match class {
        _ if classes.len() == 1 => name.to_string(),
        5 => format!("{name}.{}", rules.group_class),
        _ => format!("{name}.{class}"),
    });
    desk.say_in_columns(shown);
    Ok(Sequel::Nothing)
}

fn erase(desk: &mut Desk, arguments: &str) -> Reply {
    if arguments.is_empty() {
        return Err(incorrect("name what to erase"));
    }
    let (rules, mut words) = (&desk.machine.dialect().commands.names, words(arguments));
    desk.is_unsaved |= words.extract_if(.., |word| desk.machine.erase_member(word)).count() > 0;
    let find = |name: &str| {
        is_name(name).then(|| desk.machine.global(Symbol::new(name))).filter(|it| it.is_defined())
    };
    let selection = Selection::of(&words, false, find)?;
    let missing: Vec<String> = selection.listed.iter().filter(|name| find(name).is_none()).cloned().collect();
    let (spared, erased): (Vec<String>, Vec<String>) = selection
        .all()
        .filter(|name| find(name).is_some())
        .cloned()
        .partition(|name| desk.is_spared(Symbol::new(name)));
    desk.replace_globals(erased.iter().map(|name| (Symbol::new(name), Binding::Undefined)).collect());
    // A function that is open for the first time has no meaning yet, and is erased all the same.
    let (open, missing): (Vec<String>, Vec<String>) =
        missing.into_iter().partition(|name| desk.shelf.editing.open.as_ref() == Some(name));
    desk.say_about(rules.not_erased, &missing);
    desk.say_about("{names} NOT ERASED", &spared);
    Ok(Sequel::Erased([erased, open].concat()))
}

fn not_grouped(desk: &Desk, name: &str) -> Box<crate::machine::Signal> {
    failure(
        ErrorKind::BadCommand,
        desk.machine.dialect().commands.names.not_grouped,
        format!("{name} is in use, and is not a group"),
    )
}

fn group(desk: &mut Desk, arguments: &str) -> Reply {
    let words = words(arguments);
    if let Some(wrong) = words.iter().find(|word| !is_name(word)) {
        return Err(incorrect(format!("{wrong} is not a name")));
    }
    let (name, listed) = words.split_first().ok_or_else(|| incorrect("give the name of the group"))?;
    let old = desk.machine.global(Symbol::new(name));
    if old.is_defined() && members(old).is_none() {
        return Err(not_grouped(desk, name));
    }
    let expanded = listed.iter().flat_map(|word| {
        if word == name { members(old).unwrap_or_default() } else { std::slice::from_ref(word) }
    });
    let mut seen = HashSet::new();
    let new: Vec<String> = expanded.filter(|&word| seen.insert(word)).cloned().collect();
    desk.replace_globals(vec![(
        Symbol::new(name),
        if new.is_empty() { Binding::Undefined } else { Binding::Group(new.into()) },
    )]);
    Ok(Sequel::Nothing)
}

fn list_members(desk: &mut Desk, arguments: &str) -> Reply {
    let names = words(arguments);
    if names.is_empty() || !names.iter().all(|name| is_name(name)) {
        return Err(incorrect("give the name of a group"));
    }
    for name in names {
        match desk.machine.global(Symbol::new(&name)).clone() {
            Binding::Group(members) => desk.say_in_columns(members.iter().cloned()),
            Binding::Undefined => {}
            _ => return Err(not_grouped(desk, &name)),
        }
    }
    Ok(Sequel::Nothing)
}

impl Desk {
    pub(super) fn say_in_columns(&mut self, words: impl IntoIterator<Item = String>) {
        let (width, mut line, mut used) = (self.machine.settings().width(), String::new(), 0);
        for word in words {
            let length = word.chars().count();
            if used > 0 && used + length > width {
                self.say(std::mem::take(&mut line).trim_end());
                used = 0;
            }
            let padded = (length / COLUMN + 1) * COLUMN;
            line += &word;
            line += &" ".repeat(padded - length);
            used += padded;
        }
        if used > 0 {
            self.say(line.trim_end());
        }
    }

    /// Whether this is a function that waits for one that it has called, where commands leave those alone.
    pub(super) fn is_spared(&self, name: Symbol) -> bool {
        let definition = self.machine.global(name).function().and_then(Function::definition);
        let Some(definition) = definition.filter(|_| self.machine.dialect().commands.names.spares_pendent)
        else {
            return false;
        };
        let mut is_suspended = false;
        self.machine.state.frames.iter().rev().any(|frame| {
            is_suspended |= frame.is_halt();
            let is_pendent = frame.is_call() && !std::mem::take(&mut is_suspended);
            is_suspended &=
                frame.activation().is_none_or(|it| !matches!(it.role, crate::machine::Role::Typed));
            is_pendent && frame.activation().is_some_and(|it| std::rc::Rc::ptr_eq(&it.definition, definition))
        })
    }

    /// Gives global names new meanings. In some dialects that damages the frames of the old ones.
    pub fn replace_globals(&mut self, bindings: Vec<(Symbol, Binding)>) {
        self.is_unsaved |= !bindings.is_empty();
        let has_classes = bindings.iter().any(|(_, new)| new.blueprint().is_some());
        let old: Vec<Binding> = self.machine.with_globals(|machine| {
            bindings.into_iter().map(|(name, new)| machine.exchange(name, new)).collect()
        });
        if has_classes || old.iter().any(|old| old.blueprint().is_some()) {
            self.machine.register_classes();
        }
        self.machine.collect_if_quick();
        let replaced = old.iter().filter_map(Binding::function).filter_map(Function::definition);
        if self.machine.dialect().stack.erasing_damages
            && replaced.filter(|definition| self.machine.damage(definition)).count() > 0
        {
            self.say("SI DAMAGE");
        }
    }
}
