//! Lending the terminal to the interpreter's thread.

use crossbeam_channel::{Receiver, Sender, bounded};

/// A front end answers it by putting the terminal in its usual modes, reading no keys, and calling [`Loan::serve`].
#[derive(Clone, Debug)]
pub struct Loan {
    granted: Sender<()>,
    returned: Receiver<()>,
}

impl Loan {
    /// Does some work once the loan is granted. Says whether it was.
    pub(super) fn ask(send: impl FnOnce(Loan), work: &mut dyn FnMut()) -> bool {
        let ((granted, grant), (_held, returned)) = (bounded(1), bounded(0));
        send(Loan { granted, returned });
        grant.recv().map(|()| work()).is_ok()
    }

    /// Waits until the terminal is given back.
    pub fn serve(&self) {
        let _ = self.granted.send(()).map(|()| self.returned.recv());
    }
}

impl PartialEq for Loan {
    fn eq(&self, other: &Loan) -> bool {
        self.granted.same_channel(&other.granted)
    }
}
