//! A compiled statement.
//!
//! Instructions run in a straight line, in APL's order, on a stack of arrays and one of functions.
//! A *shortcut* stands before the plain instructions that it replaces: it either does their work
//! and skips them, or does nothing. So every error comes from a plain instruction.

use smallvec::SmallVec;

use super::chain::Chain;
use super::{Function, Item};
use crate::array::Value;
use crate::dialect::Dialect;
use crate::primitives::Primitive;
use crate::primitives::numeric::Scalar;
use crate::runtime::Error;
use crate::syntax::tree::{Dot, Pattern};
use crate::syntax::{Class, Span, Symbol};

pub struct Code {
    pub ops: Vec<Op>,
    /// One for each instruction.
    pub sites: Vec<Site>,
    /// The class that each name had when the statement was bound.
    pub guards: Vec<(Symbol, Class)>,
    /// Likewise what each name after a dot was taken for.
    pub member_guards: Vec<(Symbol, Class)>,
    pub variant: Variant,
    /// The values that a halted statement had when it was bound again.
    pub computed: Vec<(Span, Item)>,
}

/// All but names that decides what a statement compiles to.
#[derive(Clone, Copy)]
pub struct Variant {
    pub dialect: &'static Dialect,
    pub numbers_are_one_token: bool,
    /// `A B←1 2` sets both names even outside a dfn.
    pub strands_are_targets: bool,
    pub is_traced: bool,
    /// Each application pauses, and there are no shortcuts.
    pub is_observed: bool,
}

impl PartialEq for Variant {
    fn eq(&self, other: &Variant) -> bool {
        let flags = |variant: &Variant| {
            (
                variant.numbers_are_one_token,
                variant.strands_are_targets,
                variant.is_traced,
                variant.is_observed,
            )
        };
        std::ptr::eq(self.dialect, other.dialect) && flags(self) == flags(other)
    }
}

/// Where an instruction comes from, and what it leaves on the stacks.
#[derive(Clone, Copy)]
pub struct Site {
    /// The text whose value it leaves. That value replaces those of any text inside it.
    pub span: Span,
    /// The token that does the work.
    pub focus: Span,
    pub leaves: Leaves,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Leaves {
    Array,
    Function,
    /// The value of a variable.
    Fetched,
    /// A constant, which binding again would find for itself.
    KnownArray,
    /// Likewise a primitive or named function.
    KnownFunction,
    /// Nothing, or working values that stand for no text and lie above all that do.
    Scratch,
}

pub enum Op {
    Constant(Value),
    /// Also calls a niladic function.
    Load(Symbol),
    Strand(u32),
    Index(Indices),
    Dot(Dot),
    Scalar(Scalar, &'static Primitive),
    Primitive {
        primitive: &'static Primitive,
        is_dyadic: bool,
    },
    Call {
        is_dyadic: bool,
    },

    Function(Function),
    LoadFunction(Symbol, Class),
    Dfn(u32),
    /// Applies an operator, itself on the stack unless it is given, to operands of these classes.
    Derive(Option<Function>, Box<[Class]>),

    /// `is_outer` assigns to the name where it is found, and makes no local of a dfn.
    Assign {
        name: Symbol,
        is_outer: bool,
    },
    AssignList {
        pattern: Box<Pattern>,
        is_outer: bool,
    },
    AssignFunction(Symbol),
    AssignIndexed(Symbol, Indices),
    /// Takes a path.
    AssignPicked(Symbol),
    /// Takes what was selected and the labels that it was selected from.
    AssignSelected(Symbol, Selects),
    /// Takes objects, and above them what locates a portion of their property.
    SetProperty(Symbol, Portion),
    /// Takes the same, and pushes that portion.
    Property(Symbol, Portion),
    /// Replaces the top array by its labelled copy.
    Label,
    /// Pushes the item of the top array that goes to one of this many targets.
    Share(u32, u32),
    /// Pushes the labelled copy of a variable.
    Labels(Symbol),
    /// Pushes the items of a variable that the labels this deep stand for.
    Labelled(Symbol, u32),
    /// Pushes the array this far below the top.
    Copy(u32),
    Drop(u32),

    /// The shortcuts. This one is for `→C/L` with both on the stack, and ends the statement.
    BranchIf,
    /// `A←A,X`. Like the rest, it has how many instructions it skips.
    Append(Symbol, u32),
    /// `A[⍋A]`, or `A[⍒A]` if the flag is set.
    Sort(Symbol, bool, u32),
    /// Scalar functions of large arrays, in one pass.
    Chain(Box<Chain>, u32),
    /// `A f←X`, or `A[I]f←X`, where f is made of primitives.
    Modify(Symbol, Option<Indices>, u32),
    /// The same for a property.
    ModifyProperty(Symbol, Portion, u32),

    /// Pauses before an application with this many arrays, and perhaps a function, on the stacks.
    Applying {
        is_dyadic: bool,
        title: Option<&'static str>,
    },
    Applied,
    Trace(Ending),
    MixedOutput(u32),
    List(u32),
    End(Ending),
    Fail(Error),
}

/// Which of the indices between brackets were given, the first in the lowest bit.
#[derive(Clone, Copy)]
pub struct Indices {
    pub count: u8,
    pub given: u64,
}

impl Indices {
    /// Copies of the indices, which lie on a stack with the first on top.
    #[inline]
    pub fn on_top(self, values: &[Value]) -> SmallVec<[Option<Value>; 3]> {
        let mut given = values.iter().rev();
        (0..self.count)
            .map(|axis| if self.given >> axis & 1 == 1 { given.next().cloned() } else { None })
            .collect()
    }
}

/// The part of a property that is assigned to.
#[derive(Clone, Copy)]
pub enum Portion {
    Whole,
    Items(Indices),
    Selected(Selects),
}

impl Portion {
    /// How many arrays locate it: the indices, or the labels and what was selected from them.
    pub fn locators(self) -> u32 {
        match self {
            Portion::Whole => 0,
            Portion::Items(indices) => indices.given.count_ones(),
            Portion::Selected(_) => 2,
        }
    }
}

/// Whether a selection is one whole item, as from Pick, or an array of them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Selects {
    Items,
    Whole,
    /// Monadic `↑` or `⊃`, which is First or not according to `⎕ML`.
    WholeIfDyalog(bool),
}

/// What a statement has left when its last instruction is done.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Value,
    Assigned,
    /// Whatever its last call produced.
    Called,
    NamedFunction,
    Nothing,
}

impl Leaves {
    pub fn is_function(self) -> bool {
        matches!(self, Leaves::Function | Leaves::KnownFunction)
    }
}

impl Code {
    /// The instructions whose values are on the stacks once this many have run, found by replaying their spans.
    pub fn live(&self, count: usize) -> Vec<usize> {
        let mut live: Vec<usize> = Vec::new();
        for at in (0..count).filter(|&at| self.sites[at].leaves != Leaves::Scratch) {
            while live.pop_if(|earlier| self.sites[at].span.covers(self.sites[*earlier].span)).is_some() {}
            live.push(at);
        }
        live
    }

    /// Whether the instruction at `pc` is the statement's last application.
    pub fn is_root(&self, pc: usize) -> bool {
        let mut rest = self.ops[pc + 1..].iter();
        matches!(rest.find(|op| !matches!(op, Op::Applied | Op::Trace(_))), Some(Op::End(Ending::Called)))
    }
}
