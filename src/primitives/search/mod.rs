//! Matching, searching and sorting.

use super::Form;

pub static FAMILIES: &[(&str, &[Form])] = &[];
