//! Looking at the stack, and setting stops and traces.

use super::arguments::named_definition;
use crate::array::Value;
use crate::machine::{LevelKind, Listing, Machine, Outcome, SystemName, Use};
use crate::runtime::{Effect, Error, Result};

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕LC",
        "Line counter",
        "The line that each function on the stack has reached, innermost first. →⎕LC restarts a suspended line.",
        &[("N←⎕FX 'Z←F' '⍝' 'Z←⎕LC'\nF", "2")],
        Use::Reading(|machine| Ok(Value::integers(counted_levels(machine).map(|(_, line)| line as i64)))),
    ),
    SystemName::new(
        "⎕CL",
        "Current line",
        "The first item of ⎕LC, or 0.",
        &[("⎕CL", "0")],
        Use::Reading(|machine| Ok(machine.line_counter().next().unwrap_or(0).into())),
    ),
    SystemName::new(
        "⎕SI",
        "State indicator",
        "What )SI shows, as a vector with a carriage return between its lines.",
        &[("N←⎕FX 'Z←F' 'Z←4↑⎕SI'\nF", "F[1]")],
        Use::Reading(|machine| {
            let lines = machine.listed_levels(Listing::Places).flat_map(|level| machine.level_lines(&level, Listing::Places));
            Ok(lines.collect::<Vec<_>>().join("\r").as_str().into())
        }),
    ),
    SystemName::new(
        "⎕STOP",
        "Stop",
        "Makes the function named R suspend before its lines L, and gives those lines. Without L it only gives them. S∆F←L does the same.",
        &[("N←⎕FX 'F' '10' '20'\n2 9 ⎕STOP 'F'\nF", "2\n10\nF[2]")],
        Use::Ambivalent(|machine, lines, name| marks(machine, false, lines, name)),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕TRACE",
        "Trace",
        "Makes the function named R show the values of its lines L, and gives those lines. Without L it only gives them. T∆F←L does the same.",
        &[("N←⎕FX 'F' 'A←2×3'\n1 ⎕TRACE 'F'\nF", "1\nF[1] 6")],
        Use::Ambivalent(|machine, lines, name| marks(machine, true, lines, name)),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕ST",
        "Stop",
        "The same as ⎕STOP.",
        &[("N←⎕FX 'F' '10'\n1 ⎕ST 'F'", "1")],
        Use::Ambivalent(|machine, lines, name| marks(machine, false, lines, name)),
    )
    .with_effect(Effect::Workspace),
    SystemName::new("⎕TR", "Trace", "In the cp6 dialect, the same as ⎕TRACE.", &[(")DIALECT cp6\nN←⎕FX 2 3⍴'F  A←1'\nN←1 ⎕TR 'F'\n⎕TR 'F'", "WAS apl2\n1")], Use::Ambivalent(|machine, lines, name| marks(machine, true, lines, name)))
        .with_effect(Effect::Workspace)
        .only_if(|dialect| dialect.system.tr_is_trace),
];

/// The frames that `⎕LC` counts, innermost first: the index and the line of each.
pub fn counted_levels(machine: &Machine) -> impl Iterator<Item = (usize, usize)> {
    let counts_all = machine.dialect().system.counts_every_level;
    machine.state.frames.iter().enumerate().rev().filter_map(move |(index, frame)| {
        match frame.level_kind()? {
            LevelKind::Call => Some((index, frame.activation()?.line())),
            LevelKind::Execute | LevelKind::Input if counts_all => Some((index, 0)),
            _ => None,
        }
    })
}

fn marks(machine: &mut Machine, is_trace: bool, lines: Option<&Value>, name: &Value) -> Result<Outcome> {
    let definition = named_definition(machine, name, "the name of a function")?;
    let old = definition.as_ref().map_or_else(Value::zilde, |definition| definition.marked_lines(is_trace));
    let Some(lines) = lines else { return Ok(old.into()) };
    let definition =
        definition.ok_or_else(|| Error::domain("stops and traces can be set only in a defined function"))?;
    machine.mark_lines(&definition, is_trace, lines)?;
    Ok(if machine.dialect().stack.marks_give_old_lines { old } else { definition.marked_lines(is_trace) }
        .into())
}
