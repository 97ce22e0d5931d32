//! The stack as the state indicator panel shows it, and the frame that is selected there.

use std::ops::Range;

use super::interpreter::Interpreter;
use super::{Answer, FrameRow, Location};
use crate::machine::{Frame, FrameKind, LevelKind, Listing};

/// The panel's rows, worked out once for each state of the stack so that scrolling costs nothing.
#[derive(Default)]
pub struct Rows {
    /// The depth of the stack and the serial of its top frame.
    key: (usize, u64),
    /// The index of each row's frame, and how many suspended typed lines the row stands for.
    rows: Vec<(usize, usize)>,
}

fn rows_of(frames: &[Frame]) -> Vec<(usize, usize)> {
    let (mut rows, mut has_call) = (Vec::<(usize, usize)>::new(), false);
    for (index, frame) in frames.iter().enumerate().rev() {
        has_call = frame.is_call() || has_call && !frame.is_halt();
        match (frame.level_kind(), rows.last_mut()) {
            (None, _) => {}
            (Some(LevelKind::Typed), Some((_, typed @ 1..))) if !has_call => *typed += 1,
            (Some(kind), _) => rows.push((index, usize::from(kind == LevelKind::Typed && !has_call))),
        }
    }
    rows
}

impl Interpreter {
    fn rows(&mut self) -> &[(usize, usize)] {
        let machine = &self.desk.machine;
        let key = (machine.state.frames.len(), machine.top_serial());
        if self.rows.key != key {
            self.rows = Rows { key, rows: rows_of(&machine.state.frames) };
        }
        &self.rows.rows
    }

    pub fn frame_count(&mut self) -> usize {
        self.rows().len()
    }

    pub fn index_of_frame(&mut self, frame: usize) -> Option<usize> {
        self.rows().get(frame).map(|&(index, _)| index)
    }

    pub fn selected_index(&mut self) -> Option<usize> {
        self.index_of_frame(if self.is_running { 0 } else { self.selected })
    }

    pub fn select_frame(&mut self, frame: usize) {
        self.selected = frame.min(self.frame_count().saturating_sub(1));
        self.moves += 1;
        if self.front_end != super::FrontEnd::Screen
            && let Some(index) = self.selected_index()
        {
            let machine = self.machine();
            let lines = machine.level(index).map(|level| machine.level_lines(&level, Listing::Statements));
            lines.iter().flatten().take(1).for_each(|line| machine.console.message(line));
        }
    }

    /// The line of the innermost named function at or below this index.
    pub fn location_at(&self, index: usize) -> Option<Location> {
        let mut activations =
            self.desk.machine.state.frames[..=index].iter().rev().filter_map(Frame::activation);
        let activation = activations.find(|it| it.program.name.is_some() && !it.is_damaged())?;
        let (line, (span, _)) = (activation.line(), activation.focus());
        let span = Some(activation.program.script.columns(line, span)).filter(|columns| !columns.is_empty());
        Some(Location { name: activation.definition.title()?.to_string(), line, span })
    }

    pub fn frame_rows(&mut self, range: Range<usize>) -> Answer {
        let total = self.frame_count();
        let range = range.start.min(total)..range.end.min(total);
        let rows = range.clone().filter_map(|frame| self.frame_row(frame)).collect();
        Answer::Frames { start: range.start, total, rows }
    }

    fn frame_row(&self, frame: usize) -> Option<FrameRow> {
        let (machine, (index, typed)) = (&self.desk.machine, self.rows.rows[frame]);
        let level = machine.level(index)?;
        let text = match &machine.state.frames[index].kind {
            FrameKind::Code(activation) if activation.is_damaged() => "(changed or erased)".into(),
            FrameKind::Code(activation) if activation.definition.properties().hides_text => "(locked)".into(),
            FrameKind::Code(activation) => activation.program.script.line(activation.line()).trim().into(),
            FrameKind::Task(task) => task.progress(),
            _ => "waiting for input".into(),
        };
        let is_named = level.activation.is_some_and(|activation| activation.program.name.is_some());
        Some(FrameRow {
            frame,
            label: if typed > 1 { format!("* ×{typed}") } else { level.label },
            is_suspended: level.is_suspended && level.kind == LevelKind::Call,
            text,
            location: is_named.then(|| self.location_at(index)).flatten(),
        })
    }
}
