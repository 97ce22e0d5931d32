//! Calling functions.

use std::rc::Rc;

use smallvec::smallvec;

use super::definition::Entry;
use super::frame::{Running, SHALLOW};
use super::objects::{Member, Resolved};
use super::operators::{self, Next, Task};
use super::{
    Activation, Binding, Definition, FrameKind, Function, Item, Locals, Machine, Produced, Program,
    Properties, Role, compile,
};
use crate::array::{Reference, Value};
use crate::runtime::{Error, ErrorKind, Result, interrupt};
use crate::syntax::{Action, Class, Header, Symbol};

/// A defined function or dfn that is about to be entered.
struct Callee<'a> {
    definition: Rc<Definition>,
    /// The object of a method.
    this: Reference,
    program: Rc<Program>,
    block: usize,
    parent: Option<u32>,
    /// The function as `∇` sees it, and its operator as `∇∇` does.
    function: &'a Function,
    operator: Option<&'a Function>,
    operands: &'a [Item],
    axis: Option<&'a Value>,
}

impl<'a> Callee<'a> {
    /// A function with a header, and no axis or operands.
    fn plain(function: &'a Function, definition: Rc<Definition>, this: Reference) -> Callee<'a> {
        let program = definition.program();
        Callee {
            definition,
            this,
            program,
            block: 0,
            parent: None,
            function,
            operator: None,
            operands: &[],
            axis: None,
        }
    }

    fn header(&self) -> Option<&Header> {
        self.program.header.as_ref().filter(|_| self.block == 0)
    }

    fn check(&self, is_dyadic: bool) -> Result<()> {
        let name = || self.function.title(is_dyadic);
        if self.axis.is_some() && self.header().is_none_or(|header| header.axis.is_none()) {
            return Err(Error::axis(format!("{} takes no axis", name())));
        }
        let is_niladic = matches!(self.function, Function::Member(member) if member.class == Class::Array);
        match self.header() {
            Some(header) if is_niladic && header.right.is_none() => Ok(()),
            _ if is_niladic => {
                Err(Error::new(ErrorKind::NameClass, format!("{} needs an argument here", name())))
            }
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
    Member(&'a Member, Resolved),
    System(&'static super::SystemName, Option<&'a Value>),
}

impl Machine {
    #[inline]
    fn plan<'a>(&self, function: &'a Function, is_dyadic: bool) -> Result<Plan<'a>> {
        self.check_depth().and_then(|()| self.plan_regardless(function, is_dyadic))
    }

    #[inline]
    fn plan_regardless<'a>(&self, function: &'a Function, is_dyadic: bool) -> Result<Plan<'a>> {
        let (function, axis) = operators::without_axis(function);
        let (target, operator, operands) = match function {
            Function::Derived(derived) if matches!(derived.operator, Function::Operator(_)) => {
                return Ok(Plan::Task(derived, axis));
            }
            Function::Derived(derived) => (&derived.operator, Some(&derived.operator), &derived.operands[..]),
            _ => (function, None, &[][..]),
        };
        let mut this = Reference::NULL;
        let (definition, program, block, parent) = match target {
            Function::Member(member) => match self.resolve(member)? {
                Resolved::Method(definition, object) => {
                    let program = definition.program();
                    let block = program.main_block();
                    this = object;
                    (definition, program, block, None)
                }
                other if axis.is_none() && operator.is_none() => return Ok(Plan::Member(member, other)),
                _ => return Err(Error::axis(format!("{} takes no axis or operand", member.name))),
            },
            Function::Defined(definition) => {
                let program = definition.program();
                let block = program.main_block();
                (definition.clone(), program, block, None)
            }
            Function::Dfn(closure) => {
                let (program, block) = closure.current();
                (
                    closure.definition.clone(),
                    program,
                    block,
                    closure.parent.and_then(|link| self.follow_link(link)),
                )
            }
            Function::System(name) if axis.is_none() || matches!(name.usage, super::Use::WithAxis(_)) => {
                return Ok(Plan::System(name, axis));
            }
            _ => return Err(Error::axis(format!("{} takes no axis", function.text(self.settings()).trim()))),
        };
        let callee = Callee { definition, this, program, block, parent, function, operator, operands, axis };
        callee.check(is_dyadic)?;
        Ok(Plan::Enter(callee))
    }

