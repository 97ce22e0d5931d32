//! Indexing, by brackets and by `⌷`, and indexed assignment.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::arguments::{Axes, axes, count_of_axes, outside, require_fit, require_list};
use super::kernels::{self, Store, Writer, typed};
use super::pick::{Path, follow, position_of};
use super::select::{drawn_from, gather};
use crate::array::{Data, Element, Shape, Value, View, each_kind, item_count};
use crate::primitives::Call;
use crate::runtime::cpu::vectorised;
use crate::runtime::{Error, Result, Settings, interrupt, memory};

/// `array[I;J]`, where `None` is an index left out. A lone nested index has a whole set of
/// indices, or a path as for Pick, in each item.
#[inline]
pub fn index(settings: &Settings, array: &Value, indices: &[Option<Value>]) -> Result<Value> {
    match one_position(settings, array.shape(), indices) {
        Some(position) => array.item(position).enclose(),
        None => index_many(settings, array, indices),
    }
}

/// `array[I;J]←new`
#[inline]
pub fn assign_indexed(
    settings: &Settings,
    array: &mut Value,
    indices: &[Option<Value>],
    new: &Value,
) -> Result<()> {
    match one_position(settings, array.shape(), indices) {
        Some(position) if new.is_simple_scalar() => array.set_item(position, new.clone()),
        Some(position) if new.len() == 1 => array.set_item(position, new.item(0)),
        _ => assign_many(settings, array, indices, new),
    }
}

/// The ravel positions of the items that indices select, or that they reach into.
pub fn positions(settings: &Settings, shape: &[usize], indices: &[Option<Value>]) -> Result<Vec<usize>> {
    if let Some(position) = one_position(settings, shape, indices) {
        return Ok(vec![position]);
    }
    let Some(scattered) = scattered(indices) else {
        return Section::new(settings, shape, indices)?.positions();
    };
    let origin = settings.origin()?;
    each_item(scattered, |item| {
        position_of(origin, shape, &if is_path(shape, item) { item.first() } else { item.clone() })
    })
}

/// Dyadic `⌷`.
pub fn squad(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    require_list(call.settings, left, "the left argument of ⌷")?;
    let rank = right.rank();
    let axes: Axes = match call.axis {
        Some(given) => axes(call.settings, given, rank)?,
        None if call.settings.dyalog_meanings => (0..rank.min(left.len())).collect(),
        None => (0..rank).collect(),
    };
    if left.len() != axes.len() {
        let (given, wanted) = (count_of_axes(left.len()), count_of_axes(axes.len()));
        return Err(Error::length(format!("⌷ has indices for {given}, but is to index {wanted}")));
    }
    let mut indices: SmallVec<[Option<Value>; 4]> = smallvec![None; rank];
    axes.iter().zip(left.items()).for_each(|(&axis, index)| indices[axis] = Some(index));
    if let Some(nested) = indices.iter().flatten().find(|index| index.depth() > 1) {
        return Err(not_an_index(nested));
    }
    if axes.is_empty() { right.unchanged() } else { index(call.settings, right, &indices) }
}

/// The position that one valid integer for each axis selects. Anything else takes the long way.
#[inline]
fn one_position(settings: &Settings, shape: &[usize], indices: &[Option<Value>]) -> Option<usize> {
    if shape.len() != indices.len() {
        return None;
    }
    let origin = settings.origin?;
    indices.iter().zip(shape).try_fold(0, |position, (index, &length)| {
        let Some(Value::Int(number)) = index else { return None };
        let offset = number.wrapping_sub(origin) as usize;
        (offset < length).then(|| position * length + offset)
    })
}

fn scattered(indices: &[Option<Value>]) -> Option<&Value> {
    if let [Some(index)] = indices { Some(index).filter(|index| index.depth() > 1) } else { None }
}

/// Whether an item of a nested index reaches into the array's items.
fn is_path(shape: &[usize], item: &Value) -> bool {
    item.depth() > 1 || (shape.len() == 1 && item.len() > 1)
}

fn each_item<T>(index: &Value, mut convert: impl FnMut(&Value) -> Result<T>) -> Result<Vec<T>> {
    let mut results = memory::vec(index.len())?;
    for (turn, item) in index.items().enumerate() {
        interrupt::poll_at(turn)?;
        results.push(convert(&item)?);
    }
    Ok(results)
}

