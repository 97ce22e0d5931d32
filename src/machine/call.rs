//! Calling functions, and bringing their results back.

use std::rc::Rc;

use smallvec::smallvec;

use super::operators::{self, Next, Task};
use super::{
    Activation, Binding, Definition, FrameKind, Function, Item, Locals, Machine, Pause, Produced, Program,
    Properties, Role, compile,
};
use crate::array::{Bits, Value};
use crate::runtime::{Error, ErrorKind, Result, interrupt};
use crate::syntax::{Action, Header, Symbol};

/// Tail calls keep their frames up to this depth, so that a short stack can be debugged whole.
const TAIL_CALL_DEPTH: usize = 1000;

/// A result, unless there is none.
pub(super) type Given = Option<(Value, Produced)>;

/// A defined function or dfn that is about to be entered.
struct Callee<'a> {
    definition: &'a Rc<Definition>,
    program: Rc<Program>,
    block: usize,
    parent: Option<u32>,
    /// The function as `∇` sees it, and its operator as `∇∇` does.
    function: &'a Function,
    operator: Option<&'a Function>,
    operands: &'a [Item],
    axis: Option<&'a Value>,
}

impl Callee<'_> {
    fn header(&self) -> Option<&Header> {
        self.program.header.as_ref().filter(|_| self.block == 0)
    }

    fn check(&self, is_dyadic: bool) -> Result<()> {
        let name = || self.function.title(is_dyadic);
        if self.axis.is_some() && self.header().is_none_or(|header| header.axis.is_none()) {
            return Err(Error::axis(format!("{} takes no axis", name())));
        }
        match self.header() {
            Some(header) if header.right.is_none() || header.operands.len() != self.operands.len() => {
                Err(Error::new(
                    ErrorKind::NameClass,
                    format!("{} has changed its class since it was reached", name()),
                ))
            }
            Some(header) if is_dyadic && header.left.is_none() => {
                Err(Error::valence(format!("{} takes no left argument", name())))
            }
            _ => Ok(()),
        }
    }
}

