//! Draws a program's form.

use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style};

use super::canvas::{Canvas, Styled};
use super::{cell_in, picture, popups};
use crate::config::Role;
use crate::session::{FormStyle, Look, Run, View};
use crate::tui::app::App;
use crate::tui::panes::picture::Framed;
use crate::tui::text::length;
use crate::tui::update::FormPlacement;

pub fn draw(app: &App, canvas: &mut Canvas, view: &View) {
    let placement = FormPlacement::of(view, &app.areas);
    canvas.cursor = None;
    popups::open(app, canvas, placement.outer, &view.title);
    for run in &view.runs {
        let hidden = placement.scroll[1].saturating_sub(run.column);
        let area = placement.visible([run.row, run.column, 1, run.width]);
        if area.height > 0 && (area.width > 0 || run.width == 0) {
            draw_run(canvas, area, run, hidden);
        }
    }
    for (area, picture) in view.pictures.iter().map(|(area, picture)| (placement.visible(*area), picture)) {
        if !area.is_empty() {
            picture::draw_rows(app, canvas, area, &Framed::new(picture.clone()), area.as_size(), 0);
        }
    }
    if !view.complaint.is_empty() && app.areas.has_borders {
        canvas.footnote(placement.outer, &view.complaint);
    }
}

/// `hidden` counts the characters that have scrolled off to the left.
fn draw_run(canvas: &mut Canvas, area: Rect, run: &Run, hidden: usize) {
    let own = run.styles.iter().fold(Modifier::empty(), |all, style| {
        all | match style {
            FormStyle::Bold => Modifier::BOLD,
            FormStyle::Dim => Modifier::DIM,
            FormStyle::Underline => Modifier::UNDERLINED,
            FormStyle::Reverse => Modifier::REVERSED,
            FormStyle::Blink => Modifier::SLOW_BLINK,
            _ => Modifier::empty(),
        }
    });
    let style = match run.look {
        Look::Plain => Style::new(),
        Look::Heading | Look::Control => canvas.style(Role::Accent),
        Look::Field | Look::Selected => Style::new().add_modifier(Modifier::UNDERLINED),
        Look::Focused => canvas.style(Role::Selection),
        Look::Disabled => canvas.style(Role::Dim),
    };
    canvas.buffer.set_style(area, style.add_modifier(own));
    let mut line = Styled::new(&run.text, canvas.script.for_labels(), Style::new());
    if run.look == Look::Selected {
        line.mark(0..length(&run.text), canvas.style(Role::Selection));
    }
    canvas.line(area, &line, hidden..usize::MAX);
    if let Some(cursor) = run.cursor.and_then(|cursor| cursor.checked_sub(hidden)) {
        canvas.cursor = Some(cell_in(area, (line.width(hidden..hidden + cursor), 0)));
    }
}
