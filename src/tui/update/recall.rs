//! Bringing earlier entries back to the input.

use std::collections::HashSet;

use crate::config::History;
use crate::tui::app::App;
use crate::tui::popups::Popup;
use crate::tui::popups::picker::{Item, Listing, Pick, Picker};
use crate::tui::text::buffer::Buffer;

pub struct Recall {
    history: History,
    /// The entry that is showing, and what had been typed before the first step back.
    walk: Option<(usize, String)>,
}

impl Recall {
    pub fn new(history: History) -> Recall {
        Recall { history, walk: None }
    }

    pub fn add(&mut self, entry: &str) {
        self.history.add(entry);
        self.walk = None;
    }

    pub fn last(&self) -> Option<&str> {
        self.history.entries().last().map(String::as_str)
    }

    /// Shows the next older or newer entry that starts with what was typed. After the newest comes
    /// what was typed.
    pub fn step(&mut self, input: &mut Buffer, direction: isize) {
        let (entries, shown) = (self.history.entries(), input.text());
        let walk = self.walk.take().filter(|&(index, _)| entries[index] == shown);
        let (from, typed) = walk.unwrap_or_else(|| (entries.len(), shown.clone()));
        let fits = |&index: &usize| entries[index].starts_with(typed.trim_start()) && entries[index] != shown;
        let found = match direction < 0 {
            true => (0..from).rfind(fits).or(Some(from).filter(|&from| from < entries.len())),
            false => (from + 1..entries.len()).find(fits),
        };
        input.set_text(found.map_or(&typed, |index| &entries[index]));
        self.walk = found.map(|index| (index, typed));
    }
}

impl App {
    pub fn search_history(&mut self) {
        let mut seen = HashSet::new();
        let entries = self.recall.history.entries().iter().rev().filter(|entry| seen.insert(entry.as_str()));
        let item = |entry: &String| Item {
            words: String::new(),
            label: entry.replace('\n', " ⋄ "),
            detail: String::new(),
            aside: String::new(),
            pick: Pick::Recall(entry.clone()),
        };
        self.popups.push(Popup::Picker(Picker::new(
            Listing::History,
            "History",
            entries.map(item).collect(),
        )));
    }
}
