//! Finding the bytes that end a field without quotes, 64 at a time.

pub struct Stops {
    separator: u8,
    /// Where the window that was last looked at ends, and a bit for each stop in it.
    end: usize,
    found: u64,
}

const WINDOW: usize = 64;

impl Stops {
    /// It serves one text.
    pub fn new(separator: u8) -> Stops {
        Stops { separator, end: 0, found: 0 }
    }

    #[inline(always)]
    pub fn include(&self, byte: u8) -> bool {
        (byte == self.separator) | (byte == b'\r') | (byte == b'\n')
    }

    /// The first from this position on. Near the end of the text it may give none.
    #[inline(always)]
    pub fn next(&mut self, bytes: &[u8], mut at: usize) -> Option<usize> {
        loop {
            if let left @ 1..=WINDOW = self.end.wrapping_sub(at) {
                match self.found >> (WINDOW - left) {
                    0 => at = self.end,
                    ahead => return Some(at + ahead.trailing_zeros() as usize),
                }
            }
            (self.found, self.end) = (self.among(bytes.get(at..)?.first_chunk()?), at + WINDOW);
        }
    }

    #[inline(always)]
    fn among(&self, window: &[u8; WINDOW]) -> u64 {
        let flags: [u8; WINDOW] = std::array::from_fn(|at| self.include(window[at]).into());
        // The product has the low bit of each of eight bytes in its top byte.
        let packed = |flags: &[u8; 8]| u64::from_le_bytes(*flags).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        flags.as_chunks().0.iter().rev().fold(0, |found, flags| found << 8 | packed(flags))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::array::testing::for_seeds;
    use crate::exchange::tests::noise;

    #[test]
    fn a_stop_is_found_where_a_look_at_each_byte_finds_it() {
        let long = "x".repeat(50);
        for_seeds(500, |rng| {
            let text = noise(rng, &["abc", "é", &long, "\x0b", "\x0c", ",", "\r", "\n"], 30) + ",";
            let (padded, mut stops) = (text.clone() + &".".repeat(WINDOW), Stops::new(b','));
            for at in std::iter::repeat_with(|| rng.usize(..text.len())).take(20) {
                let plain = text.bytes().skip(at).position(|byte| b",\r\n".contains(&byte));
                assert_eq!(stops.next(padded.as_bytes(), at), plain.map(|distance| at + distance));
            }
        });
    }
}
