//! Editable text: a `TextArea`, with undo by groups and lines that keep their identity.

use std::collections::{HashMap, VecDeque};
use std::ops::Range;

use tui_textarea::{CursorMove, TextArea};

use super::{Point, columns_within, indentation, length, scan, slice};

/// The most lines, and the most characters in one: `TextArea` jumps by `u16`.
pub const LIMIT: usize = u16::MAX as usize;

const UNDO_GROUPS: usize = 1000;
const UNDO_STEPS: usize = 1 << 20;

/// Names a line wherever edits move it, so that stops and the execution point can follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LineId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Left,
    Right,
    WordLeft,
    WordRight,
    /// To the first character that is not blank, and from there to the margin.
    Home,
    End,
    Lines(isize),
    Top,
    Bottom,
}

/// Edits that one undo takes back, with the state to which it returns.
struct Group {
    steps: usize,
    ids: Vec<LineId>,
    cursor: Point,
}

pub struct Buffer {
    area: TextArea<'static>,
    ids: Vec<LineId>,
    next_id: u32,
    undo: VecDeque<Group>,
    redo: Vec<Group>,
    /// The next edit joins the last group.
    is_grouping: bool,
    /// The column that vertical motion returns to after a short line.
    goal_column: Option<usize>,
}

impl Default for Buffer {
    fn default() -> Buffer {
        Buffer::new(Vec::new())
    }
}

impl Buffer {
    /// The lines must [fit](Self::fits).
    pub fn new(lines: Vec<String>) -> Buffer {
        let mut area = TextArea::new(lines);
        area.set_max_histories(UNDO_STEPS);
        let next_id = area.lines().len() as u32;
        Buffer {
            area,
            ids: (0..next_id).map(LineId).collect(),
            next_id,
            undo: VecDeque::new(),
            redo: Vec::new(),
            is_grouping: false,
            goal_column: None,
        }
    }

    pub fn holding(text: &str) -> Buffer {
        let mut buffer = Buffer::default();
        buffer.insert(text);
        buffer
    }

    pub fn fits(lines: &[String]) -> bool {
        lines.len() <= LIMIT && lines.iter().all(|line| length(line) <= LIMIT)
    }

    /// There is always at least one.
    pub fn lines(&self) -> &[String] {
        self.area.lines()
    }

    pub fn text(&self) -> String {
        self.lines().join("\n")
    }

    pub fn is_empty(&self) -> bool {
        self.area.is_empty()
    }

    pub fn ids(&self) -> &[LineId] {
        &self.ids
    }

    pub fn cursor(&self) -> Point {
        let cursor = self.area.cursor();
        Point::new(cursor.0, cursor.1)
    }

    pub fn current_line(&self) -> &str {
        &self.lines()[self.cursor().line]
    }

    pub fn before_cursor(&self) -> &str {
        slice(self.current_line(), 0..self.cursor().column)
    }

    pub fn end_of(&self, line: usize) -> Point {
        let line = line.min(self.lines().len() - 1);
        Point::new(line, length(&self.lines()[line]))
    }

    pub fn selection(&self) -> Option<Range<Point>> {
        let (start, end) = self.area.selection_range()?;
        (start != end).then(|| Point::new(start.0, start.1)..Point::new(end.0, end.1))
    }

    pub fn selected_text(&self) -> Option<String> {
        let selection = self.selection()?;
        let part = |line: usize| slice(&self.lines()[line], columns_within(&selection, line));
        Some((selection.start.line..=selection.end.line).map(part).collect::<Vec<_>>().join("\n"))
    }

    /// The lines that the selection touches, or the cursor's.
    pub fn selected_lines(&self) -> Range<usize> {
        match self.selection() {
            Some(Range { start, end }) => start.line..end.line + usize::from(end.column > 0),
            None => self.cursor().line..self.cursor().line + 1,
        }
    }

