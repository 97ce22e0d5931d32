//! The instruction loop.
//!
//! [`Machine::run_plain`] keeps its place in registers and runs statement after statement for as
//! long as they need no frame. For anything else it stores its place, and [`Machine::run_op`] takes over.

use std::rc::Rc;

use smallvec::SmallVec;

use super::code::{Code, Ending, Indices, Op};
use super::quick::Atom;
use super::{Binding, Closure, Function, Item, Machine, Program, Role, State, operators};
use crate::array::Value;
use crate::primitives::{Call, Primitive, search, structural};
use crate::runtime::{Error, ErrorKind, Result};
use crate::syntax::{Action, Class, Symbol};

/// Where the plain loop is.
struct Cursor<'a> {
    code: &'a Rc<Code>,
    pc: usize,
    at: usize,
}

/// What is the same for every statement that the plain loop runs.
#[derive(Clone, Copy)]
struct Surroundings<'a> {
    program: &'a Program,
    scope: Option<u32>,
    end: usize,
    is_function: bool,
    is_irregular: bool,
}

/// Why the plain loop has stopped.
enum Exit {
    Instruction,
    /// The statement at the cursor must be checked before it starts.
    Statement,
}

impl State {
    /// Replaces the top arrays by one.
    #[inline]
    fn replace(&mut self, count: usize, result: Value) {
        self.values.truncate(self.values.len() - count);
        self.values.push(result);
    }

    /// The left argument, if there is one, lies on top of the right.
    #[inline]
    fn arguments(values: &mut [Value], is_dyadic: bool) -> (Option<&mut Value>, &mut Value) {
        match (values, is_dyadic) {
            ([.., right, left], true) => (Some(left), right),
            ([.., right], _) => (None, right),
            ([], _) => unreachable!("the compiler has pushed the arguments"),
        }
    }

    fn apply_primitive(&mut self, primitive: &Primitive, is_dyadic: bool) -> Result<()> {
        let (left, right) = State::arguments(&mut self.values, is_dyadic);
        let result = primitive.apply(Call { settings: &self.settings, axis: None }, left, right)?;
        self.replace(1 + usize::from(is_dyadic), result);
        Ok(())
    }

    fn apply_pure(&mut self, is_dyadic: bool) -> Result<()> {
        let (left, right) = State::arguments(&mut self.values, is_dyadic);
        let function = &self.functions[self.functions.len() - 1];
        let result = operators::apply_pure(&self.settings, function, left, right)?;
        self.functions.pop();
        self.replace(1 + usize::from(is_dyadic), result);
        Ok(())
    }

    fn index(&mut self, indices: Indices) -> Result<()> {
        let result = structural::index(
            &self.settings,
            &self.values[self.values.len() - 1],
            &indices.on_top(&self.values[..self.values.len() - 1]),
        )?;
        self.replace(1 + indices.given.count_ones() as usize, result);
        Ok(())
    }

    fn strand(&mut self, count: usize) -> Result<()> {
        let items: Vec<Value> = self.values.iter().rev().take(count).cloned().collect();
        self.replace(count, Value::vector(items)?);
        Ok(())
    }

    /// The operator and operands lie on the stacks with the leftmost on top.
    fn derive(&mut self, operator: Option<&Function>, classes: &[Class]) -> Result<()> {
        let (mut values, mut functions) = (self.values.iter().rev(), self.functions.iter().rev());
        let mut operator = operator.cloned();
        let mut operands = SmallVec::new();
        // `∘.` is the one operator with nothing on its left.
        if operator.is_none()
            && matches!(self.functions.last(), Some(Function::Operator(outer)) if outer.glyph == crate::syntax::OUTER)
        {
            operator = functions.next().cloned();
        }
        for &class in classes {
            operands.extend(match class {
                Class::Array => values.next().cloned().map(Item::Array),
                _ => functions.next().cloned().map(Item::Function),
            });
            operator = operator.or_else(|| functions.next().cloned());
        }
        let (values, functions) = (values.len(), functions.len());
        let derived = Function::derive(operator.expect("the compiler has pushed the operator"), operands)?;
        self.values.truncate(values);
        self.functions.truncate(functions);
        self.functions.push(derived);
        Ok(())
    }
}

