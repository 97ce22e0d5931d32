//! A running environment, and the objects that it holds for the workspace.

use std::any::Any;
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::{Rc, Weak};

use super::launch::Launch;
use super::process::Process;
use super::wire::{self, Message, Source};
use crate::array::{Reference, Value};
use crate::machine::objects::{External, Object, ObjectKind, Sort};
use crate::machine::{Environs, Machine, Outcome};
use crate::runtime::{Error, ErrorKind, Result, interrupt};

/// What a shell exits with when it cannot run a command.
const NOT_RUN: [i32; 2] = [126, 127];

pub struct Bridge {
    name: String,
    /// `None` once it has ended.
    process: RefCell<Option<Process>>,
    /// The objects that it has given out, so that one given twice is the same reference.
    known: RefCell<HashMap<u32, (Weak<Remote>, Reference)>>,
    /// Those that it is to let go of with the next question.
    released: RefCell<Vec<u32>>,
    last_message: RefCell<String>,
    advice: String,
}

struct Remote {
    bridge: Rc<Bridge>,
    handle: u32,
    class: String,
    is_class: bool,
}

#[derive(Default)]
pub struct Question<'a> {
    pub verb: &'a str,
    pub target: Option<u32>,
    pub name: &'a str,
    pub arguments: Vec<Value>,
    pub keeps_reference: bool,
}

pub fn value_of(outcome: Outcome) -> Value {
    if let Outcome::Value(value) | Outcome::Shy(value) = outcome { value } else { Value::NULL }
}

/// Shows the whole characters of what a child has printed, if there is somewhere to show them.
fn show(machine: &mut Option<&mut Machine>, printed: &mut Vec<u8>) {
    let Some(machine) = machine.as_mut().filter(|_| !printed.is_empty()) else { return };
    let is_cut = |error: &std::str::Utf8Error| error.error_len().is_none();
    let whole =
        str::from_utf8(printed).err().filter(is_cut).map_or(printed.len(), |error| error.valid_up_to());
    // Output that cannot be delivered must not leave the answer half read.
    let _ = machine.console.bare(&String::from_utf8_lossy(printed.drain(..whole).as_slice()));
}

/// One question and its answer.
struct Exchange<'a, 'm> {
    bridge: &'a Rc<Bridge>,
    process: &'a mut Process,
    machine: Option<&'m mut Machine>,
    remaining: u64,
    is_broken: bool,
}

impl Source for Exchange<'_, '_> {
    fn remaining(&self) -> u64 {
        self.remaining
    }

    fn fill(&mut self, bytes: &mut [u8]) -> Result<()> {
        self.remaining = self
            .remaining
            .checked_sub(bytes.len() as u64)
            .ok_or_else(|| wire::garbled("it ends too soon"))?;
        self.is_broken |= self.process.read(bytes, &mut |printed| show(&mut self.machine, printed)).is_err();
        if self.is_broken { Err(wire::garbled("it was cut off")) } else { Ok(()) }
    }

    fn object(&mut self, handle: u32, is_class: bool, class: String) -> Result<Value> {
        let Some(machine) = &mut self.machine else {
            return Err(wire::garbled("it has an object where none can be"));
        };
        let known =
            self.bridge.known.borrow().get(&handle).and_then(|(remote, it)| Some((remote.upgrade()?, *it)));
        if let Some((remote, reference)) = &known
            && remote_at(machine, *reference).is_some_and(|held| std::ptr::eq(held, &**remote))
        {
            return Ok((*reference).into());
        }
        self.bridge.released.borrow_mut().retain(|&released| released != handle);
        let remote = known.map_or_else(
            || Rc::new(Remote { bridge: self.bridge.clone(), handle, class, is_class }),
            |it| it.0,
        );
        let reference = machine.create(Object::new(ObjectKind::External(remote.clone())))?;
        self.bridge.known.borrow_mut().insert(handle, (Rc::downgrade(&remote), reference));
        Ok(reference.into())
    }
}