    /// Applies the top function to the top arrays. They stay where they are if the call cannot start.
    pub(super) fn call_from_stack(&mut self, is_dyadic: bool) -> Result<()> {
        let function = self.state.functions[self.state.functions.len() - 1].clone();
        let plan = self.plan(&function, is_dyadic)?;
        let outcome = match plan {
            Plan::System(..) | Plan::Member(..) => {
                let mut arguments = self.state.values.iter().rev().cloned();
                let left = if is_dyadic { arguments.next() } else { None };
                let right = arguments.next().expect("the compiler has pushed the argument");
                self.outcome_of(&plan, left.as_ref(), &right)?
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
        if self.state.frames.len() > SHALLOW && self.is_tail_call(&function) {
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
                && activation.code().is_some_and(|code| code.is_root(activation.pc as usize))
                && activation
                    .statement()
                    .is_some_and(|statement| matches!(statement.action, Action::Show | Action::Give))
                && activation.extras.as_ref().is_none_or(|extras| extras.guards.is_empty())
                && frame.shadows as usize == self.state.names.shadows.len()
                && function.captured().is_none_or(|captured| captured < index)
                && index - frame.floor as usize > SHALLOW
        })
    }

    /// Makes a call, if it is one that needs no frame.
    fn outcome_of(
        &mut self,
        plan: &Plan<'_>,
        left: Option<&Value>,
        right: &Value,
    ) -> Result<Option<super::Outcome>> {
        match plan {
            Plan::System(name, axis) => self.call_system(name, *axis, left, right).map(Some),
            Plan::Member(member, resolved) => self.call_member(member, resolved, left, right).map(Some),
            Plan::Enter(_) | Plan::Task(..) => Ok(None),
        }
    }

    /// Calls a member that takes no arguments. This many arrays leave the stack once the call has started.
    pub(super) fn call_on_objects(&mut self, member: &Function, used: usize) -> Result<()> {
        const UNUSED: Value = Value::Int(0);
        let plan = self.plan(member, false)?;
        let outcome = self.outcome_of(&plan, None, &UNUSED)?;
        self.state.values.truncate(self.state.values.len() - used);
        self.state.top().is_calling = true;
        match outcome {
            Some(outcome) => self.follow(outcome),
            None => self.start(plan, None, UNUSED),
        }
    }

    /// Enters the constructor of a new object, or gives the object at once if it has none.
    pub(super) fn construct(&mut self, this: Reference, arguments: Value, produced: Produced) -> Result<()> {
        let class = self.state.heap.get(this).and_then(|object| object.class());
        let Some(definition) = class.and_then(|class| self.state.heap.constructor(class)).cloned() else {
            return self.deliver(Some((this.into(), produced)));
        };
        self.check_depth()?;
        let function = Function::Defined(definition.clone());
        self.enter(Callee::plain(&function, definition, this), None, Some(arguments));
        self.state.top().extras().constructs = Some(produced);
        Ok(())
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
            Plan::System(..) | Plan::Member(..) => {
                let outcome = self.outcome_of(&plan, left.as_ref(), &right)?;
                return outcome.map_or(Ok(()), |outcome| self.follow(outcome));
            }
        }
        Ok(())
    }

    pub(super) fn call_niladic(&mut self, function: &Function) -> Result<()> {
        self.check_depth()?;
        let Function::Defined(definition) = function else {
            return self.call_on_objects(&self.state.with_this(self.state.scope(), function), 0);
        };
        self.state.top().is_calling = true;
        self.enter(Callee::plain(function, definition.clone(), Reference::NULL), None, None);
        Ok(())
    }

