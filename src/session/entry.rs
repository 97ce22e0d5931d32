//! Lines of input: what each is taken for, and what is asked for next.

use super::interpreter::Interpreter;
use super::{Event, FrontEnd, Manner, Prompt, PromptKind, del};
use crate::array::Value;
use crate::machine::{FrameKind, Role, Signal};
use crate::runtime::{Error, ErrorKind, interrupt};
use crate::syntax::{Symbol, Unfinished};

/// What the next line is, unless the del editor is open.
pub enum Awaiting {
    /// A statement, or the answer to `⎕`.
    Line,
    /// More of an open dfn or control structure.
    Continuation(Unfinished),
    /// The answer to `⍞`, after this prompt.
    Characters(String),
    /// Any line, once this name has been edited for `⎕EDIT`.
    Edit(String),
    /// Yes or no.
    Consent(Question),
    /// Whether to obey this command, which the first text agrees to.
    Confirmation(&'static str, String),
}

/// What will be done if the user agrees.
pub enum Question {
    /// Explaining a line that has effects.
    Explain(String),
    Rename {
        old: String,
        new: String,
    },
}

impl Interpreter {
    pub fn is_at_input(&self) -> bool {
        matches!(self.desk.machine.state.frames.last().map(|frame| &frame.kind), Some(FrameKind::Input))
    }

    /// Enters what processor 101 holds, as if it were typed. An interrupt drops the rest.
    pub fn enter_stacked_lines(&mut self) {
        while let Some(line) = crate::system::stacked_line() {
            if self.exit_status.is_none() && !self.closing.is_asked() && !self.flag.is_interrupted() {
                self.enter(&line);
                self.run_scripts();
            }
        }
        if !self.is_at_input() && !matches!(self.awaiting, Awaiting::Characters(_)) {
            crate::system::come_to_rest(&self.desk.machine);
        }
    }

    /// Reports a definition or a structure that the input has ended in the middle of.
    pub fn abandon_unfinished(&mut self) -> bool {
        if let Some(editor) = self.editor.take() {
            self.complain(Error::definition(format!(
                "the input ended before the ∇ that closes {}",
                editor.name()
            )));
            return true;
        }
        let Awaiting::Continuation(unfinished) = std::mem::replace(&mut self.awaiting, Awaiting::Line) else {
            return false;
        };
        self.run_text(&unfinished.text);
        true
    }

    pub fn enter(&mut self, line: &str) {
        self.has_typed = true;
        if !self.manner().is_hidden {
            self.port.get().copy_input(line);
        }
        let is_command = line.trim_start().starts_with(')');
        if let Some(editor) = self.editor.take_if(|editor| !is_command || editor.wants_raw_line()) {
            return self.edit_line(editor, line);
        }
        match std::mem::replace(&mut self.awaiting, Awaiting::Line) {
            Awaiting::Characters(_) if self.answer_form(line) => {}
            Awaiting::Edit(_) => {
                self.machine().resume(Ok(None));
                self.run();
            }
            Awaiting::Characters(_)
                if std::mem::take(&mut self.machine().environs_mut().reading.is_one_key) =>
            {
                self.machine().resume(Ok(Some(Value::Char(line.chars().next().unwrap_or('\r')))));
                self.run();
            }
            Awaiting::Characters(prompt) => self.answer_characters(&prompt, line),
            Awaiting::Confirmation(answer, command) if line.trim().eq_ignore_ascii_case(answer) => {
                self.command(&command)
            }
            // A line that is no answer is a refusal, and is then entered.
            Awaiting::Consent(_) if ["", "N", "NO"].contains(&line.trim().to_uppercase().as_str()) => {}
            Awaiting::Consent(Question::Explain(explained)) if del::is_consent(line) => {
                self.explain_for_real(&explained)
            }
            Awaiting::Consent(Question::Rename { old, new }) if del::is_consent(line) => {
                self.rename(&old, &new)
            }
            Awaiting::Continuation(unfinished) if !is_command || line.trim().len() == 1 => {
                self.add_line(unfinished, line)
            }
            _ if is_command => self.command(line),
            _ if line.trim() == "]" => self.command(")STEP"),
            _ if del::is_opening(line) => self.open_del_editor(line),
            _ if line.trim().is_empty() => {}
            _ => self.add_line(Unfinished::default(), line),
        }
    }

    pub fn ask(&mut self, text: &str, question: Question) {
        // If the question cannot be put, no answer will come either.
        let _ = self.machine().console.bare(&format!("{text} (y/n) "));
        self.awaiting = Awaiting::Consent(question);
    }

    fn add_line(&mut self, mut unfinished: Unfinished, line: &str) {
        if unfinished.add(line) {
            self.awaiting = Awaiting::Continuation(unfinished);
        } else {
            self.run_text(&unfinished.text);
        }
    }

    pub fn run_text(&mut self, text: &str) {
        self.note_typed(text);
        if self.selected > 0 && !text.trim_start().starts_with('→') {
            return self.run_in_selected_frame(text);
        }
        let role = if self.is_at_input() { Role::Answer } else { Role::Typed };
        let suspension = self.machine().top_serial();
        match self.machine().push_text(text, role) {
            Ok(()) => self.run(),
            Err(error) => self.complain(error),
        }
        if self.machine().top_serial() == suspension {
            self.note_locals_assigned();
        }
    }

