//! From a block's statements to a routine.

use std::rc::Rc;

use super::{Atom, Indexed, Indices, Instruction, Place, Register, Routine, SHORT_TEMPLATE};
use crate::machine::Program;
use crate::machine::compile::{Context, bind};
use crate::primitives::Primitive;
use crate::primitives::numeric::Scalar;
use crate::syntax::tree::{Assignment, Brackets, Node, NodeKind, Pattern, Target};
use crate::syntax::usage::{Role, mentions};
use crate::syntax::{Action, Class, Span, Statement, Symbol, TokenKind};

/// The monadic functions that give a simple scalar for one, and have no effects.
const MONADIC: &str = "+-×÷|⌊⌈*⍟○!~";

/// Longer blocks are mostly not scalar code.
const MAX_STATEMENTS: usize = 1000;

struct Compiler<'a> {
    program: &'a Program,
    is_dfn: bool,
    routine: Routine,
    /// The next register that this statement has not used.
    next: usize,
    /// The parts of the statement whose values are waiting to be used.
    waiting: Vec<(Span, Register)>,
    /// Those that were waiting after its latest effect.
    place: Place,
    /// The statement assigns before its end, so a local that it has read may change.
    assigns_within: bool,
}

pub(super) fn compile(context: &Context<'_>, program: &Program, block: usize) -> Option<Routine> {
    let range = Some(program.script.blocks[block].statements.clone())
        .filter(|range| range.len() <= MAX_STATEMENTS)?;
    let (statements, mut guards) = (&program.script.statements[range.clone()], Vec::new());
    let trees: Vec<Option<Node>> =
        statements.iter().map(|it| bind(context, &it.tokens, &mut guards).ok().flatten()).collect();
    let header = program.header.as_ref().filter(|_| block == 0);
    let own = match header {
        Some(header) => {
            [header.right, header.left].into_iter().chain(program.locals.iter().copied().map(Some)).collect()
        }
        None => dfn_locals(statements),
    };
    let (locals, are_all_scalar) = scalar_locals(own, statements);
    let template = locals.iter().map(|_| Atom::NONE).chain(constants(program, statements)).collect();
    let is_plain = header.map_or(program.script.blocks[block].class == Class::Function, |header| {
        program.plain_call.is_some() && header.result.is_some() && !header.is_shy
    });
    let routine = Routine {
        instructions: Vec::new(),
        places: Vec::new(),
        starts: Vec::new(),
        loops: vec![false; statements.len()],
        template,
        locals,
        size: 0,
        free: Vec::new(),
        callees: Vec::new(),
        guards,
        is_callable: is_plain && are_all_scalar,
        takes_left: header.is_none_or(|header| header.left.is_some()),
    };
    let mut compiler = Compiler {
        program,
        is_dfn: header.is_none(),
        routine,
        next: 0,
        waiting: vec![],
        place: Place::default(),
        assigns_within: false,
    };
    for (at, (statement, tree)) in range.clone().zip(statements.iter().zip(&trees)) {
        compiler.add(at, |compiler| compiler.statement(statement, tree.as_ref(), at + 1 == range.end));
    }
    let is_callable = compiler.routine.is_callable;
    compiler.add(range.end, |compiler| compiler.emit(Instruction::Return(compiler.local(header?.result?)?)));
    compiler.routine.is_callable = is_callable;
    Some(compiler.finish(range.start)).filter(|routine| Register::try_from(routine.size).is_ok())
}

fn dfn_locals(statements: &[Statement]) -> Vec<Option<Symbol>> {
    let assigned = statements
        .iter()
        .flat_map(|statement| mentions(&statement.tokens))
        .filter(|mention| mention.role == Role::Assigned);
    [Symbol::RIGHT, Symbol::LEFT].into_iter().chain(assigned.map(|mention| mention.name)).map(Some).collect()
}

