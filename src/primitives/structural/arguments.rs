//! Reading axes and lists of counts, and saying what is wrong with them.

use smallvec::SmallVec;

use crate::array::{Value, shape_text};
use crate::primitives::Call;
use crate::runtime::{Error, Result, Settings};

/// Axes counted from 0.
pub type Axes = SmallVec<[usize; 4]>;

/// The axis that the call names, counted from 0, or else the default.
#[inline]
pub fn one_axis(call: Call<'_>, rank: usize, default: usize) -> Result<usize> {
    let Some(axis) = call.axis else { return Ok(default) };
    match axes(call.settings, axis, rank)?[..] {
        [axis] => Ok(axis),
        _ => Err(Error::axis(format!("one axis is wanted, but there are {}", axis.len()))),
    }
}

/// Distinct axes of an array of this rank.
pub fn axes(settings: &Settings, given: &Value, rank: usize) -> Result<Axes> {
    if given.rank() > 1 && !is_single(settings, given) {
        return Err(Error::axis(format!("axes must be a scalar or vector, but are {}", given.describe())));
    }
    let origin = settings.origin()?;
    let mut axes = Axes::new();
    for item in given.items() {
        let Some(number) = item.as_integer() else {
            return Err(Error::axis(format!("an axis must be a whole number, but is {}", item.describe())));
        };
        let axis = number.wrapping_sub(origin) as usize;
        if axis >= rank {
            return Err(Error::axis(outside("axis", &item, origin, rank)));
        }
        if axes.contains(&axis) {
            return Err(Error::axis(format!("axis {number} is named twice")));
        }
        axes.push(axis);
    }
    Ok(axes)
}

/// Where a fractional axis puts a new one among `rank` others. `None` if there is no fraction.
pub fn new_axis(call: Call<'_>, rank: usize) -> Result<Option<usize>> {
    let single = call.axis.filter(|axis| is_single(call.settings, axis)).map(Value::first);
    let Some(item) = single.filter(|item| item.as_integer().is_none()) else { return Ok(None) };
    let Some(fraction) = item.as_float() else { return Ok(None) };
    let origin = call.settings.origin()?;
    let place = fraction.ceil() - origin as f64;
    if !(0.0..=rank as f64).contains(&place) {
        let (below, above) = (Value::Int(origin - 1).describe(), origin + rank as i64);
        return Err(Error::axis(format!("axis {} is not between {below} and {above}", item.describe())));
    }
    Ok(Some(place as usize))
}

/// "index 7 is outside 1 to 4"
#[cold]
pub fn outside(noun: &str, number: &Value, origin: i64, length: usize) -> String {
    let number = number.describe();
    match length {
        0 => format!("there is no {noun} {number}, nor any other"),
        _ => format!("{noun} {number} is outside {origin} to {}", origin + (length - 1) as i64),
    }
}

/// Whether an array may stand for a scalar.
#[inline]
pub fn is_single(settings: &Settings, value: &Value) -> bool {
    value.len() == 1 && (value.rank() <= 1 || settings.dialect.structure.any_singleton_extends)
}

/// Checks that an argument is a scalar or a vector.
#[inline]
pub fn require_list(settings: &Settings, value: &Value, role: &str) -> Result<()> {
    if value.rank() <= 1 || is_single(settings, value) {
        return Ok(());
    }
    Err(Error::rank(format!(
        "{role} must be a scalar or vector, but has shape {}",
        shape_text(value.shape())
    )))
}

/// A list that has a whole number for each of a few axes.
#[inline]
pub fn per_axis(settings: &Settings, value: &Value, role: &str) -> Result<SmallVec<[i64; 4]>> {
    if let Value::Int(number) = *value {
        return Ok(SmallVec::from_buf_and_len([number; 4], 1));
    }
    require_list(settings, value, role)?;
    if value.len() <= 4
        && let Some(few) = value.items().map(|item| item.as_integer()).collect()
    {
        return Ok(few);
    }
    Ok(SmallVec::from_vec(value.to_integers(role)?))
}

/// A length, which cannot be negative.
#[inline]
pub fn non_negative(number: i64, role: &str) -> Result<usize> {
    let negative = || format!("{role} cannot be negative, but has {}", Value::Int(number).describe());
    usize::try_from(number).map_err(|_| Error::domain(negative()))
}

/// The error for two shapes that should have agreed.
#[cold]
pub fn mismatch(first: &[usize], second: &[usize], cause: impl FnOnce(String, String) -> String) -> Error {
    let cause = cause(shape_text(first), shape_text(second));
    if first.len() == second.len() { Error::length(cause) } else { Error::rank(cause) }
}

/// Checks that `new` has one item, or one for each place in an array of this shape.
pub fn require_fit(places: &[usize], new: &Value) -> Result<()> {
    let long_axes = |shape: &[usize]| shape.iter().copied().filter(|&length| length != 1).collect::<Axes>();
    if new.len() == 1 || places == new.shape() || long_axes(places) == long_axes(new.shape()) {
        return Ok(());
    }
    Err(mismatch(places, new.shape(), |places, new| {
        format!("the places assigned to have shape {places}, and the new items {new}")
    }))
}

/// "1 axis", "2 axes"
pub fn count_of_axes(rank: usize) -> String {
    format!("{rank} {}", if rank == 1 { "axis" } else { "axes" })
}
