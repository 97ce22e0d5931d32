//! The variables that say what is seen of the world, and from where.

use super::variables::{
    Rule, Variables, admit_direction, are_shares, check_numbers, is_direction, value_of, variables,
};
use super::{choice, graphics, graphics_mut, numbers};
use crate::array::Value;
use crate::machine::Machine;
use crate::picture::graphics::view::{Vector, View, Viewing};
use crate::runtime::{Error, Result};
use crate::system::names::line_text;

const OFF_ON: [&str; 2] = ["OFF", "ON"];

fn is_rectangle(numbers: &[f64]) -> bool {
    numbers[0] <= numbers[1] && numbers[2] <= numbers[3]
}

/// As many of these as the world has dimensions.
fn in_dimensions(machine: &Machine, numbers: Vector) -> Result<Value> {
    value_of(&numbers[..2 + usize::from(graphics(machine)?.is_3d)])
}

fn space(machine: &Machine) -> Result<[f64; 2]> {
    Ok(graphics(machine)?.space.unwrap_or([1.0; 2]))
}

fn admit_space(machine: &mut Machine, value: &Value, name: &str) -> Result<Value> {
    let passes = |sides: &[f64]| are_shares(sides) && sides[..2].contains(&1.0) && !sides[..2].contains(&0.0);
    let sides = check_numbers(
        value,
        name,
        &[2, 3],
        passes,
        "from 0 to 1, with a width or height of 1 and neither 0",
    )?;
    let space = &mut graphics_mut(machine)?.space;
    if space.is_some() {
        return Err(Error::domain("⎕GRSPACE is set once, before ⎕GRVIEWPORT and the first segment"));
    }
    *space = Some([sides[0], sides[1]]);
    value_of(&sides)
}

fn admit_viewport(machine: &mut Machine, value: &Value, name: &str) -> Result<Value> {
    let passes = |edges: &[f64]| is_rectangle(edges) && are_shares(edges);
    let (edges, space) = (
        check_numbers(value, name, &[4], passes, "left, right, bottom and top, from 0 to 1")?,
        space(machine)?,
    );
    if edges[1] > space[0] || edges[3] > space[1] {
        return Err(Error::domain("⎕GRVIEWPORT must be inside ⎕GRSPACE"));
    }
    graphics_mut(machine)?.space = Some(space);
    value_of(&edges)
}

fn projection(word: &str, point: &[f64]) -> Result<Value> {
    Value::vector(
        [word.into()].into_iter().chain(point.iter().map(|&part| Value::Float(part))).collect::<Vec<Value>>(),
    )
}

fn admit_projection(_: &mut Machine, value: &Value, name: &str) -> Result<Value> {
    const WORDS: [&str; 2] = ["PARALLEL", "PERSPECTIVE"];
    match value.shape() {
        [4] => {}
        [count] => return Err(Error::length(format!("{name} is a word and 3 numbers, not {count} items"))),
        _ => return Err(Error::rank(format!("{name} is a vector, not {}", value.describe()))),
    }
    let kind = choice(
        line_text(&value.first(), "the kind of projection")?.trim(),
        &WORDS,
        "the kind of projection",
    )?;
    let point = numbers(&Value::vector(value.items().skip(1).collect::<Vec<_>>())?, "the last 3 items")?;
    if kind == 0 && !is_direction(&point) {
        return Err(Error::domain("a parallel projection needs a direction, which is not all zeros"));
    }
    projection(WORDS[kind], &point)
}

fn identity(machine: &Machine) -> Result<Value> {
    let side = 3 + usize::from(graphics(machine)?.is_3d);
    Value::new(&[side, side], (0..side * side).map(|at| i8::from(at % (side + 1) == 0)).collect::<Vec<_>>())
}

fn admit_world(_: &mut Machine, value: &Value, name: &str) -> Result<Value> {
    match value.shape() {
        [3, 3] | [4, 4] => numbers(value, name).map(|_| value.clone()),
        [_, _] => Err(Error::length(format!("{name} is 3 by 3 or 4 by 4, not {}", value.describe()))),
        _ => Err(Error::rank(format!("{name} is a matrix, not {}", value.describe()))),
    }
}

