//! Messages to and from a server: signing in, one exchange at a time, and cancelling one.

use std::io;
use std::time::{Duration, Instant};

use bytes::{Buf, BytesMut};
use fallible_iterator::FallibleIterator;
use postgres_protocol::authentication::md5_hash;
use postgres_protocol::authentication::sasl::{ChannelBinding, SCRAM_SHA_256, ScramSha256};
use postgres_protocol::message::backend::{ErrorResponseBody, Header, Message};
use postgres_protocol::message::frontend;

use super::link::{self, Place, Transport, failure, reason, settled};
use crate::database::source::Address;
use crate::database::{Answer, Fault};
use crate::runtime::{interrupt, memory};

/// How long a server has to obey a request to cancel.
const GRACE: Duration = Duration::from_secs(3);

pub struct Wire {
    /// `None` once the connection is lost.
    transport: Option<Box<dyn Transport>>,
    place: Place,
    /// What proves the right to cancel.
    key: (i32, i32),
    /// For the next exchange.
    pub outbox: BytesMut,
    inbox: BytesMut,
    /// Bytes to drop, of a message that was too large.
    unwanted: usize,
    /// `I` when idle, `T` in a transaction, and `E` in one that has failed.
    pub status: u8,
    pub heeds_interrupts: bool,
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Fault {
        failure(format!("the exchange with the server failed: {}", reason(&error)))
    }
}

fn refusal(body: &ErrorResponseBody) -> Fault {
    let field = |kind: u8| {
        let found = body.fields().find(|field| Ok(field.type_() == kind)).ok().flatten();
        found.map(|field| String::from_utf8_lossy(field.value_bytes()).into_owned())
    };
    let (state, words) = (
        field(b'C').unwrap_or_default(),
        [b'M', b'D', b'H'].into_iter().filter_map(field).collect::<Vec<_>>(),
    );
    // A state with letters is given by its class.
    let code = state.parse().ok().or_else(|| Some(state.get(..2)?.parse::<i64>().ok()? * 1000)).unwrap_or(1);
    Fault::Refusal(code, format!("{} (SQLSTATE {state})", words.join("; ")))
}

impl Wire {
    pub fn open(address: &Address) -> Answer<Wire> {
        let seconds = address.get("connect_timeout").unwrap_or("15").parse::<u16>();
        let seconds = seconds.map_err(|_| Fault::Misuse("connect_timeout is a number of seconds".into()))?;
        let deadline =
            Instant::now() + Duration::from_secs(if seconds == 0 { u16::MAX } else { seconds }.into());
        let (transport, place) = link::connect(address, deadline)?;
        let (outbox, inbox) = (BytesMut::new(), BytesMut::new());
        let mut wire = Wire {
            transport: Some(transport),
            place,
            key: (0, 0),
            outbox,
            inbox,
            unwanted: 0,
            status: b'I',
            heeds_interrupts: true,
        };
        wire.sign_in(address, deadline)?;
        Ok(wire)
    }

    fn sign_in(&mut self, address: &Address, deadline: Instant) -> Answer<()> {
        let setting = |name: &str, variables: &[&str]| {
            address
                .get(name)
                .map(String::from)
                .or_else(|| variables.iter().find_map(|it| std::env::var(it).ok()))
        };
        let user = setting("user", &["PGUSER", "USER", "LOGNAME"])
            .ok_or_else(|| Fault::Misuse("the URL names no user".into()))?;
        let password = || {
            setting("password", &["PGPASSWORD"]).ok_or_else(|| {
                Fault::Misuse("the server wants a password: give it after the user, or in PGPASSWORD".into())
            })
        };
        let settings = [
            ("user", user.as_str()),
            ("database", address.get("dbname").unwrap_or(&user)),
            ("application_name", address.get("application_name").unwrap_or("quadrant")),
            ("client_encoding", "UTF8"),
            ("DateStyle", "ISO"),
        ];
        frontend::startup_message(
            settings.into_iter().chain(address.get("options").map(|it| ("options", it))),
            &mut self.outbox,
        )?;
        let mut proof: Option<ScramSha256> = None;
        loop {
            interrupt::poll()?;
            if Instant::now() > deadline {
                return Err(failure("the server did not answer in time"));
            }
            let Some(message) = self.advance()? else { continue };
            match (message, &mut proof) {
                (Message::AuthenticationCleartextPassword, None) => {
                    frontend::password_message(password()?.as_bytes(), &mut self.outbox)?
                }
                (Message::AuthenticationMd5Password(body), None) => {
                    frontend::password_message(
                        md5_hash(user.as_bytes(), password()?.as_bytes(), body.salt()).as_bytes(),
                        &mut self.outbox,
                    )?;
                }
                (Message::AuthenticationSasl(_), None) => {
                    let started =
                        proof.insert(ScramSha256::new(password()?.as_bytes(), ChannelBinding::unsupported()));
                    frontend::sasl_initial_response(SCRAM_SHA_256, started.message(), &mut self.outbox)?;
                }
                (Message::AuthenticationSaslContinue(body), Some(proof)) => {
                    proof.update(body.data())?;
                    frontend::sasl_response(proof.message(), &mut self.outbox)?;
                }
                (Message::AuthenticationSaslFinal(body), Some(started)) => {
                    proof = started.finish(body.data()).map(|()| None)?
                }
                (Message::AuthenticationOk | Message::ParameterStatus(_), None)
                | (Message::NoticeResponse(_), _) => {}
                (Message::BackendKeyData(body), None) => self.key = (body.process_id(), body.secret_key()),
                (Message::ReadyForQuery(_), None) => return Ok(()),
                (Message::ErrorResponse(body), _) => return Err(refusal(&body)),
                _ => return Err(failure("the server wants a way of signing in other than a password")),
            }
        }
    }

