//! The scalar functions by name, and what operators need to know about them.

use super::rules::real;
use crate::array::Value;
use crate::runtime::Settings;

macro_rules! dyadic_functions {
    ($($name:ident $glyph:literal),*) => {
        /// A dyadic scalar function.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Scalar {
            $($name),*
        }

        impl Scalar {
            pub fn of(glyph: char) -> Option<Scalar> {
                match glyph {
                    $($glyph => Some(Scalar::$name),)*
                    _ => None,
                }
            }

            pub const fn glyph(self) -> char {
                match self {
                    $(Scalar::$name => $glyph),*
                }
            }
        }
    };
}

dyadic_functions! {
    Add '+', Subtract '-', Multiply '×', Divide '÷', Residue '|', Minimum '⌊', Maximum '⌈',
    Power '*', Logarithm '⍟', Circle '○', Binomial '!', And '∧', Or '∨', Nand '⍲', Nor '⍱',
    Less '<', LessOrEqual '≤', Equal '=', GreaterOrEqual '≥', Greater '>', NotEqual '≠'
}

/// A monadic scalar function other than roll, which has a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Monadic {
    Conjugate,
    Negate,
    Direction,
    Reciprocal,
    Magnitude,
    Floor,
    Ceiling,
    Exponential,
    Logarithm,
    PiTimes,
    Factorial,
    Not,
}

impl Scalar {
    /// What reducing no items gives.
    pub fn identity(self) -> Option<Value> {
        use Scalar::*;
        match self {
            Add | Subtract | Residue | Or | Less | Greater | NotEqual => Some(Value::Int(0)),
            Multiply | Divide | Power | Binomial | And | LessOrEqual | Equal | GreaterOrEqual => {
                Some(Value::Int(1))
            }
            Minimum => Some(Value::Float(f64::MAX)),
            Maximum => Some(Value::Float(f64::MIN)),
            Logarithm | Circle | Nand | Nor => None,
        }
    }

    /// Whether a scan may accumulate from the left.
    pub fn is_associative(self) -> bool {
        use Scalar::*;
        matches!(self, Add | Multiply | Maximum | Minimum | And | Or)
    }

    pub(super) fn is_comparison(self) -> bool {
        use Scalar::*;
        matches!(self, Less | LessOrEqual | Equal | GreaterOrEqual | Greater | NotEqual)
    }

    /// The cheap cases of two unboxed scalars. `None` for any other, and for any error.
    #[inline(always)]
    pub fn on_scalars(self, settings: &Settings, left: &Value, right: &Value) -> Option<Value> {
        match (left, right) {
            (&Value::Int(left), &Value::Int(right)) => self.on_integers(settings, left, right),
            (&Value::Float(left), &Value::Float(right)) => self.on_floats(settings, left, right),
            (&Value::Int(left), &Value::Float(right)) => self.on_floats(settings, left as f64, right),
            (&Value::Float(left), &Value::Int(right)) => self.on_floats(settings, left, right as f64),
            (Value::Char(left), Value::Char(right)) => match self {
                Scalar::Equal => settings.tolerance.map(|_| (left == right).into()),
                Scalar::NotEqual => settings.tolerance.map(|_| (left != right).into()),
                _ => None,
            },
            _ => None,
        }
    }

    #[inline(always)]
    fn on_integers(self, settings: &Settings, left: i64, right: i64) -> Option<Value> {
        let compared = |holds: bool| settings.tolerance.map(|_| i64::from(holds));
        let number = match self {
            Scalar::Add => left.checked_add(right),
            Scalar::Subtract => left.checked_sub(right),
            Scalar::Multiply => left.checked_mul(right),
            Scalar::Divide => return real::divide_integers(left, right),
            Scalar::Residue => settings.tolerance.map(|_| real::integer_residue(left, right)),
            Scalar::Minimum => Some(left.min(right)),
            Scalar::Maximum => Some(left.max(right)),
            Scalar::And if (left | right) & !1 == 0 => Some(left & right),
            Scalar::Or if (left | right) & !1 == 0 => Some(left | right),
            Scalar::Less => compared(left < right),
            Scalar::LessOrEqual => compared(left <= right),
            Scalar::Equal => compared(left == right),
            Scalar::GreaterOrEqual => compared(left >= right),
            Scalar::Greater => compared(left > right),
            Scalar::NotEqual => compared(left != right),
            _ => None,
        };
        number.map(Value::Int)
    }

    #[inline(always)]
    fn on_floats(self, settings: &Settings, left: f64, right: f64) -> Option<Value> {
        let number = match self {
            Scalar::Add => left + right,
            Scalar::Subtract => left - right,
            Scalar::Multiply => left * right,
            Scalar::Divide => left / right,
            Scalar::Minimum => real::smaller(left, right),
            Scalar::Maximum => real::larger(left, right),
            Scalar::Less => return Some(real::less(left, right, settings.tolerance?).into()),
            Scalar::LessOrEqual => return Some((!real::less(right, left, settings.tolerance?)).into()),
            Scalar::Equal => return Some(real::equal(left, right, settings.tolerance?).into()),
            Scalar::GreaterOrEqual => return Some((!real::less(left, right, settings.tolerance?)).into()),
            Scalar::Greater => return Some(real::less(right, left, settings.tolerance?).into()),
            Scalar::NotEqual => return Some((!real::equal(left, right, settings.tolerance?)).into()),
            _ => return None,
        };
        number.is_finite().then_some(Value::Float(number))
    }
}