impl Machine {
    /// Runs the top frame until it calls, returns or fails.
    pub(super) fn run_code(&mut self) -> Result<()> {
        let activation = self.state.top();
        if activation.code.is_none() {
            return self.start_statement();
        }
        if activation.checked != self.epoch {
            self.recheck();
        }
        let activation = self.state.top();
        let (program, Some(code)) = (activation.program.clone(), activation.code.take()) else {
            return Ok(());
        };
        let mut cursor = Cursor { code: &code, pc: activation.pc as usize, at: activation.at as usize };
        let surroundings = Surroundings {
            program: &program,
            scope: activation.scope,
            end: activation.end(),
            is_function: matches!(activation.role, Role::Function),
            is_irregular: activation.is_irregular,
        };
        let exit = self.run_plain(&mut cursor, surroundings);
        let activation = self.state.top();
        activation.at = cursor.at as u32;
        if matches!(exit, Ok(Exit::Statement)) {
            return self.start_statement();
        }
        if !Rc::ptr_eq(cursor.code, &code) {
            activation.checked = self.epoch;
        }
        (activation.code, activation.pc) = (Some(cursor.code.clone()), cursor.pc as u32);
        exit?;
        self.run_op(&cursor.code.ops[cursor.pc], surroundings.scope)
    }

