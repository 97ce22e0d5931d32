//! Inner products of scalar functions on flat arrays.

use super::Scalar::{self, *};
use super::kernels::Packer;
use super::kernels::boolean::Truth;
use super::kernels::lane::{self, Lane, with_integer_lane};
use super::kernels::multiply::{self, Sizes};
use super::kernels::{self, BLOCK, Layout, Pair, Side};
use super::reduce::{is_flat, reduce_items};
use super::rules::{Context, real};
use crate::array::{Bits, Data, Kind, Value, View, item_count};
use crate::runtime::cpu::vectorised;
use crate::runtime::{Result, Settings, interrupt, memory};

/// `L reduce.pair R`, if there is a direct loop for it.
pub fn inner(
    settings: &Settings,
    reduce: Scalar,
    pair: Scalar,
    left: &Value,
    right: &Value,
) -> Result<Option<Value>> {
    let (Some((&depth, front)), Some((&other, back))) =
        (left.shape().split_last(), right.shape().split_first())
    else {
        return Ok(None);
    };
    if depth != other || !is_flat(left) || !is_flat(right) {
        return Ok(None);
    }
    let shape = [front, back].concat();
    memory::check(item_count(&shape)? / 8)?;
    let sizes = Sizes { rows: left.len() / depth, depth, columns: right.len() / depth };
    let product =
        Product { settings, reduce, pair, context: Context::dyadic(settings, pair)?, left, right, sizes };
    let data = match product.special()? {
        None => product.general()?,
        data => data,
    };
    data.map(|data| Value::new(&shape, data)).transpose()
}

struct Product<'a> {
    settings: &'a Settings,
    reduce: Scalar,
    pair: Scalar,
    /// The context of `pair`.
    context: Context,
    left: &'a Value,
    right: &'a Value,
    sizes: Sizes,
}

