//! What surrounds the data: the title, the legend and the axes.

use std::collections::HashSet;

use super::scale::{Axis, Scale};
use super::{Chart, Kind};
use crate::picture::scene::{self, Page, Point, Shape};
use crate::picture::{Ink, Symbol};

/// A page being filled from its edges inwards.
pub struct Sheet<'a> {
    pub page: &'a Page,
    pub shapes: Vec<Shape>,
    /// The corners of what is still free.
    pub from: Point,
    pub to: Point,
}

/// Where the data goes.
pub struct Plot {
    /// The bottom left corner, and the top right.
    pub from: Point,
    pub to: Point,
    pub scales: [Scale; 2],
}

impl Plot {
    pub fn place(&self, axis: usize, share: f32) -> f32 {
        self.from[axis] + (self.to[axis] - self.from[axis]) * share
    }

    pub fn at(&self, values: [f64; 2]) -> Point {
        [0, 1].map(|axis| self.place(axis, self.scales[axis].share(values[axis])))
    }
}

fn widest(scale: &Scale) -> usize {
    scale.ticks.iter().map(|(_, label)| scene::width(label)).max().unwrap_or(0)
}

impl<'a> Sheet<'a> {
    pub fn new(page: &'a Page) -> Sheet<'a> {
        let margin = if page.has_cells { 0.0 } else { page.character[1] * 0.7 };
        Sheet { page, shapes: Vec::new(), from: [margin; 2], to: page.size.map(|side| side - margin) }
    }

    /// How many characters fit across what is free, or down it.
    pub fn room(&self, axis: usize) -> usize {
        ((self.to[axis] - self.from[axis]) / self.page.character[axis]) as usize
    }

    pub fn is_cramped(&self) -> bool {
        self.room(0) < 12 || self.room(1) < 3
    }

    /// Takes a row from the top, and gives the height of its middle.
    fn take_row(&mut self) -> f32 {
        let height = self.page.character[1];
        let middle = self.from[1] + height / 2.0;
        self.from[1] += if self.page.has_cells { height } else { height * 1.3 };
        middle
    }

    fn put_centred(&mut self, y: f32, text: &str, ink: Ink) {
        let (x, text) = ((self.from[0] + self.to[0]) / 2.0, scene::shortened(text, self.room(0)));
        self.shapes.push(self.page.label([x, y], text, 0.5, ink));
    }

    pub fn put_title(&mut self, title: &str) {
        if !title.is_empty() {
            let y = self.take_row();
            self.put_centred(y, title, Ink::Text);
        }
    }

    /// A sample of a series, two characters wide, and then its name.
    pub fn put_key(&mut self, [x, y]: Point, kind: Kind, number: usize, name: &str) {
        let (page, ink) = (self.page, Ink::Series(number as u8));
        let half = page.character[1] * if page.has_cells { 0.5 } else { 0.3 };
        let (from, to) = ([x, y - half], [x + 2.0 * page.character[0], y + half]);
        self.shapes.push(match kind {
            Kind::Line | Kind::Stair | Kind::Area => page.line(vec![[x, y], [to[0] - 0.1, y]], ink),
            Kind::Scatter => {
                Shape::Markers { points: vec![[x + page.character[0], y]], symbol: Symbol::Dot, ink }
            }
            Kind::Pie => Shape::Area { points: vec![from, [to[0], from[1]], to, [from[0], to[1]]], ink },
            _ => Shape::Block { from, to, ink },
        });
        self.shapes.push(page.label([x + 3.0 * page.character[0], y], name, 0.0, Ink::Text));
    }

    pub fn put_legend(&mut self, chart: &Chart) {
        const KEY: usize = 5;
        if chart.series.iter().all(|series| series.name.is_empty()) {
            return;
        }
        let (room, mut rows_left) = (self.room(0), (self.room(1) / 5).min(3));
        let (mut y, mut used) = (0.0, room);
        for (number, series) in chart.series.iter().enumerate() {
            let name = scene::shortened(&series.name, (room - KEY).min(24));
            let width = KEY + scene::width(&name);
            if used + width > room {
                let Some(rest) = rows_left.checked_sub(1) else { return };
                (y, used, rows_left) = (self.take_row(), 0, rest);
            }
            self.put_key([self.from[0] + used as f32 * self.page.character[0], y], chart.kind, number, &name);
            used += width;
        }
    }

    fn put_captions(&mut self, [across, upright]: [&str; 2]) {
        if !upright.is_empty() && self.room(1) > 5 {
            let (y, text) = (self.take_row(), scene::shortened(upright, self.room(0)));
            self.shapes.push(self.page.label([self.from[0], y], text, 0.0, Ink::Faint));
        }
        if !across.is_empty() && self.room(1) > 5 {
            self.to[1] -= self.page.character[1];
            self.put_centred(self.to[1] + self.page.character[1] / 2.0, across, Ink::Faint);
        }
    }

    /// The most ticks whose labels do not touch. Names are cut short before any is left out, while they still differ.
    fn level_scale(axis: &Axis, room: usize) -> Scale {
        if !axis.names.is_empty() {
            let longest = axis.names.iter().map(|name| scene::width(name)).max().unwrap_or(0);
            let variety = |width| {
                axis.names.iter().map(|name| scene::shortened(name, width)).collect::<HashSet<_>>().len()
            };
            let (widths, all) = (longest.min(6)..longest.min(room / 2), variety(longest));
            let width =
                widths.clone().find(|&width| variety(width) == all).unwrap_or(widths.end.max(widths.start));
            let most = room / (width + 1);
            let mut scale = axis.scale(most);
            let each = room * axis.names.len().div_ceil(most.max(1)) / axis.names.len();
            scale.ticks.iter_mut().for_each(|(_, name)| *name = scene::shortened(name, each.max(2) - 1));
            return scale;
        }
        let mut scales = (2..=(room / 5).clamp(2, 12)).rev().map(|most| axis.scale(most));
        scales.find(|scale| scale.ticks.len() * (widest(scale) + 3) <= room).unwrap_or_else(|| axis.scale(2))
    }

    /// Among cells, also how many of the rows to use so that the ticks are equally far apart, if few go to waste.
    fn upright_scale(&self, axis: &Axis, rows: usize) -> (Scale, Option<f32>) {
        let (most, names) = ((rows / 2).clamp(2, 8), axis.names.len());
        if names > 0 {
            let is_even = self.page.has_cells && names <= rows;
            return (axis.scale(rows), is_even.then_some((rows / names * names) as f32));
        }
        let candidates = (2..=most).rev().take(4).filter(|_| self.page.has_cells && axis.is_rounded);
        let even = candidates.map(|most| axis.scale(most)).find_map(|scale| {
            let waste = rows % scale.ticks.len().saturating_sub(1).max(1);
            (waste <= rows / 6).then_some((scale, Some((rows - waste) as f32)))
        });
        let (scale, used_rows) = even.unwrap_or_else(|| (axis.scale(most), None));
        // With few ticks, going out to a round one can take half of the height.
        let snug = Axis { is_rounded: false, ..*axis }.scale(most);
        let is_wasteful = (scale.share(axis.range[1]) - scale.share(axis.range[0])).abs() < 0.6;
        if is_wasteful && snug.ticks.len() > 1 { (snug, None) } else { (scale, used_rows) }
    }

    /// Draws both axes round what is free.
    pub fn put_axes(&mut self, [level, upright]: [Axis; 2], captions: [&str; 2], has_grid: bool) -> Plot {
        self.put_captions(captions);
        let (page, [across, down]) = (self.page, self.page.character);
        let rows = self.room(1).saturating_sub(2).max(1);
        let (mut y_scale, used_rows) = self.upright_scale(&upright, rows);
        for (_, label) in &mut y_scale.ticks {
            *label = scene::shortened(label, self.room(0) / 3);
        }
        let left = self.from[0] + (widest(&y_scale) as f32 + if page.has_cells { 0.5 } else { 1.2 }) * across;
        let bottom = self.to[1] - 1.5 * down;
        let top = used_rows.map_or(self.from[1] + down / 2.0, |rows| bottom - rows * down);
        let right = self.to[0] - across * if page.has_cells { 0.5 } else { 1.5 };
        let x_scale = Sheet::level_scale(&level, ((right - left) / across) as usize);
        // Rows with names lie above the axis, and do not share its cells.
        let lift = if page.has_cells && !upright.names.is_empty() { down / 2.0 } else { 0.0 };
        let plot = Plot { from: [left, bottom - lift], to: [right, top - lift], scales: [x_scale, y_scale] };
        let tick = if page.has_cells { 0.5 } else { across * 0.6 };
        for (share, label) in &plot.scales[1].ticks {
            let y = plot.place(1, *share);
            let y = if page.has_cells { (((y - 0.01) / down).floor() + 0.5) * down } else { y };
            if has_grid && upright.is_rounded {
                self.shapes.push(Shape::Block {
                    from: [left, y - 0.5],
                    to: [right, y + 0.5],
                    ink: Ink::Grid,
                });
            }
            self.shapes.push(Shape::Rule([left - tick, y], [left, y]));
            let end = left - across * if page.has_cells { 0.5 } else { 1.2 };
            self.shapes.push(page.label([end, y], label, 1.0, Ink::Faint));
        }
        let mut taken = f32::MIN;
        for (share, label) in &plot.scales[0].ticks {
            let x = plot.place(0, *share);
            if has_grid && level.is_rounded {
                self.shapes.push(Shape::Block {
                    from: [x - 0.5, top],
                    to: [x + 0.5, bottom],
                    ink: Ink::Grid,
                });
            }
            self.shapes.push(Shape::Rule([x, bottom], [x, bottom + tick]));
            let half = scene::width(label) as f32 * across / 2.0;
            let middle = x.min(page.size[0] - half).max(half);
            // One that the page's edge has pushed in may meet its neighbour.
            if middle - half >= taken + across / 2.0 {
                self.shapes.push(page.label([middle, bottom + down], label, 0.5, Ink::Faint));
                taken = middle + half;
            }
        }
        self.shapes.push(Shape::Rule([left, top], [left, bottom]));
        self.shapes.push(Shape::Rule([left, bottom], [right, bottom]));
        plot
    }
}
