//! Search among integers or characters.

use super::{Cells, FEW, among_few, by_scanning};
use crate::array::{Bits, Kind, View};
use crate::primitives::numeric::kernels::lane::{self, Lane, with_integer_lane};
use crate::primitives::numeric::kernels::{BLOCK, Packer, RANDOM_ACCESS, map_costing};
use crate::runtime::{Result, interrupt, memory};

/// Evaluates an expression with `$lane` naming the type that items of an exact kind are read as.
macro_rules! with_exact_lane {
    ($kind:expr, $lane:ident => $body:expr) => {
        match $kind {
            Kind::Char8 => {
                type $lane = u8;
                $body
            }
            Kind::Char32 => {
                type $lane = char;
                $body
            }
            kind => with_integer_lane!(kind, $lane => $body),
        }
    };
}

pub(crate) use with_exact_lane;

/// The values that a table spans, when there are few enough to give each a slot.
#[derive(Clone, Copy)]
struct Span {
    least: i64,
    size: usize,
}

impl Span {
    /// `budget` is the most slots worth clearing.
    fn of(view: View<'_>, budget: usize) -> Option<Span> {
        let (least, most) = lane::bounds(view);
        (most.abs_diff(least) < budget as u64 + 256)
            .then(|| Span { least, size: (most - least) as usize + 1 })
    }

    /// Every value outside the span shares one last slot.
    #[inline(always)]
    fn slot<T: Lane>(self, item: T) -> usize {
        (item.cast::<i64>().wrapping_sub(self.least) as u64).min(self.size as u64) as usize
    }
}

pub fn positions(table: Cells<'_>, sought: Cells<'_>, kind: Kind) -> Result<Vec<i32>> {
    with_exact_lane!(kind, T => positions_as::<T>(table, sought))
}

fn positions_as<T: Lane>(table: Cells<'_>, sought: Cells<'_>) -> Result<Vec<i32>> {
    if sought.count <= FEW {
        return by_scanning(table.view(), sought.view(), |x: T, y| x == y);
    }
    if table.count / 8 > sought.count {
        return from_the_other_side::<T>(table, sought);
    }
    match Span::of(table.view(), 4 * (table.count + sought.count)) {
        Some(span) => {
            look_up::<T>(table, sought, &mut Direct { span, slots: memory::filled(VACANT, span.size + 1)? })
        }
        None => look_up::<T>(table, sought, &mut Hashed::new()),
    }
}

/// Builds the table from the few sought items, and passes the long argument through it.
fn from_the_other_side<T: Lane>(table: Cells<'_>, sought: Cells<'_>) -> Result<Vec<i32>> {
    let mut firsts = memory::filled(table.count as i32, sought.count + 1)?;
    for (position, index) in positions_as::<T>(sought, table)?.into_iter().enumerate().rev() {
        firsts[index as usize] = position as i32;
    }
    let mut positions = positions_as::<T>(sought, sought)?;
    positions.iter_mut().for_each(|position| *position = firsts[*position as usize]);
    Ok(positions)
}

/// Above every position, so that the least of a slot and a position is the first seen.
const VACANT: i32 = i32::MAX;

/// A map from items to where they first occur.
trait Firsts<T>: Sync {
    /// Makes room for this many more items.
    fn reserve(&mut self, extra: usize) -> Result<()>;

    /// Notes an occurrence, and gives the first.
    fn note(&mut self, item: T, position: i32) -> i32;

    /// [`VACANT`] for an item never noted.
    fn first(&self, item: T) -> i32;
}

fn look_up<T: Lane>(table: Cells<'_>, sought: Cells<'_>, firsts: &mut impl Firsts<T>) -> Result<Vec<i32>> {
    let is_same = table.is_same(sought);
    let (mut positions, mut buffer) = (memory::vec(if is_same { sought.count } else { 0 })?, Vec::new());
    for block in lane::ranges(table.count, BLOCK) {
        lane::poll_over(&block)?;
        firsts.reserve(block.len())?;
        let items = lane::read(table.view(), block.clone(), &mut buffer);
        let noted = items.iter().zip(block).map(|(&item, position)| firsts.note(item, position as i32));
        if is_same { positions.extend(noted) } else { noted.for_each(drop) }
    }
    if is_same {
        return Ok(positions);
    }
    let (absent, firsts) = (table.count as i32, &*firsts);
    let positions =
        map_costing(RANDOM_ACCESS, sought.view(), |item| (firsts.first(item).min(absent), false))?;
    Ok(positions.unwrap_or_default())
}

