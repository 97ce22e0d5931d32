//! What can open over the panes. Pop-ups form a stack, and the top one takes the keys.

pub mod grid;
pub mod picker;
pub mod picture;

use std::borrow::Cow;
use std::ops::Range;

use ratatui::layout::Rect;

use super::app::App;
use super::layout::{self, Areas, Pane};
use super::panes::list::Choice;
use super::text::Point;
use super::text::buffer::Buffer;
use super::text::cells::Script;
use super::text::viewport::{Lines, Viewport};
use crate::session::Explanation;
use grid::GridView;
use picker::Picker;
use picture::PictureView;

pub enum Popup {
    Picker(Picker),
    Grid(GridView),
    Picture(PictureView),
    Explain(Explain),
    Reader(Reader),
    Completion(Completion),
    Question(Question),
    Menu(Menu),
    Search(Search),
}

pub struct Explain {
    pub explanation: Explanation,
    pub choice: Choice,
}

/// A page of help.
pub struct Reader {
    pub title: String,
    pub lines: Vec<String>,
    pub top: Point,
}

/// The ways to finish the word before the cursor.
pub struct Completion {
    /// How many characters before the cursor a candidate replaces.
    pub typed: usize,
    pub candidates: Vec<String>,
    pub choice: Choice,
}

/// What to do with the answer to a question.
pub type Reply = Box<dyn FnOnce(&mut App, String)>;

/// Asks for a line of text, on the bottom line.
pub struct Question {
    pub label: String,
    pub answer: Buffer,
    pub reply: Reply,
}

/// Asks for one key, on the bottom line.
pub struct Menu {
    pub message: String,
    pub options: &'static [MenuOption],
}

pub struct MenuOption {
    pub key: char,
    pub label: &'static str,
    pub run: fn(&mut App),
}

/// Searches the focused pane as the pattern is typed.
pub struct Search {
    pub pattern: Buffer,
    /// Where the cursor was, which each change of pattern searches from.
    pub origin: Point,
    pub is_found: bool,
}

impl Explain {
    /// The rows above the steps: the line, its marker and a rule.
    const HEAD: usize = 3;
    /// The rows below: a rule, both arguments and the result.
    const FOOT: usize = 4;

    /// The line, the steps and the chosen step's values.
    pub fn areas(inner: Rect) -> [Rect; 3] {
        let is_roomy = usize::from(inner.height) > Self::HEAD + Self::FOOT;
        let (head, foot) = if is_roomy { (Self::HEAD as u16, Self::FOOT as u16) } else { (1, 0) };
        let steps =
            Rect { height: inner.height.saturating_sub(head + foot), ..layout::below(inner, head.into()) };
        [
            Rect { height: head.min(inner.height), ..inner },
            steps,
            layout::below(inner, (head + steps.height).into()),
        ]
    }
}

impl Reader {
    pub fn viewport<'a>(&'a self, inner: Rect, script: Script<'a>) -> Viewport<'a, Reader> {
        Viewport::new(self, inner, script.for_labels(), None)
    }
}

impl Lines for Reader {
    fn numbers(&self) -> Range<usize> {
        self.lines.numbers()
    }

    fn line(&self, number: usize) -> Cow<'_, str> {
        self.lines.line(number)
    }

    fn is_prose(&self, _number: usize) -> bool {
        true
    }
}

impl Completion {
    pub const ROWS: usize = 8;
}

impl Popup {
    /// The text that typing goes to.
    pub fn buffer(&mut self) -> Option<&mut Buffer> {
        match self {
            Popup::Picker(picker) => Some(&mut picker.query),
            Popup::Question(question) => Some(&mut question.answer),
            Popup::Search(search) => Some(&mut search.pattern),
            _ => None,
        }
    }

    /// It shows a variable, and stays open while code is stepped through.
    pub fn is_inspector(&self) -> bool {
        matches!(self, Popup::Grid(_) | Popup::Picture(_))
    }

    /// Its area, border included. A completion is placed at the cursor when it is drawn.
    pub fn area(&self, areas: &Areas) -> Rect {
        const BORDER: usize = 2;
        match self {
            Popup::Picker(_) => layout::centred(areas.body, 90, 22),
            Popup::Picture(view) if view.is_beside_code && !areas.outer(Pane::Session).is_empty() => {
                areas.outer(Pane::Session)
            }
            Popup::Grid(_) | Popup::Picture(_) => areas.body,
            Popup::Explain(explain) => {
                let rows = Explain::HEAD + explain.explanation.steps.len().max(1) + Explain::FOOT;
                layout::centred(areas.body, 110, rows + BORDER)
            }
            Popup::Reader(reader) => {
                let width = usize::from(areas.body.width).clamp(BORDER + 1, 100);
                let rows = reader.lines.iter().map(|line| 1 + line.chars().count() / (width - BORDER));
                layout::centred(areas.body, width, rows.sum::<usize>() + BORDER)
            }
            Popup::Completion(_) | Popup::Question(_) | Popup::Menu(_) | Popup::Search(_) => areas.footer,
        }
    }

    pub fn settle(&mut self, areas: &Areas, script: Script) {
        let inner = areas.inside(self.area(areas));
        match self {
            Popup::Picker(picker) => picker.settle(layout::below(inner, 1).height.into()),
            Popup::Grid(grid) => grid.settle(inner, script),
            Popup::Explain(Explain { explanation, choice }) => {
                choice.settle(explanation.steps.len(), Explain::areas(inner)[1].height.into());
            }
            Popup::Completion(Completion { candidates, choice, .. }) => {
                choice.settle(candidates.len(), Completion::ROWS)
            }
            Popup::Picture(_) | Popup::Reader(_) | Popup::Question(_) | Popup::Menu(_) | Popup::Search(_) => {
            }
        }
    }
}
