//! Binding a statement's tokens into a tree, given what its names mean now.
//!
//! It goes from the tightest binding to the loosest, in three passes over each level of parentheses:
//! this file makes terms, [`phrases`] makes strands and derived functions from the left, and
//! [`sentence`] applies functions and assigns from the right.

mod phrases;
mod sentence;
mod targets;

use super::tree::{Brackets, Dot, Node, NodeKind};
use super::{Class, Fault, Keyword, Span, Symbol, Token, TokenKind};
use crate::runtime::ErrorKind;

/// Binding and compiling recurse this deep at most.
const MAX_HEIGHT: u32 = 10_000;

/// What binding is told about the world outside the statement.
pub trait Meanings {
    fn class_of_name(&mut self, name: Symbol) -> Class;

    /// What a name after a dot is likely to be.
    fn class_of_member(&self, name: Symbol) -> Class;

    /// `None` for a character that is no primitive.
    fn class_of_glyph(&self, glyph: char) -> Option<Class>;

    fn has_value(&self, name: Symbol) -> bool;
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// `A B←1 2` sets both names, as it does in a dfn.
    pub strands_are_targets: bool,
    pub numbers_are_one_token: bool,
    pub closes_open_quote: bool,
}

/// The tree of a statement that has at least one token.
pub fn bind(tokens: &[Token], meanings: &mut dyn Meanings, options: Options) -> Result<Node, Fault> {
    let mut binder = Binder { tokens, meanings, options, depth: 0 };
    let mut parts = binder.parts(None)?;
    let tree = if parts.len() == 1 {
        parts.pop().flatten()
    } else {
        let items = parts.into_iter().flatten().map(require_array).collect::<Result<Vec<_>, _>>()?;
        let span = tokens[0].span.to(tokens[tokens.len() - 1].span);
        Some(branch(height_of(&items), NodeKind::MixedOutput(items), Class::Array, span)?)
    };
    match tree.ok_or_else(|| Fault::syntax(Span::default(), "there is nothing to evaluate"))? {
        assignment @ Node { kind: NodeKind::Assign(_), .. } => Ok(assignment),
        other => require_array(other),
    }
}

/// What stands side by side within one level of parentheses.
enum Term {
    Node(Node),
    Brackets(Brackets),
    Dot(Dot),
    Arrow(Span),
}

struct Binder<'a> {
    tokens: &'a [Token],
    meanings: &'a mut dyn Meanings,
    options: Options,
    depth: u32,
}

fn leaf(kind: NodeKind, class: Class, span: Span) -> Node {
    Node { kind, class, span, height: 1 }
}

/// A node above others, the tallest of which has this height.
fn branch(below: u32, kind: NodeKind, class: Class, span: Span) -> Result<Node, Fault> {
    if below >= MAX_HEIGHT {
        return Err(too_deep(span));
    }
    Ok(Node { kind, class, span, height: below + 1 })
}

fn too_deep(span: Span) -> Fault {
    let cause = format!("a statement cannot chain or nest more than {MAX_HEIGHT} functions and parentheses");
    Fault::new(ErrorKind::NestingLimit, span, cause)
}

fn height_of<'a>(nodes: impl IntoIterator<Item = &'a Node>) -> u32 {
    nodes.into_iter().map(|node| node.height).max().unwrap_or(0)
}

fn require_array(node: Node) -> Result<Node, Fault> {
    let mut last = &node;
    while let NodeKind::Train(carriages) = &last.kind {
        last = &carriages[carriages.len() - 1];
    }
    match node.class {
        Class::Array => Ok(node),
        Class::Function => {
            Err(Fault::new(ErrorKind::MissingArgument, last.span, "this function has no right argument"))
        }
        _ => Err(Fault::new(ErrorKind::MissingArgument, last.span, "this operator has no operand")),
    }
}

