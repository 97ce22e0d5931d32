//! The few things that the standard library does not ask of the operating system.

use std::ffi::CStr;

/// "LINUX", "MACOS"
pub fn name() -> String {
    std::env::consts::OS.to_uppercase()
}

pub fn host_name() -> String {
    let mut bytes = [0u8; 256];
    // SAFETY: it writes no more than the length given, which leaves the last byte zero.
    unsafe { libc::gethostname(bytes.as_mut_ptr().cast(), bytes.len() - 1) };
    CStr::from_bytes_until_nul(&bytes).unwrap_or_default().to_string_lossy().into_owned()
}

/// The milliseconds that this process has computed: in its own code, and in the system's.
pub fn processor_times() -> [i64; 2] {
    // SAFETY: the structure is only integers, so zeros are valid, and the call writes within it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &raw mut usage);
        usage
    };
    [usage.ru_utime, usage.ru_stime].map(|time| (time.tv_sec as f64 * 1e3 + time.tv_usec as f64 / 1e3) as i64)
}

/// Ends a child that leads a process group and has not been waited for, with all that it started.
pub fn kill_group(leader: &std::process::Child) {
    // SAFETY: the call takes no pointers.
    unsafe { libc::killpg(leader.id() as libc::pid_t, libc::SIGKILL) };
}
