//! Scalar functions, their reductions and products, and the other numeric primitives.

use super::Form;

pub static FAMILIES: &[(&str, &[Form])] = &[];
