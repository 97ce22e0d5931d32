//! The inspector's list: watch expressions, then the names that the chosen frame sees.

use std::ops::Range;

use super::list::{Choice, Window};
use crate::session::{NameOrder, NameRow};

#[derive(Default)]
pub struct Variables {
    pub watches: Vec<Watch>,
    pub names: Window<NameRow>,
    pub choice: Choice,
    pub filter: String,
    pub order: NameOrder,
}

pub struct Watch {
    pub expression: String,
    /// The value on one line, or the error.
    pub value: Result<String, String>,
    pub changed: bool,
}

pub enum Row<'a> {
    Watch(&'a Watch),
    Name(&'a NameRow),
}

impl Variables {
    pub fn total(&self) -> usize {
        self.watches.len() + self.names.total
    }

    pub fn row(&self, index: usize) -> Option<Row<'_>> {
        match index.checked_sub(self.watches.len()) {
            Some(index) => self.names.get(index).map(Row::Name),
            None => Some(Row::Watch(&self.watches[index])),
        }
    }

    pub fn chosen_name(&self) -> Option<&NameRow> {
        self.names.get(self.choice.index.checked_sub(self.watches.len())?)
    }

    pub fn wanted_names(&self, height: usize) -> Range<usize> {
        let rows = self.choice.wanted(height);
        rows.start.saturating_sub(self.watches.len())..rows.end.saturating_sub(self.watches.len())
    }

    pub fn watch(&mut self, expression: String) {
        if self.watches.iter().all(|watch| watch.expression != expression) {
            self.watches.push(Watch { expression, value: Err(String::new()), changed: false });
        }
    }

    pub fn take_values(&mut self, values: Vec<(String, Result<String, String>)>) {
        for (expression, value) in values {
            if let Some(watch) = self.watches.iter_mut().find(|watch| watch.expression == expression) {
                watch.changed = watch.value.is_ok() && watch.value != value;
                watch.value = value;
            }
        }
    }
}
