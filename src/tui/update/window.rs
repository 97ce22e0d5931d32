//! The screen as a whole: focus, configuration, the log's file, saving and quitting.

use super::entry::Entry;
use crate::config::Mistake;
use crate::session::OutputKind;
use crate::tui::actions::Bindings;
use crate::tui::app::{App, Effect};
use crate::tui::layout::{Arrangement, Pane};
use crate::tui::popups::MenuOption;
use crate::tui::text::buffer::Motion;
use crate::tui::text::highlight::Highlights;

impl App {
    pub fn focus_on(&mut self, pane: Pane) {
        self.focus = pane;
        self.arrangement.set_hidden(pane, false);
    }

    /// Moves the focus this many places among the panes that are not hidden.
    pub fn cycle_focus(&mut self, step: isize) {
        let shown: Vec<Pane> =
            Pane::ALL.into_iter().filter(|&pane| !self.arrangement.is_hidden(pane)).collect();
        let index = shown.iter().position(|&pane| pane == self.focus).unwrap_or(0);
        self.focus = shown[(index as isize + step).rem_euclid(shown.len() as isize) as usize];
    }

    pub fn hide_pane(&mut self) {
        if self.focus == Pane::Session {
            return self.complain("The session cannot be hidden");
        }
        self.arrangement.set_hidden(self.focus, true);
        self.inform(format!("{} brings every pane back", self.key_for("reset-layout")));
        self.focus = Pane::Session;
    }

    pub fn reset_layout(&mut self) {
        self.arrangement = Arrangement::default();
        self.arrangement.has_glyph_bar = self.config.settings.glyph_bar;
    }

    pub fn browse_log(&mut self) {
        self.focus_on(Pane::Session);
        self.session.browse(Motion::Lines(-1 - self.session.input.cursor().line as isize), false);
    }

    pub fn write_log(&mut self) {
        self.ask("Write the log to", "session.log", |app, path| {
            app.effects.push(Effect::WriteFile { path, text: app.session.log.contents() });
        });
    }

    pub(super) fn run_front_end_command(&mut self, name: &str, arguments: &str) {
        let outcome = match name.trim_start_matches(')') {
            "TERMINAL" => self.config.terminal_command(arguments),
            "HELP" => match arguments.parse().ok().and_then(crate::config::glyph::of) {
                Some(glyph) => Ok(self.describe_glyph(glyph)),
                None => return,
            },
            other => Err(format!("){other} is not available on the full screen")),
        };
        match outcome {
            Ok(reply) => self.session.log.write(OutputKind::Message, &(reply + "\n")),
            Err(reason) => self.session.log.write(OutputKind::Error, &(reason + "\n")),
        }
    }

    /// Glyphs that take two cells would bend every column, so they are shown by name.
    pub fn spell_wide_glyphs(&mut self) {
        const ADVICE: &str = "This terminal draws some glyphs two cells wide, so they are spelled in ASCII. \
            Set its ambiguous width to narrow, then enter )TERMINAL UNICODE.\n";
        if self.config.terminal_command("ASCII").is_ok() {
            self.session.log.write(OutputKind::Message, ADVICE);
        }
    }

    pub(super) fn reload_config(&mut self) {
        let had_glyph_bar = self.config.settings.glyph_bar;
        let mistakes = self.config.reload();
        self.bindings = Bindings::new(&self.config.keymap);
        self.highlights = Highlights::default();
        if self.config.settings.glyph_bar != had_glyph_bar {
            self.arrangement.has_glyph_bar = self.config.settings.glyph_bar;
        }
        self.inform("Settings reloaded");
        self.report_mistakes(&mistakes);
    }

    /// They go in the log, since a list of choices is too long for the bottom line.
    pub fn report_mistakes(&mut self, mistakes: &[Mistake]) {
        for mistake in mistakes {
            self.session.log.write(OutputKind::Error, &format!("{mistake}\n"));
            self.complain("The settings have a mistake, which the session shows");
        }
    }

    /// Fixes every edited tab and saves the workspace, after asking for its name.
    pub fn save(&mut self, then_quit: bool) {
        // An unnamed workspace goes by words that are no file's name.
        let name = Some(self.status.workspace.clone()).filter(|name| name != "CLEAR WS").unwrap_or_default();
        self.ask("Save the workspace as", &name, move |app, name| {
            if name.trim().is_empty() {
                return app.complain("Nothing was saved: the workspace needs a name");
            } else if !app.enter_command(format!(")SAVE {}", name.trim())) {
                return;
            }
            for index in 0..app.editor.tabs.len() {
                if app.editor.tabs[index].is_modified() {
                    app.fix_tab_at(index);
                }
            }
            if then_quit {
                app.queue(Entry::Quit);
            }
        });
    }

    pub fn quit(&mut self) {
        let mut losses: Vec<String> =
            self.editor.modified().map(|tab| format!("edits to {}", tab.name)).collect();
        if self.status.unsaved {
            losses.insert(0, "the workspace".into());
        }
        let message = match self.elapsed() {
            _ if !losses.is_empty() => format!("Unsaved: {}.", losses.join(", ")),
            Some(_) => "Code is running.".into(),
            None => return self.leave(),
        };
        let options = &[
            MenuOption { key: 's', label: "save and quit", run: |app| app.save(true) },
            MenuOption { key: 'q', label: "quit anyway", run: App::leave },
        ];
        self.popups.clear();
        self.offer(message, options);
    }

    fn leave(&mut self) {
        self.effects.push(Effect::Exit(0));
    }
}
