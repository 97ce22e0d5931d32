//! `⍸`: where, and interval index.

use super::kernels::Cells;
use super::ordering::compare_runs;
use super::sets::{cells_to_seek, index_array};
use crate::array::{Bits, Data, Kind, Value, View};
use crate::primitives::Call;
use crate::primitives::numeric::kernels::lane::{self, Lane, with_integer_lane};
use crate::runtime::{Error, Result, interrupt, memory};

pub fn where_(call: Call<'_>, right: &mut Value) -> Result<Value> {
    let origin = call.settings.origin()?;
    let kind = Kind::of_integer(right.len() as i64);
    let offset = if right.rank() == 1 { origin } else { 0 };
    let positions = with_integer_lane!(kind, T => T::store(match right.view() {
        View::Bits(bits) => set_positions::<T>(bits, offset)?,
        _ => repeated_positions::<T>(right, offset)?,
    }));
    if right.rank() == 1 { Value::vector(positions) } else { coordinates(&positions, right.shape(), origin) }
}

fn set_positions<T: Lane>(bits: &Bits, origin: i64) -> Result<Vec<T>> {
    let mut positions = memory::vec(bits.count_ones())?;
    for (index, mut word) in bits.words().iter().copied().enumerate() {
        interrupt::poll_at(index)?;
        let start = 64 * index as i64 + origin;
        positions.extend((0..word.count_ones()).map(|_| {
            let position = start + i64::from(word.trailing_zeros());
            word &= word.wrapping_sub(1);
            T::from_integer(position)
        }));
    }
    Ok(positions)
}

fn repeated_positions<T: Lane>(array: &Value, origin: i64) -> Result<Vec<T>> {
    let role = "the argument of ⍸";
    let counts =
        if array.kind().is_integer() { lane::to_vec(array.view())? } else { array.to_integers(role)? };
    if let Some(&count) = counts.iter().find(|&&count| count < 0) {
        return Err(Error::domain(format!(
            "{role} cannot be negative, but has {}",
            Value::Int(count).describe()
        )));
    }
    let mut positions =
        memory::vec(counts.iter().fold(0usize, |total, &count| total.saturating_add(count as usize)))?;
    for (index, &count) in counts.iter().enumerate() {
        interrupt::poll_at(index)?;
        positions.extend(std::iter::repeat_n(T::from_integer(index as i64 + origin), count as usize));
    }
    Ok(positions)
}

/// Each ravel position as a vector of indices.
fn coordinates(positions: &Data, shape: &[usize], origin: i64) -> Result<Value> {
    if positions.len() == 0 {
        return Value::empty(&[0], &Value::integers(shape.iter().map(|_| 0)));
    }
    let mut items = memory::vec(positions.len())?;
    for turn in 0..positions.len() {
        interrupt::poll_at(turn)?;
        let (mut rest, mut indices) =
            (lane::get::<i64>(positions.view(), turn), memory::filled(0, shape.len())?);
        for (index, &length) in indices.iter_mut().zip(shape).rev() {
            (*index, rest) = (rest % length as i64 + origin, rest / length as i64);
        }
        memory::check(size_of::<Value>())?;
        items.push(Value::flat(&[shape.len()], indices));
    }
    Value::vector(items)
}

pub fn interval_index(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    let origin = call.settings.origin()?;
    let (bounds, sought, frame) = cells_to_seek('⍸', left, right)?;
    bounds.require_indexable()?;
    let counts = match left.kind().join(right.kind()) {
        Kind::Float if bounds.width == 1 => items_reached::<f64>(bounds, sought, origin),
        Kind::Complex | Kind::Nested => cells_reached(bounds, sought, origin),
        _ if bounds.width == 1 => items_reached::<i64>(bounds, sought, origin),
        _ => cells_reached(bounds, sought, origin),
    };
    index_array(frame, counts?, origin - 1, bounds.count)
}

fn unsorted(index: usize, origin: i64) -> Error {
    let position = index as i64 + origin;
    Error::domain(format!(
        "⍸ needs its left argument in ascending order, but item {position} is out of place"
    ))
}

/// For each sought item, how many bounds are not above it.
fn items_reached<T: Lane + PartialOrd>(
    bounds: Cells<'_>,
    sought: Cells<'_>,
    origin: i64,
) -> Result<Vec<i32>> {
    /// Searches run side by side, so that their loads overlap.
    const ABREAST: usize = 16;
    let bounds = lane::all::<T>(bounds.view())?;
    if let Some(index) = bounds.array_windows().position(|[left, right]| left > right) {
        return Err(unsorted(index + 1, origin));
    }
    let mut counts = memory::filled(0, sought.count)?;
    lane::for_blocks(sought.view(), |start, items: &[T]| {
        for (counts, items) in counts[start..].chunks_mut(ABREAST).zip(items.chunks(ABREAST)) {
            let mut candidates = bounds.len() + 1;
            while candidates > 1 {
                let half = candidates / 2;
                for (count, item) in counts.iter_mut().zip(items) {
                    let is_reached = bounds[*count as usize + half - 1] <= *item;
                    *count += std::hint::select_unpredictable(is_reached, half as i32, 0);
                }
                candidates -= half;
            }
        }
    })?;
    Ok(counts)
}

fn cells_reached(bounds: Cells<'_>, sought: Cells<'_>, origin: i64) -> Result<Vec<i32>> {
    let width = bounds.width;
    let is_above = |bound: usize, other: Cells<'_>, cell: usize| {
        interrupt::poll_at(cell)?;
        compare_runs(bounds.view(), bound * width, other.view(), cell * width, width)
            .map(|order| order.is_gt())
    };
    for index in 1..bounds.count {
        if is_above(index - 1, bounds, index)? {
            return Err(unsorted(index, origin));
        }
    }
    let mut counts = memory::vec(sought.count)?;
    for cell in 0..sought.count {
        let (mut low, mut high) = (0, bounds.count);
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if is_above(middle, sought, cell)? { (low, middle) } else { (middle + 1, high) };
        }
        counts.push(low as i32);
    }
    Ok(counts)
}
