//! The loop: waits for a message, updates the state, carries out its effects, and draws.

use std::collections::VecDeque;
use std::io::{self, BufWriter, Stdout};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, select_biased};
use crossterm::clipboard::CopyToClipboard;
use crossterm::event::Event as TerminalEvent;
use crossterm::terminal::{BeginSynchronizedUpdate, Clear, ClearType, EndSynchronizedUpdate};
use crossterm::{execute, queue};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use ratatui::layout::Rect;
use ratatui::style::Color;

use super::app::{App, Effect, Message};
use super::images::Gallery;
use super::input::{self, Keyboard};
use super::terminal::Guard;
use super::{files, view};
use crate::config::{Key, Watcher};
use crate::platform::signals::{self, Signal};
use crate::session::{Loan, Request, Session};

/// The least time between frames while code runs, since output may pour in. A key is drawn at once.
const FRAME: Duration = Duration::from_millis(16);
/// Lets the answers that follow a key's request land in the same frame.
const GATHERING: Duration = Duration::from_millis(1);
/// How many of the interpreter's events one update takes, so that a key never waits long.
const BATCH: usize = 256;
/// A whole frame is sent in one write.
const OUTPUT_BUFFER: usize = 64 << 10;

pub struct Driver<'a> {
    app: &'a mut App,
    session: Session,
    /// Requests that the interpreter's queue had no room for.
    backlog: VecDeque<Request>,
    keyboard: Keyboard,
    signals: Receiver<Signal>,
    config_saves: (Sender<()>, Receiver<()>),
    watcher: Option<Watcher>,
    screen: Terminal<CrosstermBackend<BufWriter<Stdout>>>,
    /// The images that are on the terminal.
    gallery: Gallery,
    last_frame: Instant,
    next_frame: Option<Instant>,
    exit_status: Option<u8>,
    // Last, so that it is dropped after everything that writes to the terminal.
    guard: Guard,
}

