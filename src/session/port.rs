//! The interpreter's output, on its way to the front end.

use std::cell::{RefCell, RefMut};
use std::io::{self, IsTerminal, Write};
use std::rc::Rc;
use std::sync::Arc;

use crossbeam_channel::Sender;

use super::{Event, FrontEnd, Loan, Output, OutputKind};
use crate::array::{Value, shape_text};
use crate::format;
use crate::machine::{self, Console};
use crate::picture::{Picture, Slot};
use crate::runtime::{Error, ErrorKind, Result, Settings, interrupt, memory};
use crate::system::commands::{Detail, Diversion};
use crate::workspace::container::io_failure;

/// Long output goes out in pieces of about this many bytes.
const PIECE: usize = 16 << 10;

/// The full screen shows this many lines of a result that was not asked for with `⎕←`.
const FOLDED_LINES: usize = 40;

/// Shared by the machine, which writes to it, and the session.
#[derive(Clone)]
pub struct Port(Rc<RefCell<Outlet>>);

pub struct Outlet {
    events: Sender<Event>,
    front_end: FrontEnd,
    /// What `⍞←` has written since the last line break.
    pub open_line: String,
    /// Output is kept here, and not sent, up to this many bytes.
    capture: Option<(String, usize)>,
    /// The file and line being run, to put before an error.
    pub origin: Option<String>,
    pub errors: u64,
    pub is_boxing: bool,
    pub detail: Detail,
    /// The latest result that was cut short.
    pub folded: Option<Value>,
    pub is_closed: bool,
    diversion: Option<(Diversion, std::fs::File)>,
}

impl Port {
    pub fn new(events: Sender<Event>, front_end: FrontEnd) -> Port {
        Port(Rc::new(RefCell::new(Outlet {
            events,
            front_end,
            open_line: String::new(),
            capture: None,
            origin: None,
            errors: 0,
            is_boxing: false,
            detail: Detail::Brief,
            folded: None,
            is_closed: false,
            diversion: None,
        })))
    }

    pub fn get(&self) -> RefMut<'_, Outlet> {
        self.0.borrow_mut()
    }

    pub fn send(&self, event: Event) {
        self.get().send(event);
    }

    /// Keeps output from now on. More than `limit` bytes is an error. Give the result to [`Port::end_capture`].
    pub fn start_capture(&self, limit: usize) -> Capture {
        let mut outlet = self.get();
        Capture {
            outer: outlet.capture.replace((String::new(), limit)),
            open_line: std::mem::take(&mut outlet.open_line),
        }
    }

    pub fn end_capture(&self, capture: Capture) -> Vec<String> {
        let mut outlet = self.get();
        outlet.open_line = capture.open_line;
        let (text, _) = std::mem::replace(&mut outlet.capture, capture.outer).unwrap_or_default();
        text.lines().map(String::from).collect()
    }

    /// Sends output as usual again, after a fault has skipped the end of a capture.
    pub fn abandon_captures(&self) {
        self.get().capture = None;
    }
}

/// What a capture has set aside.
#[must_use]
pub struct Capture {
    outer: Option<(String, usize)>,
    open_line: String,
}

impl Outlet {
    fn send(&mut self, event: Event) {
        self.is_closed |= self.events.send(event).is_err();
    }

    fn write(&mut self, kind: OutputKind, text: String) -> Result<()> {
        match &mut self.capture {
            Some(_) if kind == OutputKind::Note => {}
            Some((kept, limit)) => {
                if kept.len() + text.len() > *limit {
                    return Err(memory::full(kept.len() + text.len()));
                }
                kept.push_str(&text);
            }
            None => {
                if kind == OutputKind::Note || !self.copy(&text) || kind == OutputKind::Error {
                    self.send(Event::Output(Output { kind, text }));
                }
            }
        }
        if self.is_closed { Err(interrupt::interrupted()) } else { Ok(()) }
    }

