//! What stands to the left of `←`.

use super::phrases::{Destination, Phrase, jot_as_right, strand};
use super::{Meanings, Options, leaf};
use crate::runtime::ErrorKind;
use crate::syntax::tree::{Node, NodeKind, Pattern, Target, is_slash};
use crate::syntax::{Class, Fault, Span, Token, TokenKind};

/// Reads `(A B)←` as names whatever they mean now. Gives the tokens from the arrow on.
pub fn names_before_arrow<'a>(opener: &Token, tokens: &'a [Token]) -> Option<(Node, &'a [Token])> {
    // Any real pattern is shallow, and a bound keeps a run of parentheses from being read over and over.
    const MAX_NESTING: usize = 32;
    let mut open = vec![(opener.span, Vec::new())];
    for (at, token) in tokens.iter().enumerate() {
        let node = match token.kind {
            TokenKind::Name(name) => leaf(NodeKind::Name(name), Class::Array, token.span),
            TokenKind::Mark('(') if open.len() < MAX_NESTING => {
                open.push((token.span, Vec::new()));
                continue;
            }
            TokenKind::Mark(')') => {
                let (start, names) = open.pop().filter(|(_, names)| !names.is_empty())?;
                let inner = Box::new(strand(names).ok()?);
                leaf(NodeKind::Parenthesised(inner), Class::Array, start.to(token.span))
            }
            _ => return None,
        };
        match open.last_mut() {
            Some((_, names)) => names.push(node),
            None => return tokens.get(at + 1)?.is_mark('←').then(|| (node, &tokens[at + 1..])),
        }
    }
    None
}

/// Takes the target of an arrow, and any function that modifies it, from the phrases before it.
pub fn take(
    phrases: &mut Vec<Phrase>,
    arrow: Span,
    options: Options,
    meanings: &dyn Meanings,
) -> Result<Destination, Fault> {
    let (mut items, modifier) = match phrases.pop() {
        Some(Phrase::Items(items)) => (items, None),
        Some(Phrase::Operation(operation)) => {
            let is_name = operation.name().is_some();
            // In `A B←1`, B is only a modifier if A is there to be modified.
            let is_modified = |items: &[Node]| {
                !is_name || items[items.len() - 1].name().is_none_or(|name| meanings.has_value(name))
            };
            match phrases.pop_if(|phrase| matches!(phrase, Phrase::Items(_))) {
                Some(Phrase::Items(items)) if is_modified(&items) => (items, Some(jot_as_right(operation))),
                Some(Phrase::Items(mut items)) => {
                    items.push(operation);
                    (items, None)
                }
                _ => (vec![operation], None),
            }
        }
        _ => return Err(Fault::syntax(arrow, "← has no name on its left")),
    };
    let are_all_names = options.strands_are_targets && items.iter().all(|item| pattern(item).is_some());
    let node = strand(items.split_off(if are_all_names { 0 } else { items.len() - 1 }))?;
    if !items.is_empty() {
        phrases.push(Phrase::Items(items));
    }
    let (span, height) = (node.span, node.height);
    Ok(Destination { target: target(node)?, span, height, modifier, arrow })
}

fn pattern(node: &Node) -> Option<Pattern> {
    match &node.bare().kind {
        NodeKind::Name(name) => Some(Pattern::Name(*name)),
        NodeKind::Strand(items) => items.iter().map(pattern).collect::<Option<_>>().map(Pattern::List),
        _ => None,
    }
}

fn target(node: Node) -> Result<Target, Fault> {
    if let Some(pattern) = pattern(&node) {
        return Ok(Target::Names(pattern));
    }
    let is_property = |node: &Node| matches!(node.source().kind, NodeKind::Member(..));
    if let NodeKind::Strand(items) = &node.bare().kind
        && items.iter().any(is_property)
    {
        return items.iter().cloned().map(target).collect::<Result<_, _>>().map(Target::Several);
    }
    let mut source = node.bare();
    let name = loop {
        source = match &source.kind {
            NodeKind::Name(name) => break *name,
            NodeKind::Member(..) => return Ok(Target::Property(node)),
            NodeKind::Index(array, _) => array.bare(),
            NodeKind::Apply { function, left, right } if selects(function, left.is_some()) => right.bare(),
            NodeKind::Apply { function, .. } => {
                return Err(Fault::new(
                    ErrorKind::Domain,
                    function.span,
                    "this function does not select items to assign to",
                ));
            }
            _ => {
                return Err(Fault::new(
                    ErrorKind::NameClass,
                    source.span,
                    "only a name, or a part of one, can be assigned to",
                ));
            }
        };
    };
    Ok(match node.kind {
        NodeKind::Index(array, brackets) if array.name().is_some() => Target::Indexed(name, brackets),
        _ => Target::Selected(name, node),
    })
}

/// Whether a function only picks and arranges the items of its right argument.
fn selects(function: &Node, is_dyadic: bool) -> bool {
    match &function.bare().kind {
        NodeKind::Glyph(glyph) if is_dyadic => "↑↓⍴⌽⊖⍉⊃⌷⊢".contains(*glyph) || is_slash(*glyph),
        NodeKind::Glyph(glyph) => "∊↑↓,⍪⌽⊖⍉⊃⌷⊢".contains(*glyph),
        NodeKind::Axis { function, .. } => selects(function, is_dyadic),
        NodeKind::Derive { operator, left: Some(operand), right: None } => match operator.glyph() {
            Some('¨') => selects(operand, is_dyadic),
            Some(glyph) => is_slash(glyph) && operand.class == Class::Array,
            None => false,
        },
        _ => false,
    }
}
