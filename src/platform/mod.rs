//! All that the standard library does not do alike on every system. It is written for Unix, and
//! nothing else names a system's own calls, so a port changes only this.

pub mod crash;
pub mod files;
pub mod host;
pub mod locks;
pub mod pipes;
pub mod processes;
pub mod signals;
pub mod terminal;

/// Sockets that have a path and not a port.
pub mod local {
    pub use std::os::unix::net::UnixDatagram as Datagram;
    #[cfg(feature = "postgres")]
    pub use std::os::unix::net::UnixStream as Stream;
}

#[cfg(not(unix))]
compile_error!("Quadrant needs a Unix; on Windows, use WSL. A port would replace src/platform.");