fn reaches(shape: &[usize], index: &Value) -> bool {
    index.items().any(|item| is_path(shape, &item))
}

fn reach(settings: &Settings, array: &Value, item: &Value) -> Result<(Path, Value)> {
    let path = if is_path(array.shape(), item) { item.clone() } else { item.clone().enclose()? };
    follow(settings, array, &path)
}

fn index_many(settings: &Settings, array: &Value, indices: &[Option<Value>]) -> Result<Value> {
    if let Some(index) = scattered(indices) {
        if reaches(array.shape(), index) {
            return Value::new(index.shape(), each_item(index, |item| Ok(reach(settings, array, item)?.1))?);
        }
        return gather(array, index.shape(), &positions(settings, array.shape(), indices)?);
    }
    if let ([Some(index)], &[length @ (1..)]) = (indices, array.shape()) {
        let origin = settings.origin()?;
        return drawn_from(array, index.shape(), |_| {
            match kernels::gather_in_parts(array.view(), index.view(), origin)? {
                Some(data) => Ok(data),
                None => typed!(array.view(), items => select(items, length, index, origin)),
            }
        });
    }
    let Section { shape, offsets, cell } = Section::new(settings, array.shape(), indices)?;
    drawn_from(
        array,
        &shape,
        |count| typed!(array.view(), items => kernels::cross_section(items, &offsets, cell, count)),
    )
}

/// Indexes a vector, checking the indices a batch at a time so that they stay in cache.
fn select<S: Store + ?Sized>(source: &S, length: usize, index: &Value, origin: i64) -> Result<Data> {
    const BATCH: usize = 2048;
    let mut writer = Writer::new(index.len())?;
    let mut offsets = Vec::new();
    let offset = move |number: i64| (number - origin) as usize;
    for start in (0..index.len()).step_by(BATCH) {
        let batch = start..index.len().min(start + BATCH);
        let is_valid = all_within(index.view(), batch.clone(), origin, length);
        match index.view() {
            View::I8(keys) if is_valid => {
                writer.keyed(source, &keys[batch], move |key| offset(key.into()))?
            }
            View::I16(keys) if is_valid => {
                writer.keyed(source, &keys[batch], move |key| offset(key.into()))?
            }
            View::I32(keys) if is_valid => {
                writer.keyed(source, &keys[batch], move |key| offset(key.into()))?
            }
            View::I64(keys) if is_valid => writer.keyed(source, &keys[batch], offset)?,
            _ => {
                offsets.clear();
                decode(index, batch, origin, length, &mut offsets)?;
                writer.gather(source, 0, &offsets)?;
            }
        }
    }
    Ok(writer.finish())
}

fn assign_many(settings: &Settings, array: &mut Value, indices: &[Option<Value>], new: &Value) -> Result<()> {
    let Some(index) = scattered(indices) else {
        let section = Section::new(settings, array.shape(), indices)?;
        require_fit(&section.shape, new)?;
        return array.set_items(&section.positions()?, new);
    };
    require_fit(index.shape(), new)?;
    if !reaches(array.shape(), index) {
        return array.set_items(&positions(settings, array.shape(), indices)?, new);
    }
    // One write may spoil the path of the next, so they are made on a copy.
    let mut changed = array.clone();
    for (turn, item) in index.items().enumerate() {
        interrupt::poll_at(turn)?;
        let (path, _) = reach(settings, &changed, &item)?;
        changed.set_deep(&path, new.item(turn.min(new.len() - 1)))?;
    }
    *array = changed;
    Ok(())
}

/// The items that simple indices select: a run of `cell` at each sum of one offset from every list.
struct Section {
    shape: Shape,
    offsets: Vec<Vec<usize>>,
    cell: usize,
}

