//! Functions that look through every level of nesting: Depth, Enlist and Type.

use super::reshape::reshape_owned;
use crate::array::{Data, Kind, Memo, Value, View};
use crate::primitives::Call;
use crate::runtime::{Result, interrupt};

pub fn depth(call: Call<'_>, right: &mut Value) -> Result<Value> {
    let is_negative = call.settings.dyalog_meanings && !is_uniform(right, &mut Memo::default())?;
    let depth = right.depth() as i64;
    Ok(Value::Int(if is_negative { -depth } else { depth }))
}

/// Whether every simple scalar lies at the same depth.
fn is_uniform(array: &Value, memo: &mut Memo<bool>) -> Result<bool> {
    match array.view() {
        View::Nested([]) => is_uniform(&array.first(), memo),
        View::Nested(items) if array.depth() > 1 => {
            interrupt::poll()?;
            for item in items {
                if item.depth() + 1 != array.depth() || !memo.visit(item, |memo| is_uniform(item, memo))? {
                    return Ok(false);
                }
            }
            Ok(true)
        }
        _ => Ok(true),
    }
}

/// Monadic `∊`, whose meaning follows the dialect.
pub fn enlist_or_type(call: Call<'_>, right: &mut Value) -> Result<Value> {
    if call.settings.dialect.structure.epsilon_is_type {
        return right.type_of();
    }
    if right.depth() <= 1 {
        let length = right.len();
        return reshape_owned(right, &[length]);
    }
    let mut memo = Memo::default();
    let Leaves { count, kind: Some(kind) } = leaves(right, &mut memo)? else {
        let mut leaf = right.first();
        while !leaf.is_simple_scalar() {
            leaf = leaf.first();
        }
        return Value::empty(&[0], &leaf);
    };
    let mut data = Data::with_capacity(kind, count)?;
    collect(right, &mut data, &mut memo)?;
    Value::vector(data)
}

/// How many simple scalars an array holds at any depth, and the type for them if there are any.
#[derive(Clone, Copy)]
pub struct Leaves {
    pub count: usize,
    kind: Option<Kind>,
}

#[inline(always)]
pub fn leaves(array: &Value, memo: &mut Memo<Leaves>) -> Result<Leaves> {
    match array.view() {
        View::Nested(items) if array.depth() > 1 => memo.visit(array, |memo| leaves_of_items(items, memo)),
        view => Ok(Leaves { count: view.len(), kind: (view.len() > 0).then(|| array.kind()) }),
    }
}

fn leaves_of_items(items: &[Value], memo: &mut Memo<Leaves>) -> Result<Leaves> {
    let mut total = Leaves { count: 0, kind: None };
    for (turn, item) in items.iter().enumerate() {
        interrupt::poll_at(turn)?;
        if let Leaves { count, kind: Some(kind) } = leaves(item, memo)? {
            total.count = total.count.saturating_add(count);
            total.kind = Some(total.kind.map_or(kind, |other| other.join(kind)));
        }
    }
    Ok(total)
}

fn collect(array: &Value, data: &mut Data, memo: &mut Memo<Leaves>) -> Result<()> {
    let View::Nested(items) = array.view() else { return Ok(()) };
    interrupt::poll()?;
    if array.depth() == 2 {
        return data.extend_with_each(items);
    }
    for (turn, item) in items.iter().enumerate() {
        interrupt::poll_at(turn)?;
        if item.depth() <= 1 {
            data.extend_with(item)?;
        } else if !item.is_unique() && leaves(item, memo)?.count == 0 {
            // Shared arrays that hold nothing could take for ever to walk, and never fill the memory.
        } else {
            collect(item, data, memo)?;
        }
    }
    Ok(())
}
