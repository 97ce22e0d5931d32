//! The interface with no terminal and no interpreter: tests play both.

use std::time::{Duration, Instant};

use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::backend::TestBackend;
use ratatui::layout::Rect;

use super::app::{App, Effect, Message};
use super::layout::Arrangement;
use super::panes::session::MARGIN;
use super::{actions, view};
use crate::config::{ColourDepth, Config, Folders, Overrides, Terminal};
use crate::session::*;

pub fn source(lines: &[&str]) -> Source {
    let lines = lines.iter().map(|&text| SourceLine { text: text.into(), stop: None }).collect();
    Source { name: "F".into(), kind: SourceKind::Function, lines, is_draft: false }
}

pub fn prompt(kind: PromptKind, text: &str) -> Event {
    Event::Prompt(Prompt { kind, text: text.into(), offered: None, manner: Default::default() })
}

pub fn ready() -> Event {
    prompt(PromptKind::Immediate, MARGIN)
}

pub fn output(kind: OutputKind, text: &str) -> Event {
    Event::Output(Output { kind, text: text.into() })
}

pub fn config(folders: Folders, overrides: Overrides) -> Config {
    let terminal = Terminal {
        has_unicode: true,
        colours: ColourDepth::Full,
        is_dumb: false,
        images: crate::picture::render::Protocol::None,
    };
    let (config, mistakes) = Config::load_from(folders, terminal, overrides, &actions::names());
    assert!(mistakes.is_empty(), "{mistakes:?}");
    config
}

pub struct Rig {
    pub app: App,
    pub effects: Vec<Effect>,
}

impl Rig {
    /// At 80×24, at the first prompt.
    pub fn new() -> Rig {
        Rig::with(config(Folders::default(), Overrides::default()))
    }

    pub fn ascii() -> Rig {
        Rig::with(config(Folders::default(), Overrides { ascii: true, ..Overrides::default() }))
    }

    pub fn with(config: Config) -> Rig {
        let mut rig =
            Rig { app: App::new(config, Arrangement::default(), Instant::now()), effects: Vec::new() };
        rig.resize(80, 24).hear([ready()]).requests();
        rig
    }

    pub fn editing(lines: &[&str]) -> Rig {
        let mut rig = Rig::new();
        rig.hear([Event::Edit { source: source(lines), line: 0 }]);
        rig
    }

    pub fn update(&mut self, message: Message) -> &mut Rig {
        self.effects.extend(self.app.update(message, self.app.now));
        self
    }

    pub fn wait(&mut self, milliseconds: u64) -> &mut Rig {
        self.app.now += Duration::from_millis(milliseconds);
        self.update(Message::Tick)
    }

    pub fn resize(&mut self, width: u16, height: u16) -> &mut Rig {
        self.update(Message::Resize(Rect::new(0, 0, width, height)))
    }

    pub fn hear(&mut self, events: impl IntoIterator<Item = Event>) -> &mut Rig {
        self.update(Message::Interpreter(events.into_iter().collect()))
    }

    /// Presses keys by name, separated by blanks.
    pub fn press(&mut self, keys: &str) -> &mut Rig {
        keys.split(' ').fold(self, |rig, key| rig.update(Message::Key(key.parse().unwrap())))
    }

    pub fn type_text(&mut self, text: &str) -> &mut Rig {
        text.chars().fold(self, |rig, character| rig.update(Message::Key(character.into())))
    }

    pub fn mouse(&mut self, kind: MouseEventKind, column: u16, row: u16) -> &mut Rig {
        self.update(Message::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }))
    }

    pub fn click(&mut self, column: u16, row: u16) -> &mut Rig {
        self.mouse(MouseEventKind::Down(MouseButton::Left), column, row)
    }

    /// Takes what has been sent since the last call, but for queries and widths.
    pub fn requests(&mut self) -> Vec<Request> {
        let request = |effect| match effect {
            Effect::Send(Request::Query(_) | Request::Width(_)) => None,
            Effect::Send(request) => Some(request),
            _ => None,
        };
        self.effects.drain(..).filter_map(request).collect()
    }

    pub fn screen(&self) -> String {
        let Rect { width, height, .. } = self.app.areas.screen;
        let mut terminal = ratatui::Terminal::new(TestBackend::new(width, height)).unwrap();
        let frame = terminal.draw(|frame| view::draw(&self.app, frame)).unwrap();
        let row = |y| (0..width).map(|x| frame.buffer[(x, y)].symbol()).collect::<String>() + "\n";
        (0..height).map(row).collect()
    }

    #[track_caller]
    pub fn shows(&mut self, text: &str) -> &mut Rig {
        assert!(self.screen().contains(text), "{text:?} is not on the screen:\n{}", self.screen());
        self
    }

    #[track_caller]
    pub fn hides(&mut self, text: &str) -> &mut Rig {
        assert!(!self.screen().contains(text), "{text:?} is on the screen:\n{}", self.screen());
        self
    }

    pub fn input(&self) -> String {
        self.app.session.input.text()
    }

    pub fn edited(&self) -> String {
        self.app.editor.tab().unwrap().buffer.text()
    }
}
