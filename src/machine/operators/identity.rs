//! What reducing no items gives.

use crate::array::{Bits, Value, View};
use crate::machine::Function;
use crate::runtime::{Error, Result, Settings};

/// The item that a function leaves the likes of `prototype` unchanged with.
pub fn identity(settings: &Settings, function: &Function, prototype: &Value) -> Result<Value> {
    let (function, _) = super::without_axis(function);
    if let Some(identity) = function.scalar().and_then(|scalar| scalar.identity()) {
        return throughout(prototype, &identity);
    }
    let lengths = || prototype.shape().iter().map(|&length| length as i64);
    let emptied = |axis: usize| {
        let mut shape = if prototype.rank() == 0 { vec![0] } else { prototype.shape().to_vec() };
        shape[axis] = 0;
        Value::empty(&shape, &prototype.first())
    };
    match function.glyph() {
        Some(',') => emptied(prototype.rank().saturating_sub(1)),
        Some('⍪' | '∪') => emptied(0),
        Some('⍴' | '↑') => Ok(Value::integers(lengths())),
        Some('↓') => Ok(Value::integers(lengths().map(|_| 0))),
        Some('⌽' | '⊖' | '⊤') => Ok(Value::Int(0)),
        Some('⊃' | '~') => Ok(Value::zilde()),
        Some('⍉') => settings.origin().map(|origin| Value::integers((origin..).take(prototype.rank()))),
        Some('⌹') => {
            let side = prototype.shape().first().copied().unwrap_or(1);
            let mut diagonal = Bits::filled(false, crate::array::item_count(&[side, side])?)?;
            (0..side).for_each(|row| diagonal.set(row * (side + 1), true));
            Ok(if prototype.rank() == 0 { Value::Int(1) } else { Value::flat(&[side, side], diagonal) })
        }
        _ => Err(Error::domain(format!(
            "{} has no identity item, so it cannot reduce no items",
            function.text(settings).trim()
        ))),
    }
}

/// An array of the same structure with this for every simple scalar.
fn throughout(structure: &Value, scalar: &Value) -> Result<Value> {
    match structure.view() {
        View::Nested([]) if structure.depth() > 1 => Ok(structure.clone()),
        View::Nested(items) if structure.depth() > 1 => {
            crate::runtime::interrupt::poll()?;
            Value::new(
                structure.shape(),
                items.iter().map(|item| throughout(item, scalar)).collect::<Result<Vec<_>>>()?,
            )
        }
        _ => Value::filled(structure.shape(), scalar),
    }
}
