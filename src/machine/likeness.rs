//! Which line or dfn of a new text stands for which of the old, where only the two texts are known.

use std::time::{Duration, Instant};

use similar::{Algorithm, DiffTag};

use super::Origin;
use crate::syntax::{Script, is_name_part};

impl Origin {
    /// The origins of new lines, worked out by comparing them with the old.
    pub fn by_comparison(old: &[String], new: &[String]) -> Vec<Origin> {
        let deadline = Instant::now() + Duration::from_millis(200);
        let mut origins = Vec::with_capacity(new.len());
        for change in similar::capture_diff_slices_deadline(Algorithm::Myers, old, new, Some(deadline)) {
            let (tag, from, to) = change.as_tag_tuple();
            let is_edited = tag != DiffTag::Equal;
            let pairs = (is_edited && Instant::now() < deadline)
                .then(|| paired(&old[from.clone()], &new[to.clone()]));
            let pairs = pairs
                .flatten()
                .unwrap_or_else(|| (0..to.len()).map(|at| (at < from.len()).then_some(at)).collect());
            origins
                .extend(pairs.into_iter().map(|at| Origin { line: at.map(|at| from.start + at), is_edited }));
        }
        origins
    }
}

/// Above 0 for any two lines of code, so that one which is wholly rewritten still has its origin.
fn likeness(old: &str, new: &str) -> f64 {
    let is_code = |line: &str| !line.trim().is_empty() && !line.trim_start().starts_with('⍝');
    let start = |line: &str| line.trim().chars().take(80).collect::<String>();
    if is_code(old) == is_code(new) {
        0.01 + strsim::normalized_levenshtein(&start(old), &start(new))
    } else {
        0.0
    }
}

/// For each new line an old one, in order, so that they are as alike as can be. `None` if there are too many.
fn paired(old: &[String], new: &[String]) -> Option<Vec<Option<usize>>> {
    const MOST_PAIRS: usize = 2500;
    if old.len() * new.len() > MOST_PAIRS {
        return None;
    }
    // The best total for the lines from each pair of positions on.
    let mut best = vec![vec![0.0f64; new.len() + 1]; old.len() + 1];
    for (from, to) in (0..old.len()).rev().flat_map(|from| (0..new.len()).rev().map(move |to| (from, to))) {
        let together = likeness(&old[from], &new[to]) + best[from + 1][to + 1];
        best[from][to] = together.max(best[from + 1][to]).max(best[from][to + 1]);
    }
    let (mut pairs, mut from, mut to) = (vec![None; new.len()], 0, 0);
    while from < old.len() && to < new.len() {
        let score = likeness(&old[from], &new[to]);
        if score > 0.0 && best[from][to] == score + best[from + 1][to + 1] {
            (pairs[to], from, to) = (Some(from), from + 1, to + 1);
        } else if best[from][to] == best[from + 1][to] {
            from += 1;
        } else {
            to += 1;
        }
    }
    Some(pairs)
}

/// The name that a dfn is given where it stands, if any.
fn name_of(script: &Script, block: usize) -> String {
    let mut before =
        script.text[..script.blocks[block].span.start as usize].iter().rev().skip_while(|it| **it == ' ');
    let is_named = before.next() == Some(&'←');
    before.skip_while(|it| **it == ' ').take_while(|&&it| is_named && is_name_part(it)).collect()
}

/// The block of a new text that stands for one of the old. Among dfns of its name, or of none, that is the one
/// with its text, or else with its place if there are as many as there were.
pub fn block_like(old: &Script, block: usize, new: &Script) -> Option<usize> {
    if block == 0 {
        return Some(0);
    }
    let (name, class) = (name_of(old, block), old.blocks[block].class);
    let fellows = |script: &Script| -> Vec<usize> {
        (1..script.blocks.len())
            .filter(|&it| script.blocks[it].class == class && name_of(script, it) == name)
            .collect()
    };
    let (were, are) = (fellows(old), fellows(new));
    let in_place =
        were.iter().position(|&it| it == block).filter(|_| were.len() == are.len()).map(|at| are[at]);
    in_place.into_iter().chain(are).find(|&it| has_same_text((old, block), (new, it))).or(in_place)
}

pub fn has_same_text((old, block): (&Script, usize), (new, other): (&Script, usize)) -> bool {
    old.text[old.blocks[block].span.range()] == new.text[new.blocks[other].span.range()]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn origins(old: &str, new: &str) -> Vec<Option<usize>> {
        let lines = |text: &str| text.split('|').map(String::from).collect::<Vec<_>>();
        Origin::by_comparison(&lines(old), &lines(new)).into_iter().map(|origin| origin.line).collect()
    }

    #[test]
    fn an_edited_line_is_known_among_lines_that_come_and_go() {
        assert_eq!(origins("F|⍝ note|Z←Z+M|Z←Z×2", "F|Z←Z+N|Z←Z×2"), [Some(0), Some(2), Some(3)]);
        assert_eq!(origins("F|A←SETUP 1|Z←Z+M", "F|Z←Z+N"), [Some(0), Some(2)]);
        assert_eq!(origins("F|Z←0|Z←Z+N", "F|⍝ new|Z←0×1|Z←Z+N×1"), [Some(0), None, Some(1), Some(2)]);
        assert_eq!(origins("F|AAA|BBB", "F|1|2"), [Some(0), Some(1), Some(2)]);
    }

    #[test]
    fn a_dfn_is_known_by_its_name_its_text_or_its_place() {
        let like = |old: &str, block, new: &str| block_like(&Script::parse(old), block, &Script::parse(new));
        assert_eq!(like("f←{1}⋄g←{2}", 1, "h←{1}⋄g←{2}⋄f ← {3}"), Some(3));
        assert_eq!(like("{1}{2}0", 1, "{2}{1}0"), Some(2));
        assert_eq!(like("{1}{2}0", 2, "{1}{3}0"), Some(2));
        assert_eq!(like("{1}0", 1, "{2}{3}0"), None);
    }
}
