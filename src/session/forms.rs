//! Waiting for the events of forms: from the screen's gestures, from typed lines, and from timers.

use std::time::{Duration, Instant};

use crossbeam_channel::RecvTimeoutError;

use super::entry::Awaiting;
use super::interpreter::Interpreter;
use super::{Event, FrontEnd, Request};
use crate::forms::{Gesture, Id, View};
use crate::machine::{Until, Wait};
use crate::runtime::{Result, interrupt};
use crate::system::desktop;

/// How often a wait looks for an interrupt.
const GLANCE: Duration = Duration::from_millis(20);

#[derive(Default)]
pub struct Forms {
    /// What the user has seen last.
    shown: Option<View>,
    /// The wait and the form that the next line is for, where there is no screen.
    asking: Option<(Wait, Id)>,
}

impl Forms {
    pub fn give_up(&mut self) {
        self.asking = None;
    }

    /// A prompt puts the form away, unless it is the form's own.
    pub fn note_prompt(&mut self) {
        self.shown.take_if(|_| self.asking.is_none());
    }
}

impl Interpreter {
    /// Goes on until a callback has been started or the wait is over. Gives false if it needs a typed line first.
    pub fn wait_for_events(&mut self, wait: Wait) -> bool {
        self.await_event(wait).unwrap_or_else(|error| {
            self.machine().resume(Err(error));
            true
        })
    }

    fn await_event(&mut self, wait: Wait) -> Result<bool> {
        let start = Instant::now();
        let deadline =
            if let Until::Quiet(patience) = wait.until { start.checked_add(patience) } else { None };
        let mut is_stale = true;
        loop {
            interrupt::poll()?;
            if std::mem::take(&mut is_stale) && self.front_end == FrontEnd::Screen {
                self.send_view();
            }
            if let Some(event) = desktop(self.machine()).take_event() {
                let text = desktop(self.machine()).current.insert(event).callback.clone();
                self.machine().start_callback(&text, wait);
                return Ok(true);
            }
            let (forms, now) = (&self.desk.machine.state.forms, Instant::now());
            let (tick, front) = (forms.next_tick(), forms.front());
            if matches!(wait.until, Until::Closed(form) if !forms.is_showing(form)) {
                break;
            }
            // Timers come after keys, so that one whose callback is slow cannot shut the user out.
            let next =
                [tick.map(|tick| tick.0), deadline].into_iter().flatten().fold(now + GLANCE, Instant::min);
            let asks = front.filter(|_| self.front_end != FrontEnd::Screen && deadline.is_none());
            if let Some(gesture) = self.next_gesture(if asks.is_some() { now } else { next })? {
                desktop(self.machine()).take_gesture(&gesture);
                is_stale = true;
            } else if let Some((_, timer)) = tick.filter(|tick| tick.0 <= Instant::now()) {
                desktop(self.machine()).tick(timer, Instant::now());
            } else if let Some(form) = asks {
                return self.ask_about(form, wait).map(|()| false);
            } else if deadline.is_some_and(|deadline| deadline <= Instant::now()) {
                break;
            }
        }
        let result = (wait.result)(self.machine(), wait.until)?;
        self.machine().resume(Ok(Some(result)));
        Ok(true)
    }

    fn front_view(&self) -> Option<View> {
        let state = &self.desk.machine.state;
        state.forms.view(&state.settings, state.forms.front()?)
    }

    fn send_view(&mut self) {
        let view = self.front_view();
        if view != self.forms.shown {
            self.forms.shown.clone_from(&view);
            self.port.send(Event::Form(view));
        }
    }

    /// Meanwhile, answers queries.
    fn next_gesture(&mut self, deadline: Instant) -> Result<Option<Gesture>> {
        let earlier = self.deferred.iter().position(|request| matches!(request, Request::Gesture(_)));
        match earlier
            .and_then(|index| self.deferred.remove(index))
            .map_or_else(|| self.inbox.recv_deadline(deadline), Ok)
        {
            Ok(Request::Gesture(gesture)) => return Ok(Some(gesture)),
            Ok(Request::Query(query)) => self.answer(query),
            Ok(other) => self.deferred.push_back(other),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Err(interrupt::interrupted()),
        }
        Ok(None)
    }

    /// Prints the form if it has changed, and has the session ask for a line.
    fn ask_about(&mut self, form: Id, wait: Wait) -> Result<()> {
        let Some(view) = self.front_view() else { return Ok(()) };
        let is_known = |old: &View| {
            view.is_questionnaire || old.title == view.title && old.lines(true) == view.lines(true)
        };
        // A CP-6 form is printed only for a person.
        let is_unseen = view.is_questionnaire && self.front_end != FrontEnd::Line;
        let mut lines = if is_unseen || self.forms.shown.as_ref().is_some_and(is_known) {
            Vec::new()
        } else {
            [view.title.clone()]
                .into_iter()
                .filter(|title| !title.is_empty())
                .chain(view.lines(true))
                .collect()
        };
        lines.extend(Some(view.complaint.clone()).filter(|complaint| !complaint.is_empty()));
        lines.iter().for_each(|line| self.machine().console.message(line));
        if self.front_end == FrontEnd::Line {
            let question = self.machine().state.forms.question(form);
            self.machine().console.bare(&question)?;
        }
        (self.forms, self.awaiting) =
            (Forms { shown: Some(view), asking: Some((wait, form)) }, Awaiting::Characters(String::new()));
        Ok(())
    }

    /// Says whether the line was for a form.
    pub fn answer_form(&mut self, line: &str) -> bool {
        let Some((wait, form)) = self.forms.asking.take() else { return false };
        let settings = self.machine().settings().clone();
        desktop(self.machine()).take_line(&settings, form, line);
        if self.wait_for_events(wait) {
            self.run();
        }
        true
    }
}
