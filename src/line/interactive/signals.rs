//! Leaving the terminal as it was found when a signal ends the program in the middle of a line.

use std::io;

#[cfg(unix)]
pub fn restore_terminal_if_ended() -> io::Result<()> {
    use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};
    use signal_hook::consts::{SIGHUP, SIGQUIT, SIGTERM};

    let Ok(found) = tcgetattr(io::stdin()) else { return Ok(()) };
    let mut signals = signal_hook::iterator::Signals::new([SIGTERM, SIGHUP, SIGQUIT])?;
    let wait = move || {
        for signal in signals.forever() {
            // Only the line editor changes the modes, and it turns on bracketed paste with them.
            if tcgetattr(io::stdin()).is_ok_and(|now| now.local_modes != found.local_modes) {
                let _ = tcsetattr(io::stdin(), OptionalActions::Now, &found);
                let _ = rustix::io::write(io::stdout(), b"\x1b[?2004l\n");
            }
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    std::thread::Builder::new().name("signals".into()).spawn(wait).map(drop)
}

/// A console's modes end with the process.
#[cfg(not(unix))]
pub fn restore_terminal_if_ended() -> io::Result<()> {
    Ok(())
}
