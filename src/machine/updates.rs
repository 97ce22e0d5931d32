//! Changing some of a variable's items where they lie. A change that fails has changed nothing.

use super::changes::{appending, overwriting};
use super::code::{Indices, Selects};
use super::{Function, State, operators};
use crate::array::Value;
use crate::primitives::structural;
use crate::runtime::{Result, Settings, interrupt, memory};
use crate::syntax::Symbol;

#[inline]
pub(super) fn below_top(values: &[Value], depth: usize) -> &Value {
    &values[values.len() - 1 - depth]
}

impl State {
    #[inline]
    pub(super) fn assign_indexed_plainly(
        &mut self,
        scope: Option<u32>,
        name: Symbol,
        indices: Indices,
    ) -> Result<bool> {
        let count = indices.given.count_ones() as usize;
        let assign = |settings: &Settings, values: &[Value], array: &mut Value| {
            let (indices, new) = (indices.on_top(values), below_top(values, count));
            overwriting((name, array), (settings, &indices), Some(new), |array| {
                structural::assign_indexed(settings, array, &indices, new)
            })
        };
        let Some(outcome) = self.change(scope, name, assign) else { return Ok(false) };
        outcome?;
        self.values.truncate(self.values.len() - count);
        Ok(true)
    }

    /// `A←A,X`, if A can grow in place.
    pub(super) fn append(&mut self, scope: Option<u32>, name: Symbol) -> bool {
        let grow = |_: &Settings, values: &[Value], array: &mut Value| {
            append_in_place(name, array, ',', below_top(values, 0)).then(|| array.clone())
        };
        let is_own = self.holder(scope, name) == self.dfn_scope(scope);
        let Some(Some(grown)) = is_own.then(|| self.change(scope, name, grow)).flatten() else {
            return false;
        };
        self.values.pop();
        self.values.push(grown);
        true
    }

    /// `A f←X` or `A[I]f←X`, if f needs no frame.
    pub(super) fn modify(
        &mut self,
        scope: Option<u32>,
        name: Symbol,
        indices: Option<Indices>,
    ) -> Result<bool> {
        let Some(function) = self.functions.last().filter(|function| function.is_pure()).cloned() else {
            return Ok(false);
        };
        let count = indices.map_or(0, |indices| indices.given.count_ones() as usize);
        let modify = |settings: &Settings, values: &[Value], array: &mut Value| {
            let indices = indices.map(|indices| indices.on_top(values));
            modify_array(settings, &function, (name, array), indices.as_deref(), below_top(values, count))
        };
        if !self.change(scope, name, modify).transpose()?.unwrap_or(false) {
            return Ok(false);
        }
        self.functions.pop();
        self.values.truncate(self.values.len() - count);
        Ok(true)
    }
}

/// Applies a function that is made of primitives to an array, or to some of its items. Says whether it could.
#[inline]
pub(super) fn modify_array(
    settings: &Settings,
    function: &Function,
    (name, array): (Symbol, &mut Value),
    indices: Option<&[Option<Value>]>,
    new: &Value,
) -> Result<bool> {
    if let Some(indices) = indices {
        return overwriting((name, array), (settings, indices), None, |array| {
            modify_items(settings, function, array, indices, new)
        });
    }
    if !function.glyph().is_some_and(|glyph| append_in_place(name, array, glyph, new)) {
        *array = operators::apply_pure(settings, function, Some(array), &mut new.clone())?;
    }
    Ok(true)
}

pub(super) fn select_items(
    settings: &Settings,
    array: &mut Value,
    selects: Selects,
    [labels, selected]: [&Value; 2],
    new: &Value,
) -> Result<()> {
    let is_whole = [Selects::Whole, Selects::WholeIfDyalog(settings.dyalog_meanings)].contains(&selects);
    structural::check_fills(settings, selected)?;
    structural::assign_selected(labels, array, selected, new, is_whole)
}

pub(super) fn append_in_place(name: Symbol, array: &mut Value, glyph: char, more: &Value) -> bool {
    let fits = match (glyph, array.shape()) {
        (',' | '⍪', [_]) => more.rank() <= 1,
        ('⍪', [_, cell @ ..]) => more.shape() == cell || more.shape().get(1..) == Some(cell),
        _ => false,
    };
    fits && !array.is_empty() && appending(name, array, more, |array| array.append(more).is_ok())
}

/// Applies a scalar function once for each index, so that one given twice counts twice.
pub(super) fn modify_items(
    settings: &Settings,
    function: &Function,
    array: &mut Value,
    indices: &[Option<Value>],
    new: &Value,
) -> Result<bool> {
    if function.scalar().is_none() || indices.iter().flatten().any(|index| index.depth() > 2) {
        return Ok(false);
    }
    let selected = structural::index(settings, array, indices)?;
    structural::require_fit(selected.shape(), new)?;
    let positions = structural::positions(settings, array.shape(), indices)?;
    let mut apply = |(turn, &position): (usize, &usize)| {
        interrupt::poll_at(turn)?;
        let (mut old, mut item) = (array.item(position), new.item(turn.min(new.len() - 1)));
        array.set_item(position, operators::apply_pure(settings, function, Some(&mut old), &mut item)?)
    };
    let outcome = positions.iter().enumerate().try_for_each(&mut apply);
    if outcome.is_err() {
        array.set_items(&positions, &selected)?;
    }
    outcome.map(|()| true)
}

/// The items of an array that these labels stand for.
pub(super) fn labelled_items(array: &Value, labels: &Value) -> Result<Value> {
    let mut leaves = Vec::new();
    collect_leaves(array, &mut leaves)?;
    labelled(labels, &leaves)
}

pub(super) fn labelled(labels: &Value, leaves: &[Value]) -> Result<Value> {
    if labels.is_simple_scalar() {
        let leaf = labels.as_integer().and_then(|number| leaves.get(number.wrapping_sub(1) as usize));
        return Ok(leaf.unwrap_or(labels).clone());
    }
    let items: Vec<Value> = labels.items().map(|item| labelled(&item, leaves)).collect::<Result<_>>()?;
    Value::like(labels, labels.shape(), items)
}

pub(super) fn collect_leaves(array: &Value, leaves: &mut Vec<Value>) -> Result<()> {
    memory::reserve(leaves, array.len())?;
    array.items().try_for_each(|item| {
        if !item.is_simple_scalar() {
            return collect_leaves(&item, leaves);
        }
        leaves.push(item);
        Ok(())
    })
}
