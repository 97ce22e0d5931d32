//! Forms and their controls.
//!
//! All their state is here, down to the cursor, and a front end only draws a [`View`] and sends
//! each [`Gesture`]. So keys that are typed during a callback wait their turn, and none is lost.

mod dialogue;
mod gesture;
mod layout;
mod object;
mod paint;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, VecDeque};
use std::time::Instant;

pub use gesture::{Gesture, number_in};
pub use object::{Class, Happening, Object, Style};
pub use paint::{Look, Run, View};

use crate::array::Value;
use crate::runtime::{Error, Result};

const MOST_OBJECTS: usize = 5000;
const MOST_EVENTS: usize = 10_000;

/// An object's number, which no other has had.
pub type Id = u64;

/// An event that has a callback.
#[derive(Clone)]
pub struct Occurrence {
    pub id: Id,
    pub happening: Happening,
    pub callback: String,
    pub argument: Value,
    /// Milliseconds since 1970.
    pub time: i64,
    /// The row and column that were chosen then, from 1.
    pub chosen: [usize; 2],
}

#[derive(Clone, Default)]
pub struct Desktop {
    objects: BTreeMap<Id, Object>,
    last: Id,
    /// The forms, with the front one last.
    order: Vec<Id>,
    queue: VecDeque<Occurrence>,
    /// The event whose callback started last.
    pub current: Option<Occurrence>,
    /// Why the last gesture did nothing.
    complaint: String,
}

impl Desktop {
    pub fn get(&self, id: Id) -> Result<&Object> {
        self.objects.get(&id).ok_or_else(deleted)
    }

    pub fn get_mut(&mut self, id: Id) -> Result<&mut Object> {
        self.objects.get_mut(&id).ok_or_else(deleted)
    }

    pub fn all(&self) -> impl Iterator<Item = &Object> {
        self.objects.values()
    }

    /// In the order of their making. Without a parent, those at the top.
    pub fn children(&self, parent: Option<Id>) -> impl Iterator<Item = &Object> {
        self.all().filter(move |object| object.parent == parent)
    }

    pub fn child(&self, parent: Option<Id>, name: &str) -> Option<Id> {
        self.children(parent).find(|object| object.name == name).map(|object| object.id)
    }

    /// By a name such as `Loan.Amount`.
    pub fn find(&self, path: &str) -> Option<Id> {
        path.split('.').try_fold(None, |parent, name| self.child(parent, name).map(Some))?
    }

    pub fn path(&self, id: Id) -> String {
        let Ok(object) = self.get(id) else { return String::new() };
        object.parent.map_or(String::new(), |parent| self.path(parent) + ".") + &object.name
    }

    /// An object without a name is given one that no program could have chosen.
    pub fn create(&mut self, parent: Option<Id>, name: Option<&str>, class: Class) -> Result<Id> {
        match (parent.map(|parent| self.get(parent)).transpose()?.map(|it| it.class), class) {
            _ if self.objects.len() >= MOST_OBJECTS => {
                return Err(Error::domain(format!("there can be at most {MOST_OBJECTS} forms and controls")));
            }
            (None, Class::Form | Class::Timer) => {}
            (Some(_), Class::Form) => return Err(Error::domain("a form cannot be inside another object")),
            (Some(Class::Form), _) => {}
            _ => return Err(Error::domain(format!("a {} must be made on a form", class.name()))),
        }
        self.last += 1;
        let name = name.map_or_else(|| format!("⎕{}", self.last), String::from);
        self.objects.insert(self.last, Object::new(self.last, parent, name, class));
        self.order.extend((class == Class::Form).then_some(self.last));
        Ok(self.last)
    }

    pub fn delete(&mut self, id: Id) {
        let doomed: Vec<Id> = self.children(Some(id)).map(|child| child.id).chain([id]).collect();
        self.queue.retain(|event| !doomed.contains(&event.id) || event.happening == Happening::Close);
        for id in doomed {
            self.post(id, Happening::Destroy);
            self.objects.remove(&id);
        }
        self.order.retain(|&form| form != id);
    }

    pub fn raise(&mut self, form: Id) {
        self.order.sort_by_key(|&other| other == form);
    }

    pub fn is_showing(&self, form: Id) -> bool {
        self.get(form).is_ok_and(|form| form.class == Class::Form && form.is_present())
    }

    /// The form that is seen, and takes the keys.
    pub fn front(&self) -> Option<Id> {
        self.order.iter().copied().rfind(|&form| self.is_showing(form))
    }

    pub fn set_open(&mut self, id: Id, is_open: bool) {
        let Ok(object) = self.get_mut(id) else { return };
        if std::mem::replace(&mut object.is_open, is_open) != is_open {
            object.since = Instant::now();
            self.post(id, if is_open { Happening::Open } else { Happening::Close });
        }
    }

    /// Turns a check box or a radio button on or off.
    pub fn set_on(&mut self, id: Id, is_on: bool) {
        let Ok(&Object { class, parent, group, .. }) = self.get(id) else { return };
        for other in self.objects.values_mut() {
            if other.id == id {
                other.is_on = is_on;
            } else if is_on
                && (other.class, other.parent, other.group) == (Class::Radio, parent, group)
                && class == Class::Radio
            {
                other.is_on = false;
            }
        }
    }

    fn post(&mut self, id: Id, happening: Happening) {
        self.post_with(id, happening, Value::zilde());
    }

    /// Queues the event if it has a callback. Gives false if the queue is full.
    pub fn post_with(&mut self, id: Id, happening: Happening, argument: Value) -> bool {
        let has_room = self.queue.len() < MOST_EVENTS;
        let event = self.occurrence(id, happening, argument).filter(|_| has_room);
        self.queue.extend(event);
        has_room
    }

    pub fn occurrence(&self, id: Id, happening: Happening, argument: Value) -> Option<Occurrence> {
        let object = self.get(id).ok()?;
        let (callback, time) =
            (object.callbacks.get(&happening)?.clone(), jiff::Timestamp::now().as_millisecond());
        let chosen = object.chosen.map_or([0; 2], |chosen| chosen.map(|index| index + 1));
        Some(Occurrence { id, happening, callback, argument, time, chosen })
    }

    pub fn take_event(&mut self) -> Option<Occurrence> {
        self.queue.pop_front()
    }

    pub fn discard_events(&mut self) {
        self.queue.clear();
    }

    /// The timer that is due first, and when.
    pub fn next_tick(&self) -> Option<(Instant, Id)> {
        let is_running = |timer: &&Object| {
            timer.callbacks.contains_key(&Happening::Timer)
                && timer.is_open
                && timer.is_enabled
                && !timer.interval.is_zero()
                && timer.parent.is_none_or(|form| self.get(form).is_ok_and(|form| form.is_open))
        };
        self.all().filter(is_running).map(|timer| (timer.since + timer.interval, timer.id)).min()
    }

    /// Ticks that were missed are not made up for.
    pub fn tick(&mut self, timer: Id, now: Instant) {
        self.get_mut(timer).into_iter().for_each(|timer| timer.since = now);
        self.post(timer, Happening::Timer);
    }

    /// Every array that it keeps.
    pub fn held(&self) -> impl Iterator<Item = &Value> {
        let arguments = self.queue.iter().chain(&self.current).map(|event| &event.argument);
        self.all().flat_map(|object| [&object.data, &object.items]).chain(arguments)
    }
}

fn deleted() -> Error {
    Error::domain("this object has been deleted")
}
