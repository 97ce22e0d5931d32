//! The dyadic scalar functions on two simple scalars.

use super::{BOOLEAN_NEEDED, Context, Fault, NUMBER_NEEDED, Outcome, REAL_NEEDED};
use super::{boolean, circle, complex, finite, gamma, real};
use crate::array::{Complex, Value};
use crate::primitives::numeric::Scalar::{self, *};

/// `=` on two simple scalars.
#[inline]
pub fn equal(left: &Value, right: &Value, tolerance: f64) -> bool {
    match (left, right) {
        (Value::Int(left), Value::Int(right)) => left == right,
        (Value::Char(left), Value::Char(right)) => left == right,
        _ => match (left.as_complex(), right.as_complex()) {
            (Some(left), Some(right)) => complex::equal(left, right, tolerance),
            _ => left == right,
        },
    }
}

/// Applies a conversion to both arguments, and blames the one that it refuses.
fn both<T>(
    left: &Value,
    right: &Value,
    convert: impl Fn(&Value) -> Option<T>,
    reason: &'static str,
) -> Result<(T, T), Fault> {
    Ok((convert(left).ok_or(Fault::Left(reason))?, convert(right).ok_or(Fault::Right(reason))?))
}

/// The real part of a number whose imaginary part is only rounding error.
fn nearly_real(item: &Value) -> Option<f64> {
    item.as_complex().filter(|number| number.im.abs() <= 1e-13 * number.re.abs()).map(|number| number.re)
}

impl Scalar {
    pub fn apply(self, context: Context, left: &Value, right: &Value) -> Outcome {
        if matches!(self, Equal | NotEqual) {
            return Ok((equal(left, right, context.tolerance) == (self == Equal)).into());
        }
        if let (&Value::Int(left), &Value::Int(right)) = (left, right) {
            let result = match self {
                Divide => real::divide_integers(left, right),
                _ => self.integer(left, right).map(Value::Int),
            };
            if let Some(result) = result {
                return Ok(result);
            }
        }
        let numbers = both(left, right, Value::as_complex, NUMBER_NEEDED)?;
        let reals = || both(left, right, nearly_real, REAL_NEEDED);
        let tolerance = context.tolerance;
        match self {
            Less | GreaterOrEqual => {
                reals().map(|(x, y)| (real::less(x, y, tolerance) == (self == Less)).into())
            }
            Greater | LessOrEqual => {
                reals().map(|(x, y)| (real::less(y, x, tolerance) == (self == Greater)).into())
            }
            Minimum => reals().map(|(x, y)| Value::Float(real::smaller(x, y))),
            Maximum => reals().map(|(x, y)| Value::Float(real::larger(x, y))),
            Nand => both(left, right, boolean, BOOLEAN_NEEDED).map(|(x, y)| (!(x && y)).into()),
            Nor => both(left, right, boolean, BOOLEAN_NEEDED).map(|(x, y)| (!(x || y)).into()),
            Circle => circle_function(context, left, numbers.1),
            _ => finite(self.complex(context, numbers.0, numbers.1)?),
        }
    }

    /// The result for two integers, if it is an integer too.
    #[inline]
    pub fn integer(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Add => left.checked_add(right),
            Subtract => left.checked_sub(right),
            Multiply => left.checked_mul(right),
            Residue => Some(real::integer_residue(left, right)),
            Minimum => Some(left.min(right)),
            Maximum => Some(left.max(right)),
            Power => real::integer_power(left, right),
            Binomial => gamma::integer_binomial(left, right),
            And => real::integer_lcm(left, right),
            Or => real::integer_gcd(left, right),
            Nand if (left | right) & !1 == 0 => Some(1 - (left & right)),
            Nor if (left | right) & !1 == 0 => Some(1 - (left | right)),
            Less => Some((left < right).into()),
            LessOrEqual => Some((left <= right).into()),
            Equal => Some((left == right).into()),
            GreaterOrEqual => Some((left >= right).into()),
            Greater => Some((left > right).into()),
            NotEqual => Some((left != right).into()),
            Divide | Logarithm | Circle | Nand | Nor => None,
        }
    }

    /// The result of an arithmetic function for two reals. It is not finite if there is no real one.
    #[inline]
    pub fn real(self, context: Context, left: f64, right: f64) -> f64 {
        match self {
            Add => left + right,
            Subtract => left - right,
            Multiply => left * right,
            Divide => real::divide(left, right),
            Residue => real::residue(left, right, context.tolerance),
            Power => real::power(left, right, context),
            Logarithm => real::logarithm(left, right),
            Binomial => gamma::binomial(left, right),
            And => real::lcm(left, right, context.tolerance),
            Or => real::gcd(left, right, context.tolerance),
            Circle if left.fract() == 0.0 => circle::real(left as i64, context)(right),
            _ => f64::NAN,
        }
    }

    /// The result of an arithmetic function for any two numbers. It is not finite if it is too large.
    pub fn complex(self, context: Context, left: Complex, right: Complex) -> Result<Complex, Fault> {
        let are_real = left.im == 0.0 && right.im == 0.0;
        if are_real {
            let result = self.real(context, left.re, right.re);
            if result.is_finite() {
                return Ok(result.into());
            }
        }
        let (left, right) = (complex::unsigned_zeros(left), complex::unsigned_zeros(right));
        let (zero, no_logarithm) = (Complex::ZERO, "0 has no logarithm");
        Ok(match self {
            Divide if right == zero => return Err(Fault::ZeroDivisor),
            Power if left == zero && right.re <= 0.0 => {
                return Err(Fault::Right("0 cannot be raised to that power"));
            }
            Logarithm if left == zero => return Err(Fault::Left(no_logarithm)),
            Logarithm if right == zero => return Err(Fault::Right(no_logarithm)),
            Logarithm if left == Complex::ONE => return Err(Fault::Left("only 1 has a logarithm to base 1")),
            Binomial if right.im == 0.0 && gamma::is_negative_integer(right.re) && !is_whole(left) => {
                return Err(Fault::Left("a whole number is needed when the right is a negative integer"));
            }
            Power => complex::power(left, right),
            Logarithm => complex::tidy(complex::divide(right.ln(), left.ln())),
            _ if are_real => return Err(Fault::TooLarge),
            Add => left + right,
            Subtract => left - right,
            Multiply => left * right,
            Divide => complex::divide(left, right),
            Residue => complex::residue(left, right, context),
            Binomial => gamma::complex_binomial(left, right),
            And => complex::lcm(left, right, context.tolerance),
            _ => complex::gcd(left, right, context.tolerance),
        })
    }
}

fn is_whole(number: Complex) -> bool {
    number.im == 0.0 && number.re.fract() == 0.0
}

fn circle_function(context: Context, selector: &Value, number: Complex) -> Outcome {
    let selector = selector.as_integer().filter(|selector| circle::SELECTORS.contains(selector));
    let selector = selector.ok_or(Fault::Left("the circle functions are numbered ¯12 to 12"))?;
    if number.im == 0.0 {
        let result = circle::real(selector, context)(number.re);
        if result.is_finite() {
            return Ok(Value::Float(result));
        }
    }
    let result = finite(circle::complex(selector, complex::unsigned_zeros(number)));
    result.map_err(
        |fault| if matches!(selector, -3 | -7) { Fault::Right("the result is infinite") } else { fault },
    )
}
