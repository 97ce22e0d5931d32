//! Lines, markers, polygons and text.

use std::sync::Arc;

use super::variables::Variables;
use super::{graphics, graphics_mut, numbers, show_now_and_then};
use crate::array::Value;
use crate::machine::{Machine, Outcome, SystemName, Use};
use crate::picture::Symbol;
use crate::picture::graphics::view::{self, Vector, View};
use crate::picture::graphics::{Fill, Mark, Pattern};
use crate::runtime::{Effect, Error, Result, interrupt, memory};
use crate::system::names::line_text;

/// What a point may cost on its way to a segment, in bytes.
const POINT_COST: usize = 256;
const LONGEST_TEXT: usize = 10_000;

/// The start of an example, up to an open temporary segment.
macro_rules! drawing {
    ($line:literal) => {
        concat!("⎕GRINIT '' ⋄ '' ⎕GRINITSURF 1 ⋄ ⎕GRSURFACE 1 ⋄ ⎕GRTSEGO ⋄ ", $line)
    };
}

pub const NAMES: &[SystemName] = &[
    SystemName::new(
        "⎕GRLINE",
        "Line",
        "Joins the positions R, which are the rows of a matrix with 2 or 3 columns.",
        &[(drawing!("⎕GRLINE 2 2⍴0 0 .5 1 ⋄ ⎕GRCP"), "0.5 1")],
        Use::Monadic(|machine, points| draw(machine, Stroke::Line, &[&positions(points, 0)?])),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRMARK",
        "Markers",
        "Puts the symbol ⎕GRMARKER at each of the positions R.",
        &[(drawing!("⎕GRMARK 1 2⍴.25 .5 ⋄ ⎕GRCP"), "0.25 0.5")],
        Use::Monadic(|machine, points| draw(machine, Stroke::Markers, &[&positions(points, 0)?])),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRPOLYGON",
        "Polygon",
        "Fills the polygon whose vertices are R. They must lie in one plane.",
        &[(drawing!("⎕GRPOLYGON 3 2⍴.5 0 1 1 0 1 ⋄ ⎕GRCP"), "0.5 0")],
        Use::Monadic(|machine, points| draw(machine, Stroke::Polygon, &[&positions(points, 0)?])),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRDRAW",
        "Many strokes",
        "Draws lines if L is 0, markers if 1, and polygons if 2. R has a column before the positions, in which 1 starts a stroke.",
        &[(drawing!("0 ⎕GRDRAW 1 0 1 0,4 2⍴0 0 1 1 0 1 1 0 ⋄ ⎕GRCP"), "1 0")],
        Use::Dyadic(draw_many),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRTEXT",
        "Text",
        "Writes R at the position L.",
        &[(drawing!(".125 .25 ⎕GRTEXT 'HERE' ⋄ ⎕GRCP"), "0.125 0.25")],
        Use::Dyadic(write),
    )
    .with_effect(Effect::Workspace),
    SystemName::new(
        "⎕GRTEXTX",
        "Extent of text",
        "How far the text R would reach in the world from the position L.",
        &[(drawing!("0 0 ⎕GRTEXTX 'HERE'"), "0.04 0")],
        Use::Dyadic(|machine, at, text| {
            let (_, text, _) = (position(at)?, characters(text)?, open_view(machine)?);
            let [.., step] = lettering(&Variables(machine))?;
            let reach = step.map(|part| part * text.chars().count() as f64 + 0.0);
            Value::vector(reach[..at.len()].to_vec()).map(Outcome::from)
        }),
    ),
    SystemName::new(
        "⎕GRCP",
        "Current position",
        "Where drawing last ended, in the world.",
        &[("⎕GRINIT '' ⋄ ⎕GRCP", "0 0")],
        Use::Reading(|machine| {
            let graphics = graphics(machine)?;
            Value::vector(graphics.position[..2 + usize::from(graphics.is_3d)].to_vec())
        }),
    ),
    SystemName::new(
        "⎕GRNDC",
        "World to device",
        "Where the positions R are in device space. A third column is the depth beyond the view plane.",
        &[("⎕GRINIT '' ⋄ ⎕GRWINDOW←0 10 0 10 ⋄ ⎕GRNDC 1 2⍴2 5", "0.2 0.5")],
        Use::Monadic(|machine, points| {
            map(machine, points, |view, point| {
                view.to_device(point)?.ok_or_else(|| format!("{} {} is clipped, so it has no place", point[0], point[1]))
            })
        }),
    ),
    SystemName::new(
        "⎕GRWORLD",
        "Device to world",
        "The inverse of ⎕GRNDC.",
        &[("⎕GRINIT '' ⋄ ⎕GRWINDOW←0 10 0 10 ⋄ ⎕GRWORLD 1 2⍴.2 .5", "2 5")],
        Use::Monadic(|machine, points| map(machine, points, View::to_world)),
    ),
];

#[derive(Clone, Copy)]
enum Stroke {
    Line,
    Markers,
    Polygon,
}