struct Direct {
    span: Span,
    slots: Vec<i32>,
}

impl<T: Lane> Firsts<T> for Direct {
    fn reserve(&mut self, _: usize) -> Result<()> {
        Ok(())
    }

    #[inline]
    fn note(&mut self, item: T, position: i32) -> i32 {
        let slot = &mut self.slots[self.span.slot(item)];
        *slot = position.min(*slot);
        *slot
    }

    #[inline]
    fn first(&self, item: T) -> i32 {
        self.slots[self.span.slot(item)]
    }
}

/// The slot for a key, in a table whose last slot is `mask`: one less than a power of two, and not 0.
#[inline]
pub fn scattered(key: u64, mask: usize) -> usize {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    let mixed = key.wrapping_mul(GOLDEN_RATIO);
    ((mixed ^ mixed >> 32).wrapping_mul(GOLDEN_RATIO) >> (mask as u64).leading_zeros()) as usize
}

/// Open addressing with linear probing, never more than half full.
struct Hashed<T> {
    slots: Vec<(T, i32)>,
    used: usize,
}

impl<T: Lane> Hashed<T> {
    fn new() -> Hashed<T> {
        Hashed { slots: Vec::new(), used: 0 }
    }

    /// The slot that holds an item, or else the vacant one where it belongs.
    #[inline]
    fn slot(&self, item: T) -> usize {
        let mask = self.slots.len() - 1;
        let mut slot = scattered(item.cast::<i64>() as u64, mask);
        while (self.slots[slot].1 != VACANT) & (self.slots[slot].0 != item) {
            slot = (slot + 1) & mask;
        }
        slot
    }
}

impl<T: Lane> Firsts<T> for Hashed<T> {
    fn reserve(&mut self, extra: usize) -> Result<()> {
        if 2 * (self.used + extra) <= self.slots.len() {
            return Ok(());
        }
        let larger = memory::filled((T::default(), VACANT), (4 * (self.used + extra)).next_power_of_two())?;
        for (turn, entry) in std::mem::replace(&mut self.slots, larger).into_iter().enumerate() {
            interrupt::poll_at(turn)?;
            if entry.1 != VACANT {
                let slot = self.slot(entry.0);
                self.slots[slot] = entry;
            }
        }
        Ok(())
    }

    #[inline]
    fn note(&mut self, item: T, position: i32) -> i32 {
        let slot = self.slot(item);
        let first = self.slots[slot].1.min(position);
        self.slots[slot] = (item, first);
        self.used += usize::from(first == position);
        first
    }

    #[inline]
    fn first(&self, item: T) -> i32 {
        self.slots[self.slot(item)].1
    }
}

/// Membership without positions, where that is quicker.
pub fn members(table: Cells<'_>, sought: Cells<'_>, kind: Kind) -> Result<Option<Bits>> {
    with_exact_lane!(kind, T => members_as::<T>(table, sought))
}

fn members_as<T: Lane>(table: Cells<'_>, sought: Cells<'_>) -> Result<Option<Bits>> {
    if table.count * size_of::<T>() <= 16 {
        return among_few(table, sought, |x: T, y| x == y).map(Some);
    }
    let Some(span) = Span::of(table.view(), 16 * (table.count + sought.count)) else { return Ok(None) };
    let (mut present, mut packer) = (memory::filled(0, span.size + 1)?, Packer::new(sought.count)?);
    lane::for_blocks(table.view(), |_, items: &[T]| {
        items.iter().for_each(|&item| present[span.slot(item)] = 1)
    })?;
    lane::for_blocks(sought.view(), |_, items: &[T]| {
        packer
            .room(items.len())
            .iter_mut()
            .zip(items)
            .for_each(|(flag, &item)| *flag = present[span.slot(item)]);
    })?;
    Ok(Some(packer.finish()))
}
