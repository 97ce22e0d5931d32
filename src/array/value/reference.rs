//! A reference: the number of an object or a class, which the machine keeps.

use super::Value;
use crate::array::{Memo, View};
use crate::runtime::{Result, Settings, interrupt, memory};

/// One whose object is gone behaves as the null one does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Reference(pub u64);

impl Reference {
    pub const NULL: Reference = Reference(0);

    /// How it is displayed.
    pub fn label(self, settings: &Settings) -> &str {
        settings.labels.get(self.0).map_or("[NULL OBJECT]", |label| label)
    }
}

impl From<Reference> for Value {
    fn from(reference: Reference) -> Value {
        Value::Reference(reference)
    }
}

impl Value {
    pub const NULL: Value = Value::Reference(Reference::NULL);

    #[inline]
    pub fn as_reference(&self) -> Option<Reference> {
        if let Value::Reference(reference) = self { Some(*reference) } else { None }
    }

    /// Whether a reference other than the null one lies anywhere in it.
    pub fn refers(&self) -> bool {
        let mut refers = false;
        self.visit_references(&mut Memo::default(), &mut |_| refers = true);
        refers
    }

    /// Visits each reference in it but the null one, and gives how many items that took a look at.
    pub fn visit_references(&self, memo: &mut Memo<()>, visit: &mut impl FnMut(Reference)) -> usize {
        let mut looks = 1;
        match (self, self.view()) {
            (Value::Reference(Reference::NULL), _) => {}
            (Value::Reference(reference), _) => visit(*reference),
            (_, View::Nested(items)) if memo.is_first_visit(self) => {
                looks += items.iter().map(|item| item.visit_references(memo, visit)).sum::<usize>();
            }
            _ => {}
        }
        looks
    }

    /// The same array with each reference but the null one replaced.
    pub fn map_references(
        &self,
        memo: &mut Memo<Value>,
        replace: &mut impl FnMut(Reference) -> Reference,
    ) -> Result<Value> {
        match (self, self.view()) {
            (Value::Reference(Reference::NULL), _) => Ok(Value::NULL),
            (Value::Reference(reference), _) => Ok(replace(*reference).into()),
            (_, View::Nested(items @ [_, ..])) => memo.visit(self, |memo| {
                interrupt::poll()?;
                let mut new = memory::vec(items.len())?;
                for item in items {
                    new.push(item.map_references(memo, replace)?);
                }
                let is_unchanged = new.iter().zip(items).all(|(new, old)| new.is_same(old));
                if is_unchanged { Ok(self.clone()) } else { Value::new(self.shape(), new) }
            }),
            _ => Ok(self.clone()),
        }
    }
}
