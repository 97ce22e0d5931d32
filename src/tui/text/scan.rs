//! What can be told of APL text without knowing its names: words, comments, brackets, matches.

use std::ops::Range;

use super::{Point, length, slice};

pub fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '∆' | '⍙' | '¯')
}

/// Whether a word is a name that a user can define.
pub fn is_name(word: &str) -> bool {
    word.chars().all(is_name_character) && word.starts_with(|first: char| !first.is_numeric() && first != '¯')
}

/// How far one word reaches: any blanks, then a name or one other character.
pub fn word_length(characters: impl Iterator<Item = char> + Clone) -> usize {
    let blanks = characters.clone().take_while(|&character| character == ' ').count();
    let mut rest = characters.skip(blanks);
    let name = rest.clone().take_while(|&character| is_name_character(character)).count();
    blanks + name.max(usize::from(rest.next().is_some()))
}

/// The name that touches a column, with the `⎕`, `)` or `:` that belongs to it.
pub fn word_at(text: &str, column: usize) -> Option<Range<usize>> {
    let characters: Vec<char> = text.chars().collect();
    let is_name_at = |at: usize| characters.get(at).is_some_and(|&character| is_name_character(character));
    let is_sigil_at = |at: usize| match characters.get(at) {
        Some('⎕') => true,
        Some(')' | ':') => characters[..at].iter().all(|&before| before == ' '),
        _ => false,
    };
    let column = column.min(characters.len()) + usize::from(is_sigil_at(column) && is_name_at(column + 1));
    let start = column - (0..column).rev().take_while(|&at| is_name_at(at)).count();
    let end = column + (column..).take_while(|&at| is_name_at(at)).count();
    let start = start - usize::from(start > 0 && is_sigil_at(start - 1));
    (start < end).then_some(start..end)
}

/// The characters outside strings, with their columns.
fn unquoted(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut quote = None;
    text.chars().enumerate().filter(move |&(_, character)| {
        match quote {
            Some(open) if open == character => quote = None,
            None if matches!(character, '\'' | '"') => quote = Some(character),
            Some(_) => {}
            None => return true,
        }
        false
    })
}

/// A line up to its comment.
pub fn without_comment(text: &str) -> &str {
    let comment = unquoted(text).find(|&(_, character)| character == '⍝');
    comment.map_or(text, |(column, _)| slice(text, 0..column))
}

/// A line without its label.
pub fn statement(text: &str) -> &str {
    match text.split_once(':') {
        Some((label, rest)) if is_name(label.trim()) => rest.trim(),
        _ => text.trim(),
    }
}

/// The bracket at or just before the cursor, and its partner.
pub fn bracket_pair(lines: &[String], cursor: Point) -> Option<[Point; 2]> {
    // Keeps typing quick in a very long text.
    const REACH: usize = 200;
    let nearby = lines.iter().enumerate().skip(cursor.line.saturating_sub(REACH)).take(2 * REACH);
    let before = Point::new(cursor.line, cursor.column.wrapping_sub(1));
    let mut open = Vec::new();
    let mut found = None;
    for (line, text) in nearby {
        for (column, character) in unquoted(without_comment(text)) {
            let here = Point::new(line, column);
            if let Some(kind) = "([{".find(character) {
                open.push((here, kind));
            } else if let Some(kind) = ")]}".find(character)
                && let Some((opening, _)) = open.pop_if(|&mut (_, opened)| opened == kind)
            {
                if [opening, here].contains(&cursor) {
                    return Some([opening, here]);
                } else if [opening, here].contains(&before) {
                    found = Some([opening, here]);
                }
            }
        }
    }
    found
}

