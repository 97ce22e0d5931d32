//! Sorting by value. Everything is turned into unsigned keys, and those are sorted.

use crate::array::{Bits, Data, Kind, View};
use crate::primitives::numeric::kernels::lane::{self, Lane, with_integer_lane};
use crate::primitives::numeric::kernels::map_block;
#[cfg(target_arch = "x86_64")]
use crate::runtime::cpu::{Level, level};
use crate::runtime::{Result, interrupt, memory, threads};

/// Runs up to this long are left to insertion.
const SHORT: usize = 24;

/// Runs up to this long fit the cache, and get a bucket for each key.
const CACHED: usize = 1 << 13;

/// How many bits longer runs are split by at once.
const SPLIT_BITS: u32 = 10;

/// What a key costs to sort.
pub const SORTING: threads::Cost = 64;

const SIGN: u64 = 1 << 63;

/// A key in the order of the floats. Both zeros have the same one.
#[inline(always)]
pub fn float_key(number: f64) -> u64 {
    let bits = (number + 0.0).to_bits();
    bits ^ ((bits as i64 >> 63) as u64 | SIGN)
}

#[inline(always)]
fn key_float(key: u64) -> f64 {
    f64::from_bits(key ^ ((!key as i64 >> 63) as u64 | SIGN))
}

/// How many bits a number needs.
pub fn bit_width(number: u64) -> u32 {
    u64::BITS - number.leading_zeros()
}

/// Sorts keys, with room to work in that is kept from one call to the next.
#[derive(Default)]
pub struct Sorter {
    spare: Vec<u64>,
}

impl Sorter {
    pub fn sort(&mut self, keys: &mut [u64]) -> Result<()> {
        #[cfg(target_arch = "x86_64")]
        if keys.len() > 4 && level() >= Level::EarlyAvx512 {
            // SAFETY: the level has every feature that the function enables.
            return unsafe { super::quicksort::sort(keys, |keys| Sorter::default().by_radix(keys)) };
        }
        self.by_radix(keys)
    }

    fn by_radix(&mut self, keys: &mut [u64]) -> Result<()> {
        if keys.len() <= SHORT {
            insertion_sort(keys);
            return Ok(());
        }
        if self.spare.len() < keys.len() {
            self.spare = memory::filled(0, keys.len())?;
        }
        distribute(keys, &mut self.spare[..keys.len()], false)
    }
}

fn insertion_sort(keys: &mut [u64]) {
    for index in 1..keys.len() {
        let (key, mut place) = (keys[index], index);
        while place > 0 && keys[place - 1] > key {
            keys[place] = keys[place - 1];
            place -= 1;
        }
        keys[place] = key;
    }
}

/// Sorts by dealing into buckets on the leading bits of each key's distance from the least.
/// The result is left in `spare` if `into_spare`, and otherwise in `keys`.
fn distribute(keys: &mut [u64], spare: &mut [u64], into_spare: bool) -> Result<()> {
    if keys.len() <= SHORT || keys.is_sorted() {
        insertion_sort(keys);
        if into_spare {
            spare.copy_from_slice(keys);
        }
        return Ok(());
    }
    let (least, most) = lane::extremes(keys);
    let is_cached = keys.len() <= CACHED;
    let bucket_bits = if is_cached { bit_width(keys.len() as u64) } else { SPLIT_BITS };
    let shift = bit_width(most - least).saturating_sub(bucket_bits);
    let bucket = |key: u64| ((key - least) >> shift) as usize;
    let mut ends = vec![0usize; bucket(most) + 1];
    keys.iter().for_each(|&key| ends[bucket(key)] += 1);
    let (mut total, mut largest) = (0, 0);
    for end in &mut ends {
        largest = largest.max(*end);
        (*end, total) = (total, total + *end);
    }
    for block in keys.chunks(1 << 16) {
        interrupt::poll()?;
        for &key in block {
            let end = &mut ends[bucket(key)];
            spare[*end] = key;
            *end += 1;
        }
    }
    if !is_cached && threads::is_worth_sharing(keys.len() * SORTING) {
        return distribute_each(spare, keys, &ends, !into_spare);
    }
    let mut start = 0;
    for &end in if is_cached && largest <= SHORT { &[][..] } else { &ends } {
        if !is_cached || end - start > SHORT {
            distribute(&mut spare[start..end], &mut keys[start..end], !is_cached && !into_spare)?;
        }
        start = end;
    }
    if is_cached {
        insertion_sort(spare);
        if !into_spare {
            keys.copy_from_slice(spare);
        }
    }
    Ok(())
}

