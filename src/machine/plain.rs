//! The instruction loop.
//!
//! It keeps its place in registers, and runs statement after statement, and call after call, for as
//! long as nothing unusual happens. For anything else it stores its place and hands one instruction
//! to `execute`, or one statement to `statement`, which can do all that it does and more.

use std::rc::Rc;

use super::code::{Code, Ending, Op, QuickStatement};
use super::frame::Running;
use super::quick::{Atom, Place};
use super::{Binding, Frame, FrameKind, Machine, Produced, Program, Role, State};
use crate::array::Value;
use crate::primitives::search;
use crate::runtime::Result;
use crate::syntax::Action;

/// What is the same for every statement of a frame.
#[derive(Clone, Copy)]
struct Surroundings<'a> {
    program: &'a Program,
    scope: Option<u32>,
    /// One past the last statement that can start without a check.
    limit: usize,
    end: usize,
    is_function: bool,
    is_dfn: bool,
}

/// Why the loop has left a frame.
enum Exit {
    Instruction,
    /// The next statement must be checked before it starts, or there is none.
    Statement,
    Call {
        is_dyadic: bool,
    },
    /// A dfn's result is on top of the stack.
    Result,
}

impl Machine {
    /// Runs the top frame, and those that it calls and returns to.
    pub(super) fn run_code(&mut self) -> Result<()> {
        loop {
            let Some(Frame { kind: FrameKind::Code(activation), .. }) = self.state.frames.last() else {
                return Ok(());
            };
            let (program, at) = (activation.program.clone(), activation.at as usize);
            let other;
            let code: &Code =
                match (&activation.running, program.compiled.get(at).and_then(|it| it.first.get())) {
                    (Running::Nothing, _) | (Running::First, None) => return self.start_statement(),
                    _ if activation.checked != self.epoch => {
                        self.recheck();
                        continue;
                    }
                    (Running::First, Some(first)) => first,
                    (Running::Other(code), _) => {
                        other = Rc::clone(code);
                        &other
                    }
                };
            let end = activation.end();
            let surroundings = Surroundings {
                program: &program,
                scope: activation.scope,
                limit: if activation.is_irregular { 0 } else { end },
                end,
                is_function: matches!(activation.role, Role::Function),
                is_dfn: matches!(activation.role, Role::Dfn(_)),
            };
            let (mut last, mut pc, mut at) = (code, activation.pc as usize, at);
            let exit = self.run_plain(surroundings, &mut last, &mut pc, &mut at);
            let activation = self.state.top();
            (activation.at, activation.pc) = (at as u32, pc as u32);
            if !std::ptr::eq(last, code) {
                (activation.running, activation.checked) = (Running::First, self.epoch);
            }
            match exit? {
                Exit::Instruction => return self.run_op(&last.ops[pc], surroundings.scope),
                Exit::Call { is_dyadic } => {
                    if !self.call_plainly(is_dyadic) {
                        return self.call_from_stack(is_dyadic);
                    }
                }
                Exit::Statement => {
                    activation.running = Running::Nothing;
                    let has_ended = at >= end && surroundings.is_function && activation.extras.is_none();
                    if !has_ended {
                        return self.start_statement();
                    }
                    self.return_from(&program)?;
                }
                Exit::Result => {
                    let result = self.state.pop_value();
                    self.pop_frame();
                    self.deliver(Some((result, Produced::Value)))?;
                }
            }
        }
    }

