//! The table of system commands.

mod copying;
mod debugging;
mod devices;
mod host;
mod keeping;
mod library;
mod names;
mod session;
mod settings;
mod shelf;
mod stack;
mod tape;

use crate::dialect::editor::LineEditing;
use crate::machine::{Machine, Signal};
use crate::runtime::{Effect, Error, ErrorKind, Example};
use crate::syntax::nearest_word;

pub use devices::Diversion;
pub use keeping::{Errand, Linking, Recovery};
pub use library::{CONTINUE, load_at_start, load_file, path_of};
pub use shelf::stamp;

/// What commands work on.
pub struct Desk {
    pub machine: Machine,
    /// `)EDITOR` has chosen this over the dialect's way.
    pub line_editing: Option<LineEditing>,
    /// `)EDITOR SE` has made `∇NAME` open the screen editor.
    pub prefers_screen: bool,
    pub is_unsaved: bool,
    pub shelf: shelf::Shelf,
    nominal: settings::Nominal,
}

pub struct Command {
    /// ")SAVE", and then any other names.
    pub names: &'static [&'static str],
    /// "[NAME]"
    pub arguments: &'static str,
    pub help: &'static str,
    pub examples: &'static [Example],
    pub effect: Effect,
    pub run: fn(&mut Desk, &str) -> Reply,
}

/// A command's failure may have words of its own in place of its kind's.
pub type Reply = Result<Sequel, Box<Signal>>;

/// What is left for the session to do.
#[derive(Clone, Debug, PartialEq)]
pub enum Sequel {
    Nothing,
    /// Another workspace is in place. Its latent expression is to run, if there is one.
    Replaced {
        latent: Option<String>,
    },
    /// These global names have been erased.
    Erased(Vec<String>),
    /// The stack is ready to run.
    Run,
    /// The next line is to show each step of its evaluation.
    Observe,
    Script(std::path::PathBuf),
    /// A script is to be entered for what it defines, so its `)OFF` ends only itself.
    Open {
        path: std::path::PathBuf,
        has_cleared: bool,
    },
    /// This command is to be obeyed if the next line is this answer.
    Confirm {
        answer: &'static str,
        command: String,
    },
    Errand(Errand),
    Divert(Option<Diversion>),
    Edit(String),
    Explain(String),
    Time(String),
    Find(String),
    Rename(String, String),
    Help(String),
    Frame(usize),
    Boxing(bool),
    Detail(Option<Detail>),
    /// A command that the front end obeys, with its arguments.
    FrontEnd(&'static str, String),
    Off(u8),
}

/// How much an error report says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Brief,
    Summary,
    Full,
}

impl From<Error> for Box<Signal> {
    fn from(error: Error) -> Box<Signal> {
        Box::new(Signal::of(error))
    }
}

pub static FAMILIES: &[(&str, &[Command])] = &[
    ("Workspaces", library::COMMANDS),
    ("Copying and transfer", copying::COMMANDS),
    ("Undo, recovery and source as text", keeping::COMMANDS),
    ("Tapes", tape::COMMANDS),
    ("The printer and the operator", devices::COMMANDS),
    ("Settings", settings::COMMANDS),
    ("Names", names::COMMANDS),
    ("The stack", stack::COMMANDS),
    ("Debugging", debugging::COMMANDS),
    ("The session", session::COMMANDS),
    ("The operating system", host::COMMANDS),
];

impl Command {
    pub const fn new(
        names: &'static [&'static str],
        arguments: &'static str,
        help: &'static str,
        examples: &'static [Example],
        run: fn(&mut Desk, &str) -> Reply,
    ) -> Command {
        Command { names, arguments, help, examples, effect: Effect::None, run }
    }

    pub const fn showing(self, examples: &'static [Example]) -> Command {
        Command { examples, ..self }
    }

    pub const fn with_effect(self, effect: Effect) -> Command {
        Command { effect, ..self }
    }

    pub fn all() -> impl Iterator<Item = &'static Command> {
        FAMILIES.iter().flat_map(|(_, commands)| *commands)
    }

    pub fn named(word: &str) -> Option<&'static Command> {
        Command::all().find(|command| command.names.iter().any(|name| name.eq_ignore_ascii_case(word)))
    }
}

