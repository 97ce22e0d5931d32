//! The numeric primitives' entries in the table.

use super::scalar::{Monadic, Scalar};
use super::{matrix, pervade, radix, random};
use crate::primitives::{Form, Run};

macro_rules! monadic {
    ($function:ident $glyph:literal, $name:literal, $help:literal, $examples:expr) => {{
        let run = Run::Monadic(|call, right| pervade::monadic(Monadic::$function, $glyph, call, right));
        Form::new($glyph, $name, $help, $examples, run)
    }};
}

macro_rules! dyadic {
    ($function:ident, $name:literal, $help:literal, $examples:expr) => {{
        let run = Run::Dyadic(|call, left, right| pervade::dyadic(Scalar::$function, call, left, right));
        Form::new(Scalar::$function.glyph(), $name, $help, $examples, run).with_axis()
    }};
}

pub static FAMILIES: &[(&str, &[Form])] = &[
    ("Arithmetic", ARITHMETIC),
    ("Comparison", COMPARISON),
    ("Logic", LOGIC),
    ("Random numbers", RANDOM),
    ("Number systems and matrices", ALGEBRA),
];

const ARITHMETIC: &[Form] = &[
    monadic!(Conjugate '+', "Conjugate", "R with the sign of its imaginary part changed. A real number is unchanged.",
        &[("+7 2J5", "7 2J¯5")]),
    dyadic!(
        Add,
        "Add",
        "L plus R. Like every scalar function it pairs items at any depth, extends a single item, and with an axis \
         lays the argument of lower rank along that axis of the other.",
        &[("10+1 2 3", "11 12 13"), ("10 20+[1]2 3⍴⍳6", "11 12 13\n24 25 26")]
    ),
    monadic!(Negate '-', "Negate", "R with its sign changed.", &[("-4 0 ¯1.5", "¯4 0 1.5")]),
    dyadic!(Subtract, "Subtract", "L minus R.", &[("10-3 12", "7 ¯2")]),
    monadic!(Direction '×', "Direction", "¯1, 0 or 1 by the sign of R. For a complex R, the number of size 1 at the same angle.",
        &[("×¯7 0 2.5", "¯1 0 1"), ("×0J9", "0J1")]),
    dyadic!(Multiply, "Multiply", "L times R.", &[("2 3×4 0.5", "8 1.5")]),
    monadic!(Reciprocal '÷', "Reciprocal", "1 divided by R.", &[("÷4 ¯0.5", "0.25 ¯2")]),
    dyadic!(
        Divide,
        "Divide",
        "L divided by R. 0÷0 is 1, and any other division by 0 is an error.",
        &[("9 1 0÷3 4 0", "3 0.25 1")]
    ),
    monadic!(Magnitude '|', "Magnitude", "The distance of R from 0.", &[("|¯8 2 5J12", "8 2 13")]),
    dyadic!(
        Residue,
        "Residue",
        "What is left of R after taking out multiples of L. It has the sign of L, and 0|R is R.",
        &[("5|17 ¯17", "2 3"), ("1|3.25", "0.25")]
    ),
    monadic!(Floor '⌊', "Floor", "The greatest whole number that is not above R, within ⎕CT.", &[("⌊2.7 ¯2.7", "2 ¯3")]),
    dyadic!(Minimum, "Minimum", "The smaller of L and R.", &[("4⌊1 6 4", "1 4 4")]),
    monadic!(Ceiling '⌈', "Ceiling", "The least whole number that is not below R, within ⎕CT.", &[("⌈2.1 ¯2.1", "3 ¯2")]),
    dyadic!(Maximum, "Maximum", "The larger of L and R.", &[("4⌈1 6 4", "4 6 4")]),
    monadic!(Exponential '*', "Exponential", "e to the power R.", &[("*0 1", "1 2.718281828")]),
    dyadic!(
        Power,
        "Power",
        "L to the power R. A root of a negative number is complex.",
        &[("2*10 ¯1", "1024 0.5"), ("9 ¯9*0.5", "3 0J3")]
    ),
    monadic!(Logarithm '⍟', "Natural logarithm", "The power of e that gives R.", &[("⍟1 10", "0 2.302585093")]),
    dyadic!(Logarithm, "Logarithm", "The power of L that gives R.", &[("2 10⍟64 1000", "6 3")]),
    monadic!(PiTimes '○', "Pi times", "π times R.", &[("○2", "6.283185307")]),
    dyadic!(
        Circle,
        "Circle functions",
        "L chooses a function of R: 1 2 3 are sine, cosine and tangent in radians, and 5 6 7 their hyperbolic \
         forms; 0, 4 and 8 are the square roots of 1-R*2, 1+R*2 and ¯1-R*2; 9 10 11 12 are the real part, \
         magnitude, imaginary part and angle. A negative L gives the inverse.",
        &[("1○○÷6", "0.5"), ("9 10 11○3J4", "3 5 4")]
    ),
    monadic!(Factorial '!', "Factorial", "The product of the whole numbers from 1 to R. For any other R, the gamma function of R+1.",
        &[("!0 5", "1 120"), ("!1.5", "1.329340388")]),
    dyadic!(
        Binomial,
        "Binomial",
        "The number of ways to choose L things from R, extended to all numbers as factorial is.",
        &[("0 1 2 3 4!4", "1 4 6 4 1")]
    ),
];

