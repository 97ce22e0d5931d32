//! Moving the bits within words.

/// The bits of `word` that `mask` selects, packed at the low end.
///
/// Each must move down by the number of 0s below it in the mask, and does so one binary digit
/// of that distance at a time.
#[inline]
pub fn extract_bits(word: u64, mut mask: u64) -> u64 {
    let mut kept = word & mask;
    let mut zeros_below = !mask << 1;
    for distance in [1, 2, 4, 8, 16, 32] {
        let is_odd = [1, 2, 4, 8, 16, 32].iter().fold(zeros_below, |parity, shift| parity ^ parity << shift);
        let moving = is_odd & mask;
        mask = mask ^ moving | moving >> distance;
        kept = kept & !moving | (kept & moving) >> distance;
        zeros_below &= !is_odd;
    }
    kept
}

/// Transposes a 64 by 64 matrix by swapping ever smaller blocks across the diagonal.
pub fn transpose_bits(tile: &mut [u64; 64]) {
    let mut low_halves = u64::MAX;
    for side in [32, 16, 8, 4, 2, 1] {
        low_halves ^= low_halves << side;
        for pair in tile.chunks_exact_mut(2 * side) {
            let (upper, lower) = pair.split_at_mut(side);
            for (above, below) in upper.iter_mut().zip(lower) {
                let difference = (*above >> side ^ *below) & low_halves;
                *above ^= difference << side;
                *below ^= difference;
            }
        }
    }
}

/// The low half of a word, with a 0 above each bit.
#[inline]
pub fn spread_bits(word: u64) -> u64 {
    let keep_alternate = |side: u32| u64::MAX / ((1 << side) + 1);
    [16, 8, 4, 2, 1]
        .into_iter()
        .fold(word & keep_alternate(32), |word, side| (word | word << side) & keep_alternate(side))
}

/// Where a word's 1s are, lowest first.
#[inline]
pub fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    (0..word.count_ones()).map(move |_| {
        let place = word.trailing_zeros() as usize;
        word &= word - 1;
        place
    })
}
