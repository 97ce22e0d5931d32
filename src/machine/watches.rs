//! Variables whose changes are logged, caught, or stop the program.

use std::rc::Rc;

use super::{Binding, Definition, Machine, Names, Role};
use crate::array::Value;
use crate::format;
use crate::runtime::Result;
use crate::syntax::{Class, Symbol};

/// How much of a value a watch shows.
const WATCH_WIDTH: usize = 60;

#[derive(Clone, Debug)]
pub struct Watch {
    pub condition: Option<String>,
    pub action: WatchAction,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WatchAction {
    Suspend,
    Log,
    /// Runs a niladic function, or the text in a variable, after every assignment.
    Catch(Symbol),
}

impl Machine {
    pub fn set_watch(&mut self, name: Symbol, watch: Option<Watch>) {
        self.invalidate();
        self.state.names.slot(name).is_special = watch.is_some() || Names::is_born_special(name);
        match watch {
            Some(watch) => self.debugger.watches.insert(name, watch),
            None => self.debugger.watches.remove(&name),
        };
    }

    /// Marks the watched names in a state that has just been put in place.
    pub(super) fn note_watched_names(&mut self) {
        self.debugger.changes.clear();
        for &name in self.debugger.watches.keys() {
            self.state.names.slot(name).is_special = true;
        }
    }

    pub(super) fn note_change(&mut self, name: Symbol, old: Option<Value>, new: &Value) {
        let Some(watch) = self.debugger.watches.get(&name) else { return };
        if self.is_private() || old.as_ref() == Some(new) && !matches!(watch.action, WatchAction::Catch(_)) {
            return;
        }
        let show = |value: &Value| format::preview(self.settings(), value, WATCH_WIDTH);
        let old = old.as_ref().map_or_else(|| "had no value".into(), |old| format!("was {}", show(old)));
        let call = self.running().filter(|activation| activation.is_call()).last();
        let line =
            call.map_or_else(String::new, |call| format!("\n{}  {}", call.place(), self.shown(call).text));
        self.debugger.changes.push((name, format!("{name} {old}, and is now {}{line}", show(new))));
    }

    /// Lets the watch on the earliest change act, now that its assignment is over.
    pub(super) fn react_to_change(&mut self) -> Result<()> {
        let (name, message) = self.debugger.changes.remove(0);
        let Some(Watch { condition, action }) = self.debugger.watches.get(&name).cloned() else {
            return Ok(());
        };
        let suspends = action == WatchAction::Suspend;
        match (action, condition) {
            (WatchAction::Catch(action), _) => {
                let text = match self.lookup(action) {
                    Binding::Array(text) if text.rank() <= 1 => text.as_text(),
                    Binding::Function(function) if function.class() == Class::Array => {
                        let gives_nothing = |it: &&Rc<Definition>| {
                            it.program().header.as_ref().is_some_and(|header| header.result.is_none())
                        };
                        function.definition().filter(gives_nothing).map(|_| action.to_string())
                    }
                    _ => None,
                };
                text.map_or(Ok(()), |text| self.push_text(&text, Role::Aside))
            }
            (_, Some(condition)) => {
                self.push_text(&condition, Role::Condition { message: message.into(), suspends })
            }
            (_, None) => {
                self.announce(&message, suspends);
                Ok(())
            }
        }
    }
}
