//! Extends the scalar functions to whole arrays: agreement of shapes, nesting, axes and empties.

use super::kernels::{self, Pair, Side};
use super::rules::{Context, Outcome, Place};
use super::scalar::{Monadic, Scalar};
use crate::array::{Data, Kind, Shape, Value, item_count, shape_text};
use crate::primitives::{Call, structural};
use crate::runtime::{Error, Result, Settings, interrupt, memory};

/// One application of a scalar function, on its way down through the levels of its arguments.
#[derive(Clone, Copy)]
pub struct Descent<'a> {
    settings: &'a Settings,
    glyph: char,
    is_nested: bool,
}

impl<'a> Descent<'a> {
    pub fn new(settings: &'a Settings, glyph: char) -> Descent<'a> {
        Descent { settings, glyph, is_nested: false }
    }

    fn deeper(self) -> Descent<'a> {
        Descent { is_nested: true, ..self }
    }

    fn place<'v>(self, item: &'v Value, index: Option<usize>) -> Place<'v> {
        let position = index.map(|index| index as i64 + self.settings.origin.unwrap_or(1));
        Place { item, position, is_nested: self.is_nested }
    }

    /// Applies `rule` to each simple scalar, except in arrays that `kernel` answers for.
    pub fn monadic(
        self,
        right: &Value,
        kernel: &mut impl FnMut(&Value) -> Result<Option<Value>>,
        rule: &mut impl FnMut(&Value) -> Outcome,
    ) -> Result<Value> {
        if right.is_simple_scalar() {
            return rule(right).map_err(|fault| fault.error(self.glyph, None, self.place(right, None)));
        }
        if right.is_empty() {
            let prototype = right.first();
            return empty_result(self.settings, right.shape(), &prototype, &prototype, self.glyph);
        }
        if let Some(result) = kernel(right)? {
            return Ok(result);
        }
        interrupt::poll()?;
        let mut data = Data::default();
        for (index, item) in right.items().enumerate() {
            interrupt::poll_at(index)?;
            data.push(if item.is_simple_scalar() {
                rule(&item).map_err(|fault| fault.error(self.glyph, None, self.place(&item, Some(index))))?
            } else {
                self.deeper().monadic(&item, kernel, rule)?
            })?;
        }
        Value::new(right.shape(), data)
    }

    fn dyadic(self, function: Scalar, context: Context, left: &Value, right: &Value) -> Result<Value> {
        if left.is_simple_scalar() && right.is_simple_scalar() {
            return function.apply(context, left, right).map_err(|fault| {
                fault.error(self.glyph, Some(self.place(left, None)), self.place(right, None))
            });
        }
        let (shape, count) = self.agree(left, right).map(|leader| (leader.shape(), leader.len()))?;
        if count == 0 {
            return empty_result(self.settings, shape, &left.first(), &right.first(), self.glyph);
        }
        let pair = Pair { left: Side::extended(left), right: Side::extended(right), count };
        self.paired(function, context, pair, shape)
    }

    fn paired(self, function: Scalar, context: Context, pair: Pair<'_>, shape: &[usize]) -> Result<Value> {
        if let Some(data) = kernels::pairwise(function, context, pair)? {
            return Ok(Value::flat(shape, data));
        }
        interrupt::poll()?;
        let mut data = Data::default();
        for index in 0..pair.count {
            interrupt::poll_at(index)?;
            let (left, right) = (pair.left.item(index), pair.right.item(index));
            data.push(if left.is_simple_scalar() && right.is_simple_scalar() {
                function.apply(context, &left, &right).map_err(|fault| {
                    let position = |side: Side<'_>| (side.view.len() > 1).then(|| side.position(index));
                    let left = self.place(&left, position(pair.left));
                    fault.error(self.glyph, Some(left), self.place(&right, position(pair.right)))
                })?
            } else {
                self.deeper().dyadic(function, context, &left, &right)?
            })?;
        }
        Value::new(shape, data)
    }

    /// The argument whose shape the result takes.
    #[inline]
    fn agree<'v>(self, left: &'v Value, right: &'v Value) -> Result<&'v Value> {
        let any_rank = self.settings.dialect.structure.any_singleton_extends;
        let extends = |value: &Value| value.len() == 1 && (any_rank || value.rank() <= 1);
        match (extends(left), extends(right)) {
            (true, true) => Ok(if left.rank() > right.rank() { left } else { right }),
            (true, false) => Ok(right),
            (false, true) => Ok(left),
            _ if left.shape().iter().eq(right.shape()) => Ok(right),
            _ => Err(self.disagreement(left.shape(), right.shape())),
        }
    }

    #[cold]
    fn disagreement(self, left: &[usize], right: &[usize]) -> Error {
        let glyph = self.glyph;
        let within = if self.is_nested { "within nested items, " } else { "" };
        let cause = match (left, right) {
            ([left], [right]) => {
                format!("{within}{glyph} has {left} items on its left, {right} on its right")
            }
            _ => {
                let (left, right) = (shape_text(left), shape_text(right));
                format!("{within}{glyph} has shape {left} on its left, {right} on its right")
            }
        };
        if left.len() == right.len() { Error::length(cause) } else { Error::rank(cause) }
    }
}

