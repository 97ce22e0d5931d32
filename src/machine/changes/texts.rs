//! What each definition held at the checkpoint, since an edit changes one in place.

use std::collections::HashMap;
use std::rc::Rc;

use crate::machine::definition::REVISED;
use crate::machine::{Binding, Definition, Marks, Names, Program, Properties};

pub struct Text {
    pub definition: Rc<Definition>,
    program: Rc<Program>,
    properties: Properties,
    fixed_at: i64,
    marks: Marks,
}

impl Text {
    fn of(definition: &Rc<Definition>) -> Text {
        definition.is_watched.set(true);
        Text {
            definition: definition.clone(),
            program: definition.program(),
            properties: definition.properties(),
            fixed_at: definition.fixed_at.get(),
            marks: definition.marks().clone(),
        }
    }

    pub fn is_edited(&self) -> bool {
        !Rc::ptr_eq(&self.program, &self.definition.program())
    }

    fn is_stale(&self) -> bool {
        self.is_edited() || self.marks != *self.definition.marks()
    }

    pub fn put_back(&self) {
        self.definition.replace(self.program.clone(), self.properties);
        self.definition.fixed_at.set(self.fixed_at);
        self.definition.set_marks(self.marks.clone());
    }
}

#[derive(Default)]
pub struct Texts {
    by_address: HashMap<*const Definition, Text>,
    /// How many names have lost a function since those that no name has were last dropped.
    losses: usize,
}

impl Texts {
    pub fn stale(&self) -> Vec<&Text> {
        let is_stale = |text: &&Text| text.is_stale();
        REVISED.with_borrow(|revised| {
            revised.iter().filter_map(|it| self.by_address.get(it)).filter(is_stale).collect()
        })
    }

    /// Brings them up to date, and gives those that were stale.
    pub fn refresh(&mut self) -> Vec<Text> {
        let refresh = |address| {
            let text = self.by_address.get_mut(&address)?;
            Some(std::mem::replace(text, Text::of(&text.definition.clone())))
        };
        REVISED.take().into_iter().filter_map(refresh).filter(Text::is_stale).collect()
    }

    /// Takes in the functions of these bindings and of hidden ones. `losses` names no longer have theirs.
    pub fn adopt<'a>(&mut self, names: &'a Names, new: impl Iterator<Item = &'a Binding>, losses: usize) {
        self.losses += losses;
        if 2 * self.losses > self.by_address.len() {
            (self.by_address, self.losses) = Default::default();
            self.add(names.slots.bindings());
        }
        self.add(new.chain(names.shadows.iter().map(|(_, hidden)| hidden)));
    }

    fn add<'a>(&mut self, bindings: impl Iterator<Item = &'a Binding>) {
        for definition in bindings.flat_map(Binding::definitions) {
            self.by_address.entry(Rc::as_ptr(definition)).or_insert_with(|| Text::of(definition));
        }
    }
}
