//! The interface's actions, and the keys that reach them. The palette, the hints, the leader's menu
//! and `docs/keys.md` all read the one table.

mod table;
#[cfg(test)]
mod tests;

use super::app::App;
use super::layout::Pane;
use crate::config::{Key, Keymap};
pub use table::GROUPS;

/// A keymap rebinds the leader under this name, as if it were an action.
pub const LEADER: &str = "leader";
const LEADER_KEY: &str = "Ctrl-X";

pub struct Action {
    /// What a keymap and the palette call it.
    pub name: &'static str,
    pub help: &'static str,
    /// Its default keys, separated by blanks.
    keys: &'static str,
    /// The plain keys that reach it after the leader, from any pane.
    sequence: &'static str,
    pub scope: Scope,
    pub run: fn(&mut App),
}

impl Action {
    fn has_keys_in(&self, focus: Pane) -> bool {
        !matches!(self.scope, Scope::Only(pane) if pane != focus)
    }
}

/// Where an action's keys work, and what it does to open pop-ups.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// In pop-ups too, which stay open.
    Anywhere,
    /// It leaves the grid open and closes other pop-ups.
    Stepping,
    /// It closes pop-ups.
    Panes,
    Only(Pane),
}

pub struct Group {
    pub title: &'static str,
    /// The key that starts the sequences of its less common actions.
    pub key: Option<char>,
    pub actions: &'static [Action],
}

pub fn all() -> impl Iterator<Item = &'static Action> {
    GROUPS.iter().flat_map(|group| group.actions)
}

/// What a keymap may rebind.
pub fn names() -> Vec<&'static str> {
    all().map(|action| action.name).chain([LEADER]).collect()
}

fn parse(keys: &str) -> Vec<Key> {
    keys.split_whitespace().map(|key| key.parse().expect("a test reads every default key")).collect()
}

/// What the keys after the leader amount to so far.
pub enum Sequence {
    Complete(&'static Action),
    Begun,
    Unknown,
}

struct Binding {
    action: &'static Action,
    keys: Vec<Key>,
    sequence: Vec<Key>,
}

/// The table's keys with a keymap's changes.
pub struct Bindings {
    leaders: Vec<Key>,
    bindings: Vec<Binding>,
}

impl Bindings {
    /// A key or sequence that the keymap gives to one action is taken from any that had it by default.
    pub fn new(keymap: &Keymap) -> Bindings {
        let taken: Vec<Key> =
            names().into_iter().filter_map(|name| keymap.keys_for(name)).flatten().copied().collect();
        let taken_sequences: Vec<&[Key]> =
            all().filter_map(|action| keymap.leader_sequence_for(action.name)).collect();
        let keys = |name, defaults| match keymap.keys_for(name) {
            Some(keys) => keys.to_vec(),
            None => parse(defaults).into_iter().filter(|key| !taken.contains(key)).collect(),
        };
        let bind = |action: &'static Action| {
            let default =
                Some(parse(action.sequence)).filter(|own| !taken_sequences.contains(&own.as_slice()));
            let sequence = keymap.leader_sequence_for(action.name).map(<[Key]>::to_vec).or(default);
            Binding { action, keys: keys(action.name, action.keys), sequence: sequence.unwrap_or_default() }
        };
        Bindings { leaders: keys(LEADER, LEADER_KEY), bindings: all().map(bind).collect() }
    }

    pub fn is_leader(&self, key: Key) -> bool {
        self.leaders.contains(&key)
    }

    pub fn action(&self, key: Key, focus: Pane) -> Option<&'static Action> {
        self.bindings
            .iter()
            .filter(|binding| binding.keys.contains(&key))
            .map(|binding| binding.action)
            .find(|action| action.has_keys_in(focus))
    }

    pub fn after_leader(&self, keys: &[Key]) -> Sequence {
        match self.bindings.iter().find(|binding| binding.sequence == keys) {
            Some(binding) => Sequence::Complete(binding.action),
            None if self.continuations(keys).is_empty() => Sequence::Unknown,
            None => Sequence::Begun,
        }
    }

    /// Each key that can follow these, with the action or the group that it leads to.
    pub fn continuations(&self, keys: &[Key]) -> Vec<(Key, String)> {
        let mut found: Vec<(Key, String)> = Vec::new();
        for binding in &self.bindings {
            match binding.sequence.strip_prefix(keys) {
                Some(&[last]) => found.push((last, binding.action.name.into())),
                Some(&[next, ..]) if found.iter().all(|&(key, _)| key != next) => {
                    let group = GROUPS.iter().find(|group| group.key.map(Key::from) == Some(next));
                    found.push((next, format!("{}…", group.map_or("More", |group| group.title))));
                }
                _ => {}
            }
        }
        found
    }

    /// The leader and these keys, as help writes them.
    pub fn describe(&self, keys: &[Key]) -> String {
        self.leaders.iter().take(1).chain(keys).map(Key::to_string).collect::<Vec<_>>().join(" ")
    }

    fn binding(&self, name: &str) -> &Binding {
        self.bindings
            .iter()
            .find(|binding| binding.action.name == name)
            .expect("hints name actions of the table")
    }

    pub fn keys(&self, action: &Action) -> Vec<String> {
        self.binding(action.name).keys.iter().map(Key::to_string).collect()
    }

    pub fn sequence(&self, action: &Action) -> String {
        let sequence = &self.binding(action.name).sequence;
        if sequence.is_empty() { String::new() } else { self.describe(sequence) }
    }

    /// An action's first key if that works in this pane, or else its leader sequence.
    pub fn hint(&self, name: &str, focus: Pane) -> String {
        if name == LEADER {
            return self.describe(&[]);
        }
        let binding = self.binding(name);
        let key = binding.keys.first().filter(|_| binding.action.has_keys_in(focus));
        key.map_or_else(|| self.sequence(binding.action), Key::to_string)
    }
}
