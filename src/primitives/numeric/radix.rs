//! Decode and encode, each as a few scalar functions on whole rows of digits.

use super::Scalar;
use super::kernels::{self, Pair, Side, lane};
use super::rules::{Context, complex, real};
use crate::array::{Complex, Data, Kind, Value, item_count, shape_text};
use crate::primitives::Call;
use crate::runtime::{Error, Result, interrupt, memory};

/// Refuses an argument that has anything but numbers.
pub(super) fn require_numbers(glyph: char, side: &str, argument: &Value) -> Result<()> {
    if argument.kind().is_numeric() {
        return Ok(());
    }
    argument.items().find(|item| item.as_complex().is_none()).map_or(Ok(()), |item| {
        Err(Error::domain(format!(
            "{glyph} needs simple numbers, but its {side} argument has {}",
            item.describe()
        )))
    })
}

/// A scalar function on a pair of numeric sides, where the only possible fault is overflow.
fn combine(glyph: char, function: Scalar, context: Context, pair: Pair<'_>) -> Result<Data> {
    if pair.count > 1
        && let Some(data) = kernels::pairwise(function, context, pair)?
    {
        return Ok(data);
    }
    let mut data = Data::default();
    for index in 0..pair.count {
        interrupt::poll_at(index)?;
        data.push(apply(glyph, function, context, &pair.left.item(index), &pair.right.item(index))?)?;
    }
    Ok(data)
}

fn apply(glyph: char, function: Scalar, context: Context, left: &Value, right: &Value) -> Result<Value> {
    function.apply(context, left, right).map_err(|_| {
        let (left, function, right) = (left.describe(), function.glyph(), right.describe());
        Error::domain(format!("{glyph} comes to {left}{function}{right}, which is beyond the largest number"))
    })
}

/// `L⊥R`, by Horner's rule.
pub fn decode(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    let (&radices, front) = left.shape().split_last().unwrap_or((&1, &[]));
    let (&digits, back) = right.shape().split_first().unwrap_or((&1, &[]));
    if radices != digits && radices != 1 && digits != 1 {
        let (left, right) = (shape_text(left.shape()), shape_text(right.shape()));
        let cause = format!("⊥ has {radices} radices for {digits} digits: the shapes are {left} and {right}");
        return Err(Error::length(cause));
    }
    require_numbers('⊥', "left", left)?;
    require_numbers('⊥', "right", right)?;
    let shape = [front, back].concat();
    let (count, places) = (item_count(&shape)?, if radices == 1 { digits } else { radices });
    if count == 0 || places == 0 {
        return Ok(Value::flat(&shape, crate::array::Bits::filled(false, count)?));
    }
    memory::check(count / 8)?;
    let context = Context::dyadic(call.settings, Scalar::Add)?;
    let columns = right.len() / digits;
    let radix = |place: usize| {
        let run = if count == columns { usize::MAX } else { columns };
        Side { offset: place.min(radices - 1), run, jump: radices, repeats: true, ..Side::extended(left) }
    };
    let digit = |place: usize| Side {
        offset: place.min(digits - 1) * columns,
        run: columns,
        ..Side::extended(right)
    };
    if count == 1 {
        let total = (1..places).try_fold(digit(0).item(0), |total, place| {
            interrupt::poll_at(place)?;
            let shifted = apply('⊥', Scalar::Multiply, context, &total, &radix(place).item(0))?;
            apply('⊥', Scalar::Add, context, &shifted, &digit(place).item(0))
        })?;
        return Value::new(&shape, vec![total]);
    }
    let zero = Value::Int(0);
    let mut total =
        combine('⊥', Scalar::Add, context, Pair { left: Side::extended(&zero), right: digit(0), count })?;
    for place in 1..places {
        interrupt::poll()?;
        let shift = Pair { left: Side::whole(&total), right: radix(place), count };
        let shifted = combine('⊥', Scalar::Multiply, context, shift)?;
        total = combine(
            '⊥',
            Scalar::Add,
            context,
            Pair { left: Side::whole(&shifted), right: digit(place), count },
        )?;
    }
    Value::new(&shape, total)
}

/// `L⊤R`
pub fn encode(call: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    require_numbers('⊤', "left", left)?;
    require_numbers('⊤', "right", right)?;
    let shape = [left.shape(), right.shape()].concat();
    let count = item_count(&shape)?;
    if count == 0 {
        return Value::empty(&shape, &Value::Int(0));
    }
    let rules = &call.settings.dialect.numeric;
    let context =
        Context { tolerance: if rules.tolerant_encode { call.settings.tolerance()? } else { 0.0 }, rules };
    let systems = left.len() / left.shape().first().unwrap_or(&1);
    let are_integers =
        left.kind().is_integer() && right.kind().is_integer() && lane::bounds(right.view()).0 > i64::MIN;
    let data = if are_integers {
        encode_integers(left, right, systems)?
    } else if let Some(digits) = encode_floats(context, left, right, systems)? {
        digits
    } else {
        encode_numbers(context, left, right, systems)?
    };
    Value::new(&shape, data)
}

