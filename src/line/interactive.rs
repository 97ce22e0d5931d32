//! A line-at-a-time front end for a person at a terminal.

mod completion;
mod external;
mod input;
mod keys;
mod link;
mod notation;
mod paste;
mod printer;

use std::collections::VecDeque;
use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::config::{Config, Mistake, Overrides};
use crate::session::{Answer, Event, OutputKind, Prompt, PromptKind, Query, Request, Session, Source};
use external::Edited;
use input::{Entry, Input};
use link::Link;
use printer::Printer;

/// Serves the user. Returns the exit status.
pub fn run(session: Session, overrides: Overrides) -> io::Result<u8> {
    let (config, mistakes) = Config::load(overrides, &[]);
    let is_stale = Arc::new(AtomicBool::new(false));
    let mark = Arc::clone(&is_stale);
    let _watcher = config.watch(move || mark.store(true, Ordering::Relaxed));
    let link = Link::new(session)?;
    let mut front_end = FrontEnd {
        input: Input::new(&link, &config)?,
        printer: Printer::new(&config),
        link: &link,
        config,
        is_stale,
        waiting: VecDeque::new(),
        to_edit: VecDeque::new(),
        width: None,
    };
    front_end.greet()?;
    front_end.report(&mistakes)?;
    front_end.serve()
}

struct FrontEnd<'a> {
    link: &'a Link,
    config: Config,
    /// A configuration file has been saved since it was read.
    is_stale: Arc<AtomicBool>,
    input: Input<'a>,
    printer: Printer,
    /// Lines for the coming prompts: the rest of a paste.
    waiting: VecDeque<String>,
    /// What `)ED` has asked for, to be edited at the next prompt.
    to_edit: VecDeque<Source>,
    width: Option<usize>,
}

