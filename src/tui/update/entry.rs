//! Entering lines. The interpreter takes one thing per prompt, so the rest wait here in order.

use std::collections::VecDeque;
use std::time::Instant;

use crate::config::Key;
use crate::session::{DebugAction, Manner, Prompt, PromptKind, Request, Source};
use crate::tui::app::{App, Effect, PATIENCE};
use crate::tui::layout::Pane;
use crate::tui::paste::{self, Piece};
use crate::tui::text::buffer::Buffer;

pub enum Entry {
    Line(String),
    /// A pasted definition, and the lines that it came from.
    Definition(Source, Vec<String>),
    Debug(DebugAction),
    LeaveDelEditor,
    /// Fixes the tab of this name, once the del editor has handed it over.
    Fix(String),
    /// Quits, unless something is still unsaved by then.
    Quit,
}

#[derive(Default)]
pub struct Entries {
    waiting: VecDeque<Entry>,
    /// Later entries may rely on these, and so wait for them.
    pub unanswered_fixes: usize,
    /// Half-typed input, put away while a key's command runs in case that asks a question.
    set_aside: Option<Buffer>,
    /// When the time for the present answer is up.
    pub due: Option<Instant>,
}

impl Entries {
    pub fn count(&self) -> usize {
        self.waiting.len()
    }
}

impl App {
    /// Enters the input, or the log line under the cursor.
    pub fn enter(&mut self) {
        self.session.bring_down();
        let lines = std::mem::take(&mut self.session.input).lines().to_vec();
        // An answer to a program's question may be a secret.
        if self.session.prompt_kind() != Some(PromptKind::Characters) && !self.session.is_hidden() {
            self.recall.add(&lines.join("\n"));
        }
        if matches!(self.session.prompt_kind(), None | Some(PromptKind::Immediate)) {
            self.entries.waiting.extend(paste::pieces(&lines).into_iter().map(|piece| match piece {
                Piece::Line(line) => Entry::Line(line),
                Piece::Definition(source, lines) => Entry::Definition(source, lines.to_vec()),
            }));
        } else {
            self.entries.waiting.extend(lines.into_iter().map(Entry::Line));
        }
    }

    /// Says whether a program has asked for this key, or given it a text.
    pub(super) fn give_to_program(&mut self, key: Key) -> bool {
        let wants_key = self.session.prompt.as_ref().is_some_and(|prompt| prompt.manner.is_one_key);
        if let Some(text) = Manner::text_of(key).filter(|_| wants_key) {
            self.session
                .log
                .write(crate::session::OutputKind::Result, self.session.prefix(0).to_string().as_str());
            self.answer_prompt(Request::Line(text));
            return true;
        }
        let Some(keyed) = self.keys.function_keys.press(key) else { return false };
        if keyed.replaces {
            self.session.input.set_text("");
        }
        self.type_text(&keyed.text);
        if keyed.enters {
            self.enter();
        }
        true
    }

    /// Answers a prompt whose time is up, or whose edit is over.
    pub(super) fn answer_when_due(&mut self) {
        let edited = self.session.prompt.as_ref().and_then(|prompt| prompt.manner.edited.as_ref());
        if edited.is_some()
            && !self.editor.tabs.iter().any(|tab| edited.is_some_and(|it| it.starts_with(&tab.name)))
        {
            self.answer_prompt(Request::Line(String::new()));
        } else if self.entries.due.is_some_and(|due| due <= self.now) {
            let typed = std::mem::take(&mut self.session.input);
            self.session.echo(&typed.text());
            self.answer_prompt(Request::TimeOut);
        }
    }

    pub fn queue(&mut self, entry: Entry) {
        self.entries.waiting.push_back(entry);
    }

    /// Enters a system command on the user's behalf, if the interpreter would take it as one.
    pub fn enter_command(&mut self, command: String) -> bool {
        let is_possible =
            matches!(self.session.prompt_kind(), Some(PromptKind::Immediate | PromptKind::Evaluated));
        if is_possible {
            self.entries.set_aside.get_or_insert_with(|| std::mem::take(&mut self.session.input));
            self.queue(Entry::Line(command));
        } else if self.session.prompt.is_some() {
            self.complain("Finish what the session is asking for first");
        } else {
            self.complain("Code is running: wait, or interrupt it");
        }
        is_possible
    }

