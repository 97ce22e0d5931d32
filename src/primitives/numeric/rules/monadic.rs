//! The monadic scalar functions on a simple scalar.

use std::f64::consts::PI;

use super::{BOOLEAN_NEEDED, Context, Fault, NUMBER_NEEDED, Outcome};
use super::{boolean, complex, elementary, finite, gamma, real, whole};
use crate::array::{Complex, Value};
use crate::primitives::numeric::scalar::Monadic::{self, *};

impl Monadic {
    #[inline]
    pub fn apply(self, context: Context, item: &Value) -> Outcome {
        if let Value::Int(number) = *item
            && let Some(result) = self.integer(number)
        {
            return Ok(Value::Int(result));
        }
        if let Some(number) = item.as_float() {
            let result = self.real(context, number);
            if result.is_finite() {
                let is_whole = matches!(self, Direction | Floor | Ceiling);
                return Ok(if is_whole { whole(result) } else { Value::Float(result) });
            }
        }
        self.other(context, item)
    }

    /// The result for an integer, if it is an integer too.
    #[inline]
    pub fn integer(self, number: i64) -> Option<i64> {
        match self {
            Conjugate | Floor | Ceiling => Some(number),
            Negate => number.checked_neg(),
            Direction => Some(number.signum()),
            Magnitude => number.checked_abs(),
            Factorial => gamma::integer_factorial(number),
            Not if number & !1 == 0 => Some(1 - number),
            _ => None,
        }
    }

    /// The result for a real. It is not finite if there is no real one.
    #[inline(always)]
    pub fn real(self, context: Context, number: f64) -> f64 {
        match self {
            Conjugate => number,
            Negate => 0.0 - number,
            Direction => f64::from(i8::from(number > 0.0) - i8::from(number < 0.0)),
            Reciprocal => 1.0 / number,
            Magnitude => number.abs(),
            Floor => real::floor(number, context),
            Ceiling => 0.0 - real::floor(-number, context),
            Exponential => elementary::exp(number),
            Logarithm => elementary::ln(number),
            PiTimes => PI * number,
            Factorial => gamma::factorial(number),
            Not => f64::NAN,
        }
    }

    fn other(self, context: Context, item: &Value) -> Outcome {
        let number = match item.as_complex() {
            Some(number) => number,
            None if self == Conjugate && context.rules.conjugates_characters => return Ok(item.clone()),
            None => return Err(Fault::Right(if self == Not { BOOLEAN_NEEDED } else { NUMBER_NEEDED })),
        };
        match self {
            Not => boolean(item).map(|bit| (!bit).into()).ok_or(Fault::Right(BOOLEAN_NEEDED)),
            _ => finite(self.complex(context, number)?),
        }
    }

    /// The result for a number that has no real one. It is not finite if it is too large.
    pub fn complex(self, context: Context, number: Complex) -> Result<Complex, Fault> {
        let number = complex::unsigned_zeros(number);
        Ok(match self {
            Not => return Err(Fault::Right(BOOLEAN_NEEDED)),
            Reciprocal if number == Complex::ZERO => return Err(Fault::ZeroDivisor),
            Logarithm if number == Complex::ZERO => return Err(Fault::Right("0 has no logarithm")),
            Factorial if number.im == 0.0 && gamma::is_negative_integer(number.re) => {
                return Err(Fault::Right("a negative integer has no factorial"));
            }
            Conjugate => number.conj(),
            Negate => -number,
            Direction => {
                let scaled = number / number.re.abs().max(number.im.abs());
                scaled / scaled.norm()
            }
            Reciprocal => complex::divide(Complex::ONE, number),
            Magnitude => number.norm().into(),
            Floor => complex::floor(number, context),
            Ceiling => -complex::floor(-number, context),
            Exponential => complex::tidy(number.exp()),
            Logarithm => number.ln(),
            PiTimes => number * PI,
            Factorial => gamma::complex_factorial(number),
        })
    }
}
