//! Finding and replacing text within one line.

use super::scan::is_name_character;

#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    pub text: String,
    /// It matches only where no character of a name touches it.
    pub is_whole_name: bool,
    /// Which occurrence in a line counts, from 1; 0 is all of them.
    pub occurrence: usize,
}

impl Pattern {
    /// The offset of each occurrence. They never overlap.
    fn occurrences<'a>(&'a self, line: &'a str) -> impl Iterator<Item = usize> + 'a {
        line.match_indices(&self.text).map(|(start, _)| start).filter(move |&start| {
            let (before, after) = (&line[..start], &line[start + self.text.len()..]);
            !self.is_whole_name
                || !before.ends_with(is_name_character) && !after.starts_with(is_name_character)
        })
    }

    /// The offsets of the occurrences that count.
    pub fn chosen<'a>(&'a self, line: &'a str) -> impl Iterator<Item = usize> + 'a {
        let count = if self.occurrence == 0 { usize::MAX } else { 1 };
        self.occurrences(line).skip(self.occurrence.saturating_sub(1)).take(count)
    }

    pub fn is_in(&self, line: &str) -> bool {
        self.chosen(line).next().is_some()
    }

    pub fn replace(&self, line: &str, replacement: &str) -> String {
        let (mut replaced, mut done) = (String::new(), 0);
        for start in self.chosen(line) {
            replaced.extend([&line[done..start], replacement]);
            done = start + self.text.len();
        }
        replaced + &line[done..]
    }
}
