//! Dyadic scalar functions between two flat arrays.

use std::ops::Range;

use super::arithmetic::{self, Loop, Real, Step, checked, checked_complex};
use super::boolean::{self, Truth};
use super::lane::{self, Lane, with_integer_lane};
use super::side::{Operand, Pair, Side};
use super::{LIBRARY_CALL, POLYNOMIAL, Packer, monadic, shared};
use crate::array::{Bits, Complex, Data, Kind, View};
use crate::primitives::numeric::Scalar::{self, *};
use crate::primitives::numeric::rules::{Context, circle, complex, elementary, real};
use crate::runtime::Result;
use crate::runtime::cpu::vectorised;
use crate::runtime::threads::{self, Cost, Room};

/// Combines a pair that has at least one item.
pub fn pairwise(function: Scalar, context: Context, pair: Pair<'_>) -> Result<Option<Data>> {
    let kind = pair.left.kind.join(pair.right.kind);
    if kind == Kind::Bits
        && let Some(truth) = Truth::of(function)
    {
        return Ok(Some(boolean::combine(truth, pair)?.into()));
    }
    match function {
        _ if function.is_comparison() => {
            Ok(compare(function, context.tolerance, kind, pair)?.map(Data::from))
        }
        _ if !kind.is_numeric() => Ok(None),
        _ if kind == Kind::Complex => on_complex(function, context, pair),
        // The wider product cannot overflow, and a check that it has not would keep it from vectors.
        Multiply if kind == Kind::I32 => match map(pair, i32::times)? {
            Some(products) => Ok(Some(products.into())),
            None => Ok(map(pair, |x: i64, y| (x * y, false))?.map(Data::from)),
        },
        Add | Subtract | Multiply | Minimum | Maximum => match arithmetic::widening(function, kind, &pair)? {
            None if kind.is_integer() && floats_are_exact(pair) => {
                arithmetic::widening(function, Kind::Float, &pair)
            }
            result => Ok(result),
        },
        Power if pair.right.constant() == Some(2.0) && pair.right.kind.is_integer() => {
            pairwise(Multiply, context, Pair { right: pair.left, ..pair })
        }
        Residue if kind.is_integer() => integer_residue(kind, pair),
        And | Or
            if kind.is_integer()
                && let Some(bits) = logic(function, kind, pair)? =>
        {
            Ok(Some(bits))
        }
        Power | Binomial | And | Or | Nand | Nor if kind.is_integer() => {
            let step =
                |left, right| function.integer(left, right).map_or((0, true), |result| (result, false));
            map_costing::<i64, i64>(LIBRARY_CALL, pair, step)?
                .map(|items| lane::narrowed(items.into()))
                .transpose()
        }
        Divide if kind == Kind::I64 && !floats_are_exact(pair) => Ok(None),
        _ => Ok(on_floats(function, context, pair)?.map(Data::from)),
    }
}

/// `∧` or `∨`, if the integers turn out to be booleans.
fn logic(function: Scalar, kind: Kind, pair: Pair<'_>) -> Result<Option<Data>> {
    let needed = if function == And { 2 } else { 1 };
    let flags = if kind == Kind::I8 {
        map(pair, move |x: i8, y| (i8::from(x.wrapping_add(y) >= needed), (x | y) & !1 != 0))?
    } else {
        map(pair, move |x: i64, y| (i8::from(x.wrapping_add(y) >= needed.into()), (x | y) & !1 != 0))?
    };
    flags.map(|flags| lane::as_kind(View::I8(&flags), Kind::Bits)).transpose()
}

fn floats_are_exact(pair: Pair<'_>) -> bool {
    let is_exact = |side: Side<'_>| side.kind < Kind::I64 || lane::magnitude(side.view) <= 1 << 53;
    is_exact(pair.left) && is_exact(pair.right)
}

