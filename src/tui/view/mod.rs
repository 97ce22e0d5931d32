//! Draws the state, and changes nothing.

mod bars;
mod canvas;
mod editor;
mod explain;
mod form;
mod grid;
mod lists;
mod picture;
mod popups;
mod session;
mod typing;

use std::ops::Range;

use ratatui::Frame;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;

use super::app::App;
use super::layout::{self, Pane};
use super::popups::Popup;
use super::text::buffer::Buffer;
use super::text::{columns_within, scan, slice};
use crate::config::Role;
use crate::session::NameClass;
use canvas::{Canvas, Styled};
pub use picture::placements;

pub fn draw(app: &App, frame: &mut Frame) {
    let mut canvas =
        Canvas { buffer: frame.buffer_mut(), theme: &app.config.theme, script: app.script(), cursor: None };
    canvas.fill(app.areas.screen, Role::Text);
    for pane in Pane::ALL.into_iter().filter(|&pane| !app.areas.outer(pane).is_empty()) {
        if app.areas.has_borders {
            canvas.frame(app.areas.outer(pane), pane.title(), app.focus == pane);
        }
        match pane {
            Pane::Session => session::draw(app, &mut canvas),
            Pane::Editor => editor::draw(app, &mut canvas),
            Pane::Stack => lists::draw_stack(app, &mut canvas),
            Pane::Variables => lists::draw_variables(app, &mut canvas),
        }
    }
    bars::draw(app, &mut canvas);
    app.form.iter().for_each(|view| form::draw(app, &mut canvas, view));
    app.popups.iter().for_each(|popup| popups::draw(app, &mut canvas, popup));
    typing::draw(app, &mut canvas);
    if let Some(cursor) = canvas.cursor {
        frame.set_cursor_position(cursor);
    }
}

/// Colours the code that starts at a column of a line, and its names by class where that is known.
fn colour(app: &App, line: &mut Styled, code: &str, start: usize, class_of: impl Fn(&str) -> Option<Role>) {
    for token in app.highlights.tokens(code, &app.config.theme).iter() {
        let role = token.is_name.then(|| class_of(slice(code, token.columns.clone()))).flatten();
        let style = role.map_or(token.style, |role| app.config.theme.style(role));
        line.mark(start + token.columns.start..start + token.columns.end, style);
    }
}

/// A line of code by itself.
fn code(app: &App, text: &str) -> Styled {
    let mut line = Styled::new(text, app.script(), Style::new());
    colour(app, &mut line, text, 0, |_| None);
    line
}

fn role_of(class: NameClass, is_local: bool) -> Role {
    match class {
        NameClass::Label => Role::Label,
        NameClass::Function => Role::Function,
        NameClass::Operator | NameClass::Class => Role::Operator,
        _ if is_local => Role::Local,
        NameClass::Variable => Role::Variable,
        NameClass::Undefined => Role::Undefined,
    }
}

/// Marks what a search in progress has found in a pane's line, and the selection.
fn mark_selection(app: &App, pane: Pane, line: &mut Styled, text: &str, selected: Range<usize>) {
    let theme = &app.config.theme;
    if app.focus == pane && matches!(app.popups.last(), Some(Popup::Search(_))) {
        scan::occurrences(text, &app.pattern)
            .into_iter()
            .for_each(|found| line.mark(found, theme.style(Role::Selection)));
        line.mark(selected, theme.style(Role::Match));
    } else {
        line.mark(selected, theme.style(Role::Selection));
    }
}

fn cell_in(area: Rect, (x, y): (usize, usize)) -> Position {
    layout::split(layout::row(area, y), x).1.as_position()
}

/// Draws a one-line text field, scrolled to its cursor.
fn draw_field(canvas: &mut Canvas, area: Rect, field: &Buffer) {
    let cursor = field.cursor();
    let mut line = Styled::new(field.current_line(), canvas.script, Style::new());
    if let Some(selection) = field.selection() {
        line.mark(columns_within(&selection, cursor.line), canvas.style(Role::Selection));
    }
    let earliest = cursor.column.saturating_sub(area.width.into());
    let first = (earliest..cursor.column).find(|&first| line.width(first..cursor.column) < area.width.into());
    let first = first.unwrap_or(cursor.column);
    canvas.line(area, &line, first..usize::MAX);
    canvas.cursor = Some(cell_in(area, (line.width(first..cursor.column), 0)));
}

/// A number of bytes in at most four figures.
fn size(bytes: usize) -> String {
    let units = [(1 << 30, "GB"), (1 << 20, "MB"), (1 << 10, "kB")];
    match units.into_iter().find(|&(unit, _)| bytes >= unit) {
        Some((unit, name)) if bytes < 10 * unit => format!("{:.1} {name}", bytes as f64 / unit as f64),
        Some((unit, name)) => format!("{} {name}", bytes / unit),
        None => format!("{bytes} B"),
    }
}