/// Shares the buckets that end at these places among threads.
fn distribute_each(
    mut keys: &mut [u64],
    mut spare: &mut [u64],
    ends: &[usize],
    into_spare: bool,
) -> Result<()> {
    let mut start = 0;
    let buckets = ends.iter().map(|&end| {
        let length = end - std::mem::replace(&mut start, end);
        keys.split_off_mut(..length).zip(spare.split_off_mut(..length)).expect("the buckets cover the keys")
    });
    threads::for_each(buckets, |(keys, spare)| distribute(keys, spare, into_spare).map(|()| true)).map(drop)
}

fn sort_by_key<T: Lane>(
    items: &[T],
    descending: bool,
    key: impl Fn(T) -> u64 + Sync,
    item: impl Fn(u64) -> T,
) -> Result<Vec<T>> {
    let flip = if descending { u64::MAX } else { 0 };
    let mut keys = threads::collect(items.len(), 16, &|range, room| {
        for block in interrupt::blocks(range) {
            map_block(&items[block?], room, |item| (key(item) ^ flip, false));
        }
        Ok(true)
    })?;
    Sorter::default().sort(&mut keys)?;
    Ok(keys.into_iter().map(|key| item(key ^ flip)).collect())
}

pub fn sort_floats(items: &[f64], descending: bool) -> Result<Vec<f64>> {
    sort_by_key(items, descending, float_key, key_float)
}

fn sort_integers<T: Lane>(view: View<'_>, descending: bool) -> Result<Data> {
    let (items, (least, most)) = (lane::all::<T>(view)?, lane::bounds(view));
    let distance = |item: T| item.cast::<i64>().abs_diff(least);
    let at_distance = |distance: u64| T::from_integer(least.wrapping_add_unsigned(distance));
    if most.abs_diff(least) > items.len() as u64 / 2 {
        let mut sorted = sort_by_key(&items, descending, distance, at_distance)?;
        sorted.shrink_to_fit();
        return Ok(T::store(sorted));
    }
    let mut counts = memory::filled(0u32, (most - least) as usize + 1)?;
    lane::for_blocks(view, |_, items| items.iter().for_each(|&item| counts[distance(item) as usize] += 1))?;
    let mut sorted = memory::vec(items.len())?;
    for (distance, &count) in (0..).zip(&counts) {
        sorted.extend(std::iter::repeat_n(at_distance(distance), count as usize));
    }
    if descending {
        sorted.reverse();
    }
    Ok(T::store(sorted))
}

/// The items in order, if they are real numbers. There is at least one.
pub fn sort_items(view: View<'_>, descending: bool) -> Result<Option<Data>> {
    Ok(Some(match view {
        View::Bits(bits) => {
            let (mut sorted, ones) = (Bits::with_capacity(bits.len())?, bits.count_ones());
            let leading = if descending { ones } else { bits.len() - ones };
            sorted.push_copies(descending, leading);
            sorted.push_copies(!descending, bits.len() - leading);
            sorted.into()
        }
        View::Float(items) => sort_floats(items, descending)?.into(),
        _ if view.kind().is_integer() => {
            with_integer_lane!(view.kind(), T => sort_integers::<T>(view, descending))?
        }
        _ => return Ok(None),
    }))
}
