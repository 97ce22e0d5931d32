//! Running a shell command.

use std::io::{self, Read};
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, bounded};

use crate::machine::{Environs, Machine};
use crate::platform::processes;
use crate::runtime::{Error, ErrorKind, Result, interrupt, memory};

/// How often a wait looks up to see whether it is wanted.
const GLANCE: Duration = Duration::from_millis(20);

/// Programs that are of no use without a terminal.
const SCREEN_PROGRAMS: [&str; 16] = [
    "emacs", "htop", "hx", "less", "man", "mc", "micro", "more", "nano", "nvim", "passwd", "ssh", "tmux",
    "top", "vi", "vim",
];

/// Programs that hold a dialogue when they have no arguments.
const DIALOGUES: [&str; 14] = [
    "R", "bash", "bc", "dash", "fish", "irb", "ksh", "node", "psql", "python", "python3", "sh", "sqlite3",
    "zsh",
];

/// The command without any `!` in front, if it is to have the terminal.
fn interactive(command: &str) -> Option<&str> {
    let (command, mut words) = (command.trim(), command.split_whitespace());
    let program = words.next()?.rsplit('/').next()?;
    let is_known =
        SCREEN_PROGRAMS.contains(&program) || DIALOGUES.contains(&program) && words.next().is_none();
    // The shell's own `!` has a blank after it.
    let is_forced = |rest: &&str| !rest.starts_with(char::is_whitespace);
    command
        .strip_prefix('!')
        .filter(is_forced)
        .or(Some(command).filter(|_| is_known && !command.contains(['|', '>'])))
}

/// Runs a command on the real terminal, if it is interactive and there is one. Says whether it did.
pub fn run_interactively(machine: &mut Machine, command: &str) -> Result<bool> {
    let Some(command) = interactive(command) else { return Ok(false) };
    let script = if command.is_empty() { r#"exec "${SHELL:-sh}""# } else { command };
    let (mut shell, mut outcome) = (processes::shell(script), Ok(()));
    machine.environs().apply_to(&mut shell);
    let has_run = machine.console.borrow_terminal(&mut || outcome = shell.status().map(drop));
    outcome
        .map(|()| has_run)
        .map_err(|error| Error::new(ErrorKind::Io, format!("the shell could not be run: {error}")))
}

/// Passes on each line of the command's output and errors. Gives false if it ran out of time.
/// That, an interrupt or any error ends the command.
pub fn run(
    environs: &Environs,
    command: &str,
    patience: Option<Duration>,
    take: impl FnMut(&str) -> Result<()>,
) -> Result<bool> {
    status_of(environs, command, patience, take).map(|status| status.is_some())
}

/// [`run`], giving the exit status as a shell would if there was time for one.
pub fn status_of(
    environs: &Environs,
    command: &str,
    patience: Option<Duration>,
    mut take: impl FnMut(&str) -> Result<()>,
) -> Result<Option<i32>> {
    let failed = |error: io::Error| Error::new(ErrorKind::Io, format!("the shell could not be run: {error}"));
    let command = interactive(command).unwrap_or(command);
    let (mut child, pieces) =
        start(environs, command.trim_start().trim_start_matches(['↑', '↓'])).map_err(failed)?;
    let (started, mut line) = (Instant::now(), Vec::new());
    let mut pass_on = |line: &mut Vec<u8>| {
        let text = String::from_utf8_lossy(line);
        let taken = take(text.trim_end_matches('\n').trim_end_matches('\r'));
        line.clear();
        taken
    };
    let mut follow = || {
        let mut has_exited = false;
        while patience.is_none_or(|patience| started.elapsed() < patience) {
            interrupt::poll()?;
            match pieces.recv_timeout(GLANCE) {
                Ok(piece) => {
                    for part in piece.split_inclusive(|&byte| byte == b'\n') {
                        memory::reserve(&mut line, part.len())?;
                        line.extend(part);
                        if part.ends_with(b"\n") {
                            pass_on(&mut line)?;
                        }
                    }
                }
                // What it left running in the background may hold the pipe open.
                Err(_) if has_exited => return Ok(true),
                Err(reason) => {
                    has_exited = child.try_wait().map_err(failed)?.is_some();
                    if !has_exited && reason == RecvTimeoutError::Disconnected {
                        std::thread::sleep(GLANCE / 20);
                    }
                }
            }
        }
        Ok(has_exited)
    };
    let outcome = follow();
    if matches!(child.try_wait(), Ok(None)) {
        processes::kill_group(&child);
        child.wait().map_err(failed)?;
    }
    if !line.is_empty() {
        pass_on(&mut line)?;
    }
    let status = outcome?.then(|| child.wait()).transpose().map_err(failed)?;
    Ok(status.and_then(processes::exit_code))
}

fn start(environs: &Environs, command: &str) -> io::Result<(Child, Receiver<Vec<u8>>)> {
    let ((mut reader, writer), (sender, pieces)) = (io::pipe()?, bounded(4));
    let mut shell = processes::shell(command);
    shell.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer);
    environs.apply_to(&mut shell);
    std::thread::Builder::new().spawn(move || {
        let mut buffer = [0; 16 << 10];
        while let Ok(length @ 1..) = reader.read(&mut buffer)
            && sender.send(buffer[..length].to_vec()).is_ok()
        {}
    })?;
    Ok((processes::spawn_in_group(&mut shell, None)?, pieces))
}
