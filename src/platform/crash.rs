//! Gives the terminal back when a C routine crashes the process.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use rustix::fd::BorrowedFd;
use rustix::termios::{OptionalActions, Termios, tcgetattr, tcsetattr};

/// No mouse, no bracketed paste, plain text, the usual screen and a cursor.
const RESET: &[u8] = b"\x1b[?1006l\x1b[?1002l\x1b[?1000l\x1b[?2004l\x1b[0m\x1b[?1049l\x1b[?25h";

static BEFORE: OnceLock<(Termios, &AtomicBool)> = OnceLock::new();

/// It makes only system calls, as a handler must.
extern "C" fn give_back(signal: libc::c_int) {
    if let Some((modes, _)) = BEFORE.get().filter(|(_, is_taken)| is_taken.load(Ordering::SeqCst)) {
        // SAFETY: standard output stays open.
        let output = unsafe { BorrowedFd::borrow_raw(libc::STDOUT_FILENO) };
        let _ = rustix::io::write(output, RESET);
        let _ = tcsetattr(output, OptionalActions::Now, modes);
    }
    // SAFETY: the call takes no pointers. The signal has its default action again, and ends the process.
    unsafe { libc::raise(signal) };
}

/// To be called before the terminal's modes are changed.
pub fn install(is_taken: &'static AtomicBool) {
    let Ok(modes) = tcgetattr(std::io::stdout()) else { return };
    BEFORE.get_or_init(|| (modes, is_taken));
    for signal in [libc::SIGSEGV, libc::SIGBUS, libc::SIGILL, libc::SIGFPE, libc::SIGABRT] {
        // SAFETY: zeros are a valid action with an empty mask, and the handler has the type that it implies.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = give_back as extern "C" fn(libc::c_int) as usize;
            action.sa_flags = libc::SA_RESETHAND | libc::SA_ONSTACK;
            libc::sigaction(signal, &raw const action, std::ptr::null_mut());
        }
    }
}