    #[inline]
    fn run_plain<'a>(&mut self, cursor: &mut Cursor<'a>, surroundings: Surroundings<'a>) -> Result<Exit> {
        let Surroundings { program, scope, .. } = surroundings;
        loop {
            let state = &mut self.state;
            let mut next_statement = None;
            match &cursor.code.ops[cursor.pc] {
                Op::Constant(value) => state.values.push(value.clone()),
                Op::Load(name) => match state.lookup(scope, *name) {
                    Binding::Array(value) => state.values.push(value.clone()),
                    Binding::Label(line) => state.values.push(Value::Int(*line)),
                    _ => return Ok(Exit::Instruction),
                },
                Op::Quick(expression, skip) => {
                    if let Some(atom) = expression.evaluate(state, scope) {
                        state.values.push(atom.value());
                        cursor.pc += *skip as usize;
                    }
                }
                Op::Scalar(function, primitive) => match state.values[..] {
                    [.., ref right, ref left]
                        if let Some(result) = function.on_scalars(&state.settings, left, right) =>
                    {
                        state.replace(2, result);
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
                Op::Call { is_dyadic } if state.functions.last().is_some_and(Function::is_pure) => {
                    state.apply_pure(*is_dyadic)?;
                }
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
                Op::Append(name, skip) => {
                    cursor.pc += usize::from(state.append(scope, *name)) * *skip as usize
                }
                Op::Modify(name, indices, skip) => {
                    cursor.pc += usize::from(state.modify(scope, *name, *indices)?) * *skip as usize;
                }
                Op::Sort(name, descending, skip) => {
                    let array = state.lookup(scope, *name).array();
                    if let Some(Ok(Some(sorted))) =
                        array.map(|array| search::sorted(&state.settings, array, *descending))
                    {
                        state.values.push(sorted);
                        cursor.pc += *skip as usize;
                    }
                }
                Op::QuickBranch(parts) if surroundings.is_function => {
                    next_statement = match (parts[0].evaluate(state, scope), parts[1].evaluate(state, scope))
                    {
                        (Some(Atom::Int(0)), Some(_)) => Some(cursor.at + 1),
                        (Some(Atom::Int(1)), Some(Atom::Int(line))) => program.plain_destination(line),
                        _ => None,
                    };
                }
                Op::QuickBranch(_) => {}
                Op::End(ending) => {
                    let has_more = surroundings.is_function || cursor.at + 1 < surroundings.end;
                    next_statement =
                        match (&program.script.statements[cursor.at].action, ending, state.values.last()) {
                            (Action::Jump(target), ..) => Some(*target),
                            (Action::Show, Ending::Assigned, _) if has_more => {
                                state.values.pop().map(|_| cursor.at + 1)
                            }
                            (
                                Action::Test { then, otherwise },
                                Ending::Value,
                                Some(&Value::Int(bit @ (0 | 1))),
                            ) => state.values.pop().map(|_| if bit == 1 { *then } else { *otherwise }),
                            _ => return Ok(Exit::Instruction),
                        };
                }
                _ => return Ok(Exit::Instruction),
            }
            let Some(next) = next_statement else {
                cursor.pc += 1;
                continue;
            };
            cursor.at = next;
            match self.unchecked_code(program, next) {
                Some(code) if next < surroundings.end && !surroundings.is_irregular => {
                    (cursor.code, cursor.pc) = (code, 0)
                }
                _ => return Ok(Exit::Statement),
            }
        }
    }

    /// The code of a statement, if nothing has happened that calls for a check before it starts.
    #[inline(always)]
    pub(super) fn unchecked_code<'a>(&self, program: &'a Program, statement: usize) -> Option<&'a Rc<Code>> {
        let compiled = program.compiled.get(statement)?;
        if compiled.stamp.get() == self.epoch && !self.flag.is_raised() { compiled.first.get() } else { None }
    }

    /// Runs an instruction that needs the top frame to be up to date.
    fn run_op(&mut self, op: &Op, scope: Option<u32>) -> Result<()> {
        match op {
            Op::Call { is_dyadic } => return self.call_from_stack(*is_dyadic),
            Op::End(ending) => return self.end_statement(*ending),
            Op::Load(name) => return self.load_unusual(scope, *name),
            Op::LoadFunction(..) => {
                self.park_top();
                return Ok(());
            }
            Op::Fail(error) => return Err(error.clone()),
            Op::Dfn(block) => {
                let parent = scope.map(|index| self.link_to(index));
                let activation = self.state.top();
                let (definition, program) = (activation.definition.clone(), activation.program.clone());
                let closure = Closure { definition, program, block: *block as usize, parent };
                self.state.functions.push(Function::Dfn(Rc::new(closure)));
            }
            Op::Applying { is_dyadic, title } => self.observe_arguments(*is_dyadic, *title),
            Op::Applied => self.observe_result(),
            Op::Trace(ending) => self.trace(*ending)?,
            Op::MixedOutput(count) => self.mixed_output(*count as usize)?,
            assignment => self.run_assignment(assignment, scope)?,
        }
        self.state.top().pc += 1;
        Ok(())
    }

    /// A name that was bound as an array and does not hold one.
    fn load_unusual(&mut self, scope: Option<u32>, name: Symbol) -> Result<()> {
        match self.state.lookup(scope, name).function().cloned() {
            Some(function) if function.class() != Class::Array => self.park_top(),
            Some(Function::System(entry)) => {
                let outcome = self.read_system(name, entry)?;
                self.state.top().is_calling = true;
                return self.follow(outcome);
            }
            Some(function) => return self.call_niladic(&function),
            None => {
                let lines = self.control_lines(name).ok_or_else(|| self.undefined(name))?;
                return self.follow(lines.into());
            }
        }
        Ok(())
    }

    /// The error for a name without a value, with the nearest name that has one.
    #[cold]
    pub(super) fn undefined(&self, name: Symbol) -> Error {
        let text = name.text();
        if name.is_dfn_name() {
            let cause = match self.state.scope() {
                Some(_) if name == Symbol::LEFT => "this dfn was given no left argument".into(),
                _ => format!("{name} has a meaning only inside a dfn"),
            };
            return Error::new(
                if name == Symbol::SELF { ErrorKind::Context } else { ErrorKind::Value },
                cause,
            );
        }
        let advice =
            self.nearest_name(&text).map_or_else(String::new, |near| format!("; did you mean {near}?"));
        if name.is_system() {
            return Error::syntax(format!("there is no system name {name}{advice}"));
        }
        let is_in_strand =
            self.dialect().language.missing_function_is_syntax && self.is_loading_strand_item();
        let is_hidden = self.state.names.shadows.iter().any(|(hidden, _)| *hidden == name);
        let cause = if is_hidden {
            format!("{name} is local, and has not been given a value")
        } else {
            format!("{name} has no value{advice}")
        };
        Error::new(if is_in_strand { ErrorKind::IllFormed } else { ErrorKind::Value }, cause)
    }

    fn is_loading_strand_item(&self) -> bool {
        let Some(activation) = self.state.frames.last().and_then(|frame| frame.activation()) else {
            return false;
        };
        let (Some(code), pc) = (&activation.code, activation.pc as usize) else { return false };
        let user = (pc + 1..code.ops.len()).find(|&later| code.sites[later].span.covers(code.sites[pc].span));
        user.is_some_and(|user| matches!(code.ops[user], Op::Strand(_)))
    }

    fn nearest_name(&self, wanted: &str) -> Option<Rc<str>> {
        let wanted = wanted.to_lowercase();
        let limit = (wanted.chars().count() / 3).min(2);
        let scope = self.state.scope();
        let known =
            (0..Symbol::count()).map(Symbol::at).filter(|&name| self.state.lookup(scope, name).is_defined());
        let near =
            known.map(Symbol::text).filter(|name| name.len().abs_diff(wanted.len()) <= 6 && name.len() < 100);
        let distances = near.map(|name| (strsim::osa_distance(&name.to_lowercase(), &wanted), name));
        distances.min().filter(|(distance, _)| *distance <= limit).map(|(_, name)| name)
    }

    fn mixed_output(&mut self, count: usize) -> Result<()> {
        let items: Vec<Value> = self.state.values.iter().rev().take(count).cloned().collect();
        let mut line = String::new();
        for item in &items {
            if item.rank() <= 1 && item.depth() <= 1 {
                line += &crate::format::default_format(self.settings(), item)?.as_text().unwrap_or_default();
                continue;
            }
            if !line.is_empty() {
                self.console.show(&self.state.settings, &Value::from(&*std::mem::take(&mut line)))?;
            }
            self.console.show(&self.state.settings, item)?;
        }
        if !line.is_empty() {
            self.console.show(&self.state.settings, &Value::from(&*line))?;
        }
        self.state.values.truncate(self.state.values.len() - count);
        Ok(())
    }
}
