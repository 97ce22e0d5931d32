//! The session pane: the log, then the input being typed, then its preview, as one run of lines.

use std::borrow::Cow;
use std::ops::Range;

use ratatui::layout::Rect;

use super::log::{LineKind, Log};
use crate::session::{OutputKind, Prompt, PromptKind};
use crate::tui::text::buffer::{self, Buffer, Motion};
use crate::tui::text::cells::Script;
use crate::tui::text::viewport::{Lines, Viewport, wrap};
use crate::tui::text::{Point, columns_within, length, slice};

pub const MARGIN: &str = "      ";
const PREVIEW_LINES: usize = 4;

#[derive(Default)]
pub struct SessionPane {
    pub log: Log,
    pub input: Buffer,
    /// `None` while the interpreter is busy.
    pub prompt: Option<Prompt>,
    /// The cursor, while it is up in the log.
    pub browsing: Option<Browsing>,
    pub top: Point,
    /// The mouse wheel has moved the view, which then stays put until the next key.
    pub is_scrolled: bool,
    /// A line, and what it would print.
    pub preview: Option<(String, Vec<String>)>,
}

#[derive(Clone, Copy)]
pub struct Browsing {
    pub cursor: Point,
    /// The other end of the selection.
    pub anchor: Point,
}

/// What a numbered line of the pane is.
pub enum Part {
    Log(LineKind),
    /// This line of the input.
    Input(usize),
    Preview(usize),
}

/// The pane's lines as they are shown in one script.
pub struct Shown<'a> {
    pane: &'a SessionPane,
    script: Script<'a>,
}

fn are_carets(line: &str) -> bool {
    !line.trim().is_empty() && line.trim_matches([' ', '^', '∧']).is_empty()
}

impl SessionPane {
    pub fn prompt_kind(&self) -> Option<PromptKind> {
        self.prompt.as_ref().map(|prompt| prompt.kind)
    }

    pub fn is_hidden(&self) -> bool {
        self.prompt.as_ref().is_some_and(|prompt| prompt.manner.is_hidden)
    }

    /// What stands before a line of the input.
    pub fn prefix(&self, line: usize) -> &str {
        self.prompt.as_ref().filter(|_| line == 0).map_or(MARGIN, |prompt| &prompt.text)
    }

    /// Logs an error report. A statement too wide for the pane is cut into rows, each with its own
    /// carets beneath it.
    pub fn write_report(&mut self, report: &str, width: usize, script: Script) {
        let mut lines = report.lines().peekable();
        while let Some(line) = lines.next() {
            let carets = lines.next_if(|next| width > 0 && are_carets(next));
            let rows = wrap(&script.widths(line), &[], if carets.is_some() { width } else { usize::MAX });
            for (index, columns) in rows.iter().enumerate() {
                // A caret can stand just past the statement's end.
                let end = if index + 1 == rows.len() { usize::MAX } else { columns.end };
                let marks =
                    carets.map(|carets| slice(carets, columns.start..end)).filter(|marks| are_carets(marks));
                for text in [slice(line, columns.clone())].into_iter().chain(marks) {
                    self.log.write(OutputKind::Error, &format!("{text}\n"));
                }
            }
        }
    }

    pub fn begin_input(&mut self, mut prompt: Prompt) {
        let open_line = self.log.take_open_line();
        match open_line {
            Some(line) if prompt.kind == PromptKind::Characters => prompt.text.insert_str(0, &line),
            Some(line) => self.log.push(LineKind::Output(OutputKind::Result), &line),
            None => {}
        }
        if let Some(end) = prompt.text.rfind('\n') {
            self.log.write(OutputKind::Message, prompt.text.drain(..=end).as_str());
        }
        if let Some((text, column)) = &prompt.offered {
            self.input.set_text(text);
            self.input.move_to(Point::new(0, *column), false);
        }
        self.prompt = Some(prompt);
    }

    /// Copies an entered line into the log, after the prompt.
    pub fn echo(&mut self, line: &str) {
        let (prefix, line) = (self.prefix(0), if self.is_hidden() { "" } else { line });
        let kind = LineKind::Input {
            prompt: u16::try_from(length(prefix)).unwrap_or(u16::MAX),
            is_code: self.prompt_kind() != Some(PromptKind::Characters),
        };
        self.log.push(kind, &format!("{prefix}{line}"));
    }

