//! From the left: brackets, strands and operators.

use std::collections::VecDeque;

use super::{Meanings, Options, Term, branch, height_of, leaf, targets};
use crate::runtime::ErrorKind;
use crate::syntax::tree::{Brackets, Node, NodeKind, Target, is_slash};
use crate::syntax::{Class, Fault, OUTER, Span};

pub enum Phrase {
    /// Arrays side by side, which may yet gain an assignment on their right.
    Items(Vec<Node>),
    /// A function, or an operator that stands alone to be named.
    Operation(Node),
    /// All that is left of a `←`, and the arrow.
    Destination(Destination),
}

pub struct Destination {
    pub target: Target,
    pub span: Span,
    pub height: u32,
    pub modifier: Option<Node>,
    pub arrow: Span,
}

/// One item is itself, and more are a vector.
pub fn strand(mut items: Vec<Node>) -> Result<Node, Fault> {
    if items.len() == 1 {
        return Ok(items.remove(0));
    }
    let span = items[0].span.to(items[items.len() - 1].span);
    branch(height_of(&items), NodeKind::Strand(items), Class::Array, span)
}

pub fn bind(terms: Vec<Term>, options: Options, meanings: &dyn Meanings) -> Result<Vec<Phrase>, Fault> {
    let mut reader = Reader { terms: terms.into(), phrases: Vec::new(), options };
    while let Some(term) = reader.terms.pop_front() {
        match term {
            Term::Arrow(arrow) => {
                let destination = targets::take(&mut reader.phrases, arrow, options, meanings)?;
                reader.phrases.push(Phrase::Destination(destination));
            }
            Term::Brackets(brackets) => {
                return Err(Fault::syntax(brackets.span, "these brackets have nothing to index"));
            }
            Term::Dot(dot) => return Err(Fault::syntax(dot.span, "this member has no object")),
            Term::Node(node) => {
                let node = reader.with_members(node)?;
                reader.add(node)?
            }
        }
    }
    Ok(reader.phrases)
}

struct Reader {
    terms: VecDeque<Term>,
    phrases: Vec<Phrase>,
    options: Options,
}

fn as_function(node: Node) -> Node {
    if node.glyph().is_some_and(is_slash) { Node { class: Class::Function, ..node } } else { node }
}

fn missing_operand(operator: &Node, side: &str) -> Fault {
    Fault::new(ErrorKind::MissingArgument, operator.span, format!("this operator has no {side} operand"))
}

impl Reader {
    /// The next node with its members, if the whole has a class that is wanted.
    fn next_node(&mut self, wanted: impl Fn(Class) -> bool) -> Result<Option<Node>, Fault> {
        let member = self.last_member(1).map(|(_, class)| class);
        match self
            .terms
            .pop_front_if(|term| matches!(term, Term::Node(node) if wanted(member.unwrap_or(node.class))))
        {
            Some(Term::Node(node)) => self.with_members(node).map(Some),
            _ => Ok(None),
        }
    }

    /// The place and class of the last dot among the dots and brackets that start at this term.
    fn last_member(&self, start: usize) -> Option<(usize, Class)> {
        let suffixes = self.terms.iter().enumerate().skip(start);
        let suffixes = suffixes.take_while(|(_, term)| matches!(term, Term::Brackets(_) | Term::Dot(_)));
        suffixes
            .filter_map(|(at, term)| if let Term::Dot(dot) = term { Some((at, dot.class)) } else { None })
            .last()
    }

    /// Dots bind as brackets do, and from left to right with them.
    fn with_members(&mut self, mut node: Node) -> Result<Node, Fault> {
        let Some((last, _)) = self.last_member(0) else { return Ok(node) };
        let others = self.terms.len() - last - 1;
        while self.terms.len() > others {
            node = self.with_brackets(node)?;
            if let Some(Term::Dot(dot)) = self.terms.pop_front() {
                let (height, span) = (node.height, node.span.to(dot.span));
                node = branch(height, NodeKind::Member(Box::new(node), dot), dot.class, span)?;
            }
        }
        Ok(node)
    }

    fn add(&mut self, node: Node) -> Result<(), Fault> {
        let is_before_arrow = matches!(self.terms.front(), Some(Term::Arrow(_)));
        let is_assigned = is_before_arrow && (node.name().is_some() || node.glyph() == Some('∘'));
        let is_alone =
            self.terms.is_empty() && matches!(self.phrases.last(), None | Some(Phrase::Destination(_)));
        let operation = match node.class {
            Class::Array => return self.add_item(node),
            Class::Function => node,
            _ if is_assigned && !matches!(self.phrases.last(), Some(Phrase::Operation(_))) || is_alone => {
                node
            }
            _ if self.is_replicate(&node) => as_function(node),
            _ => self.derive(node)?,
        };
        let operation = self.with_brackets(operation)?;
        self.phrases.push(Phrase::Operation(operation));
        Ok(())
    }