    /// Sends or receives a little, and gives the next message if all of it has come.
    fn advance(&mut self) -> Answer<Option<Message>> {
        let dropped = self.unwanted.min(self.inbox.len());
        self.inbox.advance(dropped);
        self.unwanted -= dropped;
        if let Ok(Some(header)) = Header::parse(&self.inbox)
            && let length @ 1_000_000.. = header.len() as usize + 1
        {
            memory::check(length).inspect_err(|_| self.unwanted = length)?;
        }
        self.transfer().map_err(|error| {
            (self.transport, self.status) = (None, b'I');
            failure(format!("the connection is lost ({}); 'Disconnect' and 'Connect' again", reason(&error)))
        })
    }

    fn transfer(&mut self) -> io::Result<Option<Message>> {
        let transport = self.transport.as_mut().ok_or(io::ErrorKind::NotConnected)?;
        if let Some(message) = Message::parse(&mut self.inbox)? {
            return Ok(Some(message));
        }
        if !self.outbox.is_empty() {
            self.outbox.advance(settled(transport.write(&self.outbox)).unwrap_or(Ok(0))?);
            return Ok(None);
        }
        let mut block = [0; 1 << 14];
        match settled(transport.flush().and_then(|()| transport.read(&mut block))).transpose()? {
            Some(0) => return Err(io::Error::other("the server closed it")),
            count => self.inbox.extend_from_slice(&block[..count.unwrap_or(0)]),
        }
        Ok(None)
    }

    /// Waits until the server has taken the request, lest it cancel some later statement.
    fn cancel(&self, deadline: Instant) -> io::Result<()> {
        let (mut request, mut transport) = (BytesMut::new(), self.place.reach()?);
        frontend::cancel_request(self.key.0, self.key.1, &mut request);
        transport.write_all(&request)?;
        while settled(transport.read(&mut [0])).is_none() && Instant::now() < deadline {}
        Ok(())
    }

    /// Sends the outbox, and shows each reply to `take` until the server is ready again.
    /// An interrupt is an error only if it stopped the work, so that resuming never does it twice.
    pub fn exchange(&mut self, take: &mut dyn FnMut(Message) -> Answer<()>) -> Answer<()> {
        const CANCELLED: i64 = 57014;
        let (mut fault, mut deadline) = (None, None);
        loop {
            let is_interrupted = self.heeds_interrupts && interrupt::poll().is_err();
            if deadline.is_none()
                && (is_interrupted || matches!(fault, Some(Fault::Apl(_))))
                && self.outbox.is_empty()
            {
                // If the request does not get through, the deadline ends the wait.
                drop(self.cancel(*deadline.insert(Instant::now() + GRACE)));
            } else if is_interrupted && deadline.is_none() {
                deadline = Some(Instant::now() + GRACE);
            } else if deadline.is_some_and(|deadline| Instant::now() > deadline) {
                (self.transport, self.status) = (None, b'I');
                return Err(fault.unwrap_or_else(|| interrupt::interrupted().into()));
            }
            let outcome = match self.advance() {
                Ok(None) => Ok(()),
                Ok(Some(Message::ReadyForQuery(body))) => {
                    self.status = body.status();
                    return fault.map_or(Ok(()), Err);
                }
                Ok(Some(Message::ErrorResponse(body))) => Err(match refusal(&body) {
                    Fault::Refusal(CANCELLED, _) if is_interrupted => interrupt::interrupted().into(),
                    other => other,
                }),
                Ok(Some(message)) => {
                    if fault.is_none() {
                        take(message)
                    } else {
                        Ok(())
                    }
                }
                Err(lost) if self.transport.is_none() => {
                    self.outbox.clear();
                    return Err(fault.unwrap_or(lost));
                }
                Err(too_large) => Err(too_large),
            };
            fault = fault.or(outcome.err());
        }
    }
}

impl Drop for Wire {
    fn drop(&mut self) {
        self.outbox.clear();
        frontend::terminate(&mut self.outbox);
        // Only a courtesy: the server also notices that the socket has closed.
        drop(self.transport.as_mut().map(|transport| transport.write_all(&self.outbox)));
    }
}
