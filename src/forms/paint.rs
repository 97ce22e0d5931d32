//! A form as runs of text.

use std::sync::Arc;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::layout::Area;
use super::object::item_text;
use super::{Class, Desktop, Id, Object, Style};
use crate::picture::Picture;
use crate::runtime::Settings;

const WIDEST_COLUMN: usize = 24;

#[derive(Clone, Debug, PartialEq)]
pub struct View {
    pub title: String,
    /// Its rows and columns.
    pub size: [usize; 2],
    pub runs: Vec<Run>,
    pub pictures: Vec<(Area, Arc<Picture>)>,
    /// What must be kept in sight where the screen is too small.
    pub focus: Area,
    pub complaint: String,
    pub is_questionnaire: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    pub row: usize,
    pub column: usize,
    pub width: usize,
    pub text: String,
    pub look: Look,
    pub styles: Vec<Style>,
    /// How many characters come before the cursor, if it is here.
    pub cursor: Option<usize>,
    /// What a click here is on: a control, and a row and column in it.
    pub target: Option<(Id, [usize; 2])>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Look {
    Plain,
    Heading,
    Field,
    /// A field whose text the next key replaces.
    Selected,
    Control,
    Focused,
    Disabled,
}

/// The start of a text that fits a width.
fn fitted(text: impl IntoIterator<Item = char>, width: usize) -> String {
    let mut used = 0;
    let fits = |character: &char| {
        used += character.width().unwrap_or(1);
        used <= width
    };
    text.into_iter().take_while(fits).collect()
}

/// The same, with a mark if there was more. Part of a number would pass for another, so none of it is shown.
fn clipped(text: &str, width: usize, is_number: bool) -> String {
    match width.checked_sub(text.width()) {
        Some(spare) => " ".repeat(if is_number { spare } else { 0 }) + text,
        None if is_number => "#".repeat(width),
        None => fitted(text.chars(), width.saturating_sub(1)) + if width > 0 { "…" } else { "" },
    }
}

struct Painter<'a> {
    settings: &'a Settings,
    control: &'a Object,
    area: Area,
    is_focused: bool,
    runs: &'a mut Vec<Run>,
}

