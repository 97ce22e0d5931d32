//! The threads that wait for keys and for signals.

use std::{io, thread};

use crossbeam_channel::{Receiver, Sender};
use crossterm::event::{self, Event};

use crate::platform::signals::{self, Signal};

/// Reads one event at a time, and waits to be told to read on. So while a key's action has lent
/// the terminal to another program, that program gets all the keys.
pub struct Keyboard {
    /// Disconnects if the terminal goes away.
    pub events: Receiver<Event>,
    permits: Sender<()>,
}

impl Keyboard {
    pub fn start() -> io::Result<Keyboard> {
        let (event_sender, events) = crossbeam_channel::bounded(1);
        let (permits, permit_receiver) = crossbeam_channel::bounded(1);
        // The first poll installs the handler for resizes, which must not miss an early one.
        event::poll(std::time::Duration::ZERO)?;
        thread::Builder::new().name("keyboard".into()).spawn(move || {
            while let Ok(event) = event::read()
                && event_sender.send(event).is_ok()
                && permit_receiver.recv().is_ok()
            {}
        })?;
        Ok(Keyboard { events, permits })
    }

    pub fn read_on(&self) {
        // If the thread has ended, `events` says so.
        let _ = self.permits.send(());
    }
}

/// The signals that would otherwise end the process with the terminal still in our modes.
pub fn signals() -> io::Result<Receiver<Signal>> {
    let (sender, received) = crossbeam_channel::unbounded();
    signals::catch(Signal::ALL.into(), move |signal| _ = sender.send(signal))?;
    Ok(received)
}
