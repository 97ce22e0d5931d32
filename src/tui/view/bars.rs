//! Draws the top line, the bar of glyphs and the bottom line.

use ratatui::layout::Rect;

use super::canvas::Canvas;
use super::size;
use crate::config::Role;
use crate::session::{Location, PromptKind};
use crate::tui::actions::LEADER;
use crate::tui::app::App;
use crate::tui::glyph_bar;
use crate::tui::layout::Pane;
use crate::tui::popups::Popup;

/// A key, and a word for what it does.
pub type Hint = (String, &'static str);

pub fn draw(app: &App, canvas: &mut Canvas) {
    draw_header(app, canvas);
    if !app.areas.glyph_bar.is_empty() {
        for (glyph, place) in glyph_bar::places(app.areas.glyph_bar, app.script()) {
            canvas.clipped(place, &super::code(app, &format!(" {}", glyph.character)));
        }
    }
    draw_footer(app, canvas);
}

fn draw_header(app: &App, canvas: &mut Canvas) {
    let (status, area) = (&app.status, app.areas.header);
    canvas.fill(area, Role::Bar);
    let rest = match activity(app) {
        Some((text, role)) => canvas.label_right(area, &format!(" {text} "), role),
        None => area,
    };
    let unsaved = if status.unsaved { "•" } else { "" };
    let mut rest = canvas.label(rest, &format!(" {}{unsaved}", status.workspace), Role::Accent);
    let modes = [
        (app.keys.composer.is_sticky(), "APL keys"),
        (status.break_on_trapped, "stops on trapped errors"),
        (app.arrangement.is_zoomed, "zoomed"),
    ];
    for (_, mode) in modes.into_iter().filter(|&(is_on, _)| is_on) {
        rest = canvas.label(rest, &format!("  {mode}"), Role::Warning);
    }
    let origin = status.origin.map(|origin| format!("⎕IO {origin}"));
    for fact in [Some(status.dialect.into()), origin, Some(size(status.memory_used))].into_iter().flatten() {
        if canvas.width(&fact) + 2 <= rest.width.into() && !status.dialect.is_empty() {
            rest = canvas.label(rest, &format!("  {fact}"), Role::Dim);
        }
    }
}

/// What the interpreter is doing, unless it is simply ready.
fn activity(app: &App) -> Option<(String, Role)> {
    let status = &app.status;
    let place = |location: &Location| format!("{}[{}]", location.name, location.line);
    if app.form.is_some() {
        return Some(("showing a form".into(), Role::Accent));
    } else if let Some(elapsed) = app.elapsed() {
        let line =
            status.innermost.as_ref().filter(|_| status.is_running).map(|at| format!(" {}", place(at)));
        let waiting =
            Some(app.entries.count()).filter(|&count| count > 0).map(|count| format!(", {count} waiting"));
        let (line, waiting) = (line.unwrap_or_default(), waiting.unwrap_or_default());
        return Some((format!("running{line}  {} s{waiting}", elapsed.as_secs()), Role::Accent));
    }
    match (app.session.prompt_kind(), &status.del_editor, &status.innermost) {
        (_, Some(name), _) => Some((format!("del editor: {name}"), Role::Accent)),
        (Some(PromptKind::Characters | PromptKind::Evaluated), ..) => {
            Some(("waiting for input".into(), Role::Accent))
        }
        (.., Some(innermost)) => {
            let outer = status.selected.as_ref().filter(|_| status.selected_frame > 0);
            let frame = outer.map(|outer| format!(", seeing {}", place(outer))).unwrap_or_default();
            Some((format!("suspended in {}{frame}", place(innermost)), Role::Warning))
        }
        _ => None,
    }
}

fn draw_footer(app: &App, canvas: &mut Canvas) {
    let area = app.areas.footer;
    canvas.fill(area, Role::Bar);
    let tab = app.editor.tab().filter(|_| app.focus == Pane::Editor && app.popups.is_empty());
    if let Some(notice) = &app.notice {
        canvas.label(
            area,
            &format!(" {}", notice.text),
            if notice.is_complaint { Role::Error } else { Role::Message },
        );
    } else if let Some(fault) = tab.and_then(|tab| tab.fault_at_cursor()) {
        let rest = canvas.label(area, &format!(" {} ", fault.message), Role::Warning);
        let mending = fault.localise.as_ref().map(|_| ("localise", "localise"));
        draw_hints(canvas, rest, &bound(app, &Vec::from_iter(mending.into_iter().chain([("fix", "fix")]))));
    } else {
        draw_hints(canvas, area, &hints(app));
    }
}

/// Draws as many as fit, and gives the rest of the row.
pub fn draw_hints(canvas: &mut Canvas, mut area: Rect, hints: &[Hint]) -> Rect {
    for (key, word) in hints {
        if canvas.width(key) + canvas.width(word) + 2 <= area.width.into() {
            area = canvas.label(area, &format!(" {key}"), Role::Key);
            area = canvas.label(area, &format!(" {word}"), Role::Text);
            area = canvas.label(area, " ", Role::Text);
        }
    }
    area
}

pub fn fixed(hints: &[(&str, &'static str)]) -> Vec<Hint> {
    hints.iter().map(|&(key, word)| (key.into(), word)).collect()
}

fn bound(app: &App, hints: &[(&str, &'static str)]) -> Vec<Hint> {
    hints.iter().map(|&(action, word)| (app.key_for(action).replace("Ctrl-", "^"), word)).collect()
}

/// The keys that matter now, most important first.
fn hints(app: &App) -> Vec<Hint> {
    let of_popup: &[_] = match app.popups.last() {
        Some(Popup::Grid(grid)) if grid.extent()[0] > 1 => &[
            ("[ ]", "planes"),
            ("Enter", "open"),
            ("e", "edit"),
            ("g", "go to"),
            ("c", "chart"),
            ("x", "export"),
            ("Esc", "close"),
        ],
        Some(Popup::Grid(_)) => &[
            ("Enter", "open"),
            ("e", "edit"),
            ("g", "go to"),
            ("c", "chart"),
            ("x", "export"),
            ("Esc", "close"),
        ],
        Some(Popup::Picture(_)) => {
            &[("t", "type"), ("l", "log scale"), ("z", "zoom"), ("s", "save"), ("Esc", "close")]
        }
        Some(Popup::Picker(_) | Popup::Completion(_)) => {
            &[("Up Down", "choose"), ("Enter", "take"), ("Esc", "close")]
        }
        Some(_) => &[("Up Down", "move"), ("Esc", "close")],
        None if let Some(form) = &app.form => {
            let keys = if form.is_questionnaire {
                [("Enter", "send"), ("Esc", "end")]
            } else {
                [("Space", "press"), ("Esc", "close")]
            };
            return [fixed(&[("Tab", "next")]), fixed(&keys), bound(app, &[("interrupt", "interrupt")])]
                .concat();
        }
        None => return pane_hints(app),
    };
    fixed(of_popup)
}

fn pane_hints(app: &App) -> Vec<Hint> {
    const STEPPING: &[(&str, &str)] = &[
        ("continue", "continue"),
        ("step-into", "into"),
        ("step-over", "over"),
        ("stop", "stop"),
        ("explain", "explain"),
    ];
    let is_suspended = app.status.innermost.is_some();
    let (plain, actions): (&[_], &[_]) = match (app.focus, app.session.prompt_kind()) {
        _ if app.elapsed().is_some() => (&[], &[("interrupt", "interrupt")]),
        (Pane::Session, _) if app.session.browsing.is_some() => {
            (&[("Enter", "run this line"), ("Esc", "back")], &[("interrupt", "copy"), ("find", "find")])
        }
        (Pane::Session, Some(PromptKind::DelEditor)) => {
            (&[("∇", "close"), ("[⎕]", "display")], &[("switch-editor", "screen editor")])
        }
        (Pane::Session, Some(PromptKind::Continuation | PromptKind::Evaluated | PromptKind::Characters)) => {
            (&[], &[("interrupt", "give up")])
        }
        (Pane::Stack, _) if is_suspended => {
            (&[("Enter", "edit")], &[("cut-back", "cut back"), STEPPING[0], STEPPING[2]])
        }
        (Pane::Variables, _) => (
            &[("Enter", "open")],
            &[("chart", "chart"), ("watch", "watch"), ("filter", "filter"), ("sort", "sort")],
        ),
        _ if is_suspended => (&[], STEPPING),
        (Pane::Editor, _) => {
            (&[("Esc", "session")], &[("stop", "stop"), ("find", "find"), ("close-tab", "close")])
        }
        _ => (&[], &[("edit", "edit"), ("next-pane", "pane")]),
    };
    let mut hints = fixed(plain);
    if app.editor.tab().is_some_and(|tab| tab.is_modified() || app.focus == Pane::Editor)
        && app.status.del_editor.is_none()
    {
        hints.splice(0..0, bound(app, &[("fix", "fix")]));
    } else if app.focus == Pane::Session && !is_suspended && app.elapsed().is_none() && plain.is_empty() {
        hints.extend(app.config.keymap.prefix.map(|prefix| (prefix.to_string(), "glyph")));
    }
    hints.extend(bound(app, actions));
    hints
        .extend(bound(app, &[("palette", "commands"), ("help", "help"), (LEADER, "more"), ("quit", "quit")]));
    hints
}
