//! Selective assignment.
//!
//! The user's selecting functions run on a labelled copy of the target, in which each simple
//! scalar is its number in enlist order and each nested item is known by its address. Whatever
//! labels come out are the places to write. A fill comes out as 0.

use std::collections::HashMap;
use std::rc::Rc;

use foldhash::fast::FixedState;

use super::arguments::require_fit;
use super::depth::leaves;
use super::interval::progression;
use crate::array::{Array, Memo, Value, View};
use crate::runtime::{Error, Result, Settings, interrupt, memory};

/// The labelled copy of a target.
pub fn label(target: &Value) -> Result<Value> {
    memory::check(leaves(target, &mut Memo::default())?.count)?;
    label_from(target, &mut 1)
}

fn label_from(array: &Value, next: &mut i64) -> Result<Value> {
    let labels = match array.view() {
        View::Nested([]) => Value::empty(array.shape(), &array.first())?,
        View::Nested(items) if array.depth() > 1 => {
            interrupt::poll()?;
            let mut labels = memory::vec(items.len())?;
            for (turn, item) in items.iter().enumerate() {
                interrupt::poll_at(turn)?;
                labels.push(label_from(item, next)?);
            }
            Value::new(array.shape(), labels)?
        }
        _ if array.is_simple_scalar() => {
            *next += 1;
            Value::Int(*next - 1)
        }
        _ => {
            let numbers = progression(*next, array.len())?;
            *next += array.len() as i64;
            Value::flat(array.shape(), numbers)
        }
    };
    Ok(labels.into_place())
}

/// Refuses a selection that holds fill items, where the dialect does.
pub fn check_fills(settings: &Settings, selected: &Value) -> Result<()> {
    fn has_fill(selected: &Value) -> bool {
        selected.items().any(|item| if item.is_simple_scalar() { is_fill(&item) } else { has_fill(&item) })
    }
    if settings.dialect.structure.refuses_selected_fills && has_fill(selected) {
        return Err(Error::domain("the selection holds fill items, which cannot be assigned to"));
    }
    Ok(())
}

/// Writes `new` to the places in `target` that were `selected` from its `labels`.
///
/// With `whole_item`, the selection is one item, as from Pick or First, and `new` replaces it.
/// Otherwise the items of the two pair off.
pub fn assign_selected(
    labels: &Value,
    target: &mut Value,
    selected: &Value,
    new: &Value,
    whole_item: bool,
) -> Result<()> {
    if labels.shape() != target.shape() || labels.depth() != target.depth() {
        return Err(target_changed());
    }
    if labels.depth() == 1 && selected.depth() == 1 && !whole_item {
        require_fit(selected.shape(), new)?;
        let numbers = selected.to_integers("a selection")?;
        if numbers.iter().all(|number| (1..=target.len() as i64).contains(number)) {
            let positions: Vec<usize> = numbers.into_iter().map(|number| number as usize - 1).collect();
            return target.set_items(&positions, new);
        }
    }
    if !whole_item && let Some(positions) = outermost_positions(labels, selected)? {
        require_fit(selected.shape(), new)?;
        return target.set_items(&positions, new);
    }
    assign_anywhere(labels, target, selected, new, whole_item)
}

/// Where the selected items are, if each is a whole nested item of the labels.
fn outermost_positions(labels: &Value, selected: &Value) -> Result<Option<Vec<usize>>> {
    let (View::Nested(items), View::Nested(chosen @ [_, ..])) = (labels.view(), selected.view()) else {
        return Ok(None);
    };
    let address = |item: &Value| if let Value::Array(array) = item { Some(Rc::as_ptr(array)) } else { None };
    let mut places = HashMap::with_capacity_and_hasher(items.len(), FixedState::default());
    for block in interrupt::blocks(0..items.len()) {
        places.extend(block?.filter_map(|position| Some((address(&items[position])?, position))));
    }
    Ok(chosen.iter().map(|item| places.get(&address(item)?).copied()).collect())
}

