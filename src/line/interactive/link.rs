//! The session as a front end that does one thing at a time needs it.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crossbeam_channel::RecvTimeoutError;

use crate::platform::signals;
use crate::session::{Answer, Event, Fault, Query, Request, Session, Source};

/// How often Ctrl-C is looked for while code runs without printing.
const INTERRUPT_POLL: Duration = Duration::from_millis(20);

pub struct Link {
    session: Session,
    /// Events that came while an answer was awaited.
    deferred: RefCell<VecDeque<Event>>,
    /// Set by SIGINT, which is how Ctrl-C arrives while no line is being edited.
    signalled: Arc<AtomicBool>,
    interrupted: Cell<bool>,
}

impl Link {
    pub fn new(session: Session) -> io::Result<Link> {
        let signalled = signals::interrupt_flag()?;
        Ok(Link { session, deferred: RefCell::default(), signalled, interrupted: Cell::new(false) })
    }

    /// If the session has ended, the next wait for an event says so.
    pub fn send(&self, request: Request) {
        self.session.send(request);
    }

    /// Answers a prompt. A Ctrl-C from before then was not meant for what now runs.
    pub fn reply(&self, request: Request) {
        self.signalled.store(false, Ordering::Relaxed);
        self.session.flag().take_interrupt();
        self.send(request);
    }

    /// A Ctrl-C so far was meant for another program.
    pub fn forget_signal(&self) {
        self.signalled.store(false, Ordering::Relaxed);
    }

    pub fn is_quiet(&self) -> bool {
        self.session.events().is_empty()
    }

    /// Whether running code has been interrupted since the last call.
    pub fn take_interrupted(&self) -> bool {
        self.interrupted.take()
    }

    pub fn next_event(&self) -> io::Result<Event> {
        let deferred = self.deferred.borrow_mut().pop_front();
        deferred.map_or_else(|| self.receive(), Ok)
    }

    pub fn ask(&self, query: Query) -> io::Result<Answer> {
        self.send(Request::Query(query));
        self.await_event(|event| if let Event::Answer(answer) = event { Some(answer.clone()) } else { None })
    }

    pub fn fix(&self, source: Source) -> io::Result<Result<Source, Fault>> {
        self.send(Request::Fix(source));
        self.await_event(
            |event| if let Event::Fixed { outcome, .. } = event { Some(outcome.clone()) } else { None },
        )
    }

    fn await_event<T>(&self, wanted: impl Fn(&Event) -> Option<T>) -> io::Result<T> {
        loop {
            let event = self.receive()?;
            match wanted(&event) {
                Some(found) => return Ok(found),
                None => self.deferred.borrow_mut().push_back(event),
            }
        }
    }

    fn receive(&self) -> io::Result<Event> {
        loop {
            let received = self.session.events().recv_timeout(INTERRUPT_POLL);
            if self.signalled.swap(false, Ordering::Relaxed) {
                self.session.flag().interrupt();
                self.interrupted.set(true);
            }
            match received {
                Ok(event) => return Ok(event),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(io::Error::other("the interpreter has stopped"));
                }
            }
        }
    }
}
