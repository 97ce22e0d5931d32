//! Sharing a large job among the processor's cores.
//!
//! The caller works too, and the parts are claimed one at a time, so a busy core holds nobody up.
//! No result may depend on how a job is divided.

use std::cell::Cell;
use std::mem::MaybeUninit;
use std::ops::Range;
use std::sync::{LazyLock, Mutex};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

use super::{Result, interrupt, memory};

/// A job's rough length, in bytes that could be read and written in the same time.
pub type Cost = usize;

/// A shorter job is over before another thread has woken. Tests divide even tiny ones.
const WORTH_SHARING: Cost = if cfg!(test) { 1 << 12 } else { 1 << 22 };

/// Long enough to be worth claiming, and short enough to even out the work.
const PART: Cost = WORTH_SHARING / 4;

/// Memory gives out before more cores than this are busy.
const MAX_THREADS: usize = 16;

/// Started by the first large job. `None` with one core, or if the system refuses threads.
static WORKERS: LazyLock<Option<ThreadPool>> = LazyLock::new(|| {
    let asked = std::env::var("QUADRANT_THREADS").ok().and_then(|count| count.parse().ok());
    let threads: usize = asked.or_else(|| Some(std::thread::available_parallelism().ok()?.get()))?;
    let workers = threads.min(MAX_THREADS).checked_sub(1).filter(|&workers| workers > 0)?;
    ThreadPoolBuilder::new().num_threads(workers).thread_name(|_| "worker".into()).build().ok()
});

thread_local! {
    /// This thread is doing a part. To divide that again would be to wait for threads that are busy.
    static IS_SHARING: Cell<bool> = const { Cell::new(false) };
}

/// How many threads a job is worth.
#[inline]
pub fn worth(cost: Cost) -> usize {
    if cost < WORTH_SHARING || IS_SHARING.get() {
        return 1;
    }
    WORKERS.as_ref().map_or(1, |workers| (workers.current_num_threads() + 1).min(cost / PART))
}

#[inline]
pub fn is_worth_sharing(cost: Cost) -> bool {
    worth(cost) > 1
}

/// Does every part, unless one gives an error or `false`, which is then the outcome.
pub fn for_each<P>(
    parts: impl ExactSizeIterator<Item = P> + Send,
    work: impl Fn(P) -> Result<bool> + Sync,
) -> Result<bool> {
    let (count, parts) = (parts.len(), Mutex::new(parts));
    together(count, &|| match parts.lock().ok().and_then(|mut parts| parts.next()) {
        Some(part) => work(part).map(Some),
        None => Ok(None),
    })
}

/// Calls `do_part` on up to `most` threads, until it has no part left or one fails.
fn together(most: usize, do_part: &(dyn Fn() -> Result<Option<bool>> + Sync)) -> Result<bool> {
    let failure = Mutex::new(None);
    let work = || {
        let was_sharing = IS_SHARING.replace(true);
        while failure.lock().is_ok_and(|failure| failure.is_none()) {
            match interrupt::poll().and_then(|()| do_part()) {
                Ok(Some(true)) => {}
                Ok(None) => break,
                failed => drop(failure.lock().map(|mut failure| *failure = Some(failed.map(|_| false)))),
            }
        }
        IS_SHARING.set(was_sharing);
    };
    with_helpers(most.saturating_sub(1), &work, work);
    failure.into_inner().ok().flatten().unwrap_or(Ok(true))
}

/// Does `own`, while up to `most` other threads each do `help`, and waits for them all.
pub(super) fn with_helpers<R>(most: usize, help: &(dyn Fn() + Sync), own: impl FnOnce() -> R) -> R {
    let Some(workers) = (most > 0).then(|| WORKERS.as_ref()).flatten() else { return own() };
    let watched = interrupt::watched();
    workers.in_place_scope(|scope| {
        for _ in 0..most.min(workers.current_num_threads()) {
            scope.spawn(|_| watched.during(help));
        }
        own()
    })
}

