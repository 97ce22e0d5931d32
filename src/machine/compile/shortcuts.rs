//! Idioms: finding the phrases that have a quicker way than their plain instructions.

use super::{Compiled, Compiler};
use crate::machine::code::{Leaves, Op};
use crate::machine::quick::Quick;
use crate::primitives::Primitive;
use crate::syntax::Span;
use crate::syntax::tree::{Assignment, Node, NodeKind, Pattern, Target};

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
        let op = sort(node).or_else(|| Some(Op::Quick(Box::new(Quick::of(node, false)?), 0)))?;
        self.open_shortcut(op, node.span)
    }

    /// `→L`, and `→(C)/L` with its other spellings.
    pub(super) fn branch_shortcut(&mut self, tree: &Node) {
        let parts = match tree.primitive_call() {
            Some(('/' | '⍴' | '↑', Some(condition), label)) => {
                Quick::of(condition, true).zip(Quick::of(label, false))
            }
            _ => Some(Quick::Atom(crate::machine::quick::Atom::Int(1)))
                .zip(Quick::of(tree, false).filter(Quick::is_leaf)),
        };
        if let Some((condition, label)) = parts.filter(|_| !self.code.variant.is_traced) {
            self.open_shortcut(Op::QuickBranch(Box::new([condition, label])), tree.span);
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