impl Exchange<'_, '_> {
    /// The status and the value. The whole answer is read even if it cannot be used.
    fn run(&mut self, message: &Message<'_>) -> Result<(u8, Value)> {
        self.process.interrupted_at = None;
        let mut print = |printed: &mut Vec<u8>| show(&mut self.machine, printed);
        self.is_broken =
            message.pieces().try_for_each(|piece| self.process.write(&piece, &mut print)).is_err();
        let (mut length, mut status) = ([0; 8], [0]);
        self.fill(&mut length)?;
        self.remaining = u64::from_le_bytes(length);
        let value = self.fill(&mut status).and_then(|()| wire::read(self, 0));
        let mut rest = vec![0; self.remaining.min(64 << 10) as usize];
        while self.remaining > 0 && !self.is_broken {
            let length = rest.len().min(self.remaining as usize);
            self.is_broken = interrupt::poll().and_then(|()| self.fill(&mut rest[..length])).is_err();
        }
        Ok((status[0], value?))
    }
}

fn remote_at(machine: &Machine, reference: Reference) -> Option<&Remote> {
    (&**machine.state.heap.get(reference)?.external()? as &dyn Any).downcast_ref()
}

impl Bridge {
    pub fn start(name: &str, launch: &Launch, environs: &Environs) -> Result<Rc<Bridge>> {
        let failed = |error: std::io::Error| {
            Error::new(ErrorKind::Io, format!("'{name}' could not be started: {error}"))
        };
        let folder = tempfile::tempdir().map_err(failed)?;
        let command = launch.prepare(folder.path()).map_err(failed)?;
        let bridge = Rc::new(Bridge {
            name: name.into(),
            process: Some(Process::start(&command, environs).map_err(failed)?).into(),
            known: RefCell::default(),
            released: RefCell::default(),
            last_message: RefCell::default(),
            advice: launch.advice(),
        });
        // Once it has answered, it has no more need of its file.
        bridge.ask(None, Question { verb: "hello", ..Question::default() }).map(|_| bridge)
    }

    pub fn is_running(&self) -> bool {
        self.process.borrow_mut().as_mut().is_some_and(|process| !process.has_ended())
    }

    pub fn stop(&self) {
        self.process.take();
    }

    pub fn last_message(&self) -> String {
        self.last_message.borrow().clone()
    }

    fn message<'a>(&self, machine: Option<&Machine>, question: &'a Question<'_>) -> Result<Message<'a>> {
        let handle_of =
            |reference: Reference| match machine.filter(|it| it.state.heap.get(reference).is_some()) {
                Some(machine) => match remote_at(machine, reference) {
                    Some(remote) if std::ptr::eq(&*remote.bridge, self) => Ok(Some(remote.handle)),
                    Some(remote) if remote.bridge.name == self.name => Err(remote.bridge.gone()),
                    _ => Err(Error::domain(format!(
                        "{} cannot be given to '{}'",
                        reference.label(machine.settings()),
                        self.name
                    ))),
                },
                None => Ok(None),
            };
        let mut message = Message::default();
        message.heading(b'L', &[6])?;
        message.text(question.verb)?;
        message.object(question.target)?;
        message.text(question.name)?;
        message.heading(b'L', &[question.arguments.len()])?;
        question.arguments.iter().try_for_each(|argument| message.value(argument, &handle_of))?;
        message.integers(&[], [question.keeps_reference.into()])?;
        let released = self.released.take();
        message.heading(b'L', &[released.len()])?;
        released.into_iter().try_for_each(|handle| message.integers(&[], [handle.into()]))?;
        Ok(message)
    }

    fn gone(&self) -> Error {
        Error::domain(format!("this object ended with the '{}' process that held it", self.name))
    }

    /// Without a machine, the answer can hold no object, and what is printed waits for the next question.
    pub fn ask(self: &Rc<Bridge>, machine: Option<&mut Machine>, question: Question<'_>) -> Result<Outcome> {
        interrupt::poll()?;
        let message = self.message(machine.as_deref(), &question)?;
        let mut held = self.process.borrow_mut();
        let process = held.as_mut().ok_or_else(|| self.gone())?;
        let mut exchange = Exchange { bridge: self, process, machine, remaining: 8, is_broken: false };
        let answer = exchange.run(&message);
        let Exchange { process, mut machine, is_broken, .. } = exchange;
        process.gather(&mut |printed| show(&mut machine, printed));
        let is_interrupted = process.interrupted_at.is_some() || is_broken && interrupt::poll().is_err();
        if let Some(mut ended) = held.take_if(|_| is_broken) {
            let status = ended.end();
            let last_words =
                String::from_utf8_lossy(&ended.printed).lines().last().map(|line| format!(": {line}"));
            return Err(match status {
                _ if is_interrupted => {
                    Error::new(ErrorKind::Interrupt, format!("'{}' did not stop, so it was ended", self.name))
                }
                Some(status) if NOT_RUN.contains(&status) && question.verb == "hello" => {
                    Error::domain(&*self.advice)
                }
                _ => Error::domain(format!(
                    "the '{}' process has ended{}",
                    self.name,
                    last_words.unwrap_or_default()
                )),
            });
        }
        match answer? {
            (0, value) => Ok(Outcome::Value(value)),
            (1, value) => Ok(Outcome::Shy(value)),
            _ if is_interrupted => Err(interrupt::interrupted()),
            (_, message) => {
                let message = message.as_text().unwrap_or_default();
                let cause = message.lines().take(10).collect::<Vec<_>>().join(" ");
                self.last_message.replace(message);
                Err(Error::domain(cause.chars().take(1000).collect::<String>()))
            }
        }
    }
}

