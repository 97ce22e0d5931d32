//! The structural primitives' entries in the table.

use super::{
    catenate, depth, enclose, index, interval, mix, pick, replicate, reshape, rotate, take, transpose,
};
use crate::array::{Bits, Value};
use crate::format;
use crate::primitives::Run::{Dyadic, Monadic};
use crate::primitives::{Call, Form};
use crate::runtime::Result;

pub static FAMILIES: &[(&str, &[Form])] = &[
    ("Shape", SHAPE),
    ("Rearranging", REARRANGING),
    ("Selecting", SELECTING),
    ("Nesting", NESTING),
    ("Formatting", FORMATTING),
];

const SHAPE: &[Form] = &[
    Form::new('⍴', "Shape", "The length of each axis of R.", &[("⍴2 3⍴0", "2 3")], Monadic(reshape::shape)),
    Form::new('⍴', "Reshape", "An array of shape L, filled with the items of R over and over.",
        &[("2 4⍴1 2 3", "1 2 3 1\n2 3 1 2")], Dyadic(reshape::reshape)),
    Form::new('≢', "Tally", "The length of the first axis of R, as a scalar. A scalar's tally is 1.",
        &[("≢4 2⍴0", "4")], Monadic(reshape::tally)),
    Form::new('⍳', "Interval", "The first R integers, from ⎕IO. Given several lengths, an array in which each item is its own index.",
        &[("⍳5", "1 2 3 4 5"), ("⍳2 2", " 1 1  1 2\n 2 1  2 2")], Monadic(interval::interval)),
    Form::new(',', "Ravel", "The items of R as a vector. Whole axes in brackets are merged into one; a fraction adds an axis of length 1.",
        &[(",2 2⍴'WORD'", "WORD"), ("⍴,[1 2]2 3 4⍴0", "6 4")], Monadic(reshape::ravel)).with_axis(),
    Form::new('⍪', "Table", "R as a matrix, with a row for each cell along its first axis.",
        &[("⍪7 8", "7\n8")], Monadic(reshape::table)),
    Form::new(',', "Catenate", "L and R joined along the last axis. A fractional axis laminates them: they are joined along a new axis.",
        &[("1 2,3", "1 2 3"), ("'UP',[0.5]'--'", "UP\n--")], Dyadic(catenate::catenate_last)).with_axis(),
    Form::new('⍪', "Catenate First", "L and R joined along the first axis.",
        &[("(2 2⍴⍳4)⍪0", "1 2\n3 4\n0 0")], Dyadic(catenate::catenate_first)).with_axis(),
];

const REARRANGING: &[Form] = &[
    Form::new(
        '⌽',
        "Reverse",
        "R backwards along its last axis.",
        &[("⌽'LIVE'", "EVIL")],
        Monadic(rotate::reverse_last),
    )
    .with_axis(),
    Form::new(
        '⊖',
        "Reverse First",
        "R backwards along its first axis.",
        &[("⊖2 2⍴⍳4", "3 4\n1 2")],
        Monadic(rotate::reverse_first),
    )
    .with_axis(),
    Form::new(
        '⌽',
        "Rotate",
        "R turned L places to the left along its last axis. L may have a number for each row.",
        &[("1⌽'SPIN'", "PINS"), ("1 ¯1⌽2 3⍴⍳6", "2 3 1\n6 4 5")],
        Dyadic(rotate::rotate_last),
    )
    .with_axis(),
    Form::new(
        '⊖',
        "Rotate First",
        "R turned L places upward along its first axis. L may have a number for each column.",
        &[("0 1⊖2 2⍴⍳4", "1 4\n3 2")],
        Dyadic(rotate::rotate_first),
    )
    .with_axis(),
    Form::new(
        '⍉',
        "Transpose",
        "R with its axes in the opposite order.",
        &[("⍉2 3⍴⍳6", "1 4\n2 5\n3 6")],
        Monadic(transpose::reverse_axes),
    ),
    Form::new(
        '⍉',
        "Move Axes",
        "L tells where each axis of R goes. Axes sent to the same place give their diagonal.",
        &[("⍴3 1 2⍉4 5 6⍴0", "5 6 4"), ("1 1⍉3 3⍴⍳9", "1 5 9")],
        Dyadic(transpose::transpose),
    ),
];

