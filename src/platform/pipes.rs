//! Pipes to a child that never keep this process waiting.

use std::io::PipeReader;
use std::os::fd::{AsFd, AsRawFd};
use std::time::Duration;

/// Makes a pipe's end never block, and the pipe as large as the system allows for the sake of large arrays.
pub fn tune(end: &impl AsFd) {
    // If these fail, it works as it did.
    let _ = rustix::fs::fcntl_setfl(end, rustix::fs::OFlags::NONBLOCK);
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(end, 1 << 20);
}

#[derive(Clone, Copy)]
pub enum Awaited<'a> {
    Room(&'a std::io::PipeWriter),
    Bytes(&'a PipeReader),
}

/// Waits until either is ready, or for a while. Says which are.
pub fn wait(pipes: [Option<Awaited<'_>>; 2], patience: Duration) -> [bool; 2] {
    let mut watched = pipes.map(|pipe| {
        let (fd, events) = match pipe {
            Some(Awaited::Room(end)) => (end.as_raw_fd(), libc::POLLOUT),
            Some(Awaited::Bytes(end)) => (end.as_raw_fd(), libc::POLLIN),
            None => (-1, 0),
        };
        libc::pollfd { fd, events, revents: 0 }
    });
    // SAFETY: it is given the length of the array, which outlives the call.
    unsafe { libc::poll(watched.as_mut_ptr(), 2, patience.as_millis() as _) };
    watched.map(|pipe| pipe.revents != 0)
}
