//! Compiling the forms of assignment. Each leaves the value that was on its right.

use super::{Compiled, Compiler};
use crate::machine::code::{Leaves, Op, Portion, Selects};
use crate::syntax::tree::{Assignment, Node, NodeKind, Pattern, Target};
use crate::syntax::{Class, Fault, Span, Symbol};

impl Compiler<'_> {
    pub(super) fn assignment(&mut self, assignment: &Assignment, span: Span) -> Compiled {
        let Assignment { target, modifier, arrow, value, .. } = assignment;
        let shortcut = self.value_with_append_shortcut(assignment)?;
        let was_scratch = self.is_scratch;
        let op = match (target, modifier) {
            (_, Some(modifier)) => {
                self.is_scratch = true;
                self.modification(assignment, modifier)?
            }
            (Target::Names(Pattern::Name(name)), _) if value.class != Class::Array => {
                Op::AssignFunction(*name)
            }
            _ => self.store(target, span)?,
        };
        self.is_scratch = was_scratch;
        self.emit(
            op,
            span,
            *arrow,
            if value.class == Class::Array { Leaves::Array } else { Leaves::Function },
        );
        shortcut.into_iter().for_each(|at| self.close_shortcut(at));
        Ok(())
    }

    /// Leaves what locates a target, and gives the instruction that assigns to it.
    fn store(&mut self, target: &Target, span: Span) -> Compiled<Op> {
        Ok(match target {
            Target::Names(pattern) => to_names(pattern, false),
            Target::Indexed(name, brackets) => Op::AssignIndexed(*name, self.indices(brackets)?),
            Target::Selected(name, selection) => {
                self.is_scratch = true;
                match selection.primitive_call() {
                    Some(('⊃', Some(path), array)) if array.name().is_some() => {
                        self.node(path)?;
                        Op::AssignPicked(*name)
                    }
                    _ => self.selection(*name, selection)?,
                }
            }
            Target::Property(property) => {
                let (name, portion) = self.property(property)?;
                Op::SetProperty(name, portion)
            }
            Target::Several(targets) => {
                self.is_scratch = true;
                for (at, target) in (0..).zip(targets) {
                    self.scratch(Op::Share(at, targets.len() as u32), span);
                    let store = self.store(target, span)?;
                    self.scratch(store, span);
                    self.scratch(Op::Drop(1), span);
                }
                Op::Drop(0)
            }
        })
    }

    /// Leaves the objects, and what locates the portion of their property.
    fn property(&mut self, target: &Node) -> Compiled<(Symbol, Portion)> {
        let source = target.source();
        let NodeKind::Member(objects, dot) = &source.kind else {
            return Err(Fault::syntax(source.span, "this is not a property"));
        };
        self.node(objects)?;
        let portion = match &target.bare().kind {
            NodeKind::Member(..) => Portion::Whole,
            NodeKind::Index(array, brackets) if std::ptr::eq(array.bare(), source) => {
                Portion::Items(self.indices(brackets)?)
            }
            _ => {
                self.is_scratch = true;
                for op in [Op::Copy(0), Op::Property(dot.name, Portion::Whole), Op::Label] {
                    self.scratch(op, source.span);
                }
                Portion::Selected(self.select(target)?)
            }
        };
        Ok((dot.name, portion))
    }

    /// Leaves the labels and what is selected from them, and gives the instruction that takes both.
    fn selection(&mut self, name: Symbol, selection: &Node) -> Compiled<Op> {
        self.scratch(Op::Labels(name), selection.source().span);
        Ok(Op::AssignSelected(name, self.select(selection)?))
    }

    /// Selects from the labels that are on top.
    fn select(&mut self, selection: &Node) -> Compiled<Selects> {
        let outer = self.labelled.replace((selection.source().span, 0));
        self.node(selection)?;
        self.labelled = outer;
        Ok(match selection.primitive_call() {
            Some(('⊃', Some(_), _)) => Selects::Whole,
            Some((glyph @ ('↑' | '⊃'), None, _)) => Selects::WholeIfDyalog(glyph == '⊃'),
            _ => Selects::Items,
        })
    }

    /// All of `A f←X` but its last instruction. What locates the target is evaluated once, and copied.
    fn modification(&mut self, assignment: &Assignment, modifier: &Node) -> Compiled<Op> {
        let span = assignment.target_span;
        self.node(modifier)?;
        let copy = |compiler: &mut Self, count: u32| {
            (0..count).for_each(|_| compiler.scratch(Op::Copy(count), span))
        };
        let (locators, store, shortcut) = match &assignment.target {
            Target::Names(pattern) => {
                let shortcut = match pattern {
                    Pattern::Name(name) => self.open_shortcut(Op::Modify(*name, None, 0), span),
                    Pattern::List(_) => None,
                };
                self.scratch(Op::Copy(0), span);
                self.load_names(pattern, span);
                (0, to_names(pattern, true), shortcut)
            }
            Target::Indexed(name, brackets) => {
                let indices = self.indices(brackets)?;
                let count = indices.given.count_ones();
                // Not optional: it alone applies the function once for each repeat of an index.
                self.scratch(Op::Modify(*name, Some(indices), 0), span);
                let shortcut = self.code.ops.len() - 1;
                self.scratch(Op::Copy(count), span);
                copy(self, count);
                self.scratch(Op::Load(*name), span);
                self.scratch(Op::Index(indices), span);
                (count, Op::AssignIndexed(*name, indices), Some(shortcut))
            }
            Target::Selected(name, selection) => {
                let store = self.selection(*name, selection)?;
                self.scratch(Op::Copy(2), span);
                self.scratch(Op::Labelled(*name, 1), span);
                (2, store, None)
            }
            Target::Property(property) => {
                let (name, portion) = self.property(property)?;
                let count = portion.locators() + 1;
                let shortcut = (!matches!(portion, Portion::Selected(_))).then(|| {
                    self.scratch(Op::ModifyProperty(name, portion, 0), span);
                    self.code.ops.len() - 1
                });
                self.scratch(Op::Copy(count), span);
                copy(self, count);
                self.scratch(Op::Property(name, portion), span);
                (count, Op::SetProperty(name, portion), shortcut)
            }
            Target::Several(_) => {
                return Err(Fault::syntax(span, "a function modifies one property at a time"));
            }
        };
        self.emit(Op::Call { is_dyadic: true }, span, modifier.span, Leaves::Scratch);
        copy(self, locators);
        self.emit(store, span, assignment.arrow, Leaves::Scratch);
        self.scratch(Op::Drop(locators + 1), span);
        shortcut.into_iter().for_each(|at| self.close_shortcut(at));
        Ok(Op::Drop(0))
    }

    fn load_names(&mut self, pattern: &Pattern, span: Span) {
        match pattern {
            Pattern::Name(name) => self.scratch(Op::Load(*name), span),
            Pattern::List(parts) => {
                parts.iter().rev().for_each(|part| self.load_names(part, span));
                self.scratch(Op::Strand(parts.len() as u32), span);
            }
        }
    }
}

fn to_names(pattern: &Pattern, is_outer: bool) -> Op {
    match pattern {
        Pattern::Name(name) => Op::Assign { name: *name, is_outer },
        Pattern::List(_) => Op::AssignList { pattern: Box::new(pattern.clone()), is_outer },
    }
}