    pub fn move_to(&mut self, point: Point, is_selecting: bool) {
        if !is_selecting {
            self.area.cancel_selection();
        } else if !self.area.is_selecting() {
            self.area.start_selection();
        }
        self.jump(point);
        self.is_grouping = false;
    }

    pub fn select(&mut self, range: Range<Point>) {
        self.move_to(range.start, false);
        self.move_to(range.end, true);
    }

    pub fn select_all(&mut self) {
        self.select(Point::default()..self.end_of(usize::MAX));
    }

    pub fn travel(&mut self, motion: Motion, is_selecting: bool) {
        let goal = self.goal_column.unwrap_or(self.cursor().column);
        self.move_to(self.destination(motion), is_selecting);
        self.goal_column = matches!(motion, Motion::Lines(_)).then_some(goal);
    }

    fn destination(&self, motion: Motion) -> Point {
        let cursor @ Point { line, column } = self.cursor();
        let end = self.end_of(line);
        match motion {
            Motion::Left | Motion::WordLeft if column == 0 && line > 0 => self.end_of(line - 1),
            Motion::Right | Motion::WordRight if cursor == end && line + 1 < self.lines().len() => {
                Point::new(line + 1, 0)
            }
            Motion::Lines(count) => {
                Point::new(line.saturating_add_signed(count), self.goal_column.unwrap_or(column))
            }
            Motion::Top => Point::default(),
            Motion::Bottom => self.end_of(usize::MAX),
            _ => Point::new(line, column_after(motion, self.current_line(), column)),
        }
    }

    /// Types one character. A word and the blanks after it are undone together.
    pub fn type_character(&mut self, character: char) {
        let starts_word = character != ' ' && self.before_cursor().ends_with(' ');
        self.is_grouping &= !starts_word;
        self.replace(self.selection_or_cursor(), character.encode_utf8(&mut [0; 4]));
    }

    /// Puts text in place of the selection. Returns false, having done nothing, if it would not fit.
    pub fn insert(&mut self, text: &str) -> bool {
        self.grouped(|buffer| buffer.replace(buffer.selection_or_cursor(), text))
    }

    /// Starts a line, indented like this one.
    pub fn break_line(&mut self) {
        self.insert(&format!("\n{}", " ".repeat(indentation(self.before_cursor()))));
    }

    /// Deletes the selection, or else as far as the motion goes.
    pub fn delete(&mut self, motion: Motion) {
        let (cursor, other) = (self.cursor(), self.destination(motion));
        match self.selection() {
            None if matches!(motion, Motion::Left | Motion::Right) => {
                self.replace(cursor.min(other)..cursor.max(other), "")
            }
            None => self.grouped(|buffer| buffer.replace(cursor.min(other)..cursor.max(other), "")),
            Some(_) => self.insert(""),
        };
    }

    /// Runs edits that are undone as one.
    pub fn grouped<T>(&mut self, edits: impl FnOnce(&mut Buffer) -> T) -> T {
        self.is_grouping = false;
        let outcome = edits(self);
        self.is_grouping = false;
        outcome
    }

    /// The one way in which text changes. The cursor ends after the new text. Returns false,
    /// having done nothing, if the text would not fit.
    pub fn replace(&mut self, range: Range<Point>, text: &str) -> bool {
        let head = slice(&self.lines()[range.start.line], 0..range.start.column);
        let tail = slice(&self.lines()[range.end.line], range.end.column..usize::MAX);
        let added = text.matches('\n').count();
        let removed = range.end.line - range.start.line;
        if self.lines().len() + added - removed > LIMIT
            || format!("{head}{text}{tail}").split('\n').any(|line| length(line) > LIMIT)
        {
            return false;
        }
        if range.is_empty() && text.is_empty() {
            return true;
        }
        let keeps_last =
            head.trim().is_empty() && (!tail.trim().is_empty() || (removed > 0 && range.end.column == 0));
        let mut group = match self.undo.pop_back_if(|_| self.is_grouping) {
            Some(group) => group,
            None => Group { steps: 0, ids: self.ids.clone(), cursor: self.cursor() },
        };

        let mut ids: Vec<LineId> = (0..added).map(|_| self.fresh_id()).collect();
        if keeps_last {
            ids.push(self.ids[range.end.line]);
        } else {
            ids.insert(0, self.ids[range.start.line]);
        }
        self.ids.splice(range.start.line..=range.end.line, ids);

        self.select(range.clone());
        group.steps += usize::from(!range.is_empty() && self.area.cut());
        self.area.cancel_selection();
        group.steps += usize::from(!text.is_empty() && self.area.insert_str(text));

        if self.undo.len() == UNDO_GROUPS {
            self.undo.pop_front();
        }
        self.undo.push_back(group);
        self.redo.clear();
        self.is_grouping = true;
        true
    }