impl Painter<'_> {
    /// At a row and column within the control.
    fn put(
        &mut self,
        [row, column]: [usize; 2],
        width: usize,
        text: String,
        look: Look,
        at: [usize; 2],
    ) -> &mut Run {
        let control = self.control;
        self.runs.push(Run {
            row: self.area[0] + row,
            column: self.area[1] + column,
            width,
            text,
            look: if control.is_enabled { look } else { Look::Disabled },
            styles: control.styles.clone(),
            cursor: None,
            target: control.takes_focus().then_some((control.id, at)),
        });
        let last = self.runs.len() - 1;
        &mut self.runs[last]
    }

    fn paint(&mut self, captions: usize) {
        let (control, [.., height, width]) = (self.control, self.area);
        let (before, after) = match (control.class, control.is_on) {
            _ if height == 0 => return,
            (Class::Label, _) => {
                for (row, line) in control.caption.split('\n').take(height).enumerate() {
                    self.put([row, 0], width, clipped(line, width, false), Look::Plain, [0; 2]);
                }
                return;
            }
            (Class::Edit, _) => {
                let room = if control.caption.is_empty() { 0 } else { captions.min(width.saturating_sub(4)) };
                self.put([0, 0], room, clipped(&control.caption, room, false), Look::Plain, [0; 2])
                    .styles
                    .clear();
                return self.field([0, room], width - room, [0; 2]);
            }
            (Class::List | Class::Grid, _) => return self.table(),
            (Class::Button, _) => ("[ ", " ]"),
            (Class::Check, is_on) => (if is_on { "[x] " } else { "[ ] " }, ""),
            (Class::Radio, is_on) => (if is_on { "(*) " } else { "( ) " }, ""),
            (Class::Chart | Class::Form | Class::Timer, _) => return,
        };
        let text = fitted(
            [before, &clipped(&control.caption, width.saturating_sub(4), false), after].concat().chars(),
            width,
        );
        let (look, cursor) = if self.is_focused { (Look::Focused, Some(1)) } else { (Look::Control, None) };
        self.put([0, 0], text.width(), text, look, [0; 2]).cursor = cursor;
    }

    fn field(&mut self, place: [usize; 2], width: usize, at: [usize; 2]) {
        let control = self.control;
        let shown: Vec<char> =
            control.text.iter().map(|&it| if control.has(Style::Password) { '*' } else { it }).collect();
        let cursor = self.is_focused.then(|| control.cursor.unwrap_or(shown.len()));
        // A field that is full keeps all its text in sight, with the cursor just outside.
        let room = if shown.len() == control.limit { width } else { width.saturating_sub(1) };
        let start = cursor
            .map_or(0, |cursor| cursor - fitted(shown[..cursor].iter().rev().copied(), room).chars().count());
        let look = if self.is_focused && control.cursor.is_none() && !control.has(Style::ReadOnly) {
            Look::Selected
        } else {
            Look::Field
        };
        self.put(place, width, fitted(shown[start..].iter().copied(), width), look, at).cursor =
            cursor.map(|cursor| cursor - start);
    }

    /// The page of rows, and the columns, that have the chosen cell.
    fn table(&mut self) {
        let (control, [.., height, width]) = (self.control, self.area);
        let ([rows, columns], [row, column]) = (control.extent(), control.chosen.unwrap_or_default());
        let head = usize::from(!control.headings.is_empty() && height > 1);
        let top = (row - row % (height - head)).min(rows.saturating_sub(height - head));
        let page = top..rows.min(top + height - head);
        let cell =
            |row: usize, column: usize| item_text(self.settings, &control.items.item(row * columns + column));
        let heading = |column: usize| {
            control.headings.items().nth(column).map(|it| item_text(self.settings, &it).0).unwrap_or_default()
        };
        // Each has a place before it for the mark of the chosen cell.
        let breadth = |column: usize| match control.class {
            Class::List => width,
            _ => (1 + page
                .clone()
                .map(|row| cell(row, column).0.width())
                .chain([heading(column).width(), 4])
                .max()
                .unwrap_or(0)
                .min(WIDEST_COLUMN))
            .min(width),
        };
        let mut used = 0;
        let fitting = (0..columns.min(column + 1)).rev().take_while(|&column| {
            used += breadth(column).max(1);
            used <= width
        });
        let first = fitting.last().unwrap_or(column);
        let (mut left, mut cells) = (0, Vec::new());
        for column in first..columns {
            let Some(room) = breadth(column).checked_sub(1).filter(|room| left + room < width) else { break };
            let is_numeric = page.clone().any(|row| cell(row, column).1);
            let title = heading(column);
            let title = clipped(&title, room, is_numeric && title.width() <= room);
            cells.extend((head > 0).then_some(([0, left + 1], room, title, None)));
            for row in page.clone() {
                let (text, is_number) = cell(row, column);
                cells.push((
                    [row - top + head, left + 1],
                    room,
                    clipped(&text, room, is_number && control.class == Class::Grid),
                    Some([row, column]),
                ));
            }
            left += room + 1;
        }
        for (place, room, text, at) in cells {
            match at {
                None => self.put(place, room, text, Look::Heading, [0; 2]).target = None,
                Some(at) if Some(at) != control.chosen => _ = self.put(place, room, text, Look::Plain, at),
                Some(at) if control.is_editing_cell() => self.field(place, room, at),
                Some(at) => {
                    let look = if self.is_focused { Look::Focused } else { Look::Control };
                    self.put([place[0], place[1] - 1], room + 1, format!(">{text}"), look, at);
                }
            }
        }
        if self.is_focused && control.chosen.is_none() {
            self.put([head, 0], 0, String::new(), Look::Plain, [0; 2]).cursor = Some(0);
        }
    }
}

impl Desktop {
    pub fn view(&self, settings: &Settings, form: Id) -> Option<View> {
        let (object, [.., height, width], focus) = (self.get(form).ok()?, self.area(form), self.focus(form));
        let mut view = View {
            title: object.caption.clone(),
            size: [height, width],
            runs: Vec::new(),
            pictures: Vec::new(),
            focus: [0; 4],
            complaint: self.complaint.clone(),
            is_questionnaire: object.is_questionnaire,
        };
        let captions = self.caption_width(form);
        for (control, area) in self.layout(form) {
            let is_focused = focus == Some(control.id);
            view.focus = if is_focused { area } else { view.focus };
            view.pictures.extend(control.picture.clone().map(|picture| (area, picture)));
            Painter { settings, control, area, is_focused, runs: &mut view.runs }.paint(captions);
        }
        Some(view)
    }
}