    fn add_item(&mut self, mut node: Node) -> Result<(), Fault> {
        let is_number = |node: &Node| matches!(node.kind, NodeKind::Number(_));
        if self.options.numbers_are_one_token
            && is_number(&node)
            && matches!(self.terms.front(), Some(Term::Brackets(_)))
            && let Some(Phrase::Items(items)) = self.phrases.last_mut()
        {
            let mut numbers =
                items.split_off(items.iter().rposition(|item| !is_number(item)).map_or(0, |at| at + 1));
            numbers.push(node);
            node = strand(numbers)?;
        }
        let item = self.with_brackets(node)?;
        match self.phrases.last_mut() {
            Some(Phrase::Items(items)) => items.push(item),
            _ => self.phrases.push(Phrase::Items(vec![item])),
        }
        Ok(())
    }

    /// A slash is a function where it has no operand, and in `X/⍨B` and `X/←B`.
    fn is_replicate(&self, node: &Node) -> bool {
        node.glyph().is_some_and(is_slash)
            && match (self.phrases.last(), self.terms.front()) {
                (Some(Phrase::Operation(_)), _) => false,
                (Some(Phrase::Items(_)), Some(Term::Node(next))) => {
                    matches!(next.glyph(), Some('⍨' | '⍤' | '⍥'))
                }
                (Some(Phrase::Items(_)), next) => matches!(next, Some(Term::Arrow(_))),
                _ => true,
            }
    }

    fn derive(&mut self, operator: Node) -> Result<Node, Fault> {
        let is_outer = operator.glyph() == Some(OUTER);
        let left = match if is_outer { None } else { self.phrases.pop() } {
            Some(Phrase::Items(items)) => Some(strand(items)?),
            Some(Phrase::Operation(function)) => Some(function),
            _ if is_outer => None,
            _ => return Err(missing_operand(&operator, "left")),
        };
        let right = match operator.class {
            Class::DyadicOperator { takes_strand } => Some(self.right_operand(&operator, takes_strand)?),
            _ if is_outer => Some(self.right_operand(&operator, false)?),
            _ => None,
        };
        let parts = || left.iter().chain([&operator]).chain(&right);
        let (height, span) =
            (height_of(parts()), parts().fold(operator.span, |span, part| span.to(part.span)));
        let (operator, left, right) = (Box::new(operator), left.map(Box::new), right.map(Box::new));
        branch(height, NodeKind::Derive { operator, left, right }, Class::Function, span)
    }

    fn right_operand(&mut self, operator: &Node, takes_strand: bool) -> Result<Node, Fault> {
        let first =
            self.next_node(|_| true)?.map(as_function).ok_or_else(|| missing_operand(operator, "right"))?;
        match first.class {
            Class::Function => self.with_brackets(first),
            Class::Array => {
                let mut items = vec![self.with_brackets(first)?];
                while let Some(item) = self.next_node(|class| takes_strand && class == Class::Array)? {
                    items.push(self.with_brackets(item)?);
                }
                strand(items)
            }
            _ if first.glyph() == Some(OUTER) && operator.glyph() != Some(OUTER) => self.derive(first),
            _ => Err(missing_operand(operator, "right")),
        }
    }

    /// An array with its indices, or a function with its axis.
    fn with_brackets(&mut self, mut node: Node) -> Result<Node, Fault> {
        while let Some(Term::Brackets(brackets)) =
            self.terms.pop_front_if(|term| matches!(term, Term::Brackets(_)))
        {
            let (class, span) = (node.class, node.span.to(brackets.span));
            let height = height_of(brackets.indices.iter().flatten().chain([&node]));
            let kind = match class {
                Class::Array => NodeKind::Index(Box::new(node), brackets),
                _ => NodeKind::Axis { function: Box::new(node), axis: Box::new(axis(brackets)?) },
            };
            node = branch(height, kind, class, span)?;
        }
        Ok(node)
    }
}

fn axis(mut brackets: Brackets) -> Result<Node, Fault> {
    match (brackets.indices.pop().flatten(), brackets.indices.is_empty()) {
        (Some(axis), true) => Ok(axis),
        _ => Err(Fault::new(ErrorKind::Axis, brackets.span, "an axis is one expression between brackets")),
    }
}

/// The function of `A∘←B`, which assigns to an outer name from inside a dfn.
pub fn jot_as_right(node: Node) -> Node {
    if node.glyph() == Some('∘') { leaf(NodeKind::Glyph('⊢'), Class::Function, node.span) } else { node }
}
