//! Monadic `⍳`.

use super::arguments::{non_negative, per_axis};
use crate::array::{Data, Kind, Shape, Value, item_count};
use crate::primitives::Call;
use crate::runtime::{Result, interrupt, leftovers, memory};

pub fn interval(call: Call<'_>, right: &mut Value) -> Result<Value> {
    const ROLE: &str = "the argument of ⍳";
    let lengths = per_axis(call.settings, right, ROLE)?;
    let origin = call.settings.origin()?;
    if let [length] = lengths[..] {
        let length = non_negative(length, ROLE)?;
        return Ok(Value::flat(&[length], progression(origin, length)?));
    }
    let shape: Shape = lengths.iter().map(|&length| non_negative(length, ROLE)).collect::<Result<_>>()?;
    coordinates(origin, &shape)
}

/// `count` integers from `first` up, in the narrowest type that holds them.
pub fn progression(first: i64, count: usize) -> Result<Data> {
    let last = first.saturating_add(count as i64 - 1).max(first);
    let mut data = Data::with_capacity(Kind::of_integer(first).join(Kind::of_integer(last)), count)?;
    for block in interrupt::blocks(0..count) {
        let block = block?;
        let (start, count) = (first + block.start as i64, block.len() as i32);
        match &mut data {
            Data::Bits(bits) => bits.extend((0..count).map(|step| start + i64::from(step) == 1)),
            Data::I8(items) => items.extend((0..count).map(|step| (start as i32 + step) as i8)),
            Data::I16(items) => items.extend((0..count).map(|step| (start as i32 + step) as i16)),
            Data::I32(items) => items.extend((0..count).map(|step| start as i32 + step)),
            Data::I64(items) => items.extend((0..count).map(|step| start + i64::from(step))),
            _ => {}
        }
    }
    Ok(data)
}

/// An array of this shape in which each item is its own index.
fn coordinates(origin: i64, shape: &[usize]) -> Result<Value> {
    let count = item_count(shape)?;
    let mut index = vec![origin; shape.len()];
    if count == 0 {
        return Value::empty(shape, &Value::integers(index));
    }
    memory::check(count.saturating_mul(Value::integers(index.iter().copied()).own_bytes()))?;
    let items = leftovers::build(count, |items| {
        for turn in 0..count {
            interrupt::poll_at(turn)?;
            items.push(Value::integers(index.iter().copied()));
            for (coordinate, &length) in index.iter_mut().zip(shape).rev() {
                *coordinate += 1;
                if *coordinate - origin < length as i64 {
                    break;
                }
                *coordinate = origin;
            }
        }
        Ok(())
    })?;
    Value::of_simple_arrays(shape, items)
}
