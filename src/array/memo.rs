//! Walking a nested array in time that does not grow with how often its parts are shared.

use std::collections::HashMap;
use std::rc::Rc;

use foldhash::fast::FixedState;

use super::{Array, Value};
use crate::runtime::Result;

/// What a walk has found for each shared nested item. A hundred `X←X X` make an array with
/// 2*100 leaves in a hundred allocations.
///
/// Items are known by address, so they must outlive the walk.
pub struct Memo<T>(HashMap<*const Array, T, FixedState>);

impl<T> Default for Memo<T> {
    fn default() -> Memo<T> {
        Memo(HashMap::default())
    }
}

impl<T: Clone> Memo<T> {
    /// The answer for `item`, computed only on the first visit.
    #[inline]
    pub fn visit(&mut self, item: &Value, compute: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let address = match item {
            Value::Array(array) if item.depth() > 1 && Rc::strong_count(array) > 1 => Rc::as_ptr(array),
            _ => return compute(self),
        };
        if let Some(known) = self.0.get(&address) {
            return Ok(known.clone());
        }
        let answer = compute(self)?;
        self.0.insert(address, answer.clone());
        Ok(answer)
    }
}

impl Memo<()> {
    /// Whether this array has yet to be met. One that has a single owner is not remembered.
    pub fn is_first_visit(&mut self, item: &Value) -> bool {
        match item {
            Value::Array(array) if Rc::strong_count(array) > 1 => {
                self.0.insert(Rc::as_ptr(array), ()).is_none()
            }
            _ => true,
        }
    }
}
