//! The machine that runs APL: names, the compiler, frames, operators, errors and stops.
//!
//! No APL call recurses in Rust. [`Machine::run`] works on the top frame until it has to
//! [`Pause`], and whoever owns the machine does what the pause asks and runs it again.

mod assign;
mod binding;
mod call;
mod callbacks;
mod chain;
pub mod changes;
mod code;
mod compile;
mod debug;
mod definition;
mod edit;
mod environs;
mod event;
mod execute;
mod frame;
mod function;
mod indicator;
mod largest;
mod likeness;
mod names;
pub mod objects;
pub mod operators;
mod plain;
mod profile;
mod progress;
mod registry;
mod report;
mod results;
mod scalar;
mod shared;
mod slots;
mod statement;
mod suspension;
#[cfg(test)]
mod tests;
mod traps;
mod updates;
mod watches;

use std::rc::Rc;
use std::time::{Duration, Instant};

pub use binding::Binding;
pub use callbacks::{Until, Wait};
pub use debug::{Application, Debugger, Observing, Step, StepKind};
pub use definition::{Definition, Marks, Program, Properties};
pub use edit::{Damage, Origin};
pub use environs::Environs;
pub use event::{Event, Signal};
pub use frame::{Activation, Extras, Frame, FrameKind, Link, Locals, Loop, Produced, Role};
pub use function::{Closure, Derived, Function, Item};
pub use indicator::{LevelKind, Listing};
pub use names::Names;
pub use profile::{Clock, Profile, Tally};
pub use progress::Progress;
pub use registry::{Checks, Outcome, Setting, SystemMethod, SystemName, Use};
pub use report::Shown;
pub use shared::{Partner, Shared};
pub use watches::{Watch, WatchAction};

use crate::array::Value;
use crate::dialect::Dialect;
use crate::forms::Desktop;
use crate::picture::graphics::Graphics;
use crate::picture::{Picture, Slot};
use crate::runtime::interrupt::Flag;
use crate::runtime::{Effect, ErrorKind, Result, Settings};
use crate::syntax::Span;

/// Where the machine's output goes.
pub trait Console {
    /// Displays a value on lines of its own.
    fn show(&mut self, settings: &Settings, value: &Value) -> Result<()>;

    /// The same for the value of a typed line, which a screen may cut short.
    fn show_result(&mut self, settings: &Settings, value: &Value) -> Result<()>;

    /// Writes text and leaves the line open.
    fn bare(&mut self, text: &str) -> Result<()>;

    /// Writes a line about a stop, a trace or a watch.
    fn message(&mut self, line: &str);

    /// Writes an aside that only a person needs.
    fn note(&mut self, line: &str);

    /// Reports an error that nothing trapped.
    fn report(&mut self, event: &Event);

    /// Shows a picture, in place of the last one in its slot if it can.
    fn picture(&mut self, _settings: &Settings, _picture: Picture, _slot: Option<Slot>) -> Result<()> {
        Ok(())
    }

    fn can_replace_pictures(&self) -> bool {
        false
    }

    /// Writes text that a terminal is to obey.
    fn control(&mut self, _text: &str) -> Result<()> {
        Ok(())
    }

    /// Adds output to a file from now on, or to none.
    fn print_to(&mut self, _file: Option<&str>, _is_exclusive: bool) -> Result<()> {
        Ok(())
    }

    fn is_printing(&self) -> bool {
        false
    }

    fn set_function_key(&mut self, _number: u8, _texts: Vec<String>) {}

    /// Does some work with the real terminal, if there is one. Says whether there is.
    fn borrow_terminal(&mut self, _work: &mut dyn FnMut()) -> bool {
        false
    }
}

pub type Risky = fn(&mut Machine, &Value, &Value) -> Result<Option<Value>>;

/// Why the machine has stopped running.
#[derive(Debug)]
pub enum Pause {
    /// The line has ended or suspended.
    Ready,
    /// `⎕` waits for a line.
    Evaluated,
    /// `⍞` waits for text, to be given to [`Machine::resume`].
    Characters,
    /// `⍎` has a command or a `∇` edit, whose output is to be given to [`Machine::resume`].
    Command(String),
    /// `⎕DL` waits for the time that has passed, to be given to [`Machine::resume`].
    Wait(Duration),
    /// This could end the process, so work is first made safe. Its result is for [`Machine::resume`].
    Risk(Risky, [Value; 2]),
    /// `⎕WE` waits for [`Machine::start_callback`], or for its result to be given to [`Machine::resume`].
    Events(Wait),
    /// `⎕EDIT` waits for this name to be edited. If it is new, 0 makes it a function, 1 a text and 2 a class.
    Edit(String, i64),
    /// Another thread wants to look at the running code.
    Look,
    /// An observed function is about to be applied.
    Applying(Application),
    /// The function that this frame was applying has given its result.
    Applied { serial: u64, focus: Span, result: Value },
    /// The text of [`Machine::start_private`] has ended.
    Finished(std::result::Result<Option<(Value, Produced)>, Rc<Event>>),
}

