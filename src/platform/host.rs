//! Facts about the machine, its user and this process.

/// "LINUX", "MACOS"
pub fn name() -> String {
    std::env::consts::OS.to_uppercase()
}

pub fn host_name() -> String {
    rustix::system::uname().nodename().to_string_lossy().into_owned()
}

pub fn user_id() -> u32 {
    rustix::process::geteuid().as_raw()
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

/// The bytes that the machine, its container and this process's resource limits allow, if they say.
pub fn memory() -> Option<usize> {
    let number_after = |path: &str, label: &str| -> Option<usize> {
        let text = std::fs::read_to_string(path).ok()?;
        text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
    };
    let bounds = [
        number_after("/proc/meminfo", "MemTotal:").map(|kibibytes| kibibytes * 1024),
        number_after("/sys/fs/cgroup/memory.max", ""),
        number_after("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""),
        number_after("/proc/self/limits", "Max data size"),
        number_after("/proc/self/limits", "Max address space"),
    ];
    bounds.into_iter().flatten().min()
}
