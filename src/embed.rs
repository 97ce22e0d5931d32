//! The interpreter, for other Rust programs.

use std::io;

use crate::dialect::Dialect;
use crate::session::{self, FrontEnd, Options, OutputKind, Request};

/// An interpreter on a thread of its own, with a clear workspace. Dropping it ends the thread.
///
/// ```
/// use quadrant::{Event, Session};
///
/// let session = Session::start("apl2")?;
/// assert_eq!(session.next_event(), Event::Ready);
/// session.enter("+/⍳100");
/// assert_eq!(session.next_event(), Event::Output("5050\n".into()));
/// assert_eq!(session.next_event(), Event::Ready);
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Session(session::Session);

/// What a [`Session`] has to say.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// Lines end in `\n`. Long output comes in pieces.
    Output(String),
    /// The report of an error that nothing trapped.
    Error(String),
    /// It waits for a line.
    Ready,
    /// It has ended, with this exit status.
    Off(u8),
}

impl Session {
    /// Starts an interpreter for a dialect: `apl2`, `aplx`, `cp6`, `aplsv` or `ibm5100`.
    pub fn start(dialect: &str) -> io::Result<Session> {
        let unknown =
            || io::Error::new(io::ErrorKind::InvalidInput, format!("there is no dialect {dialect}"));
        let dialect = Dialect::named(dialect).ok_or_else(unknown)?;
        session::Session::start(Options::new(dialect, FrontEnd::Pipe)).map(Session)
    }

    /// Answers an [`Event::Ready`] with a line, as if it were typed. Returns false if the session has ended.
    pub fn enter(&self, line: &str) -> bool {
        self.0.send(Request::Line(line.into()))
    }

    /// Suspends running code. Any thread can call this.
    pub fn interrupt(&self) {
        self.0.flag().interrupt();
    }

    /// Waits for the next event. The interpreter waits too while its events go unread.
    pub fn next_event(&self) -> Event {
        let told = |event| match event {
            session::Event::Output(output) => match output.kind {
                OutputKind::Error => Some(Event::Error(output.text)),
                OutputKind::Note => None,
                OutputKind::Result | OutputKind::Message => Some(Event::Output(output.text)),
            },
            session::Event::Picture { picture, columns, .. } => {
                Some(Event::Output(picture.text(columns, false)))
            }
            session::Event::Prompt(_) => Some(Event::Ready),
            session::Event::Off(status) => Some(Event::Off(status)),
            _ => None,
        };
        self.0.events().iter().find_map(told).unwrap_or(Event::Off(0))
    }
}
