//! From a statement's tokens to its code.

mod assignment;
mod shortcuts;

use smallvec::SmallVec;

use super::code::{Code, Ending, Indices, Leaves, Op, Site, Variant};
use super::operators::{AXIS, Operator, TRAIN};
use super::{Function, Item, Role, State};
use crate::array::Value;
use crate::primitives::Primitive;
use crate::primitives::numeric::Scalar;
use crate::runtime::{Error, ErrorKind};
use crate::syntax::bind::{self, Meanings};
use crate::syntax::tree::{Brackets, Node, NodeKind, is_slash};
use crate::syntax::{Action, Class, Fault, Span, Statement, Symbol, Token, TokenKind};

/// Where a statement stands.
pub struct Context<'a> {
    pub state: &'a State,
    pub scope: Option<u32>,
    pub is_in_dfn: bool,
    pub role: &'a Role,
    pub variant: Variant,
}

/// Answers binding's questions, and remembers the answers.
struct Witness<'a> {
    context: &'a Context<'a>,
    guards: &'a mut Vec<(Symbol, Class)>,
}

impl Meanings for Witness<'_> {
    fn class_of_name(&mut self, name: Symbol) -> Class {
        // A routine is compiled outside its frame, where `∇` has yet to mean anything.
        let is_self = name == Symbol::SELF && self.context.is_in_dfn;
        let class = if is_self {
            Class::Function
        } else {
            self.context.state.lookup(self.context.scope, name).class()
        };
        self.guards.push((name, class));
        class
    }

    fn class_of_member(&self, name: Symbol) -> Class {
        self.context.state.likely_class_of_member(name)
    }

    fn class_of_glyph(&self, glyph: char) -> Option<Class> {
        Function::of_glyph(glyph).map(|function| function.class())
    }

    fn has_value(&self, name: Symbol) -> bool {
        self.context.state.lookup(self.context.scope, name).is_defined()
    }
}

/// The tree of some tokens, if there are any. Adds the classes that it depends on to `guards`.
pub fn bind(
    context: &Context<'_>,
    tokens: &[Token],
    guards: &mut Vec<(Symbol, Class)>,
) -> Compiled<Option<Node>> {
    let variant = context.variant;
    let options = bind::Options {
        strands_are_targets: context.is_in_dfn || variant.strands_are_targets,
        numbers_are_one_token: variant.numbers_are_one_token,
        closes_open_quote: variant.dialect.language.closes_open_quote
            && matches!(context.role, Role::Typed | Role::Answer),
    };
    (!tokens.is_empty()).then(|| bind::bind(tokens, &mut Witness { context, guards }, options)).transpose()
}

/// Compiles a statement, some parts of which may have their values already. One that cannot be
/// bound compiles to its error.
pub fn compile(context: &Context<'_>, statement: &Statement, computed: Vec<(Span, Item)>) -> Code {
    let variant = context.variant;
    let members = statement.tokens.windows(2).filter(|pair| matches!(pair[0].kind, TokenKind::Glyph('.')));
    let members = members.filter_map(|pair| pair[1].name());
    let member_guards = members.map(|name| (name, context.state.likely_class_of_member(name))).collect();
    let code =
        Code { ops: Vec::new(), sites: Vec::new(), guards: Vec::new(), member_guards, variant, computed };
    let mut compiler = Compiler { context, code, is_scratch: false, labelled: None };
    let (tokens, mut guards) = (with_computed(&statement.tokens, &compiler.code.computed), Vec::new());
    let tree = bind(context, &tokens, &mut guards);
    let ending = tree.and_then(|tree| {
        tree.map_or(Ok(Ending::Nothing), |tree| compiler.statement(&tree, &statement.action))
    });
    match ending {
        Ok(ending) => {
            if variant.is_traced {
                compiler.scratch(Op::Trace(ending), statement.span);
            }
            compiler.scratch(Op::End(ending), statement.span);
        }
        Err(Fault { error, span }) => {
            (compiler.code.ops, compiler.code.sites) = (Vec::new(), Vec::new());
            compiler.scratch(Op::Fail(error), span);
        }
    }
    guards.sort_unstable_by_key(|(name, _)| name.index());
    guards.dedup();
    Code { guards, ..compiler.code }
}