    pub(super) fn take_prompt(&mut self, prompt: Prompt) {
        self.form = None;
        self.entries.due = prompt.manner.patience.map(|patience| self.now + patience);
        if let Some(name) = &prompt.manner.edited {
            self.inform(format!("The program goes on when {name} is closed, or at Enter in the session"));
        } else if prompt.kind != PromptKind::Characters {
            if let Some(input) = self.entries.set_aside.take().filter(|_| self.session.input.is_empty()) {
                self.session.input = input;
            }
        } else if self.entries.waiting.is_empty() {
            self.popups.retain(|popup| !popup.is_inspector());
            self.focus_on(Pane::Session);
        }
        self.session.begin_input(prompt);
        (self.busy_since, self.next_look) = (None, None);
        self.stack.follow_interpreter();
        self.queries.invalidate();
    }

    /// Sends what is waiting, as far as the interpreter is ready for it.
    pub(super) fn deliver_entries(&mut self) {
        while self.session.prompt.is_some() && self.entries.unanswered_fixes == 0 {
            let is_asking = self.session.prompt_kind() == Some(PromptKind::Characters);
            // The answer to a question comes before whatever was to follow the command that asked it.
            let next =
                self.entries.waiting.iter().position(|entry| !is_asking || matches!(entry, Entry::Line(_)));
            match next.and_then(|index| self.entries.waiting.remove(index)) {
                None => return,
                Some(Entry::Line(line)) if !is_asking && self.would_abandon_edits(&line) => self.quit(),
                Some(Entry::Line(line)) => {
                    self.session.echo(&line);
                    self.answer_prompt(Request::Line(line));
                }
                Some(Entry::Definition(source, lines)) => {
                    lines.iter().for_each(|line| self.session.echo(line));
                    self.define(&source);
                }
                Some(Entry::Debug(action)) => self.answer_prompt(Request::Debug(action)),
                Some(Entry::LeaveDelEditor) => self.answer_prompt(Request::LeaveDelEditor),
                Some(Entry::Fix(name)) => {
                    if let Some(index) =
                        self.editor.position(&name).filter(|_| self.status.del_editor.is_none())
                    {
                        self.fix_tab_at(index);
                    }
                }
                Some(Entry::Quit) => self.quit(),
            }
        }
    }

    fn would_abandon_edits(&self, line: &str) -> bool {
        line.trim().eq_ignore_ascii_case(")OFF") && self.editor.modified().next().is_some()
    }

    fn answer_prompt(&mut self, request: Request) {
        self.share_drafts();
        self.send(request);
        (self.session.prompt, self.entries.due) = (None, None);
        self.session.preview = None;
        self.busy_since = Some(self.now);
        self.next_look = Some(self.now + PATIENCE);
    }

    /// Stops what is waiting from running, and hands its text back to the input.
    pub fn take_back_entries(&mut self) {
        let texts = self.entries.waiting.drain(..).flat_map(|entry| match entry {
            Entry::Line(line) => vec![line],
            Entry::Definition(_, lines) => lines,
            Entry::Debug(_) | Entry::LeaveDelEditor | Entry::Fix(_) | Entry::Quit => Vec::new(),
        });
        let mut lines: Vec<String> = texts.collect();
        if !lines.is_empty() {
            lines.extend((!self.session.input.is_empty()).then(|| self.session.input.text()));
            self.session.input.set_text(&lines.join("\n"));
        }
    }

    /// Stops running code. When nothing runs it copies the selection, or else clears the input.
    pub fn interrupt(&mut self) {
        let kind = self.session.prompt_kind();
        if kind.is_some() && self.selected_text().is_some() {
            return self.copy();
        }
        match kind {
            None => self.effects.push(Effect::Interrupt),
            Some(_) if !self.popups.is_empty() => return self.popups.clear(),
            Some(_) if self.focus != Pane::Session => return self.inform("Nothing is running or selected"),
            Some(PromptKind::Immediate | PromptKind::DelEditor)
                if !self.session.input.is_empty() || self.session.browsing.is_some() =>
            {
                self.session.browsing = None;
                return self.session.input.set_text("");
            }
            Some(PromptKind::Immediate) => {
                return self.inform(format!("Nothing is running; {} quits", self.key_for("quit")));
            }
            Some(_) => {
                let typed = std::mem::take(&mut self.session.input);
                typed.lines().iter().for_each(|line| self.session.echo(line));
                self.answer_prompt(Request::Interrupt);
            }
        }
        self.take_back_entries();
    }
}
