//! Reading text and names out of arguments, and making results of them.

use std::rc::Rc;

use crate::array::{Shape, Value};
pub use crate::exchange::text::{Text, text_vector, vector_of_texts};
use crate::machine::{Definition, Machine};
use crate::runtime::{Error, Result, interrupt, memory};
use crate::syntax::{Symbol, is_name};

fn characters(value: &Value, role: &str) -> Result<String> {
    value
        .as_text()
        .ok_or_else(|| Error::domain(format!("{role} must be characters, not {}", value.describe())))
}

/// A character scalar or vector.
pub fn line_text(value: &Value, role: &str) -> Result<String> {
    if value.rank() > 1 {
        return Err(Error::rank(format!("{role} must be a scalar or vector, not {}", value.describe())));
    }
    characters(value, role)
}

/// The rows of a matrix, the items of a nested vector, or one simple vector, without trailing blanks.
pub fn rows(value: &Value, role: &str) -> Result<Vec<String>> {
    let trimmed = |text: String| text.trim_end_matches(' ').to_string();
    match *value.shape() {
        [] | [_] if value.depth() > 1 => {
            value.items().map(|item| line_text(&item, role).map(trimmed)).collect()
        }
        [] | [_] => Ok(vec![trimmed(characters(value, role)?)]),
        [count, width] => {
            let (text, mut rows) = (characters(value, role)?, memory::vec(count)?);
            let mut text = text.chars();
            for row in 0..count {
                interrupt::poll_at(row)?;
                rows.push(trimmed(text.by_ref().take(width).collect()));
            }
            Ok(rows)
        }
        _ => Err(Error::rank(format!("{role} must be a vector or matrix, not {}", value.describe()))),
    }
}

/// The words of a list of names, and the shape of a result that has an item for each. A vector may
/// hold several, and one name in a vector gives a scalar.
pub fn name_list(value: &Value, role: &str) -> Result<(Vec<String>, Shape)> {
    let mut words: Vec<String> = rows(value, role)?.iter().map(|row| row.trim().to_string()).collect();
    if value.rank() <= 1 && value.depth() <= 1 && words[0].contains(' ') {
        words = words[0].split_whitespace().map(String::from).collect();
    }
    let is_single = value.rank() == 0 || value.rank() == 1 && value.depth() <= 1 && words.len() == 1;
    let shape = if is_single { Shape::new() } else { Shape::from_slice(&[words.len()]) };
    Ok((words, shape))
}

/// The symbol of a word that can have a meaning: an ordinary name, a system name or one of a dfn's.
pub fn symbol(word: &str) -> Option<Symbol> {
    let is_system =
        word.strip_prefix('⎕').is_some_and(|rest| rest.chars().all(|it| it.is_ascii_alphanumeric()));
    (is_name(word) || is_system || ["⍞", "⍺", "⍵", "⍺⍺", "⍵⍵"].contains(&word)).then(|| Symbol::new(word))
}

/// The defined function that an argument names, if it is one.
pub fn named_definition(machine: &Machine, value: &Value, role: &str) -> Result<Option<Rc<Definition>>> {
    let word = line_text(value, role)?;
    if !word.trim().splitn(2, '.').all(is_name) {
        return Err(Error::domain(format!("{role} must be a name, and '{word}' is not one")));
    }
    Ok(machine.method_named(word.trim()).or_else(|| machine.definition_of(Symbol::new(word.trim()))).cloned())
}

/// The words of a list of names, in which a blank vector has none.
pub fn words(value: &Value, role: &str) -> Result<Vec<String>> {
    let (mut words, _) = name_list(value, role)?;
    words.retain(|word| !word.is_empty() || value.rank() > 1);
    Ok(words)
}
