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

    /// Does `count` items' worth of work, in stints if it is long.
    #[inline(always)]
    fn paced(&mut self, count: usize, mut work: impl FnMut(Range<usize>, &mut S::Buffer)) -> Result<()> {
        self.since_poll += count;
        if self.since_poll > STINT {
            return self.in_stints(count, &mut work);
        }
        work(0..count, &mut self.out);
        Ok(())
    }

    #[cold]
    fn in_stints(&mut self, count: usize, work: &mut dyn FnMut(Range<usize>, &mut S::Buffer)) -> Result<()> {
        self.since_poll = 0;
        for start in (0..count).step_by(STINT) {
            interrupt::poll()?;
            work(start..count.min(start + STINT), &mut self.out);
        }
        Ok(())
    }

    #[inline]
    pub fn run(&mut self, source: &S, start: usize, count: usize) -> Result<()> {
        self.paced(count, move |part, out| source.copy(start + part.start..start + part.end, out))
    }

    #[inline]
    pub fn reversed(&mut self, source: &S, start: usize, count: usize) -> Result<()> {
        let end = start + count;
        self.paced(count, move |part, out| source.copy_reversed(end - part.end..end - part.start, out))
    }

    #[inline]
    pub fn repeat(&mut self, item: S::Item, count: usize) -> Result<()> {
        self.paced(count, move |part, out| S::push_repeated(item.clone(), part.len(), out))
    }

    /// Copies of the type of the item at `like`.
    #[inline]
    pub fn fill(&mut self, source: &S, like: usize, count: usize) -> Result<()> {
        if count == 0 { Ok(()) } else { self.repeat(source.fill_like(like)?, count) }
    }

    /// The items at `position(0)`, `position(1)` and so on.
    #[inline]
    pub fn computed(
        &mut self,
        source: &S,
        count: usize,
        position: impl Fn(usize) -> usize + Copy,
    ) -> Result<()> {
        self.paced(count, move |part, out| source.copy_at(part.map(position), out))
    }

    /// The items at the positions that some keys stand for.
    #[inline]
    pub fn keyed<K: Copy>(
        &mut self,
        source: &S,
        keys: &[K],
        position: impl Fn(K) -> usize + Copy,
    ) -> Result<()> {
        self.paced(keys.len(), move |part, out| {
            source.copy_at(keys[part].iter().map(move |&key| position(key)), out)
        })
    }

    /// The items at these offsets from `start`.
    #[inline]
    pub fn gather(&mut self, source: &S, start: usize, offsets: &[usize]) -> Result<()> {
        self.keyed(source, offsets, move |offset| start + offset)
    }

    /// The items at the same few offsets in each of many blocks, gathered many blocks at a time.
    pub fn patterned(
        &mut self,
        source: &S,
        start: usize,
        offsets: &[usize],
        block: usize,
        blocks: usize,
    ) -> Result<()> {
        const BATCH: usize = 64;
        let starts = (0..BATCH.min(blocks)).map(|turn| turn * block);
        let batch: Vec<usize> =
            starts.flat_map(|start| offsets.iter().map(move |offset| start + offset)).collect();
        (0..blocks).step_by(BATCH).try_for_each(|first| {
            self.gather(source, start + first * block, &batch[..BATCH.min(blocks - first) * offsets.len()])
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

    /// `count` items, at most 64: those from `start` on where `mask` has a 1, and otherwise `fill`.
    #[inline]
    pub fn spread(
        &mut self,
        source: &S,
        start: usize,
        mask: u64,
        count: usize,
        fill: &S::Item,
    ) -> Result<()> {
        self.paced(count, move |_, out| source.copy_spread(start, mask, count, fill, out))
    }

    pub fn zipped(&mut self, sources: [&S; 2], count: usize) -> Result<()> {
        self.paced(count, move |part, out| sources[0].copy_zipped(sources[1], part, out))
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
