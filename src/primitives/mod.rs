//! The primitive functions: pure functions from arrays to arrays, and the one table that lists them.

pub mod numeric;
pub mod search;
pub mod structural;
mod table;

pub use table::{Call, Form, Primitive, Run};
#[cfg(test)]
mod tests;
