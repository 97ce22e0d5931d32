//! Cutting text into words, where the repeats of a short word share one array.

use std::ops::Range;

use crate::array::Value;
use crate::runtime::Result;

/// The longest word whose characters and length fit a key.
const LONGEST: usize = 7;

/// The latest word seen for each hash, with its key. No word has the key 0.
pub struct Words(Vec<(u64, Value)>);

impl Words {
    /// `None` for so few words that repeats are not worth looking for.
    pub fn for_count(count: usize) -> Option<Words> {
        (count >= 256).then(|| Words(vec![(0, Value::Int(0)); (count / 8).min(1 << 14).next_power_of_two()]))
    }

    /// A part of the text, which is not empty, as a vector.
    #[inline]
    pub fn get(&mut self, text: &[u8], part: Range<usize>) -> Result<Value> {
        let length = part.len();
        let fresh = || super::run(text, part.start, length).map(|word| Value::flat(&[length], word));
        let Some(&ample) = text[part.start..].first_chunk().filter(|_| length <= LONGEST) else {
            return fresh();
        };
        let key = u64::from_le_bytes(ample) << (64 - 8 * length) | length as u64;
        let hash = (key ^ key >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - self.0.len().ilog2());
        let (known, word) = &mut self.0[hash as usize];
        if *known != key {
            (*known, *word) = (key, fresh()?);
        }
        Ok(word.clone())
    }
}