/// An empty result, whose prototype has the structure that pairing these items gives, all zeros.
fn empty_result(
    settings: &Settings,
    shape: &[usize],
    left: &Value,
    right: &Value,
    glyph: char,
) -> Result<Value> {
    let context = Context { tolerance: 0.0, rules: &settings.dialect.numeric };
    let fill = Descent::new(settings, glyph).deeper().dyadic(Scalar::NotEqual, context, left, right)?;
    Value::empty(shape, &fill)
}

pub fn monadic(function: Monadic, glyph: char, call: Call<'_>, right: &mut Value) -> Result<Value> {
    let context = Context::monadic(call.settings, function)?;
    if function == Monadic::Conjugate && right.kind().is_character() && context.rules.conjugates_characters {
        return Ok(right.clone());
    }
    if let Some(result) = kernels::monadic_in_place(function, right) {
        return Ok(result);
    }
    let mut kernel = |array: &Value| kernels::monadic(function, context, array);
    Descent::new(call.settings, glyph).monadic(right, &mut kernel, &mut |item| function.apply(context, item))
}

pub fn dyadic(function: Scalar, call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    if call.axis.is_none()
        && let Some(result) = function.on_scalars(call.settings, left, right)
    {
        return Ok(result);
    }
    let context = Context::dyadic(call.settings, function)?;
    let descent = Descent::new(call.settings, function.glyph());
    match call.axis {
        Some(axis) => along_axes(descent, function, context, axis, left, right),
        None => descent.dyadic(function, context, left, right),
    }
}

/// `L f[X] R`: the argument of lower rank lies along axes X of the other, and repeats along the rest.
fn along_axes(
    descent: Descent<'_>,
    function: Scalar,
    context: Context,
    axis: &Value,
    left: &Value,
    right: &Value,
) -> Result<Value> {
    let is_left_lower = left.rank() < right.rank();
    let (lower, higher) = if is_left_lower { (left, right) } else { (right, left) };
    let (glyph, shape) = (descent.glyph, higher.shape());
    let mut axes = structural::axes(descent.settings, axis, shape.len())?;
    axes.sort_unstable();
    if lower.rank() > 0 && axes.len() != lower.rank() {
        let (named, rank) = (axes.len(), lower.rank());
        return Err(Error::axis(format!(
            "{glyph} needs as many axes as the lower rank, {rank}, but has {named}"
        )));
    }
    if lower.rank() == higher.rank() || lower.rank() == 0 || lower.shape() == [1] {
        return descent.dyadic(function, context, left, right);
    }
    let lengths: Shape = axes.iter().map(|&axis| shape[axis]).collect();
    if *lengths != *lower.shape() {
        let (lower, lengths, shape) = (shape_text(lower.shape()), shape_text(&lengths), shape_text(shape));
        return Err(Error::length(format!(
            "{glyph} pairs shape {lower} with axes of length {lengths} in shape {shape}"
        )));
    }
    if higher.is_empty() {
        return empty_result(descent.settings, shape, &left.first(), &right.first(), glyph);
    }
    let spread;
    let repeated = if axes[axes.len() - 1] == axes.len() - 1 {
        Side::each_repeated(lower, higher.len() / lower.len())
    } else if axes[0] == shape.len() - axes.len() {
        Side::cycled(lower)
    } else {
        spread = spread_along(lower, &axes, shape)?;
        Side::extended(&spread)
    };
    let whole = Side::extended(higher);
    let (left, right) = if is_left_lower { (repeated, whole) } else { (whole, repeated) };
    descent.paired(function, context, Pair { left, right, count: higher.len() }, shape)
}

/// Repeats an array along every axis of `shape` but `axes`.
fn spread_along(array: &Value, axes: &[usize], shape: &[usize]) -> Result<Value> {
    let mut spread = array.clone();
    let mut cell = 1;
    for (axis, &length) in shape.iter().enumerate().rev() {
        if !axes.contains(&axis) {
            let mut data = Data::with_capacity(spread.kind(), spread.len() * length)?;
            for turn in 0..spread.len() / cell * length {
                interrupt::poll_at(turn)?;
                let start = turn / length * cell;
                data.extend_from(spread.view(), start..start + cell)?;
            }
            spread = Value::vector(data)?;
        }
        cell *= length;
    }
    Ok(spread)
}

/// `L∘.f R`, if there is a direct loop for it.
pub fn outer(settings: &Settings, function: Scalar, left: &Value, right: &Value) -> Result<Option<Value>> {
    if [left, right].iter().any(|array| array.is_empty() || array.kind() == Kind::Nested) {
        return Ok(None);
    }
    let shape = [left.shape(), right.shape()].concat();
    let count = item_count(&shape)?;
    memory::check(count / 8)?;
    let pair = Pair { left: Side::each_repeated(left, right.len()), right: Side::cycled(right), count };
    let context = Context::dyadic(settings, function)?;
    Descent::new(settings, function.glyph()).paired(function, context, pair, &shape).map(Some)
}