/// The rows of a matrix, without its first `skipped` columns.
fn positions(value: &Value, skipped: usize) -> Result<Vec<Vector>> {
    let &[rows, columns] = value.shape() else {
        return Err(Error::rank(format!("the positions must be a matrix, not {}", value.describe())));
    };
    if columns != skipped + 2 && columns != skipped + 3 {
        let wanted = skipped + 2;
        return Err(Error::length(format!(
            "the matrix must have {wanted} or {} columns, not {columns}",
            wanted + 1
        )));
    }
    memory::check(rows.saturating_mul(POINT_COST))?;
    let numbers = numbers(value, "the positions")?;
    Ok(numbers
        .chunks(columns)
        .map(|row| [0, 1, 2].map(|axis| row.get(skipped + axis).copied().unwrap_or(0.0)))
        .collect())
}

fn position(value: &Value) -> Result<Vector> {
    match (value.shape(), &numbers(value, "the position")?[..]) {
        ([_], &[x, y]) => Ok([x, y, 0.0]),
        ([_], &[x, y, z]) => Ok([x, y, z]),
        ([count], _) => Err(Error::length(format!("a position has 2 or 3 numbers, not {count}"))),
        _ => Err(Error::rank(format!("a position is a vector, not {}", value.describe()))),
    }
}

fn characters(value: &Value) -> Result<String> {
    if value.rank() <= 1 && value.len() > LONGEST_TEXT {
        return Err(Error::domain(format!("the text has more than {LONGEST_TEXT} characters")));
    }
    line_text(value, "the text")
}

fn open_view(machine: &Machine) -> Result<&View> {
    let none = || Error::domain("no segment is open; ⎕GRTSEGO or ⎕GRSEGOPEN opens one");
    graphics(machine)?.view.as_ref().ok_or_else(none)
}

fn map(
    machine: &Machine,
    points: &Value,
    each: fn(&View, Vector) -> std::result::Result<Vector, String>,
) -> Result<Outcome> {
    let (view, mut mapped) = (Variables(machine).view()?, Vec::new());
    for (row, point) in positions(points, 0)?.into_iter().enumerate() {
        interrupt::poll_at(row)?;
        mapped.extend(&each(&view, point).map_err(Error::domain)?[..points.shape()[1]]);
    }
    Value::new(points.shape(), mapped as Vec<f64>).map(Outcome::from)
}

fn finish(machine: &mut Machine, marks: Vec<Mark>, position: Option<Vector>) -> Result<Outcome> {
    memory::check(size_of_val(&marks[..]))?;
    let graphics = graphics_mut(machine)?;
    graphics.draw(marks);
    graphics.position = position.unwrap_or(graphics.position);
    show_now_and_then(machine).map(|()| Outcome::Nothing)
}

fn draw_many(machine: &mut Machine, kind: &Value, data: &Value) -> Result<Outcome> {
    let stroke = match kind.to_integer("the left argument of ⎕GRDRAW")? {
        0 => Stroke::Line,
        1 => Stroke::Markers,
        2 => Stroke::Polygon,
        other => {
            return Err(Error::domain(format!("the left argument of ⎕GRDRAW is 0, 1 or 2, not {other}")));
        }
    };
    let (points, mut starts) = (positions(data, 1)?, Vec::new());
    for row in 0..points.len() {
        match data.item(row * data.shape()[1]).as_integer() {
            Some(0) if row > 0 => {}
            Some(0 | 1) => starts.push(row),
            _ => return Err(Error::domain("the first column must hold only 0 and 1")),
        }
    }
    starts.push(points.len());
    draw(machine, stroke, &starts.windows(2).map(|pair| &points[pair[0]..pair[1]]).collect::<Vec<_>>())
}

/// How polygons are filled. The vertices of a shaded one are yet to be placed.
fn fill(variables: &Variables) -> Result<Fill> {
    let indices = |value: &Value| -> Result<Vec<u8>> {
        Ok(value.to_integers("a colour index")?.into_iter().map(|index| index as u8).collect())
    };
    Ok(match variables.word("⎕GRPINS")?.as_str() {
        "SHADED" => Fill::Shaded(
            indices(&variables.value("⎕GRVERTEX")?)?.into_iter().map(|index| ([0.0; 2], index)).collect(),
        ),
        "PATTERNED" => {
            let pixels = variables.value("⎕GRPIXEL")?;
            let rows = indices(&pixels)?
                .rchunks(pixels.shape().last().map_or(1, |&width| width.max(1)))
                .map(Vec::from)
                .collect();
            let origin = variables.numbers::<2>("⎕GRPIXELORG")?.map(|part| part as f32);
            Fill::Patterned(Arc::new(Pattern { rows, origin }))
        }
        _ => Fill::Plain(variables.index("⎕GRFILL")?),
    })
}

fn polygon(view: &View, points: &[Vector], mut fill: Fill) -> std::result::Result<Mark, String> {
    if points.len() < 3 || !view::is_flat(points) {
        return Err("a polygon has at least 3 vertices, all in one plane".into());
    }
    if let Fill::Shaded(vertices) = &mut fill {
        if vertices.len() != points.len() {
            return Err(format!(
                "the polygon has {} vertices, but ⎕GRVERTEX has {}",
                points.len(),
                vertices.len()
            ));
        }
        for ((place, _), &point) in vertices.iter_mut().zip(points) {
            *place = view.unclipped(point)?;
        }
    }
    Ok(Mark::Polygon { points: view.polygon(points)?, fill })
}