    pub fn preview_lines(&self) -> &[String] {
        match (&self.preview, self.input.lines()) {
            (Some((line, output)), [typed]) if line == typed && self.prompt.is_some() => {
                &output[..output.len().min(PREVIEW_LINES)]
            }
            _ => &[],
        }
    }

    pub fn part(&self, number: usize) -> Part {
        let typed = number.saturating_sub(self.log.numbers().end);
        match (self.log.get(number), typed.checked_sub(self.input.lines().len())) {
            (Some(line), _) => Part::Log(line.kind),
            (None, None) => Part::Input(typed),
            (None, Some(line)) => Part::Preview(line),
        }
    }

    fn in_pane(&self, typed: Point) -> Point {
        Point::new(self.log.numbers().end + typed.line, length(self.prefix(typed.line)) + typed.column)
    }

    pub fn cursor(&self) -> Point {
        self.browsing.map_or_else(|| self.in_pane(self.input.cursor()), |browsing| browsing.cursor)
    }

    pub fn selection(&self) -> Option<Range<Point>> {
        match self.browsing {
            Some(Browsing { cursor, anchor }) => {
                (cursor != anchor).then(|| cursor.min(anchor)..cursor.max(anchor))
            }
            None => self.input.selection().map(|typed| self.in_pane(typed.start)..self.in_pane(typed.end)),
        }
    }

    pub fn selected_text(&self) -> Option<String> {
        if self.browsing.is_none() {
            return self.input.selected_text();
        }
        let selection = self.selection()?;
        let part = |line| slice(self.log.text(line), columns_within(&selection, line));
        Some((selection.start.line..=selection.end.line).map(part).collect::<Vec<_>>().join("\n"))
    }

    /// Puts the cursor at a point of the pane: in the log, or in the input.
    pub fn move_to(&mut self, point: Point, is_selecting: bool) {
        let numbers = self.log.numbers();
        let anchor = self.browsing.map(|browsing| browsing.anchor).filter(|_| is_selecting);
        if numbers.is_empty() || point.line >= numbers.end && anchor.is_none() {
            let line = point.line.saturating_sub(numbers.end);
            let column = point.column.saturating_sub(length(self.prefix(line)));
            self.browsing = None;
            self.input.move_to(Point::new(line, column), is_selecting);
        } else {
            let point = point.clamp(Point::new(numbers.start, 0), Point::new(numbers.end - 1, usize::MAX));
            let cursor = Point::new(point.line, point.column.min(length(self.log.text(point.line))));
            self.browsing = Some(Browsing { cursor, anchor: anchor.unwrap_or(cursor) });
        }
    }

    /// Moves the cursor about the log, which it leaves at the bottom.
    pub fn browse(&mut self, motion: Motion, is_selecting: bool) {
        let Point { line, column } = self.cursor();
        let point = match motion {
            Motion::Lines(count) => Point::new(line.saturating_add_signed(count), column),
            Motion::Top => Point::default(),
            Motion::Bottom => Point::new(usize::MAX, usize::MAX),
            _ => Point::new(line, buffer::column_after(motion, self.log.text(line), column)),
        };
        if point.line >= self.log.numbers().end && !is_selecting {
            self.browsing = None;
        } else {
            self.move_to(point, is_selecting);
        }
    }

    /// Copies the log line under the cursor to the input, so that editing leaves the original alone.
    pub fn bring_down(&mut self) {
        let Some(Browsing { cursor, anchor }) = self.browsing.take() else { return };
        let text = self.log.text(cursor.line);
        let prompt = match self.log.get(cursor.line).map(|line| line.kind) {
            // In the del editor the number says which line to replace.
            Some(LineKind::Input { .. })
                if self.prompt_kind() == Some(PromptKind::DelEditor) && text.starts_with('[') =>
            {
                0
            }
            Some(LineKind::Input { prompt, .. }) => prompt.into(),
            _ => 0,
        };
        self.input.set_text(slice(text, prompt..usize::MAX));
        let typed = |point: Point| Point::new(0, point.column.saturating_sub(prompt));
        self.input.select(typed(if anchor.line == cursor.line { anchor } else { cursor })..typed(cursor));
    }

