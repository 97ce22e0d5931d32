//! What has changed since a checkpoint, in a form that can be put back.
//!
//! The checkpoint shares every value with the workspace, and the slots that have been touched are
//! compared with it afterwards. Only a write into a large array calls here, to spare it a copy.

mod patches;
mod texts;

use std::cell::RefCell;
use std::collections::HashMap;
use std::mem;

use super::{Binding, Frame, Function, Machine, State};
use crate::array::Value;
use crate::runtime::Result;
use crate::syntax::Symbol;
use patches::Patches;
pub(super) use patches::{appending, overwriting};
use texts::{Text, Texts};

thread_local! {
    /// It is here, like the count of memory, so that an allocation that fails can have it let go.
    static CHECKPOINT: RefCell<Checkpoint> = RefCell::default();
}

#[derive(Default)]
struct Checkpoint {
    /// It rises whenever `slots` has changed without the machine's own being touched.
    serial: u64,
    slots: Vec<Kept>,
    texts: Texts,
    /// All but the slots. `None` if it could not be kept.
    rest: Option<State>,
}

/// What a slot held.
enum Kept {
    Whole(Binding),
    /// This array, before those writes.
    Patched(Box<(Value, Patches)>),
    /// An array that has been let go.
    Lost,
}

/// The way back to a checkpoint.
pub struct Reversal {
    slots: Vec<(Symbol, Old)>,
    texts: Vec<Text>,
    rest: State,
    /// It holds objects as they no longer are.
    has_objects: bool,
    /// About how much memory it alone holds.
    pub bytes: usize,
}

enum Old {
    Whole(Binding),
    /// An array, or else the one that the name has now, before those writes.
    Patched(Option<Value>, Patches),
}

pub enum Change {
    /// Nothing but what errors and `?` change.
    None,
    /// Nothing but stops and traces.
    Marks(Box<Reversal>),
    Reversible(Box<Reversal>),
    Irreversible,
}

impl Kept {
    #[inline]
    fn is(&self, binding: &Binding) -> bool {
        matches!(self, Kept::Whole(kept) if kept.is_same(binding))
    }

    fn bytes_held_alone(&self) -> usize {
        match self {
            Kept::Whole(Binding::Array(array)) => bytes_held_alone(array),
            Kept::Patched(patched) => bytes_held_alone(&patched.0),
            _ => 0,
        }
    }
}

fn bytes_held_alone(array: &Value) -> usize {
    match array.view() {
        _ if !array.is_unique() => 0,
        crate::array::View::Nested(items) if array.depth() > 1 => {
            array.own_bytes() + items.iter().map(bytes_held_alone).sum::<usize>()
        }
        _ => array.own_bytes(),
    }
}

fn may_be_large(binding: &Binding) -> bool {
    binding.array().is_some_and(|array| array.depth() > 1 || array.own_bytes() >= patches::LARGE)
}

impl Reversal {
    /// Whether dropping it could make room. `bytes` leaves out what it shares with other reversals.
    pub fn may_be_large(&self) -> bool {
        let is_large = |(_, old): &(Symbol, Old)| {
            if let Old::Whole(binding) = old { may_be_large(binding) } else { true }
        };
        self.bytes >= patches::LARGE
            || self.rest.innermost_call().is_some()
            || self.has_objects
            || self.slots.iter().any(is_large)
    }
}

fn are_same(one: &[(Symbol, Binding)], other: &[(Symbol, Binding)]) -> bool {
    one.len() == other.len()
        && one.iter().zip(other).all(|(one, other)| one.0 == other.0 && one.1.is_same(&other.1))
}

