//! Scan by a scalar function, in one pass where the function allows it.

use std::borrow::Cow;

use super::Scalar;
use super::kernels::boolean::{self, Truth};
use super::kernels::running::Running;
use super::kernels::{self, Layout, Pair, Side, arithmetic, lane};
use super::reduce::is_flat;
use super::rules::Context;
use crate::array::{Bits, Data, Value, View};
use crate::runtime::{Result, Settings, interrupt, memory};

/// `f\[axis]R`, if there is a direct loop for it.
pub fn scan(settings: &Settings, function: Scalar, array: &Value, axis: usize) -> Result<Option<Value>> {
    if !is_flat(array) || axis >= array.rank() {
        return Ok(None);
    }
    let layout = Layout::of(array.shape(), axis);
    if layout.length == 1 {
        return Ok(Some(array.clone()));
    }
    let context = Context::dyadic(settings, function)?;
    let array =
        &*if Truth::of(function).is_some() { lane::packed_if_boolean(array)? } else { Cow::Borrowed(array) };
    let data = match (array.view(), Truth::of(function)) {
        (View::Bits(bits), Some(truth)) => Some(on_booleans(function, truth, bits, layout)?.into()),
        _ if function.is_comparison() => comparisons(function, context, array, layout)?,
        _ if function.is_associative() => accumulated(function, context, array, layout)?,
        _ if function == Scalar::Subtract => alternating_sums(context, array, layout)?,
        _ if function == Scalar::Divide && !array.items().any(|item| item == Value::Int(0)) => {
            from_the_left([Scalar::Multiply, Scalar::Divide], context, array, layout)?
        }
        _ => None,
    };
    data.map(|data| Value::new(array.shape(), data)).transpose()
}

fn on_booleans(function: Scalar, truth: Truth, bits: &Bits, layout: Layout) -> Result<Bits> {
    let by_rows = if layout.inner == 1 { boolean::scan_rows(function, bits, layout.length)? } else { None };
    by_rows.map_or_else(|| boolean::scan(truth, bits, layout), Ok)
}

fn accumulated(function: Scalar, context: Context, array: &Value, layout: Layout) -> Result<Option<Data>> {
    if let Some(function) = arithmetic::equivalent(function, array.kind())
        && let Some(data) =
            arithmetic::widening(function, array.kind(), &Running { view: array.view(), layout })?
    {
        return Ok(Some(data));
    }
    from_the_left([function; 2], context, array, layout)
}

/// `-\` is `+\` with every second row negated.
fn alternating_sums(context: Context, array: &Value, layout: Layout) -> Result<Option<Data>> {
    let mut signs = memory::filled(1i8, layout.plane())?;
    signs.chunks_mut(layout.inner).skip(1).step_by(2).for_each(|row| row.fill(-1));
    let signs = Value::vector(signs)?;
    let pair = Pair { left: Side::cycled(&signs), right: Side::extended(array), count: array.len() };
    let Some(terms) = kernels::pairwise(Scalar::Multiply, context, pair)? else { return Ok(None) };
    accumulated(Scalar::Add, context, &Value::vector(terms)?, layout)
}

/// Accumulates item by item, with one function for the even rows and one for the odd.
fn from_the_left(
    functions: [Scalar; 2],
    context: Context,
    array: &Value,
    layout: Layout,
) -> Result<Option<Data>> {
    // Totals are kept apart from the result, where one float would widen the integers of other vectors.
    let mut totals = memory::filled(Value::Int(0), layout.inner)?;
    let mut data = Data::default();
    for (index, range) in lane::ranges(array.len(), layout.inner).enumerate() {
        let row = index % layout.length;
        for (total, position) in totals.iter_mut().zip(range) {
            interrupt::poll_at(position)?;
            let item = array.item(position);
            let result = if row == 0 { Ok(item) } else { functions[row % 2].apply(context, total, &item) };
            let Ok(result) = result else { return Ok(None) };
            data.push(result.clone())?;
            *total = result;
        }
    }
    Ok(Some(data))
}

/// The last two items of a prefix give a boolean, and those before act on that as a function of
/// one boolean. So it is enough to carry that function's results for 0 and for 1.
fn comparisons(function: Scalar, context: Context, array: &Value, layout: Layout) -> Result<Option<Data>> {
    let compared = |right: Side<'_>| {
        let pair = Pair { left: Side::extended(array), right, count: array.len() - layout.inner };
        kernels::pairwise(function, context, pair)
    };
    let (Some(Data::Bits(with_next)), Some(Data::Bits(with_zero)), Some(Data::Bits(with_one))) = (
        compared(Side { offset: layout.inner, ..Side::extended(array) })?,
        compared(Side::extended(&Value::Int(0)))?,
        compared(Side::extended(&Value::Int(1)))?,
    ) else {
        return Ok(None);
    };
    let mut carried = memory::filled([false, true], layout.inner)?;
    let (mut data, mut rest) = (Data::default(), Bits::with_capacity(layout.plane())?);
    for plane in lane::ranges(array.len(), layout.plane()) {
        carried.fill([false, true]);
        rest.truncate(0);
        for (previous, column) in (plane.start..plane.end - layout.inner).zip((0..layout.inner).cycle()) {
            interrupt::poll_at(previous)?;
            let results = carried[column];
            let through = |outcomes: &Bits| results[usize::from(outcomes.get(previous))];
            rest.push(through(&with_next));
            carried[column] = [through(&with_zero), through(&with_one)];
        }
        data.extend_from(array.view(), plane.start..plane.start + layout.inner)?;
        data.extend_from(View::Bits(&rest), 0..rest.len())?;
    }
    Ok(Some(data))
}
