//! The table of primitive operators, which feeds dispatch, help and the reference pages.

use super::{Arguments, Next, Task, cells, composition, each, inverse, products, rank, reduce};
use crate::array::Value;
use crate::runtime::{Error, Example, Result, Settings};
use crate::syntax::{Class, OUTER};

/// Stands for a function with an axis in brackets.
pub const AXIS: char = '[';

/// Stands for a train of two or three.
pub const TRAIN: char = '(';

/// Stands for a member of each of an array of objects.
pub const MEMBER: char = '·';

pub struct Operator {
    pub glyph: char,
    pub spelling: &'static str,
    pub name: &'static str,
    /// With F and G for the operands, and L and R for the arguments.
    pub help: &'static str,
    pub examples: &'static [Example],
    pub class: Class,
    takes_axis: bool,
    /// A loop for primitive operands that needs no task, if there is one for these.
    pub(super) direct: fn(Arguments<'_>) -> Result<Option<Value>>,
    pub(super) advance: fn(&Settings, &mut Task) -> Result<Next>,
}

impl Operator {
    pub fn of(glyph: char) -> Option<&'static Operator> {
        OPERATORS.iter().find(|operator| operator.glyph == glyph)
    }

    /// [`AXIS`], [`TRAIN`] or [`MEMBER`].
    pub fn hidden(glyph: char) -> Option<&'static Operator> {
        HIDDEN.iter().find(|operator| operator.glyph == glyph)
    }

    #[inline]
    pub(super) fn check_axis(&self, axis: Option<&Value>) -> Result<()> {
        if axis.is_none() || self.takes_axis {
            Ok(())
        } else {
            Err(Error::axis(format!("{} takes no axis", self.name.to_lowercase())))
        }
    }
}

