//! One form, control or timer.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Id;
use crate::array::{Reference, Value};
use crate::format;
use crate::picture::Picture;
use crate::runtime::Settings;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Form,
    Label,
    Edit,
    Button,
    Check,
    Radio,
    List,
    Grid,
    Chart,
    Timer,
}

impl Class {
    pub const ALL: [Class; 10] = {
        use Class::*;
        [Form, Label, Edit, Button, Check, Radio, List, Grid, Chart, Timer]
    };

    pub fn name(self) -> String {
        format!("{self:?}")
    }
}

/// The kinds of event, in the order of their numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Happening {
    Click = 1,
    DblClick,
    Change,
    Focus,
    UnFocus,
    Limit,
    Timer,
    Open,
    Close,
    Destroy,
    Send,
}

impl Happening {
    /// `onClick`
    pub fn name(self) -> String {
        format!("on{self:?}")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Bold,
    Dim,
    Underline,
    Reverse,
    Blink,
    /// A field that does not show what is typed.
    Password,
    ReadOnly,
    /// A field that must not be left empty when its form is submitted.
    Required,
    /// A field with any of these three takes only such characters, and blanks.
    Letters,
    Number,
    Marks,
    /// The button that Enter presses.
    Default,
    /// The button that Esc presses.
    Cancel,
}

#[derive(Clone)]
pub struct Object {
    pub id: Id,
    pub parent: Option<Id>,
    pub name: String,
    pub class: Class,
    /// What stood for it last in APL, if anything has.
    pub reference: Reference,
    pub callbacks: BTreeMap<Happening, String>,
    /// Whatever the program likes.
    pub data: Value,
    pub is_open: bool,
    pub is_visible: bool,
    pub is_enabled: bool,
    pub caption: String,
    pub styles: Vec<Style>,
    /// Its row and column from 0, unless it is to stand below the one before.
    pub position: Option<[usize; 2]>,
    pub size: Option<[usize; 2]>,

    /// A field's contents, or those of the cell that is being edited.
    pub text: Vec<char>,
    /// `None` while all the text is selected, so that typing replaces it.
    pub cursor: Option<usize>,
    pub limit: usize,
    pub is_on: bool,
    pub group: i64,
    /// A list's vector or a grid's matrix. For a chart, what it was made from.
    pub items: Value,
    /// A grid's headings, or a chart's options.
    pub headings: Value,
    pub chosen: Option<[usize; 2]>,
    pub picture: Option<Arc<Picture>>,

    pub interval: Duration,
    /// When a timer last ticked or was started.
    pub since: Instant,

    /// The control of a form that had the keys last.
    pub focus: Option<Id>,
    /// Enter closes this form, and leaves it turned on.
    pub is_questionnaire: bool,
}

impl Object {
    /// The most characters in a caption, a field or a callback.
    pub const LONGEST_TEXT: usize = 10_000;

    pub fn new(id: Id, parent: Option<Id>, name: String, class: Class) -> Object {
        Object {
            id,
            parent,
            caption: if matches!(class, Class::Form | Class::Button | Class::Check | Class::Radio)
                && !name.starts_with('⎕')
            {
                name.clone()
            } else {
                String::new()
            },
            name,
            class,
            reference: Reference::NULL,
            callbacks: BTreeMap::new(),
            data: Value::zilde(),
            is_open: true,
            is_visible: true,
            is_enabled: true,
            styles: Vec::new(),
            position: None,
            size: None,
            text: Vec::new(),
            cursor: None,
            limit: 0,
            is_on: false,
            group: 0,
            items: Value::zilde(),
            headings: Value::zilde(),
            chosen: None,
            picture: None,
            interval: Duration::from_secs(1),
            since: Instant::now(),
            focus: None,
            is_questionnaire: false,
        }
    }

    pub fn has(&self, style: Style) -> bool {
        self.styles.contains(&style)
    }

    pub(super) fn is_present(&self) -> bool {
        self.is_open && self.is_visible && self.class != Class::Timer
    }

    pub fn takes_focus(&self) -> bool {
        self.is_present()
            && self.is_enabled
            && !matches!(self.class, Class::Form | Class::Label | Class::Chart)
    }

    /// The rows and columns of a list or grid.
    pub fn extent(&self) -> [usize; 2] {
        match *self.items.shape() {
            [rows, columns] => [rows, columns],
            _ => [self.items.len(), 1],
        }
    }

    pub(super) fn is_editing_cell(&self) -> bool {
        self.class == Class::Grid && self.cursor.is_some()
    }

    pub(super) fn accepts(&self, character: char) -> bool {
        let kinds = [
            (Style::Letters, character.is_alphabetic()),
            (Style::Number, character.is_ascii_digit() || "+-¯.eE".contains(character)),
            (Style::Marks, !character.is_alphanumeric()),
        ];
        let mut wanted = kinds.iter().filter(|(style, _)| self.has(*style)).peekable();
        !character.is_control()
            && (character == ' ' || wanted.peek().is_none() || wanted.any(|&(_, is_such)| is_such))
    }
}

/// An item on one line, and whether it is a number.
pub(super) fn item_text(settings: &Settings, item: &Value) -> (String, bool) {
    const LONGEST: usize = 300;
    let text = match item.rank() <= 1 && item.kind().is_character() || item.is_empty() {
        true => item.items().take(LONGEST).filter_map(|it| it.as_char()).collect(),
        false => format::preview(settings, item, LONGEST),
    };
    (text, item.is_simple_scalar() && item.kind().is_numeric())
}
