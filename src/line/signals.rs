//! Ending by a signal: the work is saved for `)RECOVER`, and the terminal is left as it was found.

use std::io;

use crate::session::Closer;

/// Whether a hang-up would end this process, which it does not under `nohup`. Only Linux says.
#[cfg(unix)]
fn heeds_hang_up() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored =
        status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    ignored.is_some_and(|ignored| ignored & 1 == 0)
}

#[cfg(unix)]
pub fn watch(closer: Closer, edits_lines: bool) -> io::Result<()> {
    use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};
    use signal_hook::consts::{SIGHUP, SIGQUIT, SIGTERM};

    let found = tcgetattr(io::stdin()).ok().filter(|_| edits_lines);
    let wanted =
        [Some(SIGTERM), (edits_lines || heeds_hang_up()).then_some(SIGHUP), edits_lines.then_some(SIGQUIT)];
    let mut signals = signal_hook::iterator::Signals::new(wanted.into_iter().flatten())?;
    let wait = move || {
        for signal in signals.forever() {
            closer.close(true);
            // Only the line editor changes the modes, and it turns on bracketed paste with them.
            if let Some(found) = &found
                && tcgetattr(io::stdin()).is_ok_and(|now| now.local_modes != found.local_modes)
            {
                let _ = tcsetattr(io::stdin(), OptionalActions::Now, found);
                let _ = rustix::io::write(io::stdout(), b"\x1b[?2004l\n");
            }
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    std::thread::Builder::new().name("signals".into()).spawn(wait).map(drop)
}

/// A console's modes end with the process.
#[cfg(not(unix))]
pub fn watch(_: Closer, _: bool) -> io::Result<()> {
    Ok(())
}
