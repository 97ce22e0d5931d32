//! What is on a surface, and its layout on a page.

use std::sync::Arc;

use super::view::clip_polygon;
use crate::picture::palette::blend;
use crate::picture::scene::{Page, Point, Shape, Text};
use crate::picture::{Ink, Palette, Symbol};

/// Past this many shapes, a shaded or patterned polygon is filled with one colour.
const MOST_SHAPES: usize = 200_000;

/// Solid, dashed, dotted, dash-dot and long-dashed.
const DASHES: [&[f32]; 5] = [&[], &[4.0, 3.0], &[0.5, 2.5], &[5.0, 2.5, 0.5, 2.5], &[9.0, 4.0]];

#[derive(Clone, Debug, PartialEq)]
pub struct Drawing {
    pub(in crate::picture) space: [f32; 2],
    /// For the colour indices from 1. They repeat.
    pub(super) inks: Vec<Ink>,
    pub(super) background: u8,
    /// Each with whether it is highlighted.
    pub(super) segments: Vec<(Arc<Vec<Mark>>, bool)>,
}

/// Its positions are in device space, where Y goes up. Its colours are indices, and 0 is the ground.
#[derive(Clone, Debug, PartialEq)]
pub enum Mark {
    Line { points: Vec<Point>, colour: u8, width: f32, style: usize },
    Markers { points: Vec<Point>, colour: u8, symbol: Symbol },
    Polygon { points: Vec<Point>, fill: Fill },
    Text { text: String, colour: u8, at: Point, anchor: [f32; 2], across: Point, up: Point, step: Point },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Fill {
    Plain(u8),
    /// The vertices before clipping, each with its colour.
    Shaded(Vec<(Point, u8)>),
    Patterned(Arc<Pattern>),
}

#[derive(Debug, PartialEq)]
pub struct Pattern {
    /// From the bottom up. Neither they nor any one of them is empty.
    pub rows: Vec<Vec<u8>>,
    pub origin: Point,
}

/// A drawing on a page.
struct Placed<'a> {
    drawing: &'a Drawing,
    page: &'a Page,
    /// Where the origin of device space is, and the length of its unit.
    origin: Point,
    scale: f32,
    shapes: Vec<Shape>,
}

impl Drawing {
    pub(in crate::picture) fn bytes(&self) -> usize {
        let count = |mark: &Mark| match mark {
            Mark::Line { points, .. } | Mark::Markers { points, .. } | Mark::Polygon { points, .. } => {
                points.len()
            }
            Mark::Text { text, .. } => text.len() / size_of::<Point>(),
        };
        let marks = self.segments.iter().flat_map(|(marks, _)| marks.iter());
        marks.map(|mark| size_of::<Mark>() + count(mark) * size_of::<Point>()).sum()
    }

    fn ink(&self, index: u8) -> Ink {
        index.checked_sub(1).map_or(Ink::Ground, |index| self.inks[usize::from(index) % self.inks.len()])
    }

    pub(in crate::picture) fn lay_out(&self, page: &Page) -> Vec<Shape> {
        // The far edges are inside the page.
        let room = page.size.map(|side| (side - 1.0).max(0.0));
        let scale = (room[0] / self.space[0]).min(room[1] / self.space[1]);
        let spare = [0, 1].map(|axis| ((room[axis] - scale * self.space[axis]) / 2.0).floor());
        let origin = [spare[0] + 0.5, room[1] - spare[1] + 0.5];
        let mut placed = Placed { drawing: self, page, origin, scale, shapes: Vec::new() };
        if self.background != 0 {
            let [width, height] = self.space;
            let points = placed.all(&[[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]]);
            placed.shapes.push(Shape::Area { points, ink: self.ink(self.background) });
        }
        for (marks, is_highlighted) in &self.segments {
            marks.iter().for_each(|mark| placed.put(mark, *is_highlighted));
        }
        placed.shapes
    }
}

