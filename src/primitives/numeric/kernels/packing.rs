//! Between packed booleans and numbers that are 0 or 1.

use super::BLOCK;
use super::lane::{self, Lane};
use crate::array::Bits;
use crate::runtime::cpu::vectorised;
#[cfg(target_arch = "x86_64")]
use crate::runtime::cpu::{Level, level};
use crate::runtime::{Result, memory};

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
    #[cfg(target_arch = "x86_64")]
    if level() == Level::Avx512 {
        // SAFETY: the level has every feature that the function enables.
        return unsafe { avx512::unpack(bits, start, target) };
    }
    let spread = |word: u64| bytemuck::cast(word.to_le_bytes().map(|byte| UNPACKED[usize::from(byte)]));
    vectorised(
        #[inline(always)]
        || unpack_by(bits, start, target, spread),
    );
}

#[inline(always)]
fn unpack_by<T: Lane>(bits: &Bits, start: usize, target: &mut [T], spread: impl Fn(u64) -> [i8; 64]) {
    let (groups, rest) = target.as_chunks_mut::<64>();
    let last = spread(bits.word_at(start + groups.len() * 64));
    let fill = |slots: &mut [T], flags: [i8; 64]| {
        slots.iter_mut().zip(flags).for_each(|(slot, flag)| *slot = flag.cast())
    };
    if start.is_multiple_of(64) {
        for (group, &word) in groups.iter_mut().zip(&bits.words()[start / 64..]) {
            fill(group, spread(word));
        }
    } else {
        for (index, group) in groups.iter_mut().enumerate() {
            fill(group, spread(bits.word_at(start + index * 64)));
        }
    }
    fill(rest, last);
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

/// Appends a word for each group to `words`, which has the room.
fn pack_all(groups: &[[i8; 64]], words: &mut Vec<u64>) {
    #[cfg(target_arch = "x86_64")]
    if level() == Level::Avx512 {
        // SAFETY: the level has every feature that the function enables.
        return unsafe { avx512::pack_all(groups, words) };
    }
    words.extend(groups.iter().map(pack));
}

#[cfg(target_arch = "x86_64")]
mod avx512 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{Bits, Lane, lane};

    #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl")]
    pub fn unpack<T: Lane>(bits: &Bits, start: usize, target: &mut [T]) {
        // SAFETY: any 64 bytes are valid as either type.
        let spread = |word| unsafe { transmute::<__m512i, [i8; 64]>(_mm512_maskz_set1_epi8(word, 1)) };
        super::unpack_by(bits, start, target, spread);
    }

    #[target_feature(enable = "avx512f,avx512bw")]
    pub fn pack_all(groups: &[[i8; 64]], words: &mut Vec<u64>) {
        for (word, group) in lane::grow(words, groups.len()).iter_mut().zip(groups) {
            // SAFETY: any 64 bytes are valid as either type.
            let flags = unsafe { transmute::<[i8; 64], __m512i>(*group) };
            *word = _mm512_test_epi8_mask(flags, flags);
        }
    }
}

/// Builds booleans from blocks of bytes, since loops that write bytes vectorise.
pub struct Packer {
    words: Vec<u64>,
    /// Those that wait to be packed.
    flags: Vec<i8>,
}

impl Packer {
    /// Ready for `count` booleans, and no more.
    #[inline]
    pub fn new(count: usize) -> Result<Packer> {
        Ok(Packer {
            words: memory::vec(count.div_ceil(64))?,
            flags: Vec::with_capacity(count.min(BLOCK) + 64),
        })
    }

    /// Lends a vector to which the next `count` booleans are to be appended, as 0 or 1.
    #[inline]
    pub fn with_room(&mut self, count: usize) -> &mut Vec<i8> {
        if self.flags.len() >= 64 {
            let (groups, rest) = self.flags.as_chunks();
            let packed = self.flags.len() - rest.len();
            pack_all(groups, &mut self.words);
            self.flags.drain(..packed);
        }
        self.flags.reserve(count);
        &mut self.flags
    }

    /// Lends bytes for the next booleans, all 0 until they are set to 1.
    #[inline]
    pub fn room(&mut self, count: usize) -> &mut [i8] {
        lane::grow(self.with_room(count), count)
    }

    pub fn finish(mut self) -> Bits {
        let (groups, rest) = self.flags.as_chunks();
        let count = self.words.len() * 64 + self.flags.len();
        if !groups.is_empty() {
            pack_all(groups, &mut self.words);
        }
        if !rest.is_empty() {
            self.words.push(rest.iter().rfold(0, |word, &flag| word << 1 | flag as u64));
        }
        Bits::from_words(self.words, count)
    }
}
