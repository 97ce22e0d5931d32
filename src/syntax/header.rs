//! The first line of a defined function or operator.

use super::{Class, Fault, Span, Symbol, Token, TokenKind};
use crate::runtime::ErrorKind;

/// `{Z}←{L}(LO NAME RO)[AXIS] R;LOCALS`
#[derive(Clone, Debug, PartialEq)]
pub struct Header {
    pub name: Symbol,
    pub result: Option<Symbol>,
    /// The result is not displayed unless something uses it.
    pub is_shy: bool,
    pub left: Option<Symbol>,
    pub right: Option<Symbol>,
    pub operands: Vec<Symbol>,
    pub axis: Option<Symbol>,
    pub locals: Vec<Symbol>,
}

/// A name in the model of the call, with what is around it.
enum Part {
    Name(Symbol),
    Braced(Symbol),
    Bracketed(Symbol),
    Group(Vec<Symbol>),
    Arrow,
}

fn fault(span: Span, cause: impl Into<String>) -> Fault {
    Fault::new(ErrorKind::Definition, span, cause)
}

impl Header {
    pub fn of_text(text: &str) -> Result<Header, Fault> {
        Header::parse(&super::tokens(&text.chars().collect::<Vec<_>>()))
    }

    pub fn parse(tokens: &[Token]) -> Result<Header, Fault> {
        let tokens =
            tokens.split(|token| matches!(token.kind, TokenKind::Comment)).next().unwrap_or_default();
        let whole = tokens.iter().map(|token| token.span).reduce(Span::to).unwrap_or_default();
        let mut sections = tokens.split(|token| token.is_mark(';'));
        let parts = parts(sections.next().unwrap_or_default())?;
        let mut header = Header::of_parts(&parts).ok_or_else(|| {
            fault(whole, "a header is a name with up to two arguments and perhaps a result, as in Z←L NAME R")
        })?;
        for token in sections.flatten() {
            let local = token.name().filter(|name| !name.is_dfn_name());
            header.locals.push(local.ok_or_else(|| fault(token.span, "only names can be made local"))?);
        }
        let parameters = header.parameters().collect::<Vec<_>>();
        match parameters.iter().enumerate().find(|&(at, name)| parameters[..at].contains(name)) {
            Some((_, twice)) => Err(fault(whole, format!("{twice} names two arguments or operands"))),
            None => Ok(header),
        }
    }

    fn of_parts(parts: &[Part]) -> Option<Header> {
        let (result, is_shy, model) = match parts {
            [Part::Name(result), Part::Arrow, model @ ..] => (Some(*result), false, model),
            [Part::Braced(result), Part::Arrow, model @ ..] => (Some(*result), true, model),
            model => (None, false, model),
        };
        let (axis, right, front) = match model {
            [front @ .., Part::Bracketed(axis), Part::Name(right)] => (Some(*axis), Some(*right), front),
            [Part::Name(_)] => (None, None, model),
            [front @ .., Part::Name(right)] => (None, Some(*right), front),
            _ => return None,
        };
        let (left, subject) = match front {
            [subject] => (None, subject),
            [Part::Name(left) | Part::Braced(left), subject] => (Some(*left), subject),
            _ => return None,
        };
        let (name, operands) = match subject {
            Part::Name(name) => (*name, vec![]),
            Part::Group(names) => match names[..] {
                [operand, name] => (name, vec![operand]),
                [left, name, right] => (name, vec![left, right]),
                _ => return None,
            },
            _ => return None,
        };
        Some(Header { name, result, is_shy, left, right, operands, axis, locals: Vec::new() })
    }

    /// The names that a call gives values to.
    fn parameters(&self) -> impl Iterator<Item = Symbol> + '_ {
        self.left.into_iter().chain(self.operands.iter().copied()).chain(self.axis).chain(self.right)
    }

    /// Every name that a call makes local, but for labels, in the order of the header. Some may repeat.
    pub fn names(&self) -> impl Iterator<Item = Symbol> + '_ {
        self.result.into_iter().chain(self.parameters()).chain(self.locals.iter().copied())
    }

    pub fn class(&self) -> Class {
        match (self.operands.len(), self.right) {
            (0, None) => Class::Array,
            (0, _) => Class::Function,
            (1, _) => Class::MonadicOperator,
            _ => Class::DyadicOperator { takes_strand: false },
        }
    }
}

fn parts(mut tokens: &[Token]) -> Result<Vec<Part>, Fault> {
    let ordinary = |token: &Token| {
        let name = token.name().filter(|name| name.is_ordinary());
        name.ok_or_else(|| fault(token.span, "a header needs a name here"))
    };
    let mut parts = Vec::new();
    while let [first, rest @ ..] = tokens {
        tokens = rest;
        let closer = match first.kind {
            TokenKind::Mark('(') => ')',
            TokenKind::Mark('{') => '}',
            TokenKind::Mark('[') => ']',
            _ => {
                parts.push(if first.is_mark('←') { Part::Arrow } else { Part::Name(ordinary(first)?) });
                continue;
            }
        };
        let end = rest.iter().position(|token| token.is_mark(closer));
        let end = end.ok_or_else(|| fault(first.span, format!("there is no {closer} to match this")))?;
        let names = rest[..end].iter().map(ordinary).collect::<Result<Vec<_>, _>>()?;
        tokens = &rest[end + 1..];
        parts.push(match (closer, &names[..]) {
            ('}', &[name]) => Part::Braced(name),
            (']', &[name]) => Part::Bracketed(name),
            (')', _) => Part::Group(names),
            _ => return Err(fault(first.span, "these brackets take one name")),
        });
    }
    Ok(parts)
}