fn draw(machine: &mut Machine, stroke: Stroke, strokes: &[&[Vector]]) -> Result<Outcome> {
    const SYMBOLS: [Symbol; 5] = [Symbol::Dot, Symbol::Plus, Symbol::Star, Symbol::Ring, Symbol::Cross];
    let (view, variables) = (open_view(machine)?, Variables(machine));
    let counted = |name| variables.index(name).map(|index| usize::from(index.saturating_sub(1)));
    let (colour, width, style) = match variables.index("⎕GRPEN")? {
        0 => (variables.index("⎕GRLI")?, variables.numbers::<1>("⎕GRLW")?[0] as f32, counted("⎕GRLS")?),
        pen => (pen, 0.0, 0),
    };
    let lines = |points: &[Vector]| -> Result<Vec<Mark>> {
        let runs = view.line(points).map_err(Error::domain)?;
        Ok(runs.into_iter().map(|points| Mark::Line { points, colour, width, style }).collect())
    };
    let symbol = SYMBOLS[counted("⎕GRMARKER")? % SYMBOLS.len()];
    let fill = matches!(stroke, Stroke::Polygon).then(|| fill(&variables)).transpose()?;
    let (has_edge, mut marks) = (variables.word("⎕GRPES")? == "SOLID", Vec::new());
    for (number, &points) in strokes.iter().enumerate() {
        interrupt::poll_at(number)?;
        match (stroke, &fill) {
            (_, Some(fill)) => {
                marks.push(polygon(view, points, fill.clone()).map_err(Error::domain)?);
                if has_edge {
                    marks.extend(lines(&[points, &points[..1]].concat())?);
                }
            }
            (Stroke::Markers, _) => {
                let seen = points.iter().filter_map(|&point| view.point(point).transpose());
                let points = seen.collect::<std::result::Result<_, _>>().map_err(Error::domain)?;
                marks.push(Mark::Markers { points, colour, symbol });
            }
            _ => marks.extend(lines(points)?),
        }
    }
    let end =
        strokes.last().and_then(|last| if let Stroke::Polygon = stroke { last.first() } else { last.last() });
    finish(machine, marks, end.copied())
}

/// In the world: the bottom and the side of a character, and the step to the next.
fn lettering(variables: &Variables) -> Result<[Vector; 3]> {
    let (plane, top) = (variables.numbers("⎕GRCHPLANE")?, variables.numbers("⎕GRCHUP")?);
    let [across, up, _] = view::axes(plane, top, variables.is_left_handed()?)
        .ok_or_else(|| Error::domain("⎕GRCHUP is parallel to ⎕GRCHPLANE, so the text has no top"))?;
    let ([width, height], [space]) = (variables.numbers("⎕GRCHSIZE")?, variables.numbers("⎕GRCHSPACE")?);
    let (across, up) = (across.map(|part| part * width), up.map(|part| part * height));
    let (along, sign) = match variables.word("⎕GRCHPATH")?.as_str() {
        "LEFT" => (across, -1.0),
        "UP" => (up, 1.0),
        "DOWN" => (up, -1.0),
        _ => (across, 1.0),
    };
    Ok([across, up, along.map(|part| part * sign * (1.0 + space))])
}

fn write(machine: &mut Machine, at: &Value, text: &Value) -> Result<Outcome> {
    /// A character's height is that of a capital, and its box is this much taller.
    const BOX: f32 = 1.6;
    let (position, text) = (position(at)?, characters(text)?);
    let (view, variables) = (open_view(machine)?, Variables(machine));
    let [across, up, step] =
        lettering(&variables)?.map(|side| view.direction(position, side).map_err(Error::domain));
    let (mut across, mut up, mut step, precision) =
        (across?, up?.map(|part| part * BOX), step?, variables.word("⎕GRCHPREC")?);
    if precision != "STROKE" {
        (across, up) = ([across[0].hypot(across[1]), 0.0], [0.0, up[0].hypot(up[1])]);
    }
    if precision == "STRING" {
        step = across;
    }
    let justification = variables.word("⎕GRCHJUST")?;
    let mut shares = justification.split(' ').map(|word| match word {
        "CENTER" => 0.5,
        "RIGHT" | "TOP" => 1.0,
        _ => 0.0,
    });
    // Up and down, what is justified is the capitals, and not the box.
    let anchor = [shares.next().unwrap_or(0.0), 0.22 + shares.next().unwrap_or(0.0) / BOX];
    let colour = Some(variables.index("⎕GRPEN")?)
        .filter(|&pen| pen > 0)
        .map_or_else(|| variables.index("⎕GRTEXTI"), Ok)?;
    let seen = view.point(position).map_err(Error::domain)?;
    let mark = seen.map(|at| Mark::Text { text, colour, at, anchor, across, up, step });
    finish(machine, mark.into_iter().collect(), Some(position))
}