    #[inline(always)]
    fn run_plain<'a>(
        &mut self,
        surroundings: Surroundings<'a>,
        code: &mut &'a Code,
        pc: &mut usize,
        at: &mut usize,
    ) -> Result<Exit> {
        let Surroundings { program, scope, .. } = surroundings;
        'instructions: loop {
            let state = &mut self.state;
            let next = 'statement: {
                match &code.ops[*pc] {
                    Op::QuickStatement(statement) => {
                        if let Some(next) = state.run_quick(statement, surroundings, *at) {
                            break 'statement next;
                        }
                    }
                    Op::Quick(expression, skip) => {
                        if let Some(value) =
                            expression.evaluate(&Place { state, scope, arguments: None }).value()
                        {
                            state.values.push(value);
                            *pc += *skip as usize;
                        }
                    }
                    Op::Constant(value) => state.values.push(value.clone()),
                    Op::Load(name) => match state.lookup(scope, *name) {
                        Binding::Array(value) => state.values.push(value.clone()),
                        Binding::Label(line) => state.values.push(Value::Int(*line)),
                        _ => return Ok(Exit::Instruction),
                    },
                    Op::Scalar(function, primitive) => match state.values[..] {
                        [.., ref mut right, ref left]
                            if let Some(result) = function.on_scalars(&state.settings, left, right) =>
                        {
                            *right = result;
                            state.values.pop();
                        }
                        _ => state.apply_primitive(primitive, true)?,
                    },
                    Op::Primitive { primitive, is_dyadic } => state.apply_primitive(primitive, *is_dyadic)?,
                    Op::Index(indices) => state.index(*indices)?,
                    Op::Strand(count) => state.strand(*count as usize)?,
                    Op::Function(function) => state.functions.push(function.clone()),
                    Op::LoadFunction(name, class) => match state.lookup(scope, *name) {
                        Binding::Function(function) if function.class() == *class => {
                            state.functions.push(function.clone())
                        }
                        _ => return Ok(Exit::Instruction),
                    },
                    Op::Derive(operator, classes) => state.derive(operator.as_ref(), classes)?,
                    Op::Call { is_dyadic } if state.functions.last().is_some_and(|it| it.is_pure()) => {
                        state.apply_pure(*is_dyadic)?
                    }
                    Op::Call { is_dyadic } => return Ok(Exit::Call { is_dyadic: *is_dyadic }),
                    Op::Copy(depth) => {
                        state.values.push(state.values[state.values.len() - 1 - *depth as usize].clone())
                    }
                    Op::Drop(count) => state.values.truncate(state.values.len() - *count as usize),
                    Op::Assign { name, is_outer: false } => {
                        if !self.assign_plainly(scope, *name) {
                            return Ok(Exit::Instruction);
                        }
                    }
                    Op::AssignIndexed(name, indices) => {
                        if !state.assign_indexed_plainly(scope, *name, *indices)? {
                            return Ok(Exit::Instruction);
                        }
                    }
                    Op::Append(name, skip) => *pc += usize::from(state.append(scope, *name)) * *skip as usize,
                    Op::Modify(name, indices, skip) => {
                        *pc += usize::from(state.modify(scope, *name, *indices)?) * *skip as usize
                    }
                    Op::Sort(name, descending, skip) => {
                        let array = state.lookup(scope, *name).array();
                        if let Some(Ok(Some(sorted))) =
                            array.map(|array| search::sorted(&state.settings, array, *descending))
                        {
                            state.values.push(sorted);
                            *pc += *skip as usize;
                        }
                    }
                    Op::End(ending) => match state.end_plainly(*ending, surroundings, *at) {
                        Ok(next) => break 'statement next,
                        Err(exit) => return Ok(exit),
                    },
                    _ => return Ok(Exit::Instruction),
                }
                *pc += 1;
                continue 'instructions;
            };
            *at = next;
            match self.unchecked_code(program, next) {
                Some(first) if next < surroundings.limit => (*code, *pc) = (first, 0),
                _ => return Ok(Exit::Statement),
            }
        }
    }

    /// The code of a statement, if nothing has happened that calls for a check before it starts.
    #[inline(always)]
    pub(super) fn unchecked_code<'a>(&self, program: &'a Program, statement: usize) -> Option<&'a Code> {
        let compiled = program.compiled.get(statement)?;
        if compiled.stamp.get() == self.epoch && !self.flag.is_raised() {
            compiled.first.get().map(Rc::as_ref)
        } else {
            None
        }
    }
}

