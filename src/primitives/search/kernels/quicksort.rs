//! Quicksort of unsigned keys, eight at a time, for processors with AVX-512.

use std::arch::x86_64::*;

use super::sort::SORTING;
use crate::runtime::{Result, interrupt, threads};

const LANES: usize = 8;

/// Runs up to this long are sorted in registers.
const SHORT: usize = 16 * LANES;

/// The keys that a partition reads at once.
const BATCH: usize = 4 * LANES;

type Fallback = fn(&mut [u64]) -> Result<()>;

/// Sorts in place. A run on which the pivots keep failing is left to `fallback`.
#[target_feature(enable = "avx512f,avx512dq,avx512vl,popcnt")]
pub fn sort(keys: &mut [u64], fallback: Fallback) -> Result<()> {
    if keys.is_sorted() {
        return Ok(());
    }
    let (levels, threads) = (2 * keys.len().ilog2(), threads::worth(keys.len() * SORTING));
    if threads == 1 {
        return sort_within(keys, levels, fallback);
    }
    // Several runs for each thread, longest first, even out unlucky pivots.
    let mut runs = vec![keys];
    for _ in 0..threads.ilog2() + 3 {
        let mut halves: Vec<[&mut [u64]; 2]> = runs.into_iter().map(|run| [run, &mut []]).collect();
        threads::for_each(halves.iter_mut(), |pair| {
            if pair[0].len() > SHORT {
                *pair = split(std::mem::take(&mut pair[0]))?;
            }
            Ok(true)
        })?;
        runs = halves.into_flattened();
    }
    runs.sort_by_key(|run| std::cmp::Reverse(run.len()));
    threads::for_each(runs.into_iter(), |run| sort_within(run, levels, fallback).map(|()| true)).map(drop)
}

/// Two runs that are still to be sorted, of more than [`SHORT`] keys.
#[target_feature(enable = "avx512f,avx512dq,avx512vl,popcnt")]
fn split(keys: &mut [u64]) -> Result<[&mut [u64]; 2]> {
    let mut sample: [u64; 16] = std::array::from_fn(|index| keys[(2 * index + 1) * keys.len() / 32]);
    network::<2>(&mut sample);
    let pivot = sample[sample.len() / 2];
    let below = partition(keys, pivot)?;
    let (front, back) = keys.split_at_mut(below);
    // With nothing below the pivot, its copies are put first, and are done.
    let done = match pivot.checked_add(1) {
        _ if below > 0 => 0,
        Some(above) => partition(back, above)?,
        None => back.len(),
    };
    Ok([front, &mut back[done..]])
}

#[target_feature(enable = "avx512f,avx512dq,avx512vl,popcnt")]
fn sort_within(keys: &mut [u64], levels: u32, fallback: Fallback) -> Result<()> {
    match keys.len().div_ceil(LANES) {
        0 => {}
        1 => network::<1>(keys),
        2 => network::<2>(keys),
        3..=4 => network::<4>(keys),
        5..=8 => network::<8>(keys),
        9..=16 => network::<16>(keys),
        _ if levels == 0 => fallback(keys)?,
        _ => split(keys)?.into_iter().try_for_each(|run| sort_within(run, levels - 1, fallback))?,
    }
    Ok(())
}

#[inline]
fn first_lanes(count: usize) -> u8 {
    ((1u32 << count.min(LANES)) - 1) as u8
}

/// The first eight keys, padded with the largest there can be.
#[inline]
#[target_feature(enable = "avx512f")]
fn load(keys: &[u64]) -> __m512i {
    // SAFETY: the mask selects only lanes that the slice has.
    unsafe { _mm512_mask_loadu_epi64(_mm512_set1_epi64(-1), first_lanes(keys.len()), keys.as_ptr().cast()) }
}

/// Moves the keys below `pivot` to the front of more than [`SHORT`] keys, and counts them.
///
/// A batch from each end is held in registers, which opens a gap at both. Each later batch is read
/// beside the narrower gap, so that either can take the whole of it.
#[target_feature(enable = "avx512f,avx512dq,avx512vl,popcnt")]
fn partition(keys: &mut [u64], pivot: u64) -> Result<usize> {
    assert!(keys.len() > SHORT);
    let (pivots, base) = (_mm512_set1_epi64(pivot as i64), keys.as_mut_ptr());
    let (mut unread, mut unwritten) = (BATCH..keys.len() - BATCH, 0..keys.len());
    // SAFETY: the caller passes a position at which the keys go on for a batch.
    let read = |start: usize| {
        [0, 1, 2, 3].map(|part| unsafe { _mm512_loadu_si512(base.add(start + part * LANES).cast()) })
    };
    let deal = |vector: __m512i, valid: u8, unwritten: &mut std::ops::Range<usize>| {
        let below = _mm512_mask_cmplt_epu64_mask(valid, vector, pivots);
        let (front, back) = (below.count_ones() as usize, (valid & !below).count_ones() as usize);
        unwritten.end -= back;
        // SAFETY: each key is dealt once, so `unwritten` has a place for every lane that is stored.
        unsafe {
            let store = |at: usize, count: usize, lanes: u8| {
                let packed = _mm512_mask_compress_epi64(vector, lanes, vector);
                _mm512_mask_storeu_epi64(base.add(at).cast(), ((1u32 << count) - 1) as u8, packed);
            };
            store(unwritten.start, front, below);
            store(unwritten.end, back, valid & !below);
        }
        unwritten.start += front;
    };
    let held = [read(0), read(unread.end)];
    while unread.len() >= BATCH {
        if unread.len() % (1 << 18) < BATCH {
            interrupt::poll()?;
        }
        let start = if unread.start - unwritten.start <= BATCH {
            unread.start += BATCH;
            unread.start - BATCH
        } else {
            unread.end -= BATCH;
            unread.end
        };
        for vector in read(start) {
            deal(vector, u8::MAX, &mut unwritten);
        }
    }
    for (part, vector) in read(unread.start).into_iter().enumerate() {
        deal(vector, first_lanes(unread.len().saturating_sub(part * LANES)), &mut unwritten);
    }
    for &vector in held.as_flattened() {
        deal(vector, u8::MAX, &mut unwritten);
    }
    Ok(unwritten.start)
}

