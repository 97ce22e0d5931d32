//! The commands that stand for system variables, and the limits of the workspace.

use super::shelf::Attempt;
use super::{Command, Desk, Reply, Sequel, count, incorrect, words};
use crate::array::Value;
use crate::format;
use crate::machine::Binding;
use crate::platform::host;
use crate::runtime::{Effect, Error, ErrorKind, memory};
use crate::syntax::{Symbol, is_name};

const LAST_TAB: usize = 160;

/// With less than this, not even a command could be read.
const LEAST_MEMORY: usize = 50 << 10;

/// Settings that are kept and reported, and limit nothing.
#[derive(Default)]
pub struct Nominal {
    tabs: Vec<usize>,
}

pub const COMMANDS: &[Command] = &[
    Command::new(&[")DIGITS"], "[N]", "Shows or changes ⎕PP.", &[(")DIGITS 3\n÷3", "WAS 10\n0.333")], |desk, new| {
        variable(desk, "⎕PP", desk.machine.dialect().commands.settings.digits, new)
    })
    .with_effect(Effect::Workspace),
    Command::new(&[")ORIGIN"], "[0 | 1]", "Shows or changes ⎕IO.", &[(")ORIGIN 0\n⍳3", "WAS 1\n0 1 2")], |desk, new| {
        variable(desk, "⎕IO", [0, 1], new)
    })
    .with_effect(Effect::Workspace),
    Command::new(&[")WIDTH"], "[N]", "Shows or changes ⎕PW.", &[("⎕PW←60\n)WIDTH", "IS 60")], |desk, new| {
        variable(desk, "⎕PW", desk.machine.dialect().commands.settings.widths, new)
    })
    .with_effect(Effect::Workspace),
    Command::new(&[")CS"], "[N]", "Shows or changes ⎕CS.", &[(")CS 1\n1 2 3[2]", "WAS 0\n2")], |desk, new| variable(desk, "⎕CS", [0, 7], new))
        .with_effect(Effect::Workspace),
    Command::new(
        &[")MEMORY"],
        "[SIZE]",
        "Shows the memory in use, its limit and the largest variables, or changes the limit. A line that met WS FULL can then be resumed.",
        &[(")MEMORY 1G\n⎕WA≤2*30", "WAS …\n1")],
        memory_limit,
    )
    .with_effect(Effect::Workspace),
    Command::new(
        &[")SYMBOLS"],
        "[N]",
        "Shows or changes the size of the symbol table, for old programs. Names have no limit.",
        &[(")SYMBOLS 500\n)SYMBOLS", "WAS 256\nIS 500")],
        symbols,
    ),
    Command::new(
        &[")TABS"],
        "[COLUMNS]",
        "Shows or changes the tab stops, for old programs. Output is never tabbed.",
        &[(")TABS 80\n)TABS", "WERE NOT SET\nARE 80 160")],
        tabs,
    ),
    Command::new(&[")DISPLAY"], "NAME", "Draws the structure of a variable.", &[("V←1 2\n)DISPLAY V", "┌→──┐\n│1 2│\n└~──┘")], display),
];

fn variable(desk: &mut Desk, name: &str, [least, most]: [i64; 2], new: &str) -> Reply {
    let name = Symbol::new(name);
    let old = desk
        .machine
        .setting(name)
        .map_or_else(|| "NOT SET".into(), |old| format::preview(desk.machine.settings(), &old, 60));
    if new.is_empty() {
        return desk.reply(&format!("IS {old}"));
    }
    let range =
        if most == i64::MAX { format!("of at least {least}") } else { format!("from {least} to {most}") };
    let new = new.parse().ok().filter(|new| (least..=most).contains(new));
    let new = new.ok_or_else(|| incorrect(format!("give a whole number {range}")))?;
    desk.machine.exchange(name, Binding::Array(Value::Int(new)));
    desk.is_unsaved = true;
    desk.reply(&format!("WAS {old}"))
}

impl Desk {
    pub(super) fn limit_memory(&mut self, bytes: usize) -> Attempt<()> {
        if bytes > memory::limit() {
            self.machine.permit(Effect::Outside, "raising the memory limit")?;
        }
        match host::memory() {
            _ if bytes < LEAST_MEMORY => {
                Err(incorrect(format!("the least limit is {}", memory::describe(LEAST_MEMORY))))
            }
            Some(most) if bytes > most.max(memory::limit()) => {
                Err(incorrect(format!("this machine has only {}", memory::describe(most))))
            }
            _ => {
                memory::set_limit(bytes);
                Ok(())
            }
        }
    }
}

fn memory_limit(desk: &mut Desk, size: &str) -> Reply {
    let (limit, used) = (memory::describe(memory::limit()), memory::describe(memory::needed()));
    if size.is_empty() {
        let largest = desk
            .machine
            .largest_variables(5)
            .map_or_else(String::new, |list| format!("; the largest are {list}"));
        return desk.reply(&format!("IS {limit}, with {used} in use{largest}"));
    }
    desk.limit_memory(memory::parse_size(size).map_err(incorrect)?)?;
    desk.reply(&format!("WAS {limit}"))
}

fn symbols(desk: &mut Desk, new: &str) -> Reply {
    let rules = &desk.machine.dialect().commands.settings;
    let (old, used) =
        (desk.machine.state.symbols.unwrap_or(rules.symbols), desk.machine.state.names.defined().count());
    match new {
        "" if rules.counts_symbols => desk.reply(&format!("IS {old}, USED {used}")),
        "" => desk.reply(&format!("IS {old}")),
        _ if used > 0 && rules.symbols_need_clear_workspace => {
            Err(incorrect("this can be set only in a clear workspace"))
        }
        _ => {
            desk.machine.state.symbols = Some(count(new)?);
            desk.reply(&format!("WAS {old}"))
        }
    }
}

fn tabs(desk: &mut Desk, arguments: &str) -> Reply {
    let old: Vec<String> = desk.nominal.tabs.iter().map(usize::to_string).collect();
    let old = if old.is_empty() { "NOT SET".into() } else { old.join(" ") };
    desk.nominal.tabs = match words(arguments).iter().map(|word| count(word)).collect::<Attempt<Vec<_>>>()?[..]
    {
        [] => return desk.reply(&format!("ARE {old}")),
        [0] => Vec::new(),
        [step @ ..=LAST_TAB] => (step..=LAST_TAB).step_by(step).collect(),
        ref columns if columns.iter().all(|column| (1..=LAST_TAB).contains(column)) => columns.to_vec(),
        _ => return Err(incorrect(format!("a tab stop is a column from 1 to {LAST_TAB}"))),
    };
    desk.reply(&format!("WERE {old}"))
}

fn display(desk: &mut Desk, name: &str) -> Reply {
    if !is_name(name.strip_prefix('⎕').unwrap_or(name)) {
        return Err(incorrect("give the name of a variable"));
    }
    let (machine, symbol) = (&desk.machine, Symbol::new(name));
    let value = machine.lookup(symbol).array().cloned().or_else(|| machine.setting(symbol));
    let value = value.ok_or_else(|| Error::new(ErrorKind::Value, format!("{name} is not a variable")))?;
    format::boxed(machine.settings(), &value)?.iter().for_each(|line| desk.say(line));
    Ok(Sequel::Nothing)
}
