//! The texts of a column, so that equal ones share one array.

use foldhash::HashMap;

use super::text::text_vector;
use crate::array::Value;
use crate::runtime::Result;

/// All of a text of up to 16 bytes: its start, its end and its length.
type ShortKey = (u64, u64, u8);

#[derive(Default)]
pub struct Vocabulary {
    /// These are compared without following a pointer.
    short: HashMap<ShortKey, Value>,
    long: HashMap<Box<str>, Value>,
    /// Look-ups that failed, less those that succeeded.
    balance: isize,
}

#[inline(always)]
fn short_key(bytes: &[u8]) -> Option<ShortKey> {
    let (start, end) = match bytes.len() {
        17.. => return None,
        8.. => (u64::from_le_bytes(*bytes.first_chunk()?), u64::from_le_bytes(*bytes.last_chunk()?)),
        4.. => (
            u32::from_le_bytes(*bytes.first_chunk()?).into(),
            u32::from_le_bytes(*bytes.last_chunk()?).into(),
        ),
        _ => (bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)), 0),
    };
    Some((start, end, bytes.len() as u8))
}

impl Vocabulary {
    const MOST: usize = 1 << 17;
    const LONGEST: usize = 200;

    /// A column whose texts hardly ever repeat is not worth looking up.
    #[inline(always)]
    fn is_abandoned(&self) -> bool {
        self.balance > Vocabulary::MOST as isize / 2
    }

    #[inline(always)]
    pub fn value(&mut self, text: &str) -> Result<Value> {
        if self.is_abandoned() || text.len() > Vocabulary::LONGEST {
            return text_vector(text);
        }
        let known = match short_key(text.as_bytes()) {
            Some(key) => self.short.get(&key),
            None => self.long.get(text),
        };
        let Some(value) = known else { return self.learn(text) };
        self.balance -= 1;
        Ok(value.clone())
    }

    #[inline(never)]
    fn learn(&mut self, text: &str) -> Result<Value> {
        let value = text_vector(text)?;
        self.balance += 1;
        match short_key(text.as_bytes()) {
            _ if self.is_abandoned() => (self.short, self.long) = Default::default(),
            _ if self.short.len() + self.long.len() >= Vocabulary::MOST => {}
            Some(key) => _ = self.short.insert(key, value.clone()),
            None => _ = self.long.insert(text.into(), value.clone()),
        }
        Ok(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::array::testing::for_seeds;
    use crate::exchange::tests::noise;

    #[test]
    fn each_text_comes_back_as_itself() {
        let mut vocabulary = Vocabulary::default();
        for_seeds(5000, |rng| {
            let text = noise(rng, &["a", "aaaa", "\0", "é"], 8);
            assert_eq!(vocabulary.value(&text).unwrap().as_text(), Some(text));
        });
    }
}
