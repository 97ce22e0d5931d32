//! Draws pictures with characters, and says where an image can take their place.

use ratatui::layout::{Rect, Size};

use super::canvas::Canvas;
use super::{popups, typing};
use crate::config::{ColourDepth, Role};
use crate::picture::render::Repertoire;
use crate::tui::app::App;
use crate::tui::layout::{self, Pane};
use crate::tui::panes::picture::{Framed, Placement};
use crate::tui::popups::Popup;
use crate::tui::popups::picture::PictureView;
use crate::tui::text::viewport::Row;
use crate::tui::update::FormPlacement;

/// A wider picture in the log would be too flat.
const WIDEST_IN_LOG: u16 = 100;

/// Draws the rows of a picture that fit an area, from one of them on.
pub fn draw_rows(app: &App, canvas: &mut Canvas, area: Rect, framed: &Framed, size: Size, first: usize) {
    let has_colour = app.config.colours() != ColourDepth::None;
    let cells = framed.cells(size, Repertoire { is_ascii: canvas.script.spelling().is_some(), has_colour });
    for (y, row) in cells.rows().skip(first).take(area.height.into()).enumerate() {
        canvas.picture_row(layout::row(area, y), row);
    }
}

/// Each picture in view in the log: where, its whole size, and its first row that is in view.
fn in_log<'a>(app: &'a App, rows: &'a [Row]) -> impl Iterator<Item = (Rect, &'a Framed, Size, usize)> {
    let (log, area) = (&app.session.log, app.areas.inner(Pane::Session));
    rows.iter().enumerate().filter_map(move |(y, row)| {
        let logged = log.picture_before(row.line).filter(|logged| logged.lines.contains(&row.line))?;
        let (first, rest) = (row.line - logged.lines.start, layout::below(area, y));
        let size = Size::new(area.width.min(WIDEST_IN_LOG), logged.lines.len() as u16);
        let place = Rect { width: size.width, height: rest.height.min(size.height - first as u16), ..rest };
        (first == 0 || y == 0).then_some((place, &logged.framed, size, first))
    })
}

pub fn draw_in_log(app: &App, canvas: &mut Canvas, rows: &[Row]) {
    in_log(app, rows)
        .for_each(|(area, framed, size, first)| draw_rows(app, canvas, area, framed, size, first));
}

pub fn draw_popup(app: &App, canvas: &mut Canvas, area: Rect, view: &PictureView) {
    canvas.cursor = None;
    let inner = popups::open(app, canvas, area, &view.title);
    canvas.fill(inner, Role::Text);
    match &view.picture {
        Ok(framed) => draw_rows(app, canvas, inner, framed, inner.as_size(), 0),
        Err(reason) => drop(canvas.label(inner, reason, Role::Dim)),
    }
}

/// The pictures that are wholly in view with nothing over them.
pub fn placements(app: &App) -> Vec<Placement> {
    let place = |area, framed: &Framed| Placement { area, picture: framed.picture.clone() };
    let is_in_footer =
        |popup: &&Popup| matches!(popup, Popup::Question(_) | Popup::Menu(_) | Popup::Search(_));
    let placements = match app.popups.iter().rfind(|popup| !is_in_footer(popup)) {
        _ if typing::covers_panes(app) => Vec::new(),
        Some(popup @ Popup::Picture(PictureView { picture: Ok(framed), .. })) => {
            vec![place(app.areas.inside(popup.area(&app.areas)), framed)]
        }
        Some(_) => Vec::new(),
        None if let Some(view) = &app.form => {
            let form = FormPlacement::of(view, &app.areas);
            view.pictures
                .iter()
                .map(|(area, picture)| Placement { area: form.visible(*area), picture: picture.clone() })
                .collect()
        }
        None => {
            let shown = app.session.shown(app.script());
            let rows = shown.viewport(app.areas.inner(Pane::Session)).rows(app.session.top);
            let whole = in_log(app, &rows).filter(|(area, _, size, _)| area.height == size.height);
            whole.map(|(area, framed, ..)| place(area, framed)).collect()
        }
    };
    placements.into_iter().filter(|placement| !placement.area.is_empty()).collect()
}
