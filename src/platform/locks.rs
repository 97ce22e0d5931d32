//! Locks on ranges of a file. Each belongs to one opening of the file, and dies with its process.

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lock {
    None,
    Shared,
    Exclusive,
}

fn control(
    file: &File,
    command: libc::c_int,
    lock: Lock,
    start: i64,
    length: i64,
) -> io::Result<libc::flock> {
    // SAFETY: the structure is only integers, so zeros are valid.
    let mut range: libc::flock = unsafe { std::mem::zeroed() };
    range.l_type = [libc::F_UNLCK, libc::F_RDLCK, libc::F_WRLCK][lock as usize] as _;
    (range.l_whence, range.l_start, range.l_len) = (libc::SEEK_SET as _, start, length);
    // SAFETY: the descriptor is open, and both commands take a pointer to this structure.
    let status = unsafe { libc::fcntl(file.as_raw_fd(), command, &raw mut range) };
    if status == 0 { Ok(range) } else { Err(io::Error::last_os_error()) }
}

/// Gives false if another's lock is in the way. A length of 0 runs to the end, however far that moves.
pub fn try_lock(file: &File, lock: Lock, start: i64, length: i64) -> io::Result<bool> {
    match control(file, libc::F_OFD_SETLK, lock, start, length) {
        Err(error) if matches!(error.raw_os_error(), Some(libc::EAGAIN | libc::EACCES)) => Ok(false),
        outcome => outcome.map(|_| true),
    }
}

pub fn is_locked_by_another(file: &File, byte: i64) -> io::Result<bool> {
    Ok(control(file, libc::F_OFD_GETLK, Lock::Exclusive, byte, 1)?.l_type != libc::F_UNLCK as libc::c_short)
}
