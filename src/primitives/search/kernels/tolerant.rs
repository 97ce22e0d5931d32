//! Search among floats, under `⎕CT`.
//!
//! In sorted order, the items that equal a number form one run, and the run moves forward as the
//! number grows. The answer is the least position in that run, however many items are nearly equal.

use std::collections::VecDeque;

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
    let (mut positions, absent) = (memory::filled(0, sought.count)?, table.count as i32);
    let known = in_order(table)?;
    if table.count <= 32 * FEW {
        lane::for_blocks(sought.view(), |start, numbers| {
            for (position, &number) in positions[start..].iter_mut().zip(numbers) {
                let run = &known[known.partition_point(|&(item, _)| real::less(item, number, tolerance))..];
                let run = run.iter().take_while(|&&(item, _)| real::equal(item, number, tolerance));
                *position = run.map(|&(_, position)| position).min().unwrap_or(absent);
            }
        })?;
        return Ok(positions);
    }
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
