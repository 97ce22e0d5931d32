//! Where the time goes, line by line.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use super::Machine;
use crate::syntax::Symbol;

/// What is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clock {
    Process,
    Thread,
    Elapsed,
}

pub struct Profile {
    pub clock: Clock,
    pub is_paused: bool,
    pub lines: HashMap<(Symbol, usize), Tally>,
    started: Instant,
    /// The lines that are running, the innermost last, and when the clock was last read.
    open: Vec<Visit>,
    read_at: Duration,
}

/// The times of one line, without its calls unless said.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub count: u64,
    pub own: Duration,
    pub with_calls: Duration,
    pub longest: Duration,
    pub shortest: Option<Duration>,
    /// How many visits are open, since a recursive one must not count its calls twice.
    depth: usize,
}

struct Visit {
    serial: u64,
    line: (Symbol, usize),
    since: Duration,
    own: Duration,
}

impl Profile {
    pub fn new(clock: Clock) -> Profile {
        Profile {
            clock,
            is_paused: false,
            lines: HashMap::new(),
            started: Instant::now(),
            open: Vec::new(),
            read_at: Duration::ZERO,
        }
    }

    pub fn total(&self) -> Duration {
        self.lines.values().map(|tally| tally.own).sum()
    }

    /// Charges the time since the last reading, and ends the visits of frames from this one up.
    fn close_from(&mut self, serial: u64) {
        let now = match self.clock {
            Clock::Process => {
                cpu_time::ProcessTime::try_now().map(|time| time.as_duration()).unwrap_or_default()
            }
            Clock::Thread => {
                cpu_time::ThreadTime::try_now().map(|time| time.as_duration()).unwrap_or_default()
            }
            Clock::Elapsed => self.started.elapsed(),
        };
        let passed = now.saturating_sub(std::mem::replace(&mut self.read_at, now));
        self.open.last_mut().into_iter().for_each(|visit| visit.own += passed);
        while let Some(visit) = self.open.pop_if(|visit| visit.serial >= serial) {
            let tally = self.lines.entry(visit.line).or_default();
            tally.depth -= 1;
            tally.own += visit.own;
            tally.with_calls +=
                if tally.depth == 0 { now.saturating_sub(visit.since) } else { Duration::ZERO };
            tally.longest = tally.longest.max(visit.own);
            tally.shortest = Some(tally.shortest.map_or(visit.own, |shortest| shortest.min(visit.own)));
        }
    }

    pub fn close_all(&mut self) {
        self.close_from(0);
    }
}

impl Machine {
    pub(super) fn is_profiling(&self) -> bool {
        self.debugger.profile.as_ref().is_some_and(|profile| !profile.is_paused)
            && !self.debugger.is_tentative
    }

    /// Starts, pauses, resumes or ends the profile.
    pub fn change_profile(&mut self, change: impl FnOnce(&mut Option<Profile>)) {
        self.debugger.profile.iter_mut().for_each(Profile::close_all);
        change(&mut self.debugger.profile);
        self.invalidate();
    }

    /// Notes that the top frame is running again, after a call or at the start of a statement.
    pub(super) fn tick(&mut self, is_new_statement: bool) {
        if !self.is_profiling() {
            return;
        }
        let (serial, activation) = (self.top_serial(), self.top_activation());
        let is_counted =
            is_new_statement && activation.starts_line() && !activation.definition.properties().hides_text;
        let line = activation.definition.title().zip(activation.marked_line()).filter(|_| is_counted);
        let Some(profile) = &mut self.debugger.profile else { return };
        profile.close_from(serial + u64::from(line.is_none()));
        if let Some(line) = line {
            let tally = profile.lines.entry(line).or_default();
            (tally.count, tally.depth) = (tally.count + 1, tally.depth + 1);
            profile.open.push(Visit { serial, line, since: profile.read_at, own: Duration::ZERO });
        }
        // A frame that is returned to finds a new epoch, and so comes here too.
        self.epoch += u64::from(is_new_statement);
    }
}