/// Where a pattern occurs in a line. A pattern with no capitals ignores ASCII case.
pub fn occurrences(text: &str, pattern: &str) -> Vec<Range<usize>> {
    if pattern.is_empty() {
        return Vec::new();
    }
    let folded = (!pattern.chars().any(char::is_uppercase)).then(|| text.to_ascii_lowercase());
    let text = folded.as_deref().unwrap_or(text);
    let (mut offset, mut column) = (0, 0);
    let locate = |(at, _)| {
        column += length(&text[offset..at]);
        offset = at;
        column..column + length(pattern)
    };
    text.match_indices(pattern).map(locate).collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

/// The first occurrence that starts at or after `from`, or the last before it, going round the end.
pub fn search<'a>(
    lines: Range<usize>,
    text: impl Fn(usize) -> &'a str,
    pattern: &str,
    from: Point,
    direction: Direction,
) -> Option<Range<Point>> {
    if lines.is_empty() {
        return None;
    }
    let from = from.clamp(Point::new(lines.start, 0), Point::new(lines.end - 1, usize::MAX));
    (0..=lines.len()).find_map(|distance| {
        let offset = if direction == Direction::Forward { distance } else { lines.len() - distance };
        let line = lines.start + (from.line - lines.start + offset) % lines.len();
        let mut found = occurrences(text(line), pattern).into_iter();
        let columns = match direction {
            Direction::Forward => found.find(|columns| distance > 0 || columns.start >= from.column),
            Direction::Backward => found.rfind(|columns| distance > 0 || columns.start < from.column),
        };
        columns.map(|columns| Point::span(line, columns))
    })
}

/// What F1 is about: the word at the cursor, or else the glyph under or before it.
pub fn topic_at(text: &str, column: usize) -> Option<&str> {
    let glyph = |at: usize| {
        let glyph = slice(text, at..at + 1);
        glyph.starts_with(|first| first != ' ' && !is_name_character(first)).then_some(glyph)
    };
    let word = word_at(text, column).filter(|word| !slice(text, word.clone()).starts_with(char::is_numeric));
    match word {
        Some(word) if word.contains(&column) => Some(slice(text, word)),
        _ => glyph(column).or(word.map(|word| slice(text, word))).or_else(|| glyph(column.checked_sub(1)?)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_topic_is_a_word_with_its_sigil_or_a_glyph() {
        for (text, column, topic) in [
            ("A←⎕IO+1", 2, Some("⎕IO")),
            ("A←⎕IO+1", 4, Some("⎕IO")),
            ("A←⎕IO+1", 5, Some("+")),
            (" )SAVE", 6, Some(")SAVE")),
            ("(A)B", 3, Some("B")),
            ("3⍴", 2, Some("⍴")),
            ("⍳3", 1, Some("⍳")),
            ("  ", 1, None),
        ] {
            assert_eq!(topic_at(text, column), topic, "{text} at {column}");
        }
    }

    #[test]
    fn brackets_in_strings_and_comments_have_no_partner() {
        let lines = ["F←{(')') ⍝ }".to_string(), "}".to_string()];
        assert_eq!(bracket_pair(&lines, Point::new(0, 3)), Some([Point::new(0, 3), Point::new(0, 7)]));
        assert_eq!(bracket_pair(&lines, Point::new(1, 1)), Some([Point::new(0, 2), Point::new(1, 0)]));
        assert_eq!(bracket_pair(&lines, Point::new(0, 5)), None);
    }

    #[test]
    fn a_search_goes_round_the_end_in_both_directions() {
        let lines = ["⍴ab AB", "none", "ab"];
        let find = |pattern, from, direction| search(0..3, |line| lines[line], pattern, from, direction);
        assert_eq!(find("ab", Point::new(0, 2), Direction::Forward), Some(Point::span(0, 4..6)));
        assert_eq!(find("ab", Point::new(2, 1), Direction::Forward), Some(Point::span(0, 1..3)));
        assert_eq!(find("ab", Point::new(0, 1), Direction::Backward), Some(Point::span(2, 0..2)));
        assert_eq!(find("AB", Point::new(0, 5), Direction::Forward), Some(Point::span(0, 4..6)));
        assert_eq!(find("x", Point::new(0, 0), Direction::Forward), None);
    }
}