/// The locals that get registers, with the arguments kept in their places, and whether that is all of them.
fn scalar_locals(own: Vec<Option<Symbol>>, statements: &[Statement]) -> (Vec<Option<Symbol>>, bool) {
    let pairs = || statements.iter().flat_map(|statement| statement.tokens.windows(2));
    let indexed = pairs().filter(|pair| pair[1].is_mark('[')).filter_map(|pair| pair[0].name());
    let measured = pairs()
        .filter(|pair| matches!(pair[0].kind, TokenKind::Glyph('⍴' | '≢' | '⊃')))
        .filter_map(|pair| pair[1].name());
    let arrays: Vec<Symbol> = indexed.chain(measured).collect();
    let (mut locals, mut are_all_scalar) = (Vec::new(), true);
    for (at, name) in own.into_iter().enumerate() {
        let scalar = name.filter(|name| !arrays.contains(name) && !name.is_system());
        are_all_scalar &= scalar == name;
        if at < 2 || scalar.is_some() && !locals.contains(&scalar) {
            locals.push(scalar);
        }
    }
    (locals, are_all_scalar)
}

fn constants(program: &Program, statements: &[Statement]) -> Vec<Atom> {
    let mut constants = Vec::new();
    for token in statements.iter().flat_map(|statement| &statement.tokens).take(4 * MAX_STATEMENTS) {
        let atom = match &token.kind {
            TokenKind::Number(value) | TokenKind::Constant(value) => Atom::of(value),
            TokenKind::Name(name) => label(program, *name).map_or(Atom::NONE, Atom::int),
            _ => Atom::NONE,
        };
        if atom.is_some() && !constants.contains(&atom) {
            constants.push(atom);
        }
    }
    constants
}

fn label(program: &Program, name: Symbol) -> Option<i64> {
    program.script.labels.iter().find(|(label, _)| *label == name).map(|&(_, line)| line as i64)
}