    fn answer_characters(&mut self, prompt: &str, line: &str) {
        let replacement = self.machine().setting(Symbol::new("⎕PR"));
        let replacement =
            replacement.and_then(|value| value.as_text()).map(|text| text.chars().collect::<Vec<_>>());
        let prompt = match replacement.as_deref() {
            _ if prompt.is_empty() => Ok(String::new()),
            Some([]) => Ok(prompt.into()),
            Some(&[character]) => Ok(prompt.chars().map(|_| character).collect()),
            _ => Err(Error::new(ErrorKind::Implicit("⎕PR"), "⎕PR must be one character, or empty")),
        };
        self.machine().resume(prompt.map(|prompt| Some(Value::from((prompt + line).as_str()))));
        self.run();
    }

    /// Makes `⎕` or `⍞` fail, if one is waiting.
    fn fail_input(&mut self, error: Error) -> bool {
        let is_reading = matches!(self.awaiting, Awaiting::Characters(_) | Awaiting::Edit(_));
        if !is_reading && !self.is_at_input() {
            return false;
        }
        self.awaiting = Awaiting::Line;
        self.forms.give_up();
        let machine = self.machine();
        machine.environs_mut().reading.is_one_key = false;
        machine.cut_to(machine.state.frames.len() - usize::from(!is_reading));
        machine.resume(Err(error));
        self.run();
        true
    }

    pub fn time_out(&mut self) {
        self.fail_input(Error::new(ErrorKind::Io, "no answer came in the time that ⎕TTIME allows"));
    }

    /// Only a program's own questions are hidden or timed, so that the session can always be used.
    fn manner(&self) -> Manner {
        let reading = &self.desk.machine.environs().reading;
        let (is_hidden, patience, is_one_key) = (reading.is_hidden, reading.patience, reading.is_one_key);
        match &self.awaiting {
            Awaiting::Edit(name) => Manner { edited: Some(name.clone()), ..Manner::default() },
            Awaiting::Characters(_) => Manner { is_hidden, patience, is_one_key, edited: None },
            _ if self.is_at_input() && self.editor.is_none() => {
                Manner { is_hidden, patience, ..Manner::default() }
            }
            _ => Manner::default(),
        }
    }

    pub fn end_input(&mut self) {
        let ended = || Error::new(ErrorKind::Io, "there is no more input");
        if self.front_end == FrontEnd::Script && self.fail_input(ended()) {
            return;
        }
        if !matches!(self.awaiting, Awaiting::Characters(_) | Awaiting::Edit(_)) {
            self.abandon_unfinished();
        }
        if self.front_end != FrontEnd::Script {
            self.port.get().close_line();
        }
        self.exit_status = Some(0);
    }

    /// An interrupt at a prompt.
    pub fn give_up(&mut self) {
        match (&mut self.editor, &self.awaiting) {
            (Some(editor), _) => editor.cancel(),
            (_, Awaiting::Continuation(_) | Awaiting::Consent(_) | Awaiting::Confirmation(..)) => {
                self.awaiting = Awaiting::Line
            }
            _ => drop(self.fail_input(interrupt::interrupted())),
        }
    }

    pub fn prompt(&mut self) {
        self.forms.note_prompt();
        self.show_drawings(true);
        let (kind, text) = match (&self.editor, &self.awaiting) {
            (Some(editor), _) => return self.port.send(Event::Prompt(editor.prompt())),
            (_, Awaiting::Characters(_) | Awaiting::Consent(_) | Awaiting::Edit(_)) => {
                (PromptKind::Characters, "")
            }
            (_, Awaiting::Continuation(_)) => (PromptKind::Continuation, "    · "),
            _ if self.is_at_input() => (PromptKind::Evaluated, "⎕:    "),
            _ => (PromptKind::Immediate, "      "),
        };
        match kind {
            // The front end ends the line, with the answer.
            PromptKind::Characters => self.port.get().open_line.clear(),
            _ if self.front_end == FrontEnd::Script => {}
            _ => self.port.get().close_line(),
        }
        let (manner, has_offer) = (self.manner(), self.machine().environs().reading.offered.is_some());
        let offered = has_offer.then(|| self.machine().environs_mut().reading.offered.take()).flatten();
        self.port.send(Event::Prompt(Prompt { kind, text: text.into(), offered, manner }));
    }

    /// Reports an error that belongs to no statement.
    pub fn report(&mut self, signal: Signal) {
        if signal.is_interrupt() {
            self.flag.take_interrupt();
        }
        self.machine().report_text(signal, None);
    }

    /// Reports the error that ended an evaluation.
    pub fn report_event(&mut self, event: std::rc::Rc<crate::machine::Event>) {
        self.machine().console.report(&event);
        self.machine().state.last_event = Some(event);
    }

    pub fn complain(&mut self, error: Error) {
        self.report(Signal::of(error));
    }
}