variables! { is_frozen_by_segments: true;
    "⎕GRWINDOW" "Window" "0 1 0 1"
        Rule::Numbers(&[0.0, 1.0, 0.0, 1.0], is_rectangle, "left, right, bottom and top, each pair in order"),
        "The left, right, bottom and top of what is seen of the world.";
    "⎕GRVIEWPORT" "Viewport" "0 1 0 1"
        Rule::Other(|machine| space(machine).and_then(|[x, y]| value_of(&[0.0, x, 0.0, y])), admit_viewport),
        "Where the window goes in device space.";
    "⎕GRSPACE" "Device space" "1 1" Rule::Other(|machine| in_dimensions(machine, [1.0, 1.0, 0.0]), admit_space),
        "The width and height of every surface, of which the greater is 1. It can be set once.";
    "⎕GRUP" "Up" "0 1" Rule::Other(|machine| in_dimensions(machine, [0.0, 1.0, 0.0]), admit_direction),
        "The direction in the world that is upwards in the picture.";
    "⎕GRWORLDMAT" "World transformation" "1 0 0 0 1 0 0 0 1" Rule::Other(identity, admit_world),
        "Each position, with 1 after it, is multiplied by this matrix. CP-6's manual prints its name as ⎕GRWORLD.";
    "⎕GRVREFPT" "Reference point" "0 0 0" Rule::Numbers(&[0.0; 3], |_| true, ""), "The point that a 3D view is of.";
    "⎕GRVPLNORM" "Normal of the view plane" "0 0 ¯1"
        Rule::Numbers(&[0.0, 0.0, -1.0], is_direction, "a direction, which is not all zeros"),
        "The direction in which the viewer looks.";
    "⎕GRVPLNDIS" "Distance of the view plane" "0" Rule::Numbers(&[0.0], |_| true, ""),
        "From the reference point, along the normal.";
    "⎕GRVDEPTH" "Depths" "0 1" Rule::Numbers(&[0.0, 1.0], |depths| depths[0] < depths[1], "in rising order"),
        "The distances of the front and back planes from the reference point.";
    "⎕GRPROJECTION" "Projection" " PARALLEL 0 0 1" Rule::Other(|_| projection("PARALLEL", &[0.0, 0.0, 1.0]), admit_projection),
        "PARALLEL and a direction, or PERSPECTIVE and where the eye is from the reference point.";
    "⎕GRCOORD" "Handedness" "RIGHT" Rule::Word(&["RIGHT", "LEFT"]), "Whether the world is RIGHT or LEFT handed.";
    "⎕GRCLIP" "Clipping" "1" Rule::Flag(OFF_ON, true), "Whether what is outside the window is left out.";
    "⎕GRFCLIP" "Front clipping" "0" Rule::Flag(OFF_ON, false), "Whether what is before the front plane is left out.";
    "⎕GRBCLIP" "Back clipping" "0" Rule::Flag(OFF_ON, false), "Whether what is beyond the back plane is left out.";
}

impl Variables<'_> {
    fn world(&self) -> Result<[[f64; 4]; 4]> {
        let items: [f64; 16] = self.numbers("⎕GRWORLDMAT")?;
        Ok(match (self.value("⎕GRWORLDMAT")?.len(), items) {
            (9, [a, b, _, c, d, _, x, y, ..]) => {
                [[a, b, 0.0, 0.0], [c, d, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [x, y, 0.0, 1.0]]
            }
            _ => std::array::from_fn(|row| std::array::from_fn(|column| items[4 * row + column])),
        })
    }

    /// That of the open segment, or else the one that a new segment would have.
    pub fn view(&self) -> Result<View> {
        if let Some(view) = &graphics(self.0)?.view {
            return Ok(view.clone());
        }
        let (projection, depths) = (self.value("⎕GRPROJECTION")?, self.numbers::<2>("⎕GRVDEPTH")?);
        let part = |at| projection.items().nth(at).and_then(|part| part.as_float()).unwrap_or_default();
        let is_on = |name| self.index(name).map(|flag| flag == 1);
        let viewing = Viewing {
            world: self.world()?,
            reference: self.numbers("⎕GRVREFPT")?,
            normal: self.numbers("⎕GRVPLNORM")?,
            up: self.numbers("⎕GRUP")?,
            distance: self.numbers::<1>("⎕GRVPLNDIS")?[0],
            projection: [1, 2, 3].map(part),
            is_perspective: projection.first().as_text().is_some_and(|word| word == "PERSPECTIVE"),
            is_left_handed: self.is_left_handed()?,
            window: self.numbers("⎕GRWINDOW")?,
            viewport: self.numbers("⎕GRVIEWPORT")?,
            clips_window: is_on("⎕GRCLIP")?,
            depths: [is_on("⎕GRFCLIP")?.then_some(depths[0]), is_on("⎕GRBCLIP")?.then_some(depths[1])],
        };
        View::new(&viewing, space(self.0)?).map_err(Error::domain)
    }
}
