//! Booleans packed 64 to a word.

use std::ops::Range;

use crate::runtime::cpu::vectorised;
use crate::runtime::{Result, memory};

/// Item `i` is bit `i % 64` of word `i / 64`. Bits past the end are always 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bits {
    words: Vec<u64>,
    len: usize,
}

/// A word with its low `count` bits set, for `count` from 1 to 64.
#[inline]
fn low_mask(count: usize) -> u64 {
    u64::MAX >> (64 - count)
}

impl Bits {
    pub fn with_capacity(count: usize) -> Result<Bits> {
        Ok(Bits { words: memory::vec(count.div_ceil(64))?, len: 0 })
    }

    pub fn filled(bit: bool, len: usize) -> Result<Bits> {
        Ok(Bits::from_words(memory::filled(if bit { u64::MAX } else { 0 }, len.div_ceil(64))?, len))
    }

    /// Takes the first `len` bits of these words.
    pub fn from_words(mut words: Vec<u64>, len: usize) -> Bits {
        words.resize(len.div_ceil(64), 0);
        if let Some(last) = words.last_mut() {
            *last &= low_mask((len - 1) % 64 + 1);
        }
        Bits { words, len }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    pub fn as_ptr(&self) -> *const u64 {
        self.words.as_ptr()
    }

    pub fn as_mut_ptr(&mut self) -> *mut u64 {
        self.words.as_mut_ptr()
    }

    pub fn into_words(self) -> Vec<u64> {
        self.words
    }

    pub fn capacity_bytes(&self) -> usize {
        self.words.capacity() * 8
    }

    #[inline]
    pub fn get(&self, index: usize) -> bool {
        self.words[index / 64] >> (index % 64) & 1 == 1
    }

    #[inline]
    pub fn set(&mut self, index: usize, bit: bool) {
        let word = &mut self.words[index / 64];
        *word = *word & !(1 << (index % 64)) | u64::from(bit) << (index % 64);
    }

    /// The 64 bits from `start` on, with 0 for those past the end.
    #[inline]
    pub fn word_at(&self, start: usize) -> u64 {
        let word = |index: usize| u128::from(self.words.get(index).copied().unwrap_or(0));
        ((word(start / 64) | word(start / 64 + 1) << 64) >> (start % 64)) as u64
    }

    pub fn reserve(&mut self, extra: usize) -> Result<()> {
        let words = self.len.saturating_add(extra).div_ceil(64) - self.words.len();
        memory::reserve(&mut self.words, words)
    }

    #[inline]
    pub fn push(&mut self, bit: bool) {
        self.push_word(u64::from(bit), 1);
    }

    /// Appends the low `count` bits of `word`, for `count` from 1 to 64.
    #[inline]
    pub fn push_word(&mut self, word: u64, count: usize) {
        let (word, used) = (word & low_mask(count), self.len % 64);
        match self.words.last_mut() {
            Some(last) if used > 0 => {
                *last |= word << used;
                if used + count > 64 {
                    self.words.push(word >> (64 - used));
                }
            }
            _ => self.words.push(word),
        }
        self.len += count;
    }

    /// Appends a run of another's bits, a word at a time wherever either starts.
    pub fn extend_from(&mut self, source: &Bits, range: Range<usize>) {
        // Once this end is on a word boundary, whole words need only a shift.
        let lead = (self.len.wrapping_neg() % 64).min(range.len());
        if lead > 0 {
            self.push_word(source.word_at(range.start), lead);
        }
        let start = range.start + lead;
        let (first, shift, whole) = (start / 64, start % 64, (range.end - start) / 64);
        if shift == 0 {
            self.words.extend_from_slice(&source.words[first..first + whole]);
        } else if whole > 0 {
            let pairs = source.words[first..first + whole].iter().zip(&source.words[first + 1..]);
            self.words.extend(pairs.map(|(low, high)| low >> shift | high << (64 - shift)));
        }
        self.len += whole * 64;
        let rest = start + whole * 64;
        if rest < range.end {
            self.push_word(source.word_at(rest), range.end - rest);
        }
    }

    #[inline]
    pub fn push_copies(&mut self, bit: bool, mut count: usize) {
        let word = if bit { u64::MAX } else { 0 };
        while count > 0 {
            let some = count.min(64);
            self.push_word(word, some);
            count -= some;
        }
    }

    /// Where the first `bit` at or after `start` is, or the length if there is none.
    #[inline]
    fn find(&self, bit: bool, start: usize) -> usize {
        let flip = if bit { 0 } else { u64::MAX };
        let mut wanted = u64::MAX << (start % 64);
        for index in start / 64..self.words.len() {
            let found = (self.words[index] ^ flip) & wanted;
            if found != 0 {
                return self.len.min(index * 64 + found.trailing_zeros() as usize);
            }
            wanted = u64::MAX;
        }
        self.len
    }

    /// Each stretch of 1s, in order.
    pub fn runs(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        let mut end = 0;
        std::iter::from_fn(move || {
            let start = self.find(true, end);
            end = self.find(false, start);
            (start < end).then_some(start..end)
        })
    }

    pub fn truncate(&mut self, len: usize) {
        *self = Bits::from_words(std::mem::take(&mut self.words), len.min(self.len));
    }

    pub fn count_ones(&self) -> usize {
        vectorised(
            #[inline(always)]
            || self.words.iter().map(|word| word.count_ones() as usize).sum(),
        )
    }
}

impl Extend<bool> for Bits {
    #[inline]
    fn extend<I: IntoIterator<Item = bool>>(&mut self, items: I) {
        let (mut word, mut count) = (0, 0);
        for bit in items {
            word |= u64::from(bit) << count;
            count += 1;
            if count == 64 {
                self.push_word(word, 64);
                (word, count) = (0, 0);
            }
        }
        if count > 0 {
            self.push_word(word, count);
        }
    }
}

impl FromIterator<bool> for Bits {
    fn from_iter<I: IntoIterator<Item = bool>>(items: I) -> Bits {
        let mut bits = Bits::default();
        bits.extend(items);
        bits
    }
}
