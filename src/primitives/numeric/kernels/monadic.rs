//! Monadic scalar functions on a flat array.

use super::arithmetic::{Real, checked, checked_complex};
use super::lane::{self, Lane, with_integer_lane};
use super::{BLOCK, LIBRARY_CALL, POLYNOMIAL, boolean, shared};
use crate::array::{Complex, Data, Kind, Shape, Value, View};
use crate::primitives::numeric::rules::{Context, elementary, real};
use crate::primitives::numeric::scalar::Monadic::{self, *};
use crate::runtime::cpu::vectorised;
use crate::runtime::threads::{self, Cost, Room};
use crate::runtime::{Result, memory};

/// Overwrites a sole owner, for the functions that cannot fail and keep their element type.
#[inline]
pub fn monadic_in_place(function: Monadic, array: &mut Value) -> Option<Value> {
    if !matches!((function, array.kind()), (Not, Kind::Bits) | (Negate | Magnitude, Kind::Float)) {
        return None;
    }
    let shape = Shape::from_slice(array.shape());
    let mut data = array.take_data()?;
    match &mut data {
        Data::Bits(bits) => *bits = boolean::not(std::mem::take(bits)),
        Data::Float(items) if function == Negate => items.iter_mut().for_each(|item| *item = 0.0 - *item),
        Data::Float(items) => items.iter_mut().for_each(|item| *item = item.abs()),
        _ => {}
    }
    Some(Value::flat(&shape, data))
}

/// Applies a function to an array that has at least one item.
pub fn monadic(function: Monadic, context: Context, array: &Value) -> Result<Option<Value>> {
    let (view, kind) = (array.view(), array.kind());
    let data = match (function, view) {
        _ if !kind.is_numeric() => None,
        (_, View::Complex(_)) => on_complex(function, context, view)?,
        (Conjugate, _) | (Direction | Magnitude, View::Bits(_)) => return Ok(Some(array.clone())),
        (Floor | Ceiling, _) if kind.is_integer() => return Ok(Some(array.clone())),
        (Not, View::Bits(bits)) => {
            memory::check(bits.len() / 8)?;
            Some(boolean::not(bits.clone()).into())
        }
        (Not, _) => {
            let flags = map(view, |x: f64| (i8::from(x == 0.0), (x != 0.0) & (x != 1.0)))?;
            flags.map(|flags| lane::as_kind(flags.view(), Kind::Bits)).transpose()?
        }
        (Negate | Magnitude | Direction, _) if kind.is_integer() => {
            match with_integer_lane!(kind, T => on_sign::<T>(function, view))? {
                None => on_sign::<i64>(function, view)?.map(lane::narrowed).transpose()?,
                data => data,
            }
        }
        (Negate | Magnitude | Direction, _) => on_sign::<f64>(function, view)?,
        (Factorial, _) if kind.is_integer() => {
            map(view, |x| function.integer(x).map_or((0, true), |result| (result, false)))?
        }
        (Floor, _) => rounded(view, move |x| Floor.real(context, x))?,
        (Ceiling, _) => rounded(view, move |x| Ceiling.real(context, x))?,
        (Reciprocal, _) => map(view, move |x| checked(Reciprocal.real(context, x)))?,
        (PiTimes, _) => map(view, move |x| checked(PiTimes.real(context, x)))?,
        (Exponential, _) => map_costing(
            POLYNOMIAL,
            view,
            #[inline(always)]
            |x| checked(elementary::exp(x)),
        )?
        .map(Data::from),
        (Logarithm, _) => map_costing(
            POLYNOMIAL,
            view,
            #[inline(always)]
            |x| checked(elementary::ln(x)),
        )?
        .map(Data::from),
        _ => map_costing(LIBRARY_CALL, view, move |x| checked(function.real(context, x)))?.map(Data::from),
    };
    Ok(data.map(|data| Value::flat(array.shape(), data)))
}

/// A monadic function on lanes, which also says whether it failed.
pub trait Step<T, U>: Fn(T) -> (U, bool) + Copy + Sync {}

impl<T, U, F: Fn(T) -> (U, bool) + Copy + Sync> Step<T, U> for F {}

/// Appends a result for each item, and says whether any step failed.
#[inline]
pub fn map_block<T: Copy, U>(
    items: &[T],
    room: &mut Room<'_, U>,
    step: impl Fn(T) -> (U, bool) + Copy,
) -> bool {
    vectorised(
        #[inline(always)]
        move || {
            room.append(items.iter().map(
                #[inline(always)]
                |&item| step(item),
            ))
        },
    )
}

/// For a step that is as quick as reading and writing its item. `None` if any step fails.
fn map<T: Lane, U: Lane>(view: View<'_>, step: impl Step<T, U>) -> Result<Option<Data>> {
    Ok(map_costing(size_of::<T>() + size_of::<U>(), view, step)?.map(U::store))
}

pub fn map_costing<T: Lane, U: Lane>(
    cost: Cost,
    view: View<'_>,
    step: impl Step<T, U>,
) -> Result<Option<Vec<U>>> {
    let Some(shared) = shared::view(view) else { return Ok(None) };
    threads::build(view.len(), cost, &|range, room| {
        let mut buffer = Vec::new();
        for block in lane::ranges_over(range, BLOCK) {
            lane::poll_over(&block)?;
            if map_block(lane::read(shared.get(), block, &mut buffer), room, step) {
                return Ok(false);
            }
        }
        Ok(true)
    })
}

fn on_sign<T: Real>(function: Monadic, view: View<'_>) -> Result<Option<Data>> {
    let zero = T::default;
    match function {
        Negate => map(view, move |x: T| zero().minus(x)),
        Magnitude => map(view, move |x: T| if x < zero() { zero().minus(x) } else { (x, false) }),
        _ => map(view, move |x: T| (i8::from(x > zero()) - i8::from(x < zero()), false)),
    }
}

/// Whole numbers, as integers unless some are too large for floats to tell apart.
fn rounded(view: View<'_>, round: impl Fn(f64) -> f64 + Copy + Sync) -> Result<Option<Data>> {
    let narrow = move |x| (i32::from_float(round(x)), round(x).abs() > i32::MAX.into());
    if let Some(data) = map(view, narrow)? {
        return lane::narrowed(data).map(Some);
    }
    match map(view, move |x| (round(x) as i64, round(x).abs() >= real::EXACT_LIMIT))? {
        None => map(view, move |x| (round(x), false)),
        data => Ok(data),
    }
}

fn on_complex(function: Monadic, context: Context, view: View<'_>) -> Result<Option<Data>> {
    match function {
        Conjugate => map(view, |z: Complex| (z.conj(), false)),
        Negate => map(view, |z: Complex| (-z, false)),
        Magnitude => map(view, |z: Complex| checked(z.norm())),
        Not => Ok(None),
        _ => {
            let step =
                |z: Complex| match Some(z.re).filter(|_| z.im == 0.0).map(|x| function.real(context, x)) {
                    Some(result) if result.is_finite() => (result.into(), false),
                    _ => function.complex(context, z).map_or((z, true), checked_complex),
                };
            map_costing(LIBRARY_CALL, view, step)?.map(|items| lane::narrowed(items.into())).transpose()
        }
    }
}
