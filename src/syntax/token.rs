//! Tokens, and where they stand in their text.

use std::ops::Range;

use super::{Keyword, Symbol};
use crate::array::Value;
use crate::runtime::{Error, ErrorKind};

/// A run of characters, counted from the start of a script.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(range: Range<usize>) -> Span {
        Span { start: range.start as u32, end: range.end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The shortest span that covers both.
    pub fn to(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub fn covers(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }
}

/// What binding needs to know about a name or a computed value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// Also a label, a niladic function, and a name without a value.
    Array,
    Function,
    MonadicOperator,
    /// An array on its right is taken whole if `takes_strand`, and otherwise only its first item.
    DyadicOperator {
        takes_strand: bool,
    },
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TokenKind {
    Number(Value),
    /// A string or `⍬`.
    Constant(Value),
    /// A string that its line ends without closing.
    OpenString(Value),
    Name(Symbol),
    /// A primitive function or operator, or a character that is neither. `∘.` is [`OUTER`].
    Glyph(char),
    /// One of `← → ( ) [ ] { } ; : ⋄`, or a line break.
    Mark(char),
    /// `::`
    ErrorGuard,
    Keyword(Keyword),
    Comment,
    /// Text that starts like a number and is none, with the reason.
    Malformed(&'static str),
    /// A whole dfn, by the number of its block. The lexer gives only the braces.
    Dfn(u32, Class),
    /// A part of a halted statement that already has its value, by that value's number.
    Computed(u32, Class),
}

/// Stands for the two characters `∘.`.
pub const OUTER: char = '⌻';

impl Token {
    pub fn is_mark(&self, mark: char) -> bool {
        matches!(self.kind, TokenKind::Mark(own) if own == mark)
    }

    pub fn name(&self) -> Option<Symbol> {
        if let TokenKind::Name(name) = self.kind { Some(name) } else { None }
    }
}

/// An error at a place in the text.
#[derive(Clone, Debug)]
pub struct Fault {
    pub error: Error,
    pub span: Span,
}

impl Fault {
    pub fn new(kind: ErrorKind, span: Span, cause: impl Into<String>) -> Fault {
        Fault { error: Error::new(kind, cause), span }
    }

    pub fn syntax(span: Span, cause: impl Into<String>) -> Fault {
        Fault::new(ErrorKind::IllFormed, span, cause)
    }
}