const fn monadic(
    (glyph, spelling): (char, &'static str),
    name: &'static str,
    help: &'static str,
    examples: &'static [Example],
    advance: fn(&Settings, &mut Task) -> Result<Next>,
) -> Operator {
    let class = Class::MonadicOperator;
    Operator {
        glyph,
        spelling,
        name,
        help,
        examples,
        class,
        takes_axis: false,
        direct: |_| Ok(None),
        advance,
    }
}

const fn dyadic(
    glyph: (char, &'static str),
    name: &'static str,
    help: &'static str,
    examples: &'static [Example],
    advance: fn(&Settings, &mut Task) -> Result<Next>,
) -> Operator {
    Operator {
        class: Class::DyadicOperator { takes_strand: true },
        ..monadic(glyph, name, help, examples, advance)
    }
}

const fn slash(
    glyph: (char, &'static str),
    name: &'static str,
    help: &'static str,
    examples: &'static [Example],
) -> Operator {
    Operator {
        takes_axis: true,
        direct: reduce::direct,
        ..monadic(glyph, name, help, examples, reduce::advance)
    }
}

static HIDDEN: [Operator; 3] = [
    monadic((MEMBER, "."), "Member", "", &[], crate::machine::objects::each_object),
    monadic((AXIS, ""), "Axis", "", &[], |_, _| Err(Error::axis("a function can have only one axis"))),
    Operator {
        direct: composition::direct_train,
        ..monadic((TRAIN, " "), "Train", "", &[], composition::train)
    },
];

pub static OPERATORS: &[Operator] = &[
    slash(
        ('/', "/"),
        "Reduce",
        "F/R puts F between the items along the last axis of R, and evaluates from the right. L F/R does so for each run of L items, backwards if L is negative. With an array on its left the slash is Replicate.",
        &[("+/2 3⍴⍳6", "6 15"), ("2-/1 4 9", "¯3 ¯5"), ("⌈/⍳0", "¯1.797693135E308")],
    ),
    slash(('⌿', "⌿"), "Reduce First", "Reduce along the first axis.", &[("+⌿2 3⍴⍳6", "5 7 9")]),
    slash(
        ('\\', "\\"),
        "Scan",
        "F\\R reduces each prefix along the last axis of R. With an array on its left the backslash is Expand.",
        &[("+\\1 2 3 4", "1 3 6 10"), ("-\\1 2 3 4", "1 ¯1 2 ¯2")],
    ),
    slash(('⍀', "⍀"), "Scan First", "Scan along the first axis.", &[("×⍀3 2⍴2 3", "2  3\n4  9\n8 27")]),
    Operator {
        direct: each::direct,
        ..monadic(
            ('¨', "¨"),
            "Each",
            "F applied to each item of R, or to the items of L and R in pairs. A single item pairs with all.",
            &[("≢¨'ONE' 'THREE'", "3 5"), ("2 3⍴¨'AB'", " AA BBB")],
            each::advance,
        )
    },
    Operator {
        direct: products::direct_outer,
        ..monadic(
            (OUTER, "∘."),
            "Outer Product",
            "L∘.G R applies G to each item of L with each item of R.",
            &[("1 2∘.×1 2 3", "1 2 3\n2 4 6")],
            products::outer,
        )
    },
    Operator {
        class: Class::DyadicOperator { takes_strand: false },
        direct: products::direct_inner,
        ..dyadic(
            ('.', "."),
            "Inner Product",
            "L F.G R applies G to each row of L with each column of R, and reduces each result with F.",
            &[("1 2 3+.×4 5 6", "32"), ("(2 3⍴'CATDOG')∧.='DOG'", "0 1")],
            products::inner,
        )
    },
    Operator {
        direct: composition::direct_commute,
        ..monadic(
            ('⍨', "⍨"),
            "Commute",
            "L F⍨R is R F L, and F⍨R is R F R. With an array for F, the result is that array.",
            &[("2-⍨10", "8"), ("×⍨5", "25"), ("'ABC'/⍨1 0 1", "AC")],
            composition::commute,
        )
    },
    Operator {
        direct: composition::direct_compose,
        ..dyadic(
            ('∘', "∘"),
            "Compose",
            "F∘G R is F G R, and L F∘G R is L F G R. An array for either operand becomes that argument of the other.",
            &[("⌽∘⍳3", "3 2 1"), ("(*∘2)1 2 3", "1 4 9"), ("2∘×¨1 2", "2 4")],
            composition::compose,
        )
    },
    dyadic(
        ('⍥', "⍥"),
        "Over",
        "L F⍥G R is (G L)F G R, and F⍥G R is F G R.",
        &[("'ABC'+⍥≢'DE'", "5")],
        composition::over,
    ),
    Operator {
        direct: rank::direct,
        ..dyadic(
            ('⍤', "⍤"),
            "Rank",
            "F⍤G applies F to the cells of rank G, and assembles the results. Two numbers give the left and right ranks, and a negative one counts back from the argument's rank. With a function for G this is Atop: F applied to the result of G.",
            &[("+/⍤1⊢2 3⍴⍳6", "6 15"), ("10 20+⍤0 1⊢2 2⍴⍳4", "11 12\n23 24"), ("3|⍤-8", "5")],
            rank::advance,
        )
    },
    dyadic(
        ('⍣', "⍣"),
        "Power",
        "F⍣G applies F G times, with the same left argument each time. With a function for G it goes on until (new G old) is 1. A negative count applies the inverse of a primitive that has one.",
        &[("2×⍣10⊢1", "1024"), ("1+∘÷⍣=1", "1.618033989"), ("2⊥⍣¯1⊢11", "1 0 1 1")],
        inverse::power,
    ),
    monadic(
        ('⌸', "⌸"),
        "Key",
        "L F⌸R applies F to each distinct major cell of L, with the cells of R that go with it. Without L, F gets each distinct cell of R with its indices.",
        &[("{⍺,≢⍵}⌸'ABBA!'", "A 2\nB 2\n! 1"), ("'XYX'{+/⍵}⌸1 2 4", "5 2")],
        cells::key,
    ),
    dyadic(
        ('@', "@"),
        "At",
        "F@G R is R with the cells at the indices G replaced by F, or by the result of F on them. A function for G gives a boolean mask.",
        &[("0@2 4⊢⍳5", "1 0 3 0 5"), ("-@(2∘|)⍳5", "¯1 2 ¯3 4 ¯5")],
        cells::at,
    ),
];
