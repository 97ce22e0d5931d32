//! What the line editor asks of us: completions, hints, and how to show the line.

use std::borrow::Cow;

use rustyline::Context;
use rustyline::completion::Completer;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::Validator;

use super::keys::Keys;
use super::link::Link;
use super::printer::visible;
use crate::config::glyph;
use crate::session::{Answer, Query, open_quotation};

pub struct Helper<'a> {
    pub link: &'a Link,
    pub keys: Keys,
}

/// The name, `⎕` name or `)` command that ends this text.
fn last_word(text: &str) -> &str {
    let before =
        text.trim_end_matches(|character: char| character.is_alphanumeric() || "_∆⍙¯".contains(character));
    let is_marked = before.ends_with('⎕') || before.trim_start() == ")";
    let start =
        before.char_indices().next_back().filter(|_| is_marked).map_or(before.len(), |(start, _)| start);
    text[start..].trim_start_matches(|character: char| character.is_ascii_digit() || character == '¯')
}

impl Completer for Helper<'_> {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let (notation, written) = (self.keys.notation(), &line[..cursor]);
        let before = notation.read(written);
        let word = open_quotation(&before)
            .or_else(|| crate::session::dotted_path(&before))
            .unwrap_or_else(|| last_word(&before));
        if !word.is_empty()
            && let Answer::Completions { candidates, .. } = self.link.ask(Query::Complete(word.into()))?
            && !candidates.is_empty()
        {
            let candidates = candidates.iter().map(|candidate| notation.write(candidate)).collect();
            return Ok((notation.start_of_last(written, word.chars().count()), candidates));
        }
        Ok(glyph::complete(&before).map_or_else(Default::default, |(count, glyph)| {
            (notation.start_of_last(written, count), vec![notation.write_typed(&glyph.to_string())])
        }))
    }
}

impl Hinter for Helper<'_> {
    type Hint = String;

    fn hint(&self, _: &str, _: usize, _: &Context<'_>) -> Option<String> {
        self.keys.hint()
    }
}

impl Highlighter for Helper<'_> {
    /// A paste or a function's line can bring control characters into the line.
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        // A tab keeps its meaning, since the line editor counts its columns.
        let shown: Vec<String> = line.split('\t').map(visible).collect();
        shown.join("\t").into()
    }

    fn highlight_char(&self, line: &str, _: usize, _: CmdKind) -> bool {
        line.contains(char::is_control)
    }
}

impl Validator for Helper<'_> {}

impl rustyline::Helper for Helper<'_> {}
