//! One function or text in the editor, and how it differs from what the workspace has.

use std::collections::HashMap;
use std::ops::Range;

use crate::session::{Analysis, Fault, NameClass, Source, SourceKind, SourceLine, Stop};
use crate::tui::text::buffer::{Buffer, LineId, counterparts};
use crate::tui::text::{Point, indentation, length, scan};

const INDENT: usize = 2;

/// The text at one moment, with the identity of each line.
#[derive(Clone, Default)]
struct Version {
    lines: Vec<String>,
    ids: Vec<LineId>,
}

pub struct Tab {
    pub name: String,
    pub kind: SourceKind,
    pub buffer: Buffer,
    pub top: Point,
    /// The view keeps the cursor in sight, until the mouse wheel moves it.
    pub follows_cursor: bool,
    /// Opened only to show a line, and so replaced by the next such tab unless it is edited.
    pub is_passing: bool,
    /// The workspace has been seen to hold this name.
    pub is_defined: bool,
    /// The interpreter's copy of the unfixed text, which the del editor opens.
    pub shared_draft: Option<Vec<String>>,
    pub closes_when_fixed: bool,
    pub analysis: Analysis,
    /// The text that the analysis is of.
    pub analysed: Vec<String>,
    /// Why the last fix failed, and the text that it failed on.
    refusal: Option<(Fault, Vec<String>)>,
    stops: HashMap<LineId, Stop>,
    fixed: Version,
    /// What was last sent to be fixed.
    submitted: Version,
}

fn texts(source: &Source) -> Vec<String> {
    source.lines.iter().map(|line| line.text.clone()).collect()
}

impl Tab {
    /// `None` if the text is too large to edit.
    pub fn new(source: &Source) -> Option<Tab> {
        let lines = texts(source);
        let buffer = Buffer::fits(&lines).then(|| Buffer::new(lines))?;
        let mut tab = Tab {
            name: source.name.clone(),
            kind: source.kind,
            shared_draft: None,
            buffer,
            top: Point::default(),
            follows_cursor: true,
            is_passing: false,
            is_defined: false,
            closes_when_fixed: false,
            analysis: Analysis::default(),
            analysed: Vec::new(),
            refusal: None,
            stops: HashMap::new(),
            fixed: Version::default(),
            submitted: Version::default(),
        };
        if !source.is_draft {
            tab.fixed = tab.version();
            tab.read_stops(source);
        }
        Some(tab)
    }

    fn version(&self) -> Version {
        Version { lines: self.buffer.lines().to_vec(), ids: self.buffer.ids().to_vec() }
    }

    /// Takes the fixed lines' stops, and leaves those on new lines.
    fn read_stops(&mut self, fixed: &Source) {
        for (id, line) in self.fixed.ids.iter().zip(&fixed.lines) {
            self.stops.remove(id);
            self.stops.extend(line.stop.clone().map(|stop| (*id, stop)));
        }
    }

    pub fn is_modified(&self) -> bool {
        self.buffer.lines() != self.fixed.lines
    }

    /// Takes in the workspace's definition. Unfixed edits stay.
    pub fn refresh(&mut self, source: &Source) {
        let lines = texts(source);
        if source.is_draft {
            return;
        }
        if (!self.is_modified() || self.buffer.lines() == lines) && self.buffer.set_lines(&lines) {
            self.kind = source.kind;
            self.fixed = self.version();
        } else if self.fixed.lines != lines {
            let ids = self.buffer.ids().to_vec();
            let found = counterparts(self.buffer.lines(), &lines);
            let ids = found.into_iter().map(|line| line.map_or_else(|| self.buffer.fresh_id(), |at| ids[at]));
            self.fixed = Version { ids: ids.collect(), lines };
        }
        self.read_stops(source);
    }

    /// Takes the text that the interpreter offers for editing, be it fixed or a draft.
    pub fn take_text(&mut self, source: &Source) {
        if source.is_draft {
            self.mirror(&texts(source));
            self.fixed = Version::default();
        } else {
            self.refresh(source);
        }
    }

    /// Takes the del editor's text.
    pub fn mirror(&mut self, lines: &[String]) {
        self.buffer.set_lines(lines);
        self.shared_draft = Some(self.buffer.lines().to_vec());
    }

    /// The del editor has fixed its text or given it up. Unless it was edited here since, the next
    /// [`refresh`](Self::refresh) may replace it.
    pub fn end_mirroring(&mut self) {
        if self.shared_draft.take().is_some_and(|draft| draft == self.buffer.lines()) {
            self.fixed = self.version();
        }
    }

