//! The instruction loop.
//!
//! It keeps its place in registers, and runs statement after statement, and call after call, for as
//! long as nothing unusual happens. For anything else it stores its place and hands one instruction
//! to `execute`, or one statement to `statement`, which can do all that it does and more.

use std::rc::Rc;

use super::code::{Code, Ending, Op};
use super::frame::Running;
use super::{Binding, Frame, FrameKind, Function, Machine, Produced, Program, Role, State};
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
    /// The next statement may be the top of a loop that a routine can run.
    Loop,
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
                    if !self.call_lightly(is_dyadic)? && !self.call_plainly(is_dyadic) {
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
                Exit::Loop => {
                    activation.start(Running::First, self.epoch);
                    program.compiled[at].is_general_loop.set(!self.run_loop());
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
                    Op::BranchIf => {
                        if let Some(next) = state.branch_if(surroundings, *at) {
                            break 'statement next;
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
                        Binding::Function(Function::Member(_)) => return Ok(Exit::Instruction),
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
                    Op::Chain(chain, skip) => {
                        *pc += usize::from(state.push_chain(scope, chain)) * *skip as usize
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
            let is_back = next <= std::mem::replace(at, next);
            match self.unchecked_code(program, next) {
                Some(_)
                    if is_back
                        && surroundings.is_function
                        && !program.compiled[next].is_general_loop.get() =>
                {
                    return Ok(Exit::Loop);
                }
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
    /// The statement that `→C/L` goes to, if C is one boolean and L one line.
    #[inline(always)]
    fn branch_if(&mut self, surroundings: Surroundings<'_>, at: usize) -> Option<usize> {
        let [.., Value::Int(line), condition] = &self.values[..] else { return None };
        let next = match (condition.shape(), surroundings.is_function) {
            ([] | [1], true) if let Value::Int(bit @ (0 | 1)) = condition.item(0) => {
                if bit == 1 {
                    surroundings.program.plain_destination(*line)?
                } else {
                    at + 1
                }
            }
            _ => return None,
        };
        self.values.truncate(self.values.len() - 2);
        Some(next)
    }

    /// The statement after one that has ended, if it has nothing to show or to raise.
    #[inline(always)]
    fn end_plainly(
        &mut self,
        ending: Ending,
        surroundings: Surroundings<'_>,
        at: usize,
    ) -> std::result::Result<usize, Exit> {
        let is_whole = ending != Ending::Called || self.top().produced == Produced::Value;
        let next = match (&surroundings.program.script.statements[at].action, ending, self.values.last()) {
            (Action::Jump(target), ..) => return Ok(*target),
            (Action::Show, Ending::Assigned, _) if surroundings.discards(at) => at + 1,
            (
                Action::Test { then, otherwise },
                Ending::Value | Ending::Called,
                Some(&Value::Int(bit @ (0 | 1))),
            ) if is_whole => *if bit == 1 { then } else { otherwise },
            (Action::Show | Action::Give, Ending::Value | Ending::Called, _) if surroundings.is_dfn => {
                return Err(if is_whole { Exit::Result } else { Exit::Instruction });
            }
            (Action::Branch, Ending::Value | Ending::Called, Some(line))
                if surroundings.is_function && is_whole =>
            {
                match *line {
                    Value::Int(line) => {
                        surroundings.program.plain_destination(line).ok_or(Exit::Instruction)?
                    }
                    _ if line.is_empty() => at + 1,
                    _ if let ([1], Value::Int(line)) = (line.shape(), line.item(0)) => {
                        surroundings.program.plain_destination(line).ok_or(Exit::Instruction)?
                    }
                    _ => return Err(Exit::Instruction),
                }
            }
            _ => return Err(Exit::Instruction),
        };
        self.values.pop();
        Ok(next)
    }
}
