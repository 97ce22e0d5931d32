//! What graphics variables may hold, and how they are read.

use super::{check_single, check_vector, choice, flag, graphics, numbers};
use crate::array::Value;
use crate::machine::Machine;
use crate::runtime::{Error, Result};
use crate::syntax::Symbol;
use crate::system::names::line_text;

/// What a variable can hold, and what it holds until it is assigned.
#[derive(Clone, Copy)]
pub enum Rule {
    /// From the first to 255. The second is the default.
    Index(i64, i64),
    /// The first is the default.
    Word(&'static [&'static str]),
    Flag([&'static str; 2], bool),
    /// As many numbers as these, which the function passes.
    Numbers(&'static [f64], fn(&[f64]) -> bool, &'static str),
    /// Its own two functions.
    Other(fn(&Machine) -> Result<Value>, fn(&mut Machine, &Value, &str) -> Result<Value>),
}

pub fn are_shares(numbers: &[f64]) -> bool {
    numbers.iter().all(|number| (0.0..=1.0).contains(number))
}

pub fn is_direction(numbers: &[f64]) -> bool {
    numbers.iter().any(|&number| number != 0.0)
}

pub fn value_of(numbers: &[f64]) -> Result<Value> {
    if let [number] = numbers { Ok(Value::Float(*number)) } else { Value::vector(numbers.to_vec()) }
}

pub fn check_numbers(
    value: &Value,
    name: &str,
    lengths: &[usize],
    passes: fn(&[f64]) -> bool,
    wanted: &str,
) -> Result<Vec<f64>> {
    if lengths == [1] { check_single(value, name) } else { check_vector(value, name) }?;
    if !lengths.contains(&value.len()) {
        return Err(Error::length(format!("{name} has {} numbers, not {}", lengths[0], value.len())));
    }
    let numbers = numbers(value, name)?;
    if passes(&numbers) { Ok(numbers) } else { Err(Error::domain(format!("{name} must be {wanted}"))) }
}

pub fn check_indices(indices: &[i64], least: i64, name: &str) -> Result<()> {
    match indices.iter().find(|index| !(least..=255).contains(index)) {
        Some(index) => Err(Error::domain(format!("{name} must be from {least} to 255, not {index}"))),
        None => Ok(()),
    }
}

impl Rule {
    pub fn read(self, machine: &Machine, assigned: Option<Value>) -> Result<Value> {
        graphics(machine)?;
        if let Some(value) = assigned {
            return Ok(value);
        }
        match self {
            Rule::Index(_, default) => Ok(Value::Int(default)),
            Rule::Word(words) => Ok(words[0].into()),
            Rule::Flag(_, default) => Ok(default.into()),
            Rule::Numbers(default, ..) => value_of(default),
            Rule::Other(default, _) => default(machine),
        }
    }

    /// The value in the form in which it is read back.
    pub fn admit(self, machine: &mut Machine, value: &Value, name: &str, is_viewing: bool) -> Result<Value> {
        let graphics = graphics(machine)?;
        if is_viewing {
            graphics.check_closed().map_err(Error::domain)?;
        }
        match self {
            Rule::Index(least, _) => {
                let index = value.to_integer(name)?;
                check_indices(&[index], least, name).map(|()| Value::Int(index))
            }
            Rule::Word(words) => Ok(words[choice(line_text(value, name)?.trim(), words, name)?].into()),
            Rule::Flag(words, _) => flag(value, words, name).map(Value::from),
            Rule::Numbers(default, passes, wanted) => {
                value_of(&check_numbers(value, name, &[default.len()], passes, wanted)?)
            }
            Rule::Other(_, admit) => admit(machine, value, name),
        }
    }
}

pub fn admit_direction(_: &mut Machine, value: &Value, name: &str) -> Result<Value> {
    value_of(&check_numbers(value, name, &[3, 2], is_direction, "a direction, which is not all zeros")?)
}

macro_rules! variables {
    (is_frozen_by_segments: $is_viewing:literal; $($name:literal $title:literal $shown:literal $rule:expr, $help:literal;)*) => {
        use crate::machine::{Checks, SystemName, Use};

        pub const NAMES: &[SystemName] = &[$(SystemName::new(
            $name,
            $title,
            $help,
            &[(concat!("⎕GRINIT '' ⋄ ,", $name), $shown)],
            Use::Checked(Checks {
                read: |machine, value| $rule.read(machine, value),
                admit: |machine, value| $rule.admit(machine, value, $name, $is_viewing),
            }),
        )),*];
    };
}

pub(super) use variables;

/// Reads the variables. A loaded workspace may hold anything in them, but `⎕GRINIT` resets them.
pub struct Variables<'a>(pub &'a Machine);

impl Variables<'_> {
    pub fn value(&self, name: &str) -> Result<Value> {
        self.0.checked_setting(Symbol::new(name))
    }

    pub fn index(&self, name: &str) -> Result<u8> {
        Ok(self.value(name)?.to_integer(name)? as u8)
    }

    pub fn word(&self, name: &str) -> Result<String> {
        line_text(&self.value(name)?, name)
    }

    /// Padded with zeros.
    pub fn numbers<const N: usize>(&self, name: &str) -> Result<[f64; N]> {
        let numbers = numbers(&self.value(name)?, name)?;
        Ok(std::array::from_fn(|at| numbers.get(at).copied().unwrap_or(0.0)))
    }

    pub fn is_left_handed(&self) -> Result<bool> {
        Ok(self.word("⎕GRCOORD")? == "LEFT")
    }
}
