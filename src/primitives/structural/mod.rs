//! Primitives that select and arrange items without looking at them.

use super::Form;

pub static FAMILIES: &[(&str, &[Form])] = &[];
