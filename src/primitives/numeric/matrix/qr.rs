//! Least squares for more equations than unknowns, by Householder reflections.

use super::field::{Field, balancing_scale, largest_size, subtract_multiple};
use super::{System, require_independent, singular};
use crate::runtime::{Result, interrupt, memory};

pub fn solve<T: Field>(system: System, matrix: &[T], known: Option<&[T]>) -> Result<Vec<T>> {
    let System { rows, unknowns, sides } = system;
    let factors = Factors::of(system, matrix)?;
    let mut solution = memory::vec(unknowns * sides)?;
    let mut column = memory::filled(T::default(), rows)?;
    if let Some(known) = known {
        solution.resize(unknowns * sides, T::default());
        for side in 0..sides {
            column.iter_mut().zip(known[side..].iter().step_by(sides)).for_each(|(slot, &item)| *slot = item);
            (0..unknowns).try_for_each(|step| factors.reflect(step, &mut column))?;
            solution[side..].iter_mut().step_by(sides).zip(&column).for_each(|(slot, &item)| *slot = item);
        }
    } else {
        // Only the first rows of the reflected identity matter, and each is a reflected unit vector.
        for unknown in 0..unknowns {
            column.fill(T::default());
            column[unknown] = T::from_float(1.0);
            (0..=unknown).rev().try_for_each(|step| factors.reflect(step, &mut column))?;
            solution.extend(column.iter().map(|item| item.conjugate()));
        }
    }
    factors.substitute_back(&mut solution, sides)?;
    Ok(solution)
}

struct Factors<T> {
    /// Each column holds the triangle above the diagonal, and its reflection's vector from there down.
    columns: Vec<T>,
    rows: usize,
    diagonal: Vec<T>,
    /// For each reflection, 2 over the squared length of its vector.
    weights: Vec<f64>,
    /// What each column was multiplied by, so that no square overflows.
    scales: Vec<f64>,
}

fn length<T: Field>(items: &[T]) -> f64 {
    T::dot(items, items).size().sqrt()
}

fn reflect<T: Field>(vector: &[T], weight: f64, target: &mut [T]) -> Result<()> {
    subtract_multiple(target, T::dot(vector, target) * weight, vector);
    interrupt::poll()
}

impl<T: Field> Factors<T> {
    fn of(system: System, matrix: &[T]) -> Result<Factors<T>> {
        let System { rows, unknowns, .. } = system;
        let (mut columns, mut scales) = (memory::vec(matrix.len())?, Vec::new());
        for index in 0..unknowns {
            interrupt::poll()?;
            columns.extend(matrix[index..].iter().step_by(unknowns));
            let column: &mut [T] = &mut columns[index * rows..];
            let scale = balancing_scale(largest_size(column));
            column.iter_mut().for_each(|item| *item = *item * scale);
            scales.push(scale);
        }
        let (mut diagonal, mut weights, mut noise) = (Vec::new(), Vec::new(), Vec::new());
        for step in 0..unknowns {
            let (column, later) = columns[step * rows..].split_at_mut(rows);
            let (remaining, head) = (length(&column[step..]), column[step]);
            noise.push(system.noise() * length(column));
            if remaining <= noise[step] {
                return Err(singular(step));
            }
            // Reflecting away from the first item avoids cancellation.
            let phase =
                if head.size() == 0.0 { T::from_float(1.0) } else { head.over(T::from_float(head.size())) };
            let weight = 1.0 / (remaining * (remaining + head.size()));
            column[step] = head + phase * remaining;
            for other in later.chunks_exact_mut(rows) {
                reflect(&column[step..], weight, &mut other[step..])?;
            }
            diagonal.push(-phase * remaining);
            weights.push(weight);
        }
        require_independent(&noise, |row, column| {
            if row == column { diagonal[row] } else { columns[column * rows + row] }
        })?;
        Ok(Factors { columns, rows, diagonal, weights, scales })
    }

    fn reflect(&self, step: usize, target: &mut [T]) -> Result<()> {
        reflect(&self.columns[step * self.rows..][step..self.rows], self.weights[step], &mut target[step..])
    }

    fn substitute_back(&self, solution: &mut [T], sides: usize) -> Result<()> {
        for (step, column) in self.columns.chunks_exact(self.rows).enumerate().rev() {
            interrupt::poll()?;
            let (above, unknown) = solution[..(step + 1) * sides].split_at_mut(step * sides);
            unknown.iter_mut().for_each(|item| *item = item.over(self.diagonal[step]));
            for (row, &factor) in above.chunks_exact_mut(sides).zip(column) {
                subtract_multiple(row, factor, unknown);
            }
            unknown.iter_mut().for_each(|item| *item = *item * self.scales[step]);
        }
        Ok(())
    }
}
