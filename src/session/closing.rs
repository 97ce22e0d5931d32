//! Ending the interpreter from another thread, with or without saving its work.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};

use super::{Event, Query, Request, Session};
use crate::runtime::interrupt::Flag;

/// What the interpreter is told, and what it says back.
#[derive(Default)]
pub struct Closing {
    is_asked: AtomicBool,
    is_rescue: AtomicBool,
    has_begun: AtomicBool,
    has_ended: AtomicBool,
}

impl Closing {
    pub fn is_asked(&self) -> bool {
        self.is_asked.load(Ordering::SeqCst)
    }

    /// Says whether the work is to be saved.
    pub fn begin(&self) -> bool {
        self.has_begun.store(true, Ordering::SeqCst);
        self.is_rescue.load(Ordering::SeqCst)
    }

    pub fn end(&self) {
        self.has_ended.store(true, Ordering::SeqCst);
    }
}

/// While one of these lives, dropping the session does not end the interpreter.
#[derive(Clone)]
pub struct Closer {
    requests: Sender<Request>,
    events: Receiver<Event>,
    flag: Flag,
    closing: Arc<Closing>,
}

impl Session {
    pub fn closer(&self) -> Closer {
        Closer {
            requests: self.requests.clone(),
            events: self.events.clone(),
            flag: self.flag.clone(),
            closing: self.closing.clone(),
        }
    }
}

impl Closer {
    /// Whether some thread has asked for a rescue.
    pub fn is_rescuing(&self) -> bool {
        self.closing.is_rescue.load(Ordering::SeqCst)
    }

    /// Suspends running code, and waits for the interpreter to end. With `is_rescue` it first saves the
    /// workspace for `)RECOVER`.
    pub fn close(&self, is_rescue: bool) {
        /// Code that has not heeded interrupts for this long never will.
        const PATIENCE: Duration = Duration::from_secs(5);
        self.closing.is_rescue.fetch_or(is_rescue, Ordering::SeqCst);
        self.closing.is_asked.store(true, Ordering::SeqCst);
        let start = Instant::now();
        while !self.closing.has_ended.load(Ordering::SeqCst)
            && (start.elapsed() < PATIENCE || self.closing.has_begun.load(Ordering::SeqCst))
        {
            self.flag.interrupt();
            // If the queue is full, the interpreter has something to wake for already.
            let _ = self.requests.try_send(Request::Query(Query::Status));
            // Nobody else may be reading what it sends.
            if let Err(RecvTimeoutError::Disconnected) = self.events.recv_timeout(Duration::from_millis(5)) {
                return;
            }
        }
    }
}