impl FrontEnd<'_> {
    fn greet(&mut self) -> io::Result<()> {
        let version = env!("CARGO_PKG_VERSION");
        let iota = self.config.keymap.how_to_type('⍳').map(|keys| format!(" Type iota as {keys}."));
        self.printer
            .say(&format!("Quadrant {version}.{} )HELP explains and )OFF quits.", iota.unwrap_or_default()))
    }

    fn serve(&mut self) -> io::Result<u8> {
        loop {
            if self.link.is_quiet() {
                self.printer.flush()?;
            }
            let event = self.link.next_event()?;
            if self.link.take_interrupted() {
                self.waiting.clear();
                self.printer.note_echoed_interrupt();
            }
            match event {
                Event::Output(output) => self.printer.print(output.kind, &output.text)?,
                Event::Picture { picture, columns, .. } => {
                    self.printer.picture(&self.config, &picture, columns)?
                }
                Event::Prompt(prompt) => {
                    let request = self.answer(&prompt)?;
                    self.follow_width();
                    self.link.reply(request);
                }
                Event::Control(text) => self.printer.leave_line(&text)?,
                Event::FunctionKey { number, texts } => self.input.set_function_key(number, texts),
                Event::Lend(loan) => {
                    self.printer.flush()?;
                    loan.serve();
                    self.link.forget_signal();
                }
                Event::Edit { source, .. } => self.to_edit.push_back(source),
                Event::FrontEndCommand { name, arguments } => self.command(&name, &arguments)?,
                Event::Notice(notice) => self.printer.print_line(OutputKind::Note, &notice)?,
                Event::Off(status) => {
                    return self.printer.end_line().and_then(|()| self.printer.flush()).map(|()| status);
                }
                // The rest are for the full screen's panels.
                _ => {}
            }
        }
    }

    fn answer(&mut self, prompt: &Prompt) -> io::Result<Request> {
        while let Some(source) = self.to_edit.pop_front() {
            self.edit(source)?;
        }
        if prompt.manner.edited.is_some() {
            return Ok(Request::Line(String::new()));
        } else if prompt.manner.needs_keys() && self.waiting.is_empty() && io::stdin().is_terminal() {
            let shown = self.printer.prompt(&prompt.text);
            self.printer.leave_line(&shown).and_then(|()| self.printer.flush())?;
            return super::guarded::read(&prompt.manner);
        }
        let mut has_warned = false;
        loop {
            if prompt.kind == PromptKind::Immediate
                && let Some(lines) = paste::take_definition(&mut self.waiting)
            {
                self.define(lines)?;
            } else if let Some(line) = self.waiting.pop_front() {
                return Ok(Request::Line(line));
            } else {
                match self.read(prompt)? {
                    Entry::Text(text) => self.waiting.extend(text.split('\n').map(str::to_owned)),
                    Entry::Interrupt
                        if matches!(prompt.kind, PromptKind::Immediate | PromptKind::DelEditor) => {}
                    Entry::Interrupt => return Ok(Request::Interrupt),
                    // One Ctrl-D too many should not cost a workspace.
                    Entry::End if !std::mem::replace(&mut has_warned, true) => {
                        self.printer
                            .print_line(OutputKind::Note, "Ctrl-D again ends the input, without saving.")?;
                    }
                    Entry::End => return Ok(Request::EndOfInput),
                }
            }
        }
    }

    fn read(&mut self, prompt: &Prompt) -> io::Result<Entry> {
        if self.is_stale.swap(false, Ordering::Relaxed) {
            let mistakes = self.config.reload();
            self.reconfigure();
            self.report(&mistakes)?;
        }
        self.input.read(prompt, &mut self.printer)
    }

    fn reconfigure(&mut self) {
        self.input.configure(&self.config);
        self.printer.configure(&self.config);
    }

    fn report(&mut self, mistakes: &[Mistake]) -> io::Result<()> {
        mistakes
            .iter()
            .try_for_each(|mistake| self.printer.print_line(OutputKind::Error, &mistake.to_string()))
    }

    fn follow_width(&mut self) {
        let width = printer::columns();
        if let Some(columns) = width.filter(|_| width != self.width) {
            self.link.send(Request::Width(columns));
        }
        self.width = width;
    }

    fn command(&mut self, name: &str, arguments: &str) -> io::Result<()> {
        let reply = match name.trim_start_matches(')') {
            "TERMINAL" => self.config.terminal_command(arguments),
            "HELP" => match arguments.parse().ok().and_then(|glyph| self.config.keymap.how_to_type(glyph)) {
                Some(keys) => {
                    return self.printer.say(&format!("Type {} as {keys}", self.printer.shown(arguments)));
                }
                None => return Ok(()),
            },
            name => Err(format!("){name} needs the full screen")),
        };
        self.reconfigure();
        match reply {
            Ok(reply) => self.printer.print_line(OutputKind::Message, &reply),
            Err(complaint) => self.printer.print_line(OutputKind::Error, &complaint),
        }
    }

    /// Fixes a pasted definition, in place of any function of its name.
    fn define(&mut self, lines: Vec<String>) -> io::Result<()> {
        let name = match self.link.ask(Query::Analyse { name: String::new(), lines: lines.clone() })? {
            Answer::Analysis(analysis) => analysis.name,
            _ => String::new(),
        };
        if !self.fix(paste::source(name, lines))? {
            self.waiting.clear();
        }
        Ok(())
    }

    fn edit(&mut self, source: Source) -> io::Result<()> {
        self.printer.end_line()?;
        self.printer.flush()?;
        match external::edit(&source, self.config.spelling()) {
            Ok(Edited::Unchanged) => Ok(()),
            Ok(Edited::Changed(source)) => self.fix(source).map(drop),
            Err(error) => self.printer.print_line(OutputKind::Error, &format!("NOT EDITED: {error}")),
        }
    }

    /// Whether it was fixed. If not, the text is kept as a draft.
    fn fix(&mut self, source: Source) -> io::Result<bool> {
        let (name, lines) =
            (source.name.clone(), source.lines.iter().map(|line| line.text.clone()).collect());
        let Err(fault) = self.link.fix(source)? else { return Ok(true) };
        self.printer
            .print_line(OutputKind::Error, &format!("NOT FIXED: {name}[{}] {}", fault.line, fault.message))?;
        if !name.is_empty() {
            self.printer.print_line(OutputKind::Note, &format!("  )ED {name} opens your text again"))?;
            self.link.send(Request::Draft { name, lines: Some(lines) });
        }
        Ok(false)
    }
}