impl Section {
    fn new(settings: &Settings, source: &[usize], indices: &[Option<Value>]) -> Result<Section> {
        if indices.len() != source.len() {
            let (given, wanted) = (count_of_axes(indices.len()), count_of_axes(source.len()));
            return Err(Error::rank(format!("the brackets index {given}, but the array has {wanted}")));
        }
        let mut shape = Shape::new();
        for (index, &length) in indices.iter().zip(source) {
            shape.extend_from_slice(index.as_ref().map_or(&[length][..], Value::shape));
        }
        let is_empty = item_count(&shape)? == 0;
        let indexed = indices.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        let origin = settings.origin()?;
        let mut lists = Vec::with_capacity(indexed);
        for (axis, index) in indices[..indexed].iter().enumerate() {
            let length = source[axis];
            let count = index.as_ref().map_or(if is_empty { 0 } else { length }, Value::len);
            let mut offsets = memory::vec(count)?;
            for block in interrupt::blocks(0..count) {
                match index {
                    Some(index) => decode(index, block?, origin, length, &mut offsets)?,
                    None => offsets.extend(block?),
                }
            }
            let stride: usize = source[axis + 1..].iter().product();
            if stride != 1 {
                offsets.iter_mut().for_each(|offset| *offset *= stride);
            }
            lists.push(offsets);
        }
        let cell = source[indexed..].iter().product();
        fold_single_offsets(&mut lists);
        Ok(Section { shape, offsets: lists, cell })
    }

    fn positions(self) -> Result<Vec<usize>> {
        if self.shape.contains(&0) {
            return Ok(Vec::new());
        }
        let mut lists = self.offsets;
        if self.cell > 1 {
            let mut run = memory::vec(self.cell)?;
            run.extend(0..self.cell);
            lists.push(run);
        }
        let mut lists = lists.into_iter();
        let first = lists.next().unwrap_or_else(|| vec![0]);
        lists.try_fold(first, |starts, offsets| {
            let mut sums = memory::vec(starts.len() * offsets.len())?;
            for (turn, start) in starts.iter().enumerate() {
                interrupt::poll_at(turn)?;
                sums.extend(offsets.iter().map(|offset| start + offset));
            }
            Ok(sums)
        })
    }
}

/// Adds trailing lists of one offset into the list before, so that `M[;3]` is one gather.
fn fold_single_offsets(lists: &mut Vec<Vec<usize>>) {
    while let [.., before, last] = &mut lists[..]
        && let [only] = last[..]
    {
        before.iter_mut().for_each(|offset| *offset += only);
        lists.pop();
    }
}

/// Whether some of an index's items are stored as integers, and lie along an axis of this length.
fn all_within(index: View<'_>, range: Range<usize>, origin: i64, length: usize) -> bool {
    /// Compares in the items' own width, and without stopping early, so that it is vectorised.
    fn within<T: Copy + Ord + TryFrom<i64>>(numbers: &[T], first: i64, last: i64, largest: T) -> bool {
        let [first, last] = [first, last].map(|bound| T::try_from(bound).unwrap_or(largest));
        vectorised(
            #[inline(always)]
            || numbers.iter().fold(true, |all, &number| all & (first <= number) & (number <= last)),
        )
    }
    let last = origin + (length as i64 - 1);
    match index {
        View::Bits(_) => origin == 0 && last >= 1,
        View::I8(numbers) => within(&numbers[range], origin, last, i8::MAX),
        View::I16(numbers) => within(&numbers[range], origin, last, i16::MAX),
        View::I32(numbers) => within(&numbers[range], origin, last, i32::MAX),
        View::I64(numbers) => within(&numbers[range], origin, last, i64::MAX),
        _ => false,
    }
}

/// Appends some of an index's items as offsets from 0 along an axis of this length.
fn decode(
    index: &Value,
    range: Range<usize>,
    origin: i64,
    length: usize,
    out: &mut Vec<usize>,
) -> Result<()> {
    if all_within(index.view(), range.clone(), origin, length) {
        let offset = |item: Value| item.as_integer().map_or(0, |number| (number - origin) as usize);
        each_kind!(View, index.view(),
            bits => out.extend(range.map(|at| usize::from(bits.get(at)))),
            items => out.extend(items[range].iter().map(|item| offset(item.to_value()))));
        return Ok(());
    }
    range
        .into_iter()
        .try_for_each(|at| offset_along(&index.item(at), origin, length).map(|offset| out.push(offset)))
}

/// One index as an offset from 0 along an axis of this length.
#[inline]
pub fn offset_along(index: &Value, origin: i64, length: usize) -> Result<usize> {
    let offset = index.as_integer().ok_or_else(|| not_an_index(index))?.wrapping_sub(origin) as usize;
    if offset < length { Ok(offset) } else { Err(Error::index(outside("index", index, origin, length))) }
}

#[cold]
fn not_an_index(index: &Value) -> Error {
    Error::domain(format!("an index must be a whole number, but is {}", index.describe()))
}
