//! Search among floats, under `⎕CT`.
//!
//! A hash table serves unless very many numbers are nearly equal, and a merge serves then.

use std::collections::VecDeque;

use super::sort::{bit_width, float_key};
use super::{Cells, FEW, by_scanning, exact, grade};
use crate::array::{Value, View};
use crate::primitives::numeric::kernels::lane;
use crate::primitives::numeric::rules::real;
use crate::runtime::{Result, interrupt, memory};

pub fn positions(table: Cells<'_>, sought: Cells<'_>, tolerance: f64) -> Result<Vec<i32>> {
    if sought.count <= 4 * FEW {
        return by_scanning(table.view(), sought.view(), move |x, y| real::equal(x, y, tolerance));
    }
    if let Some(whole_table) = as_integers(table.array, tolerance)?
        && let Some(whole) = if table.is_same(sought) {
            Some(whole_table.clone())
        } else {
            as_integers(sought.array, tolerance)?
        }
    {
        return exact::positions(
            Cells::items(&whole_table),
            Cells::items(&whole),
            whole_table.kind().join(whole.kind()),
        );
    }
    match by_hashing(table, sought, tolerance)? {
        Some(positions) => Ok(positions),
        None => by_merging(table, sought, tolerance),
    }
}

/// Floats are hashed by the band of neighbouring values that they lie in. A band is much wider than
/// the tolerance, so a number's equals are in its own band, or now and then in the next.
fn by_hashing(table: Cells<'_>, sought: Cells<'_>, tolerance: f64) -> Result<Option<Vec<i32>>> {
    const LARGEST_TOLERANCE: f64 = 1e-9;
    /// A number that must pass this many others to find a slot shows that the bands are crowded.
    const MOST_PROBES: usize = 128;
    if tolerance > LARGEST_TOLERANCE {
        return Ok(None);
    }
    // How many floats apart two equal numbers can be, with room for rounding.
    let reach = (tolerance * 2.0 * real::EXACT_LIMIT) as u64 + 2;
    let (shift, absent) = (bit_width(reach) + 4, table.count as i32);
    // Round numbers fall in the middle of a band.
    let band = |key: u64| (key + (1 << (shift - 1))) >> shift;
    let mut slots = memory::filled((0.0, absent), (2 * table.count).next_power_of_two())?;
    let mask = slots.len() - 1;
    let home = |band: u64| exact::scattered(band, mask);
    for (position, &number) in lane::all::<f64>(table.view())?.iter().enumerate() {
        interrupt::poll_at(position)?;
        let mut probes = (home(band(float_key(number)))..).take(MOST_PROBES).map(|slot| slot & mask);
        let Some(slot) = probes.find(|&slot| (slots[slot].1 == absent) | (slots[slot].0 == number)) else {
            return Ok(None);
        };
        slots[slot] = (number, slots[slot].1.min(position as i32));
    }
    let first_in = |band: u64, number: f64| {
        let run = (home(band)..).map(|slot| slots[slot & mask]).take_while(|entry| entry.1 != absent);
        run.fold(absent, |first, (item, position)| {
            first.min(if real::equal(item, number, tolerance) { position } else { absent })
        })
    };
    let mut positions = memory::vec(sought.count)?;
    lane::for_blocks(sought.view(), |_, numbers: &[f64]| {
        positions.extend(numbers.iter().map(|&number| {
            let (low, high) = (band(float_key(number) - reach), band(float_key(number) + reach));
            first_in(low, number).min(if high == low { absent } else { first_in(high, number) })
        }))
    })?;
    Ok(Some(positions))
}

/// In sorted order, the items that equal a number form one run, and the run moves forward as the
/// number grows. The answer is the least position in that run, however many items are nearly equal.
fn by_merging(table: Cells<'_>, sought: Cells<'_>, tolerance: f64) -> Result<Vec<i32>> {
    let (mut positions, absent) = (memory::filled(0, sought.count)?, table.count as i32);
    let known = in_order(table)?;
    let other = if table.is_same(sought) { None } else { Some(in_order(sought)?) };
    // The items of the run that no later item beats, so with rising positions.
    let mut contenders: VecDeque<(f64, i32)> = VecDeque::new();
    let mut ahead = known.iter().peekable();
    for (turn, &(number, index)) in other.as_ref().unwrap_or(&known).iter().enumerate() {
        interrupt::poll_at(turn)?;
        while let Some(&entry) = ahead.next_if(|entry| !real::less(number, entry.0, tolerance)) {
            while contenders.pop_back_if(|last| last.1 > entry.1).is_some() {}
            if contenders.back().is_none_or(|last| last.0 != entry.0) {
                contenders.push_back(entry);
            }
        }
        while contenders.pop_front_if(|first| real::less(first.0, number, tolerance)).is_some() {}
        positions[index as usize] = contenders.front().map_or(absent, |first| first.1);
    }
    Ok(positions)
}

/// The numbers as integers, if all are whole and too small for the tolerance to join two.
fn as_integers(array: &Value, tolerance: f64) -> Result<Option<Value>> {
    let limit = (0.5 / tolerance).min(real::EXACT_LIMIT);
    match array.view() {
        View::Float(items) => lane::whole_numbers(items, limit)?.map(Value::vector).transpose(),
        view => Ok((lane::magnitude(view) as f64 <= limit).then(|| array.clone())),
    }
}

/// Each number with its position, in ascending order.
fn in_order(cells: Cells<'_>) -> Result<Vec<(f64, i32)>> {
    let (numbers, order) = (lane::all::<f64>(cells.view())?, grade(cells, false)?);
    let mut entries = memory::vec(cells.count)?;
    for block in order.chunks(1 << 16) {
        interrupt::poll()?;
        entries.extend(block.iter().map(|&position| (numbers[position as usize], position)));
    }
    Ok(entries)
}

#[cfg(test)]
mod tests {
    use super::super::one_by_one;
    use super::*;
    use crate::primitives::numeric::tests::{for_cases, pick};

    #[test]
    fn both_methods_find_the_first_equal_among_close_neighbours() {
        let hashed = std::cell::Cell::new(0);
        for_cases(40, |rng, settings| {
            let (tolerance, spread) = (settings.tolerance.unwrap(), 1 << rng.u32(..28));
            // Some of these lie on the edge of a band.
            let edge = pick(rng, &[0.0, 1e-310, -3.0, 0.1, 1e308f64]).to_bits() + (1 << rng.u32(..28));
            let mut numbers = || {
                let near =
                    (0..rng.usize(1..250)).map(|_| (edge + rng.u64(..2 * spread)).saturating_sub(spread));
                Value::vector(near.map(f64::from_bits).collect::<Vec<_>>()).unwrap()
            };
            let (table, sought) = (numbers(), numbers());
            let (table, sought) = (Cells::items(&table), Cells::items(&sought));
            let expected = one_by_one(table, sought, tolerance).unwrap();
            assert_eq!(by_merging(table, sought, tolerance).unwrap(), expected);
            if let Some(actual) = by_hashing(table, sought, tolerance).unwrap() {
                assert_eq!(actual, expected);
                hashed.set(hashed.get() + 1);
            }
        });
        assert!(hashed.get() > 20);
    }
}
