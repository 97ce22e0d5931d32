//! Search among rows and nested items: a hash finds candidates, and `≡` decides.

use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::HashMap;
use foldhash::fast::RandomState;

use super::exact::with_exact_lane;
use super::sort::sort_floats;
use super::{Cells, FEW, is_exact};
use crate::array::{Complex, Kind, Memo, Value, View};
use crate::primitives::numeric::kernels::lane::{self, Lane, with_integer_lane};
use crate::primitives::numeric::rules::real;
use crate::runtime::{Result, interrupt, memory};

pub fn positions(table: Cells<'_>, sought: Cells<'_>, kind: Kind, tolerance: f64) -> Result<Vec<i32>> {
    if is_exact(kind) {
        return with_exact_lane!(kind, T => exact_rows::<T>(table, sought));
    }
    if let Some(known) = strings(table)? {
        if table.is_same(sought) {
            return exact_runs(known.len(), |cell| known[cell], None::<std::iter::Empty<_>>);
        }
        if let Some(wanted) = strings(sought)? {
            return exact_runs(known.len(), |cell| known[cell], Some(wanted.into_iter()));
        }
    }
    let hashing = Hashing::for_arrays(table.array, sought.array, tolerance)?;
    let mut memo = Memo::default();
    let mut index = Index::new(table.count)?;
    // With no two numbers merely close, a cell's first exact twin is its first match.
    let is_settled = table.is_same(sought) && hashing.stand_ins.is_empty() && !hashing.has_complex;
    let mut positions = memory::vec(sought.count)?;
    for cell in 0..table.count {
        let hash = hashing.cell(table, cell, &mut memo)?;
        let first = index.note(hash, cell, |other| table.matches(other, table, cell, 0.0))?;
        positions.extend(is_settled.then_some(first));
    }
    for cell in positions.len()..sought.count {
        interrupt::poll_at(cell)?;
        let hash = hashing.cell(sought, cell, &mut memo)?;
        positions.push(index.first(hash, |other| table.matches(other, sought, cell, tolerance))?);
    }
    Ok(positions)
}

fn exact_rows<T: Lane + Hash>(table: Cells<'_>, sought: Cells<'_>) -> Result<Vec<i32>> {
    let (known, wanted) = (lane::all::<T>(table.view())?, lane::all::<T>(sought.view())?);
    let rows = wanted.chunks_exact(table.width);
    if sought.count <= FEW / 2 {
        let find =
            |row: &[T]| known.chunks_exact(row.len()).position(|other| other[0] == row[0] && other == row);
        return Ok(rows.map(|row| find(row).unwrap_or(table.count) as i32).collect());
    }
    exact_runs(table.count, |cell| &known[table.range(cell)], (!table.is_same(sought)).then_some(rows))
}

/// The text of each cell, if each is one vector of narrow characters.
fn strings(cells: Cells<'_>) -> Result<Option<Vec<&[u8]>>> {
    let (View::Nested(items), 1) = (cells.view(), cells.width) else { return Ok(None) };
    let mut strings = memory::vec(items.len())?;
    for (turn, item) in items.iter().enumerate() {
        interrupt::poll_at(turn)?;
        let (View::Char8(text), 1) = (item.view(), item.rank()) else { return Ok(None) };
        strings.push(text);
    }
    Ok(Some(strings))
}

/// Seeks slices among `count` known ones. With none `wanted`, the known are sought among themselves.
fn exact_runs<'a, T: Hash + PartialEq + 'a>(
    count: usize,
    known: impl Fn(usize) -> &'a [T],
    wanted: Option<impl ExactSizeIterator<Item = &'a [T]>>,
) -> Result<Vec<i32>> {
    let (state, mut index) = (RandomState::default(), Index::new(count)?);
    let mut positions = memory::vec(wanted.as_ref().map_or(count, ExactSizeIterator::len))?;
    let is_at = |cell: usize, run: &[T]| Ok(std::ptr::eq(known(cell), run) || known(cell) == run);
    for cell in 0..count {
        let run = known(cell);
        let first = index.note(state.hash_one(run), cell, |other| is_at(other, run))?;
        positions.extend(wanted.is_none().then_some(first));
    }
    for (cell, run) in wanted.into_iter().flatten().enumerate() {
        interrupt::poll_at(cell)?;
        positions.push(index.first(state.hash_one(run), |other| is_at(other, run))?);
    }
    Ok(positions)
}

/// Positions of cells by hash. Probing meets cells of one hash in the order that they were noted.
struct Index {
    /// Part of a cell's hash, and its position.
    slots: Vec<(u32, i32)>,
    absent: i32,
}

impl Index {
    fn new(count: usize) -> Result<Index> {
        let absent = count as i32;
        Ok(Index { slots: memory::filled((0, absent), (2 * count).next_power_of_two())?, absent })
    }

    #[inline]
    fn slot(&self, hash: u64, is_match: impl Fn(usize) -> Result<bool>) -> Result<usize> {
        let mask = self.slots.len() - 1;
        let mut slot = (hash >> 32) as usize & mask;
        for turn in 0.. {
            let (check, position) = self.slots[slot];
            if position == self.absent || check == hash as u32 && is_match(position as usize)? {
                break;
            }
            if turn % 64 == 63 {
                interrupt::poll()?;
            }
            slot = (slot + 1) & mask;
        }
        Ok(slot)
    }