    #[inline]
    fn enter(&mut self, callee: Callee<'_>, left: Option<Value>, right: Option<Value>) {
        let Callee { definition, this, program, block, parent, function, operator, operands, axis } = callee;
        let array = |value: Option<Value>| value.map_or(Binding::Undefined, Binding::Array);
        let mut activation = Activation::new(definition, program.clone(), block, Role::Function);
        if this != Reference::NULL {
            activation.this = this;
            activation.enter_scope(Some(self.state.frames.len() as u32));
        }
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
            activation.is_irregular |= operator.is_some() || outer.is_some_and(|outer| outer.is_irregular);
            activation.scope = Some(self.state.frames.len() as u32);
            activation.role = Role::Dfn(locals);
            self.push_frame(FrameKind::Code(activation));
        }
        self.start_unchecked(&program);
    }

    /// Readies the top frame's statement, if it needs no checks.
    #[inline]
    pub(super) fn start_unchecked(&mut self, program: &Program) {
        let activation = self.state.top();
        let at = activation.at as usize;
        if !activation.is_irregular && at < activation.end() && self.unchecked_code(program, at).is_some() {
            self.state.top().start(Running::First, self.epoch);
        }
    }

    /// [`Machine::call_from_stack`] for the commonest call, of a function with a header and a shallow stack.
    #[inline(always)]
    pub(super) fn call_plainly(&mut self, is_dyadic: bool) -> bool {
        let Some(Function::Defined(definition)) = self.state.functions.last() else { return false };
        let program = definition.program();
        let is_plain = program.plain_call.is_some_and(|has_left| has_left || !is_dyadic)
            && self.state.frames.len() < SHALLOW;
        let Some(Function::Defined(definition)) = self.state.functions.pop_if(|_| is_plain) else {
            return false;
        };
        let left = if is_dyadic { Binding::Array(self.state.pop_value()) } else { Binding::Undefined };
        let right = Binding::Array(self.state.pop_value());
        self.state.top().is_calling = true;
        let mut activation = Activation::new(definition, program.clone(), 0, Role::Function);
        if activation.end() > 0 && self.unchecked_code(&program, 0).is_some() {
            activation.start(Running::First, self.epoch);
        }
        self.push_frame(FrameKind::Code(activation));
        let mut arguments = [left, right];
        for &(name, source) in &program.entry {
            let binding = match source {
                Entry::Unset => Binding::Undefined,
                Entry::Argument(side) => std::mem::take(&mut arguments[usize::from(side)]),
                Entry::Label(line) => Binding::Label(line.into()),
            };
            self.hide(name, binding);
        }
        true
    }

    /// Makes the call by a routine, if one can take it.
    #[inline(always)]
    pub(super) fn call_lightly(&mut self, is_dyadic: bool) -> Result<bool> {
        let (left, right) = match (&self.state.values[..], is_dyadic) {
            ([.., right, left], true) if left.is_simple_scalar() && right.is_simple_scalar() => {
                (Some(left.clone()), right.clone())
            }
            ([.., right], false) if right.is_simple_scalar() => (None, right.clone()),
            _ => return Ok(false),
        };
        let function = self.state.functions[self.state.functions.len() - 1].clone();
        // A routine that stops leaves this frame under its own, which a deep tail call must not.
        if self.state.frames.len() > SHALLOW && self.is_tail_call(&function) {
            return Ok(false);
        }
        let Some(ready) = self.ready_routine(&function, left.as_ref(), &right) else { return Ok(false) };
        self.state.pop_function();
        self.state.values.truncate(self.state.values.len() - 1 - usize::from(is_dyadic));
        self.state.top().is_calling = true;
        let result = self.call_routine(&function, ready);
        result.map_or(Ok(()), |result| self.deliver(Some((result, Produced::Value)))).map(|()| true)
    }

    /// Pushes the frame of a function that a routine was running, with no arguments yet.
    pub(super) fn enter_unset(&mut self, function: &Function) {
        if let Ok(Plan::Enter(callee)) = self.plan_regardless(function, false) {
            self.enter(callee, None, None);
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
        if let Some(fault) = fault {
            activation.start(
                Running::Other(Rc::new(compile::refused(self.plain_variant(), fault.span, fault.error))),
                self.epoch,
            );
        }
        self.push_frame(FrameKind::Code(activation));
        Ok(())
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
                    let Some(ready) = self.ready_routine(&function, left.as_ref(), &right) else {
                        let plan = self.plan(&function, left.is_some())?;
                        return self.start(plan, left, right);
                    };
                    let task = self.state.top_task();
                    if task.operator().glyph == '¨' && task.produced == Produced::Value {
                        return self.map_routine(&function, ready);
                    }
                    let Some(result) = self.call_routine(&function, ready) else { break };
                    self.deliver(Some((result, Produced::Value)))?;
                }
            }
        }
        Ok(())
    }
}