    /// The text and stops, to be fixed.
    pub fn submit(&mut self) -> Source {
        self.submitted = self.version();
        let line = |(line, text): (usize, &String)| SourceLine {
            text: text.clone(),
            stop: self.stop(line).cloned(),
        };
        let lines = self.buffer.lines().iter().enumerate().map(line).collect();
        Source { name: self.name.clone(), kind: self.kind, lines, is_draft: true }
    }

    pub fn accept_fix(&mut self, source: &Source) {
        self.fixed = std::mem::take(&mut self.submitted);
        self.name.clone_from(&source.name);
        self.refusal = None;
        self.is_defined = true;
        self.refresh(source);
    }

    pub fn refuse_fix(&mut self, fault: Fault) {
        self.closes_when_fixed = false;
        self.go_to(Point::new(fault.line, fault.span.start));
        self.refusal = Some((fault, self.buffer.lines().to_vec()));
    }

    /// Why the text as it stands could not be fixed.
    pub fn refusal(&self) -> Option<&Fault> {
        self.refusal.as_ref().filter(|(_, lines)| lines == self.buffer.lines()).map(|(fault, _)| fault)
    }

    pub fn faults(&self) -> impl Iterator<Item = &Fault> {
        self.refusal().into_iter().chain(&self.analysis.warnings)
    }

    /// The fault under the cursor, or else the first on its line.
    pub fn fault_at_cursor(&self) -> Option<&Fault> {
        let cursor = self.buffer.cursor();
        let on_line = self.faults().filter(|fault| fault.line == cursor.line);
        on_line.min_by_key(|fault| !(fault.span.start..=fault.span.end).contains(&cursor.column))
    }

    pub fn go_to(&mut self, point: Point) {
        self.buffer.move_to(point, false);
        self.follows_cursor = true;
    }

    /// Where a line of the fixed function is now.
    pub fn line_now(&self, fixed_line: usize) -> Option<usize> {
        let id = self.fixed.ids.get(fixed_line)?;
        self.buffer.ids().iter().position(|other| other == id)
    }

    /// A line's number in the fixed function, unless it is new.
    pub fn line_as_fixed(&self, line: usize) -> Option<usize> {
        let id = self.buffer.ids().get(line)?;
        self.fixed.ids.iter().position(|other| other == id)
    }

    pub fn fixed_text(&self, fixed_line: usize) -> Option<&str> {
        self.fixed.lines.get(fixed_line).map(String::as_str)
    }

    pub fn stop(&self, line: usize) -> Option<&Stop> {
        self.stops.get(self.buffer.ids().get(line)?)
    }

    pub fn set_stop(&mut self, line: usize, stop: Option<Stop>) {
        let id = self.buffer.ids()[line];
        match stop {
            Some(stop) => self.stops.insert(id, stop),
            None => self.stops.remove(&id),
        };
    }

    /// A name's class, and whether it is local.
    pub fn class_of(&self, name: &str) -> Option<(NameClass, bool)> {
        let (_, class, is_local) = self.analysis.names.iter().find(|(other, ..)| other == name)?;
        Some((*class, *is_local))
    }

    /// Comments the selected lines out, or back in if they all are comments.
    pub fn toggle_comment(&mut self) {
        let lines = self.buffer.selected_lines();
        let is_comment = |text: &String| text.trim().is_empty() || text.trim_start().starts_with('⍝');
        let uncomment = self.buffer.lines()[lines.clone()].iter().all(is_comment);
        self.edit_lines(lines, |_, text| {
            let (start, code) = (indentation(text), text.trim_start_matches(' '));
            match ["⍝ ", "⍝"].into_iter().find(|mark| code.starts_with(mark)) {
                Some(mark) if uncomment => Some((start..start + length(mark), String::new())),
                _ if uncomment || code.is_empty() => None,
                _ => Some((start..start, "⍝ ".into())),
            }
        });
    }

    /// Indents each line by its depth in control structures and dfns.
    pub fn reindent(&mut self) {
        let levels = self.analysis.indents.clone();
        self.edit_lines(0..self.buffer.lines().len(), |line, text| {
            let wanted = if text.trim().is_empty() { 0 } else { levels.get(line)? * INDENT };
            (wanted != indentation(text)).then(|| (0..indentation(text), " ".repeat(wanted)))
        });
    }

    /// Moves the selected lines one level in or out.
    pub fn shift(&mut self, is_inward: bool) {
        self.edit_lines(self.buffer.selected_lines(), |_, text| match is_inward {
            true => Some((0..0, " ".repeat(INDENT))),
            false => Some((0..indentation(text).min(INDENT), String::new())),
        });
    }

    pub fn localise(&mut self, name: &str) {
        self.edit_lines(0..1, |_, header| {
            let end = length(scan::without_comment(header).trim_end());
            Some((end..end, format!(";{name}")))
        });
    }

