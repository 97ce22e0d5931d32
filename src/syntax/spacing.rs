//! A line in its standard spelling.

use super::{Token, TokenKind, tokens};

/// A line without spare blanks, which remembers where its characters came from.
pub struct Spaced {
    pub text: String,
    /// The old column of each new one.
    origins: Vec<usize>,
}

impl Spaced {
    /// Where a column of the old line is now.
    pub fn column(&self, old: usize) -> usize {
        self.origins.partition_point(|&origin| origin < old)
    }
}

/// Keeps a blank only where tokens would otherwise run together, or be hard to tell apart.
pub fn without_spare_blanks(line: &str) -> Spaced {
    let text: Vec<char> = line.chars().collect();
    let is_word = |token: &Token| {
        !matches!(token.kind, TokenKind::Glyph(_) | TokenKind::Mark(_) | TokenKind::ErrorGuard)
            && !matches!(text[token.span.range()], ['⍎'])
    };
    let is_spaced = |token: &Token| {
        matches!(token.kind, TokenKind::Mark('⋄') | TokenKind::Keyword(_) | TokenKind::Comment)
    };
    let (mut origins, tokens) = (Vec::new(), tokens(&text));
    for (at, token) in tokens.iter().enumerate() {
        let start = token.span.start as usize;
        if let Some(before) = at.checked_sub(1).map(|before| &tokens[before])
            && before.span.end < token.span.start
            && (is_word(before) && is_word(token)
                || is_spaced(before)
                || is_spaced(token)
                || text[start] == '.'
                || text[before.span.end as usize - 1] == '.')
        {
            origins.push(start - 1);
        }
        origins.extend(token.span.range());
    }
    Spaced { text: origins.iter().map(|&origin| text[origin]).collect(), origins }
}

/// A text with its control words in their standard capitals.
pub fn respell_keywords(text: &str) -> String {
    let mut text: Vec<char> = text.chars().collect();
    for token in tokens(&text) {
        if let TokenKind::Keyword(keyword) = token.kind {
            let letters = text[token.span.range()].iter_mut().skip(1);
            letters.zip(keyword.spelling().chars()).for_each(|(letter, standard)| *letter = standard);
        }
    }
    text.into_iter().collect()
}
