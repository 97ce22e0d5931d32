//! Guessing what a mistyped word was meant to be.

/// The known word that is fewest edits from this one, whatever their case, if that is at most `limit`.
pub fn nearest_word<W: AsRef<str> + Ord>(
    word: &str,
    known: impl Iterator<Item = W>,
    limit: usize,
) -> Option<W> {
    let word = word.to_lowercase();
    let distances = known.map(|it| (strsim::osa_distance(&it.as_ref().to_lowercase(), &word), it));
    distances.min().filter(|(distance, _)| *distance <= limit).map(|(_, it)| it)
}