const COMPARISON: &[Form] = &[
    dyadic!(
        Equal,
        "Equal",
        "1 where L and R are the same character or number. Unless both are integers, numbers may differ by ⎕CT \
         times the larger.",
        &[("'level'='e'", "0 1 0 1 0"), ("0.3=0.1+0.2", "1")]
    ),
    dyadic!(
        NotEqual,
        "Not equal",
        "1 where L=R is 0. On booleans this is exclusive or.",
        &[("1 2 3≠3 2 1", "1 0 1")]
    ),
    dyadic!(Less, "Less", "1 where L is below R and not equal to it within ⎕CT.", &[("1 2 3<2", "1 0 0")]),
    dyadic!(
        LessOrEqual,
        "Less or equal",
        "1 where L is below R or equal to it within ⎕CT.",
        &[("1 2 3≤2", "1 1 0")]
    ),
    dyadic!(
        GreaterOrEqual,
        "Greater or equal",
        "1 where L is above R or equal to it within ⎕CT.",
        &[("1 2 3≥2", "0 1 1")]
    ),
    dyadic!(
        Greater,
        "Greater",
        "1 where L is above R and not equal to it within ⎕CT.",
        &[("1 2 3>2", "0 0 1")]
    ),
];

const LOGIC: &[Form] = &[
    monadic!(Not '~', "Not", "1 for 0, and 0 for 1.", &[("~1 0 0", "0 1 1")]),
    dyadic!(
        And,
        "And",
        "1 where both L and R are 1. For other numbers, their least common multiple.",
        &[("0 0 1 1∧0 1 0 1", "0 0 0 1"), ("4∧6", "12")]
    ),
    dyadic!(
        Or,
        "Or",
        "1 where L or R is 1. For other numbers, their greatest common divisor.",
        &[("0 0 1 1∨0 1 0 1", "0 1 1 1"), ("12∨18", "6")]
    ),
    dyadic!(Nand, "Nand", "0 where both L and R are 1, and otherwise 1.", &[("0 0 1 1⍲0 1 0 1", "1 1 1 0")]),
    dyadic!(Nor, "Nor", "1 where both L and R are 0, and otherwise 0.", &[("0 0 1 1⍱0 1 0 1", "1 0 0 0")]),
];

const RANDOM: &[Form] = &[
    Form::new(
        '?',
        "Roll",
        "For each item of R, a random choice from ⍳R. The same ⎕RL gives the same choices.",
        &[("⎕RL←42 ⋄ ?6 6 100", "1 4 74")],
        Run::Monadic(random::roll),
    ),
    Form::new(
        '?',
        "Deal",
        "L different random choices from ⍳R.",
        &[("⎕RL←42 ⋄ 3?10", "10 5 3")],
        Run::Dyadic(random::deal),
    ),
];

const ALGEBRA: &[Form] = &[
    Form::new(
        '⊥',
        "Decode",
        "The value of the digits R in the number system with radices L. Each column of a matrix R is one number.",
        &[("2⊥1 1 0 1", "13"), ("24 60 60⊥2 5 30", "7530")],
        Run::Dyadic(radix::decode),
    ),
    Form::new(
        '⊤',
        "Encode",
        "The digits of R in the number system with radices L, along the first axis. A radix of 0 takes all that is left.",
        &[("2 2 2 2⊤13", "1 1 0 1"), ("0 60⊤135 61", " 2 1\n15 1")],
        Run::Dyadic(radix::encode),
    ),
    Form::new(
        '⌹',
        "Matrix inverse",
        "The inverse of R, or its left inverse if it has more rows than columns.",
        &[("⌹2 2⍴2 1 1 1", " 1 ¯1\n¯1  2")],
        Run::Monadic(matrix::inverse),
    ),
    Form::new(
        '⌹',
        "Matrix divide",
        "The X for which R+.×X is L, or is nearest to L by least squares if R has more rows than columns.",
        &[("7 4⌹2 2⍴2 1 1 1", "3 1"), ("2 4 9⌹1 1 1", "5")],
        Run::Dyadic(matrix::divide),
    ),
];
