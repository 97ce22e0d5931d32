//! Which dots of a grid a line or a polygon covers.

use crate::picture::scene::Point;

pub type Dot = [i32; 2];

pub fn line(points: &[Point], dashes: &[f32], mut visit: impl FnMut(Dot)) {
    let (period, mut travelled) = (dashes.iter().sum::<f32>(), 0.0);
    let is_drawn = |travelled: f32| {
        let mut rest = travelled % period;
        let dash = dashes.iter().position(|length| {
            rest -= length;
            rest < 0.0
        });
        dash.is_none_or(|dash| dash % 2 == 0)
    };
    for pair in points.windows(2) {
        let [from, to] = [pair[0], pair[1]].map(|point| point.map(f32::floor));
        let steps = (to[0] - from[0]).abs().max((to[1] - from[1]).abs());
        for step in 0..=steps as usize {
            if is_drawn(travelled + step as f32) {
                let share = step as f32 / steps.max(1.0);
                visit([0, 1].map(|axis| (from[axis] + (to[axis] - from[axis]) * share).round() as i32));
            }
        }
        travelled += steps;
    }
}

/// Visits the dots whose middles are inside, by the even-odd rule.
pub fn area(points: &[Point], mut visit: impl FnMut(Dot)) {
    let mut crossings = Vec::new();
    for (from, to) in points.iter().zip(points.iter().cycle().skip(1)) {
        for row in from[1].min(to[1]).round() as i32..from[1].max(to[1]).round() as i32 {
            let share = ((row as f32 + 0.5 - from[1]) / (to[1] - from[1])).clamp(0.0, 1.0);
            crossings.push((row, (from[0] + (to[0] - from[0]) * share).round() as i32));
        }
    }
    crossings.sort_unstable();
    for pair in crossings.chunks_exact(2) {
        (pair[0].1..pair[1].1).for_each(|column| visit([column, pair[0].0]));
    }
}

/// The bit of a dot in its cell's braille pattern.
pub fn bit([column, row]: Dot) -> u8 {
    [[0x01, 0x02, 0x04, 0x40], [0x08, 0x10, 0x20, 0x80]][(column & 1) as usize][(row & 3) as usize]
}

/// Whether a dot is lit in a shade of this strength, out of 8.
pub fn is_lit([column, row]: Dot, strength: u8) -> bool {
    [[0, 6, 1, 7], [4, 2, 5, 3]][(column & 1) as usize][(row & 3) as usize] < strength
}

/// The ASCII character that looks most like a braille pattern.
pub fn likeness(pattern: u8) -> char {
    let rows = |column| (0..4).filter(move |&row| pattern & bit([column, row]) != 0);
    let all = || rows(0).chain(rows(1));
    let (Some(top), Some(bottom)) = (all().min(), all().max()) else { return ' ' };
    let middle = |column| rows(column).sum::<i32>() as f32 / rows(column).count() as f32;
    match bottom - top {
        _ if pattern.count_ones() > 5 => '#',
        2.. if middle(0) > middle(1) + 1.0 => '/',
        2.. if middle(1) > middle(0) + 1.0 => '\\',
        2.. => '|',
        _ if bottom == 0 => '\'',
        _ if top == 3 && pattern.count_ones() > 1 => '_',
        _ if top >= 2 && bottom == 3 || pattern.count_ones() == 1 => '.',
        _ => '-',
    }
}