    pub fn divert(&mut self, diversion: Option<Diversion>) -> Result<()> {
        let open = |diversion: Diversion| match std::fs::File::options()
            .create(true)
            .append(true)
            .open(&diversion.path)
        {
            Ok(file) => Ok((diversion, file)),
            Err(error) => {
                Err(io_failure(&format!("{} could not be opened", diversion.path.display()), &error))
            }
        };
        diversion.map(open).transpose().map(|opened| self.diversion = opened)
    }

    /// Adds text to the file that output goes to, if there is one. Says whether the display is to go without.
    fn copy(&mut self, text: &str) -> bool {
        let Some((diversion, file)) = &mut self.diversion else { return false };
        let Err(error) = file.write_all(text.as_bytes()) else { return diversion.is_exclusive };
        let text = format!("{}\n", io_failure(&format!("NOT WRITTEN: {}", diversion.path.display()), &error));
        self.diversion = None;
        self.send(Event::Output(Output { kind: OutputKind::Error, text }));
        false
    }

    pub fn copy_input(&mut self, line: &str) {
        if self.diversion.as_ref().is_some_and(|(diversion, _)| diversion.has_input) {
            self.copy(&format!("      {line}\n"));
        }
    }

    pub fn close_line(&mut self) {
        if !std::mem::take(&mut self.open_line).is_empty() {
            self.write_regardless(OutputKind::Result, "\n".into());
        }
    }

    /// A message that cannot be delivered is no reason for what it reports on to fail.
    fn write_regardless(&mut self, kind: OutputKind, text: String) {
        let _ = self.write(kind, text);
    }

    pub fn write_lines(&mut self, kind: OutputKind, text: String) {
        self.close_line();
        self.write_regardless(kind, text);
    }

    fn display(&mut self, settings: &Settings, value: &Value, most_lines: usize) -> Result<()> {
        self.close_line();
        let width = match self.front_end {
            FrontEnd::Script => settings.chosen_width.or(settings.terminal_width),
            _ => Some(settings.width()),
        };
        let (mut piece, mut lines) = (String::new(), 0);
        let boxed =
            (self.is_boxing && value.depth() > 1).then(|| format::boxed(settings, value)).transpose()?;
        let mut emit = |line: &str| {
            lines += 1;
            if lines > most_lines {
                return Err(Error::new(ErrorKind::Nonce, "there is more than is shown"));
            }
            piece.extend([line, "\n"]);
            if piece.len() < PIECE {
                Ok(())
            } else {
                self.write(OutputKind::Result, std::mem::take(&mut piece)).and_then(|()| interrupt::poll())
            }
        };
        let outcome = match boxed {
            Some(boxed) => boxed.iter().try_for_each(|line| emit(line)),
            None => format::display(settings, value, width, &mut emit),
        };
        if !piece.is_empty() {
            self.write(OutputKind::Result, piece)?;
        }
        if lines <= most_lines {
            return outcome;
        }
        self.folded = Some(value.clone());
        let note = format!("… an array of shape {} {}", shape_text(value.shape()), Output::FOLDED);
        self.write(OutputKind::Note, note)
    }
}

impl Console for Port {
    fn show(&mut self, settings: &Settings, value: &Value) -> Result<()> {
        self.get().display(settings, value, usize::MAX)
    }

    fn show_result(&mut self, settings: &Settings, value: &Value) -> Result<()> {
        let mut outlet = self.get();
        let is_folded = outlet.front_end == FrontEnd::Screen && outlet.capture.is_none();
        outlet.display(settings, value, if is_folded { FOLDED_LINES } else { usize::MAX })
    }

    fn bare(&mut self, text: &str) -> Result<()> {
        /// A prompt is no longer than this, and an endless line must not be kept whole.
        const LONGEST_PROMPT: usize = 1 << 16;
        let mut outlet = self.get();
        match text.rsplit_once(['\n', '\r']) {
            Some((_, rest)) => outlet.open_line = rest.into(),
            None if outlet.open_line.len() < LONGEST_PROMPT => outlet.open_line.push_str(text),
            None => {}
        }
        outlet.write(OutputKind::Result, text.into())
    }

