//! Property tests. Each algorithm is compared with a search or sort that looks at one item at a time.

mod seeking;
mod sorting;

use crate::array::testing::{self, Rng};
use crate::array::{Complex, Kind, Value};
use crate::primitives::numeric::tests::{at, call, for_cases, indices_of, pick, stored, tabulate};
use crate::runtime::{ErrorKind, Settings};

/// A length on either side of the sizes at which kernels change their method.
fn length(rng: &mut Rng, longest: usize) -> usize {
    (pick(rng, &[0, 3, 8, 8, 24, 32, 70, 256, 1024]) + rng.usize(..5)).saturating_sub(1).min(longest)
}

/// A stock of items for both arguments to draw on, so that they have many in common.
struct Pool(Vec<Value>);

impl Pool {
    fn new(rng: &mut Rng) -> Pool {
        let (kind, style, size) = (testing::kind(rng), rng.u8(..12), pick(rng, &[2, 6, 40, 400]));
        // A chain of numbers in which neighbours are equal within ⎕CT and others are not.
        let near = |rng: &mut Rng| f64::from(rng.i8(-2..3)) * (1.0 + f64::from(rng.u8(..9)) * 4e-14);
        let item = |rng: &mut Rng| match style {
            0 | 1 => Value::Float(near(rng)),
            2 => Complex::new(near(rng), near(rng)).into(),
            3 => stored(Kind::Float, &[rng.usize(..3)], || Value::Float(near(rng))),
            4 | 5 => {
                let (kind, length) = (pick(rng, &[Kind::Char8, Kind::Char32]), rng.usize(..20));
                let letters = pick(rng, &[&['a'][..], &['a', '\0', 'ÿ'], &['a', 'a', 'a', '⍳']]);
                stored(kind, &[length], || Value::Char(pick(rng, letters)))
            }
            6 => stored(Kind::Char8, &[rng.usize(..4)], || Value::Char(pick(rng, &['a', '\0', 'ÿ']))),
            7 => Value::Float(f64::from(rng.i16(..))),
            _ => testing::item(rng, kind),
        };
        Pool((0..size).map(|_| item(rng)).collect())
    }

    fn array(&self, rng: &mut Rng, shape: &[usize]) -> Value {
        let items = (0..shape.iter().product()).map(|_| self.0[rng.usize(..self.0.len())].clone());
        let array = Value::like(&self.0[0], shape, items.collect::<Vec<_>>()).unwrap();
        let mut storages = if rng.bool() { testing::storages(&array) } else { vec![array] };
        storages.swap_remove(rng.usize(..storages.len()))
    }
}

/// The major cells, each as a list of its items.
fn cells(array: &Value) -> Vec<Vec<Value>> {
    let width: usize = array.shape()[1..].iter().product();
    (0..array.shape()[0])
        .map(|cell| (0..width).map(|index| array.item(cell * width + index)).collect())
        .collect()
}

fn indices(settings: &Settings, from_zero: impl IntoIterator<Item = usize>) -> Value {
    Value::integers(from_zero.into_iter().map(|index| index as i64 + settings.origin.unwrap()))
}
