//! Draws pop-ups: the frame that they share, and the simpler ones.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::bars::{self, draw_hints};
use super::canvas::{Canvas, Styled};
use super::{draw_field, explain, grid, picture};
use crate::config::Role;
use crate::session::Location;
use crate::tui::app::App;
use crate::tui::layout;
use crate::tui::popups::picker::{Item, Pick, Picker};
use crate::tui::popups::{Completion, Menu, Popup, Reader};

pub fn draw(app: &App, canvas: &mut Canvas, popup: &Popup) {
    let area = popup.area(&app.areas);
    match popup {
        Popup::Picker(picker) => draw_picker(app, canvas, area, picker),
        Popup::Grid(view) => grid::draw(app, canvas, area, view),
        Popup::Picture(view) => picture::draw_popup(app, canvas, area, view),
        Popup::Explain(view) => explain::draw(app, canvas, area, view),
        Popup::Reader(reader) => draw_reader(app, canvas, area, reader),
        Popup::Completion(completion) => draw_completion(app, canvas, completion),
        Popup::Menu(menu) => draw_menu(canvas, area, menu),
        Popup::Question(question) => {
            canvas.clear(area, Role::Bar);
            let (room, _) = layout::split(area, usize::from(area.width) * 2 / 3);
            let used = room.width - canvas.label(room, &format!(" {} ", question.label), Role::Accent).width;
            draw_field(canvas, layout::split(area, used.into()).1, &question.answer);
        }
        Popup::Search(search) => {
            canvas.clear(area, Role::Bar);
            let rest = canvas.label(area, " Find ", if search.is_found { Role::Accent } else { Role::Error });
            let (field, rest) = layout::split(rest, usize::from(rest.width) / 2);
            draw_field(canvas, field, &search.pattern);
            if search.is_found {
                draw_hints(canvas, rest, &bars::fixed(&[("Up Down", "other matches"), ("Enter", "done")]));
            } else {
                canvas.label(rest, " not found", Role::Error);
            }
        }
    }
}

/// Covers an area with an empty titled box, and gives its inside.
pub fn open(app: &App, canvas: &mut Canvas, area: Rect, title: &str) -> Rect {
    canvas.clear(area, Role::Popup);
    if app.areas.has_borders {
        canvas.frame(area, title, true);
    }
    app.areas.inside(area)
}

fn draw_picker(app: &App, canvas: &mut Canvas, area: Rect, picker: &Picker) {
    let inner = open(app, canvas, area, &picker.title);
    let field = canvas.label(inner, " › ", Role::Accent);
    draw_field(canvas, field, &picker.query);
    let list = layout::below(inner, 1);
    let items: Vec<&Item> =
        picker.choice.visible(list.height.into()).map_while(|index| picker.item(index)).collect();
    draw_items(canvas, list, &items, picker.choice.index - picker.choice.top);
    if app.areas.has_borders && picker.count() > 0 {
        canvas.footnote(area, &format!("{} of {}", picker.choice.index + 1, picker.count()));
    }
}

pub fn draw_items(canvas: &mut Canvas, area: Rect, items: &[&Item], chosen: usize) {
    if items.is_empty() {
        canvas.label(area, " Nothing matches", Role::Dim);
        return;
    }
    canvas.fill(layout::row(area, chosen), Role::Selection);
    let has_details = items.iter().any(|item| !item.detail.is_empty());
    let limit = if has_details { usize::from(area.width) / 3 } else { usize::MAX };
    let width = canvas.widest(items.iter().map(|item| &item.label)).min(limit);
    for (y, item) in items.iter().enumerate() {
        let rest = canvas.label_right(layout::row(area, y), &format!(" {} ", item.aside), Role::Key);
        let rest = canvas.column(layout::split(rest, 1).1, width + 1, &item.label, Role::Text);
        if let Pick::Visit(Location { span: Some(span), .. }) = &item.pick {
            let mut line = Styled::new(&item.detail, canvas.script, Style::new());
            line.mark(span.clone(), canvas.style(Role::Match));
            canvas.clipped(rest, &line);
        } else {
            canvas.label(rest, &item.detail, if y == chosen { Role::Text } else { Role::Dim });
        }
    }
}

fn draw_reader(app: &App, canvas: &mut Canvas, area: Rect, reader: &Reader) {
    canvas.cursor = None;
    let inner = open(app, canvas, area, &reader.title);
    let viewport = reader.viewport(inner, app.script());
    for (y, row) in viewport.rows(reader.top).into_iter().enumerate() {
        let line = Styled::new(&reader.lines[row.line], app.script().for_labels(), Style::new());
        canvas.line(layout::row(inner, y), &line, row.columns);
    }
    if app.areas.has_borders && reader.top < viewport.bottom() {
        canvas.footnote(area, "more below");
    }
}

/// An area of this size under the cursor, or over it if that has more room.
pub fn by_cursor(app: &App, canvas: &Canvas, width: usize, height: usize) -> Rect {
    let screen = app.areas.screen;
    let cursor = canvas.cursor.unwrap_or_default();
    let (above, below) = (cursor.y, screen.height.saturating_sub(cursor.y + 2));
    let width = width.min(screen.width.into()) as u16;
    let is_below = height <= below.into() || below >= above;
    let height = height.min(if is_below { below } else { above }.into()) as u16;
    let y = if is_below { cursor.y + 1 } else { cursor.y - height };
    Rect::new(cursor.x.min(screen.width - width), y, width, height)
}

fn draw_completion(app: &App, canvas: &mut Canvas, Completion { candidates, choice, typed }: &Completion) {
    let mut area =
        by_cursor(app, canvas, canvas.widest(candidates) + 2, candidates.len().min(Completion::ROWS));
    // Lines the candidates up with the word that they finish.
    area.x =
        area.x.min(canvas.cursor.map_or(0, |cursor| usize::from(cursor.x).saturating_sub(typed + 1) as u16));
    canvas.clear(area, Role::Popup);
    let top = choice.top.max((choice.index + 1).saturating_sub(area.height.into()));
    canvas.fill(layout::row(area, choice.index.saturating_sub(top)), Role::Selection);
    for (y, candidate) in candidates.iter().skip(top).take(area.height.into()).enumerate() {
        canvas.label(layout::row(area, y), &format!(" {candidate}"), Role::Text);
    }
}

fn draw_menu(canvas: &mut Canvas, area: Rect, menu: &Menu) {
    canvas.clear(area, Role::Bar);
    canvas.cursor = None;
    let options = menu.options.iter().map(|option| (option.key.to_string(), option.label));
    let hints: Vec<_> = options.chain([("Esc".into(), "cancel")]).collect();
    let needed: usize = hints.iter().map(|(key, label)| key.len() + label.len() + 3).sum();
    let (room, _) = layout::split(area, usize::from(area.width).saturating_sub(needed));
    let used = room.width - canvas.label(room, &format!(" {} ", menu.message), Role::Warning).width;
    draw_hints(canvas, layout::split(area, used.into()).1, &hints);
}
