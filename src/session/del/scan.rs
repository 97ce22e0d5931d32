//! The little that the editor knows of APL's text: strings, comments, braces and names.

/// The plain del, then the one that locks.
pub const DELS: [char; 2] = ['∇', LOCK];
pub const LOCK: char = '⍫';

pub fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '∆' | '⍙' | '_' | '¯')
}

/// Splits the name, which may be empty, from the start of the text.
pub fn split_name(text: &str) -> (&str, &str) {
    text.split_at(text.find(|character| !is_name_character(character)).unwrap_or(text.len()))
}

/// Each character with its offset, and whether it is code and not part of a string or comment.
/// The quote or lamp that starts one counts as code.
fn classified(text: &str) -> impl Iterator<Item = (usize, char, bool)> {
    let mut opener = None;
    text.char_indices().map(move |(offset, character)| {
        let is_code = opener.is_none();
        match (opener, character) {
            (None, '\'' | '"' | '⍝') => opener = Some(character),
            (Some(quote @ ('\'' | '"')), _) if character == quote => opener = None,
            _ => {}
        }
        (offset, character, is_code)
    })
}

/// Each character of code with its offset, and the braces opened less those closed up to there.
pub fn code(text: &str) -> impl Iterator<Item = (usize, char, isize)> {
    let mut depth = 0;
    classified(text).filter(|&(.., is_code)| is_code).map(move |(offset, character, _)| {
        depth += isize::from(character == '{') - isize::from(character == '}');
        (offset, character, depth)
    })
}

/// Braces opened less braces closed.
pub fn brace_balance(text: &str) -> isize {
    code(text).last().map_or(0, |(.., depth)| depth)
}

pub fn without_comment(text: &str) -> &str {
    code(text).find(|&(_, character, _)| character == '⍝').map_or(text, |(offset, ..)| &text[..offset])
}

/// Splits off the del that closes the definition, given the braces still open before this text.
pub fn split_closing(text: &str, open_braces: isize) -> (&str, Option<char>) {
    let trimmed = text.trim();
    // A del by itself is no use to a dfn, so it closes even inside one that lacks its last brace.
    if let Some(after) = trimmed.strip_prefix(DELS)
        && (after.is_empty() || open_braces <= 0 && is_remark(after.trim_start()))
    {
        return ("", trimmed.chars().next());
    }
    match code(text.trim_end()).last() {
        Some((offset, del, depth))
            if del == LOCK || DELS.contains(&del) && open_braces.max(0) + depth <= 0 =>
        {
            (text[..offset].trim_end(), Some(del))
        }
        _ => (text, None),
    }
}

/// A comment, or the time stamp that some systems print after a listing's last del.
fn is_remark(text: &str) -> bool {
    text.starts_with(|first: char| first == '⍝' || first.is_ascii_digit())
}

pub fn starts_with_del(text: &str) -> bool {
    text.trim_start().starts_with(DELS)
}

pub fn starts_with_label(text: &str) -> bool {
    let (name, rest) = split_name(text);
    !name.is_empty() && rest.trim_start().starts_with(':')
}

/// Whether this is `Name : Parent;private {` and not the start of a dfn.
pub fn is_class_header(text: &str) -> bool {
    let code = without_comment(text).trim();
    code.starts_with(is_name_character) && code.ends_with('{') && !code.contains('←')
}
