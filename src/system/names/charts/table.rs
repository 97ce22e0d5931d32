//! Finds the series and the labels in an array.

use std::ops::Range;

use super::super::arguments::rows;
use super::reduce::Lane;
use crate::array::{Kind, Value, View};
use crate::runtime::{Error, Result, interrupt, memory};

/// No page has room for more characters of a label.
const LONGEST_LABEL: usize = 200;

pub struct Table {
    series: Storage,
    /// How many series there are. None is empty.
    pub count: usize,
    /// Of the series and of their points. Either may be empty.
    pub names: Vec<String>,
    pub labels: Vec<String>,
    /// The two series are real and imaginary parts.
    pub is_complex: bool,
}

enum Storage {
    /// The first series, and how much further on each of the others starts.
    Matrix(Lane, usize),
    Vectors(Vec<Lane>),
}

pub fn label(text: &str) -> String {
    text.chars().take(LONGEST_LABEL).collect()
}

fn is_text(item: &Value) -> bool {
    item.rank() <= 1 && item.kind().is_character()
}

fn not_numbers(value: &Value) -> Error {
    Error::domain(format!("a chart shows real numbers, not {}", value.describe()))
}

impl Table {
    pub fn lane(&self, index: usize) -> Lane {
        match &self.series {
            Storage::Matrix(first, apart) => Lane { start: first.start + index * apart, ..first.clone() },
            Storage::Vectors(lanes) => lanes[index].clone(),
        }
    }

    fn of_vectors(lanes: Vec<Lane>, labels: Vec<String>) -> Table {
        Table {
            count: lanes.len(),
            series: Storage::Vectors(lanes),
            names: Vec::new(),
            labels,
            is_complex: false,
        }
    }

    /// Unless `is_by_rows` says, the series run the longer way.
    pub fn read(data: &Value, is_by_rows: Option<bool>) -> Result<Table> {
        match (data.shape(), data.view()) {
            _ if data.is_empty() => {
                Err(Error::length("there is nothing to chart, because the array is empty"))
            }
            _ if data.kind().is_character() => Err(not_numbers(data)),
            ([] | [_], View::Complex(numbers)) => {
                let mut parts = memory::vec(2 * numbers.len())?;
                parts.extend(numbers.iter().flat_map(|number| [number.re, number.im]));
                let table = Table::read_matrix(&Value::vector(parts)?, [numbers.len(), 2], Some(false))?;
                Ok(Table { is_complex: true, ..table })
            }
            ([] | [_], _) if data.depth() > 1 => Table::read_vectors(data),
            ([] | [_], _) => Table::read_matrix(data, [1, data.len()], Some(true)),
            (&[rows, columns], _) => Table::read_matrix(data, [rows, columns], is_by_rows),
            _ => Err(Error::rank(format!("a chart shows a vector or a matrix, not {}", data.describe()))),
        }
    }

    /// Each item is a series, but one may be the labels.
    fn read_vectors(data: &Value) -> Result<Table> {
        let (mut lanes, mut labels) = (memory::vec(data.len())?, Vec::new());
        for item in data.items() {
            interrupt::poll_at(lanes.len())?;
            if item.is_empty() {
                return Err(Error::length("one of the series is empty"));
            } else if labels.is_empty()
                && (item.kind().is_character() && item.rank() == 2
                    || item.items().all(|it| is_text(&it)) && !is_text(&item))
            {
                labels = rows(&item, "the labels")?.iter().map(|text| label(text)).collect();
            } else if item.rank() <= 1 && item.kind().is_numeric() && item.kind() != Kind::Complex {
                lanes.push(Lane { length: item.len(), array: item, start: 0, stride: 1 });
            } else {
                return Err(Error::domain(format!(
                    "a series is a vector of real numbers, not {}",
                    item.describe()
                )));
            }
        }
        if lanes.is_empty() { Err(not_numbers(data)) } else { Ok(Table::of_vectors(lanes, labels)) }
    }

    /// Labels may be in the first or last row, and in the first or last column.
    fn read_matrix(data: &Value, shape: [usize; 2], is_by_rows: Option<bool>) -> Result<Table> {
        let strides = [shape[1], 1];
        // The items of one row or column, at these places along it.
        let line = |axis: usize, at: usize, places: Range<usize>| {
            places.map(move |place| data.item(at * strides[axis] + place * strides[1 - axis]))
        };
        let (mut kept, mut edges) = (shape.map(|length| 0..length), [None; 2]);
        for axis in (0..2).filter(|&axis| data.kind() == Kind::Nested && shape[axis] > 1) {
            let is_labels = |&at: &usize| line(axis, at, kept[1 - axis].clone()).all(|item| is_text(&item));
            edges[axis] = [0, shape[axis] - 1].into_iter().find(is_labels);
            kept[axis] = match edges[axis] {
                Some(0) => 1..shape[axis],
                Some(last) => 0..last,
                None => 0..shape[axis],
            };
        }
        if matches!(data.kind(), Kind::Nested | Kind::Complex) {
            for row in kept[0].clone() {
                interrupt::poll_at(row)?;
                let is_real = |item: &Value| item.is_simple_scalar() && item.as_float().is_some();
                if let Some(place) = line(0, row, kept[1].clone()).position(|item| !is_real(&item)) {
                    let (column, item) =
                        (kept[1].start + place, data.item(row * shape[1] + kept[1].start + place));
                    let cause = not_numbers(&item);
                    return Err(Error::domain(format!(
                        "{} (row {}, column {})",
                        cause.cause(),
                        row + 1,
                        column + 1
                    )));
                }
            }
        }
        // The labels of the rows or of the columns.
        let labels = |axis: usize| {
            let items = edges[1 - axis].into_iter().flat_map(|at| line(1 - axis, at, kept[axis].clone()));
            items.map(|item| label(item.as_text().unwrap_or_default().trim())).collect()
        };
        let across = usize::from(
            !is_by_rows.unwrap_or(kept[1].len() > kept[0].len() || kept[0].len() == 1 && edges[1].is_none()),
        );
        let first = Lane {
            array: data.clone(),
            start: kept[0].start * shape[1] + kept[1].start,
            stride: strides[1 - across],
            length: kept[1 - across].len(),
        };
        Ok(Table {
            series: Storage::Matrix(first, strides[across]),
            count: kept[across].len(),
            names: labels(across),
            labels: labels(1 - across),
            is_complex: false,
        })
    }
}
