//! The session's transcript: a bounded queue of lines, each with a number that never changes.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use super::picture::Framed;
use crate::picture::{Picture, Slot};
use crate::session::OutputKind;
use crate::tui::text::slice;

const MOST_LINES: usize = 1 << 20;
const MOST_BYTES: usize = 64 << 20;
/// Output that never ends its line is broken here, so that laying out one line stays quick.
const LONGEST_OUTPUT: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineKind {
    /// What the user entered, after a prompt of this many characters.
    Input {
        prompt: u16,
        is_code: bool,
    },
    Output(OutputKind),
}

pub struct LogLine {
    pub kind: LineKind,
    pub text: Box<str>,
}

/// A picture, which is drawn over some empty lines.
pub struct LoggedPicture {
    pub lines: Range<usize>,
    pub framed: Framed,
    pub slot: Option<Slot>,
    bytes: usize,
}

#[derive(Default)]
pub struct Log {
    pictures: VecDeque<LoggedPicture>,
    lines: VecDeque<LogLine>,
    /// How many lines have been dropped from the front.
    dropped: usize,
    bytes: usize,
    /// More output would join the last line.
    is_open: bool,
}

impl Log {
    pub fn numbers(&self) -> Range<usize> {
        self.dropped..self.dropped + self.lines.len()
    }

    pub fn get(&self, number: usize) -> Option<&LogLine> {
        self.lines.get(number.checked_sub(self.dropped)?)
    }

    /// Empty for a line that the log does not hold.
    pub fn text(&self, number: usize) -> &str {
        self.get(number).map_or("", |line| &line.text)
    }

    pub fn write(&mut self, kind: OutputKind, text: &str) {
        for piece in text.split_inclusive('\n') {
            let line = self.take_open_line().unwrap_or_default() + piece.trim_end_matches('\n');
            let mut rest = line.as_str();
            loop {
                let part = slice(rest, 0..LONGEST_OUTPUT);
                self.push(LineKind::Output(kind), part);
                rest = &rest[part.len()..];
                if rest.is_empty() {
                    break;
                }
            }
            self.is_open = !piece.ends_with('\n');
        }
    }

    pub fn push(&mut self, kind: LineKind, text: &str) {
        self.bytes += text.len();
        while (self.lines.len() >= MOST_LINES || self.bytes > MOST_BYTES)
            && let Some(oldest) = self.lines.pop_front()
        {
            self.bytes -= oldest.text.len();
            self.dropped += 1;
            if let Some(gone) = self.pictures.pop_front_if(|oldest| oldest.lines.end <= self.dropped) {
                self.bytes -= gone.bytes;
            }
        }
        self.lines.push_back(LogLine { kind, text: text.into() });
        self.is_open = false;
    }

    pub fn push_picture(&mut self, picture: Arc<Picture>, slot: Option<Slot>, height: u16) {
        let (start, bytes) = (self.numbers().end, picture_bytes(&picture));
        (0..height).for_each(|_| self.push(LineKind::Output(OutputKind::Result), ""));
        self.bytes += bytes;
        let lines = start..self.numbers().end;
        self.pictures.push_back(LoggedPicture { lines, framed: Framed::new(picture), slot, bytes });
    }

    /// Replaces the picture in a slot, if one starts at this line or later.
    pub fn replace_picture(&mut self, picture: &Arc<Picture>, slot: Option<Slot>, earliest: usize) -> bool {
        let mut recent = self.pictures.iter_mut().rev().take_while(|logged| logged.lines.start >= earliest);
        let Some(old) = recent.find(|logged| slot.is_some() && logged.slot == slot) else { return false };
        let bytes = picture_bytes(picture);
        self.bytes = self.bytes - old.bytes + bytes;
        (old.framed, old.bytes) = (Framed::new(picture.clone()), bytes);
        true
    }

    /// The last picture that starts at this line or earlier.
    pub fn picture_before(&self, line: usize) -> Option<&LoggedPicture> {
        self.pictures.get(self.pictures.partition_point(|logged| logged.lines.start <= line).checked_sub(1)?)
    }

    /// Removes an unfinished last line, so that more output or the user's input can carry it on.
    pub fn take_open_line(&mut self) -> Option<String> {
        let is_open = std::mem::take(&mut self.is_open);
        let line = self.lines.pop_back_if(|_| is_open)?;
        self.bytes -= line.text.len();
        Some(line.text.into())
    }

    pub fn clear(&mut self) {
        *self = Log { dropped: self.numbers().end, ..Log::default() };
    }

    pub fn contents(&self) -> String {
        let line = |number| match self.picture_before(number).filter(|logged| logged.lines.contains(&number))
        {
            Some(logged) if logged.lines.start == number => logged.framed.picture.text(80, false),
            Some(_) => String::new(),
            None => format!("{}\n", self.text(number)),
        };
        self.numbers().map(line).collect()
    }
}

/// With its characters. One huge picture does not empty the log.
fn picture_bytes(picture: &Picture) -> usize {
    (picture.bytes() + (32 << 10)).min(MOST_BYTES / 4)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn output_joins_an_open_line() {
        let mut log = Log::default();
        for text in ["a", "b\n\nc", "", "d\n"] {
            log.write(OutputKind::Result, text);
        }
        assert_eq!(log.contents(), "ab\n\ncd\n");
        assert_eq!(log.take_open_line(), None);
    }

    #[test]
    fn an_endless_line_is_broken() {
        let mut log = Log::default();
        for _ in 0..3 {
            log.write(OutputKind::Result, &"⍴".repeat(LONGEST_OUTPUT - 1));
        }
        assert_eq!(log.numbers(), 0..3);
        assert_eq!(log.text(1), "⍴".repeat(LONGEST_OUTPUT));
    }

    #[test]
    fn the_oldest_lines_go_and_the_rest_keep_their_numbers() {
        let mut log = Log::default();
        let megabyte = "x".repeat(1 << 20);
        for _ in 0..70 {
            log.push(LineKind::Output(OutputKind::Result), &megabyte);
        }
        assert_eq!(log.numbers(), 6..70);
        assert!(log.get(5).is_none() && log.bytes <= MOST_BYTES);
    }
}