    fn control(&mut self, text: &str) -> Result<()> {
        let mut outlet = self.get();
        if outlet.front_end == FrontEnd::Screen {
            let cause = "the full screen keeps its own cursor; run this as a script, or with --line";
            return Err(Error::new(ErrorKind::Nonce, cause));
        }
        // The program now decides where the next output goes.
        outlet.open_line.clear();
        outlet.send(Event::Control(text.into()));
        Ok(())
    }

    fn print_to(&mut self, file: Option<&str>, is_exclusive: bool) -> Result<()> {
        self.get().divert(file.map(|file| Diversion { path: file.into(), has_input: true, is_exclusive }))
    }

    fn is_printing(&self) -> bool {
        self.get().diversion.is_some()
    }

    fn set_function_key(&mut self, number: u8, texts: Vec<String>) {
        self.send(Event::FunctionKey { number, texts });
    }

    fn borrow_terminal(&mut self, work: &mut dyn FnMut()) -> bool {
        let is_free = self.get().capture.is_none() && io::stdin().is_terminal() && io::stdout().is_terminal();
        is_free && Loan::ask(|loan| self.send(Event::Lend(loan)), work)
    }

    fn message(&mut self, line: &str) {
        self.get().write_lines(OutputKind::Message, format!("{line}\n"));
    }

    fn note(&mut self, line: &str) {
        self.get().write_lines(OutputKind::Note, format!("{line}\n"));
    }

    fn picture(&mut self, settings: &Settings, picture: Picture, slot: Option<Slot>) -> Result<()> {
        let (mut outlet, columns) = (self.get(), settings.width());
        let is_piped = matches!(outlet.front_end, FrontEnd::Pipe | FrontEnd::Script);
        if matches!(slot, Some(Slot::Surface(_))) && (is_piped || outlet.capture.is_some()) {
            return Ok(());
        }
        outlet.close_line();
        if outlet.capture.is_some() {
            return outlet.write(OutputKind::Result, "(a chart)\n".into());
        }
        if outlet.diversion.is_none() || !outlet.copy(&picture.text(columns, false)) {
            outlet.send(Event::Picture { picture: Arc::new(picture), slot, columns });
        }
        if outlet.is_closed { Err(interrupt::interrupted()) } else { Ok(()) }
    }

    fn can_replace_pictures(&self) -> bool {
        let outlet = self.get();
        outlet.front_end == FrontEnd::Screen && outlet.capture.is_none()
    }

    fn report(&mut self, event: &machine::Event) {
        let mut outlet = self.get();
        let mut lines = event.report.clone();
        match outlet.detail {
            Detail::Brief => {}
            Detail::Summary => lines[0] = event.summary(),
            Detail::Full => {
                drop(lines.splice(..1, [event.summary(), format!("{}: {}", event.message, event.cause())]))
            }
        }
        let is_headed = outlet.detail == Detail::Brief
            && matches!(event.signal.error.kind(), ErrorKind::FileSystem | ErrorKind::Unreadable);
        if is_headed {
            lines.insert(0, event.cause().into());
        }
        if let Some(origin) = &outlet.origin {
            lines[0] = format!("{origin}: {}", lines[0]);
        }
        outlet.errors += 1;
        outlet.diversion.take_if(|(diversion, _)| diversion.is_exclusive && event.signal.is_interrupt());
        outlet.write_lines(OutputKind::Error, lines.join("\n") + "\n");
        let is_told = is_headed
            || outlet.detail == Detail::Full
            || event.signal.is_interrupt()
            || event.message.contains(event.cause());
        if !is_told {
            outlet.write_lines(OutputKind::Note, format!("  {}\n", event.cause()));
        }
    }
}
