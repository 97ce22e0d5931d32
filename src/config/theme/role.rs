//! The parts of the interface that a theme gives a style to.

use ratatui::style::Modifier;
use serde::Deserialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    /// Ordinary text, and the screen's background.
    Text,
    Dim,
    Accent,
    Border,
    FocusedBorder,
    Title,
    FocusedTitle,
    /// The top and bottom lines.
    Bar,
    /// The name of a key in a hint.
    Key,
    Popup,
    /// Selected text, or the chosen row of a list.
    Selection,
    /// What a search found.
    Match,
    /// The partner of the bracket at the cursor.
    Bracket,
    /// A command's reply.
    Message,
    Error,
    Warning,
    /// An error's cause.
    Note,
    Preview,
    LineNumber,
    Stop,
    /// The line on which a function is suspended.
    CurrentLine,
    /// What failed or runs next in that line.
    CurrentSpan,
    /// A value that the last step changed.
    Changed,
    Variable,
    Local,
    Label,
    Function,
    Operator,
    Undefined,
    /// The series of a chart.
    Series1,
    Series2,
    Series3,
    Series4,
    Series5,
    Series6,
}

impl Role {
    /// What marks it out where colour cannot.
    pub(super) fn emphasis(self) -> Modifier {
        match self {
            Role::Selection | Role::Match => Modifier::REVERSED,
            Role::FocusedBorder | Role::FocusedTitle | Role::Key | Role::Accent => Modifier::BOLD,
            Role::Error | Role::Stop | Role::CurrentLine | Role::Changed => Modifier::BOLD,
            Role::CurrentSpan | Role::Bracket | Role::Undefined => Modifier::UNDERLINED,
            Role::Dim | Role::Note | Role::Preview => Modifier::DIM,
            _ => Modifier::empty(),
        }
    }
}