impl Binder<'_> {
    /// Reads up to the partner of `opener`, or to the end, and binds each part between semicolons.
    fn parts(&mut self, opener: Option<&Token>) -> Result<Vec<Option<Node>>, Fault> {
        let closer = opener.map(|opener| if opener.is_mark('(') { ')' } else { ']' });
        let (mut parts, mut terms) = (Vec::new(), Vec::new());
        loop {
            let Some((token, rest)) = self.tokens.split_first() else {
                if let (Some(opener), Some(closer)) = (opener, closer) {
                    return Err(Fault::syntax(opener.span, format!("there is no {closer} to match this")));
                }
                break;
            };
            if closer.is_some_and(|closer| token.is_mark(closer)) {
                break;
            }
            self.tokens = rest;
            if token.is_mark(';') {
                parts.push(self.expression(std::mem::take(&mut terms))?);
            } else if let Some(dot) = self.dot(token, &terms) {
                terms.push(Term::Dot(dot));
            } else if token.is_mark(':')
                && terms.is_empty()
                && let Some(word) = rest.first().and_then(Token::name)
            {
                return Err(Fault::syntax(token.span, Keyword::why_refused(&word.text())));
            } else {
                terms.push(self.term(token)?);
            }
        }
        parts.push(self.expression(terms)?);
        Ok(parts)
    }

    /// `.Name`, if this token is a dot with an array on its left. After a function it is an inner product.
    fn dot(&mut self, token: &Token, before: &[Term]) -> Option<Dot> {
        let is_dot = |token: &Token| matches!(token.kind, TokenKind::Glyph('.'));
        let (word, mut rest) = self.tokens.split_first().filter(|_| is_dot(token))?;
        let name = word.name().filter(|name| !name.is_dfn_name())?;
        let left = match before.iter().rev().find(|term| !matches!(term, Term::Brackets(_)))? {
            Term::Node(node) => node.class,
            Term::Dot(dot) => dot.class,
            _ => return None,
        };
        if left != Class::Array {
            return None;
        }
        let (mut span, mut keeps_reference) = (token.span.to(word.span), false);
        if let [dot, modifier, after @ ..] = rest
            && is_dot(dot)
            && modifier.name().is_some_and(|name| &*name.text() == "⎕REF")
        {
            (span, keeps_reference, rest) = (span.to(modifier.span), true, after);
        }
        self.tokens = rest;
        let is_end = |next: &Token| is_dot(next) || ")];[←".chars().any(|mark| next.is_mark(mark));
        let is_target = rest.first().is_some_and(|next| next.is_mark('←'));
        let class = if is_target { Class::Array } else { self.meanings.class_of_member(name) };
        Some(Dot {
            name,
            class,
            is_followed: rest.first().is_some_and(|next| !is_end(next)),
            keeps_reference,
            span,
        })
    }

    fn expression(&mut self, terms: Vec<Term>) -> Result<Option<Node>, Fault> {
        sentence::bind(phrases::bind(terms, self.options, self.meanings)?)
    }

    /// The parts inside a pair of brackets, and the span of the whole.
    fn enclosed(&mut self, opener: &Token) -> Result<(Vec<Option<Node>>, Span), Fault> {
        self.depth += 1;
        if self.depth > MAX_HEIGHT {
            return Err(too_deep(opener.span));
        }
        let parts = self.parts(Some(opener))?;
        self.depth -= 1;
        let span = opener.span.to(self.tokens[0].span);
        self.tokens = &self.tokens[1..];
        Ok((parts, span))
    }

    fn term(&mut self, token: &Token) -> Result<Term, Fault> {
        let span = token.span;
        let (kind, class) = match &token.kind {
            TokenKind::Number(value) => (NodeKind::Number(value.clone()), Class::Array),
            TokenKind::OpenString(_) if !self.options.closes_open_quote => {
                return Err(Fault::new(ErrorKind::OpenQuote, span, "this quote is never closed"));
            }
            TokenKind::Constant(value) | TokenKind::OpenString(value) => {
                (NodeKind::Constant(value.clone()), Class::Array)
            }
            TokenKind::Name(name) => (NodeKind::Name(*name), self.meanings.class_of_name(*name)),
            TokenKind::Glyph(glyph) => {
                let class = self.meanings.class_of_glyph(*glyph);
                (NodeKind::Glyph(*glyph), class.ok_or_else(|| unknown_character(*glyph, span))?)
            }
            TokenKind::Dfn(block, class) => (NodeKind::Dfn(*block), *class),
            TokenKind::Computed(number, class) => (NodeKind::Computed(*number), *class),
            TokenKind::Mark('←') => return Ok(Term::Arrow(span)),
            TokenKind::Mark('[') => {
                let (parts, span) = self.enclosed(token)?;
                let indices = parts.into_iter().map(|part| part.map(require_array).transpose());
                return Ok(Term::Brackets(Brackets { indices: indices.collect::<Result<_, _>>()?, span }));
            }
            TokenKind::Mark('(') => return self.parenthesised(token).map(Term::Node),
            other => return Err(Fault::syntax(span, misplaced(other))),
        };
        Ok(Term::Node(leaf(kind, class, span)))
    }

    fn parenthesised(&mut self, opener: &Token) -> Result<Node, Fault> {
        if let Some((names, rest)) = targets::names_before_arrow(opener, self.tokens) {
            self.tokens = rest;
            return Ok(names);
        }
        let (mut parts, span) = self.enclosed(opener)?;
        if parts.len() > 1 {
            let missing = || Fault::syntax(span, "an item of this list is missing");
            let items = parts.into_iter().map(|part| require_array(part.ok_or_else(missing)?));
            let items: Vec<Node> = items.collect::<Result<_, _>>()?;
            return branch(height_of(&items), NodeKind::List(items), Class::Array, span);
        }
        let inner =
            parts.pop().flatten().ok_or_else(|| Fault::syntax(span, "these parentheses are empty"))?;
        let (height, class) = (inner.height, inner.class);
        branch(height, NodeKind::Parenthesised(Box::new(inner)), class, span)
    }
}

fn unknown_character(character: char, span: Span) -> Fault {
    let code = format!("U+{:04X}", character as u32);
    let shown = if character.is_control() { code } else { format!("{character} ({code})") };
    Fault::new(ErrorKind::BadCharacter, span, format!("the character {shown} has no meaning here"))
}

fn misplaced(token: &TokenKind) -> &'static str {
    match token {
        TokenKind::Malformed(cause) => cause,
        TokenKind::Mark(')') => "there is no ( to match this",
        TokenKind::Mark(']') => "there is no [ to match this",
        TokenKind::Mark('{') => "there is no } to match this",
        TokenKind::Mark('}') => "there is no { to match this",
        TokenKind::Mark('→') => "→ can only start a statement, and only outside a dfn",
        TokenKind::Keyword(_) => "a control word can only start a statement",
        _ => "a colon can only follow a label, start a control word, or guard a statement in a dfn",
    }
}
