//! A picture with a pane to itself.

use crate::picture::Slot;
use crate::picture::chart::Kind;
use crate::session::Path;
use crate::tui::panes::picture::Framed;

pub struct PictureView {
    pub title: String,
    pub subject: Subject,
    /// Why there is none, if so.
    pub picture: Result<Framed, String>,
    /// It covers the session only, so that code can be stepped through beside it.
    pub is_beside_code: bool,
    /// What the user has chosen in place of the chart's own kind and scale.
    pub kind: Option<Kind>,
    pub is_log: Option<bool>,
}

/// What the picture follows.
#[derive(PartialEq)]
pub enum Subject {
    Variable(Path),
    Output(Option<Slot>),
}
