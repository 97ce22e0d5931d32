//! An operator's progress. It is the same few fields for every operator, so it can be saved.

use std::rc::Rc;

use super::{Operator, TRAIN};
use crate::array::{Data, Value};
use crate::machine::results::{Given, no_result};
use crate::machine::{Derived, Function, Item, Produced};
use crate::primitives::structural::mix;
use crate::runtime::{Error, Result, Settings};

#[derive(Clone)]
pub struct Task {
    pub derived: Rc<Derived>,
    pub axis: Option<Value>,
    pub left: Option<Value>,
    pub right: Value,
    /// How many items of the result are done, and how many there will be.
    pub turn: usize,
    pub turns: usize,
    /// How many calls have been answered toward the present item.
    pub step: usize,
    /// Working values.
    pub held: Vec<Value>,
    pub results: Data,
    /// The result of the latest call, until the operator takes it.
    pub answer: Option<Value>,
    /// The latest call's result is the operator's own.
    pub is_last: bool,
    /// What the operator's result is, by the calls that make it.
    pub produced: Produced,
}

/// Asking again without an answer gives the same call, which is how a failed one is retried.
pub enum Next {
    Call(Function, Option<Value>, Value),
    Done(Value),
}

impl Task {
    pub fn new(derived: Rc<Derived>, axis: Option<Value>, left: Option<Value>, right: Value) -> Task {
        let (held, results, produced) = (Vec::new(), Data::default(), Produced::Value);
        Task {
            derived,
            axis,
            left,
            right,
            turn: 0,
            turns: 0,
            step: 0,
            held,
            results,
            answer: None,
            is_last: false,
            produced,
        }
    }

    pub fn operator(&self) -> &'static Operator {
        let Function::Operator(operator) = self.derived.operator else {
            unreachable!("a task is a primitive operator's")
        };
        operator
    }

    #[inline]
    pub fn advance(&mut self, settings: &Settings) -> Result<Next> {
        let operator = self.operator();
        if self.is_last
            && let Some(result) = self.answer.take()
        {
            return Ok(Next::Done(result));
        }
        operator.check_axis(self.axis.as_ref())?;
        (operator.advance)(settings, self)
    }

    /// Takes the result of a call. Each may do without one, and so may any operator's last call.
    #[inline]
    pub fn receive(&mut self, given: Given) -> Result<()> {
        let (value, produced) = given.unwrap_or((Value::Int(0), Produced::Nothing));
        if self.is_last || self.turn == 0 && self.is_each() {
            self.produced = produced;
        } else if produced != self.produced {
            if produced == Produced::Nothing && !self.is_each() {
                return Err(no_result());
            }
            self.produced = if [produced, self.produced].contains(&Produced::Nothing) {
                Produced::Nothing
            } else {
                Produced::Value
            };
        }
        self.answer = Some(value);
        Ok(())
    }

    fn is_each(&self) -> bool {
        matches!(self.operator().glyph, '¨' | super::MEMBER)
    }

    pub fn outcome(&self, value: Value) -> Given {
        (self.produced != Produced::Nothing).then_some((value, self.produced))
    }

    /// What the state indicator calls it.
    pub fn label(&self) -> String {
        let operator = self.operator();
        if operator.glyph == TRAIN { "train" } else { operator.spelling }.into()
    }

    /// "item 700 of 1000"
    pub fn progress(&self) -> String {
        match self.turns {
            0 => self.operator().name.to_lowercase(),
            turns => format!("item {} of {turns}", self.turn + 1),
        }
    }

    pub(super) fn operands(&self) -> &[Item] {
        &self.derived.operands
    }

    /// An operand that has to be a function.
    pub(super) fn function(&self, operand: usize) -> Result<Function> {
        self.operands()[operand].function().cloned().ok_or_else(|| {
            let side =
                if operand == 0 && self.operator().glyph != crate::syntax::OUTER { "left" } else { "right" };
            Error::domain(format!("the {side} operand of {} must be a function", self.label()))
        })
    }

    pub(super) fn call(&self, operand: usize, left: Option<Value>, right: Value) -> Result<Next> {
        Ok(Next::Call(self.function(operand)?, left, right))
    }

    pub(super) fn last_call(&mut self, operand: usize, left: Option<Value>, right: Value) -> Result<Next> {
        self.is_last = true;
        self.call(operand, left, right)
    }

    pub(super) fn required_left(&self) -> Result<&Value> {
        self.left.as_ref().ok_or_else(|| {
            Error::valence(format!("a function made by {} needs a left argument", self.label()))
        })
    }

    /// Makes the answer, if there is one, the next item of the result.
    #[inline]
    pub(in crate::machine) fn collect(&mut self) -> Result<()> {
        if let Some(answer) = &self.answer {
            self.results.push(answer.clone())?;
            (self.answer, self.turn, self.step) = (None, self.turn + 1, 0);
        }
        Ok(())
    }

    /// Keeps the answer, if there is one, as the next working value.
    pub(super) fn hold(&mut self) {
        self.held.extend(self.answer.take());
    }

    /// The result, with the items that have been collected.
    pub(in crate::machine) fn done(&mut self, shape: &[usize]) -> Result<Next> {
        // If the items are lost to an error, resuming works them out again.
        self.turn = 0;
        Value::new(shape, std::mem::take(&mut self.results)).map(Next::Done)
    }

    /// The result, with the collected items as its last axes.
    pub(super) fn done_mixed(&self, frame: &[usize]) -> Result<Next> {
        assembled(frame, &self.results).map(Next::Done)
    }

    /// An empty result whose cells are like the one that has been collected.
    pub(super) fn done_empty(&self, frame: &[usize]) -> Result<Next> {
        let sample = self.results.view().item(0);
        Value::empty(&[frame, sample.shape()].concat(), &sample.first()).map(Next::Done)
    }
}

/// One array from its cells, of which there is at least one.
pub(super) fn assembled(frame: &[usize], cells: &Data) -> Result<Value> {
    match cells {
        Data::Nested(cells) => mix(frame, cells),
        scalars => Value::new(frame, scalars.clone()),
    }
}
