//! Ways to read an argument, so that one set of loops serves scalar extension, axes, outer and
//! inner products, windows and reductions.

use std::ops::Range;

use super::BLOCK;
use super::lane::{self, Lane, each_lane};
use crate::array::{Data, Kind, Value, View};
use crate::runtime::Result;

/// Runs at least this long are read in place. Shorter ones are gathered into a block.
const LONG_RUN: usize = 48;

/// An array seen from one axis: `outer` planes, each of `length` rows of `inner` items.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub outer: usize,
    pub length: usize,
    pub inner: usize,
}

impl Layout {
    pub fn of(shape: &[usize], axis: usize) -> Layout {
        let (outer, inner) = (shape[..axis].iter().product(), shape[axis + 1..].iter().product());
        Layout { outer, length: shape[axis], inner }
    }

    pub fn plane(self) -> usize {
        self.length * self.inner
    }

    /// How many vectors lie along the axis.
    pub fn vectors(self) -> usize {
        self.outer * self.inner
    }

    /// The ravel positions of one of those vectors.
    pub fn positions(self, vector: usize) -> impl DoubleEndedIterator<Item = usize> {
        let start = vector / self.inner * self.plane() + vector % self.inner;
        (0..self.length).map(move |row| start + row * self.inner)
    }
}

/// An endless sequence of items drawn from an array, in runs of equal length.
#[derive(Clone, Copy, Debug)]
pub struct Side<'a> {
    pub view: View<'a>,
    /// Narrower than the view's own for an unboxed scalar.
    pub kind: Kind,
    /// Where the first run starts.
    pub offset: usize,
    pub run: usize,
    /// From the start of one run to the start of the next.
    pub jump: usize,
    /// A run repeats its first item instead of moving along.
    pub repeats: bool,
}

/// Some consecutive items of a [`Side`].
#[derive(Clone, Copy)]
pub enum Operand<'a, T> {
    Each(&'a [T]),
    Repeated(T),
}

impl<'a> Side<'a> {
    /// The items in order, or the only item over and over.
    #[inline]
    pub fn extended(array: &'a Value) -> Side<'a> {
        let view = array.view();
        Side { view, kind: array.kind(), offset: 0, run: usize::MAX, jump: 0, repeats: view.len() == 1 }
    }

    pub fn whole(data: &'a Data) -> Side<'a> {
        Side { view: data.view(), kind: data.kind(), offset: 0, run: usize::MAX, jump: 0, repeats: false }
    }

    pub fn each_repeated(array: &'a Value, times: usize) -> Side<'a> {
        let side = Side::extended(array);
        if times == 1 || side.repeats { side } else { Side { run: times, jump: 1, repeats: true, ..side } }
    }

    pub fn cycled(array: &'a Value) -> Side<'a> {
        let side = Side::extended(array);
        if side.repeats { side } else { Side { run: array.len(), ..side } }
    }

    /// `rows` rows from each plane, starting at row `first`.
    pub fn rows(array: &'a Value, layout: Layout, first: usize, rows: usize) -> Side<'a> {
        let run = if layout.outer == 1 { usize::MAX } else { rows * layout.inner };
        Side { offset: first * layout.inner, run, jump: layout.plane(), ..Side::extended(array) }
    }

    /// Which run an item is in, and how far along.
    #[inline]
    fn locate(self, index: usize) -> (usize, usize) {
        if index < self.run { (0, index) } else { (index / self.run, index % self.run) }
    }

    #[inline]
    pub fn position(self, index: usize) -> usize {
        let (run, along) = self.locate(index);
        self.offset + run * self.jump + if self.repeats { 0 } else { along }
    }

    #[inline]
    pub fn item(self, index: usize) -> Value {
        self.view.item(self.position(index))
    }

    /// The one item that this side repeats, if that is all it does.
    #[inline]
    pub fn constant<T: Lane>(self) -> Option<T> {
        (self.repeats && self.run == usize::MAX).then(|| lane::get(self.view, self.offset))
    }

    /// The array itself, if the first `count` items are all of it in order.
    pub fn in_order(self, count: usize) -> Option<View<'a>> {
        Some(self.view)
            .filter(|view| !self.repeats && self.offset == 0 && self.run >= count && view.len() == count)
    }

    /// How many items from `index` on lie in one run.
    #[inline]
    pub fn rest_of_run(self, index: usize) -> usize {
        self.run - self.locate(index).1
    }

    /// How many items from `index` on are best read at once.
    #[inline]
    fn span(self, index: usize) -> usize {
        if self.run < LONG_RUN { BLOCK } else { self.rest_of_run(index) }
    }

    #[inline]
    fn read<'b, T: Lane>(&'b self, start: usize, count: usize, buffer: &'b mut Vec<T>) -> Operand<'b, T> {
        if count > self.rest_of_run(start) {
            buffer.resize(count, T::default());
            self.gather(start, buffer);
            return Operand::Each(buffer);
        }
        let first = self.position(start);
        if self.repeats {
            Operand::Repeated(lane::get(self.view, first))
        } else {
            Operand::Each(lane::read(self.view, first..first + count, buffer))
        }
    }

    fn gather<T: Lane>(self, start: usize, target: &mut [T]) {
        // When every run is the same, one is read and then doubled.
        let mut done = if self.jump == 0 { self.run.min(target.len()) } else { target.len() };
        self.gather_each(start, &mut target[..done]);
        while done < target.len() {
            let count = done.min(target.len() - done);
            target.copy_within(..count, done);
            done += count;
        }
    }

    fn gather_each<T: Lane>(self, start: usize, target: &mut [T]) {
        each_lane!(self.view,
            bits => self.gather_by(start, target, |index| T::from_integer(bits.get(index).into())),
            items => self.gather_by(start, target, |index| items[index].cast()),
            _ => ());
    }

    #[inline]
    fn gather_by<T>(self, start: usize, target: &mut [T], item: impl Fn(usize) -> T) {
        let (run, mut along) = self.locate(start);
        let (mut first, step) = (self.offset + run * self.jump, usize::from(!self.repeats));
        for slot in target {
            *slot = item(first + along * step);
            along += 1;
            if along == self.run {
                (first, along) = (first + self.jump, 0);
            }
        }
    }
}

/// The first `count` items of two sides, to be combined item by item.
#[derive(Clone, Copy, Debug)]
pub struct Pair<'a> {
    pub left: Side<'a>,
    pub right: Side<'a>,
    pub count: usize,
}

/// Takes a block of each side and their length, and says whether it failed.
type Visitor<'a, T> = &'a mut dyn FnMut(Operand<'_, T>, Operand<'_, T>, usize) -> bool;

impl Pair<'_> {
    pub fn swapped(self) -> Self {
        Pair { left: self.right, right: self.left, ..self }
    }

    /// Visits a range of both sides as `T`, a block at a time. Gives `false` at once if a visit fails.
    pub fn for_blocks<T: Lane>(&self, range: Range<usize>, visit: Visitor<'_, T>) -> Result<bool> {
        let (mut left_buffer, mut right_buffer) = (Vec::new(), Vec::new());
        let (mut start, most) = (range.start, BLOCK.max(4 * BLOCK / size_of::<T>()));
        while start < range.end {
            let count = (range.end - start).min(most).min(self.left.span(start)).min(self.right.span(start));
            lane::poll_over(&(start..start + count))?;
            let left = self.left.read(start, count, &mut left_buffer);
            if visit(left, self.right.read(start, count, &mut right_buffer), count) {
                return Ok(false);
            }
            start += count;
        }
        Ok(true)
    }
}