/// Appends `count` results, and says whether any step failed.
#[inline]
pub fn zip_block<T: Copy, U: Copy>(
    [left, right]: [Operand<'_, T>; 2],
    count: usize,
    room: &mut Room<'_, U>,
    step: impl Step<T, U>,
) -> bool {
    vectorised(
        #[inline(always)]
        move || match (left, right) {
            (Operand::Each(left), Operand::Each(right)) => {
                room.append(left.iter().zip(right).map(|(&x, &y)| step(x, y)))
            }
            (Operand::Each(left), Operand::Repeated(y)) => room.append(left.iter().map(|&x| step(x, y))),
            (Operand::Repeated(x), Operand::Each(right)) => room.append(right.iter().map(|&y| step(x, y))),
            (Operand::Repeated(x), Operand::Repeated(y)) => repeat(step(x, y), count, room),
        },
    )
}

#[inline(never)]
fn repeat<U: Copy>(result: (U, bool), count: usize, room: &mut Room<'_, U>) -> bool {
    room.append(std::iter::repeat_n(result, count))
}

/// For a step that is as quick as reading and writing its items.
fn map<T: Lane, U: Lane>(pair: Pair<'_>, step: impl Step<T, U>) -> Result<Option<Vec<U>>> {
    map_costing(2 * size_of::<T>() + size_of::<U>(), pair, step)
}

fn map_costing<T: Lane, U: Lane>(
    cost: Cost,
    pair: Pair<'_>,
    step: impl Step<T, U>,
) -> Result<Option<Vec<U>>> {
    let Some(shared) = shared::pair(pair) else { return Ok(None) };
    threads::build(pair.count, cost, &|range, room| {
        shared.get().for_blocks(range, &mut |left, right, count| zip_block([left, right], count, room, step))
    })
}

impl Loop for Pair<'_> {
    fn run<T: Lane>(&self, step: impl Step<T>) -> Result<Option<Vec<T>>> {
        map(*self, step)
    }
}

fn test<T: Lane>(pair: Pair<'_>, holds: impl Fn(T, T) -> bool + Copy + Sync) -> Result<Bits> {
    let step = move |left, right| (i8::from(holds(left, right)), false);
    test_blocks(pair, &|sides, count, room| zip_block(sides, count, room, step))
}

/// Appends a 0 or a 1 for each of so many pairs.
type Tester<'a, T> = &'a (dyn Fn([Operand<'_, T>; 2], usize, &mut Room<'_, i8>) -> bool + Sync);

fn test_blocks<T: Lane>(pair: Pair<'_>, test: Tester<'_, T>) -> Result<Bits> {
    let test_range = |pair: Pair<'_>, range: Range<usize>| {
        let mut packer = Packer::new(range.len())?;
        pair.for_blocks(range, &mut |left, right, count| {
            Room::after(packer.with_room(count), |room| test([left, right], count, room))
        })?;
        Ok(packer.finish())
    };
    let (count, cost) = (pair.count, 2 * size_of::<T>());
    if threads::is_worth_sharing(count.saturating_mul(cost))
        && let Some(shared) = shared::pair(pair)
        && let Some(words) = threads::build(count.div_ceil(64), 64 * cost, &|words, room| {
            let bits: Bits = test_range(shared.get(), words.start * 64..count.min(words.end * 64))?;
            Ok(!room.append(bits.words().iter().map(|&word| (word, false))))
        })?
    {
        return Ok(Bits::from_words(words, count));
    }
    test_range(pair, 0..count)
}

/// Every comparison is `=` or `<`, perhaps swapped and perhaps negated.
fn compare(function: Scalar, tolerance: f64, kind: Kind, pair: Pair<'_>) -> Result<Option<Bits>> {
    let is_equality = matches!(function, Equal | NotEqual);
    let pair = if matches!(function, Greater | LessOrEqual) { pair.swapped() } else { pair };
    let bits = match kind {
        Kind::Float if is_equality => test(pair, move |x, y| real::equal(x, y, tolerance)),
        Kind::Float => test(pair, move |x, y| real::less(x, y, tolerance)),
        _ if kind.is_integer() && is_equality => with_integer_lane!(kind, T => test(pair, |x: T, y| x == y)),
        _ if kind.is_integer() => with_integer_lane!(kind, T => test(pair, |x: T, y| x < y)),
        _ if !is_equality => return Ok(None),
        Kind::Complex => test(pair, move |x, y| complex::equal(x, y, tolerance)),
        Kind::Char8 => test(pair, |x: u8, y| x == y),
        Kind::Char32 => test(pair, |x: char, y| x == y),
        Kind::Nested if pair.left.kind != kind && pair.right.kind != kind => Bits::filled(false, pair.count),
        _ => return Ok(None),
    }?;
    Ok(Some(if matches!(function, NotEqual | LessOrEqual | GreaterOrEqual) {
        boolean::not(bits)
    } else {
        bits
    }))
}

