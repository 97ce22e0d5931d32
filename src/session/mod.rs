//! The interpreter's thread, and the plain data that front ends trade with it.

mod del;
pub mod protocol;

use crossbeam_channel::{Receiver, Sender};

use crate::dialect::Dialect;
use crate::runtime::interrupt::Flag;
pub use protocol::*;

/// A front end's end of a running interpreter.
pub struct Session {
    requests: Sender<Request>,
    events: Receiver<Event>,
    flag: Flag,
}

/// How a session starts.
#[derive(Clone, Debug)]
pub struct Options {
    pub dialect: &'static Dialect,
    pub front_end: FrontEnd,
    /// Refuse everything whose effects reach outside the workspace.
    pub safe: bool,
    /// The limit in bytes, if not the default.
    pub memory: Option<usize>,
}

/// What is at the other end of the channels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrontEnd {
    /// The full screen: it gets [`Event::Status`], and large results are folded.
    Screen,
    /// A person at a line-at-a-time terminal.
    Line,
    /// Piped input, as if typed.
    Pipe,
    /// A script or `-e`: output is not folded at `⎕PW` unless the program sets it.
    Script,
}

impl Session {
    /// Starts the interpreter's thread. Its first events end with an [`Event::Prompt`].
    pub fn start(_options: Options) -> std::io::Result<Session> {
        Err(std::io::Error::other("the interpreter is not built"))
    }

    /// Queues a request without blocking. A query is answered even while code runs; any other
    /// request waits its turn. Returns false if the queue is full or the session has ended.
    pub fn send(&self, request: Request) -> bool {
        let is_query = matches!(request, Request::Query(_));
        let sent = self.requests.try_send(request).is_ok();
        if is_query {
            self.flag.request_look();
        }
        sent
    }

    /// Bounded: the interpreter waits while the front end is behind.
    pub fn events(&self) -> &Receiver<Event> {
        &self.events
    }

    /// For interrupting from any thread.
    pub fn flag(&self) -> &Flag {
        &self.flag
    }
}
