//! The one flag by which another thread reaches running code.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};
use std::time::Instant;

use super::{Error, ErrorKind, Result};

const INTERRUPT: u8 = 1;
const LOOK: u8 = 2;

/// Shared between a front end, which raises it, and the interpreter, which polls it.
#[derive(Clone, Debug, Default)]
pub struct Flag(Arc<AtomicU8>);

impl Flag {
    /// Asks running code to stop, resumably.
    pub fn interrupt(&self) {
        self.0.fetch_or(INTERRUPT, Ordering::Relaxed);
    }

    /// Asks running code to pause between statements just long enough to be looked at.
    pub fn request_look(&self) {
        self.0.fetch_or(LOOK, Ordering::Relaxed);
    }

    #[inline]
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed) != 0
    }

    pub fn is_interrupted(&self) -> bool {
        self.0.load(Ordering::Relaxed) & INTERRUPT != 0
    }

    pub fn take_interrupt(&self) -> bool {
        self.0.fetch_and(!INTERRUPT, Ordering::Relaxed) & INTERRUPT != 0
    }

    pub fn take_look(&self) -> bool {
        self.0.fetch_and(!LOOK, Ordering::Relaxed) & LOOK != 0
    }

    /// Makes this the flag that [`poll`] reads on the calling thread.
    pub fn install(&self) {
        WATCHED.with_borrow_mut(|watched| watched.flag = Some(self.clone()));
    }
}

/// What [`poll`] looks at.
#[derive(Clone)]
pub struct Watched {
    flag: Option<Flag>,
    deadline: Option<Instant>,
}

/// What this thread watches, to be handed to those that work for it.
pub fn watched() -> Watched {
    WATCHED.with_borrow(Clone::clone)
}

impl Watched {
    pub fn during(&self, work: impl FnOnce()) {
        let own = WATCHED.replace(self.clone());
        work();
        WATCHED.set(own);
    }
}

thread_local! {
    static WATCHED: RefCell<Watched> = const { RefCell::new(Watched { flag: None, deadline: None }) };
}

/// Makes [`poll`] fail from this moment on, for work that has a budget of time.
pub fn set_deadline(deadline: Option<Instant>) {
    WATCHED.with_borrow_mut(|watched| watched.deadline = deadline);
}

/// Fails if the user has interrupted. A loop whose length the user decides calls this every
/// few milliseconds of work.
pub fn poll() -> Result<()> {
    let stop = WATCHED.with_borrow(|watched| {
        watched.flag.as_ref().is_some_and(Flag::is_interrupted)
            || watched.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    });
    if stop { Err(interrupted()) } else { Ok(()) }
}

/// Whether the user has interrupted. Unlike [`poll`], it can be called while the thread is ending.
pub fn is_pending() -> bool {
    let is_raised =
        |watched: &RefCell<Watched>| watched.borrow().flag.as_ref().is_some_and(Flag::is_interrupted);
    WATCHED.try_with(is_raised).unwrap_or(false)
}

/// [`poll`] on one turn in 4,096, for loops that count their turns.
#[inline]
pub fn poll_at(turn: usize) -> Result<()> {
    if turn % 4096 == 4095 { poll() } else { Ok(()) }
}

/// A long range in pieces of a millisecond or so, with a [`poll`] between them.
#[inline]
pub fn blocks(range: Range<usize>) -> impl Iterator<Item = Result<Range<usize>>> {
    const BLOCK: usize = 1 << 18;
    let mut next = range.start;
    std::iter::from_fn(move || {
        let block = next..range.end.min(next + BLOCK);
        next = block.end;
        (!block.is_empty())
            .then(|| if block.start > range.start { poll().map(|()| block) } else { Ok(block) })
    })
}

pub fn interrupted() -> Error {
    Error::new(ErrorKind::Interrupt, "stopped by an interrupt")
}
