//! Idioms: finding the phrases that have a quicker way than their plain instructions.

use super::{Compiled, Compiler};
use crate::machine::code::{Leaves, Op, QuickStatement};
use crate::machine::quick::{Atom, Quick, Use};
use crate::primitives::Primitive;
use crate::syntax::tree::{Assignment, Node, NodeKind, Pattern, Target};
use crate::syntax::{Action, Class, Span};

impl Compiler<'_> {
    fn takes_shortcuts(&self) -> bool {
        !self.code.variant.is_observed && self.labelled.is_none()
    }

    /// Emits a shortcut, whose plain instructions follow until [`Compiler::close_shortcut`].
    pub(super) fn open_shortcut(&mut self, op: Op, span: Span) -> Option<usize> {
        self.takes_shortcuts().then(|| {
            self.scratch(op, span);
            self.code.ops.len() - 1
        })
    }

    pub(super) fn close_shortcut(&mut self, at: usize) {
        let count = (self.code.ops.len() - at - 1) as u32;
        if let Op::Quick(_, skip) | Op::Append(_, skip) | Op::Sort(_, _, skip) | Op::Modify(_, _, skip) =
            &mut self.code.ops[at]
        {
            *skip = count;
        }
    }

    pub(super) fn expression_shortcut(&mut self, node: &Node) -> Option<usize> {
        if self.in_shortcut || !matches!(node.kind, NodeKind::Apply { .. } | NodeKind::Index(..)) {
            return None;
        }
        let op = sort(node).or_else(|| Some(Op::Quick(Box::new(self.quick(node, false)?), 0)))?;
        self.open_shortcut(op, node.span)
    }

    fn quick(&self, node: &Node, takes_singleton: bool) -> Option<Quick> {
        Quick::of(node, Use { is_in_dfn: self.context.scope.is_some(), takes_singleton })
    }

    pub(super) fn statement_shortcut(&mut self, tree: &Node, action: &Action) {
        let statement = match (action, &tree.kind) {
            _ if self.code.variant.is_traced => None,
            (Action::Branch, _) => self.quick_branch(tree),
            (&Action::Test { then, otherwise }, _) => {
                self.quick(tree, true).map(|condition| QuickStatement::Test { condition, then, otherwise })
            }
            (Action::Show, NodeKind::Assign(assignment)) => self.quick_assignment(assignment),
            _ => None,
        };
        if let Some(statement) = statement {
            self.open_shortcut(Op::QuickStatement(Box::new(statement)), tree.span);
        }
    }

    /// `→L`, and `→(C)/L` with its other spellings.
    fn quick_branch(&self, tree: &Node) -> Option<QuickStatement> {
        let (condition, line) = match tree.primitive_call() {
            Some(('/' | '⍴' | '↑', Some(condition), line)) => {
                (self.quick(condition, true)?, self.quick(line, false)?)
            }
            Some(('×', Some(line), right)) if let Some(('⍳', None, condition)) = right.primitive_call() => {
                // `⍳1` is the origin, so the product is the line only in origin 1.
                (self.quick(condition, true)?, Quick::in_origin_one(self.quick(line, false)?))
            }
            _ => (Quick::Constant(Atom::int(1)), self.quick(tree, true)?),
        };
        Some(QuickStatement::Branch { condition, line })
    }

    fn quick_assignment(&self, assignment: &Assignment) -> Option<QuickStatement> {
        let Assignment { target, target_span: span, modifier, value, .. } = assignment;
        let node = |kind: NodeKind| Box::new(Node { kind, class: Class::Array, span: *span, height: 1 });
        let new_value = |old: Box<Node>| match modifier {
            // A large expression is not worth copying to find that it is not quick.
            Some(function) if self.quick(value, false).is_some() => {
                let (function, right) = (Box::new(function.clone()), Box::new(value.clone()));
                self.quick(&node(NodeKind::Apply { function, left: Some(old), right }), false)
            }
            _ => self.quick(value, false),
        };
        match target {
            &Target::Names(Pattern::Name(name)) if name.is_ordinary() => Some(QuickStatement::Assign {
                name,
                value: new_value(node(NodeKind::Name(name)))?,
                is_outer: modifier.is_some(),
            }),
            &Target::Indexed(name, ref brackets) => {
                let (row, index) = match &brackets.indices[..] {
                    [Some(index)] => (None, self.quick(index, false)?),
                    [Some(row), Some(column)] => (Some(self.quick(row, false)?), self.quick(column, false)?),
                    _ => return None,
                };
                let value = new_value(node(NodeKind::Index(node(NodeKind::Name(name)), brackets.clone())))?;
                Some(QuickStatement::Store { name, row, index, value })
            }
            _ => None,
        }
    }

    /// Compiles the value of an assignment. For `A←A,X` it opens a shortcut that covers the assignment too.
    pub(super) fn value_with_append_shortcut(&mut self, assignment: &Assignment) -> Compiled<Option<usize>> {
        let Assignment { target, modifier, value, .. } = assignment;
        if let (Target::Names(Pattern::Name(name)), None) = (target, modifier)
            && let Some((',', Some(left), right)) = value.primitive_call()
            && left.name() == Some(*name)
            && self.takes_shortcuts()
            && let Some(primitive) = Primitive::of(',')
        {
            self.node(right)?;
            let shortcut = self.open_shortcut(Op::Append(*name, 0), value.span);
            self.node(left)?;
            let NodeKind::Apply { function, .. } = &value.bare().kind else { return Ok(shortcut) };
            self.emit(Op::Primitive { primitive, is_dyadic: true }, value.span, function.span, Leaves::Array);
            return Ok(shortcut);
        }
        self.node(value).map(|()| None)
    }
}

/// `A[⍋A]`
fn sort(node: &Node) -> Option<Op> {
    let NodeKind::Index(array, brackets) = &node.kind else { return None };
    let [Some(index)] = &brackets.indices[..] else { return None };
    let (name, (glyph @ ('⍋' | '⍒'), None, graded)) = (array.name()?, index.primitive_call()?) else {
        return None;
    };
    (graded.name() == Some(name)).then_some(Op::Sort(name, glyph == '⍒', 0))
}
