//! Draws the editor pane: its tabs, gutter and text.

use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style};

use super::canvas::{Canvas, Styled};
use super::{cell_in, colour, mark_selection, role_of};
use crate::config::Role;
use crate::session::{Location, SourceKind};
use crate::tui::app::App;
use crate::tui::layout::{self, Pane};
use crate::tui::panes::tab::Tab;
use crate::tui::text::{columns_within, scan};

pub fn draw(app: &App, canvas: &mut Canvas) {
    let area = app.areas.inner(Pane::Editor);
    let Some(tab) = app.editor.tab() else {
        canvas.label(area, &format!(" )ED NAME or {} edits", app.key_for("edit")), Role::Dim);
        return;
    };
    if app.areas.has_borders {
        for (index, label, place) in app.editor.labels(app.areas.outer(Pane::Editor), app.script()) {
            canvas.label(
                place,
                &label,
                if index == app.editor.current() { Role::Accent } else { Role::Title },
            );
        }
    }
    let (gutter, text) = tab.areas(area);
    let viewport = tab.viewport(area, app.script());
    let rows = viewport.rows(tab.top);
    let halt = halt(app, tab);
    let has_cursor = app.focus == Pane::Editor;
    let brackets = scan::bracket_pair(tab.buffer.lines(), tab.buffer.cursor()).filter(|_| has_cursor);
    let mut y = 0;
    for parts in rows.chunk_by(|above, below| above.line == below.line) {
        let number = parts[0].line;
        let halt = halt.filter(|&(line, _)| line == number).map(|(_, location)| location);
        let mut line = styled(app, tab, number, halt);
        for bracket in brackets.into_iter().flatten().filter(|at| at.line == number) {
            line.mark(bracket.column..bracket.column + 1, canvas.style(Role::Bracket));
        }
        for part in parts {
            if halt.is_some() {
                canvas.fill(layout::row(area, y), Role::CurrentLine);
            }
            if part.columns.start == 0 {
                draw_gutter(canvas, layout::row(gutter, y), tab, number, halt.is_some());
                if halt.is_none() {
                    draw_heat(app, canvas, layout::row(gutter, y), tab, number);
                }
            }
            let rest = canvas.line(layout::row(text, y), &line, part.columns.clone());
            if let Some(condition) = tab.stop(number).and_then(|stop| stop.condition.as_ref()) {
                canvas.label(rest, &format!("  stop if {condition}"), Role::Note);
            }
            y += 1;
        }
    }
    if has_cursor {
        canvas.cursor = viewport.cell_of(&rows, tab.buffer.cursor()).map(|cell| cell_in(text, cell));
    }
}

/// The line at which the chosen frame stands, if it is in this tab.
fn halt<'a>(app: &'a App, tab: &Tab) -> Option<(usize, &'a Location)> {
    let location = app.status.selected.as_ref().filter(|location| location.name == tab.name)?;
    Some((tab.line_now(location.line)?, location))
}

fn draw_gutter(canvas: &mut Canvas, area: Rect, tab: &Tab, line: usize, is_halted: bool) {
    let (marks, rest) = layout::split(area, 2);
    let (stop_place, halt_place) = layout::split(marks, 1);
    if let Some(stop) = tab.stop(line) {
        canvas.label(stop_place, if stop.condition.is_some() { "?" } else { "●" }, Role::Stop);
    }
    if is_halted {
        canvas.label(halt_place, "▶", Role::Warning);
    }
    let (label_place, fault_place) = layout::split(rest, usize::from(rest.width).saturating_sub(1));
    canvas.label_right(label_place, &tab.line_label(line), Role::LineNumber);
    if tab.refusal().is_some_and(|fault| fault.line == line) {
        canvas.label(fault_place, "!", Role::Error);
    } else if tab.faults().any(|fault| fault.line == line) {
        canvas.label(fault_place, "!", Role::Warning);
    }
}

/// A bar as tall as the line's share of the profile's time, where the mark of a halt would be.
fn draw_heat(app: &App, canvas: &mut Canvas, gutter: Rect, tab: &Tab, line: usize) {
    let fixed = tab.line_as_fixed(line);
    let Some(&(_, share)) = tab.analysis.heat.iter().find(|(timed, _)| Some(*timed) == fixed) else { return };
    let bars = if app.config.is_ascii() { "_.-:=+*#" } else { "▁▂▃▄▅▆▇█" };
    let bar = bars.chars().nth(((share * 8.0) as usize).min(7)).unwrap_or(' ');
    let role = match share {
        0.25.. => Role::Error,
        0.05.. => Role::Warning,
        _ => Role::Dim,
    };
    canvas.label(layout::split(layout::split(gutter, 2).0, 1).1, &bar.to_string(), role);
}

fn styled(app: &App, tab: &Tab, number: usize, halt: Option<&Location>) -> Styled {
    let (text, theme) = (&tab.buffer.lines()[number], &app.config.theme);
    let mut line = Styled::new(text, app.script(), Style::new());
    if tab.kind == SourceKind::Function {
        colour(app, &mut line, text, 0, |name| {
            tab.class_of(name).map(|(class, is_local)| role_of(class, is_local))
        });
    }
    for fault in tab.faults().filter(|fault| fault.line == number) {
        let role = if tab.refusal() == Some(fault) { Role::Error } else { Role::Warning };
        line.mark(fault.span.clone(), theme.style(role).add_modifier(Modifier::UNDERLINED));
    }
    // The span is of the fixed text, so it means nothing in an edited line.
    if let Some(span) =
        halt.filter(|halt| tab.fixed_text(halt.line) == Some(text)).and_then(|halt| halt.span.clone())
    {
        line.mark(span, theme.style(Role::CurrentSpan));
    }
    let selected = tab.buffer.selection().map_or(0..0, |selection| columns_within(&selection, number));
    mark_selection(app, Pane::Editor, &mut line, text, selected);
    line
}