/// All that running code can change in a workspace. A clone shares every array.
#[derive(Clone)]
pub struct State {
    /// `None` for a clear workspace.
    pub name: Option<String>,
    pub settings: Settings,
    pub names: Names,
    pub heap: objects::Heap,
    pub frames: Vec<Frame>,
    /// The arrays that statements have computed and not yet used.
    values: Vec<Value>,
    /// Likewise their functions and operators.
    functions: Vec<Function>,
    /// The error that was trapped last outside any function or suspension.
    pub base_event: Option<Rc<Event>>,
    pub last_event: Option<Rc<Event>>,
    /// CP-6's `)SI OFF` turns this off.
    pub errors_suspend: bool,
    /// What `)SYMBOLS` was given. It limits nothing.
    pub symbols: Option<usize>,
    pub environs: Rc<Environs>,
    pub forms: Rc<Desktop>,
    /// From `⎕GRINIT` to `⎕GRDONE`. It is not saved.
    pub graphics: Option<Rc<Graphics>>,
}

pub struct Machine {
    pub state: State,
    pub console: Box<dyn Console>,
    pub debugger: Debugger,
    /// The most that a system function may change.
    pub allowed: Effect,
    /// Rises each time code suspends.
    pub suspensions: u64,
    pub started: Instant,
    /// How long it has waited for input.
    pub keying_time: Duration,
    system_names: &'static [&'static [SystemName]],
    flag: Flag,
    /// Rises whenever compiled code must be checked before it runs again.
    epoch: u64,
    next_serial: u64,
    pause: Option<Pause>,
    engine: scalar::Engine,
}

impl State {
    fn new(dialect: &'static Dialect) -> State {
        State {
            name: None,
            settings: Settings::new(dialect),
            names: Names::default(),
            heap: objects::Heap::default(),
            frames: Vec::new(),
            values: Vec::new(),
            functions: Vec::new(),
            base_event: None,
            last_event: None,
            errors_suspend: true,
            symbols: None,
            environs: Rc::default(),
            forms: Rc::default(),
            graphics: None,
        }
    }
}

impl Machine {
    pub fn new(
        dialect: &'static Dialect,
        system_names: &'static [&'static [SystemName]],
        console: Box<dyn Console>,
        flag: Flag,
    ) -> Machine {
        let mut machine = Machine {
            state: State::new(dialect),
            console,
            debugger: Debugger::default(),
            allowed: Effect::Outside,
            suspensions: 0,
            started: Instant::now(),
            keying_time: Duration::ZERO,
            system_names,
            flag,
            epoch: 1,
            next_serial: 0,
            pause: None,
            engine: scalar::Engine::default(),
        };
        machine.clear(dialect);
        machine
    }

    /// Makes the workspace a clear one, and gives back what it was.
    pub fn clear(&mut self, dialect: &'static Dialect) -> State {
        let old = self.restore(State { environs: self.state.environs.clone(), ..State::new(dialect) });
        self.debugger.profile = None;
        self.install_system_names();
        self.reset_settings();
        old
    }

    /// Puts a state that was cloned earlier in place, and gives back the present one.
    pub fn restore(&mut self, mut state: State) -> State {
        state.settings.terminal_width = self.state.settings.terminal_width;
        let old = std::mem::replace(&mut self.state, state);
        self.note_watched_names();
        self.invalidate();
        old
    }

    pub fn settings(&self) -> &Settings {
        &self.state.settings
    }

    pub fn dialect(&self) -> &'static Dialect {
        self.state.settings.dialect
    }

    /// Changes the dialect, and leaves the system variables as they are.
    pub fn set_dialect(&mut self, dialect: &'static Dialect) {
        self.state.settings.dialect = dialect;
        self.install_system_names();
    }

    fn invalidate(&mut self) {
        self.epoch += 1;
    }

    /// Runs the top frame, and then whichever is on top, until there is a reason to pause.
    pub fn run(&mut self) -> Pause {
        loop {
            if let Some(pause) = self.pause.take() {
                return pause;
            }
            let outcome = match self.state.frames.last().map(|frame| &frame.kind) {
                _ if self.debugger.has_changes() => self.react_to_change(),
                Some(FrameKind::Code(_)) => self.run_code(),
                Some(FrameKind::Task(_)) => self.run_task(),
                Some(FrameKind::Input) => return Pause::Evaluated,
                Some(FrameKind::Halt(_)) | None => {
                    self.debugger.profile.iter_mut().for_each(Profile::close_all);
                    self.collect_if_quick();
                    return Pause::Ready;
                }
            };
            match outcome {
                Err(error) if error.kind() == ErrorKind::WsFull && self.collect_garbage() => {
                    self.ready_to_retry()
                }
                Err(error) => self.raise(Signal::of(error)),
                Ok(()) => {}
            }
        }
    }

    /// Lets the top frame try what has failed again.
    fn ready_to_retry(&mut self) {
        if self.state.frames.last().and_then(Frame::activation).is_some_and(|top| top.is_calling) {
            self.park_top();
        }
    }

    /// Answers a pause that waits for a value.
    pub fn resume(&mut self, answer: Result<Option<Value>>) {
        self.resume_with(answer.map(|value| value.map(|value| (value, Produced::Value))));
    }

    /// Answers [`Pause::Command`]. A command that printed nothing gives empty text, which is not displayed.
    pub fn resume_with_text(&mut self, output: Result<Option<Value>>) {
        self.resume_with(output.map(|text| {
            Some(text.map_or_else(|| ("".into(), Produced::Shy), |text| (text, Produced::Value)))
        }));
    }

    fn resume_with(&mut self, answer: Result<results::Given>) {
        if let Err(error) = answer.and_then(|given| self.deliver(given)) {
            self.raise(Signal::of(error));
        }
    }
}
