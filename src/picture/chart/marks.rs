//! The data of charts that have axes.

use super::frame::{Plot, Sheet};
use super::scale::Axis;
use super::{Chart, Kind, range};
use crate::picture::scene::{self, Page, Point, Shape};
use crate::picture::{Ink, Symbol};

/// How much of the X axis belongs to each value's bars.
fn slot(chart: &Chart) -> f64 {
    let gaps = chart.series.iter().flat_map(|series| series.points.windows(2));
    let least = gaps.map(|pair| (pair[1][0] - pair[0][0]).abs()).filter(|&gap| gap > 0.0).reduce(f64::min);
    match chart.kind {
        Kind::Histogram => chart.bin,
        Kind::Bar | Kind::HorizontalBar => least.unwrap_or(1.0).min(f64::MAX),
        _ => f64::from(!chart.categories.is_empty()),
    }
}

fn axes(chart: &Chart, slot: f64) -> [Axis<'_>; 2] {
    let [first, last] = range(chart.values(0));
    let are_whole = |axis| chart.values(axis).all(|value| value.fract() == 0.0);
    let x = Axis {
        range: [(first - slot / 2.0).max(f64::MIN), (last + slot / 2.0).min(f64::MAX)],
        is_rounded: chart.kind == Kind::Scatter && chart.categories.is_empty(),
        is_whole: are_whole(0),
        is_reversed: chart.kind == Kind::HorizontalBar,
        names: &chart.categories,
        ..Axis::default()
    };
    let [low, high] = range(chart.values(1).filter(|&value| value > 0.0 || !chart.is_log));
    // A bar's length has to show its value, so it starts at zero, or below the least on a logarithmic axis.
    let range = match (chart.kind.is_filled(), chart.is_log) {
        (true, false) => [low.min(0.0), high.max(0.0)],
        (true, true) => [(low * 0.9).max(f64::MIN_POSITIVE), high],
        _ => [low, high],
    };
    [x, Axis { range, is_log: chart.is_log, is_rounded: true, is_whole: are_whole(1), ..Axis::default() }]
}

pub fn draw_series(chart: &Chart, sheet: &mut Sheet) {
    sheet.put_legend(chart);
    let (page, slot) = (sheet.page, slot(chart));
    let (mut axes, mut captions) = (axes(chart, slot), [0, 1].map(|axis| chart.captions[axis].as_str()));
    if chart.kind == Kind::HorizontalBar {
        axes.reverse();
        captions.reverse();
    }
    let plot = sheet.put_axes(axes, captions, true);
    for (number, series) in chart.series.iter().enumerate() {
        let ink = Ink::Series(number as u8);
        let points: Vec<Point> = series.points.iter().map(|&point| plot.at(point)).collect();
        match (chart.kind, &points[..]) {
            (Kind::Bar | Kind::HorizontalBar | Kind::Histogram, _) => {
                let bars = Bars { chart, page, plot: &plot, slot };
                sheet.shapes.extend(series.points.iter().filter_map(|&point| bars.bar(number, point)));
            }
            (Kind::Area, &[first, .., last]) => {
                let floor = plot.at([0.0; 2])[1];
                let outline = [&points[..], &[[last[0], floor], [first[0], floor]]].concat();
                sheet.shapes.push(Shape::Area { points: outline, ink: Ink::Tint(number as u8) });
                sheet.shapes.push(page.line(points, ink));
            }
            (Kind::Stair, [first, _, ..]) => {
                let steps = points.windows(2).flat_map(|pair| [[pair[1][0], pair[0][1]], pair[1]]);
                sheet.shapes.push(page.line([*first].into_iter().chain(steps).collect(), ink));
            }
            (Kind::Line, [_, _, ..]) => sheet.shapes.push(page.line(points, ink)),
            _ => sheet.shapes.push(Shape::Markers { points, symbol: Symbol::Dot, ink }),
        }
    }
}

struct Bars<'a> {
    chart: &'a Chart,
    page: &'a Page,
    plot: &'a Plot,
    slot: f64,
}

