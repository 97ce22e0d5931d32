//! Builds a result from left to right, and looks for an interrupt as it grows.

use std::ops::Range;

use super::store::{Matrix, Store};
use crate::array::{Bits, Data};
use crate::runtime::{Result, interrupt};

/// Items written between polls. A multiple of 64, so that masks split between words.
const STINT: usize = 1 << 16;

pub struct Writer<S: Store + ?Sized> {
    out: S::Buffer,
    since_poll: usize,
}

impl<S: Store + ?Sized> Writer<S> {
    #[inline]
    pub fn new(count: usize) -> Result<Self> {
        Ok(Writer { out: S::buffer(count)?, since_poll: 0 })
    }

    #[inline]
    pub fn finish(self) -> Data {
        self.out.into()
    }

    /// Does `count` items' worth of work in stints.
    #[inline]
    fn paced(&mut self, count: usize, mut work: impl FnMut(Range<usize>, &mut S::Buffer)) -> Result<()> {
        let mut done = 0;
        loop {
            let end = count.min(done + STINT);
            work(done..end, &mut self.out);
            self.since_poll += end - done;
            if self.since_poll >= STINT {
                self.since_poll = 0;
                interrupt::poll()?;
            }
            if end == count {
                return Ok(());
            }
            done = end;
        }
    }

    #[inline]
    pub fn run(&mut self, source: &S, start: usize, count: usize) -> Result<()> {
        self.paced(count, |part, out| source.copy(start + part.start..start + part.end, out))
    }

    #[inline]
    pub fn reversed(&mut self, source: &S, start: usize, count: usize) -> Result<()> {
        let end = start + count;
        self.paced(count, |part, out| source.copy_reversed(end - part.end..end - part.start, out))
    }

    #[inline]
    pub fn repeat(&mut self, item: S::Item, count: usize) -> Result<()> {
        self.paced(count, |part, out| S::push_repeated(item.clone(), part.len(), out))
    }

    /// Copies of the type of the item at `like`.
    #[inline]
    pub fn fill(&mut self, source: &S, like: usize, count: usize) -> Result<()> {
        if count == 0 { Ok(()) } else { self.repeat(source.fill_like(like)?, count) }
    }

    /// The items at `position(0)`, `position(1)` and so on.
    #[inline]
    pub fn computed(&mut self, source: &S, count: usize, position: impl Fn(usize) -> usize) -> Result<()> {
        self.paced(count, |part, out| source.copy_at(part.map(&position), out))
    }

    /// The items at these offsets from `start`.
    #[inline]
    pub fn gather(&mut self, source: &S, start: usize, offsets: &[usize]) -> Result<()> {
        self.paced(offsets.len(), |part, out| {
            source.copy_at(offsets[part].iter().map(|offset| start + offset), out);
        })
    }

    #[inline]
    pub fn masked(&mut self, source: &S, start: usize, mask: &Bits) -> Result<()> {
        self.paced(mask.len(), |part, out| {
            source.copy_masked(
                start + part.start,
                &mask.words()[part.start / 64..part.end.div_ceil(64)],
                out,
            );
        })
    }

    pub fn transposed(&mut self, source: &S, matrix: Matrix) -> Result<()> {
        source.copy_transposed(matrix, &mut self.out)
    }

    /// Repeats the `period` items that are all that has been written, until there are `total`.
    pub fn cycle(&mut self, mut period: usize, total: usize) -> Result<()> {
        /// A source of this many items is long enough to copy at full speed, and stays in cache.
        const AMPLE: usize = 4096;
        let mut written = period;
        while written < total {
            let count = period.min(total - written);
            self.paced(count, S::copy_again)?;
            written += count;
            if period < AMPLE {
                period = written;
            }
        }
        Ok(())
    }
}