impl Surroundings<'_> {
    /// Whether the value of an assignment at this statement is wanted by nobody.
    #[inline(always)]
    fn discards(self, at: usize) -> bool {
        self.is_function || at + 1 < self.end
    }
}

impl State {
    /// Does a whole statement and gives the next, or does nothing.
    #[inline(always)]
    fn run_quick(
        &mut self,
        statement: &QuickStatement,
        surroundings: Surroundings<'_>,
        at: usize,
    ) -> Option<usize> {
        let scope = surroundings.scope;
        let place = Place { state: self, scope, arguments: None };
        match statement {
            QuickStatement::Assign { name, value, is_outer } if surroundings.discards(at) => {
                let value = value.evaluate(&place);
                self.store_atom(scope, *name, *is_outer, value).then_some(at + 1)
            }
            QuickStatement::Store { name, row, index, value } if surroundings.discards(at) => {
                let (value, index) = (value.evaluate(&place).value()?, index.evaluate(&place));
                let position = match (self.lookup(scope, *name).array()?.shape(), row) {
                    (&[length], None) => place.offset(index, length)?,
                    (&[rows, columns], Some(row)) => {
                        place.offset(row.evaluate(&place), rows)? * columns + place.offset(index, columns)?
                    }
                    _ => return None,
                };
                self.change(scope, *name, |_, _, array| array.set_item(position, value))?
                    .ok()
                    .map(|()| at + 1)
            }
            QuickStatement::Branch { condition, line } if surroundings.is_function => {
                match (condition.evaluate(&place).as_int()?, line.evaluate(&place).as_int()?) {
                    (0, _) => Some(at + 1),
                    (1, line) => surroundings.program.plain_destination(line),
                    _ => None,
                }
            }
            QuickStatement::Test { condition, then, otherwise } => {
                match condition.evaluate(&place).as_int()? {
                    0 => Some(*otherwise),
                    1 => Some(*then),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// The statement after one that has ended, if it has nothing to show or to raise.
    #[inline(always)]
    fn end_plainly(
        &mut self,
        ending: Ending,
        surroundings: Surroundings<'_>,
        at: usize,
    ) -> std::result::Result<usize, Exit> {
        let next = match (&surroundings.program.script.statements[at].action, ending, self.values.last()) {
            (Action::Jump(target), ..) => return Ok(*target),
            (Action::Show, Ending::Assigned, _) if surroundings.discards(at) => at + 1,
            (Action::Test { then, otherwise }, Ending::Value, Some(&Value::Int(bit @ (0 | 1)))) => {
                *if bit == 1 { then } else { otherwise }
            }
            (Action::Show | Action::Give, Ending::Value | Ending::Called, _) if surroundings.is_dfn => {
                return Err(if self.top().produced == Produced::Value {
                    Exit::Result
                } else {
                    Exit::Instruction
                });
            }
            (Action::Next { opener, names, .. }, ..) => {
                return self
                    .next_turn_plainly(surroundings.scope, *opener, names)
                    .map(|()| at + 1)
                    .ok_or(Exit::Instruction);
            }
            _ => return Err(Exit::Instruction),
        };
        self.values.pop();
        Ok(next)
    }

    /// A turn of a loop over simple scalars, or over no names, that is not its last.
    #[inline]
    fn next_turn_plainly(
        &mut self,
        scope: Option<u32>,
        opener: usize,
        names: &[crate::syntax::Symbol],
    ) -> Option<()> {
        let open = self
            .top()
            .extras
            .as_mut()?
            .loops
            .last_mut()
            .filter(|open| open.opener == opener && open.turn < open.turns)?;
        match names {
            [] => {}
            [name] => {
                let item = Atom::item(&open.subject, open.turn);
                self.store_atom(scope, *name, false, item).then_some(())?;
            }
            _ => return None,
        }
        self.top().extras.as_mut()?.loops.last_mut()?.turn += 1;
        Some(())
    }
}
