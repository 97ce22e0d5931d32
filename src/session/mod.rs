//! The interpreter's thread, and the plain data that front ends trade with it.

mod analysis;
mod classes;
mod closing;
mod commands;
mod debugging;
mod del;
mod del_host;
mod editing;
mod entry;
mod explain;
mod forms;
mod frames;
mod interpreter;
mod keeping;
mod linking;
mod loan;
mod objects;
mod opening;
mod paths;
mod pictures;
mod port;
pub mod protocol;
mod recovery;
#[cfg(test)]
mod round_trips;
mod running;
mod screen_edits;
mod scripts;
mod search;
mod testing;
#[cfg(test)]
mod tests;
mod timing;
mod trial;
mod undo;
mod variables;
mod vocabulary;

use std::path::PathBuf;
use std::sync::Arc;

use crossbeam_channel::{Receiver, Sender, bounded};

use crate::dialect::Dialect;
use crate::runtime::interrupt::Flag;
pub use crate::system::help::has_word;
pub use crate::workspace::source::join_listed_headers;
pub use closing::Closer;
use interpreter::Interpreter;
pub use loan::Loan;
pub use paths::open_quotation;
pub use protocol::*;
pub use vocabulary::dotted_path;

/// Walks over nested arrays and long statements recurse, each to a limit that this much stack holds.
/// Only what is used is ever backed by memory.
const STACK_BYTES: usize = if cfg!(debug_assertions) { 1 << 30 } else { 128 << 20 };

/// How many requests, and how many events, can wait.
const QUEUE: usize = 256;

/// A front end's end of a running interpreter. Dropping it ends the interpreter.
pub struct Session {
    requests: Sender<Request>,
    events: Receiver<Event>,
    flag: Flag,
    closing: Arc<closing::Closing>,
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
    /// What to do before the first prompt, up to the first error. `safe` allows it.
    pub startup: Vec<Startup>,
    /// What followed the name of a script.
    pub arguments: Vec<String>,
    /// Where journals are kept, if anywhere.
    pub state_folder: Option<PathBuf>,
}

impl Options {
    pub fn new(dialect: &'static Dialect, front_end: FrontEnd) -> Options {
        Options {
            dialect,
            front_end,
            safe: false,
            memory: None,
            startup: Vec::new(),
            arguments: Vec::new(),
            state_folder: None,
        }
    }
}

#[derive(Clone, Debug)]
pub enum Startup {
    Load(String),
    Script(PathBuf),
    Link(PathBuf),
    /// Runs the tests, and ends the session.
    Test,
    /// The text of `-e`.
    Expression(String),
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
    pub fn start(options: Options) -> std::io::Result<Session> {
        let ((requests, inbox), (outbox, events), flag) = (bounded(QUEUE), bounded(QUEUE), Flag::default());
        let session = Session { requests, events, flag: flag.clone(), closing: Arc::default() };
        let closing = session.closing.clone();
        interpreter::quieten_panics();
        let thread = std::thread::Builder::new().name(interpreter::THREAD.into()).stack_size(STACK_BYTES);
        thread
            .spawn(move || Interpreter::new(&options, inbox, outbox, flag, closing).serve(options.startup))?;
        Ok(session)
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

impl Drop for Session {
    fn drop(&mut self) {
        self.flag.interrupt();
    }
}