impl Desk {
    pub fn new(machine: Machine) -> Desk {
        Desk {
            machine,
            line_editing: None,
            prefers_screen: false,
            is_unsaved: false,
            shelf: Default::default(),
            nominal: Default::default(),
        }
    }

    /// Obeys a line that starts with `)`.
    pub fn command(&mut self, line: &str) -> Reply {
        let line = line.trim();
        let shell = line.strip_prefix(")!").map(|command| (")!", command));
        let (word, arguments) = shell.or(line.split_once(char::is_whitespace)).unwrap_or((line, ""));
        let significant = self.machine.dialect().commands.significant_letters;
        let start =
            |name: &str| name.to_uppercase().chars().take(significant.saturating_add(1)).collect::<String>();
        let abbreviated =
            || Command::all().find(|command| command.names.iter().any(|name| start(name) == start(word)));
        let command = Command::named(word).or_else(abbreviated).ok_or_else(|| unknown(word))?;
        self.machine.permit(command.effect, command.names[0])?;
        let reply = (command.run)(self, arguments.trim());
        crate::sharing::sweep(&self.machine);
        reply
    }

    fn say(&mut self, line: &str) {
        self.machine.console.message(line);
    }

    /// Says this, and leaves nothing to do.
    fn reply(&mut self, line: &str) -> Reply {
        self.say(line);
        Ok(Sequel::Nothing)
    }
}

fn incorrect(cause: impl Into<String>) -> Box<Signal> {
    Error::new(ErrorKind::BadCommand, cause).into()
}

/// A failure that is reported in these words.
fn failure(kind: ErrorKind, message: impl Into<String>, cause: impl Into<String>) -> Box<Signal> {
    Box::new(Signal { message: Some(message.into()), ..Signal::of(Error::new(kind, cause)) })
}

fn unknown(word: &str) -> Box<Signal> {
    let wanted: String = word.to_uppercase().chars().take(40).collect();
    match nearest_word(&wanted, Command::all().flat_map(|command| command.names), 2) {
        Some(near) => incorrect(format!("there is no command {wanted}; did you mean {near}?")),
        None => incorrect(format!("there is no command {wanted}; )HELP lists them")),
    }
}

fn no_arguments(arguments: &str) -> Result<(), Box<Signal>> {
    if arguments.is_empty() { Ok(()) } else { Err(incorrect("this command takes no arguments")) }
}

/// Words parted by blanks. Quotes keep blanks in a word.
fn words(arguments: &str) -> Vec<String> {
    let (mut words, mut rest) = (Vec::new(), arguments.trim_start());
    while let Some(first) = rest.chars().next() {
        let (word, after) = match first {
            '\'' | '"' => rest[1..].split_once(first).unwrap_or((&rest[1..], "")),
            _ => rest.split_once(char::is_whitespace).unwrap_or((rest, "")),
        };
        words.push(word.to_string());
        rest = after.trim_start();
    }
    words
}

/// Which of some words the argument is, in any case.
fn choice<T: Copy>(argument: &str, choices: &[(&str, T)]) -> Result<T, Box<Signal>> {
    let found = choices.iter().find(|(word, _)| word.eq_ignore_ascii_case(argument));
    let all = || choices.iter().map(|(word, _)| *word).collect::<Vec<_>>().join(", ");
    found.map(|(_, meaning)| *meaning).ok_or_else(|| incorrect(format!("the choices are {}", all())))
}

fn count(argument: &str) -> Result<usize, Box<Signal>> {
    argument.parse().map_err(|_| incorrect(format!("{argument} is not a whole number")))
}
