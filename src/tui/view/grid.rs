//! Draws an array's grid, with its indices frozen at the top and the left.

use ratatui::layout::Rect;

use super::canvas::Canvas;
use super::popups;
use crate::config::Role;
use crate::tui::app::App;
use crate::tui::layout;
use crate::tui::popups::grid::{GAP, GridView};

pub fn draw(app: &App, canvas: &mut Canvas, area: Rect, grid: &GridView) {
    canvas.cursor = None;
    let inner = popups::open(app, canvas, area, &title(grid));
    if grid.data.is_none() {
        return;
    } else if grid.extent().contains(&0) {
        canvas.label(inner, " It is empty", Role::Dim);
        return;
    }
    let areas = grid.areas(inner);
    let rows = grid.row.top..grid.extent()[1].min(grid.row.top + usize::from(areas.cells.height));
    let index_role = |is_chosen| if is_chosen { Role::Accent } else { Role::LineNumber };
    for (y, row) in rows.clone().enumerate().filter(|_| !grid.shape().is_empty()) {
        canvas.label_right(
            layout::row(areas.row_labels, y),
            &grid.row_label(row),
            index_role(row == grid.row.index),
        );
    }
    for (column, place) in grid.columns(areas.cells, app.script()) {
        let (_, place) = layout::split(place, GAP);
        if grid.shape().len() > 1 {
            let heading = Rect { x: place.x, width: place.width, ..areas.column_labels };
            canvas.label_right(heading, &grid.label(column), index_role(column == grid.column.index));
        }
        for (y, row) in rows.clone().enumerate() {
            let (place, Some(cell)) = (layout::row(place, y), grid.cell(row, column)) else { continue };
            if (row, column) == (grid.row.index, grid.column.index) {
                canvas.fill(place, Role::Selection);
            }
            let role = match (cell.changed, cell.is_nested) {
                (true, _) => Role::Changed,
                (_, true) => Role::Message,
                _ => Role::Text,
            };
            if cell.is_numeric && grid.object().is_none() {
                canvas.label_right(place, &cell.text, role)
            } else {
                canvas.label(place, &cell.text, role)
            };
        }
    }
    if let Some(cell) = grid.chosen() {
        let rest = canvas.label(areas.detail, &format!("{}{}  ", grid.title, grid.subscript()), Role::Accent);
        canvas.label(rest, &cell.text, Role::Text);
    }
}

fn title(grid: &GridView) -> String {
    let axes: Vec<String> = grid.shape().iter().map(usize::to_string).collect();
    match grid.extent()[0] {
        _ if grid.data.is_none() => grid.title.clone(),
        _ if let Some((object, _)) = grid.object() => format!("{}  {object}", grid.title),
        _ if axes.is_empty() => format!("{}  scalar", grid.title),
        0 | 1 => format!("{}  shape {}", grid.title, axes.join(" ")),
        planes => format!("{}  shape {}  plane {} of {planes}", grid.title, axes.join(" "), grid.plane + 1),
    }
}
