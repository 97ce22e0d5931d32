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

fn shows_keyboard(app: &App) -> bool {
    app.keys.is_keyboard_pinned || app.keys.keyboard_due().is_some_and(|due| due <= app.now)
}

pub fn covers_panes(app: &App) -> bool {
    shows_keyboard(app)
        || app.keys.sequence.is_some()
        || matches!(app.keys.composer.pending(), Pending::Search { .. })
}

pub fn draw(app: &App, canvas: &mut Canvas) {
    if shows_keyboard(app) {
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
        canvas.cursor = None;
        draw_menu(app, canvas, &app.bindings.describe(sequence), &app.bindings.continuations(sequence));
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
    /// A key, a blank, its glyph and a gap.
    const PITCH: usize = 5;
    /// Each row of keys starts this much further right, as on a keyboard.
    const STAGGER: usize = 2;
    let rows = app.config.keymap.keyboard();
    let title = app.config.keymap.prefix.map_or("Keyboard".into(), |prefix| format!("{prefix} then a key"));
    let Some(most_keys) = rows.iter().map(Vec::len).max() else { return };
    let (width, height) = (PITCH * most_keys + STAGGER * rows.len() + BORDER, 3 * rows.len() - 1 + BORDER);
    let body = app.areas.body;
    if app.config.is_ascii() || width > body.width.into() || height > body.height.into() {
        let keys = rows
            .iter()
            .flatten()
            .flat_map(|cap| [(cap.key, cap.glyph), (cap.shifted_key, cap.shifted_glyph)]);
        let entries: Vec<_> =
            keys.filter_map(|(key, glyph)| Some((key.into(), glyph?.to_string()))).collect();
        return draw_menu(app, canvas, &title, &entries);
    }
    let area = docked(app, canvas, width, height);
    let inner = popups::open(app, canvas, area, &title);
    for (index, caps) in rows.iter().enumerate() {
        let (_, mut rest) = layout::split(layout::below(inner, 3 * index), 1 + STAGGER * index);
        for &KeyCap { key, shifted_key, glyph, shifted_glyph } in caps {
            let place;
            (place, rest) = layout::split(rest, PITCH);
            let shifted_key = shifted_glyph.map_or(' ', |_| shifted_key);
            for (y, key, glyph) in [(0, shifted_key, shifted_glyph), (1, key, glyph)] {
                let rest = canvas.column(layout::row(place, y), 1, &key.to_string(), Role::Dim);
                canvas.label(rest, &String::from_iter(glyph), Role::Accent);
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

/// Keys and what each gives, in columns across the screen.
fn draw_menu(app: &App, canvas: &mut Canvas, title: &str, entries: &[(Key, String)]) {
    let keys = canvas.widest(entries.iter().map(|(key, _)| key.to_string()));
    let pitch = keys + canvas.widest(entries.iter().map(|(_, name)| name)) + 2;
    let columns = (usize::from(app.areas.body.width).saturating_sub(BORDER) / pitch).max(1);
    let rows = entries.len().div_ceil(columns).max(1);
    let area = docked(app, canvas, usize::MAX, rows + BORDER);
    let inner = popups::open(app, canvas, area, title);
    for (index, (key, name)) in entries.iter().enumerate() {
        let (_, place) = layout::split(layout::row(inner, index % rows), 1 + pitch * (index / rows));
        let rest = canvas.column(place, keys, &key.to_string(), Role::Key);
        canvas.label(rest, name, if name.ends_with('…') { Role::Message } else { Role::Text });
    }
}
