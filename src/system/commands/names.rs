//! Listing and erasing global names.

use super::{Command, Desk, Reply, Sequel, incorrect, words};
use crate::machine::{Binding, Function};
use crate::runtime::Effect;
use crate::syntax::{Symbol, is_name};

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
        &[")NMS"],
        "[FROM [TO]]",
        "Lists every global name with its class.",
        &[("A←1 ⋄ F←-\n)NMS", "A.2     F.3")],
        |desk, range| list(desk, range, &[2, 3, 4]),
    ),
    Command::new(
        &[")ERASE"],
        "NAMES",
        "Erases global names.",
        &[("A←1\n)ERASE A B", "NOT ERASED: B")],
        erase,
    )
    .with_effect(Effect::Workspace),
];

fn list(desk: &mut Desk, range: &str, classes: &[i64]) -> Reply {
    let bounds = words(&range.replace('-', " "));
    if bounds.len() > 2 {
        return Err(incorrect("give at most a first and a last name"));
    }
    let is_within = |name: &str| {
        bounds.first().is_none_or(|from| name >= from.as_str())
            && bounds.get(1).is_none_or(|to| name <= to.as_str() || name.starts_with(to.as_str()))
    };
    let mut names: Vec<(String, i64)> = desk.machine.with_globals(|machine| {
        machine
            .state
            .names
            .defined()
            .map(|(name, binding)| (name.to_string(), binding.name_class()))
            .collect()
    });
    names.retain(|(name, class)| classes.contains(class) && is_within(name));
    names.sort_unstable();
    let shown = names
        .into_iter()
        .map(|(name, class)| if classes.len() > 1 { format!("{name}.{class}") } else { name });
    desk.say_in_columns(shown);
    Ok(Sequel::Nothing)
}

fn erase(desk: &mut Desk, arguments: &str) -> Reply {
    if arguments.is_empty() {
        return Err(incorrect("name what to erase"));
    }
    let (found, missing): (Vec<String>, Vec<String>) = desk.machine.with_globals(|machine| {
        words(arguments)
            .into_iter()
            .partition(|word| is_name(word) && machine.state.names.get(Symbol::new(word)).is_defined())
    });
    desk.replace_globals(found.iter().map(|word| (Symbol::new(word), Binding::Undefined)).collect());
    if !missing.is_empty() {
        desk.say(&format!("{}{}", desk.machine.dialect().commands.not_erased, missing.join(" ")));
    }
    Ok(Sequel::Erased(found))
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

    /// Gives global names new meanings. In some dialects that damages the frames of the old ones.
    pub(super) fn replace_globals(&mut self, bindings: Vec<(Symbol, Binding)>) {
        self.is_unsaved |= !bindings.is_empty();
        let old: Vec<Binding> = self.machine.with_globals(|machine| {
            bindings.into_iter().map(|(name, new)| machine.exchange(name, new)).collect()
        });
        let replaced = old.iter().filter_map(Binding::function).filter_map(Function::definition);
        if self.machine.dialect().stack.erasing_damages
            && replaced.filter(|definition| self.machine.damage(definition)).count() > 0
        {
            self.say("SI DAMAGE");
        }
    }
}
