//! Scalar expressions, compiled to closures that need no stack and count no references.
//!
//! Whatever is unusual, errors included, makes the whole expression [`Atom::NONE`], and the plain
//! instructions then take over.

mod atom;

use std::mem::ManuallyDrop;

pub use atom::Atom;

use super::{Binding, State};
use crate::array::Value;
use crate::primitives::numeric::Scalar;
use crate::primitives::{Call, Primitive};
use crate::syntax::Symbol;
use crate::syntax::tree::{Node, NodeKind};

/// Deeper expressions are cut into several.
const MAX_HEIGHT: u32 = 16;

/// The monadic functions that give a simple scalar for one, and have no effects.
const MONADIC: &str = "+-×÷|⌊⌈*⍟○!~";

/// Where an expression is evaluated.
pub struct Place<'a> {
    pub state: &'a State,
    pub scope: Option<u32>,
    /// `⍵` and `⍺`, for a dfn that is applied without a frame. `scope` is then its parent's.
    pub arguments: Option<[Atom; 2]>,
}

pub enum Quick {
    Constant(Atom),
    Slot(Slot),
    Closure(Closure),
}

/// A name outside any dfn.
#[derive(Clone, Copy)]
pub struct Slot(Symbol);

type Closure = Box<dyn Fn(&Place<'_>) -> Atom>;

/// Each sort of operand gets its own copy of a closure, in which reading it takes no branch.
trait Operand: 'static {
    fn get(&self, place: &Place<'_>) -> Atom;
}

impl Operand for Atom {
    #[inline(always)]
    fn get(&self, _: &Place<'_>) -> Atom {
        *self
    }
}

impl Operand for Slot {
    #[inline(always)]
    fn get(&self, place: &Place<'_>) -> Atom {
        atom_of(place.state.names.get(self.0))
    }
}

impl Operand for Closure {
    #[inline(always)]
    fn get(&self, place: &Place<'_>) -> Atom {
        self(place)
    }
}

macro_rules! each_sort {
    ($quick:expr, $operand:ident => $closure:expr) => {
        match $quick {
            Quick::Constant($operand) => $closure,
            Quick::Slot($operand) => $closure,
            Quick::Closure($operand) => $closure,
        }
    };
}

#[inline(always)]
fn atom_of(binding: &Binding) -> Atom {
    match binding {
        Binding::Array(Value::Int(number)) => Atom::int(*number),
        Binding::Array(value) => Atom::of(value),
        Binding::Label(line) => Atom::int(*line),
        _ => Atom::NONE,
    }
}

impl Place<'_> {
    #[inline(always)]
    fn array(&self, name: Symbol) -> Option<&Value> {
        // Without a frame the arguments are simple scalars, and the parent's must not be taken for them.
        self.state
            .lookup(self.scope, name)
            .array()
            .filter(|_| self.arguments.is_none() || !name.is_dfn_name())
    }

    /// An index as an offset along an axis of this length.
    #[inline(always)]
    pub fn offset(&self, index: Atom, length: usize) -> Option<usize> {
        Some(index.as_int()?.wrapping_sub(self.state.settings.origin?) as usize)
            .filter(|&offset| offset < length)
    }
}

/// What a quick expression is compiled for.
#[derive(Clone, Copy)]
pub struct Use {
    pub is_in_dfn: bool,
    /// The result may be a scalar where the expression gives a one-item vector.
    pub takes_singleton: bool,
}

impl Quick {
    pub fn of(node: &Node, purpose: Use) -> Option<Quick> {
        if node.height > MAX_HEIGHT || node.class != crate::syntax::Class::Array {
            return None;
        }
        let exact = Use { takes_singleton: false, ..purpose };
        let closure = match (&node.bare().kind, node.primitive_call()) {
            (NodeKind::Number(value) | NodeKind::Constant(value), _) => {
                return Some(Atom::of(value)).filter(|atom| atom.is_some()).map(Quick::Constant);
            }
            (&NodeKind::Name(name), _) if !purpose.is_in_dfn => return Some(Quick::Slot(Slot(name))),
            (&NodeKind::Name(name), _) => scoped(name),
            (NodeKind::Index(array, brackets), _) => match (array.name()?, &brackets.indices[..]) {
                (name, [Some(index)]) => {
                    each_sort!(Quick::of(index, purpose)?, index => element(name, index))
                }
                (name, [Some(row), Some(column)]) => {
                    cell(name, Quick::of(row, exact)?, Quick::of(column, exact)?)
                }
                _ => return None,
            },
            (_, Some(('≢', None, array))) => length(array.name()?, true),
            (_, Some(('⍴', None, array))) if purpose.takes_singleton => length(array.name()?, false),
            (_, Some(('⊃', Some(index), array))) => {
                each_sort!(Quick::of(index, exact)?, index => element(array.name()?, index))
            }
            (_, Some((glyph, None, right))) if MONADIC.contains(glyph) => {
                monadic(Primitive::of(glyph)?, Quick::of(right, purpose)?)
            }
            (_, Some((glyph, Some(left), right))) => {
                dyadic(Scalar::of(glyph)?, Quick::of(left, purpose)?, Quick::of(right, purpose)?)
            }
            _ => return None,
        };
        Some(Quick::Closure(closure))
    }

