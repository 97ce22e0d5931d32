//! Brings any amount of data down to what a page can show, in a pass or two.

use std::ops::Range;

use super::table::Table;
use crate::array::{Value, View};
use crate::picture::chart::{Heat, round_step};
use crate::runtime::{Result, interrupt};

type Points = Vec<[f64; 2]>;

/// A line is cut into this many parts, and each keeps its extremes.
const PARTS: usize = 2048;
/// How many numbers are read at a time.
const BLOCK: usize = 4096;
/// The most columns or rows of a heat map, and of the squares in which a scatter keeps one point.
const GRID: usize = 400;

/// Real numbers at equal distances in an array.
#[derive(Clone)]
pub struct Lane {
    pub array: Value,
    pub start: usize,
    pub stride: usize,
    pub length: usize,
}

#[derive(PartialEq, PartialOrd)]
pub enum Rise {
    Uneven,
    Even,
}

const NO_RANGE: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];

fn joined(one: [f64; 2], other: [f64; 2]) -> [f64; 2] {
    [if other[0] < one[0] { other[0] } else { one[0] }, if other[1] > one[1] { other[1] } else { one[1] }]
}

/// The least and the greatest, in a form that compiles to vector instructions.
fn extremes(numbers: &[f64]) -> [f64; 2] {
    let (groups, rest) = numbers.as_chunks::<8>();
    let [mut lows, mut highs] = NO_RANGE.map(|end| [end; 8]);
    for group in groups {
        for (at, &number) in group.iter().enumerate() {
            [lows[at], highs[at]] = joined([lows[at], highs[at]], [number; 2]);
        }
    }
    let lanes = lows.into_iter().zip(highs).map(<[f64; 2]>::from);
    lanes.chain(rest.iter().map(|&number| [number; 2])).fold(NO_RANGE, joined)
}

/// The `number`th of `count` nearly equal parts of a length.
fn part(length: usize, count: usize, number: usize) -> Range<usize> {
    number * length / count..(number + 1) * length / count
}

impl Lane {
    pub fn len(&self) -> usize {
        self.length
    }

    fn at(&self, place: usize) -> f64 {
        self.array.item(self.start + place * self.stride).as_float().unwrap_or_default()
    }

    fn read<'a>(&'a self, places: Range<usize>, buffer: &'a mut Vec<f64>) -> &'a [f64] {
        let first = self.start + places.start * self.stride;
        macro_rules! converted {
            ($items:expr) => {
                buffer.extend(
                    $items[first..].iter().step_by(self.stride).take(places.len()).map(|&item| item as f64),
                )
            };
        }
        buffer.clear();
        match self.array.view() {
            View::Float(items) if self.stride == 1 => return &items[first..first + places.len()],
            View::Float(items) => converted!(items),
            View::I8(items) => converted!(items),
            View::I16(items) => converted!(items),
            View::I32(items) => converted!(items),
            View::I64(items) => converted!(items),
            _ => buffer.extend(places.map(|place| self.at(place))),
        }
        buffer
    }

    /// Visits some places a block at a time, with the place of the block's first number, while `visit` gives true.
    fn scan(&self, places: Range<usize>, mut visit: impl FnMut(usize, &[f64]) -> bool) -> Result<()> {
        let mut buffer = Vec::new();
        for start in places.clone().step_by(BLOCK) {
            interrupt::poll()?;
            if !visit(start, self.read(start..places.end.min(start + BLOCK), &mut buffer)) {
                break;
            }
        }
        Ok(())
    }

    fn range(&self) -> Result<[f64; 2]> {
        let mut range = NO_RANGE;
        self.scan(0..self.length, |_, numbers| {
            range = joined(range, extremes(numbers));
            true
        })?;
        Ok(range)
    }

