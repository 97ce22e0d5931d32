//! The one way in which the state changes: [`App::update`], and a file for each thing that it does.

mod debugging;
mod drafts;
mod entry;
mod events;
mod form;
mod help;
mod inspecting;
mod keys;
mod mouse;
mod pictures;
mod popups;
mod queries;
mod recall;
mod search;
mod tabs;
mod typing;
mod visits;
mod warnings;
mod window;

use std::time::{Duration, Instant};

pub use entry::Entries;
pub use form::FormPlacement;
pub use keys::Keys;
pub use mouse::Pointer;
pub use queries::Queries;
pub use recall::Recall;
pub use visits::Visit;

use super::app::{App, Effect, Message};
use super::glyph_bar;
use super::layout::Pane;
use super::text::Point;
use super::text::cells::Script;
use crate::session::{Query, Request};

const LOOK_INTERVAL: Duration = Duration::from_secs(1);

impl App {
    pub fn update(&mut self, message: Message, now: Instant) -> Vec<Effect> {
        self.now = now;
        match message {
            Message::Key(key) => self.press(key),
            Message::Paste(text) => self.paste_from_terminal(&text),
            Message::Mouse(event) => self.point(event),
            Message::Resize(screen) => self.areas.screen = screen,
            Message::Interpreter(events) => events.into_iter().for_each(|event| self.take_event(event)),
            Message::Interrupt => self.interrupt(),
            Message::ConfigSaved => self.reload_config(),
            Message::Tick => {}
            Message::EditedOutside(Ok(text)) => self.take_outside_edit(&text),
            Message::Written(Ok(report)) => self.inform(report),
            Message::EditedOutside(Err(reason)) | Message::Written(Err(reason)) => self.complain(reason),
        }
        self.lay_out();
        self.claim_edited_draft();
        self.deliver_entries();
        self.answer_when_due();
        self.share_drafts_when_due();
        self.look_at_running_code();
        self.settle();
        self.ask_for_what_is_visible();
        std::mem::take(&mut self.effects)
    }

    /// When a [`Message::Tick`] is next due. An idle screen has none.
    pub fn deadline(&self) -> Option<Instant> {
        self.next_look
            .into_iter()
            .chain(self.drafts_due)
            .chain(self.entries.due)
            .chain(self.keys.keyboard_due().filter(|&due| due > self.now))
            .min()
    }

    fn look_at_running_code(&mut self) {
        if let (Some(_), Some(since)) = (self.next_look.filter(|&due| due <= self.now), self.busy_since) {
            let looks = (self.now - since).as_secs() as u32 + 1;
            self.next_look = Some(since + LOOK_INTERVAL * looks);
            self.send(Request::Query(Query::Status));
        }
    }

    fn lay_out(&mut self) {
        let has_bar = self.arrangement.has_glyph_bar;
        let glyph_rows = if has_bar { glyph_bar::height(self.areas.screen.width, self.script()) } else { 0 };
        let before = self.areas.inner(Pane::Session);
        self.areas = self.arrangement.areas(self.areas.screen, self.focus, glyph_rows);
        let session = self.areas.inner(Pane::Session);
        if session != before && !session.is_empty() {
            // Lets a taller pane fill with earlier lines.
            self.session.top = Point::default();
            self.session.is_scrolled = false;
            if session.width != before.width {
                self.send(Request::Width(session.width.into()));
            }
        }
    }

    /// Brings every scroll position into line with the sizes and cursors.
    fn settle(&mut self) {
        let script = Script::new(self.config.spelling());
        let areas = &self.areas;
        self.session.settle(areas.inner(Pane::Session), script);
        if let Some(tab) = self.editor.tab_mut().filter(|tab| tab.follows_cursor) {
            tab.settle(areas.inner(Pane::Editor), script);
        }
        self.stack.choice.settle(self.stack.frames.total, areas.inner(Pane::Stack).height.into());
        self.variables.choice.settle(self.variables.total(), areas.inner(Pane::Variables).height.into());
        self.popups.iter_mut().for_each(|popup| popup.settle(areas, script));
        if let Some(frame) = self.stack.take_users_frame() {
            self.send(Request::SelectFrame(frame));
        }
    }
}
