//! Obeying a `)` command, and what it leaves for the session to do.

use super::entry::Awaiting;
use super::interpreter::Interpreter;
use super::{Event, FrontEnd};
use crate::machine::Role;
use crate::runtime::{Error, ErrorKind};
use crate::system::commands::{Reply, Sequel};

impl Interpreter {
    pub fn command(&mut self, line: &str) {
        let reopened = self.set_editor_aside(line);
        self.desk.shelf.editing.open =
            reopened.clone().or_else(|| Some(self.editor.as_ref()?.opened_as().into()));
        let replacements = self.desk.shelf.replacements;
        let reply = self.desk.command(line);
        if replacements == self.desk.shelf.replacements {
            self.desk.shelf.editing.open = None;
        }
        self.follow(reply);
        reopened.into_iter().for_each(|name| self.open_del_editor(&format!("∇{name}")));
    }

    /// Does what a typed command has left to the session.
    pub fn follow(&mut self, reply: Reply) {
        match reply {
            Ok(sequel) => {
                if self.carry_out(sequel) {
                    self.run();
                }
            }
            Err(signal) => self.report(*signal),
        }
    }

    /// Says whether that has put something on the stack to run.
    pub fn carry_out(&mut self, sequel: Sequel) -> bool {
        self.note_base();
        match sequel {
            Sequel::Nothing => {}
            Sequel::Run => return true,
            Sequel::Replaced { latent } => {
                self.forget_workspace();
                if self.reopen_editors() {
                    return false;
                }
                let Some(latent) = latent else { return false };
                let text = if latent.trim_start().starts_with([')', '∇']) { "⍎⎕LX" } else { &latent };
                return self
                    .machine()
                    .push_text(text, Role::Typed)
                    .map_err(|error| self.complain(error))
                    .is_ok();
            }
            Sequel::Erased(names) => self.discard_editor_if(|name| names.iter().any(|erased| erased == name)),
            Sequel::Observe => self.observe_next_line(),
            Sequel::Script(path) => self.open_script(&path),
            Sequel::Open { path, has_cleared } => {
                if has_cleared {
                    self.forget_workspace();
                }
                let depth = self.scripts.len();
                self.open_script(&path);
                let now = jiff::Timestamp::now().as_millisecond();
                self.scripts.get_mut(depth).into_iter().for_each(|script| script.opened_at = Some(now));
            }
            Sequel::Divert(diversion) => {
                let diverted = self.port.get().divert(diversion);
                diverted.unwrap_or_else(|error| self.fail("NOT WRITTEN", error));
            }
            Sequel::Errand(errand) => self.run_errand(errand),
            Sequel::Confirm { answer, command } => self.awaiting = Awaiting::Confirmation(answer, command),
            Sequel::Edit(name) => self.open(&name),
            Sequel::Time(line) => self.time(&line),
            Sequel::Find(pattern) => self.find(pattern),
            Sequel::Rename(old, new) => self.offer_rename(old, new),
            Sequel::Help(topic)
                if self.front_end != FrontEnd::Pipe
                    && self.front_end != FrontEnd::Script
                    && topic.chars().count() == 1 =>
            {
                self.print_help(&topic);
                self.port.send(Event::FrontEndCommand { name: "HELP".into(), arguments: topic });
            }
            Sequel::Help(topic) => self.print_help(&topic),
            Sequel::Explain(line) => self.explain(&line),
            Sequel::Frame(frame) if frame >= self.frame_count().max(1) => {
                self.complain(Error::new(
                    ErrorKind::BadCommand,
                    format!("there is no frame {frame}; )SI lists the stack"),
                ));
            }
            Sequel::Frame(frame) => self.select_frame(frame),
            Sequel::Boxing(is_on) => {
                let was_on = std::mem::replace(&mut self.port.get().is_boxing, is_on);
                self.machine().console.message(if was_on { "WAS ON" } else { "WAS OFF" });
            }
            Sequel::Detail(detail) => {
                let old = self.port.get().detail;
                self.port.get().detail = detail.unwrap_or(old);
                let verb = if detail.is_some() { "WAS" } else { "IS" };
                self.machine().console.message(&format!("{verb} {old:?}").to_uppercase());
            }
            Sequel::FrontEnd(name, arguments) => {
                self.port.send(Event::FrontEndCommand { name: name.into(), arguments })
            }
            Sequel::Off(status) => {
                match self.scripts.last_mut().filter(|script| script.opened_at.is_some()) {
                    Some(script) => {
                        script.lines = Vec::new().into_iter().enumerate();
                        let floor = self.machine().state.floor();
                        self.machine().cut_to(floor);
                    }
                    None => self.exit_status = Some(status),
                }
            }
        }
        false
    }

    fn print_help(&mut self, topic: &str) {
        let lines = if topic.is_empty() {
            crate::system::help::contents(self.machine().settings().width())
        } else {
            self.help(topic)
        };
        let text = if lines.is_empty() {
            match crate::system::help::mentions(topic).join("\n").as_str() {
                "" => format!("there is no help on {topic}; )HELP lists what there is"),
                found => format!("the help on these mentions {topic}:\n{found}"),
            }
        } else {
            lines.join("\n")
        };
        self.machine().console.message(&text);
    }

    pub fn forget_workspace(&mut self) {
        self.unlink();
        self.discard_editor_if(|_| true);
        self.desk.remove_watches(true);
        self.history.clear();
        self.port.get().folded = None;
        self.selected = 0;
        self.moves += 1;
        self.mark_baseline();
    }
}