impl Driver<'_> {
    /// Serves the user until the end, and gives the exit status.
    pub fn run(app: &mut App, session: Session) -> io::Result<u8> {
        let signals = input::signals()?;
        let guard = Guard::take(app.config.settings.mouse)?;
        if !app.config.is_ascii() && guard.has_wide_glyphs() {
            app.spell_wide_glyphs();
        }
        let output = BufWriter::with_capacity(OUTPUT_BUFFER, io::stdout());
        let mut driver = Driver {
            app,
            session,
            backlog: VecDeque::new(),
            keyboard: Keyboard::start()?,
            signals,
            config_saves: crossbeam_channel::bounded(1),
            watcher: None,
            screen: Terminal::new(CrosstermBackend::new(output))?,
            gallery: Gallery::default(),
            last_frame: Instant::now(),
            next_frame: None,
            exit_status: None,
            guard,
        };
        driver.redraw()?;
        driver.draw()?;
        driver.watch_config();
        loop {
            driver.take_turn()?;
            if let Some(status) = driver.exit_status {
                return Ok(status);
            }
        }
    }

    fn take_turn(&mut self) -> io::Result<()> {
        if self.next_frame.is_some_and(|due| due <= Instant::now()) {
            self.draw()?;
        }
        let retry = (!self.backlog.is_empty()).then(|| Instant::now() + FRAME);
        let due = [self.next_frame, self.app.deadline(), retry].into_iter().flatten().min();
        select_biased! {
            recv(self.signals) -> signal => match signal {
                Ok(Signal::Interrupt) => self.dispatch(Message::Interrupt)?,
                signal => self.end_by(signal.unwrap_or(Signal::HangUp)),
            },
            recv(self.keyboard.events) -> event => match event {
                Ok(event) => self.take_input(event)?,
                Err(_) => self.end_by(Signal::HangUp),
            },
            recv(self.config_saves.1) -> _ => {
                self.dispatch(Message::ConfigSaved)?;
                self.guard.set_mouse(self.app.config.settings.mouse)?;
                self.watch_config();
            }
            recv(self.session.events()) -> event => {
                let first = event.map_err(|_| io::Error::other("the interpreter has stopped"))?;
                let events = [first].into_iter().chain(self.session.events().try_iter().take(BATCH)).collect();
                self.dispatch(Message::Interpreter(events))?;
            }
            recv(due.map_or_else(crossbeam_channel::never, crossbeam_channel::at)) -> _ => {
                if self.app.deadline().is_some_and(|deadline| deadline <= Instant::now()) {
                    self.dispatch(Message::Tick)?;
                }
            }
        }
        while self.backlog.pop_front_if(|request| self.session.send(request.clone())).is_some() {}
        Ok(())
    }

    fn take_input(&mut self, event: TerminalEvent) -> io::Result<()> {
        #[cfg(debug_assertions)]
        if event == TerminalEvent::Paste("panic, to test the terminal's guard".into()) {
            panic!("as the test asked");
        }
        let message = match event {
            TerminalEvent::Key(key) => Key::from_event(key).map(Message::Key),
            TerminalEvent::Paste(text) => Some(Message::Paste(text)),
            TerminalEvent::Mouse(mouse) => Some(Message::Mouse(mouse)),
            TerminalEvent::Resize(width, height) => {
                // ratatui will clear the screen, and the images with it.
                self.gallery.placements.clear();
                Some(Message::Resize(Rect::new(0, 0, width, height)))
            }
            TerminalEvent::FocusGained | TerminalEvent::FocusLost => None,
        };
        if let Some(message) = message {
            self.dispatch(message)?;
            self.draw_by(Instant::now() + GATHERING);
        }
        self.keyboard.read_on();
        Ok(())
    }

    fn dispatch(&mut self, message: Message) -> io::Result<()> {
        let now = Instant::now();
        let effects = self.app.update(message, now);
        let pace = if self.app.session.prompt.is_none() { FRAME } else { Duration::ZERO };
        self.draw_by((now + GATHERING).max(self.last_frame + pace));
        effects.into_iter().try_for_each(|effect| self.carry_out(effect))
    }

    fn carry_out(&mut self, effect: Effect) -> io::Result<()> {
        match effect {
            Effect::Send(request) => self.backlog.push_back(request),
            Effect::Interrupt => self.session.flag().interrupt(),
            Effect::Copy(text) => execute!(io::stdout(), CopyToClipboard::to_clipboard_from(text))?,
            Effect::EditOutside { name, text } => {
                let outcome = self.guard.lend(|| files::edit_outside(&name, &text))?;
                self.redraw()?;
                self.dispatch(Message::EditedOutside(outcome))?;
            }
            Effect::WriteFile { path, text } => {
                self.dispatch(Message::Written(files::write_new(&path, &text)))?
            }
            Effect::SavePicture { path, picture } => {
                let outcome = files::save_picture(&path, &picture, &self.app.config.theme.palette());
                self.dispatch(Message::Written(outcome))?
            }
            Effect::Lend(loan) => self.lend(&loan)?,
            Effect::Redraw => self.redraw()?,
            Effect::Suspend => {
                self.guard.lend(signals::suspend)??;
                self.redraw()?;
            }
            Effect::Exit(status) => {
                self.exit_status = Some(status);
                self.app.editor.tabs.clear();
            }
        }
        Ok(())
    }

    fn lend(&mut self, loan: &Loan) -> io::Result<()> {
        // A resize wakes the keyboard's thread, which then reads no more until it is told to.
        signals::feign_resize()?;
        let held = self.keyboard.events.recv();
        self.guard.lend(|| loan.serve())?;
        // Ctrl-C was meant for the borrower.
        if let Some(signal) =
            self.signals.try_iter().find(|signal| ![Signal::Interrupt, Signal::Quit].contains(signal))
        {
            self.end_by(signal);
        }
        self.redraw()?;
        held.map_or(Ok(()), |event| self.take_input(event))
    }

    fn end_by(&mut self, signal: Signal) {
        self.exit_status = Some(signal.exit_status());
    }

    fn draw_by(&mut self, time: Instant) {
        self.next_frame = Some(self.next_frame.map_or(time, |due| due.min(time)));
    }

    fn draw(&mut self) -> io::Result<()> {
        // A terminal that knows these brackets shows the frame whole.
        queue!(self.screen.backend_mut(), BeginSynchronizedUpdate)?;
        let gallery = Gallery::wanted_by(self.app);
        let is_new = gallery != self.gallery;
        if is_new && self.gallery.take_down(self.screen.backend_mut(), &gallery)? {
            self.clear()?;
        }
        self.screen.draw(|frame| {
            view::draw(self.app, frame);
            for position in gallery.placements.iter().flat_map(|placement| placement.area.positions()) {
                frame.buffer_mut().cell_mut(position).map(|cell| cell.set_char(' ').set_fg(Color::Reset));
            }
        })?;
        if is_new {
            gallery.hang(self.screen.backend_mut())?;
        }
        self.gallery = gallery;
        execute!(self.screen.backend_mut(), EndSynchronizedUpdate)?;
        (self.last_frame, self.next_frame) = (Instant::now(), None);
        Ok(())
    }

    fn clear(&mut self) -> io::Result<()> {
        // ratatui's own clear asks where the cursor is, and the reply would go to the keyboard's thread.
        queue!(self.screen.backend_mut(), Clear(ClearType::All))?;
        self.screen.swap_buffers();
        Ok(())
    }

    /// Forgets what is on the terminal and what size it is.
    fn redraw(&mut self) -> io::Result<()> {
        std::mem::take(&mut self.gallery).take_down(self.screen.backend_mut(), &Gallery::default())?;
        self.clear()?;
        self.dispatch(Message::Resize(self.screen.size()?.into()))
    }

    /// Each reload may name other files.
    fn watch_config(&mut self) {
        let saved = self.config_saves.0.clone();
        self.watcher = self.app.config.watch(move || saved.try_send(()).unwrap_or_default());
    }
}