impl Remote {
    fn question<'a>(&self, verb: &'a str, name: &'a str, arguments: Vec<Value>) -> Question<'a> {
        Question { verb, target: Some(self.handle), name, arguments, keeps_reference: false }
    }
}

/// Each item of a vector is an argument. Text and any other array is one.
fn arguments_of(right: &Value) -> Vec<Value> {
    match right.rank() {
        0 | 1 if !right.kind().is_character() => right.items().collect(),
        _ => vec![right.clone()],
    }
}

impl External for Remote {
    fn class_name(&self) -> String {
        format!("{}:{}", self.bridge.name, self.class)
    }

    fn label(&self) -> String {
        let short: String = self
            .class
            .rsplit(['.', ':'])
            .next()
            .unwrap_or_default()
            .chars()
            .filter(|it| !it.is_control())
            .collect();
        let [open, close] = if self.is_class { ['{', '}'] } else { ['[', ']'] };
        format!("{open}{}:{short}{close}", self.bridge.name)
    }

    fn is_class(&self) -> bool {
        self.is_class
    }

    fn sort_of(&self, name: &str) -> Result<Option<Sort>> {
        Ok(match value_of(self.bridge.ask(None, self.question("sort", name, Vec::new()))?).as_integer() {
            Some(1) => Some(Sort::Value),
            Some(2) => Some(Sort::Method),
            _ => None,
        })
    }

    fn call(
        &self,
        machine: &mut Machine,
        _: Reference,
        name: &str,
        right: Option<&Value>,
        keeps_reference: bool,
    ) -> Result<Outcome> {
        let arguments = match right {
            // Each item would be boxed, and nothing takes so many arguments.
            Some(many) if many.rank() == 1 && !many.kind().is_character() && many.len() > u16::MAX.into() => {
                return Err(Error::length(format!(
                    "each of these {} items is an argument; ⊂ makes them one",
                    many.len()
                )));
            }
            right => right.map(arguments_of).unwrap_or_default(),
        };
        let question = self.question(if right.is_some() { "invoke" } else { "get" }, name, arguments);
        self.bridge.ask(Some(machine), Question { keeps_reference, ..question })
    }

    fn set(&self, machine: &mut Machine, _: Reference, name: &str, value: &Value) -> Result<()> {
        self.bridge.ask(Some(machine), self.question("set", name, vec![value.clone()])).map(drop)
    }

    fn members(&self, class: i64, are_described: bool) -> Result<Vec<String>> {
        let question = self.question("members", "", vec![Value::Int(class), are_described.into()]);
        Ok(value_of(self.bridge.ask(None, question)?).items().filter_map(|name| name.as_text()).collect())
    }

    fn system_method(
        &self,
        machine: &mut Machine,
        _: Reference,
        name: &str,
        argument: Option<&Value>,
    ) -> Result<Value> {
        let verb = match name {
            "⎕HANDLE" => return Ok(Value::Int(self.handle.into())),
            "⎕NEW" => "new",
            "⎕BASE" => "base",
            "⎕CLASSREF" => "classof",
            "⎕CLONE" => "clone",
            "⎕DS" => "text",
            _ => "value",
        };
        let question = self.question(verb, "", argument.into_iter().flat_map(Value::items).collect());
        self.bridge.ask(Some(machine), question).map(value_of)
    }
}

impl Drop for Remote {
    fn drop(&mut self) {
        self.bridge.known.borrow_mut().remove(&self.handle);
        self.bridge.released.borrow_mut().push(self.handle);
    }
}