/// Whether the same functions are halted at the same places, with the same locals and settings.
fn rests_agree(one: &State, other: &State) -> bool {
    let calls_agree = |(one, other): (&Frame, &Frame)| {
        let (this, that) = (one.activation(), other.activation());
        one.serial == other.serial
            && this.map(|it| (it.at, it.pc)) == that.map(|it| (it.at, it.pc))
            && this
                .and_then(|it| it.locals())
                .zip(that.and_then(|it| it.locals()))
                .is_none_or(|(this, that)| are_same(&this.names, &that.names))
    };
    let [these, those] = [one, other].map(|state| state.frames.iter().filter(|frame| frame.is_call()));
    std::ptr::eq(one.settings.dialect, other.settings.dialect)
        && one.names.settings == other.names.settings
        && are_same(&one.names.shadows, &other.names.shadows)
        && these.clone().count() == those.clone().count()
        && these.zip(those).all(calls_agree)
}

/// The global meaning of each name that is hidden.
fn hidden_globals(state: &State) -> HashMap<Symbol, &Binding> {
    state.names.shadows.iter().rev().map(|(name, binding)| (*name, binding)).collect()
}

impl Checkpoint {
    fn changed_slots(&self, state: &State) -> Vec<Symbol> {
        let is_changed = |name: &Symbol| match self.slots.get(name.index()) {
            Some(kept) => !kept.is(state.names.get(*name)),
            None => state.names.get(*name).is_defined(),
        };
        let among_all = || -> Vec<Symbol> {
            (0..self.slots.len().max(state.names.slots.bindings().len()))
                .map(Symbol::at)
                .filter(is_changed)
                .collect()
        };
        let Some(touched) = state.names.slots.touched_since(self.serial) else { return among_all() };
        let mut changed: Vec<Symbol> = touched.iter().copied().filter(is_changed).collect();
        changed.sort_unstable_by_key(|name| name.index());
        debug_assert!(self.slots.len() > 2000 || changed == among_all());
        changed
    }
}

impl Machine {
    /// The global names whose meanings have changed since the checkpoint, or may have.
    pub fn changed_globals(&self) -> Vec<Symbol> {
        CHECKPOINT.with_borrow(|checkpoint| {
            let (old, new) = (checkpoint.rest.as_ref().map(hidden_globals), hidden_globals(&self.state));
            let mut names = checkpoint.changed_slots(&self.state);
            names.extend(new.keys().chain(old.iter().flat_map(HashMap::keys)));
            names.retain(|name| {
                let now = new.get(name).copied().unwrap_or(self.state.names.get(*name));
                match (old.as_ref().map(|old| old.get(name)), checkpoint.slots.get(name.index())) {
                    (None, _) => true,
                    (Some(Some(hidden)), _) => !hidden.is_same(now),
                    (_, kept) => kept.map_or(now.is_defined(), |kept| !kept.is(now)),
                }
            });
            let stale = checkpoint.texts.stale();
            names.extend(stale.iter().filter_map(|text| text.definition.owner().or(text.definition.name())));
            if stale.iter().any(|text| text.is_edited()) {
                // An edit reaches every function that is made from the edited one.
                let is_made = |name: Symbol, function: &Function| {
                    function.definition().is_none_or(|it| it.name() != Some(name))
                };
                let made = self
                    .state
                    .names
                    .defined()
                    .filter(|(name, it)| it.function().is_some_and(|it| is_made(*name, it)));
                names.extend(made.map(|(name, _)| name));
            }
            names.retain(|name| name.is_ordinary());
            names.sort_unstable_by_key(|name| name.index());
            names.dedup();
            names
        })
    }

