//! What instructions do to the stacks, and the instructions that the loop hands over.

use std::rc::Rc;

use smallvec::SmallVec;

use super::code::{Indices, Op};
use super::{Closure, Function, Item, Machine, State, operators};
use crate::array::Value;
use crate::primitives::{Call, Primitive, structural};
use crate::runtime::{Error, ErrorKind, Result};
use crate::syntax::{Class, Symbol, nearest_word};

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

    pub(super) fn apply_primitive(&mut self, primitive: &Primitive, is_dyadic: bool) -> Result<()> {
        let (left, right) = State::arguments(&mut self.values, is_dyadic);
        if self.settings.dialect.system.refuses_packages
            && left.as_deref().into_iter().chain([&*right]).any(|it| it.package_bytes().is_some())
        {
            return Err(Error::domain(format!("{} does not take a package", primitive.glyph)));
        }
        let result = primitive.apply(Call { settings: &self.settings, axis: None }, left, right)?;
        self.replace(1 + usize::from(is_dyadic), result);
        Ok(())
    }

    pub(super) fn apply_pure(&mut self, is_dyadic: bool) -> Result<()> {
        let (left, right) = State::arguments(&mut self.values, is_dyadic);
        let function = &self.functions[self.functions.len() - 1];
        let result = operators::apply_pure(&self.settings, function, left, right)?;
        self.functions.pop();
        self.replace(1 + usize::from(is_dyadic), result);
        Ok(())
    }

    pub(super) fn index(&mut self, indices: Indices) -> Result<()> {
        let result = structural::index(
            &self.settings,
            &self.values[self.values.len() - 1],
            &indices.on_top(&self.values[..self.values.len() - 1]),
        )?;
        self.replace(1 + indices.given.count_ones() as usize, result);
        Ok(())
    }

    pub(super) fn strand(&mut self, count: usize) -> Result<()> {
        let items: Vec<Value> = self.values.iter().rev().take(count).cloned().collect();
        self.replace(count, Value::vector(items)?);
        Ok(())
    }

    fn list(&mut self, count: usize) -> Result<()> {
        let nested = |item: &Value| {
            if item.is_simple_scalar() { Value::vector(vec![item.clone()]) } else { Ok(item.clone()) }
        };
        let items: Vec<Value> = self.values.iter().rev().take(count).map(nested).collect::<Result<_>>()?;
        self.replace(count, Value::vector(items)?);
        Ok(())
    }

    /// The operator and operands lie on the stacks with the leftmost on top.
    pub(super) fn derive(&mut self, operator: Option<&Function>, classes: &[Class]) -> Result<()> {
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
    /// Runs an instruction that needs the top frame to be up to date.
    pub(super) fn run_op(&mut self, op: &Op, scope: Option<u32>) -> Result<()> {
        match op {
            Op::End(ending) => return self.end_statement(*ending),
            Op::Load(name) => return self.load_unusual(scope, *name),
            Op::LoadFunction(name, class) => {
                let Some(member) =
                    self.state.lookup(scope, *name).function().filter(|it| it.class() == *class)
                else {
                    self.park_top();
                    return Ok(());
                };
                self.state.functions.push(self.state.with_this(scope, member));
            }
            Op::Dot(dot) => return self.run_dot(*dot, scope),
            Op::SetProperty(..) | Op::Property(..) | Op::ModifyProperty(..) => {
                self.run_on_property(op, scope)?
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
            Op::List(count) => self.state.list(*count as usize)?,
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
            None if let Some(class) = self.state.lookup(scope, name).blueprint() => {
                return self.follow(Value::from(self.state.heap.class_reference(class.name)).into());
            }
            None => {
                let value = match self.state.lookup(scope, name).shared().cloned() {
                    Some(shared) => self.read_shared(name, &shared)?,
                    None => self.control_lines(name).ok_or_else(|| self.undefined(name))?,
                };
                return self.follow(value.into());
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
        let cause = if self.state.bare_member(self.state.scope(), name).is_some() {
            format!("the property {name} has not been given a value")
        } else if is_hidden {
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
        let (Some(code), pc) = (activation.code(), activation.pc as usize) else { return false };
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
        nearest_word(&wanted, near, limit)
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