/// How a function that needs the machine is applied.
enum Plan<'a> {
    Enter(Callee<'a>),
    Task(&'a Rc<super::Derived>, Option<&'a Value>),
    System(&'static super::SystemName),
}

impl Machine {
    #[inline]
    fn plan<'a>(&self, function: &'a Function, is_dyadic: bool) -> Result<Plan<'a>> {
        self.check_depth()?;
        let (function, axis) = operators::without_axis(function);
        let (target, operator, operands) = match function {
            Function::Derived(derived) if matches!(derived.operator, Function::Operator(_)) => {
                return Ok(Plan::Task(derived, axis));
            }
            Function::Derived(derived) => (&derived.operator, Some(&derived.operator), &derived.operands[..]),
            _ => (function, None, &[][..]),
        };
        let (definition, program, block, parent) = match target {
            Function::Defined(definition) => {
                let program = definition.program();
                let block = program.main_block();
                (definition, program, block, None)
            }
            Function::Dfn(closure) => (
                &closure.definition,
                closure.current(),
                closure.block,
                closure.parent.and_then(|link| self.follow_link(link)),
            ),
            Function::System(name) if axis.is_none() => return Ok(Plan::System(name)),
            _ => return Err(Error::axis(format!("{} takes no axis", function.text(self.settings()).trim()))),
        };
        let callee = Callee { definition, program, block, parent, function, operator, operands, axis };
        callee.check(is_dyadic)?;
        Ok(Plan::Enter(callee))
    }

    /// Applies the top function to the top arrays. They stay where they are if the call cannot start.
    pub(super) fn call_from_stack(&mut self, is_dyadic: bool) -> Result<()> {
        let function = self.state.functions[self.state.functions.len() - 1].clone();
        let plan = self.plan(&function, is_dyadic)?;
        let outcome = match plan {
            Plan::System(name) => {
                let mut arguments = self.state.values.iter().rev().cloned();
                let left = if is_dyadic { arguments.next() } else { None };
                let right = arguments.next().expect("the compiler has pushed the argument");
                Some(self.call_system(name, left.as_ref(), &right)?)
            }
            _ => None,
        };
        self.state.pop_function();
        let left = is_dyadic.then(|| self.state.pop_value());
        let right = self.state.pop_value();
        self.state.top().is_calling = true;
        if let Some(outcome) = outcome {
            drop((left, right));
            return self.follow(outcome);
        }
        if self.state.frames.len() > TAIL_CALL_DEPTH && self.is_tail_call(&function) {
            self.pop_frame();
        }
        self.start(plan, left, right)
    }

    /// Whether the top frame has nothing left to do but pass on the result of this call.
    fn is_tail_call(&self, function: &Function) -> bool {
        let index = self.state.frames.len() - 1;
        let frame = &self.state.frames[index];
        frame.activation().is_some_and(|activation| {
            activation.locals().is_some()
                && activation.code.as_ref().is_some_and(|code| code.is_root(activation.pc as usize))
                && activation
                    .statement()
                    .is_some_and(|statement| matches!(statement.action, Action::Show | Action::Give))
                && activation.extras.as_ref().is_none_or(|extras| extras.guards.is_empty())
                && frame.shadows as usize == self.state.names.shadows.len()
                && function.captured().is_none_or(|captured| captured < index)
                && index - frame.floor as usize > TAIL_CALL_DEPTH
        })
    }

    fn start(&mut self, plan: Plan<'_>, left: Option<Value>, right: Value) -> Result<()> {
        match plan {
            Plan::Enter(callee) => self.enter(callee, left, Some(right)),
            Plan::Task(derived, axis) => {
                self.push_frame(FrameKind::Task(Box::new(Task::new(
                    derived.clone(),
                    axis.cloned(),
                    left,
                    right,
                ))));
            }
            Plan::System(name) => {
                let outcome = self.call_system(name, left.as_ref(), &right)?;
                return self.follow(outcome);
            }
        }
        Ok(())
    }

    pub(super) fn call_niladic(&mut self, function: &Function) -> Result<()> {
        self.check_depth()?;
        let Function::Defined(definition) = function else {
            unreachable!("only a header makes a function niladic")
        };
        self.state.top().is_calling = true;
        let program = definition.program();
        let callee = Callee {
            definition,
            program,
            block: 0,
            parent: None,
            function,
            operator: None,
            operands: &[],
            axis: None,
        };
        self.enter(callee, None, None);
        Ok(())
    }

    #[inline]
    fn enter(&mut self, callee: Callee<'_>, left: Option<Value>, right: Option<Value>) {
        let Callee { definition, program, block, parent, function, operator, operands, axis } = callee;
        let array = |value: Option<Value>| value.map_or(Binding::Undefined, Binding::Array);
        let mut activation = Activation::new(definition.clone(), program.clone(), block, Role::Function);
        if let Some(header) = program.header.as_ref().filter(|_| block == 0) {
            self.push_frame(FrameKind::Code(activation));
            program.locals.iter().for_each(|&name| self.hide_unset(name));
            program
                .script
                .labels
                .iter()
                .for_each(|&(label, line)| self.hide(label, Binding::Label(line as i64)));
            for (&name, operand) in header.operands.iter().zip(operands) {
                self.exchange(name, operand.clone().into());
            }
            for (name, value) in [(header.left, left), (header.right, right), (header.axis, axis.cloned())] {
                if let Some(name) = name {
                    self.exchange(name, array(value));
                }
            }
        } else {
            let names = smallvec![
                (Symbol::RIGHT, array(right)),
                (Symbol::LEFT, array(left)),
                (Symbol::SELF, Binding::Function(function.clone())),
            ];
            let mut locals = Box::new(Locals { names, parent });
            if let Some(operator) = operator {
                let operands = operands.iter().map(|operand| operand.clone().into());
                locals.names.extend([Symbol::LEFT_OPERAND, Symbol::RIGHT_OPERAND].into_iter().zip(operands));
                locals.names.push((Symbol::SELF_OPERATOR, Binding::Function(operator.clone())));
            }
            let outer = parent.and_then(|index| self.state.frames[index as usize].activation());
            activation.is_irregular = operator.is_some() || outer.is_some_and(|outer| outer.is_irregular);
            activation.scope = Some(self.state.frames.len() as u32);
            activation.role = Role::Dfn(locals);
            self.push_frame(FrameKind::Code(activation));
        }
        self.start_unchecked(&program);
    }

    /// Readies the top frame's first statement, if it needs no checks.
    #[inline]
    pub(super) fn start_unchecked(&mut self, program: &Program) {
        let activation = self.state.top();
        let (at, may_start) =
            (activation.at as usize, !activation.is_irregular && (activation.at as usize) < activation.end());
        if may_start && let Some(code) = self.unchecked_code(program, at) {
            let activation = self.state.top();
            (activation.code, activation.pc, activation.checked) = (Some(code.clone()), 0, self.epoch);
        }
    }

    /// Starts running a text where the top frame stands.
    pub fn push_text(&mut self, text: &str, role: Role) -> Result<()> {
        self.push_text_in(self.state.scope(), text, role)
    }

    pub fn push_text_in(&mut self, scope: Option<u32>, text: &str, role: Role) -> Result<()> {
        if !matches!(role, Role::Typed | Role::Private) {
            self.check_depth()?;
        }
        let program = Program::of_line(text).map_err(|fault| fault.error)?;
        let fault =
            self.dialect().language.scans_line_first.then(|| program.script.obvious_fault()).flatten();
        let mut activation =
            Activation::new(Definition::new(program.clone(), Properties::default()), program, 0, role);
        activation.enter_scope(scope);
        activation.checked = self.epoch;
        activation.code =
            fault.map(|fault| Rc::new(compile::refused(self.plain_variant(), fault.span, fault.error)));
        self.push_frame(FrameKind::Code(activation));
        Ok(())
    }

    /// Gives the top frame the result of the call that it was waiting for.
    #[inline]
    pub(super) fn deliver(&mut self, given: Given) -> Result<()> {
        let state = &mut self.state;
        match state.frames.last_mut().map(|frame| &mut frame.kind) {
            Some(FrameKind::Code(activation)) => {
                let Some(code) = &activation.code else { return self.deliver_to_parked(given) };
                let is_root = || code.is_root(activation.pc as usize);
                match given {
                    Some((value, produced)) => {
                        state.values.push(value);
                        if produced == Produced::Shy && is_root() {
                            activation.produced = produced;
                        }
                    }
                    None if is_root() => activation.produced = Produced::Nothing,
                    None => return Err(no_result()),
                }
                activation.pc += 1;
                activation.is_calling = false;
                Ok(())
            }
            Some(FrameKind::Task(task)) => task.receive(given),
            _ => Ok(()),
        }
    }

    /// Lets the operator on top go on until it needs a frame for its operand, or is done.
    pub(super) fn run_task(&mut self) -> Result<()> {
        for turn in 0usize.. {
            if self.flag.is_interrupted() || turn % 64 == 63 {
                interrupt::poll()?;
            }
            let Some(FrameKind::Task(task)) = self.state.frames.last_mut().map(|frame| &mut frame.kind)
            else {
                break;
            };
            let settings = &self.state.settings;
            match task.advance(settings)? {
                Next::Done(value) => {
                    let given = task.outcome(value);
                    self.pop_frame();
                    return self.deliver(given);
                }
                Next::Call(function, mut left, mut right) if function.is_pure() => {
                    let result = operators::apply_pure(settings, &function, left.as_mut(), &mut right)?;
                    task.receive(Some((result, Produced::Value)))?;
                }
                Next::Call(function, left, right) => {
                    let plan = self.plan(&function, left.is_some())?;
                    return self.start(plan, left, right);
                }
            }
        }
        Ok(())
    }

    /// Ends the top frame's text with this result.
    pub(super) fn finish(&mut self, given: Given) -> Result<()> {
        let activation = self.state.top();
        match &activation.role {
            Role::Dfn(_) => self.give(given),
            Role::Function => {
                let header = activation.program.header.as_ref();
                let result = header.and_then(|header| Some((header.result?, header.is_shy)));
                let given = result.and_then(|(name, is_shy)| {
                    let value = self.state.names.get(name).array()?.clone();
                    Some((value, if is_shy { Produced::Shy } else { Produced::Value }))
                });
                self.give(given)
            }
            Role::Execute | Role::Alternate(_) => {
                let gives_empty = self.dialect().language.execute_gives_empty;
                self.give(given.or_else(|| gives_empty.then(|| (Value::zilde(), Produced::Shy))))
            }
            Role::Controlled => match given {
                Some((value, produced)) => {
                    self.give_controlled(if produced == Produced::Shy { 2 } else { 1 }, [0, 0], Some(value))
                }
                None => self.give_controlled(3, [0, 0], None),
            },
            Role::Answer if given.is_some() => {
                self.pop_frame();
                self.give(given.map(|(value, _)| (value, Produced::Value)))
            }
            Role::Condition { .. } => {
                self.decide_condition(given.map(|(value, _)| value));
                Ok(())
            }
            Role::Private => {
                self.pop_frame();
                self.pause = Some(Pause::Finished(Ok(given)));
                Ok(())
            }
            Role::Typed | Role::Aside | Role::Answer => {
                self.pop_frame();
                Ok(())
            }
        }
    }

    #[inline]
    fn give(&mut self, given: Given) -> Result<()> {
        self.pop_frame();
        self.deliver(given)
    }

    /// Ends the text of `⎕EC`, which is on top, with its three items.
    pub(super) fn give_controlled(&mut self, kind: i64, code: [i64; 2], value: Option<Value>) -> Result<()> {
        let value = value.unwrap_or_else(|| Value::flat(&[0, 0], Bits::default()));
        self.pop_frame();
        self.deliver(Some((
            Value::vector(vec![Value::Int(kind), Value::integers(code), value])?,
            Produced::Value,
        )))
    }
}

#[cold]
pub(super) fn no_result() -> Error {
    Error::new(ErrorKind::NoResult, "this gave no result, and one is needed")
}