    /// Returns how many occurrences there were.
    pub fn replace_all(&mut self, pattern: &str, replacement: &str) -> usize {
        let lines = self.buffer.lines().iter().enumerate();
        let found: Vec<Range<Point>> = lines
            .flat_map(|(line, text)| {
                scan::occurrences(text, pattern).into_iter().map(move |at| Point::span(line, at))
            })
            .collect();
        self.buffer.grouped(|buffer| {
            found.into_iter().rev().filter(|at| buffer.replace(at.clone(), replacement)).count()
        })
    }

    /// Makes at most one replacement in each line, as one undoable step. The cursor stays with its
    /// text, and selected lines stay selected.
    fn edit_lines(
        &mut self,
        lines: Range<usize>,
        edit: impl Fn(usize, &str) -> Option<(Range<usize>, String)>,
    ) {
        let mut cursor = self.buffer.cursor();
        let selected = self.buffer.selection().map(|_| self.buffer.selected_lines());
        self.buffer.grouped(|buffer| {
            for line in lines {
                let Some((columns, text)) = edit(line, &buffer.lines()[line]) else { continue };
                if line == cursor.line && cursor.column >= columns.start {
                    cursor.column = cursor.column.max(columns.end) - columns.len() + length(&text);
                }
                buffer.replace(Point::span(line, columns), &text);
            }
        });
        match selected {
            Some(lines) => self.buffer.select(Point::new(lines.start, 0)..self.buffer.end_of(lines.end - 1)),
            None => self.go_to(cursor),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tui::testing::source;

    #[test]
    fn stops_and_line_numbers_follow_an_inserted_line() {
        let mut tab = Tab::new(&source(&["Z←F X", "A←1", "Z←A"])).unwrap();
        tab.set_stop(2, Some(Stop::default()));
        tab.go_to(Point::new(1, 0));
        tab.buffer.insert("⍝ new\n");
        assert_eq!((tab.line_now(2), tab.line_as_fixed(1), tab.line_as_fixed(2)), (Some(3), None, Some(1)));
        let stops: Vec<bool> = tab.submit().lines.iter().map(|line| line.stop.is_some()).collect();
        assert_eq!(stops, [false, false, false, true]);
    }

    #[test]
    fn what_is_typed_during_a_fix_stays_unfixed() {
        let mut tab = Tab::new(&source(&["F", "1"])).unwrap();
        tab.buffer.set_text("F\n2");
        tab.submit();
        tab.buffer.type_character('3');
        tab.accept_fix(&source(&["F", "2"]));
        assert!(tab.is_modified());
        assert_eq!(tab.buffer.text(), "F\n23");
    }

    #[test]
    fn a_new_definition_replaces_only_unedited_text() {
        let mut tab = Tab::new(&source(&["F", "1"])).unwrap();
        tab.refresh(&source(&["F", "2"]));
        assert_eq!((tab.buffer.text().as_str(), tab.is_modified()), ("F\n2", false));
        tab.buffer.set_text("F\nmine");
        tab.refresh(&source(&["F", "3"]));
        assert_eq!((tab.buffer.text().as_str(), tab.is_modified()), ("F\nmine", true));
    }

    #[test]
    fn a_draft_takes_the_fixed_functions_stops() {
        let mut tab = Tab::new(&Source { is_draft: true, ..source(&["F", "new", "old"]) }).unwrap();
        let mut fixed = source(&["F", "old"]);
        fixed.lines[1].stop = Some(Stop::default());
        tab.refresh(&fixed);
        assert_eq!([tab.stop(1), tab.stop(2)], [None, Some(&Stop::default())]);
    }

    #[test]
    fn each_rewriting_command_is_one_undo() {
        let mut tab = Tab::new(&source(&["F;A ⍝ note", " A←1", "", "A"])).unwrap();
        tab.analysis.indents = vec![0, 1, 1, 2];
        type Command = fn(&mut Tab);
        let commands: [(Command, &str); 4] = [
            (|tab| tab.localise("B"), "F;A;B ⍝ note\n A←1\n\nA"),
            (Tab::reindent, "F;A ⍝ note\n  A←1\n\n    A"),
            (Tab::toggle_comment, "⍝ F;A ⍝ note\n ⍝ A←1\n\n⍝ A"),
            (|tab| assert_eq!(tab.replace_all("A", "AA"), 3), "F;AA ⍝ note\n AA←1\n\nAA"),
        ];
        for (command, expected) in commands {
            tab.buffer.select_all();
            command(&mut tab);
            assert_eq!(tab.buffer.text(), expected);
            tab.buffer.undo();
            assert!(!tab.is_modified());
        }
    }
}
