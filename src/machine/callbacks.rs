//! A call that waits for events, and the callbacks that run above it meanwhile.

use std::time::Duration;

use super::{Machine, Pause, Role};
use crate::array::Value;
use crate::forms::Id;
use crate::runtime::Result;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Until {
    /// This form is closed, hidden or deleted.
    Closed(Id),
    /// No callback has run for this long.
    Quiet(Duration),
    Never,
}

#[derive(Clone, Copy, Debug)]
pub struct Wait {
    pub until: Until,
    /// Gives the result of the call, when the wait is over.
    pub result: fn(&mut Machine, Until) -> Result<Value>,
}

impl Wait {
    /// One whose result is empty.
    pub fn plain(until: Until) -> Wait {
        Wait { until, result: |_, _| Ok(Value::zilde()) }
    }
}

impl Machine {
    /// Answers [`Pause::Events`] for now. It comes again when this text has run.
    pub fn start_callback(&mut self, text: &str, wait: Wait) {
        if let Err(error) = self.push_text(text, Role::Callback(Box::new(wait))) {
            self.resume(Err(error));
        }
    }

    pub(super) fn end_callback(&mut self, wait: Wait) -> Result<()> {
        self.pop_frame();
        if wait.until == Until::Quiet(Duration::ZERO) {
            let result = (wait.result)(self, wait.until);
            self.resume(result.map(Some));
        } else {
            self.pause = Some(Pause::Events(wait));
        }
        Ok(())
    }
}
