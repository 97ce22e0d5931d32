//! Putting a terminal back as it was found.

use std::io;

use rustix::termios::{OptionalActions, Termios, tcgetattr, tcsetattr};

/// Those of standard input.
pub struct Modes(Termios);

impl Modes {
    /// `None` if it is not a terminal.
    pub fn present() -> Option<Modes> {
        tcgetattr(io::stdin()).ok().map(Modes)
    }

    /// If they have been changed, puts them back and writes this. It waits for no lock on the output.
    pub fn restore(&self, reset: &[u8]) {
        if Modes::present().is_some_and(|now| now.0.local_modes != self.0.local_modes) {
            let _ = tcsetattr(io::stdin(), OptionalActions::Now, &self.0);
            let _ = rustix::io::write(io::stdout(), reset);
        }
    }
}
