//! The line-at-a-time front ends: for a person, and for pipes and scripts.

pub mod batch;
mod guarded;
pub mod interactive;
pub mod signals;
