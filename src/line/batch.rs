//! Piped input, scripts and `-e`.

use std::io::{self, BufRead, BufWriter, IsTerminal, Read, Write};

use crossbeam_channel::TryRecvError;

use crate::config::PipedTerminal;
use crate::session::{Event, Output, OutputKind, Prompt, PromptKind, Request, Session};

/// A longer line of input is refused, so that an endless one cannot fill memory.
const MAX_LINE: u64 = 256 << 20;

/// The status of a program whose reader has gone, by the shells' convention.
const BROKEN_PIPE: u8 = 141;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Standard input is typed lines. `echo` shows each after its prompt.
    Typed { echo: bool },
    /// The session has a script to run, and standard input is its data.
    Script,
}

struct Batch<'a> {
    session: &'a Session,
    mode: Mode,
    /// Not kept locked, since a script's `⎕FIO` reads it too.
    input: io::Stdin,
    output: BufWriter<io::StdoutLock<'static>>,
    /// Which of standard output and standard error a person is reading.
    terminals: [bool; 2],
    is_first_line: bool,
    is_line_open: bool,
    has_failed: bool,
    declared: PipedTerminal,
    /// Pictures are drawn in ASCII, whatever the terminal is declared to be.
    is_ascii: bool,
}

/// Serves the session until its input ends. Returns the exit status.
pub fn run(session: &Session, mode: Mode, is_ascii: bool) -> io::Result<u8> {
    let (input, output) = (io::stdin(), BufWriter::new(io::stdout().lock()));
    let terminals = [io::stdout().is_terminal(), io::stderr().is_terminal()];
    let mut batch = Batch {
        session,
        mode,
        input,
        output,
        terminals,
        is_first_line: true,
        is_line_open: false,
        has_failed: false,
        declared: PipedTerminal::default(),
        is_ascii,
    };
    match batch.serve() {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(BROKEN_PIPE),
        outcome => outcome,
    }
}

/// Text with the controls that a terminal would obey shown as their pictures.
fn harmless(text: &str) -> String {
    let shown = |character: char| match character {
        '\n' | '\t' => character,
        '\0'..' ' => char::from_u32(0x2400 + character as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    text.chars().map(shown).collect()
}

impl Batch<'_> {
    fn serve(&mut self) -> io::Result<u8> {
        loop {
            let event = match self.session.events().try_recv() {
                Ok(event) => Some(event),
                Err(TryRecvError::Empty) => {
                    self.output.flush().map(|()| self.session.events().recv().ok())?
                }
                Err(TryRecvError::Disconnected) => None,
            };
            match event.ok_or_else(|| io::Error::other("the interpreter has stopped"))? {
                Event::Output(output) => self.print(&output)?,
                Event::Picture { picture, columns, .. } => {
                    let is_ascii = self.is_ascii || self.declared.spell("").is_some();
                    self.output.write_all(picture.text(columns, is_ascii).as_bytes())?;
                }
                Event::Prompt(prompt) => {
                    let request = self.answer(&prompt)?;
                    self.session.send(request);
                }
                Event::FrontEndCommand { name, arguments } if name == "TERMINAL" => {
                    let (kind, reply) = match self.declared.command(&arguments) {
                        Ok(reply) => (OutputKind::Message, reply),
                        Err(complaint) => (OutputKind::Error, complaint),
                    };
                    self.print(&Output { kind, text: reply + "\n" })?;
                }
                Event::FrontEndCommand { name, .. } => self.print(&Output {
                    kind: OutputKind::Message,
                    text: format!("){name} needs a terminal\n"),
                })?,
                Event::Control(text) => {
                    self.is_line_open = false;
                    self.output.write_all(text.as_bytes())?
                }
                Event::Lend(loan) => self.output.flush().map(|()| loan.serve())?,
                Event::Off(status) => {
                    return self
                        .output
                        .flush()
                        .map(|()| if status == 0 { self.has_failed.into() } else { status });
                }
                _ => {}
            }
        }
    }

    fn print(&mut self, Output { kind, text }: &Output) -> io::Result<()> {
        self.has_failed |= *kind == OutputKind::Error;
        let is_aside = self.mode == Mode::Script && matches!(kind, OutputKind::Error | OutputKind::Note);
        if *kind == OutputKind::Note && !is_aside {
            return Ok(());
        }
        let spelled = self.declared.spell(text);
        let text = spelled.as_ref().unwrap_or(text);
        let shown = self.terminals[usize::from(is_aside)].then(|| harmless(text));
        let text = shown.as_ref().unwrap_or(text);
        if is_aside {
            self.output.flush()?;
            return io::stderr().write_all(text.as_bytes());
        }
        self.is_line_open = !text.ends_with('\n') && (self.is_line_open || !text.is_empty());
        self.output.write_all(text.as_bytes())
    }

    fn answer(&mut self, prompt: &Prompt) -> io::Result<Request> {
        let is_data = matches!(prompt.kind, PromptKind::Evaluated | PromptKind::Characters);
        // A script is over at its first error, even one in the answer to `⎕`.
        if self.mode == Mode::Script && (!is_data || self.has_failed) {
            return Ok(Request::EndOfInput);
        }
        self.output.flush()?;
        if prompt.manner.needs_keys() && self.input.is_terminal() {
            return super::guarded::read(&prompt.manner);
        }
        let line = self.read_line()?;
        match (self.mode, &line) {
            (Mode::Typed { echo: true }, Some(line)) => {
                self.print(&Output { kind: OutputKind::Result, text: format!("{}{line}\n", prompt.text) })?;
            }
            (Mode::Typed { .. }, _) if self.is_line_open => {
                self.print(&Output { kind: OutputKind::Result, text: "\n".into() })?
            }
            _ => {}
        }
        Ok(line.map_or(Request::EndOfInput, Request::Line))
    }

    fn read_line(&mut self) -> io::Result<Option<String>> {
        let mut bytes = Vec::new();
        match self.input.lock().take(MAX_LINE).read_until(b'\n', &mut bytes)? as u64 {
            0 => return Ok(None),
            MAX_LINE => {
                return Err(io::Error::other(format!(
                    "a line of input is longer than {} MiB",
                    MAX_LINE >> 20
                )));
            }
            _ => {}
        }
        let line = String::from_utf8(bytes).map_err(|_| io::Error::other("the input is not UTF-8 text"))?;
        let line =
            if std::mem::take(&mut self.is_first_line) { line.trim_start_matches('\u{feff}') } else { &line };
        let line = line.strip_suffix('\n').unwrap_or(line);
        Ok(Some(self.declared.read(line.strip_suffix('\r').unwrap_or(line))))
    }
}