/// The places for some items that are yet to be made, filled from the front.
pub struct Room<'a, T> {
    slots: &'a mut [MaybeUninit<T>],
    filled: usize,
}

impl<T> Room<'_, T> {
    /// Lends the spare capacity of a vector, and keeps what is put there.
    #[inline(always)]
    pub fn after<R>(items: &mut Vec<T>, fill: impl FnOnce(&mut Room<'_, T>) -> R) -> R {
        let length = items.len();
        let mut room = Room { slots: items.spare_capacity_mut(), filled: 0 };
        let outcome = fill(&mut room);
        let filled = room.filled;
        // SAFETY: a room counts only the slots that it has written.
        unsafe { items.set_len(length + filled) };
        outcome
    }

    /// Appends the results that fit, and says whether any of them is a failure.
    ///
    /// Unlike `Vec::extend` it is sure to be inlined into a vector kernel.
    #[inline(always)]
    pub fn append(&mut self, results: impl Iterator<Item = (T, bool)>) -> bool {
        let (mut filled, mut any_failed) = (self.filled, false);
        for (slot, (result, failed)) in self.slots[filled..].iter_mut().zip(results) {
            slot.write(result);
            filled += 1;
            any_failed |= failed;
        }
        self.filled = filled;
        any_failed
    }
}

/// Makes the items in a range, or gives `false`.
pub type Fill<'a, T> = &'a (dyn Fn(Range<usize>, &mut Room<'_, T>) -> Result<bool> + Sync);

/// A vector of `count` items that each have this cost. `None` if `fill` refuses any range.
#[inline]
pub fn build<T: Send>(count: usize, cost: Cost, fill: Fill<'_, T>) -> Result<Option<Vec<T>>> {
    let mut items = memory::vec(count)?;
    let is_done = Room::after(&mut items, |room| {
        if is_worth_sharing(count.saturating_mul(cost)) {
            fill_in_parts(room, count, cost, fill)
        } else {
            fill(0..count, room)
        }
    })?;
    Ok(is_done.then_some(items))
}

/// [`build`] for a `fill` that refuses nothing.
#[inline]
pub fn collect<T: Send>(count: usize, cost: Cost, fill: Fill<'_, T>) -> Result<Vec<T>> {
    Ok(build(count, cost, fill)?.expect("every item has been made"))
}

#[inline(never)]
fn fill_in_parts<T: Send>(
    room: &mut Room<'_, T>,
    count: usize,
    cost: Cost,
    fill: Fill<'_, T>,
) -> Result<bool> {
    let size = PART.div_ceil(cost).next_multiple_of(64);
    let is_done = for_each(room.slots[..count].chunks_mut(size).enumerate(), |(number, slots)| {
        let range = number * size..number * size + slots.len();
        let mut part = Room { slots, filled: 0 };
        Ok(fill(range, &mut part)? && part.filled == part.slots.len())
    })?;
    room.filled = if is_done { count } else { 0 };
    Ok(is_done)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::ErrorKind;

    fn squares(count: usize, refused: usize) -> Result<Option<Vec<usize>>> {
        build(count, 16, &|range, room| Ok(!room.append(range.map(|at| (at * at, at == refused)))))
    }

    #[test]
    fn parts_make_the_same_vector_as_one_pass() {
        for count in [0, 1, 255, 256, 257, 10_000] {
            assert_eq!(squares(count, count).unwrap(), Some((0..count).map(|at| at * at).collect()));
        }
    }

    #[test]
    fn one_refused_item_refuses_the_whole() {
        for refused in [0, 5000, 9999] {
            assert_eq!(squares(10_000, refused).unwrap(), None);
        }
    }

    #[test]
    fn an_interrupt_reaches_every_thread() {
        let flag = interrupt::Flag::default();
        flag.install();
        let outcome = for_each(0..4, |_| {
            flag.interrupt();
            loop {
                interrupt::poll()?;
            }
        });
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Interrupt);
    }
}
