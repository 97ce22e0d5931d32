//! `⍣`, and the inverses that a negative power needs.

use super::{Next, Task, apply_pure};
use crate::array::Value;
use crate::machine::statement::condition;
use crate::machine::{Function, Item};
use crate::runtime::{Error, Result, Settings, interrupt};

/// The value so far is the first that is held. With a function for a count, the next is the second.
pub(super) fn power(settings: &Settings, task: &mut Task) -> Result<Next> {
    if task.held.is_empty() {
        task.held.push(task.right.clone());
    }
    let Item::Array(count) = &task.operands()[1] else { return until(task) };
    let count = count.to_integer("the count of ⍣")?;
    task.turns = count.unsigned_abs() as usize;
    if let Some(answer) = task.answer.take() {
        (task.held[0], task.turn) = (answer, task.turn + 1);
    }
    while count < 0 && task.turn < task.turns {
        interrupt::poll()?;
        task.held[0] = invert(settings, &task.function(0)?, task.left.as_ref(), &task.held[0])?;
        task.turn += 1;
    }
    let so_far = task.held[0].clone();
    match task.turns - task.turn {
        0 => Ok(Next::Done(so_far)),
        1 => task.last_call(0, task.left.clone(), so_far),
        _ => task.call(0, task.left.clone(), so_far),
    }
}

fn until(task: &mut Task) -> Result<Next> {
    match task.answer.take() {
        Some(verdict) if task.held.len() == 2 => {
            if condition(&verdict)? {
                return Ok(Next::Done(task.held[1].clone()));
            }
            task.held.remove(0);
        }
        answer => task.held.extend(answer),
    }
    match &task.held[..] {
        [old, new] => task.call(1, Some(new.clone()), old.clone()),
        _ => task.call(0, task.left.clone(), task.held[0].clone()),
    }
}

/// The X for which `left function X` is `result`.
fn invert(settings: &Settings, function: &Function, left: Option<&Value>, result: &Value) -> Result<Value> {
    let apply = |glyph: char, left: Option<&Value>, right: &Value| {
        let primitive = crate::primitives::Primitive::of(glyph).expect("the glyph is a primitive's");
        apply_pure(settings, &Function::Primitive(primitive), left.cloned().as_mut(), &mut right.clone())
    };
    let pair = |left: &Value, glyph: char, right: &Value| apply(glyph, Some(left), right);
    match (function.glyph(), function.derivation(), left) {
        (Some(glyph @ ('+' | '-' | '÷' | '~' | '⌽' | '⊖' | '⍉' | '⌹' | '⊢')), _, None) => {
            apply(glyph, None, result)
        }
        (Some('*'), _, _) => apply('⍟', left, result),
        (Some('⍟'), _, _) => apply('*', left, result),
        (Some('○'), _, None) => pair(result, '÷', &Value::Float(std::f64::consts::PI)),
        (Some('⊂'), _, None) if result.rank() == 0 => Ok(result.first()),
        (Some('⍸'), _, None) => counts_of_indices(settings, result),
        (Some('+'), _, Some(left)) => pair(result, '-', left),
        (Some('×'), _, Some(left)) => pair(result, '÷', left),
        (Some(glyph @ ('-' | '÷' | '≠' | '=' | '⊢')), _, Some(left)) => pair(left, glyph, result),
        (Some(glyph @ ('⌽' | '⊖' | '○')), _, Some(left)) => {
            pair(&apply('-', None, left)?, glyph, result)
        }
        (Some('⊤'), _, Some(left)) => pair(left, '⊥', result),
        (Some('⊥'), _, Some(left)) if left.rank() > 0 => pair(left, '⊤', result),
        (Some('⊥'), _, Some(base)) => pair(&Value::filled(&[digits(base, result)?], base)?, '⊤', result),
        (_, Some(('∘', [Item::Array(bound), Item::Function(inner)])), None) => {
            invert(settings, inner, Some(bound), result)
        }
        (_, Some(('∘', [Item::Function(inner), Item::Array(bound)])), None) => match inner.glyph() {
            Some('+' | '×') => invert(settings, inner, Some(bound), result),
            Some('-') => pair(result, '+', bound),
            Some('÷') => pair(result, '×', bound),
            Some('*') => pair(result, '*', &apply('÷', None, bound)?),
            _ => Err(no_inverse(settings, function)),
        },
        (_, Some(('∘', [Item::Function(outer), Item::Function(inner)])), _) => {
            invert(settings, inner, None, &invert(settings, outer, left, result)?)
        }
        (_, Some(('\\', [Item::Function(inner)])), None)
            if inner.glyph() == Some('+') && result.rank() == 1 =>
        {
            pair(result, '-', &pair(&Value::Int(-1), '↓', &pair(&Value::Int(0), ',', result)?)?)
        }
        _ => Err(no_inverse(settings, function)),
    }
}

fn no_inverse(settings: &Settings, function: &Function) -> Error {
    Error::domain(format!("no inverse is known for {}", function.text(settings).trim()))
}

/// How many digits the largest of these numbers has.
fn digits(base: &Value, numbers: &Value) -> Result<usize> {
    let base = base
        .as_integer()
        .filter(|&base| base > 1)
        .ok_or_else(|| Error::domain("the base must be a whole number above 1"))?;
    let largest = numbers.to_integers("the numbers to spell")?.into_iter().map(i64::unsigned_abs).max();
    Ok(largest.and_then(|largest| largest.checked_ilog(base as u64)).map_or(0, |log| log as usize + 1))
}

fn counts_of_indices(settings: &Settings, indices: &Value) -> Result<Value> {
    let origin = settings.origin()?;
    let offset = |index: i64| {
        crate::primitives::structural::non_negative(index.saturating_sub(origin), "an index less ⎕IO")
    };
    let offsets: Vec<usize> =
        indices.to_integers("indices")?.into_iter().map(offset).collect::<Result<_>>()?;
    let mut counts = crate::runtime::memory::filled(0i64, offsets.iter().max().map_or(0, |last| last + 1))?;
    offsets.into_iter().for_each(|offset| counts[offset] += 1);
    Value::vector(counts)
}
