//! Objects as the inspector and completion see them. Nothing here runs any code.

use crate::array::{Reference, Value};
use crate::machine::objects::{Declaration, Heap};
use crate::machine::{Binding, Machine};
use crate::runtime::{Error, Result};
use crate::syntax::{Symbol, is_name};

pub type Properties = Vec<(Symbol, Option<Value>)>;

/// The properties of an object that is written in APL, private ones too, each with its value if it has one.
pub fn properties(heap: &Heap, object: &Value) -> Option<Properties> {
    let reference = object.as_reference()?;
    heap.get(reference).filter(|object| object.external().is_none())?;
    let members = heap.all_members(reference).into_iter();
    let properties =
        members.filter(|(_, found)| !matches!(found.declared.declaration, Declaration::Method(_)));
    Some(properties.map(|(name, found)| (name, heap.binding(found, name).array().cloned())).collect())
}

/// What lies at the end of some positions, each of an item or of a property.
pub fn follow(heap: &Heap, array: &Value, positions: &[usize]) -> Option<Value> {
    positions.iter().try_fold(array.clone(), |array, &at| match properties(heap, &array) {
        Some(properties) => properties.into_iter().nth(at)?.1,
        None => (at < array.len()).then(|| array.item(at)),
    })
}

/// Assigns at the end of such positions, if they lead through an object. Says whether they do.
pub fn set_within(machine: &mut Machine, array: &Value, positions: &[usize], new: &Value) -> Result<bool> {
    let gone = || Error::index("that item is no longer there");
    let last = (0..positions.len()).rev().find_map(|depth| {
        let object = follow(&machine.state.heap, array, &positions[..depth])?;
        Some((depth, properties(&machine.state.heap, &object)?, object))
    });
    let Some((depth, properties, object)) = last else { return Ok(false) };
    let (name, old) = properties.into_iter().nth(positions[depth]).ok_or_else(gone)?;
    let value = match &positions[depth + 1..] {
        [] => new.clone(),
        inside => {
            let mut old =
                old.filter(|old| follow(&machine.state.heap, old, inside).is_some()).ok_or_else(gone)?;
            old.set_deep(inside, new.clone()).map(|()| old)?
        }
    };
    machine.set_property(&object, name, object.as_reference().unwrap_or_default(), value).map(|()| true)
}

/// The value of a variable, a class or `⎕THIS`.
pub fn named(machine: &Machine, scope: Option<u32>, name: &str) -> Option<Value> {
    match machine.state.lookup(scope, Symbol::new(name)) {
        Binding::Class(class) => Some(machine.state.heap.class_reference(class.name).into()),
        _ if name.eq_ignore_ascii_case("⎕THIS") => Some(machine.state.this(scope).into()),
        binding => binding.unshared().array().cloned(),
    }
}

/// The members of the object whose method a scope lies in.
pub fn bare_members(machine: &Machine, scope: Option<u32>) -> Vec<Symbol> {
    machine.state.heap.all_members(machine.state.this(scope)).into_iter().map(|(name, _)| name).collect()
}

/// What can follow `A.B.`. If only running code could tell what that is, it is any member of any class.
pub fn members_after(machine: &Machine, scope: Option<u32>, path: &str) -> Vec<String> {
    let (heap, caller, mut names) = (&machine.state.heap, machine.state.this(scope), path.split('.'));
    let first = |array: Value| array.first().as_reference();
    let start =
        names.next().filter(|name| !name.is_empty()).and_then(|name| first(named(machine, scope, name)?));
    let step = |object: Reference, name: &str| {
        let name = is_name(name).then(|| Symbol::new(name))?;
        first(heap.binding(heap.find(object, name)?, name).array()?.clone())
    };
    let Some(object) = start.and_then(|start| names.try_fold(start, step)) else {
        let parts = heap.blueprints().into_iter().flat_map(|class| &class.parts);
        return parts.filter_map(|part| Some(part.name()?.to_string())).collect();
    };
    let open =
        heap.all_members(object).into_iter().filter(|(_, found)| heap.is_open_to(found.declared, caller));
    let externals = heap.search_order(object).filter_map(|(_, object)| object.external());
    let externals = externals.filter(|external| external.effect() <= machine.allowed);
    let others = externals
        .flat_map(|it| [2, 3, 8].map(|class| it.members(class, false).unwrap_or_default()))
        .flatten();
    open.map(|(name, _)| name.to_string()).chain(others.filter(|name| is_name(name))).collect()
}
