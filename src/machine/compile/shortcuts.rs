//! Idioms: finding the phrases that have a quicker way than their plain instructions.

use super::{Compiled, Compiler, focus_of};
use crate::machine::chain::{Chain, MAX_LINKS};
use crate::machine::code::{Leaves, Op};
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
        if let Op::Append(_, skip)
        | Op::Sort(_, _, skip)
        | Op::Chain(_, skip)
        | Op::Modify(_, _, skip)
        | Op::ModifyProperty(_, _, skip) = &mut self.code.ops[at]
        {
            *skip = count;
        }
    }

    pub(super) fn expression_shortcut(&mut self, node: &Node) -> Option<usize> {
        let op = sort(node).or_else(|| self.chain(node))?;
        self.open_shortcut(op, node.span)
    }

    /// A chain that is not part of the one being compiled.
    fn chain(&self, node: &Node) -> Option<Op> {
        let chain = Chain::of(node)?;
        let mut recent = self.code.ops.iter().zip(&self.code.sites).rev().take(MAX_LINKS);
        let is_inner = recent.any(|(op, site)| matches!(op, Op::Chain(..)) && site.span.covers(node.span));
        (!is_inner).then(|| Op::Chain(chain.into(), 0))
    }

    /// Compiles `C/L` as the expression of a branch, if that is what this is.
    pub(super) fn conditional_branch(&mut self, tree: &Node) -> Compiled<bool> {
        let (Some((glyph @ ('/' | '⍴' | '↑'), Some(condition), line)), NodeKind::Apply { function, .. }) =
            (tree.primitive_call(), &tree.kind)
        else {
            return Ok(false);
        };
        let Some(primitive) =
            Primitive::of(glyph).filter(|_| self.takes_shortcuts() && !self.code.variant.is_traced)
        else {
            return Ok(false);
        };
        self.right_to_left([condition, line])?;
        self.scratch(Op::BranchIf, tree.span);
        self.emit(Op::Primitive { primitive, is_dyadic: true }, tree.span, focus_of(function), Leaves::Array);
        Ok(true)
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
