//! Packed booleans, a word at a time.

use std::borrow::Cow;
use std::ops::Range;

use super::lane;
use super::side::{Layout, Pair, Side};
use crate::array::{Bits, View};
use crate::primitives::numeric::Scalar;
use crate::runtime::{Result, interrupt, memory};

/// A word of 64 copies.
#[inline(always)]
fn spread(bit: bool) -> u64 {
    u64::from(bit).wrapping_neg()
}

/// A function from two booleans to one, as the exclusive or of a constant, each argument and their product.
#[derive(Clone, Copy)]
pub struct Truth([u64; 4]);

impl Truth {
    pub fn of(function: Scalar) -> Option<Truth> {
        use Scalar::*;
        // The results for 0 f 0, 0 f 1, 1 f 0 and 1 f 1, in the order of writing.
        let table: u8 = match function {
            And | Multiply | Minimum => 0b0001,
            Or | Maximum => 0b0111,
            Nand => 0b1110,
            Nor => 0b1000,
            Less | Residue => 0b0100,
            LessOrEqual | Binomial => 0b1101,
            Equal => 0b1001,
            GreaterOrEqual | Power => 0b1011,
            Greater => 0b0010,
            NotEqual => 0b0110,
            Add | Subtract | Divide | Logarithm | Circle => return None,
        };
        let [neither, right, left, both] = [8, 4, 2, 1].map(|bit| spread(table & bit != 0));
        Some(Truth([neither, neither ^ left, neither ^ right, neither ^ left ^ right ^ both]))
    }

    #[inline(always)]
    pub fn on_words(self, left: u64, right: u64) -> u64 {
        self.0[0] ^ self.0[1] & left ^ self.0[2] & right ^ self.0[3] & left & right
    }

    #[inline(always)]
    pub fn on_bits(self, left: bool, right: bool) -> bool {
        self.on_words(left.into(), right.into()) & 1 == 1
    }
}

pub fn not(bits: Bits) -> Bits {
    let count = bits.len();
    let mut words = bits.into_words();
    words.iter_mut().for_each(|word| *word = !*word);
    Bits::from_words(words, count)
}

pub fn combine(truth: Truth, pair: Pair<'_>) -> Result<Bits> {
    let mut words = memory::vec(pair.count.div_ceil(64))?;
    let constant = |side: Side<'_>| side.constant::<i8>().map(|bit| spread(bit == 1));
    let lay_out = |side| laid_out(side, pair.count);
    match (constant(pair.left), constant(pair.right)) {
        (Some(x), _) => words.extend(lay_out(pair.right)?.words().iter().map(|&y| truth.on_words(x, y))),
        (_, Some(y)) => words.extend(lay_out(pair.left)?.words().iter().map(|&x| truth.on_words(x, y))),
        _ => {
            let (left, right) = (lay_out(pair.left)?, lay_out(pair.right)?);
            words.extend(left.words().iter().zip(right.words()).map(|(&x, &y)| truth.on_words(x, y)));
        }
    }
    Ok(Bits::from_words(words, pair.count))
}

/// The first `count` booleans of a side, one after another.
pub fn laid_out(side: Side<'_>, count: usize) -> Result<Cow<'_, Bits>> {
    if let View::Bits(bits) = side.view
        && bits.len() == count
        && side.run >= count
        && !side.repeats
    {
        return Ok(Cow::Borrowed(bits));
    }
    let mut result = Bits::with_capacity(count)?;
    for (turn, run) in lane::ranges(count, side.run.min(count)).enumerate() {
        interrupt::poll_at(turn)?;
        let first = side.offset + turn * side.jump;
        match side.view {
            View::Bits(bits) if !side.repeats => result.extend_from(bits, first..first + run.len()),
            view => result.push_copies(lane::get::<i8>(view, first) == 1, run.len()),
        }
    }
    Ok(Cow::Owned(result))
}

/// A word with its low `count` bits set, for `count` from 1 to 64.
#[inline(always)]
fn low_mask(count: usize) -> u64 {
    u64::MAX >> (64 - count)
}

/// How many bits are set in a range that is not empty.
#[inline(always)]
pub fn count_ones(bits: &Bits, range: Range<usize>) -> usize {
    let words = &bits.words()[range.start / 64..range.end.div_ceil(64)];
    let before = words[0] & !(u64::MAX << (range.start % 64));
    let after = words[words.len() - 1] & !low_mask((range.end - 1) % 64 + 1);
    let total: usize = words.iter().map(|word| word.count_ones() as usize).sum();
    total - (before.count_ones() + after.count_ones()) as usize
}

/// Whether a range holds this bit. Stops at the first.
#[inline(always)]
pub fn contains(bits: &Bits, range: Range<usize>, bit: bool) -> bool {
    let mut parts = lane::ranges(range.len(), 64);
    parts.any(|part| (bits.word_at(range.start + part.start) ^ spread(!bit)) & low_mask(part.len()) != 0)
}

/// The scan of each row of `length` booleans, for the functions that have a formula on words.
pub fn scan_rows(function: Scalar, bits: &Bits, length: usize) -> Result<Option<Bits>> {
    use Scalar::*;
    /// Each takes a word and what the words before it left, and gives the same two.
    type Formula = fn(u64, u64) -> (u64, u64);
    let any: Formula = |word, seen| (word | word.wrapping_neg() | seen, seen | spread(word != 0));
    let first: Formula = |word, seen| (word & word.wrapping_neg() & !seen, seen | spread(word != 0));
    let parity: Formula = |word, odd| {
        let result = [1, 2, 4, 8, 16, 32].iter().fold(word, |word, shift| word ^ word << shift) ^ odd;
        (result, spread(result >> 63 == 1))
    };
    // The other three are these on negated arguments, negated.
    let (formula, negated) = match function {
        Or | Maximum => (any, 0),
        And | Minimum | Multiply => (any, u64::MAX),
        Less => (first, 0),
        LessOrEqual => (first, u64::MAX),
        NotEqual => (parity, 0),
        Equal => (parity, u64::MAX),
        _ => return Ok(None),
    };
    let mut result = Bits::with_capacity(bits.len())?;
    for row in lane::ranges(bits.len(), length) {
        lane::poll_over(&row)?;
        let mut carry = 0;
        for part in lane::ranges(length, 64) {
            let word;
            (word, carry) = formula(bits.word_at(row.start + part.start) ^ negated, carry);
            result.push_word(word ^ negated, part.len());
        }
    }
    Ok(Some(result))
}

/// The scan along any axis by any boolean function, up to 64 vectors at once.
///
/// The items before the last act on it as a function of one boolean, so it is enough to carry
/// that function's results for 0 and for 1.
pub fn scan(truth: Truth, bits: &Bits, layout: Layout) -> Result<Bits> {
    let mut result = Bits::with_capacity(bits.len())?;
    let mut carried = memory::filled((0, 0), layout.inner.div_ceil(64))?;
    for (index, row) in lane::ranges(bits.len(), layout.inner).enumerate() {
        lane::poll_over(&row)?;
        if index % layout.length == 0 {
            carried.fill((0, u64::MAX));
        }
        for (part, results) in lane::ranges(layout.inner, 64).zip(&mut carried) {
            let (word, (for_zero, for_one)) = (bits.word_at(row.start + part.start), *results);
            let through = |word: u64| for_zero & !word | for_one & word;
            result.push_word(through(word), part.len());
            *results = (through(truth.on_words(word, 0)), through(truth.on_words(word, u64::MAX)));
        }
    }
    Ok(result)
}
