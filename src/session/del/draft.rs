//! The numbered lines of an open function.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::RangeBounds;

use super::Line;
use super::number::LineNumber;
use super::scan::brace_balance;

pub struct Draft {
    lines: BTreeMap<LineNumber, Line>,
    /// The last line asked about, and the braces open before it. Entries go to neighbouring
    /// lines, so moving this along keeps a long definition linear.
    braces: (LineNumber, isize),
}

impl Draft {
    pub fn new(lines: Vec<Line>) -> Draft {
        Draft { lines: (0..).map(LineNumber::whole).zip(lines).collect(), braces: (LineNumber::HEADER, 0) }
    }

    pub fn text(&self, number: LineNumber) -> Option<&str> {
        self.lines.get(&number).map(|line| line.text.as_str())
    }

    pub fn range(
        &self,
        numbers: impl RangeBounds<LineNumber>,
    ) -> impl DoubleEndedIterator<Item = (LineNumber, &str)> {
        self.lines.range(numbers).map(|(&number, line)| (number, line.text.as_str()))
    }

    pub fn line_count(&self) -> usize {
        self.lines.len()
    }

    pub fn lines(&self) -> Vec<Line> {
        self.lines.values().cloned().collect()
    }

    /// The first whole number past every line.
    pub fn end(&self) -> LineNumber {
        self.lines.last_key_value().map_or(LineNumber::HEADER, |(number, _)| number.next_whole())
    }

    /// Adds or replaces a line, and says whether that changed anything.
    pub fn set(&mut self, number: LineNumber, text: String) -> bool {
        self.count_braces(number, brace_balance(&text) - self.text(number).map_or(0, brace_balance));
        match self.lines.entry(number) {
            Entry::Occupied(mut line) => line.get_mut().rewrite(text),
            Entry::Vacant(gap) => gap.insert(Line::new(text)).is_edited,
        }
    }

    pub fn remove(&mut self, number: LineNumber) {
        if let Some(line) = self.lines.remove(&number) {
            self.count_braces(number, -brace_balance(&line.text));
        }
    }

    fn count_braces(&mut self, number: LineNumber, change: isize) {
        if number < self.braces.0 {
            self.braces.1 += change;
        }
    }

    pub fn braces_open_before(&mut self, number: LineNumber) -> isize {
        let (known, open) = self.braces;
        let between: isize =
            self.range(known.min(number)..known.max(number)).map(|(_, text)| brace_balance(text)).sum();
        self.braces = (number, if number < known { open - between } else { open + between });
        self.braces.1
    }
}
