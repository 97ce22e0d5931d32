//! Listing and clearing the state indicator.

use super::{Command, Desk, Reply, Sequel, count};
use crate::machine::{LevelKind, Listing, Signal};
use crate::runtime::{Effect, interrupt};

pub const COMMANDS: &[Command] = &[
    Command::new(
        &[")SI"],
        "[N | CLEAR | ON | OFF]",
        "Lists the functions that are suspended or waiting, innermost first, or only N of them. OFF keeps errors from suspending.",
        &[("F←{÷⍵}\nF 0\n)SI", "DOMAIN ERROR\nF[0]  F←{÷⍵}\n         ^\nF[0]\n*")],
        |desk, arguments| list(desk, arguments, Listing::Places),
    ),
    Command::new(
        &[")SINL", ")SIV"],
        "[N]",
        ")SI with each function's local names.",
        &[("N←⎕FX 'F;A' 'A←7' 'A'\nN←2 ⎕STOP 'F'\nF\n)SINL", "F[2]\nF[2]  A\n*")],
        |desk, arguments| list(desk, arguments, Listing::Names),
    ),
    Command::new(
        &[")SIS", ")SIL"],
        "[N]",
        ")SI with each statement, marked where it has got to.",
        &[("N←⎕FX 'F;A' 'A←7' 'A'\nN←2 ⎕STOP 'F'\nF\n)SIS", "F[2]\nF[2]  A\n      ^\n*  F\n   ^")],
        |desk, arguments| list(desk, arguments, Listing::Statements),
    ),
    Command::new(
        &[")RESET", ")SIC", ")SICL", ")SICLEAR"],
        "[N]",
        "Clears the state indicator, or its first N lines.",
        &[("1÷0\n)RESET\n)SI", "DOMAIN ERROR\n      1÷0\n      ^^")],
        reset,
    )
    .with_effect(Effect::Workspace),
    Command::new(
        &[")FRAME"],
        "N",
        "Makes typed lines see the names of frame N, 0 being the innermost, until code next runs on.",
        &[("N←⎕FX 'F;A' 'A←7' 'A'\nN←2 ⎕STOP 'F'\nF\n)FRAME 0\nA", "F[2]\nF[2]  A\n7")],
        |_, arguments| Ok(Sequel::Frame(count(if arguments.is_empty() { "0" } else { arguments })?)),
    ),
];

fn list(desk: &mut Desk, arguments: &str, listing: Listing) -> Reply {
    let most = match arguments.to_uppercase().as_str() {
        "" => usize::MAX,
        word if word.starts_with("CLEA") => return reset(desk, ""),
        word @ ("ON" | "OFF") => {
            let was_on = std::mem::replace(&mut desk.machine.state.errors_suspend, word == "ON");
            return desk.reply(if was_on { "WAS ON" } else { "WAS OFF" });
        }
        number => count(number)?,
    };
    let indices: Vec<usize> =
        desk.machine.listed_levels(listing).take(most).map(|level| level.index).collect();
    for index in indices {
        interrupt::poll()?;
        let lines = desk.machine.level(index).map(|level| desk.machine.level_lines(&level, listing));
        lines.iter().flatten().for_each(|line| desk.say(line));
    }
    Ok(Sequel::Nothing)
}

fn reset(desk: &mut Desk, arguments: &str) -> Reply {
    let machine = &mut desk.machine;
    let dropped = if arguments.is_empty() { usize::MAX } else { count(arguments)? };
    let Some(first_kept) = machine.listed_levels(Listing::Places).nth(dropped) else {
        machine.cut_to(0);
        (machine.state.last_event, machine.state.base_event) = (None, None);
        return Ok(Sequel::Nothing);
    };
    let (index, kind) = (first_kept.index, first_kept.kind);
    match machine.state.frames[index..]
        .iter()
        .position(|frame| frame.is_halt())
        .filter(|_| first_kept.is_suspended)
    {
        Some(halt) => machine.cut_to(index + halt + 1),
        None if kind == LevelKind::Input => machine.cut_to(index + 1),
        None => {
            let event = machine.describe_text(Signal::of(interrupt::interrupted()), None);
            machine.state.last_event = Some(event.into());
            machine.cut_back(index + 1, machine.state.last_event.clone());
        }
    }
    Ok(Sequel::Nothing)
}