    /// The line under the cursor without its prompt, and the cursor's column in it.
    pub fn line_at_cursor(&self) -> (&str, usize) {
        let Some(Browsing { cursor, .. }) = self.browsing else {
            return (self.input.current_line(), self.input.cursor().column);
        };
        let prompt = match self.part(cursor.line) {
            Part::Log(LineKind::Input { prompt, .. }) => prompt.into(),
            _ => 0,
        };
        (slice(self.log.text(cursor.line), prompt..usize::MAX), cursor.column.saturating_sub(prompt))
    }

    pub fn shown<'a>(&'a self, script: Script<'a>) -> Shown<'a> {
        Shown { pane: self, script }
    }

    /// Keeps the cursor in view, and with it as much of the newest text as fits.
    pub fn settle(&mut self, area: Rect, script: Script) {
        if self.browsing.is_some_and(|browsing| self.log.get(browsing.cursor.line).is_none()) {
            self.browsing = None;
        }
        if self.is_scrolled || area.is_empty() {
            return;
        }
        let shown = self.shown(script);
        let viewport = shown.viewport(area);
        // Never scrolling back keeps the log still as a preview comes and goes.
        let top = if self.browsing.is_some() { self.top } else { self.top.max(viewport.bottom()) };
        self.top = viewport.reveal(top, self.cursor());
    }
}

impl Shown<'_> {
    pub fn viewport(&self, area: Rect) -> Viewport<'_, Self> {
        Viewport::new(self, area, self.script, Some(self.pane.cursor()))
    }

    /// Moves an error report's carets to stand under glyphs that take more than one cell.
    fn aligned_carets(&self, number: usize) -> Option<String> {
        let log = &self.pane.log;
        let is_report =
            |number| log.get(number).is_some_and(|line| line.kind == LineKind::Output(OutputKind::Error));
        let carets = log.text(number);
        if !is_report(number) || !is_report(number.checked_sub(1)?) || !are_carets(carets) {
            return None;
        }
        let widths = self.script.widths(log.text(number - 1)).into_iter().chain(std::iter::repeat(1));
        let pad = |(mark, width): (char, usize)| match mark {
            ' ' => " ".repeat(width),
            _ if self.script.spelling().is_some() => format!("{:width$}", '^'),
            _ => format!("{mark:width$}"),
        };
        Some(carets.chars().zip(widths).map(pad).collect())
    }

    /// On an ASCII terminal, draws the boxes of a nested display with one plain character for each.
    fn plain_boxes(&self, number: usize) -> Option<String> {
        let log = &self.pane.log;
        let spelling = self.script.spelling().filter(|_| log.text(number).contains(['│', '─']))?;
        let above = number.checked_sub(1).map_or("", |above| log.text(above));
        let spelled = spelling.spell_output(&format!("{above}\n{}", log.text(number)));
        Some(spelling.read(spelled.split_once('\n')?.1))
    }
}

impl Lines for Shown<'_> {
    fn numbers(&self) -> Range<usize> {
        let Range { start, end } = self.pane.log.numbers();
        start..end + self.pane.input.lines().len() + self.pane.preview_lines().len()
    }

    fn is_prose(&self, number: usize) -> bool {
        matches!(self.pane.part(number), Part::Log(LineKind::Output(kind)) if kind != OutputKind::Result)
    }

    fn line(&self, number: usize) -> Cow<'_, str> {
        let pane = self.pane;
        match pane.part(number) {
            Part::Log(_) => {
                let redrawn = self.aligned_carets(number).or_else(|| self.plain_boxes(number));
                redrawn.map_or(pane.log.text(number).into(), Cow::Owned)
            }
            Part::Input(line) if pane.is_hidden() => {
                format!("{}{}", pane.prefix(line), "*".repeat(length(&pane.input.lines()[line]))).into()
            }
            Part::Input(line) => format!("{}{}", pane.prefix(line), pane.input.lines()[line]).into(),
            Part::Preview(line) => format!("{MARGIN}{}", pane.preview_lines()[line]).into(),
        }
    }
}