/// [`assign_selected`] for places at any depth.
pub(super) fn assign_anywhere(
    labels: &Value,
    target: &mut Value,
    selected: &Value,
    new: &Value,
    whole_item: bool,
) -> Result<()> {
    let mut writes = Writes::default();
    writes.add_places(labels)?;
    if whole_item { writes.replace(selected, new.clone()) } else { writes.pair(selected, new) }?;
    if let Some(changed) = writes.apply(labels, target)? {
        *target = changed;
    }
    Ok(())
}

fn is_fill(label: &Value) -> bool {
    matches!(label, Value::Char(' ') | Value::Reference(_)) || label.as_integer() == Some(0)
}

#[cold]
fn target_changed() -> Error {
    Error::domain("the array assigned to changed its structure during the selection")
}

/// What each place is to become, if anything.
#[derive(Default)]
struct Writes {
    scalars: Vec<Option<Value>>,
    arrays: HashMap<*const Array, Option<Value>, FixedState>,
}

impl Writes {
    fn add_places(&mut self, labels: &Value) -> Result<()> {
        if let Value::Array(array) = labels {
            interrupt::poll_at(self.arrays.len())?;
            self.arrays.insert(Rc::as_ptr(array), None);
        }
        if labels.depth() > 1 {
            return labels.items().try_for_each(|item| self.add_places(&item));
        }
        memory::reserve(&mut self.scalars, labels.len())?;
        self.scalars.resize(self.scalars.len() + labels.len(), None);
        Ok(())
    }

    fn slot(&mut self, label: &Value) -> Option<&mut Option<Value>> {
        match label {
            Value::Array(array) => self.arrays.get_mut(&Rc::as_ptr(array)),
            _ => self.scalars.get_mut(label.as_integer()?.wrapping_sub(1) as usize),
        }
    }

    fn pair(&mut self, selected: &Value, new: &Value) -> Result<()> {
        require_fit(selected.shape(), new)?;
        interrupt::poll()?;
        for (turn, item) in selected.items().enumerate() {
            interrupt::poll_at(turn)?;
            self.replace(&item, new.item(turn.min(new.len() - 1)))?;
        }
        Ok(())
    }

    /// An array that is no place was made by the selection, as under `¨`, and holds places.
    fn replace(&mut self, selected: &Value, new: Value) -> Result<()> {
        match self.slot(selected) {
            Some(slot) => *slot = Some(new),
            None if is_all_fill(selected) => {}
            None if !selected.is_simple_scalar() => self.pair(selected, &new)?,
            None => {
                let stray = selected.describe();
                return Err(Error::domain(format!(
                    "the selection gave {stray}, which is no item of the array"
                )));
            }
        }
        Ok(())
    }

    /// The array with its writes made, or `None` if it has none.
    fn apply(&mut self, labels: &Value, array: &Value) -> Result<Option<Value>> {
        if let Some(new) = self.slot(labels).and_then(Option::take) {
            return Ok(Some(new));
        }
        if labels.is_simple_scalar() {
            return Ok(None);
        }
        if labels.shape() != array.shape() {
            return Err(target_changed());
        }
        let (mut items, mut is_changed) = (memory::vec(array.len())?, false);
        for (turn, (label, item)) in labels.items().zip(array.items()).enumerate() {
            interrupt::poll_at(turn)?;
            let new = self.apply(&label, &item)?;
            is_changed |= new.is_some();
            items.push(new.unwrap_or(item));
        }
        is_changed.then(|| Value::new(array.shape(), items)).transpose()
    }
}

/// Whether this is a fill item, simple or nested.
fn is_all_fill(selected: &Value) -> bool {
    if selected.is_simple_scalar() {
        return is_fill(selected);
    }
    !selected.is_empty() && selected.items().all(|item| is_all_fill(&item))
}