    /// The places of the least and the greatest among some.
    fn extreme_places(&self, places: Range<usize>) -> Result<[usize; 2]> {
        let (mut range, mut found) = (NO_RANGE, [places.start; 2]);
        self.scan(places, |start, numbers| {
            let wider = joined(range, extremes(numbers));
            for end in (0..2).filter(|&end| wider[end] != range[end]) {
                found[end] = start + numbers.iter().position(|&number| number == wider[end]).unwrap_or(0);
            }
            range = wider;
            true
        })?;
        Ok(found)
    }

    /// How it rises, if it does all the way. It has at least two numbers.
    pub fn rise(&self) -> Result<Option<Rise>> {
        let (mut last, mut rises, mut is_even) = (self.at(0), true, true);
        let step = self.at(1) - last;
        self.scan(1..self.length, |_, numbers| {
            for &number in numbers {
                rises &= number > last;
                is_even &= (number - last - step).abs() <= step * 1e-6;
                last = number;
            }
            rises
        })?;
        Ok(rises.then_some(if is_even { Rise::Even } else { Rise::Uneven }))
    }
}

fn point(x: Option<&Lane>, y: &Lane, place: usize) -> [f64; 2] {
    [x.map_or(place as f64, |x| x.at(place)), y.at(place)]
}

/// The ends and the extremes of each part of a line, in their order. So no spike is lost.
pub fn line(x: Option<&Lane>, y: &Lane) -> Result<Points> {
    if y.length <= 4 * PARTS {
        return Ok((0..y.length).map(|place| point(x, y, place)).collect());
    }
    let mut points = Vec::new();
    for part in (0..PARTS).map(|number| part(y.length, PARTS, number)) {
        let mut places = vec![part.start, part.end - 1];
        for lane in x.into_iter().chain([y]) {
            places.extend(lane.extreme_places(part.clone())?);
        }
        places.sort_unstable();
        places.dedup();
        points.extend(places.into_iter().map(|place| point(x, y, place)));
    }
    Ok(points)
}

/// The number of the one of `count` equal parts of a range that a value is in.
fn binning([low, high]: [f64; 2], count: usize) -> impl Fn(f64) -> usize {
    let width = (high / 2.0 - low / 2.0) / count as f64;
    move |value| (((value / 2.0 - low / 2.0) / width + 1e-9) as usize).min(count - 1)
}

/// One point for each square of a grid that has any. The more series there are, the coarser the grid.
pub fn scatter(x: Option<&Lane>, y: &Lane, series: usize) -> Result<Points> {
    if y.length <= 4 * PARTS {
        return line(x, y);
    }
    let side = GRID / series.isqrt();
    let column = binning(x.map_or(Ok([0.0, y.length as f64]), Lane::range)?, side);
    let row = binning(y.range()?, side);
    let (mut is_taken, mut points, mut buffer) = (vec![false; side * side], Vec::new(), Vec::new());
    y.scan(0..y.length, |start, numbers| {
        let across = x.map(|x| x.read(start..start + numbers.len(), &mut buffer));
        for (at, &y) in numbers.iter().enumerate() {
            let x = across.map_or((start + at) as f64, |across| across[at]);
            if !std::mem::replace(&mut is_taken[row(y) * side + column(x)], true) {
                points.push([x, y]);
            }
        }
        true
    })?;
    Ok(points)
}

