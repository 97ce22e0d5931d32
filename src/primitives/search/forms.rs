//! The searching and sorting primitives' entries in the table.

use super::{find, grade, indices, matching, sets};
use crate::primitives::Form;
use crate::primitives::Run::{Dyadic, Monadic};

pub static FAMILIES: &[(&str, &[Form])] = &[("Searching", SEARCHING), ("Sets", SETS), ("Sorting", SORTING)];

const SEARCHING: &[Form] = &[
    Form::new(
        '≡',
        "Match",
        "1 if L and R have the same shape and matching items, within ⎕CT. Empty arrays must have the same prototype.",
        &[("'one' 2≡'one' 2", "1"), ("7≡,7", "0")],
        Dyadic(matching::match_),
    ),
    Form::new('≢', "Not match", "1 if L≡R is 0.", &[("'cat'≢'cart'", "1")], Dyadic(matching::not_match)),
    Form::new(
        '⍳',
        "Index of",
        "Where each item of R first occurs in L, or one past the end if it does not. If L is a matrix, it looks for rows.",
        &[("'banana'⍳'nab?'", "3 2 1 7"), ("(3 2⍴'toupon')⍳'up'", "2")],
        Dyadic(sets::index_of),
    ),
    Form::new(
        '∊',
        "Member",
        "1 for each item of L that occurs anywhere in R.",
        &[("'quiet'∊'aeiou'", "0 1 1 1 0")],
        Dyadic(sets::member),
    ),
    Form::new(
        '⍷',
        "Find",
        "1 at each place in R where the whole of L begins.",
        &[("'ana'⍷'banana'", "0 1 0 1 0 0")],
        Dyadic(find::find),
    ),
    Form::new(
        '⍸',
        "Where",
        "The index of each item of R, as many times as that item says.",
        &[("⍸0 1 1 0 1", "2 3 5"), ("⍸2 0 1", "1 1 3")],
        Monadic(indices::where_),
    ),
    Form::new(
        '⍸',
        "Interval index",
        "For each item of R, the index of the last item of L that is not above it. L must be in ascending order.",
        &[("10 20 30⍸5 10 25 99", "0 1 2 3")],
        Dyadic(indices::interval_index),
    ),
];

const SETS: &[Form] = &[
    Form::new(
        '∪',
        "Unique",
        "R without its repeated items, or its repeated rows if it is a matrix.",
        &[("∪'banana'", "ban")],
        Monadic(sets::unique),
    ),
    Form::new(
        '≠',
        "Unique mask",
        "1 for each item or row of R that has not occurred before.",
        &[("≠'banana'", "1 1 1 0 0 0")],
        Monadic(sets::unique_mask),
    ),
    Form::new(
        '∪',
        "Union",
        "L, followed by the items of R that are not in L.",
        &[("1 2 3∪5 3 4", "1 2 3 5 4")],
        Dyadic(sets::union),
    ),
    Form::new(
        '∩',
        "Intersection",
        "The items of L that occur in R.",
        &[("1 2 3 2∩2 3 4", "2 3 2")],
        Dyadic(sets::intersection),
    ),
    Form::new(
        '~',
        "Without",
        "The items of L that do not occur in R.",
        &[("'banana'~'a'", "bnn")],
        Dyadic(sets::without),
    ),
];

const SORTING: &[Form] = &[
    Form::new(
        '⍋',
        "Grade up",
        "The indices that put the items or rows of R in ascending order. Equal ones keep their order. Numbers \
         come before characters, and nested items are compared as words in a dictionary are.",
        &[("⍋30 10 20 10", "2 4 3 1"), ("⍋'pear' 'fig' 'peach'", "2 3 1")],
        Monadic(grade::up),
    ),
    Form::new(
        '⍒',
        "Grade down",
        "The indices that put the items or rows of R in descending order. Equal ones keep their order.",
        &[("⍒30 10 20 10", "1 3 2 4")],
        Monadic(grade::down),
    ),
    Form::new(
        '⍋',
        "Collating grade up",
        "Grade up for the characters R, with L as the alphabet. If L is a matrix, a character's column counts \
         first, and its row only breaks ties. Characters that are not in L come last.",
        &[("'SHDC'⍋'CDSH'", "3 4 2 1"), ("(2 2⍴'ABab')⍋'bAaB'", "2 3 4 1")],
        Dyadic(grade::collated_up),
    ),
    Form::new(
        '⍒',
        "Collating grade down",
        "Grade down for the characters R, with L as the alphabet.",
        &[("'SHDC'⍒'CDSH'", "1 2 4 3")],
        Dyadic(grade::collated_down),
    ),
];
