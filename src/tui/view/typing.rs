//! Draws what helps with an unfinished keystroke: the keyboard, a glyph search, the leader's menu.

use ratatui::layout::Rect;

use super::canvas::Canvas;
use super::popups;
use crate::config::glyph::Glyph;
use crate::config::{Key, KeyCap, Pending, Role};
use crate::tui::app::App;
use crate::tui::layout;

const BORDER: usize = 2;
const GLYPH_ROWS: usize = 6;

pub fn draw(app: &App, canvas: &mut Canvas) {
    if app.keys.is_keyboard_pinned || app.keys.keyboard_due().is_some_and(|due| due <= app.now) {
        draw_keyboard(app, canvas);
    }
    match app.keys.composer.pending() {
        Pending::Nothing => {}
        Pending::Prefix => draw_at_cursor(
            app,
            canvas,
            &String::from_iter(app.config.keymap.prefix.and_then(Key::character)),
            false,
        ),
        Pending::Mnemonic(typed) => draw_at_cursor(app, canvas, typed, true),
        Pending::Search { query, matches, selected } => {
            draw_glyph_search(app, canvas, query, matches, *selected)
        }
    }
    if let Some(sequence) = &app.keys.sequence {
        draw_leader_menu(app, canvas, sequence);
    }
}

fn draw_at_cursor(app: &App, canvas: &mut Canvas, text: &str, moves_cursor: bool) {
    let Some(cursor) = canvas.cursor else { return };
    let row = Rect::new(cursor.x, cursor.y, app.areas.screen.width.saturating_sub(cursor.x), 1);
    let rest = canvas.label(row, text, Role::Accent);
    canvas.cursor = Some(if moves_cursor { rest.as_position() } else { cursor });
}

/// An area at the bottom of the body, or at its top if the cursor is there.
fn docked(app: &App, canvas: &Canvas, width: usize, height: usize) -> Rect {
    let body = app.areas.body;
    let area = layout::centred(body, width, height);
    let low = body.bottom() - area.height;
    Rect {
        y: if canvas.cursor.is_some_and(|cursor| (low..body.bottom()).contains(&cursor.y)) {
            body.y
        } else {
            low
        },
        ..area
    }
}

fn draw_keyboard(app: &App, canvas: &mut Canvas) {
    let rows = app.config.keymap.keyboard();
    let text = |glyph: Option<char>| String::from_iter(glyph);
    let glyphs = rows.iter().flatten().flat_map(|cap| [text(cap.glyph), text(cap.shifted_glyph)]);
    let most_keys = rows.iter().map(Vec::len).max().unwrap_or(0);
    let room = usize::from(app.areas.body.width).saturating_sub(BORDER + 1);
    let Some(widest) = room.checked_div(most_keys) else { return };
    let pitch = (canvas.widest(glyphs) + 4).min(widest);
    // Each row of keys starts a little further right, as on a keyboard.
    let stagger = (room - pitch * most_keys).min(6) / 3;
    let area = docked(app, canvas, pitch * most_keys + 3 * stagger + BORDER + 1, 3 * rows.len() - 1 + BORDER);
    let title = app
        .config
        .keymap
        .prefix
        .map_or("Keyboard".into(), |prefix| format!("{prefix} then a key; twice to search by name"));
    let inner = popups::open(app, canvas, area, &title);
    let spacing = if usize::from(inner.height) + 1 < 3 * rows.len() { 2 } else { 3 };
    for (index, caps) in rows.iter().enumerate() {
        let (_, mut rest) = layout::split(layout::below(inner, spacing * index), 1 + stagger * index);
        for &KeyCap { key, shifted_key, glyph, shifted_glyph } in caps {
            let place;
            (place, rest) = layout::split(rest, pitch);
            for (y, key, glyph) in [(0, shifted_key, shifted_glyph), (1, key, glyph)] {
                let key = if y == 0 && glyph.is_none() { ' ' } else { key };
                let rest = canvas.column(layout::row(place, y), 1, &key.to_string(), Role::Dim);
                canvas.label(rest, &text(glyph), Role::Accent);
            }
        }
    }
}

fn draw_glyph_search(app: &App, canvas: &mut Canvas, query: &str, matches: &[&Glyph], selected: usize) {
    let area = popups::by_cursor(app, canvas, 56, matches.len().clamp(1, GLYPH_ROWS) + BORDER);
    let inner = popups::open(app, canvas, area, &format!("Glyph named {query}…"));
    let top = (selected + 1).saturating_sub(inner.height.into());
    let items: Vec<_> =
        matches.iter().skip(top).take(inner.height.into()).map(|glyph| app.glyph_item(glyph)).collect();
    popups::draw_items(canvas, inner, &items.iter().collect::<Vec<_>>(), selected.saturating_sub(top));
}

fn draw_leader_menu(app: &App, canvas: &mut Canvas, sequence: &[Key]) {
    canvas.cursor = None;
    let entries = app.bindings.continuations(sequence);
    let keys = canvas.widest(entries.iter().map(|(key, _)| key.to_string()));
    let pitch = keys + canvas.widest(entries.iter().map(|(_, name)| name)) + 2;
    let columns = (usize::from(app.areas.body.width).saturating_sub(BORDER) / pitch).max(1);
    let rows = entries.len().div_ceil(columns).max(1);
    let area = docked(app, canvas, usize::MAX, rows + BORDER);
    let inner = popups::open(app, canvas, area, &app.bindings.describe(sequence));
    for (index, (key, name)) in entries.iter().enumerate() {
        let (_, place) = layout::split(layout::row(inner, index % rows), 1 + pitch * (index / rows));
        let rest = canvas.column(place, keys, &key.to_string(), Role::Key);
        canvas.label(rest, name, if name.ends_with('…') { Role::Message } else { Role::Text });
    }
}
