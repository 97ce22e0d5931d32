//! Draws the state indicator and the variables.

use ratatui::layout::{Margin, Rect};

use super::canvas::Canvas;
use super::{code, role_of, size};
use crate::config::Role;
use crate::session::{FrameRow, NameClass, NameOrder, NameRow};
use crate::tui::app::App;
use crate::tui::layout::{self, Pane};
use crate::tui::panes::list::Choice;
use crate::tui::panes::variables::{Row, Watch};

/// A narrower pane leaves sizes out, unless it is sorted by them.
const ROOM_FOR_SIZES: u16 = 50;

/// Marks the chosen row if the pane has the focus, and says where it is in a list that overflows.
fn draw_choice(app: &App, canvas: &mut Canvas, pane: Pane, choice: Choice, total: usize) {
    let area = app.areas.inner(pane);
    if app.focus == pane && total > 0 {
        canvas.fill(layout::row(area, choice.index - choice.top), Role::Selection);
    }
    if app.areas.has_borders && total > area.height.into() {
        canvas.footnote(app.areas.outer(pane), &format!("{} of {total}", choice.index + 1));
    }
}

pub fn draw_stack(app: &App, canvas: &mut Canvas) {
    let (stack, area) = (&app.stack, app.areas.inner(Pane::Stack));
    if stack.frames.total == 0 {
        canvas.label(area, " Nothing is suspended", Role::Dim);
    }
    draw_choice(app, canvas, Pane::Stack, stack.choice, stack.frames.total);
    let label = |row: &FrameRow| {
        let is_starred = row.is_suspended && !row.label.contains('*');
        format!("{}{}", row.label, if is_starred { " *" } else { "" })
    };
    let visible = || {
        stack.choice.visible(area.height.into()).filter_map(|index| Some((index, stack.frames.get(index)?)))
    };
    let width = canvas.widest(visible().map(|(_, row)| label(row))).min(usize::from(area.width) * 2 / 3);
    for (index, row) in visible() {
        let place = layout::row(area, index - stack.choice.top);
        let rest = canvas.column(place, 1, if index == stack.choice.index { "▶" } else { "" }, Role::Warning);
        let rest = canvas.column(
            rest,
            width,
            &label(row),
            if row.is_suspended { Role::Warning } else { Role::Text },
        );
        if row.location.is_some() {
            canvas.clipped(rest, &code(app, row.text.trim()));
        } else {
            canvas.label(rest, row.text.trim(), Role::Dim);
        }
    }
}

pub fn draw_variables(app: &App, canvas: &mut Canvas) {
    let (variables, area) = (&app.variables, app.areas.inner(Pane::Variables));
    if app.areas.has_borders {
        draw_scope(app, canvas);
    }
    if variables.total() == 0 {
        canvas.label(
            area,
            if variables.filter.is_empty() { " No names yet" } else { " No name matches" },
            Role::Dim,
        );
    }
    draw_choice(app, canvas, Pane::Variables, variables.choice, variables.total());
    let entries: Vec<_> =
        variables.choice.visible(area.height.into()).map(|index| variables.row(index)).collect();
    let names = || {
        entries.iter().filter_map(|entry| if let Some(Row::Name(row)) = entry { Some(*row) } else { None })
    };
    let data = || names().filter(|row| !is_code(row));
    let third = usize::from(area.width) / 3;
    let shows_sizes = area.width >= ROOM_FOR_SIZES || variables.order == NameOrder::Size;
    let widths = [
        canvas.widest(names().map(|row| &row.name)).min(third),
        canvas.widest(data().map(|row| &row.shape)).min(third),
        canvas.widest(data().map(|row| row.element_type)),
        canvas.widest(data().filter(|_| shows_sizes).map(|row| size(row.bytes))),
    ];
    for (y, entry) in entries.iter().enumerate() {
        match entry {
            Some(Row::Name(row)) => draw_name(app, canvas, layout::row(area, y), row, widths),
            Some(Row::Watch(watch)) => draw_watch(app, canvas, layout::row(area, y), watch),
            None => {}
        }
    }
}

/// Says in the border whose names these are, and how they are filtered and sorted.
fn draw_scope(app: &App, canvas: &mut Canvas) {
    let border = layout::row(app.areas.outer(Pane::Variables).inner(Margin::new(1, 0)), 0);
    let (_, mut rest) = layout::split(border, Pane::Variables.title().len() + 2);
    let order = match app.variables.order {
        NameOrder::Name => None,
        NameOrder::Class => Some("by class".to_string()),
        NameOrder::Size => Some("by size".to_string()),
    };
    let frame = app.status.selected.as_ref().map(|location| location.name.clone());
    let filter = Some(format!("/{}", app.variables.filter)).filter(|filter| filter != "/");
    for (text, role) in [(frame, Role::Accent), (filter, Role::Warning), (order, Role::Title)] {
        rest = text.map_or(rest, |text| canvas.label(rest, &format!(" {text} "), role));
    }
}

fn is_code(row: &NameRow) -> bool {
    matches!(row.class, NameClass::Function | NameClass::Operator | NameClass::Class)
}

fn draw_change_mark(canvas: &mut Canvas, area: Rect, has_changed: bool) -> Rect {
    canvas.label(
        area,
        if has_changed { "•" } else { " " },
        if has_changed { Role::Changed } else { Role::Text },
    )
}

fn draw_name(
    app: &App,
    canvas: &mut Canvas,
    area: Rect,
    row: &NameRow,
    [name, shape, kind, bytes]: [usize; 4],
) {
    let rest = draw_change_mark(canvas, area, row.changed);
    let rest = canvas.column(rest, name, &row.name, role_of(row.class, row.is_local));
    if is_code(row) {
        let rest = canvas.label(rest, "∇ ", Role::Dim);
        canvas.clipped(rest, &code(app, &row.preview));
        return;
    }
    let rest = canvas.column(rest, shape, &row.shape, Role::Dim);
    let rest = canvas.column(rest, kind, row.element_type, Role::Dim);
    let rest = if bytes == 0 {
        rest
    } else {
        canvas.label_right(rest, &format!(" {:>bytes$} ", size(row.bytes)), Role::Dim)
    };
    canvas.label(rest, &row.preview, if row.changed { Role::Changed } else { Role::Text });
}

fn draw_watch(app: &App, canvas: &mut Canvas, area: Rect, watch: &Watch) {
    let rest = draw_change_mark(canvas, area, watch.changed);
    let (expression, _) = layout::split(rest, usize::from(rest.width) / 2);
    let used = expression.width - canvas.clipped(expression, &code(app, &watch.expression)).width;
    let rest = canvas.label(layout::split(rest, used.into()).1, " : ", Role::Dim);
    match &watch.value {
        Ok(value) => canvas.label(rest, value, if watch.changed { Role::Changed } else { Role::Text }),
        Err(error) => canvas.label(rest, error, Role::Note),
    };
}
