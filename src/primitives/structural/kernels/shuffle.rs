//! Compress by vector shuffles, on processors that have them.

use crate::array::Element;

/// Appends the items that the leading words of `mask` select, and tells how many words it did.
/// The rest, which may be all, are left to the plain loop.
#[inline]
pub fn compress<T: Element>(items: &[T], mask: &[u64], out: &mut Vec<T>) -> usize {
    #[cfg(target_arch = "x86_64")]
    if mask.len() > 1 && matches!(size_of::<T>(), 1 | 2 | 4 | 8) && !std::mem::needs_drop::<T>() {
        use crate::runtime::cpu::{Level, level};
        // SAFETY: the type and the processor are as each function needs.
        match level() {
            Level::Avx512 => return unsafe { avx512::compress(items, mask, out) },
            Level::Avx2 | Level::EarlyAvx512 => return unsafe { avx2::compress(items, mask, out) },
            Level::Baseline => {}
        }
    }
    let _ = (items, mask, out);
    0
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use crate::array::Element;

    /// For each byte of a mask, the places of its 1s.
    static PLACES: [u64; 256] = places(1);
    /// The same for each half byte, where an item is two lanes wide.
    static PAIRED_PLACES: [u64; 256] = places(2);

    const fn places(lanes_per_item: usize) -> [u64; 256] {
        let (mut table, mut byte) = ([0; 256], 0);
        while byte < 256 {
            let mut lane = 8;
            while lane > 0 {
                lane -= 1;
                if byte >> (lane / lanes_per_item) & 1 == 1 {
                    table[byte] = table[byte] << 8 | lane as u64;
                }
            }
            byte += 1;
        }
        table
    }

    /// Shuffles the chosen items of each group to its front and stores the whole group. The next
    /// store starts where the chosen ones end.
    ///
    /// # Safety
    ///
    /// `T` must be plain data of 1, 2, 4 or 8 bytes.
    #[target_feature(enable = "avx2,popcnt")]
    pub unsafe fn compress<T: Element>(items: &[T], mask: &[u64], out: &mut Vec<T>) -> usize {
        let (group, table) = if size_of::<T>() == 8 { (4, &PAIRED_PLACES) } else { (8, &PLACES) };
        let mut done = 0;
        for (items, &word) in items.as_chunks::<64>().0.iter().zip(mask) {
            if out.capacity() - out.len() < 64 {
                break;
            }
            done += 1;
            if word == 0 {
                continue;
            }
            let mut length = out.len();
            for start in (0..64).step_by(group) {
                let chosen = (word >> start) as usize & ((1 << group) - 1);
                let places = _mm_cvtsi64_si128(table[chosen] as i64);
                // SAFETY: each arm reads and writes exactly one group, unaligned. The read lies within
                // these 64 items, and the write within the 64 spare ones, since `length` has grown
                // by at most `start`.
                unsafe {
                    let (from, to) = (items.as_ptr().add(start), out.as_mut_ptr().add(length));
                    match size_of::<T>() {
                        1 => _mm_storel_epi64(
                            to.cast(),
                            _mm_shuffle_epi8(_mm_loadl_epi64(from.cast()), places),
                        ),
                        2 => {
                            let low_bytes = _mm_add_epi8(places, places);
                            let bytes =
                                _mm_unpacklo_epi8(low_bytes, _mm_add_epi8(low_bytes, _mm_set1_epi8(1)));
                            _mm_storeu_si128(
                                to.cast(),
                                _mm_shuffle_epi8(_mm_loadu_si128(from.cast()), bytes),
                            );
                        }
                        _ => {
                            let lanes = _mm256_cvtepu8_epi32(places);
                            let packed = _mm256_permutevar8x32_epi32(_mm256_loadu_si256(from.cast()), lanes);
                            _mm256_storeu_si256(to.cast(), packed);
                        }
                    }
                }
                length += chosen.count_ones() as usize;
            }
            // SAFETY: the items up to `length` are now whole copies of items that own nothing.
            unsafe { out.set_len(length) };
        }
        done
    }
}

#[cfg(target_arch = "x86_64")]
mod avx512 {
    use std::arch::x86_64::*;

    use crate::array::Element;

    /// The same, with an instruction in place of the table.
    ///
    /// # Safety
    ///
    /// `T` must be plain data of 1, 2, 4 or 8 bytes.
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,popcnt")]
    pub unsafe fn compress<T: Element>(items: &[T], mask: &[u64], out: &mut Vec<T>) -> usize {
        let (group, mut length, mut done) = (64 / size_of::<T>(), out.len(), 0);
        let (target, capacity) = (out.as_mut_ptr(), out.capacity());
        for (items, &word) in items.as_chunks::<64>().0.iter().zip(mask) {
            if capacity - length < 64 {
                break;
            }
            done += 1;
            if word == 0 {
                continue;
            }
            for start in (0..size_of::<T>()).map(|part| part * group) {
                let chosen = word >> start & u64::MAX >> (64 - group);
                // SAFETY: the read lies within these 64 items, and the write within the 64 spare ones.
                unsafe {
                    let vector = _mm512_loadu_si512(items.as_ptr().add(start).cast());
                    let packed = match size_of::<T>() {
                        1 => _mm512_mask_compress_epi8(vector, chosen, vector),
                        2 => _mm512_mask_compress_epi16(vector, chosen as u32, vector),
                        4 => _mm512_mask_compress_epi32(vector, chosen as u16, vector),
                        _ => _mm512_mask_compress_epi64(vector, chosen as u8, vector),
                    };
                    _mm512_storeu_si512(target.add(length).cast(), packed);
                }
                length += chosen.count_ones() as usize;
            }
        }
        // SAFETY: the items up to `length` are now whole copies of items that own nothing.
        unsafe { out.set_len(length) };
        done
    }
}