impl Product<'_> {
    fn special(&self) -> Result<Option<Data>> {
        let kind = self.left.kind().join(self.right.kind());
        if let (View::Bits(left), View::Bits(right)) = (self.left.view(), self.right.view())
            && let Some(truth) = Truth::of(self.pair)
            && matches!(self.reduce, Add | Or | And | NotEqual)
        {
            return self.by_counting(truth, left, right).map(Some);
        }
        match (self.reduce, self.pair) {
            (Add, Multiply) if kind <= Kind::Float => self.matrix_product(kind),
            (And, Equal) | (Or, NotEqual) => match kind {
                Kind::Char8 => self.matching::<u8>(),
                Kind::Char32 => self.matching::<char>(),
                _ if kind.is_integer() => with_integer_lane!(kind, T => self.matching::<T>()),
                _ => Ok(None),
            },
            _ => Ok(None),
        }
    }

    /// `+.×`. Integers are multiplied as floats when no sum can be too large for them to be exact.
    fn matrix_product(&self, kind: Kind) -> Result<Option<Data>> {
        let (left, right) = (self.left.view(), self.right.view());
        let largest =
            || lane::magnitude(left) as f64 * lane::magnitude(right) as f64 * self.sizes.depth as f64;
        if kind.is_integer() && largest() >= real::EXACT_LIMIT {
            return Ok(None);
        }
        let mut sums = memory::filled(0.0, self.sizes.rows * self.sizes.columns)?;
        multiply::product(self.sizes, &lane::all(left)?, &lane::all(right)?, &mut sums)?;
        if kind.is_integer() {
            return lane::whole_numbers(&sums, real::EXACT_LIMIT);
        }
        Ok(sums.iter().fold(true, |all, sum| all & sum.is_finite()).then(|| sums.into()))
    }

    /// `∧.=` and `∨.≠`, which stop at the first difference.
    fn matching<T: Lane>(&self) -> Result<Option<Data>> {
        let Sizes { rows, depth, columns } = self.sizes;
        let (left, right) = (lane::all::<T>(self.left.view())?, lane::all::<T>(self.right.view())?);
        let mut packer = Packer::new(rows * columns)?;
        let (mut row, mut column) = (0, 0);
        for block in lane::ranges(rows * columns, (64 * BLOCK / depth).clamp(1, BLOCK)) {
            interrupt::poll()?;
            for flag in packer.room(block.len()) {
                let mut items = left[row * depth..][..depth].iter().enumerate();
                let matches = items.all(|(index, item)| *item == right[index * columns + column]);
                *flag = (matches == (self.pair == Equal)).into();
                (row, column) = if column + 1 == columns { (row + 1, 0) } else { (row, column + 1) };
            }
        }
        Ok(Some(packer.finish().into()))
    }

    /// Boolean products whose reduction depends only on how many pairs give 1.
    fn by_counting(&self, truth: Truth, left: &Bits, right: &Bits) -> Result<Data> {
        let Sizes { rows, depth, columns } = self.sizes;
        let width = depth.div_ceil(64);
        let mut right_columns = memory::filled(0u64, columns * width)?;
        if columns == 1 {
            right_columns.copy_from_slice(right.words());
        } else {
            for row in 0..depth {
                lane::poll_over(&(row * columns..(row + 1) * columns))?;
                for (column, words) in right_columns.chunks_exact_mut(width).enumerate() {
                    words[row / 64] |= u64::from(right.get(row * columns + column)) << (row % 64);
                }
            }
        }
        let padding = if truth.on_bits(false, false) { width * 64 - depth } else { 0 };
        let (mut data, mut counts) = (Data::default(), memory::filled(0i64, columns)?);
        let mut left_row = Bits::with_capacity(depth)?;
        for row in 0..rows {
            lane::poll_over(&(row * right.len()..(row + 1) * right.len()))?;
            left_row.truncate(0);
            left_row.extend_from(left, row * depth..(row + 1) * depth);
            vectorised(
                #[inline(always)]
                || {
                    for (count, column) in counts.iter_mut().zip(right_columns.chunks_exact(width)) {
                        let mut ones = 0;
                        for (&x, &y) in left_row.words().iter().zip(column) {
                            ones += truth.on_words(x, y).count_ones() as usize;
                        }
                        *count = (ones - padding) as i64;
                    }
                },
            );
            match (&mut data, self.reduce) {
                (Data::Bits(bits), Or | And | NotEqual) => {
                    bits.reserve(columns)?;
                    let holds = |count: i64| match self.reduce {
                        Or => count > 0,
                        And => count == depth as i64,
                        _ => count % 2 == 1,
                    };
                    for counts in counts.chunks(64) {
                        let word = counts.iter().rfold(0, |word, &count| word << 1 | u64::from(holds(count)));
                        bits.push_word(word, counts.len());
                    }
                }
                _ => data.extend_from(View::I64(&counts), 0..columns)?,
            }
        }
        lane::narrowed(data)
    }

    /// Any other product, a few rows at a time so that the work stays in the cache.
    fn general(&self) -> Result<Option<Data>> {
        let Sizes { rows, depth, columns } = self.sizes;
        let mut data = Data::default();
        let pairs_at_once = if columns == 1 { depth } else { columns };
        for rows in lane::ranges(rows, (4 * BLOCK / pairs_at_once).max(1)) {
            let part = if columns == 1 { self.rows_by_vector(rows)? } else { self.rows_by_matrix(rows)? };
            let Some(part) = part else { return Ok(None) };
            data.extend_from(part.view(), 0..part.len())?;
        }
        Ok(Some(data))
    }

    /// Pairs each row with the right argument, then reduces the rows.
    fn rows_by_vector(&self, rows: std::ops::Range<usize>) -> Result<Option<Data>> {
        interrupt::poll()?;
        let depth = self.sizes.depth;
        let left = Side { offset: rows.start * depth, ..Side::extended(self.left) };
        let pair = Pair { left, right: Side::cycled(self.right), count: rows.len() * depth };
        let Some(paired) = kernels::pairwise(self.pair, self.context, pair)? else { return Ok(None) };
        let layout = Layout { outer: rows.len(), length: depth, inner: 1 };
        reduce_items(self.settings, self.reduce, &Value::vector(paired)?, layout)
    }

    /// Reduces the outer products of each column of these rows with that row of the right argument.
    fn rows_by_matrix(&self, rows: std::ops::Range<usize>) -> Result<Option<Data>> {
        let Sizes { depth, columns, .. } = self.sizes;
        let (count, reduce_context) = (rows.len() * columns, Context::dyadic(self.settings, self.reduce)?);
        let mut total: Option<Data> = None;
        for index in (0..depth).rev() {
            interrupt::poll()?;
            let offset = rows.start * depth + index;
            let left = Side { offset, run: columns, jump: depth, repeats: true, ..Side::extended(self.left) };
            let right = Side { offset: index * columns, run: columns, ..Side::extended(self.right) };
            let paired = kernels::pairwise(self.pair, self.context, Pair { left, right, count })?;
            total = match (paired, &total) {
                (Some(paired), Some(total)) => {
                    let pair = Pair { left: Side::whole(&paired), right: Side::whole(total), count };
                    kernels::pairwise(self.reduce, reduce_context, pair)?
                }
                (paired, _) => paired,
            };
            if total.is_none() {
                break;
            }
        }
        Ok(total)
    }
}
