//! What each scalar function gives for simple scalars.
//!
//! Two integers are compared exactly; `⎕CT` applies once either number is a float. A result is
//! sought among the integers, then the reals, then the complex numbers.

pub mod circle;
pub mod complex;
mod dyadic;
pub mod elementary;
mod gamma;
mod monadic;
pub mod real;

pub use dyadic::equal;

use super::scalar::{Monadic, Scalar};
use crate::array::{Complex, Value};
use crate::dialect::numeric::Rules;
use crate::runtime::{Error, Result, Settings};

/// The implicit arguments of one scalar function, checked once for a whole array.
#[derive(Clone, Copy)]
pub struct Context {
    /// 0 for a function that does not use `⎕CT`.
    pub tolerance: f64,
    pub rules: &'static Rules,
}

impl Context {
    #[inline]
    pub fn dyadic(settings: &Settings, function: Scalar) -> Result<Context> {
        let rules = &settings.dialect.numeric;
        let tolerance = match function {
            Scalar::Residue if rules.tolerant_residue => settings.tolerance()?,
            Scalar::And | Scalar::Or => settings.tolerance.unwrap_or(0.0),
            _ if function.is_comparison() => settings.tolerance()?,
            _ => 0.0,
        };
        Ok(Context { tolerance, rules })
    }

    #[inline]
    pub fn monadic(settings: &Settings, function: Monadic) -> Result<Context> {
        let is_tolerant = matches!(function, Monadic::Floor | Monadic::Ceiling);
        let tolerance = if is_tolerant { settings.tolerance()? } else { 0.0 };
        Ok(Context { tolerance, rules: &settings.dialect.numeric })
    }
}

/// Why some scalars have no result. The text ends a sentence that begins with the culprit.
#[derive(Clone, Copy, Debug)]
pub enum Fault {
    Left(&'static str),
    Right(&'static str),
    ZeroDivisor,
    TooLarge,
}

pub type Outcome = std::result::Result<Value, Fault>;

const NUMBER_NEEDED: &str = "a number is needed";
const REAL_NEEDED: &str = "complex numbers have no order";
const BOOLEAN_NEEDED: &str = "only 0 or 1 will do";

/// A simple scalar, and where it stands in an argument.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub item: &'a Value,
    /// Its position in ravel order, as the user counts. `None` if it is the whole array.
    pub position: Option<i64>,
    /// The array that holds it is itself an item of the argument.
    pub is_nested: bool,
}

impl Place<'_> {
    fn sentence(self, argument: &str, reason: &str) -> String {
        let item = self.item.describe();
        match self.position {
            _ if self.is_nested => format!("an item within {argument} is {item}, and {reason}"),
            Some(position) => format!("item {position} of {argument} is {item}, and {reason}"),
            None => format!("{argument} is {item}, and {reason}"),
        }
    }
}

impl Fault {
    #[cold]
    pub fn error(self, glyph: char, left: Option<Place<'_>>, right: Place<'_>) -> Error {
        Error::domain(match (self, left) {
            (Fault::Left(reason), Some(left)) => left.sentence("the left argument", reason),
            (Fault::Left(reason) | Fault::Right(reason), _) => right.sentence("the right argument", reason),
            (Fault::ZeroDivisor, _) => {
                format!("division by zero: {}", right.sentence("the right argument", "only 0÷0 has a value"))
            }
            (Fault::TooLarge, _) => {
                let left = left.map(|left| left.item.describe()).unwrap_or_default();
                format!("{left}{glyph}{} is beyond the largest number, about 1.8E308", right.item.describe())
            }
        })
    }
}

fn finite(number: Complex) -> Outcome {
    if number.is_finite() { Ok(number.into()) } else { Err(Fault::TooLarge) }
}

/// A whole float as an integer, where floats still tell whole numbers apart.
fn whole(number: f64) -> Value {
    if number.abs() < real::EXACT_LIMIT { Value::Int(number as i64) } else { Value::Float(number) }
}

fn boolean(item: &Value) -> Option<bool> {
    item.as_integer().filter(|number| matches!(number, 0 | 1)).map(|number| number == 1)
}
