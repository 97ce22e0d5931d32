//! Commands for the operating system.

use super::{Command, Desk, Reply, Sequel};
use crate::platform::host;
use crate::runtime::Effect;
use crate::system::names::host::shell;

pub const COMMANDS: &[Command] = &[Command::new(
    &[")HOST", ")IBEX", ")!"],
    "[COMMAND]",
    "Runs a shell command and shows what it writes. It gets no input, and an interrupt ends it. An editor, a pager, a bare shell or language, or any command with ! in front, gets the real terminal instead, and ! alone starts your shell. Alone it names the operating system.",
    &[(")HOST echo hello", "hello")],
    host,
)
.with_effect(Effect::Outside)];

fn host(desk: &mut Desk, command: &str) -> Reply {
    if command.is_empty() {
        return desk.reply(&format!("IS {}", host::name()));
    }
    if shell::run_interactively(&mut desk.machine, command)? {
        return Ok(Sequel::Nothing);
    }
    let environs = desk.machine.state.environs.clone();
    shell::run(&environs, command, None, |line| desk.machine.console.bare(&format!("{line}\n")))?;
    Ok(Sequel::Nothing)
}
