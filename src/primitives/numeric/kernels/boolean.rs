//! Packed booleans, a word at a time.

use std::borrow::Cow;
use std::ops::Range;

use super::BLOCK;
use super::lane::{self, Lane};
use super::side::{Layout, Pair, Side};
use crate::array::{Bits, View};
use crate::primitives::numeric::Scalar;
use crate::runtime::cpu::vectorised;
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

/// The bits of each byte, one to a byte.
static UNPACKED: [[i8; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut index = 0;
    while index < 256 * 8 {
        table[index / 8][index % 8] = ((index / 8) >> (index % 8) & 1) as i8;
        index += 1;
    }
    table
};

/// Fills `target` with the bits from `start` on.
pub fn unpack<T: Lane>(bits: &Bits, start: usize, target: &mut [T]) {
    vectorised(
        #[inline(always)]
        || {
            let (groups, rest) = target.as_chunks_mut::<64>();
            let last = bits.word_at(start + groups.len() * 64);
            for (index, group) in groups.iter_mut().enumerate() {
                let bytes = bits.word_at(start + index * 64).to_le_bytes();
                let flags = bytes.map(|byte| UNPACKED[usize::from(byte)]);
                group.iter_mut().zip(flags.as_flattened()).for_each(|(slot, flag)| *slot = flag.cast());
            }
            for (index, slot) in rest.iter_mut().enumerate() {
                *slot = T::from_integer((last >> index & 1) as i64);
            }
        },
    );
}

/// Packs 64 bytes that are each 0 or 1.
#[inline(always)]
fn pack(flags: &[i8; 64]) -> u64 {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{__m128i, _mm_movemask_epi8, _mm_slli_epi16};
        let quarters: [__m128i; 4] = bytemuck::cast(*flags);
        // SAFETY: these need only SSE2, which every x86-64 processor has.
        let masks = quarters.map(|quarter| unsafe { _mm_movemask_epi8(_mm_slli_epi16::<7>(quarter)) });
        masks.iter().rev().fold(0, |word, &mask| word << 16 | mask as u64)
    }
    #[cfg(not(target_arch = "x86_64"))]
    {
        // The product gathers the low bit of each byte into the top byte.
        let eighths: [u64; 8] = bytemuck::cast(*flags);
        let gather = |eighth: u64| u64::from_le(eighth).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        eighths.iter().rev().fold(0, |word, &eighth| word << 8 | gather(eighth))
    }
}

/// Builds booleans from blocks of bytes, since loops that write bytes vectorise.
pub struct Packer {
    words: Vec<u64>,
    flags: Vec<i8>,
    /// How many of `flags` wait to be packed.
    waiting: usize,
}

impl Packer {
    pub fn new(count: usize) -> Result<Packer> {
        Ok(Packer {
            words: memory::vec(count.div_ceil(64))?,
            flags: vec![0; count.min(BLOCK) + 64],
            waiting: 0,
        })
    }

    /// Lends bytes for the next booleans, at most a block of them, to be set to 0 or 1.
    #[inline]
    pub fn room(&mut self, count: usize) -> &mut [i8] {
        if self.waiting >= 64 {
            self.pack_whole_words();
        }
        self.waiting += count;
        &mut self.flags[self.waiting - count..self.waiting]
    }

    fn pack_whole_words(&mut self) {
        let groups = self.flags[..self.waiting].as_chunks().0;
        self.words.extend(groups.iter().map(pack));
        let packed = groups.len() * 64;
        self.flags.copy_within(packed..self.waiting, 0);
        self.waiting -= packed;
    }

    pub fn finish(mut self) -> Bits {
        let count = self.words.len() * 64 + self.waiting;
        self.words.extend(
            self.flags[..count.next_multiple_of(64) - self.words.len() * 64].as_chunks().0.iter().map(pack),
        );
        Bits::from_words(self.words, count)
    }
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
