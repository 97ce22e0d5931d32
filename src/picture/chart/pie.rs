//! Pie charts.

use std::f32::consts::TAU;

use super::frame::Sheet;
use super::{Chart, Kind};
use crate::picture::scene::{self, Shape};
use crate::picture::{Ink, Palette};

/// Each slice's name and share. The smallest are joined, so that there are at most `most`.
fn slices(chart: &Chart, most: usize) -> Vec<(String, f32)> {
    let greatest = chart.values(1).fold(0.0, f64::max);
    let total: f64 = chart.values(1).map(|value| value / greatest).sum();
    let name = |place: usize, x: f64| chart.categories.get(place).cloned().unwrap_or_else(|| x.to_string());
    let points = chart.series.iter().flat_map(|series| &series.points).enumerate();
    let mut slices: Vec<_> =
        points.map(|(place, &[x, y])| (name(place, x), (y / greatest / total) as f32)).collect();
    if slices.len() > most {
        slices.sort_by(|one, other| other.1.total_cmp(&one.1));
        let rest = slices.split_off(most - 1);
        slices.push((format!("{} others", rest.len()), rest.iter().map(|(_, share)| share).sum()));
    }
    slices
}

pub fn draw(chart: &Chart, sheet: &mut Sheet) {
    /// The sample and the percentage take this many characters.
    const KEY: usize = 10;
    let (page, [across, down]) = (sheet.page, sheet.page.character);
    let pitch = if page.has_cells { down } else { down * 1.4 };
    let height = sheet.to[1] - sheet.from[1];
    let slices = slices(chart, ((height / pitch) as usize).clamp(2, 2 * Palette::SERIES));
    let longest = slices.iter().map(|(name, _)| scene::width(name)).max().unwrap_or(0);
    let name_width = longest.min((sheet.room(0) / 2).saturating_sub(KEY).max(2));
    let key_width = (name_width + KEY) as f32 * across;
    let radius = (height.min(sheet.to[0] - sheet.from[0] - key_width)
        * if page.has_cells { 0.5 } else { 0.46 })
    .max(1.0);
    let spare = (sheet.to[0] - sheet.from[0] - key_width - 2.0 * radius).max(0.0);
    let centre = [sheet.from[0] + spare / 2.0 + radius, sheet.from[1] + height / 2.0];
    let rim = |turn: f32| scene::along(centre, [(turn * TAU).sin(), -(turn * TAU).cos()], radius);
    let snap = |position: f32, unit: f32| (position / unit).floor() * unit;
    let key = [
        snap(centre[0] + radius, across) + 2.0 * across,
        snap(centre[1] - pitch * slices.len() as f32 / 2.0, down),
    ];
    let (mut start, mut cuts) = (0.0, Vec::new());
    for (number, (name, share)) in slices.iter().enumerate() {
        let steps = (share * 180.0).ceil().max(1.0);
        let arc = (0..=steps as usize).map(|step| rim(start + share * step as f32 / steps));
        sheet
            .shapes
            .push(Shape::Area { points: arc.chain([centre]).collect(), ink: Ink::Series(number as u8) });
        if !page.has_cells && *share < 1.0 {
            cuts.push(page.line(vec![centre, rim(start)], Ink::Ground));
        }
        let text = format!("{:3.0}% {}", share * 100.0, scene::shortened(name, name_width));
        sheet.put_key(
            [key[0], key[1].max(sheet.from[1]) + pitch * number as f32 + down / 2.0],
            Kind::Pie,
            number,
            &text,
        );
        start += share;
    }
    sheet.shapes.extend(cuts);
}