/// Narrow integers are divided as floats, which hold them exactly and divide many at once.
fn integer_residue(kind: Kind, pair: Pair<'_>) -> Result<Option<Data>> {
    let modulus = pair.left.constant::<i64>().filter(|&modulus| modulus > 0);
    let data = match (kind, modulus) {
        (_, Some(2)) => {
            return with_integer_lane!(kind, T => Ok(Some(test(pair, |_, y: T| y & 1 == 1)?.into())));
        }
        (_, Some(modulus)) if modulus.count_ones() == 1 => {
            with_integer_lane!(kind, T => map(pair, |x: T, y| (y & (x - 1), false))?.map(T::store))
        }
        (Kind::I64, _) => {
            map_costing(LIBRARY_CALL, pair, |x, y| (real::integer_residue(x, y), false))?.map(i64::store)
        }
        (Kind::I32, _) => {
            let step = |x: i32, y: i32| {
                let (modulus, number) = (f64::from(x), f64::from(y));
                (
                    if x == 0 { y } else { i32::from_float(number - modulus * (number / modulus).floor()) },
                    false,
                )
            };
            map(pair, step)?.map(i32::store)
        }
        _ => {
            let step = |x: i16, y: i16| {
                const UNITS_IN_LAST_PLACE: f32 = (3 << 22) as f32;
                let (modulus, number) = (f32::from(x), f32::from(y));
                let result = number - modulus * (number / modulus).floor();
                (if x == 0 { y } else { (result + UNITS_IN_LAST_PLACE).to_bits() as i16 }, false)
            };
            map(pair, step)?.map(i16::store)
        }
    };
    match (data, modulus.map(|modulus| Kind::of_integer(modulus - 1))) {
        (Some(data), Some(narrow)) if narrow < data.kind() => lane::as_kind(data.view(), narrow).map(Some),
        (data, _) => Ok(data),
    }
}

fn on_floats(function: Scalar, context: Context, pair: Pair<'_>) -> Result<Option<Vec<f64>>> {
    match function {
        Divide => map(pair, |x, y| checked(real::divide(x, y))),
        Residue => map(pair, move |x, y| real::quick_residue(x, y, context.tolerance)),
        Power if pair.right.constant() == Some(0.5) => map(pair, |x: f64, _| checked(x.sqrt())),
        Circle
            if let Some(selector) =
                pair.left.constant::<f64>().filter(|selector| selector.fract() == 0.0) =>
        {
            if let (1.0 | 2.0, Some(angles)) = (selector, pair.right.in_order(pair.count))
                && let quarters = selector as u64 - 1
                && let Some(items) = monadic::map_costing(
                    POLYNOMIAL,
                    angles,
                    #[inline(always)]
                    move |x| checked(elementary::quick_sine(x, quarters)),
                )?
            {
                return Ok(Some(items));
            }
            let selected = circle::real(selector as i64, context);
            map_costing(LIBRARY_CALL, pair, move |_, y| checked(selected(y)))
        }
        _ => map_costing(LIBRARY_CALL, pair, move |x, y| checked(function.real(context, x, y))),
    }
}

fn on_complex(function: Scalar, context: Context, pair: Pair<'_>) -> Result<Option<Data>> {
    let data = match function {
        Divide => map(pair, |x, y| checked_complex(complex::divide(x, y)))?.map(Complex::store),
        Residue | Power | Logarithm | Binomial | And | Or => {
            let step = |x, y| function.complex(context, x, y).map_or((x, true), checked_complex);
            map_costing(LIBRARY_CALL, pair, step)?.map(Complex::store)
        }
        _ => arithmetic::widening(function, Kind::Complex, &pair)?,
    };
    data.map(lane::narrowed).transpose()
}