    /// The same expression, which has no value unless `⎕IO` is 1.
    pub fn in_origin_one(self) -> Quick {
        Quick::Closure(Box::new(move |place| {
            if place.state.settings.origin == Some(1) { self.evaluate(place) } else { Atom::NONE }
        }))
    }

    #[inline(always)]
    pub fn evaluate(&self, place: &Place<'_>) -> Atom {
        each_sort!(self, operand => operand.get(place))
    }
}

fn scoped(name: Symbol) -> Closure {
    Box::new(move |place| match place.arguments {
        Some(arguments) if name.is_dfn_name() => arguments.get(name.index()).copied().unwrap_or(Atom::NONE),
        _ => atom_of(place.state.lookup(place.scope, name)),
    })
}

fn element(name: Symbol, index: impl Operand) -> Closure {
    Box::new(move |place| {
        let item = || {
            let vector = place.array(name)?;
            let &[length] = vector.shape() else { return None };
            Some(Atom::item(vector, place.offset(index.get(place), length)?))
        };
        item().unwrap_or(Atom::NONE)
    })
}

fn cell(name: Symbol, row: Quick, column: Quick) -> Closure {
    Box::new(move |place| {
        let item = || {
            let matrix = place.array(name)?;
            let &[rows, columns] = matrix.shape() else { return None };
            Some(Atom::item(
                matrix,
                place.offset(row.evaluate(place), rows)? * columns
                    + place.offset(column.evaluate(place), columns)?,
            ))
        };
        item().unwrap_or(Atom::NONE)
    })
}

fn length(name: Symbol, takes_any_rank: bool) -> Closure {
    Box::new(move |place| match place.array(name).map(Value::shape) {
        Some([length, rest @ ..]) if takes_any_rank || rest.is_empty() => Atom::int(*length as i64),
        _ => Atom::NONE,
    })
}

/// Applies the primitive itself, which allocates nothing for scalars.
#[inline(never)]
fn by_rule(place: &Place<'_>, primitive: &Primitive, left: Option<Atom>, right: Atom) -> Atom {
    let (mut left, Some(mut right)) = (left.map(Atom::value), right.value()) else { return Atom::NONE };
    if matches!(left, Some(None)) {
        return Atom::NONE;
    }
    let call = Call { settings: &place.state.settings, axis: None };
    primitive
        .apply(call, left.as_mut().and_then(Option::as_mut), &mut right)
        .map_or(Atom::NONE, |result| Atom::of(&result))
}

fn monadic(primitive: &'static Primitive, right: Quick) -> Closure {
    Box::new(move |place| {
        let right = right.evaluate(place);
        match (primitive.glyph, right.as_int()) {
            ('-', Some(number @ -0x7fff_ffff_ffff_ffff..)) => Atom::int(-number),
            ('~', Some(bit @ (0 | 1))) => Atom::int(1 - bit),
            _ => by_rule(place, primitive, None, right),
        }
    })
}

/// Two integers, or two floats, are dealt with in line.
#[inline(always)]
fn apply(place: &Place<'_>, function: Scalar, primitive: &Primitive, left: Atom, right: Atom) -> Atom {
    // These values own nothing, and saying so keeps them in registers.
    let pair = |left: Value, right: Value| {
        let (left, right) = (ManuallyDrop::new(left), ManuallyDrop::new(right));
        ManuallyDrop::new(function.on_scalars(&place.state.settings, &left, &right)).as_ref().map(Atom::of)
    };
    let quick = match (left.as_int(), right.as_int()) {
        (Some(left), Some(right)) => pair(Value::Int(left), Value::Int(right)),
        _ => left
            .as_real()
            .zip(right.as_real())
            .and_then(|(left, right)| pair(Value::Float(left), Value::Float(right))),
    };
    quick.unwrap_or_else(|| by_rule(place, primitive, Some(left), right))
}

fn dyadic(function: Scalar, left: Quick, right: Quick) -> Closure {
    let primitive = Primitive::of(function.glyph()).expect("every scalar function is in the table");
    macro_rules! specialised {
        ($($name:ident)*) => {
            match function {
                $(Scalar::$name => each_sort!(left, left => each_sort!(right, right => Box::new(move |place: &Place<'_>| {
                    let right = right.get(place);
                    if right.is_some() { apply(place, Scalar::$name, primitive, left.get(place), right) } else { right }
                }))),)*
                _ => Box::new(move |place| by_rule(place, primitive, Some(left.evaluate(place)), right.evaluate(place))),
            }
        };
    }
    specialised!(Add Subtract Multiply Divide Residue Minimum Maximum And Or Less LessOrEqual Equal GreaterOrEqual Greater NotEqual)
}