impl Compiler<'_> {
    /// Compiles one statement, or leaves the routine at it if it cannot be.
    fn add(&mut self, at: usize, compile: impl FnOnce(&mut Self) -> Option<()>) {
        let (start, callees) = (self.routine.instructions.len(), self.routine.callees.len());
        self.routine.starts.push(start as u32);
        (self.next, self.waiting, self.place) =
            (self.routine.template.len(), Vec::new(), Place { statement: at, ..Place::default() });
        if compile(self).is_none() {
            self.routine.instructions.truncate(start);
            self.routine.places.truncate(start);
            self.routine.callees.truncate(callees);
            (self.next, self.place.computed, self.routine.is_callable) =
                (self.routine.template.len(), Rc::default(), false);
            self.emit(Instruction::Leave);
        }
        self.routine.size = self.routine.size.max(self.next);
    }

    /// Turns the statements that jumps go to into instructions, and finds the loops.
    fn finish(self, first: usize) -> Routine {
        let mut routine = self.routine;
        routine.template.resize(routine.template.len().max(SHORT_TEMPLATE), Atom::NONE);
        for pc in 0..routine.instructions.len() {
            let from = routine.places[pc].statement - first;
            let targets = match &mut routine.instructions[pc] {
                Instruction::Jump(target) => vec![target],
                Instruction::Test(_, then, otherwise) | Instruction::CompareAndTest(.., then, otherwise) => {
                    vec![then, otherwise]
                }
                _ => vec![],
            };
            let statements: Vec<usize> = targets.iter().map(|target| **target as usize - first).collect();
            targets
                .into_iter()
                .zip(&statements)
                .for_each(|(target, &statement)| *target = routine.starts[statement]);
            for to in statements.into_iter().filter(|&to| to <= from) {
                let body = &routine.instructions[routine.starts[to] as usize..pc];
                routine.loops[to] |=
                    !body.iter().any(|instruction| matches!(instruction, Instruction::Leave));
            }
        }
        routine
    }

    fn emit(&mut self, instruction: Instruction) -> Option<()> {
        self.routine.instructions.push(instruction);
        self.routine.places.push(self.place.clone());
        Some(())
    }

    /// Notes that what has been evaluated so far must not be evaluated again.
    fn commit(&mut self, span: Span, register: Register) {
        let earlier = self.waiting.iter().filter(|(earlier, _)| !span.covers(*earlier));
        self.place.computed = earlier.copied().chain([(span, register)]).collect();
    }

    fn fresh(&mut self) -> Option<Register> {
        self.next += 1;
        Register::try_from(self.next - 1).ok()
    }

    fn local(&self, name: Symbol) -> Option<Register> {
        self.routine.locals.iter().position(|&local| local == Some(name))?.try_into().ok()
    }

    fn constant(&self, atom: Atom) -> Option<Register> {
        self.routine.template.iter().position(|&constant| constant == atom && atom.is_some())?.try_into().ok()
    }

    /// A name that is used where it stands.
    fn free(&mut self, name: Symbol) -> Option<Symbol> {
        self.routine.free.push(name);
        Some(name).filter(|&name| name.is_ordinary() && self.local(name).is_none())
    }

    fn indexed(&mut self, name: Symbol) -> Option<Indexed> {
        Some(Indexed { name: self.free(name)?, pin: 0 })
    }

    fn statement(&mut self, statement: &Statement, tree: Option<&Node>, is_last: bool) -> Option<()> {
        let arrows = statement.tokens.iter().filter(|token| token.is_mark('←')).count();
        self.assigns_within =
            arrows > usize::from(tree.is_some_and(|tree| matches!(tree.kind, NodeKind::Assign(_))));
        match (&statement.action, tree.map(|tree| (tree, &tree.kind))) {
            (Action::Jump(target), _) => self.emit(Instruction::Jump(*target as u32)),
            (Action::Show, Some((_, NodeKind::Assign(assignment)))) if !(self.is_dfn && is_last) => {
                self.assign(assignment).map(drop)
            }
            (Action::Show | Action::Give, Some((_, NodeKind::Assign(_)))) => None,
            (Action::Show | Action::Give, Some((tree, _))) if self.is_dfn => {
                let result = self.value(tree, false)?;
                if let Some(Instruction::Call { is_tail, span, .. }) = self.routine.instructions.last_mut() {
                    *is_tail |= *span == tree.span;
                }
                self.emit(Instruction::Return(result))
            }
            (Action::Test { then, otherwise }, Some((tree, _))) => {
                self.test(tree, *then as u32, *otherwise as u32)
            }
            (Action::Branch, Some((tree, _))) => self.branch(tree),
            (Action::Next { opener, names, .. }, _) => {
                self.routine.is_callable = false;
                let variable = match names[..] {
                    [] => self.fresh()?,
                    [name] => self.local(name)?,
                    _ => return None,
                };
                self.emit(Instruction::Next(variable, *opener as u32))
            }
            _ => None,
        }
    }

    /// `→L`, and `→(C)/L` with its other spellings.
    fn branch(&mut self, tree: &Node) -> Option<()> {
        let (at, program) = (self.place.statement, self.program);
        let destination = |line: &Node| {
            let line = match &line.bare().kind {
                NodeKind::Number(number) => number.as_integer(),
                _ => label(program, line.name()?),
            };
            Some(program.destination(line?))
                .filter(|&to| !program.script.enters_structure(at, to))
                .map(|to| to as u32)
        };
        let (condition, then, otherwise) = match tree.primitive_call() {
            Some(('/' | '⍴' | '↑', Some(condition), line)) => {
                (condition, destination(line)?, at as u32 + 1)
            }
            Some(('×', Some(line), right)) if let Some(('⍳', None, condition)) = right.primitive_call() => {
                self.emit(Instruction::RequireOriginOne);
                (condition, destination(line)?, at as u32 + 1)
            }
            Some(('×', Some(line), condition)) if let Some(then) = destination(line) => {
                (condition, then, program.destination(0) as u32)
            }
            _ if let Some(to) = destination(tree) => return self.emit(Instruction::Jump(to)),
            _ => return self.value(tree, true).and_then(|line| self.emit(Instruction::Branch(line))),
        };
        self.test(condition, then, otherwise)
    }

    fn test(&mut self, condition: &Node, then: u32, otherwise: u32) -> Option<()> {
        let is_comparison = condition.primitive_call().is_some();
        let condition = self.value(condition, true)?;
        if is_comparison
            && let Some(last @ &mut Instruction::Compare(_, left, right, _, orderings)) =
                self.routine.instructions.last_mut()
        {
            let compare =
                std::mem::replace(last, Instruction::CompareAndTest(left, right, orderings, then, otherwise));
            self.emit(compare);
        }
        self.emit(Instruction::Test(condition, then, otherwise))
    }

    /// The register of a node's value. With `takes_singleton` it may be a scalar for a one-item vector,
    /// since only scalar functions and then a test or branch will see it.
    fn value(&mut self, node: &Node, takes_singleton: bool) -> Option<Register> {
        let (node, depth) = (node.bare(), self.waiting.len());
        let register = match &node.kind {
            _ if node.class != Class::Array => return None,
            NodeKind::Number(value) | NodeKind::Constant(value) => return self.constant(Atom::of(value)),
            &NodeKind::Name(name) => {
                match (self.local(name), label(self.program, name).filter(|_| !self.is_dfn)) {
                    (Some(local), _) if self.assigns_within => {
                        self.result(|result| Instruction::Move(result, local))?
                    }
                    (Some(local), _) => local,
                    (None, Some(line)) => return self.constant(Atom::int(line)),
                    (None, None) => self
                        .free(name)
                        .and_then(|name| self.result(|result| Instruction::Load(result, name)))?,
                }
            }
            NodeKind::Index(array, brackets) => self.item(array.name()?, brackets)?,
            NodeKind::Assign(assignment) => {
                let register = self.assign(assignment)?;
                self.commit(node.span, register);
                register
            }
            NodeKind::Apply { function, left, right } => match node.primitive_call() {
                Some((glyph, left, right)) => self.primitive(glyph, left, right, takes_singleton)?,
                None => self.call(node.span, function.name()?, left.as_deref(), right)?,
            },
            _ => return None,
        };
        self.waiting.truncate(depth);
        self.waiting.push((node.span, register));
        Some(register)
    }

    fn result(&mut self, instruction: impl FnOnce(Register) -> Instruction) -> Option<Register> {
        let result = self.fresh()?;
        self.emit(instruction(result)).map(|()| result)
    }

    fn indices(&mut self, brackets: &Brackets) -> Option<Indices> {
        match &brackets.indices[..] {
            [Some(index)] => Some(Indices { row: None, last: self.value(index, false)? }),
            [Some(row), Some(column)] => {
                let last = self.value(column, false)?;
                Some(Indices { row: Some(self.value(row, false)?), last })
            }
            _ => None,
        }
    }

    fn item(&mut self, name: Symbol, brackets: &Brackets) -> Option<Register> {
        let (indices, array) = (self.indices(brackets)?, self.indexed(name)?);
        self.earlier_item(name, indices)
            .or_else(|| self.result(|result| Instruction::Item(result, array, indices)))
    }

    /// The register of the same item, if this statement has read it and nothing can have changed it.
    fn earlier_item(&self, name: Symbol, indices: Indices) -> Option<Register> {
        let start = *self.routine.starts.last().filter(|_| !self.assigns_within)? as usize;
        let own = self.routine.instructions[start..].iter().rev();
        own.take_while(|instruction| !matches!(instruction, Instruction::Call { .. })).find_map(
            |it| match *it {
                Instruction::Item(result, array, own) if array.name == name && own == indices => Some(result),
                _ => None,
            },
        )
    }

    fn primitive(
        &mut self,
        glyph: char,
        left: Option<&Node>,
        right: &Node,
        takes_singleton: bool,
    ) -> Option<Register> {
        match (glyph, left) {
            ('≢' | '⍴', None) if glyph == '≢' || takes_singleton => {
                let array = self.indexed(right.name()?)?;
                self.result(|result| Instruction::Length(result, array, glyph == '⍴'))
            }
            ('⊃', Some(index)) => {
                let (array, last) = (self.indexed(right.name()?)?, self.value(index, false)?);
                self.result(|result| Instruction::Item(result, array, Indices { row: None, last }))
            }
            (_, None) => {
                let (primitive, right) = (
                    Primitive::of(glyph).filter(|_| MONADIC.contains(glyph))?,
                    self.value(right, takes_singleton)?,
                );
                self.result(|result| Instruction::Monadic(result, right, primitive))
            }
            (_, Some(left)) => {
                let right = self.value(right, takes_singleton)?;
                let left = self.value(left, takes_singleton)?;
                self.dyadic(Scalar::of(glyph)?, left, right)
            }
        }
    }

    fn dyadic(&mut self, function: Scalar, left: Register, right: Register) -> Option<Register> {
        self.result(|result| {
            let compare = |orderings: u8| Instruction::Compare(result, left, right, function, orderings);
            match function {
                Scalar::Add => Instruction::Add(result, left, right),
                Scalar::Subtract => Instruction::Subtract(result, left, right),
                Scalar::Multiply => Instruction::Multiply(result, left, right),
                Scalar::Residue => Instruction::Residue(result, left, right),
                Scalar::Less => compare(0b001),
                Scalar::Equal => compare(0b010),
                Scalar::LessOrEqual => compare(0b011),
                Scalar::Greater => compare(0b100),
                Scalar::NotEqual => compare(0b101),
                Scalar::GreaterOrEqual => compare(0b110),
                _ => Instruction::Dyadic(result, left, right, function),
            }
        })
    }

    fn call(&mut self, span: Span, name: Symbol, left: Option<&Node>, right: &Node) -> Option<Register> {
        let right = self.value(right, false)?;
        let left = left.map_or(Some(None), |left| self.value(left, false).map(Some))?;
        let callee =
            Register::try_from(self.routine.callees.len()).ok().filter(|_| self.local(name).is_none())?;
        self.routine.callees.push((name, left.is_some()));
        let result = self.result(|result| Instruction::Call {
            result,
            callee,
            left,
            right,
            is_tail: false,
            size: 0,
            span,
        })?;
        self.commit(span, result);
        Some(result)
    }

    /// Gives the register of the value on the right of the arrow.
    fn assign(&mut self, assignment: &Assignment) -> Option<Register> {
        let Assignment { target, modifier, value, .. } = assignment;
        let modifier =
            modifier.as_ref().map_or(Some(None), |function| Scalar::of(function.glyph()?).map(Some))?;
        let (before, given) = (self.routine.instructions.len(), self.value(value, false)?);
        let modified = |compiler: &mut Self, old: &dyn Fn(&mut Self) -> Option<Register>| {
            modifier.map_or(Some(given), |function| {
                old(compiler).and_then(|old| compiler.dyadic(function, old, given))
            })
        };
        match target {
            &Target::Names(Pattern::Name(name)) if let Some(local) = self.local(name) => {
                let new = modified(self, &|_| Some(local))?;
                let is_made_here = self.routine.instructions.len() > before && !self.assigns_within;
                if !(is_made_here && self.routine.instructions.last_mut()?.redirect(new, local)) {
                    self.emit(Instruction::Move(local, new));
                }
            }
            // In a dfn a plain arrow makes a local, and that has been found to be no scalar.
            &Target::Names(Pattern::Name(name)) if !self.is_dfn || modifier.is_some() => {
                let name = self.free(name)?;
                let new =
                    modified(self, &|compiler| compiler.result(|result| Instruction::Load(result, name)))?;
                self.emit(Instruction::Save(name, new));
            }
            Target::Indexed(name, brackets) => {
                let (indices, array) = (self.indices(brackets)?, self.indexed(*name)?);
                let new = modified(self, &|compiler| {
                    compiler.result(|result| Instruction::Item(result, array, indices))
                })?;
                self.emit(Instruction::SetItem(array, indices, new));
            }
            _ => return None,
        }
        Some(given)
    }
}

impl Instruction {
    /// Makes it leave its result straight in a local, if that result is the one being assigned.
    fn redirect(&mut self, from: Register, to: Register) -> bool {
        use Instruction::*;
        let (Add(result, ..)
        | Subtract(result, ..)
        | Multiply(result, ..)
        | Residue(result, ..)
        | Compare(result, ..)
        | Dyadic(result, ..)
        | Monadic(result, ..)
        | Item(result, ..)) = self
        else {
            return false;
        };
        (*result == from).then(|| *result = to).is_some()
    }
}
