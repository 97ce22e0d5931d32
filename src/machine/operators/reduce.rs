//! Reduction, n-wise reduction and scan: each item of the result is a fold of a run along one axis.

use std::ops::Range;

use super::identity::identity;
use super::{Arguments, Next, Task, apply_owned, tabulate};
use crate::array::{Data, Shape, Value, item_count};
use crate::machine::{Function, Item};
use crate::primitives::numeric::{self, Scalar};
use crate::primitives::structural::{one_axis, reshaped};
use crate::primitives::{Call, Primitive};
use crate::runtime::{Error, Result, Settings, interrupt};

/// Which runs are folded.
#[derive(Clone, Copy)]
enum Runs {
    Whole,
    Prefixes,
    /// Of this size, and backwards if it is negative.
    Windows(i64),
}

struct Plan {
    runs: Runs,
    axis: usize,
    length: usize,
    /// The distance between neighbours along the axis.
    stride: usize,
    /// How many runs each vector along the axis has.
    count: usize,
}

impl Plan {
    fn new(
        settings: &Settings,
        glyph: char,
        axis: Option<&Value>,
        left: Option<&Value>,
        right: &Value,
    ) -> Result<Plan> {
        let rank = right.rank().max(usize::from(axis.is_none() || left.is_some()));
        let default = if matches!(glyph, '⌿' | '⍀') { 0 } else { rank.saturating_sub(1) };
        let axis = one_axis(Call { settings, axis }, rank, default)?;
        let (length, stride) = right
            .shape()
            .get(axis..)
            .and_then(<[usize]>::split_first)
            .map_or((1, 1), |(&length, rest)| (length, rest.iter().product()));
        let (runs, count) = match (matches!(glyph, '\\' | '⍀'), left) {
            (true, None) => (Runs::Prefixes, length),
            (true, Some(_)) => return Err(Error::valence("a scan takes no left argument")),
            (false, None) => (Runs::Whole, 1),
            (false, Some(left)) => {
                if left.rank() > 1 {
                    return Err(Error::rank(format!(
                        "the size of a window must be one number, not {}",
                        left.describe()
                    )));
                }
                let size = left.to_integer("the size of a window")?;
                let count = (length + 1).checked_sub(size.unsigned_abs() as usize);
                let too_long = || {
                    Error::domain(format!(
                        "a window of {} is too long for {length} items",
                        size.unsigned_abs()
                    ))
                };
                (Runs::Windows(size), count.ok_or_else(too_long)?)
            }
        };
        Ok(Plan { runs, axis, length, stride, count })
    }

    /// Whether each item of the result is made from the one before it.
    fn accumulates(&self, function: &Function) -> bool {
        matches!(self.runs, Runs::Prefixes) && function.scalar().is_some_and(Scalar::is_associative)
    }

    fn shape(&self, right: &Value) -> Shape {
        let mut shape = Shape::from_slice(right.shape());
        match self.runs {
            Runs::Windows(size) if shape.is_empty() && size.abs() != 1 => shape.push(self.count),
            _ if shape.is_empty() => {}
            Runs::Whole => drop(shape.remove(self.axis)),
            _ => shape[self.axis] = self.count,
        }
        shape
    }

    /// How many items the run for this item of the result has, and where its nth is in the argument.
    fn run(&self, turn: usize) -> (usize, impl Fn(usize) -> usize + use<>) {
        let (vector, number, offset) =
            (turn / self.stride / self.count, turn / self.stride % self.count, turn % self.stride);
        let (first, size, is_backwards) = match self.runs {
            Runs::Whole => (0, self.length, false),
            Runs::Prefixes => (0, number + 1, false),
            Runs::Windows(size) => (number, size.unsigned_abs() as usize, size < 0),
        };
        let (start, stride) = ((vector * self.length + first) * self.stride + offset, self.stride);
        (size, move |nth: usize| start + stride * if is_backwards { size - 1 - nth } else { nth })
    }
}

pub(super) fn direct(arguments: Arguments<'_>) -> Result<Option<Value>> {
    let Arguments { settings, glyph, operands, axis, left, right } = arguments;
    let function = match &operands[0] {
        Item::Function(function) => function,
        Item::Array(counts)
            if left.is_none()
                && let Some(primitive) = Primitive::of(glyph) =>
        {
            return primitive.apply(Call { settings, axis }, Some(&mut counts.clone()), right).map(Some);
        }
        _ => {
            return Err(Error::valence(format!(
                "{glyph} has its counts already, and takes no left argument"
            )));
        }
    };
    if right.rank() == 0 {
        return Ok(None);
    }
    let plan = Plan::new(settings, glyph, axis, left.as_deref(), right)?;
    let by_kernel = match (function.scalar(), plan.runs) {
        (Some(scalar), Runs::Whole) => numeric::reduce(settings, scalar, right, plan.axis),
        (Some(scalar), Runs::Prefixes) => numeric::scan(settings, scalar, right, plan.axis),
        (Some(scalar), Runs::Windows(size)) => {
            numeric::reduce_windows(settings, scalar, size, right, plan.axis)
        }
        (None, _) => Ok(None),
    }?;
    // A scan that accumulates needs its earlier results, which the task keeps.
    if by_kernel.is_some()
        || right.is_empty()
        || matches!(plan.runs, Runs::Windows(0))
        || plan.count == 0
        || plan.accumulates(function)
    {
        return Ok(by_kernel);
    }
    let shape = plan.shape(right);
    let results = tabulate(shape.iter().product(), |turn| {
        let (size, position) = plan.run(turn);
        fold(settings, function, size, &|nth| right.item(position(nth)))
    })?;
    Value::new(&shape, results).map(Some)
}

