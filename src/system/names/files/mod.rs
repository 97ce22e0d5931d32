//! The system names for files. What is open belongs to the session, and so to its thread.

pub mod channels;
mod component;
pub mod folders;
pub mod forms;
mod keyed;
pub mod native;
pub mod numbered;
mod questionnaire;
pub mod streams;
pub mod tied;

use std::ops::{Deref, DerefMut};

use crate::array::Value;
use crate::filing::components::User;
use crate::machine::{Machine, Outcome, SystemName, Use};
use crate::runtime::{Effect, Error, ErrorKind, Result};

/// An entry for something that reaches outside the workspace.
pub const fn outside(name: &'static str, title: &'static str, help: &'static str, usage: Use) -> SystemName {
    SystemName::new(name, title, help, &[], usage).with_effect(Effect::Outside)
}

/// Closes every file, so that each is whole in itself.
pub fn close_all() {
    tied::untie_all();
    native::untie_all();
    numbered::close_all();
    channels::close_all();
    crate::filing::keyed::erase_starred();
}

/// Some whole numbers, of which those after the first `least` may be left out.
fn parameters<const N: usize>(
    value: &Value,
    name: &str,
    least: usize,
    mut all: [i64; N],
) -> Result<[i64; N]> {
    let given = argument_items(value, name, least, N)?;
    for (parameter, item) in all.iter_mut().zip(given) {
        *parameter = whole(&item, name)?;
    }
    Ok(all)
}

fn whole(item: &Value, name: &str) -> Result<i64> {
    item.as_integer()
        .ok_or_else(|| Error::domain(format!("{name} needs a whole number, not {}", item.describe())))
}

fn argument_items(value: &Value, name: &str, least: usize, most: usize) -> Result<Vec<Value>> {
    if value.rank() > 1 {
        return Err(Error::rank(format!("{name} takes a scalar or a vector, not {}", value.describe())));
    }
    if !(least..=most).contains(&value.len()) {
        let wanted = if least == most { least.to_string() } else { format!("{least} to {most}") };
        return Err(Error::length(format!("{name} takes {wanted} items, not {}", value.len())));
    }
    Ok(value.items().collect())
}

fn not_negative(number: i64, role: &str) -> Result<u64> {
    number
        .try_into()
        .map_err(|_| Error::domain(format!("{role} cannot be {}", Value::Int(number).describe())))
}

fn user(machine: &Machine) -> User {
    let usual = machine.dialect().system.account_number;
    User { number: machine.environs().user.unwrap_or(usual), usual }
}

/// An empty result that is not displayed. Without one, a dfn could not call it and go on.
fn done<T>(_: T) -> Outcome {
    Outcome::Shy(Value::zilde())
}

/// Open files under their tie numbers, in the order of tying.
struct Ties<T>(Vec<(i64, T)>);

impl<T> Deref for Ties<T> {
    type Target = Vec<(i64, T)>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T> DerefMut for Ties<T> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl<T> Ties<T> {
    fn numbered(&mut self, number: i64) -> Result<&mut T> {
        let untied = || format!("no file is tied to {}", Value::Int(number).describe());
        let found = self.iter_mut().find(|(own, _)| *own == number);
        found.map(|(_, tie)| tie).ok_or_else(|| Error::new(ErrorKind::FileTie, untied()))
    }

    /// Opens a file under a number, or for 0 under the next, which is then the result.
    fn add(&mut self, wanted: i64, open: impl FnOnce() -> Result<T>) -> Result<Outcome> {
        let next = || self.iter().map(|(number, _)| *number).fold(0, i64::max).saturating_add(1);
        let number = if wanted == 0 { next() } else { wanted };
        if self.numbered(number).is_ok() {
            let cause = format!("a file is tied to {} already", Value::Int(number).describe());
            return Err(Error::new(ErrorKind::FileTie, cause));
        }
        self.0.push((number, open()?));
        Ok(if wanted == 0 { Value::Int(number).into() } else { Outcome::Shy(Value::Int(number)) })
    }

    fn untie(&mut self, numbers: &[i64]) -> Outcome {
        self.retain(|(number, _)| !numbers.contains(number));
        done(())
    }

    fn numbers(&self) -> Value {
        Value::integers(self.iter().map(|(number, _)| *number))
    }
}
