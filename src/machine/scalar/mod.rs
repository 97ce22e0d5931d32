//! A second, much lighter way to run code that works only on scalars.
//!
//! A function is compiled whole to a [`Routine`] on registers, whose calls of other such functions
//! push no frames and hide no names. It is entered at a call, or at the top of a loop. As soon as
//! anything is unusual (an array, an error, an interrupt, a look), it stops before the instruction
//! concerned, and [`frames`] turns what it was doing into ordinary frames with their progress.
//! So errors and the debugger never meet it, and nothing is done twice.

mod atom;
mod compile;
mod frames;
mod group;
mod link;
mod run;
mod variables;

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use atom::Atom;
use group::Group;
use variables::{Indexed, Indices, Pins};

use super::Program;
use crate::primitives::Primitive;
use crate::primitives::numeric::Scalar;
use crate::syntax::{Class, Span, Symbol};

/// Code that has been called, or has looped, fewer times than this is not worth compiling.
const WARM: u8 = 2;

/// A routine that has met something unusual this many times is left to the ordinary machine.
const MAX_MISSES: u8 = 16;

/// A shorter template is padded to this length.
const SHORT_TEMPLATE: usize = 8;

type Register = u8;

/// What a routine sees of the registers.
type Window = [Atom; 256];

/// What the machine keeps for running routines.
#[derive(Default)]
pub struct Engine {
    stack: Stack,
    pins: Pins,
    /// What has been linked in this epoch, with `None` for what could not be.
    groups: Vec<(Rc<Program>, usize, Option<Rc<Group>>)>,
    epoch: u64,
}

#[derive(Default)]
struct Stack {
    registers: Vec<Atom>,
    callers: Vec<Call>,
}

/// A call of a routine.
#[derive(Clone, Copy)]
struct Call {
    /// In the group's code.
    pc: u32,
    base: u32,
    /// Where it wants the result of the call that it is making.
    result: Register,
}

/// A block's routine, once it has one.
#[derive(Default)]
pub struct Tier {
    visits: Cell<u8>,
    /// It is known that a call cannot use it.
    refuses_calls: Cell<bool>,
    misses: Cell<u8>,
    routine: OnceCell<Option<Rc<Routine>>>,
}

impl Tier {
    #[inline(always)]
    pub fn may_take_calls(&self) -> bool {
        !self.refuses_calls.get()
    }
}

struct Routine {
    instructions: Vec<Instruction>,
    /// For each instruction, where the ordinary machine goes on if it stops before it.
    places: Vec<Place>,
    /// Where each statement starts, and then the end.
    starts: Vec<u32>,
    /// Whether each statement is the top of a loop that has only statements that are compiled.
    loops: Vec<bool>,
    /// What the first registers start as: the locals unset, and then the constants.
    template: Vec<Atom>,
    /// The names of those locals. The right argument is the first, and the left the second.
    locals: Vec<Option<Symbol>>,
    size: usize,
    /// The names that it reads or assigns where they stand, and the functions that it calls.
    free: Vec<Symbol>,
    callees: Vec<(Symbol, bool)>,
    guards: Vec<(Symbol, Class)>,
    /// Every statement is compiled, and needs no frame.
    is_callable: bool,
    takes_left: bool,
}

/// A statement, with the parts of it that have been evaluated and must not be again.
#[derive(Clone, Default)]
struct Place {
    statement: usize,
    computed: Rc<[(Span, Register)]>,
}

/// The first register is the result's. An instruction that cannot do its work changes nothing.
#[derive(Clone, Copy)]
enum Instruction {
    Move(Register, Register),
    Add(Register, Register, Register),
    Subtract(Register, Register, Register),
    Multiply(Register, Register, Register),
    Residue(Register, Register, Register),
    /// With the orderings of two integers for which it gives 1: less, equal and greater, from the lowest bit.
    Compare(Register, Register, Register, Scalar, u8),
    /// Does the work of the `Compare` and `Test` that follow, if both are integers.
    CompareAndTest(Register, Register, u8, u32, u32),
    Dyadic(Register, Register, Register, Scalar),
    Monadic(Register, Register, &'static Primitive),
    Load(Register, Symbol),
    Save(Symbol, Register),
    Item(Register, Indexed, Indices),
    SetItem(Indexed, Indices, Register),
    /// `≢V`, or with the flag `⍴V` where a scalar serves as well as a one-item vector.
    Length(Register, Indexed, bool),
    RequireOriginOne,
    Jump(u32),
    /// Goes to the first place on 1 and the second on 0.
    Test(Register, u32, u32),
    /// Goes to the line whose number a register has.
    Branch(Register),
    /// The next turn of the real frame's loop that a statement opened.
    Next(Register, u32),
    Call {
        result: Register,
        /// One of the routine's callees, and once linked a member of the group.
        callee: u8,
        left: Option<Register>,
        right: Register,
        is_tail: bool,
        /// How many registers the caller has. Given when it is linked.
        size: u8,
        span: Span,
    },
    Return(Register),
    /// A statement that is not compiled.
    Leave,
}
