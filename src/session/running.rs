//! Running the machine, and doing what its pauses ask.

use std::time::{Duration, Instant};

use super::del;
use super::entry::Awaiting;
use super::interpreter::Interpreter;
use crate::array::Value;
use crate::machine::{Pause, Risky};
use crate::runtime::{Result, interrupt, memory};
use crate::syntax::Symbol;
use crate::system::commands::Sequel;

impl Interpreter {
    /// Runs until a line is wanted.
    pub fn run(&mut self) {
        (self.is_running, self.has_run, self.keeper.has_run) = (true, true, true);
        let suspensions = self.machine().suspensions;
        while self.exit_status.is_none() {
            match self.machine().run() {
                Pause::Ready => {
                    self.machine().set_step(None);
                    self.stop_observing();
                    break;
                }
                Pause::Evaluated | Pause::Finished(_) => break,
                Pause::Characters => {
                    self.awaiting = Awaiting::Characters(self.port.get().open_line.clone());
                    break;
                }
                Pause::Edit(name, kind) => match self.open_and_wait(&name, kind) {
                    Ok(()) => break,
                    Err(error) => self.machine().resume(Err(error)),
                },
                Pause::Command(text) => self.execute_command(&text),
                Pause::Wait(duration) => {
                    self.show_drawings(false);
                    let waited = self.wait(duration);
                    self.machine().resume(waited.map(Some));
                }
                Pause::Risk(work, arguments) => self.take_risk(work, &arguments),
                Pause::Events(wait) if self.wait_for_events(wait) => {}
                Pause::Events(_) => break,
                Pause::Look => self.look(),
                Pause::Applying(application) => self.note_application(application),
                Pause::Applied { serial, focus, result } => self.note_result(serial, focus, &result),
            }
        }
        self.is_running = false;
        if self.machine().suspensions > suspensions {
            self.take_stop_action();
        }
    }

    /// Does what `⎕SA` asks for when code suspends.
    fn take_stop_action(&mut self) {
        let action = self.machine().setting(Symbol::new("⎕SA")).and_then(|action| action.as_text());
        let command = match action.as_deref() {
            Some("CLEAR") => ")CLEAR",
            Some("EXIT") => ")OFF",
            _ => return,
        };
        match self.desk.command(command) {
            Ok(sequel) => _ = self.carry_out(sequel),
            Err(signal) => self.report(*signal),
        }
    }

    pub fn take_risk(&mut self, work: Risky, [left, right]: &[Value; 2]) {
        self.flush_journal();
        let result = work(self.machine(), left, right);
        self.machine().resume(result);
    }

    /// Gives the seconds that have passed.
    pub fn wait(&mut self, duration: Duration) -> Result<Value> {
        /// How often a wait looks up to see whether it is wanted.
        const GLANCE: Duration = Duration::from_millis(20);
        let start = Instant::now();
        while let Some(left) = duration.checked_sub(start.elapsed()).filter(|left| !left.is_zero()) {
            interrupt::poll()?;
            if self.is_running && self.flag.take_look() {
                self.look();
            }
            std::thread::sleep(left.min(GLANCE));
        }
        let is_whole = self.machine().dialect().system.delays_whole_seconds;
        let seconds = start.elapsed().as_secs_f64();
        Ok(Value::Float(if is_whole { seconds.floor() } else { seconds }))
    }

    /// A command or a `∇` edit from `⍎`, whose output is its result.
    fn execute_command(&mut self, text: &str) {
        let caller = self.machine().top_serial();
        let capture = self.port.start_capture(memory::limit().saturating_sub(memory::used()) / 8);
        let reply = if del::is_opening(text) {
            self.execute_edit(text).map(|()| Sequel::Nothing)
        } else {
            self.desk.command(text)
        };
        let lines = self.port.end_capture(capture);
        let is_awaited = self.machine().top_serial() == caller && caller != 0;
        match reply {
            Ok(sequel) if is_awaited => {
                let output = match &lines[..] {
                    [] => Ok(None),
                    [line] => Ok(Some(line.as_str().into())),
                    _ => Value::from_rows(&lines).map(Some),
                };
                self.machine().resume_with_text(output);
                self.carry_out(sequel);
            }
            Ok(sequel) => {
                lines.iter().for_each(|line| self.machine().console.message(line));
                self.carry_out(sequel);
            }
            Err(signal) if is_awaited => self.machine().raise(*signal),
            Err(signal) => self.report(*signal),
        }
    }
}