impl Bars<'_> {
    fn bar(&self, number: usize, [x, y]: [f64; 2]) -> Option<Shape> {
        let Bars { chart, page, plot, slot } = *self;
        let side = usize::from(chart.kind == Kind::HorizontalBar);
        let place = |axis: usize, value| plot.place(axis, plot.scales[axis].share(value));
        let (start, end) = (place(side, x - slot / 2.0), place(side, x + slot / 2.0));
        let (count, ink) = (chart.series.len() as f32, Ink::Series(number as u8));
        let is_solid = chart.kind == Kind::Histogram;
        let mut width = (end - start).abs() * if is_solid { 1.0 } else { 0.8 } / count;
        let mut first = (start + end - width * count) / 2.0;
        let unit = if page.has_cells { page.character[side] } else { 1.0 };
        let snap = |position: f32| (position / unit - 0.01).round() * unit;
        let is_thin = width < 0.79 * unit;
        if !is_thin && !is_solid {
            width = (width / unit + 0.01).floor().max(1.0) * unit;
            first = (start + end - width * count) / 2.0;
        }
        let (near, [base, tip]) =
            (first + width * number as f32, [0.0, y].map(|value| place(1 - side, value)));
        let corner = |across: f32, along: f32| if side == 0 { [across, along] } else { [along, across] };
        let clear_of_axis = if side == 0 { (plot.from[0] / unit).ceil() * unit } else { 0.0 };
        let gap = f32::from(is_solid && !page.has_cells && width > 4.0);
        (base != tip).then(|| match is_thin {
            true => page.line(vec![corner(near + width / 2.0, base), corner(near + width / 2.0, tip)], ink),
            false => Shape::Block {
                from: corner((snap(near) + gap).max(clear_of_axis), base),
                to: corner(snap(near + width), tip),
                ink,
            },
        })
    }
}

pub fn draw_heat(chart: &Chart, sheet: &mut Sheet) {
    let (page, heat) = (sheet.page, &chart.heat);
    let levels = Axis { range: range(heat.rows.iter().flatten().copied()), ..Axis::default() };
    let levels = levels.scale((sheet.room(1) / 2).clamp(2, 8));
    let ink = |share: f32| Ink::Heat((share * 255.0) as u8);
    let labels = levels.ticks.iter().map(|(_, label)| scene::width(label)).max().unwrap_or(0);
    let key_width = if sheet.room(0) > 2 * labels + 16 { labels + 4 } else { 0 };
    sheet.to[0] -= key_width as f32 * page.character[0];
    let axis = |index: usize, names| Axis {
        range: [heat.origin - 0.5, heat.origin + heat.extent[index] as f64 - 0.5],
        is_whole: true,
        is_reversed: index == 1,
        names,
        ..Axis::default()
    };
    let captions = [0, 1].map(|axis| chart.captions[axis].as_str());
    let plot = sheet.put_axes([axis(0, &chart.categories), axis(1, &heat.row_names)], captions, false);

    // Whole cells or pixels inside the axes, shared out among as many values as can be told apart.
    let unit = if page.has_cells { page.character } else { [1.0; 2] };
    let from = [(plot.from[0] / unit[0]).ceil(), (plot.to[1] / unit[1]).floor()];
    let to = [(plot.to[0] / unit[0]).ceil(), (plot.from[1] / unit[1]).floor()];
    let held = [heat.rows.first().map_or(0, Vec::len), heat.rows.len()];
    let finest = if page.has_cells { 1.0 } else { 3.0 };
    let counts = [0, 1].map(|axis| held[axis].min(((to[axis] - from[axis]) / finest) as usize));
    let edge = |axis: usize, share: f32| (from[axis] + (to[axis] - from[axis]) * share).round() * unit[axis];
    let corner = |at: [usize; 2]| [0, 1].map(|axis| edge(axis, at[axis] as f32 / counts[axis] as f32));
    let part = |axis: usize, at: usize| at * held[axis] / counts[axis]..(at + 1) * held[axis] / counts[axis];
    for (row, column) in (0..counts[1]).flat_map(|row| (0..counts[0]).map(move |column| (row, column))) {
        let values = heat.rows[part(1, row)].iter().flat_map(|row| &row[part(0, column)]);
        let total: f32 = values.map(|&value| levels.share(value)).sum();
        let ink = ink(total / (part(0, column).len() * part(1, row).len()) as f32);
        sheet.shapes.push(Shape::Block {
            from: corner([column, row]),
            to: corner([column + 1, row + 1]),
            ink,
        });
    }

    if key_width > 0 {
        let (left, steps) = (sheet.to[0] + page.character[0], ((to[1] - from[1]) / finest).max(1.0) as usize);
        let right = left + 2.0 * page.character[0];
        for step in 0..steps {
            let [top, bottom] = [step, step + 1].map(|step| edge(1, step as f32 / steps as f32));
            let ink = ink(1.0 - (step as f32 + 0.5) / steps as f32);
            sheet.shapes.push(Shape::Block { from: [left, top], to: [right, bottom], ink });
        }
        for (share, label) in &levels.ticks {
            let y = edge(1, 1.0) - 0.1 + (edge(1, 0.0) - edge(1, 1.0) + 0.2) * share;
            sheet.shapes.push(page.label([right + page.character[0], y], label, 0.0, Ink::Faint));
        }
    }
}