/// The width of the bins, and each series' count at the middle of each bin.
pub fn histogram(lanes: &[Lane], bins: Option<usize>) -> Result<(f64, Vec<Points>)> {
    let (mut range, mut is_whole) = (NO_RANGE, true);
    for lane in lanes {
        range = joined(range, lane.range()?);
        lane.scan(0..lane.length, |_, numbers| {
            is_whole &= numbers.iter().all(|&number| number == number as i64 as f64);
            is_whole
        })?;
    }
    let [low, high] = range;
    let most = lanes.iter().map(Lane::len).max().unwrap_or(0).isqrt().clamp(8, 50);
    let step = round_step(range, most);
    let (start, width, count) = match bins {
        _ if high / 2.0 - low / 2.0 < 1e-290 => (low - low.abs().max(1.0) / 2e3, low.abs().max(1.0) / 1e3, 1),
        Some(count) => (low, (high / count as f64 - low / count as f64).min(f64::MAX), count),
        // Each whole number has a bin to itself.
        None if is_whole && high - low < 50.0 => (low - 0.5, 1.0, (high - low) as usize + 1),
        None => {
            let first = (low / step).floor();
            ((first * step).max(f64::MIN), step, ((high / step).ceil() - first).clamp(1.0, 100.0) as usize)
        }
    };
    let place = |bins: f64| (2.0 * (start / 2.0 + width / 2.0 * bins)).clamp(f64::MIN, f64::MAX);
    let bin = binning([start, place(count as f64)], count);
    let counted = |lane: &Lane| {
        let mut points: Points = (0..count).map(|bin| [place(bin as f64 + 0.5), 0.0]).collect();
        lane.scan(0..lane.length, |_, numbers| {
            numbers.iter().for_each(|&number| points[bin(number)][1] += 1.0);
            true
        })?;
        Ok(points)
    };
    Ok((width, lanes.iter().map(counted).collect::<Result<_>>()?))
}

/// The means of the blocks of a table whose series are its rows.
pub fn heat(table: &Table, origin: i64) -> Result<Heat> {
    let width = table.lane(0).length;
    let (columns, count) = (width.min(GRID), table.count.min(GRID));
    let mut rows = vec![vec![0.0; columns]; count];
    for (number, means) in rows.iter_mut().enumerate() {
        let lanes = part(table.count, count, number);
        for lane in lanes.clone().map(|index| table.lane(index)) {
            if lane.length != width {
                return Err(crate::runtime::Error::length(
                    "the rows of a heat map must all be of one length",
                ));
            }
            let mut column = 0;
            lane.scan(0..width, |mut start, mut numbers| {
                while !numbers.is_empty() {
                    let places = part(width, columns, column);
                    let (own, rest) = numbers.split_at(numbers.len().min(places.end - start));
                    let weight = 1.0 / (places.len() * lanes.len()) as f64;
                    let sum = means[column] + own.iter().map(|number| number * weight).sum::<f64>();
                    means[column] = sum.clamp(f64::MIN, f64::MAX);
                    (start, numbers) = (start + own.len(), rest);
                    column += usize::from(start == places.end);
                }
                true
            })?;
        }
    }
    Ok(Heat { rows, extent: [width, table.count], origin: origin as f64, row_names: Vec::new() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::array::testing::for_seeds;

    #[test]
    fn a_long_line_keeps_the_extremes_of_every_part_in_order() {
        for_seeds(6, |rng| {
            let (length, stride) = (rng.usize(9_000..40_000), rng.usize(1..3));
            let numbers: Vec<i32> =
                (0..length * stride).map(|_| rng.i32(-999..999) / rng.i32(1..50)).collect();
            let plain: Vec<f64> = numbers.iter().step_by(stride).map(|&number| number.into()).collect();
            let array = match rng.bool() {
                true => Value::vector(numbers),
                false => Value::vector(numbers.into_iter().map(f64::from).collect::<Vec<_>>()),
            };
            let points = line(None, &Lane { array: array.unwrap(), start: 0, stride, length }).unwrap();
            assert!(points.len() <= 4 * PARTS && points.is_sorted_by(|a, b| a[0] < b[0]));
            assert!(points.iter().all(|&[x, y]| plain[x as usize] == y));
            let range =
                |all: &mut dyn Iterator<Item = f64>| all.fold(NO_RANGE, |[a, b], y| [a.min(y), b.max(y)]);
            for places in (0..PARTS).map(|number| part(length, PARTS, number)) {
                let [first, end] =
                    [places.start, places.end].map(|at| points.partition_point(|p| p[0] < at as f64));
                assert_eq!(
                    range(&mut points[first..end].iter().map(|p| p[1])),
                    range(&mut plain[places].iter().copied())
                );
            }
        });
    }
}
