//! The shell, and groups of processes that end together.

use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};

use rustix::process::{Pid, Signal, kill_process_group};

pub const SHELL: &str = "/bin/sh";

/// Runs a script. Any arguments that are added are its `$1` and so on, and never part of its text.
pub fn shell(script: &str) -> Command {
    let mut shell = Command::new(SHELL);
    shell.args(["-c", script, "sh"]);
    shell
}

/// Starts it in the group of this leader, or else as the leader of its own.
pub fn spawn_in_group(command: &mut Command, leader: Option<&Child>) -> std::io::Result<Child> {
    command.process_group(leader.map_or(0, |leader| leader.id() as i32)).spawn()
}

/// Ends a leader that has not been waited for, with all that it started.
pub fn kill_group(leader: &Child) {
    let _ = kill_process_group(Pid::from_child(leader), Signal::KILL);
}

/// As a shell would give it.
pub fn exit_code(status: ExitStatus) -> Option<i32> {
    status.code().or(status.signal().map(|signal| 128 + signal))
}
