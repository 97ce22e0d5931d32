//! Scalar expressions evaluated without the stack. Anything unusual gives `None`.

use super::{Binding, State};
use crate::array::{Value, View};
use crate::primitives::numeric::Scalar;
use crate::syntax::Symbol;
use crate::syntax::tree::{Node, NodeKind};

/// Deeper expressions are cut into several.
const MAX_HEIGHT: u32 = 12;

pub enum Quick {
    Atom(Atom),
    Name(Symbol),
    Apply(Scalar, Box<[Quick; 2]>),
    /// `V[I]`
    Element(Symbol, Box<Quick>),
    /// `M[I;J]`
    Cell(Symbol, Box<[Quick; 2]>),
    /// `≢V`, and `⍴V` where a one-item vector serves as well as a scalar.
    Length(Symbol),
}

/// A simple scalar that needs no dropping.
#[derive(Clone, Copy)]
pub enum Atom {
    Int(i64),
    Float(f64),
    Char(char),
}

impl Atom {
    #[inline(always)]
    fn of(value: &Value) -> Option<Atom> {
        match *value {
            Value::Int(number) => Some(Atom::Int(number)),
            Value::Float(number) => Some(Atom::Float(number)),
            Value::Char(character) => Some(Atom::Char(character)),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn value(self) -> Value {
        match self {
            Atom::Int(number) => Value::Int(number),
            Atom::Float(number) => Value::Float(number),
            Atom::Char(character) => Value::Char(character),
        }
    }
}

impl Quick {
    /// With `any_singleton`, the result may be a scalar where the expression gives a one-item vector.
    pub fn of(node: &Node, any_singleton: bool) -> Option<Quick> {
        if node.height > MAX_HEIGHT {
            return None;
        }
        let pair = |left, right, any| Some(Box::new([Quick::of(left, any)?, Quick::of(right, any)?]));
        Some(match (&node.bare().kind, node.primitive_call()) {
            (NodeKind::Number(value) | NodeKind::Constant(value), _) => Quick::Atom(Atom::of(value)?),
            (NodeKind::Name(name), _) => Quick::Name(*name),
            (NodeKind::Index(array, brackets), _) => match &brackets.indices[..] {
                [Some(index)] => Quick::Element(array.name()?, Box::new(Quick::of(index, any_singleton)?)),
                [Some(row), Some(column)] => Quick::Cell(array.name()?, pair(row, column, false)?),
                _ => return None,
            },
            (_, Some(('≢', None, array))) => Quick::Length(array.name()?),
            (_, Some(('⍴', None, array))) if any_singleton => Quick::Length(array.name()?),
            (_, Some((glyph, Some(left), right))) => {
                Quick::Apply(Scalar::of(glyph)?, pair(left, right, any_singleton)?)
            }
            _ => return None,
        })
    }

    pub fn is_leaf(&self) -> bool {
        matches!(self, Quick::Atom(_) | Quick::Name(_))
    }

    #[inline(always)]
    pub fn evaluate(&self, state: &State, scope: Option<u32>) -> Option<Atom> {
        match self {
            Quick::Atom(atom) => Some(*atom),
            Quick::Name(name) => match state.lookup(scope, *name) {
                Binding::Array(value) => Atom::of(value),
                Binding::Label(line) => Some(Atom::Int(*line)),
                _ => None,
            },
            _ => self.evaluate_branch(state, scope),
        }
    }

    fn evaluate_branch(&self, state: &State, scope: Option<u32>) -> Option<Atom> {
        let array = |name: &Symbol| state.lookup(scope, *name).array();
        let offset = |index: &Quick, length: usize| {
            let Atom::Int(index) = index.evaluate(state, scope)? else { return None };
            Some(index.wrapping_sub(state.settings.origin?) as usize).filter(|&offset| offset < length)
        };
        match self {
            Quick::Apply(function, arguments) => {
                let (left, right) =
                    (arguments[0].evaluate(state, scope)?, arguments[1].evaluate(state, scope)?);
                Atom::of(&function.on_scalars(&state.settings, &left.value(), &right.value())?)
            }
            Quick::Element(name, index) => {
                let vector = array(name)?;
                let &[length] = vector.shape() else { return None };
                item(vector, offset(index, length)?)
            }
            Quick::Cell(name, indices) => {
                let matrix = array(name)?;
                let &[rows, columns] = matrix.shape() else { return None };
                item(matrix, offset(&indices[0], rows)? * columns + offset(&indices[1], columns)?)
            }
            Quick::Length(name) => match array(name)?.shape() {
                &[length] => Some(Atom::Int(length as i64)),
                _ => None,
            },
            Quick::Atom(_) | Quick::Name(_) => None,
        }
    }
}

#[inline(always)]
fn item(array: &Value, position: usize) -> Option<Atom> {
    match array.view() {
        View::Nested(items) => Atom::of(&items[position]),
        flat => Atom::of(&flat.item(position)),
    }
}
