//! Ending by a signal: the work is saved for `)RECOVER`, and the terminal is left as it was found.

use std::io;

use crate::platform::signals::{self, Signal};
use crate::platform::terminal::Modes;
use crate::session::Closer;

pub fn watch(closer: Closer, edits_lines: bool) -> io::Result<()> {
    let found = Modes::present().filter(|_| edits_lines);
    let mut wanted = vec![Signal::Terminate];
    wanted.extend((edits_lines || !signals::is_hang_up_ignored()).then_some(Signal::HangUp));
    wanted.extend(edits_lines.then_some(Signal::Quit));
    signals::catch(wanted, move |signal| {
        closer.close(true);
        // Only the line editor changes the modes, and it turns on bracketed paste with them.
        found.iter().for_each(|modes| modes.restore(b"\x1b[?2004l\n"));
        signal.obey();
    })
}