    /// Changes all the text in one undoable step. Lines that stay keep their identity.
    pub fn set_lines(&mut self, lines: &[String]) -> bool {
        if self.lines() == lines {
            return true;
        }
        let (old_lines, old_ids, cursor) = (self.lines().to_vec(), self.ids.clone(), self.cursor());
        let all = Point::default()..self.end_of(usize::MAX);
        if !self.grouped(|buffer| buffer.replace(all, &lines.join("\n"))) {
            return false;
        }
        self.ids = counterparts(&old_lines, self.lines())
            .into_iter()
            .map(|old| old.map_or_else(|| self.fresh_id(), |old| old_ids[old]))
            .collect();
        self.jump(cursor);
        true
    }

    /// Like [`set_lines`](Self::set_lines), with the cursor at the end.
    pub fn set_text(&mut self, text: &str) {
        self.set_lines(&text.split('\n').map(String::from).collect::<Vec<_>>());
        self.travel(Motion::Bottom, false);
    }

    pub fn undo(&mut self) -> bool {
        let Some(group) = self.undo.pop_back() else { return false };
        let inverse = self.replay(group, TextArea::undo);
        self.redo.push(inverse);
        true
    }

    pub fn redo(&mut self) -> bool {
        let Some(group) = self.redo.pop() else { return false };
        let inverse = self.replay(group, TextArea::redo);
        self.undo.push_back(inverse);
        true
    }

