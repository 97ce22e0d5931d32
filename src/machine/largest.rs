//! Which variables take the memory.

use super::Machine;
use crate::runtime::{Error, memory};

impl Machine {
    /// WS FULL, with where the memory has gone and what to do.
    pub(super) fn explain_full(&self, error: &Error) -> Error {
        let largest = self
            .largest_variables(3)
            .map_or_else(String::new, |list| format!("; the largest variables are {list}"));
        Error::new(error.kind(), format!("{error}{largest}; )MEMORY SIZE raises the limit"))
    }

    /// "A (8.0 MiB), B (1.2 MiB)", hidden and local ones included. `None` if all are small.
    pub fn largest_variables(&self, count: usize) -> Option<String> {
        const SMALL: usize = 1024;
        let locals = self
            .state
            .frames
            .iter()
            .filter_map(|frame| frame.activation()?.locals())
            .flat_map(|it| &it.names);
        let others = self.state.names.shadows.iter().chain(locals).map(|(name, binding)| (*name, binding));
        let mut arrays: Vec<_> = self
            .state
            .names
            .defined()
            .chain(others)
            .filter_map(|(name, it)| Some((name, it.array()?)))
            .collect();
        // A recursion may hold one array under a name in every frame.
        let mut seen = std::collections::HashSet::new();
        arrays.retain(|(_, array)| matches!(array, crate::array::Value::Array(shared) if seen.insert(std::rc::Rc::as_ptr(shared))));
        // Counting nested items takes time, and many arrays may share theirs.
        let deadline = std::time::Instant::now() + std::time::Duration::from_millis(200);
        let size = |array: &crate::array::Value| {
            if std::time::Instant::now() < deadline { array.total_bytes() } else { array.own_bytes() }
        };
        let mut sizes: Vec<_> =
            arrays.into_iter().map(|(name, array)| (size(array), name)).filter(|it| it.0 >= SMALL).collect();
        sizes.sort_by_key(|&(bytes, _)| std::cmp::Reverse(bytes));
        let shown: Vec<_> = sizes
            .iter()
            .take(count)
            .map(|(bytes, name)| format!("{name} ({})", memory::describe(*bytes)))
            .collect();
        (!shown.is_empty()).then(|| shown.join(", "))
    }
}