const SELECTING: &[Form] = &[
    Form::new('↑', "First", "The first item of R, or its prototype if it has none. With ⎕ML←1 this is Mix, like Disclose.",
        &[("↑'RED' 'GREEN'", "RED")], Monadic(mix::first_or_mix)).with_axis(),
    Form::new('↑', "Take", "The first L items along each axis of R, or the last if L is negative. Fill items make up a shortage.",
        &[("¯2↑⍳5", "4 5"), ("4↑7 8", "7 8 0 0"), ("1↑[1]2 3⍴⍳6", "1 2 3")], Dyadic(take::take)).with_axis(),
    Form::new('↓', "Drop", "R without its first L items along each axis, or its last if L is negative.",
        &[("1↓'SPIN'", "PIN"), ("0 ¯1↓2 3⍴⍳6", "1 2\n4 5")], Dyadic(take::drop)).with_axis(),
    Form::new('/', "Replicate", "Each item along the last axis of R, L times. A negative count gives that many fill items.",
        &[("1 0 1/'CAT'", "CT"), ("2 ¯1 1/7 8", "7 7 0 8")], Dyadic(replicate::replicate_last)).with_axis(),
    Form::new('⌿', "Replicate First", "Each cell along the first axis of R, L times.",
        &[("0 2⌿2 2⍴⍳4", "3 4\n3 4")], Dyadic(replicate::replicate_first)).with_axis(),
    Form::new('\\', "Expand", "R spread along its last axis, with a fill item for each 0 in L. A larger count repeats an item, and a negative one repeats the fill.",
        &[("1 0 1\\7 8", "7 0 8"), ("2 ¯2 1\\7 8", "7 7 0 0 8")], Dyadic(replicate::expand_last)).with_axis(),
    Form::new('⍀', "Expand First", "R spread along its first axis, with a cell of fill items for each 0 in L.",
        &[("1 0 1⍀2 2⍴⍳4", "1 2\n0 0\n3 4")], Dyadic(replicate::expand_first)).with_axis(),
    Form::new('⌷', "Materialise", "R itself.", &[("⌷1 2", "1 2")], Monadic(same)),
    Form::new('⌷', "Index", "Indexes R as brackets do, with an item of L for each axis.",
        &[("2 (3 1)⌷2 3⍴⍳6", "6 4"), ("2⌷[1]2 3⍴⍳6", "4 5 6")], Dyadic(index::squad)).with_axis(),
    Form::new('⊃', "Pick", "The item of R at the end of the path L, which has a set of indices for each level of nesting.",
        &[("2⊃'RED' 'GREEN'", "GREEN"), ("2 1⊃'RED' 'GREEN'", "G")], Dyadic(pick::pick)),
    Form::new('⊢', "Same", "R itself. It shows a result that would be silent.", &[("⊢A←3", "3")], Monadic(same)),
    Form::new('⊢', "Right", "R, whatever L is.", &[("1⊢2", "2")], Dyadic(|call, _, right| same(call, right))),
    Form::new('⊣', "Same", "R itself. In the aplx dialect this is Stop, which gives an empty matrix.", &[("⊣3", "3")], Monadic(same_or_stop)),
    Form::new('⊣', "Left", "L, whatever R is.", &[("1⊣2", "1")], Dyadic(|call, left, _| same(call, left))),
];

const NESTING: &[Form] = &[
    Form::new('≡', "Depth", "How deeply R is nested: 0 for a simple scalar, and 1 for any other simple array. With ⎕ML←1 it is negative if the depth is uneven.",
        &[("≡1 (2 3)", "2")], Monadic(depth::depth)),
    Form::new('∊', "Enlist", "Every simple scalar in R, as a vector. In the cp6 dialect this is Type: R with 0 for each number and a blank for each character.",
        &[("∊1 (2 (3 4))", "1 2 3 4")], Monadic(depth::enlist_or_type)),
    Form::new('⊂', "Enclose", "A scalar that holds R. With axes in brackets, each subarray along them becomes an item.",
        &[("≡⊂1 2", "2"), ("⊂[1]2 3⍴'ADGOON'", " AO DO GN")], Monadic(enclose::enclose)).with_axis(),
    Form::new('⊆', "Nest", "R enclosed if it is simple, and otherwise R.", &[("≡⊆'AB'", "2"), ("≡⊆'AB' 'CD'", "2")], Monadic(enclose::nest)),
    Form::new('↓', "Split", "The vectors along the last axis of R, each as an item.", &[("↓2 3⍴'CATDOG'", " CAT DOG")], Monadic(enclose::split)).with_axis(),
    Form::new('⊃', "Disclose", "The items of R, padded to one shape, as the last axes of one array; brackets put those axes elsewhere. With ⎕ML←1 this is First.",
        &[("⊃(1 2 3)(4 5)", "1 2 3\n4 5 0")], Monadic(mix::disclose_or_first)).with_axis(),
    Form::new('⊂', "Partition", "R cut into vectors along its last axis. One starts wherever L rises, and items where L is 0 are left out. With ⎕ML←1, one starts at each 1 and nothing after it is left out.",
        &[("1 1 0 1 2 2⊂'TO ABE'", " TO A BE")], Dyadic(enclose::partition_or_enclose)).with_axis(),
    Form::new('⊆', "Partition", "R cut into vectors wherever L rises, without the items where L is 0, whatever ⎕ML is.",
        &[("1 1 0 1 1⊆'TO BE'", " TO BE")], Dyadic(enclose::partition)).with_axis(),
];

const FORMATTING: &[Form] = &[
    Form::new(
        '⍕',
        "Format",
        "The characters that R displays as.",
        &[("'TOTAL ',⍕2×21", "TOTAL 42")],
        Monadic(|call, right| format::default_format(call.settings, right)),
    ),
    Form::new(
        '⍕',
        "Format By",
        "R as characters. Numbers in L give a width and a count of decimals for each column, a negative count asking for scaled form. Characters in L are an example of the layout, in which 5 is a digit and 0 a digit that is always shown.",
        &[("7 2⍕3.14159 ¯20", "   3.14 ¯20.00"), ("'$55,530.00'⍕1234.5", " $1,234.50")],
        Dyadic(|call, left, right| format::format_by(call.settings, left, right)),
    ),
    Form::new(
        '⍺',
        "Picture Format",
        "R as characters, laid out by the picture L, in which 9 is a digit and Z a digit unless it is a leading zero. Inside a dfn ⍺ is the left argument instead.",
        &[("'Z,ZZ9.99'⍺1234.5", "1,234.50")],
        Dyadic(|call, left, right| format::picture_format(call.settings, left, right)),
    ),
];

/// Moves the argument, so that a sole owner stays one.
fn same(_: Call<'_>, argument: &mut Value) -> Result<Value> {
    Ok(std::mem::replace(argument, Value::Int(0)))
}

fn same_or_stop(call: Call<'_>, right: &mut Value) -> Result<Value> {
    if call.settings.dialect.structure.left_tack_is_stop {
        return Ok(Value::flat(&[0, 0], Bits::default()));
    }
    same(call, right)
}