impl Placed<'_> {
    fn direction(&self, [x, y]: Point) -> Point {
        [x * self.scale, -y * self.scale]
    }

    fn at(&self, point: Point) -> Point {
        [0, 1].map(|axis| self.origin[axis] + self.direction(point)[axis])
    }

    fn all(&self, points: &[Point]) -> Vec<Point> {
        points.iter().map(|&point| self.at(point)).collect()
    }

    fn put(&mut self, mark: &Mark, is_highlighted: bool) {
        let ink = |index| if is_highlighted { Ink::Series(1) } else { self.drawing.ink(index) };
        self.shapes.push(match *mark {
            Mark::Line { ref points, colour, width, style } => {
                let width =
                    (width * self.scale).max(self.page.stroke()) * if is_highlighted { 2.0 } else { 1.0 };
                Shape::Line {
                    points: self.all(points),
                    ink: ink(colour),
                    width,
                    dashes: DASHES[style % DASHES.len()],
                }
            }
            Mark::Markers { ref points, colour, symbol } => {
                Shape::Markers { points: self.all(points), symbol, ink: ink(colour) }
            }
            Mark::Text { ref text, colour, at, anchor, across, up, step } => {
                let [across, up, step] = [across, up, step].map(|side| self.direction(side));
                Shape::Text(Text {
                    at: self.at(at),
                    text: text.clone(),
                    ink: ink(colour),
                    anchor,
                    across,
                    up,
                    step,
                })
            }
            Mark::Polygon { ref points, ref fill } => return self.fill(self.all(points), fill),
        });
    }

    /// Cuts a polygon whose colour varies into square tiles of one colour each.
    fn fill(&mut self, points: Vec<Point>, fill: &Fill) {
        if matches!(fill, Fill::Plain(_)) || self.shapes.len() > MOST_SHAPES || points.len() > 1000 {
            let ink = self.ink_at(fill, points.first().copied().unwrap_or_default());
            return self.shapes.push(Shape::Area { points, ink });
        }
        let side = f64::from(self.tile());
        // The strips of a polygon between the lines of tiles along one axis, each with its middle.
        let origin = if let Fill::Patterned(pattern) = fill { self.at(pattern.origin) } else { self.origin };
        let strips = |polygon: Vec<[f64; 2]>, axis: usize| {
            let number = move |at: [f64; 2]| (at[axis] - f64::from(origin[axis])) / side;
            let numbers = polygon.iter().map(|&at| number(at).floor() as i32);
            (numbers.clone().min().unwrap_or(1)..=numbers.max().unwrap_or(0)).map(f64::from).map(
                move |strip| {
                    let after = clip_polygon(&polygon, |at| number(at) - strip);
                    (
                        clip_polygon(&after, |at| strip + 1.0 - number(at)),
                        origin[axis] + ((strip + 0.5) * side) as f32,
                    )
                },
            )
        };
        for (row, y) in strips(points.iter().map(|point| point.map(f64::from)).collect(), 1) {
            for (tile, x) in strips(row, 0).filter(|(tile, _)| tile.len() > 2) {
                let points = tile.iter().map(|point| point.map(|part| part as f32)).collect();
                self.shapes.push(Shape::Area { points, ink: self.ink_at(fill, [x, y]) });
            }
        }
    }

    fn tile(&self) -> f32 {
        (self.scale / 100.0).max(2.0)
    }

    fn ink_at(&self, fill: &Fill, point: Point) -> Ink {
        match fill {
            Fill::Plain(index) => self.drawing.ink(*index),
            Fill::Patterned(pattern) => {
                let origin = self.at(pattern.origin);
                let item = |distance: f32, count: usize| {
                    (distance / self.tile()).floor().rem_euclid(count as f32) as usize % count
                };
                let row = &pattern.rows[item(origin[1] - point[1], pattern.rows.len())];
                self.drawing.ink(row[item(point[0] - origin[0], row.len())])
            }
            Fill::Shaded(vertices) => {
                // Each vertex counts by its nearness.
                let (mut mixed, mut total) = (Ink::Ground, 0.0);
                for &(vertex, index) in vertices {
                    let [x, y] = self.at(vertex);
                    let weight = 1.0 / ((x - point[0]).powi(2) + (y - point[1]).powi(2) + 1e-3);
                    total += weight;
                    mixed = mix(mixed, self.drawing.ink(index), weight / total);
                }
                mixed
            }
        }
    }
}

fn mix(from: Ink, to: Ink, share: f32) -> Ink {
    let grey = |ink| match ink {
        Ink::Ground => Some([0; 3]),
        Ink::Grey(level) => Some([level; 3]),
        _ => None,
    };
    match (grey(from), grey(to)) {
        _ if share >= 1.0 || from == to => to,
        (Some(from), Some(to)) => Ink::Grey(blend(from, to, share)[0]),
        _ => Ink::Rgb(blend(Palette::PAPER.rgb(from), Palette::PAPER.rgb(to), share)),
    }
}
