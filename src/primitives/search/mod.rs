//! Matching, searching and sorting.
//!
//! The files here hold the rules: ranks, results and errors. `kernels` chooses an algorithm by
//! element type, range and size.

mod find;
mod forms;
mod grade;
mod indices;
mod kernels;
mod matching;
mod ordering;
mod sets;
#[cfg(test)]
mod tests;

pub use forms::FAMILIES;
pub use grade::sorted;
pub use matching::matches;
pub use sets::first_occurrences;