    fn replay(&mut self, group: Group, step: fn(&mut TextArea<'static>) -> bool) -> Group {
        let cursor = self.cursor();
        for _ in 0..group.steps {
            step(&mut self.area);
        }
        let ids = std::mem::replace(&mut self.ids, group.ids);
        self.move_to(group.cursor, false);
        Group { steps: group.steps, ids, cursor }
    }

    fn selection_or_cursor(&self) -> Range<Point> {
        self.selection().unwrap_or(self.cursor()..self.cursor())
    }

    fn jump(&mut self, point: Point) {
        let narrow = |index: usize| u16::try_from(index).unwrap_or(u16::MAX);
        self.area.move_cursor(CursorMove::Jump(narrow(point.line), narrow(point.column)));
        self.goal_column = None;
    }

    pub fn fresh_id(&mut self) -> LineId {
        let id = LineId(self.next_id);
        self.next_id = self.next_id.wrapping_add(1);
        id
    }
}

/// Where a motion within one line ends.
pub fn column_after(motion: Motion, text: &str, column: usize) -> usize {
    match motion {
        Motion::Left => column.saturating_sub(1),
        Motion::Right => length(text).min(column + 1),
        Motion::WordLeft => column - scan::word_length(slice(text, 0..column).chars().rev()),
        Motion::WordRight => column + scan::word_length(text.chars().skip(column)),
        Motion::Home if column == indentation(text) => 0,
        Motion::Home => indentation(text),
        Motion::End => length(text),
        Motion::Lines(_) | Motion::Top | Motion::Bottom => column,
    }
}

/// For each new line, the old line that it was: one with the same text, or else the unclaimed one
/// that followed the same neighbour.
pub fn counterparts(old: &[String], new: &[String]) -> Vec<Option<usize>> {
    let mut by_text: HashMap<&str, VecDeque<usize>> = HashMap::new();
    for (index, line) in old.iter().enumerate() {
        by_text.entry(line.trim()).or_default().push_back(index);
    }
    let mut found: Vec<_> = new.iter().map(|line| by_text.get_mut(line.trim())?.pop_front()).collect();
    let mut is_free = vec![false; old.len()];
    by_text.into_values().flatten().for_each(|index| is_free[index] = true);
    let mut next = 0;
    for counterpart in &mut found {
        if counterpart.is_none() && is_free.get_mut(next).is_some_and(std::mem::take) {
            *counterpart = Some(next);
        }
        next = counterpart.map_or(next, |index| index + 1);
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn undo_takes_back_a_word_at_a_time() {
        let mut buffer = Buffer::default();
        "one two".chars().for_each(|character| buffer.type_character(character));
        assert!(buffer.undo());
        assert_eq!(buffer.text(), "one ");
        assert!(buffer.undo() && !buffer.undo());
        assert!(buffer.redo() && buffer.redo());
        assert_eq!((buffer.text().as_str(), buffer.cursor()), ("one two", Point::new(0, 7)));
    }

    #[test]
    fn a_line_keeps_its_identity_as_others_come_and_go() {
        let mut buffer = Buffer::holding("A\nB\nC");
        let id = buffer.ids()[1];
        let line_of = |buffer: &Buffer| buffer.ids().iter().position(|&other| other == id);
        buffer.move_to(Point::new(1, 0), false);
        buffer.insert("X\nY\n");
        assert_eq!(line_of(&buffer), Some(3));
        buffer.travel(Motion::End, false);
        buffer.break_line();
        assert_eq!(line_of(&buffer), Some(3));
        buffer.set_text("  B\nC");
        assert_eq!(line_of(&buffer), Some(0));
        buffer.select(Point::new(0, 0)..Point::new(1, 0));
        buffer.delete(Motion::Left);
        assert_eq!(line_of(&buffer), None);
        buffer.undo();
        assert_eq!(line_of(&buffer), Some(0));
    }

    #[test]
    fn text_beyond_the_limit_is_refused_whole() {
        let mut buffer = Buffer::holding("kept");
        assert!(!buffer.insert(&"x".repeat(LIMIT)));
        assert!(!buffer.insert(&"\n".repeat(LIMIT)));
        assert_eq!(buffer.text(), "kept");
    }

    #[test]
    fn any_edits_can_be_undone_and_redone() {
        let motions = [
            Motion::Left,
            Motion::Right,
            Motion::WordLeft,
            Motion::WordRight,
            Motion::End,
            Motion::Lines(-1),
        ];
        for seed in 0..100 {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut buffer = Buffer::new(vec!["Z←F X".into(), "Z←⍳X".into()]);
            let first = (buffer.text(), buffer.ids().to_vec());
            for _ in 0..40 {
                let motion = motions[random.usize(..motions.len())];
                match random.u8(..6) {
                    0 => buffer.type_character(random.choice(['⍴', ' ', 'A']).unwrap()),
                    1 => assert!(buffer.insert(random.choice(["", "a\nb", "\n", "漢"]).unwrap())),
                    2 => buffer.delete(motion),
                    3 => buffer.set_text(random.choice(["", "Z←⍳X\n\nQ"]).unwrap()),
                    _ => buffer.travel(motion, random.bool()),
                }
                assert_eq!(buffer.ids().len(), buffer.lines().len(), "seed {seed}");
            }
            let last = (buffer.text(), buffer.ids().to_vec());
            while buffer.undo() {}
            assert_eq!((buffer.text(), buffer.ids().to_vec()), first, "seed {seed}");
            while buffer.redo() {}
            assert_eq!((buffer.text(), buffer.ids().to_vec()), last, "seed {seed}");
        }
    }
}
