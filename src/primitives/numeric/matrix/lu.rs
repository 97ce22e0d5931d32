//! Square systems, by Gaussian elimination with partial pivoting.
//!
//! The right-hand sides ride along as extra columns. Columns are eliminated a panel at a time, so
//! that most of the work is one matrix product for each panel.

use std::ops::Range;

use super::field::{Field, balancing_scale, largest_size, subtract_multiple};
use super::{System, require_independent, singular};
use crate::primitives::numeric::kernels::lane;
use crate::primitives::numeric::kernels::multiply::{Sizes, Strided};
use crate::primitives::numeric::rules::real::larger;
use crate::runtime::{Result, interrupt, memory};

const PANEL: usize = 32;

pub fn solve<T: Field>(system: System, matrix: &[T], known: Option<&[T]>) -> Result<Vec<T>> {
    let mut tableau = Tableau::new(system, matrix, known)?;
    for panel in lane::ranges(system.rows, PANEL) {
        let factors = tableau.factor_panel(panel.clone())?;
        tableau.eliminate(panel, &factors)?;
    }
    require_independent(&tableau.noise, |row, column| tableau.items[row * tableau.width + column])?;
    tableau.substitute_back()
}

struct Tableau<T> {
    /// Each row of the matrix, followed by its right-hand sides.
    items: Vec<T>,
    order: usize,
    width: usize,
    /// For each column, the size below which a pivot is only rounding error.
    noise: Vec<f64>,
}

impl<T: Field> Tableau<T> {
    /// Rows are scaled alike, so that the units of an equation do not decide the pivots.
    fn new(system: System, matrix: &[T], known: Option<&[T]>) -> Result<Tableau<T>> {
        let System { rows: order, sides, .. } = system;
        let mut items = memory::vec(order * (order + sides))?;
        let mut noise = memory::filled(0.0, order)?;
        for (index, row) in matrix.chunks_exact(order).enumerate() {
            interrupt::poll()?;
            let scale = balancing_scale(largest_size(row));
            items.extend(row.iter().map(|&item| item * scale));
            match known {
                Some(known) => items.extend(known[index * sides..][..sides].iter().map(|&item| item * scale)),
                None => lane::grow(&mut items, sides)[index] = T::from_float(scale),
            }
            let share = scale * system.noise();
            noise.iter_mut().zip(row).for_each(|(noise, item)| *noise = larger(*noise, item.size() * share));
        }
        Ok(Tableau { items, order, width: order + sides, noise })
    }

    /// Factors a panel from its diagonal down, and gives it back a column after another.
    fn factor_panel(&mut self, panel: Range<usize>) -> Result<Vec<T>> {
        let (height, width) = (self.order - panel.start, self.width);
        let rows = &mut self.items[panel.start * width..];
        let mut columns = memory::filled(T::default(), height * panel.len())?;
        for (index, row) in rows.chunks_exact(width).enumerate() {
            row[panel.clone()]
                .iter()
                .enumerate()
                .for_each(|(column, &item)| columns[column * height + index] = item);
        }
        for step in 0..panel.len() {
            interrupt::poll()?;
            let candidates = &columns[step * height..][step..height];
            let size = largest_size(candidates);
            if size <= self.noise[panel.start + step] {
                return Err(singular(panel.start + step));
            }
            let best = step + candidates.iter().position(|item| item.size() == size).unwrap_or(0);
            if best != step {
                columns.chunks_exact_mut(height).for_each(|column| column.swap(step, best));
                let (upper, lower) = rows.split_at_mut(best * width);
                upper[step * width..][panel.end..width].swap_with_slice(&mut lower[panel.end..width]);
            }
            let (column, later) = columns[step * height..].split_at_mut(height);
            let pivot = column[step];
            column[step + 1..].iter_mut().for_each(|item| *item = item.over(pivot));
            for other in later.chunks_exact_mut(height) {
                let factor = other[step];
                subtract_multiple(&mut other[step + 1..], factor, &column[step + 1..]);
            }
        }
        Ok(columns)
    }

    /// Applies a factored panel to everything on its right.
    fn eliminate(&mut self, panel: Range<usize>, columns: &[T]) -> Result<()> {
        let (height, width, depth) = (self.order - panel.start, self.width, panel.len());
        let mut factors = memory::vec(height * depth)?;
        (0..height).for_each(|row| factors.extend((0..depth).map(|column| columns[column * height + row])));
        let (pivot_rows, below) = self.items[panel.start * width..].split_at_mut(depth * width);
        for (index, factors) in factors.chunks_exact(depth).take(depth).enumerate() {
            let (earlier, row) = pivot_rows.split_at_mut(index * width);
            row[panel.clone()].copy_from_slice(factors);
            for (source, &factor) in earlier.chunks_exact(width).zip(factors) {
                subtract_multiple(&mut row[panel.end..width], factor, &source[panel.end..]);
            }
        }
        if below.is_empty() {
            return Ok(());
        }
        T::subtract_product(
            Sizes { rows: height - depth, depth, columns: width - panel.end },
            Strided { items: &factors[depth * depth..], stride: depth },
            Strided { items: &pivot_rows[panel.end..], stride: width },
            Strided { items: &mut below[panel.end..], stride: width },
        )
    }

    fn substitute_back(self) -> Result<Vec<T>> {
        let (order, width, sides) = (self.order, self.width, self.width - self.order);
        let mut solution = memory::vec(order * sides)?;
        self.items.chunks_exact(width).for_each(|row| solution.extend_from_slice(&row[order..]));
        for panel in lane::ranges(order, PANEL).rev() {
            for index in panel.clone().rev() {
                let row = &self.items[index * width..][..panel.end];
                let (unknown, solved) = solution[index * sides..].split_at_mut(sides);
                for (source, &factor) in solved.chunks_exact(sides).zip(&row[index + 1..]) {
                    subtract_multiple(unknown, factor, source);
                }
                unknown.iter_mut().for_each(|item| *item = item.over(row[index]));
            }
            let (above, solved) = solution.split_at_mut(panel.start * sides);
            T::subtract_product(
                Sizes { rows: panel.start, depth: panel.len(), columns: sides },
                Strided { items: &self.items[panel.start..], stride: width },
                Strided { items: solved, stride: sides },
                Strided { items: above, stride: sides },
            )?;
        }
        Ok(solution)
    }
}
