//! Scans and long windows of associative functions on flat arrays, in linear time.

use super::BLOCK;
use super::arithmetic::{Loop, Step};
use super::lane::{self, Lane};
use super::side::Layout;
use crate::array::View;
use crate::runtime::cpu::vectorised;
use crate::runtime::{Result, interrupt, memory};

/// A scan that accumulates from the left.
pub struct Running<'a> {
    pub view: View<'a>,
    pub layout: Layout,
}

impl Loop for Running<'_> {
    fn run<T: Lane>(&self, step: impl Step<T>) -> Result<Option<Vec<T>>> {
        let (inner, plane) = (self.layout.inner, self.layout.plane());
        let (mut results, mut buffer) = (memory::vec(self.view.len())?, Vec::new());
        let mut within_plane = 0;
        for block in lane::ranges(self.view.len(), BLOCK) {
            lane::poll_over(&block)?;
            lane::grow(&mut results, block.len());
            let (mut at, mut failed) = (block.start, false);
            let mut items: &[T] = lane::read(self.view, block, &mut buffer);
            while !items.is_empty() {
                let is_first_row = within_plane < inner;
                let count = (if is_first_row { inner } else { plane } - within_plane).min(items.len());
                if is_first_row {
                    results[at..at + count].copy_from_slice(&items[..count]);
                } else {
                    failed |= accumulate(&items[..count], &mut results[at - inner..at + count], step);
                }
                (items, at) = (&items[count..], at + count);
                within_plane = if within_plane + count == plane { 0 } else { within_plane + count };
            }
            if failed {
                return Ok(None);
            }
        }
        Ok(Some(results))
    }
}

/// `results` starts with the row before `items`, and the rest of it is to be filled.
#[inline]
fn accumulate<T: Copy + PartialEq>(items: &[T], results: &mut [T], step: impl Step<T>) -> bool {
    let (width, mut any_failed) = (results.len() - items.len(), false);
    let advance = move |total: T, item: T, any_failed: &mut bool| {
        let (result, failed) = step(total, item);
        *any_failed |= failed;
        result
    };
    if width == 1 {
        let mut total = results[0];
        // A running maximum seldom moves, and vectors can show that a whole block leaves it alone.
        let keeps = move |&item: &T| step(total, item) == (total, false);
        if items.len() >= 64
            && items[..4].iter().all(keeps)
            && vectorised(
                #[inline(always)]
                move || items.iter().fold(true, |all, item| all & keeps(item)),
            )
        {
            results.fill(total);
            return false;
        }
        for (slot, &item) in results[1..].iter_mut().zip(items) {
            total = advance(total, item, &mut any_failed);
            *slot = total;
        }
    } else if width < 16 {
        for (index, &item) in items.iter().enumerate() {
            results[index + width] = advance(results[index], item, &mut any_failed);
        }
    } else {
        for (index, row) in items.chunks(width).enumerate() {
            let (previous, next) = results[index * width..].split_at_mut(width);
            any_failed |= vectorised(
                #[inline(always)]
                move || {
                    let mut any_failed = false;
                    for ((slot, &total), &item) in next.iter_mut().zip(&*previous).zip(row) {
                        *slot = advance(total, item, &mut any_failed);
                    }
                    any_failed
                },
            );
        }
    }
    any_failed
}

/// Every window of `size` rows. The axis is cut into pieces of that size, so that a window is the
/// end of one piece and the start of the next: three steps an item, whatever the size.
pub struct Windows<'a> {
    pub view: View<'a>,
    pub layout: Layout,
    pub size: usize,
}

impl Loop for Windows<'_> {
    fn run<T: Lane>(&self, step: impl Step<T>) -> Result<Option<Vec<T>>> {
        let (Layout { length, inner, .. }, size) = (self.layout, self.size);
        let count = length - size + 1;
        let items = lane::all::<T>(self.view)?;
        let mut results = memory::filled(T::default(), self.layout.vectors() * count)?;
        let mut any_failed = false;
        let mut combine = |left: T, right: T| {
            let (result, failed) = step(left, right);
            any_failed |= failed;
            result
        };
        for (items, results) in items.chunks(length * inner).zip(results.chunks_mut(count * inner)) {
            for (turn, piece) in lane::ranges(count, size).enumerate() {
                for column in 0..inner {
                    interrupt::poll_at(turn * inner + column)?;
                    let (at, last) = (|row: usize| row * inner + column, piece.start + size - 1);
                    let mut end = items[at(last)];
                    for row in (piece.start..=last).rev() {
                        end = if row < last { combine(items[at(row)], end) } else { end };
                        if row < piece.end {
                            results[at(row)] = end;
                        }
                    }
                    let mut start = None;
                    for row in piece.start + 1..piece.end {
                        let item = items[at(row + size - 1)];
                        let so_far = start.map_or(item, |start| combine(start, item));
                        results[at(row)] = combine(results[at(row)], so_far);
                        start = Some(so_far);
                    }
                }
            }
        }
        Ok((!any_failed).then_some(results))
    }
}
