//! Taking back entered lines and fixes.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use super::FrontEnd;
use super::interpreter::Interpreter;
use super::linking::Linked;
use crate::machine::changes::{self, Change, Reversal};
use crate::runtime::memory::{self, Reserve};
use crate::workspace::id::Id;

const MAX_STEPS: usize = 200;

/// How much is kept to go back with.
#[derive(Clone, Copy)]
pub struct Budget {
    /// The latest step is kept whatever its size, for as long as there is room.
    bytes: usize,
    /// While the stack is deeper, lines run together into one step.
    pub frames: usize,
}

impl Budget {
    /// `None` where nothing can be undone.
    pub fn of(front_end: FrontEnd) -> Option<Budget> {
        match front_end {
            FrontEnd::Screen | FrontEnd::Line => Some(Budget { bytes: 512 << 20, frames: 20_000 }),
            FrontEnd::Pipe => Some(Budget { bytes: 32 << 20, frames: 500 }),
            FrontEnd::Script => None,
        }
    }
}

/// What goes with a workspace when another takes its place.
pub struct Belongings {
    pub identity: Option<Id>,
    pub link: Option<Linked>,
}

struct Step {
    label: String,
    reversal: Box<Reversal>,
    belongings: Option<Belongings>,
}

#[derive(Default)]
struct Steps {
    done: VecDeque<Step>,
    undone: VecDeque<Step>,
    /// They have been dropped for want of memory, and the user has yet to be told.
    are_dropped: bool,
}

#[derive(Clone, Default)]
pub struct Undo(Rc<RefCell<Steps>>);

impl Steps {
    fn bytes(&self) -> usize {
        self.done.iter().chain(&self.undone).map(|step| step.reversal.bytes).sum()
    }
}

impl Reserve for Undo {
    fn bytes(&self) -> usize {
        self.0.try_borrow().map_or(0, |steps| steps.bytes()) + changes::bytes_in_checkpoint()
    }

    fn release(&self, is_enough: &dyn Fn() -> bool) {
        if let Ok(mut steps) = self.0.try_borrow_mut() {
            while !is_enough()
                && steps.done.iter().chain(&steps.undone).any(|step| step.reversal.may_be_large())
                && steps.undone.pop_front().or_else(|| steps.done.pop_front()).is_some()
            {
                steps.are_dropped = true;
            }
        }
        if !is_enough() {
            changes::release_checkpoint();
        }
    }
}

impl Undo {
    /// Says whether steps have been dropped for want of memory since it was last asked.
    pub fn add(&self, change: Change, label: String, belongings: Option<Belongings>, budget: Budget) -> bool {
        let mut steps = self.0.borrow_mut();
        match change {
            // A stop that is set with a key is no entered line.
            Change::Marks(_) if label.is_empty() => {}
            Change::None => {}
            Change::Irreversible => *steps = Steps { are_dropped: true, ..Steps::default() },
            Change::Marks(reversal) | Change::Reversible(reversal) => {
                steps.undone.clear();
                steps.done.push_back(Step { label, reversal, belongings });
                let most = budget.bytes.min(memory::limit() / 4);
                while steps.done.len() > MAX_STEPS || steps.done.len() > 1 && steps.bytes() > most {
                    steps.done.pop_front();
                }
            }
        }
        std::mem::take(&mut steps.are_dropped)
    }

    fn side(&self, is_redo: bool) -> std::cell::RefMut<'_, VecDeque<Step>> {
        std::cell::RefMut::map(
            self.0.borrow_mut(),
            |steps| if is_redo { &mut steps.undone } else { &mut steps.done },
        )
    }
}

impl Interpreter {
    /// `)UNDO` and `)REDO`
    pub fn undo(&mut self, count: usize, is_redo: bool) {
        let verb = if is_redo { "REDO" } else { "UNDO" };
        let Some(budget) = self.keeper.budget.filter(|_| !self.is_running && self.scripts.is_empty()) else {
            return self
                .refuse(&format!("){verb} works on entered lines, and not in a script or in running code"));
        };
        self.close_step(budget);
        let undo = self.keeper.undo.clone();
        for _ in 0..count {
            let Some(step) = undo.side(is_redo).pop_back() else {
                return self.machine().console.message(&format!("NOTHING TO {verb}"));
            };
            // The steps that are left must stay, to be what this one goes back to.
            let reserve = memory::set_reserve(None);
            let reversed = self.machine().reverse(&step.reversal);
            memory::set_reserve(reserve);
            if let Err(error) = reversed {
                undo.side(is_redo).push_back(step);
                return self.complain(error);
            }
            let Step { label, belongings, .. } = step;
            let belongings = belongings.map(|other| self.exchange_belongings(other));
            let identity = self.desk.shelf.identity.clone();
            self.desk.identify(identity);
            self.machine().console.message(&format!("{verb}NE: {label}"));
            let names = self.machine().changed_globals();
            self.keeper.unjournalled.extend(&names);
            if belongings.is_none() {
                self.write_linked(&names);
            }
            match self.machine().checkpoint(budget.frames) {
                Change::Marks(reversal) | Change::Reversible(reversal) => {
                    undo.side(!is_redo).push_back(Step { label, reversal, belongings })
                }
                Change::None => {}
                Change::Irreversible => undo.side(!is_redo).clear(),
            }
            (self.desk.is_unsaved, self.selected, self.moves) = (true, 0, self.moves + 1);
            self.history.clear();
        }
        if !is_redo {
            self.machine()
                .console
                .note("  what the line did outside the workspace is not undone; )REDO goes forward again");
        }
    }

    fn exchange_belongings(&mut self, Belongings { identity, link }: Belongings) -> Belongings {
        let identity = std::mem::replace(&mut self.desk.shelf.identity, identity);
        // No file has the workspace as it is now.
        (self.desk.shelf.base, self.desk.shelf.saves) = (None, self.desk.shelf.saves + 1);
        self.keeper.identity.clone_from(&self.desk.shelf.identity);
        Belongings { identity, link: std::mem::replace(&mut self.keeper.link, link) }
    }
}
