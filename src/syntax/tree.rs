//! A statement bound into a tree.

use super::{Class, Span, Symbol};
use crate::array::Value;

/// An array, a function or an operator, with the text that it covers.
#[derive(Clone, Debug)]
pub struct Node {
    pub kind: NodeKind,
    pub class: Class,
    pub span: Span,
    /// How many levels of nodes this is the top of.
    pub height: u32,
}

#[derive(Clone, Debug)]
pub enum NodeKind {
    Number(Value),
    Constant(Value),
    Name(Symbol),
    Glyph(char),
    Dfn(u32),
    Computed(u32),
    Parenthesised(Box<Node>),
    Strand(Vec<Node>),
    /// `(A;B)`: a strand in which a simple scalar becomes a vector, so that it is always nested.
    List(Vec<Node>),
    Index(Box<Node>, Brackets),
    Member(Box<Node>, Dot),
    Apply {
        function: Box<Node>,
        left: Option<Box<Node>>,
        right: Box<Node>,
    },
    /// `∘.` has only a right operand.
    Derive {
        operator: Box<Node>,
        left: Option<Box<Node>>,
        right: Option<Box<Node>>,
    },
    Axis {
        function: Box<Node>,
        axis: Box<Node>,
    },
    /// Two or three carriages.
    Train(Vec<Node>),
    Assign(Box<Assignment>),
    /// `'X IS ';X`
    MixedOutput(Vec<Node>),
}

/// `.Name`, after an array of objects.
#[derive(Clone, Copy, Debug)]
pub struct Dot {
    pub name: Symbol,
    /// What the member is taken to be, until its object is known.
    pub class: Class,
    /// Something stands on its right that could be its argument.
    pub is_followed: bool,
    /// It is written `.Name.⎕REF`.
    pub keeps_reference: bool,
    pub span: Span,
}

/// The indices between brackets, with `None` for one left out.
#[derive(Clone, Debug)]
pub struct Brackets {
    pub indices: Vec<Option<Node>>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Assignment {
    pub target: Target,
    pub target_span: Span,
    /// The function of `A+←1`.
    pub modifier: Option<Node>,
    pub arrow: Span,
    pub value: Node,
}

#[derive(Clone, Debug)]
pub enum Target {
    Names(Pattern),
    Indexed(Symbol, Brackets),
    /// The selecting expression, and the name at its right end.
    Selected(Symbol, Node),
    /// A property, with any indices or selection around it.
    Property(Node),
    /// `(A.X B C[1])`
    Several(Vec<Target>),
}

/// `A`, `(A B)` or `(A (B C))`.
#[derive(Clone, Debug)]
pub enum Pattern {
    Name(Symbol),
    List(Vec<Pattern>),
}

impl Node {
    /// The node inside any parentheses.
    pub fn bare(&self) -> &Node {
        if let NodeKind::Parenthesised(inner) = &self.kind { inner.bare() } else { self }
    }

    pub fn name(&self) -> Option<Symbol> {
        if let NodeKind::Name(name) = self.bare().kind { Some(name) } else { None }
    }

    /// What is indexed or selected from.
    pub fn source(&self) -> &Node {
        let mut source = self.bare();
        while let NodeKind::Index(inner, _) | NodeKind::Apply { right: inner, .. } = &source.kind {
            source = inner.bare();
        }
        source
    }

    pub fn glyph(&self) -> Option<char> {
        if let NodeKind::Glyph(glyph) = self.bare().kind { Some(glyph) } else { None }
    }

    /// The glyph and arguments, if this applies a primitive function with no axis. `L/R` counts as one.
    pub fn primitive_call(&self) -> Option<(char, Option<&Node>, &Node)> {
        let NodeKind::Apply { function, left, right } = &self.bare().kind else { return None };
        match (&function.bare().kind, left) {
            (NodeKind::Glyph(glyph), _) => Some((*glyph, left.as_deref(), right)),
            (NodeKind::Derive { operator, left: Some(counts), right: None }, None)
                if counts.class == Class::Array =>
            {
                let slash = operator.glyph().filter(|&glyph| is_slash(glyph))?;
                Some((slash, Some(counts), right))
            }
            _ => None,
        }
    }
}

/// The glyphs that are functions with an array on their left, and otherwise operators.
pub fn is_slash(glyph: char) -> bool {
    matches!(glyph, '/' | '⌿' | '\\' | '⍀')
}