/// The tokens, with one standing for each part that has its value.
fn with_computed<'a>(tokens: &'a [Token], computed: &[(Span, Item)]) -> std::borrow::Cow<'a, [Token]> {
    if computed.is_empty() {
        return tokens.into();
    }
    let mut order: Vec<usize> = (0..computed.len()).collect();
    order.sort_by_key(|&number| computed[number].0.start);
    let replace = |token: &Token| {
        let before = order.partition_point(|&number| computed[number].0.start <= token.span.start);
        match before.checked_sub(1).map(|at| (order[at], &computed[order[at]])) {
            Some((number, (span, item))) if span.covers(token.span) => (span.start == token.span.start)
                .then(|| Token { kind: TokenKind::Computed(number as u32, item.class()), span: *span }),
            _ => Some(token.clone()),
        }
    };
    tokens.iter().filter_map(replace).collect()
}

struct Compiler<'a> {
    context: &'a Context<'a>,
    code: Code,
    /// What is being compiled is evaluated again if the statement is bound again.
    is_scratch: bool,
    /// In a selection: the span of the name that stands for the labels, and how deep they lie.
    labelled: Option<(Span, u32)>,
}

type Compiled<T = ()> = Result<T, Fault>;

impl Compiler<'_> {
    fn emit(&mut self, op: Op, span: Span, focus: Span, leaves: Leaves) {
        self.code.ops.push(op);
        self.code.sites.push(Site {
            span,
            focus,
            leaves: if self.is_scratch { Leaves::Scratch } else { leaves },
        });
    }

    fn scratch(&mut self, op: Op, span: Span) {
        self.emit(op, span, span, Leaves::Scratch);
    }

    fn statement(&mut self, tree: &Node, action: &Action) -> Compiled<Ending> {
        if !(matches!(action, Action::Branch) && self.conditional_branch(tree)?) {
            self.node(tree)?;
        }
        Ok(match &tree.kind {
            NodeKind::Assign(_) if tree.class == Class::Array => Ending::Assigned,
            NodeKind::Assign(_) => Ending::NamedFunction,
            NodeKind::MixedOutput(_) => Ending::Nothing,
            NodeKind::Name(_) | NodeKind::Member(..) | NodeKind::Computed(_) => Ending::Called,
            NodeKind::Apply { .. } if tree.primitive_call().is_none() => Ending::Called,
            _ => Ending::Value,
        })
    }

    fn node(&mut self, node: &Node) -> Compiled {
        let (span, is_array) = (node.span, node.class == Class::Array);
        if let Some(known) = constant(node) {
            self.known(known, span);
            return Ok(());
        }
        let shortcut = self.expression_shortcut(node);
        let left_behind = if is_array { Leaves::Array } else { Leaves::Function };
        match &node.kind {
            NodeKind::Name(name) => match self.labelled {
                Some((labels, depth)) if labels == span => self.scratch(Op::Copy(depth), span),
                _ if is_array => {
                    let is_call = self.context.state.lookup(self.context.scope, *name).function().is_some();
                    self.emit(
                        Op::Load(*name),
                        span,
                        span,
                        if is_call { Leaves::Array } else { Leaves::Fetched },
                    );
                }
                _ => self.emit(Op::LoadFunction(*name, node.class), span, span, Leaves::KnownFunction),
            },
            NodeKind::Member(objects, dot) => match self.labelled {
                Some((labels, depth)) if labels == span => self.scratch(Op::Copy(depth), span),
                _ => {
                    self.node(objects)?;
                    self.emit(
                        Op::Dot(*dot),
                        span,
                        Span { start: dot.span.start + 1, ..dot.span },
                        left_behind,
                    );
                }
            },
            NodeKind::Dfn(block) => self.emit(Op::Dfn(*block), span, span, Leaves::KnownFunction),
            NodeKind::Computed(number) => match self.code.computed[*number as usize].1.clone() {
                Item::Array(array) => self.emit(Op::Constant(array), span, span, left_behind),
                Item::Function(function) => self.emit(Op::Function(function), span, span, left_behind),
            },
            NodeKind::Parenthesised(inner) => self.node(inner)?,
            NodeKind::Strand(items) => {
                self.right_to_left(items)?;
                self.emit(Op::Strand(items.len() as u32), span, span, Leaves::Array);
            }
            NodeKind::List(items) => {
                self.right_to_left(items)?;
                self.emit(Op::List(items.len() as u32), span, span, Leaves::Array);
            }
            NodeKind::MixedOutput(items) => {
                self.right_to_left(items)?;
                self.scratch(Op::MixedOutput(items.len() as u32), span);
            }
            NodeKind::Index(array, brackets) => self.index(array, brackets, span)?,
            NodeKind::Apply { function, left, right } => {
                self.apply(node, function, left.as_deref(), right)?
            }
            NodeKind::Derive { operator, left, right } => {
                let operands: Vec<&Node> = left.iter().chain(right).map(|operand| &**operand).collect();
                self.right_to_left(left.iter().chain([operator]).chain(right).map(|part| &**part))?;
                let classes = operands.iter().map(|operand| operand.class).collect();
                self.emit(Op::Derive(None, classes), span, operator.span, Leaves::Function);
            }
            NodeKind::Axis { function, axis } => self.built_in(AXIS, [&**function, &**axis], span)?,
            NodeKind::Train(carriages) => self.built_in(TRAIN, carriages, span)?,
            NodeKind::Assign(assignment) => self.assignment(assignment, span)?,
            NodeKind::Number(_) | NodeKind::Constant(_) | NodeKind::Glyph(_) => {
                return Err(Fault::syntax(span, "this cannot stand here"));
            }
        }
        shortcut.into_iter().for_each(|at| self.close_shortcut(at));
        Ok(())
    }

    fn known(&mut self, item: Item, span: Span) {
        match item {
            Item::Array(array) => self.emit(Op::Constant(array), span, span, Leaves::KnownArray),
            Item::Function(function) => self.emit(Op::Function(function), span, span, Leaves::KnownFunction),
        }
    }

    fn right_to_left<'a>(
        &mut self,
        nodes: impl IntoIterator<Item = &'a Node, IntoIter: DoubleEndedIterator>,
    ) -> Compiled {
        nodes.into_iter().rev().try_for_each(|node| self.node(node))
    }

    /// A train or an axis, which are operators with no glyph of their own.
    fn built_in<'a>(
        &mut self,
        glyph: char,
        parts: impl IntoIterator<Item = &'a Node>,
        span: Span,
    ) -> Compiled {
        let parts: Vec<&Node> = parts.into_iter().collect();
        self.right_to_left(parts.iter().copied())?;
        let classes = parts.iter().map(|part| part.class).collect();
        self.emit(
            Op::Derive(Operator::hidden(glyph).map(Function::Operator), classes),
            span,
            span,
            Leaves::Function,
        );
        Ok(())
    }

    fn indices(&mut self, brackets: &Brackets) -> Compiled<Indices> {
        let count = brackets.indices.len();
        if count > u64::BITS as usize {
            return Err(Fault::new(ErrorKind::Rank, brackets.span, format!("no array has {count} axes")));
        }
        self.right_to_left(brackets.indices.iter().flatten())?;
        let given =
            brackets.indices.iter().rev().fold(0, |bits, index| bits << 1 | u64::from(index.is_some()));
        Ok(Indices { count: count as u8, given })
    }

    fn index(&mut self, array: &Node, brackets: &Brackets, span: Span) -> Compiled {
        let indices = self.indices(brackets)?;
        if let Some((labels, depth)) = &mut self.labelled
            && array.span.covers(*labels)
        {
            *depth += indices.given.count_ones();
        }
        self.node(array)?;
        let bracket = Span { end: brackets.span.start + 1, ..brackets.span };
        self.application(Op::Index(indices), Some("Indexing"), indices.given != 0, span, bracket);
        Ok(())
    }

    fn apply(&mut self, node: &Node, function: &Node, left: Option<&Node>, right: &Node) -> Compiled {
        self.node(right)?;
        let primitive =
            node.primitive_call().and_then(|(glyph, left, _)| Some((Primitive::of(glyph)?, left)));
        let Some((primitive, left)) = primitive else {
            self.node(function)?;
            self.right_to_left(left)?;
            let is_dyadic = left.is_some();
            self.application(Op::Call { is_dyadic }, None, is_dyadic, node.span, focus_of(function));
            return Ok(());
        };
        self.right_to_left(left)?;
        let is_dyadic = left.is_some();
        let op = match Scalar::of(primitive.glyph).filter(|_| is_dyadic) {
            Some(scalar) => Op::Scalar(scalar, primitive),
            None => Op::Primitive { primitive, is_dyadic },
        };
        let title = primitive.form(is_dyadic).map_or("", |form| form.name);
        self.application(op, Some(title), is_dyadic, node.span, focus_of(function));
        Ok(())
    }

    /// An instruction that applies a function, with a pause on each side of it if it is observed.
    fn application(&mut self, op: Op, title: Option<&'static str>, is_dyadic: bool, span: Span, focus: Span) {
        let is_observed = self.code.variant.is_observed && !self.is_scratch;
        if is_observed {
            self.emit(Op::Applying { is_dyadic, title }, span, focus, Leaves::Scratch);
        }
        self.emit(op, span, focus, Leaves::Array);
        if is_observed {
            self.emit(Op::Applied, span, focus, Leaves::Scratch);
        }
    }
}

