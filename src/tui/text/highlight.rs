//! Colours a line of APL by our syntect grammar and the theme.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;
use std::sync::LazyLock;

use ratatui::style::Style;
use syntect::easy::ScopeRangeIterator;
use syntect::highlighting::Highlighter;
use syntect::parsing::{ParseState, Scope, ScopeStack, SyntaxDefinition, SyntaxSet, SyntaxSetBuilder};

use super::{length, slice};
use crate::config::Theme;

/// The rest of a longer line is left plain.
const LONGEST: usize = 1000;
/// Several screens' worth.
const REMEMBERED_LINES: usize = 1000;

static GRAMMAR: LazyLock<SyntaxSet> = LazyLock::new(|| {
    let grammar = SyntaxDefinition::load_from_str(include_str!("apl.sublime-syntax"), false, None);
    let mut builder = SyntaxSetBuilder::new();
    builder.add(grammar.expect("a test loads the grammar"));
    builder.build()
});

#[derive(Debug, PartialEq)]
pub struct Token {
    pub columns: Range<usize>,
    pub style: Style,
    /// Its class, which no grammar can know, may give it another style.
    pub is_name: bool,
}

/// Remembers the lines on the screen, since each frame draws them all. It serves one theme.
#[derive(Default)]
pub struct Highlights {
    remembered: RefCell<HashMap<String, Rc<[Token]>>>,
}

impl Highlights {
    pub fn tokens(&self, line: &str, theme: &Theme) -> Rc<[Token]> {
        let line = slice(line, 0..LONGEST);
        let mut remembered = self.remembered.borrow_mut();
        if remembered.len() > REMEMBERED_LINES {
            remembered.clear();
        }
        remembered.entry(line.into()).or_insert_with(|| tokens(line, theme).into()).clone()
    }
}

fn tokens(line: &str, theme: &Theme) -> Vec<Token> {
    let highlighter = Highlighter::new(theme.syntax());
    let name = Scope::new("variable.other.apl").ok();
    let token = |(columns, scope)| Token {
        columns,
        style: Theme::highlighted(highlighter.style_for_stack(&[scope])),
        is_name: Some(scope) == name,
    };
    scopes(line).into_iter().map(token).collect()
}

/// The innermost scope of each part of a line.
fn scopes(line: &str) -> Vec<(Range<usize>, Scope)> {
    // The first screen has no code on it, and so need not wait for the grammar.
    if line.trim().is_empty() {
        return Vec::new();
    }
    let operations = ParseState::new(&GRAMMAR.syntaxes()[0]).parse_line(line, &GRAMMAR).unwrap_or_default();
    let mut stack = ScopeStack::new();
    let mut column = 0;
    let scope = |(bytes, operation): (Range<usize>, _)| {
        stack.apply(operation).ok()?;
        let columns = column..column + length(&line[bytes]);
        column = columns.end;
        Some((columns, *stack.as_slice().last()?))
    };
    ScopeRangeIterator::new(&operations, line)
        .filter_map(scope)
        .filter(|(columns, _)| !columns.is_empty())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::glyph::GLYPHS;

    fn described(line: &str) -> Vec<String> {
        let describe = |(columns, scope)| format!("{} {scope}", slice(line, columns)).replace(".apl", "");
        scopes(line).into_iter().map(describe).collect()
    }

    #[test]
    fn each_kind_of_token_has_its_scope() {
        let expected = [
            "L: entity.name.label",
            "A1 variable.other",
            "← keyword.operator.assignment",
            "¯1.5E3 constant.numeric",
            "⍴ support.function",
            "¨ keyword.operator",
            "'⍝' string.quoted",
            "⎕IO support.variable",
            "⍝ it's comment.line",
        ];
        assert_eq!(described("L:A1←¯1.5E3⍴¨'⍝'⎕IO⍝ it's"), expected);
    }

    #[test]
    fn the_grammar_knows_every_glyph() {
        let is_unknown = |glyph: &char| described(&glyph.to_string()) == [format!("{glyph} source")];
        assert_eq!(GLYPHS.iter().map(|glyph| glyph.character).filter(is_unknown).collect::<String>(), "");
    }
}
