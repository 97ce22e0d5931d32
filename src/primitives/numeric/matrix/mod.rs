//! Matrix inverse and matrix divide.

mod field;
mod lu;
mod qr;

use field::Field;

use super::kernels::lane;
use super::radix::require_numbers;
use crate::array::{Complex, Data, Kind, Value, item_count, shape_text};
use crate::primitives::Call;
use crate::runtime::{Error, ErrorKind, Result, interrupt, memory};

/// Equations to solve: `rows` of them in `unknowns`, for `sides` right-hand sides at once.
#[derive(Clone, Copy)]
struct System {
    rows: usize,
    unknowns: usize,
    sides: usize,
}

impl System {
    /// A column counts as dependent when what is left of it is below this share of its size.
    fn noise(self) -> f64 {
        4.0 * f64::EPSILON * (self.unknowns as f64).max((self.rows as f64).sqrt())
    }
}

#[cold]
fn singular(column: usize) -> Error {
    let cause = match column {
        0 => "the matrix is singular: its first column is all zeros".into(),
        1 => "the matrix is singular: its second column is a multiple of the first".into(),
        _ => format!("the matrix is singular: its first {} columns are not independent", column + 1),
    };
    Error::new(ErrorKind::Singular, cause)
}

/// Refuses a triangular factor that has a pivot no larger than its rounding error.
///
/// A column that is a combination of earlier ones inherits their `noise` in the same proportions,
/// which may be far more than its own.
fn require_independent<T: Field>(noise: &[f64], triangle: impl Fn(usize, usize) -> T) -> Result<()> {
    /// Pivots this far above their own noise are not worth solving for those proportions.
    const CLEAR: f64 = 1e7;
    for (column, &own) in noise.iter().enumerate() {
        let pivot = triangle(column, column).size();
        if pivot > own * CLEAR {
            continue;
        }
        let mut shares: Vec<T> = (0..column).map(|row| triangle(row, column)).collect();
        for row in (0..column).rev() {
            interrupt::poll()?;
            let rest = (row + 1..column)
                .fold(shares[row], |rest, later| rest - triangle(row, later) * shares[later]);
            shares[row] = rest.over(triangle(row, row));
        }
        let inherited: f64 = shares.iter().zip(noise).map(|(share, noise)| share.size() * noise).sum();
        if pivot <= inherited {
            return Err(singular(column));
        }
    }
    Ok(())
}

/// The rows and columns of an argument. A vector is one column.
fn as_matrix(side: &str, argument: &Value) -> Result<(usize, usize)> {
    let sizes = match *argument.shape() {
        [] => (1, 1),
        [rows] => (rows, 1),
        [rows, columns] => (rows, columns),
        _ => {
            return Err(Error::rank(format!(
                "⌹ needs rank 2 or less, but its {side} argument has rank {}",
                argument.rank()
            )));
        }
    };
    require_numbers('⌹', side, argument)?;
    Ok(sizes)
}

pub fn inverse(_: Call<'_>, right: &mut Value) -> Result<Value> {
    let (rows, unknowns) = as_matrix("right", right)?;
    let shape: Vec<usize> = right.shape().iter().rev().copied().collect();
    solve(System { rows, unknowns, sides: rows }, None, right, &shape)
}

pub fn divide(_: Call<'_>, left: &mut Value, right: &mut Value) -> Result<Value> {
    let ((rows, unknowns), (left_rows, sides)) = (as_matrix("right", right)?, as_matrix("left", left)?);
    if left_rows != rows {
        let (left, right) = (shape_text(left.shape()), shape_text(right.shape()));
        return Err(Error::length(format!(
            "⌹ needs as many rows on each side, but the shapes are {left} and {right}"
        )));
    }
    let shape: Vec<usize> =
        right.shape().iter().skip(1).chain(left.shape().iter().skip(1)).copied().collect();
    solve(System { rows, unknowns, sides }, Some(left), right, &shape)
}

/// With no `known` right-hand sides, they are the identity matrix.
fn solve(system: System, known: Option<&Value>, matrix: &Value, shape: &[usize]) -> Result<Value> {
    let System { rows, unknowns, .. } = system;
    if rows < unknowns {
        return Err(Error::domain(format!(
            "⌹ needs at least as many rows as columns, but has {rows} and {unknowns}"
        )));
    }
    if item_count(shape)? == 0 {
        return Value::empty(shape, &Value::Int(0));
    }
    let is_complex =
        matrix.kind() == Kind::Complex || known.is_some_and(|known| known.kind() == Kind::Complex);
    let data = if is_complex {
        solve_in::<Complex>(system, known, matrix)?
    } else {
        solve_in::<f64>(system, known, matrix)?
    };
    Value::new(shape, lane::narrowed(data)?)
}

fn solve_in<T: Field>(system: System, known: Option<&Value>, matrix: &Value) -> Result<Data> {
    let matrix = lane::all::<T>(matrix.view())?;
    let known = known.map(|known| lane::all::<T>(known.view())).transpose()?;
    memory::check(item_count(&[system.unknowns, system.sides])?)?;
    let solve = if system.rows == system.unknowns { lu::solve } else { qr::solve };
    let solution = solve(system, &matrix, known.as_deref())?;
    if solution.iter().all(|number| number.size().is_finite()) {
        Ok(T::store(solution))
    } else {
        Err(Error::domain("the result of ⌹ is beyond the largest number, about 1.8E308"))
    }
}
