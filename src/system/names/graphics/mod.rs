//! CP-6's graphics. The state is in [`crate::picture::graphics`]; here are the names.

pub mod attributes;
pub mod control;
pub mod output;
pub mod segments;
mod variables;
pub mod viewing;

use std::path::Path;
use std::rc::Rc;
use std::time::{Duration, Instant};

use crate::array::Value;
use crate::machine::{Machine, Outcome};
use crate::picture::graphics::Graphics;
use crate::picture::{Palette, Picture, Slot};
use crate::runtime::{Effect, Error, Result};
use crate::workspace::container::io_failure;

/// Running code shows what it has drawn no more often than this.
const PACE: Duration = Duration::from_millis(50);

fn not_started() -> Error {
    Error::domain("graphics has not been started; ⎕GRINIT '' starts it")
}

fn graphics(machine: &Machine) -> Result<&Graphics> {
    machine.state.graphics.as_deref().ok_or_else(not_started)
}

fn graphics_mut(machine: &mut Machine) -> Result<&mut Graphics> {
    machine.state.graphics.as_mut().map(Rc::make_mut).ok_or_else(not_started)
}

/// Makes a change whole or not at all.
fn change(
    machine: &mut Machine,
    work: impl FnOnce(&mut Graphics) -> std::result::Result<(), String>,
) -> Result<()> {
    let mut changed = graphics(machine)?.clone();
    work(&mut changed).map_err(Error::domain)?;
    machine.state.graphics = Some(Rc::new(changed));
    show_now_and_then(machine)
}

pub(super) fn save(picture: &Picture, path: &Path) -> Result<()> {
    let bytes = picture.encode(path, &Palette::PAPER).map_err(Error::domain)?;
    std::fs::write(path, bytes)
        .map_err(|error| io_failure(&format!("{} could not be written", path.display()), &error))
}

/// The result of a function that has set something.
fn nothing_to_show() -> Outcome {
    Outcome::Shy(Value::zilde())
}

/// Brings the surfaces that have changed up to date: those on the terminal, and perhaps the files.
fn show(machine: &mut Machine, with_files: bool) -> Result<()> {
    let stale = graphics(machine)?.surfaces.iter().filter(|(_, surface)| surface.is_stale);
    let due = stale.filter(|(_, surface)| with_files || surface.file.is_none());
    for (number, surface) in due.map(|(&number, surface)| (number, surface.clone())).collect::<Vec<_>>() {
        if surface.file.is_some() {
            machine.permit(Effect::Outside, "writing a surface's file")?;
        }
        let graphics = graphics_mut(machine)?;
        graphics.surface(number).map_err(Error::domain)?.is_stale = false;
        let picture = graphics.picture(number);
        match surface.file {
            Some(path) => save(&picture, &path)?,
            None => machine.console.picture(
                &machine.state.settings,
                picture,
                Some(Slot::Surface(surface.serial)),
            )?,
        }
    }
    Ok(())
}

/// Shows what has been drawn, unless the program is holding it back. For when code stops or waits.
pub fn show_drawings(machine: &mut Machine, with_files: bool) -> Result<()> {
    match graphics(machine) {
        Ok(graphics) if !graphics.is_delayed && !graphics.is_batching => show(machine, with_files),
        _ => Ok(()),
    }
}

fn show_now_and_then(machine: &mut Machine) -> Result<()> {
    let now = Instant::now();
    if machine.console.can_replace_pictures() && graphics(machine)?.next_showing.is_none_or(|due| due <= now)
    {
        // Each showing costs a copy of the open segment, so a large one waits longer.
        let graphics = graphics_mut(machine)?;
        graphics.next_showing = Some(now + PACE * (1 + graphics.copied_items() / 20_000) as u32);
        show_drawings(machine, false)?;
    }
    Ok(())
}

/// A front end that cannot replace a picture has yet to show the frame that is ending.
fn show_before_clearing(machine: &mut Machine) -> Result<()> {
    if machine.console.can_replace_pictures() {
        show_now_and_then(machine)
    } else {
        show_drawings(machine, false)
    }
}

fn numbers(value: &Value, role: &str) -> Result<Vec<f64>> {
    let mut numbers = crate::runtime::memory::vec(value.len())?;
    for item in value.items() {
        let number = item.as_float().filter(|_| item.is_simple_scalar());
        numbers.push(
            number
                .ok_or_else(|| Error::domain(format!("{role} must be numbers, not {}", value.describe())))?,
        );
    }
    Ok(numbers)
}

fn check_vector(value: &Value, role: &str) -> Result<()> {
    match value.rank() {
        0 | 1 => Ok(()),
        _ => Err(Error::rank(format!("{role} must be a vector, not {}", value.describe()))),
    }
}

fn integers(value: &Value, role: &str) -> Result<Vec<i64>> {
    check_vector(value, role)?;
    value.to_integers(role)
}

fn check_single(value: &Value, role: &str) -> Result<()> {
    match value.len() {
        1 => Ok(()),
        count => Err(Error::length(format!("{role} must be one number, not {count}"))),
    }
}

/// The place of a word among some choices.
fn choice(word: &str, choices: &[&str], role: &str) -> Result<usize> {
    let place = choices.iter().position(|choice| choice.eq_ignore_ascii_case(word));
    place.ok_or_else(|| {
        Error::domain(format!("{role} cannot be '{word}'; it is one of {}", choices.join(", ")))
    })
}

/// 0 or 1, or the word for one of them.
fn flag(value: &Value, words: [&str; 2], role: &str) -> Result<bool> {
    if value.kind().is_character() {
        return Ok(choice(super::line_text(value, role)?.trim(), &words, role)? == 1);
    }
    match value.to_integer(role)? {
        number @ (0 | 1) => Ok(number == 1),
        number => Err(Error::domain(format!("{role} must be 0 or 1, not {number}"))),
    }
}
