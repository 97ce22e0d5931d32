//! Bytes to and from a server. Nothing here blocks for long, so an interrupt is always noticed.

use std::io::{self, ErrorKind::*, Read, Write};
use std::net::{SocketAddr, TcpStream, ToSocketAddrs};
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use bytes::BytesMut;
use postgres_protocol::message::frontend;

use super::tls::{self, Mode};
use crate::database::source::Address;
use crate::database::{Answer, Fault};
use crate::platform::local;
use crate::runtime::interrupt;

/// The longest that one read or write waits.
const TICK: Duration = Duration::from_millis(30);

/// SQL's code for a connection that has failed.
const FAILED: i64 = 8006;

pub trait Transport: Read + Write {}

impl<T: Read + Write> Transport for T {}

/// Where a server was found.
pub enum Place {
    Network(SocketAddr),
    Socket(PathBuf),
}

pub fn failure(what: impl Into<String>) -> Fault {
    Fault::Refusal(FAILED, what.into())
}

/// `None` if it has only run out of time, and should be tried again.
pub fn settled<T>(outcome: io::Result<T>) -> Option<io::Result<T>> {
    Some(outcome).filter(|it| {
        !it.as_ref().is_err_and(|error| matches!(error.kind(), WouldBlock | TimedOut | Interrupted))
    })
}

pub fn reason(error: &io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().to_lowercase()
}

/// Tries until it gives something, the user interrupts, or the time is up.
fn until<T>(deadline: Instant, mut attempt: impl FnMut() -> Option<io::Result<T>>) -> Answer<io::Result<T>> {
    while Instant::now() < deadline {
        interrupt::poll()?;
        if let Some(outcome) = attempt() {
            return Ok(outcome);
        }
    }
    Ok(Err(io::Error::other("it did not answer in time")))
}

fn dial(server: SocketAddr, patience: Duration) -> io::Result<TcpStream> {
    let stream = TcpStream::connect_timeout(&server, patience)?;
    stream.set_nodelay(true)?;
    stream.set_read_timeout(Some(TICK))?;
    stream.set_write_timeout(Some(TICK))?;
    Ok(stream)
}

impl Place {
    /// Another connection, without encryption.
    pub fn reach(&self) -> io::Result<Box<dyn Transport>> {
        match self {
            Place::Network(server) => Ok(Box::new(dial(*server, Duration::from_secs(1))?)),
            Place::Socket(path) => {
                let stream = local::Stream::connect(path)?;
                stream.set_read_timeout(Some(TICK))?;
                stream.set_write_timeout(Some(TICK))?;
                Ok(Box::new(stream))
            }
        }
    }
}

pub fn connect(address: &Address, deadline: Instant) -> Answer<(Box<dyn Transport>, Place)> {
    let port: u16 = address
        .get("port")
        .unwrap_or("5432")
        .parse()
        .map_err(|_| Fault::Misuse("a port is a number below 65536".into()))?;
    let socket = |folder: &str| PathBuf::from(folder).join(format!(".s.PGSQL.{port}"));
    let host = address
        .get("host")
        .or(["/var/run/postgresql"].into_iter().find(|folder| socket(folder).exists()))
        .unwrap_or("localhost");
    let unreached =
        |error: io::Error| failure(format!("{host} could not be reached on port {port}: {}", reason(&error)));
    let mode = Mode::of(address, host)?;
    if host.starts_with('/') {
        let place = Place::Socket(socket(host));
        return Ok((place.reach().map_err(unreached)?, place));
    }
    // Looking up a name cannot be given a time limit, so another thread does the waiting.
    let ((sender, receiver), name) = (mpsc::channel(), host.to_string());
    let search = move || {
        let mut outcome = Err(io::Error::other("it has no address"));
        for server in (name, port).to_socket_addrs()? {
            outcome = outcome
                .or_else(|_| Ok((dial(server, deadline.saturating_duration_since(Instant::now()))?, server)));
        }
        outcome
    };
    std::thread::Builder::new().spawn(move || drop(sender.send(search()))).map_err(unreached)?;
    let (mut stream, server) = until(deadline, || receiver.recv_timeout(TICK).ok())?.map_err(unreached)?;
    let mut reply = [b'N'];
    if mode != Mode::Disable {
        let mut request = BytesMut::new();
        frontend::ssl_request(&mut request);
        stream.write_all(&request).map_err(unreached)?;
        until(deadline, || settled(stream.read_exact(&mut reply)))?.map_err(unreached)?;
    }
    let transport: Box<dyn Transport> = match reply {
        [b'N'] if mode <= Mode::Prefer => Box::new(stream),
        [b'N'] => {
            return Err(failure(format!("{host} does not offer TLS; sslmode=disable connects without it")));
        }
        [b'S'] => {
            let mut client = tls::client(address, host, mode)?;
            while client.is_handshaking() {
                until(deadline, || settled(client.complete_io(&mut stream)))?.map_err(|error| {
                    failure(format!("TLS with {host} failed: {error}; sslrootcert names a certificate to trust, and sslmode=require checks none"))
                })?;
            }
            Box::new(rustls::StreamOwned::new(client, stream))
        }
        _ => return Err(failure(format!("{host} does not speak PostgreSQL on port {port}"))),
    };
    Ok((transport, Place::Network(server)))
}