/// Puts a function between `size` items, of which there is at least one.
fn fold(
    settings: &Settings,
    function: &Function,
    size: usize,
    item: &impl Fn(usize) -> Value,
) -> Result<Value> {
    match function.glyph() {
        Some('⊣') => return Ok(item(0)),
        Some('⊢') => return Ok(item(size - 1)),
        Some(',' | '⍪')
            if size > 1
                && let Some(joined) = join(settings, function, size, item)? =>
        {
            return Ok(joined);
        }
        _ => {}
    }
    (0..size - 1).rev().try_fold(item(size - 1), |total, nth| {
        if nth % 32 == 31 {
            interrupt::poll()?;
        }
        apply_owned(settings, function, Some(item(nth)), total)
    })
}

/// Catenates without copying the total at each step. `None` where the grouping could matter: for
/// mixed ranks, for the prototype of an empty result, and for the cause of an error.
fn join(
    settings: &Settings,
    catenate: &Function,
    size: usize,
    item: &impl Fn(usize) -> Value,
) -> Result<Option<Value>> {
    fn by_halves(
        settings: &Settings,
        catenate: &Function,
        run: Range<usize>,
        item: &impl Fn(usize) -> Value,
    ) -> Result<Value> {
        if run.len() == 1 {
            return interrupt::poll_at(run.start).map(|()| item(run.start));
        }
        let middle = run.start.midpoint(run.end);
        let front = by_halves(settings, catenate, run.start..middle, item)?;
        apply_owned(settings, catenate, Some(front), by_halves(settings, catenate, middle..run.end, item)?)
    }
    let first = item(0);
    if first.rank() > 1 {
        let have_one_rank = (1..size).all(|nth| item(nth).rank() == first.rank());
        let joined = have_one_rank.then(|| by_halves(settings, catenate, 0..size, item).ok()).flatten();
        return Ok(joined.filter(|joined| !joined.is_empty()));
    }
    let mut joined = Data::with_capacity(first.kind(), size)?;
    for nth in 0..size {
        interrupt::poll_at(nth)?;
        match item(nth) {
            list if list.rank() <= 1 => joined.extend_with(&list)?,
            _ => return Ok(None),
        }
    }
    (joined.len() > 0).then(|| Value::vector(joined)).transpose()
}

pub(super) fn advance(settings: &Settings, task: &mut Task) -> Result<Next> {
    let function = task.function(0)?;
    let plan =
        Plan::new(settings, task.operator().glyph, task.axis.as_ref(), task.left.as_ref(), &task.right)?;
    if task.turns == 0 {
        let shape = plan.shape(&task.right);
        let is_identity =
            matches!(plan.runs, Runs::Windows(0)) || matches!(plan.runs, Runs::Whole) && plan.length == 0;
        match item_count(&shape)? {
            0 if !is_identity || function.scalar().is_none() => {
                return Value::empty(&shape, &task.right.first()).map(Next::Done);
            }
            _ if is_identity => {
                return Value::filled(&shape, &identity(settings, &function, &task.right.prototype()?)?)
                    .map(Next::Done);
            }
            _ if plan.length == 1 => return reshaped(&task.right, &shape).map(Next::Done),
            turns => task.turns = turns,
        }
    }
    let accumulates = plan.accumulates(&function);
    if let Some(answer) = task.answer.take() {
        (task.held[0], task.step) = (answer, task.step + 1);
    }
    while task.turn < task.turns {
        interrupt::poll_at(task.turn)?;
        let (size, position) = plan.run(task.turn);
        if task.step == 0 {
            task.held.clear();
            task.held.push(task.right.item(position(size - 1)));
            task.step = 1;
        }
        if accumulates && size > 1 && task.step == 1 {
            let before = task.results.view().item(task.turn - plan.stride);
            return Ok(Next::Call(function, Some(before), task.held[0].clone()));
        }
        if task.step < size && !accumulates {
            return Ok(Next::Call(
                function,
                Some(task.right.item(position(size - 1 - task.step))),
                task.held[0].clone(),
            ));
        }
        task.results.push(task.held[0].clone())?;
        (task.turn, task.step) = (task.turn + 1, 0);
    }
    task.done(&plan.shape(&task.right))
}
