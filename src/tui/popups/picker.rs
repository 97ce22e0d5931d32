//! A list to choose from, narrowed by typing: the palette, glyphs, history and found places.

use std::cmp::Reverse;

use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};

use crate::session::{Location, has_word};
use crate::tui::actions::Action;
use crate::tui::panes::list::Choice;
use crate::tui::text::buffer::Buffer;

/// What choosing an item does.
#[derive(Clone)]
pub enum Pick {
    Perform(&'static Action),
    /// Types this at the cursor.
    Insert(String),
    /// Makes this the session's input.
    Recall(String),
    Edit(String),
    Visit(Location),
    Help(String),
}

pub struct Item {
    pub label: String,
    pub detail: String,
    /// Shown at the right: a key, or a role.
    pub aside: String,
    /// It is also found by any word of this, which is not shown.
    pub words: String,
    pub pick: Pick,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Listing {
    Palette,
    Help,
    Glyphs,
    History,
    Places,
}

pub struct Picker {
    pub listing: Listing,
    pub title: String,
    pub query: Buffer,
    pub choice: Choice,
    items: Vec<Item>,
    /// The items that match `matched_query`, best first.
    matches: Vec<usize>,
    matched_query: Option<String>,
}

impl Picker {
    pub fn new(listing: Listing, title: impl Into<String>, items: Vec<Item>) -> Picker {
        Picker {
            listing,
            title: title.into(),
            query: Buffer::default(),
            choice: Choice::default(),
            items,
            matches: Vec::new(),
            matched_query: None,
        }
    }

    pub fn set_items(&mut self, items: Vec<Item>) {
        self.items = items;
        self.matches = rank(&self.items, &self.query.text());
    }

    pub fn count(&self) -> usize {
        self.matches.len()
    }

    pub fn item(&self, index: usize) -> Option<&Item> {
        self.matches.get(index).map(|&item| &self.items[item])
    }

    pub fn settle(&mut self, height: usize) {
        let query = self.query.text();
        if self.matched_query.as_ref() != Some(&query) {
            self.matches = rank(&self.items, &query);
            self.matched_query = Some(query);
            self.choice = Choice::default();
        }
        self.choice.settle(self.count(), height);
    }
}

/// An item that has the query as its label, or as a whole word, comes before any looser match.
fn rank(items: &[Item], query: &str) -> Vec<usize> {
    if query.trim().is_empty() {
        return (0..items.len()).collect();
    }
    let pattern = Pattern::new(query, CaseMatching::Ignore, Normalization::Never, AtomKind::Fuzzy);
    let mut matcher = Matcher::new(Config::DEFAULT);
    let mut scratch = Vec::new();
    let mut score = |item: &Item| {
        let text = format!("{} {}", item.label, item.detail);
        let mentions = [&item.detail, &item.words].map(|text| has_word(text, query));
        let overall =
            pattern.score(Utf32Str::new(&text, &mut scratch), &mut matcher).or(mentions[1].then_some(0))?;
        let is_label = item.label.trim_start_matches([')', '⎕', ':']).eq_ignore_ascii_case(query);
        let is_phrase = item.detail.split(", ").any(|phrase| phrase.eq_ignore_ascii_case(query));
        let is_in_label = item.label.to_lowercase().contains(&query.to_lowercase());
        Some((is_label || is_phrase, is_in_label, mentions, overall))
    };
    let mut scored: Vec<_> =
        items.iter().enumerate().filter_map(|(index, item)| Some((Reverse(score(item)?), index))).collect();
    scored.sort_unstable();
    scored.into_iter().map(|(_, index)| index).collect()
}