    /// Adds a cell unless it has a twin already, and gives the position of the first.
    #[inline]
    fn note(&mut self, hash: u64, cell: usize, is_twin: impl Fn(usize) -> Result<bool>) -> Result<i32> {
        interrupt::poll_at(cell)?;
        let slot = self.slot(hash, is_twin)?;
        self.slots[slot] = (hash as u32, self.slots[slot].1.min(cell as i32));
        Ok(self.slots[slot].1)
    }

    #[inline]
    fn first(&self, hash: u64, is_match: impl Fn(usize) -> Result<bool>) -> Result<i32> {
        Ok(self.slots[self.slot(hash, is_match)?].1)
    }
}

/// A hash on which any two matching parts of two arrays agree, whatever their storage.
struct Hashing {
    state: RandomState,
    has_complex: bool,
    /// Numbers that lie in a chain of near neighbours are all hashed as the least of the chain.
    stand_ins: HashMap<u64, u64>,
}

/// Visits the flat arrays and simple scalars within an array, shared ones perhaps only once.
fn for_simple_parts(
    array: &Value,
    memo: &mut Memo<()>,
    visit: &mut impl FnMut(View<'_>) -> Result<()>,
) -> Result<()> {
    let View::Nested(items) = array.view() else { return visit(array.view()) };
    if array.is_simple_scalar() {
        return Ok(());
    }
    interrupt::poll()?;
    items.iter().try_for_each(|item| memo.visit(item, |memo| for_simple_parts(item, memo, visit)))
}

impl Hashing {
    fn for_arrays(left: &Value, right: &Value, tolerance: f64) -> Result<Hashing> {
        let for_parts = |mut visit: &mut dyn FnMut(View<'_>) -> Result<()>| {
            let mut arrays = [left, right].into_iter().take(if left.is_same(right) { 1 } else { 2 });
            arrays.try_for_each(|array| for_simple_parts(array, &mut Memo::default(), &mut visit))
        };
        let mut widest = Kind::Bits;
        for_parts(&mut |part| {
            widest = if part.kind().is_numeric() { widest.max(part.kind()) } else { widest };
            Ok(())
        })?;
        let has_complex = widest == Kind::Complex;
        let mut hashing =
            Hashing { state: RandomState::default(), has_complex, stand_ins: HashMap::default() };
        if widest.is_integer() || tolerance == 0.0 {
            return Ok(hashing);
        }
        let mut keys = Vec::new();
        for_parts(&mut |part| {
            let count = if part.kind().is_numeric() { part.len() } else { 0 };
            memory::reserve(&mut keys, count)?;
            keys.extend((0..count).map(|index| hashing.key(lane::get(part, index))));
            Ok(())
        })?;
        let keys = sort_floats(&keys, false)?;
        let (reach, mut least) =
            (tolerance * if has_complex { 4.0 } else { 1.0 }, keys.first().copied().unwrap_or(0.0));
        for (turn, &[previous, key]) in keys.array_windows().enumerate() {
            interrupt::poll_at(turn)?;
            if !real::equal(previous, key, reach) {
                least = key;
            } else if key != previous {
                memory::check(hashing.stand_ins.len() * 64)?;
                hashing.stand_ins.insert(key.to_bits(), least.to_bits());
            }
        }
        Ok(hashing)
    }

    /// A real that is close for close numbers. The weights are such that few others share it.
    #[inline]
    fn key(&self, number: Complex) -> f64 {
        if self.has_complex {
            number.re.abs() * 0.5 + number.im.abs() * (1.0 / std::f64::consts::PI)
        } else {
            number.re + 0.0
        }
    }

    #[inline]
    fn number(&self, number: Complex) -> u64 {
        let bits = self.key(number).to_bits();
        if self.stand_ins.is_empty() { bits } else { self.stand_ins.get(&bits).copied().unwrap_or(bits) }
    }

    fn cell(&self, cells: Cells<'_>, index: usize, memo: &mut Memo<u64>) -> Result<u64> {
        self.items(cells.view(), cells.range(index), self.state.build_hasher(), memo)
    }

    fn items(
        &self,
        view: View<'_>,
        range: std::ops::Range<usize>,
        mut hasher: impl Hasher,
        memo: &mut Memo<u64>,
    ) -> Result<u64> {
        for index in range {
            interrupt::poll_at(index)?;
            hasher.write_u64(match view {
                View::Nested(items) => self.item(&items[index], memo)?,
                View::Char8(_) | View::Char32(_) => lane::get::<char>(view, index).into(),
                _ => self.number(lane::get(view, index)),
            });
        }
        Ok(hasher.finish())
    }

    fn item(&self, item: &Value, memo: &mut Memo<u64>) -> Result<u64> {
        if let Value::Reference(reference) = item {
            return Ok(reference.0);
        }
        if item.is_simple_scalar() {
            return Ok(item
                .as_complex()
                .map_or_else(|| item.as_char().unwrap_or(' ').into(), |number| self.number(number)));
        }
        let mut hasher = self.state.build_hasher();
        item.shape().iter().for_each(|&length| hasher.write_usize(length));
        match item.view() {
            _ if item.is_empty() => {}
            View::Char8(codes) => hasher.write(codes),
            View::Char32(text) if text.iter().all(|&character| character <= '\u{ff}') => {
                hasher.write(&lane::to_vec::<u8>(item.view())?);
            }
            view => return memo.visit(item, |memo| self.items(view, 0..view.len(), hasher, memo)),
        }
        Ok(hasher.finish())
    }
}
