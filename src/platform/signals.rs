//! The signals that would otherwise end the process at once.

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};
use signal_hook::low_level;

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(i32)]
pub enum Signal {
    HangUp = SIGHUP,
    Interrupt = SIGINT,
    Quit = SIGQUIT,
    Terminate = SIGTERM,
}

impl Signal {
    pub const ALL: [Signal; 4] = [Signal::HangUp, Signal::Interrupt, Signal::Quit, Signal::Terminate];

    /// What a shell gives for a process that this has killed.
    pub fn exit_status(self) -> u8 {
        128 + self as u8
    }

    /// Ends the process as if it had never been caught.
    pub fn obey(self) {
        let _ = low_level::emulate_default_handler(self as i32);
    }
}

/// Has a thread call `heed` for each that comes.
pub fn catch(wanted: Vec<Signal>, heed: impl FnMut(Signal) + Send + 'static) -> io::Result<()> {
    let mut signals = signal_hook::iterator::Signals::new(wanted.iter().map(|&signal| signal as i32))?;
    let named = move |number| wanted.iter().copied().find(|&signal| signal as i32 == number);
    let wait = move || signals.forever().filter_map(named).for_each(heed);
    std::thread::Builder::new().name("signals".into()).spawn(wait).map(drop)
}

/// A flag that Ctrl-C sets.
pub fn interrupt_flag() -> io::Result<Arc<AtomicBool>> {
    let flag = Arc::default();
    signal_hook::flag::register(SIGINT, Arc::clone(&flag))?;
    Ok(flag)
}

/// As under `nohup`.
pub fn is_hang_up_ignored() -> bool {
    // SAFETY: zeros are a valid action, and with no new one the call only fills in the old.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(SIGHUP, std::ptr::null(), &raw mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

/// Stops as Ctrl-Z does, and returns after `fg`.
pub fn suspend() -> io::Result<()> {
    low_level::raise(SIGTSTP)
}

pub fn feign_resize() -> io::Result<()> {
    low_level::raise(SIGWINCH)
}
