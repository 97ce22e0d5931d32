//! Draws the session pane.

use ratatui::style::Style;

use super::canvas::{Canvas, Styled};
use super::{cell_in, colour, mark_selection};
use crate::config::Role;
use crate::session::{OutputKind, PromptKind};
use crate::tui::app::App;
use crate::tui::layout::{self, Pane};
use crate::tui::panes::log::LineKind;
use crate::tui::panes::session::Part;
use crate::tui::text::viewport::Lines;
use crate::tui::text::{columns_within, length, scan, slice};

pub fn draw(app: &App, canvas: &mut Canvas) {
    let (session, area) = (&app.session, app.areas.inner(Pane::Session));
    let shown = session.shown(app.script());
    let viewport = shown.viewport(area);
    let rows = viewport.rows(session.top);
    let mut y = 0;
    for parts in rows.chunk_by(|above, below| above.line == below.line) {
        let line = styled(app, parts[0].line, &shown.line(parts[0].line));
        for part in parts {
            canvas.line(layout::row(area, y), &line, part.columns.clone());
            y += 1;
        }
    }
    super::picture::draw_in_log(app, canvas, &rows);
    if app.focus == Pane::Session {
        canvas.cursor = viewport.cell_of(&rows, session.cursor()).map(|cell| cell_in(area, cell));
    }
    let unseen = rows.last().map_or(0, |last| session.log.numbers().end.saturating_sub(last.line + 1));
    if app.areas.has_borders && unseen > 0 {
        canvas.footnote(app.areas.outer(Pane::Session), &format!("{unseen} more below"));
    }
}

fn styled(app: &App, number: usize, text: &str) -> Styled {
    let (session, theme) = (&app.session, &app.config.theme);
    let plain = |role| Styled::new(text, app.script(), theme.style(role));
    let typed = |prompt: usize, is_code: bool| {
        let mut line = Styled::new(text, app.script(), Style::new());
        if is_code {
            line.mark(0..prompt, theme.style(Role::LineNumber));
            colour(app, &mut line, slice(text, prompt..usize::MAX), prompt, |_| None);
        }
        line
    };
    let mut line = match session.part(number) {
        Part::Log(LineKind::Input { prompt, is_code }) => typed(prompt.into(), is_code),
        Part::Log(LineKind::Output(OutputKind::Result)) => plain(Role::Text),
        Part::Log(LineKind::Output(OutputKind::Message)) => plain(Role::Message),
        Part::Log(LineKind::Output(OutputKind::Error)) => plain(Role::Error),
        Part::Log(LineKind::Output(OutputKind::Note)) => plain(Role::Note),
        Part::Preview(_) => plain(Role::Preview),
        Part::Input(index) => {
            let prompt = length(session.prefix(index));
            let mut line = typed(prompt, session.prompt_kind() != Some(PromptKind::Characters));
            let brackets = scan::bracket_pair(session.input.lines(), session.input.cursor());
            for column in
                brackets.into_iter().flatten().filter(|at| at.line == index).map(|at| prompt + at.column)
            {
                line.mark(column..column + 1, theme.style(Role::Bracket));
            }
            line
        }
    };
    let selected = session.selection().map_or(0..0, |selection| columns_within(&selection, number));
    mark_selection(app, Pane::Session, &mut line, text, selected);
    line
}