/// The part of a function to point at. For `B/X` that is the slash.
fn focus_of(function: &Node) -> Span {
    match &function.kind {
        NodeKind::Derive { operator, left: Some(operand), .. } if operand.class == Class::Array => {
            operator.span
        }
        _ => function.span,
    }
}

/// The value of a node that has only constants and primitives in it, if it is small enough to look into.
fn constant(node: &Node) -> Option<Item> {
    const MAX_HEIGHT: u32 = 8;
    if node.height > MAX_HEIGHT {
        return None;
    }
    let derive = |operator: Function, operands: &mut dyn Iterator<Item = &Node>| {
        let operands: SmallVec<_> = operands.map(constant).collect::<Option<_>>()?;
        Function::derive(operator, operands).ok().map(Item::Function)
    };
    match &node.kind {
        NodeKind::Number(value) | NodeKind::Constant(value) => Some(Item::Array(value.clone())),
        NodeKind::Glyph(glyph) if node.class == Class::Function && is_slash(*glyph) => {
            Primitive::of(*glyph).map(|primitive| Item::Function(Function::Primitive(primitive)))
        }
        NodeKind::Glyph(glyph) => Function::of_glyph(*glyph).map(Item::Function),
        NodeKind::Parenthesised(inner) => constant(inner),
        NodeKind::Strand(items) => {
            let items: Vec<Value> =
                items.iter().map(|item| constant(item)?.array().cloned()).collect::<Option<_>>()?;
            Value::vector(items).ok().map(Item::Array)
        }
        NodeKind::Derive { operator, left, right } => derive(
            constant(operator)?.function()?.clone(),
            &mut left.iter().chain(right).map(|operand| &**operand),
        ),
        NodeKind::Axis { function, axis } => {
            derive(Function::Operator(Operator::hidden(AXIS)?), &mut [&**function, &**axis].into_iter())
        }
        NodeKind::Train(carriages) => {
            derive(Function::Operator(Operator::hidden(TRAIN)?), &mut carriages.iter())
        }
        _ => None,
    }
}

/// The code of a statement that has nothing left to do but end.
pub fn finished(variant: Variant, span: Span) -> Code {
    let site = Site { span, focus: span, leaves: Leaves::Scratch };
    Code {
        ops: vec![Op::End(Ending::Called)],
        sites: vec![site],
        guards: Vec::new(),
        member_guards: Vec::new(),
        variant,
        computed: Vec::new(),
    }
}

/// The code of a statement that is refused before it is bound.
pub fn refused(variant: Variant, span: Span, error: Error) -> Code {
    Code { ops: vec![Op::Fail(error)], ..finished(variant, span) }
}