    /// Makes the present state the checkpoint, and gives what has changed since the last one. A stack
    /// of more than `most_frames` is not kept.
    pub fn checkpoint(&mut self, most_frames: usize) -> Change {
        let mut checkpoint = CHECKPOINT.take();
        let changed = checkpoint.changed_slots(&self.state);
        let needed = changed.last().map_or(0, |name| name.index() + 1).max(checkpoint.slots.len());
        checkpoint.slots.resize_with(needed, || Kept::Whole(Binding::Undefined));
        let (mut slots, mut bytes, mut losses) = (Some(Vec::new()), 0, 0);
        for &name in &changed {
            let new = self.state.names.get(name);
            let kept = mem::replace(&mut checkpoint.slots[name.index()], Kept::Whole(new.clone()));
            bytes += kept.bytes_held_alone();
            losses += usize::from(matches!(kept, Kept::Whole(Binding::Function(_) | Binding::Class(_))));
            let old = match kept {
                Kept::Whole(binding) => Some(Old::Whole(binding)),
                Kept::Patched(patched) => {
                    let (array, patches) = *patched;
                    bytes += patches.bytes();
                    // Holding the array that the name still has would make the next write copy it.
                    Some(Old::Patched(
                        Some(array).filter(|array| new.array().is_none_or(|new| !new.is_same(array))),
                        patches,
                    ))
                }
                Kept::Lost => None,
            };
            slots = slots.zip(old).map(|(mut slots, old)| {
                slots.push((name, old));
                slots
            });
        }
        let (texts, names) = (checkpoint.texts.refresh(), &mut self.state.names);
        checkpoint.texts.adopt(names, changed.iter().map(|&name| names.get(name)), losses);
        checkpoint.serial += 1;
        names.slots.start_from(checkpoint.serial);
        let rest = (self.state.frames.len() <= most_frames).then(|| self.state.without_slots());
        let old_rest = mem::replace(&mut checkpoint.rest, rest);
        CHECKPOINT.set(checkpoint);
        let Some((slots, rest)) = slots.zip(old_rest) else { return Change::Irreversible };
        let objects = self.state.heap.bytes_changed_since(&rest.heap);
        let (has_objects, bytes) = (objects.is_some(), bytes + objects.unwrap_or(0));
        let is_slight = !has_objects
            && slots.is_empty()
            && !texts.iter().any(Text::is_edited)
            && rests_agree(&rest, &self.state);
        if is_slight && texts.is_empty() {
            return Change::None;
        }
        let reversal = Box::new(Reversal { slots, texts, rest, has_objects, bytes });
        if is_slight { Change::Marks(reversal) } else { Change::Reversible(reversal) }
    }

    /// Goes back over the latest change that has not been reversed yet. If it fails, nothing has changed.
    pub fn reverse(&mut self, reversal: &Reversal) -> Result<()> {
        let mut state = reversal.rest.clone();
        state.names.slots = self.state.names.slots.clone();
        for (name, old) in &reversal.slots {
            let binding = match (old, self.state.names.get(*name)) {
                (Old::Whole(binding), _) => binding.clone(),
                (Old::Patched(Some(array), patches), _)
                | (Old::Patched(None, patches), Binding::Array(array)) => {
                    Binding::Array(patches.undo(array)?)
                }
                (_, other) => other.clone(),
            };
            state.names.slot(*name).binding = binding;
        }
        reversal.texts.iter().for_each(Text::put_back);
        self.restore(state);
        Ok(())
    }
}

impl State {
    fn without_slots(&mut self) -> State {
        let slots = mem::take(&mut self.names.slots);
        let rest = self.clone();
        self.names.slots = slots;
        rest
    }
}

/// Memory that only the checkpoint holds.
pub fn bytes_in_checkpoint() -> usize {
    CHECKPOINT.with(|checkpoint| {
        checkpoint.try_borrow().map_or(0, |it| it.slots.iter().map(Kept::bytes_held_alone).sum())
    })
}

/// Lets go of what may be large in the checkpoint, so that the change since may not be reversible.
pub fn release_checkpoint() {
    CHECKPOINT.with(|checkpoint| {
        let Ok(mut checkpoint) = checkpoint.try_borrow_mut() else { return };
        checkpoint.serial += 1;
        checkpoint.rest.take_if(|rest| rest.innermost_call().is_some() || rest.heap.has_objects());
        for kept in &mut checkpoint.slots {
            if matches!(kept, Kept::Patched(_))
                || matches!(kept, Kept::Whole(binding) if may_be_large(binding))
            {
                *kept = Kept::Lost;
            }
        }
    });
}
