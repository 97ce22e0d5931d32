//! Lending flat arrays to other threads.

use super::Pair;
use crate::array::{Kind, View};

/// Something that borrows arrays, none of them nested.
#[derive(Clone, Copy)]
pub struct Shared<T>(T);

// SAFETY: only a nested view reaches an `Rc`, and the constructors refuse one. The rest are plain slices.
unsafe impl Sync for Shared<View<'_>> {}
// SAFETY: as above, for each side.
unsafe impl Sync for Shared<Pair<'_>> {}

impl<T: Copy> Shared<T> {
    #[inline(always)]
    pub fn get(&self) -> T {
        self.0
    }
}

#[inline]
pub fn view(view: View<'_>) -> Option<Shared<View<'_>>> {
    (view.kind() != Kind::Nested).then_some(Shared(view))
}

#[inline]
pub fn pair(pair: Pair<'_>) -> Option<Shared<Pair<'_>>> {
    view(pair.left.view).and(view(pair.right.view)).map(|_| Shared(pair))
}
