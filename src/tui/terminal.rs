//! Takes the terminal over, and gives it back however the program ends.

use std::io::{self, IsTerminal};
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{env, panic, process, thread};

use crossterm::cursor::{self, MoveTo, Show};
use crossterm::event::{DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste};
use crossterm::execute;
use crossterm::style::{Attribute, Print, SetAttribute};
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};

use crate::platform::crash;

/// Buttons and drags. crossterm's own command also asks for every movement, which would wake us.
const ENABLE_MOUSE: &str = "\x1b[?1000h\x1b[?1002h\x1b[?1006h";

/// The status that Rust gives a process whose main thread panics.
const PANIC_STATUS: i32 = 101;

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// The terminal is ours while this lives.
pub struct Guard {
    has_mouse: bool,
}

impl Guard {
    pub fn take(has_mouse: bool) -> io::Result<Guard> {
        if !io::stdout().is_terminal() {
            return Err(io::Error::other("the full screen needs a terminal for its output; try --line"));
        }
        static HOOK: Once = Once::new();
        HOOK.call_once(|| {
            install_panic_hook();
            crash::install(&IS_TAKEN);
        });
        let guard = Guard { has_mouse };
        guard.enter()?;
        Ok(guard)
    }

    pub fn set_mouse(&mut self, has_mouse: bool) -> io::Result<()> {
        match (std::mem::replace(&mut self.has_mouse, has_mouse), has_mouse) {
            (false, true) => execute!(io::stdout(), Print(ENABLE_MOUSE)),
            (true, false) => execute!(io::stdout(), DisableMouseCapture),
            _ => Ok(()),
        }
    }

    /// Whether the terminal gives two cells to `←` and the other glyphs of ambiguous width. It is
    /// asked only in the locales where some do, since one that never answers costs two seconds.
    /// Nothing else may be reading keys.
    pub fn has_wide_glyphs(&self) -> bool {
        let mut locales = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().filter_map(|name| env::var(name).ok());
        let locale = locales.find(|locale| !locale.is_empty()).unwrap_or_default();
        ["ja", "ko", "zh"].iter().any(|language| locale.starts_with(language))
            && execute!(io::stdout(), MoveTo(0, 0), Print('←')).is_ok()
            && cursor::position().is_ok_and(|(column, _)| column > 1)
    }

    /// Gives the terminal back for as long as `borrower` runs.
    pub fn lend<T>(&self, borrower: impl FnOnce() -> T) -> io::Result<T> {
        restore();
        let outcome = borrower();
        self.enter()?;
        Ok(outcome)
    }

    fn enter(&self) -> io::Result<()> {
        terminal::enable_raw_mode()?;
        IS_TAKEN.store(true, Ordering::SeqCst);
        let mouse = if self.has_mouse { ENABLE_MOUSE } else { "" };
        execute!(io::stdout(), EnterAlternateScreen, EnableBracketedPaste, Print(mouse))
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        restore();
    }
}

fn restore() {
    if IS_TAKEN.swap(false, Ordering::SeqCst) {
        // These fail after a hang-up, when there is nothing left to restore.
        let _ = execute!(
            io::stdout(),
            DisableMouseCapture,
            DisableBracketedPaste,
            SetAttribute(Attribute::Reset),
            LeaveAlternateScreen,
            Show
        );
        let _ = terminal::disable_raw_mode();
    }
}

fn install_panic_hook() {
    let report = panic::take_hook();
    let drawing_thread = thread::current().id();
    panic::set_hook(Box::new(move |panic| {
        let current = thread::current();
        // The interpreter catches its own panics and shows them as SYSTEM ERROR.
        if current.name() == Some("interpreter") {
            return;
        }
        restore();
        report(panic);
        // Otherwise drawing would go on, over the user's shell.
        if current.id() != drawing_thread {
            process::exit(PANIC_STATUS);
        }
    }));
}