/// `left` holds `systems` number systems side by side, one to a column.
fn encode_integers(left: &Value, right: &Value, systems: usize) -> Result<Data> {
    fn digits<T: lane::Lane>(radices: &[i64], right: &Value, systems: usize) -> Result<Data> {
        let mut digits = memory::filled(T::default(), radices.len() * right.len())?;
        let (mut rests, mut buffer) = (Vec::new(), Vec::new());
        for block in lane::ranges(right.len(), kernels::BLOCK) {
            for system in 0..systems {
                rests.clear();
                rests.extend_from_slice(lane::read::<i64>(right.view(), block.clone(), &mut buffer));
                for place in (system..radices.len()).step_by(systems).rev() {
                    interrupt::poll()?;
                    split_off(radices[place], &mut rests, &mut digits[place * right.len()..][block.clone()]);
                }
            }
        }
        Ok(T::store(digits))
    }
    let radices = lane::all::<i64>(left.view())?;
    let (least, most) = lane::bounds(left.view());
    let unbounded = if radices.contains(&0) { right.kind().max(Kind::I8) } else { Kind::Bits };
    // A negative radix can turn the most negative number of a kind into one too large for it.
    let kind = if least < 0 { Kind::I64 } else { Kind::of_integer((most - 1).max(0)).max(unbounded) };
    let data = lane::with_integer_lane!(kind, T => digits::<T>(&radices, right, systems))?;
    if kind == Kind::Bits { lane::narrowed(data) } else { Ok(data) }
}

/// Takes the last digit from each number, and leaves what remains to be encoded.
fn split_off<T: lane::Lane>(radix: i64, rests: &mut [i64], digits: &mut [T]) {
    let pairs = rests.iter_mut().zip(digits);
    if radix == 0 {
        pairs.for_each(|(rest, digit)| *digit = T::from_integer(std::mem::take(rest)));
    } else if radix > 0 && radix.count_ones() == 1 {
        let shift = radix.trailing_zeros();
        pairs.for_each(|(rest, digit)| {
            (*digit, *rest) = (T::from_integer(*rest & (radix - 1)), *rest >> shift)
        });
    } else {
        for (rest, digit) in pairs {
            let (quotient, remainder) = (*rest / radix, *rest % radix);
            let borrows = remainder != 0 && (remainder ^ radix) < 0;
            *digit = T::from_integer(if borrows { remainder + radix } else { remainder });
            *rest = quotient - i64::from(borrows);
        }
    }
}

/// [`encode_numbers`] where all the arithmetic is on floats, and none of it overflows.
pub(super) fn encode_floats(
    context: Context,
    left: &Value,
    right: &Value,
    systems: usize,
) -> Result<Option<Data>> {
    if left.kind().join(right.kind()) != Kind::Float {
        return Ok(None);
    }
    let (radices, count) = (lane::all::<f64>(left.view())?, right.len());
    let (mut digits, mut rests) = (memory::filled(0.0, radices.len() * count)?, Vec::new());
    for block in lane::ranges(count, kernels::BLOCK) {
        for system in 0..systems {
            rests.resize(block.len(), 0.0);
            lane::convert(right.view(), block.start, &mut rests);
            for place in (system..radices.len()).step_by(systems).rev() {
                interrupt::poll()?;
                let (radix, digits) = (radices[place], &mut digits[place * count..][block.clone()]);
                for (digit, rest) in digits.iter_mut().zip(&mut rests) {
                    *digit = real::residue(radix, *rest, context.tolerance);
                    *rest = if radix == 0.0 {
                        0.0
                    } else {
                        complex::nearest(((*rest - *digit) / radix).into()).re
                    };
                }
                if !rests.iter().all(|rest| rest.is_finite()) {
                    return Ok(None);
                }
            }
        }
    }
    Ok(Some(digits.into()))
}

pub(super) fn encode_numbers(context: Context, left: &Value, right: &Value, systems: usize) -> Result<Data> {
    let mut digits = Data::from(memory::filled(0.0, left.len() * right.len())?);
    for (index, number) in right.items().enumerate() {
        for system in 0..systems {
            let mut rest = number.clone();
            for place in (system..left.len()).step_by(systems).rev() {
                interrupt::poll_at(index * left.len() + place)?;
                let radix = left.item(place);
                let digit = apply('⊤', Scalar::Residue, context, &radix, &rest)?;
                let multiple = apply('⊤', Scalar::Subtract, context, &rest, &digit)?;
                digits.set(place * right.len() + index, digit)?;
                if radix == Value::Int(0) || place < systems {
                    break;
                }
                // The quotient is whole but for rounding.
                rest = match apply('⊤', Scalar::Divide, context, &multiple, &radix)? {
                    Value::Int(quotient) => Value::Int(quotient),
                    quotient => complex::nearest(quotient.as_complex().unwrap_or(Complex::ZERO)).into(),
                };
            }
        }
    }
    Ok(digits)
}
