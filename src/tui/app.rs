//! The whole state of the screen, with what can reach it and what it can ask for.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crossterm::event::MouseEvent;
use ratatui::layout::Rect;

use super::actions::Bindings;
use super::layout::{Areas, Arrangement, Pane};
use super::panes::editor::Editor;
use super::panes::session::SessionPane;
use super::panes::stack::Stack;
use super::panes::variables::Variables;
use super::popups::{Menu, MenuOption, Popup, Question};
use super::text::buffer::Buffer;
use super::text::cells::Script;
use super::text::highlight::Highlights;
use super::update::{Entries, Keys, Pointer, Queries, Recall, Visit};
use crate::config::{Config, History, Key};
use crate::picture::Picture;
use crate::session::{Event, Request, Status, View};

/// Work that ends sooner than this is not announced, so that quick lines do not flicker.
pub const PATIENCE: Duration = Duration::from_millis(250);

/// Everything that can change the state.
pub enum Message {
    Key(Key),
    Paste(String),
    Mouse(MouseEvent),
    Resize(Rect),
    Interpreter(Vec<Event>),
    /// SIGINT, which Ctrl-C does not raise while the screen is ours.
    Interrupt,
    ConfigSaved,
    /// The time that [`App::deadline`] gave has come.
    Tick,
    /// The outcome of [`Effect::EditOutside`].
    EditedOutside(Result<String, String>),
    /// The outcome of [`Effect::WriteFile`] or [`Effect::SavePicture`], for the bottom line.
    Written(Result<String, String>),
}

/// What the state asks of the world outside it.
#[derive(Debug, PartialEq)]
pub enum Effect {
    Send(Request),
    Interrupt,
    /// Puts text on the terminal's clipboard.
    Copy(String),
    /// Hands text to `$VISUAL` or `$EDITOR`.
    EditOutside {
        name: String,
        text: String,
    },
    /// Makes a new file.
    WriteFile {
        path: String,
        text: String,
    },
    /// Makes a new file.
    SavePicture {
        path: String,
        picture: Arc<Picture>,
    },
    Redraw,
    Lend(crate::session::Loan),
    /// Stops the process, for the shell's job control.
    Suspend,
    Exit(u8),
}

/// A message on the bottom line, which lasts until the next key.
pub struct Notice {
    pub text: String,
    pub is_complaint: bool,
}

pub struct App {
    pub config: Config,
    pub bindings: Bindings,
    pub highlights: Highlights,

    pub arrangement: Arrangement,
    pub areas: Areas,
    pub focus: Pane,
    pub session: SessionPane,
    pub editor: Editor,
    pub stack: Stack,
    pub variables: Variables,
    /// A program's form, which is over the panes and under any pop-up.
    pub form: Option<View>,
    pub popups: Vec<Popup>,
    pub notice: Option<Notice>,

    pub keys: Keys,
    pub pointer: Pointer,
    pub recall: Recall,
    pub clipboard: String,
    /// What was last searched for, and what last replaced it.
    pub pattern: String,
    pub replacement: String,

    pub status: Status,
    pub entries: Entries,
    pub queries: Queries,
    pub visit: Option<Visit>,
    pub after_analysis: Option<fn(&mut App)>,

    /// When the current message arrived.
    pub now: Instant,
    pub busy_since: Option<Instant>,
    /// When to look at running code next.
    pub next_look: Option<Instant>,
    /// When unfixed text is next to be sent for the journal.
    pub drafts_due: Option<Instant>,
    pub effects: Vec<Effect>,
}

impl App {
    /// It has no size until its first [`Message::Resize`].
    pub fn new(config: Config, mut arrangement: Arrangement, now: Instant) -> App {
        arrangement.has_glyph_bar = config.settings.glyph_bar;
        App {
            bindings: Bindings::new(&config.keymap),
            highlights: Highlights::default(),
            arrangement,
            areas: Areas::default(),
            focus: Pane::Session,
            session: SessionPane::default(),
            editor: Editor::default(),
            stack: Stack::default(),
            variables: Variables::default(),
            form: None,
            popups: Vec::new(),
            notice: None,
            keys: Keys::default(),
            pointer: Pointer::default(),
            recall: Recall::new(History::load(&config)),
            clipboard: String::new(),
            pattern: String::new(),
            replacement: String::new(),
            status: Status::default(),
            entries: Entries::default(),
            queries: Queries::default(),
            visit: None,
            after_analysis: None,
            now,
            // Until its first prompt the interpreter may be running a script or a latent expression.
            drafts_due: None,
            busy_since: Some(now),
            next_look: Some(now + PATIENCE),
            effects: Vec::new(),
            config,
        }
    }

    pub fn script(&self) -> Script<'_> {
        Script::new(self.config.spelling())
    }

    /// How long the interpreter has been busy, once that is long enough to mention.
    pub fn elapsed(&self) -> Option<Duration> {
        self.busy_since.map(|since| self.now - since).filter(|&elapsed| elapsed >= PATIENCE)
    }

    pub fn send(&mut self, request: Request) {
        self.effects.push(Effect::Send(request));
    }

    pub fn inform(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice { text: text.into(), is_complaint: false });
    }

    pub fn complain(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice { text: text.into(), is_complaint: true });
    }

    /// Asks for a line of text. Typing replaces the suggestion.
    pub fn ask(&mut self, label: &str, suggestion: &str, reply: impl FnOnce(&mut App, String) + 'static) {
        let mut answer = Buffer::holding(suggestion);
        answer.select_all();
        self.popups.push(Popup::Question(Question { label: label.into(), answer, reply: Box::new(reply) }));
    }

    /// Asks for one key.
    pub fn offer(&mut self, message: String, options: &'static [MenuOption]) {
        self.popups.push(Popup::Menu(Menu { message, options }));
    }
}
