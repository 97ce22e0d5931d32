//! The texts of a column, so that equal ones share one array.

use foldhash::HashMap;

use super::glance::padded;
use super::text::text_vector;
use crate::array::Value;
use crate::runtime::Result;

/// All of a text of up to 15 bytes, and its length.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Word(u64, u64);

impl Word {
    /// Lengths follow no pattern, so this takes all alike. It is quicker if more bytes follow.
    #[inline(always)]
    pub fn of(bytes: &[u8], length: usize) -> Option<Word> {
        let own = (length < 16).then(|| u128::from_le_bytes(padded(bytes, 0)) & ((1 << (8 * length)) - 1))?;
        Some(Word(own as u64, (own >> 64) as u64 | (length as u64) << 56))
    }

    fn value(self) -> Result<Value> {
        let bytes = (u128::from(self.1) << 64 | u128::from(self.0)).to_le_bytes();
        text_vector(&String::from_utf8_lossy(&bytes[..bytes[15].into()]))
    }
}

#[derive(Default)]
pub struct Vocabulary {
    /// These are compared without following a pointer.
    short: HashMap<Word, Value>,
    long: HashMap<Box<str>, Value>,
    /// Look-ups that have succeeded.
    hits: usize,
}

impl Vocabulary {
    const MOST: usize = 1 << 17;
    const LONGEST: usize = 200;

    #[inline(always)]
    pub fn word(&mut self, word: Word) -> Result<Value> {
        if let Some(value) = self.short.get(&word) {
            self.hits += 1;
            return Ok(value.clone());
        }
        let value = word.value()?;
        if self.learns() {
            self.short.insert(word, value.clone());
        }
        Ok(value)
    }

    pub fn value(&mut self, text: &str) -> Result<Value> {
        if let Some(word) = Word::of(text.as_bytes(), text.len()) {
            return self.word(word);
        }
        if let Some(value) = self.long.get(text) {
            self.hits += 1;
            return Ok(value.clone());
        }
        let value = text_vector(text)?;
        if text.len() <= Vocabulary::LONGEST && self.learns() {
            self.long.insert(text.into(), value.clone());
        }
        Ok(value)
    }

    /// Whether a text that was not found is to be kept. Beyond the first few, repeats must earn the room.
    fn learns(&self) -> bool {
        const FIRST: usize = 1500;
        const FOR_EACH_HIT: usize = 32;
        self.short.len() + self.long.len() < (FIRST + FOR_EACH_HIT * self.hits).min(Vocabulary::MOST)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::array::testing::for_seeds;
    use crate::exchange::tests::noise;

    #[test]
    fn texts_that_repeat_only_after_a_long_cycle_come_to_be_shared() {
        let mut vocabulary = Vocabulary::default();
        let mut cycle =
            || (0..20_000).map(|it| vocabulary.value(&it.to_string()).unwrap()).collect::<Vec<_>>();
        let (_, second, third) = (cycle(), cycle(), cycle());
        assert!(second.iter().zip(&third).all(|(one, other)| one.is_same(other)));
    }

    #[test]
    fn each_text_comes_back_as_itself() {
        let mut vocabulary = Vocabulary::default();
        for_seeds(5000, |rng| {
            let text = noise(rng, &["a", "aaaa", "\0", "é"], 8);
            let onwards = text.clone() + &noise(rng, &["a", ",,,,"], 8);
            assert!(Word::of(onwards.as_bytes(), text.len()) == Word::of(text.as_bytes(), text.len()));
            assert_eq!(vocabulary.value(&text).unwrap().as_text(), Some(text));
        });
    }
}
