//! Draws a line's evaluation: the line, its steps in order, and the chosen step's values.

use ratatui::layout::Rect;

use super::canvas::Canvas;
use super::{code, popups};
use crate::config::Role;
use crate::session::ExplainedStep;
use crate::tui::app::App;
use crate::tui::layout;
use crate::tui::popups::Explain;
use crate::tui::text::slice;

pub fn draw(app: &App, canvas: &mut Canvas, area: Rect, Explain { explanation, choice }: &Explain) {
    canvas.cursor = None;
    let [head, list, foot] = Explain::areas(popups::open(app, canvas, area, "Explain"));
    let chosen = explanation.steps.get(choice.index);
    draw_line(app, canvas, head, &explanation.line, chosen);
    let Some(chosen) = chosen else {
        canvas.label(list, " This line applies no function", Role::Dim);
        return;
    };
    canvas.fill(layout::row(list, choice.index - choice.top), Role::Selection);
    let steps = &explanation.steps;
    let function = |step: &ExplainedStep| slice(&explanation.line, step.function.clone());
    let quarter = usize::from(list.width) / 4;
    let functions = canvas.widest(steps.iter().map(function)).min(quarter);
    let names = canvas.widest(steps.iter().map(|step| &step.name)).min(quarter);
    let shapes = canvas
        .widest(steps.iter().flat_map(|step| &step.result).map(|(shape, _)| describe(shape)))
        .min(quarter);
    let digits = steps.len().to_string().len() + 1;
    for (y, (index, step)) in steps.iter().enumerate().skip(choice.top).take(list.height.into()).enumerate() {
        let rest = canvas.column(
            layout::row(list, y),
            digits + 1,
            &format!("{:digits$}", index + 1),
            Role::LineNumber,
        );
        let rest = canvas.column(rest, functions + 1, function(step), Role::Function);
        let rest = canvas.column(rest, names + 1, &step.name, Role::Text);
        draw_result(canvas, rest, shapes, step);
    }
    draw_values(canvas, foot, chosen);
}

/// The line with the step's span marked, in colour and again beneath for terminals with none.
fn draw_line(app: &App, canvas: &mut Canvas, area: Rect, text: &str, step: Option<&ExplainedStep>) {
    canvas.rule(layout::row(area, 2));
    let (_, area) = layout::split(area, 1);
    let mut line = code(app, text);
    let (span, function) = step.map_or((0..0, 0..0), |step| (step.span.clone(), step.function.clone()));
    line.mark(span.clone(), canvas.style(Role::Selection));
    line.mark(function.clone(), canvas.style(Role::CurrentSpan));
    let is_hidden = line.width(0..function.end) > area.width.into();
    let first = if is_hidden { function.start.saturating_sub(usize::from(area.width) / 8) } else { 0 };
    canvas.line(area, &line, first..usize::MAX);
    for (columns, mark) in [(span, "─"), (function, "^")] {
        let (_, rest) = layout::split(layout::row(area, 1), line.width(first..columns.start));
        let width = line.width(columns.start.max(first)..columns.end).min(rest.width.into());
        canvas.label(rest, &mark.repeat(width), Role::Warning);
    }
}

fn describe(shape: &str) -> String {
    if ["", "⍬"].contains(&shape) { "scalar".into() } else { format!("⍴ {shape}") }
}

fn draw_value(canvas: &mut Canvas, area: Rect, shapes: usize, (shape, value): &(String, String)) {
    let rest = canvas.column(area, shapes + 1, &describe(shape), Role::Dim);
    canvas.label(rest, value, Role::Text);
}

fn draw_result(canvas: &mut Canvas, area: Rect, shapes: usize, step: &ExplainedStep) {
    match &step.result {
        Ok(value) => draw_value(canvas, area, shapes, value),
        Err(error) => drop(canvas.label(area, error, Role::Error)),
    }
}

fn draw_values(canvas: &mut Canvas, area: Rect, step: &ExplainedStep) {
    canvas.rule(area);
    let values = [step.left.as_ref(), step.right.as_ref(), step.result.as_ref().ok()];
    let shapes = canvas.widest(values.into_iter().flatten().map(|(shape, _)| describe(shape)));
    let mut heading = |y, text| canvas.column(layout::row(area, y), 8, text, Role::Title);
    let places =
        [step.left.as_ref().map(|_| heading(1, " left")), step.right.as_ref().map(|_| heading(2, " right"))];
    let result = heading(3, " result");
    for (place, value) in places.into_iter().zip(values).filter_map(|(place, value)| place.zip(value)) {
        draw_value(canvas, place, shapes, value);
    }
    draw_result(canvas, result, shapes, step);
}