/// Each lane's partner is the one whose number differs by these bits.
#[inline]
#[target_feature(enable = "avx512f")]
fn partners(vector: __m512i, bits: i64) -> __m512i {
    let lanes = _mm512_xor_si512(_mm512_setr_epi64(0, 1, 2, 3, 4, 5, 6, 7), _mm512_set1_epi64(bits));
    _mm512_permutexvar_epi64(lanes, vector)
}

/// Puts each pair of partners in order.
#[inline]
#[target_feature(enable = "avx512f")]
fn exchange(vector: __m512i, bits: i64) -> __m512i {
    let (other, upper) = (partners(vector, bits), [0xaa, 0xcc, 0xf0][bits.ilog2() as usize]);
    _mm512_mask_max_epu64(_mm512_min_epu64(vector, other), upper, vector, other)
}

/// Batcher's bitonic sort of up to `COUNT` vectors of keys.
#[target_feature(enable = "avx512f,avx512dq,avx512vl")]
fn network<const COUNT: usize>(keys: &mut [u64]) {
    let mut vectors = [_mm512_setzero_si512(); COUNT];
    for (index, vector) in vectors.iter_mut().enumerate() {
        *vector = load(&keys[keys.len().min(index * LANES)..]);
        for bits in [1, 3, 1, 7, 2, 1] {
            *vector = exchange(*vector, bits);
        }
    }
    merge::<COUNT, 1>(&mut vectors);
    merge::<COUNT, 2>(&mut vectors);
    merge::<COUNT, 4>(&mut vectors);
    merge::<COUNT, 8>(&mut vectors);
    for (index, vector) in vectors.into_iter().enumerate() {
        let start = keys.len().min(index * LANES);
        let rest = &mut keys[start..];
        // SAFETY: the mask selects only lanes that the slice has.
        unsafe { _mm512_mask_storeu_epi64(rest.as_mut_ptr().cast(), first_lanes(rest.len()), vector) };
    }
}

/// Merges each two sorted runs of `RUN` vectors.
#[inline]
#[target_feature(enable = "avx512f")]
fn merge<const COUNT: usize, const RUN: usize>(vectors: &mut [__m512i; COUNT]) {
    if RUN >= COUNT {
        return;
    }
    let before = *vectors;
    for (index, vector) in vectors.iter_mut().enumerate() {
        let mirrored = partners(before[index ^ (2 * RUN - 1)], 7);
        *vector = if index & RUN == 0 {
            _mm512_min_epu64(*vector, mirrored)
        } else {
            _mm512_max_epu64(*vector, mirrored)
        };
    }
    for distance in [4, 2, 1] {
        if distance < RUN {
            let before = *vectors;
            for (index, vector) in vectors.iter_mut().enumerate() {
                let other = before[index ^ distance];
                *vector = if index & distance == 0 {
                    _mm512_min_epu64(*vector, other)
                } else {
                    _mm512_max_epu64(*vector, other)
                };
            }
        }
    }
    for vector in vectors {
        *vector = exchange(exchange(exchange(*vector, 4), 2), 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::array::testing::for_seeds;
    use crate::runtime::cpu::{Level, level};

    #[test]
    fn it_agrees_with_the_standard_sort_however_soon_it_gives_up() {
        for_seeds(if level() >= Level::EarlyAvx512 { 400 } else { 0 }, |rng| {
            let (least, spread) = (rng.u64(..), u64::MAX >> rng.u32(..64));
            let mut keys: Vec<u64> =
                (0..rng.usize(..900)).map(|_| least.saturating_add(rng.u64(..=spread))).collect();
            let mut expected = keys.clone();
            expected.sort_unstable();
            let fallback: Fallback = |keys| {
                keys.sort_unstable();
                Ok(())
            };
            // SAFETY: the level has every feature that the function enables.
            unsafe { sort_within(&mut keys, rng.u32(..8), fallback) }.unwrap();
            assert_eq!(keys, expected);
        });
    }
}
