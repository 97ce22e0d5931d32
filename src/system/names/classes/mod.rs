//! Classes and objects.

use crate::array::Value;
use crate::machine::{SystemName, Use};

pub const NAMES: &[SystemName] = &[SystemName::new(
    "⎕NULL",
    "Null object",
    "A reference to no object. It is also the fill of an array of references.",
    &[("⎕NULL=⎕NULL 0", "1 0")],
    Use::Reading(|_| Ok(Value::NULL)),
)];
